//! The list of a folder's files.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::page::{Page, scrolled, take_top};
use super::{bars, help};
use crate::draw::theme;
use crate::model::Tally;
use crate::model::words::{byte_size, counted, joined, text_of};
use crate::tui::folder::Folder;

/// Below the header and the border.
pub const FIRST_ROW: usize = 2;
/// With less than this beside the names, the format and the size give way to the verdict.
const ROOM_FOR_FACTS: usize = 40;

/// The end of a long path says most.
fn end_of(path: &str, width: usize, ellipsis: &str) -> String {
    if path.width() <= width {
        return path.to_owned();
    }
    let mut ends = path.char_indices().map(|(at, _)| &path[at..]);
    format!("{ellipsis}{}", ends.find(|end| ellipsis.width() + end.width() <= width).unwrap_or_default())
}

pub fn draw(page: &mut Page<'_>, mut outer: Rect, folder: &mut Folder, help: Option<&mut usize>) {
    let name_of = |path: &std::path::Path| text_of(path.as_os_str().as_encoded_bytes());
    let mut total = Tally::default();
    folder.files.values().flatten().for_each(|verdict| total += verdict.tally);
    let others = if folder.passed_over > 0 {
        format!(", {} passed over", counted(folder.passed_over, "other"))
    } else {
        String::new()
    };
    let pending = folder.files.values().filter(|verdict| verdict.is_none()).count();
    let state = if pending > 0 { format!("{pending} to check").yellow() } else { bars::tally(total) };
    let mut header = take_top(&mut outer, 1);
    page.right(
        &mut header,
        vec![format!("  {}{others}  ", counted(folder.files.len(), "file")).into(), state, " ".into()],
    );
    page.line(header, format!(" {}", joined(folder.targets.iter().take(20).map(|path| name_of(path)), " ")).bold());
    if let Some(scroll) = help {
        return help::draw(page, outer, scroll, true);
    }

    let filter = if folder.filter.is_empty() { String::new() } else { format!(", matching {}", folder.filter) };
    let following = if folder.follows_newest { ", following saves" } else { "" };
    let area = page.frame(
        outer,
        "Files",
        &format!("by {}{filter}{following}", ["name", "problems", "time", "size"][folder.order as usize]),
        true,
    );
    let (rows, height) = (folder.rows(), usize::from(area.height));
    let cursor = folder.cursor(&rows);
    let top = scrolled(folder.top.min(rows.len().saturating_sub(height)), cursor, height);
    if rows.is_empty() && !folder.is_checking {
        page.note(
            area,
            if folder.files.is_empty() {
                "No file here is of a format that voxscope reads. `voxscope demo` writes some samples."
            } else {
                "No file matches."
            },
        );
    }
    let names: Vec<_> = rows
        .iter()
        .skip(top)
        .take(height)
        .map(|row| page.theme.clean(&name_of(folder.short_name(row.0))).into_owned())
        .collect();
    let name_width = names.iter().map(|name| name.width()).max().unwrap_or(0).min(usize::from(area.width) * 5 / 11);
    let has_facts = usize::from(area.width) >= name_width + ROOM_FOR_FACTS;
    for (index, ((name, (_, verdict)), row)) in names.iter().zip(&rows[top..]).zip(area.rows()).enumerate() {
        let name = end_of(name, name_width, &page.theme.clean("…"));
        let mut line = Line::from(format!(" {name}{}  ", " ".repeat(name_width.saturating_sub(name.width()))));
        line.spans.extend(verdict.map_or_else(
            || vec!["…".dim()],
            |verdict| {
                let (glyph, is_sound) =
                    (theme::tally_glyph(verdict.tally), verdict.tally.errors + verdict.tally.warnings == 0);
                let facts = format!("{:<9} {:>9} ", verdict.format, byte_size(verdict.size));
                let color = theme::tally_color(verdict.tally);
                vec![
                    if has_facts { facts.dim() } else { "".into() },
                    format!("{glyph} ").fg(color).bold(),
                    if is_sound { verdict.text.clone().into() } else { verdict.text.clone().fg(color) },
                ]
            },
        ));
        page.line(row, line);
        if top + index == cursor {
            page.select_row(row, true);
        }
    }
    (folder.top, folder.page) = (top, height);
}

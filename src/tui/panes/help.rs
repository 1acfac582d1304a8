//! The help, from the table of keys.

use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;

use super::page::{Page, wrapped};
use crate::draw::theme;
use crate::tui::keys::GROUPS;

const KEY_COLUMN: u16 = 25;

pub fn draw(page: &mut Page<'_>, outer: Rect, scroll: &mut usize, in_folder: bool) {
    let (area, mut lines) = (Page::inside(outer), Vec::new());
    let mut groups: Vec<_> = GROUPS.iter().collect();
    // The folder's keys are the table's last, and come second where they apply.
    groups[1..].rotate_right(usize::from(in_folder));
    for group in groups {
        lines.push(Line::from(group.title.bold()));
        for binding in group.bindings {
            for (index, help) in
                wrapped(binding.help, area.width.saturating_sub(KEY_COLUMN + 1).max(20), Style::new(), page.theme)
                    .into_iter()
                    .enumerate()
            {
                let keys = format!(
                    " {:<1$}",
                    if index == 0 { binding.label() } else { String::new() },
                    usize::from(KEY_COLUMN)
                );
                lines.push([keys.fg(theme::ACCENT)].into_iter().chain(help).collect());
            }
        }
        lines.push(Line::default());
    }
    lines.push("The mouse selects and scrolls, and drags a picture round.".dim().into());
    let hidden = lines.len().saturating_sub(area.height.into());
    *scroll = hidden.min(*scroll);
    page.frame(outer, "Help", if *scroll < hidden { "↓ more" } else { "" }, true);
    page.lines(area, lines.into_iter().skip(*scroll));
}

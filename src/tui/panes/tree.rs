//! The Tree pane.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::page::Page;
use crate::draw::{self, Mark, theme};
use crate::model::words::grouped;
use crate::model::{Link, Role};
use crate::tui::inspector::{Folds, Marks, Pane, Place, Row};

/// Rows kept in view above and below the selection.
const CONTEXT: usize = 2;

pub fn draw(page: &mut Page<'_>, outer: Rect, place: &mut Place, marks: &Marks) {
    let area = page.frame(outer, "Tree", "", place.pane == Pane::Tree);
    let (height, folds, selected) = (usize::from(area.height), Folds::new(&place.opened, &place.row), place.row.key());
    // A row that was on screen stays on its line; otherwise the selection keeps the line that it had.
    let line = place
        .targets
        .tree
        .iter()
        .position(|(row, _)| row.key() == selected)
        .unwrap_or(if place.tree_line < height { place.tree_line } else { height / 2 });
    let context = CONTEXT.min(height.saturating_sub(1) / 2);
    let below: Vec<_> = folds.walk(place.row.clone(), 1).take(height).collect();
    let line = line.min(height.saturating_sub(context + 1)).max(context).max(height.saturating_sub(below.len()));
    let mut rows: Vec<_> = folds.walk(place.row.clone(), -1).skip(1).take(line).collect();
    rows.reverse();
    let line = rows.len();
    rows.extend(below.into_iter().take(height - line));

    // Levels that no row on screen is at take no room.
    let depths: Vec<_> = rows.iter().map(|row| row.clone().ancestry().count()).collect();
    let step = if area.width < 40 { 1 } else { 2 };
    let shallowest = depths
        .iter()
        .copied()
        .min()
        .unwrap_or(0)
        .max(depths.get(line).unwrap_or(&0).saturating_sub(usize::from(area.width) / 3 / step));
    place.targets.tree.clear();
    for (index, ((row, depth), target)) in rows.into_iter().zip(depths).zip(area.rows()).enumerate() {
        let (indent, is_open) = (depth.saturating_sub(shallowest) * step, folds.is_open(&row));
        let mark = marks
            .rows
            .get(&row.key())
            .and_then(|[own, beneath]| own.iter().chain(beneath.iter().filter(|_| !is_open)).min().copied());
        let fold = if !row.may_unfold() {
            "  "
        } else if is_open {
            "▾ "
        } else {
            "▸ "
        };
        let mut text = Line::from(vec![
            mark.map_or_else(|| Span::raw(" "), Mark::span),
            format!("{}{fold}", " ".repeat(indent)).dim(),
        ]);
        text.spans.extend(label(&row, page));
        page.line(target, text);
        if index == line {
            page.select_row(
                Rect { x: target.x + 1, width: target.width.saturating_sub(1), ..target },
                place.pane == Pane::Tree,
            );
        }
        place.targets.tree.push((row, area.x.saturating_add(1 + indent.min(1000) as u16)));
    }
    place.tree_line = line;
}

fn label(row: &Row, page: &Page<'_>) -> Vec<Span<'static>> {
    let node = row.trail().node();
    if let (Row::Range { .. }, Some((first, last, _))) = (row, row.contents()) {
        return vec![format!("[{} … {}]", grouped(first), grouped(last)).dim()];
    }
    let name = format!("{}  ", crate::model::words::shortened(&node.name, 200));
    let name = match node.role {
        Role::Gap => name.red(),
        Role::Derived | Role::Framing => name.dim(),
        Role::Field | Role::Indirect => name.into(),
    };
    let link =
        node.link.as_ref().map(|link| if matches!(link, Link::To(_)) { "↗ ".fg(theme::ACCENT) } else { "✗ ".red() });
    [name].into_iter().chain(link).chain(draw::summary(node, page.theme)).collect()
}

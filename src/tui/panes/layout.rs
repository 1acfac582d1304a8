//! Where the panes go.

use ratatui::layout::Rect;

use super::page::{take_bottom, take_right};
use crate::tui::inspector::{Mode, Pane, Place};

/// On a smaller screen the focused pane has all of it.
const SMALLEST_SHARED: (u16, u16) = (64, 14);
/// On a lower screen the problems take the tree's place, when they have the focus.
const LOWEST_WITH_PROBLEMS: u16 = 28;

pub fn panes(area: Rect, place: &Place) -> Vec<(Pane, Rect)> {
    if place.is_maximized || area.width < SMALLEST_SHARED.0 || area.height < SMALLEST_SHARED.1 {
        return vec![(place.pane, area)];
    }
    let mut left = area;
    let mut right = take_right(&mut left, area.width - (area.width * 3 / 8).min(area.width - 51).clamp(28, 64));
    let mut panes = vec![(Pane::Details, take_bottom(&mut left, (area.height * 3 / 8).min(16)))];
    let problems = place.version.document.report.problems().len() as u16;
    if area.height >= LOWEST_WITH_PROBLEMS && (problems > 0 || place.pane == Pane::Problems) {
        panes.push((Pane::Problems, take_bottom(&mut left, problems.clamp(2, 4) + 2)));
    }
    panes.push((if place.pane == Pane::Problems && panes.len() == 1 { Pane::Problems } else { Pane::Tree }, left));
    let hex_share = match place.mode() {
        None if place.pane != Pane::View => 16,
        Some(Mode::Picture(_)) if place.pane != Pane::Hex => 4,
        _ => 6,
    };
    panes.push((Pane::Hex, take_bottom(&mut right, (area.height * hex_share / 16).max(5))));
    panes.extend((!right.is_empty()).then_some((Pane::View, right)));
    panes
}

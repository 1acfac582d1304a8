//! The Problems pane: a line for each rule that is broken.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::page::{Page, scrolled};
use crate::draw::Mark;
use crate::model::words::grouped;
use crate::tui::inspector::{Pane, Place};

pub fn draw(page: &mut Page<'_>, outer: Rect, place: &mut Place) {
    let (version, is_focused) = (place.version.clone(), place.pane == Pane::Problems);
    let area = page.frame(outer, "Problems", "", is_focused);
    let problems = version.document.report.problems();
    if problems.is_empty() {
        return page.note(area, "no problems");
    }
    let current = place.current_problem().or(place.problem);
    let first = scrolled(place.targets.first_problem, current.map_or(0, |current| current.0), area.height.into());
    place.targets.first_problem = first;
    for ((index, problem), row) in problems.iter().enumerate().skip(first).zip(area.rows()) {
        let number = current.filter(|current| current.0 == index).map(|current| current.1);
        let count = if problem.count > 1 { format!(" ×{}", grouped(problem.count)) } else { String::new() };
        let message = &problem.occurrences()[number.unwrap_or(0)].message;
        let mark = Mark::Problem(problem.rule.severity);
        page.line(
            row,
            Line::from(vec![
                mark.span(),
                format!(" {}", problem.rule.id).fg(mark.color()),
                count.dim(),
                format!("  {message}").into(),
            ]),
        );
        if number.is_some() && is_focused {
            page.select_row(row, true);
        }
    }
}

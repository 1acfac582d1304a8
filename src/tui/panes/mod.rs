//! Draws the state into a buffer. Any size will do, down to one cell.

mod bars;
mod details;
mod folder;
mod help;
mod hex;
mod layout;
mod page;
mod problems;
mod tree;
mod view;

pub use folder::FIRST_ROW as FOLDER_FIRST_ROW;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::App;
use super::inspector::{Inspector, Pane};
use page::{Page, take_bottom, take_top};

pub fn draw(app: &mut App, buffer: &mut Buffer) {
    let (mut area, situation) = (buffer.area, app.situation());
    let page = &mut Page { theme: app.theme(), buffer };
    if area.height > 3 || app.prompt.is_some() {
        bars::hints(page, take_bottom(&mut area, 1), app, &situation);
    }
    match (&mut app.inspector, &mut app.folder) {
        (Some(open), _) => inspector(page, area, open, app.help.as_mut()),
        (None, Some(folder)) => folder::draw(page, area, folder, app.help.as_mut()),
        (None, None) => {}
    }
}

fn inspector(page: &mut Page<'_>, mut area: Rect, open: &mut Inspector, help: Option<&mut usize>) {
    bars::header(page, take_top(&mut area, 1), open);
    let problem = bars::worst_problem(open, area.width, page.theme);
    page.lines(take_top(&mut area, problem.len() as u16), problem);
    bars::status(page, take_bottom(&mut area, 1), open);
    if let Some(line) = bars::last_save(open) {
        page.line(take_bottom(&mut area, 1), line);
    }
    if let Some(scroll) = help {
        return help::draw(page, area, scroll, false);
    }
    let Inspector { place: Some(place), history, .. } = open else { return };
    let Some(marks) = history.marks() else { return };
    place.targets.panes.clear();
    place.targets.view.clear();
    for (pane, outer) in layout::panes(area, place) {
        place.targets.panes.push((pane, Page::inside(outer)));
        match pane {
            Pane::Tree => tree::draw(page, outer, place, marks),
            Pane::View => view::draw(page, outer, place, marks),
            Pane::Hex => hex::draw(page, outer, place, marks),
            Pane::Details => details::draw(page, outer, place, history.changes.as_ref()),
            Pane::Problems => problems::draw(page, outer, place),
        }
    }
}

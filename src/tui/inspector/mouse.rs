//! What the last frame drew where, and what a click there selects.

use std::sync::Arc;

use ratatui::layout::{Position, Rect};

use super::{Inspector, Mode, Pane, Place, Row};
use crate::draw::picture::{Canvas, Cells, Pick, View};
use crate::draw::slice::Plane;
use crate::draw::{hex, timeline};
use crate::model::{Element, Pos};
use crate::tui::Pointer;
use crate::tui::keys::Action;

const ROWS_PER_NOTCH: i64 = 3;

pub enum ViewTarget {
    /// The area holds cells only, from `origin` on.
    Slice {
        plane: Plane,
        origin: Pos,
        cell_width: usize,
    },
    Picture(Cells, Arc<Canvas>),
    /// The level that each line stands for.
    Column(Vec<Option<i64>>),
    /// The joint on the first line.
    Outline(usize),
    Timeline,
}

#[derive(Default)]
pub struct Targets {
    /// The inside of each pane on screen.
    pub panes: Vec<(Pane, Rect)>,
    /// Each row with the column of its fold mark.
    pub tree: Vec<(Row, u16)>,
    pub hex: Vec<hex::Row>,
    pub view: Vec<(Rect, ViewTarget)>,
    /// The problem on the first line.
    pub first_problem: usize,
    last_pointer: Position,
}

impl Targets {
    pub fn area_of(&self, pane: Pane) -> Option<Rect> {
        self.panes.iter().find(|target| target.0 == pane).map(|target| target.1)
    }

    /// Drops what belongs to a version of the file that is no longer shown.
    pub fn forget_content(&mut self) {
        (self.hex, self.view) = Default::default();
    }
}

impl Inspector {
    pub fn point(&mut self, pointer: Pointer, column: u16, row: u16) {
        self.place.iter_mut().for_each(|place| place.point(pointer, Position::new(column, row)));
    }
}

impl Place {
    fn point(&mut self, pointer: Pointer, at: Position) {
        let before = std::mem::replace(&mut self.targets.last_pointer, at);
        let with_border =
            |area: Rect| Rect::new(area.x.saturating_sub(1), area.y.saturating_sub(1), area.width + 2, area.height + 2);
        let Some(&(pane, area)) = self.targets.panes.iter().find(|(_, area)| with_border(*area).contains(at)) else {
            return;
        };
        let is_3d = matches!(self.mode(), Some(Mode::Picture(View::Solid | View::Model | View::Wire)));
        // A refusal, such as that there is no further layer, needs no notice here.
        let _ = match (pointer, pane) {
            (Pointer::Scroll(down), Pane::View) => self.act_on_stage(match self.mode() {
                Some(Mode::Picture(_)) => Action::Zoom(-down),
                _ => Action::Move(0, down * ROWS_PER_NOTCH),
            }),
            (Pointer::Scroll(down), _) => {
                self.move_in(pane, Action::Move(0, down * if pane == Pane::Problems { 1 } else { ROWS_PER_NOTCH }))
            }
            (Pointer::Drag, Pane::View) if is_3d && !self.is_on_timeline(at) => {
                let moved = |now: u16, then: u16| f64::from(now) - f64::from(then);
                self.stage
                    .iter_mut()
                    .for_each(|stage| stage.orbit(-3.0 * moved(at.x, before.x), 5.0 * moved(at.y, before.y)));
                Ok(())
            }
            (Pointer::Drag, Pane::Tree) => Ok(()),
            _ => {
                self.pane = pane;
                if area.contains(at) {
                    self.click(pane, at, usize::from(at.x - area.x), usize::from(at.y - area.y));
                }
                Ok(())
            }
        };
    }

    fn is_on_timeline(&self, at: Position) -> bool {
        self.targets.view.iter().any(|(area, target)| matches!(target, ViewTarget::Timeline) && area.contains(at))
    }

    fn click(&mut self, pane: Pane, at: Position, column: usize, line: usize) {
        match pane {
            Pane::Tree => {
                let Some((row, mark)) = self.targets.tree.get(line).cloned() else { return };
                let folds = row.key() == self.row.key() || (mark..mark + 2).contains(&at.x);
                // The row may be of an earlier version of the file, so it is looked up again.
                let trail = self.version.document.find_nearest(&row.trail().path());
                let range =
                    if let Row::Range { start, size, .. } = row { Row::under(&trail, start, size) } else { None };
                self.opened.extend(self.row.clone().ancestry().skip(1).map(|row| row.key()));
                self.select_row(range.unwrap_or(Row::Node(trail)));
                if folds {
                    let _ = self.move_in(Pane::Tree, Action::Choose);
                }
            }
            Pane::Hex => {
                let (source, offset) =
                    (self.byte.source.clone(), self.targets.hex.get(line).map(|row| row.offset_at(column)));
                offset.into_iter().for_each(|offset| self.select_byte(&source, offset));
            }
            Pane::Problems => self.show_problem((self.targets.first_problem + line, 0)),
            Pane::View => self.click_view(at),
            Pane::Details => {}
        }
    }

    fn click_view(&mut self, at: Position) {
        let (Some((area, target)), Some(stage)) =
            (self.targets.view.iter().find(|(area, _)| area.contains(at)), &self.stage)
        else {
            return;
        };
        let (column, line) = (usize::from(at.x - area.x), usize::from(at.y - area.y));
        match *target {
            ViewTarget::Slice { plane, origin, cell_width } => {
                self.put_cursor(plane.moved(origin, (column / cell_width) as i64, line as i64))
            }
            ViewTarget::Picture(cells, ref canvas) => match cells.pick(canvas, column, line) {
                Some(Pick::Cell(pos)) if stage.grid.is_some() => self.put_cursor(pos.map(i64::from)),
                Some(Pick::Cell(pos)) => {
                    // A block of the world behind a scene.
                    let span =
                        stage.sitter.grid_at(stage.spot.frame).and_then(|(_, grid)| grid.span_of(pos.map(i64::from)));
                    span.iter().for_each(|span| self.select_span(span));
                }
                pick => pick.and_then(Pick::element).into_iter().for_each(|element| self.select_element(element)),
            },
            ViewTarget::Column(ref levels) => {
                let pos = levels
                    .get(line)
                    .copied()
                    .flatten()
                    .zip(stage.grid.as_ref())
                    .map(|(level, grid)| grid.vertical().axis().with(stage.spot.cursor, level));
                pos.into_iter().for_each(|pos| self.put_cursor(pos));
            }
            ViewTarget::Outline(first) => self.select_element(Element::Joint(first + line)),
            ViewTarget::Timeline => {
                let frame =
                    stage.sitter.subject.frames().map(|frames| timeline::frame_at(frames, column, area.width.into()));
                frame.into_iter().for_each(|frame| self.go_to_frame(frame));
            }
        }
    }
}

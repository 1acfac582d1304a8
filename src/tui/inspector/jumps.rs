//! Moves that take the selection far: to a place, a problem, a change, a match or a reference, and back.

use super::{Changes, Done, Mode, Pane, Place};
use crate::analysis::place::Place as Target;
use crate::analysis::search::{Direction, Hit, Scope, Search};
use crate::draw::slice::roaming_bounds;
use crate::model::words::{counted, joined};
use crate::model::{Link, Pos};

const REMEMBERED_JUMPS: usize = 100;

impl Place {
    fn remember(&mut self) {
        if self.jumps.len() == REMEMBERED_JUMPS {
            self.jumps.remove(0);
        }
        self.jumps.push(self.anchor.clone());
    }

    pub(super) fn go_back(&mut self) -> Done {
        let anchor = self.jumps.pop().ok_or("there is no jump to go back from")?;
        self.select(self.version.document.find_nearest(&anchor.path));
        self.restore(anchor);
        Ok(())
    }

    pub(super) fn follow_link(&mut self) -> Done {
        match self.node().node().link.clone().ok_or("this node refers to nothing")? {
            Link::To(path) => self.go_to(&Target::Path(path)),
            Link::Broken(why) => Err(format!("the reference is broken: {why}")),
        }
    }

    pub fn go_to(&mut self, target: &Target) -> Done {
        let source = self.byte.source.clone();
        let span = match *target {
            Target::Path(ref path) => {
                let trail = self.version.document.find(path).map_err(|missing| missing.to_string())?;
                self.remember();
                self.select(trail);
                return Ok(());
            }
            Target::Cell(pos) => return self.go_to_cell(|_| pos),
            Target::Column([east, south]) => {
                let grid =
                    self.stage.as_ref().and_then(|stage| stage.grid.clone()).ok_or("there are no voxels here")?;
                let vertical = grid.vertical();
                self.go_to_cell(|cursor| {
                    vertical.pos(east, south, grid.top(east, south).unwrap_or(vertical.axis().of(cursor)))
                })?;
                self.select_column();
                return Ok(());
            }
            Target::Offset(offset) if offset < source.len() => source.span(offset..offset + 1),
            Target::Offset(offset) => {
                return Err(format!("offset {offset:#x} is past the end; there are {}", counted(source.len(), "byte")));
            }
            Target::Line(_) if source.text_form().is_none() => {
                return Err("these bytes are not text, and have no lines".to_owned());
            }
            Target::Line(line) => {
                let range = source
                    .line_range(line)
                    .ok_or_else(|| format!("there is no line {line}; there are {}", source.line_count()))?;
                let start = source
                    .chars(range.clone())
                    .find(|(_, c)| !c.is_whitespace())
                    .map_or(range.start, |(offset, _)| offset);
                source.span(start..start + 1)
            }
        };
        self.remember();
        self.select_span(&span);
        Ok(())
    }

    fn go_to_cell(&mut self, from_cursor: impl FnOnce(Pos) -> Pos) -> Done {
        let (grid, cursor) = self
            .stage
            .as_ref()
            .and_then(|stage| Some((stage.grid.clone()?, stage.spot.cursor)))
            .ok_or("there are no voxels here")?;
        let (pos, bounds) = (from_cursor(cursor), roaming_bounds(&*grid));
        if !bounds.contains(pos) {
            return Err(format!(
                "that is outside the voxels, which run from {} to {}",
                joined(bounds.min, ","),
                joined(bounds.max, ",")
            ));
        }
        self.remember();
        self.put_cursor(pos);
        Ok(())
    }

    pub(super) fn show_problem(&mut self, index: (usize, usize)) {
        let version = self.version.clone();
        let Some((_, occurrence)) = version.problem(index) else { return };
        self.select_span(&occurrence.span);
        self.stage.iter_mut().zip(occurrence.cell).for_each(|(stage, cell)| stage.spot.cursor = cell);
        self.problem = Some(index);
    }

    /// Goes through every place of every rule, the worst rule first.
    pub(super) fn step_problem(&mut self, step: i64) -> Done {
        let problems = self.version.document.report.problems().iter().enumerate();
        let all: Vec<_> = problems
            .flat_map(|(index, problem)| (0..problem.occurrences().len()).map(move |number| (index, number)))
            .collect();
        let current = self.problem.and_then(|current| all.iter().position(|&index| index == current));
        let is_there = self.current_problem().is_some_and(|here| Some(here) == self.problem);
        let next = current.map_or(step.min(0), |current| current as i64 + if is_there { step } else { 0 });
        self.show_problem(*all.get(next.rem_euclid(all.len().max(1) as i64) as usize).ok_or("no problems")?);
        Ok(())
    }

    /// Down goes by rule, and right by a rule's places.
    pub(super) fn move_among_problems(&mut self, right: i64, down: i64) {
        let problems = self.version.document.report.problems();
        let Some(last) = problems.len().checked_sub(1) else { return };
        let index = self.problem.map_or(0, |(index, _)| index.saturating_add_signed(down as isize).min(last));
        let number =
            self.problem.filter(|_| down == 0).map_or(0, |(_, number)| number.saturating_add_signed(right as isize));
        self.show_problem((index, number.min(problems[index].occurrences().len() - 1)));
    }

    /// The problem at the selection: the one stepped to, or else the first on its node.
    pub fn current_problem(&self) -> Option<(usize, usize)> {
        let (version, path) = (&self.version, self.node().path());
        let is_here = |index: &(usize, usize)| {
            version
                .problem(*index)
                .is_some_and(|(_, occurrence)| version.document.covering(&occurrence.span).path() == path)
        };
        let inherited = || {
            self.node().ancestry().take(3).take_while(|trail| trail.depth() > 0 || self.node().depth() == 0).find_map(
                |trail| {
                    let found = *version.problem_at.get(&trail.path())?;
                    (trail.depth() == self.node().depth() || trail.node().atomic).then_some(found)
                },
            )
        };
        self.problem.filter(is_here).or_else(inherited)
    }

    pub(super) fn step_change(&mut self, changes: &Changes, step: i64) -> Done {
        let next = self
            .change
            .map_or(step.min(0), |current| current as i64 + step)
            .rem_euclid(changes.leaves.len().max(1) as i64) as usize;
        let change = changes.leaves.get(next).ok_or("nothing changed in meaning")?;
        self.select(self.version.document.find_nearest(&change.path));
        self.change = Some(next);
        // A changed column or row has changed cells in it; the cursor goes to the first.
        let focus = self.node().focus().cell;
        if let Some(stage) = self.stage.as_mut().filter(|_| focus != [None; 3]) {
            let cells = changes.cells.get(&stage.home).into_iter().flat_map(|cells| cells.keys());
            let inside = cells.filter(|cell| (0..3).all(|axis| focus[axis].is_none_or(|at| at == cell[axis])));
            stage.spot.cursor = inside.min().copied().unwrap_or(stage.spot.cursor);
        }
        Ok(())
    }

    pub(super) fn search_from_here(&self, query: String, direction: Direction) -> Search {
        let cells = self.stage.as_ref().and_then(|stage| Some(Scope::Cells(stage.grid.clone()?, stage.spot.cursor)));
        let scope = match self.pane {
            Pane::View if self.mode() != Some(Mode::Outline) => cells.unwrap_or(Scope::Tree),
            Pane::Hex => Scope::Bytes,
            _ => Scope::Tree,
        };
        Search { query, scope, direction, node: self.node().clone(), byte: self.byte.clone() }
    }

    pub(super) fn show_hit(&mut self, hit: Hit) {
        self.remember();
        match hit {
            Hit::Node(trail) => self.select(trail),
            Hit::Bytes(span) => self.select_span(&span),
            Hit::Cell(pos) => self.put_cursor(pos),
        }
    }
}

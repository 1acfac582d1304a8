//! The one selection, and all else that a user would hate to lose at a reload.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bytes::HexState;
use super::rows::Folds;
use super::stage::{Settings, Spot};
use super::{Done, Mode, Row, Stage, Targets, Version};
use crate::model::{NodePath, Span, Trail};
use crate::tui::keys::{Action, Situation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Tree,
    View,
    Hex,
    Details,
    Problems,
}

impl Pane {
    pub const ALL: [Self; 5] = [Self::Tree, Self::View, Self::Hex, Self::Details, Self::Problems];
}

/// What the user last chose, in terms that outlive a version of the file.
#[derive(Clone)]
pub struct Anchor {
    pub path: NodePath,
    /// How far into the node the byte cursor is.
    into: usize,
    /// The start and size of a range row under the node.
    range: Option<(usize, usize)>,
    /// It is the voxel under the cursor that matters, whichever node stores it.
    pub(super) follows_cursor: bool,
}

pub struct Place {
    pub version: Arc<Version>,
    pub row: Row,
    /// The byte under the cursor; empty in an empty source.
    pub byte: Span,
    pub anchor: Anchor,
    /// Whether the anchor's node is missing from this version.
    pub is_lost: bool,
    pub pane: Pane,
    pub is_maximized: bool,
    pub opened: FxHashSet<String>,
    /// The line of the tree pane that the selection is on.
    pub tree_line: usize,
    pub details_scroll: usize,
    pub hex: HexState,
    pub stage: Option<Stage>,
    pub settings: Settings,
    /// The problem and occurrence that were last stepped to, by their indices.
    pub problem: Option<(usize, usize)>,
    pub(super) change: Option<usize>,
    pub(super) jumps: Vec<Anchor>,
    /// Where the cursor was in each subject that has been left.
    spots: FxHashMap<NodePath, Spot>,
    /// What was drawn where, for the mouse and for paging.
    pub targets: Targets,
}

impl Place {
    /// Opens on the worst problem, or else on the root with a layer worth seeing.
    pub fn new(version: Arc<Version>) -> Self {
        let top = version.document.top();
        let mut place = Self {
            byte: top.node().span.part(0, 1),
            row: Row::Node(top.clone()),
            anchor: Anchor { path: NodePath::root(), into: 0, range: None, follows_cursor: false },
            version,
            is_lost: false,
            pane: Pane::Tree,
            is_maximized: false,
            opened: FxHashSet::from_iter([NodePath::root().to_string()]),
            tree_line: usize::MAX,
            details_scroll: 0,
            hex: HexState::default(),
            stage: None,
            settings: Settings::default(),
            problem: None,
            change: None,
            jumps: Vec::new(),
            spots: FxHashMap::default(),
            targets: Targets::default(),
        };
        place.select(top);
        let home = place.stage.as_ref().and_then(|stage| stage.home.parent());
        place.opened.extend(home.map(|parent| parent.to_string()));
        let first_joint = place
            .stage
            .as_ref()
            .and_then(|stage| stage.sitter.subject.scene().filter(|scene| scene.world.is_none())?.joints.first());
        place.opened.extend(first_joint.map(|joint| place.version.document.covering(&joint.span).path().to_string()));
        if place.version.document.report.worst().is_some() {
            place.show_problem((0, 0));
        } else if let Some(stored) =
            place.stage.as_ref().and_then(Stage::span_at_cursor).filter(|span| span.is_in(&place.byte.source))
        {
            // The root stays selected, for its facts, while the bytes are already those of the slice's cursor.
            place.set(place.row.clone(), stored);
        }
        place
    }

    pub fn node(&self) -> &Trail {
        self.row.trail()
    }

    /// Selects a node, and moves the byte cursor and the view to it.
    pub fn select(&mut self, trail: Trail) {
        self.select_row(Row::Node(trail));
    }

    pub(super) fn select_row(&mut self, row: Row) {
        let first = if let Row::Range { parent, start, .. } = &row { parent.child(*start) } else { None };
        let first = first.unwrap_or_else(|| row.trail().clone());
        self.set(row, first.node().span.clone());
        self.restage(false);
        self.stage.iter_mut().for_each(|stage| stage.follow(&first));
    }

    /// Puts the cursor on the first byte of a span, and selects the deepest node that holds all of it.
    pub(super) fn select_span(&mut self, span: &Span) {
        self.select(self.version.document.covering(span));
        self.set(self.row.clone(), span.clone());
    }

    /// Selects what stores something in the view, and leaves the view as it is.
    pub(super) fn select_from_view(&mut self, trail: Trail, span: Span) {
        self.set(Row::Node(trail), span);
        self.restage(false);
    }

    /// Selects the bytes of the voxel under the cursor, or of a marker there that stands on nothing.
    pub(super) fn select_cursor(&mut self) {
        let Some(stage) = &self.stage else { return };
        let (document, found) = (&self.version.document, stage.span_at_cursor());
        let trail = found.as_ref().map_or_else(|| document.find_nearest(&stage.home), |span| document.covering(span));
        // A voxel of a computed piece may lead to text outside the piece; the view must not be taken from it.
        let trail = if trail.path().is_within(&stage.home) { trail } else { document.find_nearest(&stage.home) };
        let span = found.unwrap_or_else(|| trail.node().span.clone());
        self.select_from_view(trail, span);
        self.anchor.follows_cursor = true;
    }

    fn set(&mut self, row: Row, at: Span) {
        let (trail, source) = (row.trail(), &at.source);
        let offset = at.start.min(source.len().saturating_sub(1));
        let range = if let Row::Range { start, size, .. } = row { Some((start, size)) } else { None };
        let into = if trail.node().span.is_in(source) { offset.saturating_sub(trail.node().span.start) } else { 0 };
        self.anchor = Anchor { path: trail.path(), into, range, follows_cursor: false };
        (self.byte, self.row, self.is_lost, self.details_scroll) = (source.span(offset..offset + 1), row, false, 0);
    }

    /// Shows the selection's subject. With `is_new_version`, the subject is taken anew even if its path is the same.
    fn restage(&mut self, is_new_version: bool) {
        let found =
            self.version.document.subject_for(self.node(), |_| true).map(|(home, subject)| (home.path(), subject));
        if !is_new_version && found.as_ref().map(|found| &found.0) == self.stage.as_ref().map(|stage| &stage.home) {
            return;
        }
        let earlier = self.stage.take();
        self.spots.extend(earlier.as_ref().map(|stage| (stage.home.clone(), stage.spot)));
        self.stage = found.map(|(home, subject)| Stage::new(subject, self.spots.get(&home).copied(), home, earlier));
    }

    /// Goes to an anchor, or as near to it as this version allows.
    pub(super) fn restore(&mut self, anchor: Anchor) {
        let found = self.version.document.find(&anchor.path);
        let is_lost = found.is_err();
        let trail = found.unwrap_or_else(|missing| missing.reached);
        let span = trail.node().span.clone();
        let range = anchor.range.filter(|_| !is_lost).and_then(|(start, size)| Row::under(&trail, start, size));
        let row = range.unwrap_or(Row::Node(trail));
        self.set(row, span.skip(if is_lost { span.len() } else { anchor.into }.min(span.len().saturating_sub(1))));
        self.restage(true);
        if anchor.follows_cursor
            && self
                .stage
                .as_ref()
                .is_some_and(|stage| anchor.path.is_within(&stage.home) && stage.span_at_cursor().is_some())
        {
            self.select_cursor();
        } else {
            (self.anchor, self.is_lost) = (anchor, is_lost);
        }
    }

    pub fn move_to(&mut self, version: Arc<Version>) {
        let (before, scroll) = (self.byte.clone(), self.details_scroll);
        let was_on_problem = !self.is_lost && self.current_problem().is_some();
        (self.version, self.problem, self.change) = (version, None, None);
        self.targets.forget_content();
        self.restore(self.anchor.clone());
        let is_on_same_line = self.is_lost && self.stay_on_line(&before, was_on_problem).is_some();
        self.hex.shift(&before, &self.byte, self.is_lost && !is_on_same_line);
        self.details_scroll = scroll;
    }

    /// In a text, a node that is gone has mostly been edited into another, on the same line. That one is shown, and
    /// takes the anchor too if it replaces a fault.
    fn stay_on_line(&mut self, before: &Span, was_on_problem: bool) -> Option<()> {
        let (anchor, line) = (self.anchor.clone(), before.line()?);
        let source =
            self.version.document.source_named(before.source.name()).filter(|source| source.text_form().is_some())?;
        let text = source.span(source.line_range(line)?);
        let column = before.start - before.source.line_range(line)?.start;
        let byte = text.part(column.min(text.len().checked_sub(1)?), 1);
        let owner = self.version.document.covering(&byte);
        let record = owner.ancestry().find(|trail| trail.node().atomic).unwrap_or(&owner).clone();
        self.select_from_view(record.clone(), byte);
        if was_on_problem {
            self.stage.iter_mut().for_each(|stage| stage.follow(&record));
        } else {
            (self.anchor, self.is_lost) = (anchor, true);
        }
        Some(())
    }

    pub fn act(&mut self, action: Action) -> Done {
        let pane_at = |index: i64| Pane::ALL[index.rem_euclid(Pane::ALL.len() as i64) as usize];
        match (action, self.pane) {
            (Action::NextPane(step), pane) => self.pane = pane_at(pane as i64 + step),
            (Action::Pane(index), _) => self.pane = pane_at(index as i64),
            (Action::Maximize, _) => self.is_maximized = !self.is_maximized,
            (Action::Problem(step), _) => return self.step_problem(step),
            (Action::Follow, _) => return self.follow_link(),
            (Action::Back, _) => return self.go_back(),
            (Action::HexMode, _) => self.hex.next_mode(&self.byte.source),
            (Action::Move(..) | Action::Leap(..) | Action::Page(_) | Action::Edge(_) | Action::Choose, pane)
                if pane != Pane::View =>
            {
                return self.move_in(pane, action);
            }
            _ => return self.act_on_stage(action),
        }
        Ok(())
    }

    pub(super) fn move_in(&mut self, pane: Pane, action: Action) -> Done {
        let page = self.targets.area_of(pane).map_or(1, |area| i64::from(area.height).max(2) - 1);
        let (right, down) = match action {
            Action::Choose if pane == Pane::Problems => {
                return self.step_problem(i64::from(self.problem.is_none())).map(|()| self.pane = Pane::Tree);
            }
            Action::Choose if self.node().node().link.is_some() && !self.row.may_unfold() => return self.follow_link(),
            Action::Leap(..) | Action::Edge(_) | Action::Choose if pane == Pane::Tree => {
                self.act_on_tree(action);
                return Ok(());
            }
            Action::Move(right, down) => (right, down),
            Action::Leap(right, down) => (right * 4, down * 10),
            Action::Page(down) => (0, down * page),
            Action::Edge(end) => (0, end * i64::from(i32::MAX)),
            _ => return Ok(()),
        };
        match pane {
            Pane::Tree => self.act_on_tree(Action::Move(right, down)),
            Pane::Hex => self.move_byte(right, down),
            Pane::Details => self.details_scroll = self.details_scroll.saturating_add_signed(down as isize),
            Pane::Problems => self.move_among_problems(right, down),
            Pane::View => {}
        }
        Ok(())
    }

    fn act_on_tree(&mut self, action: Action) {
        // What was unfolded to show the selection stays so once the user walks in it.
        self.opened.extend(self.row.clone().ancestry().skip(1).map(|row| row.key()));
        let (row, key) = (self.row.clone(), self.row.key());
        let is_open = self.opened.contains(&key) && row.first_child().is_some();
        let folds = Folds::new(&self.opened, &row);
        let root = || Row::Node(self.version.document.top());
        let target = match action {
            Action::Choose | Action::Move(-1, _) if is_open => {
                self.opened.remove(&key);
                None
            }
            Action::Choose | Action::Move(1, _) if !is_open => {
                self.opened.insert(key);
                None
            }
            Action::Move(1, _) | Action::Leap(1, _) => row.first_child(),
            Action::Move(-1, _) | Action::Leap(-1, _) => row.parent(),
            Action::Move(_, down) => folds.walk(row, down).take(down.unsigned_abs() as usize + 1).last(),
            Action::Leap(_, down) => row.ancestry().find_map(|row| row.sibling(down as isize)),
            Action::Edge(1) => Some(folds.last_within(root())),
            _ => Some(root()),
        };
        target.into_iter().for_each(|row| self.select_row(row));
    }

    pub fn text_to_copy(&self, wants_path: bool) -> String {
        let node = self.node().node();
        match () {
            () if wants_path => self.node().path().to_string(),
            // Whatever is pasted later must not carry control codes either.
            () if node.value.is_none() => crate::model::words::escaped(&node.note).into_owned(),
            () => crate::model::words::escaped(&node.value.to_string()).into_owned(),
        }
    }

    pub fn mode(&self) -> Option<Mode> {
        Some(self.settings.mode_for(&self.stage.as_ref()?.sitter.subject))
    }

    pub fn situation(&self) -> Situation {
        let grid = self.stage.as_ref().and_then(|stage| stage.grid.as_ref());
        Situation {
            in_tree: self.pane == Pane::Tree,
            in_hex: self.pane == Pane::Hex,
            in_view: self.pane == Pane::View,
            has_subject: self.stage.is_some(),
            has_layers: grid.is_some(),
            has_columns: grid.is_some_and(|grid| grid.column(0, 0).is_some()),
            has_frames: self.stage.as_ref().is_some_and(|stage| stage.spot.frame.is_some()),
            has_problems: !self.version.document.report.problems().is_empty(),
            has_link: self.node().node().link.is_some(),
            can_go_back: !self.jumps.is_empty(),
            ..Situation::default()
        }
    }
}

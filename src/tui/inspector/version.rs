//! A loaded document, and the marks of its problems and changes. All of this is worked out off the interface's thread.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::Row;
use crate::analysis::Cancel;
use crate::analysis::diff::{Change, Diff, Kind};
use crate::draw::{Highlights, Mark};
use crate::model::{Document, NodePath, Occurrence, Pos, Problem, Severity, Span, Subject, Trail};
use crate::workspace::Loaded;

/// Notes describe ordinary files, so only the first few of each are marked.
const MARKED_NOTES: usize = 8;
const MARKED_CHANGES: usize = 5000;
/// Of a long span only the start is coloured.
const MARKED_BYTES: usize = 64;

#[derive(Clone, Default)]
pub struct Marks {
    /// By a row's key: the row's own mark, and the worst of those beneath it.
    pub rows: FxHashMap<String, [Option<Mark>; 2]>,
    pub spans: Vec<(Span, Mark)>,
    /// By the path of the subject's node.
    pub highlights: FxHashMap<NodePath, Highlights>,
}

impl Marks {
    fn add(&mut self, trail: &Trail, span: Option<&Span>, mark: Mark) {
        for (level, row) in Row::Node(trail.clone()).ancestry().enumerate() {
            let slot = &mut self.rows.entry(row.key()).or_default()[level.min(1)];
            if slot.is_some_and(|known| known <= mark) {
                break;
            }
            *slot = Some(mark);
        }
        let is_whole = |span: &&Span| span.len() == span.source.len() && span.len() > MARKED_BYTES;
        self.spans.extend(span.filter(|span| !is_whole(span)).map(|span| (span.part(0, MARKED_BYTES), mark)));
    }

    fn highlight(&mut self, trail: &Trail, cell: Option<Pos>, mark: Mark) {
        let Some((home, subject)) = trail.subject() else { return };
        let (focus, highlights) = (trail.focus(), self.highlights.entry(home.path()).or_default());
        highlights.elements.extend(focus.element.map(|element| (element, mark)));
        let top_of_column = || {
            let (grid, east) = (subject.grid()?, focus.cell[0]?);
            let south = focus.cell[grid.vertical().south() as usize]?;
            Some(grid.vertical().pos(east, south, grid.top(east, south)?))
        };
        if matches!(mark, Mark::Problem(_)) {
            highlights.cells.extend(cell.or(focus.voxel()).or_else(top_of_column).map(|cell| (cell, mark)));
        }
    }
}

pub struct Version {
    pub document: Arc<Document>,
    pub size: u64,
    pub marks: Marks,
    /// For each marked node, its first problem and occurrence by their indices.
    pub problem_at: FxHashMap<NodePath, (usize, usize)>,
}

impl Version {
    pub fn new(Loaded { document, size }: Loaded) -> Self {
        let (mut marks, mut problem_at) = (Marks::default(), FxHashMap::default());
        for (index, problem) in document.report.problems().iter().enumerate() {
            let (severity, mark) = (problem.rule.severity, Mark::Problem(problem.rule.severity));
            for (number, occurrence) in problem
                .occurrences()
                .iter()
                .enumerate()
                .take_while(|(number, _)| severity != Severity::Note || *number < MARKED_NOTES)
            {
                let trail = document.covering(&occurrence.span);
                problem_at.entry(trail.path()).or_insert((index, number));
                marks.add(&trail, Some(&occurrence.span).filter(|_| severity != Severity::Note), mark);
                if severity != Severity::Note {
                    marks.highlight(&trail, occurrence.cell, mark);
                }
            }
        }
        document.subjects().take(1).for_each(|(_, subject)| warm(&subject));
        LazyLock::force(&document.description.facts);
        Self { document, size, marks, problem_at }
    }

    pub fn problem(&self, (index, number): (usize, usize)) -> Option<(&Problem, &Occurrence)> {
        let problem = self.document.report.problems().get(index)?;
        Some((problem, problem.occurrences().get(number)?))
    }
}

/// Makes what the first frame needs, which also makes the textures files to watch.
fn warm(subject: &Subject) {
    subject.grid().into_iter().for_each(|grid| drop(grid.legend()));
    let surfaces = subject.scene().into_iter().flat_map(|scene| &scene.meshes).flat_map(|mesh| &mesh.surfaces);
    for texture in surfaces.filter_map(|surface| surface.texture.as_ref()) {
        LazyLock::force(texture);
    }
}

pub struct Changes {
    /// The old and the new.
    pub versions: [Arc<Version>; 2],
    pub marks: [Marks; 2],
    pub summary: String,
    pub leaves: Vec<Change>,
    /// The cells that differ, by the path of their grid's node.
    pub cells: FxHashMap<NodePath, FxHashMap<Pos, Kind>>,
}

impl Changes {
    pub fn between(old: &Arc<Version>, new: &Arc<Version>, cancel: &Cancel) -> Self {
        let diff = Diff::between(&old.document, &new.document, 0.0, cancel);
        let leaves: Vec<_> = diff.changes.iter().flat_map(Change::leaves).take(MARKED_CHANGES).cloned().collect();
        let marks = [(old, false), (new, true)].map(|(version, is_new)| {
            let mut marks = version.marks.clone();
            for change in leaves.iter().take_while(|_| !cancel.is_cancelled()) {
                let (side, trail) =
                    (if is_new { &change.new } else { &change.old }, version.document.find_nearest(&change.path));
                marks.add(&trail, side.as_ref().map(|side| &side.span), change.kind.into());
                side.iter().for_each(|_| marks.highlight(&trail, None, change.kind.into()));
            }
            for (home, cells) in &diff.voxels.cells {
                let highlights = &mut marks.highlights.entry(home.clone()).or_default().cells;
                for (&cell, &kind) in cells {
                    highlights.entry(cell).or_insert(kind.into());
                }
            }
            marks
        });
        Self { versions: [old.clone(), new.clone()], marks, summary: diff.summary(), leaves, cells: diff.voxels.cells }
    }
}

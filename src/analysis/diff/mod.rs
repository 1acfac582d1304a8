//! What changed between two documents, by meaning and not by bytes.

mod arrays;
mod tree;
mod voxels;

pub use voxels::Voxels;

use std::fmt;

use super::Cancel;
use crate::model::words::{counted, joined, rounded, shortened};
use crate::model::{Document, Node, NodePath, Pos, Problem, Severity, Span, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Added,
    Removed,
    Changed,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Added, Self::Removed, Self::Changed];
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["added", "removed", "changed"][*self as usize])
    }
}

/// A node as it is in one of the two documents.
#[derive(Clone, Debug)]
pub struct Side {
    /// Its value, or else its summary.
    pub value: Value,
    pub span: Span,
}

impl Side {
    fn of(node: &Node) -> Self {
        Self {
            value: if node.value.is_none() { node.note.as_str().into() } else { node.value.clone() },
            span: node.span.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Change {
    pub kind: Kind,
    /// In the new document; for something removed, where it was.
    pub path: NodePath,
    pub old: Option<Side>,
    pub new: Option<Side>,
    /// More than 1 for a long run that is folded into this one change.
    pub count: u64,
    /// The first of a folded run's changes.
    pub members: Vec<Change>,
    /// What differs inside a record, where its own value does not show that.
    detail: Option<String>,
    /// The largest change of a number.
    distance: Option<f64>,
    noun: Option<&'static str>,
    cell: Option<Pos>,
}

impl Change {
    fn new(path: NodePath, old: Option<&Node>, new: Option<&Node>) -> Self {
        let kind = match (old, new) {
            (None, _) => Kind::Added,
            (_, None) => Kind::Removed,
            _ => Kind::Changed,
        };
        let cell = new.and_then(|new| new.focus.voxel());
        // One block's id is no nearer to another's than to any other.
        let distance = old.zip(new).filter(|_| cell.is_none()).and_then(|(old, new)| old.value.distance(&new.value));
        Self {
            kind,
            path,
            old: old.map(Side::of),
            new: new.map(Side::of),
            count: 1,
            members: Vec::new(),
            detail: None,
            distance,
            noun: None,
            cell,
        }
    }

    /// `38 → 37`, or `1,204 vertices moved, by at most 0.31`.
    pub fn summary(&self) -> String {
        if !self.members.is_empty() {
            let noun = self.noun.unwrap_or("node");
            let distance = self.distance.filter(|_| self.kind == Kind::Changed);
            let verb = if noun == "vertex" && distance.is_some() { "moved".to_owned() } else { self.kind.to_string() };
            let small = |distance: f64| if distance < 1e-3 { format!("{distance:.1e}") } else { rounded(distance) };
            return format!(
                "{} {verb}{}",
                counted(self.count, noun),
                distance.map_or_else(String::new, |by| format!(", by at most {}", small(by)))
            );
        }
        let sides = [&self.old, &self.new]
            .into_iter()
            .flatten()
            .map(|side| shortened(&side.value.to_string(), 100).into_owned());
        self.detail.clone().unwrap_or_else(|| joined(sides, " → "))
    }

    /// The single changes in this one, as far as they were kept.
    pub fn leaves(&self) -> Vec<&Self> {
        if self.members.is_empty() { vec![self] } else { self.members.iter().flat_map(Self::leaves).collect() }
    }
}

#[derive(Default)]
pub struct Diff {
    /// Rules that only the new document breaks.
    pub appeared: Vec<Problem>,
    pub resolved: Vec<Problem>,
    pub changes: Vec<Change>,
    pub voxels: Voxels,
}

impl Diff {
    /// Numbers no further apart than `tolerance` are equal. A cancelled diff is incomplete.
    pub fn between(old: &Document, new: &Document, tolerance: f64, cancel: &Cancel) -> Self {
        let only_in = |a: &Document, b: &Document| {
            a.report.problems().iter().filter(|problem| !b.report.has(problem.rule)).cloned().collect()
        };
        let mut diff = Self { appeared: only_in(new, old), resolved: only_in(old, new), ..Self::default() };
        if old.format == new.format {
            diff.changes = tree::Differ { tolerance, cancel }.documents(&old.root, &new.root);
            diff.voxels = voxels::compare(old, new, cancel);
        } else {
            diff.changes = vec![Change::new(NodePath::root(), Some(&old.root), Some(&new.root))];
        }
        diff
    }

    /// Every change, those in folded runs too.
    pub fn total(&self) -> u64 {
        self.changes.iter().map(|change| change.count).sum()
    }

    /// Notes alone, such as that a map is compressed, do not make two files differ.
    pub fn is_empty(&self) -> bool {
        let is_note = |problem: &Problem| problem.rule.severity == Severity::Note;
        self.changes.is_empty()
            && self.voxels.counts == [0; 3]
            && self.appeared.iter().chain(&self.resolved).all(is_note)
    }

    /// `3 voxels added, 1 new error`.
    pub fn summary(&self) -> String {
        let voxels = Kind::ALL.into_iter().zip(self.voxels.counts).filter(|(_, count)| *count > 0);
        let mut parts: Vec<_> = voxels.map(|(kind, count)| format!("{} {kind}", counted(count, "voxel"))).collect();
        match self.changes.as_slice() {
            [] => {}
            _ if !parts.is_empty() => {}
            [run] if run.count > 1 => parts.push(run.summary()),
            _ => parts.push(counted(self.total(), "change")),
        }
        for severity in [Severity::Error, Severity::Warning] {
            let count = |problems: &[Problem]| {
                Some(problems.iter().filter(|problem| problem.rule.severity == severity).count())
                    .filter(|&count| count > 0)
            };
            parts.extend(count(&self.appeared).map(|count| counted(count, &format!("new {severity}"))));
            parts
                .extend(count(&self.resolved).map(|count| format!("{} mended", counted(count, &severity.to_string()))));
        }
        if parts.is_empty() { "no change in meaning".to_owned() } else { parts.join(", ") }
    }
}

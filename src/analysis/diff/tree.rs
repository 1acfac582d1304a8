//! Compares two trees, matching children by their keys and skipping equal bytes.

use rustc_hash::FxHashSet;

use super::{Change, Kind};
use crate::analysis::Cancel;
use crate::model::words::joined;
use crate::model::{Node, NodePath};

/// More changes of one kind than this in one array fold into a summary.
const LONG_RUN: u64 = 8;
const KEPT_MEMBERS: u64 = 256;
/// With more unmatched siblings than this, none is tried as a renaming of another.
const MAX_RENAMES: usize = 16;

pub struct Differ<'a> {
    pub tolerance: f64,
    pub cancel: &'a Cancel,
}

pub fn has_same_bytes(old: &Node, new: &Node) -> bool {
    [old, new].iter().all(|node| node.role.owns_bytes() && !node.reaches_out) && old.span.bytes() == new.span.bytes()
}

/// The changes of one kind to one sort of element.
struct Run {
    kind: Kind,
    noun: Option<&'static str>,
    /// How many children have such a change.
    children: u64,
    /// How many changes there are in all.
    count: u64,
    distance: Option<f64>,
}

/// Collects the changes among the children of one node.
pub struct Pile {
    /// What the children are, if they are an array's. Only then are runs folded.
    noun: Option<&'static str>,
    changes: Vec<Change>,
    runs: Vec<Run>,
}

impl Pile {
    fn run(&mut self, kind: Kind, noun: Option<&'static str>) -> &mut Run {
        let index = self.runs.iter().position(|run| (run.kind, run.noun) == (kind, noun)).unwrap_or_else(|| {
            self.runs.push(Run { kind, noun, children: 0, count: 0, distance: None });
            self.runs.len() - 1
        });
        &mut self.runs[index]
    }

    fn has_more_than(&self, children: u64, kind: Kind) -> bool {
        self.noun.is_some()
            && self.runs.iter().any(|run| (run.kind, run.noun) == (kind, self.noun) && run.children > children)
    }

    pub fn is_long(&self, kind: Kind) -> bool {
        self.has_more_than(LONG_RUN, kind)
    }

    pub fn is_full(&self, kind: Kind) -> bool {
        self.has_more_than(KEPT_MEMBERS, kind)
    }

    /// Counts changed children that will not be listed.
    pub fn count(&mut self, kind: Kind, more: u64) {
        self.run(kind, self.noun).count += more;
    }

    pub fn extend(&mut self, changes: impl IntoIterator<Item = Change>) {
        for change in changes {
            let noun = change.noun.or(self.noun);
            let run = self.run(change.kind, noun);
            (run.children, run.count) = (run.children + 1, run.count + change.count);
            run.distance = run.distance.into_iter().chain(change.distance).reduce(f64::max);
            if run.children <= KEPT_MEMBERS || self.noun.is_none() {
                self.changes.push(Change { noun, ..change });
            }
        }
    }

    fn finish(mut self, path: &NodePath, old: &Node, new: &Node) -> Vec<Change> {
        let long_runs = self.runs.into_iter().filter(|run| self.noun.is_some() && run.children > LONG_RUN);
        for Run { kind, noun, count, distance, .. } in long_runs {
            let members = self.changes.extract_if(.., |change| (change.kind, change.noun) == (kind, noun)).collect();
            let whole = Change::new(path.clone(), Some(old), Some(new));
            self.changes.push(Change { kind, count, distance, noun, members, ..whole });
        }
        self.changes
    }
}

impl Differ<'_> {
    pub fn documents(&self, old: &Node, new: &Node) -> Vec<Change> {
        let mut changes = self.nodes(old, new, &NodePath::root());
        // One cell can be stored in two arrays side by side, as an id and a meta.
        let mut cells = FxHashSet::default();
        changes.retain(|change| {
            change.cell.is_none_or(|cell| {
                change.kind != Kind::Changed
                    || cells.insert((cell, change.path.parent().and_then(|array| array.parent())))
            })
        });
        changes
    }

    fn has_same_value(&self, old: &Node, new: &Node) -> bool {
        old.value == new.value || old.value.distance(&new.value).is_some_and(|distance| distance <= self.tolerance)
    }

    pub fn nodes(&self, old: &Node, new: &Node, path: &NodePath) -> Vec<Change> {
        // In text a value says all, however it is spelt; in binary, fields may lie behind it.
        let is_respelt = !new.value.is_none()
            && new.span.source.text_form().is_some()
            && new.atomic
            && self.has_same_value(old, new);
        if self.cancel.is_cancelled() || has_same_bytes(old, new) || is_respelt {
            return Vec::new();
        }
        let whole = || Change::new(path.clone(), Some(old), Some(new));
        let is_container = [old, new].map(|node| node.children.may_exist() || node.children.noun().is_some());
        if is_container != [true; 2] {
            let is_opaque = old.value.is_none() && new.value.is_none() && old.span.bytes() != new.span.bytes();
            return if is_opaque || !self.has_same_value(old, new) { vec![whole()] } else { Vec::new() };
        }
        let mut changes = self.children(old, new, path);
        if changes.is_empty() && !self.has_same_value(old, new) {
            changes.push(whole());
        }
        match changes.as_mut_slice() {
            [] => {}
            _ if !new.atomic => {}
            [only] if only.count == 1 && only.kind == Kind::Changed => only.noun = None,
            _ => changes = vec![merged(whole(), &changes)],
        }
        changes
    }

    fn children(&self, old: &Node, new: &Node, path: &NodePath) -> Vec<Change> {
        let mut pile = Pile { noun: new.children.noun(), changes: Vec::new(), runs: Vec::new() };
        if old.children.are_numbered() && new.children.are_numbered() {
            self.arrays(&old.children, &new.children, path, &mut pile);
        } else {
            self.keyed(old, new, path, &mut pile);
        }
        pile.finish(path, old, new)
    }

    fn keyed(&self, old: &Node, new: &Node, path: &NodePath, pile: &mut Pile) {
        let counterpart = |parent: &Node, child: &Node| {
            parent.children.get(parent.children.index_of(&child.key)?).filter(|other| other.role.is_content())
        };
        let is_content = |child: &Node| child.role.is_content() && !self.cancel.is_cancelled();
        let mut removed: Vec<_> =
            old.children.iter().filter(|child| is_content(child) && counterpart(new, child).is_none()).collect();
        for child in new.children.iter().filter(is_content) {
            let path = path.join(&child.key);
            let changes = counterpart(old, &child)
                .map(|before| self.nodes(&before, &child, &path))
                .or_else(|| self.renamed(&mut removed, &child, &path));
            pile.extend(changes.unwrap_or_else(|| vec![Change::new(path, None, Some(&child))]));
        }
        pile.extend(removed.iter().map(|child| Change::new(path.join(&child.key), Some(child), None)));
    }

    /// Takes from `removed` a node of the same kind that differs from `new` in one thing only: its name or place.
    fn renamed(&self, removed: &mut Vec<Node>, new: &Node, path: &NodePath) -> Option<Vec<Change>> {
        if removed.len() > MAX_RENAMES || new.about.is_empty() || !new.children.may_exist() {
            return None;
        }
        let (index, changes) =
            removed.iter().enumerate().filter(|(_, old)| old.about == new.about).find_map(|(index, old)| {
                let changes = self.children(old, new, path);
                matches!(changes.as_slice(), [only] if only.count == 1 && only.kind == Kind::Changed)
                    .then_some((index, changes))
            })?;
        removed.remove(index);
        Some(changes)
    }
}

/// One change for a record, in place of those inside it.
fn merged(record: Change, inner: &[Change]) -> Change {
    let is_plain = record.old.as_ref().zip(record.new.as_ref()).is_some_and(|(old, new)| old.value != new.value);
    let describe = |change: &Change| {
        let field = joined(change.path.keys().skip(record.path.keys().count()), "/");
        if change.kind == Kind::Changed {
            format!("{field} {}", change.summary())
        } else {
            format!("{field} {}", change.kind)
        }
    };
    let more = if inner.len() > 3 { ", …" } else { "" };
    let detail = (!is_plain).then(|| format!("{}{more}", joined(inner.iter().take(3).map(describe), ", ")));
    let distance = record
        .distance
        .filter(|&distance| distance > 0.0)
        .or_else(|| inner.iter().filter_map(|change| change.distance).reduce(f64::max));
    Change { detail, distance, ..record }
}

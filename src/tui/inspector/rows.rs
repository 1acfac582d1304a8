//! The rows of the tree pane. There is no list of them: a row knows its neighbours, so cost follows the screen.

use rustc_hash::FxHashSet;

use crate::model::Trail;

/// More children than this are shown in ranges.
const LONGEST_PLAIN_LIST: usize = 1024;
/// How many rows one range holds.
const FAN_OUT: usize = 100;

#[derive(Clone)]
pub enum Row {
    Node(Trail),
    /// `size` children of `parent`, from `start` on.
    Range {
        parent: Trail,
        start: usize,
        size: usize,
    },
}

/// How many children each row directly under a node stands for.
fn top_size(node: &Trail) -> usize {
    let len = node.node().children.len();
    if len <= LONGEST_PLAIN_LIST { 1 } else { FAN_OUT.pow((len - 1).ilog(FAN_OUT)) }
}

impl Row {
    /// The row that stands for `size` children of a node around an index, if there is one.
    pub fn under(parent: &Trail, index: usize, size: usize) -> Option<Self> {
        if size == 1 {
            return parent.child(index).map(Self::Node);
        }
        (index < parent.node().children.len() && size <= top_size(parent)).then(|| Self::Range {
            parent: parent.clone(),
            start: index - index % size,
            size,
        })
    }

    /// Its parent node, its first child's index, and how many children it stands for.
    fn slot(&self) -> Option<(&Trail, usize, usize)> {
        match self {
            Self::Node(trail) => Some((trail.parent()?, trail.index(), 1)),
            Self::Range { parent, start, size } => Some((parent, *start, *size)),
        }
    }

    /// The node itself, or the one whose children the range holds.
    pub fn trail(&self) -> &Trail {
        let (Self::Node(trail) | Self::Range { parent: trail, .. }) = self;
        trail
    }

    /// What folds and marks are kept by, from one version of a file to the next.
    pub fn key(&self) -> String {
        match self {
            Self::Node(trail) => trail.path().to_string(),
            Self::Range { parent, start, size } => format!("{} {start}+{size}", parent.path()),
        }
    }

    pub fn parent(&self) -> Option<Self> {
        let (parent, index, size) = self.slot()?;
        if size == top_size(parent) {
            Some(Self::Node(parent.clone()))
        } else {
            Self::under(parent, index, size * FAN_OUT)
        }
    }

    pub fn ancestry(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), Self::parent)
    }

    pub fn sibling(&self, step: isize) -> Option<Self> {
        let (parent, index, size) = self.slot()?;
        let other = index.checked_add_signed(step * size as isize)?;
        (size == top_size(parent) || other / (size * FAN_OUT) == index / (size * FAN_OUT))
            .then(|| Self::under(parent, other, size))?
    }

    /// The first and last index of the children that it holds, and how many each of its own rows stands for.
    pub fn contents(&self) -> Option<(usize, usize, usize)> {
        let last = self.trail().node().children.len().checked_sub(1)?;
        Some(match *self {
            Self::Node(ref trail) => (0, last, top_size(trail)),
            Self::Range { start, size, .. } => (start, last.min(start + size - 1), size / FAN_OUT),
        })
    }

    pub fn first_child(&self) -> Option<Self> {
        self.contents().and_then(|(first, _, size)| Self::under(self.trail(), first, size))
    }

    fn last_child(&self) -> Option<Self> {
        self.contents().and_then(|(_, last, size)| Self::under(self.trail(), last, size))
    }

    pub fn may_unfold(&self) -> bool {
        self.trail().node().children.may_exist()
    }
}

/// Which rows are unfolded: those that the user opened, and those above the selection.
pub struct Folds<'a> {
    opened: &'a FxHashSet<String>,
    above_selection: FxHashSet<String>,
}

impl<'a> Folds<'a> {
    pub fn new(opened: &'a FxHashSet<String>, selected: &Row) -> Self {
        Self { opened, above_selection: selected.clone().ancestry().skip(1).map(|row| row.key()).collect() }
    }

    pub fn is_open(&self, row: &Row) -> bool {
        let key = row.key();
        self.opened.contains(&key) || self.above_selection.contains(&key)
    }

    pub fn next(&self, row: &Row) -> Option<Row> {
        let inside = if self.is_open(row) { row.first_child() } else { None };
        inside.or_else(|| row.clone().ancestry().find_map(|row| row.sibling(1)))
    }

    pub fn previous(&self, row: &Row) -> Option<Row> {
        row.sibling(-1).map(|row| self.last_within(row)).or_else(|| row.parent())
    }

    pub fn last_within(&self, mut row: Row) -> Row {
        while let Some(last) = self.is_open(&row).then(|| row.last_child()).flatten() {
            row = last;
        }
        row
    }

    /// The rows from one on, downward or upward.
    pub fn walk(&self, from: Row, step: i64) -> impl Iterator<Item = Row> + '_ {
        std::iter::successors(Some(from), move |row| if step > 0 { self.next(row) } else { self.previous(row) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Node, Source};

    #[test]
    fn a_long_array_is_walked_through_its_ranges() {
        let span = Source::new(None, Vec::new()).whole();
        let root = Trail::from_root(
            Node::new("", span.clone()).array(10_050, "item", move |index| Node::item("item", index, span.clone())),
        );
        let (selected, opened) = (Row::Node(root.child(9_999).unwrap()), FxHashSet::default());
        let folds = Folds::new(&opened, &selected);
        let keys = |step| folds.walk(selected.clone(), step).map(|row| row.key()).collect::<Vec<_>>();
        assert_eq!(keys(1), ["/9999", "/ 10000+10000"]);
        assert_eq!(keys(-1)[99..102], ["/9900", "/ 9900+100", "/ 9800+100"]);
        assert_eq!(keys(-1).len(), 100 + 100 + 2);
    }
}

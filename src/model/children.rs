//! A node's children, made only when somebody looks.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{KeyMaker, Lazy, Node, Source, lazy};

#[derive(Clone)]
pub enum Children {
    None,
    /// Made together at the first look, and kept.
    List(Lazy<List>),
    /// Made one at a time and never kept, so that their number costs nothing.
    Array(Arc<Array>),
}

pub struct List {
    nodes: Vec<Node>,
    by_key: OnceLock<FxHashMap<String, usize>>,
    /// The children that own bytes, ordered by [`position`].
    owners: OnceLock<Vec<usize>>,
}

pub struct Array {
    len: usize,
    noun: &'static str,
    make: Box<dyn Fn(usize) -> Node + Send + Sync>,
    /// `None` when the keys are the indices.
    by_key: Option<OnceLock<FxHashMap<String, usize>>>,
}

fn position(source: &Arc<Source>, offset: usize) -> (*const Source, usize) {
    (Arc::as_ptr(source), offset)
}

impl Children {
    pub(super) fn list(make: impl FnOnce() -> Vec<Node> + Send + 'static) -> Self {
        Self::List(lazy(|| {
            let mut nodes = make();
            let mut keys = KeyMaker::default();
            for node in &mut nodes {
                node.key = keys.unique(&node.key);
            }
            List { nodes, by_key: OnceLock::new(), owners: OnceLock::new() }
        }))
    }

    pub(super) fn array(
        len: usize,
        noun: &'static str,
        keyed: bool,
        make: impl Fn(usize) -> Node + Send + Sync + 'static,
    ) -> Self {
        Self::Array(Arc::new(Array { len, noun, make: Box::new(make), by_key: keyed.then(OnceLock::new) }))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::None => 0,
            Self::List(list) => list.nodes.len(),
            Self::Array(array) => array.len,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether there may be children, answered without making any.
    pub fn may_exist(&self) -> bool {
        matches!(self, Self::List(_)) || !self.is_empty()
    }

    /// What an array's elements are called.
    pub fn noun(&self) -> Option<&'static str> {
        match self {
            Self::Array(array) => Some(array.noun),
            _ => None,
        }
    }

    /// Whether the children are told apart by their position alone.
    pub fn are_numbered(&self) -> bool {
        matches!(self, Self::Array(array) if array.by_key.is_none())
    }

    pub fn get(&self, index: usize) -> Option<Node> {
        match self {
            Self::None => None,
            Self::List(list) => list.nodes.get(index).cloned(),
            Self::Array(array) => (index < array.len).then(|| (array.make)(index)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Node> + '_ {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    pub fn index_of(&self, key: &str) -> Option<usize> {
        let by_key = match self {
            Self::None => return None,
            Self::List(list) => &list.by_key,
            Self::Array(array) => match &array.by_key {
                Some(by_key) => by_key,
                None => return key.parse().ok().filter(|&index| index < array.len),
            },
        };
        by_key.get_or_init(|| self.iter().map(|node| node.key).zip(0..).collect()).get(key).copied()
    }

    /// The child that owns a byte.
    pub fn owner_of(&self, source: &Arc<Source>, offset: usize) -> Option<(usize, Node)> {
        let index = match self {
            Self::None => return None,
            Self::List(list) => list.last_starting_by(source, offset)?,
            Self::Array(array) => array.last_starting_by(offset)?,
        };
        let node = self.get(index)?;
        (node.role.owns_bytes() && node.span.holds(source, offset)).then_some((index, node))
    }
}

impl List {
    fn last_starting_by(&self, source: &Arc<Source>, offset: usize) -> Option<usize> {
        let start = |&index: &usize| position(&self.nodes[index].span.source, self.nodes[index].span.start);
        let owners = self.owners.get_or_init(|| {
            let owns = |&index: &usize| self.nodes[index].role.owns_bytes() && !self.nodes[index].span.is_empty();
            let mut owners: Vec<_> = (0..self.nodes.len()).filter(owns).collect();
            owners.sort_by_key(start);
            owners
        });
        let after = owners.partition_point(|index| start(index) <= position(source, offset));
        Some(owners[after.checked_sub(1)?])
    }
}

impl Array {
    fn last_starting_by(&self, offset: usize) -> Option<usize> {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low + (high - low) / 2;
            if (self.make)(middle).span.start <= offset {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low.checked_sub(1)
    }
}

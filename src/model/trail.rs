//! A node together with its ancestors: how a place in the tree is held and moved.

use std::sync::Arc;

use super::{Focus, Node, NodePath, Source, Subject};

#[derive(Clone)]
pub struct Trail(Arc<Step>);

struct Step {
    node: Node,
    parent: Option<Trail>,
    index: usize,
    depth: usize,
}

impl Trail {
    pub fn from_root(node: Node) -> Self {
        Self(Arc::new(Step { node, parent: None, index: 0, depth: 0 }))
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    pub fn parent(&self) -> Option<&Self> {
        self.0.parent.as_ref()
    }

    /// Its position among its siblings.
    pub fn index(&self) -> usize {
        self.0.index
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// This place, then each ancestor up to the root.
    pub fn ancestry(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |trail| trail.parent())
    }

    fn descend(&self, index: usize, node: Node) -> Self {
        Self(Arc::new(Step { node, parent: Some(self.clone()), index, depth: self.depth() + 1 }))
    }

    pub fn child(&self, index: usize) -> Option<Self> {
        Some(self.descend(index, self.node().children.get(index)?))
    }

    pub fn child_keyed(&self, key: &str) -> Option<Self> {
        self.child(self.node().children.index_of(key)?)
    }

    pub fn children(&self) -> impl Iterator<Item = Self> + '_ {
        (0..self.node().children.len()).filter_map(|index| self.child(index))
    }

    pub fn sibling(&self, step: isize) -> Option<Self> {
        self.parent()?.child(self.index().checked_add_signed(step)?)
    }

    /// The next node in reading order.
    pub fn next(&self) -> Option<Self> {
        self.child(0).or_else(|| self.ancestry().find_map(|trail| trail.sibling(1)))
    }

    /// The node before this one in reading order.
    pub fn previous(&self) -> Option<Self> {
        self.sibling(-1).map(Self::last_descendant).or_else(|| self.parent().cloned())
    }

    pub fn last_descendant(mut self) -> Self {
        while let Some(last) = self.node().children.len().checked_sub(1).and_then(|index| self.child(index)) {
            self = last;
        }
        self
    }

    /// The deepest node from here down that owns a byte.
    pub fn deepest_owner(mut self, source: &Arc<Source>, offset: usize) -> Self {
        while let Some((index, node)) = self.node().children.owner_of(source, offset) {
            self = self.descend(index, node);
        }
        self
    }

    /// The owner of a nearby byte, found without going back to the root.
    pub fn nearby_owner(&self, source: &Arc<Source>, offset: usize) -> Option<Self> {
        let owns = |trail: &Self| trail.node().role.owns_bytes() && trail.node().span.holds(source, offset);
        let start = self
            .ancestry()
            .find_map(|trail| if owns(trail) { Some(trail.clone()) } else { trail.sibling(1).filter(owns) })?;
        Some(start.deepest_owner(source, offset))
    }

    pub fn path(&self) -> NodePath {
        self.parent().map_or_else(NodePath::root, |parent| parent.path().join(&self.node().key))
    }

    /// The nearest node, this one included, that has something to picture.
    pub fn subject(&self) -> Option<(&Self, &Subject)> {
        self.ancestry().find_map(|trail| Some((trail, trail.node().subject.as_ref()?)))
    }

    /// Where this node is in its subject.
    pub fn focus(&self) -> Focus {
        match self.parent() {
            Some(parent) if self.node().subject.is_none() => parent.focus().refined(self.node().focus),
            _ => self.node().focus,
        }
    }
}

//! A decoded file: its tree, its sources and its problems.

use std::fmt;
use std::sync::Arc;

use super::words::nearest;
use super::{KeyMaker, Lazy, Node, NodePath, Report, Source, Span, Subject, Trail, key_for, lazy};

/// Siblings beyond this many are not searched for a likely spelling.
const SUGGESTION_CANDIDATES: usize = 5000;

/// A source, and the node that spans all of it.
#[derive(Clone)]
pub struct Mount {
    pub source: Arc<Source>,
    pub home: NodePath,
}

/// A label and its text.
pub type Fact = (&'static str, String);

/// What a file is, in short.
pub struct Description {
    /// Such as `Ace of Spades map 512×512×64`.
    pub title: String,
    pub counts: Vec<(&'static str, u64)>,
    /// Whether the programs that read this format will load it.
    pub verdict: String,
    pub facts: Lazy<Vec<Fact>>,
    /// The nodes whose subjects stand for the file, the most telling one first.
    pub subjects: Vec<NodePath>,
}

impl Description {
    pub fn new(title: impl Into<String>, verdict: impl Into<String>) -> Self {
        let (title, verdict) = (title.into(), verdict.into());
        Self { title, verdict, counts: Vec::new(), facts: lazy(Vec::new), subjects: Vec::new() }
    }
}

pub struct Document {
    pub format: &'static str,
    pub description: Description,
    pub root: Node,
    /// The first is the file itself.
    pub mounts: Vec<Mount>,
    pub report: Report,
}

/// A path that leads nowhere, and how far it did lead.
pub struct NoSuchNode {
    pub wanted: NodePath,
    pub reached: Trail,
}

impl fmt::Display for NoSuchNode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (reached, children) = (self.reached.path(), &self.reached.node().children);
        write!(f, "no node {}", self.wanted)?;
        if children.is_empty() {
            return write!(f, "; {reached} has no children");
        }
        if children.are_numbered() {
            return write!(f, "; the children of {reached} run from 0 to {}", children.len() - 1);
        }
        let mut rest = self.wanted.keys().skip(self.reached.depth());
        let keys: Vec<_> = children.iter().take(SUGGESTION_CANDIDATES).map(|child| child.key).collect();
        match rest.next().and_then(|typed| nearest(typed, &keys)) {
            Some(key) => write!(f, "; did you mean {}?", rest.fold(reached.join(key), |path, key| path.join(key))),
            None if keys.len() > 8 => write!(f, "; {reached} has {}, …", keys[..8].join(", ")),
            None => write!(f, "; {reached} has {}", keys.join(", ")),
        }
    }
}

impl Document {
    pub fn file(&self) -> &Arc<Source> {
        &self.mounts[0].source
    }

    pub fn source_named(&self, name: Option<&str>) -> Option<&Arc<Source>> {
        self.mounts.iter().map(|mount| &mount.source).find(|source| source.name() == name)
    }

    pub fn top(&self) -> Trail {
        Trail::from_root(self.root.clone())
    }

    /// Follows a path. A name may be typed as it is shown, without the `%XX` of its key.
    pub fn find(&self, path: &NodePath) -> Result<Trail, NoSuchNode> {
        path.keys().try_fold(self.top(), |reached, key| {
            let child = reached.child_keyed(key).or_else(|| reached.child_keyed(&key_for(key)));
            child.ok_or_else(|| NoSuchNode { wanted: path.clone(), reached })
        })
    }

    /// The node at a path, or its nearest ancestor that exists.
    pub fn find_nearest(&self, path: &NodePath) -> Trail {
        self.find(path).unwrap_or_else(|missing| missing.reached)
    }

    /// The deepest node that owns a byte. Past the end, that is the node of the whole source.
    pub fn owner_of(&self, source: &Arc<Source>, offset: usize) -> Trail {
        let mount = self.mounts.iter().find(|mount| Arc::ptr_eq(&mount.source, source));
        mount.map_or_else(|| self.top(), |mount| self.home_of(mount)).deepest_owner(source, offset)
    }

    /// The node of a whole source. Names in the file, such as a tag `gzip`, can push it on to `gzip~2`.
    fn home_of(&self, mount: &Mount) -> Trail {
        let holds_source = |trail: &Trail| trail.node().span.is_in(&mount.source);
        let home = self.find_nearest(&mount.home);
        if holds_source(&home) {
            return home;
        }
        let namesake = |nth| home.parent()?.child_keyed(&KeyMaker::numbered(&home.node().key, nth));
        (2..).map_while(namesake).find(holds_source).unwrap_or(home)
    }

    /// The deepest node that holds all of a span. An empty span at the very end goes with the last byte.
    pub fn covering(&self, span: &Span) -> Trail {
        let owner = self.owner_of(&span.source, span.start.min(span.source.len().saturating_sub(1)));
        let covers = |trail: &&Trail| trail.node().span.is_in(&span.source) && trail.node().span.end >= span.end;
        owner.ancestry().find(covers).unwrap_or(&owner).clone()
    }

    /// The subjects that stand for the file, with their nodes.
    pub fn subjects(&self) -> impl Iterator<Item = (Trail, Subject)> + '_ {
        self.description.subjects.iter().filter_map(|path| {
            let trail = self.find(path).ok()?;
            let subject = trail.node().subject.clone()?;
            Some((trail, subject))
        })
    }

    /// What to picture for a place: its own subject, else one beneath it, else the file's first.
    pub fn subject_for(&self, place: &Trail, suits: impl Fn(&Subject) -> bool) -> Option<(Trail, Subject)> {
        let own =
            place.ancestry().find_map(|trail| Some((trail.clone(), trail.node().subject.clone().filter(&suits)?)));
        own.or_else(|| {
            let path = place.path();
            let suitable = || self.subjects().filter(|(_, subject)| suits(subject));
            suitable().find(|(trail, _)| trail.path().is_within(&path)).or_else(|| suitable().next())
        })
    }
}

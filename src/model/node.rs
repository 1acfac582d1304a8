//! One row of the tree.

use std::borrow::Cow;
use std::fmt::Display;
use std::sync::Arc;

use super::words::{byte_size, counted, joined};
use super::{Children, Element, Grid, Image, Lazy, NodePath, Pos, Rgb, Scene, Span, Timeline, Value, key_for};

/// How a node relates to the bytes of its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Content, read from its span.
    Field,
    /// Lengths, checksums and containers: bytes that change as a side effect of any edit.
    Framing,
    /// Bytes that nothing claims.
    Gap,
    /// Content that owns no bytes; its span is the nearest source known.
    Indirect,
    /// Worked out from other nodes, such as a histogram or a default.
    Derived,
}

impl Role {
    pub fn owns_bytes(self) -> bool {
        matches!(self, Self::Field | Self::Framing | Self::Gap)
    }

    pub fn is_content(self) -> bool {
        !matches!(self, Self::Framing | Self::Derived)
    }
}

/// Something that can be pictured. Descendants of its node point into it with a [`Focus`].
#[derive(Clone)]
pub enum Subject {
    Grid(Arc<dyn Grid>),
    Scene(Lazy<Scene>),
    Image(Lazy<Result<Image, String>>),
}

impl Subject {
    pub fn grid(&self) -> Option<&Arc<dyn Grid>> {
        if let Self::Grid(grid) = self { Some(grid) } else { None }
    }

    pub fn scene(&self) -> Option<&Scene> {
        if let Self::Scene(scene) = self { Some(scene) } else { None }
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.grid().map_or_else(|| self.scene()?.timeline.as_ref(), |grid| grid.timeline())
    }

    /// The first and last frame, if there is more than one.
    pub fn frames(&self) -> Option<(f64, f64)> {
        let frames = match self {
            Self::Image(image) => image.as_ref().as_ref().ok().map(|image| (0.0, image.frames as f64 - 1.0)),
            _ => self.timeline().map(|timeline| (timeline.first, timeline.last)),
        };
        frames.filter(|(first, last)| first < last)
    }
}

/// Where a node is in its subject. What is left open is inherited from its ancestors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Focus {
    pub cell: [Option<i64>; 3],
    pub element: Option<Element>,
    pub frame: Option<f64>,
}

impl Focus {
    /// This focus, narrowed by a descendant's.
    pub fn refined(self, inner: Self) -> Self {
        Self {
            cell: std::array::from_fn(|axis| inner.cell[axis].or(self.cell[axis])),
            element: inner.element.or(self.element),
            frame: inner.frame.or(self.frame),
        }
    }

    /// The one cell in focus, if every coordinate is known.
    pub fn voxel(&self) -> Option<Pos> {
        Some([self.cell[0]?, self.cell[1]?, self.cell[2]?])
    }
}

/// A reference from one node to another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Link {
    To(NodePath),
    /// Says which end is missing.
    Broken(String),
}

#[derive(Clone)]
pub struct Node {
    /// Its part of a path: what identifies it among its siblings.
    pub key: String,
    pub name: Cow<'static, str>,
    pub value: Value,
    /// What the value means, or a summary of the children.
    pub note: String,
    /// What this kind of field is for.
    pub about: &'static str,
    pub span: Span,
    pub role: Role,
    /// How many of its first bytes make one line of a record dump.
    pub line_len: usize,
    /// Whatever differs inside it is one change.
    pub atomic: bool,
    /// Its meaning depends on more than its own bytes.
    pub reaches_out: bool,
    pub swatch: Option<Rgb>,
    pub focus: Focus,
    pub subject: Option<Subject>,
    pub link: Option<Link>,
    pub children: Children,
}

impl Node {
    pub fn new(name: impl Into<Cow<'static, str>>, span: Span) -> Self {
        let name = name.into();
        Self {
            key: key_for(&name),
            name,
            value: Value::None,
            note: String::new(),
            about: "",
            span,
            role: Role::Field,
            line_len: 0,
            atomic: false,
            reaches_out: false,
            swatch: None,
            focus: Focus::default(),
            subject: None,
            link: None,
            children: Children::None,
        }
    }

    /// An element of an array, named like `vertex 12` and keyed by its index.
    pub fn item(noun: &str, index: usize, span: Span) -> Self {
        Self::new("", span).named(format!("{noun} {index}")).key(index)
    }

    /// A fact worked out from the bytes at `span`.
    pub fn derived(name: impl Into<Cow<'static, str>>, span: &Span, value: impl Into<Value>) -> Self {
        Self::new(name, span.point()).value(value).role(Role::Derived)
    }

    pub fn gap(span: Span) -> Self {
        let note = format!("{} that nothing claims", counted(span.len(), "byte"));
        Self::new("gap", span).role(Role::Gap).note(note).about("Bytes that belong to no field of the format.")
    }

    /// Bytes that are shown but not taken apart.
    pub fn blob(name: impl Into<Cow<'static, str>>, span: Span) -> Self {
        let size = byte_size(span.len());
        Self::new(name, span).note(size)
    }

    /// The value and what it means, on one line.
    pub fn summary(&self) -> String {
        match (&self.value, self.note.as_str()) {
            (Value::None, note) => note.to_owned(),
            (value, "") => value.to_string(),
            (value, note) => format!("{value}  {note}"),
        }
    }

    /// The fields in the first `len` bytes, as `N=5 S=38`.
    pub fn fields_within(&self, len: usize) -> String {
        let inside = |field: &Self| field.role.owns_bytes() && field.span.end <= self.span.start + len;
        let fields = self.children.iter().take(16).filter(|field| inside(field) && !field.value.is_none());
        joined(fields.map(|field| format!("{}={}", field.name, field.value)), " ")
    }

    pub fn key(mut self, key: impl Display) -> Self {
        self.key = key.to_string();
        self
    }

    /// Changes what is shown, and leaves the key as it is.
    pub fn named(mut self, name: impl Into<Cow<'static, str>>) -> Self {
        self.name = name.into();
        self
    }

    pub fn value(mut self, value: impl Into<Value>) -> Self {
        self.value = value.into();
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.note = note.into();
        self
    }

    pub fn about(mut self, about: &'static str) -> Self {
        self.about = about;
        self
    }

    pub fn role(mut self, role: Role) -> Self {
        self.role = role;
        self
    }

    pub fn line(mut self, len: usize) -> Self {
        self.line_len = len.min(self.span.len());
        self
    }

    pub fn atomic(mut self) -> Self {
        self.atomic = true;
        self
    }

    /// One line of a record dump, and one change in a diff.
    pub fn record(self) -> Self {
        self.line(usize::MAX).atomic()
    }

    pub fn reaching_out(mut self, reaches_out: bool) -> Self {
        self.reaches_out = reaches_out;
        self
    }

    pub fn swatch(mut self, color: impl Into<Option<Rgb>>) -> Self {
        self.swatch = color.into();
        self
    }

    pub fn at_cell(self, pos: Pos) -> Self {
        self.within_cells(pos.map(Some))
    }

    pub fn within_cells(mut self, cell: [Option<i64>; 3]) -> Self {
        self.focus.cell = cell;
        self
    }

    pub fn element(mut self, element: impl Into<Option<Element>>) -> Self {
        self.focus.element = element.into();
        self
    }

    pub fn at_frame(mut self, frame: f64) -> Self {
        self.focus.frame = Some(frame);
        self
    }

    pub fn subject(mut self, subject: impl Into<Option<Subject>>) -> Self {
        self.subject = subject.into();
        self
    }

    pub fn link(mut self, link: impl Into<Option<Link>>) -> Self {
        self.link = link.into();
        self
    }

    /// Children made on demand. Bytes between them, such as punctuation, stay with this node.
    pub fn children(mut self, make: impl FnOnce() -> Vec<Self> + Send + 'static) -> Self {
        self.children = Children::list(make);
        self
    }

    /// Children made on demand, in the order of their bytes. Whatever they leave unclaimed becomes a gap.
    pub fn parts(self, make: impl FnOnce() -> Vec<Self> + Send + 'static) -> Self {
        let span = self.span.clone();
        self.children(move || with_gaps(&span, make()))
    }

    /// Elements in the order of their bytes, keyed by index and made again at each look.
    pub fn array(
        mut self,
        len: usize,
        noun: &'static str,
        make: impl Fn(usize) -> Self + Send + Sync + 'static,
    ) -> Self {
        self.children = Children::array(len, noun, false, make);
        if self.note.is_empty() {
            self.note = counted(len, noun);
        }
        self
    }

    /// Like [`Self::array`], for elements that bring unique keys of their own.
    pub fn keyed_array(
        mut self,
        len: usize,
        noun: &'static str,
        make: impl Fn(usize) -> Self + Send + Sync + 'static,
    ) -> Self {
        self.children = Children::array(len, noun, true, make);
        self
    }

    /// Adds children after those that it has.
    pub fn followed_by(self, more: impl FnOnce() -> Vec<Self> + Send + 'static) -> Self {
        let first = self.children.clone();
        self.children(move || first.iter().chain(more()).collect())
    }
}

fn with_gaps(parent: &Span, children: Vec<Node>) -> Vec<Node> {
    let mut filled = Vec::with_capacity(children.len());
    let mut claimed = parent.start;
    for child in children {
        if child.role.owns_bytes() && child.span.is_in(&parent.source) {
            if child.span.start > claimed {
                filled.push(Node::gap(parent.source.span(claimed..child.span.start)));
            }
            claimed = claimed.max(child.span.end);
        }
        filled.push(child);
    }
    if claimed < parent.end {
        filled.push(Node::gap(parent.source.span(claimed..parent.end)));
    }
    filled
}

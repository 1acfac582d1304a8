//! What every format is decoded into. Nothing here knows a format or does I/O.

mod children;
mod document;
mod grid;
mod image;
mod node;
mod path;
mod problem;
mod scene;
mod source;
mod timeline;
mod trail;
mod value;
pub mod words;

pub use children::Children;
pub use document::{Description, Document, Fact, Mount, NoSuchNode};
pub use grid::{
    Axis, Bounds, Cell, ColumnReport, Fill, Grid, Guide, LegendEntry, Marker, Pos, Run, RunGroup, Vertical,
};
pub use image::{Image, Rgb};
pub use node::{Focus, Link, Node, Role, Subject};
pub use path::{KeyMaker, NodePath, key_for};
pub(crate) use problem::rules;
pub use problem::{Occurrence, Problem, Report, Rule, Severity, Tally};
pub use scene::{
    Backdrop, Element, Handedness, Influence, Joint, JointKind, Mesh, Pose, Scene, Surface, Track, Tracks, Transform,
};
pub use source::{Encoding, Source, Span, Syntax, TextForm};
pub use timeline::{Sequence, Timeline};
pub use trail::Trail;
pub use value::Value;

use std::sync::{Arc, LazyLock};

/// A shared value that is computed when it is first read.
pub type Lazy<T> = Arc<LazyLock<T, Box<dyn FnOnce() -> T + Send>>>;

pub fn lazy<T>(make: impl FnOnce() -> T + Send + 'static) -> Lazy<T> {
    Arc::new(LazyLock::new(Box::new(make)))
}

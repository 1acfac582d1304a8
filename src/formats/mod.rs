//! The formats. Each folder has a decoder, its rules, and its Grid or Scene; [`FORMATS`] lists them.

pub mod b3d;
pub mod bo2;
pub mod cubeset;
mod host;
mod minecraft;
mod open;
pub mod replay;
pub mod schematic;
pub mod vxl;

pub use host::{Host, NoHost, Unreadable};
pub use open::{NotRecognised, open, panic_message, unread};

use std::sync::Arc;

use crate::decode::Fault;
use crate::decode::limits::{self, Budget};
use crate::decode::packing::{Method, Packing};
use crate::model::{Description, Mount, Node, NodePath, Report, Rule, Source, Span, rules};

/// In the order in which they are asked whether a file is theirs.
pub static FORMATS: &[&Format] =
    &[&b3d::FORMAT, &replay::FORMAT, &replay::VCAP, &schematic::FORMAT, &cubeset::FORMAT, &bo2::FORMAT, &vxl::FORMAT];

rules! {
    FOREIGN = Error "file/foreign" {
        finds: "A file has one of our extensions but is plainly something else, such as a Git LFS pointer, an HTML page or an archive.",
        effect: "No game or loader can read it; some crash on it.",
        mend: "Fetch the real file (`git lfs pull`, or the raw download link), or unpack the archive.",
    }
    WRONG_EXTENSION = Warning "file/wrong-extension" {
        finds: "A file's content is of one format that voxscope reads, and its extension is that of another.",
        effect: "Games go by the name, and will fail to load it. voxscope reads it as what it is.",
        mend: "Rename the file, or export it again in the format that was meant.",
    }
    PANIC = Error "internal/panic" {
        finds: "voxscope itself failed while reading the file.",
        effect: "Nothing is known of the file, which may be sound. Its bytes are still shown.",
        mend: "This is a bug in voxscope. Please report it, with the file.",
    }
}

pub struct Format {
    /// As in JSON and `--format`.
    pub id: &'static str,
    pub extensions: &'static [&'static str],
    pub packings: Option<Packings>,
    /// Whether the content alone shows a file to be of this format.
    pub sniff: fn(&Input<'_>) -> bool,
    pub decode: fn(&Input<'_>, &mut Context<'_>) -> Decoded,
    pub rules: &'static [&'static Rule],
}

/// The compressions that a whole file may come in.
#[derive(Clone, Copy)]
pub struct Packings {
    pub methods: &'static [Method],
    /// The rule that a damaged stream breaks.
    pub damaged: &'static Rule,
}

impl Format {
    pub fn by_id(id: &str) -> Option<&'static Self> {
        FORMATS.iter().copied().find(|format| format.id == id)
    }

    /// The format that a file name claims, in any case and under `.gz` or `.zlib`.
    pub fn by_name(name: &str) -> Option<&'static Self> {
        let name = name.to_lowercase();
        let extension = without_packing(&name).rsplit_once('.')?.1;
        FORMATS.iter().copied().find(|format| format.extensions.contains(&extension))
    }
}

/// Every rule, format by format.
pub fn all_rules() -> impl Iterator<Item = &'static Rule> {
    FORMATS.iter().flat_map(|format| format.rules).chain(ALL).chain(limits::ALL).copied()
}

fn without_packing(name: &str) -> &str {
    let is_packing = |extension: &str| ["gz", "zlib"].iter().any(|known| extension.eq_ignore_ascii_case(known));
    name.rsplit_once('.').filter(|(_, extension)| is_packing(extension)).map_or(name, |(stem, _)| stem)
}

/// What the user has said about how to read files.
#[derive(Clone, Copy)]
pub struct Options {
    pub format: Option<&'static Format>,
    pub max_size: usize,
    pub map_side: Option<usize>,
    pub map_depth: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self { format: None, max_size: limits::DEFAULT_MAX_SIZE, map_side: None, map_depth: None }
    }
}

pub struct Input<'a> {
    /// The file's name, without its folder.
    pub name: &'a str,
    /// The whole of a source: the file, or what it inflates to.
    pub payload: Span,
    pub packing: Option<Packing>,
}

impl Input<'_> {
    /// `mesa` for `mesa.vxl.gz`.
    pub fn stem(&self) -> &str {
        let name = without_packing(self.name);
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }
}

/// What a decoder works with, and where it leaves its problems and sources.
pub struct Context<'a> {
    pub options: &'a Options,
    pub host: &'a Arc<dyn Host>,
    pub budget: &'a Budget,
    /// The path that the decoder's root will have.
    pub base: NodePath,
    pub report: Report,
    pub mounts: Vec<Mount>,
}

impl<'a> Context<'a> {
    /// Declares a source, and the path of the node that spans it.
    pub fn mount(&mut self, source: &Arc<Source>, home: NodePath) {
        self.mounts.push(Mount { source: source.clone(), home });
    }

    /// A context for another file, whose root will be at `base`.
    pub fn nested(&self, base: NodePath) -> Context<'a> {
        Context { base, report: Report::default(), mounts: Vec::new(), ..*self }
    }
}

pub struct Decoded {
    /// Spans the payload.
    pub root: Node,
    pub description: Description,
}

impl Decoded {
    /// The bytes that `fault` is about, with nothing taken apart. `rule` stands for a fault that is no limit.
    fn undecoded(fault: &Fault, rule: &'static Rule, report: &mut Report) -> Self {
        fault.report(rule, report);
        let root = Node::new("file", fault.span.source.whole()).parts(Vec::new);
        Self { root, description: Description::new("Not decoded", fault.message.clone()) }
    }
}

/// `loads` if there is no error, and otherwise `fails` with the first error's rule.
fn verdict(report: &Report, loads: &str, fails: &str) -> String {
    report.errors().next().map_or_else(|| loads.to_owned(), |error| format!("{fails} ({})", error.rule.id))
}

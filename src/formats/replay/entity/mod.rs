//! One entity's XML: its rig, its meshes and its frames.

mod checks;
mod scene;
mod tree;

pub use scene::JOINT_COST;
pub use tree::node;

use std::ops::Range;
use std::sync::Arc;

use super::rules::replay as rules;
use crate::decode::memory::TextCost;
use crate::decode::text::{Text, lines, parsed, trimmed};
use crate::decode::xml::{self, Element};
use crate::model::words::counted;
use crate::model::{Encoding, Report, Span, Syntax};

/// The rate of the game, which Blender's scene is set to when `fps` is left out.
const DEFAULT_FPS: f64 = 20.0;
/// A text with references is copied, and keeps the place of each line.
const COST: TextCost = TextCost { line: 256, byte: 2 };

/// What is kept of an entity once its text is dropped.
#[derive(Clone)]
pub struct Summary {
    pub class: String,
    pub bones: usize,
    pub channels: usize,
    /// Those that are not blank.
    pub frames: usize,
    /// In seconds.
    pub start: f64,
    pub end: f64,
}

/// A `bone` of an armature or a `part` of a multipart rig.
struct Bone {
    element: Arc<Element>,
    /// As a slot: 0 is the root, and bone `i` is `i + 1`.
    parent: usize,
}

pub struct Entity {
    span: Span,
    root: Option<Arc<Element>>,
    is_well_formed: bool,
    model: Option<Arc<Element>>,
    anim: Option<Arc<Element>>,
    is_multipart: bool,
    /// Depth first, which is the order of their slots in a frame.
    bones: Vec<Bone>,
    channels: Vec<Arc<Element>>,
    /// Each with the slot that it moves with.
    meshes: Vec<(usize, Arc<Element>)>,
    /// The lines of `anim`, each a time step, blank or not.
    frames: Vec<Range<usize>>,
    pub fps: f64,
    pub start: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Transform,
    Channel { is_vector: bool },
    Extra,
}

fn number_in(element: &Element, attribute: &str) -> Option<f64> {
    element.value_of(attribute)?.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn numbers_in<const N: usize>(element: &Element, attribute: &str) -> Option<[f64; N]> {
    let numbers: Option<Vec<f64>> =
        element.value_of(attribute)?.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}

/// The entries of a frame, without their semicolons. An empty one keeps its slot.
fn entries(text: &[u8], frame: Range<usize>) -> impl Iterator<Item = Range<usize>> + '_ {
    let mut rest = trimmed(text, frame);
    std::iter::from_fn(move || {
        let len = memchr::memchr(b';', text.get(rest.clone()).filter(|rest| !rest.is_empty())?).unwrap_or(rest.len());
        let entry = rest.start..rest.start + len;
        rest.start = entry.end + 1;
        Some(entry)
    })
}

/// The values of an entry, split on single spaces as the importer does, with `None` for one that is no number.
fn values(entry: &[u8]) -> impl Iterator<Item = (&[u8], Option<f64>)> {
    let entry = entry.trim_ascii();
    entry.split(|&byte| byte == b' ').filter(|_| !entry.is_empty()).map(|word| match word {
        // Most values are one of these.
        b"0.0" => (word, Some(0.0)),
        b"1.0" => (word, Some(1.0)),
        _ => (word, parsed(word)),
    })
}

fn unicode_text(span: &Span, report: &mut Report) -> Text {
    let (text, saved) = Text::open(span, Syntax { line_comment: None });
    match std::str::from_utf8(span.bytes()) {
        _ if saved.encoding.is_utf16() => {
            report.add(&rules::XML_ENCODING, span.part(0, 2), "the text is UTF-16, not UTF-8")
        }
        Err(error) => {
            let at = span.part(error.valid_up_to(), 1);
            let guess = if saved.encoding == Encoding::Windows1252 {
                "; the text is shown as Windows-1252, which is a guess"
            } else {
                ""
            };
            report.add(
                &rules::XML_ENCODING,
                at.clone(),
                format_args!("the byte {:#04x} is not valid UTF-8 here{guess}", at.bytes()[0]),
            );
        }
        Ok(_) => {}
    }
    text.into_unicode()
}

impl Entity {
    /// Reports what is wrong with the XML itself; [`Self::check`] reports the rest.
    pub fn read(span: &Span, report: &mut Report) -> Self {
        let (root, fault) = match COST.afford(span.bytes(), span) {
            Ok(()) => xml::parse(&unicode_text(span, report)),
            Err(fault) => (None, Some(fault)),
        };
        fault.iter().for_each(|fault| fault.report(&rules::XML_MALFORMED, report));
        let child = |name| root.as_ref()?.children_named(name).next().cloned();
        let (model, anim) = (child("model"), child("anim"));
        let mut entity = Self {
            span: span.clone(),
            is_well_formed: fault.is_none(),
            is_multipart: model.as_ref().is_some_and(|model| model.value_of("rig-type") == Some("multipart")),
            bones: Vec::new(),
            channels: model.iter().flat_map(|model| model.children_named("override_channel")).cloned().collect(),
            meshes: Vec::new(),
            frames: anim.as_ref().map_or_else(Vec::new, |anim| lines(anim.text.bytes().trim_ascii_end()).collect()),
            fps: anim.as_ref().and_then(|anim| number_in(anim, "fps")).filter(|fps| *fps > 0.0).unwrap_or(DEFAULT_FPS),
            start: anim.as_ref().and_then(|anim| number_in(anim, "start-time")).unwrap_or(0.0),
            root,
            model: model.clone(),
            anim,
        };
        model.iter().for_each(|model| entity.collect_rig(model, 0));
        entity
    }

    fn bone_tag(&self) -> &'static str {
        if self.is_multipart { "part" } else { "bone" }
    }

    fn collect_rig(&mut self, element: &Element, slot: usize) {
        // An armature has one mesh, on its model; a multipart rig has one on each part.
        if (slot > 0) == self.is_multipart {
            self.meshes.extend(element.children_named("mesh").next().map(|mesh| (slot, mesh.clone())));
        }
        for child in element.children_named(self.bone_tag()) {
            self.bones.push(Bone { element: child.clone(), parent: slot });
            self.collect_rig(child, self.bones.len());
        }
    }

    fn frame_text(&self) -> &[u8] {
        self.anim.as_ref().map_or(&[], |anim| anim.text.bytes())
    }

    fn frame_span(&self, range: Range<usize>) -> Span {
        self.anim.as_ref().map_or_else(|| self.span.point(), |anim| anim.text.span(range))
    }

    fn slot_count(&self) -> usize {
        1 + self.bones.len() + self.channels.len()
    }

    fn slot(&self, index: usize) -> Slot {
        match index.checked_sub(1 + self.bones.len()).map(|channel| self.channels.get(channel)) {
            None => Slot::Transform,
            Some(Some(channel)) => Slot::Channel { is_vector: channel.value_of("type") == Some("vector") },
            Some(None) => Slot::Extra,
        }
    }

    /// The name of what a slot moves.
    fn owner(&self, slot: usize) -> &str {
        let element = |index: usize| {
            self.bones.get(index).map(|bone| &bone.element).or_else(|| self.channels.get(index - self.bones.len()))
        };
        match slot.checked_sub(1).map(element) {
            None => "root",
            Some(Some(element)) => element.value_of("name").unwrap_or("unnamed"),
            Some(None) => "nothing",
        }
    }

    fn slots_due(&self) -> String {
        format!(
            "{}: the root, {} and {}",
            self.slot_count(),
            counted(self.bones.len(), self.bone_tag()),
            counted(self.channels.len(), "channel")
        )
    }

    /// When its last frame ends, in seconds.
    pub fn end(&self) -> f64 {
        self.start + self.frames.len() as f64 / self.fps
    }
}

//! An entity's elements as nodes, and each frame as a table of slot, owner and values.

use std::ops::Range;
use std::sync::Arc;

use super::{Entity, Slot, Summary, entries, values};
use crate::decode::text::guessed;
use crate::decode::xml;
use crate::formats::replay::materials::Library;
use crate::model::words::{byte_size, counted, joined, rounded};
use crate::model::{Element, Lazy, Node, Role, Subject, Value, key_for, lazy};

/// A frame with more slots than this shows only the first of them.
const MAX_SLOTS_SHOWN: usize = 100_000;

#[derive(Clone)]
struct Tree {
    entity: Arc<Entity>,
    library: Library,
}

/// Gives the node that spans an entity's XML its children and its scene.
pub fn node(node: Node, entity: Lazy<Arc<Entity>>, summary: &Summary, library: Library) -> Node {
    let (for_scene, scene_library) = (entity.clone(), library.clone());
    let note = format!(
        "{}, {}, {} s to {} s",
        summary.class,
        counted(summary.frames, "frame"),
        rounded(summary.start),
        rounded(summary.end)
    );
    let node =
        node.note(note.trim_start_matches(", ")).subject(Subject::Scene(lazy(move || for_scene.scene(&scene_library))));
    node.about("One entity: its model and its animation.").children(move || {
        let tree = Tree { entity: Arc::clone(&entity), library };
        let Some(root) = &tree.entity.root else { return Vec::new() };
        tree.contents(root).into_iter().chain(tree.times()).collect()
    })
}

fn about_attribute(name: &str) -> &'static str {
    match name {
        "class" => "The kind of entity.",
        "rig-type" => "multipart, or anything else for an armature.",
        "len" => "The bone's length, in blocks.",
        "pos" => "The bind position x, y, z, relative to the entity's root.",
        "rot" => "The bind rotation w, x, y, z, relative to the entity's root.",
        "type" => "vector for three values, scalar for one.",
        "fps" => "Frames a second.",
        "start-time" => "When the first frame plays, in seconds from the start of the replay.",
        _ => "",
    }
}

/// The index of an element in a list that is in the order of the text.
fn position<T>(list: &[T], element: &xml::Element, element_of: impl Fn(&T) -> &Arc<xml::Element>) -> Option<usize> {
    list.binary_search_by_key(&element.span.start, |item| element_of(item).span.start).ok()
}

impl Tree {
    fn contents(&self, element: &xml::Element) -> Vec<Node> {
        element
            .attribute_nodes(about_attribute)
            .into_iter()
            .chain(element.children.iter().map(|child| self.element(child)))
            .collect()
    }

    fn element(&self, element: &Arc<xml::Element>) -> Node {
        let entity = &*self.entity;
        let is = |other: &Option<Arc<xml::Element>>| other.as_ref().is_some_and(|other| Arc::ptr_eq(other, element));
        let (node, name) =
            (Node::new(element.name.clone(), element.span.clone()), element.value_of("name").unwrap_or("unnamed"));
        let named = |node: Node| node.named(format!("{} {name}", element.name)).key(key_for(name));
        let (tree, owned) = (self.clone(), element.clone());
        if is(&entity.anim) {
            let node = node.note(format!("{} at {} fps", counted(entity.frames.len(), "frame"), rounded(entity.fps)));
            return node.about("The animation: one line a frame.").children(move || {
                owned.attribute_nodes(about_attribute).into_iter().chain([tree.frames(&owned)]).collect()
            });
        }
        if element.name == "mesh"
            && let Some(mesh) = entity.meshes.iter().position(|(_, mesh)| Arc::ptr_eq(mesh, element))
        {
            let node = node
                .note(byte_size(element.text.bytes().len()))
                .element(Element::Mesh(mesh))
                .about("OBJ text. In an armature, groups name bones.");
            return node.children(move || tree.library.obj_context(mesh).nodes(&owned.text));
        }
        let node = if is(&entity.model) {
            let rig = if entity.is_multipart { "multipart" } else { "armature" };
            node.note(format!("{rig}, {}", counted(entity.bones.len(), entity.bone_tag())))
                .about("The rig and its meshes.")
        } else if let Some(bone) = position(&entity.bones, element, |bone| &bone.element) {
            let about = if entity.is_multipart {
                "A part, placed relative to its parent part."
            } else {
                "A bone, placed relative to the root."
            };
            named(node).note(format!("slot {}", bone + 1)).element(Element::Joint(bone + 1)).about(about)
        } else if let Some(channel) = position(&entity.channels, element, |channel| channel) {
            named(node)
                .note(format!("slot {}", 1 + entity.bones.len() + channel))
                .about("A material override that the frames animate.")
        } else {
            return element.node();
        };
        node.children(move || tree.contents(&owned))
    }

    fn times(&self) -> [Node; 3] {
        let (entity, at) = (&self.entity, &self.entity.span);
        let seconds =
            |name, time: f64| Node::derived(name, at, Value::Float((time * 1e6).round() / 1e6)).note("seconds");
        let movement = match entity.last_frame_with_movement() {
            Some(frame) => Node::derived("last_movement", at, frame)
                .note(format!("the frame at {} s", rounded(entity.start + frame as f64 / entity.fps)))
                .at_frame(frame as f64),
            None => Node::derived("last_movement", at, Value::None).note("it never moves"),
        };
        [
            seconds("start", entity.start).about("When the entity appears."),
            seconds("end", entity.end()).about("When its last frame ends, and it vanishes."),
            movement.about(
                "The last frame in which any transform changes. An entity that froze has this long before its end.",
            ),
        ]
    }

    fn frames(&self, anim: &xml::Element) -> Node {
        let entity = self.entity.clone();
        let node = Node::new("frames", anim.text.whole()).about("Frame i plays at start-time + i / fps seconds.");
        node.array(entity.frames.len(), "frame", move |index| frame(&entity, index))
    }
}

fn frame(entity: &Arc<Entity>, index: usize) -> Node {
    let line = entity.frames[index].clone();
    let (count, due) = (entries(entity.frame_text(), line.clone()).count(), entity.slot_count());
    let slots = if count == 0 {
        "blank".to_owned()
    } else if count == due {
        counted(count, "slot")
    } else {
        format!("{count} of {due} slots")
    };
    let node = Node::item("frame", index, entity.frame_span(line.clone()))
        .note(format!("{} s, {slots}", rounded(entity.start + index as f64 / entity.fps)));
    let (entity, end) = (entity.clone(), node.span.skip(node.span.len()));
    node.at_frame(index as f64)
        .about("An entry for the root, then each bone or part depth first, then each channel.")
        .children(move || {
            let present =
                entries(entity.frame_text(), line).enumerate().map(|(slot, entry)| slot_node(&entity, slot, entry));
            let missing = (count..due).map(|slot| {
                slot_named(&entity, slot, Node::new("", end.clone())).role(Role::Derived).note("missing: held")
            });
            present.chain(missing).take(MAX_SLOTS_SHOWN).collect()
        })
}

fn slot_named(entity: &Entity, slot: usize, node: Node) -> Node {
    let joint = (entity.slot(slot) == Slot::Transform).then_some(Element::Joint(slot));
    node.named(format!("{slot} {}", entity.owner(slot))).key(key_for(entity.owner(slot))).element(joint)
}

fn slot_node(entity: &Entity, slot: usize, entry: Range<usize>) -> Node {
    let text = entity.frame_text();
    // The semicolon is part of the entry, so that an empty one has a byte to select.
    let span = entity.frame_span(entry.start..entry.end + usize::from(text.get(entry.end) == Some(&b';')));
    let node = slot_named(entity, slot, Node::new("", span)).atomic();
    let written = &text[entry];
    let Some(numbers) = values(written).map(|(_, number)| number).collect::<Option<Vec<_>>>() else {
        return node.value(guessed(written.trim_ascii()).into_owned()).note("not numbers");
    };
    if numbers.is_empty() {
        return node.note("empty: held").about(
            "An empty entry keeps its slot. The last values are held here; Blender interpolates across the gap.",
        );
    }
    let groups = [("rotation", 0..4), ("position", 4..7), ("scale", 7..10), ("visible", 10..11)];
    let omitted = groups[..3].iter().filter(|(_, range)| range.end > numbers.len()).map(|(name, _)| name);
    let remarks = [
        numbers.iter().any(|number| !number.is_finite()).then(|| "not finite".to_owned()),
        (entity.slot(slot) == Slot::Transform && numbers.len() < 10)
            .then(|| format!("{} held", joined(omitted, " and "))),
        (entity.is_multipart && numbers.get(10) == Some(&0.0)).then(|| "hidden".to_owned()),
    ];
    let node = node.value(Value::Numbers(numbers.clone())).note(joined(remarks.into_iter().flatten(), ", "));
    if entity.slot(slot) != Slot::Transform {
        return node.about("The value of an override channel.");
    }
    let at = node.span.clone();
    node.about("Rotation w, x, y, z; position; scale; and for a part, visibility.").children(move || {
        let group = |(name, range): (&'static str, Range<usize>)| {
            Some(Node::new(name, at.clone()).role(Role::Derived).value(Value::Numbers(numbers.get(range)?.to_vec())))
        };
        groups.into_iter().filter_map(group).collect()
    })
}

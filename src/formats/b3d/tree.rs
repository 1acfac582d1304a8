//! Chunks and their records as nodes. A NODE is keyed by its name, so that a path is a bone's place in the skeleton.

use std::ops::Range;
use std::sync::Arc;

use binrw::Endian::Little;
use glam::EulerRot;

use super::index::{Kind, Model};
use super::records::{
    HEADER_LEN, KeyLayout, Records, TRIANGLE_LEN, VertexLayout, WEIGHT_LEN, floats, int, ints, weight,
};
use super::scene::{find_texture, rotation};
use crate::decode::{Fields, Reader, flag_names};
use crate::formats::Host;
use crate::model::words::{byte_size, counted, grouped, joined, rounded, text_of};
use crate::model::{Element, KeyMaker, Link, Node, NodePath, Rgb, key_for};

const TEXTURE_FLAGS: &[(i64, &str)] = &[
    (1, "colour"),
    (2, "alpha"),
    (4, "masked"),
    (8, "mipmapped"),
    (16, "clamp U"),
    (32, "clamp V"),
    (64, "sphere map"),
    (128, "cube map"),
    (256, "video memory"),
    (512, "high colour"),
    (65536, "second UV set"),
];
const BRUSH_EFFECTS: &[(i64, &str)] = &[
    (1, "full bright"),
    (2, "vertex colours"),
    (4, "flat shaded"),
    (8, "no fog"),
    (16, "two-sided"),
    (32, "vertex alpha"),
];
const VERTEX_FLAGS: &[(i64, &str)] = &[(1, "normals"), (2, "colours")];
const KEY_FLAGS: &[(i64, &str)] = &[(1, "position"), (2, "scale"), (4, "rotation")];
const BLEND_MODES: [&str; 6] = ["replace", "alpha", "multiply", "add", "dot3", "multiply x2"];

#[derive(Clone)]
struct Tree {
    model: Arc<Model>,
    host: Arc<dyn Host>,
}

pub fn root(model: Arc<Model>, host: Arc<dyn Host>) -> Node {
    let (node, tree) = (Node::new("model", model.data.clone()), Tree { model, host });
    node.line(HEADER_LEN).about("The BB3D chunk, which holds all others.").fields(Little, move |r| {
        header(r)?;
        tree.model.chunks.first().filter(|file| file.range.len() >= HEADER_LEN + 4)?;
        r.read::<i32>("version", "Major × 100 + minor. Every published file has 1.")?;
        tree.child_chunks(r, 0)
    })
}

fn header(r: &mut Reader) -> Option<()> {
    r.text("tag", 4, "What kind of chunk this is.")?;
    r.framing::<i32>("length", "The size of the chunk after this 8-byte header.").map(drop)
}

fn flags(r: &mut Reader, name: &'static str, about: &'static str, names: &[(i64, &str)]) -> Option<i32> {
    r.read_as(name, about, |node, flags: i32| node.note(flag_names(flags.into(), names)))
}

fn blend(r: &mut Reader) -> Option<i32> {
    r.read_as("blend", "How it is combined with what lies beneath.", |node, mode: i32| {
        node.note(*BLEND_MODES.get(mode as usize).unwrap_or(&"unknown"))
    })
}

fn read_scale(r: &mut Reader) -> Option<[f32; 3]> {
    r.read_as("scale", "Along x, y and z, before the rotation.", |node, scale: [f32; 3]| {
        node.note(if scale.iter().any(|&factor| factor < 0.0) { "negative: mirrors what it holds" } else { "" })
    })
}

fn read_rotation(r: &mut Reader) -> Option<[f32; 4]> {
    r.read_as("rotation", "A quaternion w, x, y, z: the conjugate of what maths libraries expect.", |node, stored| {
        let (yaw, pitch, roll) = rotation(stored).to_euler(EulerRot::YXZ);
        node.note(format!(
            "about x, y, z: {}",
            joined(
                [pitch, yaw, roll].map(|angle| format!("{}°", rounded((angle.to_degrees() * 10.0).round() / 10.0))),
                " "
            )
        ))
    })
}

impl Tree {
    fn child_chunks(&self, r: &mut Reader, chunk: usize) -> Option<()> {
        self.model.chunks[chunk].children.iter().for_each(|&child| r.push(self.chunk(child)));
        Some(())
    }

    fn chunk(&self, index: usize) -> Node {
        let chunk = &self.model.chunks[index];
        let node = Node::new(text_of(&chunk.tag), self.model.chunk_span(index)).line(HEADER_LEN);
        let tree = self.clone();
        self.summarised(node, &chunk.kind).fields(Little, move |r| {
            header(r)?;
            tree.body(r, index)
        })
    }

    fn summarised(&self, node: Node, kind: &Kind) -> Node {
        let model = &*self.model;
        match *kind {
            Kind::Textures(ref range) => {
                node.note(counted(range.len(), "texture")).about("The textures that brushes can use.")
            }
            Kind::Brushes(ref range) => {
                node.note(counted(range.len(), "brush")).about("Materials: a colour and textures.")
            }
            Kind::Node(index) => {
                let entity = &model.nodes[index];
                let kind = if entity.is_bone {
                    "bone"
                } else if entity.mesh.is_some() {
                    "mesh"
                } else {
                    "pivot"
                };
                let node = node.named(format!("NODE {}", entity.name)).key(key_for(&entity.name)).note(kind);
                node.element(Element::Joint(index)).about("A place in the hierarchy: a mesh, a bone or a bare pivot.")
            }
            Kind::Mesh(index) => {
                let mesh = &model.meshes[index];
                let note =
                    format!("{}, {}", counted(mesh.vertex_count, "vertex"), counted(mesh.triangle_count, "triangle"));
                node.note(note).element(Element::Mesh(index)).about("Vertices, and sets of triangles that index them.")
            }
            Kind::Vertices { records, .. } => node
                .note(format!("{} of {} bytes", counted(records.count, "vertex"), records.stride))
                .about("The mesh's vertices."),
            Kind::Triangles { mesh, surface, brush, records, .. } => node
                .note(format!(
                    "{}, {}",
                    counted(records.count, "triangle"),
                    model.brush(brush).map_or("no brush", |brush| &brush.name)
                ))
                .element(Element::Surface { mesh, index: surface })
                .about("Triangles with one brush. In Luanti each TRIS chunk is one texture slot, in file order."),
            Kind::Bone { records, .. } => {
                let used = records.iter(model.data.bytes()).filter(|record| weight(record).1 > 0.0).count();
                let note = format!("{}, {} above zero", counted(records.count, "weight"), grouped(used));
                node.note(note).about("How much this bone moves each vertex of the nearest mesh above it.")
            }
            Kind::Keys { layout, records, .. } => {
                let frames = || records.iter(model.data.bytes()).map(int);
                let range = frames()
                    .min()
                    .zip(frames().max())
                    .map_or_else(String::new, |(first, last)| format!(", frames {first} to {last}"));
                let note =
                    format!("{}{range}: {}", counted(records.count, "key"), flag_names(layout.0.into(), KEY_FLAGS));
                node.note(note).about("Animation keys. They replace the node's own values; they are not offsets.")
            }
            Kind::Animation => {
                let body = &node.span.bytes()[HEADER_LEN..];
                let note = format!("{} frames at {} fps", int(&body[4..]), floats::<1>(&body[8..])[0]);
                node.note(note).about("Starts an animation here in the hierarchy.")
            }
            Kind::Sequence { ref name, first, last } => node
                .note(format!("{name}, frames {first} to {last}"))
                .at_frame(first.into())
                .about("A named range of frames. No common loader reads it."),
            Kind::File | Kind::Opaque => {
                let size = byte_size(node.span.len() - HEADER_LEN);
                node.note(format!("{size}, not read"))
                    .about("A chunk that is unknown in this place, or too damaged to read.")
            }
        }
    }

    fn body(&self, r: &mut Reader, index: usize) -> Option<()> {
        match self.model.chunks[index].kind {
            Kind::Textures(ref range) => self.named_records(r, "textures", "texture", range.clone(), Self::texture),
            Kind::Brushes(ref range) => {
                r.read::<i32>("n_texs", "The texture slots in each brush, 0 to 8.")?;
                self.named_records(r, "brushes", "brush", range.clone(), Self::brush)
            }
            Kind::Node(_) => {
                r.c_string("name", "Bytes up to a NUL. Names need not be unique.")?;
                r.read::<[f32; 3]>("position", "Relative to the parent: x right, y up, z away.")?;
                read_scale(r)?;
                read_rotation(r)?;
                self.child_chunks(r, index)
            }
            Kind::Mesh(_) => {
                self.brush_id(r, "The brush for the whole mesh, or -1.")?;
                self.child_chunks(r, index)
            }
            Kind::Vertices { mesh, first, layout, .. } => vertices(r, mesh, first, layout),
            Kind::Triangles { mesh, first, .. } => {
                self.brush_id(r, "The brush for these triangles, or -1.")?;
                triangles(r, mesh, first)
            }
            Kind::Bone { node, last_mesh, .. } => weights(r, self.model.skinned_mesh(node, last_mesh)),
            Kind::Keys { layout, records, .. } => keys(r, layout, records),
            Kind::Animation => {
                r.read::<i32>("flags", "Unused.")?;
                r.read::<i32>(
                    "frames",
                    "The length. Blender's keys run to one more than this, and Luanti ignores it.",
                )?;
                r.read::<f32>("fps", "Frames a second. Blitz3D and Luanti ignore it.").map(drop)
            }
            Kind::Sequence { .. } => {
                r.c_string("name", "What the sequence is called.")?;
                r.read::<i32>("first", "Its first frame, as KEYS number them.")?;
                r.read_as("last", "Its last frame, included.", |node, last: i32| node.at_frame(last.into()))?;
                r.read::<i32>("flags", "0 in every known file.").map(drop)
            }
            Kind::File | Kind::Opaque => r.blob("data", r.rest().len(), "Loaders skip an unknown chunk by its length."),
        }
    }

    fn named_records(
        &self,
        r: &mut Reader,
        name: &'static str,
        noun: &'static str,
        ids: Range<usize>,
        record: fn(&Self, usize) -> Node,
    ) -> Option<()> {
        let end = record(self, ids.clone().last()?).span.end;
        let tree = self.clone();
        r.push(
            Node::new(name, r.peek(end - r.rest().start)?)
                .array(ids.len(), noun, move |index| record(&tree, ids.start + index).key(index)),
        );
        Some(())
    }

    /// The link to a texture or brush, which may lie in any of several chunks.
    fn link(&self, id: i32, tag: &[u8; 4], list: &str) -> Option<Link> {
        // A node is keyed by its name, so one that is called BRUS is numbered along with the BRUS chunks.
        let namesakes = self.model.children(0).filter(|chunk| match chunk.kind {
            Kind::Node(index) => self.model.nodes[index].name.as_bytes() == tag,
            _ => &chunk.tag == tag,
        });
        let found = namesakes.enumerate().find_map(|(nth, chunk)| match &chunk.kind {
            Kind::Textures(ids) | Kind::Brushes(ids) if ids.contains(&(id as usize)) => {
                Some((nth, id as usize - ids.start))
            }
            _ => None,
        });
        let path = found.map(|(nth, index)| {
            NodePath::root().join(KeyMaker::numbered(&text_of(tag), nth + 1)).join(list).join(index)
        });
        (id != -1)
            .then(|| path.map_or_else(|| Link::Broken(format!("the file's {list} have no number {id}")), Link::To))
    }

    fn brush_id(&self, r: &mut Reader, about: &'static str) -> Option<i32> {
        r.read_as("brush_id", about, |node, id| {
            node.note(self.model.brush(id).map_or("none", |brush| &brush.name)).link(self.link(id, b"BRUS", "brushes"))
        })
    }

    fn texture(&self, id: usize) -> Node {
        let (texture, host) = (&self.model.textures[id], self.host.clone());
        let name = texture.name.clone();
        let node = Node::item("texture", id, self.model.span(texture.range.clone())).value(name.as_str()).atomic();
        node.about("A texture file and how it is laid on.").fields(Little, move |r| {
            r.c_string("file", "The name as stored. Blitz3D tries the bare name first; Luanti never opens it.")?;
            flags(r, "flags", "Blitz3D's texture flags.", TEXTURE_FLAGS)?;
            blend(r)?;
            r.read::<[f32; 2]>("position", "An offset in UV space.")?;
            r.read::<[f32; 2]>("scale", "A factor in UV space.")?;
            r.read::<f32>("rotation", "In radians.")?;
            let found = find_texture(&*host, &name).unwrap_or_else(|| "no".to_owned());
            r.push(
                Node::derived("beside_model", r.rest(), found)
                    .about("Whether a file of that bare name lies beside the model."),
            );
            Some(())
        })
    }

    fn brush(&self, id: usize) -> Node {
        let (brush, tree) = (&self.model.brushes[id], self.clone());
        let color = Rgb::from_unit(std::array::from_fn(|i| brush.fields.look.color[i]));
        let node = Node::item("brush", id, self.model.span(brush.range.clone()))
            .value(brush.name.as_str())
            .swatch(color)
            .atomic();
        node.about("A material.").fields(Little, move |r| {
            r.c_string("name", "What the material is called.")?;
            r.read_as::<[f32; 4]>("color", "Red, green, blue and alpha, from 0 to 1.", |node, _| node.swatch(color))?;
            r.read::<f32>("shininess", "From 0 to 1.")?;
            blend(r)?;
            flags(r, "fx", "Blitz3D's brush effects.", BRUSH_EFFECTS)?;
            loop {
                r.read_as("texture_id", "The texture in this slot, or -1.", |node, id| {
                    node.note(tree.model.texture(id).map_or("none", |texture| &texture.name))
                        .link(tree.link(id, b"TEXS", "textures"))
                })?;
            }
        })
    }
}

fn vertices(r: &mut Reader, mesh: usize, first: usize, layout: VertexLayout) -> Option<()> {
    flags(r, "flags", "What each vertex stores besides its position.", VERTEX_FLAGS)?;
    r.read::<i32>("tex_coord_sets", "UV sets in each vertex: at most 8, and in Luanti 2.")?;
    r.read::<i32>("tex_coord_set_size", "Components in each set: at most 4, and in Luanti 3.")?;
    r.records_to_end("vertices", "vertex", layout.stride(), move |index, node| {
        let position = floats::<3>(node.span.bytes());
        let node = node.value(position).element(Element::Vertex { mesh, index: first + index });
        node.about("One vertex, in the space of its mesh's node.").fields(Little, move |r| {
            r.read::<[f32; 3]>("position", "x right, y up, z away.")?;
            if layout.has_normals() {
                r.read::<[f32; 3]>("normal", "Front faces wind clockwise around it.")?;
            }
            if layout.has_colors() {
                r.read::<[f32; 4]>("color", "Red, green, blue and alpha, from 0 to 1.")?;
            }
            let about = "Texture coordinates; 0, 0 is the top left.";
            (0..layout.uv_sets).try_for_each(|_| match layout.uv_size {
                1 => r.read::<f32>("uv", about).map(drop),
                2 => r.read::<[f32; 2]>("uv", about).map(drop),
                3 => r.read::<[f32; 3]>("uv", about).map(drop),
                _ => r.read::<[f32; 4]>("uv", about).map(drop),
            })
        })
    });
    Some(())
}

fn triangles(r: &mut Reader, mesh: usize, first: usize) -> Option<()> {
    r.records_to_end("triangles", "triangle", TRIANGLE_LEN, move |index, node| {
        let corners = joined(ints::<3>(node.span.bytes()), ", ");
        let node = node.value(corners).element(Element::Face { mesh, index: first + index });
        node.about("Three vertices of this mesh, clockwise as seen from the front.").fields(Little, move |r| {
            ["v0", "v1", "v2"].into_iter().try_for_each(|name| vertex_id(r, name, Some(mesh)).map(drop))
        })
    });
    Some(())
}

fn vertex_id(r: &mut Reader, name: &'static str, mesh: Option<usize>) -> Option<i32> {
    r.read_as(name, "A vertex of the mesh, counted from 0.", |node, id: i32| {
        node.element(mesh.map(|mesh| Element::Vertex { mesh, index: id as u32 as usize }))
    })
}

fn weights(r: &mut Reader, mesh: Option<usize>) -> Option<()> {
    r.records_to_end("weights", "weight", WEIGHT_LEN, move |_, node| {
        let (vertex, weight) = weight(node.span.bytes());
        let node = node.value(weight).note(format!("on vertex {vertex}"));
        node.about("How much the bone moves one vertex.").fields(Little, move |r| {
            vertex_id(r, "vertex_id", mesh)?;
            r.read::<f32>("weight", "The four largest on a vertex are kept, and scaled to sum to 1.").map(drop)
        })
    });
    Some(())
}

fn keys(r: &mut Reader, layout: KeyLayout, records: Records) -> Option<()> {
    flags(r, "flags", "The channels that each key holds.", KEY_FLAGS)?;
    r.records_to_end("keys", "key", records.stride, move |_, node| {
        let frame = int(node.span.bytes());
        node.note(format!("frame {frame}")).at_frame(frame.into()).about("The node's values at one frame.").fields(
            Little,
            move |r| {
                r.read_as("frame", "Luanti and Irrlicht count one less.", |node, frame: i32| {
                    node.note(format!("Luanti {}", i64::from(frame) - 1))
                })?;
                if layout.has(0) {
                    r.read::<[f32; 3]>("position", "Relative to the parent.")?;
                }
                if layout.has(1) {
                    read_scale(r)?;
                }
                layout.has(2).then(|| read_rotation(r).map(drop))?
            },
        )
    });
    Some(())
}

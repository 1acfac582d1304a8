//! Frames every chunk, and indexes what the chunks hold. Damage stays inside its frame.

use std::fmt::Display;
use std::ops::Range;

use binrw::{BinRead, Endian};

use super::index::{Brush, Chunk, Entity, Kind, MeshInfo, Model, NamedRecord};
use super::records::{ChunkHeader, HEADER_LEN, KeyLayout, Records, TRIANGLE_LEN, VertexLayout, WEIGHT_LEN, int};
use super::rules;
use crate::decode::limits::{self, MAX_DEPTH};
use crate::decode::memory::room_for_item;
use crate::decode::read_record;
use crate::model::words::{counted, text_of};
use crate::model::{Report, Rule, Span};

impl Model {
    pub fn read(data: &Span, report: &mut Report) -> Self {
        let model = Self {
            data: data.clone(),
            chunks: Vec::new(),
            textures: Vec::new(),
            brushes: Vec::new(),
            nodes: Vec::new(),
            meshes: Vec::new(),
        };
        let mut walker = Walker { model, bytes: data.bytes(), report };
        walker.file();
        walker.model
    }
}

/// The part of a chunk that is still to be read.
#[derive(Clone)]
struct Frame {
    chunk: usize,
    rest: Range<usize>,
    /// Where it should end. Past `rest.end` only if the file is cut short, which is reported once.
    claimed_end: usize,
    depth: usize,
}

impl Frame {
    fn is_cut(&self) -> bool {
        self.claimed_end > self.rest.end
    }
}

#[derive(Clone, Copy)]
enum Parent {
    File,
    Node(usize),
    Mesh(usize),
}

struct Walker<'a> {
    model: Model,
    bytes: &'a [u8],
    report: &'a mut Report,
}

impl Walker<'_> {
    fn add(&mut self, rule: &'static Rule, range: Range<usize>, message: impl Display) {
        self.report.add(rule, self.model.span(range), message);
    }

    fn file(&mut self) {
        let len = self.bytes.len();
        let header = read_record::<ChunkHeader>(self.bytes, Endian::Little).filter(|_| len >= 12);
        let Some(ChunkHeader { tag, length }) = header else {
            return self.add(
                &rules::TRUNCATED,
                0..len,
                format_args!("the file has {len} bytes; its header alone takes 12"),
            );
        };
        let claimed_end = usize::try_from(length).map_or(len, |length| HEADER_LEN + length);
        if length < 0 {
            self.add(&rules::CHUNK_OVERRUN, 0..len, format_args!("BB3D has the length {length}"));
        } else if claimed_end > len {
            let message = format!(
                "BB3D claims {length} bytes, but the file ends after {}: {} short",
                len - HEADER_LEN,
                counted(claimed_end - len, "byte")
            );
            self.add(&rules::TRUNCATED, 0..len, message);
        } else if claimed_end < len {
            self.add(
                &rules::TRAILING_BYTES,
                claimed_end..len,
                format_args!("BB3D is followed by {}", counted(len - claimed_end, "byte")),
            );
        }
        let end = claimed_end.min(len);
        self.model.chunks.push(Chunk { tag, range: 0..end, kind: Kind::File, children: Vec::new() });
        let mut frame = Frame { chunk: 0, rest: HEADER_LEN..end, claimed_end, depth: 0 };
        if let Some(version) = self.leading::<i32>(&mut frame) {
            if version != 1 {
                self.add(&rules::VERSION, 8..12, format_args!("the version is {version}, not 1"));
            }
            self.children(frame, Parent::File);
        }
    }

    fn tag_of(&self, frame: &Frame) -> String {
        text_of(&self.model.chunks[frame.chunk].tag)
    }

    fn children(&mut self, mut frame: Frame, parent: Parent) {
        while !frame.rest.is_empty() {
            let Range { start, end } = frame.rest;
            let Some(ChunkHeader { tag, length }) = read_record(&self.bytes[start..end], Endian::Little) else {
                if !frame.is_cut() {
                    let message = format!(
                        "{} has {} left where an 8-byte chunk header should be",
                        self.tag_of(&frame),
                        counted(end - start, "byte")
                    );
                    self.add(&rules::CHUNK_OVERRUN, start..end, message);
                }
                return;
            };
            if frame.depth >= MAX_DEPTH {
                return limits::too_deep(self.model.span(start..end), "chunks")
                    .report(&rules::CHUNK_OVERRUN, self.report);
            }
            if let Err(full) = room_for_item(self.model.chunks.len()) {
                return full.fault(self.model.span(start..end), "chunks").report(&rules::CHUNK_OVERRUN, self.report);
            }
            let body = start + HEADER_LEN;
            let claimed_end =
                usize::try_from(length).map(|length| body + length).ok().filter(|&end| end <= frame.claimed_end);
            if claimed_end.is_none() {
                let left = frame.claimed_end - body;
                let message = format!(
                    "{} claims {length} bytes, but its parent {} has {left} left",
                    text_of(&tag),
                    self.tag_of(&frame)
                );
                self.add(&rules::CHUNK_OVERRUN, start..end, message);
            }
            let claimed_end = claimed_end.unwrap_or(frame.claimed_end);
            let (index, end) = (self.model.chunks.len(), claimed_end.min(end));
            self.model.chunks.push(Chunk { tag, range: start..end, kind: Kind::Opaque, children: Vec::new() });
            self.model.chunks[frame.chunk].children.push(index);
            let inner = Frame { chunk: index, rest: body..end, claimed_end, depth: frame.depth + 1 };
            self.model.chunks[index].kind = self.body(&tag, inner, parent).unwrap_or(Kind::Opaque);
            frame.rest.start = end;
        }
    }

    fn body(&mut self, tag: &[u8; 4], mut frame: Frame, parent: Parent) -> Option<Kind> {
        match (tag, parent) {
            (b"TEXS", Parent::File) => Some(self.textures(frame)),
            (b"BRUS", Parent::File) => self.brushes(frame),
            (b"NODE", Parent::File) => self.node(frame, None),
            (b"NODE", Parent::Node(node)) => self.node(frame, Some(node)),
            (b"MESH", Parent::Node(node)) => self.mesh(frame, node),
            (b"VRTS", Parent::Mesh(mesh)) => self.vertices(frame, mesh),
            (b"TRIS", Parent::Mesh(mesh)) => {
                let brush = self.leading(&mut frame)?;
                let records = self.records(&frame, "triangle", TRIANGLE_LEN);
                let info = &mut self.model.meshes[mesh];
                let (surface, first) = (info.surface_count, info.triangle_count);
                (info.surface_count, info.triangle_count) = (surface + 1, first + records.count);
                Some(Kind::Triangles { mesh, surface, first, brush, records })
            }
            (b"BONE", Parent::Node(node)) => {
                self.claim_kind(&frame, node);
                self.model.nodes[node].is_bone = true;
                let last_mesh = self.model.meshes.len().checked_sub(1);
                Some(Kind::Bone { node, last_mesh, records: self.records(&frame, "weight", WEIGHT_LEN) })
            }
            (b"KEYS", Parent::Node(_)) => {
                let layout = KeyLayout(self.leading(&mut frame)?);
                Some(Kind::Keys { layout, records: self.records(&frame, "key", layout.stride()) })
            }
            (b"ANIM", Parent::Node(node)) => {
                self.model.nodes[node].animation = Some(self.leading(&mut frame)?);
                if !frame.rest.is_empty() {
                    let message = format!("ANIM has {} after its three fields", counted(frame.rest.len(), "byte"));
                    self.add(&rules::CHUNK_SLACK, frame.rest, message);
                }
                Some(Kind::Animation)
            }
            _ => {
                let place = ["BB3D", "NODE", "MESH"][match parent {
                    Parent::File => 0,
                    Parent::Node(_) => 1,
                    Parent::Mesh(_) => 2,
                }];
                let range = self.model.chunks[frame.chunk].range.clone();
                self.add(
                    &rules::UNKNOWN_CHUNK,
                    range,
                    format_args!("the specification has no chunk {} in {place}", tag.escape_ascii()),
                );
                let NamedRecord { name, fields: [first, last, _], .. } =
                    (tag == b"SEQS").then(|| self.named::<[i32; 3]>(&mut frame))??;
                Some(Kind::Sequence { name, first, last })
            }
        }
    }

    fn fixed<T: for<'a> BinRead<Args<'a> = ()>>(&self, frame: &mut Frame) -> Option<T> {
        let mut cursor = std::io::Cursor::new(&self.bytes[frame.rest.clone()]);
        let record = T::read_options(&mut cursor, Endian::Little, ()).ok()?;
        frame.rest.start += cursor.position() as usize;
        Some(record)
    }

    fn named<T: for<'a> BinRead<Args<'a> = ()>>(&self, frame: &mut Frame) -> Option<NamedRecord<T>> {
        let start = frame.rest.start;
        let name = &self.bytes[frame.rest.clone()];
        let name = &name[..memchr::memchr(0, name)?];
        frame.rest.start += name.len() + 1;
        let fields = self.fixed(frame)?;
        Some(NamedRecord {
            name: text_of(name),
            is_utf8: std::str::from_utf8(name).is_ok(),
            range: start..frame.rest.start,
            fields,
        })
    }

    /// Reads the fields that come before a chunk's records or children.
    fn leading<T: for<'a> BinRead<Args<'a> = ()>>(&mut self, frame: &mut Frame) -> Option<T> {
        let fields = self.fixed(frame);
        if fields.is_none() {
            self.partial(frame, self.model.chunks[frame.chunk].range.start, "inside its leading fields");
        }
        fields
    }

    fn partial(&mut self, frame: &Frame, start: usize, place: impl Display) {
        if !frame.is_cut() {
            self.add(&rules::PARTIAL_RECORD, start..frame.rest.end, format!("{} ends {place}", self.tag_of(frame)));
        }
    }

    fn records(&mut self, frame: &Frame, noun: &str, stride: usize) -> Records {
        let (count, over) = (frame.rest.len() / stride, frame.rest.len() % stride);
        if over > 0 {
            let place = format!("{} into {noun} {count}; each takes {stride}", counted(over, "byte"));
            self.partial(frame, frame.rest.end - over, place);
        }
        Records { start: frame.rest.start, stride, count }
    }

    /// Reads named records to the end of a chunk, into a list that has `known` of them so far.
    fn named_records<T>(
        &mut self,
        mut frame: Frame,
        noun: &str,
        known: usize,
        read: impl Fn(&Self, &mut Frame) -> Option<T>,
    ) -> Vec<T> {
        let mut records = Vec::new();
        while !frame.rest.is_empty() {
            let start = frame.rest.start;
            if let Err(full) = room_for_item(known + records.len()) {
                full.fault(self.model.span(frame.rest), "records").report(&rules::PARTIAL_RECORD, self.report);
                break;
            }
            let Some(record) = read(self, &mut frame) else {
                self.partial(
                    &frame,
                    start,
                    format_args!("{} into {noun} {}", counted(frame.rest.end - start, "byte"), known + records.len()),
                );
                break;
            };
            records.push(record);
        }
        records
    }

    fn textures(&mut self, frame: Frame) -> Kind {
        let first = self.model.textures.len();
        let textures = self.named_records(frame, "texture", first, Self::named);
        self.model.textures.extend(textures);
        Kind::Textures(first..self.model.textures.len())
    }

    fn brushes(&mut self, mut frame: Frame) -> Option<Kind> {
        let (first, slots) = (self.model.brushes.len(), self.leading::<i32>(&mut frame)?);
        if !(0..=8).contains(&slots) {
            self.add(
                &rules::BRUSH_LAYOUT,
                frame.rest.start - 4..frame.rest.start,
                format_args!("n_texs is {slots}; it must be 0 to 8"),
            );
            return Some(Kind::Brushes(first..first));
        }
        let brushes = self.named_records(frame, "brush", first, |walker, frame| {
            let NamedRecord { name, is_utf8, range, fields: look } = walker.named(frame)?;
            let textures = walker.bytes[frame.rest.clone()].get(..4 * slots as usize)?.chunks(4).map(int).collect();
            frame.rest.start += 4 * slots as usize;
            let fields = Brush { look, textures, known_textures: walker.model.textures.len() };
            Some(NamedRecord { name, is_utf8, range: range.start..frame.rest.start, fields })
        });
        self.model.brushes.extend(brushes);
        Some(Kind::Brushes(first..self.model.brushes.len()))
    }

    fn node(&mut self, mut frame: Frame, parent: Option<usize>) -> Option<Kind> {
        let Some(NamedRecord { name, is_utf8, fields: placement, .. }) = self.named(&mut frame) else {
            self.partial(&frame, self.model.chunks[frame.chunk].range.start, "inside its name or transform");
            return None;
        };
        let index = self.model.nodes.len();
        let entity = Entity {
            chunk: frame.chunk,
            parent,
            name,
            is_utf8,
            placement,
            mesh: None,
            is_bone: false,
            animation: None,
        };
        self.model.nodes.push(entity);
        self.children(frame, Parent::Node(index));
        Some(Kind::Node(index))
    }

    fn claim_kind(&mut self, frame: &Frame, node: usize) {
        let Entity { mesh, is_bone, ref name, .. } = self.model.nodes[node];
        if mesh.is_some() || is_bone {
            let message = format!(
                "node \"{name}\" is already a {} when this {} comes",
                if is_bone { "bone" } else { "mesh" },
                self.tag_of(frame)
            );
            self.add(&rules::NODE_KIND_CONFLICT, self.model.chunks[frame.chunk].range.clone(), message);
        }
    }

    fn mesh(&mut self, mut frame: Frame, node: usize) -> Option<Kind> {
        self.claim_kind(&frame, node);
        let (brush, index, known_brushes) =
            (self.leading(&mut frame)?, self.model.meshes.len(), self.model.brushes.len());
        let info = MeshInfo {
            chunk: frame.chunk,
            node,
            brush,
            known_brushes,
            vertex_count: 0,
            triangle_count: 0,
            surface_count: 0,
        };
        self.model.meshes.push(info);
        self.model.nodes[node].mesh = Some(index);
        self.children(frame, Parent::Mesh(index));
        Some(Kind::Mesh(index))
    }

    fn vertices(&mut self, mut frame: Frame, mesh: usize) -> Option<Kind> {
        let layout: VertexLayout = self.leading(&mut frame)?;
        if !layout.is_valid() {
            let VertexLayout { uv_sets, uv_size, .. } = layout;
            let message = format!("VRTS has {uv_sets} UV sets of {uv_size} components; the most is 8 of 4");
            self.add(&rules::VERTEX_LAYOUT, self.model.chunks[frame.chunk].range.clone(), message);
            return None;
        }
        let (records, first) = (self.records(&frame, "vertex", layout.stride()), self.model.meshes[mesh].vertex_count);
        self.model.meshes[mesh].vertex_count += records.count;
        Some(Kind::Vertices { mesh, first, layout, records })
    }
}

//! The rules that a model's records can break. Framing is checked as chunks are read, and weights in `skin`.

use std::fmt::Display;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::index::{Chunk, Entity, Kind, Model, NamedRecord};
use super::records::{HEADER_LEN, KeyLayout, Placement, Records, VertexLayout, all_finite, floats, ints};
use super::{rules, skin};
use crate::decode::limits;
use crate::model::words::{counted, grouped, quoted, rounded};
use crate::model::{Report, Rule, Value};

const MAX_INDEXED_VERTICES: usize = 1 << 16;

pub struct Checker<'a> {
    pub model: &'a Model,
    pub report: &'a mut Report,
    /// Whether all of the file could be read, so that what it lacks means something.
    pub is_whole: bool,
}

pub fn run(model: &Model, report: &mut Report) {
    let damage = [
        &rules::TRUNCATED,
        &rules::CHUNK_OVERRUN,
        &rules::PARTIAL_RECORD,
        &limits::DEPTH,
        &limits::ITEMS,
        &limits::MEMORY,
    ];
    let mut checker = Checker { model, is_whole: !report.has_any(&damage), report };
    checker.materials();
    checker.nodes();
    for chunk in &model.chunks {
        match chunk.kind {
            Kind::Mesh(mesh) => checker.brush(chunk, mesh, model.meshes[mesh].brush),
            Kind::Vertices { first, layout, records, .. } => checker.vertices(chunk, first, layout, records),
            Kind::Triangles { mesh, brush, records, .. } => {
                checker.brush(chunk, mesh, brush);
                checker.triangles(chunk, mesh, records);
            }
            _ => {}
        }
    }
    skin::check(&mut checker);
    if checker.is_whole && model.nodes.is_empty() {
        checker.add(&rules::NO_NODE, model.data.range(), "the file has no NODE chunk");
    } else if checker.is_whole && model.meshes.iter().all(|mesh| mesh.triangle_count == 0) {
        checker.add(&rules::NO_GEOMETRY, model.data.range(), "the file has nodes, but no triangle");
    }
}

impl Checker<'_> {
    pub fn add(&mut self, rule: &'static Rule, range: Range<usize>, message: impl Display) {
        self.report.add_with(rule, 1, || (self.model.span(range), message.to_string()));
    }

    fn name<T>(&mut self, noun: &str, record: &NamedRecord<T>) {
        if !record.is_utf8 {
            self.add(
                &rules::NAME_ENCODING,
                record.range.clone(),
                format_args!("the {noun} name {} is not UTF-8", quoted(&record.name)),
            );
        }
    }

    fn materials(&mut self) {
        for (index, texture) in self.model.textures.iter().enumerate() {
            self.name("texture", texture);
            let (range, name) = (texture.range.clone(), quoted(&texture.name));
            let stored = self.model.data.bytes()[range.clone()].split(|&byte| byte == 0).next().unwrap_or_default();
            if matches!(stored, [b'/' | b'\\', ..] | [b'a'..=b'z' | b'A'..=b'Z', b':', ..]) {
                self.add(
                    &rules::TEXTURE_PATH_ABSOLUTE,
                    range.clone(),
                    format_args!("texture {index} has the absolute path {name}"),
                );
            } else if stored.contains(&b'\\') {
                self.add(
                    &rules::TEXTURE_PATH_BACKSLASH,
                    range.clone(),
                    format_args!("texture {index} has a backslash in {name}"),
                );
            }
            if !texture.fields.mapping.iter().all(|number| number.is_finite()) {
                let values = Value::from(texture.fields.mapping);
                self.add(
                    &rules::NON_FINITE_ATTRIBUTE,
                    range,
                    format_args!("texture {index} has the position, scale and rotation {values}"),
                );
            }
        }
        for (index, brush) in self.model.brushes.iter().enumerate() {
            self.name("brush", brush);
            let (look, known) = (brush.fields.look, brush.fields.known_textures);
            if !look.color.iter().chain([&look.shininess]).all(|number| number.is_finite()) {
                let message = format!(
                    "brush {index} has the colour {} and shininess {}",
                    Value::from(look.color),
                    look.shininess
                );
                self.add(&rules::NON_FINITE_ATTRIBUTE, brush.range.clone(), message);
            }
            if let Some(id) = brush.fields.textures.iter().find(|&&id| !(-1..known as i32).contains(&id)) {
                self.add(
                    &rules::TEXTURE_INDEX_RANGE,
                    brush.range.clone(),
                    format_args!(
                        "brush {index} uses texture {id}; the file defines {} before it",
                        counted(known, "texture")
                    ),
                );
            }
        }
    }

    fn brush(&mut self, chunk: &Chunk, mesh: usize, id: i32) {
        let (known, at) = (self.model.meshes[mesh].known_brushes, chunk.range.start + HEADER_LEN);
        if !(-1..known as i32).contains(&id) {
            let tag = chunk.tag.escape_ascii();
            self.add(
                &rules::BRUSH_INDEX_RANGE,
                at..at + 4,
                format_args!(
                    "{tag} uses brush {id}; the file defines {} before it, numbered from 0",
                    counted(known, "brush")
                ),
            );
        }
    }

    fn rotation(&mut self, rotation: [f32; 4], range: Range<usize>, owner: impl Display) {
        let length = rotation.iter().map(|&part| f64::from(part).powi(2)).sum::<f64>().sqrt();
        if length < 1e-6 {
            self.add(&rules::ZERO_QUATERNION, range, format_args!("{owner} has the rotation 0, 0, 0, 0"));
        } else if (length - 1.0).abs() > 0.01 && length.is_finite() {
            self.add(
                &rules::QUATERNION_NOT_UNIT,
                range,
                format_args!("{owner} has a rotation of length {}", rounded(length)),
            );
        }
    }

    fn nodes(&mut self) {
        let mut bone_names = FxHashSet::default();
        for (index, node) in self.model.nodes.iter().enumerate() {
            let (range, name) = (self.model.chunks[node.chunk].range.clone(), quoted(&node.name));
            let Placement { position, scale, rotation } = node.placement;
            if !node.is_utf8 {
                self.add(&rules::NAME_ENCODING, range.clone(), format_args!("the node name {name} is not UTF-8"));
            }
            if node.parent.is_none() && index > 0 {
                self.add(&rules::MULTIPLE_ROOTS, range.clone(), format_args!("node {name} is another top-level node"));
            }
            if let Some((field, value)) = first_non_finite([Some(&position), Some(&scale), Some(&rotation)]) {
                self.add(&rules::NON_FINITE, range.clone(), format_args!("node {name} has the {field} {value}"));
            }
            self.rotation(rotation, range.clone(), format_args!("node {name}"));
            if node.is_bone && !bone_names.insert(&node.name) {
                self.add(
                    &rules::DUPLICATE_BONE_NAME,
                    range.clone(),
                    format_args!("an earlier bone is also named {name}"),
                );
            }
            if node.is_bone
                && let Some(flat) = self.model.lineage(index).find(|node| node.placement.scale.contains(&0.0))
            {
                let (flat, scale) = (quoted(&flat.name), Value::from(flat.placement.scale));
                self.add(
                    &rules::SINGULAR_BIND,
                    range,
                    format_args!("bone {name} cannot be bound: {flat} has the scale {scale}"),
                );
            }
            self.keys(index, node, &name);
        }
    }

    fn keys(&mut self, index: usize, node: &Entity, name: &str) {
        let (model, mut previous) = (self.model, [None; 3]);
        let (mut first_chunk, mut highest) = (None, None);
        for chunk in model.children(node.chunk) {
            let Kind::Keys { layout, records, .. } = chunk.kind else { continue };
            if first_chunk.is_some() {
                self.add(
                    &rules::SPLIT_KEYS,
                    chunk.range.clone(),
                    format_args!("node {name} has more than one KEYS chunk"),
                );
            }
            first_chunk.get_or_insert(chunk.range.clone());
            for (number, record) in records.iter(model.data.bytes()).enumerate() {
                highest = highest.max(Some(self.key(layout, record, records.range_of(number), &mut previous, name)));
            }
        }
        let (Some(range), Some(highest), true) = (first_chunk, highest, self.is_whole) else {
            return;
        };
        match model.lineage(index).find_map(|node| node.animation).map(|animation| animation.frames) {
            None => self.add(
                &rules::KEYS_WITHOUT_ANIM,
                range,
                format_args!("node {name} has keys, but no ANIM on it or above it"),
            ),
            Some(frames) if i64::from(highest) > i64::from(frames) + 1 => {
                self.add(
                    &rules::KEY_PAST_END,
                    range,
                    format_args!("node {name} has a key at frame {highest}; its ANIM has {frames} frames"),
                );
            }
            Some(_) => {}
        }
    }

    /// Returns the key's frame. `previous` holds the last frame of each channel.
    fn key(
        &mut self,
        layout: KeyLayout,
        record: &[u8],
        range: Range<usize>,
        previous: &mut [Option<i32>; 3],
        name: &str,
    ) -> i32 {
        let key = layout.read(record);
        let frame = key.frame;
        if frame < 1 {
            self.add(
                &rules::KEY_FRAME_LOW,
                range.clone(),
                format_args!("node {name} has a key at frame {frame}; frames count from 1"),
            );
        }
        let replaced =
            (0..3).filter(|&channel| layout.has(channel)).filter_map(|channel| previous[channel].replace(frame));
        if let Some(earlier) = replaced.max().filter(|&earlier| earlier >= frame) {
            self.add(
                &rules::KEY_ORDER,
                range.clone(),
                format_args!("node {name} has a key at frame {frame} after one at frame {earlier}"),
            );
        }
        if !all_finite(&record[4..]) {
            let channels = [
                key.position.as_ref().map(|p| &p[..]),
                key.scale.as_ref().map(|s| &s[..]),
                key.rotation.as_ref().map(|r| &r[..]),
            ];
            if let Some((field, value)) = first_non_finite(channels) {
                self.add(
                    &rules::NON_FINITE,
                    range.clone(),
                    format_args!("node {name} has the {field} {value} at frame {frame}"),
                );
            }
        }
        if let Some(rotation) = key.rotation {
            self.rotation(rotation, range, format_args!("node {name} at frame {frame}"));
        }
        frame
    }

    fn vertices(&mut self, chunk: &Chunk, first: usize, layout: VertexLayout, records: Records) {
        let VertexLayout { uv_sets, uv_size, .. } = layout;
        if uv_sets > 2 || uv_size > 3 {
            let message = format!("VRTS has {uv_sets} UV sets of {uv_size} components; Luanti takes at most 2 of 3");
            self.add(&rules::LUANTI_UV_LIMIT, chunk.range.clone(), message);
        }
        if !layout.has_normals() {
            self.add(&rules::NO_NORMALS, chunk.range.clone(), "VRTS stores no normals");
        }
        let model = self.model;
        for (index, record) in records.iter(model.data.bytes()).enumerate() {
            let (range, index) = (records.range_of(index), first + index);
            if !all_finite(&record[..12]) {
                self.add(
                    &rules::NON_FINITE,
                    range.clone(),
                    format_args!("vertex {index} is at {}", Value::from(floats::<3>(record))),
                );
            }
            if !all_finite(&record[12..]) {
                let message = format_args!("vertex {index} has NaN or infinity in its normal, colour or UV");
                self.add(&rules::NON_FINITE_ATTRIBUTE, range.clone(), message);
            }
            if layout.has_normals() && floats(&record[12..]) == [0.0; 3] {
                self.add(&rules::ZERO_NORMAL, range, format_args!("vertex {index} has the normal 0, 0, 0"));
            }
        }
    }

    fn triangles(&mut self, chunk: &Chunk, mesh: usize, records: Records) {
        let model = self.model;
        let vertex_count = model.meshes[mesh].vertex_count;
        for (index, record) in records.iter(model.data.bytes()).enumerate() {
            let corners @ [a, b, c] = ints(record);
            if let Some(vertex) = corners.into_iter().find(|&vertex| vertex as u32 as usize >= vertex_count) {
                let message = format_args!(
                    "triangle {index} uses vertex {vertex}; this mesh has {vertex_count}, numbered from 0"
                );
                self.add(&rules::VERTEX_INDEX_RANGE, records.range_of(index), message);
            }
            if a == b || b == c || a == c {
                self.add(
                    &rules::DEGENERATE_TRIANGLE,
                    records.range_of(index),
                    format_args!("triangle {index} has the vertices {a}, {b}, {c}"),
                );
            }
        }
        if vertex_count.min(records.count * 3) > MAX_INDEXED_VERTICES {
            let used: FxHashSet<_> = records.iter(model.data.bytes()).flat_map(ints::<3>).collect();
            if used.len() > MAX_INDEXED_VERTICES {
                let message =
                    format!("one TRIS chunk uses {} vertices; 16-bit indices reach 65,536", grouped(used.len()));
                self.add(&rules::TOO_MANY_VERTICES, chunk.range.clone(), message);
            }
        }
    }
}

/// The name and values of the first of position, scale and rotation that holds NaN or infinity.
fn first_non_finite(channels: [Option<&[f32]>; 3]) -> Option<(&'static str, Value)> {
    KeyLayout::CHANNELS.into_iter().zip(channels).find_map(|(name, values)| {
        let values = values.filter(|values| !values.iter().all(|value| value.is_finite()))?;
        Some((name, Value::Text(crate::model::words::joined(values, ", "))))
    })
}

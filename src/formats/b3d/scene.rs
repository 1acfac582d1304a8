//! A model as a scene that can be posed and drawn.

use std::sync::Arc;

use glam::{DQuat, DVec3, Vec2, Vec3};

use super::index::{Entity, Kind, MeshInfo, Model};
use super::records::{Key, SECOND_UV_SET, VERTEX_COLORS, floats, ints};
use super::skin;
use crate::decode::{image, memory};
use crate::formats::Host;
use crate::model::words::rounded;
use crate::model::{
    Handedness, Image, Joint, JointKind, Lazy, Mesh, Rgb, Scene, Sequence, Surface, Timeline, Track, Tracks, Transform,
    lazy,
};

const DEFAULT_FPS: f64 = 60.0;

type Texture = Lazy<Result<Image, String>>;

/// The most memory that building and drawing the scene takes.
fn cost(model: &Model) -> usize {
    let of_chunk = |kind: &Kind| match kind {
        Kind::Vertices { records, .. } => 128 * records.count,
        Kind::Triangles { records, .. } => 160 * records.count,
        Kind::Keys { records, .. } => 256 * records.count,
        _ => 1024,
    };
    model.chunks.iter().map(|chunk| of_chunk(&chunk.kind)).sum()
}

pub fn build(model: &Model, host: &Arc<dyn Host>, stem: &str) -> Scene {
    if let Err(fault) = memory::afford(cost(model), &model.data) {
        return Scene::refused(fault.message);
    }
    let joints: Vec<_> = model.nodes.iter().map(|node| joint(model, node)).collect();
    let textures: Vec<_> = model.textures.iter().map(|texture| sibling_texture(host, &texture.name)).collect();
    // Luanti models name no texture, and theirs usually lies beside them under their own name.
    let fallback = sibling_texture(host, &format!("{stem}.png"));
    let meshes = model
        .meshes
        .iter()
        .zip(skin::influences(model))
        .map(|(info, influences)| Mesh { influences, ..mesh(model, info, &textures, &fallback) });
    Scene {
        handedness: Handedness::Left,
        meshes: meshes.collect(),
        timeline: timeline(model, &joints),
        joints,
        ..Scene::default()
    }
}

/// B3D stores the conjugate of what maths libraries expect.
pub fn rotation([w, x, y, z]: [f32; 4]) -> DQuat {
    Transform::rotation_from([w, -x, -y, -z].map(f64::from))
}

fn vector(values: [f32; 3]) -> DVec3 {
    Vec3::from(values).as_dvec3()
}

fn joint(model: &Model, node: &Entity) -> Joint {
    let keys: Vec<Key> =
        model
            .children(node.chunk)
            .filter_map(|chunk| {
                if let Kind::Keys { layout, records, .. } = chunk.kind { Some((layout, records)) } else { None }
            })
            .flat_map(|(layout, records)| records.iter(model.data.bytes()).map(move |record| layout.read(record)))
            .collect();
    fn track<T: Copy>(keys: &[Key], value: impl Fn(&Key) -> Option<T>) -> Track<T> {
        Track::new(keys.iter().filter_map(|key| Some((key.frame.into(), value(key)?))).collect())
    }
    let kind = match node {
        Entity { is_bone: true, .. } => JointKind::Bone,
        Entity { mesh: Some(_), .. } => JointKind::Mesh,
        _ => JointKind::Pivot,
    };
    let placement = node.placement;
    Joint {
        rest: Transform {
            translation: vector(placement.position),
            rotation: rotation(placement.rotation),
            scale: vector(placement.scale),
        },
        tracks: Tracks {
            translation: track(&keys, |key| key.position.map(vector)),
            rotation: track(&keys, |key| key.rotation.map(rotation)),
            scale: track(&keys, |key| key.scale.map(vector)),
            visible: Track::default(),
        },
        ..Joint::new(node.name.clone(), kind, node.parent, model.chunk_span(node.chunk))
    }
}

/// The file beside the model that Blitz3D would try first: the bare name, in any letter case.
pub fn find_texture(host: &dyn Host, stored_name: &str) -> Option<String> {
    host.find_sibling(stored_name.rsplit(['/', '\\']).next()?)
}

fn sibling_texture(host: &Arc<dyn Host>, stored_name: &str) -> Texture {
    let (host, stored_name) = (host.clone(), stored_name.to_owned());
    lazy(move || {
        let name = find_texture(&*host, &stored_name).ok_or("no file of that name lies beside the model")?;
        image::decode(&host.read_sibling(&name).map_err(|why| format!("{name} {why}"))?, 1)
    })
}

fn mesh(model: &Model, info: &MeshInfo, textures: &[Texture], fallback: &Texture) -> Mesh {
    let bytes = model.data.bytes();
    let mut mesh = Mesh::new(info.node, model.chunk_span(info.chunk));
    let mut uvs = Vec::new();
    for chunk in model.children(info.chunk) {
        let Kind::Vertices { layout, records, .. } = chunk.kind else { continue };
        for record in records.iter(bytes) {
            mesh.positions.push(floats(record).into());
            mesh.colors.extend(layout.has_colors().then(|| Rgb::from_unit(floats(&record[layout.color_offset()..]))));
            uvs.extend(
                (layout.uv_sets > 0 && layout.uv_size >= 2).then(|| Vec2::from(floats(&record[layout.uv_offset()..]))),
            );
        }
    }
    let mut uses_colors = false;
    for chunk in model.children(info.chunk) {
        let Kind::Triangles { first, brush, records, .. } = chunk.kind else { continue };
        let start = mesh.triangles.len();
        for (index, record) in records.iter(bytes).enumerate() {
            let corners = ints(record).map(|vertex| vertex as u32);
            if corners.iter().all(|&vertex| (vertex as usize) < mesh.positions.len()) {
                mesh.triangles.push(corners);
                mesh.faces.push((first + index, records.range_of(index)));
                mesh.uvs
                    .extend((uvs.len() == mesh.positions.len()).then(|| corners.map(|vertex| uvs[vertex as usize])));
            }
        }
        let brush = model.brush(brush).or_else(|| model.brush(info.brush));
        uses_colors |= brush.is_some_and(|brush| brush.fields.look.fx & VERTEX_COLORS != 0);
        // A texture on the second UV set is a light map.
        let is_base = |id: &&i32| model.texture(**id).is_some_and(|texture| texture.fields.flags & SECOND_UV_SET == 0);
        let texture = brush.and_then(|brush| brush.fields.textures.iter().find(is_base)).map(|&id| id as usize);
        let brush_name = brush.map_or("no brush", |brush| &brush.name);
        mesh.surfaces.push(Surface {
            label: texture
                .map_or_else(|| brush_name.to_owned(), |id| format!("{brush_name}, {}", model.textures[id].name)),
            triangles: start..mesh.triangles.len(),
            color: brush
                .map_or(Rgb([255; 3]), |brush| Rgb::from_unit(std::array::from_fn(|i| brush.fields.look.color[i]))),
            texture: Some(texture.map_or(fallback, |id| &textures[id]).clone()),
        });
    }
    if !uses_colors || mesh.colors.len() != mesh.positions.len() {
        mesh.colors.clear();
    }
    mesh
}

fn timeline(model: &Model, joints: &[Joint]) -> Option<Timeline> {
    let frames = || joints.iter().flat_map(|joint| joint.tracks.key_frames());
    let fps = model.nodes.iter().find_map(|node| node.animation).map(|animation| f64::from(animation.fps));
    let sequences = model.chunks.iter().filter_map(|chunk| match chunk.kind {
        Kind::Sequence { ref name, first, last } => {
            Some(Sequence { name: name.clone(), first: first.into(), last: last.into() })
        }
        _ => None,
    });
    Some(Timeline {
        first: frames().reduce(f64::min)?,
        last: frames().reduce(f64::max)?,
        fps: fps.filter(|fps| *fps > 0.0 && fps.is_finite()).unwrap_or(DEFAULT_FPS),
        sequences: sequences.collect(),
        frame_spans: Vec::new(),
        label: Box::new(|frame| format!("frame {} (Luanti {})", rounded(frame), rounded(frame - 1.0))),
    })
}

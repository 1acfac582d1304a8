//! Bone weights: the rules that they can break, and the influences that remain for posing.

use super::checks::Checker;
use super::index::{Kind, Model};
use super::records::{Records, WEIGHT_LEN, ints, weight};
use super::rules;
use crate::model::Influence;
use crate::model::words::{counted, quoted, rounded};

/// The weights above zero on one vertex.
#[derive(Clone, Copy, Default)]
struct Load {
    count: u32,
    sum: f32,
    first_offset: usize,
}

/// Each BONE chunk's node, mesh and records.
fn bones(model: &Model) -> impl Iterator<Item = (usize, Option<usize>, Records)> + '_ {
    model.chunks.iter().filter_map(|chunk| match chunk.kind {
        Kind::Bone { node, last_mesh, records } => Some((node, model.skinned_mesh(node, last_mesh), records)),
        _ => None,
    })
}

pub fn check(checker: &mut Checker<'_>) {
    let model = checker.model;
    // Empty for a mesh that no weight names.
    let mut loads = vec![Vec::<Load>::new(); model.meshes.len()];
    for (node, mesh, records) in bones(model) {
        let bone = quoted(&model.nodes[node].name);
        let vertex_count = mesh.map_or(0, |mesh| model.meshes[mesh].vertex_count);
        let mut zeros = (0, None);
        for (index, (vertex, weight)) in records.iter(model.data.bytes()).map(weight).enumerate() {
            let range = records.range_of(index);
            if !weight.is_finite() {
                checker.add(
                    &rules::NON_FINITE,
                    range.clone(),
                    format_args!("bone {bone} gives vertex {vertex} the weight {weight}"),
                );
            } else if weight < 0.0 {
                checker.add(
                    &rules::NEGATIVE_WEIGHT,
                    range.clone(),
                    format_args!("bone {bone} gives vertex {vertex} the weight {weight}"),
                );
            } else if weight == 0.0 {
                zeros = (zeros.0 + 1, zeros.1.or(Some(range.clone())));
            }
            match mesh.filter(|_| (vertex as u32 as usize) < vertex_count) {
                None if mesh.is_none() => {
                    checker.add(&rules::BONE_VERTEX_RANGE, range, format_args!("bone {bone} has weights, but no mesh"))
                }
                None => {
                    let message = format_args!(
                        "bone {bone} weights vertex {vertex}; its mesh has {vertex_count}, numbered from 0"
                    );
                    checker.add(&rules::BONE_VERTEX_RANGE, range, message);
                }
                Some(mesh) if weight > 0.0 => {
                    loads[mesh].resize(vertex_count, Load::default());
                    let load = &mut loads[mesh][vertex as usize];
                    let first_offset = if load.count == 0 { range.start } else { load.first_offset };
                    *load = Load { count: load.count + 1, sum: load.sum + weight, first_offset };
                    if load.count == 5 {
                        checker.add(
                            &rules::TOO_MANY_INFLUENCES,
                            range,
                            format_args!("bone {bone} is the fifth to move vertex {vertex}"),
                        );
                    }
                }
                Some(_) => {}
            }
        }
        // Blender lists every vertex under every bone, so these are reported once a bone.
        if let (count, Some(range)) = zeros {
            let place = || (model.span(range), format!("bone {bone} has {} of 0", counted(count, "weight")));
            checker.report.add_with(&rules::ZERO_WEIGHT, count, place);
        }
    }
    for (mesh, loads) in loads.iter().enumerate().filter(|(_, loads)| !loads.is_empty()) {
        if checker.is_whole {
            check_mesh(checker, mesh, loads);
        }
    }
}

fn check_mesh(checker: &mut Checker<'_>, mesh: usize, loads: &[Load]) {
    let model = checker.model;
    let chunk = model.meshes[mesh].chunk;
    let mut drawn_by = vec![None; loads.len()];
    for child in model.children(chunk) {
        let Kind::Triangles { surface, records, .. } = child.kind else { continue };
        let mut shared = None;
        for vertex in records.iter(model.data.bytes()).flat_map(ints::<3>).map(|vertex| vertex as u32 as usize) {
            if vertex < loads.len()
                && *drawn_by[vertex].get_or_insert(surface as u32) != surface as u32
                && loads[vertex].count > 0
            {
                shared.get_or_insert(vertex);
            }
        }
        if let Some(vertex) = shared {
            checker.add(
                &rules::SKINNED_VERTEX_SHARED,
                child.range.clone(),
                format_args!("weighted vertex {vertex} is also used by an earlier TRIS chunk"),
            );
        }
    }
    let mut unweighted = (0..loads.len()).filter(|&vertex| drawn_by[vertex].is_some() && loads[vertex].count == 0);
    if let Some(first) = unweighted.next() {
        let (name, count) =
            (quoted(&model.nodes[model.meshes[mesh].node].name), counted(1 + unweighted.count(), "drawn vertex"));
        let message = format!("mesh {name} has {count} with no weight; the first is vertex {first}");
        checker.add(&rules::UNWEIGHTED_VERTICES, model.chunks[chunk].range.clone(), message);
    }
    for (vertex, load) in loads.iter().enumerate().filter(|(_, load)| load.count > 0 && (load.sum - 1.0).abs() > 0.01) {
        let range = load.first_offset..load.first_offset + WEIGHT_LEN;
        checker.report.add_with(&rules::WEIGHT_SUM, 1, || {
            (model.span(range), format!("the weights of vertex {vertex} sum to {}", rounded(load.sum)))
        });
    }
}

/// For each mesh, each vertex's four largest weights scaled to sum to 1; nothing for a mesh without weights.
pub fn influences(model: &Model) -> Vec<Vec<[Influence; 4]>> {
    let mut meshes = vec![Vec::<[Influence; 4]>::new(); model.meshes.len()];
    for (node, mesh, records) in bones(model) {
        let Some(mesh) = mesh else { continue };
        for (vertex, weight) in
            records.iter(model.data.bytes()).map(weight).filter(|(_, weight)| *weight > 0.0 && weight.is_finite())
        {
            meshes[mesh].resize(model.meshes[mesh].vertex_count, Default::default());
            let Some(slots) = meshes[mesh].get_mut(vertex as u32 as usize) else { continue };
            if let Some(rank) = slots.iter().position(|slot| slot.weight < weight) {
                slots[rank..].rotate_right(1);
                slots[rank] = Influence { joint: node as u32, weight };
            }
        }
    }
    for slots in meshes.iter_mut().flatten().filter(|slots| slots[0].weight > 0.0) {
        let sum: f32 = slots.iter().map(|slot| slot.weight).sum();
        slots.iter_mut().for_each(|slot| slot.weight /= sum);
    }
    meshes
}

//! A whole replay as one scene: every entity in its place and time, in the world.

use rayon::prelude::*;

use super::entity::{Entity, JOINT_COST};
use super::materials::Library;
use super::package::{File, Finding, Package};
use crate::decode::memory;
use crate::model::words::rounded;
use crate::model::{Backdrop, Report, Scene, Timeline};

/// The game's ticks, which the scene's frames are.
const TICKS_PER_SECOND: f64 = 20.0;

pub fn build(package: &Package, library: &Library) -> Scene {
    let joints = |file: &File| if let Finding::Entity(summary) = &file.finding { 1 + summary.bones } else { 0 };
    if let Err(fault) =
        memory::afford(package.files.iter().map(joints).sum::<usize>() * JOINT_COST, &package.archive.span)
    {
        return Scene::refused(fault.message);
    }
    let files = package.files.par_iter().filter(|file| matches!(file.finding, Finding::Entity(_)));
    let entities: Vec<_> = files
        .map(|file| {
            let entity = Entity::read(&file.content, &mut Report::default());
            (entity.scene(library), entity.start, entity.fps, entity.end())
        })
        .collect();
    let world = package.world().cloned();
    let (mut stage, mut end) = (Scene::default(), world.as_ref().map_or(0.0, |world| world.duration()));
    for (scene, start, fps, entity_end) in entities {
        if scene.refusal.is_some() {
            return scene;
        }
        let first = stage.joints.len();
        end = end.max(entity_end - 1.0 / fps);
        stage.joints.extend(scene.joints.into_iter().map(|mut joint| {
            joint.tracks.retime(TICKS_PER_SECOND / fps, start * TICKS_PER_SECOND);
            joint.alive = joint
                .parent
                .is_none()
                .then_some(start * TICKS_PER_SECOND - 1e-6..=entity_end * TICKS_PER_SECOND - 1e-6);
            joint.parent = joint.parent.map(|parent| parent + first);
            joint
        }));
        stage.meshes.extend(scene.meshes.into_iter().map(|mut mesh| {
            mesh.joint += first;
            mesh.influences.as_flattened_mut().iter_mut().for_each(|influence| influence.joint += first as u32);
            mesh
        }));
    }
    let ticks = ((end * TICKS_PER_SECOND).round() as usize).saturating_add(1);
    stage.timeline = Some(Timeline::of_frames(ticks, TICKS_PER_SECOND, |tick| {
        format!("tick {} ({} s)", rounded(tick), rounded(tick / TICKS_PER_SECOND))
    }));
    stage.world = world.map(|world| Backdrop {
        grid: world.at(0),
        frame_at: Box::new(move |tick| world.frame_at(tick / TICKS_PER_SECOND)),
    });
    stage
}

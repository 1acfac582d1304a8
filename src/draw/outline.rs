//! A scene in words: its hierarchy of joints, and the facts of a mesh.

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::theme;
use crate::model::words::{counted, grouped, joined, rounded};
use crate::model::{Element, JointKind, Mesh, Scene};

const DEEPEST_INDENT: usize = 24;

/// The joint that an element is, or belongs to.
pub fn joint_of(scene: &Scene, element: Element) -> Option<usize> {
    match element {
        Element::Joint(joint) => Some(joint),
        _ => Some(scene.meshes.get(element.mesh()?)?.joint),
    }
}

/// A line for each of some joints. Joints are in depth-first order, so each follows its parent.
pub fn joints(
    scene: &Scene,
    shown: std::ops::Range<usize>,
    selected: Option<usize>,
    frame: Option<f64>,
) -> Vec<Line<'static>> {
    let pose = scene.pose(frame);
    let mut last_child = vec![0; scene.joints.len()];
    scene
        .joints
        .iter()
        .enumerate()
        .filter_map(|(index, joint)| Some((index, joint.parent?)))
        .for_each(|(index, parent)| last_child[parent] = index);
    let line = |index: usize| {
        let joint = &scene.joints[index];
        let lineage = std::iter::successors(Some(index), |&joint| scene.joints[joint].parent)
            .filter_map(|at| Some((at, scene.joints[at].parent?)));
        let branches: Vec<_> = lineage
            .take(DEEPEST_INDENT)
            .map(|(at, parent)| {
                [["│", " "], ["├", "└"]][usize::from(at == index)][usize::from(last_child[parent] == at)]
            })
            .collect();
        let kind = match joint.kind {
            JointKind::Pivot => "pivot",
            JointKind::Mesh => "mesh",
            JointKind::Bone => "bone",
        };
        let name = if selected == Some(index) { joint.name.clone().reversed() } else { joint.name.clone().into() };
        let position = joined(pose.position(index).to_array().map(|at| rounded((at * 100.0).round() / 100.0)), ", ");
        Line::from(vec![
            joined(branches.iter().rev(), "").dim(),
            name,
            format!("  {kind}").fg(theme::VALUE),
            format!(" at {position}").dim(),
        ])
    };
    shown.take_while(|&index| index < scene.joints.len()).map(line).collect()
}

pub fn mesh_facts(scene: &Scene, mesh: &Mesh) -> Vec<Line<'static>> {
    let fact = |label: &str, text: String| Line::from(vec![format!("{label:<10}").dim(), text.into()]);
    let corners =
        mesh.positions.iter().map(|&position| (position, position)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let sizes = format!("{}, {}", counted(mesh.positions.len(), "vertex"), counted(mesh.triangles.len(), "triangle"));
    let mut lines = vec![Line::from(vec![format!("Mesh of {}  ", scene.joints[mesh.joint].name).bold(), sizes.into()])];
    lines.extend(corners.map(|(min, max)| {
        fact("bounds", joined([min, max].map(|corner| joined(corner.to_array().map(rounded), ", ")), " to "))
    }));
    if !mesh.influences.is_empty() {
        let unweighted = mesh.influences.iter().filter(|influences| influences[0].weight == 0.0).count();
        lines.push(fact(
            "skin",
            format!("{} weighted, {} with no weight", grouped(mesh.positions.len() - unweighted), grouped(unweighted)),
        ));
    }
    let surfaces = mesh.surfaces.iter().enumerate().take(64);
    lines.extend(surfaces.map(|(index, surface)| {
        fact(
            &format!("slot {}", index + 1),
            format!("{}: {}", counted(surface.triangles.len(), "triangle"), surface.label),
        )
    }));
    lines
}

//! A posed scene, shaded or as a wireframe, with its skeleton.

use glam::Vec3;

use super::camera::Lens;
use super::map::MAX_LABELS;
use super::{Canvas, LIT, Pick, Shot, View, raster};
use crate::analysis::Cancel;
use crate::draw::Mark;
use crate::model::{Element, Image, JointKind, Mesh, Pose, Rgb, Surface};

const WIRE_COLOR: Rgb = Rgb::hex(0x7896aa);
const BONE_COLOR: Rgb = Rgb::hex(0xff8c28);
/// What a selected bone tints its vertices with, by their weight.
const WEIGHT_COLOR: Rgb = Rgb::hex(0xff3c96);
/// From the upper right, over the viewer's shoulder; y points down and z away.
const LIGHT: Vec3 = Vec3::new(0.3, -0.6, -0.74);
/// A grey model with no texture gets one of these for each joint, so that its limbs stand apart.
const LIMB_COLORS: [u32; 7] = [0xd2d2d2, 0x96bee6, 0xf0c8a0, 0xa0d7aa, 0xe6aab4, 0xc8b4eb, 0xe6dc96];
/// Texels more transparent than this are holes.
const CUTOUT: u8 = 96;

/// More marked joints than this hide the model.
const CROWD: usize = 6;

/// One mesh, projected.
struct Part<'a> {
    index: usize,
    mesh: &'a Mesh,
    points: Vec<Vec3>,
    shot: &'a Shot<'a>,
    /// The selected joint, if it is a bone.
    bone: Option<usize>,
}

pub fn paint(pose: &Pose<'_>, shot: &Shot<'_>, lens: &Lens, canvas: &mut Canvas, cancel: &Cancel) {
    let joint = if let Some(Element::Joint(joint)) = shot.element { Some(joint) } else { None };
    let bone = joint.filter(|&joint| pose.scene.joints.get(joint).is_some_and(|joint| joint.kind == JointKind::Bone));
    let parts: Vec<_> = pose
        .visible_meshes()
        .map(|(index, mesh)| Part { index, mesh, points: pose.vertices(mesh, lens.matrix()), shot, bone })
        .collect();
    for part in &parts {
        part.mesh.surfaces.iter().enumerate().for_each(|(index, surface)| part.surface(index, surface, canvas, cancel));
    }
    if shot.view == View::Model {
        canvas.shade_behind_edges();
    }
    if shot.skeleton || bone.is_some() {
        skeleton(pose, shot, bone, lens, canvas);
    }
    mark_distant_actors(pose, lens, canvas);
    // A fault that every bone has would hide the model under its marks. With the skeleton, all are shown.
    let is_on_joint = |element: &Element, mark: &Mark| matches!((element, mark), (Element::Joint(_), Mark::Problem(_)));
    let is_crowded =
        shot.highlights.elements.iter().filter(|(element, mark)| is_on_joint(element, mark)).count() > CROWD;
    let marked = shot
        .highlights
        .elements
        .iter()
        .filter(|(element, mark)| shot.skeleton || !is_crowded || !is_on_joint(element, mark));
    let marked = marked.take(MAX_LABELS).map(|(&element, mark)| (element, mark.glyph(), mark.rgb()));
    for (element, glyph, color) in marked.chain(shot.element.map(|element| (element, "◆", LIT))) {
        let point = match element {
            Element::Joint(joint) => pose.scene.joints.get(joint).map(|_| lens.project(pose.position(joint))),
            _ => parts
                .iter()
                .find(|part| Some(part.index) == element.mesh())
                .and_then(|part| part.locate(element, color, canvas)),
        };
        point.into_iter().for_each(|point| canvas.label(point, glyph, color));
    }
}

/// In a wide world an entity is smaller than a pixel, and gets a dot.
fn mark_distant_actors(pose: &Pose<'_>, lens: &Lens, canvas: &mut Canvas) {
    if pose.scene.world.is_some() && lens.pixels_per_unit() < 2.0 {
        let roots = pose
            .scene
            .joints
            .iter()
            .enumerate()
            .filter(|(index, joint)| joint.parent.is_none() && pose.visible[*index]);
        roots.take(MAX_LABELS).for_each(|(index, _)| canvas.label(lens.project(pose.position(index)), "●", BONE_COLOR));
    }
}

fn skeleton(pose: &Pose<'_>, shot: &Shot<'_>, selected: Option<usize>, lens: &Lens, canvas: &mut Canvas) {
    let joints = &pose.scene.joints;
    for (index, joint) in
        joints.iter().enumerate().filter(|(index, joint)| joint.kind == JointKind::Bone && pose.visible[*index])
    {
        let parent = joint.parent.filter(|&parent| joints[parent].kind == JointKind::Bone).unwrap_or(index);
        let is_selected = selected == Some(parent);
        if shot.skeleton || is_selected {
            let [from, to] = [parent, index].map(|joint| lens.project(pose.position(joint)));
            canvas.overlay(from, to, if is_selected { LIT } else { BONE_COLOR }, Some(Pick::Joint(parent as u32)));
            canvas.overlay(to, to, LIT, Some(Pick::Joint(index as u32)));
        }
    }
}

impl Part<'_> {
    fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.mesh.triangles[triangle].map(|vertex| self.points[vertex as usize])
    }

    /// Where a vertex or a face is. A face is outlined as well, even if it is hidden.
    fn locate(&self, element: Element, color: Rgb, canvas: &mut Canvas) -> Option<Vec3> {
        match element {
            Element::Vertex { index, .. } => self.points.get(index).copied(),
            Element::Face { index, .. } => {
                let triangles = self.mesh.triangles_of(index);
                for corners in triangles.clone().map(|triangle| self.corners(triangle)) {
                    (0..3).for_each(|side| canvas.overlay(corners[side], corners[(side + 1) % 3], color, None));
                }
                triangles.last().map(|triangle| self.corners(triangle).into_iter().sum::<Vec3>() / 3.0)
            }
            _ => None,
        }
    }

    /// How much the selected bone moves each corner of a triangle.
    fn weights(&self, triangle: usize) -> Vec3 {
        let Some(bone) = self.bone else { return Vec3::ZERO };
        Vec3::from(self.mesh.triangles[triangle].map(|vertex| {
            match self.mesh.influences.get(vertex as usize) {
                Some(influences) => influences
                    .iter()
                    .filter(|influence| influence.joint as usize == bone)
                    .map(|influence| influence.weight)
                    .sum(),
                None => f32::from(self.mesh.joint == bone),
            }
        }))
    }

    fn surface(&self, index: usize, surface: &Surface, canvas: &mut Canvas, cancel: &Cancel) {
        let (mesh, shot) = (self.mesh, self.shot);
        let wholes = [Element::Mesh(self.index), Element::Surface { mesh: self.index, index }];
        let selected = shot.element.filter(|element| wholes.contains(element)).map(|_| LIT);
        let tint = selected
            .or_else(|| wholes.iter().find_map(|whole| shot.highlights.elements.get(whole)).map(|mark| mark.rgb()));
        let is_textured = shot.textures && shot.view == View::Model && !mesh.uvs.is_empty();
        let texture =
            surface.texture.as_ref().filter(|_| is_textured).and_then(|texture| texture.as_ref().as_ref().ok());
        for triangle in surface.triangles.clone().take_while(|_| !cancel.is_cancelled()) {
            let (corners, pick) =
                (self.corners(triangle), Pick::Face { mesh: self.index as u32, index: mesh.faces[triangle].0 as u32 });
            if shot.view == View::Wire {
                let color = tint.unwrap_or(WIRE_COLOR).mixed(WEIGHT_COLOR, self.weights(triangle).element_sum() / 3.0);
                (0..3).for_each(|side| canvas.line(corners[side], corners[(side + 1) % 3], color, Some(pick)));
                continue;
            }
            let (aspect, mut light) = (canvas.aspect as f32, None);
            raster::fill(canvas, corners, pick, |at| {
                let color = self.color(triangle, at, surface, texture)?;
                let color = tint
                    .map_or(color, |tint| color.mixed(tint, 0.35))
                    .mixed(WEIGHT_COLOR, 0.75 * self.weights(triangle).dot(at));
                Some(color.scaled(*light.get_or_insert_with(|| brightness(corners, aspect, texture.is_some()))))
            });
        }
    }

    /// The unlit colour at weights of a triangle's corners; `None` in a hole.
    fn color(&self, triangle: usize, at: Vec3, surface: &Surface, texture: Option<&Image>) -> Option<Rgb> {
        let mut color = surface.color;
        if !self.mesh.colors.is_empty() {
            let [a, b, c] = self.mesh.triangles[triangle]
                .map(|vertex| Vec3::from(self.mesh.colors[vertex as usize].0.map(f32::from)));
            color = Rgb::from_unit(((a * at.x + b * at.y + c * at.z) / 255.0).to_array());
        }
        let Some(texture) = texture else {
            let Rgb([red, green, blue]) = color;
            let strongest = self
                .mesh
                .influences
                .get(self.mesh.triangles[triangle][0] as usize)
                .map(|influences| influences[0])
                .filter(|influence| influence.weight > 0.0);
            let joint = strongest.map_or(self.mesh.joint, |influence| influence.joint as usize);
            let is_plain = self.mesh.colors.is_empty() && red == green && green == blue;
            return Some(if is_plain { Rgb::hex(LIMB_COLORS[joint % LIMB_COLORS.len()]) } else { color });
        };
        let [a, b, c] = self.mesh.uvs[triangle];
        let uv = a * at.x + b * at.y + c * at.z;
        let (texel, alpha) = texture.sample(uv.x, uv.y, 0);
        (alpha >= CUTOUT).then(|| texel.tinted(color))
    }
}

/// Both sides of a face are lit, so that a wrong winding shows no holes here.
fn brightness([a, b, c]: [Vec3; 3], aspect: f32, is_textured: bool) -> f32 {
    let square = Vec3::new(1.0, aspect, 1.0);
    let normal = ((b - a) * square).cross((c - a) * square).normalize_or_zero();
    let lit = (if normal.z > 0.0 { -normal } else { normal }).dot(LIGHT).max(0.0);
    if is_textured { 0.62 + 0.5 * lit } else { 0.4 + 0.62 * lit }
}

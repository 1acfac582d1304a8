//! Meshes, joints and their motion.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3, Mat4, Vec2, Vec3};

use super::{Grid, Image, Lazy, Rgb, Span, Timeline};

/// With Y up in both. Drawing one as the other mirrors it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Handedness {
    Left,
    #[default]
    Right,
}

/// A part of a scene that can be selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Joint(usize),
    Mesh(usize),
    Surface {
        mesh: usize,
        index: usize,
    },
    /// By the order of the file's faces, of which each may be drawn as several triangles.
    Face {
        mesh: usize,
        index: usize,
    },
    Vertex {
        mesh: usize,
        index: usize,
    },
}

impl Element {
    pub fn mesh(self) -> Option<usize> {
        match self {
            Self::Joint(_) => None,
            Self::Mesh(mesh) | Self::Surface { mesh, .. } | Self::Face { mesh, .. } | Self::Vertex { mesh, .. } => {
                Some(mesh)
            }
        }
    }
}

/// Doubles, because an entity can stand millions of blocks from the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Transform {
    pub const IDENTITY: Self = Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE };

    pub fn matrix(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }

    /// A rotation from w, x, y, z of any length; no rotation if it has none.
    pub fn rotation_from([w, x, y, z]: [f64; 4]) -> DQuat {
        let rotation = DQuat::from_xyzw(x, y, z, w);
        if rotation.length() < 1e-6 { DQuat::IDENTITY } else { rotation / rotation.length() }
    }
}

/// Keys of one channel, ordered by frame.
#[derive(Clone, Debug)]
pub struct Track<T>(Vec<(f64, T)>);

impl<T> Default for Track<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Track<T> {
    /// Of two keys at one frame, the later one holds.
    pub fn new(mut keys: Vec<(f64, T)>) -> Self {
        keys.reverse();
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        keys.dedup_by(|a, b| a.0 == b.0);
        Self(keys)
    }

    pub fn frames(&self) -> impl Iterator<Item = f64> + '_ {
        self.0.iter().map(|key| key.0)
    }

    fn sample(&self, frame: f64, blend: impl Fn(T, T, f64) -> T) -> Option<T> {
        let next = self.0.partition_point(|key| key.0 <= frame);
        match (next.checked_sub(1).map(|index| self.0[index]), self.0.get(next).copied()) {
            (Some((from, a)), Some((to, b))) if frame > from => Some(blend(a, b, (frame - from) / (to - from))),
            (before, after) => before.or(after).map(|key| key.1),
        }
    }

    fn retime(&mut self, scale: f64, shift: f64) {
        self.0.iter_mut().for_each(|key| key.0 = key.0 * scale + shift);
    }
}

/// A channel with no keys keeps the joint's rest value.
#[derive(Clone, Debug, Default)]
pub struct Tracks {
    pub translation: Track<DVec3>,
    pub rotation: Track<DQuat>,
    pub scale: Track<DVec3>,
    pub visible: Track<bool>,
}

impl Tracks {
    pub fn key_frames(&self) -> impl Iterator<Item = f64> + '_ {
        self.translation.frames().chain(self.rotation.frames()).chain(self.scale.frames())
    }

    /// Moves every key from frame `f` to `f * scale + shift`.
    pub fn retime(&mut self, scale: f64, shift: f64) {
        self.translation.retime(scale, shift);
        self.rotation.retime(scale, shift);
        self.scale.retime(scale, shift);
        self.visible.retime(scale, shift);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JointKind {
    Pivot,
    Mesh,
    Bone,
}

#[derive(Clone)]
pub struct Joint {
    pub name: String,
    pub kind: JointKind,
    /// An earlier joint.
    pub parent: Option<usize>,
    /// Applied between the parent and the animated transform.
    pub base: DMat4,
    pub rest: Transform,
    pub tracks: Tracks,
    /// The frames in which it and its descendants exist; `None` for always.
    pub alive: Option<RangeInclusive<f64>>,
    pub span: Span,
}

impl Joint {
    pub fn new(name: String, kind: JointKind, parent: Option<usize>, span: Span) -> Self {
        let (base, rest) = (DMat4::IDENTITY, Transform::IDENTITY);
        Self { name, kind, parent, base, rest, tracks: Tracks::default(), alive: None, span }
    }

    fn local(&self, frame: Option<f64>) -> DMat4 {
        let Self { tracks, rest, .. } = self;
        let transform = frame.map_or(*rest, |frame| Transform {
            translation: tracks.translation.sample(frame, DVec3::lerp).unwrap_or(rest.translation),
            rotation: tracks.rotation.sample(frame, DQuat::slerp).unwrap_or(rest.rotation),
            scale: tracks.scale.sample(frame, DVec3::lerp).unwrap_or(rest.scale),
        });
        self.base * transform.matrix()
    }
}

/// A weight of 0 marks an unused slot.
#[derive(Clone, Copy, Debug, Default)]
pub struct Influence {
    pub joint: u32,
    pub weight: f32,
}

/// Triangles that share a material.
#[derive(Clone)]
pub struct Surface {
    pub label: String,
    pub triangles: Range<usize>,
    pub color: Rgb,
    pub texture: Option<Lazy<Result<Image, String>>>,
}

/// Every index in it is in range.
#[derive(Clone)]
pub struct Mesh {
    pub joint: usize,
    pub positions: Vec<Vec3>,
    /// One for each position, or none.
    pub colors: Vec<Rgb>,
    /// One for each position, summing to 1 or to 0; none if the mesh is rigid.
    pub influences: Vec<[Influence; 4]>,
    pub triangles: Vec<[u32; 3]>,
    /// One for each triangle, or none. (0, 0) is a texture's top left.
    pub uvs: Vec<[Vec2; 3]>,
    /// For each triangle, the number of its face and that face's bytes in the source of `span`.
    pub faces: Vec<(usize, Range<usize>)>,
    pub surfaces: Vec<Surface>,
    pub span: Span,
}

impl Mesh {
    /// The triangles that a face is drawn as.
    pub fn triangles_of(&self, face: usize) -> Range<usize> {
        self.faces.partition_point(|other| other.0 < face)..self.faces.partition_point(|other| other.0 <= face)
    }

    pub fn new(joint: usize, span: Span) -> Self {
        Self {
            joint,
            positions: Vec::new(),
            colors: Vec::new(),
            influences: Vec::new(),
            triangles: Vec::new(),
            uvs: Vec::new(),
            faces: Vec::new(),
            surfaces: Vec::new(),
            span,
        }
    }
}

#[derive(Default)]
pub struct Scene {
    pub handedness: Handedness,
    pub joints: Vec<Joint>,
    pub meshes: Vec<Mesh>,
    pub timeline: Option<Timeline>,
    pub world: Option<Backdrop>,
    /// Why it is empty, if it could not be built.
    pub refusal: Option<String>,
}

/// The voxels around a scene's meshes.
pub struct Backdrop {
    pub grid: Arc<dyn Grid>,
    /// The grid's frame at a frame of the scene.
    pub frame_at: Box<dyn Fn(f64) -> usize + Send + Sync>,
}

/// A scene at one frame.
pub struct Pose<'a> {
    pub scene: &'a Scene,
    /// Each joint's transform into world space.
    pub joints: Vec<DMat4>,
    pub visible: Vec<bool>,
    bind: Vec<DMat4>,
}

impl Scene {
    pub fn refused(why: String) -> Self {
        Self { refusal: Some(why), ..Self::default() }
    }

    /// The scene, or why it could not be built.
    pub fn built(&self) -> Result<&Self, String> {
        self.refusal.clone().map_or(Ok(self), Err)
    }

    fn world_matrices(&self, frame: Option<f64>) -> Vec<DMat4> {
        let mut world: Vec<DMat4> = Vec::with_capacity(self.joints.len());
        for joint in &self.joints {
            let local = joint.local(frame);
            world.push(joint.parent.map_or(local, |parent| world[parent] * local));
        }
        world
    }

    /// `None` gives the rest pose.
    pub fn pose(&self, frame: Option<f64>) -> Pose<'_> {
        let mut alive: Vec<bool> = Vec::with_capacity(self.joints.len());
        for joint in &self.joints {
            let own = joint.alive.as_ref().zip(frame).is_none_or(|(alive, frame)| alive.contains(&frame));
            alive.push(own && joint.parent.is_none_or(|parent| alive[parent]));
        }
        let shown = |joint: &Joint| frame.and_then(|frame| joint.tracks.visible.sample(frame, |held, _, _| held));
        let visible =
            self.joints.iter().zip(alive).map(|(joint, alive)| alive && shown(joint) != Some(false)).collect();
        Pose { scene: self, joints: self.world_matrices(frame), visible, bind: self.world_matrices(None) }
    }

    /// The bytes of a joint or a face.
    pub fn span_of(&self, element: Element) -> Option<Span> {
        match element {
            Element::Joint(joint) => Some(self.joints.get(joint)?.span.clone()),
            Element::Face { mesh, index } => {
                let mesh = self.meshes.get(mesh)?;
                Some(mesh.span.source.span(mesh.faces[mesh.triangles_of(index).next()?].1.clone()))
            }
            _ => None,
        }
    }

    /// The frame that a scene opens on.
    pub fn first_frame(&self) -> Option<f64> {
        self.timeline.as_ref().map(|timeline| timeline.first)
    }
}

impl Pose<'_> {
    pub fn position(&self, joint: usize) -> DVec3 {
        self.joints[joint].w_axis.truncate()
    }

    pub fn visible_meshes(&self) -> impl Iterator<Item = (usize, &Mesh)> {
        self.scene.meshes.iter().enumerate().filter(|(_, mesh)| self.visible[mesh.joint])
    }

    /// A mesh's vertices in world space, carried on through `view`.
    pub fn vertices(&self, mesh: &Mesh, view: DMat4) -> Vec<Vec3> {
        let rigid = (view * self.joints[mesh.joint]).as_mat4();
        if mesh.influences.is_empty() {
            return mesh.positions.iter().map(|&position| rigid.transform_point3(position)).collect();
        }
        let mut skinning: Vec<Option<Mat4>> = vec![None; self.joints.len()];
        let mut skin = |joint: usize| {
            *skinning[joint].get_or_insert_with(|| {
                (view * self.joints[joint] * self.bind[joint].inverse() * self.bind[mesh.joint]).as_mat4()
            })
        };
        let posed = mesh.positions.iter().zip(&mesh.influences).map(|(&position, influences)| {
            if influences[0].weight == 0.0 {
                return rigid.transform_point3(position);
            }
            let used = influences.iter().take_while(|influence| influence.weight > 0.0);
            used.map(|influence| skin(influence.joint as usize).transform_point3(position) * influence.weight).sum()
        });
        posed.collect()
    }

    /// The corners of the box around the finite vertices that are drawn.
    pub fn bounds(&self) -> Option<(DVec3, DVec3)> {
        let boxes = self.visible_meshes().filter_map(|(_, mesh)| {
            // Vertices are single precision, so measure them from a point nearby.
            let anchor = Some(self.position(mesh.joint)).filter(|anchor| anchor.is_finite()).unwrap_or_default();
            let vertices = self.vertices(mesh, DMat4::from_translation(-anchor));
            let drawn = mesh.triangles.as_flattened().iter().map(|&index| vertices[index as usize]);
            let corners = drawn.filter(|vertex| vertex.is_finite()).map(|vertex| (vertex, vertex));
            let (min, max) = corners.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
            Some((anchor + min.as_dvec3(), anchor + max.as_dvec3()))
        });
        boxes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }
}

//! Writes B3D chunks, and a robot that walks.

use std::f32::consts::TAU;

use super::{CORNER_UVS, CUBE, Edition};

pub fn chunk(tag: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&tag[..], &(body.len() as i32).to_le_bytes(), &body].concat()
}

pub fn ints(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// A node with no rotation and a scale of 1.
pub fn node(name: &str, position: [f32; 3], contents: &[&[u8]]) -> Vec<u8> {
    chunk(
        b"NODE",
        &[
            name.as_bytes(),
            b"\0",
            &floats(&position),
            &floats(&[1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0]),
            &contents.concat(),
        ],
    )
}

pub fn file(contents: &[&[u8]]) -> Vec<u8> {
    chunk(b"BB3D", &[&ints(&[1]), &contents.concat()])
}

pub fn texture() -> Vec<u8> {
    super::skin([0xc8d2dc, 0x3c78c8, 0xe6a028, 0x505a69, 0xdc3c32, 0x8c643c, 0xffffff])
}

struct Limb {
    name: &'static str,
    parent: Option<usize>,
    /// Where it turns, in the model's space.
    pivot: [f32; 3],
    /// How far it swings about x in a stride, in degrees.
    swing: f32,
    /// Each box's low corner, size and tile of the texture.
    boxes: &'static [([f32; 3], [f32; 3], usize)],
}

/// It faces +z, and carries a flag in its right hand, at +x.
const LIMBS: [Limb; 6] = [
    Limb { name: "Body", parent: None, pivot: [0., 6., 0.], swing: 2., boxes: &[([-2.5, 6., -1.5], [5., 6., 3.], 2)] },
    Limb {
        name: "Head",
        parent: Some(0),
        pivot: [0., 12., 0.],
        swing: -5.,
        boxes: &[([-2., 12.2, -2.], [4., 4., 4.], 1), ([-0.3, 16.2, -0.3], [0.6, 1.4, 0.6], 5)],
    },
    Limb {
        name: "Arm.L",
        parent: Some(0),
        pivot: [-3.4, 11.3, 0.],
        swing: 35.,
        boxes: &[([-4.3, 5.8, -0.9], [1.7, 6., 1.8], 3)],
    },
    Limb {
        name: "Arm.R",
        parent: Some(0),
        pivot: [3.4, 11.3, 0.],
        swing: -12.,
        boxes: &[
            ([2.6, 10., -0.9], [1.7, 1.8, 5.5], 3),
            ([3.2, 8., 3.6], [0.5, 9.5, 0.5], 6),
            ([3.7, 14.5, 3.7], [4., 3., 0.3], 5),
        ],
    },
    Limb {
        name: "Leg.L",
        parent: Some(0),
        pivot: [-1.3, 6., 0.],
        swing: -35.,
        boxes: &[([-2.3, 0., -1.], [2., 6., 2.], 4)],
    },
    Limb {
        name: "Leg.R",
        parent: Some(0),
        pivot: [1.3, 6., 0.],
        swing: 35.,
        boxes: &[([0.3, 0., -1.], [2., 6., 2.], 4)],
    },
];

pub struct Robot {
    /// Each face is cut into this many squares a side.
    pub detail: usize,
    pub frames: i32,
    /// How far the head is raised above its place.
    pub head_lift: f32,
    /// A vertex index to write into the tenth triangle.
    pub stray_index: Option<i32>,
}

impl Robot {
    pub fn new(edition: Edition) -> Self {
        Self { detail: 1, frames: 24, head_lift: if edition == Edition::Edited { 1.5 } else { 0.0 }, stray_index: None }
    }

    fn squares(&self, limb: &Limb) -> usize {
        limb.boxes.len() * CUBE.len() * self.detail.pow(2)
    }

    fn vertices(&self, limb: &Limb) -> Vec<f32> {
        let (mut values, lift) = (Vec::new(), if limb.name == "Head" { self.head_lift } else { 0.0 });
        for (&(low, size, tile), (normal, corners)) in limb.boxes.iter().flat_map(|part| CUBE.map(|face| (part, face)))
        {
            let tile = if tile == 1 && normal == [0, 0, 1] { 0 } else { tile };
            for (square, [right, up]) in (0..self.detail.pow(2)).flat_map(|square| CORNER_UVS.map(|uv| (square, uv))) {
                let [u, v] = [(square % self.detail) as f32 + right, (square / self.detail) as f32 + up]
                    .map(|step| step / self.detail as f32);
                let unit = |axis: usize| {
                    corners[0][axis]
                        + (corners[1][axis] - corners[0][axis]) * u
                        + (corners[3][axis] - corners[0][axis]) * v
                };
                values.extend(
                    (0..3).map(|axis| low[axis] + size[axis] * unit(axis) + if axis == 1 { lift } else { 0.0 }),
                );
                values.extend(
                    normal
                        .map(|part| part as f32)
                        .into_iter()
                        .chain([(tile as f32 + 0.01 + 0.98 * u) / 8.0, 0.99 - 0.98 * v]),
                );
            }
        }
        values
    }

    fn bone(&self, index: usize) -> Vec<u8> {
        let limb = &LIMBS[index];
        let first = 4 * LIMBS[..index].iter().map(|limb| self.squares(limb)).sum::<usize>();
        let weights: Vec<_> = (first..first + 4 * self.squares(limb))
            .flat_map(|vertex| [ints(&[vertex as i32]), floats(&[1.0])].concat())
            .collect();
        let keys = (1..=self.frames + 1).flat_map(|frame| {
            let (sin, cos) = ((limb.swing * (TAU * (frame - 1) as f32 / 24.0).sin()).to_radians() / 2.0).sin_cos();
            [ints(&[frame]), floats(&[cos, -sin, 0.0, 0.0])].concat()
        });
        let keys: Vec<_> = keys.collect();
        let children: Vec<_> = (0..LIMBS.len())
            .filter(|&child| LIMBS[child].parent == Some(index))
            .flat_map(|child| self.bone(child))
            .collect();
        let origin = limb.parent.map_or([0.0; 3], |parent| LIMBS[parent].pivot);
        let position = std::array::from_fn(|axis| limb.pivot[axis] - origin[axis]);
        node(limb.name, position, &[&chunk(b"BONE", &[&weights]), &chunk(b"KEYS", &[&ints(&[4]), &keys]), &children])
    }

    /// A detailed robot gets several TRIS chunks, to keep within 16-bit indices.
    fn mesh(&self) -> Vec<u8> {
        let vertices: Vec<_> = LIMBS.iter().flat_map(|limb| self.vertices(limb)).collect();
        let mut indices: Vec<_> = (0..vertices.len() as i32 / 32)
            .flat_map(|square| [0, 1, 2, 0, 2, 3].map(|corner| square * 4 + corner))
            .collect();
        indices[27] = self.stray_index.unwrap_or(indices[27]);
        let surfaces: Vec<_> =
            indices.chunks(6 * 16_000).flat_map(|indices| chunk(b"TRIS", &[&ints(&[0]), &ints(indices)])).collect();
        chunk(b"MESH", &[&ints(&[-1]), &chunk(b"VRTS", &[&ints(&[1, 1, 2]), &floats(&vertices)]), &surfaces])
    }

    pub fn encode(&self) -> Vec<u8> {
        let textures = chunk(b"TEXS", &[b"robot.png\0", &ints(&[1, 2]), &floats(&[0.0, 0.0, 1.0, 1.0, 0.0])]);
        let brushes =
            chunk(b"BRUS", &[&ints(&[1]), b"Paint\0", &floats(&[1.0, 1.0, 1.0, 1.0, 0.0]), &ints(&[1, 0, 0])]);
        let animation = chunk(b"ANIM", &[&ints(&[0, self.frames]), &floats(&[24.0])]);
        file(&[&textures, &brushes, &node("Robot", [0.0; 3], &[&self.mesh(), &animation, &self.bone(0)])])
    }
}

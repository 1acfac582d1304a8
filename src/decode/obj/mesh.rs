//! OBJ geometry as a mesh of the model.

use glam::Vec2;

use super::Obj;
use crate::model::{Image, Lazy, Mesh, Rgb, Surface};

/// How a material is drawn.
#[derive(Clone)]
pub struct Look {
    pub color: Rgb,
    pub texture: Option<Lazy<Result<Image, String>>>,
}

impl Look {
    pub const PLAIN: Self = Self { color: Rgb::hex(0xc8c8c8), texture: None };
}

impl Obj {
    /// Faces become fans of triangles. `look_of` is given a material's name.
    pub fn mesh(&self, joint: usize, look_of: &dyn Fn(&str) -> Look) -> Mesh {
        let mut mesh = Mesh::new(joint, self.text.whole());
        mesh.positions = self.positions.clone();
        mesh.colors = self.colors.clone();
        for faces in self.faces.chunk_by(|a, b| a.material == b.material) {
            let first = mesh.triangles.len();
            for face in faces {
                let (corners, bytes) = (self.corners(face), self.text.span(face.line.clone()).range());
                for last in 2..corners.len() {
                    let fan = [&corners[0], &corners[last - 1], &corners[last]];
                    // OBJ counts v from the bottom of the texture.
                    let uvs = fan.map(|corner| corner.uv.map_or(Vec2::ZERO, |uv| self.uvs[uv as usize]));
                    mesh.uvs.push(uvs.map(|uv| Vec2::new(uv.x, 1.0 - uv.y)));
                    mesh.triangles.push(fan.map(|corner| corner.position));
                    mesh.faces.push((face.number, bytes.clone()));
                }
            }
            let name = faces[0].material.map(|index| self.materials[index].name.as_str());
            let Look { color, texture } = name.map_or(Look::PLAIN, look_of);
            let label = name.unwrap_or("no material").to_owned();
            mesh.surfaces.push(Surface { label, triangles: first..mesh.triangles.len(), color, texture });
        }
        mesh
    }
}

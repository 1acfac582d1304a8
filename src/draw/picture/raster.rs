//! Filling a triangle against the depth buffer.

use glam::{Vec2, Vec3};

use super::canvas::Pixel;
use super::{Canvas, Pick};
use crate::model::Rgb;

/// Corners are x, y and depth. `shade` gets each covered pixel's weights of the corners, and may leave it out.
pub fn fill(canvas: &mut Canvas, [a, b, c]: [Vec3; 3], pick: Pick, mut shade: impl FnMut(Vec3) -> Option<Rgb>) {
    // Pixels are sampled at their middles; most triangles of a detailed model cover none.
    let first = (a.min(b).min(c).truncate() + 0.5).max(Vec2::ZERO).as_uvec2();
    let end = (a.max(b).max(c).truncate() + 0.5).min(Vec2::new(canvas.width as f32, canvas.height as f32)).as_uvec2();
    let area = (b - a).truncate().perp_dot((c - a).truncate());
    if first.x >= end.x || first.y >= end.y || !area.is_normal() {
        return;
    }
    let depths = Vec3::new(a.z, b.z, c.z);
    for y in first.y..end.y {
        for x in first.x..end.x {
            let [a, b, c] = [a, b, c].map(|corner| corner.truncate() - Vec2::new(x as f32 + 0.5, y as f32 + 0.5));
            let weights = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / area;
            let (pixel, depth) = (&mut canvas.pixels[y as usize * canvas.width + x as usize], weights.dot(depths));
            // A later face in the same plane wins, as the layers of a block do.
            if weights.min_element() >= -1e-5
                && depth <= pixel.depth + 1e-3
                && let Some(color) = shade(weights)
            {
                *pixel = Pixel { color: Some(color), depth, pick: Some(pick) };
            }
        }
    }
}

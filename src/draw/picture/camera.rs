//! An orthographic camera that orbits its subject.

use glam::{DMat4, DVec2, DVec3, Vec3};

use super::Canvas;
use crate::model::{Handedness, Rgb};

/// The share of the canvas that a fitted subject takes.
const FILL: f64 = 0.96;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// In degrees. At 0 the camera is on the +z or south side; it circles toward +x or the east.
    pub yaw: f64,
    /// Degrees above the horizon.
    pub pitch: f64,
    /// 1 fits the subject.
    pub zoom: f64,
    /// How far the view is moved right and up, in sizes of the subject.
    pub pan: DVec2,
}

impl Default for Camera {
    fn default() -> Self {
        Self { yaw: 35.0, pitch: 25.0, zoom: 1.0, pan: DVec2::ZERO }
    }
}

/// A camera aimed at a subject and sized to a canvas.
pub struct Lens {
    right: DVec3,
    up: DVec3,
    pub forward: DVec3,
    center: DVec3,
    /// Pixels for each unit, across and down.
    scale: DVec2,
    middle: DVec2,
}

impl Lens {
    pub fn new(camera: Camera, handedness: Handedness, [min, max]: [DVec3; 2], canvas: &Canvas) -> Self {
        let ((yaw_sin, yaw_cos), (pitch_sin, pitch_cos)) =
            (camera.yaw.to_radians().sin_cos(), camera.pitch.to_radians().sin_cos());
        let forward = -DVec3::new(yaw_sin * pitch_cos, pitch_sin, yaw_cos * pitch_cos);
        let right = DVec3::new(yaw_cos, 0.0, -yaw_sin);
        let up = right.cross(forward);
        // Seen from the same place, a left-handed world has its +x on the other side.
        let right = if handedness == Handedness::Left { -right } else { right };
        let size = (max - min).max(DVec3::splat(1e-9));
        let (width, height) = (canvas.width as f64, canvas.height as f64);
        let scale =
            (width / size.dot(right.abs())).min(height * canvas.aspect / size.dot(up.abs())) * FILL * camera.zoom;
        let center = min.midpoint(max) + (right * camera.pan.x + up * camera.pan.y) * size.max_element();
        Self {
            right,
            up,
            forward,
            center,
            scale: DVec2::new(scale, scale / canvas.aspect),
            middle: DVec2::new(width, height) / 2.0,
        }
    }

    /// Moves the centre toward a point as the zoom grows, so that zooming closes in on it.
    pub fn lean_toward(&mut self, point: DVec3, zoom: f64) {
        self.center = self.center.lerp(point, (1.0 - 1.0 / zoom).max(0.0));
    }

    /// From the world to x and y in pixels, and depth in pixels across.
    pub fn matrix(&self) -> DMat4 {
        let rows = [
            (self.right * self.scale.x, self.middle.x),
            (-self.up * self.scale.y, self.middle.y),
            (self.forward * self.scale.x, 0.0),
        ];
        let [x, y, depth] = rows.map(|(axis, shift)| axis.extend(shift - axis.dot(self.center)));
        DMat4::from_cols(x, y, depth, glam::DVec4::W).transpose()
    }

    pub fn project(&self, point: DVec3) -> Vec3 {
        self.matrix().transform_point3(point).as_vec3()
    }

    /// The point at depth 0 that the middle of a pixel shows.
    pub fn unproject(&self, x: usize, y: usize) -> DVec3 {
        let offset = (DVec2::new(x as f64, y as f64) + 0.5 - self.middle) / self.scale;
        self.center + self.right * offset.x - self.up * offset.y
    }

    pub fn pixels_per_unit(&self) -> f64 {
        self.scale.x
    }

    /// Draws the three axes in the bottom left corner: x red, y green, z blue.
    pub fn draw_axes(&self, is_wanted: bool, axes: [(&str, DVec3); 3], canvas: &mut Canvas) {
        let length = (canvas.height as f64 * canvas.aspect / 14.0).max(4.0);
        if !is_wanted || (canvas.width as f64).min(canvas.height as f64 * canvas.aspect) < length * 7.0 {
            return;
        }
        let reach = DVec2::new(length, length / canvas.aspect);
        let origin = DVec2::new(reach.x * 1.5, canvas.height as f64 - reach.y * 1.5);
        for ((name, axis), color) in axes.into_iter().zip([0xf04646, 0x3cc83c, 0x508cff].map(Rgb::hex)) {
            let at = |share: f64| {
                (origin + DVec2::new(axis.dot(self.right), -axis.dot(self.up)) * reach * share).as_vec2().extend(0.0)
            };
            canvas.overlay(at(0.0), at(1.0), color, None);
            canvas.label(at(1.25), name, color);
        }
    }
}

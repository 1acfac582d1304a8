//! A texture, over a chequerboard that shows where it is transparent.

use super::{Canvas, Shot};
use crate::model::{Image, Rgb};

const CHEQUERS: [Rgb; 2] = [Rgb([0x66; 3]), Rgb([0x99; 3])];

pub fn paint(image: &Image, shot: &Shot<'_>, canvas: &mut Canvas) {
    let (width, height) = (image.width as f64, image.frame_height() as f64);
    let fit = (canvas.width as f64 / width).min(canvas.height as f64 * canvas.aspect / height);
    // A whole number of pixels for each texel keeps them all one size.
    let scale = if fit >= 1.0 { fit.floor() } else { fit } * shot.camera.zoom;
    let (square, frame) = ((canvas.width / 32).max(2), (shot.frame.unwrap_or(0.0) as usize).min(image.frames - 1));
    for (index, pixel) in canvas.pixels.iter_mut().enumerate() {
        let (x, y) = (index % canvas.width, index / canvas.width);
        let u = (x as f64 + 0.5 - canvas.width as f64 / 2.0) / scale / width + 0.5 + shot.camera.pan.x;
        let v =
            (y as f64 + 0.5 - canvas.height as f64 / 2.0) * canvas.aspect / scale / height + 0.5 - shot.camera.pan.y;
        if (0.0..1.0).contains(&u) && (0.0..1.0).contains(&v) {
            let (color, alpha) = image.sample(u as f32, v as f32, frame);
            let behind = CHEQUERS[(x / square + (y as f64 * canvas.aspect) as usize / square) % 2];
            pixel.color = Some(if alpha == u8::MAX { color } else { behind.mixed(color, f32::from(alpha) / 255.0) });
        }
    }
}

//! Pixels with a depth and an owner each.

use std::io::Cursor;

use glam::Vec3;
use image::{ImageFormat, RgbaImage};

use crate::model::{Element, Pos, Rgb};

/// What a pixel shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    Cell([i32; 3]),
    Face { mesh: u32, index: u32 },
    Joint(u32),
}

impl Pick {
    pub fn of_cell(pos: Pos) -> Self {
        Self::Cell(pos.map(|coordinate| coordinate as i32))
    }

    pub fn element(self) -> Option<Element> {
        match self {
            Self::Cell(_) => None,
            Self::Face { mesh, index } => Some(Element::Face { mesh: mesh as usize, index: index as usize }),
            Self::Joint(joint) => Some(Element::Joint(joint as usize)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pixel {
    /// `None` lets the background through.
    pub color: Option<Rgb>,
    /// Smaller is nearer.
    pub depth: f32,
    pub pick: Option<Pick>,
}

/// A glyph at a pixel: it stays legible however small its subject is, and with no colour.
#[derive(Clone, Debug)]
pub struct Label {
    pub at: [usize; 2],
    pub glyph: String,
    pub color: Rgb,
}

pub struct Canvas {
    pub width: usize,
    pub height: usize,
    /// How much taller than wide a pixel is.
    pub aspect: f64,
    pub pixels: Vec<Pixel>,
    pub labels: Vec<Label>,
}

impl Canvas {
    pub fn new(width: usize, height: usize, aspect: f64) -> Self {
        let (width, height) = (width.max(1), height.max(1));
        Self {
            width,
            height,
            aspect,
            pixels: vec![Pixel { color: None, depth: f32::INFINITY, pick: None }; width * height],
            labels: Vec::new(),
        }
    }

    pub fn get(&self, x: usize, y: usize) -> Option<&Pixel> {
        self.pixels.get(y * self.width + x).filter(|_| x < self.width)
    }

    fn pixel_at(&self, point: Vec3) -> Option<[usize; 2]> {
        ((0.0..self.width as f32).contains(&point.x) && (0.0..self.height as f32).contains(&point.y))
            .then_some([point.x as usize, point.y as usize])
    }

    pub fn label(&mut self, point: Vec3, glyph: impl ToString, color: Rgb) {
        self.labels.extend(self.pixel_at(point).map(|at| Label { at, glyph: glyph.to_string(), color }));
    }

    /// Draws a line where nothing is nearer than it. Points are x, y and depth.
    pub fn line(&mut self, from: Vec3, to: Vec3, color: Rgb, pick: Option<Pick>) {
        // Only the part on the canvas is walked, however far the ends lie.
        let (along, mut start, mut end) = (to - from, 0.0_f32, 1.0_f32);
        for (axis, size) in [self.width, self.height].into_iter().enumerate().filter(|&(axis, _)| along[axis] != 0.0) {
            let [a, b] = [0.0, size as f32].map(|edge| (edge - from[axis]) / along[axis]);
            (start, end) = (start.max(a.min(b)), end.min(a.max(b)));
        }
        if start > end || !along.truncate().is_finite() {
            return;
        }
        let steps =
            (((end - start) * along.x.abs().max(along.y.abs())).ceil() as usize).clamp(1, self.width + self.height);
        for step in 0..=steps {
            let share = start + (end - start) * step as f32 / steps as f32;
            let point = (from.truncate() + along.truncate() * share).extend(if along.z.is_finite() {
                from.z + along.z * share
            } else {
                from.z
            });
            let Some([x, y]) = self.pixel_at(point) else { continue };
            let pixel = &mut self.pixels[y * self.width + x];
            if point.z <= pixel.depth {
                *pixel = Pixel { color: Some(color), depth: point.z, pick: pick.or(pixel.pick) };
            }
        }
    }

    /// Draws a line over everything.
    pub fn overlay(&mut self, from: Vec3, to: Vec3, color: Rgb, pick: Option<Pick>) {
        self.line(from.with_z(f32::NEG_INFINITY), to.with_z(f32::NEG_INFINITY), color, pick);
    }

    /// Darkens each face pixel that lies just behind another, which outlines a limb against a body of the same colour.
    pub fn shade_behind_edges(&mut self) {
        let step = (self.height as f32 * self.aspect as f32 / 40.0).max(3.0);
        for index in 0..self.pixels.len() {
            let (x, y, pixel) = (index % self.width, index / self.width, self.pixels[index]);
            let neighbours = [(x.wrapping_sub(1), y), (x + 1, y), (x, y + 1), (x, y.saturating_sub(1))]
                .into_iter()
                .filter(|(x, _)| *x < self.width);
            if matches!(pixel.pick, Some(Pick::Face { .. }))
                && neighbours.filter_map(|(x, y)| self.get(x, y)).any(|other| other.depth < pixel.depth - step)
            {
                self.pixels[index].color = pixel.color.map(|color| color.scaled(0.7));
            }
        }
    }

    /// With a transparent background. Labels become dots.
    pub fn png(&self) -> Result<Vec<u8>, String> {
        let rgba =
            |color: Option<Rgb>| image::Rgba(color.map_or([0; 4], |Rgb([red, green, blue])| [red, green, blue, 255]));
        let mut picture = RgbaImage::from_fn(self.width as u32, self.height as u32, |x, y| {
            rgba(self.pixels[y as usize * self.width + x as usize].color)
        });
        let radius = self.width.min(self.height) / 160;
        for Label { at: [x, y], color, .. } in &self.labels {
            let near = |at: usize, size: usize| at.saturating_sub(radius) as u32..(at + radius + 1).min(size) as u32;
            near(*y, self.height)
                .for_each(|y| near(*x, self.width).for_each(|x| picture.put_pixel(x, y, rgba(Some(*color)))));
        }
        let mut bytes = Cursor::new(Vec::new());
        picture.write_to(&mut bytes, ImageFormat::Png).map_err(|error| error.to_string())?;
        Ok(bytes.into_inner())
    }
}

//! A grid from above, with north at the top.

use glam::{DVec2, Vec3};

use super::{Canvas, LIT, Pick, Shot, UNCOLORED};
use crate::model::{Bounds, Grid, Pos, Rgb};

/// From the lowest ground to the highest.
const HEIGHT_COLORS: [Rgb; 6] = [
    Rgb::hex(0x1e3c8c),
    Rgb::hex(0x2882a0),
    Rgb::hex(0x46a050),
    Rgb::hex(0xc8be5a),
    Rgb::hex(0xdcb48c),
    Rgb::hex(0xfafafa),
];
/// More marks than this are shown by colour alone.
pub(super) const MAX_LABELS: usize = 200;

/// The cells that a map shows.
pub fn extent(grid: &dyn Grid) -> Bounds {
    let (core, bounds) = (grid.core(), grid.bounds());
    Bounds { min: bounds.nearest(core.min), max: bounds.nearest(core.max) }
}

/// Columns across and down.
pub fn size(grid: &dyn Grid) -> [i64; 2] {
    let size = extent(grid).size();
    [size[0], grid.vertical().south().of(size)]
}

/// From level coordinates to pixels.
struct Projection {
    /// The coordinates at the canvas's top left corner.
    corner: DVec2,
    scale: DVec2,
}

impl Projection {
    fn new(grid: &dyn Grid, shot: &Shot<'_>, canvas: &Canvas) -> Self {
        let level = |pos: Pos| DVec2::new(pos[0] as f64, grid.vertical().south().of(pos) as f64);
        let (min, size) = (level(extent(grid).min), level(extent(grid).size()));
        let pixels = DVec2::new(canvas.width as f64, canvas.height as f64 * canvas.aspect);
        let fit = (pixels / size).min_element();
        let scale = if fit >= 1.0 { fit.floor() } else { fit } * shot.camera.zoom;
        // Zoomed in, the view follows the cursor a quarter of a screen at a time, and stops at the edges.
        let (seen, wanted) = (pixels / scale, shot.cursor.map_or(size / 2.0, |cursor| level(cursor) - min));
        let corner = ((wanted / seen * 4.0).round() * seen / 4.0 - seen / 2.0)
            .min(size - seen)
            .max(DVec2::ZERO)
            .min((size - seen).max((size - seen) / 2.0));
        Self { corner: min + corner, scale: DVec2::new(scale, scale / canvas.aspect) }
    }

    fn point(&self, east: f64, south: f64) -> Vec3 {
        ((DVec2::new(east, south) - self.corner) * self.scale).as_vec2().extend(0.0)
    }
}

fn height_color(share: f32) -> Rgb {
    let at = share.clamp(0.0, 1.0) * (HEIGHT_COLORS.len() - 1) as f32;
    HEIGHT_COLORS[at as usize].mixed(HEIGHT_COLORS[at.ceil() as usize], at.fract())
}

pub fn paint(grid: &dyn Grid, shot: &Shot<'_>, canvas: &mut Canvas) {
    let (projection, vertical, extent) = (Projection::new(grid, shot, canvas), grid.vertical(), extent(grid));
    let top_at = |index: usize| {
        let at = (DVec2::new((index % canvas.width) as f64, (index / canvas.width) as f64) + 0.5) / projection.scale
            + projection.corner;
        let (east, south) = (at.x.floor() as i64, at.y.floor() as i64);
        extent
            .contains(vertical.pos(east, south, vertical.axis().of(extent.min)))
            .then(|| Some(vertical.pos(east, south, grid.top(east, south)?)))?
    };
    let tops: Vec<_> = (0..canvas.pixels.len()).map(top_at).collect();
    let height = |pos: Pos| (vertical.axis().of(pos) * vertical.up()) as f32;
    let (low, high) = tops
        .iter()
        .flatten()
        .fold((f32::MAX, f32::MIN), |(low, high), &pos| (low.min(height(pos)), high.max(height(pos))));
    let step = (1.0 / projection.scale.x).max(1.0);
    for (pixel, pos) in canvas.pixels.iter_mut().zip(tops).filter_map(|(pixel, top)| Some((pixel, top?))) {
        let mut color = if shot.by_height {
            height_color((height(pos) - low) / (high - low).max(1.0))
        } else {
            grid.cell(pos).color.unwrap_or(UNCOLORED)
        };
        if shot.relief
            && let Some(level) = grid.top(pos[0] - step as i64, vertical.south().of(pos) - step as i64)
        {
            // Lit from the north-west.
            color = color.scaled(
                1.0 + ((height(pos) - (level * vertical.up()) as f32) / step.sqrt() as f32 * 0.14).clamp(-0.4, 0.3),
            );
        }
        (pixel.color, pixel.pick) = (Some(color), Some(Pick::of_cell(pos)));
    }
    let middle = |pos: Pos| projection.point(pos[0] as f64 + 0.5, vertical.south().of(pos) as f64 + 0.5);
    grid.markers()
        .iter()
        .filter(|_| shot.guides)
        .for_each(|marker| canvas.label(middle(marker.pos), marker.glyph, Rgb::hex(0xff50ff)));
    for (&pos, mark) in &shot.highlights.cells {
        if shot.highlights.cells.len() <= MAX_LABELS {
            canvas.label(middle(pos), mark.glyph(), mark.rgb())
        } else {
            canvas.overlay(middle(pos), middle(pos), mark.rgb(), None)
        }
    }
    shot.cursor.into_iter().for_each(|cursor| canvas.label(middle(cursor), "◆", LIT));
}

/// Outlines a box of cells on a map that was painted with the same shot. A label makes it show without colour.
pub fn outline(grid: &dyn Grid, shot: &Shot<'_>, region: Bounds, is_labelled: bool, canvas: &mut Canvas) {
    let (projection, south) = (Projection::new(grid, shot, canvas), grid.vertical().south());
    let (west, east, north, south) = (
        region.min[0] as f64,
        region.max[0] as f64 + 0.99,
        south.of(region.min) as f64,
        south.of(region.max) as f64 + 0.99,
    );
    let corners =
        [(west, north), (east, north), (east, south), (west, south)].map(|(east, south)| projection.point(east, south));
    (0..4).for_each(|side| canvas.overlay(corners[side], corners[(side + 1) % 4], LIT, None));
    if is_labelled {
        canvas.label(corners[0].midpoint(corners[2]), "◆", LIT);
    }
}

//! A grid in three dimensions, by casting a ray for each pixel. Space here is east, up and south.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::camera::Lens;
use super::canvas::Pixel;
use super::map::MAX_LABELS;
use super::{Canvas, LIT, Pick, Shot, UNCOLORED};
use crate::model::{Bounds, Cell, Grid, Guide, Pos, Rgb, Vertical};

const EMPTY: i32 = i32::MIN;
/// The brightness of faces that look along east, up and south.
const FACE_LIGHT: [f32; 3] = [0.62, 1.0, 0.8];
const GUIDE_COLOR: Rgb = Rgb::hex(0x50b4c8);
const MARKER_COLOR: Rgb = Rgb::hex(0xff50ff);
/// Pictures with more pixels than this are drawn on every core.
const PARALLEL_PIXELS: usize = 1 << 16;

/// The side of the squares of columns that a ray high above them crosses in one stride.
const TILE: usize = 8;

/// A grid with the height of each column, which lets a ray cross open air quickly.
pub struct Terrain {
    grid: Arc<dyn Grid>,
    vertical: Vertical,
    /// The low and high cell of the box that holds everything solid.
    low: [i64; 3],
    high: [i64; 3],
    /// Relative to `low`, in rows from the north.
    heights: Vec<i32>,
    /// The highest of them within a tile's side of each tile.
    skyline: Vec<i32>,
}

struct Hit {
    pos: Pos,
    cell: Cell,
    distance: f64,
    /// The axis that the face looks along.
    face: usize,
}

fn skyline(heights: &[i32], width: usize) -> Vec<i32> {
    let (across, down) = (width.div_ceil(TILE), (heights.len() / width).div_ceil(TILE));
    let mut skyline = vec![EMPTY; across * down];
    let near = |tile: usize, tiles: usize| tile.saturating_sub(1)..(tile + 2).min(tiles);
    for (south, row) in heights.chunks(width).enumerate() {
        for (east, stretch) in row.chunks(TILE).enumerate() {
            let highest = stretch.iter().copied().fold(EMPTY, i32::max);
            for tile in near(south / TILE, down).flat_map(|y| near(east, across).map(move |x| y * across + x)) {
                skyline[tile] = skyline[tile].max(highest);
            }
        }
    }
    skyline
}

impl Terrain {
    pub fn new(grid: Arc<dyn Grid>) -> Self {
        let (Bounds { min, max }, vertical) = (grid.core(), grid.vertical());
        let upright = |pos: Pos| [pos[0], vertical.axis().of(pos) * vertical.up(), vertical.south().of(pos)];
        let (mut low, mut high) = (upright(min), upright(max));
        (low[1], high[1]) = (low[1].min(high[1]), low[1].max(high[1]));
        let row = |south| (low[0]..=high[0]).map(move |east| (east, south));
        let height =
            |(east, south)| grid.top(east, south).map_or(EMPTY, |level| (level * vertical.up() - low[1]) as i32);
        let heights: Vec<_> = (low[2]..=high[2]).into_par_iter().flat_map_iter(row).map(height).collect();
        high[1] = high[1].min(low[1] + i64::from(heights.iter().copied().max().unwrap_or(0).max(0)));
        Self { grid, vertical, low, high, skyline: skyline(&heights, (high[0] - low[0] + 1) as usize), heights }
    }

    /// The corners of the box around the cells.
    pub fn corners(&self) -> [DVec3; 2] {
        [self.low, self.high.map(|side| side + 1)].map(|corner| DVec3::from(corner.map(|side| side as f64)))
    }

    /// Where a corner of cells is. Going down from a z-down cell's low corner is going up here, hence the 1.
    fn point(&self, corner: DVec3) -> DVec3 {
        if self.vertical == Vertical::YUp { corner } else { DVec3::new(corner.x, 1.0 - corner.z, corner.y) }
    }

    pub fn center_of(&self, pos: Pos) -> DVec3 {
        self.point(DVec3::from(pos.map(|side| side as f64)) + 0.5)
    }

    pub fn axes(&self) -> [(&'static str, DVec3); 3] {
        [("x", DVec3::X), ("y", DVec3::Y), ("z", DVec3::Z)]
            .map(|(name, axis)| (name, self.point(axis) - self.point(DVec3::ZERO)))
    }

    /// Walks the columns that a ray crosses. Nothing above the height `ceiling` is hit.
    fn cast(&self, origin: DVec3, direction: DVec3, ceiling: i64) -> Option<Hit> {
        let size = DVec3::from([self.high[0], ceiling, self.high[2]].map(|side| side as f64)) + 1.0 - self.corners()[0];
        let (origin, inverse) = (origin - self.corners()[0], direction.recip());
        let (near, far) = (-origin * inverse, (size - origin) * inverse);
        let (mut distance, exit, mut face) =
            (near.min(far).max_element(), near.max(far).min_element(), near.min(far).max_position());
        if distance >= exit || size.y < 1.0 || !distance.is_finite() {
            return None;
        }
        let (width, length, highest) = (size.x as i64, size.z as i64, size.y as i64 - 1);
        let stride = TILE as f64 / direction.x.abs().max(direction.z.abs());
        while distance < exit {
            let at = origin + direction * distance;
            let [east, south] =
                [(at.x, width), (at.z, length)].map(|(at, side)| (at as usize).min(side as usize - 1) / TILE);
            let highest = self.skyline[south * (width as usize).div_ceil(TILE) + east];
            if at.y.min(at.y + direction.y * stride) <= f64::from(highest) + 1.0 {
                break;
            }
            distance += stride;
        }
        let entry = (origin + direction * distance).floor().clamp(DVec3::ZERO, size - 1.0);
        let (mut east, mut south) = (entry.x as i64, entry.z as i64);
        let edges = (entry + direction.signum().max(DVec3::ZERO) - origin) * inverse;
        let (mut next_east, mut next_south) = (edges.x, edges.z);
        while (0..width).contains(&east) && (0..length).contains(&south) && distance < exit {
            let leaving = next_east.min(next_south);
            let (from, to) = (origin.y + direction.y * distance, origin.y + direction.y * leaving.min(exit));
            let top = i64::from(self.heights[(south * width + east) as usize]).min(highest);
            if from.min(to) < (top + 1) as f64 {
                let (first, last) = ((from as i64).clamp(0, highest), (to as i64).clamp(0, top.max(0)));
                let step = if direction.y < 0.0 { -1 } else { 1 };
                for level in (0..=(last - first.min(top)) * step).map(|steps| first.min(top) + steps * step) {
                    let pos = self.vertical.pos(
                        east + self.low[0],
                        south + self.low[2],
                        (level + self.low[1]) * self.vertical.up(),
                    );
                    let cell = self.grid.cell(pos);
                    if cell.is_solid() && level == first {
                        return Some(Hit { pos, cell, distance, face });
                    } else if cell.is_solid() {
                        return Some(Hit {
                            pos,
                            cell,
                            distance: ((level + i64::from(step < 0)) as f64 - origin.y) * inverse.y,
                            face: 1,
                        });
                    }
                }
            }
            distance = leaving;
            if next_east < next_south {
                (east, next_east, face) = (east + direction.x.signum() as i64, next_east + inverse.x.abs(), 0);
            } else {
                (south, next_south, face) = (south + direction.z.signum() as i64, next_south + inverse.z.abs(), 2);
            }
        }
        None
    }

    fn shade(&self, hit: &Hit, point: DVec3, shot: &Shot<'_>, scale: f64) -> Rgb {
        let color = match shot.highlights.cells.get(&hit.pos) {
            _ if shot.cursor == Some(hit.pos) => LIT,
            Some(mark) => mark.rgb(),
            None => hit.cell.color.unwrap_or(UNCOLORED),
        };
        // Higher is brighter, so that flat roofs and floors of one colour stand apart.
        let height = ((point.y - self.low[1] as f64) / (self.high[1] - self.low[1] + 1) as f64) as f32;
        // Where blocks are large enough, their edges are drawn.
        let is_edge =
            scale >= 7.0 && (0..3).any(|axis| axis != hit.face && point[axis] - point[axis].floor() < 1.0 / scale);
        // The darkest blocks are lifted a little, or their faces could not be told apart.
        color
            .mixed(Rgb([255; 3]), 0.06)
            .scaled(FACE_LIGHT[hit.face] * (0.85 + 0.25 * height) * if is_edge { 0.8 } else { 1.0 })
    }

    pub fn paint(&self, shot: &Shot<'_>, lens: &Lens, canvas: &mut Canvas) {
        let ceiling = shot.cut.map_or(self.high[1], |level| self.high[1].min(level * self.vertical.up()));
        // A ray exactly along an axis would divide by zero.
        let (direction, scale) =
            (lens.forward.map(|part| if part.abs() < 1e-9 { 1e-9 } else { part }), lens.pixels_per_unit());
        let paint_row = |(y, row): (usize, &mut [Pixel])| {
            for (x, pixel) in row.iter_mut().enumerate() {
                let origin = lens.unproject(x, y);
                if let Some(hit) = self.cast(origin, direction, ceiling) {
                    let color = self.shade(&hit, origin + direction * hit.distance, shot, scale);
                    *pixel = Pixel {
                        color: Some(color),
                        depth: (hit.distance * scale) as f32,
                        pick: Some(Pick::of_cell(hit.pos)),
                    };
                }
            }
        };
        if canvas.pixels.len() > PARALLEL_PIXELS {
            canvas.pixels.par_chunks_mut(canvas.width).enumerate().for_each(paint_row);
        } else {
            canvas.pixels.chunks_mut(canvas.width).enumerate().for_each(paint_row);
        }
        let middle = |pos: Pos| lens.project(self.center_of(pos));
        if shot.guides {
            self.grid.guides().iter().for_each(|guide| self.outline(guide, lens, canvas));
            self.grid.markers().iter().for_each(|marker| {
                canvas.label(middle(marker.pos), if marker.span.is_some() { '●' } else { marker.glyph }, MARKER_COLOR)
            });
        }
        shot.highlights
            .cells
            .iter()
            .take(MAX_LABELS)
            .for_each(|(&pos, mark)| canvas.label(middle(pos), mark.glyph(), mark.rgb()));
        shot.cursor.into_iter().for_each(|cursor| canvas.label(middle(cursor), "◆", LIT));
    }

    fn outline(&self, guide: &Guide, lens: &Lens, canvas: &mut Canvas) {
        // A little nearer than it is, so that an edge that lies on a face shows.
        let corner = |bits: usize| {
            let point = DVec3::from(std::array::from_fn(
                |axis| if bits >> axis & 1 == 0 { guide.from } else { guide.to }[axis] as f64,
            ));
            lens.project(self.point(point)) - glam::Vec3::Z
        };
        for (bits, axis) in
            (0..8).flat_map(|bits| (0..3).map(move |axis| (bits, axis))).filter(|(bits, axis)| bits >> axis & 1 == 0)
        {
            canvas.line(corner(bits), corner(bits | 1 << axis), GUIDE_COLOR, None);
        }
    }
}

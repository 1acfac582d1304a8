//! Writes maps that are 64 deep, with colours on exactly the exposed voxels.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Edition, hash, noise};
use crate::model::Rgb;

const DEPTH: usize = 64;
const SEA_LEVEL: usize = 62;
const STONE: Rgb = Rgb::hex(0xb4afa5);

pub struct Landscape {
    side: usize,
    /// For each column, bit z is set if that voxel is solid.
    solid: Vec<u64>,
    painted: FxHashMap<[usize; 3], Rgb>,
}

impl Landscape {
    /// Flat ground from `top` down.
    pub fn flat(side: usize, top: usize) -> Self {
        Self { side, solid: vec![u64::MAX << top; side * side], painted: FxHashMap::default() }
    }

    /// Hills in the sea, with woods, a keep in the middle, a viaduct and a tunnel.
    pub fn island(side: usize, edition: Edition) -> Self {
        let (mut land, middle) = (Self::flat(side, DEPTH - 1), side / 2);
        for (index, column) in land.solid.iter_mut().enumerate() {
            let [x, y] = [index % side, index / side].map(|at| at as f32);
            let shore = (1.15 - (x - middle as f32).hypot(y - middle as f32) / middle as f32 * 1.15).max(0.0).sqrt();
            let hills =
                noise(x / 90.0, y / 90.0) * 36.0 + noise(x / 31.0, y / 31.0) * 14.0 + noise(x / 9.0, y / 9.0) * 3.0;
            *column = u64::MAX << (DEPTH - 1 - ((hills + 12.0) * shore - 16.0).clamp(0.0, 46.0) as usize);
        }
        for (x, y) in (4..side - 4).step_by(7).flat_map(|y| (4..side - 4).step_by(7).map(move |x| (x, y))) {
            let (x, top) = (x + (hash(x as i64, y as i64, 1) * 3.0) as usize - 1, land.top(x, y));
            if (44..58).contains(&top) && noise(x as f32 / 40.0 + 9.0, y as f32 / 40.0) > 0.62 {
                land.fill([x - 1..x + 2, y - 1..y + 2, top - 6..top - 3], Some(Rgb::hex(0x1e6e28)));
                land.fill([x..x + 1, y..y + 1, top - 3..top + 2], Some(Rgb::hex(0x64461e)));
            }
        }
        if side >= 256 {
            land.build(middle, edition);
        }
        land
    }

    fn build(&mut self, middle: usize, edition: Edition) {
        let (around, floor) =
            (|reach: usize| middle - reach..middle + reach + 1, self.top(middle, middle).clamp(24, 50));
        self.fill([middle..middle + 120, around(1), floor..floor + 1], Some(STONE));
        (middle + 20..middle + 120)
            .step_by(12)
            .for_each(|x| self.fill([x..x + 2, around(1), floor..DEPTH], Some(STONE)));
        self.fill([around(7), around(7), floor - 14..floor + 8], Some(STONE));
        self.fill([around(5), around(5), floor - 12..floor], None);
        self.fill([middle..middle + 8, around(1), floor - 4..floor], None);
        self.fill([around(1), around(1), floor - 12..floor], Some(Rgb::hex(0xc83c32)));
        (0..8).for_each(|step| {
            self.fill(
                [around(8 - step), around(8 - step), floor - 15 - step..floor - 14 - step],
                Some(Rgb::hex(0xa03c28)),
            )
        });
        self.fill([around(1), middle - 100..middle + 100, 57..60], None);
        if edition == Edition::Edited {
            self.fill([middle - 4..middle - 2, middle + 3..middle + 5, floor - 12..floor], Some(Rgb::hex(0xffc828)));
            self.fill([around(1), middle - 7..middle - 5, floor - 8..floor], None);
        }
    }

    pub fn top(&self, x: usize, y: usize) -> usize {
        self.solid[y * self.side + x].trailing_zeros() as usize
    }

    /// Makes a box solid in a colour, or air.
    pub fn fill(&mut self, [xs, ys, zs]: [Range<usize>; 3], color: Option<Rgb>) {
        for (x, y, z) in
            ys.flat_map(|y| xs.clone().map(move |x| (x, y))).flat_map(|(x, y)| zs.clone().map(move |z| (x, y, z)))
        {
            let column = &mut self.solid[y * self.side + x];
            *column = *column & !(1 << z) | u64::from(color.is_some()) << z;
            self.painted.extend(color.map(|color| ([x, y, z], color)));
        }
    }

    fn color(&self, x: usize, y: usize, z: usize) -> Rgb {
        let grain = hash(x as i64, y as i64, z as i64);
        self.painted.get(&[x, y, z]).copied().unwrap_or_else(|| {
            let bands = [
                (SEA_LEVEL + 1, 0x2864aa),
                (SEA_LEVEL - 1, 0xdcc88c),
                (46, 0x5aa03c),
                (38, 0x6e8c46),
                (28, 0x8c8278),
                (0, 0xf0f0f5),
            ];
            let band = bands.into_iter().find(|(from, _)| z >= *from).map_or(0, |(_, color)| color);
            Rgb::hex(band).scaled(0.94 + 0.03 * (grain * 3.0).floor())
        })
    }

    fn exposed(&self, x: usize, y: usize) -> u64 {
        let air = |x: usize, y: usize| if x < self.side && y < self.side { !self.solid[y * self.side + x] } else { 0 };
        let beside = air(x.wrapping_sub(1), y) | air(x + 1, y) | air(x, y.wrapping_sub(1)) | air(x, y + 1);
        (beside | air(x, y) << 1 | air(x, y) >> 1 | 1) & !air(x, y)
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        (0..self.solid.len()).for_each(|index| self.encode_column(index % self.side, index / self.side, &mut bytes));
        bytes
    }

    fn encode_column(&self, x: usize, y: usize, bytes: &mut Vec<u8>) {
        let (solid, exposed) = (self.solid[y * self.side + x], self.exposed(x, y));
        let run_end = |mask: u64, from: usize| {
            from + mask.checked_shr(from as u32).map_or(0, |rest| rest.trailing_ones() as usize)
        };
        let mut air_start = 0;
        loop {
            let top_start = run_end(!solid, air_start);
            let top_end = run_end(exposed, top_start);
            let bottom_start = run_end(solid & !exposed, top_end);
            // Colours that reach the floor become the top run of one more span.
            let bottom_end = Some(run_end(exposed, bottom_start)).filter(|&end| end < DEPTH).unwrap_or(bottom_start);
            let colored: Vec<_> = (top_start..top_end).chain(bottom_start..bottom_end).collect();
            bytes.extend(
                [if bottom_end == DEPTH { 0 } else { colored.len() + 1 }, top_start, top_end - 1, air_start]
                    .map(|field| field as u8),
            );
            bytes.extend(
                colored
                    .into_iter()
                    .map(|z| self.color(x, y, z))
                    .flat_map(|Rgb([red, green, blue])| [blue, green, red, 0x80]),
            );
            if bottom_end == DEPTH {
                return;
            }
            air_start = bottom_end;
        }
    }
}

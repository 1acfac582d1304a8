//! Writes MCEdit schematics.

use super::nbt::Nbt;
use super::{Edition, gzip, noise};
use crate::model::{Bounds, Pos};

pub struct Schematic {
    size: [i64; 3],
    /// Id and meta, in YZX order.
    blocks: Vec<(u8, u8)>,
}

impl Schematic {
    pub fn new(size: [i64; 3], block_at: impl Fn(Pos) -> (u8, u8)) -> Self {
        Self { size, blocks: Bounds::of_size(size).cells().map(block_at).collect() }
    }

    pub fn tags(&self) -> Nbt {
        let [width, height, length] = self.size.map(|side| Nbt::Short(side as i16));
        let (ids, metas) = self.blocks.iter().copied().unzip();
        Nbt::Compound(vec![
            ("Width", width),
            ("Height", height),
            ("Length", length),
            ("Materials", Nbt::Text("Alpha".into())),
            ("Blocks", Nbt::Bytes(ids)),
            ("Data", Nbt::Bytes(metas)),
            ("Entities", Nbt::List(Vec::new())),
            ("TileEntities", Nbt::List(Vec::new())),
        ])
    }

    pub fn encode(&self) -> Vec<u8> {
        gzip(&self.tags().encode("Schematic"))
    }
}

/// A roofed well in a yard of 7×7.
pub fn well(edition: Edition) -> Schematic {
    Schematic::new([7, 7, 7], |[x, y, z]| {
        let (ring, is_corner) = ((x - 3).abs().max((z - 3).abs()), (x - 3).abs() == (z - 3).abs());
        match (y, ring) {
            (0, 0) | (1, 0) => (9, 0),
            (0, 3) => (2, 0),
            (0, _) | (1, 1) => (4, 0),
            (2..=4, 1) if is_corner => (85, 0),
            (5, 0..=2) | (6, 0..=1) => (35, if edition == Edition::Edited && y == 6 { 4 } else { 14 }),
            _ => (0, 0),
        }
    })
}

/// Low hills under much air, as large exports are.
pub fn hills(size: [i64; 3]) -> Schematic {
    let heights: Vec<_> = (0..size[0] * size[2])
        .map(|index| (noise((index % size[0]) as f32 / 20.0, (index / size[0]) as f32 / 20.0) * 24.0) as i64)
        .collect();
    Schematic::new(size, |[x, y, z]| match heights[(z * size[0] + x) as usize] - y {
        0 => (2, 0),
        1.. => (1, 0),
        _ => (0, 0),
    })
}

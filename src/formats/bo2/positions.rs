//! Which line has the last word on each position.

use rustc_hash::FxHashMap;

const VACANT: u32 = u32::MAX;

/// Positions are hashed by bricks of 2×2×2. Objects are mostly solid, so that takes a third of the memory.
#[derive(Default)]
pub struct Positions(FxHashMap<[i32; 3], [u32; 8]>);

fn slot([x, y, z]: [i32; 3]) -> ([i32; 3], usize) {
    ([x >> 1, y >> 1, z >> 1], (x & 1 | (y & 1) << 1 | (z & 1) << 2) as usize)
}

impl Positions {
    /// Makes room for about `expected` positions.
    pub fn reserve(&mut self, expected: usize) {
        self.0.reserve(expected.div_ceil(6));
    }

    /// Returns the entry that had the position before.
    pub fn insert(&mut self, triple: [i32; 3], entry: usize) -> Option<usize> {
        let (brick, corner) = slot(triple);
        let earlier = std::mem::replace(&mut self.0.entry(brick).or_insert([VACANT; 8])[corner], entry as u32);
        (earlier != VACANT).then_some(earlier as usize)
    }

    pub fn get(&self, triple: [i32; 3]) -> Option<usize> {
        let (brick, corner) = slot(triple);
        Some(self.0.get(&brick)?[corner]).filter(|&entry| entry != VACANT).map(|entry| entry as usize)
    }

    /// One entry for each position, in no order.
    pub fn entries(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.values().flatten().filter(|&&entry| entry != VACANT).map(|&entry| entry as usize)
    }
}

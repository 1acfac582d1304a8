//! A schematic's block arrays, read in place.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::formats::minecraft::{Block, BlockBox, Kind};
use crate::model::Span;

/// How bits 8 to 11 of the ids are stored. No tag says which order a file has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    EvenInLowNibble,
    EvenInHighNibble,
    BytePerCell,
}

impl Order {
    pub fn describe(self) -> &'static str {
        match self {
            Self::EvenInLowNibble => "AddBlocks read low nibble first, as WorldEdit writes it",
            Self::EvenInHighNibble => "AddBlocks read high nibble first, as MCEdit and Schematica write it",
            Self::BytePerCell => "Add, a byte for each cell",
        }
    }
}

pub struct HighBits {
    pub bytes: Span,
    pub order: Order,
}

impl HighBits {
    pub fn of(&self, cell: usize) -> u8 {
        let byte = |index: usize| self.bytes.bytes().get(index).copied().unwrap_or(0);
        match self.order {
            Order::BytePerCell => byte(cell) & 15,
            order if cell.is_multiple_of(2) == (order == Order::EvenInLowNibble) => byte(cell / 2) & 15,
            _ => byte(cell / 2) >> 4,
        }
    }
}

pub struct Blocks {
    pub size: [i64; 3],
    /// No longer than the volume.
    pub ids: Span,
    pub metas: Span,
    pub high: Option<HighBits>,
    /// The file's own names for ids.
    pub names: FxHashMap<i32, String>,
}

impl Blocks {
    pub fn block(&self, index: usize) -> Block {
        let high = self.high.as_ref().map_or(0, |high| high.of(index));
        let byte = |array: &Span| array.bytes().get(index).copied().unwrap_or(0);
        Block { id: i32::from(high) << 8 | i32::from(byte(&self.ids)), meta: (byte(&self.metas) & 15).into() }
    }

    pub fn name_of(&self, block: Block) -> String {
        self.names.get(&block.id).cloned().unwrap_or_else(|| block.name())
    }

    /// The cells that are not air.
    pub fn count(&self) -> u64 {
        let ids = self.ids.bytes();
        let low_zero = memchr::memchr_iter(0, ids);
        let air = match &self.high {
            None => low_zero.count(),
            Some(high) => low_zero.filter(|&cell| high.of(cell) == 0).count(),
        };
        (ids.len() - air) as u64
    }
}

impl BlockBox for Blocks {
    fn size(&self) -> [i64; 3] {
        self.size
    }

    fn stored_cells(&self) -> usize {
        self.ids.len()
    }

    fn key(&self, index: usize) -> u32 {
        let block = self.block(index);
        (block.id << 4 | block.meta) as u32
    }

    fn kinds(&self) -> Vec<(u32, Kind)> {
        const RUN: usize = 32;
        let mut counts = FxHashMap::<u32, u64>::default();
        let (ids, metas) = (self.ids.bytes(), self.metas.bytes());
        for start in (0..ids.len()).step_by(RUN) {
            // Large schematics are mostly air, which is counted a run at a time.
            let is_zero = |array: &[u8]| array.get(start..start + RUN) == Some(&[0; RUN]);
            if self.high.is_none() && is_zero(ids) && is_zero(metas) {
                *counts.entry(0).or_default() += RUN as u64;
            } else {
                (start..ids.len().min(start + RUN)).for_each(|index| *counts.entry(self.key(index)).or_default() += 1);
            }
        }
        BTreeMap::from_iter(counts)
            .into_iter()
            .map(|(key, count)| {
                let block = Block { id: (key >> 4) as i32, meta: (key & 15) as i32 };
                (key, Kind { block: Some(block), letter: None, name: self.names.get(&block.id).cloned(), count })
            })
            .collect()
    }

    fn span(&self, index: usize) -> Span {
        self.ids.part(index, 1)
    }

    fn stored(&self, cells: Range<usize>) -> Option<Vec<&[u8]>> {
        self.high.is_none().then_some(())?;
        Some(vec![self.ids.bytes().get(cells.clone())?, self.metas.bytes().get(cells).unwrap_or_default()])
    }
}

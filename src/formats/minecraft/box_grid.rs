//! A full box of blocks in YZX order, as cubesets and schematics store them.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{AIR_GLYPH, Block, Letters};
use crate::model::{Axis, Bounds, Cell, Fill, Grid, Guide, LegendEntry, Marker, Pos, Rgb, Span, Vertical};

const UNDEFINED_COLOR: Rgb = Rgb::hex(0xff00ff);

/// One kind of cell in a box.
pub struct Kind {
    /// `None` for a letter with no definition.
    pub block: Option<Block>,
    /// The file's own letter, if it has them.
    pub letter: Option<char>,
    /// The file's own name for the block.
    pub name: Option<String>,
    pub count: u64,
}

pub trait BlockBox: Send + Sync {
    fn size(&self) -> [i64; 3];

    /// The cells that are really stored, which a damaged file has fewer of than its size says.
    fn stored_cells(&self) -> usize;

    /// What tells the cell at an index below [`Self::stored_cells`] from other kinds.
    fn key(&self, index: usize) -> u32;

    fn kinds(&self) -> Vec<(u32, Kind)>;

    fn span(&self, index: usize) -> Span;

    /// The bytes that decide a range of cells, if bytes alone do.
    fn stored(&self, _cells: Range<usize>) -> Option<Vec<&[u8]>> {
        None
    }

    fn position(&self, index: usize) -> Pos {
        let ([width, _, length], index) = (self.size(), index as i64);
        [index % width, index / width / length, index / width % length]
    }
}

pub struct BoxGrid {
    blocks: Arc<dyn BlockBox>,
    size: [i64; 3],
    stored_cells: usize,
    pub markers: Vec<Marker>,
    pub guides: Vec<Guide>,
    /// Whether sponge means "leave the world as it is".
    pub sponge_is_placeholder: bool,
    palette: OnceLock<FxHashMap<u32, (Cell, LegendEntry)>>,
}

impl BoxGrid {
    pub fn new(blocks: Arc<dyn BlockBox>) -> Self {
        let (size, stored_cells) = (blocks.size(), blocks.stored_cells());
        let palette = OnceLock::new();
        Self {
            blocks,
            size,
            stored_cells,
            markers: Vec::new(),
            guides: Vec::new(),
            sponge_is_placeholder: false,
            palette,
        }
    }

    fn index(&self, pos @ [x, y, z]: Pos) -> Option<usize> {
        let [width, _, length] = self.size;
        self.bounds().contains(pos).then_some(())?;
        let index = y.checked_mul(length)?.checked_add(z)?.checked_mul(width)?.checked_add(x)? as usize;
        (index < self.stored_cells).then_some(index)
    }

    fn entry(&self, pos: Pos) -> Option<&(Cell, LegendEntry)> {
        self.palette().get(&self.blocks.key(self.index(pos)?))
    }

    fn palette(&self) -> &FxHashMap<u32, (Cell, LegendEntry)> {
        self.palette.get_or_init(|| {
            let mut kinds = self.blocks.kinds();
            kinds.sort_by_key(|(key, kind)| (std::cmp::Reverse(kind.count), *key));
            let mut letters = Letters::default();
            kinds.into_iter().map(|(key, kind)| (key, self.describe_kind(kind, &mut letters))).collect()
        })
    }

    fn describe_kind(&self, Kind { block, letter, name, count }: Kind, letters: &mut Letters) -> (Cell, LegendEntry) {
        let Some(block) = block else {
            let (glyph, color) = (letter.unwrap_or('?'), Some(UNDEFINED_COLOR));
            return (
                Cell { color, ..Cell::AIR },
                LegendEntry { glyph, color, label: "not defined".to_owned(), count: Some(count) },
            );
        };
        let name = name.unwrap_or_else(|| block.name());
        let (fill, remark) = match block.id {
            Block::AIR_ID => (Fill::Air, ""),
            Block::SPONGE_ID if self.sponge_is_placeholder => (Fill::Placeholder, ": leaves the world as it is"),
            _ => (Fill::Visible, ""),
        };
        let glyph = letter.unwrap_or_else(|| if fill == Fill::Air { AIR_GLYPH } else { letters.pick(&name) });
        let color = block.color().filter(|_| fill == Fill::Visible);
        (
            Cell { fill, color, identity: block.identity() },
            LegendEntry { glyph, color, label: format!("{block} {name}{remark}"), count: Some(count) },
        )
    }

    /// The part of the box that holds stored cells.
    fn stored_bounds(&self) -> Bounds {
        let (cells, [width, height, length]) = ((self.stored_cells as i64).max(1), self.size);
        let rows = (cells - 1) / width + 1;
        Bounds::of_size([width.min(cells), height.min((rows - 1) / length + 1), length.min(rows)])
    }
}

impl Grid for BoxGrid {
    fn vertical(&self) -> Vertical {
        Vertical::YUp
    }

    fn bounds(&self) -> Bounds {
        Bounds::of_size(self.size)
    }

    fn cell(&self, pos: Pos) -> Cell {
        self.entry(pos).map_or(Cell::ABSENT, |entry| entry.0)
    }

    fn glyph(&self, pos: Pos) -> char {
        self.entry(pos).map_or(' ', |entry| entry.1.glyph)
    }

    fn describe(&self, pos: Pos) -> String {
        self.entry(pos).map_or_else(|| "not in the file".to_owned(), |entry| entry.1.label.clone())
    }

    fn span_of(&self, pos: Pos) -> Option<Span> {
        Some(self.blocks.span(self.index(pos)?))
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let mut legend: Vec<_> = self.palette().values().map(|entry| entry.1.clone()).collect();
        legend.sort_by(|a, b| b.count.cmp(&a.count).then_with(|| a.label.cmp(&b.label)).then(a.glyph.cmp(&b.glyph)));
        legend
    }

    fn top(&self, x: i64, z: i64) -> Option<i64> {
        self.core().along(Axis::Y).rev().find(|&y| self.cell([x, y, z]).is_solid())
    }

    fn core(&self) -> Bounds {
        self.stored_bounds().around([0; 3], 4095)
    }

    fn regions(&self) -> Vec<Bounds> {
        vec![self.stored_bounds()]
    }

    fn stored(&self, region: Bounds) -> Option<Vec<&[u8]>> {
        self.blocks.stored(self.index(region.min)?..self.index(region.max)? + 1)
    }

    fn markers(&self) -> &[Marker] {
        &self.markers
    }

    fn guides(&self) -> Vec<Guide> {
        self.guides.clone()
    }
}

//! Voxels, in the coordinates that their file uses.

use std::fmt;
use std::sync::Arc;

use super::{Rgb, Span, Timeline};

/// x, y, z.
pub type Pos = [i64; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X,
    Y,
    Z,
}

impl Axis {
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    pub fn of(self, pos: Pos) -> i64 {
        pos[self as usize]
    }

    /// `pos` with this coordinate replaced.
    pub fn with(self, mut pos: Pos, value: i64) -> Pos {
        pos[self as usize] = value;
        pos
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["x", "y", "z"][*self as usize])
    }
}

/// Which way is up. In both, x runs east and the other level axis runs south.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vertical {
    YUp,
    ZDown,
}

impl Vertical {
    pub fn axis(self) -> Axis {
        if self == Self::YUp { Axis::Y } else { Axis::Z }
    }

    pub fn south(self) -> Axis {
        if self == Self::YUp { Axis::Z } else { Axis::Y }
    }

    /// What going up adds to the vertical coordinate.
    pub fn up(self) -> i64 {
        if self == Self::YUp { 1 } else { -1 }
    }

    pub fn pos(self, east: i64, south: i64, level: i64) -> Pos {
        if self == Self::YUp { [east, level, south] } else { [east, south, level] }
    }
}

/// A box of cells, both corners included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bounds {
    pub min: Pos,
    pub max: Pos,
}

impl Bounds {
    pub fn of_cell(pos: Pos) -> Self {
        Self { min: pos, max: pos }
    }

    /// From the origin, with at least one cell on each axis.
    pub fn of_size(size: [i64; 3]) -> Self {
        Self { min: [0; 3], max: size.map(|len| len.max(1) - 1) }
    }

    pub fn size(&self) -> [i64; 3] {
        std::array::from_fn(|i| self.max[i] - self.min[i] + 1)
    }

    pub fn center(&self) -> Pos {
        std::array::from_fn(|i| self.min[i].midpoint(self.max[i]))
    }

    pub fn along(&self, axis: Axis) -> std::ops::RangeInclusive<i64> {
        axis.of(self.min)..=axis.of(self.max)
    }

    pub fn contains(&self, pos: Pos) -> bool {
        (0..3).all(|i| (self.min[i]..=self.max[i]).contains(&pos[i]))
    }

    pub fn nearest(&self, pos: Pos) -> Pos {
        std::array::from_fn(|i| pos[i].clamp(self.min[i], self.max[i]))
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: std::array::from_fn(|i| self.min[i].min(other.min[i])),
            max: std::array::from_fn(|i| self.max[i].max(other.max[i])),
        }
    }

    /// The part of this box within `reach` cells of `pos`, or of the nearest cell to it.
    pub fn around(&self, pos: Pos, reach: i64) -> Self {
        let pos = self.nearest(pos);
        Self { min: self.nearest(pos.map(|c| c - reach)), max: self.nearest(pos.map(|c| c + reach)) }
    }

    /// One layer of this box.
    pub fn layer(&self, axis: Axis, layer: i64) -> Self {
        Self { min: axis.with(self.min, layer), max: axis.with(self.max, layer) }
    }

    /// Every cell, with x running fastest and y slowest.
    pub fn cells(self) -> impl Iterator<Item = Pos> {
        self.along(Axis::Y)
            .flat_map(move |y| self.along(Axis::Z).flat_map(move |z| self.along(Axis::X).map(move |x| [x, y, z])))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fill {
    /// The file says nothing of this cell.
    Absent,
    Air,
    /// A block that stands for "leave the world as it is", and is not pictured.
    Placeholder,
    /// Solid, but stored without a look of its own.
    Buried,
    Visible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub fill: Fill,
    pub color: Option<Rgb>,
    /// Equal for the same colour or block, in this file or in another of its format.
    pub identity: u64,
}

impl Cell {
    pub const ABSENT: Self = Self { fill: Fill::Absent, color: None, identity: 0 };
    pub const AIR: Self = Self { fill: Fill::Air, color: None, identity: 0 };

    pub fn is_empty(&self) -> bool {
        matches!(self.fill, Fill::Absent | Fill::Air)
    }

    pub fn is_solid(&self) -> bool {
        matches!(self.fill, Fill::Buried | Fill::Visible)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LegendEntry {
    pub glyph: char,
    pub color: Option<Rgb>,
    pub label: String,
    pub count: Option<u64>,
}

/// A cell with a meaning beyond its content, such as a connector or the origin.
#[derive(Clone, Debug)]
pub struct Marker {
    pub pos: Pos,
    pub glyph: char,
    pub label: String,
    pub span: Option<Span>,
}

/// A box outlined in pictures, between two corners of cells.
#[derive(Clone, Debug)]
pub struct Guide {
    pub from: Pos,
    pub to: Pos,
    pub label: &'static str,
}

/// Cells of one kind along the vertical axis.
pub struct Run {
    pub first: i64,
    pub last: i64,
    pub fill: Fill,
    pub label: &'static str,
    /// How its ends follow from the header.
    pub formula: &'static str,
}

/// A header and the runs that it describes.
pub struct RunGroup {
    pub header: Span,
    pub fields: Vec<(&'static str, i64)>,
    pub runs: Vec<Run>,
}

/// How a column of a run-length grid is stored.
pub struct ColumnReport {
    pub span: Span,
    pub groups: Vec<RunGroup>,
    pub first_color: Option<Rgb>,
}

pub trait Grid: Send + Sync {
    fn vertical(&self) -> Vertical;

    fn bounds(&self) -> Bounds;

    /// Any position may be asked for.
    fn cell(&self, pos: Pos) -> Cell;

    /// The character that stands for a cell in a slice.
    fn glyph(&self, pos: Pos) -> char;

    /// A cell in words.
    fn describe(&self, pos: Pos) -> String;

    /// The bytes that decide a cell.
    fn span_of(&self, pos: Pos) -> Option<Span>;

    fn legend(&self) -> Vec<LegendEntry>;

    /// The vertical coordinate of a column's highest solid cell.
    fn top(&self, east: i64, south: i64) -> Option<i64>;

    /// The part worth picturing. Its sides are a few thousand cells at most, however far the bounds stray.
    fn core(&self) -> Bounds {
        self.bounds().around(self.bounds().min, 4095)
    }

    /// Boxes that do not overlap and hold every cell that is not absent.
    fn regions(&self) -> Vec<Bounds> {
        vec![self.bounds()]
    }

    /// Bytes that decide every cell of a box, if they lie together: equal bytes mean equal cells.
    fn stored(&self, _region: Bounds) -> Option<Vec<&[u8]>> {
        None
    }

    fn markers(&self) -> &[Marker] {
        &[]
    }

    fn guides(&self) -> Vec<Guide> {
        Vec::new()
    }

    /// `None` for a grid that is not stored by columns, and for a column that is not there.
    fn column(&self, _east: i64, _south: i64) -> Option<ColumnReport> {
        None
    }

    fn timeline(&self) -> Option<&Timeline> {
        None
    }

    /// The grid at another frame of its timeline.
    fn at_frame(&self, _frame: usize) -> Option<Arc<dyn Grid>> {
        None
    }

    /// The cells that this frame changed.
    fn fresh_cells(&self) -> Vec<Pos> {
        Vec::new()
    }
}

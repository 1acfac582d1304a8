//! A vcap's `world.dat`: an index of its sections and block updates, whose cells are read in place.

mod checks;
mod grid;
mod kinds;
mod tree;

pub use tree::node;

use std::ops::Range;
use std::sync::OnceLock;

use super::package::Package;
use super::rules::vcap as rules;
use crate::decode::limits::Budget;
use crate::decode::nbt::{self, Tag};
use crate::decode::packing::{Method, Packing};
use crate::model::{Pos, Report, Rgb, Span};
use kinds::Kinds;

const SIDE: i64 = 16;
const SECTION_CELLS: usize = 4096;

/// Where cell `index` of a section lies in it.
fn offset_in_section(index: usize) -> Pos {
    let index = index as i64;
    [index % SIDE, index / SIDE / SIDE, index / SIDE % SIDE]
}

struct Section {
    frame: usize,
    /// In units of 16 blocks.
    pos: Pos,
    /// Indices into [`Kinds`].
    palette: Vec<u32>,
    blocks: Span,
    /// 4, or 1 in files from before November 2021.
    index_size: usize,
    /// `colorPalette` and `colors`.
    tints: Option<(Span, Span)>,
}

impl Section {
    fn origin(&self) -> Pos {
        self.pos.map(|coordinate| coordinate * SIDE)
    }

    fn palette_index(&self, cell: usize) -> Option<i32> {
        let bytes = self.blocks.bytes().get(cell * self.index_size..)?;
        if self.index_size == 1 {
            Some((*bytes.first()? as i8).into())
        } else {
            bytes.first_chunk().map(|&index| i32::from_be_bytes(index))
        }
    }

    fn kind(&self, cell: usize) -> Option<u32> {
        self.palette.get(self.palette_index(cell)? as usize).copied()
    }

    fn tint(&self, cell: usize) -> Option<Rgb> {
        let (palette, offsets) = self.tints.as_ref()?;
        // The writer cuts the offset to a byte; 171 is the inverse of 3 modulo 256, which gives the colour's number back.
        let number = usize::from(offsets.bytes().get(cell)?.wrapping_mul(171));
        palette.bytes().get(number * 3..)?.first_chunk().map(|&rgb| Rgb(rgb))
    }
}

/// One block of a predicted frame.
struct Update {
    frame: usize,
    pos: Pos,
    kind: u32,
    tint: Option<Rgb>,
    span: Span,
}

struct Frame {
    time: f64,
    span: Span,
    updates: Range<usize>,
}

pub struct World {
    stored: Span,
    /// Set if the entry is gzipped, which it must not be.
    pub packing: Option<Packing>,
    root: Option<Tag>,
    frames: Vec<Frame>,
    sections: Vec<Section>,
    updates: Vec<Update>,
    kinds: Kinds,
    /// The cells of the first frame whose mesh has vertices.
    pub visible_blocks: u64,
    lookup: OnceLock<grid::Lookup>,
}

impl World {
    pub fn read(package: &Package, budget: &Budget, report: &mut Report) -> Option<Self> {
        let file = package.file("world.dat")?;
        let stored = file.content.clone();
        let packing = Method::of(stored.bytes())
            .filter(|&method| method == Method::Gzip)
            .and_then(|_| Packing::open(&stored, budget));
        // What a damaged entry or document lacks follows from the damage.
        let mut knock_on = Report::default();
        let report = if file.is_sound { report } else { &mut knock_on };
        if let Some(packing) = &packing {
            report.add(&rules::WORLD_COMPRESSED, stored.clone(), "world.dat is gzip data; it must be plain NBT");
            packing
                .fault
                .iter()
                .filter(|fault| fault.limit.is_some())
                .for_each(|fault| fault.report(&rules::WORLD_COMPRESSED, report));
        }
        let (root, fault) = nbt::parse(packing.as_ref().map_or(&stored, |packing| &packing.payload));
        fault.iter().for_each(|fault| fault.report(&rules::NBT_MALFORMED, report));
        let (frames, sections, updates) = Default::default();
        let mut world = Self {
            stored,
            packing,
            root: root.clone(),
            frames,
            sections,
            updates,
            kinds: Kinds::of(package),
            visible_blocks: 0,
            lookup: OnceLock::new(),
        };
        if let Some(root) = root {
            let found = checks::read_frames(&mut world, &root, &package.listing);
            if fault.is_none() {
                report.merge(found);
            }
        }
        Some(world)
    }

    pub fn is_stored_in(&self, content: &Span) -> bool {
        self.stored.is_in(&content.source)
    }

    pub fn frame_count(&self) -> usize {
        self.frames.len()
    }

    /// The time of the latest frame, in seconds.
    pub fn duration(&self) -> f64 {
        self.frames.iter().map(|frame| frame.time).filter(|time| time.is_finite()).fold(0.0, f64::max)
    }

    /// The last frame that has begun by a time.
    pub fn frame_at(&self, seconds: f64) -> usize {
        self.frames.iter().rposition(|frame| frame.time <= seconds + 1e-9).unwrap_or(0)
    }
}

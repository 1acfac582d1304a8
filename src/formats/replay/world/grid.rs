//! The world at one frame: its sections with the updates up to then applied.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::kinds::{BURIED_GLYPH, Look};
use super::{SECTION_CELLS, SIDE, Section, Update, World, offset_in_section};
use crate::formats::minecraft::AIR_GLYPH;
use crate::model::words::{counted, rounded};
use crate::model::{Bounds, Cell, Fill, Grid, LegendEntry, Pos, Rgb, Span, Timeline, Vertical};

/// Sections further than this from the middle one are left out of pictures.
const CORE_REACH: i64 = 1024;
/// Frames come at uneven times; playback steps through them at this rate.
const FRAMES_PER_SECOND: f64 = 4.0;
const UNTINTED: Rgb = Rgb([255; 3]);

/// What only viewing needs.
pub struct Lookup {
    /// Indices in the order of their frames.
    sections_at: FxHashMap<Pos, Vec<usize>>,
    updates_at: FxHashMap<Pos, Vec<usize>>,
    /// For each column of sections, the highest y that is ever solid in each of its 256 columns.
    ceilings: FxHashMap<[i64; 2], [i64; 256]>,
    regions: Vec<Bounds>,
    bounds: Bounds,
    core: Bounds,
    looks: Vec<Look>,
    timeline: Timeline,
}

fn section_of(pos: Pos) -> Pos {
    pos.map(|coordinate| coordinate.div_euclid(SIDE))
}

fn cell_of(pos: Pos) -> usize {
    let [x, y, z] = pos.map(|coordinate| coordinate.rem_euclid(SIDE));
    ((y * SIDE + z) * SIDE + x) as usize
}

impl Lookup {
    fn new(world: &World) -> Self {
        let (mut sections_at, mut updates_at) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        world
            .sections
            .iter()
            .enumerate()
            .for_each(|(index, section)| sections_at.entry(section.pos).or_default().push(index));
        world
            .updates
            .iter()
            .enumerate()
            .for_each(|(index, update)| updates_at.entry(update.pos).or_default().push(index));
        let whole =
            sections_at.keys().map(|pos| Bounds { min: pos.map(|c| c * SIDE), max: pos.map(|c| c * SIDE + SIDE - 1) });
        let stray = updates_at
            .keys()
            .filter(|&&pos| !sections_at.contains_key(&section_of(pos)))
            .map(|&pos| Bounds::of_cell(pos));
        let mut regions: Vec<_> = whole.chain(stray).collect();
        regions.sort_unstable();
        let middle = regions.get(regions.len() / 2).copied().unwrap_or(Bounds::of_cell([0; 3]));
        let is_near = |region: &&Bounds| (0..3).all(|axis| (region.min[axis] - middle.min[axis]).abs() <= CORE_REACH);
        let core = regions.iter().filter(is_near).copied().fold(middle, Bounds::union);
        let looks = world.kinds.looks();
        let frames: Vec<_> = world.frames.iter().map(|frame| (frame.time, frame.updates.len())).collect();
        let timeline = Timeline {
            frame_spans: world.frames.iter().map(|frame| frame.span.clone()).collect(),
            ..Timeline::of_frames(frames.len(), FRAMES_PER_SECOND, move |frame| match frames.get(frame as usize) {
                Some(&(time, 0)) => format!("frame {} ({} s)", frame as usize, rounded(time)),
                Some(&(time, updates)) => {
                    format!("frame {} ({} s), {} changed", frame as usize, rounded(time), counted(updates, "block"))
                }
                None => "no frames".to_owned(),
            })
        };
        let bounds = regions.iter().copied().fold(middle, Bounds::union);
        Self {
            ceilings: ceilings(world, &looks, core),
            sections_at,
            updates_at,
            regions,
            bounds,
            core,
            looks,
            timeline,
        }
    }
}

fn ceilings(world: &World, looks: &[Look], core: Bounds) -> FxHashMap<[i64; 2], [i64; 256]> {
    let mut ceilings = FxHashMap::<_, [i64; 256]>::default();
    let is_solid = |kind: u32| looks[kind as usize].cell.is_solid();
    let mut sections: Vec<_> = world.sections.iter().filter(|section| core.contains(section.origin())).collect();
    // From the top down, so that buried sections are passed over.
    sections.sort_by_key(|section| -section.pos[1]);
    for section in sections {
        let (columns, base) =
            (ceilings.entry([section.pos[0], section.pos[2]]).or_insert([i64::MIN; 256]), section.origin()[1]);
        for (column, ceiling) in columns.iter_mut().enumerate().filter(|(_, ceiling)| **ceiling < base + SIDE) {
            let top = (column..SECTION_CELLS).step_by(256).rev().find(|&cell| section.kind(cell).is_some_and(is_solid));
            *ceiling = top.map_or(*ceiling, |cell| (base + offset_in_section(cell)[1]).max(*ceiling));
        }
    }
    for &Update { pos: pos @ [x, y, z], .. } in
        world.updates.iter().filter(|update| is_solid(update.kind) && core.contains(update.pos))
    {
        let ceiling = &mut ceilings.entry([x.div_euclid(SIDE), z.div_euclid(SIDE)]).or_insert([i64::MIN; 256])
            [cell_of(pos) % 256];
        *ceiling = y.max(*ceiling);
    }
    ceilings
}

struct WorldAt {
    world: Arc<World>,
    frame: usize,
}

/// What decides a cell.
enum Origin<'a> {
    Section(&'a Section, usize),
    Update(&'a Update),
}

impl World {
    pub fn at(self: &Arc<Self>, frame: usize) -> Arc<dyn Grid> {
        Arc::new(WorldAt { world: self.clone(), frame })
    }

    fn lookup(&self) -> &Lookup {
        self.lookup.get_or_init(|| Lookup::new(self))
    }

    pub(super) fn look(&self, kind: u32) -> &Look {
        &self.lookup().looks[kind as usize]
    }
}

impl WorldAt {
    fn origin(&self, pos: Pos) -> Option<Origin<'_>> {
        let (world, lookup) = (&*self.world, self.world.lookup());
        let updates = lookup.updates_at.get(&pos).into_iter().flatten().map(|&index| &world.updates[index]);
        let sections =
            lookup.sections_at.get(&section_of(pos)).into_iter().flatten().map(|&index| &world.sections[index]);
        match (
            updates.rev().find(|update| update.frame <= self.frame),
            sections.rev().find(|section| section.frame <= self.frame),
        ) {
            (Some(update), section) if section.is_none_or(|section| section.frame < update.frame) => {
                Some(Origin::Update(update))
            }
            (_, section) => Some(Origin::Section(section?, cell_of(pos))),
        }
    }

    fn content(&self, pos: Pos) -> Option<(u32, Option<Rgb>)> {
        let (kind, tint) = match self.origin(pos)? {
            Origin::Section(section, cell) => (section.kind(cell)?, section.tint(cell)),
            Origin::Update(update) => (update.kind, update.tint),
        };
        Some((kind, tint.filter(|&tint| tint != UNTINTED)))
    }
}

impl Grid for WorldAt {
    fn vertical(&self) -> Vertical {
        Vertical::YUp
    }

    fn bounds(&self) -> Bounds {
        self.world.lookup().bounds
    }

    fn cell(&self, pos: Pos) -> Cell {
        let Some((kind, tint)) = self.content(pos) else { return Cell::ABSENT };
        let cell = self.world.look(kind).cell;
        match tint.filter(|_| cell.is_solid()) {
            Some(tint @ Rgb([red, green, blue])) => Cell {
                color: cell.color.map(|color| color.mixed(tint, 0.5)),
                identity: cell.identity ^ u64::from(u32::from_be_bytes([1, red, green, blue])),
                ..cell
            },
            None => cell,
        }
    }

    fn glyph(&self, pos: Pos) -> char {
        self.content(pos).map_or(' ', |(kind, _)| self.world.look(kind).glyph)
    }

    fn describe(&self, pos: Pos) -> String {
        let Some((kind, tint)) = self.content(pos) else { return "not in the file".to_owned() };
        let look = self.world.look(kind);
        let buried = if look.cell.fill == Fill::Buried { ", buried" } else { "" };
        format!("{}{buried}{}", look.name, tint.map_or_else(String::new, |tint| format!(", tint {tint}")))
    }

    fn span_of(&self, pos: Pos) -> Option<Span> {
        Some(match self.origin(pos)? {
            Origin::Section(section, cell) => section.blocks.part(cell * section.index_size, section.index_size),
            Origin::Update(update) => update.span.clone(),
        })
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let entry = |glyph, color, label: &str| LegendEntry { glyph, color, label: label.to_owned(), count: None };
        let visible = self.world.lookup().looks.iter().filter(|look| look.cell.fill == Fill::Visible);
        let mut visible: Vec<_> = visible
            .map(|look| entry(look.glyph, look.cell.color, look.name.trim_start_matches("minecraft:")))
            .collect();
        visible.sort_by(|a, b| a.label.cmp(&b.label));
        visible.dedup();
        [entry(AIR_GLYPH, None, "air"), entry(BURIED_GLYPH, None, "buried")].into_iter().chain(visible).collect()
    }

    fn top(&self, x: i64, z: i64) -> Option<i64> {
        let lookup = self.world.lookup();
        let ceiling = lookup.ceilings.get(&[x.div_euclid(SIDE), z.div_euclid(SIDE)])?[cell_of([x, 0, z])];
        (lookup.core.min[1]..=ceiling)
            .rev()
            .find(|&y| self.content([x, y, z]).is_some_and(|(kind, _)| self.world.look(kind).cell.is_solid()))
    }

    fn core(&self) -> Bounds {
        self.world.lookup().core
    }

    fn regions(&self) -> Vec<Bounds> {
        self.world.lookup().regions.clone()
    }

    fn timeline(&self) -> Option<&Timeline> {
        (self.world.frames.len() > 1).then(|| &self.world.lookup().timeline)
    }

    fn at_frame(&self, frame: usize) -> Option<Arc<dyn Grid>> {
        Some(self.world.at(frame))
    }

    fn fresh_cells(&self) -> Vec<Pos> {
        let updates = self.world.frames.get(self.frame).map_or(0..0, |frame| frame.updates.clone());
        self.world.updates[updates].iter().map(|update| update.pos).collect()
    }
}

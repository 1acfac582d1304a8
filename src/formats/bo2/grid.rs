//! An object's cells. They are sparse, so a stray coordinate costs nothing.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::line::{BlockLine, Material};
use super::object::Object;
use crate::decode::text::guessed;
use crate::formats::minecraft::{AIR_GLYPH, Block, Letters, color_of_name};
use crate::model::{Bounds, Cell, Fill, Grid, Guide, LegendEntry, Marker, Pos, Span, Vertical};

/// Cells further than this from the middle of the object are left out of pictures.
const CORE_REACH: i64 = 256;

pub struct Cells {
    object: Arc<Object>,
    origin: [Marker; 1],
    index: OnceLock<Index>,
}

struct Index {
    /// The commonest first.
    palette: Vec<(Cell, LegendEntry)>,
    kinds: FxHashMap<Pos, usize>,
    tops: FxHashMap<[i64; 2], i64>,
    core: Bounds,
}

/// A block line's cell, its spelling such as `17.2`, and its name.
pub fn look(line: &BlockLine<'_>) -> (Cell, String, String) {
    let meta = line.data.unwrap_or(0);
    match line.material {
        Material::Id(id) => {
            let block = Block { id, meta };
            let fill = if id == Block::AIR_ID { Fill::Air } else { Fill::Visible };
            (Cell { fill, color: block.color(), identity: block.identity() }, format!("{id}.{meta}"), block.name())
        }
        Material::Name(name) => {
            let name = guessed(name).to_lowercase();
            let visible = Cell {
                fill: Fill::Visible,
                color: Some(color_of_name(&name)),
                identity: FxBuildHasher.hash_one((&name, meta)),
            };
            (
                if name.rsplit(':').next() == Some("air") { Cell::AIR } else { visible },
                format!("{name}.{meta}"),
                String::new(),
            )
        }
    }
}

impl Cells {
    pub fn new(object: Arc<Object>) -> Self {
        let origin = Marker { pos: [0; 3], glyph: '+', label: "origin".to_owned(), span: None };
        Self { object, origin: [origin], index: OnceLock::new() }
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut groups: FxHashMap<_, Vec<BlockLine<'_>>> = FxHashMap::default();
            for line in self.object.cells.entries().filter_map(|entry| self.object.block(entry)) {
                groups.entry((line.material, line.data.unwrap_or(0))).or_default().push(line);
            }
            let mut groups: Vec<_> = groups.into_values().map(|lines| (look(&lines[0]), lines)).collect();
            groups.sort_by(|a, b| b.1.len().cmp(&a.1.len()).then_with(|| a.0.1.cmp(&b.0.1)));
            let core = core_of(groups.iter().flat_map(|group| &group.1).map(BlockLine::position).collect());
            let mut index =
                Index { palette: Vec::new(), kinds: FxHashMap::default(), tops: FxHashMap::default(), core };
            let mut letters = Letters::default();
            for ((cell, spelling, name), lines) in groups {
                for pos @ [x, y, z] in lines.iter().map(BlockLine::position) {
                    index.kinds.insert(pos, index.palette.len());
                    if cell.is_solid() && core.contains(pos) {
                        index.tops.entry([x, z]).and_modify(|top| *top = y.max(*top)).or_insert(y);
                    }
                }
                let glyph = if cell.is_solid() {
                    letters.pick(if name.is_empty() { &spelling } else { &name })
                } else {
                    AIR_GLYPH
                };
                let label = format!("{spelling} {name}").trim_end().to_owned();
                index
                    .palette
                    .push((cell, LegendEntry { glyph, color: cell.color, label, count: Some(lines.len() as u64) }));
            }
            index
        })
    }

    fn entry(&self, pos: Pos) -> Option<&(Cell, LegendEntry)> {
        let index = self.index();
        index.kinds.get(&pos).map(|&kind| &index.palette[kind])
    }
}

/// The box of the cells near the middle one, and of the origin if that is near too.
fn core_of(mut cells: Vec<Pos>) -> Bounds {
    let middle = cells.len() / 2;
    let center = if cells.is_empty() {
        [0; 3]
    } else {
        *cells.select_nth_unstable_by_key(middle, |&pos| (pos.iter().sum::<i64>(), pos)).1
    };
    let is_near = |pos: &Pos| (0..3).all(|axis| (pos[axis] - center[axis]).abs() <= CORE_REACH);
    cells.into_iter().chain([[0; 3]]).filter(is_near).map(Bounds::of_cell).fold(Bounds::of_cell(center), Bounds::union)
}

impl Grid for Cells {
    fn vertical(&self) -> Vertical {
        Vertical::YUp
    }

    fn bounds(&self) -> Bounds {
        self.object.bounds.unwrap_or(Bounds::of_cell([0; 3]))
    }

    fn cell(&self, pos: Pos) -> Cell {
        self.entry(pos).map_or(Cell::ABSENT, |entry| entry.0)
    }

    fn glyph(&self, pos: Pos) -> char {
        self.entry(pos).map_or(' ', |entry| entry.1.glyph)
    }

    fn describe(&self, pos: Pos) -> String {
        self.entry(pos).map_or_else(|| "no block".to_owned(), |entry| entry.1.label.clone())
    }

    fn span_of(&self, [x, y, z]: Pos) -> Option<Span> {
        let triple = [x.try_into().ok()?, z.try_into().ok()?, y.try_into().ok()?];
        Some(self.object.span(self.object.cells.get(triple)?))
    }

    fn legend(&self) -> Vec<LegendEntry> {
        self.index().palette.iter().map(|entry| entry.1.clone()).collect()
    }

    fn top(&self, x: i64, z: i64) -> Option<i64> {
        self.index().tops.get(&[x, z]).copied()
    }

    fn core(&self) -> Bounds {
        self.index().core
    }

    fn regions(&self) -> Vec<Bounds> {
        let mut regions: Vec<_> = self.index().kinds.keys().map(|&pos| Bounds::of_cell(pos)).collect();
        regions.sort_by_key(|region| [region.min[1], region.min[2], region.min[0]]);
        regions
    }

    fn markers(&self) -> &[Marker] {
        &self.origin
    }

    fn guides(&self) -> Vec<Guide> {
        let Bounds { min, max } = self.core();
        vec![Guide { from: [min[0], 0, min[2]], to: [max[0] + 1, 0, max[2] + 1], label: "ground level" }]
    }
}

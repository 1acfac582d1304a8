//! Counts the cells that differ between the grids of two documents.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Kind;
use super::tree::has_same_bytes;
use crate::analysis::Cancel;
use crate::model::{Axis, Bounds, Cell, Document, Fill, Grid, NodePath, Pos, Trail, Vertical};

/// Cells beyond this many are counted, but not marked.
const KEPT_CELLS: u64 = 200_000;

#[derive(Default)]
pub struct Voxels {
    /// By [`Kind`].
    pub counts: [u64; 3],
    /// By the path of the grid's node.
    pub cells: FxHashMap<NodePath, FxHashMap<Pos, Kind>>,
}

fn grids(document: &Document) -> Vec<(Trail, Arc<dyn Grid>)> {
    document.subjects().filter_map(|(trail, subject)| Some((trail, subject.grid()?.clone()))).collect()
}

pub fn compare(old: &Document, new: &Document, cancel: &Cancel) -> Voxels {
    let (olds, news) = (grids(old), grids(new));
    let by_path: FxHashMap<_, _> = olds.iter().map(|old| (old.0.path(), old)).collect();
    let new_paths: FxHashSet<_> = news.iter().map(|new| new.0.path()).collect();
    let mut unmatched: Vec<_> = olds.iter().filter(|old| !new_paths.contains(&old.0.path())).collect();
    let mut voxels = Voxels::default();
    for (trail, grid) in &news {
        // A grid in the very place of one that is gone has been renamed.
        let renamed = || {
            Some(unmatched.remove(
                unmatched.iter().position(|old| old.0.index() == trail.index() && old.1.bounds() == grid.bounds())?,
            ))
        };
        let before = by_path.get(&trail.path()).copied().or_else(renamed);
        if !before.is_some_and(|before| has_same_bytes(before.0.node(), trail.node())) {
            Pair { old: before.map(|before| &*before.1), new: Some(&**grid), cancel }.count(trail.path(), &mut voxels);
        }
    }
    for (trail, grid) in unmatched {
        Pair { old: Some(&**grid), new: None, cancel }.count(trail.path(), &mut voxels);
    }
    voxels
}

struct Pair<'a> {
    old: Option<&'a dyn Grid>,
    new: Option<&'a dyn Grid>,
    cancel: &'a Cancel,
}

impl Pair<'_> {
    fn is_stored_alike(&self, region: Bounds) -> bool {
        let Some((old, new)) = self.old.zip(self.new).filter(|(old, new)| old.bounds() == new.bounds()) else {
            return false;
        };
        old.stored(region).is_some_and(|bytes| new.stored(region) == Some(bytes))
    }

    /// The cells of a region, less the layers and lines whose bytes are equal.
    fn suspects(&self, region: Bounds, vertical: Vertical) -> impl Iterator<Item = Pos> {
        let line_axis = if vertical == Vertical::ZDown { Axis::X } else { Axis::Z };
        let differs = |part: &Bounds| !self.cancel.is_cancelled() && !self.is_stored_alike(*part);
        let layers = region.along(Axis::Y).map(move |y| region.layer(Axis::Y, y)).filter(differs);
        layers
            .flat_map(move |layer| layer.along(line_axis).map(move |at| layer.layer(line_axis, at)))
            .filter(differs)
            .filter_map(move |line| if vertical == Vertical::ZDown { self.below_the_sky(line) } else { Some(line) })
            .flat_map(Bounds::cells)
    }

    /// A column from the higher of its two tops down.
    fn below_the_sky(&self, column: Bounds) -> Option<Bounds> {
        let [x, y, _] = column.min;
        let top = [self.old, self.new].into_iter().flatten().filter_map(|grid| grid.top(x, y)).min()?;
        Some(Bounds { min: [x, y, top], ..column })
    }

    fn count(&self, path: NodePath, voxels: &mut Voxels) {
        let regions = |grid: Option<&dyn Grid>| grid.map_or_else(Vec::new, Grid::regions);
        let cell = |grid: Option<&dyn Grid>, pos| grid.map_or(Cell::ABSENT, |grid| grid.cell(pos));
        let vertical = self.new.or(self.old).map_or(Vertical::YUp, Grid::vertical);
        let (old_regions, new_regions) = (regions(self.old), regions(self.new));
        let (old_set, new_set): (FxHashSet<_>, FxHashSet<_>) =
            (old_regions.iter().collect(), new_regions.iter().collect());
        // Where regions differ, each cell is counted from the new side if that has it, and else from the old.
        let from_new = new_regions.iter().map(|region| (region, (!old_set.contains(region)).then_some(false)));
        let from_old = old_regions.iter().filter(|region| !new_set.contains(region)).map(|region| (region, Some(true)));
        let marks = voxels.cells.entry(path).or_default();
        for (&region, must_be_absent) in from_new.chain(from_old) {
            for pos in self.suspects(region, vertical) {
                let (old, new) = (cell(self.old, pos), cell(self.new, pos));
                let kind = match (old.is_empty(), new.is_empty()) {
                    _ if must_be_absent.is_some_and(|absent| absent != (new.fill == Fill::Absent)) => continue,
                    (true, false) => Kind::Added,
                    (false, true) => Kind::Removed,
                    (false, false) if old.identity != new.identity => Kind::Changed,
                    _ => continue,
                };
                voxels.counts[kind as usize] += 1;
                if voxels.counts.iter().sum::<u64>() <= KEPT_CELLS {
                    marks.insert(pos, kind);
                }
            }
        }
    }
}

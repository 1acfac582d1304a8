//! One layer of a grid, as glyphs with rulers.

use std::collections::BTreeSet;

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use rustc_hash::FxHashMap;

use super::theme::{self, Theme};
use super::{Highlights, Mark};
use crate::model::words::grouped;
use crate::model::{Axis, Bounds, Fill, Grid, LegendEntry, Pos, Rgb, Vertical};

/// How a layer lies on the screen: north or the sky is at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plane {
    pub axis: Axis,
    pub across: Axis,
    pub down: Axis,
    /// What one row down adds to the `down` coordinate.
    pub down_step: i64,
}

impl Plane {
    pub fn new(axis: Axis, vertical: Vertical) -> Self {
        let across = if axis == Axis::X { vertical.south() } else { Axis::X };
        let (down, down_step) =
            if axis == vertical.axis() { (vertical.south(), 1) } else { (vertical.axis(), -vertical.up()) };
        Self { axis, across, down, down_step }
    }

    pub fn moved(self, mut pos: Pos, right: i64, down: i64) -> Pos {
        pos[self.across as usize] += right;
        pos[self.down as usize] += down * self.down_step;
        pos
    }

    /// Columns and rows from `origin` to `pos`.
    pub fn offset(self, origin: Pos, pos: Pos) -> [i64; 2] {
        [self.across.of(pos) - self.across.of(origin), (self.down.of(pos) - self.down.of(origin)) * self.down_step]
    }

    /// A box's top left cell in a layer.
    pub fn corner(self, bounds: Bounds, layer: i64) -> Pos {
        let top = if self.down_step > 0 { bounds.min } else { bounds.max };
        self.axis.with(self.down.with(bounds.min, self.down.of(top)), layer)
    }

    pub fn size(self, bounds: Bounds) -> [i64; 2] {
        [self.across.of(bounds.size()), self.down.of(bounds.size())]
    }
}

/// Where a cursor may go: the grid, and markers that lie outside it.
pub fn roaming_bounds(grid: &dyn Grid) -> Bounds {
    grid.markers().iter().fold(grid.bounds(), |bounds, marker| bounds.union(Bounds::of_cell(marker.pos)))
}

/// A cell in a layer worth seeing: the one, among samples of the surface, with the most going on around it.
pub fn lively_cell(grid: &dyn Grid) -> Pos {
    const SAMPLES: i64 = 9;
    const REACH: i64 = 10;
    let (core, vertical) = (grid.core(), grid.vertical());
    let plane = Plane::new(vertical.axis(), vertical);
    let [width, length] = plane.size(core);
    let surface = (0..SAMPLES * SAMPLES).filter_map(|index| {
        let at = plane.moved(
            core.min,
            (2 * (index % SAMPLES) + 1) * width / (2 * SAMPLES),
            (2 * (index / SAMPLES) + 1) * length / (2 * SAMPLES),
        );
        Some(vertical.axis().with(at, grid.top(at[0], vertical.south().of(at))?))
    });
    let (levels, step) = (core.along(vertical.axis()), vertical.axis().of(core.size()) as usize / 16 + 1);
    let middle =
        levels.clone().take(8).chain(levels.step_by(step)).map(|level| vertical.axis().with(core.center(), level));
    let liveliness = |&pos: &Pos| {
        let window = core.around(pos, REACH).layer(plane.axis, plane.axis.of(pos));
        let is_edge = |&pos: &Pos| {
            let [a, b] = [pos, plane.moved(pos, 1, 0)].map(|pos| grid.cell(pos));
            let differ = |(a, b): (Rgb, Rgb)| a.0.into_iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 32);
            a.fill != b.fill || a.color.zip(b.color).is_some_and(differ)
        };
        let edges = window.cells().filter(is_edge).count() as i64;
        let from_center: i64 = plane.offset(core.center(), pos).map(i64::abs).iter().sum();
        // Among the lively ones, those near the middle win.
        edges.min(if width.max(length) > 4 * REACH { 80 } else { 120 }) * (width + length) * 2 - from_center * 100
    };
    let best = surface.chain(middle).max_by_key(liveliness).unwrap_or(core.center());
    if width.max(length) <= 4 * REACH { plane.axis.with(core.center(), plane.axis.of(best)) } else { best }
}

pub struct Slice<'a> {
    pub grid: &'a dyn Grid,
    pub plane: Plane,
    /// The cell at the top left.
    pub origin: Pos,
    /// Columns and rows of cells.
    pub size: [i64; 2],
    /// 2 makes cells square, with room for a mark beside each glyph.
    pub cell_width: usize,
    pub cursor: Option<Pos>,
    pub highlights: &'a Highlights,
    pub theme: Theme,
    pub is_colored: bool,
}

/// The columns left of the cells, which hold a row's coordinate.
pub fn ruler_width(bounds: Bounds, plane: Plane) -> usize {
    [bounds.min, bounds.max].map(|corner| plane.down.of(corner).to_string().len()).into_iter().max().unwrap_or(0).max(3)
        + 1
}

impl Slice<'_> {
    fn positions(&self, row: i64) -> impl Iterator<Item = Pos> + '_ {
        (0..self.size[0]).map(move |column| self.plane.moved(self.origin, column, row))
    }

    /// The bare glyphs of each row.
    pub fn rows(&self) -> Vec<String> {
        (0..self.size[1]).map(|row| self.positions(row).map(|pos| self.grid.glyph(pos)).collect()).collect()
    }

    fn ruler(&self, margin: usize) -> Line<'static> {
        let mut text = format!("{:<1$}", format!("{}\\{}", self.plane.down, self.plane.across), margin - 1);
        let every = if self.cell_width == 1 { 10 } else { 5 };
        for (index, at) in self.positions(0).map(|pos| self.plane.across.of(pos)).enumerate() {
            let column = margin + (index + 1) * self.cell_width - 1;
            if (at % every == 0 || index == 0 && self.size[0] < every)
                && text.len() < column
                && column + at.to_string().len() <= margin + (self.size[0] as usize * self.cell_width).max(4) + 1
            {
                text = format!("{text:<column$}{at}");
            }
        }
        text.dim().into()
    }

    /// The ruler, then a line for each row. `margin` is from [`ruler_width`].
    pub fn lines(&self, margin: usize) -> impl Iterator<Item = Line<'static>> {
        let markers: FxHashMap<_, _> = self.grid.markers().iter().map(|marker| (marker.pos, marker.glyph)).collect();
        let legend: FxHashMap<_, _> = self.grid.legend().into_iter().map(|entry| (entry.glyph, entry.color)).collect();
        let fresh: BTreeSet<_> = self.grid.fresh_cells().into_iter().collect();
        let rows = (0..self.size[1]).map(move |row| {
            let first = self.plane.moved(self.origin, 0, row);
            let label = format!("{:>1$} ", self.plane.down.of(first), margin - 1);
            let has_cursor = self.cursor.is_some_and(|cursor| self.plane.down.of(cursor) == self.plane.down.of(first));
            let mut spans = vec![if has_cursor { label.bold() } else { label.dim() }];
            let mut closing = false;
            for pos in self.positions(row) {
                let (cell, glyph) = (self.grid.cell(pos), self.grid.glyph(pos));
                let style = match cell
                    .color
                    .or_else(|| *legend.get(&glyph)?)
                    .filter(|_| self.is_colored && self.theme.has_color())
                {
                    Some(color) if cell.fill == Fill::Buried && cell.color.is_some() => {
                        Style::new().fg(theme::rgb(color))
                    }
                    Some(color) => theme::on(color),
                    None if cell.is_solid() => Style::new(),
                    None => Style::new().dim(),
                };
                let mark = self.highlights.cells.get(&pos).copied().or(fresh.contains(&pos).then_some(Mark::Changed));
                let marker = markers.get(&pos).map(|glyph| {
                    Span::styled(glyph.to_string(), Style::new().fg(ratatui::style::Color::Magenta).bold())
                });
                let sign = mark.map(|mark| mark.span().reversed()).or(marker);
                let (is_cursor, glyph) = (self.cursor == Some(pos), Span::styled(glyph.to_string(), style));
                match (self.cell_width, sign) {
                    (1, sign) => spans.push(sign.unwrap_or(glyph).patch_style(if is_cursor {
                        theme::CURSOR.bold()
                    } else {
                        Style::new()
                    })),
                    (_, sign) if is_cursor => {
                        spans.extend([sign.unwrap_or_else(|| Span::styled("[", theme::CURSOR.bold())), glyph])
                    }
                    (_, None) if closing => spans.extend([Span::styled("]", theme::CURSOR.bold()), glyph]),
                    (_, sign) => spans.extend([sign.unwrap_or_else(|| Span::styled(" ", style)), glyph]),
                }
                closing = is_cursor && self.cell_width > 1;
            }
            spans.extend(closing.then(|| Span::styled("]", theme::CURSOR.bold())));
            Line::from(spans)
        });
        std::iter::once(self.ruler(margin)).chain(rows)
    }

    /// The grid's legend, with the entries that are in view first; `only_in_view` drops the rest.
    pub fn legend(&self, only_in_view: bool) -> Vec<LegendEntry> {
        let seen: BTreeSet<char> = self.rows().iter().flat_map(|row| row.chars()).collect();
        let (mut shown, rest): (Vec<_>, Vec<_>) =
            self.grid.legend().into_iter().partition(|entry| seen.contains(&entry.glyph));
        let in_layer = self
            .grid
            .markers()
            .iter()
            .filter(|marker| self.plane.axis.of(marker.pos) == self.plane.axis.of(self.origin));
        let mut markers: Vec<_> = in_layer
            .map(|marker| LegendEntry { glyph: marker.glyph, color: None, label: marker.label.clone(), count: None })
            .collect();
        markers.dedup();
        shown.extend(markers.into_iter().chain(rest.into_iter().filter(|_| !only_in_view)));
        shown
    }
}

pub fn legend_spans(entry: &LegendEntry, is_colored: bool) -> [Span<'static>; 3] {
    let style = entry.color.filter(|_| is_colored).map_or(Style::new().bold(), theme::on);
    let count = entry.count.map_or_else(String::new, |count| format!(" ×{}", grouped(count)));
    [Span::styled(entry.glyph.to_string(), style), format!(" {}", entry.label).into(), count.dim()]
}

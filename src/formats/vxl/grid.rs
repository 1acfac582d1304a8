//! A map's voxels, read from its spans on demand.

use super::layout::Map;
use super::spans::{ColumnSpan, Header, WORD};
use crate::model::{Bounds, Cell, ColumnReport, Fill, Grid, LegendEntry, Pos, Rgb, Run, RunGroup, Span, Vertical};

const KINDS: [(char, &str); 5] =
    [('.', "air"), ('#', "solid"), ('c', "coloured"), ('!', "exposed without colour"), ('h', "coloured but hidden")];

/// What a voxel is, with the offset of the header or colour entry that says so.
#[derive(Clone, Copy)]
enum Voxel {
    Air(usize),
    Solid(usize),
    Colored(usize),
}

impl Map {
    fn voxel(&self, [x, y, z]: Pos) -> Option<Voxel> {
        let column = self.column_at(x, y).filter(|_| (0..self.depth as i64).contains(&z))?;
        let mut solid = None;
        for span in self.spans(column) {
            if span.air().contains(&z) {
                return Some(Voxel::Air(span.offset));
            } else if let Some(entry) = span.entry_at(z) {
                return Some(Voxel::Colored(entry));
            } else if z >= span.header.s.into() {
                solid = Some(Voxel::Solid(span.offset));
            }
        }
        solid
    }

    fn is_exposed(&self, [x, y, z]: Pos) -> bool {
        let neighbours = [[x, y, z - 1], [x, y, z + 1], [x - 1, y, z], [x + 1, y, z], [x, y - 1, z], [x, y + 1, z]];
        z == 0 || neighbours.into_iter().any(|pos| matches!(self.voxel(pos), Some(Voxel::Air(_))))
    }

    /// A colour entry as `0xSSRRGGBB`, with the shade on top.
    pub fn entry(&self, offset: usize) -> u32 {
        self.data.bytes()[offset..].first_chunk().map_or(0, |&entry| u32::from_le_bytes(entry))
    }

    pub fn runs(&self, span: &ColumnSpan) -> Vec<Run> {
        let depth = self.depth as i64;
        let (solid_formula, air_formula) =
            (if span.header.is_last() { "E+1…end" } else { "E+1…" }, if span.is_first { "0…S-1" } else { "A…S-1" });
        let runs = [
            (span.air(), Fill::Air, "air", air_formula),
            (span.top(), Fill::Visible, "top", "S…E"),
            (span.solid(depth), Fill::Buried, "solid", solid_formula),
            (span.bottom(depth), Fill::Visible, "bottom", "next A-1"),
        ];
        let present = runs.into_iter().filter(|(cells, ..)| !cells.is_empty());
        present
            .map(|(cells, fill, label, formula)| Run { first: cells.start, last: cells.end - 1, fill, label, formula })
            .collect()
    }
}

impl Grid for Map {
    fn vertical(&self) -> Vertical {
        Vertical::ZDown
    }

    fn bounds(&self) -> Bounds {
        Bounds::of_size([self.side, self.side, self.depth].map(|len| len as i64))
    }

    fn cell(&self, pos: Pos) -> Cell {
        match self.voxel(pos) {
            None => Cell::ABSENT,
            Some(Voxel::Air(_)) => Cell::AIR,
            Some(Voxel::Solid(_)) => Cell { fill: Fill::Buried, color: None, identity: u64::MAX },
            Some(Voxel::Colored(offset)) => {
                let entry = self.entry(offset);
                Cell { fill: Fill::Visible, color: Some(Rgb::hex(entry)), identity: entry.into() }
            }
        }
    }

    fn glyph(&self, pos: Pos) -> char {
        match self.voxel(pos) {
            None => ' ',
            Some(Voxel::Air(_)) => '.',
            Some(Voxel::Solid(_)) if self.is_exposed(pos) => '!',
            Some(Voxel::Solid(_)) => '#',
            Some(Voxel::Colored(_)) if self.is_exposed(pos) => 'c',
            Some(Voxel::Colored(_)) => 'h',
        }
    }

    fn describe(&self, pos: Pos) -> String {
        let glyph = self.glyph(pos);
        let kind = KINDS.iter().find(|kind| kind.0 == glyph).map_or("not in the file", |kind| kind.1);
        self.cell(pos).color.map_or_else(|| kind.to_owned(), |color| format!("{kind} {color}"))
    }

    fn span_of(&self, pos: Pos) -> Option<Span> {
        let (Voxel::Air(offset) | Voxel::Solid(offset) | Voxel::Colored(offset)) = self.voxel(pos)?;
        Some(self.data.part(offset, WORD))
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let entry = |(glyph, label): (char, &str)| LegendEntry {
            glyph,
            color: (glyph == '!').then_some(Rgb::hex(0xff3030)),
            label: label.to_owned(),
            count: None,
        };
        KINDS.map(entry).to_vec()
    }

    fn top(&self, x: i64, y: i64) -> Option<i64> {
        let column = self.column_at(x, y)?;
        let first = Header::at(self.data.bytes(), self.bytes_of(column..column).start)?;
        Some(i64::from(first.s)).filter(|&z| z < self.depth as i64)
    }

    fn regions(&self) -> Vec<Bounds> {
        vec![Bounds::of_size([self.side, self.columns().div_ceil(self.side), self.depth].map(|len| len as i64))]
    }

    fn stored(&self, Bounds { min, max }: Bounds) -> Option<Vec<&[u8]>> {
        let columns = self.column_at(min[0], min[1])?..self.column_at(max[0], max[1])? + 1;
        Some(vec![&self.data.bytes()[self.bytes_of(columns)]])
    }

    fn column(&self, x: i64, y: i64) -> Option<ColumnReport> {
        let column = self.column_at(x, y)?;
        let group = |span: ColumnSpan| {
            let Header { n, s, e, a } = span.header;
            let fields = [("N", n), ("S", s), ("E", e), ("A", a)].map(|(name, value)| (name, value.into())).to_vec();
            RunGroup { header: self.data.part(span.offset, WORD), fields, runs: self.runs(&span) }
        };
        let first_color =
            self.spans(column).find(|span| span.entries > 0).map(|span| Rgb::hex(self.entry(span.entry_offset(0))));
        Some(ColumnReport {
            span: self.span_of_columns(column..column + 1),
            groups: self.spans(column).map(group).collect(),
            first_color,
        })
    }
}

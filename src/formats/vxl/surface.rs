//! Counts a sound map's voxels and checks that exactly the exposed ones have colours.
//!
//! Each column is a bit mask with bit z for voxel z, so exposure is a few shifts.

use std::ops::Range;

use super::layout::Map;
use super::rules;
use super::spans::WORD;
use crate::model::words::counted;
use crate::model::{Occurrence, Report, Rule};

type Mask<const W: usize> = [u64; W];

/// The bits below `end`.
fn below<const W: usize>(end: usize) -> Mask<W> {
    std::array::from_fn(|word| ((1_u128 << end.saturating_sub(word * 64).min(64)) - 1) as u64)
}

#[derive(Clone, Copy)]
struct Column<const W: usize> {
    air: Mask<W>,
    colored: Mask<W>,
}

#[derive(Default)]
struct Totals {
    spans: u64,
    air: u64,
    /// Headers whose fourth byte, A, is 0.
    zero_headers: u64,
    /// Headers and colours whose fourth byte is 0.
    zero_words: u64,
}

impl std::ops::Add for Totals {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            spans: self.spans + other.spans,
            air: self.air + other.air,
            zero_headers: self.zero_headers + other.zero_headers,
            zero_words: self.zero_words + other.zero_words,
        }
    }
}

struct Scanner<'a, const W: usize> {
    map: &'a Map,
    /// `below(z)` for every z that a header can give.
    below: [Mask<W>; 512],
}

impl<const W: usize> Scanner<'_, W> {
    fn set(&self, mask: &mut Mask<W>, run: Range<usize>) {
        let (end, start) = (self.below[run.end & 511], self.below[run.start & 511]);
        (0..W).for_each(|word| mask[word] |= end[word] & !start[word]);
    }

    /// Fills `row[1..=side]`. The two ends stay solid, because beyond the sides is not air.
    fn read_row(&self, y: usize, row: &mut [Column<W>]) -> Totals {
        let side = self.map.side;
        let words = self.map.data.bytes()[self.map.bytes_of(y * side..(y + 1) * side)].as_chunks::<WORD>().0;
        let zero_words = words.iter().map(|&word| u32::from(u32::from_le_bytes(word) >> 24 == 0)).sum::<u32>().into();
        let (mut at, mut totals) = (0, Totals { zero_words, ..Totals::default() });
        for column in &mut row[1..=side] {
            let (mut air, mut colored, mut air_start) = ([0; W], [0; W], 0);
            loop {
                let [n, s, e, a] = words[at].map(usize::from);
                self.set(&mut air, air_start..s);
                self.set(&mut colored, s..e + 1);
                totals.spans += 1;
                totals.air += (s - air_start) as u64;
                totals.zero_headers += u64::from(a == 0);
                let top_len = e + 1 - s;
                if n == 0 {
                    at += top_len + 1;
                    break;
                }
                at += n;
                air_start = words[at][3].into();
                self.set(&mut colored, air_start - (n - 1 - top_len)..air_start);
            }
            *column = Column { air, colored };
        }
        totals
    }

    fn scan(&self, report: &mut Report) -> Totals {
        let (side, inside) = (self.map.side, below::<W>(self.map.depth));
        let solid_row = vec![Column { air: [0; W], colored: [0; W] }; side + 2];
        let [mut north, mut row, mut south] = [solid_row.clone(), solid_row.clone(), solid_row.clone()];
        let mut totals = self.read_row(0, &mut south);
        for y in 0..side {
            (north, row, south) = (row, south, north);
            if y + 1 < side {
                totals = totals + self.read_row(y + 1, &mut south);
            } else {
                south.copy_from_slice(&solid_row);
            }
            for (x, ((trio, north), south)) in row.windows(3).zip(&north[1..]).zip(&south[1..]).enumerate() {
                let Column { air, colored } = trio[1];
                let exposed: Mask<W> = std::array::from_fn(|w| {
                    // The 1 shifted in at the top is the sky: a solid voxel at z=0 is always exposed.
                    let above = air[w] << 1 | if w == 0 { 1 } else { air[w - 1] >> 63 };
                    let beneath = air[w] >> 1 | air.get(w + 1).map_or(0, |next| next << 63);
                    (above | beneath | trio[0].air[w] | trio[2].air[w] | north.air[w] | south.air[w])
                        & !air[w]
                        & inside[w]
                });
                if exposed != colored {
                    let only = |a: Mask<W>, b: Mask<W>| std::array::from_fn(|w| a[w] & !b[w]);
                    self.report(
                        report,
                        &rules::EXPOSED_UNCOLORED,
                        [x, y],
                        only(exposed, colored),
                        "exposed without a colour",
                    );
                    self.report(report, &rules::HIDDEN_COLORED, [x, y], only(colored, exposed), "coloured but hidden");
                }
            }
        }
        totals
    }

    fn report(&self, report: &mut Report, rule: &'static Rule, [x, y]: [usize; 2], voxels: Mask<W>, what: &str) {
        let Some(word) = voxels.iter().position(|&bits| bits != 0) else { return };
        let count: u32 = voxels.iter().map(|bits| bits.count_ones()).sum();
        report.add_with(rule, count.into(), || {
            let (z, column) = (word * 64 + voxels[word].trailing_zeros() as usize, y * self.map.side + x);
            let message = format!("column {x},{y} has {} {what}, from z={z}", counted(count, "voxel"));
            Occurrence {
                span: self.map.span_of_columns(column..column + 1),
                message,
                cell: Some([x, y, z].map(|c| c as i64)),
            }
        });
    }
}

fn scan<const W: usize>(map: &Map, report: &mut Report) -> Totals {
    Scanner::<W> { map, below: std::array::from_fn(below) }.scan(report)
}

/// The map must have no errors: every column is whole and its runs are in order.
pub fn count(map: &Map, report: &mut Report) -> Vec<(&'static str, u64)> {
    let totals = if map.depth <= 64 { scan::<1>(map, report) } else { scan::<4>(map, report) };

    // Every word is a header or an entry, so zeros beyond the headers' own are entries'.
    if totals.zero_words > totals.zero_headers {
        zero_shades(map, report);
    }
    let found = |rule| report.get(rule).map_or(0, |problem| problem.count);
    let (side, depth) = (map.side as u64, map.depth as u64);
    vec![
        ("size_x", side),
        ("size_y", side),
        ("size_z", depth),
        ("columns", side * side),
        ("spans", totals.spans),
        ("colored", (map.columns_span().len() / WORD) as u64 - totals.spans),
        ("solid", side * side * depth - totals.air),
        ("exposed_uncolored", found(&rules::EXPOSED_UNCOLORED)),
        ("hidden_colored", found(&rules::HIDDEN_COLORED)),
    ]
}

fn zero_shades(map: &Map, report: &mut Report) {
    for column in 0..map.columns() {
        for span in map.all_spans(column) {
            for entry in 0..span.entries {
                let offset = span.entry_offset(entry);
                if map.data.bytes()[offset + 3] == 0 {
                    report.add_with(&rules::ZERO_ALPHA, 1, || {
                        let ((x, y), z) = (map.coordinates(column), span.z_of_entry(entry).unwrap_or(0));
                        (
                            map.data.part(offset, WORD),
                            format!("the colour of voxel {x},{y},{z} has 0 as its fourth byte"),
                        )
                    });
                }
            }
        }
    }
}

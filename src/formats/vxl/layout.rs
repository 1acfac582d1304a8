//! Walks a map once to find its columns, and decides its side and depth.

use std::ops::Range;

use binrw::{BinRead, Endian};

use super::spans::{ColumnSpan, Header, Reading, WORD, spans_in};
use super::{checks, rules};
use crate::decode::read_record;
use crate::formats::Options;
use crate::model::words::{counted, grouped};
use crate::model::{Report, Span};

pub const VOXLAP_MAGIC: [u8; 4] = [0x00, 0x20, 0x07, 0x09];
pub const VOXLAP_HEADER_LEN: usize = 108;
pub const CLASSIC_SIDE: usize = 512;
pub const CLASSIC_DEPTH: usize = 64;
const MAX_SIDE: usize = 4096;
/// No column has more spans than it has cells; the rest of a longer one is damage, and is not shown span by span.
const MAX_SPANS_SHOWN: usize = 1024;

#[derive(BinRead)]
#[br(magic = 0x0907_2000_u32)]
struct VoxlapHeader {
    size: [u32; 2],
    _camera: [f64; 12],
}

pub struct Map {
    pub data: Span,
    pub is_voxlap: bool,
    pub side: usize,
    pub depth: usize,
    pub reading: Reading,
    /// Where each column starts, in words, and where the last one ends. The last may be damaged.
    boundaries: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    /// The data ended between two columns.
    End,
    /// There are as many columns as were asked for, and more data.
    Enough,
    /// The span at this offset does not fit, or is not there.
    Truncated(usize),
    /// The last span at this offset has a negative run, and so no size.
    NegativeRun(usize),
}

struct Walk {
    boundaries: Vec<u32>,
    stop: Stop,
    /// Some span breaks a rule that makes it an error whatever the map's size.
    is_malformed: bool,
    /// Some span is worth a closer look.
    is_unusual: bool,
}

impl Walk {
    fn new(bytes: &[u8], start: usize, wanted: usize, reading: Reading) -> Self {
        let words = bytes.as_chunks::<WORD>().0;
        // Boundaries are 32 bits, which reach further than any map of the largest side.
        let words = &words[..words.len().min(u32::MAX as usize)];
        let mut at = start / WORD;
        let mut boundaries = Vec::with_capacity(wanted.min(words.len()) + 2);
        let (mut is_malformed, mut is_unusual) = (false, false);
        // The last z of the previous span's top run, plus its bottom colours: the next A must exceed it.
        let mut floor = None;
        boundaries.push(at as u32);
        let stop = loop {
            let Some(&[n, s, e, a]) = words.get(at) else {
                break if floor.is_none() && at * WORD == bytes.len() { Stop::End } else { Stop::Truncated(at * WORD) };
            };
            let header = Header { n, s, e, a };
            let Some(len) = header.words(reading) else { break Stop::NegativeRun(at * WORD) };
            if at + len > words.len() {
                break Stop::Truncated(at * WORD);
            }
            is_unusual |= usize::from(s | e) >= CLASSIC_DEPTH;
            match floor {
                None => is_unusual |= a != 0,
                Some(floor) => is_malformed |= a > s || i64::from(a) <= floor,
            }
            at += len;
            if header.is_last() {
                floor = None;
                boundaries.push(at as u32);
                if boundaries.len() > wanted && at * WORD < bytes.len() {
                    break Stop::Enough;
                }
            } else {
                is_malformed |= !(0..len as i64).contains(&header.top_len(reading));
                floor = Some(i64::from(s) + len as i64 - 2);
            }
        };
        Self { boundaries, stop, is_malformed, is_unusual }
    }

    fn columns(&self) -> usize {
        self.boundaries.len() - 1
    }

    fn square_side(&self) -> Option<usize> {
        let side = self.columns().isqrt();
        (self.stop == Stop::End && side > 0 && side * side == self.columns()).then_some(side)
    }

    fn is_clean(&self) -> bool {
        self.square_side().is_some() && !self.is_malformed
    }
}

/// Whether bytes with no telling name are a map: a clean walk over at least 16×16 columns that are not all zeros.
pub fn is_whole_map(bytes: &[u8]) -> bool {
    let walk = Walk::new(bytes, 0, MAX_SIDE * MAX_SIDE, Reading::AsStored);
    walk.is_clean() && walk.columns() >= 256 && bytes.iter().any(|&byte| byte != 0)
}

impl Map {
    pub fn read(data: &Span, options: &Options, report: &mut Report) -> Self {
        let bytes = data.bytes();
        let is_voxlap = bytes.starts_with(&VOXLAP_MAGIC);
        let stated_side = options.map_side.or(if is_voxlap { voxlap_side(data, report) } else { None });
        let start = if is_voxlap { VOXLAP_HEADER_LEN } else { 0 };
        let wanted = stated_side.unwrap_or(MAX_SIDE).pow(2);

        let mut reading = Reading::AsStored;
        let mut walk = Walk::new(bytes, start, wanted, reading);
        if !is_voxlap && !walk.is_clean() {
            let again = Walk::new(bytes, start, wanted, Reading::Underflowed);
            if again.is_clean() {
                (walk, reading) = (again, Reading::Underflowed);
            }
        }
        let side = stated_side.or(walk.square_side()).unwrap_or(CLASSIC_SIDE);
        let depth = options.map_depth.unwrap_or(if is_voxlap { 256 } else { CLASSIC_DEPTH });
        let Walk { mut boundaries, stop, is_malformed, is_unusual } = walk;
        let whole_columns = (boundaries.len() - 1).min(side * side);
        boundaries.truncate(whole_columns + 1);
        let mut map = Self { data: data.clone(), is_voxlap, side, depth, reading, boundaries };
        if whole_columns < side * side {
            map.keep_damaged_column(stop);
        }

        if reading == Reading::Underflowed {
            checks::underflows(&map, report);
            return map;
        }
        if is_unusual && !is_voxlap && options.map_depth.is_none() {
            map.depth = checks::measured_depth(&map);
        }
        checks::size(&map, report);
        if is_malformed || is_unusual || depth < CLASSIC_DEPTH {
            checks::spans(&map, whole_columns, report);
        }
        if !report.has_any(&[&rules::VOXLAP_SIZE, &rules::TRUNCATED]) {
            map.report_ending(stop, whole_columns, report);
        }
        map
    }

    /// Makes a last column of the spans up to the one that stopped the walk, that one's header included.
    fn keep_damaged_column(&mut self, stop: Stop) {
        if let Stop::Truncated(offset) | Stop::NegativeRun(offset) = stop {
            let fitting = self.data.len() / WORD;
            let end = if matches!(stop, Stop::Truncated(_)) { fitting } else { offset / WORD + 1 };
            if end * WORD > self.columns_span().end {
                self.boundaries.push(end as u32);
            }
        }
    }

    fn report_ending(&self, stop: Stop, whole_columns: usize, report: &mut Report) {
        let expected = self.side * self.side;
        let progress = format!("{} of {} are whole", grouped(whole_columns), counted(expected, "column"));
        let (x, y) = self.coordinates(whole_columns);
        match stop {
            _ if whole_columns == expected => {
                let rest = self.data.skip(self.columns_span().end);
                if !rest.is_empty() {
                    let message = format!("the last column is followed by {}", counted(rest.len(), "byte"));
                    report.add(&rules::TRAILING_BYTES, rest, message);
                }
            }
            Stop::Truncated(offset) => {
                let rest = self.data.skip(offset);
                let needed =
                    Header::at(rest.bytes(), 0).and_then(|header| header.words(self.reading)).unwrap_or(1) * WORD;
                let message = format!(
                    "column {x},{y} has a span that needs {needed} bytes, with {} left; {progress}",
                    rest.len()
                );
                // Bytes that make no whole word are a gap; the rest belongs to the span's node.
                let words = rest.len() / WORD * WORD;
                report.add(&rules::TRUNCATED, if words > 0 { rest.part(0, words) } else { rest }, message);
            }
            Stop::NegativeRun(offset) => {
                let Header { s, e, .. } = Header::at(self.data.bytes(), offset).expect("the walk read this header");
                let message =
                    format!("the last span of column {x},{y} has S={s} and E={e}, so its size is unknown; {progress}");
                report.add(&rules::NEGATIVE_RUN, self.data.part(offset, WORD), message);
            }
            Stop::End | Stop::Enough => {
                let cause = if self.data.is_empty() {
                    "the file is empty".to_owned()
                } else {
                    format!("the data ends before column {x},{y}")
                };
                let message = format!("{cause}; {progress}");
                report.add(&rules::COLUMN_COUNT, self.data.skip(self.data.len()), message);
            }
        }
    }

    pub fn columns(&self) -> usize {
        self.boundaries.len() - 1
    }

    pub fn coordinates(&self, column: usize) -> (usize, usize) {
        (column % self.side, column / self.side)
    }

    /// The number of the column at x, y, if the file has it.
    pub fn column_at(&self, x: i64, y: i64) -> Option<usize> {
        let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
        (x < self.side && y < self.side).then(|| y * self.side + x).filter(|&column| column < self.columns())
    }

    /// The bytes of a range of columns.
    pub fn bytes_of(&self, columns: Range<usize>) -> Range<usize> {
        let offset = |column: usize| (self.boundaries[column.min(self.columns())] as usize * WORD).min(self.data.len());
        offset(columns.start)..offset(columns.end)
    }

    pub fn span_of_columns(&self, columns: Range<usize>) -> Span {
        self.data.source.span(self.bytes_of(columns))
    }

    pub fn columns_span(&self) -> Span {
        self.span_of_columns(0..self.columns())
    }

    pub fn all_spans(&self, column: usize) -> impl Iterator<Item = ColumnSpan> + '_ {
        spans_in(self.data.bytes(), self.bytes_of(column..column + 1), self.reading)
    }

    pub fn spans(&self, column: usize) -> impl Iterator<Item = ColumnSpan> + '_ {
        self.all_spans(column).take(MAX_SPANS_SHOWN)
    }
}

fn voxlap_side(data: &Span, report: &mut Report) -> Option<usize> {
    let message = "this is a Voxlap map, with a 108-byte header and a depth of 256";
    report.add(&rules::VOXLAP_HEADER, data.part(0, VOXLAP_HEADER_LEN), message);
    let Some(VoxlapHeader { size: [x, y], .. }) = read_record(data.bytes(), Endian::Little) else {
        report.add(
            &rules::TRUNCATED,
            data.clone(),
            format_args!("the Voxlap header needs 108 bytes; the file has {}", data.len()),
        );
        return None;
    };
    let in_range = |size: u32| (1..=MAX_SIDE).contains(&(size as usize));
    if x != y || !in_range(x) {
        let message = format!("the header gives the size {x}×{y}; it must be a square of side 1 to {MAX_SIDE}");
        report.add(&rules::VOXLAP_SIZE, data.part(4, 8), message);
    }
    in_range(x).then_some(x as usize)
}

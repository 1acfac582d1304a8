//! One span of a column: its four header bytes and what follows from them.

use std::ops::Range;

/// The size of a header, and of a colour entry.
pub const WORD: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// The span's size in words, or 0 in a column's last span.
    pub n: u8,
    pub s: u8,
    pub e: u8,
    pub a: u8,
}

/// How to read `S=0, E=255`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    AsStored,
    /// As the empty run `S=0, E=-1` that a faulty writer meant.
    Underflowed,
}

impl Header {
    pub fn at(bytes: &[u8], offset: usize) -> Option<Self> {
        let &[n, s, e, a] = bytes.get(offset..)?.first_chunk()?;
        Some(Self { n, s, e, a })
    }

    pub fn is_last(self) -> bool {
        self.n == 0
    }

    pub fn underflows(self) -> bool {
        self.s == 0 && self.e == u8::MAX
    }

    /// K, the length of the top run. Negative in a damaged span.
    pub fn top_len(self, reading: Reading) -> i64 {
        if reading == Reading::Underflowed && self.underflows() { 0 } else { i64::from(self.e) - i64::from(self.s) + 1 }
    }

    /// The span's size in words, or `None` for a last span with a negative run, which has no size.
    pub fn words(self, reading: Reading) -> Option<usize> {
        if self.is_last() {
            usize::try_from(self.top_len(reading)).ok().map(|top| top + 1)
        } else {
            Some(self.n.into())
        }
    }
}

/// A span that fits in its column's bytes, with its runs worked out.
#[derive(Clone, Debug)]
pub struct ColumnSpan {
    pub offset: usize,
    pub header: Header,
    pub is_first: bool,
    pub top_len: i64,
    pub entries: usize,
    /// The next span's A, above which the bottom colours lie.
    pub next_air: Option<i64>,
}

impl ColumnSpan {
    pub fn len(&self) -> usize {
        (self.entries + 1) * WORD
    }

    pub fn air(&self) -> Range<i64> {
        (if self.is_first { 0 } else { self.header.a.into() })..self.header.s.into()
    }

    fn top_entries(&self) -> usize {
        (self.top_len.max(0) as usize).min(self.entries)
    }

    pub fn top(&self) -> Range<i64> {
        i64::from(self.header.s)..i64::from(self.header.s) + self.top_entries() as i64
    }

    /// Empty in a last span, and where the next header is missing.
    pub fn bottom(&self, depth: i64) -> Range<i64> {
        self.next_air.map_or(depth..depth, |air| air - (self.entries - self.top_entries()) as i64..air)
    }

    pub fn solid(&self, depth: i64) -> Range<i64> {
        self.top().end..self.bottom(depth).start
    }

    /// The z that a colour entry paints.
    pub fn z_of_entry(&self, entry: usize) -> Option<i64> {
        if entry < self.top_entries() {
            Some(self.top().start + entry as i64)
        } else {
            self.next_air.map(|air| air - (self.entries - entry) as i64)
        }
    }

    pub fn entry_offset(&self, entry: usize) -> usize {
        self.offset + (entry + 1) * WORD
    }

    /// The offset of the entry that colours `z`.
    pub fn entry_at(&self, z: i64) -> Option<usize> {
        let (top, bottom) = (self.top(), self.bottom(0));
        if top.contains(&z) {
            Some(self.entry_offset((z - top.start) as usize))
        } else {
            bottom.contains(&z).then(|| self.entry_offset(self.entries - (bottom.end - z) as usize))
        }
    }
}

/// The spans in the bytes of one column.
pub fn spans_in(bytes: &[u8], column: Range<usize>, reading: Reading) -> impl Iterator<Item = ColumnSpan> + '_ {
    let mut offset = column.start;
    std::iter::from_fn(move || {
        let header = Header::at(&bytes[..column.end], offset)?;
        let (start, words) = (offset, header.words(reading).unwrap_or(1));
        offset += words * WORD;
        let next = if header.is_last() { None } else { Header::at(bytes, offset) };
        Some(ColumnSpan {
            offset: start,
            header,
            is_first: start == column.start,
            top_len: header.top_len(reading),
            entries: words.min((column.end - start) / WORD) - 1,
            next_air: next.map(|next| next.a.into()),
        })
    })
}

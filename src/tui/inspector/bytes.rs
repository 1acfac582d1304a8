//! The Hex pane's modes, its scrolling, and moving the byte cursor.

use std::ops::Range;
use std::sync::Arc;

use super::Place;
use crate::draw::hex::Owners;
use crate::draw::{records, source};
use crate::model::{Document, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HexMode {
    Records,
    Classic,
    Source,
}

pub struct HexState {
    for_binary: HexMode,
    for_text: HexMode,
    /// An offset in the first row on screen, in the source of this name.
    top: (Option<String>, usize),
    /// What to scroll back to when a lost selection returns: `top`, and the cursor then.
    parked: Option<(usize, usize)>,
    /// The bytes in a row, at most.
    pub width: usize,
}

impl Default for HexState {
    fn default() -> Self {
        Self { for_binary: HexMode::Records, for_text: HexMode::Source, top: (None, 0), parked: None, width: 16 }
    }
}

impl HexState {
    pub fn mode(&self, source: &Source) -> HexMode {
        if source.text_form().is_some() { self.for_text } else { self.for_binary }
    }

    pub fn next_mode(&mut self, source: &Source) {
        match (source.text_form(), self.mode(source)) {
            (None, HexMode::Records) => self.for_binary = HexMode::Classic,
            (None, _) => self.for_binary = HexMode::Records,
            (Some(_), mode) => self.for_text = [HexMode::Classic, HexMode::Source, HexMode::Records][mode as usize],
        }
    }

    /// Keeps the cursor on its row of the screen when a reload has moved its bytes.
    pub fn shift(&mut self, before: &Span, after: &Span, is_lost: bool) {
        let (top, cursor) = self.parked.take().unwrap_or((self.top.1, before.start));
        self.parked = is_lost.then_some((top, cursor));
        self.top.1 = (top + after.start).saturating_sub(cursor);
    }

    /// The bytes of the row that holds an offset.
    fn row_at(&self, owners: &mut Owners<'_>, offset: usize) -> Range<usize> {
        let source = owners.source;
        match self.mode(source) {
            HexMode::Records => records::record_at(owners, offset, self.width).range,
            HexMode::Classic => {
                offset - offset % self.width..(offset - offset % self.width + self.width).min(source.len())
            }
            HexMode::Source => {
                source.line_of(offset).and_then(|line| source.line_range(line)).unwrap_or(offset..offset + 1)
            }
        }
    }

    /// At most `count` rows from the one that holds `offset`, downward or upward.
    fn rows_from(&self, owners: &mut Owners<'_>, offset: usize, count: usize, step: i64) -> Vec<Range<usize>> {
        let (mut rows, mut next) = (Vec::new(), Some(offset));
        while let Some(offset) = next.filter(|&offset| offset < owners.source.len() && rows.len() < count) {
            let row = self.row_at(owners, offset);
            next = if step > 0 { Some(row.end.max(offset + 1)) } else { row.start.min(offset).checked_sub(1) };
            rows.push(row);
        }
        rows
    }

    /// Scrolls as little as shows the cursor, and the bytes up to `wanted_end` if they fit. Returns the rows on screen.
    pub fn scroll(
        &mut self,
        document: &Document,
        cursor: &Span,
        wanted_end: usize,
        height: usize,
        is_stepping: bool,
    ) -> Vec<Range<usize>> {
        let (source, offset) = (&cursor.source, cursor.start);
        let mut owners = Owners::new(document, source);
        let rows = if self.top.0.as_deref() == source.name() {
            self.rows_from(&mut owners, self.top.1, height, 1)
        } else {
            Vec::new()
        };
        let (start, end) = rows.first().zip(rows.last()).map_or((0, 0), |(first, last)| (first.start, last.end));
        let is_too_long = || {
            self.rows_from(&mut Owners::new(document, source), offset, height * 3 / 4, 1)
                .last()
                .is_some_and(|last| last.end < wanted_end)
        };
        if (start..end).contains(&offset) && (wanted_end <= end || is_stepping || is_too_long()) {
            return rows;
        }
        // Stepping off an edge scrolls by a row. A jump turns the page, after which many moves send no new rows.
        let above = match () {
            () if is_stepping && offset < start => 0,
            () if is_stepping => height.saturating_sub(1),
            () if offset < start && start - offset < end - start && wanted_end <= start => height / 2,
            () => height / 4,
        };
        let top = self.rows_from(&mut owners, offset, above + 1, -1).last().map_or(0, |row| row.start);
        self.top = (source.name().map(str::to_owned), top);
        self.rows_from(&mut owners, top, height, 1)
    }
}

impl Place {
    pub(super) fn move_byte(&mut self, right: i64, down: i64) {
        let (document, source) = (self.version.document.clone(), self.byte.source.clone());
        let Some(last) = source.len().checked_sub(1) else { return };
        let is_text = self.hex.mode(&source) == HexMode::Source;
        let offset = if down.abs() >= i64::from(i32::MAX) {
            if down > 0 { last } else { 0 }
        } else if down != 0 {
            let rows = self.hex.rows_from(
                &mut Owners::new(&document, &source),
                self.byte.start,
                down.unsigned_abs() as usize + 1,
                down,
            );
            let (Some(from), Some(to)) = (rows.first(), rows.last()) else { return };
            let end =
                source.line_of(to.start).filter(|_| is_text).map_or(to.end, |line| source::content(&source, line).end);
            (to.start + self.byte.start.saturating_sub(from.start)).min(end.saturating_sub(1)).max(to.start)
        } else {
            self.byte
                .start
                .saturating_add_signed(right as isize * if is_text { source.encoding().unit() as isize } else { 1 })
                .min(last)
        };
        self.select_byte(&source, if is_text { char_start(&source, offset, right > 0) } else { offset });
    }

    pub(super) fn select_byte(&mut self, source: &Arc<Source>, offset: usize) {
        self.select_span(&source.span(offset..offset + 1));
    }
}

/// The start of the character at an offset, or with `is_forward` of the next one.
fn char_start(source: &Source, offset: usize, is_forward: bool) -> usize {
    let unit = source.encoding().unit();
    let is_inside = |at: &usize| {
        source.encoding() == crate::model::Encoding::Utf8
            && source.bytes().get(*at).is_some_and(|byte| byte & 0xc0 == 0x80)
    };
    let mut nearby = (0..4).map(|step| if is_forward { offset + step } else { offset.saturating_sub(step) });
    nearby.find(|at| !is_inside(at)).map_or(offset, |at| at - at % unit).min(source.len() - 1)
}

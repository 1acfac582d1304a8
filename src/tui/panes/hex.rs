//! The Hex pane.

use ratatui::layout::Rect;

use super::page::Page;
use crate::draw::hex::{self, Owners};
use crate::draw::{ByteMarks, records, source};
use crate::model::words::byte_size;
use crate::tui::inspector::{HexMode, Marks, Pane, Place};

/// In a narrower pane, offsets have six digits if that is enough.
const NARROW: usize = 60;

pub fn draw(page: &mut Page<'_>, outer: Rect, place: &mut Place, marks: &Marks) {
    let (version, cursor, span) = (place.version.clone(), place.byte.clone(), place.node().node().span.clone());
    let (source, mode, is_focused) = (&cursor.source, place.hex.mode(&cursor.source), place.pane == Pane::Hex);
    let (title, kind) = [("Hex", "records"), ("Hex", "classic"), ("Source", "")][mode as usize];
    let name = source.name().map_or_else(String::new, |name| format!(" {name}, {}", byte_size(source.len())));
    let area = page.frame(outer, title, format!("{kind}{name}").trim_start(), is_focused);
    if source.is_empty() {
        return page.note(area, "no bytes");
    }
    let columns = usize::from(area.width);
    place.hex.width = if mode == HexMode::Records {
        (columns.saturating_sub(40) / 12 * 4).clamp(4, 16)
    } else {
        hex::bytes_per_row(columns)
    };
    // The whole source is not lit, as that would say nothing.
    let selection = if span.is_in(source) && span.len() < source.len() { span.range() } else { 0..0 };
    let ranges = place.hex.scroll(&version.document, &cursor, selection.end, area.height.into(), is_focused);
    let (start, end) = ranges.first().zip(ranges.last()).map_or((0, 0), |(first, last)| (first.start, last.end));
    let spans: Vec<_> = marks
        .spans
        .iter()
        .filter(|(span, _)| span.is_in(source) && span.start < end && span.end >= start)
        .take(256)
        .cloned()
        .collect();
    let marks = ByteMarks { theme: page.theme, cursor: Some(cursor.start), selection, spans: &spans };
    let mut owners = Owners::new(&version.document, source);
    let widest = ranges.iter().map(ExactSizeIterator::len).max().unwrap_or(0).next_multiple_of(4).min(place.hex.width);
    // A long line is shown from a little before the cursor, in steps of half a pane.
    let half = (columns.saturating_sub(8) / 2).max(1) * source.encoding().unit();
    let into_line =
        ranges.iter().find(|range| range.contains(&cursor.start)).map_or(0, |range| cursor.start - range.start);
    let skip = (into_line.saturating_sub(half * 3 / 4) / half) * half;
    let rows = ranges.into_iter().map(|range| match mode {
        HexMode::Records => {
            records::record_at(&mut owners, range.start, place.hex.width).row(&mut owners, widest, &marks)
        }
        HexMode::Classic => hex::row(&mut owners, range.start, place.hex.width, &marks),
        HexMode::Source => source::row(source, source.line_of(range.start).unwrap_or(1), skip, columns, &marks),
    });
    place.targets.hex = rows.collect();
    if mode == HexMode::Records && columns < NARROW && source.len() <= 1 << 24 {
        place.targets.hex.iter_mut().for_each(|row| row.drop_zeros(2));
    }
    page.lines(area, place.targets.hex.iter_mut().map(|row| std::mem::take(&mut row.line)));
}

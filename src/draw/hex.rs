//! The classic dump: a fixed number of bytes a row, with neighbouring fields told apart.

use std::ops::Range;
use std::sync::Arc;

use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};

use super::{ByteMarks, theme};
use crate::model::{Document, Role, Source, Trail};

/// The column of a row's first byte: the margin, eight digits and a space.
pub const FIRST_COLUMN: usize = 11;

/// One row of a byte view, and the offset that each of its columns shows.
pub struct Row {
    pub line: Line<'static>,
    pub range: Range<usize>,
    /// Columns in rising order, each with the byte that starts there.
    pub columns: Vec<(usize, usize)>,
}

impl Row {
    /// Gives the meaning more room in a narrow pane, at the cost of the offset's leading zeros.
    pub fn drop_zeros(&mut self, count: usize) {
        if let Some(shorter) = self.line.spans[1].content.strip_prefix(&"0".repeat(count)) {
            self.line.spans[1].content = shorter.to_owned().into();
            self.columns.iter_mut().for_each(|(column, _)| *column -= count);
        }
    }

    pub fn offset_at(&self, column: usize) -> usize {
        self.columns.iter().rfind(|(start, _)| *start <= column).map_or(self.range.start, |(_, offset)| *offset)
    }
}

/// Finds the owners of bytes that lie near each other, without starting from the root each time.
pub struct Owners<'a> {
    pub document: &'a Document,
    pub source: &'a Arc<Source>,
    last: Option<Trail>,
}

impl<'a> Owners<'a> {
    pub fn new(document: &'a Document, source: &'a Arc<Source>) -> Self {
        Self { document, source, last: None }
    }

    pub fn of(&mut self, offset: usize) -> &Trail {
        let nearby = self.last.take().and_then(|last| last.nearby_owner(self.source, offset));
        self.last.insert(nearby.unwrap_or_else(|| self.document.owner_of(self.source, offset)))
    }
}

/// The margin, the offset and the bytes of a row, padded to `width` bytes.
pub fn byte_columns(owners: &mut Owners<'_>, range: Range<usize>, width: usize, marks: &ByteMarks<'_>) -> Row {
    let mut spans = vec![marks.margin(&range), format!("{:08x} ", range.start).dim()];
    let bytes = owners.source.bytes().get(range.clone()).unwrap_or_default();
    for (offset, byte) in range.clone().zip(bytes) {
        let owner = owners.of(offset);
        let plain = match owner.node().role {
            Role::Gap => Style::new().fg(Color::Red).dim(),
            _ if owner.index() % 2 == 1 => Style::new().fg(theme::VALUE),
            _ => Style::new(),
        };
        let starts_field = !marks.theme.has_color()
            && marks.cursor.is_some()
            && offset > range.start
            && owner.node().span.start == offset;
        spans.extend([
            if starts_field { "|" } else { " " }.into(),
            Span::styled(format!("{byte:02x}"), marks.style(offset, plain)),
        ]);
    }
    spans.push(" ".repeat(3 * width.saturating_sub(bytes.len()) + 2).into());
    let columns = range.clone().enumerate().map(|(index, offset)| (FIRST_COLUMN + 3 * index, offset)).collect();
    Row { line: spans.into(), range, columns }
}

/// How many bytes a row of this many columns holds.
pub fn bytes_per_row(columns: usize) -> usize {
    [16, 8].into_iter().find(|bytes| FIRST_COLUMN + 4 * bytes < columns).unwrap_or(4)
}

pub fn row(owners: &mut Owners<'_>, start: usize, width: usize, marks: &ByteMarks<'_>) -> Row {
    let range = start..(start + width).min(owners.source.len());
    let mut row = byte_columns(owners, range.clone(), width, marks);
    for (index, (offset, &byte)) in range.clone().zip(owners.source.bytes().get(range).unwrap_or_default()).enumerate()
    {
        let (glyph, plain) = if byte.is_ascii_graphic() || byte == b' ' {
            (char::from(byte), Style::new())
        } else {
            ('.', Style::new().dim())
        };
        row.line.push_span(Span::styled(glyph.to_string(), marks.style(offset, plain)));
        row.columns.push((FIRST_COLUMN + 3 * width + 1 + index, offset));
    }
    row
}

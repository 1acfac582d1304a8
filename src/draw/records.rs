//! The record dump: a header, colour, vertex or field a row, beside its meaning.

use std::ops::Range;

use ratatui::style::Stylize;

use super::hex::{Owners, Row, byte_columns};
use super::{ByteMarks, summary};
use crate::model::Trail;

/// The bytes of one row, and the node that they are the start or the rest of.
#[derive(Clone)]
pub struct Record {
    pub range: Range<usize>,
    owner: Trail,
}

/// The row that holds a byte. A record longer than `width` goes on in further rows.
pub fn record_at(owners: &mut Owners<'_>, offset: usize, width: usize) -> Record {
    let (source, deepest) = (owners.source, owners.of(offset).clone());
    let heads = deepest.ancestry().filter(|trail| {
        trail.node().span.holds(source, offset) && offset < trail.node().span.start + trail.node().line_len
    });
    let (owner, unit) = match heads.last() {
        Some(head) => (head.clone(), head.node().span.part(0, head.node().line_len).range()),
        None if deepest.node().children.is_empty() && deepest.node().span.holds(source, offset) => {
            (deepest.clone(), deepest.node().span.range())
        }
        None => {
            // Bytes between children, such as punctuation: as far as they go within one aligned row.
            let (node, aligned) = (deepest.node(), offset - offset % width);
            let is_own = |at: &usize| node.span.holds(source, *at) && node.children.owner_of(source, *at).is_none();
            let start = (aligned..offset).rev().take_while(is_own).last().unwrap_or(offset);
            let end = (offset..aligned + width).take_while(is_own).last().unwrap_or(offset) + 1;
            (deepest.clone(), start..end)
        }
    };
    let start = offset - (offset - unit.start) % width;
    Record { range: start..unit.end.min(start + width), owner }
}

impl Record {
    /// `width` is the number of bytes that the row is padded to.
    pub fn row(&self, owners: &mut Owners<'_>, width: usize, marks: &ByteMarks<'_>) -> Row {
        let (mut row, node) = (byte_columns(owners, self.range.clone(), width, marks), self.owner.node());
        if node.span.start == self.range.start {
            let fields = if node.value.is_none() && node.line_len > 0 {
                node.fields_within(node.line_len)
            } else {
                String::new()
            };
            row.line.push_span(format!("{}  ", node.name).bold());
            row.line.spans.extend(if fields.is_empty() { summary(node, marks.theme) } else { vec![fields.into()] });
        }
        row
    }
}

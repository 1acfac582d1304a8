//! Text with line numbers and syntax colours.

use std::ops::Range;

use ratatui::style::{Color, Style, Stylize};
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::hex::Row;
use super::{ByteMarks, theme};
use crate::model::Source;

/// Colours come from the start of the line, unless that is further back than this.
const LONGEST_LOOK_BACK: usize = 2048;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Plain,
    Word,
    Number,
    Quotes(char),
    Comment,
}

/// The columns before the text: the margin, the number and a bar.
pub fn gutter_width(source: &Source) -> usize {
    source.line_count().to_string().len().max(3) + 3
}

/// The bytes of a line without its break.
pub fn content(source: &Source, line: usize) -> Range<usize> {
    let (mut range, unit) = (source.line_range(line).unwrap_or(0..0), source.encoding().unit());
    while range.len() >= unit && source.chars(range.end - unit..range.end).any(|(_, c)| c == '\n' || c == '\r') {
        range.end -= unit;
    }
    range
}

/// One line from `skip` bytes in, as far as `width` columns reach.
pub fn row(source: &Source, line: usize, skip: usize, width: usize, marks: &ByteMarks<'_>) -> Row {
    let (whole, text) = (source.line_range(line).unwrap_or(0..0), content(source, line));
    let (mut column, unit) = (gutter_width(source), source.encoding().unit());
    let mut spans =
        vec![marks.margin(&whole), format!("{line:>0$}{1} ", column - 3, if skip > 0 { "<" } else { "│" }).dim()];
    let first = text.start + skip - skip % unit;
    let comment = source.text_form().and_then(|form| form.syntax.line_comment);
    let (mut columns, mut within) = (Vec::new(), Within::Plain);
    for (offset, c) in source.chars(if skip > LONGEST_LOOK_BACK { first } else { text.start }..text.end) {
        let starts_comment = || {
            comment.is_some_and(|marker| {
                source.chars(offset..text.end).map(|(_, c)| c).take(marker.len()).eq(marker.chars())
            })
        };
        let shown;
        (shown, within) = match within {
            Within::Quotes(quote) if c == quote => (within, Within::Plain),
            Within::Quotes(_) | Within::Comment => (within, within),
            _ if starts_comment() => (Within::Comment, Within::Comment),
            _ if c == '"' || c == '\'' => (Within::Quotes(c), Within::Quotes(c)),
            Within::Plain if c.is_ascii_digit() => (Within::Number, Within::Number),
            Within::Number if c.is_alphanumeric() || c == '.' => (within, within),
            _ if c.is_alphanumeric() || c == '_' => (Within::Word, Within::Word),
            _ => (Within::Plain, Within::Plain),
        };
        if offset < first || c == '\u{feff}' && offset == 0 {
            continue;
        } else if column >= width {
            break;
        }
        let plain = match shown {
            Within::Quotes(_) => Style::new().fg(Color::Green),
            Within::Number => Style::new().fg(theme::VALUE),
            Within::Comment => Style::new().dim(),
            Within::Plain | Within::Word => Style::new(),
        };
        let glyph =
            if c == '\t' { "  ".to_owned() } else { marks.theme.clean(c.encode_utf8(&mut [0; 4])).into_owned() };
        let style = if c == '\t' && marks.cursor != Some(offset) { plain } else { marks.style(offset, plain) };
        columns.push((column, offset));
        column += glyph.width();
        match spans.last_mut().filter(|last| last.style == style) {
            // A combining character must stay with the one before it.
            Some(last) => last.content.to_mut().push_str(&glyph),
            None => spans.push(Span::styled(glyph, style)),
        }
    }
    if marks.cursor.is_some_and(|cursor| (text.end..whole.end).contains(&cursor)) {
        spans.push(Span::styled(" ", theme::CURSOR));
    }
    Row { line: spans.into(), range: whole, columns }
}

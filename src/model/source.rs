//! Named buffers, and ranges of bytes in them.

use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use bytes::Bytes;

use super::{Lazy, lazy};

/// How the characters of a text source are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    /// The guess for text that is not valid UTF-8.
    Windows1252,
}

impl Encoding {
    pub fn codec(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16Le => encoding_rs::UTF_16LE,
            Self::Utf16Be => encoding_rs::UTF_16BE,
            Self::Windows1252 => encoding_rs::WINDOWS_1252,
        }
    }

    pub fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16Le | Self::Utf16Be)
    }

    /// The bytes that one ASCII character takes.
    pub fn unit(self) -> usize {
        if self.is_utf16() { 2 } else { 1 }
    }

    /// The first character of `bytes` and the bytes it takes. Damage reads as U+FFFD.
    pub fn first_char(self, bytes: &[u8]) -> Option<(char, usize)> {
        let first = *bytes.first()?;
        let damaged = (char::REPLACEMENT_CHARACTER, self.unit().min(bytes.len()));
        let head = &bytes[..bytes.len().min(4)];
        let found = match self {
            Self::Utf8 | Self::Windows1252 if first.is_ascii() => Some((char::from(first), 1)),
            Self::Utf8 => head.utf8_chunks().next()?.valid().chars().next().map(|c| (c, c.len_utf8())),
            Self::Windows1252 => self.codec().decode_without_bom_handling(&[first]).0.chars().next().map(|c| (c, 1)),
            Self::Utf16Le | Self::Utf16Be => {
                let read = if self == Self::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
                let units = head.as_chunks().0.iter().map(|&pair| read(pair));
                char::decode_utf16(units).next().and_then(Result::ok).map(|c| (c, 2 * c.len_utf16()))
            }
        };
        Some(found.unwrap_or(damaged))
    }
}

/// What a text source's comments look like; enough to colour it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Syntax {
    pub line_comment: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextForm {
    pub encoding: Encoding,
    pub syntax: Syntax,
}

/// A buffer with its own offsets: a file, an inflated payload or an archive entry.
pub struct Source {
    name: Option<String>,
    len: usize,
    bytes: Lazy<Bytes>,
    text: OnceLock<TextForm>,
    line_starts: OnceLock<Vec<usize>>,
    was_asked_for_a_line: AtomicBool,
}

impl Source {
    /// `name` is `None` for the inspected file's own bytes.
    pub fn new(name: Option<String>, bytes: Vec<u8>) -> Arc<Self> {
        Self::from_bytes(name, bytes.into())
    }

    pub fn from_bytes(name: Option<String>, bytes: Bytes) -> Arc<Self> {
        Self::deferred(name, bytes.len(), move || bytes)
    }

    /// A source of known length whose bytes are made when they are first read.
    pub fn deferred<T: Into<Bytes>>(
        name: Option<String>,
        len: usize,
        load: impl FnOnce() -> T + Send + 'static,
    ) -> Arc<Self> {
        Arc::new(Self {
            name,
            len,
            bytes: lazy(|| load().into()),
            text: OnceLock::new(),
            line_starts: OnceLock::new(),
            was_asked_for_a_line: false.into(),
        })
    }

    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The name of a buffer found inside this one.
    pub fn inner_name(&self, inner: &str) -> String {
        self.name().map_or_else(|| inner.to_owned(), |outer| format!("{outer}!{inner}"))
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn whole(self: &Arc<Self>) -> Span {
        self.span(0..self.len)
    }

    /// The range is clamped, so a span always lies inside its source.
    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        let start = range.start.min(self.len);
        Span { source: self.clone(), start, end: range.end.clamp(start, self.len) }
    }

    /// Declares that the source is text, which gives it lines. The first declaration holds.
    pub fn mark_text(&self, form: TextForm) {
        self.text.get_or_init(|| form);
    }

    pub fn text_form(&self) -> Option<TextForm> {
        self.text.get().copied()
    }

    /// The line of an offset, from 1, if this is text.
    pub fn line_of(&self, offset: usize) -> Option<usize> {
        self.text.get()?;
        if !self.was_asked_for_a_line.swap(true, Ordering::Relaxed) {
            // One question is answered sooner by counting up to it than by an index of the whole text.
            return Some(self.find_line_starts().take_while(|&start| start <= offset).count());
        }
        Some(self.line_starts().partition_point(|&start| start <= offset))
    }

    pub fn line_count(&self) -> usize {
        self.line_starts().len()
    }

    /// The bytes of a line (from 1), with its line break.
    pub fn line_range(&self, line: usize) -> Option<Range<usize>> {
        let starts = self.line_starts();
        Some(*starts.get(line.checked_sub(1)?)?..starts.get(line).copied().unwrap_or(self.len))
    }

    /// The characters of a range with their offsets.
    pub fn chars(&self, range: Range<usize>) -> impl Iterator<Item = (usize, char)> + '_ {
        let encoding = self.encoding();
        let mut at = range.start;
        std::iter::from_fn(move || {
            let (c, width) = encoding.first_char(self.bytes().get(at..range.end)?)?;
            at += width;
            Some((at - width, c))
        })
    }

    pub fn encoding(&self) -> Encoding {
        self.text_form().map_or(Encoding::Utf8, |form| form.encoding)
    }

    fn find_line_starts(&self) -> impl Iterator<Item = usize> + '_ {
        let (bytes, encoding) = (self.bytes(), self.encoding());
        let unit = encoding.unit();
        let char_at = move |at: usize| match unit {
            1 => bytes.get(at).copied().map(char::from),
            _ => encoding.first_char(bytes.get(at..)?).map(|(c, _)| c),
        };
        let ends_line = move |&at: &usize| match char_at(at) {
            Some('\n') => true,
            Some('\r') => char_at(at + unit) != Some('\n'),
            _ => false,
        };
        let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes).map(move |found| found & !(unit - 1)).filter(ends_line);
        [0].into_iter().chain(breaks.map(move |at| at + unit).filter(|&start| start < bytes.len()))
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let mut starts = Vec::with_capacity(1);
            for start in self.find_line_starts() {
                // With no memory left, the rest of the text counts as one last line.
                if starts.try_reserve(1).is_err() {
                    break;
                }
                starts.push(start);
            }
            starts
        })
    }
}

/// A range of bytes in one source.
#[derive(Clone)]
pub struct Span {
    pub source: Arc<Source>,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn bytes(&self) -> &[u8] {
        self.source.bytes().get(self.range()).unwrap_or_default()
    }

    /// A part of this span, by offsets from its start.
    pub fn part(&self, offset: usize, len: usize) -> Self {
        let start = self.start.saturating_add(offset).min(self.end);
        self.source.span(start..start.saturating_add(len).min(self.end))
    }

    /// All of this span from an offset on.
    pub fn skip(&self, offset: usize) -> Self {
        self.part(offset, usize::MAX)
    }

    /// The empty span at this one's start.
    pub fn point(&self) -> Self {
        self.part(0, 0)
    }

    pub fn is_in(&self, source: &Arc<Source>) -> bool {
        Arc::ptr_eq(&self.source, source)
    }

    pub fn holds(&self, source: &Arc<Source>, offset: usize) -> bool {
        self.is_in(source) && self.range().contains(&offset)
    }

    pub fn line(&self) -> Option<usize> {
        self.source.line_of(self.start)
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.source.name().unwrap_or("file"), self.range())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: Vec<u8>, encoding: Encoding) -> Arc<Source> {
        let source = Source::new(None, bytes);
        source.mark_text(TextForm { encoding, syntax: Syntax { line_comment: None } });
        source
    }

    #[test]
    fn every_kind_of_line_break_counts_once() {
        let source = text(b"a\r\nb\rc\nd\n".to_vec(), Encoding::Utf8);
        assert_eq!([0, 2, 3, 5, 7, 9].map(|at| source.line_of(at).unwrap()), [1, 1, 2, 3, 4, 4]);
    }

    #[test]
    fn a_newline_byte_inside_a_utf16_character_is_no_line_break() {
        let bytes = "\u{10a}\r\nb".encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(text(bytes, Encoding::Utf16Be).line_range(2), Some(6..8));
    }

    #[test]
    fn spans_are_clamped_to_their_source() {
        assert_eq!(Source::new(None, vec![0; 4]).span(2..9).part(1, 9).range(), 3..4);
    }
}

//! Text as people save it, read as UTF-8 while every span still points into the file.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::model::{Encoding, Span, Syntax, TextForm};

/// A transcoded text remembers its place in the file this often, in bytes of UTF-8.
const ANCHOR_SPACING: usize = 64;

/// How a text was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Saved {
    pub encoding: Encoding,
    pub bom_len: usize,
}

impl Saved {
    pub fn of(bytes: &[u8]) -> Self {
        Self::marked(bytes).unwrap_or_else(|| {
            // A cut inside the last character does not make UTF-8 a code page.
            let is_utf8 = std::str::from_utf8(bytes).map_or_else(|error| error.error_len().is_none(), |_| true);
            Self { encoding: if is_utf8 { Encoding::Utf8 } else { Encoding::Windows1252 }, bom_len: 0 }
        })
    }

    /// The encoding that the first bytes give away.
    fn marked(bytes: &[u8]) -> Option<Self> {
        let (encoding, bom_len) = match bytes {
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16Le, 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16Be, 2),
            [9..=126, 0, 9..=126, 0, 9..=126, 0, ..] => (Encoding::Utf16Le, 0),
            [0, 9..=126, 0, 9..=126, 0, 9..=126, ..] => (Encoding::Utf16Be, 0),
            _ => return None,
        };
        Some(Self { encoding, bom_len })
    }
}

/// The start of a file as text, for telling what it is.
pub fn head(bytes: &[u8], len: usize) -> Cow<'_, str> {
    let bytes = &bytes[..bytes.len().min(len)];
    let saved = Saved::marked(bytes).unwrap_or(Saved { encoding: Encoding::Utf8, bom_len: 0 });
    saved.encoding.codec().decode_without_bom_handling(&bytes[saved.bom_len..]).0
}

/// Bytes of a text file as a string: UTF-8 if they are that, else Windows-1252.
pub fn guessed(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// Bytes to parse, and the way back from them to the file.
#[derive(Clone)]
pub struct Text(Arc<Origin>);

enum Origin {
    Stored(Span),
    /// Anchors pair an offset in `text` with one in `stored`.
    Transcoded {
        text: String,
        stored: Span,
        anchors: Vec<(usize, usize)>,
    },
    /// Anchors pair an offset in `bytes` with one in `outer`; the two run in step up to the next anchor.
    Spliced {
        bytes: Vec<u8>,
        outer: Text,
        anchors: Vec<(usize, usize)>,
    },
}

impl Text {
    /// Marks a source as text and drops its byte-order mark. UTF-16 is transcoded; other bytes stay as they are.
    pub fn open(span: &Span, syntax: Syntax) -> (Self, Saved) {
        let saved = Saved::of(span.bytes());
        span.source.mark_text(TextForm { encoding: saved.encoding, syntax });
        let stored = span.skip(saved.bom_len);
        (
            if saved.encoding.is_utf16() { Self::transcoded(stored) } else { Self(Arc::new(Origin::Stored(stored))) },
            saved,
        )
    }

    /// The same text, made valid UTF-8.
    pub fn into_unicode(self) -> Self {
        match &*self.0 {
            Origin::Stored(span) if std::str::from_utf8(span.bytes()).is_err() => Self::transcoded(span.clone()),
            _ => self,
        }
    }

    fn transcoded(stored: Span) -> Self {
        let (mut text, mut anchors) = (String::new(), vec![(0, stored.start)]);
        for (offset, c) in stored.source.chars(stored.range()) {
            if text.len() >= anchors.len() * ANCHOR_SPACING {
                anchors.push((text.len(), offset));
            }
            text.push(c);
        }
        Self(Arc::new(Origin::Transcoded { text, stored, anchors }))
    }

    /// A text made of pieces, each standing for this text from the given offset on.
    pub fn spliced<'a>(&self, pieces: impl IntoIterator<Item = (usize, Cow<'a, [u8]>)>, end: usize) -> Self {
        let (mut bytes, mut anchors) = (Vec::new(), Vec::new());
        for (offset, piece) in pieces {
            anchors.push((bytes.len(), offset));
            bytes.extend_from_slice(&piece);
        }
        anchors.push((bytes.len(), end));
        Self(Arc::new(Origin::Spliced { bytes, outer: self.clone(), anchors }))
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        match &*self.0 {
            Origin::Stored(_) => Self(Arc::new(Origin::Stored(self.span(range)))),
            _ => self.spliced([(range.start, self.bytes()[range.clone()].into())], range.end),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match &*self.0 {
            Origin::Stored(span) => span.bytes(),
            Origin::Transcoded { text, .. } => text.as_bytes(),
            Origin::Spliced { bytes, .. } => bytes,
        }
    }

    pub fn string(&self, range: Range<usize>) -> Cow<'_, str> {
        guessed(&self.bytes()[range])
    }

    /// Where a range of this text is in its source.
    pub fn span(&self, range: Range<usize>) -> Span {
        let anchor =
            |anchors: &[(usize, usize)], at: usize| anchors[anchors.partition_point(|anchor| anchor.0 <= at) - 1];
        match &*self.0 {
            Origin::Stored(span) => span.part(range.start, range.len()),
            Origin::Transcoded { stored, anchors, .. } => {
                let stored_offset = |wanted: usize| {
                    let (mut at, from) = anchor(anchors, wanted);
                    let mut chars = stored.source.chars(from..stored.end);
                    let found = chars.find(|(_, c)| {
                        at += c.len_utf8();
                        at > wanted
                    });
                    found.map_or(stored.end, |(offset, _)| offset)
                };
                stored.source.span(stored_offset(range.start)..stored_offset(range.end))
            }
            Origin::Spliced { outer, anchors, .. } => {
                let outer_offset = |wanted: usize| {
                    let (at, from) = anchor(anchors, wanted);
                    from + wanted - at
                };
                outer.span(outer_offset(range.start)..outer_offset(range.end))
            }
        }
    }

    pub fn whole(&self) -> Span {
        self.span(0..self.bytes().len())
    }
}

/// The lines of a text without their breaks, which may be CRLF, LF or CR.
pub fn lines(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> + '_ {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = bytes.get(start..).filter(|rest| !rest.is_empty())?;
        let len = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        let line = start..start + len;
        start = line.end + if rest[len..].starts_with(b"\r\n") { 2 } else { 1 };
        Some(line)
    })
}

/// A range without the blanks and control bytes at its ends.
pub fn trimmed(bytes: &[u8], range: Range<usize>) -> Range<usize> {
    let start = range.start + bytes[range.clone()].iter().take_while(|&&byte| byte <= b' ').count();
    start..range.end - bytes[start..range.end].iter().rev().take_while(|&&byte| byte <= b' ').count()
}

/// Parses a number from bytes, as `str::parse` does.
pub fn parsed<T: std::str::FromStr>(bytes: &[u8]) -> Option<T> {
    std::str::from_utf8(bytes).ok()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Source;

    fn open(bytes: Vec<u8>) -> Text {
        Text::open(&Source::new(None, bytes).whole(), Syntax { line_comment: None }).0
    }

    #[test]
    fn spans_of_utf16_point_into_the_file_as_saved() {
        let original = format!("\u{feff}{}😀x", "é".repeat(100));
        let text = open(original.encode_utf16().flat_map(u16::to_le_bytes).collect());
        assert_eq!(text.span(204..205).bytes(), b"x\0");
        assert_eq!(text.part(200..205).span(0..4).range(), 202..206);
    }

    #[test]
    fn a_code_page_is_read_as_windows_1252() {
        let text = open(b"Ara\xf1a".to_vec()).into_unicode();
        assert_eq!((text.string(0..6).as_ref(), text.span(5..6).range()), ("Araña", 4..5));
    }

    #[test]
    fn lines_end_in_any_way() {
        assert_eq!(lines(b"a\r\n\rb\nc").collect::<Vec<_>>(), [0..1, 3..3, 4..5, 6..7]);
    }
}

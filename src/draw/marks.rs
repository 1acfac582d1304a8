//! What is pointed out in a view: the selection, problems, and the changes of the last save.

use std::ops::Range;

use ratatui::style::{Color, Style};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::theme::{self, Theme};
use crate::analysis::diff::Kind;
use crate::model::{Element, Pos, Rgb, Severity, Span};

/// Where several apply, the first of these wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Problem(Severity),
    Added,
    Removed,
    Changed,
}

impl From<Kind> for Mark {
    fn from(kind: Kind) -> Self {
        [Self::Added, Self::Removed, Self::Changed][kind as usize]
    }
}

impl Mark {
    pub fn glyph(self) -> &'static str {
        match self {
            Self::Problem(severity) => theme::severity_glyph(severity),
            Self::Added => "+",
            Self::Removed => "-",
            Self::Changed => "*",
        }
    }

    pub fn color(self) -> Color {
        match self {
            Self::Problem(severity) => theme::severity_color(severity),
            Self::Added => Color::Green,
            Self::Removed => Color::Red,
            Self::Changed => Color::Yellow,
        }
    }

    /// For pictures, which have no palette of the terminal's.
    pub fn rgb(self) -> Rgb {
        Rgb::hex(match self {
            Self::Problem(_) => 0xff2828,
            Self::Added => 0x28ff50,
            Self::Removed => 0xff6e28,
            Self::Changed => 0x28e6ff,
        })
    }

    pub fn span(self) -> ratatui::text::Span<'static> {
        ratatui::text::Span::styled(self.glyph(), Style::new().fg(self.color()).bold())
    }
}

/// The marks in one grid or scene.
#[derive(Clone, Default, PartialEq)]
pub struct Highlights {
    pub cells: FxHashMap<Pos, Mark>,
    pub elements: FxHashMap<Element, Mark>,
}

impl Highlights {
    pub const NONE: &Self =
        &Self { cells: FxHashMap::with_hasher(FxBuildHasher), elements: FxHashMap::with_hasher(FxBuildHasher) };
}

/// The marks in one source.
pub struct ByteMarks<'a> {
    pub theme: Theme,
    pub cursor: Option<usize>,
    pub selection: Range<usize>,
    pub spans: &'a [(Span, Mark)],
}

impl ByteMarks<'_> {
    pub fn none(theme: Theme) -> Self {
        Self { theme, cursor: None, selection: 0..0, spans: &[] }
    }

    /// The mark of whatever begins in a range, for the margin.
    pub fn margin(&self, range: &Range<usize>) -> ratatui::text::Span<'static> {
        let marks = self.spans.iter().filter(|(span, _)| range.contains(&span.start));
        marks.map(|(_, mark)| *mark).min().map_or_else(|| " ".into(), Mark::span)
    }

    pub fn style(&self, offset: usize, plain: Style) -> Style {
        let marks = self.spans.iter().filter(|(span, _)| span.range().contains(&offset));
        let style = match marks.map(|(_, mark)| *mark).min() {
            Some(mark) if self.selection.contains(&offset) => theme::LIT.fg(mark.color()),
            Some(mark) => Style::new().fg(mark.color()).bold(),
            None if self.selection.contains(&offset) => theme::LIT,
            None => plain,
        };
        if self.cursor == Some(offset) { style.patch(theme::CURSOR) } else { style }
    }
}

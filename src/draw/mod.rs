//! Pure functions from the model to styled lines and to pixels.

pub mod ansi;
pub mod column;
pub mod hex;
mod marks;
pub mod outline;
pub mod picture;
pub mod records;
pub mod slice;
pub mod source;
pub mod theme;
pub mod timeline;

pub use marks::{ByteMarks, Highlights, Mark};

use ratatui::style::Stylize;
use ratatui::text::Span;

use crate::model::Node;
use crate::model::words::shortened;
use theme::Theme;

/// Values longer than this are cut short in a row; JSON and `extract` give all of them.
const LONGEST_VALUE: usize = 200;

/// A node's colour, value and note, as they follow its name in a row.
pub fn summary(node: &Node, theme: Theme) -> Vec<Span<'static>> {
    let swatch = node.swatch.filter(|_| theme.has_color()).map(|color| "█ ".fg(theme::rgb(color)));
    let value = (!node.value.is_none())
        .then(|| format!("{}  ", shortened(&node.value.to_string(), LONGEST_VALUE)).fg(theme::VALUE));
    let note = (!node.note.is_empty()).then(|| shortened(&node.note, LONGEST_VALUE).into_owned().dim());
    [swatch, value, note].into_iter().flatten().collect()
}

//! What a terminal can show. The interface keeps to the terminal's own 16 colours, so it suits any background.

use std::borrow::Cow;
use std::fmt::Write;

use ratatui::style::{Color, Style};

use crate::model::words::escaped;
use crate::model::{Rgb, Severity, Tally};

pub const ACCENT: Color = Color::Blue;
pub const VALUE: Color = Color::Cyan;
pub const GOOD: Color = Color::Green;
/// The bytes and lines of the selection.
pub const LIT: Style = Style::new().fg(Color::Magenta).bold().underlined();
pub const CURSOR: Style = Style::new().reversed();

/// Each of our own glyphs, and what stands for it in ASCII.
const ASCII_FORMS: &[(&str, &str)] = &[
    ("×", "x"),
    ("…", "..."),
    ("→", ">"),
    ("←", "<"),
    ("↑", "^"),
    ("↓", "v"),
    ("⊙", "o"),
    ("⊗", "x"),
    ("°", " deg"),
    ("▾", "v"),
    ("▸", ">"),
    ("█", "#"),
    ("●", "*"),
    ("○", "o"),
    ("◆", "@"),
    ("✓", "ok"),
    ("✗", "X"),
    ("·", "."),
    ("─", "-"),
    ("━", "="),
    ("│", "|"),
    ("┃", "|"),
    ("├", "|"),
    ("└", "`"),
    ("▶", ">"),
    ("‖", "="),
    ("↗", "&"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    None,
    Ansi16,
    Ansi256,
    True,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Theme {
    pub depth: Depth,
    pub is_ascii: bool,
}

pub fn rgb(Rgb([red, green, blue]): Rgb) -> Color {
    Color::Rgb(red, green, blue)
}

/// A background of this colour, with text that can be read on it.
pub fn on(color: Rgb) -> Style {
    Style::new().bg(rgb(color)).fg(Color::Indexed(if color.luma() > 0.45 { 16 } else { 231 }))
}

pub fn severity_color(severity: Severity) -> Color {
    [Color::Red, Color::Yellow, Color::Blue][severity as usize]
}

pub fn tally_glyph(tally: Tally) -> &'static str {
    match tally {
        Tally { errors: 1.., .. } => severity_glyph(Severity::Error),
        Tally { warnings: 1.., .. } => severity_glyph(Severity::Warning),
        _ => "✓",
    }
}

pub fn tally_color(tally: Tally) -> Color {
    match tally {
        Tally { errors: 1.., .. } => severity_color(Severity::Error),
        Tally { warnings: 1.., .. } => severity_color(Severity::Warning),
        _ => GOOD,
    }
}

pub fn severity_glyph(severity: Severity) -> &'static str {
    ["✗", "!", "i"][severity as usize]
}

impl Theme {
    pub fn has_color(self) -> bool {
        self.depth != Depth::None
    }

    /// Text as it may be sent to the terminal. All that is shown passes through here.
    pub fn clean(self, text: &str) -> Cow<'_, str> {
        let text = escaped(text);
        if !self.is_ascii || text.is_ascii() {
            return text;
        }
        let mut out = String::new();
        for c in text.chars() {
            let _ = match ASCII_FORMS.iter().find(|(glyph, _)| glyph.starts_with(c)) {
                Some((_, plain)) => out.write_str(plain),
                None if c.is_ascii() => out.write_char(c),
                None => write!(out, "{}", c.escape_unicode()),
            };
        }
        out.into()
    }

    /// The nearest colour that the terminal has.
    pub fn reduce(self, color: Color) -> Color {
        match (self.depth, color) {
            (Depth::None, _) => Color::Reset,
            (Depth::Ansi256, Color::Rgb(red, green, blue)) => Color::Indexed(nearest_of_256([red, green, blue])),
            (Depth::Ansi16, Color::Rgb(red, green, blue)) => nearest_of_16([red, green, blue]),
            (Depth::Ansi16, Color::Indexed(index)) => {
                if index == 16 {
                    Color::Black
                } else {
                    Color::White
                }
            }
            _ => color,
        }
    }
}

fn nearest_of_256(color: [u8; 3]) -> u8 {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    let distance = |other: [u8; 3]| (0..3).map(|i| u32::from(color[i].abs_diff(other[i])).pow(2)).sum::<u32>();
    let steps =
        color.map(|channel| (0..6_u8).min_by_key(|&step| LEVELS[usize::from(step)].abs_diff(channel)).unwrap_or(0));
    let grey =
        ((color.iter().map(|&channel| u32::from(channel)).sum::<u32>() / 3).saturating_sub(3) / 10).min(23) as u8;
    if distance([8 + grey * 10; 3]) < distance(steps.map(|step| LEVELS[usize::from(step)])) {
        232 + grey
    } else {
        16 + 36 * steps[0] + 6 * steps[1] + steps[2]
    }
}

/// By hue and not by distance, which would turn every muted colour grey.
fn nearest_of_16(color: [u8; 3]) -> Color {
    use Color::*;
    let (max, min) = (color.into_iter().max().unwrap_or(0), color.into_iter().min().unwrap_or(0));
    if max - min <= max / 4 || max < 32 {
        return [Black, DarkGray, DarkGray, Gray, Gray, White][usize::from(max) * 6 / 256];
    }
    let bits =
        (0..3).filter(|&i| u16::from(color[i] - min) * 5 > u16::from(max - min) * 3).map(|i| 1 << i).sum::<usize>();
    let hues = [
        [Red, LightRed],
        [Green, LightGreen],
        [Yellow, LightYellow],
        [Blue, LightBlue],
        [Magenta, LightMagenta],
        [Cyan, LightCyan],
    ];
    hues[bits.clamp(1, 6) - 1][usize::from(max > 170)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ascii_keeps_what_our_glyphs_say_and_spells_out_the_rest() {
        assert_eq!(Theme { depth: Depth::None, is_ascii: true }.clean("4×4 é\x1b"), r"4x4 \u{e9}\x1b");
    }

    #[test]
    fn muted_colours_keep_their_hue() {
        assert_eq!(
            [[0x7f, 0xb2, 0x38], [0x40, 0x40, 0xff], [0x70; 3]].map(nearest_of_16),
            [Color::LightGreen, Color::LightBlue, Color::DarkGray]
        );
        assert_eq!([[255, 0, 0], [128; 3]].map(nearest_of_256), [196, 244]);
    }
}

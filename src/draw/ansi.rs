//! Styles as escape sequences, in as few bytes as will do: they may cross a slow link.

use std::fmt::Write;

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::theme::Theme;

const MODIFIERS: [(Modifier, u8); 4] =
    [(Modifier::BOLD, 1), (Modifier::DIM, 2), (Modifier::UNDERLINED, 4), (Modifier::REVERSED, 7)];
/// Writing this many unchanged cells again is no dearer than a jump over them.
const LONGEST_REWRITE: u16 = 3;

/// The attributes that the terminal has now.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Pen(Color, Color, Modifier);

impl Pen {
    const PLAIN: Self = Self(Color::Reset, Color::Reset, Modifier::empty());

    fn of(style: Style, theme: Theme) -> Self {
        Self(theme.reduce(style.fg.unwrap_or_default()), theme.reduce(style.bg.unwrap_or_default()), style.add_modifier)
    }

    /// Whether a space looks the same with either pen.
    fn blanks_alike(self, other: Self) -> bool {
        self.1 == other.1 && !(self.2 | other.2).intersects(Modifier::UNDERLINED | Modifier::REVERSED)
    }

    fn change_to(&mut self, new: Self, out: &mut String) {
        if *self == new {
            return;
        }
        out.push_str("\x1b[");
        if !new.2.contains(self.2) || new == Self::PLAIN {
            *self = Self::PLAIN;
            out.push_str("0;");
        }
        for (_, code) in MODIFIERS.into_iter().filter(|(modifier, _)| new.2.difference(self.2).contains(*modifier)) {
            let _ = write!(out, "{code};");
        }
        for (base, color) in [(30, self.0, new.0), (40, self.1, new.1)]
            .into_iter()
            .filter(|(_, old, new)| old != new)
            .map(|(base, _, new)| (base, new))
        {
            push_color(base, color, out);
        }
        out.pop();
        out.push('m');
        *self = new;
    }
}

fn push_color(base: u8, color: Color, out: &mut String) {
    use Color::*;
    let named = [
        Black,
        Red,
        Green,
        Yellow,
        Blue,
        Magenta,
        Cyan,
        Gray,
        DarkGray,
        LightRed,
        LightGreen,
        LightYellow,
        LightBlue,
        LightMagenta,
        LightCyan,
        White,
    ];
    let _ = match (color, (0..).zip(named).find(|(_, named)| *named == color)) {
        (Rgb(red, green, blue), _) => write!(out, "{};2;{red};{green};{blue};", base + 8),
        (Indexed(index), _) => write!(out, "{};5;{index};", base + 8),
        (_, Some((index @ 0..8, _))) => write!(out, "{};", base + index),
        (_, Some((index, _))) => write!(out, "{};", base + 52 + index),
        (_, None) => write!(out, "{};", base + 9),
    };
}

/// Appends a line for a command's output. With no colour it has no escape sequences at all.
pub fn push_line(line: &Line<'_>, theme: Theme, out: &mut String) {
    let mut pen = Pen::PLAIN;
    for span in &line.spans {
        if theme.has_color() {
            pen.change_to(Pen::of(line.style.patch(span.style), theme), out);
        }
        out.push_str(&theme.clean(&span.content));
    }
    pen.change_to(Pen::PLAIN, out);
    out.truncate(out.trim_end_matches(' ').len());
    out.push('\n');
}

/// What turns the screen `old` into `new`, which is of the same size. Empty if they are alike.
pub fn screen_update(old: &Buffer, new: &Buffer, theme: Theme) -> String {
    let (mut out, mut pen, mut cursor) = (String::new(), Pen::PLAIN, None);
    for (x, y, cell) in old.diff_iter(new) {
        let wanted = Pen::of(cell.style(), theme);
        let is_blank = |symbol: &str, style: Pen, other: Pen| symbol == " " && style.blanks_alike(other);
        let before = &old[(x, y)];
        let is_same = before.symbol() == cell.symbol()
            && (Pen::of(before.style(), theme) == wanted
                || is_blank(cell.symbol(), wanted, Pen::of(before.style(), theme)));
        // The cell after a wide character is blank in the buffer, but not on the screen.
        if is_same && (x == 0 || old[(x - 1, y)].symbol().width() < 2) {
            continue;
        }
        let _ = match cursor {
            Some((column, row)) if row == y && column <= x => {
                let fits = |between: u16| {
                    let (symbol, style) = (new[(between, y)].symbol(), Pen::of(new[(between, y)].style(), theme));
                    symbol.len() == 1 && (style == pen || is_blank(symbol, style, pen))
                };
                if x - column <= LONGEST_REWRITE && (column..x).all(fits) {
                    (column..x).try_for_each(|between| out.write_str(new[(between, y)].symbol()))
                } else {
                    write!(out, "\x1b[{}C", x - column)
                }
            }
            _ => write!(out, "\x1b[{};{}H", y + 1, x + 1),
        };
        if !is_blank(cell.symbol(), wanted, pen) {
            pen.change_to(wanted, &mut out);
        }
        out.push_str(cell.symbol());
        // Terminals disagree on the width of wide and joined characters, so the next cell is then addressed outright.
        cursor = (cell.symbol().width() == 1 && cell.symbol().chars().count() == 1).then_some((x + 1, y));
    }
    pen.change_to(Pen::PLAIN, &mut out);
    out
}

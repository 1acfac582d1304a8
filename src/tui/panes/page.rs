//! The buffer, behind the only functions that put text into it. They all escape it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::symbols::border;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};
use unicode_width::UnicodeWidthStr;

use crate::draw::theme::{self, Theme};

const fn ascii_border(horizontal: &'static str) -> border::Set<'static> {
    let (top_left, top_right, bottom_left, bottom_right) = ("+", "+", "+", "+");
    border::Set {
        top_left,
        top_right,
        bottom_left,
        bottom_right,
        vertical_left: "|",
        vertical_right: "|",
        horizontal_top: horizontal,
        horizontal_bottom: horizontal,
    }
}

pub struct Page<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: Theme,
}

pub fn take_top(area: &mut Rect, rows: u16) -> Rect {
    let taken = Rect { height: rows.min(area.height), ..*area };
    (area.y, area.height) = (taken.bottom(), area.height - taken.height);
    taken
}

pub fn take_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

pub fn take_right(area: &mut Rect, columns: u16) -> Rect {
    let width = columns.min(area.width);
    area.width -= width;
    Rect { x: area.right(), width, ..*area }
}

/// Text as lines of one style, escaped before it is measured.
pub fn wrapped(text: &str, width: u16, style: Style, theme: Theme) -> Vec<Line<'static>> {
    let text = theme.clean(text);
    textwrap::wrap(&text, usize::from(width.max(1)))
        .into_iter()
        .map(|line| Span::styled(line.into_owned(), style).into())
        .collect()
}

/// The first row of a list to show, moved as little as brings the cursor into view.
pub fn scrolled(top: usize, cursor: usize, height: usize) -> usize {
    top.min(cursor).max((cursor + 1).saturating_sub(height.max(1)))
}

impl Page<'_> {
    pub fn width_of(&self, line: &Line<'_>) -> u16 {
        line.spans.iter().map(|span| self.theme.clean(&span.content).width()).sum::<usize>().min(u16::MAX.into()) as u16
    }

    /// Draws on the first row of an area, and marks a line that does not fit.
    pub fn line<'l>(&mut self, area: Rect, line: impl Into<Line<'l>>) {
        let (line, mut x) = (line.into(), area.x);
        for span in line.spans.iter().take_while(|_| !area.is_empty()) {
            let (text, room) = (self.theme.clean(&span.content), usize::from(area.right() - x));
            x = self.buffer.set_stringn(x, area.y, &text, room, line.style.patch(span.style)).0;
            if text.width() > room && text.trim_end().width() > room {
                return self.mark_cut(area);
            }
        }
    }

    fn mark_cut(&mut self, area: Rect) {
        let last = area.right() - 1;
        if last > area.x && self.buffer[(last - 1, area.y)].symbol().width() > 1 {
            self.buffer[(last - 1, area.y)].set_symbol(" ");
        }
        self.buffer[(last, area.y)].set_symbol(if self.theme.is_ascii { ">" } else { "…" });
    }

    pub fn lines<'l>(&mut self, area: Rect, lines: impl IntoIterator<Item = Line<'l>>) {
        area.rows().zip(lines).for_each(|(row, line)| self.line(row, line));
    }

    /// Draws at the right end of an area, which is left with the rest.
    pub fn right<'l>(&mut self, area: &mut Rect, line: impl Into<Line<'l>>) {
        let line = line.into();
        self.line(take_right(area, self.width_of(&line)), line);
    }

    /// A pane too small for a border goes without.
    pub fn inside(outer: Rect) -> Rect {
        if outer.width < 12 || outer.height < 4 { outer } else { outer.inner(Margin::new(1, 1)) }
    }

    /// Draws a pane's border and title, and returns its inside. The focus shows in the lines as well as their colour.
    pub fn frame(&mut self, outer: Rect, title: &str, remark: &str, is_focused: bool) -> Rect {
        let inner = Self::inside(outer);
        if inner == outer {
            return inner;
        }
        let set = match (self.theme.is_ascii, is_focused) {
            (true, _) => ascii_border(if is_focused { "=" } else { "-" }),
            (false, true) => border::THICK,
            (false, false) => border::ROUNDED,
        };
        let style = if is_focused { Style::new().fg(theme::ACCENT) } else { Style::new().dim() };
        Block::bordered().border_set(set).border_style(style).render(outer, self.buffer);
        let title = Span::styled(format!(" {title} "), if is_focused { style.bold() } else { Style::new() });
        let remark = (!remark.is_empty()).then(|| Span::raw(format!("{remark} ")));
        let line = Line::from_iter([title].into_iter().chain(remark));
        let area = Rect { y: outer.y, height: 1, width: self.width_of(&line).min(inner.width), ..inner };
        area.positions().for_each(|position| self.buffer[position].reset());
        self.line(area, line);
        inner
    }

    /// Lights the selected row of a list, and says by more than colour whether its pane has the focus.
    pub fn select_row(&mut self, row: Rect, is_focused: bool) {
        if is_focused {
            self.buffer.set_style(row, Style::new().reversed().not_dim());
        }
        let is_swatch = |symbol: &str| symbol == "█";
        for position in row.positions() {
            let cell = &mut self.buffer[position];
            match (is_focused, is_swatch(cell.symbol())) {
                (true, true) => cell.set_style(Style::new().not_reversed()),
                (true, false) => cell.set_fg(ratatui::style::Color::Reset),
                (false, true) => cell,
                (false, false) if cell.symbol() == " " => cell,
                (false, false) => cell.set_style(theme::LIT.not_dim()),
            };
        }
    }

    pub fn note(&mut self, area: Rect, text: &str) {
        self.lines(area, wrapped(text, area.width, Style::new(), self.theme).into_iter().map(Stylize::dim));
    }
}

//! Pixels as terminal cells: half blocks, braille dots, or a ramp of ASCII.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::{Canvas, Pick, View};
use crate::draw::theme::{self, Theme};
use crate::model::Rgb;

/// From faint to dense.
const RAMP: &[u8] = b".:-=+*#%@";
/// The bit of each dot of a braille cell, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    HalfBlocks,
    Braille,
    Ramp,
}

impl Cells {
    pub fn for_view(view: View, theme: Theme) -> Self {
        match view {
            _ if theme.is_ascii => Self::Ramp,
            View::Wire => Self::Braille,
            _ if theme.has_color() => Self::HalfBlocks,
            _ => Self::Ramp,
        }
    }

    /// Pixels across and down in one cell, which is about twice as tall as it is wide.
    fn pixels(self) -> [usize; 2] {
        [[1, 2], [2, 4], [1, 1]][self as usize]
    }

    pub fn canvas(self, columns: usize, rows: usize) -> Canvas {
        let [across, down] = self.pixels();
        Canvas::new(columns * across, rows * down, 2.0 * across as f64 / down as f64)
    }

    /// What the cell at a column and row shows.
    pub fn pick(self, canvas: &Canvas, column: usize, row: usize) -> Option<Pick> {
        let [across, down] = self.pixels();
        (0..across * down)
            .find_map(|index| canvas.get(column * across + index % across, row * down + index / across)?.pick)
    }

    pub fn lines(self, canvas: &Canvas) -> Vec<Line<'static>> {
        let [across, down] = self.pixels();
        let color = |x, y| canvas.get(x, y)?.color;
        // The ramp is stretched over the brightness that the picture has, so that a dark model still has form.
        let lumas = canvas.pixels.iter().filter_map(|pixel| Some(pixel.color?.luma()));
        let (darkest, brightest) = lumas.fold((1.0_f32, 0.0_f32), |(min, max), luma| (min.min(luma), max.max(luma)));
        let ink = |color: Rgb| Style::new().fg(theme::rgb(color));
        let cell = |x: usize, y: usize| match (self, color(x, y)) {
            (Self::Ramp, None) => Span::raw(" "),
            (Self::Ramp, Some(color)) => {
                let share =
                    if brightest - darkest < 0.02 { 0.7 } else { (color.luma() - darkest) / (brightest - darkest) };
                Span::styled(
                    char::from(RAMP[(share * (RAMP.len() - 1) as f32).round() as usize]).to_string(),
                    ink(color),
                )
            }
            (Self::HalfBlocks, top) => match (top, color(x, y + 1)) {
                (None, None) => Span::raw(" "),
                (Some(top), Some(bottom)) if top == bottom => Span::styled(" ", Style::new().bg(theme::rgb(top))),
                (Some(top), Some(bottom)) => Span::styled("▀", ink(top).bg(theme::rgb(bottom))),
                (Some(top), None) => Span::styled("▀", ink(top)),
                (None, Some(bottom)) => Span::styled("▄", ink(bottom)),
            },
            (Self::Braille, _) => {
                let dots = (0..8).filter_map(|dot| {
                    Some((
                        DOTS[dot / 2][dot % 2],
                        canvas.get(x + dot % 2, y + dot / 2).filter(|pixel| pixel.color.is_some())?,
                    ))
                });
                let nearest =
                    dots.clone().min_by(|a, b| a.1.depth.total_cmp(&b.1.depth)).and_then(|(_, pixel)| pixel.color);
                let glyph = char::from_u32(0x2800 + dots.map(|(bit, _)| bit).sum::<u32>()).unwrap_or(' ');
                nearest.map_or_else(|| Span::raw(" "), |color| Span::styled(glyph.to_string(), ink(color)))
            }
        };
        let mut rows: Vec<Vec<_>> = (0..canvas.height)
            .step_by(down)
            .map(|y| (0..canvas.width).step_by(across).map(|x| cell(x, y)).collect())
            .collect();
        for label in &canvas.labels {
            let is_over_picture = self == Self::HalfBlocks && color(label.at[0], label.at[1]).is_some();
            let style = if is_over_picture { theme::on(label.color) } else { ink(label.color) };
            rows[label.at[1] / down][label.at[0] / across] = Span::styled(label.glyph.clone(), style.bold());
        }
        rows.into_iter().map(Line::from).collect()
    }
}

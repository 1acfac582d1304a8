//! A run-length column: each header's fields beside the ranges that they mean.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::theme::{self, Theme};
use crate::model::words::inclusive_range;
use crate::model::{ColumnReport, Fill, Grid, Pos, Run};

/// The colours shown for one run.
const SWATCHES: i64 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Printed,
    /// Points out the run that holds the cursor.
    Pane {
        has_formulas: bool,
    },
}

/// Each line comes with the level that it stands for.
pub fn lines(
    grid: &dyn Grid,
    report: &ColumnReport,
    cursor: Pos,
    form: Form,
    theme: Theme,
) -> Vec<(Line<'static>, Option<i64>)> {
    let (axis, mut lines) = (grid.vertical().axis(), Vec::new());
    for (number, group) in report.groups.iter().enumerate() {
        let fields = group
            .fields
            .iter()
            .flat_map(|(name, value)| [format!(" {name}=").dim(), value.to_string().fg(theme::VALUE)]);
        lines.push((
            std::iter::once(format!("#{number}").bold()).chain(fields).collect(),
            group.runs.first().map(|run| run.first),
        ));
        for &Run { first, last, fill, label, formula } in &group.runs {
            let formula = if form == (Form::Pane { has_formulas: false }) { "" } else { formula };
            let is_here = form != Form::Printed && (first..=last).contains(&axis.of(cursor));
            let swatches = (0..SWATCHES).map(|step| {
                let level = first + step;
                match grid.cell(axis.with(cursor, level)).color.filter(|_| theme.has_color()) {
                    _ if level > last => " ".into(),
                    Some(color) => "█".fg(theme::rgb(color)),
                    None if fill == Fill::Air => ".".dim(),
                    None => grid.glyph(axis.with(cursor, level)).to_string().into(),
                }
            });
            let range = format!("{}{:>7} ", if is_here { "▸" } else { " " }, inclusive_range(first, last));
            let start = Span::styled(range, if is_here { Style::new().bold() } else { Style::new() });
            lines.push((
                std::iter::once(start).chain(swatches).chain([format!(" {label:<6} ").into(), formula.dim()]).collect(),
                Some(first),
            ));
        }
    }
    lines
}

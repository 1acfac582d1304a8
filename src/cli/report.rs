//! A problem as a compiler prints one, with the line or the bytes at fault.

use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span as Text};
use unicode_width::UnicodeWidthStr;

use crate::draw::theme::{self, Theme};
use crate::draw::{ByteMarks, hex, source};
use crate::model::words::counted;
use crate::model::{Document, Problem, Severity, Span};

const WIDTH: usize = 110;
const HEX_ROWS: usize = 2;
/// Further places of one rule that are listed.
const MORE_PLACES: usize = 3;

/// `file!entry:12` in text, and `file!entry:0x1f0` in binary.
pub fn place(file: &str, span: &Span) -> String {
    let inner = span.source.name().map_or_else(String::new, |name| format!("!{name}"));
    span.line().map_or_else(|| format!("{file}{inner}:{:#x}", span.start), |line| format!("{file}{inner}:{line}"))
}

pub fn headline(problem: &Problem) -> Line<'static> {
    let (rule, color) = (problem.rule, theme::severity_color(problem.rule.severity));
    vec![format!("{}[{}]", rule.severity, rule.id).fg(color).bold(), format!(": {}", problem.first().message).bold()]
        .into()
}

pub fn lines(document: &Document, file: &str, problem: &Problem, theme: Theme) -> Vec<Line<'static>> {
    let (span, color) = (&problem.first().span, theme::severity_color(problem.rule.severity));
    let remark = |label: &str, text: String| Line::from(vec![format!("   = {label}: ").fg(theme::ACCENT), text.into()]);
    let path = format!("  {}", document.covering(span).path());
    let mut lines =
        vec![headline(problem), vec!["  --> ".fg(theme::ACCENT), place(file, span).into(), path.dim()].into()];
    let is_note = problem.rule.severity == Severity::Note;
    if !is_note {
        lines.extend(excerpt(document, span, color, theme));
    }
    let others = &problem.occurrences()[1..];
    let listed = if is_note { 0 } else { others.len().min(MORE_PLACES) };
    lines.extend(
        others[..listed].iter().map(|other| remark("also", format!("{}: {}", place(file, &other.span), other.message))),
    );
    if problem.count > 1 + listed as u64 {
        lines.push(remark("in all", counted(problem.count, "time")));
    }
    if !is_note && !problem.rule.id.starts_with("script/") {
        lines.extend([remark("effect", problem.rule.effect.to_owned()), remark("help", problem.rule.mend.to_owned())]);
    }
    lines.push(Line::default());
    lines
}

fn excerpt(document: &Document, span: &Span, color: Color, theme: Theme) -> Vec<Line<'static>> {
    let (marks, source) = (ByteMarks::none(theme), &span.source);
    if source.is_empty() {
        return Vec::new();
    }
    let carets = |from: usize, to: usize| {
        Line::from(vec![Text::raw(" ".repeat(from)), "^".repeat(to.saturating_sub(from).max(1)).fg(color).bold()])
    };
    if let Some(line) = span.line() {
        let into_line = span.start.saturating_sub(source::content(source, line).start);
        let row =
            source::row(source, line, if into_line > WIDTH * 3 / 4 { into_line - WIDTH / 4 } else { 0 }, WIDTH, &marks);
        let end = row.line.spans.iter().map(|text| theme.clean(&text.content).width()).sum();
        let column_of =
            |offset: usize| row.columns.iter().find(|(_, at)| *at >= offset).map_or(end, |(column, _)| *column);
        let carets = carets(column_of(span.start), column_of(span.end));
        return vec![row.line, carets];
    }
    let (mut owners, first) = (hex::Owners::new(document, source), span.start.min(source.len() - 1) / 16 * 16);
    let rows = (first..span.end.max(first + 1)).step_by(16).take(HEX_ROWS).flat_map(|start| {
        let column_of = |offset: usize| hex::FIRST_COLUMN + 3 * (offset.clamp(start, start + 16) - start);
        [hex::row(&mut owners, start, 16, &marks).line, carets(column_of(span.start), column_of(span.end) - 1)]
    });
    rows.collect()
}

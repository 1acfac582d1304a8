//! The Details pane: the problem or change at the selection, what its field means, and its bytes as other types.

use ratatui::layout::Rect;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::Line;

use super::page::{Page, wrapped};
use crate::draw::theme::{self, Theme};
use crate::draw::{self, Mark};
use crate::model::words::{counted, grouped, joined, shortened};
use crate::model::{Link, Severity, Span, Value};
use crate::tui::inspector::{Changes, Pane, Place};

/// The most children that are listed.
const LISTED_CHILDREN: usize = 64;

struct Text {
    lines: Vec<Line<'static>>,
    width: u16,
    theme: Theme,
}

impl Text {
    fn add(&mut self, text: &str, style: Style) {
        if !text.is_empty() {
            self.lines.extend(wrapped(&shortened(text, 2000), self.width, style, self.theme));
        }
    }

    /// A paragraph that starts with a dim label.
    fn labelled(&mut self, label: &str, text: &str, style: Style) {
        let first = self.lines.len();
        self.add(&format!("{label}: {text}"), style);
        let rest = self.lines[first]
            .spans
            .first()
            .and_then(|span| Some(span.content.strip_prefix(label)?.strip_prefix(':')?.to_owned()));
        if let Some(rest) = rest {
            self.lines[first] = vec![format!("{label}:").dim(), ratatui::text::Span::styled(rest, style)].into();
        }
    }
}

pub fn draw(page: &mut Page<'_>, outer: Rect, place: &mut Place, changes: Option<&Changes>) {
    let area = Page::inside(outer);
    let mut text = Text { lines: Vec::new(), width: area.width, theme: page.theme };
    let is_urgent = place.pane == Pane::Problems || place.problem.is_some() && place.problem == place.current_problem();
    let severity = place
        .current_problem()
        .and_then(|index| place.version.problem(index))
        .map(|(problem, _)| problem.rule.severity);
    let is_first = is_urgent || severity != Some(Severity::Note);
    changes.into_iter().for_each(|changes| change(&mut text, place, changes));
    if is_first {
        problem(&mut text, place);
    }
    node(&mut text, place);
    if !is_first {
        problem(&mut text, place);
    }
    let hidden = text.lines.len().saturating_sub(area.height.into());
    place.details_scroll = place.details_scroll.min(hidden);
    page.frame(outer, "Details", if place.details_scroll < hidden { "↓" } else { "" }, place.pane == Pane::Details);
    page.lines(area, text.lines.into_iter().skip(place.details_scroll));
}

fn problem(text: &mut Text, place: &Place) {
    let Some((index, (problem, occurrence))) =
        place.current_problem().and_then(|index| Some((index, place.version.problem(index)?)))
    else {
        return;
    };
    let rule = problem.rule;
    let number =
        if problem.count > 1 { format!(" ({} of {})", index.1 + 1, grouped(problem.count)) } else { String::new() };
    text.add(
        &format!("{} {}{number}", rule.severity, rule.id),
        Style::new().fg(theme::severity_color(rule.severity)).bold(),
    );
    text.add(&occurrence.message, Style::new());
    for (label, explanation) in [("effect", rule.effect), ("mend", rule.mend), ("rule", rule.finds)] {
        text.labelled(label, explanation, Style::new());
    }
    text.lines.push(Line::default());
}

fn change(text: &mut Text, place: &Place, changes: &Changes) {
    let path = place.node().path();
    let Some((index, change)) = changes.leaves.iter().enumerate().find(|(_, change)| {
        path.is_within(&change.path) || change.new.is_none() && change.path.parent().as_ref() == Some(&path)
    }) else {
        return;
    };
    let found = place.version.document.find(&change.path).ok();
    let name = found.as_ref().map_or_else(|| change.path.keys().last().unwrap_or("/"), |trail| &trail.node().name);
    text.add(
        &format!("{} {name} ({} of {})", change.kind, index + 1, grouped(changes.leaves.len())),
        Style::new().fg(Mark::from(change.kind).color()).bold(),
    );
    if change.old.as_ref().zip(change.new.as_ref()).is_some_and(|(old, new)| old.value == new.value) {
        text.add(&change.summary(), Style::new());
    } else {
        for (label, side, color) in [("old", &change.old, Color::Red), ("new", &change.new, Color::Green)] {
            side.iter().for_each(|side| text.labelled(label, &side.value.to_string(), Style::new().fg(color)));
        }
    }
    text.lines.push(Line::default());
}

fn node(text: &mut Text, place: &Place) {
    let (node, description) = (place.node().node(), &place.version.document.description);
    let mut below_summary = 0;
    if place.node().depth() == 0 {
        text.add(&description.verdict, Style::new().bold());
        description.facts.iter().for_each(|(label, fact)| text.labelled(label, fact, Style::new()));
        text.add(
            &joined(description.counts.iter().map(|(key, count)| format!("{key}={}", grouped(*count))), " "),
            Style::new().dim(),
        );
    } else {
        text.add(&format!("{}  {}", node.name, node.value), Style::new().bold());
        text.add(&node.note, Style::new().fg(theme::VALUE));
        below_summary = text.lines.len();
        text.add(node.about, Style::new());
    }
    match &node.link {
        Some(Link::To(path)) => text.labelled("refers to", &path.to_string(), Style::new().fg(theme::ACCENT)),
        Some(Link::Broken(why)) => text.labelled("broken", why, Style::new().fg(Color::Red)),
        None => {}
    }
    if !node.span.is_empty() {
        text.add(&format!("{} at {:#x}", counted(node.span.len(), "byte"), node.span.start), Style::new().dim());
    }
    if place.byte.source.text_form().is_none() {
        as_types(text, &place.byte);
    }
    // A frame of an animation, and any other short record, reads as a table.
    if node.children.noun().is_none()
        && place.node().depth() > 0
        && node.children.len() <= LISTED_CHILDREN
        && node.focus.frame.is_some()
    {
        let rows = node.children.iter().map(|child| {
            [format!("{}  ", child.name).into()].into_iter().chain(draw::summary(&child, text.theme)).collect()
        });
        let rows: Vec<Line<'static>> = rows.collect();
        text.lines.splice(below_summary..below_summary, rows);
    }
}

fn as_types(text: &mut Text, cursor: &Span) {
    let bytes = cursor.source.bytes().get(cursor.start..).unwrap_or_default();
    let Some(&first) = bytes.first() else { return };
    text.labelled("u8", &format!("{first}  i8 {}  {first:#010b}", first as i8), Style::new());
    for (label, is_little) in [("little-endian", true), ("big-endian", false)] {
        let ordered = |len: usize| {
            bytes.get(..len).map(|bytes| {
                bytes.iter().enumerate().fold(0_u64, |sum, (i, &byte)| {
                    sum | u64::from(byte) << (8 * if is_little { i } else { len - 1 - i })
                })
            })
        };
        let values = [
            ordered(2).map(|bits| format!("u16={bits}")),
            ordered(4).map(|bits| format!("i32={}", bits as i32)),
            ordered(4).map(|bits| format!("f32={}", Value::from(f32::from_bits(bits as u32)))),
            ordered(8).map(|bits| format!("f64={:.4e}", f64::from_bits(bits))),
        ];
        if bytes.len() > 1 {
            text.labelled(label, &joined(values.into_iter().flatten(), " "), Style::new());
        }
    }
}

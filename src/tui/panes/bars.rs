//! The lines above and below the panes.

use ratatui::layout::Rect;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};

use super::page::{Page, wrapped};
use crate::draw::theme::{self, Theme};
use crate::model::Tally;
use crate::model::words::{byte_size, text_of};
use crate::tui::App;
use crate::tui::inspector::Inspector;
use crate::tui::keys::{self, Situation};
use crate::workspace::WatchMode;

pub fn tally(tally: Tally) -> Span<'static> {
    format!("{} {tally}", theme::tally_glyph(tally)).fg(theme::tally_color(tally)).bold()
}

/// Drops the less needed parts until it fits.
pub fn header(page: &mut Page<'_>, mut area: Rect, open: &Inspector) {
    let name = format!(" {}  ", text_of(open.path.file_name().unwrap_or_default().as_encoded_bytes())).bold();
    let state = match (open.slow_load(), &open.unavailable, open.watch) {
        (Some((elapsed, progress)), ..) => {
            let [done, total] = progress.get();
            let stage = if done < total {
                format!("loading {}%", done * 100 / total)
            } else {
                format!("loading {}, checking", byte_size(total))
            };
            format!("{stage} {:.1} s ", elapsed.as_secs_f32()).fg(Color::Yellow)
        }
        (_, Some(_), _) => "○ missing ".fg(Color::Red).bold(),
        (.., WatchMode::Events) => "● watching ".dim(),
        (.., WatchMode::Poll) => "● polling ".dim(),
        (.., WatchMode::Off) => "○ not watching ".dim(),
    };
    let Some(version) = open.place.as_ref().map(|place| &place.version) else {
        return page.line(area, vec![name, state]);
    };
    let (title, size) = (
        Span::raw(format!("{}  ", version.document.description.title)),
        format!("{}  ", byte_size(version.size)).dim(),
    );
    let (verdict, is_urgent) =
        (tally(version.document.report.tally()), open.unavailable.is_some() || open.slow_load().is_some());
    let choices = [
        (vec![&name, &title, &size, &verdict], true),
        (vec![&name, &title, &verdict], true),
        (vec![&name, &title, &verdict], is_urgent),
        (vec![&name, &verdict], true),
    ];
    let lines = choices.map(|(spans, has_state)| (Line::from_iter(spans.into_iter().cloned()), has_state));
    match lines.into_iter().find(|(line, has_state)| {
        page.width_of(line) + if *has_state { state.width() as u16 + 1 } else { 0 } <= area.width
    }) {
        Some((line, has_state)) => {
            page.right(&mut area, if has_state { state } else { Span::raw("") });
            page.line(area, line);
        }
        None => {
            if area.width > 30 {
                page.right(&mut area, vec![" ".into(), verdict.clone()]);
            }
            page.line(area, vec![name, if area.width > 30 { Span::raw("") } else { verdict }]);
        }
    }
}

/// At most two lines.
pub fn worst_problem(open: &Inspector, width: u16, theme: Theme) -> Vec<Line<'static>> {
    let Some(worst) = open.place.as_ref().and_then(|place| place.version.document.report.worst()) else {
        return Vec::new();
    };
    let (text, style) = (
        format!("{}: {}", worst.rule.id, worst.first().message),
        Style::new().fg(theme::severity_color(worst.rule.severity)),
    );
    let lines = wrapped(&text, width.saturating_sub(1), style, theme).into_iter().take(2);
    lines.map(|line| [Span::raw(" ")].into_iter().chain(line).collect()).collect()
}

/// What the last save did, or what has become of the file.
pub fn last_save(open: &Inspector) -> Option<Line<'static>> {
    let history = &open.history;
    let pin = if history.is_pinned { " against the pinned baseline" } else { "" };
    let (text, color) = match (&open.unavailable, &history.changes) {
        (Some(why), _) if open.place.is_some() => (format!("the file {why}; this is its last version"), Color::Red),
        (Some(why), _) => (format!("the file {why}"), Color::Red),
        _ if history.shows_baseline => ("OLD VERSION: o shows the present one again".to_owned(), Color::Magenta),
        _ if history.was_saved_again => ("saved with the same bytes: unchanged".to_owned(), theme::ACCENT),
        (None, Some(changes)) => (format!("* {}{pin}", changes.summary), Color::Yellow),
        (None, None) if history.pair().is_some() => ("* comparing…".to_owned(), Color::Yellow),
        (None, None) => {
            (history.is_pinned.then(|| "this version is pinned as the baseline".to_owned())?, theme::ACCENT)
        }
    };
    Some(format!(" {text}").fg(color).bold().into())
}

pub fn status(page: &mut Page<'_>, mut area: Rect, open: &Inspector) {
    let Some(place) = &open.place else { return };
    let byte = &place.byte;
    let line = byte.line().map_or_else(String::new, |line| format!("line {line}  "));
    if area.width > 24 {
        page.right(&mut area, format!("  {line}{:#x} ", byte.start).fg(theme::VALUE));
    }
    let lost = if place.is_lost { " (not in this version)" } else { "" };
    let path = page.theme.clean(&format!("{}{lost}", place.anchor.path)).into_owned();
    // The end of a long path says most.
    let room = usize::from(area.width.saturating_sub(1));
    let excess = (path.chars().count() + 3).saturating_sub(room);
    let path = if excess > 3 { format!("…{}", path.chars().skip(excess).collect::<String>()) } else { path };
    page.line(area, format!(" {path}").bold());
}

pub fn hints(page: &mut Page<'_>, area: Rect, app: &App, situation: &Situation) {
    if let Some(prompt) = &app.prompt {
        let (sign, example) = prompt.labels();
        let visible: String =
            prompt.text.chars().skip((prompt.text.chars().count() + 3).saturating_sub(area.width.into())).collect();
        let example = if prompt.text.is_empty() { example } else { "" };
        return page.line(
            area,
            vec![sign.bold(), visible.into(), Span::styled(" ", theme::CURSOR), " ".into(), example.dim()],
        );
    }
    let searching = app.inspector.as_ref().filter(|open| open.is_searching).map(|_| "searching…  Esc cancels");
    let help = app.help.map(|_| "j and k scroll; Esc or ? closes the help");
    if let Some(notice) = app.notice.as_deref().or(searching).or(help) {
        return page.line(area, format!(" {notice}").fg(Color::Yellow));
    }
    let (mut line, mut hints) = (Line::default(), keys::hints(situation));
    let mut room = usize::from(area.width) + 1;
    hints.retain(|(keys, label)| room.checked_sub(keys.len() + label.len() + 3).map(|left| room = left).is_some());
    // Help and quit are never dropped, and stand last.
    let fixed = hints.len().min(2);
    hints.rotate_left(fixed);
    for (keys, label) in hints {
        line.spans.extend([format!(" {keys}").fg(theme::ACCENT).bold(), format!(" {label} ").dim()]);
    }
    page.line(area, line);
}

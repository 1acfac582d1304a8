//! `info`: what a file is, its counts, and whether it will load.

use std::path::{Path, PathBuf};

use ratatui::style::Stylize;
use ratatui::text::Line;
use serde_json::{Map, Value, json};

use super::{Outcome, Session, Status, complain, shown};
use crate::draw::theme;
use crate::model::words::{byte_size, grouped, joined};
use crate::workspace::folder::Survey;
use crate::workspace::{LoadError, Loaded};

enum Printed {
    Json(Value),
    Text(Vec<Line<'static>>),
}

pub fn run(paths: &[PathBuf], session: &mut Session) -> Outcome {
    let (mut survey, mut status, mut is_first) = (Survey::new(paths.to_vec()), Status::Fine, true);
    let Session { loader, out, is_json } = session;
    let digest = |path: &Path, loaded: Result<Loaded, LoadError>| match loaded {
        Ok(loaded) if *is_json => Ok(Printed::Json(as_json(&shown(path), &loaded))),
        Ok(loaded) => Ok(Printed::Text(as_text(shown(path), &loaded))),
        Err(error) => Err(format!("{} {error}", shown(path))),
    };
    let due = survey.look().due;
    survey.check(&due, loader, digest, |printed| {
        match printed {
            None => return true,
            Some(Ok(Printed::Json(object))) => out.json(&object),
            Some(Ok(Printed::Text(lines))) => out.lines((!is_first).then(Line::default).into_iter().chain(lines)),
            Some(Err(message)) => {
                status = Status::CouldNotRun;
                complain(&message);
            }
        }
        is_first = false;
        out.is_open()
    });
    if is_first {
        complain(&format!(
            "no file of a format that voxscope reads is in {}; `voxscope demo` writes some",
            joined(paths.iter().map(|path| shown(path)), ", ")
        ));
    }
    Ok(status)
}

fn as_json(file: &str, Loaded { document, size }: &Loaded) -> Value {
    let (description, tally) = (&document.description, document.report.tally());
    json!({
        "file": file,
        "format": document.format,
        "size": size,
        "counts": description.counts.iter().map(|&(key, count)| (key.to_owned(), count.into())).collect::<Map<_, _>>(),
        "problems": {"error": tally.errors, "warning": tally.warnings, "note": tally.notes},
        "title": description.title,
        "verdict": description.verdict,
        "facts": description.facts.iter().map(|(label, text)| (label.to_lowercase().replace(' ', "_"), text.as_str().into())).collect::<Map<_, _>>(),
    })
}

fn as_text(file: String, Loaded { document, size }: &Loaded) -> Vec<Line<'static>> {
    let (description, tally) = (&document.description, document.report.tally());
    let label = |label: &str| format!("  {label:<15}").dim();
    let worst = document
        .report
        .worst()
        .map_or_else(String::new, |worst| format!("; {}: {}", worst.rule.id, worst.first().message));
    let mut lines = vec![
        Line::from(vec![file.bold(), format!("  {}, {}", description.title, byte_size(*size)).into()]),
        vec![label("verdict"), description.verdict.clone().into()].into(),
        vec![label("problems"), tally.to_string().fg(theme::tally_color(tally)), worst.into()].into(),
    ];
    lines.extend(description.facts.iter().map(|(name, text)| Line::from(vec![label(name), text.clone().into()])));
    for (row, counts) in description.counts.chunks(4).enumerate() {
        let counts = joined(counts.iter().map(|(key, count)| format!("{key} {}", grouped(*count))), ", ");
        lines.push(vec![label(if row == 0 { "counts" } else { "" }), counts.into()].into());
    }
    lines
}

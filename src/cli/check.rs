//! `check`: the problems of files and folders, once or at each save.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use ratatui::style::Stylize;
use ratatui::text::Line;
use serde_json::json;

use super::args::Check;
use super::{Outcome, Session, Status, complain, explain, json, report, shown};
use crate::draw::theme::Theme;
use crate::draw::{ansi, theme};
use crate::model::words::{counted, grouped};
use crate::model::{Document, Tally};
use crate::workspace::folder::{Round, Survey};
use crate::workspace::{LoadError, Loaded, WatchMode, Watcher, guarded};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// One file's result, ready to print.
struct Checked {
    text: String,
    tally: Tally,
    verdict: String,
}

#[derive(Default)]
struct Totals {
    files: usize,
    with_errors: usize,
    unread: usize,
    passed_over: usize,
    tally: Tally,
    last_verdict: String,
}

pub fn run(args: &Check, session: &mut Session) -> Outcome {
    args.allow.iter().filter(|id| !id.starts_with("script/")).try_for_each(|id| explain::rule_named(id).map(drop))?;
    args.script.iter().try_for_each(|script| session.loader.read_script(script).map(drop))?;
    (session.loader.script, session.loader.allowed) = (args.script.clone(), args.allow.clone());
    let mut survey = Survey::new(args.paths.clone());
    let status = check_round(survey.look(), &mut survey, args, session);
    if args.watch {
        let (mut watcher, _remote) = Watcher::new(if args.poll { WatchMode::Poll } else { WatchMode::Events });
        while session.out.is_open() && survey.wait(&mut watcher) {
            let round = survey.look();
            if !session.is_json {
                round.gone.iter().for_each(|path| session.out.line(format!("{} is gone", shown(path))));
            }
            if !round.due.is_empty() {
                check_round(Round { passed_over: 0, ..round }, &mut survey, args, session);
            }
            session.out.flush();
        }
    }
    Ok(status)
}

fn check_round(round: Round, survey: &mut Survey, args: &Check, session: &mut Session) -> Status {
    let Session { loader, out, is_json } = session;
    let (theme, is_json, is_last_work) = (out.theme, *is_json, round.due.len() == 1 && !args.watch);
    let digest = |path: &Path, loaded: Result<Loaded, LoadError>| {
        let document = loaded.map_err(|error| format!("{} {error}", shown(path)))?.document;
        let checked = guarded(|| describe(&document, &shown(path), is_json, theme));
        if is_last_work {
            // The process ends next, which frees a large tree faster than walking it does.
            std::mem::forget(document);
        }
        checked.map_err(|panic| format!("{}: internal/panic: {panic}", shown(path)))
    };
    let mut totals = Totals { passed_over: round.passed_over, ..Totals::default() };
    let mut progress = Progress { total: round.due.len(), done: 0, drawn: Instant::now(), is_visible: false };
    survey.check(&round.due, loader, digest, |result| {
        progress.clear_if(
            result.as_ref().is_some_and(|result| !result.as_ref().is_ok_and(|checked| checked.text.is_empty())),
        );
        match result {
            None => totals.passed_over += 1,
            Some(Err(message)) => {
                totals.unread += 1;
                complain(&message);
            }
            Some(Ok(Checked { text, tally, verdict })) => {
                out.bytes(text.as_bytes());
                out.flush();
                (totals.files, totals.with_errors, totals.last_verdict) =
                    (totals.files + 1, totals.with_errors + usize::from(tally.errors > 0), verdict);
                totals.tally += tally;
            }
        }
        progress.advance();
        // The exit status must not depend on whether anybody reads.
        true
    });
    progress.clear_if(true);
    let is_one_file = round.due.len() == 1 && totals.passed_over == 0;
    let has_said_it_all = is_one_file && totals.unread == 1;
    let only_strangers_changed = args.watch && totals.files + totals.unread == 0 && !round.due.is_empty();
    if !(is_json || has_said_it_all || only_strangers_changed) {
        out.line(summary(&totals, round.due.first().filter(|_| is_one_file).map(|found| shown(&found.path))));
    }
    out.flush();
    match totals {
        Totals { unread: 1.., .. } => Status::CouldNotRun,
        Totals { tally, .. } if tally.errors > 0 || args.strict && tally.warnings > 0 => Status::Found,
        _ => Status::Fine,
    }
}

fn describe(document: &Document, file: &str, is_json: bool, theme: Theme) -> Checked {
    let (problems, mut text) = (document.report.problems().iter(), String::new());
    if is_json {
        let problems: Vec<_> = problems.map(|problem| json::problem(document, problem)).collect();
        text = json::text(&json!({"file": file, "format": document.format, "problems": problems})) + "\n";
    } else {
        problems
            .flat_map(|problem| report::lines(document, file, problem, theme))
            .for_each(|line| ansi::push_line(&line, theme, &mut text));
    }
    Checked { text, tally: document.report.tally(), verdict: document.description.verdict.clone() }
}

fn summary(totals: &Totals, only_file: Option<String>) -> Line<'static> {
    let tally = totals.tally.to_string().fg(theme::tally_color(totals.tally)).bold();
    if let Some(file) = only_file {
        return vec![format!("{file}: ").into(), tally, format!("; {}", totals.last_verdict).into()].into();
    }
    let remarks = [
        (totals.with_errors > 0).then(|| format!("; {} with errors", counted(totals.with_errors, "file"))),
        (totals.unread > 0).then(|| format!("; {} could not be read", grouped(totals.unread))),
        (totals.passed_over > 0).then(|| format!("; {} passed over", counted(totals.passed_over, "other file"))),
    ];
    [format!("Checked {}: ", counted(totals.files, "file")).into(), tally]
        .into_iter()
        .chain(remarks.into_iter().flatten().map(Into::into))
        .collect()
}

/// A counter on standard error, if that is a terminal and the check takes a while.
struct Progress {
    total: usize,
    done: usize,
    drawn: Instant,
    is_visible: bool,
}

impl Progress {
    fn advance(&mut self) {
        self.done += 1;
        if self.done < self.total && self.drawn.elapsed() >= PROGRESS_INTERVAL && std::io::stderr().is_terminal() {
            let _ = write!(std::io::stderr(), "\r\x1b[KChecking {} of {}", grouped(self.done), grouped(self.total));
            (self.drawn, self.is_visible) = (Instant::now(), true);
        }
    }

    fn clear_if(&mut self, is_in_the_way: bool) {
        if is_in_the_way && std::mem::take(&mut self.is_visible) {
            let _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}

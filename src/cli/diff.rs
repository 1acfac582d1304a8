//! `diff`: what changed between two files.

use ratatui::style::Stylize;
use serde_json::{Value, json};

use super::{Outcome, Session, Status, args, json, report, shown};
use crate::analysis::Cancel;
use crate::analysis::diff::{Change, Diff, Side};
use crate::analysis::query::value_json;
use crate::draw::Mark;
use crate::model::words::{counted, grouped};
use crate::model::{Document, Problem};

/// Changes beyond this many are counted, but not listed.
const MAX_LISTED: usize = 1000;

pub fn run(args: &args::Diff, session: &mut Session) -> Outcome {
    if args.old == args.new && args.old.as_os_str() == "-" {
        return Err("standard input can stand for only one of the two files".to_owned());
    }
    let (old, new) = std::thread::scope(|scope| {
        let old = scope.spawn(|| session.load(&args.old));
        let new = session.load(&args.new);
        (old.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), new)
    });
    let (old, new) = (old?.document, new?.document);
    let diff = Diff::between(&old, &new, args.tolerance, &Cancel::default());
    if session.is_json {
        let problems = |document: &Document, problems: &[Problem]| {
            problems.iter().map(|problem| json::problem(document, problem)).collect::<Vec<_>>()
        };
        let [added, removed, changed] = diff.voxels.counts;
        session.out.json(&json!({
            "old": shown(&args.old),
            "new": shown(&args.new),
            "problems": {"appeared": problems(&new, &diff.appeared), "resolved": problems(&old, &diff.resolved)},
            "changes": diff.changes.iter().take(MAX_LISTED).map(change_json).collect::<Vec<_>>(),
            "total": diff.total(),
            "voxels": {"added": added, "removed": removed, "changed": changed},
        }));
    } else {
        print(&diff, session);
    }
    Ok(if diff.is_empty() { Status::Fine } else { Status::Found })
}

fn change_json(change: &Change) -> Value {
    let side = |side: &Option<Side>| side.as_ref().map(|side| value_json(&side.value));
    json!({
        "kind": change.kind.to_string(),
        "path": change.path.to_string(),
        "old": side(&change.old),
        "new": side(&change.new),
        "count": change.count,
        "summary": change.summary(),
    })
}

fn print(diff: &Diff, session: &mut Session) {
    if diff.is_empty() {
        return session.out.line("no change in meaning");
    }
    for (label, problem) in diff
        .appeared
        .iter()
        .map(|problem| ("new  ", problem))
        .chain(diff.resolved.iter().map(|problem| ("gone ", problem)))
    {
        session.out.line([label.bold()].into_iter().chain(report::headline(problem)).collect::<Vec<_>>());
    }
    for change in diff.changes.iter().take(MAX_LISTED) {
        session.out.line(vec![
            Mark::from(change.kind).span(),
            format!(" {}", change.path).bold(),
            format!("  {}", change.summary()).into(),
        ]);
    }
    if diff.changes.len() > MAX_LISTED {
        session.out.line(format!("… and {} more", grouped(diff.changes.len() - MAX_LISTED)).dim());
    }
    let total =
        if diff.voxels.counts == [0; 3] { String::new() } else { format!("{}: ", counted(diff.total(), "change")) };
    session.out.line(format!("{total}{}", diff.summary()));
}

//! `tree`, `hex` and `at`: nodes and their bytes.

use std::path::Path;

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::args::{Target, Tree};
use super::out::Out;
use super::{Outcome, Session, Status, about_file, find, json, report, shown};
use crate::draw::hex::Owners;
use crate::draw::{self, ByteMarks, records};
use crate::model::Trail;
use crate::model::words::{counted, grouped, joined, suggestion};

const TEXT_LIMIT: usize = 100;
const JSON_LIMIT: usize = 1 << 16;
const BYTES_PER_ROW: usize = 16;

pub fn tree(args: &Tree, session: &mut Session) -> Outcome {
    let document = session.load(&args.target.file)?.document;
    let top = find(&document, &args.target.file, args.target.node.as_deref())?;
    if session.is_json {
        tree_json(&top, args.depth, args.limit.unwrap_or(JSON_LIMIT), &mut session.out);
        session.out.bytes(b"\n");
    } else {
        tree_text(&top, "", "", args.depth, args.limit.unwrap_or(TEXT_LIMIT), &mut session.out);
    }
    Ok(Status::Fine)
}

/// Written as it is walked, since a deep tree of a large file would not fit in memory.
fn tree_json(trail: &Trail, depth: usize, limit: usize, out: &mut Out) {
    let mut object = json::node(trail);
    object["child_count"] = trail.node().children.len().into();
    let text = json::text(&object);
    if depth == 0 {
        return out.bytes(text.as_bytes());
    }
    out.bytes(format!("{},\"children\":[", &text[..text.len() - 1]).as_bytes());
    for child in trail.children().take(limit) {
        if !out.is_open() {
            return;
        }
        out.bytes(if child.index() > 0 { b"," } else { b"" });
        tree_json(&child, depth - 1, limit, out);
    }
    out.bytes(b"]}");
}

fn tree_text(trail: &Trail, branch: &str, indent: &str, depth: usize, limit: usize, out: &mut Out) {
    let (node, span) = (trail.node(), &trail.node().span);
    let mut line = Line::from(vec![branch.to_owned().dim(), format!("{}  ", node.name).bold()]);
    line.spans.extend(draw::summary(node, out.theme));
    let place = span.line().map_or_else(|| format!("{:#x}+{}", span.start, span.len()), |line| format!("line {line}"));
    let is_new_source =
        trail.parent().is_none_or(|parent| branch.is_empty() || !span.is_in(&parent.node().span.source));
    let source = span.source.name().filter(|_| is_new_source).map_or_else(String::new, |name| format!(" in {name}"));
    line.push_span(
        format!("{}[{} {place}{source}]", if node.note.is_empty() { "" } else { "  " }, trail.path())
            .fg(draw::theme::ACCENT),
    );
    out.line(line);
    let count = if depth == 0 { 0 } else { node.children.len() };
    for child in trail.children().take(count.min(limit)) {
        let (branch, next) = if child.index() + 1 == count { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        if out.is_open() {
            tree_text(&child, &format!("{indent}{branch}"), &format!("{indent}{next}"), depth - 1, limit, out);
        }
    }
    if count > limit {
        out.line(format!("{indent}└─ … {} more; --limit shows them", grouped(count - limit)).dim());
    }
}

pub fn hex(target: &Target, session: &mut Session) -> Outcome {
    let document = session.load(&target.file)?.document;
    let trail = find(&document, &target.file, target.node.as_deref())?;
    let (span, out) = (&trail.node().span, &mut session.out);
    if session.is_json {
        let object = json::text(&json::node(&trail));
        out.bytes(format!("{},\"hex\":\"", &object[..object.len() - 1]).as_bytes());
        span.bytes()
            .chunks(1 << 12)
            .for_each(|chunk| out.bytes(joined(chunk.iter().map(|byte| format!("{byte:02x}")), "").as_bytes()));
        out.bytes(b"\"}\n");
        return Ok(Status::Fine);
    }
    let (mut owners, marks) = (Owners::new(&document, &span.source), ByteMarks::none(out.theme));
    let mut offset = span.start;
    while offset < span.end && out.is_open() {
        // Rows are aligned a page at a time, so that short records leave no wide space.
        let mut page = Vec::new();
        while offset < span.end && page.len() < 1024 {
            page.push(records::record_at(&mut owners, offset, BYTES_PER_ROW));
            offset = page[page.len() - 1].range.end;
        }
        let width = page.iter().map(|record| record.range.len()).max().unwrap_or(0);
        out.lines(page.iter().map(|record| record.row(&mut owners, width, &marks).line));
    }
    Ok(Status::Fine)
}

pub fn at(file: &Path, offset: usize, source: Option<&str>, session: &mut Session) -> Outcome {
    let document = session.load(file)?.document;
    let Some(source) = document.source_named(source) else {
        let (wanted, names) =
            (source.unwrap_or_default(), || document.mounts.iter().filter_map(|mount| mount.source.name()));
        let hint = match suggestion(wanted, names()) {
            hint if !hint.is_empty() => hint,
            _ if names().next().is_none() => "; it has no inner buffers".to_owned(),
            _ => format!("; it has {}", joined(names().take(8), ", ")),
        };
        return Err(about_file(file, format_args!("there is no source {wanted}{hint}")));
    };
    if offset >= source.len() {
        return Err(about_file(
            file,
            format_args!("offset {offset} is past the end; there are {}", counted(source.len(), "byte")),
        ));
    }
    let owner = document.owner_of(source, offset);
    if session.is_json {
        session.out.json(&json::node(&owner));
        return Ok(Status::Fine);
    }
    let (node, out) = (owner.node(), &mut session.out);
    out.line(owner.path().to_string().bold());
    out.line(
        [format!("  {}  ", node.name).into()].into_iter().chain(draw::summary(node, out.theme)).collect::<Line<'_>>(),
    );
    out.line(format!("  {} at {}", counted(node.span.len(), "byte"), report::place(&shown(file), &node.span)).dim());
    out.lines((!node.about.is_empty()).then(|| format!("  {}", node.about).into()));
    Ok(Status::Fine)
}

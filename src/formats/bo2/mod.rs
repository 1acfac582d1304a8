//! BO2 objects, read as TerrainControl reads them and judged for WorldPainter too.

mod checks;
mod grid;
mod line;
mod object;
mod options;
mod positions;
mod rules;
mod tree;

use std::sync::Arc;

use super::{Context, Decoded, Format, Input, Packings};
use crate::decode::memory::TextCost;
use crate::decode::packing::Method;
use crate::decode::text::{Text, head};
use crate::model::words::{counted, inclusive_range, joined};
use crate::model::{Axis, Description, Grid, NodePath, Report, Span, Subject, Syntax, lazy};
use grid::Cells;
use line::Line;

pub static FORMAT: Format = Format {
    id: "bo2",
    extensions: &["bo2"],
    packings: Some(Packings { methods: &[Method::Gzip], damaged: &rules::NOT_TEXT }),
    sniff,
    decode,
    rules: rules::ALL,
};

/// The index of lines asks for its own memory as it grows.
const COST: TextCost = TextCost { line: 0, byte: 1 };

fn sniff(input: &Input<'_>) -> bool {
    let head = head(input.payload.bytes(), 1024);
    let mut lines = head.split(['\n', '\r']).map(|line| Line::parse(line.trim().as_bytes()));
    matches!(lines.find(|line| !matches!(line, Line::Blank | Line::Comment)), Some(Line::Header(_)))
}

fn decode(input: &Input<'_>, context: &mut Context<'_>) -> Decoded {
    let data = &input.payload;
    if let Err(fault) = COST.afford(data.bytes(), data) {
        return Decoded::undecoded(&fault, &rules::NOT_TEXT, &mut context.report);
    }
    let (text, saved) = Text::open(data, Syntax { line_comment: Some("#") });
    let mut report = Report::default();
    if saved.bom_len > 0 {
        report.add(&rules::BOM, data.part(0, saved.bom_len), "the file starts with a UTF-8 byte-order mark");
    }
    let object = Arc::new(checks::read(text, &mut report));
    let not_text = match () {
        () if input.packing.is_some() => Some("the file is gzip data, not text"),
        () if saved.encoding.is_utf16() => Some("the file is UTF-16, which the loaders do not read"),
        () => {
            data.part(0, 64).bytes().contains(&0).then_some("the file has a NUL byte near its start, so it is not text")
        }
    };
    if let Some(message) = not_text {
        context.report.add(&rules::NOT_TEXT, data.source.span(data.source.line_range(1).unwrap_or(0..0)), message);
    } else if let Some(call) = object.bo3_call() {
        context.report.add(
            &rules::BO3_CONTENT,
            call,
            "this is a BO3 object: it places blocks with calls such as Block(x,y,z,…)",
        );
    } else {
        context.report.merge(report);
    }

    let size = object.bounds.map_or([0; 3], |bounds| bounds.size().map(|side| side as u64));
    let grid = Arc::new(Cells::new(object.clone()));
    let for_facts = grid.clone();
    let description = Description {
        title: format!("BO2 object {}", joined(size, "×")),
        counts: vec![
            ("blocks", object.blocks),
            ("cells", object.cells.entries().count() as u64),
            ("branches", object.branches),
            ("size_x", size[0]),
            ("size_y", size[1]),
            ("size_z", size[2]),
            ("options", object.options),
        ],
        verdict: verdict(&context.report),
        facts: lazy(move || {
            let extent = |axis| {
                format!(
                    "{axis} {}",
                    inclusive_range(*for_facts.bounds().along(axis).start(), *for_facts.bounds().along(axis).end())
                )
            };
            vec![("extent", joined(Axis::ALL.map(extent), ", ")), ("origin", for_facts.describe([0; 3]))]
        }),
        subjects: vec![NodePath::root()],
    };
    Decoded { root: tree::root(object, grid.clone(), data).subject(Subject::Grid(grid)), description }
}

fn verdict(report: &Report) -> String {
    use rules::*;
    let line_of = |span: &Span| span.line().unwrap_or(1);
    let dropped = [&BAD_BLOCK_LINE, &BAD_BRANCH, &BLOCK_ID_RANGE, &BLOCK_CHOICES]
        .map(|rule| report.get(rule).map_or(0, |problem| problem.count));
    let terrain_control = match dropped.iter().sum::<u64>() {
        _ if report.has_any(&[&NOT_TEXT, &BO3_CONTENT, &NO_BLOCKS]) => "TerrainControl places nothing".to_owned(),
        _ if report.has(&BAD_BRANCH) => "TerrainControl drops a line or fails on it".to_owned(),
        0 => "loads in TerrainControl".to_owned(),
        lines => format!("TerrainControl silently drops {}", counted(lines, "line")),
    };
    let refusals = [
        &NOT_TEXT,
        &BO3_CONTENT,
        &NO_BLOCKS,
        &BAD_BLOCK_LINE,
        &BAD_BRANCH,
        &BLOCK_ID_RANGE,
        &BLOCK_CHOICES,
        &BLOCK_NAME,
        &MISSING_META_HEADER,
        &MISSING_DATA_HEADER,
        &BOM,
        &NONPORTABLE_LINE,
        &STRAY_LINE,
    ];
    let occurrences = refusals.iter().filter_map(|rule| report.get(rule)).flat_map(|problem| {
        // WorldPainter skips whatever stands before the first header.
        problem.occurrences().iter().filter(|at| problem.rule.id != STRAY_LINE.id || follows_a_header(&at.span))
    });
    match occurrences.map(|at| line_of(&at.span)).min() {
        Some(line) => format!("{terrain_control}; WorldPainter refuses line {line}"),
        None => format!("{terrain_control}; loads in WorldPainter"),
    }
}

fn follows_a_header(span: &Span) -> bool {
    memchr::memmem::find(&span.source.bytes()[..span.start], b"[META]").is_some()
}

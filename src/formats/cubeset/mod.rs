//! Cuberite `.cubeset` prefab collections.

mod blocks;
mod connector;
pub mod lua;
mod metadata;
mod piece;
mod rules;
mod set;
mod source;
mod tree;

use std::sync::Arc;

use super::{Context, Decoded, Format, Input, Packings};
use crate::decode::memory::TextCost;
use crate::decode::packing::Method;
use crate::decode::text::head;
use crate::model::words::{counted, joined};
use crate::model::{Description, Report, lazy};
use set::Set;

pub static FORMAT: Format = Format {
    id: "cubeset",
    extensions: &["cubeset"],
    packings: Some(Packings { methods: &[Method::Gzip], damaged: &rules::GZIP }),
    sniff,
    decode,
    rules: rules::ALL,
};

/// A generous margin: a string is copied as it is unescaped, gathered into letters and shown.
const COST: TextCost = TextCost { line: 0, byte: 32 };

fn sniff(input: &Input<'_>) -> bool {
    let head = head(input.payload.bytes(), source::SIGNATURE_WINDOW);
    let assigns =
        |line: &str| line.trim_start().strip_prefix(lua::GLOBAL).is_some_and(|rest| rest.trim_start().starts_with('='));
    !head.trim_start().starts_with('<')
        && head.contains("CubesetFormatVersion")
        && head.split(['\n', '\r']).any(assigns)
}

fn decode(input: &Input<'_>, context: &mut Context<'_>) -> Decoded {
    if let Err(fault) = COST.afford(input.payload.bytes(), &input.payload) {
        return Decoded::undecoded(&fault, &rules::LUA_SYNTAX, &mut context.report);
    }
    let source = source::read(&input.payload, context);
    // What a text lacks when it could not be read to its end follows from that.
    let earlier = (!source.is_whole).then(|| context.report.clone());
    let set = Arc::new(Set::read(source, context));
    if let Some(earlier) = earlier {
        context.report = earlier;
    }
    let sum = |amount: fn(&piece::Piece) -> u64| set.pieces.iter().map(amount).fold(0, u64::saturating_add);
    let for_facts = set.clone();
    let description = Description {
        title: format!("Cuberite cubeset, {}", counted(set.pieces.len(), "piece")),
        counts: vec![
            ("pieces", set.pieces.len() as u64),
            ("connectors", sum(|piece| piece.connectors.len() as u64)),
            ("cells", sum(|piece| piece.cells)),
            ("blocks", sum(|piece| piece.blocks)),
        ],
        verdict: verdict(&context.report),
        facts: lazy(move || {
            let starting = joined(
                for_facts.pieces.iter().filter(|piece| piece.is_starting).take(8).map(|piece| &piece.name),
                ", ",
            );
            let starting = (!starting.is_empty()).then_some(("starts from", starting));
            for_facts.intended_use.clone().map(|usage| ("intended use", usage)).into_iter().chain(starting).collect()
        }),
        subjects: set.pieces.iter().filter(|piece| piece.grid.is_some()).map(|piece| piece.path.clone()).collect(),
    };
    Decoded { root: tree::root(set, &input.payload), description }
}

fn verdict(report: &Report) -> String {
    let is_survived =
        |id| [&rules::ARRAY_GAP, &rules::UNDEFINED_LETTER, &rules::BLOCK_RANGE].iter().any(|rule| rule.id == id);
    let is_crash =
        |id| [&rules::START_HEIGHT_CRASH, &rules::MOVE_TO_GROUND, &rules::GRID_SIZE].iter().any(|rule| rule.id == id);
    let Some(error) = report.errors().min_by_key(|error| (is_survived(error.rule.id), is_crash(error.rule.id))) else {
        let is_unknown = report.has(&rules::LUA_UNSUPPORTED);
        return if is_unknown {
            "Cuberite runs it, with a result that cannot be told here"
        } else {
            "loads in Cuberite"
        }
        .to_owned();
    };
    let outcome = match error.rule.id {
        id if is_survived(id) => "Cuberite loads it, but not as it was meant",
        id if is_crash(id) => "Cuberite loads it, then crashes while generating",
        _ => "Cuberite generates nothing from it",
    };
    let line = error.first().span.line().map_or_else(String::new, |line| format!(" at line {line}"));
    format!("{outcome} ({}{line})", error.rule.id)
}

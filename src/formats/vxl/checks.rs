//! The rules that span headers and a map's size can break.

use super::layout::{CLASSIC_DEPTH, CLASSIC_SIDE, Map};
use super::rules;
use super::spans::{ColumnSpan, Header, WORD};
use crate::model::{Report, Rule};

/// A map is deep if at least one column in this many reaches below z=63; fewer are damage.
const DEEP_SHARE: usize = 100;

pub fn measured_depth(map: &Map) -> usize {
    let lowest = |column| map.all_spans(column).map(|span| usize::from(span.header.e)).max().unwrap_or(0);
    let deep = (0..map.columns()).map(lowest).filter(|&e| e >= CLASSIC_DEPTH);
    let (count, largest) = deep.fold((0, 0), |(count, largest), e| (count + 1, e.max(largest)));
    if count > 0 && count * DEEP_SHARE >= map.columns() { largest + 1 } else { CLASSIC_DEPTH }
}

pub fn size(map: &Map, report: &mut Report) {
    if map.is_voxlap {
        return;
    }
    let Map { side, depth, .. } = *map;
    if side != CLASSIC_SIDE {
        report.add(
            &rules::NONSTANDARD_SIZE,
            map.data.clone(),
            format_args!("the map is {side}×{side}; classic maps are 512×512"),
        );
    }
    if depth > CLASSIC_DEPTH {
        report.add(
            &rules::DEEP_MAP,
            map.data.clone(),
            format_args!("the map is {depth} deep; classic maps are 64 deep"),
        );
    }
}

fn add(
    map: &Map,
    report: &mut Report,
    rule: &'static Rule,
    column: usize,
    span: &ColumnSpan,
    what: impl FnOnce() -> String,
) {
    report.add_with(rule, 1, || {
        let (x, y) = map.coordinates(column);
        (map.data.part(span.offset, span.len().max(WORD)), format!("column {x},{y} has {}", what()))
    });
}

pub fn underflows(map: &Map, report: &mut Report) {
    for column in 0..map.columns() {
        for span in map.all_spans(column).filter(|span| span.header.underflows()) {
            let what = || "a span with S=0 and E=255, meant as an empty run but read as 256 colours".to_owned();
            add(map, report, &rules::TOP_RUN_UNDERFLOW, column, &span, what);
        }
    }
}

pub fn spans(map: &Map, whole_columns: usize, report: &mut Report) {
    for column in 0..map.columns() {
        let mut previous: Option<ColumnSpan> = None;
        for span in map.all_spans(column) {
            // The span that stopped the walk has a report of its own.
            let words = span.header.words(map.reading);
            if column == whole_columns && words.is_none_or(|words| words * WORD > span.len()) {
                break;
            }
            check_span(map, &span, previous.as_ref(), |rule, what| add(map, report, rule, column, &span, what));
            previous = Some(span);
        }
    }
}

fn check_span(
    map: &Map,
    span: &ColumnSpan,
    previous: Option<&ColumnSpan>,
    mut add: impl FnMut(&'static Rule, &dyn Fn() -> String),
) {
    let (Header { n, s, e, a }, top_len, depth) = (span.header, span.top_len, map.depth);
    if top_len < 0 {
        add(&rules::NEGATIVE_RUN, &|| format!("a span with S={s} and E={e}; E may be S-1 but no less"));
    } else if (span.entries as i64) < top_len {
        let needed = top_len + 1;
        add(&rules::SPAN_TOO_SHORT, &|| {
            format!("a span with N={n}, but its header and top run {s}-{e} take {needed} words")
        });
    }
    if usize::from(e) >= depth {
        add(&rules::Z_OUT_OF_RANGE, &|| format!("a top run that ends at z={e}; this map ends at z={}", depth - 1));
    }
    let has_air = span.is_first || usize::from(a) < depth;
    if depth == CLASSIC_DEPTH && span.header.is_last() && usize::from(s) == depth && has_air {
        add(&rules::OPEN_FLOOR, &|| "air at z=63, where the water should be".to_owned());
    }
    let Some(previous) = previous else {
        if a != 0 && !map.is_voxlap {
            add(&rules::FIRST_AIR_START, &|| format!("a first span with A={a}; it should be 0"));
        }
        return;
    };
    if a > s {
        add(&rules::AIR_ORDER, &|| format!("a span whose air starts at A={a}, below its top run at S={s}"));
    }
    let (bottom_len, previous_e) = (previous.entries as i64 - previous.top_len, previous.header.e);
    if previous.top_len >= 0 && bottom_len >= 0 && i64::from(a) - bottom_len <= previous_e.into() {
        let from = i64::from(a) - bottom_len;
        add(&rules::RUN_OVERLAP, &|| {
            format!(
                "a span with A={a}: it and the {bottom_len} bottom colours above it start at z={from}, but the previous top run ends at z={previous_e}"
            )
        });
    }
}

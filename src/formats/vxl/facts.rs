//! What is worth knowing about a map besides its counts.

use super::layout::{CLASSIC_DEPTH, Map};
use crate::model::Fact;
use crate::model::words::counted;

/// How many colour entries have each fourth byte.
pub fn shades(map: &Map) -> [u64; 256] {
    let mut counts = [0; 256];
    for span in (0..map.columns()).flat_map(|column| map.spans(column)) {
        (0..span.entries).for_each(|entry| counts[(map.entry(span.entry_offset(entry)) >> 24) as usize] += 1);
    }
    counts
}

fn shade_hint(used: &[usize]) -> String {
    match *used {
        [] => "none".to_owned(),
        [0x80] => "all 0x80, as Voxlap and piqueserver write".to_owned(),
        [0x7f] => "all 0x7f, as libvxl writes".to_owned(),
        [0x64] => "all 0x64, as OpenSpades writes".to_owned(),
        [0xff] => "all 0xff, as goxel and the retail game write".to_owned(),
        [only] => format!("all {only:#04x}"),
        [first, .., last] => {
            let hint = if first >= 0x25 && last <= 0x7f { ", like baked shadows" } else { "" };
            format!("{} from {first:#04x} to {last:#04x}{hint}", counted(used.len(), "value"))
        }
    }
}

pub fn of(map: &Map) -> Vec<Fact> {
    let size = if map.is_voxlap {
        "the side is in the header, and Voxlap maps are 256 deep".to_owned()
    } else {
        let depth = if map.depth == CLASSIC_DEPTH { "the classic depth" } else { "the depth of its lowest run" };
        format!("not stored: the file has {}, read with {depth}", counted(map.columns(), "column"))
    };
    let tops =
        (0..map.columns()).flat_map(|column| map.spans(column)).map(|span| span.top()).filter(|top| !top.is_empty());
    let heights = tops.map(|top| (top.start, top.end - 1)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let counts = shades(map);
    let used: Vec<_> = (0..counts.len()).filter(|&shade| counts[shade] > 0).collect();
    let heights = heights.map(|(high, low)| ("colours", format!("from z={high} down to z={low}")));
    [("size", size)].into_iter().chain(heights).chain([("shades", shade_hint(&used))]).collect()
}

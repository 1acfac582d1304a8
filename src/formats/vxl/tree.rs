//! A map as rows, columns, spans and colour entries.

use std::sync::Arc;

use binrw::Endian::Little;

use super::facts;
use super::layout::{Map, VOXLAP_HEADER_LEN};
use super::spans::{ColumnSpan, WORD};
use crate::decode::Fields;
use crate::model::words::{counted, inclusive_range, joined};
use crate::model::{Node, Rgb, Role, Span};

pub fn top_level(map: &Arc<Map>) -> Vec<Node> {
    let header = map.is_voxlap.then(|| voxlap_header(map.data.part(0, VOXLAP_HEADER_LEN)));
    let (for_rows, for_shades) = (map.clone(), map.clone());
    let rows = Node::new("rows", map.columns_span())
        .about("The columns, west to east in each row, and the rows north to south. There is no index: a reader walks them all.")
        .array(map.columns().div_ceil(map.side), "row", move |y| row(&for_rows, y));
    let start = map.data.point();
    let shades = Node::new("shades", start.clone())
        .role(Role::Derived)
        .note("histogram of the fourth colour byte")
        .about("How many colour entries have each shade. The values in use hint at the exporter.")
        .children(move || {
            let used = facts::shades(&for_shades).into_iter().enumerate().filter(|(_, count)| *count > 0);
            used.map(|(shade, count)| Node::derived(format!("{shade:#04x}"), &start, count)).collect()
        });
    header.into_iter().chain([rows, shades]).collect()
}

fn row(map: &Arc<Map>, y: usize) -> Node {
    let columns = y * map.side..((y + 1) * map.side).min(map.columns());
    let (map, first) = (map.clone(), columns.start);
    Node::item("row", y, map.span_of_columns(columns.clone()))
        .about("The columns that share one y.")
        .within_cells([None, Some(y as i64), None])
        .array(columns.len(), "column", move |x| column(&map, first + x))
}

fn column(map: &Arc<Map>, index: usize) -> Node {
    let ((x, y), span) = (map.coordinates(index), map.span_of_columns(index..index + 1));
    let (count, top) = (map.spans(index).count(), map.spans(index).next().map_or(0, |span| span.header.s));
    let color =
        map.spans(index).next().filter(|span| span.entries > 0).map(|span| Rgb::hex(map.entry(span.entry_offset(0))));
    let map = map.clone();
    let note = format!("{}, top z={top}", counted(count, "span"));
    let node = Node::new("", span.clone()).named(format!("column {x},{y}")).key(x).note(note).swatch(color).atomic();
    node.about("The voxels at one x and y, as spans from the sky down.")
        .within_cells([Some(x as i64), None, None])
        .parts(move || {
            let spans: Vec<_> = map.spans(index).collect();
            let all = span.part(0, spans.iter().map(ColumnSpan::len).sum());
            let node = Node::new("spans", all)
                .about("Each span is a run of air, top colours, solid voxels and bottom colours.");
            vec![node.array(count, "span", move |number| span_node(&map, &spans[number], number))]
        })
}

fn span_node(map: &Arc<Map>, span: &ColumnSpan, number: usize) -> Node {
    let runs = joined(
        map.runs(span).iter().map(|run| format!("{} {}", run.label, inclusive_range(run.first, run.last))),
        ", ",
    );
    let z = i64::from(span.header.s).min(map.depth as i64 - 1);
    let node = Node::item("span", number, map.data.part(span.offset, span.len())).note(runs).line(WORD);
    let (map, span) = (map.clone(), span.clone());
    node.about("Four header bytes, then the top and bottom colours.").within_cells([None, None, Some(z)]).fields(
        Little,
        move |r| {
            r.read_as(
                "N",
                "N: the span's size in 4-byte words, header included, or 0 in a column's last span.",
                |node, n: u8| node.note(if n == 0 { "last span".to_owned() } else { counted(n - 1, "colour") }),
            )?;
            r.read::<u8>("S", "S: the first z of the top colour run. The air above ends at S-1.")?;
            r.read_as("E", "E: the last z of the top colour run, or S-1 if the run is empty.", |node, _: u8| {
                node.note(if span.top_len < 0 {
                    "negative run".to_owned()
                } else {
                    counted(span.top_len, "top colour")
                })
            })?;
            r.read_as(
                "A",
                "A: the first z of this span's air. The previous span's bottom colours end at A-1.",
                |node, _: u8| node.note(if span.is_first { "unused in a first span" } else { "" }),
            )?;
            for entry in 0..span.entries {
                r.push(color_node(&map, &span, entry));
            }
            Some(())
        },
    )
}

fn color_node(map: &Map, span: &ColumnSpan, entry: usize) -> Node {
    let (offset, z) = (span.entry_offset(entry), span.z_of_entry(entry));
    let (color, shade) = (Rgb::hex(map.entry(offset)), map.entry(offset) >> 24);
    let run = if (entry as i64) < span.top_len { "top" } else { "bottom" };
    let node =
        Node::new(z.map_or_else(|| "z=?".to_owned(), |z| format!("z={z}")), map.data.part(offset, WORD)).key(entry);
    let node = node.value(color.to_string()).note(format!("shade {shade}, {run}")).swatch(color).record();
    node.about("One voxel's colour, stored blue first.").within_cells([None, None, z]).fields(Little, |r| {
        r.read::<u8>("blue", "The blue channel, which comes first.")?;
        r.read::<u8>("green", "The green channel.")?;
        r.read::<u8>("red", "The red channel.")?;
        r.read::<u8>("shade", "Brightness, never opacity: in Voxlap 128 leaves the colour as it is.").map(drop)
    })
}

fn voxlap_header(span: Span) -> Node {
    Node::new("header", span).note("Voxlap").about("The size and the camera. The depth, 256, is not stored.").fields(
        Little,
        |r| {
            r.read_as::<u32>("magic", "Marks a Voxlap map.", |node, magic| node.note(format!("{magic:#010x}")))?;
            r.read::<u32>("size_x", "Columns in a row. Stock Voxlap demands 1024.")?;
            r.read::<u32>("size_y", "Rows. It must equal size_x.")?;
            r.read::<[f64; 3]>("camera_position", "In voxels.")?;
            r.read::<[f64; 3]>("camera_right", "A unit vector.")?;
            r.read::<[f64; 3]>("camera_down", "A unit vector.")?;
            r.read::<[f64; 3]>("camera_forward", "A unit vector.").map(drop)
        },
    )
}

pub fn westwood(data: &Span) -> Node {
    Node::new("model", data.clone()).fields(Little, |r| {
        r.c_string("magic", "Marks a Westwood voxel model.")?;
        r.read::<u32>("palettes", "The number of palettes.")?;
        r.read::<u32>("sections", "The number of sections.")?;
        r.read::<u32>("section_trailers", "The number of section trailers.")?;
        r.read::<u32>("body_size", "The size of the sections' data.")?;
        r.blob("body", r.rest().len(), "voxscope does not read this format further.")
    })
}

//! `slice` and `column`: voxels as text.

use std::path::Path;

use ratatui::style::Stylize;
use ratatui::text::Line;
use serde_json::{Map, Value, json};

use super::{Outcome, Session, Status, about_file, args, find, shown, subject_at, warn_of_damage};
use crate::draw::picture::map;
use crate::draw::slice::{self, Plane, Slice};
use crate::draw::{Highlights, column};
use crate::model::words::counted;
use crate::model::{Bounds, Document, Fill, Grid, Trail};

/// A layer with a longer side than this is clipped to where its cells are.
const LONGEST_SIDE: i64 = 4096;

fn grid_at(document: &Document, file: &Path, place: &Trail) -> Result<std::sync::Arc<dyn Grid>, String> {
    let subject = subject_at(document, file, place, "grid of voxels", |subject| subject.grid().is_some())?;
    subject.grid().cloned().ok_or_else(String::new)
}

pub fn slice(args: &args::Slice, session: &mut Session) -> Outcome {
    let (file, document) = (&args.target.file, session.load(&args.target.file)?.document);
    let place = find(&document, file, args.target.node.as_deref())?;
    let mut grid = grid_at(&document, file, &place)?;
    let last_frame = grid.timeline().map_or(0, |timeline| timeline.last as usize);
    if let Some(frame) = args.frame.filter(|&frame| frame > last_frame) {
        return Err(about_file(file, format_args!("there is no frame {frame}; frames run from 0 to {last_frame}")));
    }
    grid = args
        .frame
        .or(place.focus().frame.map(|frame| frame as usize))
        .and_then(|frame| grid.at_frame(frame))
        .unwrap_or(grid);

    let (axis, reach) = (args.axis.unwrap_or(grid.vertical().axis()), slice::roaming_bounds(&*grid));
    let layer = args.layer.or(place.focus().cell[axis as usize]).unwrap_or_else(|| axis.of(slice::lively_cell(&*grid)));
    if !reach.along(axis).contains(&layer) {
        return Err(about_file(
            file,
            format_args!(
                "there is no layer {axis}={layer}; layers run from {} to {}",
                axis.of(reach.min),
                axis.of(reach.max)
            ),
        ));
    }
    let plane = Plane::new(axis, grid.vertical());
    let fits = |bounds: &Bounds| plane.size(*bounds).iter().all(|&side| side <= LONGEST_SIDE);
    // As text, the markers outside the grid are drawn too.
    let whole = [reach, grid.bounds()].into_iter().skip(usize::from(session.is_json)).find(fits);
    let bounds = whole.unwrap_or_else(|| map::extent(&*grid));
    let (size, theme, highlights) = (plane.size(bounds), session.out.theme, Highlights::default());
    let cell_width = if size[0] <= 48 && !grid.markers().is_empty() { 2 } else { 1 };
    let slice = Slice {
        grid: &*grid,
        plane,
        origin: plane.corner(bounds, layer),
        size,
        cell_width,
        cursor: None,
        highlights: &highlights,
        theme,
        is_colored: true,
    };
    if session.is_json {
        session.out.json(&slice_json(&slice, whole.is_none()));
        return Ok(Status::Fine);
    }
    let clipped = if whole.is_none() { ", clipped to where most cells are" } else { "" };
    session.out.line(vec![
        format!("{axis}={layer}").bold(),
        format!("  {} across, {} down{clipped}", plane.across, plane.down).dim(),
    ]);
    session.out.lines(slice.lines(slice::ruler_width(bounds, plane)));
    session.out.line("");
    session.out.lines(slice.legend(true).iter().map(|entry| Line::from_iter(slice::legend_spans(entry, true))));
    Ok(Status::Fine)
}

fn slice_json(slice: &Slice<'_>, is_clipped: bool) -> Value {
    let mut legend = Map::new();
    for entry in slice.grid.legend() {
        legend.entry(entry.glyph.to_string()).or_insert(entry.label.into());
    }
    let (axis, markers) = (slice.plane.axis, slice.grid.markers().iter());
    json!({
        "axis": axis.to_string(),
        "layer": axis.of(slice.origin),
        "origin": slice.origin,
        "across": slice.plane.across.to_string(),
        "down": slice.plane.down.to_string(),
        "down_step": slice.plane.down_step,
        "clipped": is_clipped,
        "rows": slice.rows(),
        "legend": legend,
        "markers": markers.map(|marker| json!({"position": marker.pos, "label": marker.label})).collect::<Vec<_>>(),
    })
}

pub fn column(file: &Path, [x, y]: [i64; 2], session: &mut Session) -> Outcome {
    let document = session.load(file)?.document;
    let grid = grid_at(&document, file, &document.top())?;
    let (vertical, bounds) = (grid.vertical(), grid.bounds());
    let report = grid.column(x, y).ok_or_else(|| match grid.column(0, 0) {
        _ if !bounds.contains(vertical.pos(x, y, vertical.axis().of(bounds.min))) => about_file(
            file,
            format_args!(
                "there is no column {x},{y}; the last is {},{}",
                bounds.max[0],
                vertical.south().of(bounds.max)
            ),
        ),
        Some(_) => about_file(file, format_args!("the file ends before column {x},{y}")),
        None => about_file(file, "it has no columns of spans; `voxscope slice` shows its cells"),
    })?;
    warn_of_damage(&document, file);
    let stored = |level| match grid.cell(vertical.pos(x, y, level)).fill {
        Fill::Visible => 'c',
        Fill::Buried => '#',
        _ => '.',
    };
    let voxels: String = bounds.along(vertical.axis()).map(stored).collect();
    if session.is_json {
        let spans = report.groups.iter().map(|group| {
            let fields = group.fields.iter().map(|(name, value)| (name.to_lowercase(), Value::from(*value)));
            std::iter::once(("offset".to_owned(), group.header.start.into())).chain(fields).collect::<Map<_, _>>()
        });
        let top_color = report.first_color.map(|color| color.to_string());
        session.out.json(&json!({"file": shown(file), "x": x, "y": y, "offset": report.span.start, "spans": spans.collect::<Vec<_>>(), "voxels": voxels, "top_color": top_color}));
        return Ok(Status::Fine);
    }
    let top = report.first_color.map_or_else(String::new, |color| format!(", top colour {color}"));
    let place = format!(
        "  {}, {} at {:#x}{top}",
        counted(report.groups.len(), "span"),
        counted(report.span.len(), "byte"),
        report.span.start
    );
    session.out.line(vec![format!("column {x},{y}").bold(), place.dim()]);
    let lines = column::lines(&*grid, &report, vertical.pos(x, y, 0), column::Form::Printed, session.out.theme);
    session.out.lines(lines.into_iter().map(|(line, _)| line).chain([voxels.into()]));
    Ok(Status::Fine)
}

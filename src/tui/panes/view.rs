//! The View pane: a slice with its column and overview, a picture, or a scene's outline.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::page::{Page, take_bottom, take_right, take_top};
use crate::draw::picture::{Cells, Shot, View, map};
use crate::draw::slice::{self, Plane, Slice};
use crate::draw::{Highlights, column, outline, timeline};
use crate::model::words::joined;
use crate::model::{Bounds, Element, Grid, Pos, Scene};
use crate::tui::inspector::{Marks, Mode, Pane, Place, Stage, ViewTarget};

/// A column pane this wide has room for the formulas too.
const WIDE_COLUMN_PANE: u16 = 30;
const NARROW_COLUMN_PANE: u16 = 25;
const OVERVIEW_ROWS: u16 = 7;

pub fn draw(page: &mut Page<'_>, mut outer: Rect, place: &mut Place, marks: &Marks) {
    let (is_focused, element) = (place.pane == Pane::View, place.element());
    let (Some(mode), Some(stage)) = (place.mode(), &mut place.stage) else {
        let area = page.frame(outer, "View", "", is_focused);
        return page.note(area, "There are no voxels or meshes to show.");
    };
    let (targets, settings) = (&mut place.targets.view, &place.settings);
    let highlights = marks.highlights.get(&stage.home).unwrap_or(Highlights::NONE);
    let side = stage
        .grid
        .clone()
        .filter(|_| mode == Mode::Slice)
        .and_then(|grid| side_area(&*grid, &mut outer).map(|area| (grid, area)));

    let name = stage.home.keys().last().map_or_else(String::new, |key| format!("{key} "));
    let layer = stage
        .grid
        .as_ref()
        .map(|grid| settings.plane(&**grid).axis)
        .map_or_else(String::new, |axis| format!("{axis}={}", axis.of(stage.spot.cursor)));
    let zoom = if stage.spot.camera.zoom == 1.0 { String::new() } else { format!("×{:.1}", stage.spot.camera.zoom) };
    let (title, remark) = match mode {
        Mode::Slice => ("Slice", layer),
        Mode::Outline => ("Outline", String::new()),
        Mode::Picture(View::Solid) if settings.is_cut => ("Solid", format!("cut at {layer} {zoom}")),
        Mode::Picture(view) => (["Map", "Solid", "Model", "Wireframe", "Image"][view as usize], zoom),
    };
    let is_behind = matches!(mode, Mode::Picture(_)) && stage.easel.is_noticeably_behind();
    let painting = if is_behind { "painting… " } else { "" };
    let mut area = page.frame(outer, title, format!("{painting}{name}{remark}").trim_end(), is_focused);
    let bar = stage.spot.frame.filter(|_| area.height > 5).and_then(|frame| {
        timeline::lines(&stage.sitter.subject, element, frame, stage.is_playing(), area.width.into())
    });
    if let Some(lines) = bar {
        let rows = take_bottom(&mut area, 2);
        page.lines(rows, lines);
        targets.push((rows, ViewTarget::Timeline));
    }
    if let Some(grid) = stage.grid.as_ref().filter(|_| area.height > 4) {
        let cursor = stage.spot.cursor;
        let markers =
            grid.markers().iter().filter(|marker| marker.pos == cursor).map(|marker| format!(", {}", marker.label));
        page.line(
            take_bottom(&mut area, 1),
            vec![joined(cursor, ",").bold(), format!("  {}{}", grid.describe(cursor), joined(markers, "")).into()],
        );
    }
    match (mode, stage.grid.clone()) {
        _ if area.is_empty() => {}
        (Mode::Slice, Some(grid)) => {
            let cell_width =
                settings.cell_width.unwrap_or(if area.width < 34 && grid.bounds().size()[0] > 12 { 1 } else { 2 });
            let view = Slice {
                grid: &*grid,
                plane: settings.plane(&*grid),
                origin: [0; 3],
                size: [0; 2],
                cell_width,
                cursor: Some(stage.spot.cursor),
                highlights,
                theme: page.theme,
                is_colored: !settings.is_monochrome,
            };
            let shown = draw_slice(page, area, view, stage, targets);
            side.into_iter().for_each(|(grid, area)| draw_side(page, area, &*grid, stage, shown, targets));
        }
        (Mode::Picture(view), _) => {
            let (cells, shot) = (Cells::for_view(view, page.theme), stage.shot(view, settings, element, highlights));
            match stage.easel.picture(&mut stage.sitter, &shot, cells.canvas(area.width.into(), area.height.into())) {
                Some(Ok(canvas)) => {
                    page.lines(area, cells.lines(&canvas));
                    targets.push((area, ViewTarget::Picture(cells, canvas)));
                }
                Some(Err(why)) => page.note(area, &why),
                None => {}
            }
        }
        _ => stage
            .sitter
            .subject
            .scene()
            .into_iter()
            .for_each(|scene| draw_outline(page, area, scene, element, stage.spot.frame, targets)),
    }
}

/// Takes room beside a slice for the column, and for an overview of a grid that is too large to see whole.
fn side_area(grid: &dyn Grid, outer: &mut Rect) -> Option<Rect> {
    let is_large = map::size(grid).iter().any(|&side| side > 48);
    let width = match (grid.column(0, 0).is_some(), outer.width) {
        (true, 72..) => WIDE_COLUMN_PANE,
        (true, 44..) => NARROW_COLUMN_PANE,
        (false, 70..) if is_large && outer.height > OVERVIEW_ROWS + 4 => 2 * OVERVIEW_ROWS + 6,
        _ => return None,
    };
    Some(take_right(outer, width))
}

/// The top left cell that keeps the cursor in view, moved as seldom as will do.
fn scrolled(plane: Plane, bounds: Bounds, size: [i64; 2], origin: Option<Pos>, cursor: Pos) -> Pos {
    let corner = plane.corner(bounds, plane.axis.of(cursor));
    let (extent, at, old) =
        (plane.size(bounds), plane.offset(corner, cursor), origin.map(|origin| plane.offset(corner, origin)));
    let [right, down] = std::array::from_fn(|axis| {
        let margin = i64::from(size[axis] > 6);
        let kept = old.map(|old| old[axis]).filter(|old| (old + margin..old + size[axis] - margin).contains(&at[axis]));
        kept.unwrap_or(at[axis] - size[axis] / 2).min(extent[axis] - size[axis]).max(0)
    });
    plane.moved(corner, right, down)
}

/// Returns the cells that are in view.
fn draw_slice(
    page: &mut Page<'_>,
    mut area: Rect,
    mut view: Slice<'_>,
    stage: &mut Stage,
    targets: &mut Vec<(Rect, ViewTarget)>,
) -> Bounds {
    let (plane, cursor) = (view.plane, stage.spot.cursor);
    let bounds = slice::roaming_bounds(view.grid).union(Bounds::of_cell(cursor));
    let (margin, extent) = (slice::ruler_width(bounds, plane) as u16, plane.size(bounds));
    // The legend stands beside a slice that leaves room for it, and else takes the last line.
    let spare = i64::from(area.width) - i64::from(margin) - extent[0] * view.cell_width as i64 - 3;
    let legend = if spare >= 22 {
        take_right(&mut area, spare as u16)
    } else {
        let rows = u16::from(area.height > 5) + u16::from(area.height > 14);
        take_bottom(&mut area, rows)
    };
    let room = [i64::from(area.width.saturating_sub(margin + 1)) / view.cell_width as i64, i64::from(area.height) - 1];
    view.size = [0, 1].map(|axis| room[axis].min(extent[axis]).max(1));
    view.origin = *stage.spot.origin.insert(scrolled(plane, bounds, view.size, stage.spot.origin, cursor));
    page.lines(area, view.lines(margin.into()));
    let is_colored = view.is_colored && page.theme.has_color();
    let entries = view.legend(false).into_iter().map(|entry| slice::legend_spans(&entry, is_colored));
    if spare >= 22 {
        page.lines(legend, entries.map(Line::from_iter));
    } else {
        let mut lines = vec![Line::default()];
        for [glyph, label, _] in entries.take(32) {
            let (entry, is_last_row) = (Line::from(vec![glyph, label.dim()]), lines.len() >= legend.height.into());
            match lines.last_mut().filter(|line| is_last_row || line.width() + entry.width() <= legend.width.into()) {
                Some(line) => line.spans.extend(entry.spans.into_iter().chain(["  ".into()])),
                None => lines.push(entry.spans.into_iter().chain(["  ".into()]).collect()),
            }
        }
        page.lines(legend, lines);
    }
    let cells =
        Rect::new(area.x + margin, area.y + 1, (view.size[0] as usize * view.cell_width) as u16, view.size[1] as u16);
    targets.push((cells, ViewTarget::Slice { plane, origin: view.origin, cell_width: view.cell_width }));
    Bounds::of_cell(view.origin).union(Bounds::of_cell(plane.moved(view.origin, view.size[0] - 1, view.size[1] - 1)))
}

fn draw_side(
    page: &mut Page<'_>,
    mut outer: Rect,
    grid: &dyn Grid,
    stage: &Stage,
    shown: Bounds,
    targets: &mut Vec<(Rect, ViewTarget)>,
) {
    let (cursor, has_columns) = (stage.spot.cursor, grid.column(0, 0).is_some());
    if !has_columns || outer.height >= 2 * OVERVIEW_ROWS + 4 {
        let frame = if has_columns {
            take_bottom(&mut outer, OVERVIEW_ROWS + 2)
        } else {
            take_top(&mut outer, OVERVIEW_ROWS + 4)
        };
        let (area, cells) = (page.frame(frame, "Overview", "", false), Cells::for_view(View::Map, page.theme));
        let (mut canvas, shot) =
            (cells.canvas(area.width.into(), area.height.into()), Shot::new(View::Map, Highlights::NONE));
        map::paint(grid, &shot, &mut canvas);
        map::outline(grid, &shot, shown, !page.theme.has_color(), &mut canvas);
        page.lines(area, cells.lines(&canvas));
        targets.push((area, ViewTarget::Picture(cells, canvas.into())));
    }
    if !has_columns {
        return;
    }
    let (east, south) = (cursor[0], grid.vertical().south().of(cursor));
    let area = page.frame(outer, "Column", &format!("{east},{south}"), false);
    let Some(report) = grid.column(east, south) else { return page.note(area, "The file ends before this column.") };
    let lines = column::lines(
        grid,
        &report,
        cursor,
        column::Form::Pane { has_formulas: outer.width >= WIDE_COLUMN_PANE },
        page.theme,
    );
    let current = lines
        .iter()
        .rposition(|(_, level)| level.is_some_and(|level| level <= grid.vertical().axis().of(cursor)))
        .unwrap_or(0);
    let first = (current + 2).min(lines.len()).saturating_sub(area.height.into());
    let (lines, levels): (Vec<_>, _) = lines.into_iter().skip(first).unzip();
    page.lines(area, lines);
    targets.push((area, ViewTarget::Column(levels)));
}

fn draw_outline(
    page: &mut Page<'_>,
    mut area: Rect,
    scene: &Scene,
    element: Option<Element>,
    frame: Option<f64>,
    targets: &mut Vec<(Rect, ViewTarget)>,
) {
    let joint = element.and_then(|element| outline::joint_of(scene, element));
    let own = || scene.meshes.iter().find(|mesh| Some(mesh.joint) == joint);
    if let Some(mesh) =
        element.and_then(|element| scene.meshes.get(element.mesh()?)).or_else(own).or(scene.meshes.first())
    {
        let facts = outline::mesh_facts(scene, mesh);
        let rows = (facts.len() as u16).min(area.height / 2);
        page.lines(take_bottom(&mut area, rows), facts);
    }
    let height = usize::from(area.height);
    let first = joint.unwrap_or(0).saturating_sub(height / 2).min(scene.joints.len().saturating_sub(height));
    page.lines(area, outline::joints(scene, first..first + height, joint, frame));
    targets.push((area, ViewTarget::Outline(first)));
}

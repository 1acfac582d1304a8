//! `render`: a picture, as a PNG or on the terminal.

use super::args::{Render, ViewName};
use super::files::write_output;
use super::{Outcome, Session, Status, about_file, complain, find, subject_at};
use crate::draw::Highlights;
use crate::draw::picture::{Camera, Canvas, Cells, Shot, Sitter, View, map};
use crate::model::Subject;
use crate::workspace::Stamps;

const PNG_SIZE: [usize; 2] = [800, 600];
const TERMINAL_SIZE: (u16, u16) = (80, 24);
/// A larger texture is scaled down to this.
const LARGEST_SIDE: usize = 4096;
const OTHER_PICTURE_EXTENSIONS: [&str; 8] = ["bmp", "gif", "jpeg", "jpg", "svg", "tif", "tiff", "webp"];

pub fn run(args: &Render, session: &mut Session) -> Outcome {
    if session.is_json && args.output.is_none() {
        return Err("a picture has no JSON; give -o a PNG file to write, or leave out --json".to_owned());
    }
    if let Some(output) = &args.output
        && let Some(extension) = output.extension()
        && OTHER_PICTURE_EXTENSIONS.iter().any(|other| extension.eq_ignore_ascii_case(other))
    {
        return Err(about_file(output, "render writes only PNG; end the name in .png"));
    }
    let (file, read) = (&args.target.file, Stamps::default());
    let document = session.load_noting(file, &read)?.document;
    let place = find(&document, file, args.target.node.as_deref())?;
    let (view, what) = match args.view {
        None => (None, "picture"),
        Some(ViewName::Map) => (Some(View::Map), "grid of voxels"),
        Some(ViewName::Solid) => (Some(View::Solid), "grid of voxels"),
        Some(ViewName::Model) => (Some(View::Model), "model"),
        Some(ViewName::Wire) => (Some(View::Wire), "model"),
        Some(ViewName::Image) => (Some(View::Image), "texture"),
    };
    let subject = subject_at(&document, file, &place, what, |subject| view.is_none_or(|view| view.suits(subject)))?;
    if place.node().subject.is_none()
        && place.depth() == 0
        && !session.is_json
        && let [first, _, ..] = &document.description.subjects[..]
        && args.view.is_none()
    {
        complain(&format!("drawing {first}; give another node's path to draw that"));
    }
    let (view, highlights, focus) =
        (view.unwrap_or_else(|| View::for_subject(&subject)), Highlights::default(), place.focus());
    let plain = Shot::new(view, &highlights);
    let shot = Shot {
        camera: Camera { yaw: args.yaw, pitch: args.pitch.clamp(-90.0, 90.0), zoom: args.zoom, ..Camera::default() },
        frame: args.frame.or(focus.frame),
        cut: args.layer.map(i64::from),
        cursor: focus.voxel(),
        element: focus.element,
        by_height: args.by_height,
        relief: args.relief,
        textures: !args.no_textures,
        skeleton: plain.skeleton || args.skeleton,
        guides: plain.guides && !args.no_guides,
        ..plain
    };
    let cells = Cells::for_view(view, session.out.theme);
    let mut canvas = if args.output.is_some() {
        let [width, height] = args.size.unwrap_or_else(|| natural_size(&subject, view));
        Canvas::new(width, height, 1.0)
    } else {
        let (columns, rows) = crossterm::terminal::window_size()
            .ok()
            .map(|size| (size.columns, size.rows))
            .filter(|size| size.0 > 0 && size.1 > 1)
            .unwrap_or(TERMINAL_SIZE);
        let [columns, rows] =
            args.size.unwrap_or([columns.into(), usize::from(rows) - 1]).map(|side| side.min(LARGEST_SIDE / 4));
        cells.canvas(columns, rows)
    };
    Sitter::new(subject).paint(&shot, &mut canvas).map_err(|why| about_file(file, why))?;
    let Some(output) = &args.output else {
        session.out.lines(cells.lines(&canvas));
        return Ok(Status::Fine);
    };
    write_output(output, &canvas.png()?, &read, session)
}

/// A pixel for each column of a map, and for each texel of an image.
fn natural_size(subject: &Subject, view: View) -> [usize; 2] {
    match subject {
        Subject::Grid(grid) if view == View::Map => map::size(&**grid).map(|side| side as usize),
        Subject::Image(image) if let Ok(image) = &***image => {
            [image.width, image.frame_height()].map(|side| side.min(LARGEST_SIDE))
        }
        _ => PNG_SIZE,
    }
}

//! Writes replays as the exporter does: streamed, with the sizes after each entry's data.

use std::f64::consts::TAU;
use std::io::Write;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Edition;
use super::world::{self, GROUND, box_obj};
use crate::model::words::joined;

/// Names and contents, in order.
pub type Entries = Vec<(String, Vec<u8>)>;

pub fn zip(entries: &Entries) -> Vec<u8> {
    let write = || {
        let mut writer = ZipWriter::new_stream(Vec::new());
        for (name, bytes) in entries {
            writer.start_file(name, SimpleFileOptions::default())?;
            writer.write_all(bytes)?;
        }
        writer.finish()
    };
    write().expect("the names are distinct, and writing to memory cannot fail").into_inner()
}

struct Part {
    name: &'static str,
    /// Relative to its parent: the root for the body, and the body for the rest.
    pivot: [f32; 3],
    low: [f32; 3],
    size: [f32; 3],
    tile: usize,
    /// In radians, about x.
    swing: f64,
}

const PARTS: [Part; 6] = [
    Part { name: "body", pivot: [0., 0.75, 0.], low: [-0.25, 0., -0.125], size: [0.5, 0.75, 0.25], tile: 2, swing: 0. },
    Part { name: "head", pivot: [0., 0.75, 0.], low: [-0.25, 0., -0.25], size: [0.5; 3], tile: 1, swing: 0.08 },
    Part {
        name: "left_arm",
        pivot: [0.375, 0.625, 0.],
        low: [-0.125, -0.625, -0.125],
        size: [0.25, 0.75, 0.25],
        tile: 1,
        swing: 0.7,
    },
    Part {
        name: "right_arm",
        pivot: [-0.375, 0.625, 0.],
        low: [-0.125, -0.625, -0.125],
        size: [0.25, 0.75, 0.25],
        tile: 1,
        swing: -0.7,
    },
    Part {
        name: "left_leg",
        pivot: [0.125, 0., 0.],
        low: [-0.125, -0.75, -0.125],
        size: [0.25, 0.75, 0.25],
        tile: 3,
        swing: -0.7,
    },
    Part {
        name: "right_leg",
        pivot: [-0.125, 0., 0.],
        low: [-0.125, -0.75, -0.125],
        size: [0.25, 0.75, 0.25],
        tile: 3,
        swing: 0.7,
    },
];

/// A multipart figure that walks round the pond in 80 frames, starting `phase` of the way round.
pub fn walker(name: &str, frames: usize, phase: f64) -> String {
    let part = |part: &Part| {
        let tile = |normal| if part.name == "head" && normal == [0, 0, 1] { 0 } else { part.tile };
        format!("<part name=\"{}\"><mesh>{}</mesh>", part.name, box_obj(part.low, part.size, 0x3f, "walker", tile))
    };
    let frame = |frame: usize| {
        let angle = TAU * (frame as f64 / 80.0 + phase);
        let ((sin, cos), (turn_sin, turn_cos)) = (angle.sin_cos(), (angle / 2.0 + TAU / 8.0).sin_cos());
        let root = format!(
            "{turn_cos:?} 0.0 {turn_sin:?} 0.0 {:?} {GROUND}.0 {:?} 1.0 1.0 1.0;",
            16.5 + 4.0 * sin,
            16.5 + 4.0 * cos
        );
        let parts = PARTS.iter().map(|Part { pivot: [x, y, z], swing, .. }| {
            let (sin, cos) = (swing * (angle * 6.0).sin() / 2.0).sin_cos();
            format!("{cos:?} {sin:?} 0.0 0.0 {x:?} {y:?} {z:?} 1.0 1.0 1.0 1;")
        });
        format!("{root}{}0.5 0.5 0.5;", joined(parts, ""))
    };
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?><entity class=\"minecraft:player\" name=\"{name}\">\
         <model rig-type=\"multipart\">{}{}</part></part><override_channel name=\"tint\" type=\"vector\"/></model>\
         <anim fps=\"20.0\" start-time=\"0.0\">{}</anim></entity>",
        part(&PARTS[0]),
        joined(PARTS[1..].iter().map(part), "</part>"),
        joined((0..frames).map(frame), "\n"),
    )
}

/// A world of `side`×`side` sections, with some walkers in it.
pub fn walk(side: i64, walkers: usize, frames: usize, edition: Edition) -> Entries {
    let entities = (0..walkers).map(|number| {
        let name = if number == 0 { "Walker".to_owned() } else { format!("Walker.{number}") };
        (format!("entities/{name}.xml"), walker(&name, frames, number as f64 / walkers as f64).into_bytes())
    });
    let meta =
        b"{\n  \"version\": \"0.3.0\",\n  \"encoder\": \"voxscope demo\",\n  \"offset\": [-16, -6, -16]\n}".to_vec();
    let material = b"{\n  \"color\": \"walker\",\n  \"overrides\": {\n    \"color2\": \"tint\"\n  },\n  \"blend_mode\": \"HASHED\"\n}".to_vec();
    let skin = super::skin([0xe6b48c, 0xdc3c32, 0x3246a0, 0, 0, 0, 0]);
    let named = |(name, bytes): (&str, Vec<u8>)| (name.to_owned(), bytes);
    let first = [("meta.json", meta), ("world.vcap", zip(&world::entries(side, edition)))].map(named);
    first
        .into_iter()
        .chain(entities)
        .chain([("mat/walker.json", material), ("tex/walker.png", skin)].map(named))
        .collect()
}

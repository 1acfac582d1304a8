//! The title, counts and facts of each kind of file.

use std::sync::Arc;

use super::checks::id_in;
use super::entity::Summary;
use super::listing::Flavor;
use super::package::{Finding, Package};
use crate::decode::json::{self, Json};
use crate::formats::verdict;
use crate::model::words::{counted, joined, rounded};
use crate::model::{Description, Fact, NodePath, Report, lazy};

const IMPORTS: &str = "imports into Blender";
const FAILS: &str = "the Blender import fails or loses part of it";

fn entities(package: &Package) -> impl Iterator<Item = &Summary> {
    package.files.iter().filter_map(
        |file| {
            if let Finding::Entity(summary) = &file.finding { Some(summary) } else { None }
        },
    )
}

fn count(package: &Package, folder: &str, extension: &str) -> u64 {
    package.files.iter().filter(|file| id_in(&file.name, folder, extension).is_some()).count() as u64
}

fn replay_counts(entities: &[&Summary], [materials, textures, world_frames]: [u64; 3]) -> Vec<(&'static str, u64)> {
    let sum = |amount: fn(&Summary) -> usize| entities.iter().map(|entity| amount(entity) as u64).sum();
    vec![
        ("entities", entities.len() as u64),
        ("bones", sum(|entity| entity.bones)),
        ("frames", sum(|entity| entity.frames)),
        ("override_channels", sum(|entity| entity.channels)),
        ("materials", materials),
        ("textures", textures),
        ("world_frames", world_frames),
    ]
}

pub fn entity(summary: &Summary, report: &Report) -> Description {
    let time = format!("{} s to {} s", rounded(summary.start), rounded(summary.end));
    Description {
        counts: replay_counts(&[summary], [0; 3]),
        facts: lazy(move || vec![("time", time)]),
        subjects: vec![NodePath::root()],
        ..Description::new(
            format!("Replay entity {}", summary.class).trim_end(),
            verdict(report, "imports as part of a replay", FAILS),
        )
    }
}

pub fn package(package: &Arc<Package>, report: &Report) -> Description {
    let (materials, textures) = (count(package, "mat/", ".json"), count(package, "tex/", ".png"));
    let (frames, blocks) = package.world().map_or((0, 0), |world| (world.frame_count() as u64, world.visible_blocks));
    let entities: Vec<_> = entities(package).collect();
    let (title, counts) = match package.listing.flavor {
        Flavor::Replay => (
            format!("Minecraft replay, {}", counted(entities.len(), "entity")),
            replay_counts(&entities, [materials, textures, frames]),
        ),
        Flavor::Vcap => (
            format!("Vcap world, {}", counted(blocks, "visible block")),
            vec![
                ("frames", frames),
                ("meshes", count(package, "mesh/", ".obj")),
                ("materials", materials),
                ("textures", textures),
                ("blocks", blocks),
            ],
        ),
        Flavor::Format2 => ("Minecraft replay, format 2".to_owned(), Vec::new()),
        Flavor::Other => ("ReplayMod recording".to_owned(), Vec::new()),
    };
    let loads = if package.listing.flavor == Flavor::Format2 {
        "needs the Blender importer of version 0.10 or later"
    } else {
        IMPORTS
    };
    let world = package
        .world_package()
        .filter(|_| package.listing.flavor == Flavor::Replay)
        .map(|inner| inner.listing.base().clone());
    let pictured = package.files.iter().zip(&package.listing.paths).filter(|(file, _)| {
        matches!(file.finding, Finding::Entity(_))
            || package.listing.flavor == Flavor::Format2 && file.name.ends_with(".obj")
    });
    let subjects =
        [NodePath::root()].into_iter().chain(world).chain(pictured.filter_map(|(_, path)| path.clone())).collect();
    let package = package.clone();
    Description {
        title,
        counts,
        verdict: verdict(report, loads, FAILS),
        facts: lazy(move || facts(&package)),
        subjects,
    }
}

fn facts(package: &Package) -> Vec<Fact> {
    let meta = package.file("meta.json").and_then(|file| json::parse(&file.content).0);
    let text = |key| Some((key, meta.as_ref()?.get(key)?.string()?.to_owned()));
    let offset = meta
        .as_ref()
        .and_then(|meta| meta.get("offset")?.items())
        .map(|items| joined(items.iter().take(3).map(Json::value), ", "));
    let layout = (package.listing.flavor == Flavor::Replay)
        .then(|| ("content", format!("that of version {}", version_by_content(package, offset.is_some()))));
    let export = package.archive.unfinished.as_ref().map_or("finished", |fault| &fault.message).to_owned();
    let length = entities(package)
        .map(|entity| entity.end)
        .reduce(f64::max)
        .map(|end| ("length", format!("{} s", rounded(end))));
    let offset = offset.map(|offset| ("offset", format!("{offset} (shown, never applied)")));
    [text("version"), layout, text("encoder"), Some(("export", export)), length, offset].into_iter().flatten().collect()
}

/// The importer never reads `version`, so what counts is which features the content has.
fn version_by_content(package: &Package, has_offset: bool) -> &'static str {
    let files = || package.files.iter().chain(package.world_package().into_iter().flat_map(|world| &world.files));
    let materials: Vec<_> = files()
        .filter(|file| id_in(&file.name, "mat/", ".json").is_some())
        .filter_map(|file| json::parse(&file.content).0)
        .collect();
    let any_has = |key| materials.iter().any(|material| material.get(key).is_some());
    let has_short_ids =
        files().filter_map(|file| id_in(&file.name, "mesh/", ".obj")).any(|id| id.contains('#') && !id.contains('['));
    match () {
        () if has_offset && (has_short_ids || any_has("emission_strength")) => "0.3.0",
        () if has_offset => "0.2.1",
        () if any_has("useVertexColors") || any_has("transparent") => "0.1.0",
        () if has_short_ids || any_has("emission_strength") => "0.3.0",
        () if any_has("overrides") || any_has("blend_mode") => "0.2.0",
        () => "0.1.0",
    }
}

//! Blitz3D `.b3d` models.

mod checks;
mod chunks;
mod index;
mod records;
mod rules;
mod scene;
mod skin;
mod tree;

use std::sync::Arc;

use super::{Context, Decoded, Format, Input, verdict};
use crate::model::words::{counted, joined, rounded, text_of};
use crate::model::{Description, Fact, Node, NodePath, Scene, Span, Subject, lazy};
use index::{Kind, Model};

pub static FORMAT: Format = Format {
    id: "b3d",
    extensions: &["b3d"],
    packings: None,
    sniff: |input| input.payload.bytes().starts_with(MAGIC),
    decode,
    rules: rules::ALL,
};

const MAGIC: &[u8] = b"BB3D";

fn decode(input: &Input<'_>, context: &mut Context<'_>) -> Decoded {
    let data = &input.payload;
    if !data.bytes().starts_with(MAGIC) {
        context.report.add(&rules::BAD_MAGIC, data.part(0, 4), not_a_model(data));
        let description = Description::new("Not a Blitz3D model", "every loader refuses it");
        return Decoded { root: Node::new("model", data.clone()).parts(Vec::new), description };
    }
    let model = Arc::new(Model::read(data, &mut context.report));
    checks::run(&model, &mut context.report);

    let (for_scene, host, stem) = (model.clone(), context.host.clone(), input.stem().to_owned());
    let scene = lazy(move || scene::build(&for_scene, &host, &stem));
    let counts = counts(&model);
    let count = |key| counts.iter().find(|count| count.0 == key).map_or(0, |count| count.1);
    let loads = if context.report.has(&rules::LUANTI_UV_LIMIT) {
        "loads in Blitz3D; Luanti refuses it"
    } else {
        "loads in Blitz3D and Luanti"
    };
    let (for_facts, scene_for_facts) = (model.clone(), scene.clone());
    let description = Description {
        title: format!(
            "Blitz3D model, {}, {}",
            counted(count("triangles"), "triangle"),
            counted(count("bones"), "bone")
        ),
        verdict: verdict(&context.report, loads, "loaders refuse it or misread it"),
        counts,
        facts: lazy(move || facts(&for_facts, &scene_for_facts)),
        subjects: vec![NodePath::root()],
    };
    Decoded { root: tree::root(model, context.host.clone()).subject(Subject::Scene(scene)), description }
}

fn not_a_model(data: &Span) -> String {
    let head = data.part(0, 4096);
    let mentions = |word: &[u8]| memchr::memmem::find(&head.bytes().to_ascii_lowercase(), word).is_some();
    if data.is_empty() {
        "the file is empty".to_owned()
    } else if head.bytes().starts_with(b"b3dm") {
        "this is a Cesium .b3dm tile, an unrelated format".to_owned()
    } else if mentions(b"meshbuilder") {
        "this is an OpenBVE text object, which shares only the extension".to_owned()
    } else {
        format!("the file starts with \"{}\", not BB3D", text_of(data.part(0, 4).bytes()))
    }
}

fn counts(model: &Model) -> Vec<(&'static str, u64)> {
    let sum = |amount: fn(&Kind) -> usize| model.chunks.iter().map(|chunk| amount(&chunk.kind) as u64).sum();
    let frames = model.nodes.iter().filter_map(|node| node.animation).map(|animation| animation.frames).max();
    vec![
        ("textures", model.textures.len() as u64),
        ("brushes", model.brushes.len() as u64),
        ("nodes", model.nodes.len() as u64),
        ("meshes", model.meshes.len() as u64),
        ("vertices", model.meshes.iter().map(|mesh| mesh.vertex_count as u64).sum()),
        ("triangles", model.meshes.iter().map(|mesh| mesh.triangle_count as u64).sum()),
        ("bones", sum(|kind| usize::from(matches!(kind, Kind::Bone { .. })))),
        ("weights", sum(|kind| if let Kind::Bone { records, .. } = kind { records.count } else { 0 })),
        ("keys", sum(|kind| if let Kind::Keys { records, .. } = kind { records.count } else { 0 })),
        ("frames", frames.unwrap_or(0).max(0) as u64),
    ]
}

fn facts(model: &Model, scene: &Scene) -> Vec<Fact> {
    let size = scene.pose(None).bounds().map(|(min, max)| ("size", joined((max - min).to_array().map(rounded), " × ")));
    let keys = scene.timeline.as_ref().map(|timeline| {
        let (first, last) = (timeline.first, timeline.last);
        (
            "animation",
            format!(
                "keys from frame {first} to {last} (Luanti {} to {}), at {} fps",
                first - 1.0,
                last - 1.0,
                rounded(timeline.fps)
            ),
        )
    });
    let traces = [
        ("ROOT_UU3D", "Ultimate Unwrap"),
        ("Exported by gile[s]", "gile[s]"),
        ("B3DEXT_", "the 3ds Max pipeline"),
        ("AMBI\n", "Blender"),
    ];
    let trace = traces.iter().find(|(start, _)| model.nodes.iter().any(|node| node.name.starts_with(start)));
    [size, keys, trace.map(|(_, exporter)| ("exporter", format!("probably {exporter}")))]
        .into_iter()
        .flatten()
        .collect()
}

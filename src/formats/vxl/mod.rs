//! Ace of Spades `.vxl` maps, with their deep, odd-sized and Voxlap kin.

mod checks;
mod facts;
mod grid;
mod layout;
mod rules;
mod sidecar;
mod spans;
mod surface;
mod tree;

use std::sync::Arc;

use super::{Context, Decoded, Format, Input, Packings, verdict};
use crate::decode::foreign;
use crate::decode::packing::Method;
use crate::model::{Description, Node, NodePath, Report, Subject, lazy};
use layout::{Map, VOXLAP_MAGIC};

pub static FORMAT: Format = Format {
    id: "vxl",
    extensions: &["vxl"],
    packings: Some(Packings { methods: &[Method::Gzip, Method::Zlib], damaged: &rules::BAD_COMPRESSION }),
    sniff,
    decode,
    rules: rules::ALL,
};

const WESTWOOD_MAGIC: &[u8] = b"Voxel Animation";

fn sniff(input: &Input<'_>) -> bool {
    let bytes = input.payload.bytes();
    // A map has no magic, but its first span starts with air from z=0. Under its own name that is enough.
    let is_named = Format::by_name(input.name).is_some_and(|format| format.id == FORMAT.id);
    let starts_as_map =
        bytes.get(3) == Some(&0) && bytes[1] <= bytes[2].saturating_add(1) && foreign::identify(bytes).is_none();
    bytes.starts_with(&VOXLAP_MAGIC)
        || bytes.starts_with(WESTWOOD_MAGIC)
        || starts_as_map && (is_named || layout::is_whole_map(bytes))
}

fn decode(input: &Input<'_>, context: &mut Context<'_>) -> Decoded {
    let data = &input.payload;
    check_packing(input, &mut context.report);
    if data.bytes().starts_with(WESTWOOD_MAGIC) {
        let message = "this is a Westwood voxel model (Tiberian Sun, Red Alert 2), which shares only the extension";
        context.report.add(&rules::WESTWOOD, data.part(0, 16), message);
        let description = Description::new("Westwood voxel model", "no Ace of Spades game or server can load it");
        return Decoded { root: tree::westwood(data), description };
    }
    let map = Arc::new(Map::read(data, context.options, &mut context.report));
    let is_sound = context.report.errors().all(|error| error.rule.id == rules::COMPRESSED_AS_RAW.id);
    let counts = if is_sound { surface::count(&map, &mut context.report) } else { Vec::new() };
    let sidecar = sidecar::read(input.stem(), context);

    let variant = if map.is_voxlap { "Voxlap" } else { "Ace of Spades" };
    let (facts_map, credits) = (map.clone(), sidecar.as_ref().map(|sidecar| sidecar.facts.clone()));
    let description = Description {
        title: format!("{variant} map {0}×{0}×{1}", map.side, map.depth),
        counts,
        verdict: verdict(&context.report, &loads_in(&map, input), "a classic server will crash on it or misread it"),
        facts: lazy(move || credits.into_iter().flatten().chain(facts::of(&facts_map)).collect()),
        subjects: vec![NodePath::root()],
    };
    let root = Node::new("map", data.clone()).subject(Subject::Grid(map.clone()));
    Decoded {
        root: root
            .parts(move || tree::top_level(&map).into_iter().chain(sidecar.map(|sidecar| sidecar.node)).collect()),
        description,
    }
}

fn check_packing(input: &Input<'_>, report: &mut Report) {
    let Some(packing) = &input.packing else { return };
    let (span, method) = (packing.file.clone(), packing.method.name());
    if input.name.to_lowercase().ends_with(".vxl") {
        report.add(
            &rules::COMPRESSED_AS_RAW,
            span,
            format_args!("the name ends in .vxl, but the file is {method} data"),
        );
    } else {
        report.add(
            &rules::COMPRESSED,
            span,
            format_args!("the map is {method} data; inflate it before a game reads it"),
        );
    }
}

fn loads_in(map: &Map, input: &Input<'_>) -> String {
    let consumer = match (map.is_voxlap, map.side, map.depth) {
        (true, ..) => "loads in Voxlap and vengi; a classic 512×512×64 server will crash on it",
        (false, 512, 64) => "loads on a classic 512×512×64 server",
        _ => "loads in libvxl; a classic 512×512×64 server will crash on it",
    };
    format!("{}{consumer}", if input.packing.is_some() { "once inflated, " } else { "" })
}

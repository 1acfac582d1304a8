//! Minecraft Replay Exporter's `.replay` archives, the `.vcap` world inside them, and bare entity XML.

mod checks;
mod describe;
mod entity;
mod format2;
mod listing;
mod materials;
mod package;
mod rules;
mod stage;
mod tree;
mod world;

use std::sync::Arc;

use super::{Context, Decoded, Format, Input};
use crate::decode::text::head;
use crate::decode::zip;
use crate::model::{Description, Node, Span, lazy};
use listing::Flavor;
use package::Package;

pub static FORMAT: Format = Format {
    id: "replay",
    extensions: &["replay"],
    packings: None,
    sniff: |input| is_entity(&input.payload) || shows(input, Flavor::Replay),
    decode: |input, context| decode(input, Flavor::Replay, context),
    rules: rules::replay::ALL,
};

pub static VCAP: Format = Format {
    id: "vcap",
    extensions: &["vcap"],
    packings: None,
    sniff: |input| shows(input, Flavor::Vcap),
    decode: |input, context| decode(input, Flavor::Vcap, context),
    rules: rules::vcap::ALL,
};

/// Whether the root element is `entity`.
fn is_entity(data: &Span) -> bool {
    let head = head(data.bytes(), 1024);
    let root = head.split('<').skip(1).find(|tag| !tag.starts_with(['?', '!']));
    head.trim_start().starts_with('<')
        && root.is_some_and(|tag| tag.split([' ', '\t', '\r', '\n', '>', '/']).next() == Some("entity"))
}

/// Whether a zip is of this flavour: by the entries that only it has, or by its name and entries that it may have.
fn shows(input: &Input<'_>, flavor: Flavor) -> bool {
    if !zip::is_zip(input.payload.bytes()) {
        return false;
    }
    let names = zip::known_names(&input.payload);
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    let is_named = Format::by_name(input.name)
        .is_some_and(|format| format.id == if flavor == Flavor::Vcap { VCAP.id } else { FORMAT.id });
    let is_familiar = |name: &String| {
        ["meta.json", "recording.tmcpr", "metaData.json"].contains(&name.as_str())
            || ["entities/", "mat/", "tex/", "mesh/", "world/"].iter().any(|folder| name.starts_with(folder))
    };
    match () {
        () if has("world.vcap") => flavor == Flavor::Replay,
        () if has("world.dat") => flavor == Flavor::Vcap,
        () if has("world.json") || has("entities.json") => flavor == Flavor::Replay,
        () if is_named => names.is_empty() || names.iter().any(is_familiar) || !zip::is_finished(&input.payload),
        () => flavor == Flavor::Replay && names == ["meta.json"] && !zip::is_finished(&input.payload),
    }
}

fn decode(input: &Input<'_>, flavor: Flavor, context: &mut Context<'_>) -> Decoded {
    let data = &input.payload;
    if flavor == Flavor::Replay && is_entity(data) {
        return bare_entity(data, context);
    }
    if let Some(kind) = other_program(data) {
        context.report.add(
            flavor.rules().foreign_file,
            data.clone(),
            format_args!("this is {kind}, not a Replay Exporter archive"),
        );
        let description = Description::new("Not a Replay Exporter archive", "the Blender importer stops at it");
        return Decoded { root: Node::new("file", data.clone()).parts(Vec::new), description };
    }
    let package = Package::open(data, flavor, context.base.clone(), 1, context.budget, &mut context.report);
    if package.listing.flavor == Flavor::Other {
        let message = "this is a ReplayMod recording (.mcpr), the exporter's input; export it in the game first";
        context.report.add(flavor.rules().foreign_file, data.clone(), message);
    }
    // The file's bytes belong to the zip's structure, not to the root.
    context.mounts.clear();
    package.mount(&mut context.mounts);
    Decoded {
        description: describe::package(&package, &context.report),
        root: tree::package(&package, Node::new("archive", data.clone())),
    }
}

/// What a file is if it is not even the start of a zip.
fn other_program(data: &Span) -> Option<&'static str> {
    let bytes = data.bytes();
    let is_rocket_league =
        [20, 24].into_iter().any(|at| bytes.get(at..).is_some_and(|rest| rest.starts_with(b"TAGame.Replay")));
    match () {
        () if zip::is_zip(bytes) || b"PK\x03\x04".starts_with(bytes) => None,
        () if is_rocket_league => Some("a Rocket League replay"),
        () if bytes.starts_with(&[0x7f, 0xe2, 0xa2, 0x1c]) => Some("an Unreal Engine replay, such as Fortnite's"),
        () if head(bytes, 256).contains("<animation") => Some("a camera path"),
        () => Some("no zip"),
    }
}

fn bare_entity(data: &Span, context: &mut Context<'_>) -> Decoded {
    let entity = Arc::new(entity::Entity::read(data, &mut context.report));
    let summary = entity.check(None, &mut context.report);
    let root =
        entity::node(Node::new("entity", data.clone()), lazy(move || entity), &summary, materials::Library::none());
    Decoded { root, description: describe::entity(&summary, &context.report) }
}

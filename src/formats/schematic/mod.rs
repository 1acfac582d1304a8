//! MCEdit `.schematic` files, on their own or as a cubeset's pieces.

mod checks;
mod grid;
mod rules;
mod tree;

use std::sync::Arc;

pub(super) use grid::Blocks;

use super::minecraft::BoxGrid;
use super::{Context, Decoded, Format, Input, Packings, verdict};
use crate::decode::nbt::{self, Kind, Tag};
use crate::decode::packing::Method;
use crate::model::words::{counted, joined};
use crate::model::{Description, Fact, Node, NodePath, Report, Subject, lazy};

pub static FORMAT: Format = Format {
    id: "schematic",
    extensions: &["schematic"],
    packings: Some(Packings { methods: &[Method::Gzip], damaged: &rules::GZIP }),
    sniff,
    decode,
    rules: rules::ALL,
};

fn sniff(input: &Input<'_>) -> bool {
    let bytes = input.payload.bytes();
    let is_blocks = |root: Tag| {
        checks::other_format(&root).is_some() || root.members(["Width", "Blocks"]).iter().all(Option::is_some)
    };
    bytes.starts_with(b"\x0a\x00\x09Schematic")
        || bytes.starts_with(b"\x0a\x00") && nbt::parse(&input.payload).0.is_some_and(is_blocks)
}

fn decode(input: &Input<'_>, context: &mut Context<'_>) -> Decoded {
    let (data, report) = (&input.payload, &mut context.report);
    match &input.packing {
        None => report.add(&rules::NOT_GZIP, data.clone(), "the file does not start with the gzip bytes 1f 8b"),
        Some(packing) if !packing.trailing.is_empty() => {
            let message = format!("the gzip member is followed by {}", counted(packing.trailing.len(), "byte"));
            report.add(&rules::TRAILING_BYTES, packing.trailing.clone(), message);
        }
        Some(_) => {}
    }
    let (root, fault) = nbt::parse(data);
    if let Some(fault) = fault.as_ref().filter(|_| root.is_some() || input.packing.is_some()) {
        fault.report(&rules::NBT, report);
    }
    let Some(root) = root else {
        let description = Description::new("Not a schematic", "Cuberite refuses it");
        return Decoded { root: Node::new("schematic", data.clone()).parts(Vec::new), description };
    };
    if root.span.end < data.end {
        let rest = data.skip(root.span.end);
        report.add(
            &rules::TRAILING_BYTES,
            rest.clone(),
            format_args!("the root tag is followed by {}", counted(rest.len(), "byte")),
        );
    }
    if let Some(kind) = checks::other_format(&root) {
        report.add(&rules::OTHER_FORMAT, root.span.clone(), format_args!("this is {kind}, not an MCEdit schematic"));
        let description = Description::new(format!("NBT of {kind}"), "Cuberite refuses it");
        return Decoded { root: tree::root(&root, data, None), description };
    }
    // What a damaged document lacks follows from the damage.
    let mut knock_on = Report::default();
    let blocks = checks::run(&root, if fault.is_some() { &mut knock_on } else { report }).map(Arc::new);
    Decoded { description: describe(&root, blocks.clone(), report), root: tree::root(&root, data, blocks) }
}

/// The blocks of a schematic that has been decoded already, for a grid with more on it.
pub(super) fn blocks_of(input: &Input<'_>) -> Option<Blocks> {
    let root = nbt::parse(&input.payload).0.filter(|root| checks::other_format(root).is_none())?;
    checks::run(&root, &mut Report::default())
}

fn grid_of(blocks: Arc<Blocks>) -> Subject {
    Subject::Grid(Arc::new(BoxGrid::new(blocks)))
}

fn describe(root: &Tag, blocks: Option<Arc<Blocks>>, report: &Report) -> Description {
    let verdict = verdict(report, "loads in Cuberite", "Cuberite refuses it or misreads it");
    let Some(blocks) = blocks else { return Description::new("MCEdit schematic", verdict) };
    let len =
        |tag: Option<Tag>| tag.filter(|tag| tag.kind == Kind::List).map_or(0, |list| list.children().count() as u64);
    let [entities, tile_entities] = root.members(["Entities", "TileEntities"]).map(len);
    let [x, y, z] = blocks.size.map(|side| side as u64);
    let root = root.clone();
    Description {
        title: format!("MCEdit schematic {x}×{y}×{z}"),
        counts: vec![
            ("size_x", x),
            ("size_y", y),
            ("size_z", z),
            ("blocks", blocks.count()),
            ("entities", entities),
            ("tile_entities", tile_entities),
        ],
        verdict,
        facts: lazy(move || facts(&root, &blocks, entities, tile_entities)),
        subjects: vec![NodePath::root()],
    }
}

fn facts(root: &Tag, blocks: &Blocks, entities: u64, tile_entities: u64) -> Vec<Fact> {
    let traces = [
        ("SchematicaMapping", "Schematica"),
        ("Icon", "Schematica"),
        ("WEOriginX", "WorldEdit"),
        ("BlockIDs", "MCEdit"),
        ("Biomes", "MCEdit"),
    ];
    let writer = traces
        .iter()
        .find(|(tag, _)| root.get(tag).is_some())
        .map(|(_, writer)| ("writer", format!("probably {writer}")));
    let dropped = [
        (entities > 0).then(|| counted(entities, "entity")),
        (tile_entities > 0).then(|| {
            format!("{} (chests lose their contents, spawners their mob)", counted(tile_entities, "tile entity"))
        }),
        blocks.high.as_ref().map(|_| "the high bits of block ids".to_owned()),
    ];
    let dropped = joined(dropped.into_iter().flatten(), ", ");
    let order = blocks.high.as_ref().map(|high| ("high bits", high.order.describe().to_owned()));
    [writer, order, Some(("Cuberite drops", if dropped.is_empty() { "nothing".to_owned() } else { dropped }))]
        .into_iter()
        .flatten()
        .collect()
}

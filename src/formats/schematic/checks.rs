//! Reads a schematic's tags as Cuberite does, and reports what it would trip over.

use rustc_hash::FxHashMap;

use super::grid::{Blocks, HighBits, Order};
use super::rules;
use crate::decode::nbt::{Kind, Tag};
use crate::formats::minecraft::BlockBox;
use crate::model::words::{counted, grouped, joined, quoted};
use crate::model::{Bounds, Report, Span};

/// The other format that these tags belong to, if any.
pub fn other_format(root: &Tag) -> Option<&'static str> {
    let names = ["Regions", "Metadata", "Schematic", "BlockData", "Palette", "Blocks", "size", "blocks"];
    match root.members(names) {
        [Some(_), Some(_), ..] => Some("a Litematica file"),
        [_, _, Some(inner), ..] if inner.get("Version").is_some() => Some("a Sponge v3 .schem"),
        [_, _, _, Some(_), ..] | [_, _, _, _, Some(_), ..] => Some("a Sponge v1 or v2 .schem"),
        [.., Some(blocks), _, _] if blocks.kind == Kind::Compound => Some("a Sponge v1 or v2 .schem"),
        [.., Some(_), Some(_)] => Some("a vanilla structure file"),
        _ => None,
    }
}

fn bytes_of(tag: Option<&Tag>) -> Option<(&Tag, Span)> {
    let tag = tag.filter(|tag| tag.kind == Kind::ByteArray)?;
    Some((tag, tag.packed(Kind::Byte)?))
}

pub fn run(root: &Tag, report: &mut Report) -> Option<Blocks> {
    let [materials, ids, metas, tile_entities] = root.members(["Materials", "Blocks", "Data", "TileEntities"]);
    if let Some((tag, name)) =
        materials.as_ref().and_then(|tag| Some((tag, tag.string()?))).filter(|(_, name)| name != "Alpha")
    {
        report.add(&rules::MATERIALS, tag.span.clone(), format_args!("Materials is {}, not \"Alpha\"", quoted(&name)));
    }
    let size = dimensions(root, report);
    let Some((ids_tag, ids)) = bytes_of(ids.as_ref()) else {
        let found =
            ids.as_ref().map_or_else(|| "is missing".to_owned(), |tag| format!("is of type {}", tag.kind.name()));
        report.add(
            &rules::BLOCKS_MISSING,
            ids.as_ref().unwrap_or(root).span.clone(),
            format_args!("Blocks {found}; it must be a byte array"),
        );
        return None;
    };
    let (size, metas) = (size?, bytes_of(metas.as_ref()));
    let volume = size.iter().fold(1_usize, |volume, &side| volume.saturating_mul(side as usize));
    let oddities = [
        (root.name() != "Schematic").then(|| format!("the root is named {}, not \"Schematic\"", quoted(&root.name()))),
        materials.is_none_or(|tag| tag.kind != Kind::String).then(|| "Materials is missing".to_owned()),
        metas.is_none().then(|| "Data is missing".to_owned()),
    ];
    for oddity in oddities.into_iter().flatten() {
        report.add(&rules::PORTABILITY, root.span.clone(), oddity);
    }
    for (tag, array) in
        [Some((ids_tag, ids.clone())), metas.clone()].into_iter().flatten().filter(|(_, array)| array.len() != volume)
    {
        let rule = if array.len() < volume { &rules::ARRAY_SHORT } else { &rules::ARRAY_LONG };
        let message = format!(
            "{} has {}; {} needs {}",
            tag.name(),
            counted(array.len(), "byte"),
            joined(size, "×"),
            grouped(volume)
        );
        report.add(rule, tag.span.clone(), message);
    }
    let metas = metas.map_or_else(|| ids.point(), |(_, array)| array.part(0, volume));
    let blocks = Blocks {
        size,
        ids: ids.part(0, volume),
        metas,
        high: high_bits(root, volume, report),
        names: block_names(root),
    };
    check_values(root, &blocks, report);
    for entity in tile_entities.iter().filter(|tag| tag.kind == Kind::List).flat_map(Tag::children) {
        let message = match entity.members(["x", "y", "z"]).map(|tag| tag?.integer()) {
            [Some(x), Some(y), Some(z)] if Bounds::of_size(size).contains([x, y, z]) => continue,
            [Some(x), Some(y), Some(z)] => {
                format!("a tile entity at {x},{y},{z} lies outside the box of {}", joined(size, "×"))
            }
            _ => "a tile entity lacks x, y or z".to_owned(),
        };
        report.add(&rules::TILE_ENTITY_POSITION, entity.span, message);
    }
    Some(blocks)
}

fn dimensions(root: &Tag, report: &mut Report) -> Option<[i64; 3]> {
    let [width, height, length] = ["Width", "Height", "Length"].map(|name| {
        let Some(tag) = root.get(name) else {
            report.add(&rules::DIMENSIONS, root.span.clone(), format_args!("{name} is missing"));
            return None;
        };
        let side = tag.integer().filter(|side| (1..=i32::MAX.into()).contains(side));
        if side.is_none() {
            let found = tag.integer().map_or_else(|| format!("of type {}", tag.kind.name()), |side| side.to_string());
            report.add(
                &rules::DIMENSIONS,
                tag.span,
                format_args!("{name} is {found}; it must be a short of 1 or more"),
            );
        } else if tag.kind != Kind::Short {
            report.add(
                &rules::DIMENSION_TYPE,
                tag.span,
                format_args!("{name} is of type {}, not short", tag.kind.name()),
            );
        }
        side
    });
    Some([width?, height?, length?])
}

fn high_bits(root: &Tag, volume: usize, report: &mut Report) -> Option<HighBits> {
    let [nibbles, bytes] = root.members(["AddBlocks", "Add"]);
    let Some((tag, nibbles)) = bytes_of(nibbles.as_ref()) else {
        return bytes_of(bytes.as_ref()).map(|(_, bytes)| HighBits { bytes, order: Order::BytePerCell });
    };
    let is_high_first =
        root.members(["SchematicaMapping", "Icon", "Biomes", "BlockIDs", "TileTicks"]).iter().any(Option::is_some);
    let order = if is_high_first { Order::EvenInHighNibble } else { Order::EvenInLowNibble };
    report.add(&rules::ADD_BLOCKS, tag.span.clone(), order.describe());
    if ![volume.div_ceil(2), volume / 2 + 1].contains(&nibbles.len()) {
        let message = format!(
            "AddBlocks has {}; {} need {}",
            counted(nibbles.len(), "byte"),
            counted(volume, "cell"),
            volume.div_ceil(2)
        );
        report.add(&rules::ADD_BLOCKS_LENGTH, tag.span.clone(), message);
    }
    Some(HighBits { bytes: nibbles, order })
}

fn check_values(root: &Tag, blocks: &Blocks, report: &mut Report) {
    let (metas, place) = (blocks.metas.bytes(), |cell: usize| joined(blocks.position(cell), ","));
    // The fold has no early exit, so it is vectorised.
    if metas.iter().fold(0, |bits, meta| bits | meta) > 15 {
        let mut large = (0..metas.len()).filter(|&cell| metas[cell] > 15);
        let (first, count) = (large.next().unwrap_or(0), 1 + large.count() as u64);
        let span = root.get("Data").map_or_else(|| blocks.metas.clone(), |tag| tag.span);
        report.add_with(&rules::DATA_RANGE, count, || {
            (span, format!("the cell at {} has the data value {}; the most is 15", place(first), metas[first]))
        });
    }
    let Some(high) = &blocks.high else { return };
    let mut modded = (0..blocks.ids.len()).filter(|&cell| high.of(cell) != 0);
    if let Some(first) = modded.next() {
        let span = root.get("AddBlocks").or_else(|| root.get("Add")).map_or_else(|| high.bytes.clone(), |tag| tag.span);
        let message = format!("the cell at {} has the id {}, above 255", place(first), blocks.block(first).id);
        report.add_with(&rules::HIGH_IDS, 1 + modded.count() as u64, || (span, message));
    }
}

/// Schematica maps names to ids, and MCEdit ids to names.
fn block_names(root: &Tag) -> FxHashMap<i32, String> {
    let [by_name, by_id] = root.members(["SchematicaMapping", "BlockIDs"]);
    let by_name =
        by_name.iter().flat_map(Tag::children).filter_map(|tag| Some((tag.integer()? as i32, tag.name().into_owned())));
    let by_id = by_id
        .iter()
        .flat_map(Tag::children)
        .filter_map(|tag| Some((tag.name().parse().ok()?, tag.string()?.into_owned())));
    by_id.chain(by_name).collect()
}

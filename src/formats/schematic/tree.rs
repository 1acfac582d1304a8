//! A schematic's NBT tree, with cells and tile entities tied to the grid.

use std::sync::Arc;

use super::grid::Blocks;
use crate::decode::nbt::{Kind, Tag};
use crate::formats::minecraft::BlockBox;
use crate::model::words::joined;
use crate::model::{Node, Role, Span};

pub fn root(root: &Tag, data: &Span, blocks: Option<Arc<Blocks>>) -> Node {
    let trailing = Some(data.skip(root.span.end)).filter(|rest| !rest.is_empty());
    let for_tags = blocks.clone();
    let mut node = root.node_with(move |_, tag, node| match &for_tags {
        Some(blocks) => member(blocks, tag, node.about(about(&tag.name()))),
        None => node,
    });
    node.span = data.clone();
    let start = data.point();
    node.subject(blocks.clone().map(super::grid_of)).followed_by(move || {
        trailing.map(Node::gap).into_iter().chain(blocks.map(|blocks| histogram(blocks, start))).collect()
    })
}

fn about(name: &str) -> &'static str {
    match name {
        "Width" => "The size along x.",
        "Height" => "The size along y, which is up.",
        "Length" => "The size along z.",
        "Materials" => "How blocks are numbered: Alpha for Java Edition up to 1.12.",
        "Blocks" => "The low 8 bits of each cell's id, at x + z*Width + y*Width*Length.",
        "Data" => "Each cell's meta, in the low 4 bits of a byte.",
        "AddBlocks" | "Add" => "Bits 8 to 11 of the ids. Cuberite ignores them.",
        "Entities" => "Mobs, items and the like. Cuberite drops them.",
        "TileEntities" => "What chests, signs and spawners hold. Cuberite drops it.",
        "WEOffsetX" | "WEOffsetY" | "WEOffsetZ" => "WorldEdit's offset for pasting.",
        "WEOriginX" | "WEOriginY" | "WEOriginZ" => "Where the low corner was in the world.",
        _ => "",
    }
}

fn member(blocks: &Arc<Blocks>, tag: &Tag, node: Node) -> Node {
    let blocks = blocks.clone();
    match (tag.name().as_ref(), tag.kind) {
        ("Blocks" | "Data", Kind::ByteArray) => {
            tag.adapt_children(node, move |index, item, node| {
                // NBT bytes are signed, but these are not.
                let node = node.value(item.span.bytes()[0]);
                if index >= blocks.stored_cells() {
                    return node.note("beyond the last cell");
                }
                let (block, pos) = (blocks.block(index), blocks.position(index));
                node.note(format!("{block} {} at {}", blocks.name_of(block), joined(pos, ",")))
                    .swatch(block.color())
                    .at_cell(pos)
            })
        }
        ("TileEntities" | "Entities", Kind::List) => tag.adapt_children(node, |_, entity, node| {
            let [id, x, y, z] = entity.members(["id", "x", "y", "z"]);
            let id = id.and_then(|id| Some(id.string()?.into_owned()));
            node.note(id.unwrap_or_default())
                .within_cells([x, y, z].map(|tag| tag?.integer().filter(|c| i32::try_from(*c).is_ok())))
        }),
        _ => node,
    }
}

fn histogram(blocks: Arc<Blocks>, start: Span) -> Node {
    let node = Node::new("histogram", start.clone()).role(Role::Derived).note("cells of each block");
    node.about("How many cells hold each id and meta, the commonest first.").children(move || {
        let mut kinds = blocks.kinds();
        kinds.sort_by_key(|(_, kind)| std::cmp::Reverse(kind.count));
        let row = |block, count| {
            Node::derived(format!("{block}"), &start, count).note(blocks.name_of(block)).swatch(block.color())
        };
        kinds.into_iter().filter_map(|(_, kind)| Some(row(kind.block?, kind.count))).collect()
    })
}

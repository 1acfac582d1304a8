//! The NBT of `world.dat`, with cells tied to the grid and palette entries linked to their meshes.

use std::sync::Arc;

use super::{SECTION_CELLS, Section, World, offset_in_section};
use crate::decode::nbt::Tag;
use crate::formats::replay::listing::Listing;
use crate::formats::replay::package::Package;
use crate::model::words::{counted, joined, rounded};
use crate::model::{Link, Node};

#[derive(Clone)]
struct Tree {
    world: Arc<World>,
    listing: Arc<Listing>,
}

/// Gives the node of the `world.dat` entry its children.
pub fn node(world: &Arc<World>, package: &Package, mut node: Node) -> Node {
    let tree = Tree { world: world.clone(), listing: package.listing.clone() };
    node = node.about("The blocks, as NBT: a first frame of whole sections, then frames of single changes.");
    if let Some(packing) = &world.packing {
        node.span = packing.payload.clone();
    }
    let trailing = node.span.skip(world.root.as_ref().map_or(0, |root| root.span.end));
    if let Some(root) = &world.root {
        node = tree.members(
            root,
            node,
            |tree, name, tag, node| {
                if name == "frames" { tree.items(tag, node, Tree::frame) } else { node }
            },
        );
    }
    let rest = (!trailing.is_empty())
        .then(|| Node::gap(trailing))
        .into_iter()
        .chain(world.packing.as_ref().map(|packing| packing.node()));
    let rest: Vec<_> = rest.collect();
    node.followed_by(move || rest)
}

impl Tree {
    fn members(
        &self,
        tag: &Tag,
        node: Node,
        adapt: impl Fn(&Self, &str, &Tag, Node) -> Node + Send + Sync + 'static,
    ) -> Node {
        let tree = self.clone();
        tag.adapt_children(node, move |_, child, node| adapt(&tree, &child.name(), child, node))
    }

    fn items(
        &self,
        tag: &Tag,
        node: Node,
        adapt: impl Fn(&Self, usize, &Tag, Node) -> Node + Send + Sync + 'static,
    ) -> Node {
        let tree = self.clone();
        tag.adapt_children(node, move |index, child, node| adapt(&tree, index, child, node))
    }

    fn frame(&self, index: usize, tag: &Tag, node: Node) -> Node {
        let Some(frame) = self.world.frames.get(index) else { return node };
        let sections = self.world.sections.partition_point(|section| section.frame <= index)
            - self.world.sections.partition_point(|section| section.frame < index);
        let content = if sections > 0 { counted(sections, "section") } else { counted(frame.updates.len(), "block") };
        let node = node
            .named(format!("frame {index}"))
            .note(format!("{} s, {content}", rounded(frame.time)))
            .at_frame(index as f64);
        self.members(tag, node.about("The world, or its changes, at one time."), |tree, name, tag, node| match name {
            "type" => node.about("0 for a frame of whole sections, 1 for a predicted frame of single blocks."),
            "time" => node.about("Seconds from the start."),
            "sections" => tree.items(tag, node, |tree, _, tag, node| tree.section(tag, node)),
            "palette" => tree.palette(tag, node),
            "blocks" => tree.items(tag, node, |tree, _, tag, node| tree.update(tag, node)),
            _ => node,
        })
    }

    fn palette(&self, tag: &Tag, node: Node) -> Node {
        self.items(tag, node.about("Mesh ids. No index stands for air."), |tree, _, tag, node| {
            let Some(kind) = tag.string().and_then(|id| tree.world.kinds.find(&id)) else {
                return node;
            };
            let (look, kind) = (tree.world.look(kind), &tree.world.kinds.all[kind as usize]);
            let link = kind.mesh.as_ref().map_or_else(
                || Link::Broken(format!("this archive has no mesh/{}.obj", kind.id)),
                |name| tree.listing.link_to(name),
            );
            node.note(&*look.name).swatch(look.cell.color).link(link).about("The id of a mesh in mesh/.")
        })
    }

    fn section(&self, tag: &Tag, node: Node) -> Node {
        let index = self.world.sections.partition_point(|section| section.blocks.start < tag.span.start);
        let Some(section) = self.world.sections.get(index).filter(|section| section.blocks.end <= tag.span.end) else {
            return node;
        };
        let node = node
            .named(format!("section {}", joined(section.pos, ",")))
            .note(format!("from block {}", joined(section.origin(), ",")));
        self.members(tag, node.at_cell(section.origin()).about("16×16×16 blocks."), move |tree, name, tag, node| {
            match name {
                "x" | "y" | "z" => node.about("The section's position, in units of 16 blocks."),
                "palette" => tree.palette(tag, node),
                "blocks" => tree.cells(
                    tag,
                    index,
                    node.about("A palette index for each cell, at (y * 16 + z) * 16 + x."),
                    |tree, section, cell, node| {
                        let look = section.kind(cell).map(|kind| tree.world.look(kind));
                        node.note(look.map_or("outside the palette", |look| &look.name))
                            .swatch(look.and_then(|look| look.cell.color))
                    },
                ),
                "colors" => tree.cells(
                    tag,
                    index,
                    node.about("For each cell, a byte offset into colorPalette."),
                    |_, section, cell, node| {
                        let (offset, tint) = (node.span.bytes()[0], section.tint(cell));
                        node.value(offset)
                            .note(tint.map_or_else(|| "outside the palette".to_owned(), |tint| tint.to_string()))
                            .swatch(tint)
                    },
                ),
                "colorPalette" => node.about("Tints, as unsigned red, green and blue."),
                _ => node,
            }
        })
    }

    fn cells(&self, tag: &Tag, section: usize, node: Node, describe: fn(&Self, &Section, usize, Node) -> Node) -> Node {
        self.items(tag, node, move |tree, cell, _, node| {
            if cell >= SECTION_CELLS || node.span.is_empty() {
                return node;
            }
            let (section, offset) = (&tree.world.sections[section], offset_in_section(cell));
            let pos = std::array::from_fn(|axis| section.origin()[axis] + offset[axis]);
            describe(tree, section, cell, node.named(joined(pos, ",")).at_cell(pos))
        })
    }

    fn update(&self, tag: &Tag, node: Node) -> Node {
        let Ok(index) = self.world.updates.binary_search_by_key(&tag.span.start, |update| update.span.start) else {
            return node;
        };
        let update = &self.world.updates[index];
        let look = self.world.look(update.kind);
        node.named(joined(update.pos, ","))
            .note(&*look.name)
            .swatch(look.cell.color)
            .at_cell(update.pos)
            .atomic()
            .about("A block that changes in this frame.")
    }
}

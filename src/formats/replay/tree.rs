//! An archive as its folders and files, each opened as what it is, and then the zip's own structure.

use std::sync::Arc;

use super::checks::{id_in, obj_text};
use super::entity::{self, Entity};
use super::listing::{Flavor, Item};
use super::materials::{self, Library};
use super::package::{File, Finding, Package};
use super::{format2, stage, world};
use crate::decode::obj::Obj;
use crate::decode::text::{Text, lines};
use crate::decode::{image, json};
use crate::model::words::{byte_size, counted};
use crate::model::{Joint, JointKind, Link, Node, Report, Role, Scene, Subject, Syntax, lazy};

#[derive(Clone)]
struct Tree {
    package: Arc<Package>,
    library: Library,
}

/// Gives the node that spans an archive its children and its subject.
pub fn package(package: &Arc<Package>, node: Node) -> Node {
    let tree = Tree { package: package.clone(), library: Library::of(package) };
    let subject = match package.listing.flavor {
        Flavor::Replay => {
            let Tree { package, library } = tree.clone();
            Some(Subject::Scene(lazy(move || stage::build(&package, &library))))
        }
        _ => package.world().map(|world| Subject::Grid(world.at(0))),
    };
    node.subject(subject).children(move || {
        let listing = tree.package.listing.clone();
        let structure = tree.package.archive.node(move |entry| listing.paths[entry].clone().map(Link::To));
        tree.items(0).into_iter().chain([structure]).collect()
    })
}

impl Tree {
    fn items(&self, folder: usize) -> Vec<Node> {
        let Package { listing, archive, files, .. } = &*self.package;
        let nodes = listing.folders[folder].items.iter().filter_map(|(name, item)| {
            let (node, path) = match *item {
                Item::File(index) => (
                    self.file(&files[index], Node::new(name.clone(), files[index].content.clone())),
                    listing.paths[index].as_ref()?,
                ),
                Item::Folder(index) => {
                    let (folder, tree) = (&listing.folders[index], self.clone());
                    let span = archive.span.source.span(
                        archive.entries[folder.extent.0].span().start..archive.entries[folder.extent.1].span().end,
                    );
                    let node = Node::new(format!("{name}/"), span)
                        .role(Role::Indirect)
                        .note(counted(folder.items.len(), "item"));
                    (node.about("A folder in the archive.").children(move || tree.items(index)), &folder.path)
                }
            };
            Some(node.key(path.keys().last()?))
        });
        nodes.collect()
    }

    fn file(&self, file: &File, node: Node) -> Node {
        let (content, name) = (file.content.clone(), file.name.as_str());
        let node = node.note(byte_size(content.len()));
        let mut node = match &file.finding {
            Finding::Archive(inner) => {
                package(inner, node).about("An archive inside this one. Its materials and textures are its own.")
            }
            Finding::Entity(summary) => {
                let entity = lazy(move || Arc::new(Entity::read(&content, &mut Report::default())));
                entity::node(node, entity, summary, self.library.clone())
            }
            Finding::Texture(size) => {
                let size = size.map_or_else(|| "not a PNG".to_owned(), |[width, height]| format!("{width}×{height}"));
                let node = node
                    .note(format!("{size}, {}", byte_size(content.len())))
                    .subject(self.library.image(name).map(Subject::Image));
                image::with_png_chunks(node)
                    .atomic()
                    .about("A texture. A spritesheet has its frames one below the other.")
            }
            _ if name.ends_with(".obj") => self.mesh(node),
            _ if name.ends_with(".json") => {
                let listing = id_in(name, "mat/", ".json").map(|_| self.package.listing.clone());
                match (json::parse(&content).0, listing) {
                    (Some(json), Some(listing)) if json.members().is_some() => {
                        node.children(move || materials::nodes(&json, &listing))
                    }
                    (Some(json), _) => json.beneath(node),
                    (None, _) => node,
                }
            }
            _ if name.ends_with(".anim") => format2::curves(node),
            _ if name.ends_with(".mtl") || name.ends_with(".xml") => text_lines(node),
            _ => match self.package.world().filter(|world| world.is_stored_in(&content)) {
                Some(world) => world::node(world, &self.package, node),
                None => node,
            },
        };
        if !file.is_sound {
            node.note.push_str(", damaged or cut off");
        }
        node
    }

    fn mesh(&self, node: Node) -> Node {
        let (text, library, context) = (obj_text(&node.span), self.library.clone(), self.library.obj_context(0));
        if node.span.is_empty() {
            return node.note("no geometry").about("The mesh of air, or of a block with every face hidden.");
        }
        let (for_scene, joint) =
            (text.clone(), Joint::new(node.name.to_string(), JointKind::Mesh, None, node.span.clone()));
        let scene = lazy(move || Scene {
            joints: vec![joint],
            meshes: vec![Obj::parse(for_scene).mesh(0, &|id| library.look(id))],
            ..Scene::default()
        });
        node.about("A mesh, as OBJ text.").subject(Subject::Scene(scene)).children(move || context.nodes(&text))
    }
}

fn text_lines(node: Node) -> Node {
    let (text, _) = Text::open(&node.span, Syntax { line_comment: Some("#") });
    let lines: Vec<_> = lines(text.bytes()).take(crate::decode::limits::MAX_ITEMS).collect();
    node.array(lines.len(), "line", move |index| {
        let line = lines[index].clone();
        Node::item("line", index + 1, text.span(line.clone())).key(index).value(text.string(line).into_owned())
    })
}

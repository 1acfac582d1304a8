//! A cubeset's tables as nodes. A piece is keyed by its name, and a definition by its letter.

use std::sync::Arc;

use super::blocks::{self, Definition, Letters};
use super::connector::Direction;
use super::lua::{Data, Key, Value};
use super::metadata::{self, SETTINGS};
use super::piece::{self, Piece};
use super::set::Set;
use crate::decode::text::guessed;
use crate::formats::minecraft::BlockBox;
use crate::model::words::{counted, inclusive_range, joined};
use crate::model::{self, Axis, Link, Node, Role, Span, Subject};

#[derive(Clone)]
struct Tree(Arc<Set>);

pub fn root(set: Arc<Set>, data: &Span) -> Node {
    let node = Node::new("cubeset", data.clone()).reaching_out(true).about("The global table Cubeset.");
    let (Some(global), tree) = (set.source.global.clone(), Tree(set.clone())) else { return node };
    tree.with_members(node, &global, |tree, name, value, node| match name {
        "Metadata" => tree.with_members(node.about("What holds for the whole set."), value, |_, name, _, node| {
            node.about(about_set(name))
        }),
        "Pieces" => {
            let node = node
                .note(counted(tree.0.pieces.len(), "piece"))
                .reaching_out(true)
                .about("The prefabs, from index 1 up to the first that is no table.");
            tree.with_items(
                node,
                value,
                None,
                |tree, index, _, node| {
                    if index < tree.0.pieces.len() { tree.piece(index, node) } else { node }
                },
            )
        }
        _ => node,
    })
}

fn about_set(name: &str) -> &'static str {
    match name {
        "CubesetFormatVersion" => "Must be 1, and must stand within the first 8,192 bytes.",
        "IntendedUse" => "Village, PieceStructures or SinglePieceStructures.",
        "AllowedBiomes" => "The biomes that it generates in, parted by commas; all of them if empty.",
        "GridSizeX" | "GridSizeZ" => "The distance between structures.",
        "MaxOffsetX" | "MaxOffsetZ" => "How far a structure may stray from its grid point.",
        "MaxDepth" => "How many pieces may follow one another from the start.",
        _ => "",
    }
}

impl Tree {
    /// A value with no special meaning.
    fn plain(&self, name: String, value: &Value) -> Node {
        let source = &self.0.source;
        let role = if value.is_in_place { Role::Field } else { Role::Indirect };
        let node = Node::new(name, source.span(value)).role(role).reaching_out(source.is_computed);
        match &value.data {
            Data::Nil => node.note("nil"),
            Data::Code => node.note("code that was not run"),
            Data::Bool(flag) => node.value(*flag),
            Data::Number(number) => node.value(model::Value::number(*number)),
            Data::String { bytes, .. } => node.value(guessed(bytes).into_owned()),
            Data::Table(table) => {
                self.with_members(node.note(counted(table.0.len(), "entry")), value, |_, _, _, node| node)
            }
        }
    }

    /// Gives `node` a table's entries in the order of the text. `adapt` sees those in force that have names.
    fn with_members(
        &self,
        node: Node,
        table: &Value,
        adapt: impl Fn(&Self, &str, &Value, Node) -> Node + Send + 'static,
    ) -> Node {
        let (Data::Table(table), tree) = (table.data.clone(), self.clone()) else { return node };
        node.children(move || {
            let last: rustc_hash::FxHashMap<_, _> =
                table.0.iter().enumerate().map(|(index, (key, _))| (key, index)).collect();
            let nodes = table.0.iter().enumerate().map(|(index, (key, value))| match key {
                Key::Name(name) if last[key] == index => {
                    adapt(&tree, &guessed(name), value, tree.plain(guessed(name).into_owned(), value))
                }
                Key::Name(name) => tree.plain(format!("{} (overridden)", guessed(name)), value),
                Key::Position(number) | Key::Index(number) => tree.plain(number.to_string(), value),
                Key::Other => tree.plain("other key".to_owned(), value),
            });
            nodes.collect()
        })
    }

    /// Gives `node` a list's items, counted from 0. With a noun they form an array, matched by content in a diff.
    fn with_items(
        &self,
        node: Node,
        list: &Value,
        noun: Option<&'static str>,
        adapt: impl Fn(&Self, usize, &Value, Node) -> Node + Send + Sync + 'static,
    ) -> Node {
        let Some(table) = list.table() else { return node };
        let items: Vec<Value> = table.sequence(|_| true).0.into_iter().cloned().collect();
        let is_plain_list = items.len() == table.0.len()
            && items.is_sorted_by_key(|item| item.place.start)
            && items.iter().all(|item| item.is_in_place);
        let rest: Vec<_> = if items.len() == table.0.len() { Vec::new() } else { table.numbered() }
            .into_iter()
            .filter(|(index, _)| !(1..=items.len() as i64).contains(index))
            .map(|(index, value)| self.plain(format!("[{index}] (not reached)"), value))
            .collect();
        let (tree, len) = (self.clone(), items.len());
        let item = move |index: usize| adapt(&tree, index, &items[index], tree.plain(index.to_string(), &items[index]));
        match noun.filter(|_| is_plain_list) {
            Some(noun) => node.array(len, noun, item),
            None => node.children(move || (0..len).map(item).chain(rest).collect()),
        }
    }

    fn piece(&self, index: usize, node: Node) -> Node {
        let piece = &self.0.pieces[index];
        let size = piece.grid.as_ref().map(|grid| joined(grid.bounds().size(), "×"));
        let traits = [
            size,
            piece.is_starting.then(|| "starting".to_owned()),
            Some(counted(piece.connectors.len(), "connector")),
        ];
        let node = node
            .named(piece.name.clone())
            .key(model::key_for(&piece.name))
            .note(joined(traits.into_iter().flatten(), ", "));
        let is_external = piece.value.get("SchematicFileName").is_some();
        let node = node
            .subject(piece.grid.clone().map(Subject::Grid))
            .reaching_out(is_external || self.0.source.is_computed)
            .about("One prefab.");
        let schematic = piece.schematic.clone();
        self.with_members(node, &piece.value, move |tree, name, value, node| {
            tree.piece_member(index, name, value, node)
        })
        .followed_by(move || schematic.into_iter().collect())
    }

    fn piece_member(&self, index: usize, name: &str, value: &Value, node: Node) -> Node {
        let piece = &self.0.pieces[index];
        let letters = piece.letters.clone();
        match (name, letters) {
            ("OriginData", _) => node.about("Where GalExport took the piece from. The server uses only its name."),
            ("Size", _) => {
                let size = piece::stated_size(&piece.value).map_or_else(String::new, |size| joined(size, "×"));
                node.note(size).about("The size of BlockData; y is up. An external file has its own.")
            }
            ("Hitbox" | "StructureBox", _) => {
                let extent = piece::box_of(Some(value)).map(|hitbox| {
                    Axis::ALL
                        .map(|axis| format!("{axis} {}", inclusive_range(axis.of(hitbox.min), axis.of(hitbox.max))))
                });
                node.note(joined(extent.into_iter().flatten(), ", "))
                    .about("No other piece may overlap the Hitbox. The server ignores StructureBox.")
            }
            ("SchematicFileName", _) => {
                let missing = || Link::Broken(format!("no readable file {} lies beside the cubeset", value.describe()));
                let link = piece.schematic.as_ref().map_or_else(missing, |_| Link::To(piece.schematic_path()));
                node.link(link).about("The file with the piece's blocks. The server appends it to the folder as it is.")
            }
            ("Connectors", _) => {
                let node = node
                    .note(counted(piece.connectors.len(), "connector"))
                    .about("Where other pieces attach: type T meets type -T.");
                self.with_items(node, value, Some("connector"), move |tree, number, value, node| {
                    tree.connector(index, number, value, node)
                })
            }
            ("Metadata", _) => self.metadata(piece, value, node),
            ("BlockDefinitions", Some(letters)) => {
                let node = node.about("What each letter stands for, as letter:id:meta.");
                self.with_items(node, value, None, move |_, _, value, node| definition(&letters, value, node))
            }
            ("BlockData", Some(letters)) => {
                let node = node
                    .note(counted(letters.rows.len(), "row"))
                    .about("A letter for each cell: x runs fastest, then z, then y.");
                self.with_items(node, value, Some("row"), move |_, number, value, node| {
                    row(&letters, number, value, node)
                })
            }
            _ => node,
        }
    }

    fn metadata(&self, piece: &Piece, value: &Value, node: Node) -> Node {
        let (table, at) = (piece.value.clone(), node.span.point());
        let unset = SETTINGS.iter().filter(|setting| value.get(setting.key).is_none());
        let defaults: Vec<_> = unset
            .map(|setting| {
                Node::derived(setting.key, &at, setting.fallback(&table)).note("default").about(setting.about)
            })
            .collect();
        let node =
            self.with_members(node.about("How the piece is chosen and placed."), value, move |_, name, value, node| {
                let Some(setting) = SETTINGS.iter().find(|setting| setting.key == name) else {
                    return node;
                };
                let note = match setting.taken(&table) {
                    None => format!("not usable → {} (default)", setting.fallback(&table)),
                    Some(_) if name == "AllowedRotations" => metadata::spell_rotations(value.integer().unwrap_or(0)),
                    Some(_) => String::new(),
                };
                node.note(note).about(setting.about)
            });
        node.followed_by(move || defaults)
    }

    fn connector(&self, piece: usize, number: usize, value: &Value, node: Node) -> Node {
        let node = node.named(format!("connector {number}")).atomic().about("A place where another piece can attach.");
        let Some(Some(connector)) = self.0.pieces[piece].connectors.get(number) else {
            return node.note("malformed");
        };
        let (kind, direction, set, at) = (connector.kind, connector.direction, self.0.clone(), node.span.point());
        let note =
            format!("type {kind} at {}, facing {} {}", joined(connector.pos, ","), direction.name(), direction.arrow());
        let node =
            self.with_members(node.note(note).at_cell(connector.pos), value, move |_, name, _, node| match name {
                "Type" => node.about("It meets connectors of the negated type."),
                "Direction" => {
                    let is_spelt_out = node.value == direction.name().into();
                    node.note(if is_spelt_out { "" } else { direction.name() })
                        .about("The way that it faces: 0 to 13, or a name such as x+.")
                }
                _ => node.about("A cell, counted from the piece's low corner. It may lie outside the piece."),
            });
        node.followed_by(move || vec![attachments(&set, kind, direction, &at)])
    }
}

fn attachments(set: &Set, kind: i64, direction: Direction, at: &Span) -> Node {
    let fitting = set.pieces.iter().filter_map(|other| {
        let rotations = metadata::integer(&other.value, "AllowedRotations");
        let (number, _) = other
            .sound_connectors()
            .find(|(_, connector)| connector.kind == -kind && direction.can_meet(connector.direction, rotations))?;
        Some(
            Node::derived(other.name.clone(), at, format!("by connector {number}"))
                .link(Link::To(other.path.join("Connectors").join(number))),
        )
    });
    let fitting: Vec<_> = fitting.collect();
    let names = if fitting.is_empty() {
        "no piece of this file".to_owned()
    } else {
        joined(fitting.iter().map(|node| &node.name), ", ")
    };
    let about = "The pieces with a connector of the negated type that can be turned to face this one.";
    Node::derived("attaches", at, names).about(about).children(move || fitting)
}

fn definition(letters: &Letters, value: &Value, node: Node) -> Node {
    let Some(Definition { letter, block, .. }) = value.bytes().and_then(|line| Definition::parse(&line)) else {
        return node.note("skipped");
    };
    let uses = match letters.usage(letter).count {
        0 => "unused".to_owned(),
        count => counted(count, "cell"),
    };
    let name = guessed(&[letter]).into_owned();
    node.key(model::key_for(&name))
        .named(name)
        .value(block.to_string())
        .note(format!("{}, {uses}", block.name()))
        .swatch(block.color())
}

fn row(letters: &Arc<Letters>, number: usize, value: &Value, node: Node) -> Node {
    let (cells, letters) = (letters.cells_of(number), letters.clone());
    let [_, y, z] = letters.position(cells.start);
    let is_verbatim = matches!(value.data, Data::String { verbatim: Some(_), .. }) && value.is_in_place;
    let node = node
        .named(format!("y={y} z={z}"))
        .within_cells([None, Some(y), Some(z)])
        .atomic()
        .about("One string of BlockData, usually one row along x.");
    let node = node.array(cells.len(), "letter", move |offset| {
        let index = cells.start + offset;
        let (letter, pos) = (letters.letter(index), letters.position(index));
        let block = letters.usage(letter).block;
        let meaning = block.map_or_else(|| "not defined".to_owned(), |block| format!("{block} {}", block.name()));
        let glyph = if letter.is_ascii() { char::from(letter) } else { blocks::glyph(letter) };
        let node = Node::new(format!("x={}", pos[0]), letters.span(index))
            .key(offset)
            .value(glyph.to_string())
            .note(meaning)
            .at_cell(pos);
        node.role(if is_verbatim { Role::Field } else { Role::Indirect })
            .swatch(block.and_then(|block| block.color()))
            .about("One cell.")
    });
    node.note("")
}

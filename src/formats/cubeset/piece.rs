//! One piece, read as the server reads it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blocks::{self, Letters};
use super::connector::Connector;
use super::lua::Value;
use super::source::Source;
use super::{metadata, rules, set};
use crate::decode::limits;
use crate::decode::packing::Packing;
use crate::formats::minecraft::{BlockBox, BoxGrid};
use crate::formats::{Context, Input, Unreadable, schematic};
use crate::model::words::{joined, quoted};
use crate::model::{
    self, Bounds, Grid, Guide, KeyMaker, Link, Marker, Node, NodePath, Report, Role, Severity, key_for,
};

/// The key of the node beneath a piece that holds its external file.
const SCHEMATIC_KEY: &str = "schematic";

pub struct Piece {
    pub value: Value,
    /// Its `ExportName`, or else its number from 1.
    pub name: String,
    pub path: NodePath,
    pub is_starting: bool,
    /// `None` for one that is malformed.
    pub connectors: Vec<Option<Connector>>,
    pub letters: Option<Arc<Letters>>,
    /// The tree of its external file, or a link to it if an earlier piece has the same one.
    pub schematic: Option<Node>,
    pub grid: Option<Arc<dyn Grid>>,
    pub cells: u64,
    pub blocks: u64,
}

/// An external file, which is read once however many pieces name it.
#[derive(Clone)]
struct Sibling {
    home: NodePath,
    blocks: Option<Arc<schematic::Blocks>>,
    solid_count: u64,
    /// Its first error.
    error: Option<String>,
}

#[derive(Default)]
pub struct Siblings(FxHashMap<String, Result<Sibling, Unreadable>>);

impl Piece {
    pub fn read(
        value: &Value,
        number: usize,
        keys: &mut KeyMaker,
        siblings: &mut Siblings,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Self {
        let name =
            value.get("OriginData").and_then(|origin| origin.get("ExportName")?.text()).filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| number.to_string());
        let mut piece = Self {
            value: value.clone(),
            path: context.base.join("Pieces").join(keys.unique(&key_for(&name))),
            name,
            is_starting: metadata::integer(value, "IsStarting") != 0,
            connectors: Vec::new(),
            letters: None,
            schematic: None,
            grid: None,
            cells: 0,
            blocks: 0,
        };
        let label = piece.label();
        let hitbox = hitbox(value, &label, source, &mut context.report);
        let blocks = match value.get("SchematicFileName").and_then(|name| Some((name, name.text()?))) {
            Some((field, name)) => piece.external(field, &name, siblings, source, context),
            None => piece.inline(source, &mut context.report),
        };
        piece.read_connectors(blocks.as_ref().map(|blocks| blocks.size()), source, &mut context.report);
        metadata::check(value, &label, !piece.connectors.is_empty(), source, &mut context.report);
        piece.grid = blocks.map(|blocks| piece.make_grid(blocks, hitbox, source));
        piece
    }

    pub fn label(&self) -> String {
        format!("piece {}", model::words::shortened(&self.name, 60))
    }

    pub fn sound_connectors(&self) -> impl Iterator<Item = (usize, &Connector)> {
        self.connectors.iter().enumerate().filter_map(|(index, connector)| Some((index, connector.as_ref()?)))
    }

    fn make_grid(&self, blocks: Arc<dyn BlockBox>, hitbox: Option<Bounds>, source: &Source) -> Arc<dyn Grid> {
        let mut grid = BoxGrid::new(blocks);
        grid.sponge_is_placeholder = metadata::keeps_world_at_sponge(&self.value);
        grid.guides.extend(hitbox.map(|hitbox| Guide {
            from: hitbox.min,
            to: hitbox.max.map(|side| side + 1),
            label: "hitbox",
        }));
        grid.markers.extend(self.sound_connectors().map(|(_, connector)| Marker {
            pos: connector.pos,
            glyph: connector.direction.arrow(),
            label: format!("connector type {}, facing {}", connector.kind, connector.direction.name()),
            span: Some(source.text.span(connector.place.clone())),
        }));
        Arc::new(grid)
    }

    fn inline(&mut self, source: &Source, report: &mut Report) -> Option<Arc<dyn BlockBox>> {
        let (piece, label) = (&self.value, self.label());
        let lists = ["BlockDefinitions", "BlockData"].map(|name| blocks::strings(piece.get(name)).ok_or(name));
        let (definitions, data) = match lists {
            [Ok(definitions), Ok(data)] => (definitions, data),
            [Err(name), _] | [_, Err(name)] => {
                match piece.get("SchematicFile") {
                    Some(key) => source.report(
                        report,
                        &rules::SCHEMATIC_KEY,
                        key,
                        format_args!("{label} has SchematicFile; the server reads SchematicFileName"),
                    ),
                    None => {
                        let message =
                            format_args!("{label} has no SchematicFileName, and its {name} is not a table of strings");
                        source.report(report, &rules::BLOCK_DATA_MISSING, piece.get(name).unwrap_or(piece), message);
                    }
                }
                return None;
            }
        };
        let Some(size) = stated_size(piece).filter(|size| size.iter().all(|&side| side >= 1)) else {
            let found = stated_size(piece)
                .map_or_else(|| "no Size with x, y and z".to_owned(), |size| format!("the Size {}", joined(size, "×")));
            source.report(
                report,
                &rules::SIZE_MISSING,
                piece.get("Size").unwrap_or(piece),
                format_args!("{label} has {found}; each must be 1 or more"),
            );
            return None;
        };
        let letters = Arc::new(Letters::read(size, &definitions, &data, &label, source, report));
        letters.check(piece.get("BlockData")?, &label, source, report);
        if letters.has_right_length() {
            (self.cells, self.blocks) = (letters.volume() as u64, letters.solid_count());
        }
        self.letters = Some(letters.clone());
        Some(letters)
    }

    /// The node of its external file comes after its own entries, and one of those can have the same name.
    pub fn schematic_path(&self) -> NodePath {
        let is_taken = self.value.table().is_some_and(|table| table.written(SCHEMATIC_KEY).is_some());
        self.path.join(KeyMaker::numbered(SCHEMATIC_KEY, 1 + usize::from(is_taken)))
    }

    fn external(
        &mut self,
        field: &Value,
        name: &str,
        siblings: &mut Siblings,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Option<Arc<dyn BlockBox>> {
        let (label, path) = (self.label(), name.replace('\\', "/").trim_start_matches('/').to_owned());
        if !name.starts_with('/') {
            let message = format_args!(
                "{label} names {}; the server joins that to the folder with no `/` between them",
                quoted(name)
            );
            source.report(&mut context.report, &rules::SCHEMATIC_PATH, field, message);
        }
        let sibling =
            siblings.0.entry(path.clone()).or_insert_with(|| self.open_sibling(&path, field, source, context)).clone();
        let report = &mut context.report;
        let sibling = sibling.inspect_err(|why| {
            let rule = match why {
                Unreadable::TooLarge => &limits::SIZE,
                Unreadable::OutOfMemory => &limits::MEMORY,
                _ => &rules::SCHEMATIC_MISSING,
            };
            source.report(
                report,
                rule,
                field,
                format_args!("{label} needs {} beside the cubeset, which {why}", quoted(&path)),
            );
        });
        let Sibling { home, blocks, solid_count, error } = sibling.ok()?;
        if let Some(error) = error {
            source.report(
                report,
                &rules::SCHEMATIC_INVALID,
                field,
                format_args!("{label} needs {}, where {error}", quoted(&path)),
            );
        }
        let shared = || {
            Node::new(SCHEMATIC_KEY, source.span(field))
                .role(Role::Derived)
                .note(format!("as in {home}"))
                .link(Link::To(home.clone()))
        };
        self.schematic.get_or_insert_with(shared);
        let blocks = blocks?;
        if let Some(stated) = stated_size(&self.value).filter(|stated| *stated != blocks.size()) {
            let message = format_args!(
                "{label} has the Size {}, but its file is {}",
                joined(stated, "×"),
                joined(blocks.size(), "×")
            );
            source.report(report, &rules::SIZE_DIFFERS, self.value.get("Size")?, message);
        }
        (self.cells, self.blocks) =
            (blocks.size().iter().fold(1, |cells: u64, &side| cells.saturating_mul(side as u64)), solid_count);
        Some(blocks)
    }

    fn open_sibling(
        &mut self,
        path: &str,
        field: &Value,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Result<Sibling, Unreadable> {
        let bytes = context.host.read_sibling(path)?;
        context.budget.spend(bytes.len(), &source.span(field), path).map_err(|_| Unreadable::TooLarge)?;
        let (file, home) = (model::Source::from_bytes(Some(path.to_owned()), bytes).whole(), self.schematic_path());
        let input = Input::new(path, &file, Packing::open(&file, context.budget).as_ref(), &schematic::FORMAT);
        let mut inner = context.nested(home.clone());
        let mut root = schematic::FORMAT.read(&input, &mut inner).root.key(SCHEMATIC_KEY);
        // Its cells are shown in the piece's own grid, with the connectors.
        root.subject = None;
        self.schematic = Some(root);
        let error = inner.report.errors().next().map(|error| format!("{} ({})", error.first().message, error.rule.id));
        // Only its errors matter to the server; `check` on the file itself gives the rest.
        inner.report.retain(|rule| rule.severity == Severity::Error);
        context.report.merge(inner.report);
        context.mounts.extend(inner.mounts);
        let blocks = schematic::blocks_of(&input).map(Arc::new);
        Ok(Sibling { home, solid_count: blocks.as_ref().map_or(0, |blocks| blocks.count()), blocks, error })
    }

    fn read_connectors(&mut self, size: Option<[i64; 3]>, source: &Source, report: &mut Report) {
        let (label, list) = (self.label(), self.value.get("Connectors"));
        let Some(list) = list.filter(|list| list.table().is_some()) else {
            let message = format_args!("{label} has no Connectors table; it needs one even if that is empty");
            return source.report(report, &rules::CONNECTORS_MISSING, list.unwrap_or(&self.value), message);
        };
        for table in set::tables_of(list, "Connectors", source, report) {
            let connector = Connector::read(table).map_err(|(value, what)| {
                source.report(
                    report,
                    &rules::CONNECTOR_MALFORMED,
                    value,
                    format_args!("a connector of {label} has {what}"),
                );
            });
            if let (Ok(Connector { pos, .. }), Some(size)) = (&connector, size)
                && !Bounds::of_size(size).contains(*pos)
            {
                let message = format_args!(
                    "a connector at {} lies outside {label}, which is {}",
                    joined(pos, ","),
                    joined(size, "×")
                );
                source.report(report, &rules::CONNECTOR_OUTSIDE, table, message);
            }
            self.connectors.push(connector.ok());
        }
    }
}

fn integers(table: Option<&Value>, names: [&str; 3]) -> Option<[i64; 3]> {
    let [x, y, z] = names.map(|name| table?.get(name)?.integer());
    Some([x?, y?, z?])
}

pub fn stated_size(piece: &Value) -> Option<[i64; 3]> {
    integers(piece.get("Size"), ["x", "y", "z"])
}

const HITBOX_CORNERS: [[&str; 3]; 2] = [["MinX", "MinY", "MinZ"], ["MaxX", "MaxY", "MaxZ"]];

pub fn box_of(table: Option<&Value>) -> Option<Bounds> {
    Some(Bounds { min: integers(table, HITBOX_CORNERS[0])?, max: integers(table, HITBOX_CORNERS[1])? })
}

fn hitbox(piece: &Value, label: &str, source: &Source, report: &mut Report) -> Option<Bounds> {
    let table = piece.get("Hitbox");
    let Some(hitbox) = box_of(table) else {
        let missing = HITBOX_CORNERS
            .as_flattened()
            .iter()
            .filter(|name| table.and_then(|table| table.get(name)?.integer()).is_none());
        source.report(
            report,
            &rules::HITBOX_MISSING,
            table.unwrap_or(piece),
            format_args!("the Hitbox of {label} has no number for {}", joined(missing, ", ")),
        );
        return None;
    };
    if let Some(axis) = (0..3).find(|&axis| hitbox.min[axis] > hitbox.max[axis]) {
        let [min, max] = HITBOX_CORNERS.map(|corner| corner[axis]);
        let message =
            format_args!("the Hitbox of {label} has {min} = {}, above {max} = {}", hitbox.min[axis], hitbox.max[axis]);
        source.report(report, &rules::HITBOX_INVERTED, table?, message);
    }
    Some(hitbox)
}

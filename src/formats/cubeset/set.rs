//! The whole set: its own metadata, its pieces, and the rules that concern them together.

use rustc_hash::FxHashSet;

use super::lua::Value;
use super::metadata;
use super::piece::{self, Piece};
use super::rules;
use super::source::Source;
use crate::formats::Context;
use crate::model::words::{quoted, suggestion};
use crate::model::{KeyMaker, Report};

const USES: [&str; 3] = ["Village", "PieceStructures", "SinglePieceStructures"];
/// The connectors on the roads that the village generator adds.
const ROAD_CONNECTORS: [i64; 3] = [1, 2, -2];

pub struct Set {
    pub source: Source,
    pub pieces: Vec<Piece>,
    pub intended_use: Option<String>,
}

/// The tables of a list from index 1 on. Reports any numbered entry that the server would not reach.
pub fn tables_of<'a>(list: &'a Value, what: &str, source: &Source, report: &mut Report) -> Vec<&'a Value> {
    let Some(table) = list.table() else { return Vec::new() };
    let (tables, lost) = table.sequence(|value| value.table().is_some());
    if let Some((index, value)) = lost {
        let message = format_args!(
            "entry {} of {what} is not a table, so entry {index} and all after it are lost",
            tables.len() + 1
        );
        source.report(report, &rules::ARRAY_GAP, value, message);
    }
    tables
}

impl Set {
    pub fn read(source: Source, context: &mut Context<'_>) -> Self {
        let Some(global) = source.global.as_ref().filter(|global| global.table().is_some()) else {
            context.report.add(
                &rules::VERSION,
                source.text.span(0..0),
                "the text assigns no table to the global Cubeset",
            );
            context.report.add(&rules::NO_PIECES, source.text.span(0..0), "there is no Cubeset.Pieces");
            return Self { source, pieces: Vec::new(), intended_use: None };
        };
        let intended_use = global.get("Metadata").and_then(|metadata| metadata.get("IntendedUse")?.text());
        let is_village = intended_use.as_ref().is_some_and(|usage| usage.eq_ignore_ascii_case(USES[0]));
        check_metadata(global, is_village, &source, &mut context.report);

        let list = global.get("Pieces");
        let tables = list.map_or_else(Vec::new, |list| tables_of(list, "Pieces", &source, &mut context.report));
        let (mut keys, mut siblings) = (KeyMaker::default(), piece::Siblings::default());
        let pieces: Vec<_> = (1..)
            .zip(tables)
            .map(|(number, table)| Piece::read(table, number, &mut keys, &mut siblings, &source, context))
            .collect();
        let (list, report) = (list.unwrap_or(global), &mut context.report);
        if pieces.is_empty() {
            source.report(report, &rules::NO_PIECES, list, "Cubeset.Pieces holds no piece");
        } else if !pieces.iter().any(|piece| piece.is_starting) {
            source.report(report, &rules::NO_STARTING_PIECE, list, "no piece has a non-zero IsStarting");
            if let Some(piece) = pieces.iter().find(|piece| metadata::follows_terrain(&piece.value)) {
                let message = format_args!(
                    "no piece has a non-zero IsStarting, and {} takes its height from the terrain",
                    piece.label()
                );
                source.report(report, &rules::START_HEIGHT_CRASH, list, message);
            }
        }
        check_matches(&pieces, is_village, &source, report);
        Self { source, pieces, intended_use }
    }
}

fn check_metadata(global: &Value, is_village: bool, source: &Source, report: &mut Report) {
    let metadata = global.get("Metadata").unwrap_or(global);
    let field = |name| global.get("Metadata")?.get(name);
    let found = |value: Option<&Value>| value.map_or_else(|| "missing".to_owned(), Value::describe);
    let version = field("CubesetFormatVersion");
    if version.and_then(Value::integer) != Some(1) {
        source.report(
            report,
            &rules::VERSION,
            version.unwrap_or(metadata),
            format_args!("CubesetFormatVersion is {}; it must be 1", found(version)),
        );
    }
    let usage = field("IntendedUse");
    if !usage.and_then(Value::text).is_some_and(|usage| USES.iter().any(|known| known.eq_ignore_ascii_case(&usage))) {
        let message = format_args!(
            "IntendedUse is {}; it should be Village, PieceStructures or SinglePieceStructures",
            found(usage)
        );
        source.report(report, &rules::INTENDED_USE, usage.unwrap_or(metadata), message);
    }
    for name in ["GridSizeX", "GridSizeZ"] {
        let is_zero = |size: &&Value| size.integer() == Some(0) || size.bytes().is_some_and(|text| text.is_empty());
        if let Some(size) = field(name).filter(is_zero).filter(|_| !is_village) {
            source.report(
                report,
                &rules::GRID_SIZE,
                size,
                format_args!("{name} is {}; it must be 1 or more", size.describe()),
            );
        }
    }
    if let Some((value, biomes)) = field("AllowedBiomes").and_then(|value| Some((value, value.text()?))) {
        for biome in biomes.split(',').map(str::trim).filter(|biome| !biome.is_empty() && !metadata::is_biome(biome)) {
            let hint = std::fmt::from_fn(|f| f.write_str(&suggestion(biome, metadata::BIOMES.split(' '))));
            source.report(report, &rules::BIOME, value, format_args!("there is no biome {}{hint}", quoted(biome)));
        }
    }
}

fn check_matches(pieces: &[Piece], is_village: bool, source: &Source, report: &mut Report) {
    let connectors =
        || pieces.iter().flat_map(|piece| piece.sound_connectors().map(move |(_, connector)| (piece, connector)));
    let roads = ROAD_CONNECTORS.into_iter().filter(|_| is_village);
    let offered: FxHashSet<_> = connectors().map(|(_, connector)| connector.kind).chain(roads).collect();
    for (piece, connector) in connectors().filter(|(_, connector)| !offered.contains(&-connector.kind)) {
        report.add_with(&rules::CONNECTOR_UNMATCHED, 1, || {
            let message = format!(
                "{} has a connector of type {}, and no piece has one of type {}",
                piece.label(),
                connector.kind,
                -connector.kind
            );
            (source.text.span(connector.place.clone()), message)
        });
    }
}

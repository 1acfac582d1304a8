//! A piece's metadata: the keys that the server knows, their defaults, and how it parses them.

use super::lua::Value;
use super::rules;
use super::source::Source;
use crate::model::Report;
use crate::model::words::{joined, quoted, suggestion};

pub const BIOMES: &str = "Ocean Plains Desert ExtremeHills Forest Taiga Swampland River Hell Nether Sky End FrozenOcean \
    FrozenRiver IcePlains Tundra IceMountains MushroomIsland MushroomShore Beach DesertHills ForestHills TaigaHills \
    ExtremeHillsEdge Jungle JungleHills JungleEdge DeepOcean StoneBeach ColdBeach BirchForest BirchForestHills \
    RoofedForest ColdTaiga ColdTaigaHills MegaTaiga MegaTaigaHills ExtremeHillsPlus Savanna SavannaPlateau Mesa \
    MesaPlateauF MesaPlateau SunflowerPlains DesertM ExtremeHillsM FlowerForest TaigaM SwamplandM IcePlainsSpikes \
    JungleM JungleEdgeM BirchForestM BirchForestHillsM RoofedForestM ColdTaigaM MegaSpruceTaiga MegaSpruceTaigaHills \
    ExtremeHillsPlusM SavannaM SavannaPlateauM MesaBryce MesaPlateauFM MesaPlateauM";
const SPONGE_PRINT: &str = "msSpongePrint";
const MERGE_STRATEGIES: [&str; 8] =
    ["msOverwrite", "msFillAir", "msImprint", "msLake", SPONGE_PRINT, "msDifference", "msSimpleCompare", "msMask"];
const FLOOR_STRATEGIES: [&str; 3] = ["None", "RepeatBottomTillNonAir", "RepeatBottomTillSolid"];

pub struct Setting {
    pub key: &'static str,
    pub default: &'static str,
    is_valid: fn(&Value) -> bool,
    pub about: &'static str,
}

const fn number(key: &'static str, default: &'static str, about: &'static str) -> Setting {
    Setting { key, default, is_valid: |value| value.number().is_some(), about }
}

pub static SETTINGS: [Setting; 10] = [
    number("IsStarting", "0", "Non-zero if a structure can start from this piece."),
    number("AllowedRotations", "0", "A mask of turns: 1 a quarter counter-clockwise, 2 a half, 4 a quarter clockwise."),
    number("DefaultWeight", "100", "How likely the piece is to be chosen."),
    number("AddWeightIfSame", "0", "Added to the weight when the parent is this same piece."),
    number("MoveToGround", "0", "Non-zero moves the piece until its first connector is on the ground."),
    Setting {
        key: "DepthWeight",
        default: "",
        is_valid: |value| value.text().is_some(),
        about: "Weights at given depths of the structure, as depth:weight|depth:weight.",
    },
    Setting {
        key: "MergeStrategy",
        default: SPONGE_PRINT,
        is_valid: |value| value.text().is_some_and(|name| MERGE_STRATEGIES.contains(&&*name)),
        about: "How the piece is drawn into the world. Under msSpongePrint, sponge leaves the world as it is.",
    },
    Setting {
        key: "ExpandFloorStrategy",
        default: "None",
        is_valid: |value| {
            value.text().is_some_and(|name| FLOOR_STRATEGIES.iter().any(|known| known.eq_ignore_ascii_case(&name)))
        },
        about: "Whether the lowest layer is repeated down to the ground.",
    },
    Setting {
        key: "VerticalStrategy",
        default: "Fixed|150",
        is_valid: |value| strategy(value).is_some(),
        about: "The height of a starting piece: Fixed|n, Range|a|b, TerrainTop or TerrainOrOceanTop.",
    },
    Setting {
        key: "VerticalLimit",
        default: "None",
        is_valid: is_limit,
        about: "The heights at which the piece may be placed.",
    },
];

/// The settings whose values must be numbers.
const NUMERIC: usize = 5;

pub fn is_biome(name: &str) -> bool {
    matches!(name.parse(), Ok(0..=39 | 129..=167)) || BIOMES.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// A class name in lower case and how many parameters follow it, if they are all integers. An empty one reads as 0.
fn class_and_parameters(value: &Value) -> Option<(String, usize)> {
    let text = value.text()?;
    let mut parts = text.split('|').map(str::trim);
    let class = parts.next()?.to_lowercase();
    let count =
        parts.try_fold(0, |count, part| (part.is_empty() || part.parse::<i32>().is_ok()).then_some(count + 1))?;
    Some((class, count))
}

/// The class of a valid `VerticalStrategy`.
fn strategy(value: &Value) -> Option<String> {
    let (class, parameters) = class_and_parameters(value)?;
    matches!((&*class, parameters), ("fixed", 0..=1) | ("range", 2) | ("terraintop" | "terrainoroceantop", 0..=2))
        .then_some(class)
}

fn is_limit(value: &Value) -> bool {
    class_and_parameters(value).is_some_and(|(class, parameters)| match &*class {
        "" | "none" => true,
        "above" | "below" => parameters <= 1,
        "aboveterrain" | "aboveterrainandocean" | "belowterrain" | "belowterrainorocean" => parameters <= 2,
        _ => false,
    })
}

fn setting<'a>(piece: &'a Value, key: &str) -> Option<&'a Value> {
    piece.get("Metadata")?.get(key)
}

pub fn integer(piece: &Value, key: &str) -> i64 {
    setting(piece, key).and_then(Value::integer).unwrap_or(0)
}

pub fn follows_terrain(piece: &Value) -> bool {
    setting(piece, "VerticalStrategy").and_then(strategy).is_some_and(|class| class.starts_with("terrain"))
}

pub fn keeps_world_at_sponge(piece: &Value) -> bool {
    setting(piece, "MergeStrategy")
        .and_then(Value::text)
        .is_none_or(|name| name == SPONGE_PRINT || !MERGE_STRATEGIES.contains(&&*name))
}

pub fn spell_rotations(mask: i64) -> String {
    let turns = ["90° counter-clockwise", "180°", "90° clockwise"].into_iter().enumerate();
    let allowed = joined(turns.filter(|(bit, _)| mask >> bit & 1 != 0).map(|(_, turn)| turn), ", ");
    if allowed.is_empty() { "never turned".to_owned() } else { allowed }
}

impl Setting {
    /// The value that the piece gives, if the server takes it.
    pub fn taken<'a>(&self, piece: &'a Value) -> Option<&'a Value> {
        setting(piece, self.key).filter(|value| (self.is_valid)(value))
    }

    /// What applies when the piece gives no usable value.
    pub fn fallback(&self, piece: &Value) -> &'static str {
        let is_old_floor = self.key == "ExpandFloorStrategy" && setting(piece, self.key).is_none();
        if is_old_floor && integer(piece, "ShouldExpandFloor") != 0 { FLOOR_STRATEGIES[1] } else { self.default }
    }
}

pub fn check(piece: &Value, label: &str, has_connectors: bool, source: &Source, report: &mut Report) {
    let Some(metadata) = piece.get("Metadata").filter(|metadata| metadata.table().is_some()) else {
        return source.report(report, &rules::METADATA_MISSING, piece, format_args!("{label} has no Metadata table"));
    };
    let is_starting = integer(piece, "IsStarting") != 0;
    for key in SETTINGS[..NUMERIC].iter().map(|setting| setting.key).chain(["ShouldExpandFloor"]) {
        if let Some(value) = metadata.get(key).filter(|value| value.number().is_none()) {
            source.report(
                report,
                &rules::NOT_A_NUMBER,
                value,
                format_args!("{key} of {label} is {}, not a number", value.describe()),
            );
        }
    }
    for setting in SETTINGS[NUMERIC..].iter().filter(|setting| setting.taken(piece).is_none()) {
        let (key, value) = (setting.key, metadata.get(setting.key));
        let (rule, known): (_, &[&str]) = match key {
            "MergeStrategy" => (&rules::MERGE_STRATEGY, &MERGE_STRATEGIES),
            "ExpandFloorStrategy" if value.is_some() => (&rules::EXPAND_FLOOR, &FLOOR_STRATEGIES),
            "VerticalStrategy" if is_starting => (&rules::VERTICAL_STRATEGY, &[]),
            "VerticalLimit" if value.is_some() => (&rules::VERTICAL_LIMIT, &[]),
            _ => continue,
        };
        let found = value.map_or_else(|| "missing".to_owned(), Value::describe);
        let hint = value.and_then(Value::text).map_or_else(String::new, |name| suggestion(&name, known));
        source.report(
            report,
            rule,
            value.unwrap_or(metadata),
            format_args!("{key} of {label} is {found}, so {} applies{hint}", setting.default),
        );
    }
    if let Some(value) = metadata.get("ShouldExpandFloor").filter(|_| metadata.get("ExpandFloorStrategy").is_none()) {
        source.report(
            report,
            &rules::OLD_EXPAND_FLOOR,
            value,
            format_args!("{label} has ShouldExpandFloor, but no ExpandFloorStrategy"),
        );
    }
    if let Some((value, text)) = metadata.get("DepthWeight").and_then(|value| Some((value, value.text()?))) {
        let is_record = |record: &str| {
            record
                .split_once(':')
                .is_some_and(|pair| [pair.0, pair.1].iter().all(|part| part.trim().parse::<i32>().is_ok()))
        };
        for record in text.split_terminator('|').filter(|record| !is_record(record)) {
            source.report(
                report,
                &rules::DEPTH_WEIGHT,
                value,
                format_args!("DepthWeight of {label} has {}, not depth:weight", quoted(record)),
            );
        }
    }
    if let Some(value) =
        metadata.get("MoveToGround").filter(|_| is_starting && !has_connectors && integer(piece, "MoveToGround") != 0)
    {
        source.report(
            report,
            &rules::MOVE_TO_GROUND,
            value,
            format_args!("{label} is a starting piece with MoveToGround, but no connector"),
        );
    }
}

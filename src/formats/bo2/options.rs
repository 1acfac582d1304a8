//! The options that TerrainControl knows, and what it makes of their values.

use std::ops::RangeInclusive;

use crate::decode::text::{guessed, parsed};
use crate::model::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Bool,
    Int,
    Decimal,
    Text,
}

pub struct Known {
    pub key: &'static str,
    pub kind: Type,
    /// TerrainControl's, which is not always the specification's.
    pub default: &'static str,
    pub clamp: Option<RangeInclusive<f64>>,
    pub has_effect: bool,
    pub about: &'static str,
}

const fn acts(key: &'static str, kind: Type, default: &'static str, about: &'static str) -> Known {
    Known { key, kind, default, clamp: None, has_effect: true, about }
}

const fn clamped(
    key: &'static str,
    kind: Type,
    default: &'static str,
    clamp: RangeInclusive<f64>,
    about: &'static str,
) -> Known {
    Known { key, kind, default, clamp: Some(clamp), has_effect: true, about }
}

const fn idle(key: &'static str, kind: Type, default: &'static str) -> Known {
    Known {
        key,
        kind,
        default,
        clamp: None,
        has_effect: false,
        about: "TerrainControl reads this option and does nothing with it.",
    }
}

pub const ELEVATION_MIN: usize = 0;
pub const ELEVATION_MAX: usize = 1;

pub static KNOWN: [Known; 30] = [
    clamped("spawnElevationMin", Type::Int, "0", 0.0..=256.0, "The lowest height of the object's base."),
    clamped("spawnElevationMax", Type::Int, "128", 0.0..=256.0, "The greatest height of the object's base."),
    clamped("rarity", Type::Int, "100", 1.0..=1e6, "Tries in each chunk, in hundredths."),
    clamped("collisionPercentage", Type::Decimal, "2", 0.0..=100.0, "How much of the object may meet terrain."),
    acts("spawnOnBlockType", Type::Text, "2", "The blocks that it may stand on: ids, id.data or names."),
    acts("collisionBlockType", Type::Text, "All", "The blocks that count as a collision."),
    acts("spawnInBiome", Type::Text, "All", "The biomes that it appears in, in exact letter case."),
    acts("spawnSunlight", Type::Bool, "true", "Whether it appears in sunlight."),
    acts("spawnDarkness", Type::Bool, "true", "Whether it appears in the dark."),
    acts("spawnWater", Type::Bool, "false", "Whether it appears under water."),
    acts("spawnLava", Type::Bool, "false", "Whether it appears under lava."),
    acts("spawnAboveGround", Type::Bool, "false", "Whether it is put on the surface."),
    acts("spawnUnderGround", Type::Bool, "false", "Whether it is put below the surface."),
    acts("needsFoundation", Type::Bool, "true", "Whether it needs ground beneath it."),
    acts("randomRotation", Type::Bool, "true", "Whether it is turned at random."),
    acts("dig", Type::Bool, "false", "Whether it replaces terrain; if not, only empty cells are filled."),
    acts("tree", Type::Bool, "false", "Whether it can grow from a sapling."),
    acts("branch", Type::Bool, "false", "If true, it never appears by itself."),
    acts("doReplaceBlocks", Type::Bool, "true", "OpenTerrainGenerator only: whether the biome's replacements apply."),
    idle("version", Type::Text, "2.0"),
    idle("groupId", Type::Text, ""),
    idle("underFill", Type::Bool, "true"),
    idle("diggingBranch", Type::Bool, "false"),
    idle("branchLimit", Type::Int, "6"),
    idle("groupFrequencyMin", Type::Int, "1"),
    idle("groupFrequencyMax", Type::Int, "5"),
    idle("groupSeperationMin", Type::Int, "0"),
    idle("groupSeperationMax", Type::Int, "5"),
    idle("groupSeparationMin", Type::Int, "0"),
    idle("groupSeparationMax", Type::Int, "5"),
];

pub fn index_of(key: &[u8]) -> Option<usize> {
    KNOWN.iter().position(|known| known.key.as_bytes().eq_ignore_ascii_case(key))
}

/// What becomes of one option line.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Taken(Value),
    /// The value as written, and as clamped.
    Clamped(Value, Value),
    Unparsed,
    /// TerrainControl splits the line at a `:` or `(` in the value, and never sees the key.
    Lost,
}

impl Known {
    pub fn read(&self, separator: u8, written: &[u8]) -> Outcome {
        if separator == b'=' && written.iter().any(|byte| b":(".contains(byte)) {
            return Outcome::Lost;
        }
        let number = match self.kind {
            Type::Text => return Outcome::Taken(guessed(written).into_owned().into()),
            Type::Bool => {
                return parsed::<bool>(&written.to_ascii_lowercase())
                    .map_or(Outcome::Unparsed, |flag| Outcome::Taken(flag.into()));
            }
            Type::Int => parsed::<i32>(written).map(f64::from),
            Type::Decimal => parsed::<f64>(written).filter(|number| number.is_finite()),
        };
        match (number, &self.clamp) {
            (None, _) => Outcome::Unparsed,
            (Some(number), Some(clamp)) if !clamp.contains(&number) => {
                Outcome::Clamped(Value::number(number), Value::number(number.clamp(*clamp.start(), *clamp.end())))
            }
            (Some(number), _) => Outcome::Taken(Value::number(number)),
        }
    }

    /// The value in force, given the last line that reached the loader, and why.
    pub fn effective(&self, outcome: Option<&Outcome>) -> (Value, &'static str) {
        let default = || {
            if let Outcome::Taken(value) = self.read(b':', self.default.as_bytes()) { value } else { Value::None }
        };
        match outcome {
            Some(Outcome::Taken(value)) => (value.clone(), ""),
            Some(Outcome::Clamped(_, value)) => (value.clone(), "clamped"),
            Some(Outcome::Unparsed) => (default(), "default: the value does not parse"),
            Some(Outcome::Lost) => (default(), "default: the line is lost"),
            None => (default(), "default"),
        }
    }
}

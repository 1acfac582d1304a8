//! Connectors, their directions, and which can meet which.

use std::ops::Range;

use super::lua::Value;
use crate::model::Pos;

/// In the order of their numbers. The last eight are vertical, and turn with their piece.
const DIRECTIONS: [(&str, [i8; 3]); 14] = [
    ("y-", [0, -1, 0]),
    ("y+", [0, 1, 0]),
    ("z-", [0, 0, -1]),
    ("z+", [0, 0, 1]),
    ("x-", [-1, 0, 0]),
    ("x+", [1, 0, 0]),
    ("y-x-z-", [-1, -1, -1]),
    ("y-x-z+", [-1, -1, 1]),
    ("y-x+z-", [1, -1, -1]),
    ("y-x+z+", [1, -1, 1]),
    ("y+x-z-", [-1, 1, -1]),
    ("y+x-z+", [-1, 1, 1]),
    ("y+x+z-", [1, 1, -1]),
    ("y+x+z+", [1, 1, 1]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Direction(usize);

impl Direction {
    pub fn read(value: &Value) -> Option<Self> {
        let by_name = || {
            let name = value.text()?.to_lowercase();
            let parts: Vec<_> = name.split('/').collect();
            let name = if parts.len() == 3 && parts.iter().all(|part| part.len() == 2) { parts.concat() } else { name };
            DIRECTIONS.iter().position(|direction| direction.0 == name)
        };
        value
            .integer()
            .map_or_else(by_name, |number| usize::try_from(number).ok().filter(|&number| number < DIRECTIONS.len()))
            .map(Self)
    }

    pub fn name(self) -> &'static str {
        DIRECTIONS[self.0].0
    }

    /// As seen from above, with north up.
    pub fn arrow(self) -> char {
        match DIRECTIONS[self.0].1 {
            [_, 1, _] => '⊙',
            [_, -1, _] => '⊗',
            [-1, ..] => '←',
            [1, ..] => '→',
            [.., -1] => '↑',
            _ => '↓',
        }
    }

    /// Whether a connector facing `other` can meet this one, on a piece with these `AllowedRotations`.
    pub fn can_meet(self, other: Self, rotations: i64) -> bool {
        let wanted = match DIRECTIONS[self.0].1 {
            [x, 0, z] => [-x, 0, -z],
            [x, y, z] => [x, -y, z],
        };
        let counter_clockwise = std::iter::successors(Some(DIRECTIONS[other.0].1), |&[x, y, z]| Some([z, y, -x]));
        counter_clockwise
            .zip(0..4)
            .any(|(turned, turns)| turned == wanted && (turns == 0 || rotations >> (turns - 1) & 1 != 0))
    }
}

pub struct Connector {
    pub kind: i64,
    pub pos: Pos,
    pub direction: Direction,
    pub place: Range<usize>,
}

impl Connector {
    /// On failure, gives the value at fault and what is wrong with it.
    pub fn read(table: &Value) -> Result<Self, (&Value, String)> {
        let field = |name: &str| table.get(name).ok_or_else(|| (table, format!("no {name}")));
        let integer = |name: &str| {
            let value = field(name)?;
            value.integer().ok_or_else(|| (value, format!("the {name} {}, which is not a number", value.describe())))
        };
        let (kind, pos, direction) =
            (integer("Type")?, [integer("RelX")?, integer("RelY")?, integer("RelZ")?], field("Direction")?);
        let unknown = || {
            (direction, format!("the Direction {}; it must be 0 to 13, or a name such as \"x+\"", direction.describe()))
        };
        Ok(Self { kind, pos, direction: Direction::read(direction).ok_or_else(unknown)?, place: table.place.clone() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_piece_is_only_turned_as_its_mask_allows() {
        let [north, south, west, east] = [2, 3, 4, 5].map(Direction);
        assert!(east.can_meet(west, 0));
        assert!(east.can_meet(north, 1) && !east.can_meet(north, 6));
        assert!(east.can_meet(east, 2) && east.can_meet(south, 4));
        assert!(!east.can_meet(Direction(0), 7));
    }
}

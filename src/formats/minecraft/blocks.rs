//! Names and map colours of numeric block ids. `blocks.tsv` credits its sources.

use std::fmt;
use std::sync::LazyLock;

use crate::model::Rgb;

/// For glass, torches and other blocks that maps leave out.
const SEE_THROUGH: Rgb = Rgb::hex(0xb4c8d2);

struct Row {
    id: i32,
    meta: Option<i32>,
    name: &'static str,
    color: Rgb,
    modern_name: &'static str,
}

static TABLE: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let mut fields = line.split('\t');
        let (id, meta, name) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok(), fields.next()?);
        Some(Row {
            id,
            meta,
            name,
            color: Rgb::parse(fields.next()?).unwrap_or(SEE_THROUGH),
            modern_name: fields.next()?,
        })
    };
    include_str!("blocks.tsv").lines().filter_map(row).collect()
});

/// A muted colour of its own for a block that the table lacks.
fn stand_in_color(seed: &[u8]) -> Rgb {
    Rgb::hex(crc32fast::hash(seed)).mixed(Rgb([150; 3]), 0.45)
}

/// The colour of a block by its name, old or modern, with or without a namespace.
pub fn color_of_name(name: &str) -> Rgb {
    let bare = name.split('[').next().and_then(|name| name.rsplit(':').next()).unwrap_or(name);
    let by = |name_of: fn(&Row) -> &str| TABLE.iter().find(|row| name_of(row).eq_ignore_ascii_case(bare));
    by(|row| row.modern_name)
        .or_else(|| by(|row| row.name))
        .map_or_else(|| stand_in_color(bare.as_bytes()), |row| row.color)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub id: i32,
    pub meta: i32,
}

impl Block {
    pub const AIR_ID: i32 = 0;
    pub const SPONGE_ID: i32 = 19;

    fn row(self) -> Option<&'static Row> {
        let rows =
            &TABLE[TABLE.partition_point(|row| row.id < self.id)..TABLE.partition_point(|row| row.id <= self.id)];
        rows.iter().find(|row| row.meta == Some(self.meta)).or_else(|| rows.iter().find(|row| row.meta.is_none()))
    }

    /// The pre-1.13 name, and the modern one where that says more: `wool (red_wool)`.
    pub fn name(self) -> String {
        match self.row() {
            Some(row) if row.name == row.modern_name => row.name.to_owned(),
            Some(row) => format!("{} ({})", row.name, row.modern_name),
            None => "unknown block".to_owned(),
        }
    }

    pub fn color(self) -> Option<Rgb> {
        (self.id != Self::AIR_ID)
            .then(|| self.row().map_or_else(|| stand_in_color(&self.id.to_le_bytes()), |row| row.color))
    }

    pub fn identity(self) -> u64 {
        u64::from(self.id as u32) << 32 | u64::from(self.meta as u32)
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.id, self.meta)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_meta_has_its_own_row_or_falls_back_to_its_id() {
        assert!(TABLE.is_sorted_by_key(|row| row.id));
        assert_eq!(Block { id: 35, meta: 14 }.name(), "wool (red_wool)");
        assert_eq!(Block { id: 4, meta: 9 }.name(), "cobblestone");
        assert_eq!(Some(color_of_name("minecraft:grass_block")), Block { id: 2, meta: 0 }.color());
    }
}

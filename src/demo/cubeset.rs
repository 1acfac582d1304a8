//! Writes a cubeset of pieces that connect, one of them external.

use super::Edition;
use crate::model::Pos;
use crate::model::words::joined;

const DEFINITIONS: [(&str, &str); 7] = [
    (".:  0: 0", "air"),
    ("a: 98: 0", "stone bricks"),
    ("b:  5: 1", "spruce planks"),
    ("c: 35:14", "red wool"),
    ("g: 20: 0", "glass"),
    ("l: 89: 0", "glowstone"),
    ("m: 19: 0", "sponge"),
];

/// A connector's type, place and direction.
type Connector = (i32, Pos, &'static str);

fn piece(name: &str, [x, y, z]: [i64; 3], connectors: &[Connector], metadata: &str, blocks: &str) -> String {
    let connector = |(kind, [x, y, z], direction): &Connector| {
        format!("\t\t\t\t{{ Type = {kind}, RelX = {x}, RelY = {y}, RelZ = {z}, Direction = \"{direction}\" }},\n")
    };
    format!(
        "\t\t{{\n\t\t\tOriginData = {{ ExportName = \"{name}\" }},\n\t\t\tSize = {{ x = {x}, y = {y}, z = {z} }},\n\
         \t\t\tHitbox = {{ MinX = 0, MinY = 0, MinZ = 0, MaxX = {}, MaxY = {}, MaxZ = {} }},\n\
         \t\t\tConnectors =\n\t\t\t{{\n{}\t\t\t}},\n\
         \t\t\tMetadata =\n\t\t\t{{\n{metadata}\t\t\t\tAllowedRotations = 7,\n\t\t\t\tMergeStrategy = \"msSpongePrint\",\n\t\t\t}},\n{blocks}\t\t}},\n",
        x - 1,
        y - 1,
        z - 1,
        joined(connectors.iter().map(connector), ""),
    )
}

fn inline(
    name: &str,
    size: [i64; 3],
    connectors: &[Connector],
    metadata: &str,
    letter_at: impl Fn(Pos) -> char,
) -> String {
    let definitions =
        joined(DEFINITIONS.map(|(definition, block)| format!("\t\t\t\t\"{definition}\",  -- {block}\n")), "");
    let row = |y, z| format!("\t\t\t\t\"{}\",\n", (0..size[0]).map(|x| letter_at([x, y, z])).collect::<String>());
    let levels = joined(
        (0..size[1]).map(|y| format!("\t\t\t\t-- Level {y}\n{}", joined((0..size[2]).map(|z| row(y, z)), ""))),
        "",
    );
    piece(
        name,
        size,
        connectors,
        metadata,
        &format!(
            "\t\t\tBlockDefinitions =\n\t\t\t{{\n{definitions}\t\t\t}},\n\t\t\tBlockData =\n\t\t\t{{\n{levels}\t\t\t}},\n"
        ),
    )
}

fn gate(edition: Edition) -> String {
    let connectors = [(1, [3, 1, 6], "z+"), (1, [6, 1, 3], "x+"), (2, [0, 1, 3], "x-")];
    inline(
        "Gate",
        [7, 10, 7],
        &connectors,
        "\t\t\t\tIsStarting = 1,\n\t\t\t\tVerticalStrategy = \"TerrainTop\",\n",
        |[x, y, z]| {
            let (ring, is_middle) = ((x - 3).abs().max((z - 3).abs()), x == 3 || z == 3);
            match (y, ring) {
                (0 | 6, 0..=2) => 'b',
                (1 | 2, 3) if is_middle && z > 0 => '.',
                (4, 3) if is_middle => 'g',
                (1..=4, 0) if edition == Edition::Edited => 'l',
                (0..=6, 3) => 'a',
                (7, 3) if (x + z) % 2 == 0 => 'a',
                (7..=9, 0) => 'b',
                (9, 1 | 2) if z == 3 && x > 3 => 'c',
                (1..=5, _) => '.',
                _ => 'm',
            }
        },
    )
}

fn wall(name: &str) -> String {
    inline(
        name,
        [11, 5, 3],
        &[(-1, [0, 1, 1], "x-"), (1, [10, 1, 1], "x+")],
        "\t\t\t\tDefaultWeight = 200,\n",
        |[x, y, z]| match (y, z) {
            (0 | 3, 1) => 'b',
            (1 | 2, 1) => '.',
            (2, _) if x % 4 == 1 => 'g',
            (0..=3, _) => 'a',
            (_, 0 | 2) if x % 2 == 0 => 'a',
            _ => 'm',
        },
    )
}

/// A gate, a wall, the external `well.schematic`, and `more_walls` copies of the wall.
pub fn keep(edition: Edition, more_walls: usize) -> String {
    let well =
        piece("Well", [7, 7, 7], &[(-2, [6, 1, 3], "x+")], "", "\t\t\tSchematicFileName = \"/well.schematic\",\n");
    let copies = joined((0..more_walls).map(|number| wall(&format!("Wall{}", number + 2))), "");
    format!(
        "-- A small keep, written by voxscope's demo.\nCubeset =\n{{\n\tMetadata =\n\t{{\n\t\tCubesetFormatVersion = 1,\n\
         \t\tIntendedUse = \"PieceStructures\",\n\t\tAllowedBiomes = \"Plains, Forest\",\n\t}},\n\tPieces =\n\t{{\n{}{}{well}{copies}\t}},\n}}\n",
        gate(edition),
        wall("Wall"),
    )
}

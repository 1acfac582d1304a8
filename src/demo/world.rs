//! Writes the entries of a vcap: a meadow with a pond, on which a wall goes up.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::nbt::Nbt;
use super::replay::Entries;
use super::{CORNER_UVS, CUBE, Edition, noise, png};
use crate::model::words::joined;
use crate::model::{Bounds, Pos};

/// The y of the level ground that entities walk on.
pub const GROUND: i64 = 6;

fn block_at([x, y, z]: Pos, edition: Edition) -> &'static str {
    let from_path = (x - 16).abs().max((z - 16).abs());
    let top = GROUND - 1
        + if from_path > 9 {
            (noise(x as f32 / 7.0, z as f32 / 7.0) * (from_path - 8).min(5) as f32) as i64
        } else {
            0
        };
    match () {
        () if edition == Edition::Edited && [x, y, z] == [18, GROUND, 13] => "gold_block",
        () if x == 12 && z == 11 && (GROUND..GROUND + 3).contains(&y) => "oak_log",
        () if (x - 12).abs() + (z - 11).abs() + (y - GROUND - 3).abs() * 2 <= 3 && y >= GROUND + 3 => "oak_leaves",
        () if y > top => "air",
        () if y == top && from_path <= 1 => "water",
        () if y == top && from_path == 2 => "sand",
        () if y == top => "grass_block",
        () if y > top - 3 => "dirt",
        () => "stone",
    }
}

fn mesh_id(pos: Pos, edition: Edition) -> String {
    let block = block_at(pos, edition);
    let is_open = |normal: [i64; 3]| {
        block != "air" && block_at(std::array::from_fn(|axis| pos[axis] + normal[axis]), edition) == "air"
    };
    format!(
        "minecraft_{block}#0.{:x}",
        CUBE.iter().enumerate().map(|(bit, (normal, _))| u8::from(is_open(*normal)) << bit).sum::<u8>()
    )
}

/// OBJ text for the chosen faces of a box. `tile` gives each face's eighth of the texture.
pub fn box_obj(low: [f32; 3], size: [f32; 3], faces: u8, material: &str, tile: impl Fn([i64; 3]) -> usize) -> String {
    let (mut positions, mut uvs, mut polygons) = (String::new(), String::new(), String::new());
    for (number, (_, (normal, corners))) in
        CUBE.into_iter().enumerate().filter(|(bit, _)| faces >> bit & 1 != 0).enumerate()
    {
        for (corner, [u, v]) in corners.into_iter().zip(CORNER_UVS) {
            let _ = writeln!(
                positions,
                "v {}",
                joined((0..3).map(|axis| format!("{:?}", low[axis] + size[axis] * corner[axis])), " ")
            );
            let _ = writeln!(uvs, "vt {:?} {:?}", (tile(normal) as f32 + 0.01 + 0.98 * u) / 8.0, 0.01 + 0.98 * v);
        }
        let _ = writeln!(polygons, "f {}", joined((1..=4).map(|corner| format!("{0}/{0}", number * 4 + corner)), " "));
    }
    if faces == 0 { String::new() } else { format!("{positions}{uvs}usemtl {material}\n{polygons}") }
}

fn palette(ids: &[String]) -> Nbt {
    Nbt::List(ids.iter().cloned().map(Nbt::Text).collect())
}

fn section([x, z]: [i64; 2], edition: Edition, used: &mut BTreeSet<String>) -> Nbt {
    let mut ids = Vec::new();
    let cells = Bounds { min: [x * 16, 0, z * 16], max: [x * 16 + 15, 15, z * 16 + 15] }.cells().map(|pos| {
        let id = mesh_id(pos, edition);
        ids.iter().position(|known| *known == id).unwrap_or_else(|| {
            ids.push(id);
            ids.len() - 1
        }) as i32
    });
    let blocks = Nbt::Ints(cells.collect());
    used.extend(ids.iter().cloned());
    let [x, y, z] = [x, 0, z].map(|coordinate| Nbt::Int(coordinate as i32));
    let (tints, colors) = (Nbt::Bytes(vec![0xff; 3]), Nbt::Bytes(vec![0; 4096]));
    Nbt::Compound(vec![
        ("x", x),
        ("y", y),
        ("z", z),
        ("palette", palette(&ids)),
        ("blocks", blocks),
        ("colorPalette", tints),
        ("colors", colors),
    ])
}

/// The NBT of a world of `side`×`side` sections, and the mesh ids that it uses.
pub fn tags(side: i64, edition: Edition) -> (Nbt, BTreeSet<String>) {
    let bricks = ["minecraft_bricks#0.3f".to_owned()];
    let mut used = BTreeSet::from(bricks.clone());
    let sections = (0..side * side).map(|index| section([index % side, index / side], edition, &mut used)).collect();
    let first =
        Nbt::Compound(vec![("type", Nbt::Byte(0)), ("time", Nbt::Double(0.0)), ("sections", Nbt::List(sections))]);
    let changes = (0..6).map(|step| {
        let block = Nbt::Compound(vec![
            ("pos", Nbt::List([19 + step % 3, GROUND as i32 + step / 3, 10].map(Nbt::Int).to_vec())),
            ("state", Nbt::Int(0)),
        ]);
        Nbt::Compound(vec![
            ("type", Nbt::Byte(1)),
            ("time", Nbt::Double(f64::from(step + 1) / 2.0)),
            ("palette", palette(&bricks)),
            ("blocks", Nbt::List(vec![block])),
        ])
    });
    (Nbt::Compound(vec![("frames", Nbt::List(std::iter::once(first).chain(changes).collect()))]), used)
}

pub fn entries(side: i64, edition: Edition) -> Entries {
    let (world, ids) = tags(side, edition);
    let meshes = ids.iter().map(|id| {
        let faces = id.rsplit('.').next().and_then(|mask| u8::from_str_radix(mask, 16).ok()).unwrap_or(0);
        (format!("mesh/{id}.obj"), box_obj([0.0; 3], [1.0; 3], faces, "world", |_| 0).into_bytes())
    });
    let types = joined(
        ids.iter()
            .map(|id| format!("    \"{id}\": \"{}\"", id.split('#').next().unwrap_or_default().replacen('_', ":", 1))),
        ",\n",
    );
    let rest = [
        ("mat/world.json", b"{\n  \"color\": \"world\",\n  \"emission_strength\": 0.0,\n  \"blend_mode\": \"OPAQUE\"\n}".to_vec()),
        ("tex/world.png", png(64, 8, |x, y| if (x + y) % 4 == 0 { 0xff9a_9a9a } else { 0xffb4_b4b4 })),
        ("meta.json", format!("{{\n  \"version\": \"0.3.0\",\n  \"encoder\": \"voxscope demo\",\n  \"blockTypes\": {{\n{types}\n  }}\n}}").into_bytes()),
    ];
    [("world.dat".to_owned(), world.encode(""))]
        .into_iter()
        .chain(meshes)
        .chain(rest.map(|(name, bytes)| (name.to_owned(), bytes)))
        .collect()
}

use std::sync::LazyLock;

use voxscope::demo::nbt::Nbt;
use voxscope::demo::replay::{Entries, zip};
use voxscope::demo::{Edition, gzip, world};
use voxscope::model::Document;

use crate::harness::{self, assert_every_rule_raised, assert_sound, without_last};

pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const BRICKS: &str = "mesh/minecraft_bricks#0.3f.obj";

static ENTRIES: LazyLock<Entries> = LazyLock::new(|| world::entries(1, Edition::First));
static TAGS: LazyLock<Nbt> = LazyLock::new(|| world::tags(1, Edition::First).0);

pub fn zip_without(entries: &Entries, name: &str) -> Vec<u8> {
    zip(&entries.iter().filter(|entry| entry.0 != name).cloned().collect())
}

/// The entry is added, or replaces the one of its name.
pub fn zip_with(entries: &Entries, name: &str, bytes: impl Into<Vec<u8>>) -> Vec<u8> {
    zip(&entries.iter().filter(|entry| entry.0 != name).cloned().chain([(name.to_owned(), bytes.into())]).collect())
}

/// The first entry's CRC is wrong, both after its data and in the central directory.
pub fn zip_with_bad_crc(entries: &Entries) -> Vec<u8> {
    let (mut bytes, crc) = (zip(entries), crc32fast::hash(&entries[0].1).to_le_bytes());
    for at in memchr::memmem::find_iter(&bytes, &crc).collect::<Vec<_>>() {
        bytes[at..at + 4].copy_from_slice(&0xdead_beef_u32.to_le_bytes());
    }
    bytes
}

/// As a crashed export leaves it.
pub fn zip_without_directory(entries: &Entries) -> Vec<u8> {
    let mut bytes = zip(entries);
    let directory = bytes[bytes.len() - 6..].first_chunk().map(|&offset| u32::from_le_bytes(offset));
    bytes.truncate(directory.expect("the end record's last six bytes") as usize);
    bytes
}

fn open(bytes: Vec<u8>) -> Document {
    harness::open("world.vcap", bytes)
}

fn with(name: &str, bytes: impl Into<Vec<u8>>) -> Document {
    open(zip_with(&ENTRIES, name, bytes))
}

fn without(name: &str) -> Document {
    open(zip_without(&ENTRIES, name))
}

fn with_tag(path: &str, tag: Nbt) -> Document {
    let mut tags = TAGS.clone();
    *tags.at(path).expect("a path in the world") = tag;
    with("world.dat", tags.encode(""))
}

#[test]
fn the_base_is_sound() {
    assert_sound(&open(zip(&ENTRIES)));
}

#[test]
fn every_rule_is_raised() {
    let in_section = |key: &str, tag| with_tag(&format!("frames/0/sections/0/{key}"), tag);
    let section = TAGS.clone().at("frames/0/sections/0").expect("the first section").clone();
    let bricks = |faces: &str| with(BRICKS, format!("{TRIANGLE}{faces}"));
    let layers = "g fLayer0\nusemtl world\nf 1 2 3\ng fLayer1\nusemtl moss\nf 3 1 2\n";
    let cases = [
        ("vcap/foreign-file", open(b"a capture of some other kind".to_vec()), "no zip"),
        ("vcap/zip-truncated", open(zip_without_directory(&ENTRIES)), "the last of them meta.json"),
        ("vcap/entry-corrupt", open(zip_with_bad_crc(&ENTRIES)), "world.dat should have the CRC deadbeef"),
        ("vcap/obj-invalid", bricks("v 1 x 0\n"), "\"x\" in a `v` line"),
        ("vcap/material-invalid", with("mat/world.json", "[]"), "not an object"),
        ("vcap/material-constant-color", with("mat/world.json", r#"{"emission": 1}"#), "emission is a constant"),
        ("vcap/texture-missing", without("tex/world.png"), "tex/world.png"),
        ("vcap/texture-missing", with("tex/world.json", r#"{"frame_count": 2}"#), "tex/world_spritesheet.png"),
        ("vcap/stray-mat-entry", with("mat/notes.txt", "mossy"), "mat/notes.txt"),
        ("vcap/layer-material", bricks(layers), "moss is layered over world"),
        ("vcap/world-missing", without("world.dat"), "world.dat"),
        ("vcap/world-compressed", with("world.dat", gzip(&TAGS.encode(""))), "gzip"),
        ("vcap/nbt-malformed", with("world.dat", without_last(1, TAGS.encode(""))), "the data ends"),
        ("vcap/field-missing", in_section("y", Nbt::Text("0".into())), "`y` cannot be used: it is of type string"),
        ("vcap/field-missing", with_tag("frames/1", Nbt::Compound(Vec::new())), "`time` is missing"),
        ("vcap/frame-type", with_tag("frames/1/type", Nbt::Byte(2)), "frame 1 has the type 2"),
        ("vcap/section-size", in_section("blocks", Nbt::Ints(vec![0; 4095])), "4,095 items"),
        ("vcap/palette-index-range", in_section("blocks", Nbt::Ints(vec![900; 4096])), "0,0,0 has the index 900"),
        ("vcap/palette-index-range", with_tag("frames/1/blocks/0/state", Nbt::Int(1)), "19,6,10 has the state 1"),
        ("vcap/mesh-missing", without(BRICKS), BRICKS),
        ("vcap/color-index-range", in_section("colors", Nbt::Bytes(vec![3; 4096])), "colour offset 3"),
        ("vcap/material-missing", bricks("usemtl moss\nf 1 2 3\n"), "mat/moss.json"),
        ("vcap/color-index-overflow", in_section("colorPalette", Nbt::Bytes(vec![0; 132])), "44 colours"),
        ("vcap/time-order", with_tag("frames/2/time", Nbt::Double(0.25)), "frame 2 is at 0.25 s, before 0.5 s"),
        ("vcap/section-duplicate", with_tag("frames/0/sections", Nbt::List(vec![section; 2])), "section at 0,0,0"),
        ("vcap/meta-missing", without("meta.json"), "meta.json"),
    ];
    assert_every_rule_raised("vcap", &cases);
}

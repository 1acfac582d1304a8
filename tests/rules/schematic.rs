use fastnbt::Value;
use voxscope::decode::nbt::{self, Kind, Tag};
use voxscope::demo::nbt::Nbt;
use voxscope::demo::schematic::{Schematic, well};
use voxscope::demo::{Edition, gzip, world};
use voxscope::model::{Document, NodePath, Source};

use crate::harness::{self, assert_every_rule_raised, assert_sound, grid, without_last};
use crate::invariants::check_document;

fn open(bytes: Vec<u8>) -> Document {
    harness::open("row.schematic", bytes)
}

/// A row of four blocks, with the ids 1 to 4.
fn row() -> Schematic {
    Schematic::new([4, 1, 1], |[x, _, _]| (x as u8 + 1, 0))
}

/// The row, with each of these tags set, or removed if it is `None`.
fn edited(changes: Vec<(&'static str, Option<Nbt>)>) -> Document {
    let Nbt::Compound(mut members) = row().tags() else { panic!("the root is no compound") };
    for (name, tag) in changes {
        members.retain(|member| member.0 != name);
        members.extend(tag.map(|tag| (name, tag)));
    }
    open(gzip(&Nbt::Compound(members).encode("Schematic")))
}

fn with(name: &'static str, tag: Nbt) -> Document {
    edited(vec![(name, Some(tag))])
}

fn without(name: &'static str) -> Document {
    edited(vec![(name, None)])
}

#[test]
fn the_bases_are_sound() {
    assert_sound(&open(well(Edition::First).encode()));
    assert_sound(&edited(Vec::new()));
}

#[test]
fn every_rule_is_raised() {
    let plain = row().tags().encode("Schematic");
    let chest = Nbt::Compound(vec![("x", Nbt::Int(4)), ("y", Nbt::Int(0)), ("z", Nbt::Int(0))]);
    let cases = [
        ("schematic/not-gzip", open(plain.clone()), "1f 8b"),
        ("schematic/gzip", open(without_last(20, row().encode())), "cut off"),
        ("schematic/nbt", open(gzip(&without_last(1, plain.clone()))), "before its closing 0 byte"),
        ("schematic/nbt", open(gzip(b"\x0a\0\x09Schematic\x0d\0\x01x\0")), "tag type 13"),
        ("schematic/other-format", with("Palette", Nbt::Compound(Vec::new())), "Sponge"),
        ("schematic/materials", with("Materials", Nbt::Text("Classic".into())), "\"Classic\""),
        ("schematic/dimensions", with("Height", Nbt::Short(-1)), "Height is -1"),
        ("schematic/dimensions", without("Length"), "Length is missing"),
        ("schematic/dimension-type", with("Width", Nbt::Int(4)), "Width is of type int"),
        ("schematic/blocks-missing", with("Blocks", Nbt::Ints(vec![1; 4])), "of type int array"),
        ("schematic/array-short", with("Blocks", Nbt::Bytes(vec![1; 3])), "Blocks has 3 bytes; 4×1×1 needs 4"),
        ("schematic/array-long", with("Data", Nbt::Bytes(vec![0; 5])), "Data has 5 bytes"),
        ("schematic/portability", without("Data"), "Data is missing"),
        ("schematic/portability", open(gzip(&row().tags().encode("Row"))), "named \"Row\""),
        ("schematic/data-range", with("Data", Nbt::Bytes(vec![0, 15, 16, 0])), "2,0,0 has the data value 16"),
        ("schematic/add-blocks-length", with("AddBlocks", Nbt::Bytes(vec![0])), "1 byte; 4 cells need 2"),
        ("schematic/high-ids", with("AddBlocks", Nbt::Bytes(vec![0, 1])), "2,0,0 has the id 259"),
        ("schematic/tile-entity-position", with("TileEntities", Nbt::List(vec![chest])), "at 4,0,0"),
        ("schematic/trailing-bytes", open([row().encode(), vec![7; 3]].concat()), "member is followed by 3 bytes"),
        ("schematic/trailing-bytes", open(gzip(&[plain, vec![7; 2]].concat())), "root tag is followed by 2 bytes"),
        ("schematic/add-blocks", with("AddBlocks", Nbt::Bytes(vec![0; 2])), "low nibble first"),
    ];
    assert_every_rule_raised("schematic", &cases);
}

#[test]
fn add_blocks_is_read_in_the_nibble_order_of_its_writer() {
    let add_blocks = ("AddBlocks", Some(Nbt::Bytes(vec![0x21, 0xf3])));
    let schematica_trace = ("SchematicaMapping", Some(Nbt::Compound(Vec::new())));
    let orders = [
        (vec![add_blocks.clone()], [0x101, 0x202, 0x303, 0xf04]),
        (vec![add_blocks, schematica_trace], [0x201, 0x102, 0xf03, 0x304]),
    ];
    for (changes, ids) in orders {
        let grid = grid(&edited(changes));
        for (x, id) in (0..).zip(ids) {
            let described = grid.describe([x, 0, 0]);
            assert!(described.contains(&format!("{id}:0")), "cell {x} is {described}, not {id}");
        }
    }
}

/// A tag as our reader sees it, in fastnbt's terms.
fn value_of(tag: &Tag) -> Value {
    let integer = || tag.integer().expect("an integer");
    let number = || tag.number().expect("a number");
    let integers = || tag.children().map(|item| item.integer().expect("an integer"));
    match tag.kind {
        Kind::Byte => Value::Byte(integer().try_into().unwrap()),
        Kind::Short => Value::Short(integer().try_into().unwrap()),
        Kind::Int => Value::Int(integer().try_into().unwrap()),
        Kind::Long => Value::Long(integer()),
        Kind::Float => Value::Float(number() as f32),
        Kind::Double => Value::Double(number()),
        Kind::String => Value::String(tag.string().expect("a string").into_owned()),
        Kind::ByteArray => Value::ByteArray(fastnbt::ByteArray::new(integers().map(|item| item as i8).collect())),
        Kind::IntArray => Value::IntArray(fastnbt::IntArray::new(integers().map(|item| item as i32).collect())),
        Kind::LongArray => Value::LongArray(fastnbt::LongArray::new(integers().collect())),
        Kind::List => Value::List(tag.children().map(|item| value_of(&item)).collect()),
        Kind::Compound => {
            Value::Compound(tag.children().map(|member| (member.name().into_owned(), value_of(&member))).collect())
        }
    }
}

#[test]
fn fastnbt_reads_the_same_values() {
    // Our writer lacks some types, so fastnbt writes this one. Java spells the NUL and the emoji unlike UTF-8.
    let every_type = fastnbt::nbt!({
        "byte": i8::MIN, "short": i16::MIN, "int": i32::MIN, "long": i64::MIN,
        "float": 0.1_f32, "double": -1e300, "naïve": "nul \0 and \u{1f332}",
        "bytes": [B; -1, 2], "ints": [I; -1, 2], "longs": [L; -1, i64::MAX],
        "lists": [[1_i16, 2_i16], [], [{ "deep": "" }]],
    });
    let documents = [
        fastnbt::to_bytes(&every_type).unwrap(),
        well(Edition::First).tags().encode("Schematic"),
        world::tags(1, Edition::First).0.encode(""),
    ];
    for bytes in documents {
        let expected: Value = fastnbt::from_bytes(&bytes).unwrap();
        let (Some(root), None) = nbt::parse(&Source::new(None, bytes).whole()) else { panic!("sound NBT is refused") };
        assert_eq!(value_of(&root), expected);
    }
}

#[test]
fn tags_named_gzip_do_not_hide_the_compressed_bytes() {
    let Nbt::Compound(mut members) = row().tags() else { panic!("the root is no compound") };
    members.extend([("gzip", Nbt::Int(1)), ("gzip", Nbt::Int(2))]);
    let document = open(gzip(&Nbt::Compound(members).encode("Schematic")));
    check_document(&document);
    assert_eq!(document.owner_of(document.file(), 0).path(), NodePath::parse("/gzip~3/magic"));
}

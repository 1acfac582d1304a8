use voxscope::demo::{Edition, cubeset::keep, gzip, schematic::well};
use voxscope::model::{Document, Link, NodePath, Role};

use crate::harness::{assert_every_rule_raised, assert_sound, open_beside, replaced, without_last};
use crate::invariants::check_document;

/// Of two equal keys the later wins and a nil is no entry, so a case is a field put in place of one of the comments.
const HUT: &str = r#"Cubeset = {
    Metadata = { CubesetFormatVersion = 1, IntendedUse = "PieceStructures", --[[set]] },
    Pieces = {
        {
            OriginData = { ExportName = "Hut" },
            Size = { x = 2, y = 1, z = 2 },
            Hitbox = { MinX = 0, MinY = 0, MinZ = 0, MaxX = 1, MaxY = 0, MaxZ = 1, --[[hitbox]] },
            Connectors = {
                { Type = 1, RelX = 0, RelY = 0, RelZ = 0, Direction = "x-", --[[connector]] },
                { Type = -1, RelX = 1, RelY = 0, RelZ = 0, Direction = 5 },
            },
            Metadata = { IsStarting = 1, MergeStrategy = "msImprint", VerticalStrategy = "TerrainTop", --[[setting]] },
            BlockDefinitions = { ".:0:0", "a:1:0", --[[definition]] },
            BlockData = { "aa", "a." },
            --[[piece]]
        },
        --[[pieces]]
    },
}
--[[statement]]
"#;

fn open(bytes: impl Into<Vec<u8>>) -> Document {
    let siblings = vec![("well.schematic", well(Edition::First).encode()), ("bad.schematic", gzip(b"not NBT"))];
    open_beside("hut.cubeset", bytes, siblings)
}

fn hut_with(place: &str, text: &str) -> String {
    replaced(HUT, &format!("--[[{place}]]"), text)
}

fn with(place: &str, text: &str) -> Document {
    open(hut_with(place, text))
}

#[test]
fn the_bases_are_sound() {
    assert_sound(&open(keep(Edition::First, 0)));
    assert_sound(&open(HUT));
}

#[test]
fn a_table_named_by_a_variable_owns_no_bytes_where_it_is_named() {
    let document = open("local m = { IntendedUse = 'Village' } Cubeset = { Metadata = m, Pieces = { m, m } } ?");
    crate::invariants::check_document(&document);
    let usage = document.find(&NodePath::parse("/Metadata/IntendedUse")).ok().unwrap();
    assert_eq!((usage.node().role, usage.node().span.bytes()), (Role::Indirect, &b"IntendedUse = 'Village'"[..]));
}

#[test]
fn every_rule_is_raised() {
    let (set, piece) = (|text| with("set", text), |text| with("piece", text));
    let setting = |text| with("setting", text);
    let grounded = replaced(&hut_with("setting", "MoveToGround = 1"), "--[[piece]]", "Connectors = {}");
    let cases = [
        ("cubeset/gzip", open(without_last(20, gzip(HUT.as_bytes()))), "cut off"),
        ("cubeset/signature", open(replaced(HUT, "Version = 1", "Version=1")), "exactly one space"),
        ("cubeset/lua-syntax", piece("A = 1 B = 2"), "closes the table of line 4, but found `B`"),
        ("cubeset/lua-syntax", open(format!("\u{feff}{HUT}")), "byte-order mark"),
        ("cubeset/lua-runtime", with("statement", "error('no such hut')"), "no such hut"),
        ("cubeset/version", set("CubesetFormatVersion = 2"), "is 2"),
        ("cubeset/no-pieces", open(replaced(HUT, "Pieces =", "Parts =")), "no piece"),
        ("cubeset/array-gap", with("pieces", "[3] = {}"), "entry 2 of Pieces"),
        ("cubeset/hitbox-missing", with("hitbox", "MaxY = nil"), "no number for MaxY"),
        ("cubeset/size-missing", piece("Size = { x = 2, y = 0, z = 2 }"), "2×0×2"),
        ("cubeset/block-data-missing", piece("BlockData = nil"), "its BlockData"),
        ("cubeset/schematic-key", piece("BlockData = nil, SchematicFile = '/well.schematic'"), "has SchematicFile;"),
        ("cubeset/block-data-length", piece("BlockData = { 'aa', 'a' }"), "3 letters, but 2×1×2 needs 4"),
        ("cubeset/undefined-letter", piece("BlockData = { 'aa', 'Qa' }"), "`Q` at 0,0,1"),
        ("cubeset/block-range", with("definition", "'b:300:0'"), "read as 44:0"),
        ("cubeset/connectors-missing", piece("Connectors = nil"), "piece Hut"),
        ("cubeset/connector-malformed", with("connector", "Direction = 'east'"), "Direction \"east\""),
        ("cubeset/connector-malformed", with("connector", "RelY = nil"), "no RelY"),
        ("cubeset/metadata-missing", piece("Metadata = nil"), "piece Hut"),
        ("cubeset/schematic-missing", piece("SchematicFileName = '/gone.schematic'"), "\"gone.schematic\""),
        ("cubeset/schematic-invalid", piece("SchematicFileName = '/bad.schematic'"), "(schematic/nbt)"),
        ("cubeset/start-height-crash", setting("IsStarting = 0"), "piece Hut takes its height"),
        ("cubeset/move-to-ground", open(grounded), "piece Hut"),
        ("cubeset/grid-size", set("GridSizeZ = 0"), "GridSizeZ is 0"),
        ("cubeset/lua-unsupported", with("statement", "io.write('hut')"), "`io`"),
        ("cubeset/export-failed", with("pieces", "-- Error: Area 12 has no blocks"), "Area 12"),
        ("cubeset/hitbox-inverted", with("hitbox", "MinZ = 5"), "MinZ = 5, above MaxZ = 1"),
        ("cubeset/row-length", piece("BlockData = { 'aaa', 'a' }"), "y=0 z=0 has 3 letters, not 2"),
        ("cubeset/block-definition", with("definition", "'b=1'"), "\"b=1\""),
        ("cubeset/duplicate-letter", with("definition", "'a:5:2'"), "`a` as 1:0, and again as 5:2"),
        ("cubeset/schematic-path", piece("SchematicFileName = 'well.schematic'"), "\"well.schematic\""),
        ("cubeset/no-starting-piece", setting("IsStarting = 0, VerticalStrategy = nil"), "IsStarting"),
        ("cubeset/vertical-strategy", setting("VerticalStrategy = 'Range|60'"), "\"Range|60\""),
        ("cubeset/vertical-limit", setting("VerticalLimit = 'Under|60'"), "\"Under|60\""),
        ("cubeset/merge-strategy", setting("MergeStrategy = 'msImprnt'"), "did you mean msImprint?"),
        ("cubeset/expand-floor", setting("ExpandFloorStrategy = 'Down'"), "\"Down\""),
        ("cubeset/depth-weight", setting("DepthWeight = '1:100|2'"), "has \"2\""),
        ("cubeset/not-a-number", setting("DefaultWeight = 'high'"), "DefaultWeight of piece Hut is \"high\""),
        ("cubeset/biome", set("AllowedBiomes = 'Plains, Forrest'"), "\"Forrest\"; did you mean Forest?"),
        ("cubeset/intended-use", set("IntendedUse = 'Trees'"), "\"Trees\""),
        ("cubeset/lua-computed", piece("BlockData = { string.rep('a', 4) }"), "computes"),
        ("cubeset/connector-outside", with("connector", "RelX = 2"), "2,0,0 lies outside"),
        ("cubeset/connector-unmatched", with("connector", "Type = 7"), "type 7, and no piece has one of type -7"),
        ("cubeset/size-differs", piece("SchematicFileName = '/well.schematic'"), "2×1×2, but its file is 7×7×7"),
        ("cubeset/old-expand-floor", setting("ShouldExpandFloor = 1"), "piece Hut"),
    ];
    assert_every_rule_raised("cubeset", &cases);
}

#[test]
fn computed_entries_whose_keys_cannot_be_told_apart_share_no_bytes() {
    let document = with("set", "[1e15] = ('a'):upper(), [2e15] = 'b'");
    assert_sound(&document);
    let metadata = document.find(&NodePath::root().join("Metadata")).ok().unwrap();
    let others = metadata.node().children.iter().filter(|node| node.name == "other key");
    assert_eq!(others.map(|node| node.value.to_string()).collect::<Vec<_>>(), ["A", "b"]);
}

#[test]
fn an_entry_named_schematic_does_not_hide_the_external_file() {
    for value in ["{}", "nil"] {
        let document = with("piece", &format!("SchematicFileName = '/well.schematic', schematic = {value}"));
        check_document(&document);
        let name = document.find(&NodePath::parse("/Pieces/Hut/SchematicFileName")).ok().unwrap();
        let home = NodePath::parse("/Pieces/Hut/schematic~2");
        assert!(matches!(&name.node().link, Some(Link::To(path)) if *path == home));
        let file = document.source_named(Some("well.schematic")).unwrap();
        assert_eq!(document.owner_of(file, 0).path(), home.join("gzip").join("magic"));
    }
}

#[test]
fn an_entry_named_gzip_does_not_hide_the_compressed_bytes() {
    let document = open(gzip(replaced(HUT, "Pieces = {", "gzip = 1, Pieces = {").as_bytes()));
    check_document(&document);
    assert_eq!(document.owner_of(document.file(), 0).path(), NodePath::parse("/gzip~2/magic"));
}

use voxscope::demo::{Edition, bo2::oak, gzip};
use voxscope::model::Document;

use crate::harness::{self, assert_every_rule_raised, assert_sound, count, grid};
use crate::invariants::check_document;

fn open(bytes: impl Into<Vec<u8>>) -> Document {
    harness::open("tree.bo2", bytes)
}

fn object(option: &str, block: &str) -> String {
    format!("[META]\nrarity=40\n{option}\n[DATA]\n0,0,0:17.0\n{block}\n")
}

fn option(line: &str) -> Document {
    open(object(line, ""))
}

fn block(line: &str) -> Document {
    open(object("", line))
}

#[test]
fn the_bases_are_sound() {
    assert_sound(&open(oak(4, Edition::First)));
    assert_sound(&open(object("spawnElevationMin=128", "31,31,255:255.15")));
}

#[test]
fn options_whose_names_give_one_key_have_paths_of_their_own() {
    let long = "a".repeat(100);
    check_document(&option(&format!("{long}x=1\n{long}y=1")));
    check_document(&open(&b"[META]\na\xc3\xa9=1\na\xe9=1\n"[..]));
}

#[test]
fn every_rule_is_raised() {
    let base = object("", "");
    let utf16: Vec<_> = format!("\u{feff}{base}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases = [
        ("bo2/not-text", open(utf16), "UTF-16"),
        ("bo2/not-text", open(gzip(base.as_bytes())), "gzip"),
        ("bo2/not-text", option("\0"), "NUL"),
        ("bo2/bo3-content", open("Author: nobody\nBlock(0,0,0,LOG)\n"), "BO3"),
        ("bo2/no-blocks", open("[META]\n[DATA]\n"), "no line"),
        ("bo2/bad-block-line", block("0,0,1,17"), "\"0,0,1,17\" does not start with three integers"),
        ("bo2/bad-block-line", block("0,0,1:17.0.0"), "has no `id` or `id.data`"),
        ("bo2/bad-branch", block("0,0,1:17.0 # trunk"), "# trunk"),
        ("bo2/block-id-range", block("0,0,1:4096"), "the id 4096"),
        ("bo2/block-choices", block("0,0,1:17.1(1),0.0(2)"), "17.1(1),0.0(2)"),
        ("bo2/block-name", block("0,0,1:LOG"), "\"LOG\""),
        ("bo2/data-range", block("0,0,1:17.16"), "is 16"),
        ("bo2/branch-range", block("0,0,1:17.0#4@50"), "direction 4 and the chance 50"),
        ("bo2/duplicate-position", block("0,0,0:18.0"), "line 5 already puts another block at 0,0,0"),
        ("bo2/missing-meta-header", open("[DATA]\n0,0,0:17.0\n"), "[META]"),
        ("bo2/missing-data-header", open("[META]\n0,0,0:17.0\n"), "[DATA]"),
        ("bo2/bom", open(format!("\u{feff}{base}")), "byte-order mark"),
        ("bo2/nonportable-line", block("0,0,1:17:1"), "`id:data`"),
        ("bo2/nonportable-line", block("# crown"), "comment under [DATA]"),
        ("bo2/nonportable-line", option("tree: True"), "`key: value`"),
        ("bo2/stray-line", option("an oak"), "\"an oak\""),
        ("bo2/option-misread", option("spawnOnBlockType=3:1"), "spawnOnBlockType is lost because \"3:1\""),
        ("bo2/option-value", option("tree=yes"), "\"yes\", not true or false"),
        ("bo2/option-range", option("collisionPercentage=101"), "101, and is clamped to 100"),
        ("bo2/duplicate-option", option("rarity=50"), "\"50\" here, and to something else on line 2"),
        ("bo2/elevation-order", option("spawnElevationMin=129"), "129, above spawnElevationMax at 128"),
        ("bo2/too-tall", block("0,0,256:17.0"), "257 tall"),
        ("bo2/wide-object", block("0,32,0:17.0"), "1×33"),
        ("bo2/repeated-block", block("0,0,0:17"), "line 5 already puts the same block"),
        ("bo2/modded-block-id", block("0,0,1:256.0"), "id 256"),
        ("bo2/branch-unused", block("0,0,1:17.0#1@50"), "#1@50"),
        ("bo2/unknown-option", option("rarety=5"), "\"rarety\"; did you mean rarity?"),
        ("bo2/option-case", option("Tree=True"), "Tree is usually spelt tree"),
    ];
    assert_every_rule_raised("bo2", &cases);
}

#[test]
fn coordinates_of_two_billion_give_the_right_size_and_cost_only_their_cells() {
    let document = block("2000000000,-2000000000,7:1.0\n-2000000000,0,0:1.0");
    let size = ["size_x", "size_y", "size_z"].map(|key| count(&document, key));
    assert_eq!(size, [4_000_000_001, 8, 2_000_000_001]);

    let grid = grid(&document);
    assert!(grid.cell([2_000_000_000, 7, -2_000_000_000]).is_solid());
    // Pictures walk the core and comparisons walk the regions, so neither may grow with the bounds.
    assert_eq!(grid.core().size(), [1; 3]);
    assert_eq!(grid.regions().iter().map(|region| region.size()).collect::<Vec<_>>(), [[1; 3]; 3]);
    check_document(&document);
}

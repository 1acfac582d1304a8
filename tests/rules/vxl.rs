use voxscope::demo::vxl::Landscape;
use voxscope::demo::{b3d::ints, gzip};
use voxscope::model::{Document, NodePath};

use crate::harness::{self, assert_every_rule_raised, assert_sound, without_last};
use crate::invariants::check_document;

/// A span's header, N S E A, or a colour.
type Word = [u8; 4];

const GREY: Word = [0x70, 0x70, 0x70, 0x80];
const GROUND: &[Word] = &[[0, 62, 62, 0], GREY];

fn open(bytes: Vec<u8>) -> Document {
    harness::open("map.vxl", bytes)
}

/// Sixteen columns a side, so that one odd column is less than the 1% that makes a map deep.
fn small() -> Vec<u8> {
    GROUND.repeat(256).concat()
}

/// The small map with another column at 2,1.
fn with_column(column: &[Word]) -> Document {
    open([&GROUND.repeat(18), column, &GROUND.repeat(237)].concat().concat())
}

fn classic() -> Vec<u8> {
    Landscape::flat(512, 62).encode()
}

fn voxlap(x: i32, y: i32) -> Document {
    open([ints(&[0x0907_2000, x, y]), vec![0; 96], small()].concat())
}

#[test]
fn a_flat_classic_map_is_sound() {
    assert_sound(&open(classic()));
}

#[test]
fn the_small_map_has_only_its_size_against_it() {
    let rules: Vec<_> = open(small()).report.problems().iter().map(|problem| problem.rule.id).collect();
    assert_eq!(rules, ["vxl/nonstandard-size"]);
}

#[test]
fn every_rule_is_raised() {
    let two_spans = |first: Word, last: Word| with_column(&[first, GREY, last, GREY]);
    let cases = [
        ("vxl/truncated", open(without_last(2, small())), "needs 8 bytes, with 6 left"),
        ("vxl/truncated", open(ints(&[0x0907_2000, 16])), "needs 108 bytes; the file has 8"),
        ("vxl/column-count", open(without_last(8, small())), "255 of 262,144 columns"),
        ("vxl/negative-run", with_column(&[[0, 62, 10, 0]]), "S=62 and E=10"),
        ("vxl/negative-run", two_spans([2, 20, 10, 0], [0, 62, 62, 30]), "column 2,1 has a span with S=20 and E=10"),
        ("vxl/top-run-underflow", with_column(&[[1, 0, 255, 0], [0, 62, 62, 1], GREY]), "column 2,1"),
        ("vxl/span-too-short", two_spans([2, 10, 12, 0], [0, 62, 62, 20]), "N=2, but its header and top run 10-12"),
        ("vxl/air-order", two_spans([2, 10, 10, 0], [0, 30, 30, 40]), "A=40, below its top run at S=30"),
        ("vxl/run-overlap", two_spans([2, 10, 10, 0], [0, 62, 62, 10]), "previous top run ends at z=10"),
        ("vxl/z-out-of-range", with_column(&[[0, 64, 64, 0], GREY]), "column 2,1 has a top run that ends at z=64"),
        ("vxl/westwood", open(b"Voxel Animation\0\x01\0\0\0".to_vec()), "Westwood"),
        ("vxl/voxlap-size", voxlap(16, 32), "16×32"),
        ("vxl/bad-compression", harness::open("map.vxl.gz", without_last(12, gzip(&small()))), "cut off"),
        ("vxl/compressed-as-raw", open(gzip(&small())), "gzip data"),
        ("vxl/nonstandard-size", open(small()), "16×16"),
        ("vxl/deep-map", open([[0, 70, 70, 0], GREY].repeat(256).concat()), "71 deep"),
        ("vxl/voxlap-header", voxlap(16, 16), "108-byte header"),
        ("vxl/trailing-bytes", open([classic(), vec![1, 2, 3]].concat()), "3 bytes"),
        ("vxl/first-air-start", with_column(&[[0, 62, 62, 5], GREY]), "column 2,1 has a first span with A=5"),
        ("vxl/open-floor", with_column(&[[0, 64, 63, 0]]), "column 2,1 has air at z=63"),
        ("vxl/exposed-uncolored", with_column(&[[0, 60, 60, 0], GREY]), "exposed without a colour, from z=61"),
        ("vxl/hidden-colored", with_column(&[[0, 62, 63, 0], GREY, GREY]), "coloured but hidden, from z=63"),
        ("vxl/zero-alpha", with_column(&[[0, 62, 62, 0], [1, 2, 3, 0]]), "voxel 2,1,62"),
        ("vxl/compressed", harness::open("map.vxl.gz", gzip(&small())), "gzip data"),
    ];
    assert_every_rule_raised("vxl", &cases);
}

fn credits(name: &'static str, text: &str) -> Vec<String> {
    let document = harness::open_beside("map.vxl", small(), vec![(name, text.into())]);
    check_document(&document);
    let fields = document.find(&NodePath::root().join("sidecar")).ok().unwrap().node().children.clone();
    fields.iter().filter(|field| field.name != "gap").map(|field| format!("{}: {}", field.name, field.value)).collect()
}

#[test]
fn the_strings_of_a_sidecar_are_read_and_its_code_is_passed_over() {
    let python = "name = u'Bob\\'s'\nversion = 1\nauthor = ('a' + b)\ndescription = (\"c\" '''\nname = 'd' ''')\n";
    assert_eq!(credits("map.txt", python), ["name: Bob's", "description: c\nname = 'd' "]);
    assert_eq!(credits("map.json", r#"{"author": "Ann"}"#), ["author: Ann"]);
}

/// Each line opens a string that the next line closes, to open another. Read from every line, this takes minutes.
#[test]
fn a_sidecar_value_that_never_ends_is_read_once() {
    let text = format!("author = 'Ann'\n{}", "name=(''''\n".repeat(90_000));
    assert_eq!(credits("map.txt", &text), ["author: Ann"]);
}

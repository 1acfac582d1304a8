//! One edit is one change, in every format.

use voxscope::analysis::Cancel;
use voxscope::analysis::diff::Diff;
use voxscope::demo::schematic::Schematic;
use voxscope::demo::vxl::Landscape;
use voxscope::demo::{Edition, b3d, replay};
use voxscope::model::Rgb;

use crate::fixtures::{RED, map, open, small};

/// Each change as `kind path summary`, and the voxels added, removed and changed.
fn changes(name: &str, old: impl Into<Vec<u8>>, new: impl Into<Vec<u8>>, tolerance: f64) -> (Vec<String>, [u64; 3]) {
    let diff = Diff::between(&open(name, old), &open(name, new), tolerance, &Cancel::default());
    (
        diff.changes.iter().map(|change| format!("{} {} {}", change.kind, change.path, change.summary())).collect(),
        diff.voxels.counts,
    )
}

#[track_caller]
fn assert_one(name: &str, new: impl Into<Vec<u8>>, change: &str, voxels: [u64; 3]) {
    let (found, counts) = changes(name, small(name), new, 0.0);
    assert!(found.len() == 1 && found[0].starts_with(change) && counts == voxels, "{found:?} {counts:?}");
}

fn replaced(name: &str, from: &str, to: &str) -> String {
    let text = String::from_utf8(small(name)).unwrap();
    assert!(text.contains(from));
    text.replacen(from, to, 1)
}

#[test]
fn a_column_that_grows_shifts_the_map_and_changes_nothing_else() {
    let mut grown = map(16);
    grown.fill([1..2, 1..2, 40..42], Some(RED));
    assert_one("map.vxl", grown.encode(), "changed /rows/1/1 ", [2, 0, 0]);
    let mut painted = map(16);
    painted.fill([9..10, 9..10, 60..61], Some(Rgb([1, 2, 3])));
    assert_one("map.vxl", painted.encode(), "changed /rows/9/9/spans/0/0 ", [0, 0, 1]);
}

#[test]
fn the_rows_and_the_columns_that_a_cut_takes_are_counted_apart() {
    let whole = Landscape::flat(512, 60).encode();
    let found = changes("map.vxl", whole.clone(), &whole[..8 * (500 * 512 + 12)], 0.0).0;
    assert_eq!(found, ["removed /rows/500 500 columns removed", "removed /rows 11 rows removed"]);
}

#[test]
fn a_bone_is_matched_by_its_place_in_the_skeleton() {
    let model = |names: &[&str]| {
        b3d::file(&[&b3d::node(
            "Root",
            [0.0; 3],
            &[&names.iter().flat_map(|name| b3d::node(name, [0.0; 3], &[])).collect::<Vec<_>>()],
        )])
    };
    assert_eq!(changes("a.b3d", model(&["A", "C"]), model(&["A", "B", "C"]), 0.0).0, ["added /Root/B pivot"]);
    assert_eq!(changes("a.b3d", model(&["A", "C"]), model(&["A", "D"]), 0.0).0, ["changed /Root/D/name C → D"]);
}

#[test]
fn a_long_run_folds_and_tolerance_hides_it() {
    let robot = |head_lift| b3d::Robot { head_lift, ..b3d::Robot::new(Edition::First) }.encode();
    assert_eq!(
        changes("a.b3d", robot(0.0), robot(0.25), 0.0).0,
        ["changed /Robot/MESH/VRTS/vertices 48 vertices moved, by at most 0.25"]
    );
    assert_eq!(changes("a.b3d", robot(0.0), robot(0.25), 0.3).0, [""; 0]);
}

#[test]
fn a_letter_a_connector_and_a_comment_in_a_cubeset() {
    assert_one(
        "keep.cubeset",
        replaced("keep.cubeset", "\"a.....a\"", "\"a..b..a\""),
        "changed /Pieces/Gate/BlockData/8/3 . → b",
        [1, 0, 0],
    );
    let connector = "{ Type = 5, RelX = 0, RelY = 0, RelZ = 0, Direction = 0 }, { Type = 1,";
    assert_one(
        "keep.cubeset",
        replaced("keep.cubeset", "{ Type = 1,", connector),
        "added /Pieces/Gate/Connectors/0",
        [0; 3],
    );
    assert_eq!(
        changes("keep.cubeset", small("keep.cubeset"), replaced("keep.cubeset", "-- Level 1", "\n"), 0.0),
        (vec![], [0; 3])
    );
}

#[test]
fn a_schematic_cell_is_one_change_although_two_arrays_store_it() {
    let with = |block| Schematic::new([3, 2, 3], |pos| if pos == [1, 1, 2] { block } else { (1, 0) }).encode();
    assert_eq!(
        changes("a.schematic", with((1, 0)), with((35, 4)), 0.0),
        (vec!["changed /Blocks/16 1 → 35".to_owned()], [0, 0, 1])
    );
}

#[test]
fn every_cell_of_a_long_run_is_counted() {
    let with = |id| Schematic::new([20, 10, 20], |[x, ..]| (if x < 15 { id } else { 1 }, 0)).encode();
    let changed = vec!["changed /Blocks 3,000 items changed".to_owned()];
    assert_eq!(changes("a.schematic", with(1), with(4), 0.0), (changed, [0, 0, 3000]));
}

#[test]
fn reordered_bo2_lines_move_no_voxel() {
    let text = String::from_utf8(small("oak.bo2")).unwrap();
    let (options, blocks) = text.split_once("[DATA]\n").unwrap();
    let reversed = format!("{options}[DATA]\r\n{}", blocks.lines().rev().collect::<Vec<_>>().join("\r\n"));
    assert_eq!(changes("oak.bo2", text, reversed, 0.0), (vec![], [0; 3]));
    assert_one("oak.bo2", replaced("oak.bo2", "0,0,2:17.0\n", ""), "removed /DATA/0,0,2", [0, 1, 0]);
}

#[test]
fn a_rezipped_replay_is_equal_and_an_edited_frame_is_one_change() {
    let mut entries = replay::walk(1, 1, 4, Edition::First);
    entries.reverse();
    assert_eq!(changes("walk.replay", small("walk.replay"), replay::zip(&entries), 0.0), (vec![], [0; 3]));
    entries[2].1 = replay::walker("Walker", 4, 0.0).replacen("0.5 0.5 0.5;", "2.0 0.0 0.0;", 1).into();
    assert_one(
        "walk.replay",
        replay::zip(&entries),
        "changed /entities/Walker.xml/anim/frames/0/tint 0.5, 0.5, 0.5 → 2, 0, 0",
        [0; 3],
    );
}

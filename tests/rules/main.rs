//! A file that breaks each rule, and readings of each format that are checked against values worked out apart.

mod b3d;
mod bo2;
mod cubeset;
mod harness;
#[path = "../support/invariants.rs"]
mod invariants;
mod replay;
mod schematic;
mod vcap;
mod vxl;

use voxscope::formats::FORMATS;

#[test]
fn a_foreign_file_is_named_under_every_extension() {
    let strangers: [(&[u8], &str); 3] = [
        (b"version https://git-lfs.github.com/spec/v1\nsize 12\n", "a Git LFS pointer"),
        (b"<!DOCTYPE html><html><body>Not found</body></html>", "an HTML page"),
        (b"Rar!\x1a\x07\x00", "a RAR archive"),
    ];
    let cases = FORMATS.iter().flat_map(|format| {
        let name = format!("download.{}", format.extensions[0]);
        strangers.map(|(bytes, kind)| ("file/foreign", harness::open(&name, bytes), kind))
    });
    harness::assert_raised(&cases.collect::<Vec<_>>());
}

#[test]
fn one_of_our_formats_under_the_extension_of_another_is_read_as_what_it_is() {
    let document = harness::open("model.vxl", &voxscope::demo::b3d::file(&[])[..]);
    assert_eq!(document.format, "b3d");
    harness::assert_raised(&[(
        "file/wrong-extension",
        document,
        "the name says .vxl, but the content is that of a .b3d",
    )]);
}

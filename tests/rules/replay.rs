use std::io::{Cursor, Write};
use std::sync::LazyLock;

use glam::{DMat4, Vec3};
use voxscope::demo::Edition;
use voxscope::demo::nbt::Nbt;
use voxscope::demo::replay::{Entries, walk, zip};
use voxscope::model::{Document, Scene};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::harness::{self, assert_every_rule_raised, assert_near, assert_sound, replaced, with_scene};
use crate::vcap::{TRIANGLE, zip_with, zip_with_bad_crc, zip_without, zip_without_directory};

static ENTRIES: LazyLock<Entries> = LazyLock::new(|| walk(1, 1, 3, Edition::First));

/// A frame's slots are the root, the neck and the tint.
const PIG: &str = r#"<entity name="Pig"><model rig-type="armature"><bone name="neck" len="1" pos="0,1,0"/><mesh>v 0 0 0
v 1 0 0
v 0 1 0
usemtl walker
f 1 2 3
</mesh><override_channel name="tint" type="vector"/></model><anim fps="20">1 0 0 0; 1 0 0 0 0 0 0; 0.5 0.5 0.5;
1 0 0 0; 1 0 0 0; 1 1 1;</anim></entity>"#;

fn open(bytes: Vec<u8>) -> Document {
    harness::open("walk.replay", bytes)
}

fn with(name: &str, bytes: impl Into<Vec<u8>>) -> Document {
    open(zip_with(&ENTRIES, name, bytes))
}

fn without(name: &str) -> Document {
    open(zip_without(&ENTRIES, name))
}

fn zip_of(entries: &[(&str, &[u8])]) -> Vec<u8> {
    zip(&entries.iter().map(|&(name, bytes)| (name.to_owned(), bytes.to_vec())).collect())
}

#[test]
fn the_base_is_sound() {
    assert_sound(&with("entities/Pig.xml", PIG));
}

#[test]
fn every_rule_is_raised() {
    let pig = |old, new| with("entities/Pig.xml", replaced(PIG, old, new));
    let material = |json: &str| with("mat/walker.json", json);
    let cases = [
        ("replay/foreign-file", open([&[1; 20], &b"TAGame.Replay_Soccar_TA"[..]].concat()), "Rocket League"),
        ("replay/foreign-file", open(zip_of(&[("recording.tmcpr", b"")])), "ReplayMod"),
        ("replay/zip-truncated", open(zip_without_directory(&ENTRIES)), "the last of them tex/walker.png"),
        ("replay/entry-corrupt", open(zip_with_bad_crc(&ENTRIES)), "meta.json should have the CRC deadbeef"),
        ("replay/meta-missing", without("meta.json"), "meta.json"),
        ("replay/meta-invalid", with("meta.json", r#"{"offset": [0, 0.5, 0]}"#), "three integers"),
        ("replay/meta-invalid", with("meta.json", "{"), "the text ends"),
        ("replay/world-missing", without("world.vcap"), "world.vcap"),
        ("replay/entity-in-subfolder", with("entities/AC/DC.xml", PIG), "entities/AC/DC.xml"),
        ("replay/xml-encoding", with("entities/Pig.xml", b"<entity name=\"Ren\xe9\"/>"), "0xe9"),
        ("replay/xml-malformed", pig("</entity>", ""), "ends inside <entity>"),
        ("replay/entity-structure", with("entities/Pig.xml", "<entity><model/></entity>"), "no <anim>"),
        ("replay/attribute-invalid", pig("fps=\"20\"", "fps=\"0\""), "fps of <anim> is \"0\""),
        ("replay/attribute-invalid", pig(" len=\"1\"", ""), "<bone> has no len"),
        ("replay/anim-number", pig("0.5 0.5 0.5", "0,5 0.5 0.5"), "frame 0 has \"0,5\" in slot 2 (tint)"),
        ("replay/anim-extra-entries", pig("1 1 1;", "1 1 1; 1;"), "frame 1 has 4 entries, not 3"),
        ("replay/override-value-count", pig("1 1 1;", "1 1;"), "2 values in slot 2 (tint), not 3"),
        ("replay/obj-invalid", pig("v 1 0 0", "v 1 0"), "`v` line has 2 numbers"),
        ("replay/material-invalid", material(r#"{"blend_mode": "hashd"}"#), "\"hashd\""),
        ("replay/material-constant-color", material(r#"{"color": [1, 0, 0]}"#), "color is a constant"),
        (
            "replay/format-2",
            open(zip_of(&[("meta.json", br#"{"version": "2.0"}"#), ("world.json", b"{}")])),
            "format 2",
        ),
        ("replay/offset-missing", with("meta.json", r#"{"origin": [0, 0, 0]}"#), "`origin`"),
        ("replay/anim-short-frame", pig(" 1 1 1;", ""), "frame 1 has 2 entries, not 3"),
        ("replay/anim-value-count", pig("1 0 0 0 0 0 0", "1 0 0 0 0"), "5 values in slot 1 (neck)"),
        ("replay/anim-non-finite", pig("1 0 0 0 0 0 0", "1 0 0 0 NaN 0 0"), "NaN in slot 1 (neck)"),
        ("replay/material-missing", pig("usemtl walker", "usemtl pig"), "mat/pig.json"),
        ("replay/texture-missing", without("tex/walker.png"), "tex/walker.png"),
        ("replay/anim-blank-line", pig("0.5;\n", "0.5;\n\n"), "frame 1"),
    ];
    assert_every_rule_raised("replay", &cases);
}

/// Quarter turns, as w x y z. The first takes +x to -z, and the second takes +x to +y.
const ABOUT_Y: &str = "0.70710678 0 0.70710678 0";
const ABOUT_Z: &str = "0.70710678 0 0 0.70710678";

fn with_entity(rig: &str, model: &str, frames: &[String], check: impl FnOnce(&Scene)) {
    let frames = frames.join("\n");
    let text = format!("<entity><model rig-type=\"{rig}\">{model}</model><anim>{frames}</anim></entity>");
    let document = harness::open("Entity.xml", text);
    assert_sound(&document);
    with_scene(&document, check);
}

/// Where the vertex 1, 0, 0 of `TRIANGLE` goes.
fn second_vertex(scene: &Scene, frame: f64) -> Vec3 {
    scene.pose(Some(frame)).vertices(&scene.meshes[0], DMat4::IDENTITY)[1]
}

#[test]
fn a_part_is_placed_from_its_parent_and_holds_what_a_frame_omits() {
    let model = format!("<part name=\"arm\"><part name=\"hand\"><mesh>{TRIANGLE}f 1 2 3</mesh></part></part>");
    let frames = [
        format!("{ABOUT_Y} 10 20 30; {ABOUT_Z} 1 0 0 2 2 2 0; 1 0 0 0 3 0 0;"),
        format!("1 0 0 0; {ABOUT_Z}; 1 0 0 0 3 0 0 1 1 1 0;"),
    ];
    with_entity("multipart", &model, &frames, |scene| {
        let first = scene.pose(Some(0.0));
        assert_near(first.position(1), [10.0, 20.0, 29.0]);
        // The arm doubles the hand's 3 along x, and turns it upward.
        assert_near(first.position(2), [10.0, 26.0, 29.0]);
        assert_near(second_vertex(scene, 0.0), [10.0, 28.0, 29.0]);
        assert_eq!(first.visible, [true, false, true], "a hidden arm does not hide its hand");

        // The root no longer turns; its position, and the arm's position and scale, are held.
        let second = scene.pose(Some(1.0));
        assert_near(second.position(2), [11.0, 26.0, 30.0]);
        assert_eq!(second.visible, [true, false, false]);
    });
}

#[test]
fn a_nested_bone_is_placed_from_the_root_through_its_bind() {
    let rot = ABOUT_Z.replace(' ', ",");
    let model = format!(
        "<bone name=\"arm\" len=\"1\" pos=\"5,0,0\"><bone name=\"hand\" len=\"1\" pos=\"0,2,0\" rot=\"{rot}\"/></bone>\
         <mesh>{TRIANGLE}g hand\nf 1 2 3</mesh>"
    );
    let frames = [
        "1 0 0 0 10 20 30; 1 0 0 0 0 0 7; 1 0 0 0;".to_owned(),
        format!("{ABOUT_Y} 10 20 30; 1 0 0 0 0 0 7; {ABOUT_Z} 1 0 0;"),
    ];
    with_entity("armature", &model, &frames, |scene| {
        // The arm's place and movement do not reach the hand, whose vertices rest where the mesh has them.
        assert_near(scene.pose(Some(0.0)).position(1), [15.0, 20.0, 37.0]);
        assert_near(scene.pose(Some(0.0)).position(2), [10.0, 22.0, 30.0]);
        assert_near(second_vertex(scene, 0.0), [11.0, 20.0, 30.0]);

        // The bind turns the entry's step along x into a step up.
        assert_near(scene.pose(Some(1.0)).position(2), [10.0, 23.0, 30.0]);
        // The inverse bind gives -2, -1, 0; the entry 2, -2, 0; the bind 2, 4, 0; and the root's turn 0, 4, -2.
        assert_near(second_vertex(scene, 1.0), [10.0, 24.0, 28.0]);
    });
}

#[test]
fn the_content_fact_goes_by_features_and_not_by_the_stated_version() {
    let no_frames = Nbt::Compound(vec![("frames", Nbt::List(Vec::new()))]).encode("");
    let (stated, offset) = (r#"{"version": "9.9"}"#, r#"{"version": "9.9", "offset": [0, 0, 0]}"#);
    let versions = [
        (stated, r#"{"transparent": true, "useVertexColors": false}"#, "0.1.0"),
        (stated, r#"{"blend_mode": "HASHED", "overrides": {}}"#, "0.2.0"),
        (offset, r#"{"blend_mode": "HASHED", "overrides": {}}"#, "0.2.1"),
        (offset, r#"{"blend_mode": "HASHED", "emission_strength": 0}"#, "0.3.0"),
    ];
    for (meta, material, version) in versions {
        let world = zip_of(&[("world.dat", &no_frames), ("mat/world.json", material.as_bytes())]);
        let document = open(zip_of(&[("meta.json", meta.as_bytes()), ("world.vcap", &world)]));
        let content = document.description.facts.iter().find(|fact| fact.0 == "content").expect("a content fact");
        assert_eq!(content.1, format!("that of version {version}"));
    }
}

#[test]
fn a_zip64_archive_reads_as_the_plain_one_does() {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    // A small archive only gets the 64-bit end records if it has this.
    writer.set_raw_zip64_extensible_data_sector(Box::new([]));
    for (name, bytes) in ENTRIES.iter() {
        writer.start_file(name, SimpleFileOptions::default().large_file(true)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    let bytes = writer.finish().unwrap().into_inner();
    assert!(memchr::memmem::find(&bytes, b"PK\x06\x06").is_some(), "the writer left out the ZIP64 end record");

    let document = open(bytes);
    assert_sound(&document);
    assert_eq!(document.description.counts, open(zip(&ENTRIES)).description.counts);
}

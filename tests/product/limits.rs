//! Each limit gives its error, under a cap on memory and processor time.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use voxscope::demo::nbt::Nbt;
use voxscope::demo::{Edition, b3d, gzip, png, replay};

use crate::fixtures::{Folder, Ran, small};

fn run_capped(folder: &Folder, arguments: &str) -> Ran {
    folder.shell(&format!(
        "ulimit -v 524288 && ulimit -t 30 && MALLOC_ARENA_MAX=2 RAYON_NUM_THREADS=2 exec \"$0\" {arguments}"
    ))
}

fn capped(folder: &Folder, arguments: &str) -> Ran {
    run_capped(folder, &format!("check --json {arguments}"))
}

#[track_caller]
fn assert_raises(name: &str, bytes: impl AsRef<[u8]>, flags: &str, rule: &str) {
    let folder = Folder::empty();
    folder.write(name, bytes);
    let ran = capped(&folder, &format!("{name} {flags}"));
    assert!(ran.status == 1 && ran.rules().iter().any(|raised| raised == rule), "{name}: {}{}", ran.out, ran.err);
    assert_eq!(folder.run(format!("tree {name} --depth 400 --limit 8 {flags}").trim_end()).status, 0, "{name}");
}

fn replay_with(name: &str, bytes: impl Into<Vec<u8>>) -> Vec<u8> {
    let mut entries = replay::walk(1, 0, 0, Edition::First);
    entries.push((name.to_owned(), bytes.into()));
    replay::zip(&entries)
}

#[test]
fn deep_nesting() {
    let nodes = (0..3000).fold(Vec::new(), |inner, _| b3d::node("n", [0.0; 3], &[&inner]));
    assert_raises("deep.b3d", b3d::file(&[&nodes]), "", "limit/depth");
    assert_raises("deep.schematic", gzip(&b"\x0a\x00\x00".repeat(100_000)), "", "limit/depth");
    assert_raises("deep.cubeset", format!("Cubeset = {}", "{".repeat(100_000)), "", "limit/depth");
    assert_raises("xml.replay", format!("<entity>{}", "<a>".repeat(100_000)), "", "limit/depth");
    assert_raises("json.replay", replay_with("mat/deep.json", "[".repeat(100_000)), "", "limit/depth");
    assert_raises(
        "zips.replay",
        (0..5).fold(Vec::new(), |inner, _| replay_with("inner.zip", inner)),
        "",
        "limit/archive-depth",
    );
}

#[test]
fn claims_are_checked_before_anything_is_allocated() {
    assert_raises(
        "claim.schematic",
        gzip(b"\x0a\x00\x09Schematic\x07\x00\x06Blocks\x7f\xff\xff\xff"),
        "",
        "schematic/nbt",
    );
    let side = || Nbt::Short(i16::MAX);
    let tags =
        Nbt::Compound(vec![("Width", side()), ("Height", side()), ("Length", side()), ("Blocks", Nbt::Bytes(vec![1]))]);
    assert_raises("volume.schematic", gzip(&tags.encode("Schematic")), "", "schematic/array-short");
    let mut huge = png(1, 1, |_, _| 0);
    huge[16..24].copy_from_slice(&[0, 1, 0, 0, 0, 1, 0, 0]);
    assert_raises("png.replay", replay_with("tex/huge.png", huge), "", "limit/size");
    let list = [&b"\x0a\0\0\x09\0\0\x0a"[..], &1_000_001_u32.to_be_bytes(), &[0; 1_000_002]].concat();
    assert_raises("items.schematic", gzip(&list), "", "limit/items");
}

#[test]
fn sizes_and_bombs() {
    assert_raises("large.b3d", small("robot.b3d"), "--max-size 1K", "limit/size");
    assert_raises("bomb.vxl.gz", gzip(&vec![0; 8 << 20]), "--max-size 1M", "limit/size");
    assert_raises("bomb.replay", replay_with("tex/a.png", vec![0; 8 << 20]), "--max-size 1M", "limit/size");
    let many: Vec<_> = (0..3).map(|number| (format!("tex/{number}.png"), vec![0; 900_000])).collect();
    assert_raises("total.replay", replay::zip(&many), "--max-size 1M", "limit/total-size");
}

#[test]
fn overlapping_zip_entries() {
    let mut zip = small("walk.replay");
    let last = memchr::memmem::rfind(&zip, b"PK\x01\x02").unwrap();
    zip[last + 42..last + 46].fill(0);
    assert_raises("overlap.replay", zip, "", "limit/zip-overlap");
}

#[test]
fn running_out_of_memory_is_an_error_and_no_abort() {
    let (folder, mut encoder) = (Folder::empty(), GzEncoder::new(Vec::new(), Compression::fast()));
    (0..768).for_each(|_| encoder.write_all(&vec![0; 1 << 20]).unwrap());
    folder.write("large.schematic", encoder.finish().unwrap());
    let ran = capped(&folder, "large.schematic");
    assert_eq!((ran.status, ran.rules()), (1, vec!["limit/memory".to_owned()]));
}

#[test]
fn many_small_things_do_not_exhaust_memory_either() {
    let entity = |model: &str, frames: &str| format!("<entity><model>{model}</model><anim>{frames}</anim></entity>");
    let cases = [
        ("chunks.b3d", b3d::file(&[&b"JUNK\0\0\0\0".repeat(900_000)])),
        ("pieces.cubeset", format!("Cubeset = {{ Pieces = {{ {} }} }}", "{},".repeat(900_000)).into_bytes()),
        ("escapes.cubeset", format!("Cubeset = '{}'", r"\n".repeat(10_000_000)).into_bytes()),
        ("lines.bo2", "0\n".repeat(2_000_000).into_bytes()),
        ("bones.replay", entity(&"<bone/>".repeat(900_000), "").into_bytes()),
        ("references.replay", entity("", &"&lt;".repeat(900_000)).into_bytes()),
        ("frames.replay", entity("", &"\n".repeat(30_000_000)).into_bytes()),
        ("mesh.vcap", replay::zip(&vec![("mesh/a.obj".to_owned(), b"g\n".repeat(10_000_000))])),
        ("values.replay", replay_with("mat/a.json", format!("[{}0]", "[],".repeat(900_000)))),
    ];
    for (name, bytes) in cases {
        let folder = Folder::empty();
        folder.write(name, bytes);
        let ran = capped(&folder, name);
        assert!(ran.status == 1 && ran.rules().contains(&"limit/memory".to_owned()), "{name}: {}{}", ran.out, ran.err);
    }
}

#[test]
fn a_tree_or_a_picture_that_does_not_fit_in_memory_says_so() {
    let (folder, refusal) = (Folder::empty(), "the system refused");
    folder.write("tags.schematic", gzip(&[&b"\x0a\0\0"[..], &b"\x0a\0\0\0".repeat(900_000), b"\0"].concat()));
    let tree = run_capped(&folder, "tree tags.schematic /not_listed");
    assert!(tree.status == 0 && tree.out.contains(refusal), "{}{}", tree.out, tree.err);

    let keys = [&b"KEYS"[..], &16_000_004_u32.to_le_bytes(), &[0; 16_000_004]].concat();
    folder.write("keys.b3d", b3d::file(&[&b3d::node("n", [0.0; 3], &[&keys])]));
    for command in ["render", "pose"] {
        let ran = run_capped(&folder, &format!("{command} keys.b3d"));
        assert!(ran.status == 2 && ran.err.contains(refusal), "{command}: {}", ran.err);
    }
}

#[test]
fn one_table_named_many_times_is_not_read_many_times() {
    let piece = "{ Size = { x = 1, y = 1, z = 1 }, BlockDefinitions = { 'a:1:0' }, BlockData = rows }";
    let (rows, pieces) = ("'a',".repeat(20_000), "piece,".repeat(20_000));
    let text = format!("rows = {{ {rows} }} piece = {piece} Cubeset = {{ Pieces = {{ {pieces} }} }} ?");
    assert_raises("shared.cubeset", text, "", "cubeset/lua-syntax");
}

#[test]
fn a_strangers_lua_is_stopped_and_touches_nothing() {
    let folder = Folder::empty();
    let cases = [
        ("while true do pcall(function() while true do end end) end", "cubeset/lua-runtime"),
        ("local t = {} for i = 1, 1e9 do t[i] = {} end", "cubeset/lua-runtime"),
        ("string.find(('a'):rep(60), ('a?'):rep(60) .. 'b')", "cubeset/lua-runtime"),
        ("io.open('touched', 'w')", "cubeset/lua-unsupported"),
        ("pcall(function() os.execute('touch touched') end)", "cubeset/lua-unsupported"),
        ("loadstring('\\27Lua')", "cubeset/lua-unsupported"),
    ];
    for (code, rule) in cases {
        folder.write("code.cubeset", format!("-- CubesetFormatVersion = 1\n{code}"));
        assert_eq!(capped(&folder, "code.cubeset").rules(), [rule, "cubeset/lua-computed"], "{code}");
    }
    assert!(!folder.path().join("touched").exists());
}

#[test]
fn a_sibling_that_is_no_regular_file_is_not_opened() {
    let folder = Folder::empty();
    folder.write("keep.cubeset", small("keep.cubeset"));
    for make in ["mkfifo", "mkdir", "ln -s /dev/zero"] {
        let ran = folder
            .shell(&format!("rm -rf well.schematic && {make} well.schematic && \"$0\" check --json keep.cubeset"));
        assert_eq!(ran.rules(), ["cubeset/schematic-missing"], "{make}");
    }
}

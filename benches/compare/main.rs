//! voxscope beside its peers: `cargo bench -- FILE...`, or with no file on generated ones of two sizes.
//!
//! `docs/performance.md` has the method and the figures.

mod frames;
mod inputs;
mod interface;
#[path = "../../tests/support/terminal.rs"]
mod terminal;
mod timing;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use inputs::{Input, Recolouring};
use timing::{Pair, Run, median, millis};
use voxscope::model::words::{byte_size, grouped};

const VOXSCOPE: &str = env!("CARGO_BIN_EXE_voxscope");

fn main() {
    let scratch = tempfile::tempdir().expect("a temporary folder");
    let is_file = |argument: &OsString| argument != "--bench";
    let given: Vec<_> = std::env::args_os().skip(1).filter(is_file).map(PathBuf::from).collect();
    let paths = if given.is_empty() { inputs::generate(scratch.path()) } else { given };
    let inputs: Vec<_> = paths.into_iter().map(Input::open).collect();

    head(&["File", "Size", "`check`", "Beside", "Ratio", "Peak", "First frame", "Scroll", "Step", "Peak on screen"]);
    inputs.iter().for_each(|input| row(&opening(input)));
    head(&["Map", "Idle for 3 s", "Column step", "Layer step", "Save to frame", "`diff` to `check`"]);
    inputs.iter().filter(|input| input.format() == "vxl").for_each(|map| row(&editing(map, scratch.path())));
    head(&["Picture", "One frame", "`md5sum`", "Ratio"]);
    inputs.iter().for_each(|input| row(&picturing(input)));
}

fn head(titles: &[&str]) {
    println!("\n| {} |\n|{}", titles.join(" | "), "---|".repeat(titles.len()));
}

fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

fn opening(input: &Input) -> Vec<String> {
    let (check, (peer_name, peer)) = (Run::new(VOXSCOPE, &[&"check", &input.path]), input.peer());
    let (pair, keys) = (Pair::of(&check, &peer), interface::keys(&input.path));
    vec![
        input.name(),
        byte_size(input.document.file().len()),
        millis(pair.ours),
        format!("`{peer_name}` {}", millis(pair.theirs)),
        format!("{:.2}", pair.ratio),
        byte_size(check.peak_memory()),
        millis(interface::first_frame(&input.path)),
        millis(keys.scroll),
        millis(keys.step),
        byte_size(keys.peak_memory),
    ]
}

fn sizes(frames: Vec<usize>) -> String {
    let largest = frames.iter().copied().max().unwrap_or(0);
    format!("{} B (at most {})", grouped(median(frames)), grouped(largest))
}

fn editing(map: &Input, scratch: &Path) -> Vec<String> {
    let (wire, edit) = (interface::wire(&map.path), Recolouring::of(map));
    let edited = scratch.join("edited.vxl");
    std::fs::write(&edited, edit.bytes(1)).expect("room for a copy of the map");
    let [check, diff] =
        [Run::new(VOXSCOPE, &[&"check", &map.path]), Run::new(VOXSCOPE, &[&"diff", &map.path, &edited])];
    let diff_ratio = Pair::of(&diff, &check).ratio;
    vec![
        map.name(),
        format!("{} B, {} of CPU", grouped(wire.idle_bytes), millis(wire.idle_cpu)),
        sizes(wire.column_steps),
        sizes(wire.layer_steps),
        millis(interface::save_to_frame(&edited, &edit)),
        format!("{diff_ratio:.2}"),
    ]
}

fn picturing(input: &Input) -> Vec<String> {
    let (mut picture, md5sum) = (frames::Picture::open(input), Run::new("md5sum", &[&input.path]));
    let pair = Pair::alternating(|| picture.next_frame(), || md5sum.time());
    vec![
        format!("{}, {}", input.name(), picture.motion),
        millis(pair.ours),
        millis(pair.theirs),
        format!("{:.2}", pair.ratio),
    ]
}

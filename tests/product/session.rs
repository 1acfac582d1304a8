//! The real binary on a pseudo-terminal.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::time::Duration;

use portable_pty::native_pty_system;
use rustix::process::{Pid, Signal, kill_process};

use crate::fixtures::{Folder, RED, VOXSCOPE, map, small};
use crate::terminal::{Terminal, command, size};

/// A map with a pillar of this height in column 9,9.
fn with_pillar(height: usize) -> Vec<u8> {
    let mut map = map(16);
    map.fill([9..10, 9..10, 60 - height..60], Some(RED));
    map.encode()
}

fn signal(terminal: &Terminal, signal: Signal) {
    kill_process(Pid::from_raw(terminal.child.process_id().unwrap() as i32).unwrap(), signal).unwrap();
}

#[test]
fn open_step_resize_copy_and_quit() {
    let folder = Folder::of_samples();
    let mut terminal = Terminal::voxscope(&[&folder.path().join("map.vxl"), &"--at", &"4,3"]);
    terminal.wait_for("Column 4,3");
    terminal.press(".");
    terminal.wait_for("#0 N=3 S=50 E=50 A=0");
    terminal.press("y");
    terminal.wait_until("the path in OSC 52", |terminal| terminal.has_written("\x1b]52;c;L3Jvd3MvMy81"));
    terminal.resize(80, 24);
    terminal.press("?");
    terminal.wait_until("help on 24 lines", |terminal| {
        terminal.screen().lines().nth(23).is_some_and(|line| line.contains("closes the help"))
    });
    terminal.press("q");
    assert!(terminal.finish().success() && terminal.is_cooked());
}

#[test]
fn every_way_of_saving_reloads_and_the_place_is_kept() {
    let folder = Folder::empty();
    let (path, link) = (folder.write("real/map.vxl", with_pillar(0)), folder.path().join("link.vxl"));
    std::os::unix::fs::symlink(&path, &link).unwrap();
    let mut terminal = Terminal::voxscope(&[&link, &"--at", &"/rows/12/3/spans/0/E"]);
    terminal.wait_for("Column 3,12");

    fs::write(&path, with_pillar(1)).unwrap();
    terminal.wait_for("* 1 voxel added");
    fs::rename(folder.write("real/new", with_pillar(3)), &path).unwrap();
    terminal.wait_for("* 2 voxels added");

    fs::remove_dir_all(path.parent().unwrap()).unwrap();
    terminal.wait_for("this is its last version");
    assert!(terminal.screen().contains("Column 3,12"));
    folder.write("real/map.vxl", with_pillar(6));
    terminal.wait_for("* 3 voxels added");
    folder.write("real/map.vxl", with_pillar(6));
    terminal.wait_for("same bytes");

    let (mut slow, bytes) = (File::create(&path).unwrap(), with_pillar(10));
    slow.write_all(&bytes[..702]).unwrap();
    terminal.wait_for("vxl/truncated");
    assert!(terminal.screen().contains("(not in this version)"));
    slow.write_all(&bytes[702..]).unwrap();
    drop(slow);
    terminal.wait_for("* 4 voxels added");
    let screen = terminal.screen();
    assert!(screen.contains(" /rows/12/3/spans/0/E  ") && screen.contains("Column 3,12"), "{screen}");
}

#[test]
fn polling_finds_a_save_and_a_folder_follows_the_newest() {
    let folder = Folder::empty();
    folder.write("a.bo2", small("oak.bo2"));
    let mut terminal = Terminal::voxscope(&[&folder.path(), &"--poll"]);
    terminal.wait_for("BO2 object");
    terminal.press("F");
    terminal.wait_for("polling");
    folder.write("b.b3d", small("robot.b3d"));
    terminal.wait_for("Blitz3D model");
}

#[test]
fn an_export_being_written_shows_its_entries_as_they_arrive() {
    let (folder, bytes) = (Folder::empty(), small("walk.replay"));
    let mut export = File::create(folder.write("a.replay", "")).unwrap();
    export.write_all(&bytes[..300]).unwrap();
    let mut terminal = Terminal::voxscope(&[&folder.path().join("a.replay")]);
    terminal.wait_for("inside world.vcap");
    export.write_all(&bytes[300..]).unwrap();
    terminal.wait_for("no problems");
}

#[test]
fn a_paused_model_sends_nothing() {
    let folder = Folder::of_samples();
    let mut terminal = Terminal::voxscope(&[&folder.path().join("robot.b3d")]);
    terminal.wait_for("frame 1 (Luanti 0)");
    terminal.press("p");
    terminal.wait_for("▶");
    terminal.press("p");
    terminal.wait_for("‖");
    terminal.read(Duration::from_millis(100));
    // Longer than the watcher's slow check.
    assert!(!terminal.read(Duration::from_millis(1300)));
}

#[test]
fn suspending_and_sigterm_give_the_terminal_back() {
    let folder = Folder::of_samples();
    let mut terminal = Terminal::voxscope(&[&folder.path().join("oak.bo2")]);
    terminal.wait_for("no problems");
    terminal.press("\x1a");
    terminal.wait_until("the main screen", |terminal| !terminal.parser.screen().alternate_screen());
    // It may not have stopped yet, and a SIGCONT before that is lost.
    while !terminal.parser.screen().alternate_screen() {
        signal(&terminal, Signal::CONT);
        terminal.read(Duration::from_millis(100));
    }
    terminal.wait_for("no problems");
    signal(&terminal, Signal::TERM);
    assert!(!terminal.finish().success() && terminal.is_cooked());
}

#[test]
fn a_terminal_that_goes_away_ends_the_process_even_if_no_signal_says_so() {
    let folder = Folder::of_samples();
    let pair = native_pty_system().openpty(size(80, 24)).unwrap();
    let script = r#"trap '' HUP; exec "$0" "$1""#;
    let shell = command("sh", &[&"-c", &script, &VOXSCOPE, &folder.path().join("oak.bo2")]);
    let mut child = pair.slave.spawn_command(shell).unwrap();
    pair.master.try_clone_reader().unwrap().read_exact(&mut [0; 200]).unwrap();
    drop(pair);
    let has_ended = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        child.try_wait().unwrap().is_some()
    });
    if !has_ended {
        child.kill().unwrap();
        panic!("voxscope outlived its terminal");
    }
}

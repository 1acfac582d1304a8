//! The interface's state, driven with no terminal.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use proptest::prelude::*;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use voxscope::draw::ansi::screen_update;
use voxscope::draw::theme::{Depth, Theme};
use voxscope::formats::Options;
use voxscope::tui::keys::{GROUPS, Key};
use voxscope::tui::{App, FileUpdate, Input, Message, Pointer, Setup};
use voxscope::workspace::{Loader, WatchMode};

use crate::damage::{Damage, damage, damaged};
use crate::fixtures::{Folder, SMALL, VOXSCOPE, seeded};
use crate::terminal::emulator;

const THEME: Theme = Theme { depth: Depth::True, is_ascii: false };

struct Driver {
    app: App,
    messages: Receiver<Message>,
    folder: Folder,
}

impl Driver {
    fn open(name: &str, theme: Theme) -> Self {
        let (folder, (mailbox, messages)) = (Folder::of_samples(), mpsc::channel());
        let setup = Setup::new(vec![folder.path().join(name)], Loader::new(Options::default(), VOXSCOPE.into()), theme);
        let mut driver = Self { app: App::new(Setup { watch: WatchMode::Off, ..setup }, mailbox), messages, folder };
        while driver.app.is_blank() {
            driver.take_message();
        }
        driver
    }

    fn deliver(&mut self, message: Message) {
        if let Message::File(_, FileUpdate::Failed(panic)) = &message {
            panic!("work in the background panicked: {panic}");
        }
        self.app.receive(message);
    }

    fn take_message(&mut self) {
        self.deliver(self.messages.recv_timeout(Duration::from_secs(60)).expect("something more happens"));
    }

    fn draw(&mut self, columns: u16, rows: u16) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, columns, rows));
        self.app.draw(&mut buffer);
        buffer
    }

    fn lines(&mut self) -> Vec<String> {
        let mut buffer = self.draw(120, 36);
        while self.app.is_painting() {
            std::thread::sleep(Duration::from_millis(1));
            buffer = self.draw(120, 36);
        }
        buffer.content.chunks(120).map(|row| row.iter().map(|cell| cell.symbol()).collect()).collect()
    }

    /// Presses keys, and waits until a text is on screen.
    #[track_caller]
    fn expect(&mut self, keys: &str, text: &str) {
        for c in keys.chars() {
            self.app.receive(Message::Input(Input::Key(if c == '\n' { Key::Enter } else { Key::Char(c) })));
            self.lines();
        }
        while !self.lines().iter().any(|line| line.contains(text)) {
            let message = self.messages.recv_timeout(Duration::from_secs(30));
            let message = message.unwrap_or_else(|_| panic!("{text:?} is not on:\n{}", self.lines().join("\n")));
            self.deliver(message);
        }
    }

    fn click(&mut self, text: &str, right: usize) {
        let (row, before) = self
            .lines()
            .iter()
            .enumerate()
            .find_map(|(row, line)| Some((row, line.split_once(text)?.0.to_owned())))
            .unwrap();
        self.app.receive(Message::Input(Input::Mouse(
            Pointer::Press,
            (before.chars().count() + right) as u16,
            row as u16,
        )));
    }
}

#[test]
fn the_selection_is_one_in_every_pane() {
    let mut map = Driver::open("map.vxl", THEME);
    map.expect(":5,3,53\n", " /rows/3/5/spans/0/1 ");
    map.expect("]", "5,3,54  air");
    map.expect("3l", " /rows/3/5/spans/1/S ");
    map.expect("", "5,3,60  coloured");
    map.expect("2h", " /rows/3/4/spans/1/0 ");
    map.expect(":15,3\n.", "Column 0,4");
    map.click("00 3c 3c 00", 6);
    map.expect("", "/spans/0/E ");
}

#[test]
fn a_click_on_a_picture_selects_the_bytes_of_what_is_there() {
    let mut robot = Driver::open("robot.b3d", THEME);
    robot.lines();
    robot.app.receive(Message::Input(Input::Mouse(Pointer::Press, 84, 13)));
    robot.expect("", " /Robot/MESH/TRIS/triangles/");
}

#[test]
fn search_finds_nodes_bytes_text_and_blocks() {
    Driver::open("robot.b3d", THEME).expect("/arm.r\n", " /Robot/Body/Arm.R ");
    Driver::open("robot.b3d", THEME).expect("/41 4e ?? 4d\n", " /Robot/ANIM/tag ");
    Driver::open("walk.replay", THEME).expect("3/OPAQUE\n", " /world.vcap/mat/world.json/blend_mode ");
    Driver::open("keep.cubeset", THEME).expect("2/red_wool\n", "4,9,3  35:14");
    Driver::open("oak.bo2", THEME).expect("/no such thing\n", "no match");
}

#[test]
fn references_are_followed_and_left_again_and_frames_are_stepped() {
    let mut replay = Driver::open("walk.replay", THEME);
    replay.expect(":/entities/Walker.xml/model/body/mesh/faces/0\nf", " /mat/walker.json ");
    replay.expect("ljf", " /tex/walker.png ");
    replay.expect("bb", "/mesh/faces/0 ");
    replay.expect(":/entities/Walker.xml/anim/frames/1/head\n.", "/anim/frames/2/head ");
    replay.expect(":/world.vcap\n..", "frame 2 (1 s), 1 block changed");
}

#[test]
fn a_broken_save_never_becomes_the_baseline() {
    let (mut oak, text) =
        (Driver::open("oak.bo2", THEME), String::from_utf8(crate::fixtures::small("oak.bo2")).unwrap());
    oak.folder.write("oak.bo2", format!("{text}9,9,9:1\n9,9,8;1\n"));
    oak.expect("r", "1 voxel added, 1 new error");
    oak.folder.write("oak.bo2", format!("{text}9,9,9:1\n9,9,8:1\n"));
    oak.expect("r", "* 2 voxels added");
    oak.expect("c", " /DATA/9,9,9 ");
    oak.expect("o", "(not in this version)");
    oak.expect("oP", "pinned as the baseline");
}

#[test]
fn breaking_and_mending_a_line_keeps_the_place() {
    let (mut oak, text) =
        (Driver::open("oak.bo2", THEME), String::from_utf8(crate::fixtures::small("oak.bo2")).unwrap());
    let line = format!("line {}  ", text.lines().position(|line| line == "0,0,2:17.0").unwrap() + 1);
    oak.expect(":/DATA/0,0,2\n", &line);
    oak.folder.write("oak.bo2", text.replace("\n0,0,2:17", "\n0,0,2,17"));
    oak.expect("r", " /DATA/0,0,2 (not in this version)");
    oak.expect("", &line);
    oak.expect("]]!", " /DATA/_line");
    oak.folder.write("oak.bo2", text);
    oak.expect("r", " /DATA/0,0,2  ");
    oak.expect("", "0,2,0  17.0 log");
    oak.expect("", &line);
}

#[test]
fn a_spans_four_fields_fit_on_80_columns() {
    let mut map = Driver::open("map.vxl", THEME);
    map.expect(":5,3\n", "Column 5,3");
    let screen: String = map.draw(80, 24).content.iter().map(|cell| cell.symbol()).collect();
    assert!(screen.contains("00 3c 3c 36  span 1  N=0 S=60 E=60 A=54"), "{screen}");
}

#[test]
fn a_line_that_does_not_fit_says_so() {
    let buffer = Driver::open("keep.cubeset", THEME).draw(12, 1);
    assert_eq!(buffer.content.iter().map(|cell| cell.symbol()).collect::<String>(), " keep.cubes…");
}

#[test]
fn a_folder_is_filtered_and_sorted_by_problems() {
    let mut folder = Driver::open("", THEME);
    folder.expect("s\n", "schematic/not-gzip");
    folder.app.receive(Message::Input(Input::Key(Key::Esc)));
    folder.expect("/b3d\n\n", "Blitz3D model");
}

#[test]
fn a_narrow_folder_list_keeps_the_verdicts() {
    let mut folder = Driver::open("", THEME);
    folder.expect("s\n", "schematic/not-gzip");
    folder.app.receive(Message::Input(Input::Key(Key::Esc)));
    let screen: String = folder.draw(40, 24).content.iter().map(|cell| cell.symbol()).collect();
    assert!(screen.contains("schematic/not"), "{screen}");
}

#[test]
fn a_long_path_in_a_folder_list_shows_its_end_and_that_it_is_cut() {
    let mut folder = Driver::open("", THEME);
    folder.expect("s\n", "schematic/not-gzip");
    folder.app.receive(Message::Input(Input::Key(Key::Esc)));
    let screen: String = folder.draw(26, 24).content.iter().map(|cell| cell.symbol()).collect();
    assert!(screen.contains(" …p.cubeset ") && screen.contains(" robot.b3d "), "{screen}");
}

#[derive(Clone, Debug)]
enum Step {
    Input(Input),
    Resize(u16, u16),
    Save(Vec<Damage>),
}

fn step() -> impl Strategy<Value = Step> {
    let keys: Vec<_> =
        GROUPS.iter().flat_map(|group| group.bindings).flat_map(|binding| binding.keys).map(|bound| bound.0).collect();
    let pointers = prop::sample::select(vec![Pointer::Press, Pointer::Drag, Pointer::Scroll(1), Pointer::Scroll(-1)]);
    prop_oneof![
        20 => prop::sample::select(keys).prop_map(|key| Step::Input(Input::Key(key))),
        2 => Just(Step::Input(Input::Key(Key::Enter))),
        8 => (pointers, 0..130_u16, 0..40_u16).prop_map(|(pointer, column, row)| Step::Input(Input::Mouse(pointer, column, row))),
        2 => (1..130_u16, 1..40_u16).prop_map(|(columns, rows)| Step::Resize(columns, rows)),
        1 => (1..14_u16, 1..7_u16).prop_map(|(columns, rows)| Step::Resize(columns, rows)),
        1 => damage().prop_map(Step::Save),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(100) })]

    /// The updates that are sent must also add up to the screen that was drawn.
    #[test]
    fn no_keys_clicks_sizes_or_saves_break_it(sample in 0..SMALL.len(), is_ascii: bool, steps in prop::collection::vec(step(), 120)) {
        let ((name, sound), theme) = (&SMALL[sample], if is_ascii { Theme { depth: Depth::None, is_ascii } } else { THEME });
        let (mut driver, mut size) = (Driver::open(name, theme), (120, 36));
        let (mut shown, mut terminal) = (Buffer::default(), vt100::Parser::default());
        for step in steps {
            match step {
                Step::Input(input) => drop(driver.app.receive(Message::Input(input))),
                Step::Resize(columns, rows) => size = (columns, rows),
                Step::Save(damage) => {
                    driver.folder.write(name, damaged(sound, &damage));
                    driver.expect("r", "");
                }
            }
            while let Ok(message) = driver.messages.try_recv() {
                driver.deliver(message);
            }
            let buffer = driver.draw(size.0, size.1);
            if shown.area != buffer.area {
                (shown, terminal) = (Buffer::empty(buffer.area), emulator(size.0 + 1, size.1 + 1));
            }
            let update = screen_update(&shown, &buffer, theme);
            prop_assert!(!is_ascii || update.is_ascii());
            terminal.process(update.as_bytes());
            for at in buffer.area.positions().filter(|&at| buffer[at].symbol().len() == 1) {
                prop_assert_eq!(terminal.screen().cell(at.y, at.x).unwrap().contents().trim(), buffer[at].symbol().trim());
            }
            shown = buffer;
        }
    }
}

//! The cost of one frame of a picture that fills a screen of 120×36: from the key to the bytes for the terminal.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use voxscope::draw::ansi::screen_update;
use voxscope::draw::theme::{Depth, Theme};
use voxscope::tui::keys::Key;
use voxscope::tui::{App, Input as Event, Message, Setup};
use voxscope::workspace::WatchMode;

use crate::inputs::{Input, loader};

const THEME: Theme = Theme { depth: Depth::True, is_ascii: false };
const SCREEN: Rect = Rect::new(0, 0, 120, 36);

pub struct Picture {
    app: App,
    shown: Buffer,
    /// What changes from frame to frame, and the key that does it.
    pub motion: &'static str,
    key: char,
}

impl Picture {
    pub fn open(input: &Input) -> Self {
        let (mailbox, messages) = mpsc::channel();
        let setup = Setup { watch: WatchMode::Off, ..Setup::new(vec![input.path.clone()], loader(), THEME) };
        let mut app = App::new(setup, mailbox);
        while app.is_blank() {
            app.receive(messages.recv().expect("the file loads"));
        }
        let (_, subject) = input.document.subjects().next().expect("there is something to picture");
        let (opening_keys, motion, key) = match (subject.grid(), subject.frames()) {
            (Some(_), _) => ("2zvv", "solid", 'l'),
            (None, Some(_)) => ("2z", "animated", '.'),
            (None, None) => ("2z", "model", 'l'),
        };
        let mut picture = Self { app, shown: Buffer::empty(SCREEN), motion, key };
        opening_keys.chars().for_each(|key| picture.press(key));
        picture
    }

    fn press(&mut self, key: char) {
        self.app.receive(Message::Input(Event::Key(Key::Char(key))));
        let mut buffer = Buffer::empty(SCREEN);
        self.app.draw(&mut buffer);
        while self.app.is_painting() {
            std::thread::sleep(Duration::from_millis(1));
            buffer.reset();
            self.app.draw(&mut buffer);
        }
        assert!(!screen_update(&self.shown, &buffer, THEME).is_empty(), "{key} changed nothing on the screen");
        self.shown = buffer;
    }

    pub fn next_frame(&mut self) -> Duration {
        let started = Instant::now();
        self.press(self.key);
        started.elapsed()
    }
}

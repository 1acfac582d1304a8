//! A program on a pseudo-terminal, and the screen that it draws. The SSH test and the benchmark share this file.

#![allow(dead_code, reason = "each of the three users needs a different part")]

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub parser: vt100::Parser,
    /// Every byte that the program has written.
    pub output: Vec<u8>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    chunks: Receiver<Vec<u8>>,
}

pub fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, pixel_width: 0, pixel_height: 0 }
}

pub fn emulator(cols: u16, rows: u16) -> vt100::Parser {
    vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0)
}

/// A command in a true-colour, UTF-8 environment.
pub fn command(program: &str, arguments: &[&dyn AsRef<OsStr>]) -> CommandBuilder {
    let mut command = CommandBuilder::new(program);
    command.args(arguments.iter().map(|argument| argument.as_ref()));
    command.env_remove("NO_COLOR");
    for (name, value) in [("TERM", "xterm-256color"), ("COLORTERM", "truecolor"), ("LC_ALL", "C.UTF-8")] {
        command.env(name, value);
    }
    command
}

impl Terminal {
    pub fn voxscope(arguments: &[&dyn AsRef<OsStr>]) -> Self {
        Self::start(command(env!("CARGO_BIN_EXE_voxscope"), arguments))
    }

    /// At 120×36. It answers no query.
    pub fn start(command: CommandBuilder) -> Self {
        let pair = native_pty_system().openpty(size(120, 36)).unwrap();
        let (child, mut reader) = (pair.slave.spawn_command(command).unwrap(), pair.master.try_clone_reader().unwrap());
        let (sender, chunks) = mpsc::channel();
        std::thread::spawn(move || {
            let mut chunk = vec![0; 1 << 16];
            while reader.read(&mut chunk).is_ok_and(|len| len > 0 && sender.send(chunk[..len].to_vec()).is_ok()) {}
        });
        let keyboard = pair.master.take_writer().unwrap();
        Self { child, parser: emulator(120, 36), output: Vec::new(), master: pair.master, keyboard, chunks }
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.parser.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.master.resize(size(cols, rows)).unwrap();
    }

    pub fn screen(&self) -> String {
        self.parser.screen().contents()
    }

    /// Takes in output, if any comes in time.
    pub fn read(&mut self, timeout: Duration) -> bool {
        let Ok(chunk) = self.chunks.recv_timeout(timeout) else { return false };
        self.parser.process(&chunk);
        self.output.extend(chunk);
        true
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_done(self) {
            assert!(
                self.read(deadline.saturating_duration_since(Instant::now())),
                "waited in vain for {what} on:\n{}",
                self.screen()
            );
        }
    }

    /// Whether the output does not end inside a frame.
    pub fn is_between_frames(&self) -> bool {
        let last = |mark: &[u8]| memchr::memmem::rfind(&self.output, mark);
        last(b"\x1b[?2026l") >= last(b"\x1b[?2026h")
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(text, |terminal| terminal.is_between_frames() && terminal.screen().contains(text));
    }

    pub fn has_written(&self, text: &str) -> bool {
        memchr::memmem::find(&self.output, text.as_bytes()).is_some()
    }

    /// Waits for the program to end, and checks that it gave the terminal back.
    #[track_caller]
    pub fn finish(&mut self) -> ExitStatus {
        self.wait_until("the main screen", |terminal| !terminal.parser.screen().alternate_screen());
        let (status, screen) = (self.child.wait().unwrap(), self.parser.screen());
        assert!(!screen.hide_cursor() && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None);
        status
    }

    /// Whether the terminal is in its ordinary, line-by-line mode.
    pub fn is_cooked(&self) -> bool {
        self.master.get_termios().unwrap().local_flags.iter_names().any(|(name, _)| name == "ICANON")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            let _ = (self.child.kill(), self.child.wait());
        }
    }
}

//! Standard output. A closed pipe is no error: the rest is dropped.

use std::io::{self, BufWriter, Stdout, Write};

use ratatui::text::Line;

use super::json;
use crate::draw::ansi;
use crate::draw::theme::Theme;

pub struct Out {
    pub theme: Theme,
    writer: BufWriter<Stdout>,
    error: Option<io::Error>,
}

impl Out {
    pub fn new(theme: Theme) -> Self {
        Self { theme, writer: BufWriter::with_capacity(1 << 16, io::stdout()), error: None }
    }

    /// Whether anybody still reads.
    pub fn is_open(&self) -> bool {
        self.error.is_none()
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        if self.is_open() {
            self.error = self.writer.write_all(bytes).err();
        }
    }

    pub fn line<'a>(&mut self, line: impl Into<Line<'a>>) {
        let mut text = String::new();
        ansi::push_line(&line.into(), self.theme, &mut text);
        self.bytes(text.as_bytes());
    }

    pub fn lines<'a>(&mut self, lines: impl IntoIterator<Item = Line<'a>>) {
        lines.into_iter().for_each(|line| self.line(line));
    }

    pub fn json(&mut self, value: &serde_json::Value) {
        self.bytes(json::text(value).as_bytes());
        self.bytes(b"\n");
    }

    pub fn flush(&mut self) {
        if self.is_open() {
            self.error = self.writer.flush().err();
        }
    }

    pub fn finish(&mut self) -> Result<(), String> {
        self.flush();
        let failure = self.error.as_ref().filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
        failure.map_or(Ok(()), |error| Err(format!("the output cannot be written: {error}")))
    }
}

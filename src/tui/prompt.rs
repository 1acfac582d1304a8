//! The line that is typed after `/` or `:`.

use super::keys::Key;

const LONGEST: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Search,
    GoTo,
    Filter,
}

pub struct Prompt {
    pub purpose: Purpose,
    pub text: String,
}

pub enum Typed {
    More,
    Accepted,
    Cancelled,
}

impl Prompt {
    pub fn new(purpose: Purpose) -> Self {
        Self { purpose, text: String::new() }
    }

    pub fn press(&mut self, key: Key) -> Typed {
        match key {
            Key::Enter => return Typed::Accepted,
            Key::Esc => return Typed::Cancelled,
            Key::Backspace if self.text.pop().is_none() => return Typed::Cancelled,
            Key::Char(c) if self.text.len() < LONGEST => self.text.push(c),
            Key::Ctrl('u') => self.text.clear(),
            Key::Ctrl('w') => {
                self.text.truncate(self.text.trim_end_matches([' ', '/']).rfind([' ', '/']).map_or(0, |at| at + 1))
            }
            _ => {}
        }
        Typed::More
    }

    /// The character before the text, and what to show while there is none.
    pub fn labels(&self) -> (&'static str, &'static str) {
        match self.purpose {
            Purpose::Search => ("/", "text, bytes such as 4e ?? 45, or in the View a block or #rrggbb"),
            Purpose::GoTo => (":", "a /path, an offset such as 0x1f0, a line such as L12, or x,y or x,y,z"),
            Purpose::Filter => ("/", "part of a name, a format or a rule"),
        }
    }
}

//! What a decoder may ask of the world outside its file.

use std::fmt;

use bytes::Bytes;

use super::cubeset::lua::Evaluation;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unreadable {
    Missing,
    /// Says why, as in `is not a regular file`.
    Refused(String),
    TooLarge,
    OutOfMemory,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Missing => "does not exist",
            Self::Refused(why) => why,
            Self::TooLarge => "is larger than the limit (--max-size)",
            Self::OutOfMemory => "does not fit in memory",
        })
    }
}

pub trait Host: Send + Sync {
    /// A regular file, by its path from the inspected file's folder.
    fn read_sibling(&self, path: &str) -> Result<Bytes, Unreadable>;

    /// The real name of the file beside the inspected one that has this name in any letter case.
    fn find_sibling(&self, name: &str) -> Option<String>;

    /// Runs a cubeset's Lua in the sandbox.
    fn evaluate_lua(&self, source: &[u8]) -> Evaluation;
}

/// The host of bytes that come from no file: there are no siblings, and no code is run.
pub struct NoHost;

impl Host for NoHost {
    fn read_sibling(&self, _path: &str) -> Result<Bytes, Unreadable> {
        Err(Unreadable::Missing)
    }

    fn find_sibling(&self, _name: &str) -> Option<String> {
        None
    }

    fn evaluate_lua(&self, _source: &[u8]) -> Evaluation {
        Evaluation::Unsupported { line: None, name: "a Lua interpreter".to_owned() }
    }
}

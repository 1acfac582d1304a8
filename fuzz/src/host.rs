//! Lets one input hold a file and what lies outside it.

use bytes::Bytes;
use voxscope::formats::cubeset::lua::Evaluation;
use voxscope::formats::{Host, Unreadable};

/// What follows this in an input is every neighbouring file, and the sandbox's answer too.
const BESIDE: &[u8] = b"\n<<beside>>\n";

pub struct Outside(Option<Bytes>);

pub fn split(input: &[u8]) -> (&[u8], Outside) {
    match memchr::memmem::find(input, BESIDE) {
        Some(at) => (&input[..at], Outside(Some(Bytes::copy_from_slice(&input[at + BESIDE.len()..])))),
        None => (input, Outside(None)),
    }
}

impl Host for Outside {
    /// A map's `.txt` is asked for before its `.json`, so JSON is not given as that.
    fn read_sibling(&self, path: &str) -> Result<Bytes, Unreadable> {
        self.0.clone().filter(|bytes| !(path.ends_with(".txt") && bytes.starts_with(b"{"))).ok_or(Unreadable::Missing)
    }

    fn find_sibling(&self, name: &str) -> Option<String> {
        self.0.is_some().then(|| name.to_owned())
    }

    /// No code is run: Lua in this process could not be stopped, and a child would be far too slow.
    fn evaluate_lua(&self, source: &[u8]) -> Evaluation {
        let (line, message) = (Some(source.len() / 3 % 16), "it failed".to_owned());
        match (&self.0, source.len() % 3) {
            (Some(answer), _) => Evaluation::Literal(answer.to_vec()),
            (None, 0) => Evaluation::Syntax { line, message },
            (None, 1) => Evaluation::Runtime { line, message },
            (None, _) => Evaluation::Unsupported { line, name: "os".to_owned() },
        }
    }
}

//! An index of an object's lines. A line is parsed again whenever it is looked at.

use std::ops::Range;

use super::line::{BlockLine, Line};
use super::options::{KNOWN, Outcome};
use super::positions::Positions;
use crate::decode::text::{Text, trimmed};
use crate::model::{Bounds, Span};

/// A line that is not blank.
pub struct Entry {
    start: usize,
    len: u32,
    /// 1 for the first line with its position, option key or kind; 2 for the next.
    pub nth: u32,
}

impl Entry {
    /// Of a line longer than 4 GiB, the rest is left out.
    pub fn new(line: Range<usize>) -> Self {
        Self { start: line.start, len: line.len().try_into().unwrap_or(u32::MAX), nth: 1 }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.len as usize
    }
}

pub struct Object {
    pub text: Text,
    pub entries: Vec<Entry>,
    /// The entries that are headers.
    pub headers: Vec<usize>,
    /// The last entry for each file triple.
    pub cells: Positions,
    /// The last entry that sets each known option, and what it sets.
    pub settings: [Option<(usize, Outcome)>; KNOWN.len()],
    pub bounds: Option<Bounds>,
    pub blocks: u64,
    pub branches: u64,
    pub options: u64,
}

impl Object {
    pub fn content(&self, entry: usize) -> Range<usize> {
        trimmed(self.text.bytes(), self.entries[entry].range())
    }

    pub fn line(&self, entry: usize) -> Line<'_> {
        Line::parse(&self.text.bytes()[self.content(entry)])
    }

    pub fn block(&self, entry: usize) -> Option<BlockLine<'_>> {
        if let Line::Block(block) = self.line(entry) { Some(block) } else { None }
    }

    pub fn span(&self, entry: usize) -> Span {
        self.text.span(self.entries[entry].range())
    }

    /// The first BO3 block or branch call, in a file with no BO2 block.
    pub fn bo3_call(&self) -> Option<Span> {
        const CALLS: [&str; 8] = ["block", "b", "randomblock", "rb", "branch", "br", "weightedbranch", "wbr"];
        let is_call = |&entry: &usize| {
            let line = self.text.string(self.content(entry));
            let parts =
                line.split_once('(').and_then(|(name, rest)| Some((name.trim(), rest.split_once(',')?.0.trim())));
            parts.is_some_and(|(name, first)| {
                CALLS.iter().any(|call| call.eq_ignore_ascii_case(name)) && first.parse::<i32>().is_ok()
            })
        };
        (self.blocks == 0).then(|| (0..self.entries.len()).find(is_call))?.map(|entry| self.span(entry))
    }
}

//! Asks the system for memory before it is needed, because an ordinary allocation that fails ends the process.

use memchr::memchr_iter;
use memmap2::MmapMut;

use super::Fault;
use super::limits::{self, MAX_ITEMS};
use crate::model::{Node, Span};

/// Less than this is taken for granted, so that small files make no system call.
const TRIFLE: usize = 8 << 20;
/// The most that an item takes, with its place in the tree opened and its lists just doubled.
const ITEM_COST: usize = 4096;
const ITEMS_PER_QUESTION: usize = 4096;
/// A byte of a code page can become three of UTF-8, in a buffer that grows by doubling.
const TRANSCODING_COST: usize = 6;

/// The pages are never touched, so asking costs no memory.
fn is_granted(bytes: usize) -> bool {
    bytes < TRIFLE || MmapMut::map_anon(bytes).is_ok()
}

/// Refuses what may need more memory than there is. `span` is where it is stored.
pub fn afford(bytes: usize, span: &Span) -> Result<(), Fault> {
    if is_granted(bytes) { Ok(()) } else { Err(limits::out_of_memory(span.clone(), bytes)) }
}

/// Why a container takes no more items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Full {
    Items,
    Memory { refused: usize },
}

impl Full {
    pub fn fault(self, span: Span, what: &str) -> Fault {
        match self {
            Self::Items => limits::too_many(span, what),
            Self::Memory { refused } => limits::out_of_memory(span, refused),
        }
    }
}

/// Whether a list of `count` records that take `cost` bytes each may grow. Ask before every record.
pub fn room_for_record(count: usize, cost: usize) -> Result<(), Full> {
    let needed = count.saturating_mul(cost);
    if !count.is_multiple_of(ITEMS_PER_QUESTION) || is_granted(needed) {
        Ok(())
    } else {
        Err(Full::Memory { refused: needed })
    }
}

/// Whether a container of `count` items may take another. Ask before every item.
pub fn room_for_item(count: usize) -> Result<(), Full> {
    if count >= MAX_ITEMS { Err(Full::Items) } else { room_for_record(count, ITEM_COST) }
}

/// As many nodes as there is room for, and then one that says why the rest is left out.
pub fn listed(nodes: impl Iterator<Item = Node>) -> Vec<Node> {
    let mut listed = Vec::new();
    for node in nodes {
        if let Err(full) = room_for_item(listed.len()) {
            listed.push(left_out(&full.fault(node.span, "items")));
            break;
        }
        listed.push(node);
    }
    listed
}

/// Stands in the tree for what a limit keeps out of it.
pub fn left_out(fault: &Fault) -> Node {
    Node::derived("not_listed", &fault.span, fault.message.as_str())
}

/// The most memory that a parser takes, in bytes, for each line and each byte of a text.
#[derive(Clone, Copy)]
pub struct TextCost {
    pub line: usize,
    pub byte: usize,
}

impl TextCost {
    pub fn afford(self, text: &[u8], span: &Span) -> Result<(), Fault> {
        let lines = || 1 + memchr_iter(b'\n', text).count() + memchr_iter(b'\r', text).count();
        let for_lines = if self.line == 0 { 0 } else { lines().saturating_mul(self.line) };
        let for_byte = self.byte + if text.is_ascii() { 0 } else { TRANSCODING_COST };
        afford(for_lines.saturating_add(text.len().saturating_mul(for_byte)), span)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Source;

    #[test]
    fn a_text_is_charged_for_the_lines_that_it_has() {
        let (text, span) = (vec![b'a'; 1 << 20], Source::new(None, Vec::new()).whole());
        assert!(TextCost { line: 1 << 20, byte: 1 }.afford(&text, &span).is_ok());
        let refusal = TextCost { line: usize::MAX / 2, byte: 1 }.afford(b"a\nb", &span).unwrap_err();
        assert_eq!(refusal.limit.unwrap().id, "limit/memory");
    }

    #[test]
    fn a_full_container_says_why() {
        assert_eq!((room_for_item(4096), room_for_item(MAX_ITEMS)), (Ok(()), Err(Full::Items)));
        assert_eq!(room_for_record(4096, usize::MAX), Err(Full::Memory { refused: usize::MAX }));
    }
}

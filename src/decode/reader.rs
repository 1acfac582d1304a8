//! A cursor for which reading a field and recording its span are one act.

use std::io::Cursor;

use binrw::{BinRead, Endian};

use crate::model::words::{joined, text_of};
use crate::model::{Node, Role, Span, Value};

/// Reads a fixed record from the start of `bytes`, if it fits.
pub fn read_record<T: for<'a> BinRead<Args<'a> = ()>>(bytes: &[u8], endian: Endian) -> Option<T> {
    T::read_options(&mut Cursor::new(bytes), endian, ()).ok()
}

/// Each read returns `None` when its field does not fit. The bytes left over then show as a gap.
pub struct Reader {
    rest: Span,
    endian: Endian,
    nodes: Vec<Node>,
}

impl Reader {
    pub fn read<T>(&mut self, name: &'static str, about: &'static str) -> Option<T>
    where
        T: for<'a> BinRead<Args<'a> = ()> + Into<Value> + Copy,
    {
        self.read_as(name, about, |node, _| node)
    }

    /// Reads a field and lets `explain` say what its value means.
    pub fn read_as<T>(
        &mut self,
        name: &'static str,
        about: &'static str,
        explain: impl FnOnce(Node, T) -> Node,
    ) -> Option<T>
    where
        T: for<'a> BinRead<Args<'a> = ()> + Into<Value> + Copy,
    {
        let span = self.peek(size_of::<T>())?;
        let value = read_record(span.bytes(), self.endian)?;
        self.push(explain(Node::new(name, span).value(value).about(about), value));
        Some(value)
    }

    /// Reads a length or another field that only frames content.
    pub fn framing<T>(&mut self, name: &'static str, about: &'static str) -> Option<T>
    where
        T: for<'a> BinRead<Args<'a> = ()> + Into<Value> + Copy,
    {
        self.read_as(name, about, |node, _| node.role(Role::Framing))
    }

    pub fn text(&mut self, name: &'static str, len: usize, about: &'static str) -> Option<()> {
        let span = self.peek(len)?;
        self.push(Node::new(name, span.clone()).value(text_of(span.bytes())).about(about));
        Some(())
    }

    /// Reads text that ends in a NUL.
    pub fn c_string(&mut self, name: &'static str, about: &'static str) -> Option<()> {
        let len = memchr::memchr(0, self.rest.bytes())?;
        let text = text_of(&self.rest.bytes()[..len]);
        self.push(Node::new(name, self.peek(len + 1)?).value(text).about(about));
        Some(())
    }

    /// Records bytes that are not taken apart; none make no node.
    pub fn blob(&mut self, name: &'static str, len: usize, about: &'static str) -> Option<()> {
        if len > 0 {
            self.push(Node::blob(name, self.peek(len)?).about(about));
        }
        Some(())
    }

    /// Records every whole record of `stride` bytes that is left, as one array.
    pub fn records_to_end(
        &mut self,
        name: &'static str,
        noun: &'static str,
        stride: usize,
        record: impl Fn(usize, Node) -> Node + Send + Sync + 'static,
    ) {
        let count = self.rest.len() / stride;
        let all = self.rest.part(0, count * stride);
        self.push(Node::new(name, all.clone()).array(count, noun, move |index| {
            record(index, Node::item(noun, index, all.part(index * stride, stride)).record())
        }));
    }

    /// Adds a node made elsewhere, and moves past it if it owns bytes here.
    pub fn push(&mut self, node: Node) {
        if node.role.owns_bytes() && node.span.is_in(&self.rest.source) {
            self.rest = self.rest.skip(node.span.end.saturating_sub(self.rest.start));
        }
        self.nodes.push(node);
    }

    /// The next `len` bytes, if there are that many.
    pub fn peek(&self, len: usize) -> Option<Span> {
        (len <= self.rest.len()).then(|| self.rest.part(0, len))
    }

    pub fn rest(&self) -> &Span {
        &self.rest
    }
}

/// Gives a node children that are read from its own bytes, on demand.
pub trait Fields {
    fn fields(self, endian: Endian, read: impl FnOnce(&mut Reader) -> Option<()> + Send + 'static) -> Self;
}

impl Fields for Node {
    fn fields(self, endian: Endian, read: impl FnOnce(&mut Reader) -> Option<()> + Send + 'static) -> Self {
        let rest = self.span.clone();
        self.parts(move || {
            let mut reader = Reader { rest, endian, nodes: Vec::new() };
            read(&mut reader);
            reader.nodes
        })
    }
}

/// Spells out the bits of `flags`, unknown ones too.
pub fn flag_names(flags: i64, names: &[(i64, &str)]) -> String {
    let unknown = names.iter().fold(flags, |rest, (bit, _)| rest & !bit);
    let known = names.iter().filter(|(bit, _)| flags & bit != 0).map(|(_, name)| (*name).to_owned());
    let all = joined(known.chain((unknown != 0).then(|| format!("unknown {:#x}", unknown as u32))), ", ");
    if all.is_empty() { "none".to_owned() } else { all }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Source;

    #[test]
    fn a_field_that_does_not_fit_leaves_a_gap() {
        let node = Node::new("record", Source::new(None, vec![1, 2, 3, 4, 5]).whole()).fields(Endian::Big, |r| {
            r.read::<u16>("first", "")?;
            r.read::<u32>("second", "").map(drop)
        });
        let seen: Vec<_> = node.children.iter().map(|child| (child.key, child.value, child.span.range())).collect();
        assert_eq!(seen, [("first".into(), Value::Int(258), 0..2), ("gap".into(), Value::None, 2..5)]);
    }

    #[test]
    fn unknown_flags_are_shown() {
        assert_eq!(flag_names(0x11, &[(1, "normals"), (2, "colours")]), "normals, unknown 0x10");
    }
}

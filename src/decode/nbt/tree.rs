//! NBT tags as nodes. A tag's type byte, name and count belong to its own node.

use super::{Kind, Tag};
use crate::decode::memory::listed;
use crate::model::words::counted;
use crate::model::{Node, Value, lazy};

impl Tag {
    pub fn node(&self) -> Node {
        self.node_with(|_, _, child| child)
    }

    /// This tag's node, with each child passed through `adapt` along with its index and tag.
    pub fn node_with(&self, adapt: impl Fn(usize, &Self, Node) -> Node + Send + Sync + 'static) -> Node {
        let node = Node::new(self.name().into_owned(), self.span.clone());
        let (tag, depth) = (self.clone(), self.depth + 1);
        if self.kind == Kind::Compound {
            let members = move || listed(tag.children().enumerate().map(|(i, child)| adapt(i, &child, child.node())));
            return node.note("compound").line(self.header_len).children(members);
        }
        let Some((kind, claimed, items)) = self.item_layout() else {
            return node.value(self.value()).note(if self.kind == Kind::List {
                "empty list"
            } else {
                self.kind.name()
            });
        };
        let item = move |index: usize, tag: &Self| adapt(index, tag, tag.node().named(index.to_string()).key(index));
        let node = node.line(items.start - self.span.start);
        match kind.fixed_size() {
            Some(size) => {
                let count = claimed.min(items.len() / size);
                let note = format!(
                    "{} of {}",
                    if self.kind == Kind::List { "list" } else { "array" },
                    counted(count, kind.name())
                );
                node.note(note).array(count, "item", move |index| {
                    item(index, &Self { kind, span: items.part(index * size, size), header_len: 0, depth })
                })
            }
            None => {
                let count = self.children().count();
                let tags = lazy(move || tag.children().collect::<Vec<_>>());
                node.note(format!("list of {}", counted(count, kind.name())))
                    .array(count, "item", move |index| item(index, &tags[index]))
            }
        }
    }

    /// Gives `node`, which stands for this tag, the children that [`Self::node_with`] makes.
    pub fn adapt_children(
        &self,
        mut node: Node,
        adapt: impl Fn(usize, &Self, Node) -> Node + Send + Sync + 'static,
    ) -> Node {
        node.children = self.node_with(adapt).children;
        node
    }

    fn value(&self) -> Value {
        let value = match self.kind {
            Kind::Float => self.number().map(|number| Value::from(number as f32)),
            Kind::Double => self.number().map(Value::from),
            Kind::String => self.string().map(|text| text.into_owned().into()),
            _ => self.integer().map(Value::from),
        };
        value.unwrap_or_default()
    }
}

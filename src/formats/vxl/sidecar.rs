//! The name and author in `NAME.txt` or `NAME.json`. The first is Python that a server runs; we only read it.

use crate::decode::json;
use crate::decode::text::{Text, guessed, lines};
use crate::formats::Context;
use crate::model::words::shortened;
use crate::model::{Fact, Node, Role, Source, Span, Syntax};

const KEYS: [&str; 4] = ["name", "version", "author", "description"];
/// Anything larger is some other file of the same name.
const MAX_SIZE: usize = 1 << 20;

pub struct Sidecar {
    pub node: Node,
    pub facts: Vec<Fact>,
}

pub fn read(stem: &str, context: &mut Context<'_>) -> Option<Sidecar> {
    let (name, bytes) = ["txt", "json"].into_iter().find_map(|extension| {
        let name = format!("{stem}.{extension}");
        context.host.read_sibling(&name).ok().filter(|bytes| bytes.len() <= MAX_SIZE).map(|bytes| (name, bytes))
    })?;
    let span = Source::from_bytes(Some(name.clone()), bytes).whole();
    context.mount(&span.source, context.base.join("sidecar"));
    let fields = if name.ends_with(".txt") {
        assignments(&span)
    } else {
        json::parse(&span).0.map_or_else(Vec::new, |json| json.member_nodes())
    };
    let fact = |key| {
        Some((key, shortened(&fields.iter().rfind(|field| field.name == key)?.value.to_string(), 300).into_owned()))
    };
    let facts = KEYS.into_iter().filter_map(fact).collect();
    let node = Node::new("sidecar", span)
        .note(name)
        .role(Role::Derived)
        .about("The file beside the map that names and credits it.");
    Some(Sidecar { node: node.children(move || fields), facts })
}

fn assignments(span: &Span) -> Vec<Node> {
    let (text, _) = Text::open(span, Syntax { line_comment: Some("#") });
    let bytes = text.bytes();
    let (mut nodes, mut consumed) = (Vec::new(), 0);
    for line in lines(bytes) {
        let assigned = |key: &'static str| {
            let rest = bytes[line.start..].strip_prefix(key.as_bytes())?.trim_ascii_start().strip_prefix(b"=")?;
            let (value, rest) = strings(rest)?;
            Some((key, value, bytes.len() - rest.len()))
        };
        if line.start >= consumed
            && let Some((key, value, end)) = KEYS.into_iter().find_map(assigned)
        {
            nodes.push(Node::new(key, text.span(line.start..end)).value(guessed(&value).into_owned()));
            consumed = end;
        }
    }
    nodes
}

/// One string, or several side by side in parentheses, and what follows.
fn strings(text: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let mut value = Vec::new();
    let Some(mut rest) = text.trim_ascii_start().strip_prefix(b"(") else {
        let rest = string(text.trim_ascii_start(), &mut value)?;
        return Some((value, rest));
    };
    loop {
        match rest.trim_ascii_start() {
            [b')', after @ ..] => return Some((value, after)),
            next => rest = string(next, &mut value)?,
        }
    }
}

fn string<'a>(text: &'a [u8], value: &mut Vec<u8>) -> Option<&'a [u8]> {
    let text = text.strip_prefix(b"u").unwrap_or(text);
    let quote = [&b"'''"[..], b"\"\"\"", b"'", b"\""].into_iter().find(|quote| text.starts_with(quote))?;
    let mut rest = &text[quote.len()..];
    loop {
        match rest {
            _ if rest.starts_with(quote) => return Some(&rest[quote.len()..]),
            [b'\\', escaped, after @ ..] => {
                value.push(if b"nt\n".contains(escaped) { b' ' } else { *escaped });
                rest = after;
            }
            [byte, after @ ..] => {
                value.push(*byte);
                rest = after;
            }
            [] => return None,
        }
    }
}

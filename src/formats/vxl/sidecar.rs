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
            Some((key, bytes[line.start..].strip_prefix(key.as_bytes())?.trim_ascii_start().strip_prefix(b"=")?))
        };
        if line.start >= consumed
            && let Some((key, mut rest)) = KEYS.into_iter().find_map(assigned)
        {
            let value = strings(&mut rest);
            // What a broken value took is not read again, or each line could cost as much as the whole file.
            consumed = bytes.len() - rest.len();
            nodes.extend(
                value.map(|value| Node::new(key, text.span(line.start..consumed)).value(guessed(&value).into_owned())),
            );
        }
    }
    nodes
}

/// Takes one string, or several side by side in parentheses.
fn strings(rest: &mut &[u8]) -> Option<Vec<u8>> {
    let mut value = Vec::new();
    if !take(rest, b"(") {
        return string(rest, &mut value).map(|()| value);
    }
    while !take(rest, b")") {
        string(rest, &mut value)?;
    }
    Some(value)
}

/// Takes a token and the blanks before it, if it is next.
fn take(rest: &mut &[u8], token: &[u8]) -> bool {
    rest.trim_ascii_start().strip_prefix(token).map(|after| *rest = after).is_some()
}

fn string(rest: &mut &[u8], value: &mut Vec<u8>) -> Option<()> {
    take(rest, b"u");
    let quote = [&b"'''"[..], b"\"\"\"", b"'", b"\""].into_iter().find(|quote| take(rest, quote))?;
    while !rest.starts_with(quote) {
        let (byte, len) = match *rest {
            [b'\\', escaped, ..] => (if b"nt\n".contains(escaped) { b' ' } else { *escaped }, 2),
            [byte, ..] => (*byte, 1),
            [] => return None,
        };
        value.push(byte);
        *rest = &rest[len..];
    }
    *rest = &rest[quote.len()..];
    Some(())
}

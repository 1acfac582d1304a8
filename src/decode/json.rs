//! JSON with spans, read as Python's `json` module reads it: `NaN` is a number and the later of two keys wins.

use std::ops::Range;
use std::sync::Arc;

use super::Fault;
use super::limits::{self, MAX_DEPTH};
use super::memory::{TextCost, room_for_item};
use super::text::{Text, guessed, parsed};
use crate::model::words::counted;
use crate::model::{Node, Span, Syntax, Value};

/// Strings are copied, into buffers that grow by doubling.
const COST: TextCost = TextCost { line: 0, byte: 3 };

#[derive(Clone, Debug)]
pub struct Json {
    /// An object member's span starts at its key.
    pub span: Span,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub enum Content {
    Null,
    Bool(bool),
    Number(f64),
    String(String),
    Array(Arc<[Json]>),
    Object(Arc<[(String, Json)]>),
}

/// The value, as far as it can be read, and what stopped the reading.
pub fn parse(span: &Span) -> (Option<Json>, Option<Fault>) {
    if let Err(fault) = COST.afford(span.bytes(), span) {
        return (None, Some(fault));
    }
    let (text, _) = Text::open(span, Syntax { line_comment: None });
    let mut parser = Parser { text: &text, bytes: text.bytes(), at: 0, items: 0, fault: None };
    let value = parser.value(None, 0);
    if parser.peek().is_some() {
        parser.expected("the end of the text");
    }
    (value, parser.fault)
}

struct Parser<'a> {
    text: &'a Text,
    bytes: &'a [u8],
    at: usize,
    items: usize,
    fault: Option<Fault>,
}

impl Parser<'_> {
    /// The next byte that is not blank; none once there is a fault.
    fn peek(&mut self) -> Option<u8> {
        self.at += self.bytes[self.at..].iter().take_while(|byte| b" \t\r\n".contains(byte)).count();
        self.bytes.get(self.at).copied().filter(|_| self.fault.is_none())
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn expected(&mut self, what: &str) {
        let found = self.peek().map_or("the text ends".to_owned(), |byte| format!("found `{}`", byte.escape_ascii()));
        let span = self.text.span(self.at..self.at + 1);
        self.fault.get_or_insert_with(|| Fault::new(span, format_args!("expected {what}, but {found}")));
    }

    fn value(&mut self, key_start: Option<usize>, depth: usize) -> Option<Json> {
        let first = self.peek();
        let start = key_start.unwrap_or(self.at);
        let room = room_for_item(self.items);
        self.items += 1;
        let content = match first {
            Some(_) if let Err(full) = room => return self.stop(|span| full.fault(span, "values")),
            Some(b'[' | b'{') if depth >= MAX_DEPTH => {
                return self.stop(|span| limits::too_deep(span, "values"));
            }
            Some(b'[') => Content::Array(self.sequence(b']', |parser| parser.value(None, depth + 1))),
            Some(b'{') => Content::Object(self.sequence(b'}', |parser| parser.member(depth + 1))),
            Some(b'"') => Content::String(self.string()?),
            _ => self.word()?,
        };
        Some(Json { span: self.text.span(start..self.at), content })
    }

    fn stop(&mut self, limit: impl FnOnce(Span) -> Fault) -> Option<Json> {
        self.fault = Some(limit(self.text.span(self.at..self.at + 1)));
        None
    }

    fn sequence<T>(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Option<T>) -> Arc<[T]> {
        self.at += 1;
        let mut items = Vec::new();
        if !self.eat(close) {
            loop {
                items.extend(item(self));
                if !self.eat(b',') {
                    break;
                }
            }
            if !self.eat(close) {
                self.expected(&format!("`,` or `{}`", char::from(close)));
            }
        }
        items.into()
    }

    fn member(&mut self, depth: usize) -> Option<(String, Json)> {
        if self.peek() != Some(b'"') {
            self.expected("a key in double quotes");
            return None;
        }
        let start = self.at;
        let key = self.string()?;
        if !self.eat(b':') {
            self.expected("`:`");
            return None;
        }
        Some((key, self.value(Some(start), depth)?))
    }

    fn string(&mut self) -> Option<String> {
        let mut end = self.at + 1;
        while self.bytes.get(end).is_some_and(|&byte| byte != b'"' && byte >= b' ') {
            end += if self.bytes[end] == b'\\' { 2 } else { 1 };
        }
        let range = self.at..(end + 1).min(self.bytes.len());
        let string = serde_json::from_str(&guessed(&self.bytes[range.clone()])).ok();
        self.finish_token(range, string, "a string that is not closed, or has a bad escape")
    }

    fn word(&mut self) -> Option<Content> {
        let len = self.bytes[self.at..]
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
            .count();
        if len == 0 || self.fault.is_some() {
            self.expected("a value");
            return None;
        }
        let content = match &self.bytes[self.at..self.at + len] {
            b"null" => Some(Content::Null),
            b"true" => Some(Content::Bool(true)),
            b"false" => Some(Content::Bool(false)),
            word @ (b"NaN" | b"Infinity" | b"-Infinity") => parsed(word).map(Content::Number),
            word => serde_json::from_slice::<f64>(word).ok().and(parsed(word)).map(Content::Number),
        };
        self.finish_token(self.at..self.at + len, content, "a word that is no JSON value")
    }

    fn finish_token<T>(&mut self, range: Range<usize>, token: Option<T>, otherwise: &str) -> Option<T> {
        match token {
            Some(_) => self.at = range.end,
            None => self.fault = Some(Fault::new(self.text.span(range), format_args!("found {otherwise}"))),
        }
        token
    }
}

impl Json {
    pub fn members(&self) -> Option<&[(String, Self)]> {
        if let Content::Object(members) = &self.content { Some(members) } else { None }
    }

    pub fn items(&self) -> Option<&[Self]> {
        if let Content::Array(items) = &self.content { Some(items) } else { None }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.members()?.iter().rev().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    pub fn string(&self) -> Option<&str> {
        if let Content::String(text) = &self.content { Some(text) } else { None }
    }

    pub fn number(&self) -> Option<f64> {
        if let Content::Number(number) = self.content { Some(number) } else { None }
    }

    pub fn value(&self) -> Value {
        match &self.content {
            Content::Bool(value) => (*value).into(),
            Content::Number(number) => Value::number(*number),
            Content::String(text) => text.as_str().into(),
            _ => Value::None,
        }
    }

    /// The nodes of an object's members.
    pub fn member_nodes(&self) -> Vec<Node> {
        self.members().unwrap_or_default().iter().map(|(key, value)| value.node(key.clone())).collect()
    }

    /// Gives a node this value's members or items as its children.
    pub fn beneath(&self, node: Node) -> Node {
        match self.content.clone() {
            Content::Array(items) => node.array(items.len(), "item", move |index| items[index].node(index.to_string())),
            Content::Object(_) => {
                let json = self.clone();
                node.children(move || json.member_nodes())
            }
            _ => node,
        }
    }

    pub fn node(&self, name: String) -> Node {
        let note = match &self.content {
            Content::Null => "null".to_owned(),
            Content::Object(members) => counted(members.len(), "key"),
            _ => String::new(),
        };
        self.beneath(Node::new(name, self.span.clone()).value(self.value()).note(note))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Source;

    fn read(text: &str) -> (Option<Json>, Option<Fault>) {
        parse(&Source::new(None, text.into()).whole())
    }

    #[test]
    fn a_member_spans_its_key_and_the_later_key_wins() {
        let (json, fault) = read(r#"{"a": 1, "a": "\u00e9"}"#);
        let member = json.as_ref().and_then(|json| json.get("a")).unwrap();
        assert_eq!((member.string(), member.span.range(), fault.is_none()), (Some("é"), 9..22, true));
    }

    #[test]
    fn what_came_before_a_fault_is_kept() {
        let (json, fault) = read("{\"a\": [1, 2],\n}");
        assert_eq!(json.unwrap().get("a").unwrap().items().unwrap().len(), 2);
        assert_eq!(fault.unwrap().span.line(), Some(2));
    }
}

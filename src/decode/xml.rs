//! XML with spans. Only the predefined and numeric entities are ever expanded.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Fault;
use super::limits::{self, MAX_DEPTH};
use super::memory::room_for_item;
use super::text::Text;
use crate::model::words::{quoted, shortened};
use crate::model::{Node, Span};

pub struct Attribute {
    pub name: String,
    pub value: String,
    pub span: Span,
}

pub struct Element {
    pub name: String,
    pub span: Span,
    pub start_tag: Span,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Arc<Element>>,
    /// What stands before its first child, with references resolved.
    pub text: Text,
}

/// An element whose end tag is still to come.
struct Open {
    name: String,
    start_tag: Range<usize>,
    attributes: Vec<Attribute>,
    children: Vec<Arc<Element>>,
    /// Ranges of its text, each with the character that it stands for if it is a reference.
    pieces: Vec<(Range<usize>, Option<char>)>,
}

/// The root element, as far as it can be read, and what stopped the reading. `text` must be valid UTF-8.
pub fn parse(text: &Text) -> (Option<Arc<Element>>, Option<Fault>) {
    let mut parser = Parser { text, open: Vec::new(), root: None, items: 0, reached: 0 };
    let fault = parser.run().err();
    while !parser.open.is_empty() {
        parser.close(parser.reached);
    }
    (parser.root, fault)
}

struct Parser<'a> {
    text: &'a Text,
    open: Vec<Open>,
    root: Option<Arc<Element>>,
    items: usize,
    /// The end of the last event that was understood.
    reached: usize,
}

impl Parser<'_> {
    fn fault(&self, range: Range<usize>, message: impl std::fmt::Display) -> Fault {
        Fault::new(self.text.span(range), shortened(&message.to_string(), 200))
    }

    fn run(&mut self) -> Result<(), Fault> {
        let source = std::str::from_utf8(self.text.bytes()).unwrap_or_default();
        if source.starts_with('\u{feff}') {
            return Err(self.fault(0..3, "there is a second byte-order mark"));
        }
        let forbidden = first_control_byte(source.as_bytes());
        let mut reader = Reader::from_str(&source[..forbidden.unwrap_or(source.len())]);
        reader.config_mut().check_comments = true;
        loop {
            let event = reader.read_event();
            let range = self.reached..(reader.buffer_position() as usize).max(self.reached);
            match (event, forbidden) {
                (Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_)), Some(at)) => {
                    return Err(self.fault(
                        at..at + 1,
                        format_args!("XML may not hold the control byte {:#04x}", source.as_bytes()[at]),
                    ));
                }
                (Err(error), _) => return Err(self.fault(range, error)),
                (Ok(Event::Eof), None) => return self.finish(range),
                (Ok(event), _) => self.event(event, range.clone())?,
            }
            self.reached = range.end;
        }
    }

    fn finish(&self, end: Range<usize>) -> Result<(), Fault> {
        match (self.open.last(), &self.root) {
            (Some(open), _) => Err(self.fault(end, format_args!("the text ends inside <{}>", open.name))),
            (None, None) => Err(self.fault(end, "there is no element")),
            (None, Some(_)) => Ok(()),
        }
    }

    fn event(&mut self, event: Event<'_>, range: Range<usize>) -> Result<(), Fault> {
        match event {
            Event::Start(tag) => self.start(&tag, range)?,
            Event::Empty(tag) => {
                self.start(&tag, range.clone())?;
                self.close(range.end);
            }
            Event::End(_) => self.close(range.end),
            Event::Text(_) => self.content(range, None)?,
            Event::CData(_) => self.content(range.start + "<![CDATA[".len()..range.end - "]]>".len(), None)?,
            Event::GeneralRef(reference) => {
                let unknown = || {
                    self.fault(range.clone(), format_args!("&{}; is not a predefined or numeric entity", &*reference))
                };
                let resolved = resolve(&reference).ok_or_else(unknown)?;
                self.content(range, Some(resolved))?;
            }
            Event::Decl(_) if range.start > 0 => {
                return Err(self.fault(range, "the XML declaration is not at the very start"));
            }
            _ => {}
        }
        Ok(())
    }

    fn count_item(&mut self, range: &Range<usize>) -> Result<(), Fault> {
        let room = room_for_item(self.items);
        self.items += 1;
        room.map_err(|full| full.fault(self.text.span(range.clone()), "elements, attributes and pieces of text"))
    }

    fn content(&mut self, range: Range<usize>, resolved: Option<char>) -> Result<(), Fault> {
        // References and comments cut a text into pieces, and each is kept until the element ends.
        if self.open.last().is_some_and(|open| open.children.is_empty() && !open.pieces.is_empty()) {
            self.count_item(&range)?;
        }
        match self.open.last_mut() {
            Some(open) if open.children.is_empty() => open.pieces.push((range, resolved)),
            None if !self.text.bytes()[range.clone()].trim_ascii().is_empty() => {
                let range = super::text::trimmed(self.text.bytes(), range);
                return Err(self.fault(range, "there is text outside the root element"));
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart<'_>, range: Range<usize>) -> Result<(), Fault> {
        let name: &str = &tag[..tag.len() - tag.attributes_raw().len()];
        if self.open.len() >= MAX_DEPTH {
            return Err(limits::too_deep(self.text.span(range), "elements"));
        } else if self.open.is_empty() && self.root.is_some() {
            return Err(self.fault(range, format_args!("<{name}> is a second root element")));
        } else if !is_name(name) {
            return Err(self.fault(range, format_args!("{} is not an element name", quoted(name))));
        }
        self.count_item(&range)?;
        let attributes = self.attributes(tag, range.start + 1, name.len())?;
        self.open.push(Open {
            name: name.to_owned(),
            start_tag: range,
            attributes,
            children: Vec::new(),
            pieces: Vec::new(),
        });
        Ok(())
    }

    /// `base` is where the tag's content starts in the text, and `at` is the end of its name in that content.
    fn attributes(&mut self, tag: &BytesStart<'_>, base: usize, mut at: usize) -> Result<Vec<Attribute>, Fault> {
        let mut attributes = Vec::new();
        let mut names = rustc_hash::FxHashSet::default();
        for attribute in tag.attributes().with_checks(false) {
            let start = tag.len() - tag[at..].trim_ascii_start().len();
            let rest = base + start..base + tag.len();
            self.count_item(&rest)?;
            let attribute = attribute
                .map_err(|_| self.fault(rest.clone(), "expected an attribute: a name, `=` and a value in quotes"))?;
            let name: &str = attribute.key.as_ref();
            let trouble = match () {
                () if !is_name(name) => Some("is not an attribute name; attributes are parted by spaces alone"),
                () if start == at => Some("needs a space before it"),
                () if !names.insert(name.to_owned()) => Some("is given twice"),
                () => attribute.value.contains('<').then_some("has a `<` in its value"),
            };
            if let Some(trouble) = trouble {
                return Err(self.fault(rest, format_args!("{} {trouble}", quoted(name))));
            }
            let value = attribute.normalized_value(XmlVersion::Explicit1_0).map_err(|error| self.fault(rest, error))?;
            let opening_quote = tag[start..].find(['"', '\'']).unwrap_or(0);
            at = (start + opening_quote + attribute.value.len() + 2).min(tag.len());
            attributes.push(Attribute {
                name: name.to_owned(),
                value: value.into_owned(),
                span: self.text.span(base + start..base + at),
            });
        }
        Ok(attributes)
    }

    fn close(&mut self, end: usize) {
        let Some(Open { name, start_tag, attributes, children, pieces }) = self.open.pop() else {
            return;
        };
        let text = match pieces.as_slice() {
            [] => self.text.part(start_tag.end..start_tag.end),
            [(range, None)] => self.text.part(range.clone()),
            [.., (last, _)] => self.text.spliced(pieces.iter().flat_map(|piece| self.resolved(piece)), last.end),
        };
        let span = self.text.span(start_tag.start..end);
        let element =
            Arc::new(Element { name, span, start_tag: self.text.span(start_tag), attributes, children, text });
        match self.open.last_mut() {
            Some(parent) => parent.children.push(element),
            None => self.root = Some(element),
        }
    }

    /// A piece of text with its line breaks made LF, as XML requires; `&#13;` before CR LF is then one break.
    fn resolved(&self, (range, resolved): &(Range<usize>, Option<char>)) -> Vec<(usize, Cow<'_, [u8]>)> {
        if let Some(c) = resolved {
            return vec![(range.start, c.to_string().into_bytes().into())];
        }
        let bytes = &self.text.bytes()[range.clone()];
        let lines = super::text::lines(bytes).flat_map(|line| {
            let line_break = (line.end < bytes.len()).then(|| (range.start + line.end, Cow::from(&b"\n"[..])));
            std::iter::once((range.start + line.start, Cow::from(&bytes[line]))).chain(line_break)
        });
        lines.collect()
    }
}

fn first_control_byte(bytes: &[u8]) -> Option<usize> {
    let is_forbidden = |&byte: &u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
    // The fold has no early exit, so it is vectorised; the search runs only on a damaged text.
    bytes.iter().fold(false, |any, byte| any | is_forbidden(byte)).then(|| bytes.iter().position(is_forbidden))?
}

fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || "_:".contains(c))
        && name.chars().all(|c| !c.is_ascii() || c.is_ascii_alphanumeric() || "_:.-".contains(c))
}

fn resolve(reference: &BytesRef<'_>) -> Option<char> {
    let numeric = reference.resolve_char_ref().ok()?.filter(|&c| c >= ' ' || "\t\n\r".contains(c));
    numeric.or_else(|| quick_xml::escape::resolve_xml_entity(reference)?.chars().next())
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    pub fn value_of(&self, attribute: &str) -> Option<&str> {
        self.attribute(attribute).map(|attribute| attribute.value.as_str())
    }

    pub fn children_named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Arc<Self>> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The nodes of the attributes, each with what `about` says of its name.
    pub fn attribute_nodes(&self, about: impl Fn(&str) -> &'static str) -> Vec<Node> {
        let node = |Attribute { name, value, span }: &Attribute| {
            Node::new(name.clone(), span.clone()).value(value.as_str()).about(about(name))
        };
        self.attributes.iter().map(node).collect()
    }

    /// The node of an element that means nothing special.
    pub fn node(self: &Arc<Self>) -> Node {
        let mut node = Node::new(self.name.clone(), self.span.clone());
        if !self.text.bytes().trim_ascii().is_empty() {
            node = node.value(super::text::guessed(self.text.bytes().trim_ascii()).into_owned());
        }
        let element = self.clone();
        node.children(move || {
            element.attribute_nodes(|_| "").into_iter().chain(element.children.iter().map(Self::node)).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Source, Syntax};

    fn read(xml: &str) -> (Option<Arc<Element>>, Option<Fault>) {
        parse(&Text::open(&Source::new(None, xml.into()).whole(), Syntax { line_comment: None }).0)
    }

    #[test]
    fn text_is_decoded_and_still_points_into_the_file() {
        let root = read("<a b = 'x&amp;y'>1;&#13;\r\n2;</a>").0.unwrap();
        assert_eq!((root.value_of("b"), root.attributes[0].span.range()), (Some("x&y"), 3..16));
        assert_eq!(root.text.bytes(), b"1;\r\n2;");
        assert_eq!(root.text.span(4..6).bytes(), b"2;");
    }

    #[test]
    fn what_expat_refuses_is_a_fault() {
        let entity = r#"<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>"#;
        for xml in [
            "",
            "<a>",
            "<a></b>",
            "<a/><a/>",
            "<a/>x",
            "<a b='1', c='2'/>",
            "<a b='1'c='2'/>",
            "<a b='1' b='2'/>",
            "<a>\0</a>",
            "<a>&</a>",
            entity,
        ] {
            assert!(read(xml).1.is_some(), "{xml}");
        }
    }

    #[test]
    fn the_tree_before_a_fault_is_kept() {
        assert_eq!(read("<a><b/><c><d x></c></a>").0.unwrap().children.len(), 2);
    }
}

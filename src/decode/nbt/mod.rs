//! Minecraft's NBT, read in place: nothing is built until a tag is asked for.

mod tree;

use std::borrow::Cow;

use super::Fault;
use super::limits::{self, MAX_DEPTH, MAX_ITEMS};
use crate::model::Span;
use crate::model::words::{counted, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Byte = 1,
    Short,
    Int,
    Long,
    Float,
    Double,
    ByteArray,
    String,
    List,
    Compound,
    IntArray,
    LongArray,
}

impl Kind {
    fn of(id: u8) -> Option<Self> {
        use Kind::*;
        let all = [Byte, Short, Int, Long, Float, Double, ByteArray, String, List, Compound, IntArray, LongArray];
        all.get(usize::from(id).checked_sub(1)?).copied()
    }

    pub fn name(self) -> &'static str {
        let names = [
            "byte",
            "short",
            "int",
            "long",
            "float",
            "double",
            "byte array",
            "string",
            "list",
            "compound",
            "int array",
            "long array",
        ];
        names[self as usize - 1]
    }

    fn fixed_size(self) -> Option<usize> {
        [1, 2, 4, 8, 4, 8].get(self as usize - 1).copied()
    }

    /// What an array of this kind holds.
    fn element(self) -> Option<Self> {
        match self {
            Self::ByteArray => Some(Self::Byte),
            Self::IntArray => Some(Self::Int),
            Self::LongArray => Some(Self::Long),
            _ => None,
        }
    }
}

/// A named tag, or an item of a list or array. A damaged one reaches to the end of the data.
#[derive(Clone, Debug)]
pub struct Tag {
    pub kind: Kind,
    /// From its type byte, if it has one, to its end.
    pub span: Span,
    /// The type byte and the name; 0 for an item.
    header_len: usize,
    depth: usize,
}

enum Cause {
    Ends(&'static str),
    UnknownType(u8),
    Count { count: i32, left: usize },
    TooDeep,
    TooMany,
}

/// Why a walk stopped, and where the innermost named tag around that place starts.
struct Stop {
    cause: Cause,
    tag_start: Option<usize>,
}

impl From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self { cause, tag_start: None }
    }
}

fn take<const N: usize>(bytes: &[u8], at: usize, what: &'static str) -> Result<[u8; N], Cause> {
    bytes.get(at..).and_then(<[u8]>::first_chunk).copied().ok_or(Cause::Ends(what))
}

fn string_end(bytes: &[u8], at: usize, what: &'static str) -> Result<usize, Cause> {
    let end = at + 2 + usize::from(u16::from_be_bytes(take(bytes, at, what)?));
    if end <= bytes.len() { Ok(end) } else { Err(Cause::Ends(what)) }
}

/// Reads a count, and checks it against the bytes that are left.
fn count_at(bytes: &[u8], at: usize, item_size: usize) -> Result<usize, Cause> {
    let count = i32::from_be_bytes(take(bytes, at, "a count")?);
    let left = bytes.len() - at - 4;
    usize::try_from(count).ok().filter(|count| count * item_size <= left).ok_or(Cause::Count { count, left })
}

fn payload_end(bytes: &[u8], kind: Kind, at: usize, depth: usize) -> Result<usize, Stop> {
    if let Some(size) = kind.fixed_size() {
        return if at + size <= bytes.len() { Ok(at + size) } else { Err(Cause::Ends("a number").into()) };
    }
    if let Some(size) = kind.element().and_then(Kind::fixed_size) {
        return Ok(at + 4 + size * count_at(bytes, at, size)?);
    }
    match kind {
        Kind::String => Ok(string_end(bytes, at, "a string")?),
        _ if depth >= MAX_DEPTH => Err(Cause::TooDeep.into()),
        Kind::List => list_end(bytes, at, depth),
        _ => compound_end(bytes, at, depth),
    }
}

fn list_end(bytes: &[u8], at: usize, depth: usize) -> Result<usize, Stop> {
    let [id] = take(bytes, at, "a list's header")?;
    let item_size = Kind::of(id).and_then(Kind::fixed_size);
    let count = count_at(bytes, at + 1, item_size.unwrap_or(1))?;
    match (Kind::of(id), item_size) {
        _ if count == 0 => Ok(at + 5),
        (None, _) => Err(Cause::UnknownType(id).into()),
        (_, Some(size)) => Ok(at + 5 + count * size),
        _ if count > MAX_ITEMS => Err(Cause::TooMany.into()),
        (Some(kind), None) => (0..count).try_fold(at + 5, |at, _| payload_end(bytes, kind, at, depth + 1)),
    }
}

fn compound_end(bytes: &[u8], mut at: usize, depth: usize) -> Result<usize, Stop> {
    for _ in 0..=MAX_ITEMS {
        if take(bytes, at, "a compound, before its closing 0 byte")? == [0] {
            return Ok(at + 1);
        }
        at = named_end(bytes, at, depth + 1)?;
    }
    Err(Cause::TooMany.into())
}

fn named_end(bytes: &[u8], start: usize, depth: usize) -> Result<usize, Stop> {
    let walk = || {
        let kind = Kind::of(bytes[start]).ok_or(Cause::UnknownType(bytes[start]))?;
        payload_end(bytes, kind, string_end(bytes, start + 1, "a tag's name")?, depth)
    };
    walk().map_err(|stop| Stop { tag_start: stop.tag_start.or(Some(start)), ..stop })
}

/// The root compound, as far as it can be read, and what stopped the reading.
pub fn parse(data: &Span) -> (Option<Tag>, Option<Fault>) {
    let bytes = data.bytes();
    if bytes.first() != Some(&(Kind::Compound as u8)) {
        let found = bytes.first().map_or("there is no data".to_owned(), |id| format!("the first byte is {id}"));
        return (
            None,
            Some(Fault::new(data.part(0, 1), format_args!("NBT starts with a compound, type 10, but {found}"))),
        );
    }
    let fault = named_end(bytes, 0, 0).err().map(|Stop { cause, tag_start }| {
        let span = data.skip(tag_start.unwrap_or(0));
        let name =
            Tag::named(&span, MAX_DEPTH).map_or_else(String::new, |tag| format!(" in tag {}", quoted(&tag.name())));
        match cause {
            Cause::Ends(what) => Fault::new(span, format_args!("the data ends inside {what}{name}")),
            Cause::UnknownType(id) => {
                Fault::new(span, format_args!("tag type {id}{name} does not exist; types run from 1 to 12"))
            }
            Cause::Count { count, left } => {
                Fault::new(span, format_args!("the count{name} is {count}, with {} left", counted(left, "byte")))
            }
            Cause::TooDeep => limits::too_deep(span, "tags"),
            Cause::TooMany => limits::too_many(span, "tags in one container"),
        }
    });
    (Tag::named(data, 0), fault)
}

fn java_string(bytes: &[u8]) -> Cow<'_, str> {
    cesu8::from_java_cesu8(bytes).unwrap_or_else(|_| crate::model::words::text_of(bytes).into())
}

impl Tag {
    fn named(rest: &Span, depth: usize) -> Option<Self> {
        let kind = Kind::of(*rest.bytes().first()?)?;
        Some(Self::at(rest, kind, string_end(rest.bytes(), 1, "").ok()?, depth))
    }

    fn at(rest: &Span, kind: Kind, header_len: usize, depth: usize) -> Self {
        let len = payload_end(rest.bytes(), kind, header_len, depth).unwrap_or(rest.len());
        Self { kind, span: rest.part(0, len), header_len, depth }
    }

    fn payload(&self) -> &[u8] {
        self.span.bytes().get(self.header_len..).unwrap_or_default()
    }

    fn name_bytes(&self) -> &[u8] {
        self.span.bytes().get(3..self.header_len).unwrap_or_default()
    }

    pub fn name(&self) -> Cow<'_, str> {
        java_string(self.name_bytes())
    }

    /// The kind, claimed number and bytes of a list's or an array's items.
    fn item_layout(&self) -> Option<(Kind, usize, Span)> {
        let (kind, skip) = match self.kind {
            Kind::List => (Kind::of(*self.payload().first()?)?, 1),
            kind => (kind.element()?, 0),
        };
        let count = i32::from_be_bytes(take(self.payload(), skip, "").ok()?);
        Some((kind, count.try_into().ok()?, self.span.skip(self.header_len + skip + 4)))
    }

    /// The items of an array, or of a list of numbers, as raw big-endian bytes.
    pub fn packed(&self, element: Kind) -> Option<Span> {
        let (kind, count, items) = self.item_layout()?;
        let size = kind.fixed_size().filter(|_| kind == element)?;
        Some(items.part(0, count.min(items.len() / size) * size))
    }

    /// A compound's members, or a list's or an array's items.
    pub fn children(&self) -> impl Iterator<Item = Self> + use<> {
        let depth = self.depth + 1;
        let (item_kind, count, mut rest) = match self.item_layout() {
            _ if depth > MAX_DEPTH => (None, 0, self.span.clone()),
            Some((kind, count, items)) => (Some(kind), count.min(MAX_ITEMS), items),
            None => (None, if self.kind == Kind::Compound { MAX_ITEMS } else { 0 }, self.span.skip(self.header_len)),
        };
        (0..count).map_while(move |_| {
            let child = match item_kind {
                _ if rest.is_empty() => return None,
                Some(kind) => Self::at(&rest, kind, 0, depth),
                None => Self::named(&rest, depth)?,
            };
            rest = rest.skip(child.span.len());
            Some(child)
        })
    }

    /// A compound's first member of that name.
    pub fn get(&self, name: &str) -> Option<Self> {
        self.members([name]).into_iter().next().flatten()
    }

    /// Several members at once, for one walk over the compound.
    pub fn members<const N: usize>(&self, names: [&str; N]) -> [Option<Self>; N] {
        let mut found = [const { None }; N];
        for child in self.children().take_while(|_| self.kind == Kind::Compound) {
            if let Some(index) = names.iter().position(|name| name.as_bytes() == child.name_bytes()) {
                found[index].get_or_insert(child);
            }
        }
        found
    }

    pub fn integer(&self) -> Option<i64> {
        let payload = self.payload();
        match self.kind {
            Kind::Byte => Some(i8::from_be_bytes(*payload.first_chunk()?).into()),
            Kind::Short => Some(i16::from_be_bytes(*payload.first_chunk()?).into()),
            Kind::Int => Some(i32::from_be_bytes(*payload.first_chunk()?).into()),
            Kind::Long => Some(i64::from_be_bytes(*payload.first_chunk()?)),
            _ => None,
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self.kind {
            Kind::Float => Some(f32::from_be_bytes(*self.payload().first_chunk()?).into()),
            Kind::Double => Some(f64::from_be_bytes(*self.payload().first_chunk()?)),
            _ => self.integer().map(|integer| integer as f64),
        }
    }

    pub fn string(&self) -> Option<Cow<'_, str>> {
        self.payload().get(2..).filter(|_| self.kind == Kind::String).map(java_string)
    }
}

//! Lua values, each with its place, and Lua's own conversions between them.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::decode::text::{guessed, parsed};

/// Lua stores a constructor's positional items this many at a time, after the keyed ones among them.
const ITEMS_PER_FLUSH: usize = 50;

/// Keys and rows of letters are short and very many, so they are kept off the heap.
pub type LuaString = SmallVec<[u8; 16]>;

#[derive(Clone, Debug)]
pub struct Value {
    pub data: Data,
    /// In a table, this starts at the key.
    pub place: Range<usize>,
    /// Whether the text at `place` is this very value, and not only the nearest source of it.
    pub is_in_place: bool,
}

#[derive(Clone, Debug)]
pub enum Data {
    Nil,
    Bool(bool),
    Number(f64),
    /// `verbatim` is where the bytes stand in the text, if they stand there unescaped.
    String {
        bytes: LuaString,
        verbatim: Option<u32>,
    },
    Table(Arc<Table>),
    /// Known only by running the text.
    Code,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// An item with no key, by its number from 1.
    Position(i64),
    Index(i64),
    Name(LuaString),
    Other,
}

/// Entries in the order of the text, overridden ones too.
#[derive(Clone, Debug, Default)]
pub struct Table(pub Vec<(Key, Value)>);

impl Table {
    /// The later of two equal keys wins, and a nil is no entry.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.written(name).filter(|value| !value.is_nil())
    }

    /// The last entry of a name, even if it is nil.
    pub fn written(&self, name: &str) -> Option<&Value> {
        let found = self.0.iter().rfind(|(key, _)| matches!(key, Key::Name(key) if **key == *name.as_bytes()));
        found.map(|(_, value)| value)
    }

    /// The entries with whole numbers as keys, in their order.
    pub fn numbered(&self) -> Vec<(i64, &Value)> {
        let (mut stored, mut pending) = (BTreeMap::new(), Vec::with_capacity(self.0.len()));
        let has_indices = self.0.iter().any(|(key, _)| matches!(key, Key::Index(_)));
        for (key, value) in &self.0 {
            if has_indices && pending.len() == ITEMS_PER_FLUSH {
                stored.extend(pending.drain(..));
            }
            match *key {
                Key::Position(index) => pending.push((index, value)),
                Key::Index(index) => drop(stored.insert(index, value)),
                _ => {}
            }
        }
        if has_indices {
            stored.extend(pending);
            pending = stored.into_iter().collect();
        }
        pending.retain(|(_, value)| !value.is_nil());
        pending
    }

    /// The values from index 1 up to the first that is missing or not `wanted`, and the first entry left over.
    pub fn sequence(&self, wanted: impl Fn(&Value) -> bool) -> (Vec<&Value>, Option<(i64, &Value)>) {
        let mut numbered = self.numbered();
        numbered.retain(|(index, _)| *index >= 1);
        let len = numbered
            .iter()
            .zip(1..)
            .take_while(|((index, value), expected)| index == expected && wanted(value))
            .count();
        (numbered[..len].iter().map(|(_, value)| *value).collect(), numbered.get(len).copied())
    }
}

impl Value {
    pub fn is_nil(&self) -> bool {
        matches!(self.data, Data::Nil)
    }

    pub fn table(&self) -> Option<&Table> {
        if let Data::Table(table) = &self.data { Some(table) } else { None }
    }

    pub fn get(&self, name: &str) -> Option<&Self> {
        self.table()?.get(name)
    }

    /// A number, or a string that spells one.
    pub fn number(&self) -> Option<f64> {
        match &self.data {
            Data::Number(number) => Some(*number),
            Data::String { bytes, .. } => parse_number(bytes.trim_ascii()),
            _ => None,
        }
    }

    /// As the server reads an integer field: cut toward zero, to 32 bits.
    pub fn integer(&self) -> Option<i64> {
        self.number().map(|number| (number as i32).into())
    }

    /// A string, or a number spelt as one.
    pub fn bytes(&self) -> Option<Cow<'_, [u8]>> {
        match &self.data {
            Data::String { bytes, .. } => Some(Cow::Borrowed(bytes)),
            Data::Number(number) => Some(spell_number(*number).into_bytes().into()),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<String> {
        self.bytes().map(|bytes| guessed(&bytes).into_owned())
    }

    /// The value in a message: `"east"`, `4`, `a table`.
    pub fn describe(&self) -> String {
        match &self.data {
            Data::Nil => "nil".to_owned(),
            Data::Bool(flag) => flag.to_string(),
            Data::Number(number) => spell_number(*number),
            Data::String { bytes, .. } => crate::model::words::quoted(&guessed(bytes)),
            Data::Table(_) => "a table".to_owned(),
            Data::Code => "code".to_owned(),
        }
    }
}

/// As C's `strtod` reads a number.
pub fn parse_number(text: &[u8]) -> Option<f64> {
    match text {
        [digit @ b'0'..=b'9'] => Some((digit - b'0').into()),
        [b'0', b'x' | b'X', hex @ ..] | [b'+', b'0', b'x' | b'X', hex @ ..] => parse_hex(hex),
        [b'-', b'0', b'x' | b'X', hex @ ..] => parse_hex(hex).map(|number| -number),
        _ => parsed(text),
    }
}

/// Digits with an optional point, and then an optional power of two, as in `1.8p4`.
fn parse_hex(text: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(text).ok()?;
    let (mantissa, power) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut digits = whole.chars().chain(fraction.chars()).peekable();
    digits.peek()?;
    let sum = digits.try_fold(0.0, |sum, digit| Some(sum * 16.0 + f64::from(digit.to_digit(16)?)))?;
    Some(sum * (f64::from(power.parse::<i32>().ok()?) - 4.0 * fraction.len() as f64).exp2())
}

/// C's `%.14g`, which is how Lua turns a number into a string.
fn spell_number(number: f64) -> String {
    let scientific = format!("{number:.13e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return scientific.to_lowercase();
    };
    let exponent: i32 = exponent.parse().unwrap_or(0);
    let short = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text.to_owned() }
    };
    if (-4..14).contains(&exponent) {
        short(&format!("{number:.*}", (13 - exponent) as usize))
    } else {
        format!("{}e{}{:02}", short(mantissa), if exponent < 0 { '-' } else { '+' }, exponent.abs())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hexadecimal_numbers_may_have_a_point_and_a_power() {
        let texts = ["0x1F", "-0x1.8", "0x.10", "0x1p4", "0x", "0x.", "0x1p", "0xg"];
        let numbers = [Some(31.0), Some(-1.5), Some(0.0625), Some(16.0), None, None, None, None];
        assert_eq!(texts.map(|text| parse_number(text.as_bytes())), numbers);
    }
}

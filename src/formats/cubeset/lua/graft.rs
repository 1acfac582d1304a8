//! Gives evaluated values, which have no places, the nearest places that the text knows.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token};
use super::value::{Data, Key, LuaString, Table, Value};

/// Where each string literal of a text first stands, and where its bytes do.
type Literals = FxHashMap<LuaString, (Range<usize>, Option<u32>)>;

/// `written` is what the parser made of the same global, and `code` the first code in the text.
pub fn graft(evaluated: &Value, written: Option<&Value>, code: Range<usize>, text: &[u8]) -> Value {
    let (mut lexer, mut literals) = (Lexer::new(text), Literals::default());
    loop {
        match lexer.next() {
            (Token::String { bytes, verbatim }, range) => {
                literals.entry(bytes).or_insert((range, verbatim));
            }
            (Token::End | Token::Invalid(_), _) => break,
            _ => {}
        }
    }
    place(evaluated, written, &code, true, &literals)
}

fn same_slot(key: &Key) -> Key {
    if let Key::Position(index) = *key { Key::Index(index) } else { key.clone() }
}

/// `may_own` is whether the enclosing table was written where it stands.
fn place(value: &Value, written: Option<&Value>, nearest: &Range<usize>, may_own: bool, literals: &Literals) -> Value {
    let mut range = written.map_or(nearest, |written| &written.place).clone();
    let data = match (&value.data, written.map(|written| &written.data)) {
        (Data::Table(table), _) => {
            let entries = written.and_then(Value::table).map_or(&[][..], |table| &table.0);
            // Other keys cannot be told apart. A place is given out once, since its bytes can have only one owner.
            let known = entries.iter().filter(|(key, _)| *key != Key::Other);
            let mut by_key: FxHashMap<_, _> = known.map(|(key, value)| (same_slot(key), value)).collect();
            let may_own = may_own && written.is_some_and(|written| written.is_in_place);
            let mut entries: Vec<_> = table
                .0
                .iter()
                .map(|(key, value)| {
                    (key.clone(), place(value, by_key.remove(&same_slot(key)), &range, may_own, literals))
                })
                .collect();
            // Evaluation loses the order of keys; the text's order reads better.
            entries.sort_by_key(|(key, value)| matches!(key, Key::Name(_)).then_some(value.place.start));
            Data::Table(Arc::new(Table(entries)))
        }
        (Data::String { bytes, .. }, Some(literal @ Data::String { bytes: same, .. })) if bytes == same => {
            literal.clone()
        }
        (Data::String { bytes, .. }, _) => {
            let literal = literals.get(bytes).filter(|_| written.is_none());
            range = literal.map_or(range, |literal| literal.0.clone());
            Data::String { bytes: bytes.clone(), verbatim: literal.and_then(|literal| literal.1) }
        }
        (other, _) => other.clone(),
    };
    Value { data, place: range, is_in_place: may_own && written.is_some() }
}

//! Table constructors, which are nearly all of a cubeset.

use std::sync::Arc;

use super::lexer::Token;
use super::parser::Parser;
use super::value::{Data, Key, LuaString, Table, Value};

impl Parser<'_> {
    pub fn table(&mut self) -> Data {
        let opening = self.range.start;
        self.advance();
        let (first_entry, mut positions) = (self.entries.len(), 0);
        while !self.is("}") && !matches!(self.token, Token::End) {
            let start = self.range.start;
            let key = self.key().unwrap_or_else(|| {
                positions += 1;
                Key::Position(positions)
            });
            if let Some(value) = self.literal_and_comma(start) {
                self.entries.push((key, value));
                continue;
            }
            let value = self.expression();
            if self.fault.is_none() || !value.is_nil() {
                self.entries.push((key, Value { place: start..value.place.end, ..value }));
            }
            if !self.eat(",") && !self.eat(";") {
                break;
            }
        }
        if !self.eat("}") && self.fault.is_none() {
            let line = self.text.span(opening..opening).line().unwrap_or(1);
            self.expected(&format!("`,` or the `}}` that closes the table of line {line}"));
        }
        Data::Table(Arc::new(Table(self.entries.drain(first_entry..).collect())))
    }

    /// Nearly every entry is a plain literal and a comma, which needs none of the work of an expression.
    fn literal_and_comma(&mut self, start: usize) -> Option<Value> {
        if !(self.has_room() && matches!(self.token, Token::Number(_) | Token::String { .. }) && self.lexer.eat_comma())
        {
            return None;
        }
        let place = start..self.range.end;
        (self.items, self.range.end) = (self.items + 1, place.end + 1);
        let data = match self.advance() {
            Token::Number(number) => Data::Number(number),
            Token::String { bytes, verbatim } => Data::String { bytes, verbatim },
            _ => Data::Nil,
        };
        Some(Value { data, place, is_in_place: true })
    }

    fn key(&mut self) -> Option<Key> {
        let start = self.range.start;
        let key = if self.eat("[") {
            let key = self.expression();
            self.expect("]");
            match key.data {
                Data::String { bytes, .. } => Key::Name(bytes),
                Data::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => Key::Index(number as i64),
                Data::Nil => {
                    // Lua raises an error on a nil key, and is left to word it.
                    self.code_from(start);
                    Key::Other
                }
                _ => Key::Other,
            }
        } else if matches!(self.token, Token::Name) && self.next_is("=") {
            Key::Name(LuaString::from_slice(self.name()))
        } else {
            return None;
        };
        self.expect("=");
        Some(key)
    }
}

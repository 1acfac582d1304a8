//! Expressions: constants are folded into values, and anything else is noted as code.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::echoes::Echoes;
use super::lexer::{Lexer, Token};
use super::value::{Data, Key, Value};
use crate::decode::Fault;
use crate::decode::limits::{self, MAX_DEPTH};
use crate::decode::memory::room_for_item;
use crate::decode::text::Text;
use crate::model::words::shortened;

/// Lua itself gives up on a text that nests deeper.
const LUA_MAX_LEVELS: usize = 198;
const UNARY_PRIORITY: u8 = 8;
/// Longer constants are left to the sandbox, so that folding `..` stays linear.
const LONGEST_FOLDED: usize = 1 << 12;

/// Names that mean something to the server before the text assigns them.
const BUILT_IN: [&str; 15] = [
    "_G",
    "_VERSION",
    "string",
    "table",
    "math",
    "io",
    "os",
    "debug",
    "package",
    "coroutine",
    "require",
    "dofile",
    "print",
    "tostring",
    "tonumber",
];

pub struct Chunk {
    /// The last value that the text plainly assigns to the global, as far as it could be read.
    pub global: Option<Value>,
    /// The first thing that is more than the assignment of a constant.
    pub code: Option<Range<usize>>,
    pub fault: Option<Fault>,
}

pub fn parse(text: &Text) -> Chunk {
    // The server hands Lua a C string.
    let bytes = &text.bytes()[..memchr::memchr(0, text.bytes()).unwrap_or(text.bytes().len())];
    let mut parser = Parser {
        text,
        lexer: Lexer::new(bytes),
        token: Token::End,
        range: 0..0,
        previous_end: 0,
        variables: FxHashMap::default(),
        echoes: Echoes::default(),
        entries: Vec::new(),
        depth: 0,
        too_deep_for_lua: None,
        items: 0,
        code: None,
        fault: None,
    };
    parser.advance();
    parser.block();
    if parser.token != Token::End {
        parser.expected("the end of the text");
    }
    let too_deep = parser
        .too_deep_for_lua
        .map(|range| Fault::new(text.span(range), "the text nests deeper than the 200 levels that Lua allows"));
    Chunk {
        global: parser.variables.remove(super::GLOBAL.as_bytes()),
        code: parser.code,
        fault: parser.fault.or(too_deep),
    }
}

/// After a fault the token is always `End`, so every loop finishes and what was read is kept.
pub(super) struct Parser<'a> {
    pub text: &'a Text,
    pub lexer: Lexer<'a>,
    pub token: Token,
    pub range: Range<usize>,
    pub previous_end: usize,
    pub variables: FxHashMap<&'a [u8], Value>,
    echoes: Echoes,
    /// Those of every table that is open, so that each table is allocated once, at its final size.
    pub entries: Vec<(Key, Value)>,
    depth: usize,
    too_deep_for_lua: Option<Range<usize>>,
    pub items: usize,
    code: Option<Range<usize>>,
    pub fault: Option<Fault>,
}

/// Left and right priority.
fn priority(operator: &str) -> Option<(u8, u8)> {
    Some(match operator {
        "or" => (1, 1),
        "and" => (2, 2),
        "<" | ">" | "<=" | ">=" | "~=" | "==" => (3, 3),
        ".." => (5, 4),
        "+" | "-" => (6, 6),
        "*" | "/" | "%" => (7, 7),
        "^" => (10, 9),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub fn advance(&mut self) -> Token {
        if self.fault.is_some() {
            return Token::End;
        }
        self.previous_end = self.range.end;
        let (token, range) = self.lexer.next();
        self.range = range;
        let previous = std::mem::replace(&mut self.token, token);
        if matches!(self.token, Token::Invalid(_) | Token::Stray) {
            self.refuse_token();
        }
        previous
    }

    #[cold]
    fn refuse_token(&mut self) {
        let message = if let Token::Invalid(why) = self.token {
            why.to_owned()
        } else {
            // The code point tells a no-break space or a curly quote from what it looks like.
            let c = self.text.string(self.range.clone()).chars().next().unwrap_or_default();
            format!("the character `{c}` (U+{:04X}) cannot stand outside a string or a comment", u32::from(c))
        };
        self.stop(Fault::new(self.text.span(self.range.clone()), message));
    }

    fn stop(&mut self, fault: Fault) {
        self.fault.get_or_insert(fault);
        self.token = Token::End;
    }

    pub fn is(&self, symbol: &str) -> bool {
        matches!(self.token, Token::Symbol(found) if found == symbol)
    }

    #[inline]
    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.is(symbol);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, symbol: &str) {
        if !self.eat(symbol) {
            self.expected(&format!("`{symbol}`"));
        }
    }

    pub fn expected(&mut self, what: &str) {
        let found = if self.token == Token::End {
            "the text ends".to_owned()
        } else {
            format!("found `{}`", shortened(&self.text.string(self.range.clone()), 40))
        };
        self.stop(Fault::new(self.text.span(self.range.clone()), format_args!("expected {what}, but {found}")));
    }

    pub fn name(&mut self) -> &'a [u8] {
        let name = &self.text.bytes()[self.range.clone()];
        if !matches!(self.token, Token::Name) {
            self.expected("a name");
        }
        self.advance();
        name
    }

    pub fn next_is(&self, symbol: &'static str) -> bool {
        self.lexer.is_before(symbol)
    }

    /// Notes that the text from `start` to here must be run.
    pub fn code_from(&mut self, start: usize) -> Data {
        self.code.get_or_insert(start..self.previous_end.max(start));
        Data::Code
    }

    /// Whether one more value passes no limit.
    pub fn has_room(&self) -> bool {
        self.depth < LUA_MAX_LEVELS && room_for_item(self.items).is_ok()
    }

    /// Runs `read` one level deeper, unless that is too deep.
    pub fn nested<T>(&mut self, otherwise: T, read: impl FnOnce(&mut Self) -> T) -> T {
        let room = room_for_item(self.items);
        self.items += 1;
        if self.depth > MAX_DEPTH || room.is_err() {
            let span = self.text.span(self.range.clone());
            self.stop(match room {
                Err(full) => full.fault(span, "values"),
                Ok(()) => limits::too_deep(span, "tables and blocks"),
            });
            return otherwise;
        }
        if self.depth >= LUA_MAX_LEVELS {
            self.too_deep_for_lua.get_or_insert(self.range.clone());
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn value_from(&self, start: usize, data: Data) -> Value {
        Value { data, place: start..self.previous_end.max(start), is_in_place: true }
    }

    pub fn expression(&mut self) -> Value {
        self.operation(0)
    }

    fn operation(&mut self, limit: u8) -> Value {
        let start = self.range.start;
        self.nested(self.value_from(start, Data::Nil), |parser| {
            let mut left = match parser.token {
                Token::Symbol(operator @ ("-" | "not" | "#")) => {
                    parser.advance();
                    let operand = parser.operation(UNARY_PRIORITY);
                    let data = if operator == "-" {
                        parser.arithmetic(start, [&operand, &operand], |a, _| -a)
                    } else {
                        parser.code_from(start)
                    };
                    parser.value_from(start, data)
                }
                _ => parser.operand(),
            };
            while let Token::Symbol(operator) = parser.token
                && let Some((_, right)) = priority(operator).filter(|(left, _)| *left > limit)
            {
                parser.advance();
                let right = parser.operation(right);
                let data = parser.fold(start, operator, [&left, &right]);
                left = parser.value_from(start, data);
            }
            left
        })
    }

    fn fold(&mut self, start: usize, operator: &str, operands: [&Value; 2]) -> Data {
        match operator {
            "+" => self.arithmetic(start, operands, |a, b| a + b),
            "-" => self.arithmetic(start, operands, |a, b| a - b),
            "*" => self.arithmetic(start, operands, |a, b| a * b),
            "/" => self.arithmetic(start, operands, |a, b| a / b),
            "%" => self.arithmetic(start, operands, |a, b| a - (a / b).floor() * b),
            "^" => self.arithmetic(start, operands, f64::powf),
            ".." => match operands.map(Value::bytes) {
                [Some(a), Some(b)] if a.len() + b.len() <= LONGEST_FOLDED => {
                    Data::String { bytes: [a, b].concat().into(), verbatim: None }
                }
                _ => self.code_from(start),
            },
            _ => self.code_from(start),
        }
    }

    fn arithmetic(&mut self, start: usize, operands: [&Value; 2], apply: fn(f64, f64) -> f64) -> Data {
        match operands.map(Value::number) {
            [Some(a), Some(b)] => Data::Number(apply(a, b)),
            _ if self.code.is_some() => Data::Code,
            [first, _] => {
                let operand = operands[usize::from(first.is_some())];
                let written = shortened(&self.text.string(operand.place.clone()), 40).into_owned();
                let message =
                    format!("arithmetic on `{written}`, which is {}; a string needs quotes", operand.describe());
                self.stop(Fault::new(self.text.span(start..self.previous_end.max(start)), message));
                Data::Nil
            }
        }
    }

    fn operand(&mut self) -> Value {
        let start = self.range.start;
        let data = match self.token {
            Token::Name | Token::Symbol("(") => return self.suffixed().0,
            Token::Symbol("{") => self.table(),
            Token::Number(_) | Token::String { .. } | Token::Symbol("nil" | "true" | "false" | "..." | "function") => {
                match self.advance() {
                    Token::Number(number) => Data::Number(number),
                    Token::String { bytes, verbatim } => Data::String { bytes, verbatim },
                    Token::Symbol(word @ ("true" | "false")) => Data::Bool(word == "true"),
                    Token::Symbol("nil") => Data::Nil,
                    token => {
                        self.code_from(start);
                        if token == Token::Symbol("function") {
                            self.function_body();
                        }
                        Data::Code
                    }
                }
            }
            _ => {
                self.expected("a value");
                Data::Nil
            }
        };
        self.value_from(start, data)
    }

    /// A name or a parenthesis with any indexing and calls after it, and whether it ends in a call.
    pub fn suffixed(&mut self) -> (Value, bool) {
        let (start, mut is_call) = (self.range.start, false);
        let (mut data, mut is_in_place) = (Data::Nil, true);
        if self.eat("(") {
            Value { data, is_in_place, .. } = self.expression();
            self.expect(")");
        } else {
            let name = self.name();
            if let Some(known) = self.variables.get(name) {
                // Its literal is elsewhere, and still the best guide to where its parts came from.
                data = if known.table().is_some() { self.echoes.copy(&known.data) } else { Data::Code };
                is_in_place = false;
                self.code_from(start);
            } else if self.code.is_some() || BUILT_IN.iter().any(|known| known.as_bytes() == name) {
                data = self.code_from(start);
            }
        }
        while matches!(self.token, Token::Symbol("." | "[" | ":" | "(" | "{") | Token::String { .. }) {
            data = self.code_from(start);
            is_call = !self.is(".") && !self.is("[");
            if self.eat("[") {
                self.expression();
                self.expect("]");
            } else if self.eat(".") || self.eat(":") {
                self.name();
            }
            if is_call {
                self.arguments();
            }
        }
        (Value { is_in_place, ..self.value_from(start, data) }, is_call)
    }

    fn arguments(&mut self) {
        if matches!(self.token, Token::Symbol("{") | Token::String { .. }) {
            self.operand();
            return;
        }
        self.expect("(");
        if !self.is(")") {
            self.expressions();
        }
        self.expect(")");
    }

    pub fn expressions(&mut self) -> Vec<Value> {
        let mut values = vec![self.expression()];
        while self.eat(",") {
            values.push(self.expression());
        }
        values
    }
}

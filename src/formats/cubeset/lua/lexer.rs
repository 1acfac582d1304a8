//! The tokens of Lua 5.1.

use std::ops::Range;

use super::value::{LuaString, parse_number};
use crate::model::Encoding;

const KEYWORDS: [&str; 21] = [
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "if", "in", "local", "nil", "not", "or",
    "repeat", "return", "then", "true", "until", "while",
];
/// Those that begin another come after it.
const SYMBOLS: [&str; 26] = [
    ",", "{", "}", "==", "=", "[", "]", "-", "...", "..", ".", "~=", "<=", ">=", "+", "*", "/", "%", "^", "#", "<",
    ">", "(", ")", ";", ":",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Name,
    Number(f64),
    String {
        bytes: LuaString,
        verbatim: Option<u32>,
    },
    /// A keyword or punctuation.
    Symbol(&'static str),
    /// A character that begins no token.
    Stray,
    Invalid(&'static str),
    End,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a [u8],
    at: usize,
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The length of the line break at the start of `text`: CR and LF pair up in either order.
fn line_break(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0 }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let skipped = &rest[..rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len())];
        self.at += skipped.len();
        skipped
    }

    pub fn next(&mut self) -> (Token, Range<usize>) {
        loop {
            self.skip_while(|byte| matches!(byte, b' ' | 9..=13));
            let start = self.at;
            if !self.rest().starts_with(b"--") {
                return (self.token(), start..self.at);
            }
            self.at += 2;
            match self.rest().starts_with(b"[").then(|| self.long_string()).flatten() {
                Some(invalid @ Token::Invalid(_)) => return (invalid, start..self.at),
                Some(_) => {}
                None => self.at += memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len()),
            }
        }
    }

    pub fn is_before(&self, symbol: &'static str) -> bool {
        match self.rest() {
            [b' ', b'=', b' ', ..] => symbol == "=",
            _ => self.clone().next().0 == Token::Symbol(symbol),
        }
    }

    /// Steps over a comma that stands right here.
    pub fn eat_comma(&mut self) -> bool {
        let is_comma = self.rest().starts_with(b",");
        self.at += usize::from(is_comma);
        is_comma
    }

    fn symbol(&mut self, symbol: &'static str) -> Token {
        self.at += symbol.len();
        Token::Symbol(symbol)
    }

    fn token(&mut self) -> Token {
        let (start, rest) = (self.at, self.rest());
        match *rest {
            [] => Token::End,
            // Most of a cubeset, and so worth finding without a search.
            [b',', ..] => self.symbol(","),
            [b'=', b' ', ..] => self.symbol("="),
            [quote @ (b'"' | b'\''), ..] => self.quoted(quote),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                self.skip_while(|byte| byte.is_ascii_digit() || byte == b'.');
                if matches!(self.rest(), [b'e' | b'E', b'+' | b'-', ..]) {
                    self.at += 2;
                }
                self.skip_while(is_word);
                parse_number(&self.text[start..self.at])
                    .map_or(Token::Invalid("this number is malformed"), Token::Number)
            }
            [first, ..] if is_word(first) => {
                let word = self.skip_while(is_word);
                KEYWORDS
                    .iter()
                    .find(|keyword| keyword.as_bytes()[0] == first && keyword.as_bytes() == word)
                    .map_or(Token::Name, |keyword| Token::Symbol(keyword))
            }
            _ => self.long_string().unwrap_or_else(|| {
                let symbol = SYMBOLS
                    .iter()
                    .find(|symbol| symbol.as_bytes()[0] == rest[0] && rest.starts_with(symbol.as_bytes()));
                symbol.map(|symbol| self.symbol(symbol)).unwrap_or_else(|| {
                    self.at += Encoding::Utf8.first_char(rest).map_or(1, |(_, len)| len);
                    Token::Stray
                })
            }),
        }
    }

    /// `[[text]]` or `[==[text]==]`, if one starts here.
    fn long_string(&mut self) -> Option<Token> {
        let level = self.rest().strip_prefix(b"[")?.iter().take_while(|&&byte| byte == b'=').count();
        self.rest().get(level + 1).filter(|&&byte| byte == b'[')?;
        self.at += level + 2;
        self.at += line_break(self.rest());
        let (start, close) = (self.at, format!("]{}]", "=".repeat(level)));
        let Some(len) = memchr::memmem::find(self.rest(), close.as_bytes()) else {
            return Some(Token::Invalid("this long string or comment is never closed"));
        };
        let mut raw = &self.rest()[..len];
        self.at += len + close.len();
        if level == 0 && memchr::memmem::find(raw, b"[[").is_some() {
            return Some(Token::Invalid("Lua 5.1 does not allow [[ inside [[ ]]"));
        }
        let mut bytes = Vec::with_capacity(len);
        while let [first, ..] = *raw {
            bytes.push(if line_break(raw) > 0 { b'\n' } else { first });
            raw = &raw[line_break(raw).max(1)..];
        }
        Some(Token::String { verbatim: u32::try_from(start).ok().filter(|_| bytes.len() == len), bytes: bytes.into() })
    }

    fn quoted(&mut self, quote: u8) -> Token {
        let is_plain = |byte| byte != quote && !matches!(byte, b'\\' | b'\n' | b'\r');
        self.at += 1;
        let mut verbatim = u32::try_from(self.at).ok();
        let mut bytes = LuaString::from_slice(self.skip_while(is_plain));
        loop {
            match *self.rest() {
                [end, ..] if end == quote => {
                    self.at += 1;
                    return Token::String { bytes, verbatim };
                }
                [b'\\', _, ..] => match self.escape() {
                    Some(byte) => bytes.push(byte),
                    None => return Token::Invalid("a decimal escape in this string is above 255"),
                },
                _ => return Token::Invalid("this string is not closed on its line"),
            }
            verbatim = None;
            bytes.extend_from_slice(self.skip_while(is_plain));
        }
    }

    fn escape(&mut self) -> Option<u8> {
        self.at += 1;
        let rest = self.rest();
        let digits = rest.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
        self.at += digits.max(line_break(rest)).max(1);
        Some(match rest[0] {
            b'0'..=b'9' => crate::decode::text::parsed(&rest[..digits])?,
            b'a' => 7,
            b'b' => 8,
            b'f' => 12,
            b'n' | b'\n' | b'\r' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'v' => 11,
            other => other,
        })
    }
}

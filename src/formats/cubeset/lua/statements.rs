//! Statements. Assignments to plain names are remembered; the rest is only checked and stepped over.

use super::lexer::Token;
use super::parser::Parser;
use super::value::Value;

impl<'a> Parser<'a> {
    pub(super) fn block(&mut self) {
        self.nested((), |parser| {
            while !parser.at_block_end() {
                let is_last = parser.is("return") || parser.is("break");
                parser.statement();
                parser.eat(";");
                if is_last {
                    break;
                }
            }
        });
    }

    fn at_block_end(&self) -> bool {
        matches!(self.token, Token::End | Token::Symbol("end" | "else" | "elseif" | "until"))
    }

    fn block_to_end(&mut self) {
        self.block();
        self.expect("end");
    }

    fn statement(&mut self) {
        let start = self.range.start;
        let Token::Symbol(
            keyword @ ("if" | "while" | "do" | "for" | "repeat" | "function" | "local" | "return" | "break"),
        ) = self.token
        else {
            return self.assignment_or_call();
        };
        self.advance();
        self.code_from(start);
        match keyword {
            "if" => self.branches(),
            "do" => self.block_to_end(),
            "while" | "for" => {
                if keyword == "for" {
                    self.names();
                    if !self.eat("=") {
                        self.expect("in");
                    }
                }
                self.expressions();
                self.expect("do");
                self.block_to_end();
            }
            "repeat" => {
                self.block();
                self.expect("until");
                self.expression();
            }
            "function" => self.function(),
            "local" if self.eat("function") => self.function(),
            "local" => {
                let names = self.names();
                if self.eat("=") {
                    self.assign(names.into_iter().map(Some).collect());
                }
            }
            "return" if !self.at_block_end() && !self.is(";") => drop(self.expressions()),
            _ => {}
        }
    }

    fn branches(&mut self) {
        loop {
            self.expression();
            self.expect("then");
            self.block();
            if !self.eat("elseif") {
                break;
            }
        }
        if self.eat("else") {
            self.block();
        }
        self.expect("end");
    }

    fn names(&mut self) -> Vec<&'a [u8]> {
        let mut names = vec![self.name()];
        while self.eat(",") {
            names.push(self.name());
        }
        names
    }

    fn function(&mut self) {
        self.name();
        while self.eat(".") || self.eat(":") {
            self.name();
        }
        self.function_body();
    }

    pub(super) fn function_body(&mut self) {
        self.expect("(");
        while !self.is(")") && !self.eat("...") {
            self.name();
            if !self.eat(",") {
                break;
            }
        }
        self.expect(")");
        self.block_to_end();
    }

    fn assignment_or_call(&mut self) {
        let mut targets = Vec::new();
        loop {
            if self.token == Token::Name && (self.next_is("=") || self.next_is(",")) {
                targets.push(Some(self.name()));
            } else if self.token != Token::Name && !self.is("(") {
                return self.expected("a statement, such as `Cubeset = {`");
            } else if self.suffixed().1 && targets.is_empty() {
                return;
            } else {
                targets.push(None);
            }
            if !self.eat(",") {
                break;
            }
        }
        self.expect("=");
        self.assign(targets);
    }

    fn assign(&mut self, targets: Vec<Option<&'a [u8]>>) {
        let values: Vec<Value> = self.expressions();
        let named = targets.into_iter().zip(values).filter_map(|(name, value)| Some((name?, value)));
        self.variables.extend(named);
    }
}

//! From a file's text to the value of its `Cubeset` global, by parsing or, where it computes, by evaluation.

use std::fmt::Display;

use super::lua::{self, Evaluation, Value};
use super::rules;
use crate::decode::text::{Text, lines, trimmed};
use crate::formats::Context;
use crate::model::words::shortened;
use crate::model::{Report, Rule, Span, Syntax};

pub const SIGNATURE_WINDOW: usize = 8192;
const SIGNATURE: &[u8] = b"CubesetFormatVersion =";
const EXPORT_FAILURE: &[u8] = b"-- Error: Area ";
const SYNTAX: Syntax = Syntax { line_comment: Some("--") };

pub struct Source {
    pub text: Text,
    pub global: Option<Value>,
    pub is_computed: bool,
    /// Whether `global` is all that the server would see.
    pub is_whole: bool,
}

impl Source {
    pub fn span(&self, value: &Value) -> Span {
        self.text.span(value.place.clone())
    }

    /// Reports a problem at a value.
    pub fn report(&self, report: &mut Report, rule: &'static Rule, value: &Value, message: impl Display) {
        report.add_with(rule, 1, || (self.span(value), message.to_string()));
    }
}

pub fn read(data: &Span, context: &mut Context<'_>) -> Source {
    let (text, saved) = Text::open(data, SYNTAX);
    let (bytes, report) = (text.bytes(), &mut context.report);
    if memchr::memmem::find(data.part(0, SIGNATURE_WINDOW).bytes(), SIGNATURE).is_none() {
        let spelt =
            memchr::memmem::find(bytes, &SIGNATURE[..SIGNATURE.len() - 2]).map(|at| at..at + SIGNATURE.len() - 2);
        let why =
            if saved.encoding.is_utf16() { ", because the file is UTF-16" } else { ", spelt with exactly one space" };
        let span = text.span(spelt.or_else(|| lines(bytes).next()).unwrap_or(0..0));
        report.add(
            &rules::SIGNATURE,
            span,
            format_args!("the first 8,192 bytes do not hold `CubesetFormatVersion =`{why}"),
        );
    }
    if saved.bom_len > 0 || saved.encoding.is_utf16() {
        let what = if saved.encoding.is_utf16() { "UTF-16" } else { "a UTF-8 byte-order mark" };
        report.add(&rules::LUA_SYNTAX, data.part(0, saved.bom_len.max(1)), format_args!("Lua 5.1 cannot read {what}"));
    }
    for at in memchr::memmem::find_iter(bytes, EXPORT_FAILURE) {
        if bytes[..at].iter().rev().find(|byte| !b" \t".contains(byte)).is_none_or(|byte| b"\r\n".contains(byte)) {
            let line = lines(&bytes[at..]).next().map_or(at..at, |line| at..at + line.end);
            let message =
                format!("GalExport left a piece out: {}", shortened(&text.string(line.start + 3..line.end), 120));
            report.add(&rules::EXPORT_FAILED, text.span(line), message);
        }
    }

    let chunk = lua::parse(&text);
    let mut source =
        Source { text: text.clone(), global: chunk.global, is_computed: false, is_whole: chunk.fault.is_none() };
    if let Some(fault) = chunk.fault {
        fault.report(&rules::LUA_SYNTAX, report);
    } else if let Some(code) = chunk.code {
        report.add(
            &rules::LUA_COMPUTED,
            text.span(code.clone()),
            "the file computes its data, and was run in the sandbox",
        );
        evaluate(&mut source, code, context);
    }
    source
}

fn evaluate(source: &mut Source, code: std::ops::Range<usize>, context: &mut Context<'_>) {
    let text = &source.text;
    let bytes = text.bytes().split(|&byte| byte == 0).next().unwrap_or_default();
    let (rule, line, message) = match context.host.evaluate_lua(bytes) {
        Evaluation::Literal(literal) => {
            let evaluated = lua::parse(&Text::open(&crate::model::Source::new(None, literal).whole(), SYNTAX).0);
            source.global =
                evaluated.global.map(|value| lua::graft(&value, source.global.as_ref(), code.clone(), bytes));
            source.is_computed = true;
            let Some(fault) = evaluated.fault else { return };
            (fault.limit.unwrap_or(&rules::LUA_RUNTIME), None, fault.message)
        }
        Evaluation::Syntax { line, message } => (&rules::LUA_SYNTAX, line, message),
        Evaluation::Runtime { line, message } => (&rules::LUA_RUNTIME, line, message),
        Evaluation::Unsupported { line, name } => {
            (&rules::LUA_UNSUPPORTED, line, format!("the code uses {name}, which the sandbox withholds"))
        }
    };
    let range = line.and_then(|line| lines(bytes).nth(line.checked_sub(1)?)).map_or(code, |line| trimmed(bytes, line));
    context.report.add(rule, text.span(range), shortened(&message, 300));
    source.is_whole = false;
}

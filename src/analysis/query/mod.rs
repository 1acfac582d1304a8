//! Lua over a document: one-off queries, and scripts that add rules.

mod api;
mod json;

pub use json::{number_json, value_json};

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use mlua::{MultiValue, UserDataRef, Value, Variadic};

use super::sandbox::{Sandbox, explain};
use crate::model::{Document, Report, Rule, Severity, key_for, rules};
use api::{LuaDocument, LuaNode};

const MEMORY_LIMIT: usize = 1 << 30;
/// A script runs again at each save, so one that never ends must be stopped.
const SCRIPT_TIME_LIMIT: Duration = Duration::from_secs(20);
/// Rules live as long as the process, so there is a limit to how many a script can coin.
const MAX_SCRIPT_RULES: usize = 1000;

rules! {
    SCRIPT_ERROR = Error "script/error" {
        finds: "The Lua script given with --script raised an error on this file, or ran for more than 20 seconds.",
        effect: "The script's own rules may not have been checked.",
        mend: "Correct the script at the line that the message names. It runs on files of every format: test doc.format.",
    }
}

fn with_place(error: &mlua::Error, name: &str) -> String {
    let (line, mut cause) = explain(error, name);
    if cause.contains("bad argument `self`") {
        cause = "a method is called with a colon, as in doc:node(path)".to_owned();
    }
    line.map_or_else(|| format!("{name}: {cause}"), |line| format!("{name}:{line}: {cause}"))
}

fn sandbox_with(document: &Arc<Document>, printed: &Rc<RefCell<Vec<String>>>) -> mlua::Result<Sandbox> {
    let (sandbox, printed) = (Sandbox::new(MEMORY_LIMIT)?, printed.clone());
    sandbox.globals.set("doc", LuaDocument(document.clone()))?;
    let print = sandbox.lua.create_function(move |_, values: Variadic<Value>| {
        let words: mlua::Result<Vec<_>> = values.iter().map(|value| Ok(json::bare(&json::from_lua(value)?))).collect();
        printed.borrow_mut().push(words?.join(" "));
        Ok(())
    })?;
    sandbox.globals.set("print", print)?;
    Ok(sandbox)
}

pub struct Answer {
    /// The lines given to `print`.
    pub printed: Vec<String>,
    pub values: Vec<serde_json::Value>,
}

/// Evaluates an expression, or else a chunk.
pub fn query(document: &Arc<Document>, code: &str) -> Result<Answer, String> {
    const NAME: &str = "query";
    let printed = Rc::default();
    let run = || {
        let sandbox = sandbox_with(document, &printed)?;
        let function = sandbox
            .compile(format!("return {code}").as_bytes(), NAME)
            .or_else(|_| sandbox.compile(code.as_bytes(), NAME))?;
        function.call::<MultiValue>(())?.iter().map(json::from_lua).collect::<mlua::Result<_>>()
    };
    let values = run().map_err(|error: mlua::Error| with_place(&error, NAME))?;
    Ok(Answer { printed: printed.take(), values })
}

#[derive(Clone)]
pub struct Script {
    name: String,
    source: Vec<u8>,
    time_limit: Duration,
}

impl Script {
    /// Fails if the text is not valid Lua.
    pub fn new(name: &str, source: &[u8]) -> Result<Self, String> {
        // Lua cuts long chunk names short in its messages.
        let name = crate::model::words::shortened(name, 40).into_owned();
        let source = source.strip_prefix(b"\xef\xbb\xbf").unwrap_or(source).to_vec();
        let compile = || Sandbox::new(MEMORY_LIMIT)?.compile(&source, &name).map(drop);
        compile().map_err(|error| with_place(&error, &name))?;
        Ok(Self { name, source, time_limit: SCRIPT_TIME_LIMIT })
    }

    /// The problems that the script reports, and its own failure if it fails.
    pub fn run(&self, document: &Arc<Document>) -> Report {
        let report = Rc::new(RefCell::new(Report::default()));
        if let Err(error) = self.try_run(document, &report) {
            report.borrow_mut().add(&SCRIPT_ERROR, document.root.span.point(), with_place(&error, &self.name));
        }
        report.take()
    }

    fn try_run(&self, document: &Arc<Document>, report: &Rc<RefCell<Report>>) -> mlua::Result<()> {
        let sandbox = sandbox_with(document, &Rc::default())?;
        let reporters = sandbox.lua.create_table()?;
        for severity in [Severity::Error, Severity::Warning, Severity::Note] {
            let report = report.clone();
            let reporter = sandbox.lua.create_function(
                move |_, (node, id, message): (UserDataRef<LuaNode>, String, String)| {
                    report.borrow_mut().add(script_rule(&id, severity)?, node.0.node().span.clone(), message);
                    Ok(())
                },
            )?;
            reporters.set(severity.to_string(), reporter)?;
        }
        sandbox.globals.set("report", reporters)?;
        sandbox.stop_after(self.time_limit)?;
        sandbox.compile(&self.source, &self.name)?.call(())
    }
}

fn script_rule(id: &str, severity: Severity) -> mlua::Result<&'static Rule> {
    static COINED: Mutex<BTreeMap<(String, Severity), &'static Rule>> = Mutex::new(BTreeMap::new());
    let key = (format!("script/{}", key_for(id.trim_start_matches("script/"))), severity);
    let mut coined = COINED.lock().unwrap_or_else(PoisonError::into_inner);
    if coined.len() >= MAX_SCRIPT_RULES && !coined.contains_key(&key) {
        return Err(mlua::Error::runtime(format!(
            "a script may have {MAX_SCRIPT_RULES} rule names; put values in the message"
        )));
    }
    Ok(coined.entry(key).or_insert_with_key(|(id, _)| {
        let (finds, effect, mend) =
            ("A rule of the script given with --script.", "Whatever the script guards against.", "See the script.");
        Box::leak(Box::new(Rule { id: id.clone().leak(), severity, finds, effect, mend }))
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Description, Node, Source};

    #[test]
    fn no_way_of_catching_errors_keeps_a_script_running() {
        let (root, description) = (Node::new("empty", Source::new(None, Vec::new()).whole()), Description::new("", ""));
        let document =
            Arc::new(Document { format: "none", description, root, mounts: Vec::new(), report: Report::default() });
        for call in ["spin()", "pcall(spin)", "xpcall(spin, spin)", "coroutine.resume(coroutine.create(spin))"] {
            let code = format!("local function spin() while true do end end while true do {call} end");
            let script = Script { time_limit: Duration::ZERO, ..Script::new("rules", code.as_bytes()).unwrap() };
            assert!(script.run(&document).worst().unwrap().first().message.contains("ran for more than"), "{call}");
        }
    }
}

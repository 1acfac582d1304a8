//! Evaluates a stranger's Lua in a child process of our own binary.
//!
//! Hooks cannot stop Lua inside a C function, and a long pattern can overflow the C stack; a process can be killed.
//! The child answers with a line `KIND LINE`, then a message or the value as Lua literals.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use mlua::{Table, Value};
use rustix::process::{Resource, Rlimit, setrlimit};

use crate::analysis::sandbox::{Sandbox, explain};
use crate::decode::limits::{MAX_DEPTH, MAX_ITEMS};
use crate::formats::cubeset::lua::{Evaluation, GLOBAL};
use crate::model::words::text_of;

/// The hidden command that makes voxscope the child.
pub const COMMAND: &str = "evaluate-cubeset-lua";
const TIME_LIMIT: Duration = Duration::from_secs(2);
const MEMORY_LIMIT: usize = 256 << 20;
const CHUNK_NAME: &str = "cubeset";
/// No key that the server reads lies this deep.
const WRITTEN_DEPTH: usize = MAX_DEPTH / 8;

/// This very binary, even if it has been replaced on disk since it started.
pub fn own_program() -> PathBuf {
    let link = Path::new("/proc/self/exe");
    if link.exists() { link.to_owned() } else { std::env::current_exe().unwrap_or_default() }
}

fn runtime(message: impl Into<String>) -> Evaluation {
    Evaluation::Runtime { line: None, message: message.into() }
}

pub fn evaluate(program: &Path, source: &[u8]) -> Evaluation {
    let mut command = Command::new(program);
    let mut child = match command
        .arg(COMMAND)
        .env_clear()
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
    {
        Ok(child) => child,
        Err(error) => return runtime(format!("the sandbox could not be started: {error}")),
    };
    let (pipes, source, (sender, receiver)) =
        (child.stdin.take().zip(child.stdout.take()), source.to_vec(), mpsc::channel());
    super::spawn("lua", move || {
        let mut answer = Vec::new();
        if let Some((mut input, mut output)) = pipes {
            // A child that has died is noticed by its empty answer.
            let _ = input.write_all(&source);
            drop(input);
            let _ = output.read_to_end(&mut answer);
        }
        let _ = sender.send(answer);
    });
    let answer = receiver.recv_timeout(TIME_LIMIT);
    let _ = (child.kill(), child.wait());
    answer.map_or_else(
        |_| runtime("the code ran for more than the limit of 2 seconds"),
        |answer| parse_answer(&answer).unwrap_or_else(|| runtime("the code crashed the Lua interpreter")),
    )
}

fn parse_answer(answer: &[u8]) -> Option<Evaluation> {
    let (head, body) = answer.split_at(memchr::memchr(b'\n', answer)? + 1);
    let (kind, line) = std::str::from_utf8(head).ok()?.trim_end_matches('\n').split_once(' ')?;
    let line = line.parse().ok().filter(|&line| line > 0);
    Some(match kind {
        "literal" => Evaluation::Literal(body.to_vec()),
        "syntax" => Evaluation::Syntax { line, message: text_of(body) },
        "unsupported" => Evaluation::Unsupported { line, name: text_of(body) },
        _ => Evaluation::Runtime { line, message: text_of(body) },
    })
}

/// The child's side: reads the text from standard input, and answers on standard output.
pub fn serve() -> std::io::Result<()> {
    // If the parent is killed first, the kernel ends this process, and leaves no core file.
    for (resource, limit) in [(Resource::Cpu, 2 * TIME_LIMIT.as_secs()), (Resource::Core, 0)] {
        let _ = setrlimit(resource, Rlimit { current: Some(limit), maximum: Some(limit) });
    }
    let mut source = Vec::new();
    std::io::stdin().read_to_end(&mut source)?;
    let (kind, line, body) = match run(&source) {
        Evaluation::Literal(literal) => ("literal", None, literal),
        Evaluation::Syntax { line, message } => ("syntax", line, message.into()),
        Evaluation::Runtime { line, message } => ("runtime", line, message.into()),
        Evaluation::Unsupported { line, name } => ("unsupported", line, name.into()),
    };
    let mut out = std::io::stdout().lock();
    writeln!(out, "{kind} {}", line.unwrap_or(0))?;
    out.write_all(&body).and_then(|()| out.flush())
}

/// Runs a text in this process, with no limit on time.
pub fn run(source: &[u8]) -> Evaluation {
    let sandbox = match Sandbox::new(MEMORY_LIMIT) {
        Ok(sandbox) => sandbox,
        Err(error) => return runtime(error.to_string()),
    };
    let attempt = || {
        sandbox.globals.set("print", sandbox.lua.create_function(|_, ()| Ok(()))?)?;
        sandbox.compile(source, CHUNK_NAME)?.call::<()>(())?;
        let mut writer = Writer { text: format!("{GLOBAL} = ").into(), open: Vec::new(), items: 0 };
        writer.value(&sandbox.globals.raw_get(GLOBAL)?).map(|()| writer.text)
    };
    let (result, withheld): (mlua::Result<_>, _) = (attempt(), sandbox.withheld());
    match (result, withheld) {
        (_, Some(withheld)) => Evaluation::Unsupported { line: withheld.line, name: format!("`{}`", withheld.name) },
        (Ok(literal), None) => Evaluation::Literal(literal),
        (Err(mlua::Error::MemoryError(_)), None) => runtime("the code used more than the limit of 256 MiB"),
        (Err(error), None) => {
            let (line, message) = explain(&error, CHUNK_NAME);
            if matches!(error, mlua::Error::SyntaxError { .. }) {
                Evaluation::Syntax { line, message }
            } else {
                Evaluation::Runtime { line, message }
            }
        }
    }
}

/// Writes a value as literals that our own parser reads back.
struct Writer {
    text: Vec<u8>,
    /// The tables being written; one that holds itself is cut there.
    open: Vec<Table>,
    items: usize,
}

impl Writer {
    fn put(&mut self, text: impl AsRef<[u8]>) {
        self.text.extend_from_slice(text.as_ref());
    }

    fn value(&mut self, value: &Value) -> mlua::Result<()> {
        self.items += 1;
        if self.items > MAX_ITEMS || self.text.len() > MEMORY_LIMIT {
            return Err(mlua::Error::runtime("the result is larger than the limit of 1,000,000 values or 256 MiB"));
        }
        match value {
            Value::Boolean(flag) => self.put(flag.to_string()),
            Value::Integer(integer) => self.put(integer.to_string()),
            Value::Number(number) if number.is_finite() => self.put(format!("{number:e}")),
            Value::Number(number) => self.put(if number.is_nan() {
                "0/0"
            } else if *number > 0.0 {
                "1/0"
            } else {
                "-1/0"
            }),
            Value::String(text) => {
                self.put("\"");
                for &byte in text.as_bytes().iter() {
                    if byte.is_ascii_graphic() && !b"\"\\".contains(&byte) {
                        self.text.push(byte)
                    } else {
                        self.put(format!("\\{byte:03}"))
                    }
                }
                self.put("\"");
            }
            Value::Table(table) if self.open.len() < WRITTEN_DEPTH && !self.open.contains(table) => {
                self.table(table)?
            }
            _ => self.put("nil"),
        }
        Ok(())
    }

    fn table(&mut self, table: &Table) -> mlua::Result<()> {
        let (mut numbered, mut named) = (Vec::new(), std::collections::BTreeMap::new());
        // The server looks names up through `__index`, but not numbers.
        let inherited = |table: &Table| table.metatable()?.raw_get::<Table>("__index").ok();
        for (level, table) in std::iter::successors(Some(table.clone()), inherited).take(WRITTEN_DEPTH).enumerate() {
            table.for_each(|key: Value, value: Value| {
                match &key {
                    Value::Integer(index) if level == 0 => numbered.push((*index, value)),
                    Value::String(name) => drop(named.entry(name.as_bytes().to_vec()).or_insert((key.clone(), value))),
                    _ => {}
                }
                if numbered.len() + named.len() > MAX_ITEMS {
                    Err(mlua::Error::runtime("a table has more than the limit of 1,000,000 values"))
                } else {
                    Ok(())
                }
            })?;
        }
        numbered.sort_by_key(|(index, _)| *index);
        self.open.push(table.clone());
        self.put("{");
        for (key, value) in
            numbered.into_iter().map(|(index, value)| (Value::Integer(index), value)).chain(named.into_values())
        {
            self.put("[");
            self.value(&key)?;
            self.put("]=");
            self.value(&value)?;
            self.put(",");
        }
        self.put("}");
        self.open.pop();
        Ok(())
    }
}

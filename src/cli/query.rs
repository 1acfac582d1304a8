//! `query`: a Lua expression over a file.

use std::path::Path;

use serde_json::{Value, json};

use super::{Outcome, Session, Status, json, shown, warn_of_damage};
use crate::analysis::query::query;

pub fn run(file: &Path, code: &str, session: &mut Session) -> Outcome {
    let document = session.load(file)?.document;
    warn_of_damage(&document, file);
    let answer = query(&document, code)?;
    if session.is_json {
        session.out.json(&json!({"file": shown(file), "printed": answer.printed, "values": answer.values}));
        return Ok(Status::Fine);
    }
    answer.printed.iter().for_each(|line| session.out.line(line.as_str()));
    for value in &answer.values {
        match value {
            Value::String(text) => text.split('\n').for_each(|line| session.out.line(line)),
            Value::Null => session.out.line("nil"),
            other => session.out.bytes((json::text(other) + "\n").as_bytes()),
        }
    }
    Ok(Status::Fine)
}

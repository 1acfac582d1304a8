//! The JSON shapes that several commands share. Released keys keep their names and meanings.

use serde_json::{Value, json};

use crate::analysis::query::value_json;
use crate::model::words::is_unsafe;
use crate::model::{Document, Problem, Trail};

/// Compact JSON in which nothing can act on a terminal: serde leaves C1 codes and bidirectional overrides as they are.
pub fn text(value: &Value) -> String {
    let text = value.to_string();
    if !text.contains(is_unsafe) {
        return text;
    }
    let mut out = String::new();
    for c in text.chars() {
        if is_unsafe(c) {
            c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| out.push_str(&format!("\\u{unit:04x}")))
        } else {
            out.push(c)
        }
    }
    out
}

pub fn node(trail: &Trail) -> Value {
    let (node, span) = (trail.node(), &trail.node().span);
    json!({
        "path": trail.path().to_string(),
        "name": node.name,
        "value": value_json(&node.value),
        "note": (!node.note.is_empty()).then_some(&node.note),
        "source": span.source.name(),
        "offset": span.start,
        "length": span.len(),
        "line": span.line(),
    })
}

pub fn problem(document: &Document, problem: &Problem) -> Value {
    let (span, message) = (&problem.first().span, &problem.first().message);
    json!({
        "rule": problem.rule.id,
        "severity": problem.rule.severity.to_string(),
        "message": message,
        "path": document.covering(span).path().to_string(),
        "source": span.source.name(),
        "offset": span.start,
        "length": span.len(),
        "line": span.line(),
        "count": problem.count,
    })
}

//! Lua values and node values as JSON.

use serde_json::{Value as Json, json};

use super::api::{LuaDocument, LuaGrid, LuaNode};
use crate::model::Value;
use crate::model::words::text_of;

const MAX_DEPTH: usize = 64;
const MAX_VALUES: usize = 10_000_000;

/// JSON has no NaN or infinity, so those are strings.
pub fn number_json(number: f64) -> Json {
    match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        _ if number.is_nan() => "NaN".into(),
        _ => number.into(),
    }
}

pub fn value_json(value: &Value) -> Json {
    match value {
        Value::None => Json::Null,
        Value::Bool(flag) => (*flag).into(),
        Value::Int(integer) => (*integer).into(),
        Value::Float(float) => number_json(*float),
        Value::Numbers(numbers) => numbers.iter().copied().map(number_json).collect(),
        Value::Text(text) => text.as_str().into(),
    }
}

/// Text without its quotes, `nil` as Lua spells it, and anything else as JSON.
pub fn bare(value: &Json) -> String {
    match value {
        Json::String(text) => text.clone(),
        Json::Null => "nil".to_owned(),
        other => other.to_string(),
    }
}

pub fn from_lua(value: &mlua::Value) -> mlua::Result<Json> {
    convert(value, 0, &mut 0)
}

fn convert(value: &mlua::Value, depth: usize, count: &mut usize) -> mlua::Result<Json> {
    *count += 1;
    if depth > MAX_DEPTH || *count > MAX_VALUES {
        return Err(mlua::Error::runtime("the result is too deep or too large to print; does a table hold itself?"));
    }
    Ok(match value {
        mlua::Value::Nil => Json::Null,
        mlua::Value::Boolean(flag) => (*flag).into(),
        mlua::Value::Integer(integer) => (*integer).into(),
        mlua::Value::Number(number) => value_json(&Value::number(*number)),
        mlua::Value::String(text) => text_of(&text.as_bytes()).into(),
        mlua::Value::Table(table) => {
            let pairs = table.pairs::<mlua::Value, mlua::Value>().collect::<mlua::Result<Vec<_>>>()?;
            let items = table.sequence_values().collect::<mlua::Result<Vec<mlua::Value>>>()?;
            if items.len() == pairs.len() {
                return items.iter().map(|item| convert(item, depth + 1, count)).collect();
            }
            let members = pairs
                .iter()
                .map(|(key, value)| Ok((bare(&convert(key, depth + 1, count)?), convert(value, depth + 1, count)?)));
            let mut members = members.collect::<mlua::Result<Vec<_>>>()?;
            members.sort_by(|a, b| a.0.cmp(&b.0));
            Json::Object(members.into_iter().collect())
        }
        mlua::Value::UserData(data) if let Ok(node) = data.borrow::<LuaNode>() => {
            let (path, node) = (node.0.path().to_string(), node.0.node());
            json!({"path": path, "name": node.name, "value": value_json(&node.value), "source": node.span.source.name(), "offset": node.span.start, "length": node.span.len()})
        }
        mlua::Value::UserData(data) if let Ok(grid) = data.borrow::<LuaGrid>() => {
            json!({"path": grid.1.0.path().to_string(), "min": grid.0.bounds().min, "max": grid.0.bounds().max})
        }
        mlua::Value::UserData(data) if let Ok(document) = data.borrow::<LuaDocument>() => {
            json!({"format": document.0.format})
        }
        other => other.type_name().into(),
    })
}

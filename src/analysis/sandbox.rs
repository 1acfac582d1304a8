//! The Lua environment that cubesets, queries and scripts get: computation, and nothing that reaches outside.

use mlua::chunk::ChunkMode;
use mlua::{Function, Lua, LuaOptions, StdLib, Table, Value};

const ALLOWED: [&str; 21] = [
    "_VERSION",
    "assert",
    "coroutine",
    "error",
    "getmetatable",
    "ipairs",
    "math",
    "next",
    "pairs",
    "pcall",
    "rawequal",
    "rawget",
    "rawset",
    "select",
    "setmetatable",
    "string",
    "table",
    "tonumber",
    "tostring",
    "type",
    "unpack",
];
const WITHHELD: [&str; 14] = [
    "collectgarbage",
    "debug",
    "dofile",
    "gcinfo",
    "getfenv",
    "io",
    "load",
    "loadfile",
    "loadstring",
    "module",
    "os",
    "package",
    "require",
    "setfenv",
];

/// The first withheld name that the code reached for. `pcall` cannot hide it.
#[derive(Clone)]
pub struct Withheld {
    pub name: String,
    pub line: Option<usize>,
}

pub struct Sandbox {
    pub lua: Lua,
    pub globals: Table,
}

impl Sandbox {
    pub fn new(memory_limit: usize) -> mlua::Result<Self> {
        let lua = Lua::new_with(StdLib::STRING | StdLib::TABLE | StdLib::MATH, LuaOptions::default())?;
        let (globals, real) = (lua.create_table()?, lua.globals());
        for name in ALLOWED.into_iter().chain(["xpcall"]) {
            globals.set(name, real.get::<Value>(name)?)?;
        }
        real.get::<Table>("string")?.set("dump", Value::Nil)?;
        // A coroutine starts with the real globals, so nothing may be left in them.
        real.clear()?;
        real.set("tostring", globals.get::<Value>("tostring")?)?;
        globals.set("_G", &globals)?;
        let refuse = lua.create_function(|lua, (_, name): (Value, Value)| {
            let Some(name) =
                WITHHELD.into_iter().find(|withheld| name.as_string().is_some_and(|name| name == withheld))
            else {
                return Ok(());
            };
            let line = lua.inspect_stack(1, |frame| frame.current_line()).flatten();
            if lua.app_data_ref::<Withheld>().is_none() {
                lua.set_app_data(Withheld { name: name.to_owned(), line });
            }
            Err(mlua::Error::runtime(format!("`{name}` is not available in the sandbox")))
        })?;
        globals.set_metatable(Some(lua.create_table_from([("__index", refuse)])?))?;
        lua.set_memory_limit(memory_limit)?;
        Ok(Self { lua, globals })
    }

    /// Takes text only: bytecode can break out of any environment.
    pub fn compile(&self, source: &[u8], name: &str) -> mlua::Result<Function> {
        self.lua
            .load(source)
            .set_name(format!("={name}"))
            .set_mode(ChunkMode::Text)
            .set_environment(self.globals.clone())
            .into_function()
    }

    pub fn withheld(&self) -> Option<Withheld> {
        self.lua.app_data_ref::<Withheld>().map(|withheld| withheld.clone())
    }
}

/// The line of the chunk `name` at which an error arose, and its cause without the place or a traceback.
pub fn explain(error: &mlua::Error, name: &str) -> (Option<usize>, String) {
    let (all, prefix) = (error.to_string(), format!("{name}:"));
    let line = all.split(&prefix).skip(1).find_map(|after| after.split(':').next()?.parse().ok());
    let mut cause = error;
    while let mlua::Error::CallbackError { cause: inner, .. } = cause {
        cause = inner;
    }
    let text = match cause {
        mlua::Error::SyntaxError { message, .. } | mlua::Error::RuntimeError(message) => message.clone(),
        other => other.to_string(),
    };
    let text = text.split("\nstack traceback").next().unwrap_or_default();
    let without_place =
        text.strip_prefix(&prefix).and_then(|rest| rest.split_once(": ")).map_or(text, |(_, rest)| rest);
    (line, without_place.to_owned())
}

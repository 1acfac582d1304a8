//! The Lua environment that cubesets, queries and scripts get: computation, and nothing that reaches outside.

use std::time::{Duration, Instant};

use mlua::chunk::ChunkMode;
use mlua::{Function, HookTriggers, Lua, LuaOptions, StdLib, Table, Value, VmState};

const ALLOWED: [&str; 22] = [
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
    "xpcall",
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

/// Makes each way of catching an error look at the clock afterwards, so that none can swallow the timeout.
/// `xpcall` is made of `pcall`, since Lua runs no hook in a handler that a hook's error called.
const UNCATCHABLE_TIMEOUT: &str = "
    local check_clock, plain_pcall, plain_resume = ..., pcall, coroutine.resume
    local function checked(...) check_clock() return ... end
    function pcall(...) return checked(plain_pcall(...)) end
    function coroutine.resume(...) return checked(plain_resume(...)) end
    local function handled(handler, ok, ...)
        if ok then return ok, ... end
        return false, (select(2, pcall(handler, ...)))
    end
    function xpcall(code, handler) return handled(handler, pcall(code)) end";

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
        for name in ALLOWED {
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

    /// The clock is read between instructions, so one long call into C still runs to its end.
    pub fn stop_after(&self, limit: Duration) -> mlua::Result<()> {
        let deadline = Instant::now() + limit;
        let check_clock = move || match Instant::now() < deadline {
            true => Ok(()),
            false => Err(mlua::Error::runtime(format!("the script ran for more than {} seconds", limit.as_secs()))),
        };
        let for_lua = self.lua.create_function(move |_, ()| check_clock())?;
        self.compile(UNCATCHABLE_TIMEOUT.as_bytes(), "sandbox")?.call::<()>(for_lua)?;
        let often = HookTriggers::new().every_nth_instruction(10_007);
        self.lua.set_global_hook(often, move |_, _| check_clock().map(|()| VmState::Continue))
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

//! Our parser of Lua literals against Lua 5.1 itself.

use std::collections::BTreeMap;
use std::sync::Arc;

use mlua::Lua;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use voxscope::decode::text::Text;
use voxscope::formats::cubeset::lua::{self, Chunk, Data, Evaluation, Key};
use voxscope::formats::{self, Host, Options, Unreadable};
use voxscope::model::{Document, Source, Subject, Syntax, Trail};
use voxscope::workspace::lua_child;

/// A value of either reader, in a form that can be compared.
#[derive(Debug, PartialEq)]
enum Plain {
    Bool(bool),
    /// Spelt out, so that NaN equals itself.
    Number(String),
    String(Vec<u8>),
    Table(BTreeMap<i64, Plain>, BTreeMap<Vec<u8>, Plain>),
}

impl Plain {
    fn number(number: f64) -> Self {
        // Lua 5.1 keeps 0 and -0 as one constant, so the sign of a zero depends on the rest of the text.
        Self::Number(format!("{:e}", number + 0.0))
    }

    fn from_ours(value: &lua::Value) -> Self {
        match &value.data {
            Data::Bool(flag) => Self::Bool(*flag),
            Data::Number(number) => Self::number(*number),
            Data::String { bytes, .. } => Self::String(bytes.to_vec()),
            Data::Table(table) => {
                let numbered = table.numbered().into_iter().map(|(index, value)| (index, Self::from_ours(value)));
                let named = table.0.iter().filter_map(|(key, _)| {
                    let Key::Name(name) = key else { return None };
                    let value = table.get(std::str::from_utf8(name).expect("generated keys are ASCII"))?;
                    Some((name.to_vec(), Self::from_ours(value)))
                });
                Self::Table(numbered.collect(), named.collect())
            }
            other => panic!("a constant was read as {other:?}"),
        }
    }

    fn from_lua(value: &mlua::Value) -> Self {
        match value {
            mlua::Value::Boolean(flag) => Self::Bool(*flag),
            mlua::Value::Integer(integer) => Self::number(*integer as f64),
            mlua::Value::Number(number) => Self::number(*number),
            mlua::Value::String(text) => Self::String(text.as_bytes().to_vec()),
            mlua::Value::Table(table) => {
                let (mut numbered, mut named) = (BTreeMap::new(), BTreeMap::new());
                for (key, value) in table.pairs::<mlua::Value, mlua::Value>().map(Result::unwrap) {
                    match key {
                        mlua::Value::Integer(index) => numbered.insert(index, Self::from_lua(&value)),
                        mlua::Value::String(name) => named.insert(name.as_bytes().to_vec(), Self::from_lua(&value)),
                        other => panic!("no generated table has the key {other:?}"),
                    };
                }
                Self::Table(numbered, named)
            }
            other => panic!("no generated table holds {other:?}"),
        }
    }
}

fn parse(text: &[u8]) -> Chunk {
    lua::parse(&Text::open(&Source::new(None, text.to_vec()).whole(), Syntax { line_comment: Some("--") }).0)
}

fn one_of(choices: &'static [&'static str]) -> impl Strategy<Value = String> {
    select(choices).prop_map(str::to_owned)
}

fn run_of(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    vec(select(pieces), 0..6).prop_map(|pieces| pieces.concat())
}

/// What may stand between two tokens.
fn gap() -> impl Strategy<Value = String> {
    one_of(&["", " ", "\t", "\n", "\r\n", " -- a, \"b\n", " --[[ }\n ]]", " --[==[ ]] ]==] ", " --[ not long\r"])
}

fn string() -> BoxedStrategy<String> {
    const QUOTED: &[&str] = &[
        "a", " ", "é", "--", "]]", "\\a", "\\b", "\\f", "\\n", "\\r", "\\t", "\\v", "\\\\", "\\\"", "\\'", "\\0",
        "\\65", "\\0659", "\\255", "\\\n", "\\\r\n", "\\q", "\\x41",
    ];
    const LONG: &[&str] = &["a", " ", "é", "--", "\"", "'", "\\n", "\n", "\r", "\r\n", "\n\r", "] ", "[ "];
    prop_oneof![
        run_of(QUOTED).prop_map(|body| format!("\"{body}'\"")),
        run_of(QUOTED).prop_map(|body| format!("'{body}'")),
        run_of(LONG).prop_map(|body| format!("[[{body}]]")),
        run_of(LONG).prop_map(|body| format!("[==[{body}]] ]=]]==]")),
    ]
    .boxed()
}

fn numeral() -> BoxedStrategy<String> {
    prop_oneof![
        (0..300_u32).prop_map(|number| number.to_string()),
        any::<u32>().prop_map(|number| format!("0x{number:x}")),
        any::<u8>().prop_map(|number| format!("0X{number:02X}")),
        (0..1000_u32, 0..1000_u32).prop_map(|(whole, fraction)| format!("{whole}.{fraction:03}")),
        (1..100_u32, one_of(&["e", "E", "e+", ".5e-", ".E-"]), 0..20_u32)
            .prop_map(|(digits, mark, exponent)| format!("{digits}{mark}{exponent}")),
        one_of(&[".5", "5.", "007", "1e308", "9007199254740993"]),
    ]
    .boxed()
}

/// Operands are not bracketed unless by chance, so that priority and associativity decide the result.
fn arithmetic() -> BoxedStrategy<String> {
    let operand = prop_oneof![(1..10_u32).prop_map(|number| number.to_string()), one_of(&["0.5", "'3'", "\" 0x10 \""])];
    let sum = operand.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            4 => (inner.clone(), one_of(&["+", "-", "*", "/", "%", "^"]), inner.clone())
                .prop_map(|(left, operator, right)| format!("{left} {operator} {right}")),
            1 => inner.clone().prop_map(|operand| format!("- {operand}")),
            1 => inner.prop_map(|operand| format!("({operand})")),
        ]
    });
    sum.boxed()
}

fn scalar() -> BoxedStrategy<String> {
    prop_oneof![
        one_of(&["nil", "true", "false"]),
        numeral(),
        string(),
        arithmetic(),
        (string(), prop_oneof![string(), numeral()]).prop_map(|(left, right)| format!("{left} .. {right}")),
    ]
    .boxed()
}

/// The keys are few, so that they repeat and collide with positions.
fn table_of(value: BoxedStrategy<String>, most_fields: usize) -> BoxedStrategy<String> {
    const KEYS: &[&str] =
        &["a=", "_b2 = ", "[\"a\"]=", "[ [[a]] ]=", "['end']=", "['1']=", "[1]=", "[2.0]=", "[1+2]=", "[-1]=", "[50]="];
    let key = prop_oneof![3 => Just(String::new()), 2 => one_of(KEYS)];
    let field = (gap(), key, value, gap(), one_of(&[",", ";"]))
        .prop_map(|(before, key, value, after, separator)| [before, key, value, after, separator].concat());
    let table = (vec(field, 0..most_fields), any::<bool>()).prop_map(|(fields, keeps_last_separator)| {
        let mut body = fields.concat();
        if !keeps_last_separator {
            body.pop();
        }
        format!("{{{body}}}")
    });
    table.boxed()
}

fn assignment() -> impl Strategy<Value = String> {
    let nested = scalar().prop_recursive(2, 12, 4, |inner| table_of(inner, 5)).boxed();
    // Lua stores positional items fifty at a time, which decides whether an explicit index overrides one.
    let table = prop_oneof![5 => table_of(nested, 8), 1 => table_of(numeral(), 160)];
    (gap(), table, gap()).prop_map(|(before, table, after)| format!("{before}Cubeset = {table}{after}"))
}

/// An assignment with up to two bytes at one place replaced by something that means much to the grammar.
fn mutated() -> impl Strategy<Value = Vec<u8>> {
    const INSERTED: &[&str] = &[
        "", "{", "}", "[", "]", "[[", "]]", "[=", "(", ")", "\"", "'", "\\", ",", ";", "=", "--", "\n", ".", "..", "e",
        "x", "9", "@", " end ", " nil ",
    ];
    (assignment(), any::<Index>(), 0..3_usize, select(INSERTED)).prop_map(|(text, place, removed, inserted)| {
        let (before, after) = text.as_bytes().split_at(place.index(text.len()));
        [before, inserted.as_bytes(), after.get(removed..).unwrap_or_default()].concat()
    })
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(51), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_literal_has_the_value_that_lua_gives_it(text in assignment()) {
        let lua = Lua::new();
        lua.load(&text).exec().unwrap();
        let expected = Plain::from_lua(&lua.globals().get(lua::GLOBAL).unwrap());

        let chunk = parse(text.as_bytes());
        prop_assert_eq!(chunk.fault.map(|fault| fault.message), None);
        prop_assert_eq!(chunk.code, None, "constants need no sandbox");
        prop_assert_eq!(Plain::from_ours(&chunk.global.unwrap()), expected);
    }

    #[test]
    fn a_mutated_text_is_refused_exactly_when_lua_refuses_it(text in mutated()) {
        let (chunk, lua, shown) = (parse(&text), Lua::new(), String::from_utf8_lossy(&text));
        let fault = chunk.fault.map(|fault| fault.message);
        match (lua.load(&text).into_function(), fault) {
            (Ok(_), None) | (Err(_), Some(_)) => {}
            // A text with code goes on to the sandbox, where Lua has the last word.
            (Err(error), None) => prop_assert!(chunk.code.is_some(), "only Lua refuses {shown:?}: {error}"),
            // Folding finds arithmetic on a non-number at once, and Lua only when it runs.
            (Ok(function), Some(fault)) => prop_assert!(
                fault.starts_with("arithmetic on") && function.call::<()>(()).is_err(),
                "only we refuse {shown:?}: {fault}"
            ),
        }
    }
}

struct LuaHost;

impl Host for LuaHost {
    fn read_sibling(&self, _path: &str) -> Result<bytes::Bytes, Unreadable> {
        Err(Unreadable::Missing)
    }

    fn find_sibling(&self, _name: &str) -> Option<String> {
        None
    }

    fn evaluate_lua(&self, source: &[u8]) -> Evaluation {
        lua_child::run(source)
    }
}

const LITERAL: &str = r#"Cubeset = {
    Metadata = { CubesetFormatVersion = 1, IntendedUse = "PieceStructures" },
    Pieces = {
        {
            OriginData = { ExportName = "Wall2" },
            Size = { x = 2, y = 1, z = 2 },
            Hitbox = { MinX = 0, MinY = 0, MinZ = 0, MaxX = 1, MaxY = 0, MaxZ = 1 },
            Connectors = { { Type = -1, RelX = 0, RelY = 0, RelZ = 0, Direction = "x-" } },
            Metadata = { IsStarting = 1, MergeStrategy = "msImprint", VerticalStrategy = "Fixed|64" },
            BlockDefinitions = { ".:0:0", "a:1:0" },
            BlockData = { "aa", ".." },
        },
        {
            OriginData = { ExportName = "Wall3" },
            Size = { x = 3, y = 1, z = 2 },
            Hitbox = { MinX = 0, MinY = 0, MinZ = 0, MaxX = 2, MaxY = 0, MaxZ = 1 },
            Connectors = { { Type = 1, RelX = 0, RelY = 0, RelZ = 0, Direction = "x-" } },
            Metadata = { IsStarting = 1, MergeStrategy = "msImprint", VerticalStrategy = "Fixed|64" },
            BlockDefinitions = { ".:0:0", "a:1:0" },
            BlockData = { "aaa", "..." },
        },
    },
}"#;

const COMPUTED: &str = r#"local definitions = { ".:0:0", "a:1:0" }
local function wall(length)
    return {
        OriginData = { ExportName = "Wall" .. length },
        Size = { x = length, y = 1, z = 2 },
        Hitbox = { MinX = 0, MinY = 0, MinZ = 0, MaxX = length - 1, MaxY = 0, MaxZ = 1 },
        Connectors = { { Type = 2 * length - 5, RelX = 0, RelY = 0, RelZ = 0, Direction = "x-" } },
        Metadata = { IsStarting = 1, MergeStrategy = "msImprint", VerticalStrategy = "Fixed|64" },
        BlockDefinitions = definitions,
        BlockData = { string.rep("a", length), ("."):rep(length) },
    }
end
Cubeset = { Metadata = { CubesetFormatVersion = 1, IntendedUse = "PieceStructures" }, Pieces = {} }
for length = 2, 3 do
    table.insert(Cubeset.Pieces, wall(length))
end"#;

fn open(text: &str) -> Document {
    let host: Arc<dyn Host> = Arc::new(LuaHost);
    formats::open("walls.cubeset", text.to_owned().into(), &Options::default(), &host).expect("a cubeset")
}

/// Sorted, because a table that was computed has no order of keys.
fn paths(trail: &Trail) -> Vec<String> {
    let mut all: Vec<_> = trail.children().flat_map(|child| paths(&child)).chain([trail.path().to_string()]).collect();
    all.sort();
    all
}

fn glyphs(document: &Document) -> Vec<String> {
    let spell = |(_, subject)| {
        let Subject::Grid(grid) = subject else { panic!("a piece is a grid") };
        grid.bounds().cells().map(|pos| grid.glyph(pos)).collect()
    };
    document.subjects().map(spell).collect()
}

#[test]
fn a_computed_cubeset_reads_as_its_literal_does() {
    let (literal, computed) = (open(LITERAL), open(COMPUTED));
    let rules = |document: &Document| document.report.problems().iter().map(|found| found.rule.id).collect::<Vec<_>>();
    assert_eq!((rules(&literal), rules(&computed)), (vec![], vec!["cubeset/lua-computed"]));
    for document in [&literal, &computed] {
        assert_eq!(document.description.counts, [("pieces", 2), ("connectors", 2), ("cells", 10), ("blocks", 5)]);
        assert_eq!(glyphs(document), ["aa..", "aaa..."]);
    }
    assert_eq!(paths(&computed.top()), paths(&literal.top()));
}

//! Lua 5.1 as a data format: table literals with their places in the text.
//!
//! The parser knows the whole grammar, so that it can step over code and still find the literals around it.

mod echoes;
mod graft;
mod lexer;
mod parser;
mod statements;
mod tables;
mod value;

pub use graft::graft;
pub use parser::{Chunk, parse};
pub use value::{Data, Key, Table, Value};

/// The global that a cubeset assigns.
pub const GLOBAL: &str = "Cubeset";

/// What came of running a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evaluation {
    /// The value of [`GLOBAL`], written out again as one assignment of literals.
    Literal(Vec<u8>),
    Syntax {
        line: Option<usize>,
        message: String,
    },
    Runtime {
        line: Option<usize>,
        message: String,
    },
    /// The code reached for something that the sandbox withholds.
    Unsupported {
        line: Option<usize>,
        name: String,
    },
}

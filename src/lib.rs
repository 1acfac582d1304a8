//! The code of the `voxscope` program.
//!
//! The product's interface is its command line and its JSON. This library exists so that tests, benchmarks and fuzz
//! targets can reach the code; it is hidden from the docs, and may change in any release.

#![doc(hidden)]

pub mod analysis;
pub mod cli;
pub mod decode;
pub mod demo;
pub mod draw;
pub mod formats;
pub mod model;
pub mod tui;
pub mod workspace;

//! The product's tests, in one binary so that it is linked once. Each rule's own test is in `tests/rules`.

mod commands;
mod damage;
mod diff;
mod docs;
mod fixtures;
mod interface;
#[path = "../support/invariants.rs"]
mod invariants;
mod layers;
mod limits;
mod pictures;
mod saved_forms;
mod session;
#[path = "../support/showing.rs"]
mod showing;
#[path = "../support/terminal.rs"]
mod terminal;

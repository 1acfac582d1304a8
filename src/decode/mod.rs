//! Reading bytes with their spans, and the containers that several formats share.

pub mod foreign;
pub mod image;
mod inflate;
pub mod json;
pub mod limits;
pub mod memory;
pub mod nbt;
pub mod obj;
pub mod packing;
mod reader;
pub mod text;
pub mod xml;
pub mod zip;

pub use reader::{Fields, Reader, flag_names, read_record};

use std::fmt::Display;

use crate::model::{Report, Rule, Span};

/// Where and why a parser stopped. The caller knows which rule of its format that breaks.
#[derive(Clone, Debug)]
pub struct Fault {
    pub span: Span,
    pub message: String,
    /// Set when one of our limits stopped it, and not damage.
    pub limit: Option<&'static Rule>,
}

impl Fault {
    pub fn new(span: Span, message: impl Display) -> Self {
        Self { span, message: message.to_string(), limit: None }
    }

    pub fn limit(rule: &'static Rule, span: Span, message: impl Display) -> Self {
        Self { limit: Some(rule), ..Self::new(span, message) }
    }

    /// Reports it under `rule`, or under its limit.
    pub fn report(&self, rule: &'static Rule, report: &mut Report) {
        report.add(self.limit.unwrap_or(rule), self.span.clone(), &self.message);
    }
}

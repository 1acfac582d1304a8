//! What a field holds.

use std::fmt;

use super::words::joined;

#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// Numbers that belong together, such as a position.
    Numbers(Vec<f64>),
    Text(String),
}

impl Value {
    pub fn is_none(&self) -> bool {
        matches!(self, Self::None)
    }

    /// How far apart two numeric values of one shape are, by their largest component. Two NaNs are equal.
    pub fn distance(&self, other: &Self) -> Option<f64> {
        let apart = |a: f64, b: f64| match (a.is_nan(), b.is_nan()) {
            (true, true) => 0.0,
            (false, false) if a == b => 0.0,
            (false, false) => (a - b).abs(),
            _ => f64::INFINITY,
        };
        match (self, other) {
            (Self::Float(a), Self::Float(b)) => Some(apart(*a, *b)),
            (Self::Float(a), Self::Int(b)) | (Self::Int(b), Self::Float(a)) => Some(apart(*a, *b as f64)),
            (Self::Numbers(a), Self::Numbers(b)) if a.len() == b.len() => {
                Some(a.iter().zip(b).map(|(a, b)| apart(*a, *b)).fold(0.0, f64::max))
            }
            _ => None,
        }
    }

    /// A whole number as an integer, and any other as a float.
    pub fn number(number: f64) -> Self {
        if number.fract() == 0.0 && number.abs() < 1e15 { Self::Int(number as i64) } else { Self::Float(number) }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::None, Self::None) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            _ => self.distance(other) == Some(0.0),
        }
    }
}

fn exact(number: f64) -> String {
    if number == 0.0 || (1e-4..1e15).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => Ok(()),
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Float(value) => f.pad(&exact(*value)),
            Self::Numbers(values) => f.pad(&joined(values.iter().copied().map(exact), ", ")),
            Self::Text(text) => f.pad(text),
        }
    }
}

/// Widens through the shortest decimal form, so that `0.1_f32` stays `0.1`.
fn widen(number: f32) -> f64 {
    if number.fract() == 0.0 { number.into() } else { format!("{number:e}").parse().unwrap_or(f64::NAN) }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value {
            fn from(value: $integer) -> Self {
                Self::Int(i128::from(value).try_into().unwrap_or(i64::MAX))
            }
        }
    )*};
}
from_integers!(u8, i8, u16, i16, u32, i32, u64, i64);

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        (value as u64).into()
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<f32> for Value {
    fn from(value: f32) -> Self {
        Self::Float(widen(value))
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Float(value)
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(values: [T; N]) -> Self {
        let number = |value: T| match value.into() {
            Self::Int(integer) => integer as f64,
            Self::Float(float) => float,
            _ => f64::NAN,
        };
        Self::Numbers(values.map(number).to_vec())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

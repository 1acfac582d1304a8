//! Places as people type them.

use std::str::FromStr;

use crate::model::NodePath;
use crate::model::words::quoted;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Path(NodePath),
    Offset(usize),
    Line(usize),
    /// The two level coordinates.
    Column([i64; 2]),
    Cell([i64; 3]),
}

/// Reads a decimal or `0x` hexadecimal number.
pub fn parse_offset(text: &str) -> Result<usize, String> {
    let hex = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    hex.map_or_else(|| text.parse(), |digits| usize::from_str_radix(digits, 16))
        .map_err(|_| format!("{} is not an offset, such as 4096 or 0x1000", quoted(text)))
}

impl FromStr for Place {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let coordinates: Option<Vec<_>> =
            text.split(',').map(|part| part.trim().parse::<i32>().ok().map(i64::from)).collect();
        let line = text.strip_prefix(['L', 'l']).and_then(|rest| rest.trim_start_matches("ine").trim().parse().ok());
        match (coordinates.as_deref(), line) {
            _ if text.starts_with('/') => Ok(Self::Path(NodePath::parse(text))),
            (Some(&[east, south]), _) => Ok(Self::Column([east, south])),
            (Some(&[x, y, z]), _) => Ok(Self::Cell([x, y, z])),
            (_, Some(line)) => Ok(Self::Line(line)),
            _ => parse_offset(text).map(Self::Offset).map_err(|_| {
                format!("{} is no place: give a /path, 0x1000, a line as L12, x,y or x,y,z", quoted(text))
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_is_told_apart() {
        let parsed = ["/rows/1", "0x10", "16", "L12", "3, -4", "1,2,3"].map(|text| text.parse::<Place>().unwrap());
        let path = Place::Path(NodePath::parse("/rows/1"));
        assert_eq!(
            parsed,
            [
                path,
                Place::Offset(16),
                Place::Offset(16),
                Place::Line(12),
                Place::Column([3, -4]),
                Place::Cell([1, 2, 3])
            ]
        );
        assert!("1,2,3,4".parse::<Place>().is_err());
    }
}

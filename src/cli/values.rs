//! The values of options, as people type them.

use crate::model::Axis;

pub fn axis_named(name: &str) -> Axis {
    Axis::ALL.into_iter().find(|axis| axis.to_string().eq_ignore_ascii_case(name)).unwrap_or(Axis::Z)
}

pub fn parse_finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("it must be a number")
}

pub fn parse_positive(text: &str) -> Result<f64, &'static str> {
    parse_finite(text).ok().filter(|&number| number > 0.0).ok_or("it must be a number above 0")
}

pub fn parse_dimensions(text: &str) -> Result<[usize; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X']).unwrap_or((text, text));
    let side = |text: &str| text.parse().ok().filter(|side| (1..=4096).contains(side));
    side(width).zip(side(height)).map(Into::into).ok_or("it must be like 800x600, with sides from 1 to 4096")
}

pub fn parse_size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|known| *known == unit.to_lowercase().trim_end_matches('b').trim_end_matches('i'));
    let size = parse_positive(number.trim())
        .ok()
        .zip(power)
        .map(|(number, power)| (number * 1024_f64.powi(power as i32)) as usize);
    size.ok_or("it must be a size such as 500000, 64M or 4GiB")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_a_unit_in_any_spelling() {
        assert_eq!(["500", "64M", "1.5kib", "4 GB"].map(parse_size), [500, 64 << 20, 1536, 4 << 30].map(Ok));
        assert!(["", "0", "-1K", "3X"].into_iter().all(|text| parse_size(text).is_err()));
    }
}

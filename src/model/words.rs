//! Wording that every message shares, and the one place where a file's text is made harmless.

use std::borrow::Cow;
use std::fmt::{Display, Write};

/// `1204` as `1,204`.
pub fn grouped(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(u64::MAX).to_string();
    let mut out = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            out.push(',');
        }
        out.push(digit);
    }
    out
}

/// `(2, "vertex")` as `2 vertices`.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    let noun = if number == 1 {
        noun.to_owned()
    } else if let Some(stem) = noun.strip_suffix("ex") {
        format!("{stem}ices")
    } else if let Some(stem) = noun.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o'])) {
        format!("{stem}ies")
    } else if noun.ends_with("sh") || noun.ends_with("ch") {
        format!("{noun}es")
    } else {
        format!("{noun}s")
    };
    format!("{} {noun}", grouped(number))
}

/// A size in bytes, as `2.6 MiB`.
pub fn byte_size(bytes: impl TryInto<u64>) -> String {
    let bytes = bytes.try_into().unwrap_or(u64::MAX);
    match [(30, "GiB"), (20, "MiB"), (10, "KiB")].into_iter().find(|(shift, _)| bytes >> shift > 0) {
        Some((shift, unit)) => format!("{:.1} {unit}", bytes as f64 / (1_u64 << shift) as f64),
        None => format!("{bytes} B"),
    }
}

/// A number rounded for reading: at most four decimals, and no trailing zeros.
pub fn rounded(number: impl Into<f64>) -> String {
    let number = number.into();
    if number.abs() >= 1e9 {
        return format!("{number:.3e}");
    }
    let text = format!("{number:.4}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0" } else { text }.to_owned()
}

pub fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let mut out = String::new();
    for (index, item) in items.into_iter().enumerate() {
        let _ = write!(out, "{}{item}", if index > 0 { separator } else { "" });
    }
    out
}

/// `3-5`, or `3` when both ends are equal.
pub fn inclusive_range(first: i64, last: i64) -> String {
    match (first == last, first < 0) {
        (true, _) => first.to_string(),
        (false, true) => format!("{first}..{last}"),
        (false, false) => format!("{first}-{last}"),
    }
}

/// Bytes as text, with whatever is not UTF-8 written `\xNN`.
pub fn text_of(bytes: &[u8]) -> String {
    let mut out = String::new();
    for chunk in bytes.utf8_chunks() {
        out.push_str(chunk.valid());
        let _ = write!(out, "{}", chunk.invalid().escape_ascii());
    }
    out
}

/// At most `limit` characters of `text`, with an ellipsis if more follow.
pub fn shortened(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Text from a file, short enough for a message and in quotes.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 80))
}

/// Whether a terminal would obey the character, or reorder or hide text because of it.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
        || matches!(c, '\u{feff}' | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}')
}

/// Spells out every character that [`is_unsafe`].
pub fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut out = String::new();
    for c in text.chars() {
        let _ = match c {
            c if !is_unsafe(c) => out.write_char(c),
            c if c.is_ascii() => write!(out, "{}", (c as u8).escape_ascii()),
            c => write!(out, "{}", c.escape_unicode()),
        };
    }
    out.into()
}

/// The candidate that `typed` was most likely meant to be.
pub fn nearest<T: AsRef<str>>(typed: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let typed = typed.to_lowercase();
    let typed_len = typed.chars().count();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let contained = typed.len() > 2 && candidate.contains(&typed);
        // Twice as long is never half alike, and a file can hold a word that would take gigabytes to compare.
        if typed_len > 2 * candidate.chars().count() {
            return 0.0;
        }
        strsim::normalized_damerau_levenshtein(&typed, &candidate) + if contained { 0.5 } else { 0.0 }
    };
    candidates
        .into_iter()
        .map(|candidate| (likeness(candidate.as_ref()), candidate))
        .filter(|(likeness, _)| *likeness >= 0.5)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, candidate)| candidate)
}

/// `; did you mean X?`, or nothing if no candidate is close.
pub fn suggestion<T: AsRef<str>>(typed: &str, candidates: impl IntoIterator<Item = T>) -> String {
    nearest(typed, candidates).map_or_else(String::new, |found| format!("; did you mean {}?", found.as_ref()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nouns_agree_with_their_number() {
        let phrases = [(1204, "vertex"), (1, "mesh"), (2, "mesh"), (0, "entity"), (3, "key")];
        let expected = ["1,204 vertices", "1 mesh", "2 meshes", "0 entities", "3 keys"];
        assert_eq!(phrases.map(|(number, noun)| counted(number, noun)), expected);
    }

    #[test]
    fn control_codes_and_overrides_are_spelt_out() {
        assert_eq!(escaped("a\x1b[2J\n\u{9b}\u{202e}é"), r"a\x1b[2J\n\u{9b}\u{202e}é");
        assert_eq!(text_of(b"caf\xe9"), r"caf\xe9");
    }

    #[test]
    fn a_word_is_matched_up_to_twice_the_length_of_a_candidate() {
        assert_eq!(
            ["Forestry", "ForestForest", "ForestForests"].map(|typed| nearest(typed, ["Forest"])),
            [Some("Forest"), Some("Forest"), None]
        );
        // Comparing these two would need a table of 80 GB.
        assert_eq!(nearest(&"a".repeat(1_000_000), ["a".repeat(10_000)]), None);
    }

    #[test]
    fn rounding_keeps_whole_numbers_whole() {
        assert_eq!([100.0, -0.00001, 0.31004].map(rounded), ["100", "0", "0.31"]);
    }
}

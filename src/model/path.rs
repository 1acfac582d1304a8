//! Node paths: unique, stable across saves, and safe to paste into a shell.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

const LONGEST_KEY: usize = 96;

/// The keys from the root to a node, written `/rows/275/437`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodePath(String);

impl NodePath {
    pub fn root() -> Self {
        Self::default()
    }

    /// Reads a path as a user types it; doubled and trailing slashes mean nothing.
    pub fn parse(text: &str) -> Self {
        text.split('/').filter(|key| !key.is_empty()).fold(Self::root(), |path, key| path.join(key))
    }

    pub fn join(&self, key: impl fmt::Display) -> Self {
        Self(format!("{}/{key}", self.0))
    }

    /// This path with all of `rest` after it.
    pub fn concat(&self, rest: &Self) -> Self {
        Self(format!("{}{}", self.0, rest.0))
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.split('/').skip(1)
    }

    pub fn parent(&self) -> Option<Self> {
        self.0.rsplit_once('/').map(|(parent, _)| Self(parent.to_owned()))
    }

    /// Whether this is `ancestor` or lies beneath it.
    pub fn is_within(&self, ancestor: &Self) -> bool {
        self.0.strip_prefix(&ancestor.0).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }
}

impl fmt::Display for NodePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if self.0.is_empty() { "/" } else { &self.0 })
    }
}

/// A name as a path key: whatever a shell would interpret becomes `%XX`.
pub fn key_for(name: &str) -> String {
    let mut key = String::new();
    for c in name.chars().take(LONGEST_KEY) {
        if c.is_alphanumeric() || "_-.,+@:=#".contains(c) {
            key.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(key, "%{byte:02X}");
            }
        }
    }
    if key.is_empty() { "_".to_owned() } else { key }
}

/// Keeps the keys of siblings apart: the second `Arm` becomes `Arm~2`.
#[derive(Default)]
pub struct KeyMaker(FxHashMap<String, usize>);

impl KeyMaker {
    /// The keys that it is given may be numbered already, so a number that is taken is passed over.
    pub fn unique(&mut self, key: &str) -> String {
        loop {
            let seen = self.0.entry(key.to_owned()).or_default();
            *seen += 1;
            let numbered = Self::numbered(key, *seen);
            if *seen == 1 {
                return numbered;
            }
            if !self.0.contains_key(&numbered) {
                self.0.insert(numbered.clone(), 1);
                return numbered;
            }
        }
    }

    /// The key of the `nth` sibling (from 1) of one name.
    pub fn numbered(key: &str, nth: usize) -> String {
        if nth > 1 { format!("{key}~{nth}") } else { key.to_owned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_need_no_quoting_and_cannot_pose_as_repeats() {
        assert_eq!(key_for("Oak Log/é~2\n"), "Oak%20Log%2Fé%7E2%0A");
    }

    #[test]
    fn keys_that_are_numbered_already_are_kept_apart() {
        let mut keys = KeyMaker::default();
        let made = ["a", "a~2", "a", "b", "b", "b~2"].map(|key| keys.unique(key));
        assert_eq!(made, ["a", "a~2", "a~3", "b", "b~2", "b~2~2"]);
    }

    #[test]
    fn a_longer_key_is_not_beneath_its_prefix() {
        let row = NodePath::parse("/rows/27/");
        assert!(NodePath::parse("rows//27/4").is_within(&row));
        assert!(!NodePath::parse("/rows/275").is_within(&row));
    }
}

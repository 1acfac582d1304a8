//! Each folder of `src/` uses only those above it in `docs/architecture.md`.

use std::path::Path;

use walkdir::WalkDir;

const ORDER: [&str; 9] = ["model", "decode", "formats", "analysis", "draw", "workspace", "demo", "tui", "cli"];
const ONE_FORMAT: [&str; 6] =
    ["formats::vxl", "formats::b3d", "formats::cubeset", "formats::schematic", "formats::bo2", "formats::replay"];

#[test]
fn folders_depend_in_one_direction() {
    let mut files = 0;
    for (level, folder) in ORDER.into_iter().enumerate() {
        let mut forbidden: Vec<_> = ORDER[level + 1..].iter().map(|later| format!("crate::{later}")).collect();
        let more: &[&str] = match folder {
            "model" | "decode" | "formats" => &["std::fs", "std::process", "ratatui", "crossterm"],
            "workspace" | "demo" => &["crate::draw", "ratatui"],
            _ => &ONE_FORMAT,
        };
        forbidden.extend(more.iter().map(|&word| word.to_owned()).chain(["use crate::{".to_owned()]));
        for entry in WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder))
            .into_iter()
            .map(Result::unwrap)
            .filter(|entry| entry.file_type().is_file())
        {
            let code = std::fs::read_to_string(entry.path()).unwrap();
            assert_eq!(forbidden.iter().find(|word| code.contains(*word)), None, "in {}", entry.path().display());
            files += 1;
        }
    }
    assert!(files > ORDER.len());
}

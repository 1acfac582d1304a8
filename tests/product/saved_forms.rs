//! Text as people really save it gives the same counts and tree, with offsets into the file as saved.

use voxscope::model::{Document, Trail};

use crate::fixtures::{open, small};

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn tree(document: &Document) -> Vec<String> {
    std::iter::successors(document.top().next(), Trail::next)
        .map(|trail| format!("{} {}", trail.path(), trail.node().value))
        .collect()
}

#[test]
fn every_form_reads_as_the_clean_one() {
    let samples = [
        ("keep.cubeset", "Gate", "cubeset/lua-syntax"),
        ("oak.bo2", "Forest", "bo2/not-text"),
        ("walker.replay", "Walker", "replay/xml-encoding"),
    ];
    for (name, word, utf16_rule) in samples {
        let text = String::from_utf8(small(name)).unwrap().replace(word, "Forêt");
        let (clean, marked) = (open(name, text.clone()), format!("\u{feff}{text}"));
        let forms = [
            ("BOM", marked.clone().into_bytes()),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(&text, u16::to_le_bytes)),
            ("Windows-1252", text.chars().map(|c| c as u8).collect()),
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("no last newline", text.trim_end().into()),
        ];
        for ((form, bytes), name) in
            forms.into_iter().zip([name.to_uppercase(), "my château".to_owned()].into_iter().cycle())
        {
            let saved = open(&name, bytes);
            assert_eq!(
                (saved.format, &saved.description.counts),
                (clean.format, &clean.description.counts),
                "{name}, {form}"
            );
            assert_eq!(tree(&saved), tree(&clean), "{name}, {form}");
            let holder = std::iter::successors(saved.top().next(), Trail::next)
                .find(|trail| trail.node().value.to_string().contains("Forêt"))
                .unwrap();
            let span = &holder.node().span;
            assert!(
                span.source.chars(span.range()).map(|(_, c)| c).collect::<String>().contains("Forêt"),
                "{name}, {form}"
            );
            assert!(
                !form.starts_with("UTF-16") || saved.report.errors().any(|error| error.rule.id == utf16_rule),
                "{name}, {form}"
            );
        }
    }
}

#[test]
fn what_a_failed_download_leaves_is_named_under_every_extension() {
    let zip = voxscope::demo::replay::zip(&vec![("maps/a.vxl".to_owned(), small("map.vxl"))]);
    let strangers = [
        (&b"version https://git-lfs.github.com/spec/v1\n"[..], "Git LFS"),
        (b"\n<!DOCTYPE html><title>404</title>", "HTML"),
        (&zip, "zip"),
    ];
    for extension in ["vxl", "b3d", "cubeset", "schematic", "bo2", "replay", "vcap"] {
        for (bytes, kind) in strangers {
            let document = open(&format!("a.{extension}"), bytes);
            let problem = document.report.worst().unwrap();
            assert!(
                problem.rule.id == "file/foreign" && problem.first().message.contains(kind),
                "{extension}: {}",
                problem.first().message
            );
        }
    }
}

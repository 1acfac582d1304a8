//! Names the files that people mistake for ours.

use super::text;

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a zip archive"),
    (b"PK\x05\x06", "an empty zip archive"),
    (b"\x1f\x8b\x08", "a gzip archive"),
    (b"Rar!\x1a\x07", "a RAR archive"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive"),
    (b"\xfd7zXZ\x00", "an xz archive"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive"),
    (b"\x89PNG\r\n\x1a\n", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"%PDF-", "a PDF document"),
    (b"\x7fELF", "an ELF executable"),
];

/// What a file is, if it is plainly something else: `a Git LFS pointer`.
pub fn identify(bytes: &[u8]) -> Option<&'static str> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Some(kind);
    }
    if bytes.get(257..262) == Some(b"ustar") {
        return Some("a tar archive");
    }
    if bytes.starts_with(b"BZh") && bytes.get(4..10) == Some(b"1AY&SY") {
        return Some("a bzip2 archive");
    }
    let head = text::head(bytes, 1024).trim_start().to_ascii_lowercase();
    if head.starts_with("version https://git-lfs.") {
        return Some("a Git LFS pointer, which stands in for the file until `git lfs pull` fetches it");
    }
    let is_html = head.starts_with('<') && ["<!doctype html", "<html", "<body"].iter().any(|tag| head.contains(tag));
    is_html.then_some("an HTML page, as a failed download leaves")
}

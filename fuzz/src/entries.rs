//! Mutates what a zip holds. A change to its packed bytes would stop at a CRC.

use std::io::{Cursor, Write};

use fastrand::Rng;
use libfuzzer_sys::fuzzer_mutate;
use voxscope::decode::limits::Budget;
use voxscope::decode::zip::{Archive, is_zip};
use voxscope::model::Source;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::MAX_SIZE;

/// How much one mutation can add.
const GROWTH: usize = 256;

type Entries = Vec<(String, Vec<u8>)>;

/// Replaces the archive in `buffer[..len]` by a mutant, and returns the new length.
pub fn mutate(buffer: &mut [u8], len: usize, max_len: usize, seed: u32) -> usize {
    let mut choices = Rng::with_seed(seed.into());
    // Now and then the zip itself is damaged, so that salvaged entries are read too.
    let mutant = if choices.u8(..16) == 0 { None } else { mutated_archive(&buffer[..len], &mut choices) };
    match mutant.filter(|mutant| mutant.len() <= max_len) {
        Some(mutant) => {
            buffer[..mutant.len()].copy_from_slice(&mutant);
            mutant.len()
        }
        None => fuzzer_mutate(buffer, len, max_len),
    }
}

fn mutated_archive(bytes: &[u8], choices: &mut Rng) -> Option<Vec<u8>> {
    let mut entries = unpacked(bytes);
    let index = choices.choice(0..entries.len())?;
    let (name, content) = entries[index].clone();
    match choices.u8(..16) {
        0..2 => drop(entries.remove(index)),
        2 => entries[index].0 = mutated_name(&name),
        3 => entries.push((mutated_name(&name), content)),
        _ if is_zip(&content) => entries[index].1 = mutated_archive(&content, choices)?,
        _ => entries[index].1 = mutated(&content),
    }
    stored(&entries)
}

fn mutated(bytes: &[u8]) -> Vec<u8> {
    let mut buffer = [bytes, &[0; GROWTH]].concat();
    let len = fuzzer_mutate(&mut buffer, bytes.len(), bytes.len() + GROWTH);
    buffer.truncate(len);
    buffer
}

fn mutated_name(name: &str) -> String {
    String::from_utf8_lossy(&mutated(name.as_bytes())).into_owned()
}

fn unpacked(bytes: &[u8]) -> Entries {
    let archive = Archive::read(&Source::new(None, bytes.to_vec()).whole(), &Budget::new(MAX_SIZE));
    let small = archive.entries.iter().filter(|entry| entry.size <= MAX_SIZE);
    small.map(|entry| (entry.name.clone(), entry.inflate().0)).collect()
}

/// `None` if two entries have one name.
fn stored(entries: &Entries) -> Option<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        writer.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).ok()?;
        writer.write_all(content).ok()?;
    }
    writer.finish().ok().map(Cursor::into_inner)
}

//! Whatever is done to a file, it still decodes, every byte keeps one deepest owner, and it can be drawn and compared.

use proptest::prelude::*;
use proptest::sample::Index;
use voxscope::analysis::Cancel;
use voxscope::analysis::diff::Diff;
use voxscope::demo::{Edition, replay, world};
use voxscope::draw::{hex::Owners, records};
use voxscope::model::Document;

use crate::fixtures::{SMALL, open, seeded};
use crate::invariants::check_document;
use crate::showing::draw_every_view;

#[derive(Clone, Debug)]
pub enum Damage {
    Cut(Index),
    Set(Index, u8),
    Insert(Index, Vec<u8>),
    Remove(Index, usize),
    /// A length, a count or a float set to an extreme.
    Overwrite(Index, &'static [u8]),
}

const EXTREMES: &[&[u8]] = &[
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\x7f\xff\xff\xff",
    b"\0\0\0\x80",
    b"\0\0\0\0",
    b"\0\0\x80\x7f",
    b"2000000000",
    b"-1e308",
    b"NaN",
];

pub fn damage() -> impl Strategy<Value = Vec<Damage>> {
    let one = prop_oneof![
        any::<Index>().prop_map(Damage::Cut),
        (any::<Index>(), any::<u8>()).prop_map(|(at, byte)| Damage::Set(at, byte)),
        (any::<Index>(), prop::collection::vec(any::<u8>(), 1..6)).prop_map(|(at, bytes)| Damage::Insert(at, bytes)),
        (any::<Index>(), 1..40_usize).prop_map(|(at, len)| Damage::Remove(at, len)),
        (any::<Index>(), prop::sample::select(EXTREMES)).prop_map(|(at, bytes)| Damage::Overwrite(at, bytes)),
    ];
    prop::collection::vec(one, 1..4)
}

pub fn damaged(bytes: &[u8], damage: &[Damage]) -> Vec<u8> {
    damage.iter().fold(bytes.to_vec(), |mut bytes, damage| {
        let (at, removed, inserted) = match damage {
            Damage::Cut(at) => (at, usize::MAX, &[][..]),
            Damage::Set(at, byte) => (at, 1, std::slice::from_ref(byte)),
            Damage::Insert(at, new) => (at, 0, &new[..]),
            Damage::Remove(at, len) => (at, *len, &[][..]),
            Damage::Overwrite(at, new) => (at, new.len(), *new),
        };
        let start = at.index(bytes.len() + 1);
        bytes.splice(start..start.saturating_add(removed).min(bytes.len()), inserted.iter().copied());
        bytes
    })
}

fn exercise(name: &str, sound: &[u8], bytes: Vec<u8>) {
    let document = open(name, bytes.clone());
    check_document(&document);
    draw_every_view(&document);
    let diff = |other: &Document| Diff::between(other, &document, 0.0, &Cancel::default());
    assert!(diff(&open(name, bytes)).is_empty(), "{name} differs from itself");
    assert!(!diff(&open(name, sound)).summary().is_empty());
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn damaged_files_are_still_shown(damage in damage()) {
        for (name, sound) in SMALL.iter() {
            exercise(name, sound, damaged(sound, &damage));
        }
    }

    /// Damage to a zip's bytes stops at a CRC, so this damages what is inside.
    #[test]
    fn damaged_entries_are_still_shown(damage in damage(), entry: Index) {
        for (name, sound) in [("world.vcap", world::entries(1, Edition::First)), ("walk.replay", replay::walk(1, 1, 3, Edition::First))] {
            let mut entries = sound.clone();
            for index in [0, entry.index(sound.len())] {
                entries[index].1 = damaged(&entries[index].1, &damage);
            }
            exercise(name, &replay::zip(&sound), replay::zip(&entries));
        }
    }
}

#[test]
fn every_byte_of_every_source_has_one_owner_and_one_row_in_the_record_dump() {
    for (name, bytes) in SMALL.iter() {
        let document = open(name, bytes.clone());
        for source in document.mounts.iter().map(|mount| &mount.source) {
            let (mut owners, mut row) = (Owners::new(&document, source), 0..0);
            for offset in 0..source.len() {
                let owner = owners.of(offset).node();
                assert!(
                    owner.span.holds(source, offset) && owner.children.owner_of(source, offset).is_none(),
                    "{name} at {offset}"
                );
                if offset == row.end {
                    row = records::record_at(&mut owners, offset, 16).range;
                    assert_eq!(row.start, offset, "{name}");
                }
            }
        }
    }
}

#[test]
fn a_voxel_leads_to_a_node_that_leads_back_to_it() {
    for (name, bytes) in SMALL.iter() {
        let document = open(name, bytes.clone());
        for grid in document.subjects().filter_map(|(_, subject)| subject.grid().cloned()) {
            for pos in grid.core().cells().filter(|&pos| grid.cell(pos).color.is_some()).step_by(7) {
                assert_eq!(document.covering(&grid.span_of(pos).unwrap()).focus().voxel(), Some(pos), "{name}");
            }
        }
    }
}

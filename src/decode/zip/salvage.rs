//! Finds the entries of an archive that has no usable directory, by walking its local headers.

use super::{Archive, Common, DEFLATED, DESCRIPTOR, Entry, HAS_DESCRIPTOR, LocalHeader, descriptor, widened};
use crate::decode::Fault;
use crate::decode::inflate::{Ending, Wrapper, measure};
use crate::decode::limits::Budget;
use crate::decode::memory::room_for_item;
use crate::model::Span;
use crate::model::words::{counted, text_of};

pub fn walk(archive: &Span, why: &str, budget: &Budget) -> Archive {
    let (mut entries, mut faults, mut rest) = (Vec::<Entry>::new(), Vec::new(), archive.clone());
    let mut room = budget.room();
    while let Some(header) = LocalHeader::read(&rest) {
        if let Err(full) = room_for_item(entries.len()) {
            faults.push(full.fault(header.span, "zip entries"));
            break;
        }
        let entry = read_entry(&header, &rest.skip(header.span.len()), room);
        room = room.saturating_sub(entry.size);
        rest = rest.skip(entry.span().len());
        entries.push(entry);
    }
    let whole = counted(entries.iter().filter(|entry| !entry.is_cut()).count(), "whole entry");
    let place = match entries.last() {
        Some(last) if last.is_cut() => format!("it stops inside {}, after {whole}", last.name),
        Some(last) => format!("it has {whole}, the last of them {}", last.name),
        None if archive.is_empty() => "it is empty".to_owned(),
        None => "it stops inside its first header".to_owned(),
    };
    // The bytes from the last thing that could be made out to the end.
    let last = entries.last().filter(|last| last.is_cut() || rest.is_empty());
    let span = last.map_or(rest, |last| archive.skip(last.header.start - archive.start));
    let unfinished = Some(Fault::new(span, format_args!("{why}; {place}")));
    Archive { span: archive.clone(), entries, unfinished, faults, directory: None }
}

/// A cut entry takes all of `rest`. At most `room` bytes are inflated in search of its end.
fn read_entry(header: &LocalHeader, rest: &Span, room: usize) -> Entry {
    let Common { flags, method, crc, size, packed, .. } = header.common;
    let (name, extra) = header.name_and_extra();
    let [size, packed] = widened([size, packed], extra);
    let entry = |packed: usize, size: usize, crc: Option<u32>, descriptor: Option<Span>| Entry {
        name: text_of(name),
        header: header.span.clone(),
        data: rest.part(0, packed),
        size,
        crc,
        descriptor: descriptor.unwrap_or_else(|| rest.part(packed, 0)),
        method,
        flags,
    };
    // A writer that seeks back fills in the sizes only once the entry is done.
    let is_pending = method == DEFLATED && packed == 0;
    if flags & HAS_DESCRIPTOR == 0 && packed <= rest.len() && !is_pending {
        return entry(packed, size, Some(crc), None);
    }
    let (packed, size) = if method == DEFLATED {
        let extent = measure(rest.bytes(), Wrapper::Raw, room);
        (Some(extent.packed).filter(|_| extent.ending == Ending::Complete), extent.inflated)
    } else {
        let fits = |&at: &usize| rest.bytes().get(at + 8..at + 12) == Some(&(at as u32).to_le_bytes());
        let packed = memchr::memmem::find_iter(rest.bytes(), DESCRIPTOR).find(fits);
        (packed, packed.unwrap_or(rest.len()))
    };
    let finished = packed.filter(|_| flags & HAS_DESCRIPTOR != 0);
    match finished.and_then(|packed| Some((packed, descriptor(&rest.skip(packed), packed, size)?))) {
        Some((packed, (descriptor, crc))) => entry(packed, size, Some(crc), Some(descriptor)),
        None => entry(rest.len(), size, None, None),
    }
}

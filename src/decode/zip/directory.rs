//! The central directory of a finished archive.

use binrw::{BinRead, Endian};

use super::{CENTRAL_HEADER, Common, END_RECORD, Entry, HAS_DESCRIPTOR, LocalHeader, descriptor, widened};
use crate::decode::limits::ZIP_OVERLAP;
use crate::decode::memory::room_for_item;
use crate::decode::{Fault, read_record};
use crate::model::Span;
use crate::model::words::text_of;

const END_LEN: usize = 22;
const CENTRAL_LEN: usize = 46;
const LOCATOR_LEN: usize = 20;
pub const NO_END_RECORD: &str = "the zip has no end record, as when its export is still running or has crashed";

#[derive(BinRead)]
struct EndRecord {
    #[br(pad_before = 12)]
    directory_len: u32,
    directory_offset: u32,
    comment_len: u16,
}

#[derive(BinRead)]
#[br(magic = b"PK\x06\x07")]
struct Locator64 {
    #[br(pad_before = 4)]
    end_offset: u64,
}

#[derive(BinRead)]
#[br(magic = b"PK\x06\x06")]
struct EndRecord64 {
    #[br(pad_before = 36)]
    directory_len: u64,
    directory_offset: u64,
}

#[derive(BinRead)]
struct CentralHeader {
    _version_made_by: u16,
    common: Common,
    comment_len: u16,
    #[br(pad_before = 8)]
    header_offset: u32,
}

#[derive(Clone)]
pub struct Record {
    pub name: String,
    pub span: Span,
    common: Common,
    size: usize,
    packed: usize,
    header_offset: usize,
}

#[derive(Clone)]
pub struct Directory {
    pub span: Span,
    pub records: Vec<Record>,
    /// The ZIP64 end record and its locator.
    pub zip64: Option<(Span, Span)>,
    pub end: Span,
}

pub fn read(archive: &Span) -> Result<Directory, &'static str> {
    let bytes = archive.bytes();
    let window = bytes.len().saturating_sub(END_LEN + usize::from(u16::MAX));
    let at = window + memchr::memmem::rfind(&bytes[window..], END_RECORD).ok_or(NO_END_RECORD)?;
    let end: EndRecord = read_record(&bytes[at..], Endian::Little).ok_or(NO_END_RECORD)?;
    let wide = at.checked_sub(LOCATOR_LEN).and_then(|locator| {
        let start = read_record::<Locator64>(&bytes[locator..], Endian::Little)?.end_offset as usize;
        let record: EndRecord64 = read_record(bytes.get(start..locator)?, Endian::Little)?;
        Some((record, archive.part(start, locator - start), archive.part(locator, LOCATOR_LEN)))
    });
    let (offset, len, limit) = match &wide {
        Some((record, span, _)) => {
            (record.directory_offset as usize, record.directory_len as usize, span.start - archive.start)
        }
        None => (end.directory_offset as usize, end.directory_len as usize, at),
    };
    let end = archive.part(at, END_LEN + usize::from(end.comment_len));
    // An end record before the very end that fits nothing belongs to an archive inside this one.
    let damaged = if end.end == archive.end { "the zip's central directory is damaged" } else { NO_END_RECORD };
    if offset.checked_add(len) != Some(limit) {
        return Err(damaged);
    }
    let span = archive.part(offset, len);
    let (mut records, mut rest) = (Vec::new(), span.clone());
    while !rest.is_empty() {
        let record = Record::read(&rest).filter(|_| room_for_item(records.len()).is_ok()).ok_or(damaged)?;
        rest = rest.skip(record.span.len());
        records.push(record);
    }
    Ok(Directory { span, records, zip64: wide.map(|(_, record, locator)| (record, locator)), end })
}

impl Record {
    fn read(rest: &Span) -> Option<Self> {
        let header: CentralHeader = read_record(rest.bytes().strip_prefix(CENTRAL_HEADER)?, Endian::Little)?;
        let common = header.common;
        let (name, after) = rest.bytes().get(CENTRAL_LEN..)?.split_at_checked(common.name_len.into())?;
        let extra = after.get(..common.extra_len.into())?;
        let [size, packed, header_offset] = widened([common.size, common.packed, header.header_offset], extra);
        let span = rest.part(0, CENTRAL_LEN + name.len() + extra.len() + usize::from(header.comment_len));
        Some(Self { name: text_of(name), span, common, size, packed, header_offset })
    }

    /// `body` is all that comes before the directory.
    fn entry(&self, body: &Span) -> Result<Entry, &'static str> {
        let header =
            LocalHeader::read(&body.skip(self.header_offset)).ok_or("has no local header where the directory says")?;
        let data = body.skip(header.span.end - body.start).part(0, self.packed);
        if data.len() < self.packed {
            return Err("claims more packed bytes than the archive has");
        } else if text_of(header.name_and_extra().0) != self.name {
            return Err("has another name in its local header");
        }
        let after = body.skip(data.end - body.start);
        let found = descriptor(&after, self.packed, self.size).filter(|_| header.common.flags & HAS_DESCRIPTOR != 0);
        let Common { crc, method, flags, .. } = self.common;
        let descriptor = found.map_or_else(|| after.point(), |(span, _)| span);
        Ok(Entry {
            name: self.name.clone(),
            header: header.span,
            data,
            size: self.size,
            crc: Some(crc),
            descriptor,
            method,
            flags,
        })
    }
}

impl Directory {
    pub fn entries(&self, archive: &Span) -> (Vec<Entry>, Vec<Fault>) {
        let body = archive.part(0, self.span.start - archive.start);
        let mut records: Vec<_> = self.records.iter().collect();
        records.sort_by_key(|record| record.header_offset);
        let (mut entries, mut faults) = (Vec::<Entry>::new(), Vec::new());
        for record in records {
            let start = body.skip(record.header_offset).start;
            if let Some(previous) = entries.last().filter(|previous| start < previous.data.end) {
                let message = format!(
                    "{} starts inside {}, past the limit of one entry for each byte",
                    record.name, previous.name
                );
                faults.push(Fault::limit(&ZIP_OVERLAP, record.span.clone(), message));
                continue;
            }
            match record.entry(&body) {
                Ok(entry) => {
                    // A descriptor that was promised but not written must not claim the next header.
                    if let Some(previous) = entries.last_mut().filter(|previous| start < previous.descriptor.end) {
                        previous.descriptor = previous.descriptor.point();
                    }
                    entries.push(entry);
                }
                Err(why) => faults.push(Fault::new(record.span.clone(), format_args!("{} {why}", record.name))),
            }
        }
        (entries, faults)
    }
}

//! Zip archives with the place of every structure, unfinished archives too.

mod directory;
mod salvage;
mod tree;

use binrw::{BinRead, Endian};

use super::inflate::{Ending, Wrapper, inflate_sized};
use super::limits::{Budget, out_of_memory};
use super::{Fault, read_record};
use crate::model::Span;
use crate::model::words::{counted, text_of};

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const DESCRIPTOR: &[u8] = b"PK\x07\x08";
const CENTRAL_HEADER: &[u8] = b"PK\x01\x02";
const END_RECORD: &[u8] = b"PK\x05\x06";
const STORED: u16 = 0;
const DEFLATED: u16 = 8;
const ENCRYPTED: u16 = 1;
const HAS_DESCRIPTOR: u16 = 8;

/// The fields that a local header and a central one share.
#[derive(BinRead, Clone, Copy)]
struct Common {
    _version_needed: u16,
    flags: u16,
    method: u16,
    _modified: u32,
    crc: u32,
    packed: u32,
    size: u32,
    name_len: u16,
    extra_len: u16,
}

/// A local header, with the name and extra field after it.
struct LocalHeader {
    common: Common,
    span: Span,
}

impl LocalHeader {
    const FIXED_LEN: usize = 30;

    fn read(rest: &Span) -> Option<Self> {
        let common: Common = read_record(rest.bytes().strip_prefix(LOCAL_HEADER)?, Endian::Little)?;
        let len = Self::FIXED_LEN + usize::from(common.name_len) + usize::from(common.extra_len);
        (len <= rest.len()).then(|| Self { common, span: rest.part(0, len) })
    }

    fn name_and_extra(&self) -> (&[u8], &[u8]) {
        self.span.bytes()[Self::FIXED_LEN..].split_at(self.common.name_len.into())
    }
}

/// Replaces each value that is all ones by the next one from the ZIP64 extra field.
fn widened<const N: usize>(values: [u32; N], mut extra: &[u8]) -> [usize; N] {
    while let Some([id, len]) = read_record::<[u16; 2]>(extra, Endian::Little) {
        extra = extra.get(if id == 1 { 4 } else { 4 + usize::from(len) }..).unwrap_or_default();
        if id == 1 {
            break;
        }
    }
    let mut wide = extra.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes) as usize);
    values.map(|value| if value == u32::MAX { wide.next() } else { None }.unwrap_or(value as usize))
}

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    /// The local header, with the name.
    pub header: Span,
    pub data: Span,
    /// The inflated size.
    pub size: usize,
    /// `None` for an entry that is cut off.
    crc: Option<u32>,
    descriptor: Span,
    method: u16,
    flags: u16,
}

pub struct Archive {
    pub span: Span,
    /// In the order of their bytes, which do not overlap.
    pub entries: Vec<Entry>,
    /// Why the central directory could not be used, and the entries were found by walking.
    pub unfinished: Option<Fault>,
    /// Entries that the directory lists but that cannot be read.
    pub faults: Vec<Fault>,
    directory: Option<directory::Directory>,
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(LOCAL_HEADER) || bytes.starts_with(END_RECORD)
}

pub fn is_finished(span: &Span) -> bool {
    directory::read(span).is_ok()
}

/// The names that can be had without inflating: all of a finished archive's, and the first of another's.
pub fn known_names(span: &Span) -> Vec<String> {
    match directory::read(span) {
        Ok(directory) => directory.records.into_iter().map(|record| record.name).collect(),
        Err(_) => LocalHeader::read(span).map(|header| text_of(header.name_and_extra().0)).into_iter().collect(),
    }
}

impl Archive {
    pub fn read(span: &Span, budget: &Budget) -> Self {
        match directory::read(span) {
            Ok(directory) => {
                let (entries, faults) = directory.entries(span);
                Self { span: span.clone(), entries, unfinished: None, faults, directory: Some(directory) }
            }
            Err(why) => salvage::walk(span, why, budget),
        }
    }
}

impl Entry {
    /// The header, the data and the descriptor.
    pub fn span(&self) -> Span {
        self.header.source.span(self.header.start..self.descriptor.end.max(self.data.end))
    }

    pub fn is_cut(&self) -> bool {
        self.crc.is_none()
    }

    /// As much of the content as can be had, and what is wrong with it. The caller accounts for `size`.
    pub fn inflate(&self) -> (Vec<u8>, Option<Fault>) {
        let fault = |what: String| Some(Fault::new(self.span(), format_args!("{} {what}", self.name)));
        let (bytes, ending) = match self.method {
            _ if self.flags & ENCRYPTED != 0 => {
                return (Vec::new(), fault("is encrypted".to_owned()));
            }
            DEFLATED => match inflate_sized(&self.data, Wrapper::Raw, self.size) {
                Ok((bytes, extent)) => (bytes, extent.ending),
                Err(refused) => return (Vec::new(), Some(refused)),
            },
            STORED => {
                let mut bytes = Vec::new();
                if bytes.try_reserve_exact(self.data.len()).is_err() {
                    return (bytes, Some(out_of_memory(self.span(), self.data.len())));
                }
                bytes.extend_from_slice(self.data.bytes());
                (bytes, Ending::Complete)
            }
            method => {
                return (Vec::new(), fault(format!("uses compression method {method}, not deflate")));
            }
        };
        let inflated = counted(bytes.len(), "byte");
        let trouble = self.crc.and_then(|crc| match ending {
            Ending::Cut | Ending::Corrupt => fault(format!("fails to inflate after {inflated}")),
            Ending::TooLong => fault(format!("inflates to more than the {inflated} that it claims")),
            Ending::Complete if bytes.len() != self.size => {
                fault(format!("claims {} bytes, but inflates to {inflated}", self.size))
            }
            Ending::Complete => {
                let actual = crc32fast::hash(&bytes);
                (actual != crc).then(|| fault(format!("should have the CRC {crc:08x}, but has {actual:08x}")))?
            }
        });
        (bytes, trouble)
    }
}

/// The data descriptor at the start of `rest`, and the CRC in it. Its signature and width are optional, so the size decides.
fn descriptor(rest: &Span, packed: usize, size: usize) -> Option<(Span, u32)> {
    let signature = if rest.bytes().starts_with(DESCRIPTOR) { DESCRIPTOR.len() } else { 0 };
    let fields = &rest.bytes()[signature..];
    let crc = read_record(fields, Endian::Little)?;
    let wide = read_record::<[u64; 2]>(&fields[4..], Endian::Little) == Some([packed as u64, size as u64]);
    let len = signature + if wide { 20 } else { 12 };
    (len <= rest.len()).then(|| (rest.part(0, len), crc))
}

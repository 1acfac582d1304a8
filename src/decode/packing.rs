//! A file that is one gzip member or one zlib stream.

use binrw::Endian;

use super::inflate::{Ending, Wrapper, inflate};
use super::limits::Budget;
use super::{Fault, Fields, flag_names, read_record};
use crate::model::words::{byte_size, counted};
use crate::model::{Node, Role, Source, Span};

const HEADER_CRC: u8 = 2;
const EXTRA: u8 = 4;
const NAME: u8 = 8;
const COMMENT: u8 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Gzip,
    Zlib,
}

impl Method {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x78, 0x01 | 0x5e | 0x9c | 0xda, ..] => Some(Self::Zlib),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Gzip { "gzip" } else { "zlib" }
    }
}

#[derive(Clone)]
pub struct Packing {
    pub method: Method,
    pub file: Span,
    /// As much as could be inflated.
    pub payload: Span,
    /// Bytes after the stream.
    pub trailing: Span,
    pub fault: Option<Fault>,
    stream: Span,
}

fn gzip_header_len(bytes: &[u8]) -> Option<usize> {
    let flags = *bytes.get(3)?;
    let mut len = 10;
    if flags & EXTRA != 0 {
        len += 2 + usize::from(read_record::<u16>(bytes.get(len..)?, Endian::Little)?);
    }
    for _ in [NAME, COMMENT].into_iter().filter(|field| flags & field != 0) {
        len += memchr::memchr(0, bytes.get(len..)?)? + 1;
    }
    len += if flags & HEADER_CRC == 0 { 0 } else { 2 };
    (len <= bytes.len()).then_some(len)
}

impl Packing {
    /// Inflates `file`, if it starts as a compressed stream does.
    pub fn open(file: &Span, budget: &Budget) -> Option<Self> {
        let method = Method::of(file.bytes())?;
        let (wrapper, header_len, hint) = match method {
            Method::Gzip => {
                let claimed = file.bytes().last_chunk().map_or(0, |size| u32::from_le_bytes(*size) as usize);
                (Wrapper::Raw, gzip_header_len(file.bytes()).unwrap_or(file.len()), claimed)
            }
            Method::Zlib => (Wrapper::Zlib, 0, file.len().saturating_mul(4)),
        };
        let rest = file.skip(header_len);
        let (bytes, stream, fault) = match inflate(&rest, wrapper, hint, budget) {
            Err(fault) => (Vec::new(), rest, Some(fault)),
            Ok((bytes, extent)) => {
                let (name, inflated) = (method.name(), counted(bytes.len(), "byte"));
                let stream = if extent.ending == Ending::Complete { rest.part(0, extent.packed) } else { rest };
                let fault = match extent.ending {
                    Ending::Complete if method == Method::Gzip => gzip_fault(file, stream.end, &bytes),
                    Ending::Complete => None,
                    Ending::Cut => Some(format!("the {name} stream is cut off after inflating to {inflated}")),
                    _ => Some(format!(
                        "the {name} stream is corrupt by byte {}, after inflating to {inflated}",
                        header_len + extent.packed
                    )),
                };
                (bytes, stream, fault.map(|message| Fault::new(file.clone(), message)))
            }
        };
        let payload = Source::new(Some(file.source.inner_name("inflated")), bytes).whole();
        let trailing = file.skip(stream.end + if method == Method::Gzip { 8 } else { 0 });
        Some(Self { method, file: file.clone(), payload, trailing, fault, stream })
    }

    /// The node that owns the compressed bytes. Its key is the method's name.
    pub fn node(&self) -> Node {
        let sizes = format!("{} that inflate to {}", byte_size(self.file.len()), byte_size(self.payload.len()));
        let node = Node::new(self.method.name(), self.file.clone()).role(Role::Framing).note(sizes);
        let (method, stream_len) = (self.method, self.stream.len());
        node.about("The compressed bytes, as they are on disk.").fields(Endian::Little, move |r| {
            if method == Method::Zlib {
                return r.blob("stream", stream_len, "Two header bytes, deflate data and an Adler-32 checksum.");
            }
            r.read_as::<u16>("magic", "1f 8b.", |node, _| node.note("gzip"))?;
            r.read::<u8>("method", "8 is deflate.")?;
            let names = [(1, "text"), (2, "header CRC"), (4, "extra"), (8, "name"), (16, "comment")];
            let flags = r.read_as("flags", "Which optional fields follow.", |node, flags: u8| {
                node.note(flag_names(flags.into(), &names))
            })?;
            r.read::<u32>("mtime", "Seconds since 1970, or 0.")?;
            r.read::<u8>("extra_flags", "2 for the best compression, 4 for the fastest.")?;
            r.read::<u8>("os", "0 is FAT, 3 is Unix, 255 is unknown.")?;
            if flags & EXTRA != 0 {
                let len = r.read::<u16>("extra_length", "The size of the extra field.")?;
                r.blob("extra", len.into(), "Data for other programs.")?;
            }
            for (flag, name, about) in [(NAME, "name", "The original file name."), (COMMENT, "comment", "Free text.")] {
                if flags & flag != 0 {
                    r.c_string(name, about)?;
                }
            }
            if flags & HEADER_CRC != 0 {
                r.read::<u16>("header_crc", "The low half of the header's CRC-32.")?;
            }
            r.blob("stream", stream_len, "Deflate data.")?;
            r.read::<u32>("crc32", "The checksum of the inflated bytes.")?;
            r.read::<u32>("size", "The inflated size, modulo 4 GiB.").map(drop)
        })
    }
}

fn gzip_fault(file: &Span, trailer: usize, inflated: &[u8]) -> Option<String> {
    let Some([crc, size]) = read_record::<[u32; 2]>(&file.bytes()[trailer..], Endian::Little) else {
        return Some("the gzip stream is cut off inside its 8-byte trailer".to_owned());
    };
    let actual = crc32fast::hash(inflated);
    if file.bytes()[2] != 8 {
        Some(format!("the gzip header names method {}; only 8, deflate, exists", file.bytes()[2]))
    } else if crc != actual {
        Some(format!("the gzip checksum is {crc:08x}, but the inflated bytes give {actual:08x}"))
    } else {
        (size != inflated.len() as u32)
            .then(|| format!("the gzip trailer claims {size} bytes, but {} were inflated", inflated.len()))
    }
}

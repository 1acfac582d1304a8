//! The zip's own structure as nodes, so that its bytes have owners.

use binrw::Endian::Little;

use super::directory::Directory;
use super::{Archive, DEFLATED, DESCRIPTOR, Entry, STORED};
use crate::decode::{Fields, Reader, flag_names};
use crate::model::words::{byte_size, counted};
use crate::model::{Link, Node, Role, Span};

impl Archive {
    /// `content_of` gives the link from an entry, by its index, to the node of its content.
    pub fn node(&self, content_of: impl Fn(usize) -> Option<Link> + Send + 'static) -> Node {
        let (entries, directory) = (self.entries.clone(), self.directory.clone());
        let state = if self.unfinished.is_some() { ", unfinished" } else { "" };
        let node = Node::new("zip", self.span.clone()).note(format!("{}{state}", counted(entries.len(), "entry")));
        node.role(Role::Framing).about("The archive's own structure, as it is stored.").parts(move || {
            let entries = entries
                .into_iter()
                .enumerate()
                .map(|(index, entry)| entry_node(entry).key(index).link(content_of(index)));
            entries.chain(directory.into_iter().flat_map(directory_nodes)).collect()
        })
    }
}

fn entry_node(entry: Entry) -> Node {
    let cut = if entry.is_cut() { ", cut off" } else { "" };
    let sizes = format!("{} packed, {} inflated{cut}", byte_size(entry.data.len()), byte_size(entry.size));
    Node::new(entry.name.clone(), entry.span()).note(sizes).about("One stored file.").parts(move || {
        let header = Node::new("header", entry.header).about("The local header.").fields(Little, |r| {
            signature(r)?;
            let lengths = common_fields(r)?;
            name_and_extra(r, lengths)
        });
        let data = Node::blob("data", entry.data).about("The packed bytes.");
        [header, data]
            .into_iter()
            .chain((!entry.descriptor.is_empty()).then(|| descriptor_node(entry.descriptor)))
            .collect()
    })
}

fn signature(r: &mut Reader) -> Option<()> {
    r.text("signature", 4, "PK and two bytes that name the record.")
}

/// Returns the lengths of the name and the extra field.
fn common_fields(r: &mut Reader) -> Option<(u16, u16)> {
    r.read::<u16>("version_needed", "Ten times the zip version that can read it.")?;
    r.read_as("flags", "With a descriptor, the local CRC and sizes are 0.", |node, flags: u16| {
        node.note(flag_names(
            flags.into(),
            &[(1, "encrypted"), (6, "level hint"), (8, "descriptor"), (0x800, "UTF-8 name")],
        ))
    })?;
    r.read_as("method", "How the data is packed.", |node, method: u16| {
        node.note(match method {
            STORED => "stored",
            DEFLATED => "deflate",
            _ => "not supported",
        })
    })?;
    r.read_as("time", "In MS-DOS form.", |node, time: u16| {
        node.note(format!("{:02}:{:02}:{:02}", time >> 11, time >> 5 & 63, (time & 31) * 2))
    })?;
    r.read_as("date", "In MS-DOS form.", |node, date: u16| {
        node.note(format!("{}-{:02}-{:02}", 1980 + (date >> 9), date >> 5 & 15, date & 31))
    })?;
    crc(r)?;
    r.read::<u32>("packed_size", "All ones if it is in the ZIP64 extra field.")?;
    r.read::<u32>("size", "The inflated size; all ones if it is in the ZIP64 extra field.")?;
    Some((r.read("name_length", "In bytes.")?, r.read("extra_length", "In bytes.")?))
}

fn crc(r: &mut Reader) -> Option<u32> {
    r.read_as("crc32", "The checksum of the inflated bytes.", |node, crc: u32| node.note(format!("{crc:08x}")))
}

fn name_and_extra(r: &mut Reader, (name, extra): (u16, u16)) -> Option<()> {
    r.text("name", name.into(), "The entry's path in the archive.")?;
    r.blob("extra", extra.into(), "Tagged extensions; tag 1 holds ZIP64 sizes.")
}

fn descriptor_node(span: Span) -> Node {
    Node::new("descriptor", span).about("The CRC and sizes, written after the data by a streaming writer.").fields(
        Little,
        |r| {
            if r.rest().bytes().starts_with(DESCRIPTOR) {
                signature(r)?;
            }
            crc(r)?;
            let is_wide = r.rest().len() == 16;
            ["packed_size", "size"].into_iter().try_for_each(|name| {
                if is_wide {
                    r.read::<u64>(name, "In bytes.").map(drop)
                } else {
                    r.read::<u32>(name, "In bytes.").map(drop)
                }
            })
        },
    )
}

fn central_header(node: Node) -> Node {
    node.about("An entry as the central directory lists it.").fields(Little, |r| {
        signature(r)?;
        r.read::<u16>("version_made_by", "The writer's system and zip version.")?;
        let lengths = common_fields(r)?;
        let comment = r.read::<u16>("comment_length", "In bytes.")?;
        r.read::<u16>("disk", "0, unless the archive is split.")?;
        r.read::<u16>("internal_attributes", "Bit 0 hints at text.")?;
        r.read::<u32>("external_attributes", "File permissions.")?;
        r.read::<u32>("header_offset", "Where the local header is.")?;
        name_and_extra(r, lengths)?;
        r.blob("comment", comment.into(), "Free text.")
    })
}

fn directory_nodes(Directory { span, records, zip64, end }: Directory) -> Vec<Node> {
    let listing = Node::new("directory", span).about("The central directory, written last.");
    let mut nodes = vec![listing.array(records.len(), "entry", move |index| {
        central_header(Node::new(records[index].name.clone(), records[index].span.clone()).key(index))
    })];
    if let Some((record, locator)) = zip64 {
        nodes.push(Node::new("end64", record).about("The ZIP64 end record.").fields(Little, |r| {
            signature(r)?;
            r.read::<u64>("record_size", "The bytes of this record after this field.")?;
            r.read::<[u16; 2]>("versions", "Made by, and needed to read.")?;
            r.read::<[u32; 2]>("disks", "This disk, and the directory's.")?;
            r.read::<u64>("entries_here", "Entries on this disk.")?;
            r.read::<u64>("entries", "Entries in all.")?;
            r.read::<u64>("directory_size", "In bytes.")?;
            r.read::<u64>("directory_offset", "Where the central directory is.").map(drop)
        }));
        nodes.push(Node::new("locator64", locator).about("Points to the ZIP64 end record.").fields(Little, |r| {
            signature(r)?;
            r.read::<u32>("disk", "The disk of the ZIP64 end record.")?;
            r.read::<u64>("offset", "Where the ZIP64 end record is.")?;
            r.read::<u32>("disks", "Disks in all.").map(drop)
        }));
    }
    nodes.push(Node::new("end", end).about("The end record, which a reader looks for first.").fields(Little, |r| {
        signature(r)?;
        r.read::<[u16; 2]>("disks", "This disk, and the directory's.")?;
        r.read::<u16>("entries_here", "Entries on this disk.")?;
        r.read::<u16>("entries", "Entries in all.")?;
        r.read::<u32>("directory_size", "In bytes.")?;
        r.read::<u32>("directory_offset", "Where the central directory is.")?;
        let comment = r.read::<u16>("comment_length", "In bytes.")?;
        r.blob("comment", comment.into(), "Free text.")
    }));
    nodes
}

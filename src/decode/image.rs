//! Textures: the chunks of a PNG, and the pixels of a PNG, JPEG or BMP.

use std::io::Cursor;

use binrw::Endian;
use image::{ImageReader, Limits};

use super::{Fields, read_record};
use crate::model::words::{byte_size, text_of};
use crate::model::{Image, Node, Span};

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Enough for an atlas of 8192×8192.
const MAX_PIXELS: u64 = 1 << 26;
/// Chunks past this many are left as a gap.
const MAX_CHUNKS: usize = 100_000;

/// Width and height, as a PNG's header claims them.
pub fn png_size(bytes: &[u8]) -> Option<[u32; 2]> {
    let header = bytes.strip_prefix(PNG_SIGNATURE)?.get(4..)?.strip_prefix(b"IHDR")?;
    read_record(header, Endian::Big)
}

pub fn decode(bytes: &[u8], frames: usize) -> Result<Image, String> {
    let reader = || ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(|error| error.to_string());
    let (width, height) = reader()?.into_dimensions().map_err(|error| error.to_string())?;
    if !(1..=MAX_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
        return Err(format!("{width}×{height} is outside the limit of 1 to {MAX_PIXELS} pixels that are drawn"));
    }
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_PIXELS * 4);
    let mut reader = reader()?;
    reader.limits(limits);
    let pixels =
        reader.decode().map_err(|error| error.to_string())?.into_rgba8().pixels().map(|pixel| pixel.0).collect();
    Ok(Image { width: width as usize, height: height as usize, frames: frames.clamp(1, height as usize), pixels })
}

/// Gives the node of a PNG its chunks.
pub fn with_png_chunks(node: Node) -> Node {
    node.fields(Endian::Big, |r| {
        r.rest().bytes().starts_with(PNG_SIGNATURE).then_some(())?;
        r.blob("signature", PNG_SIGNATURE.len(), "Marks a PNG file.")?;
        for _ in 0..MAX_CHUNKS {
            let len = read_record::<u32>(r.rest().bytes(), Endian::Big)? as usize;
            r.push(png_chunk(r.peek(len + 12)?, len));
        }
        Some(())
    })
}

fn png_chunk(span: Span, len: usize) -> Node {
    let tag = text_of(&span.bytes()[4..8]);
    Node::new(tag.clone(), span).note(byte_size(len)).line(8).about("A PNG chunk.").fields(Endian::Big, move |r| {
        r.framing::<u32>("length", "The size of the chunk's data.")?;
        r.text("type", 4, "What kind of chunk this is.")?;
        if tag == "IHDR" && len == 13 {
            r.read::<u32>("width", "In pixels.")?;
            r.read::<u32>("height", "In pixels.")?;
            r.read::<u8>("bit_depth", "Bits in each sample.")?;
            r.read::<u8>("color_type", "0 grey, 2 RGB, 3 palette, 4 grey and alpha, 6 RGBA.")?;
            r.read::<u8>("compression", "0 is deflate.")?;
            r.read::<u8>("filter", "0 is adaptive filtering.")?;
            r.read::<u8>("interlace", "0 none, 1 Adam7.")?;
        } else {
            r.blob("data", len, "The chunk's content.")?;
        }
        r.framing::<u32>("crc32", "The checksum of the type and the data.").map(drop)
    })
}

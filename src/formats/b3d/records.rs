//! The fixed records inside chunks, and their layouts.

use std::ops::Range;

use binrw::BinRead;

pub const HEADER_LEN: usize = 8;
pub const TRIANGLE_LEN: usize = 12;
pub const WEIGHT_LEN: usize = 8;
/// The texture flag for "use the second UV set".
pub const SECOND_UV_SET: i32 = 65536;
/// The brush effect for "use vertex colours".
pub const VERTEX_COLORS: i32 = 2;

#[derive(BinRead, Clone, Copy)]
pub struct ChunkHeader {
    pub tag: [u8; 4],
    pub length: i32,
}

#[derive(BinRead, Clone, Copy)]
pub struct Placement {
    pub position: [f32; 3],
    pub scale: [f32; 3],
    /// w, x, y, z.
    pub rotation: [f32; 4],
}

#[derive(BinRead, Clone, Copy)]
pub struct Animation {
    #[br(pad_before = 4)]
    pub frames: i32,
    pub fps: f32,
}

#[derive(BinRead, Clone, Copy)]
pub struct TextureFields {
    pub flags: i32,
    /// Position, scale and rotation.
    #[br(pad_before = 4)]
    pub mapping: [f32; 5],
}

#[derive(BinRead, Clone, Copy)]
pub struct BrushFields {
    pub color: [f32; 4],
    pub shininess: f32,
    #[br(pad_before = 4)]
    pub fx: i32,
}

#[derive(BinRead, Clone, Copy)]
pub struct VertexLayout {
    pub flags: i32,
    pub uv_sets: i32,
    pub uv_size: i32,
}

impl VertexLayout {
    pub fn is_valid(self) -> bool {
        (0..=8).contains(&self.uv_sets) && (0..=4).contains(&self.uv_size)
    }

    pub fn has_normals(self) -> bool {
        self.flags & 1 != 0
    }

    pub fn has_colors(self) -> bool {
        self.flags & 2 != 0
    }

    pub fn color_offset(self) -> usize {
        if self.has_normals() { 24 } else { 12 }
    }

    pub fn uv_offset(self) -> usize {
        self.color_offset() + if self.has_colors() { 16 } else { 0 }
    }

    pub fn stride(self) -> usize {
        self.uv_offset() + 4 * (self.uv_sets * self.uv_size) as usize
    }
}

/// Which of position, scale and rotation a key holds.
#[derive(Clone, Copy)]
pub struct KeyLayout(pub i32);

pub struct Key {
    pub frame: i32,
    pub position: Option<[f32; 3]>,
    pub scale: Option<[f32; 3]>,
    pub rotation: Option<[f32; 4]>,
}

impl KeyLayout {
    pub const CHANNELS: [&str; 3] = ["position", "scale", "rotation"];

    pub fn has(self, channel: usize) -> bool {
        self.0 >> channel & 1 != 0
    }

    fn offset(self, channel: usize) -> usize {
        4 + [12, 12, 16]
            .into_iter()
            .enumerate()
            .take(channel)
            .filter(|&(earlier, _)| self.has(earlier))
            .map(|(_, len)| len)
            .sum::<usize>()
    }

    pub fn stride(self) -> usize {
        self.offset(3)
    }

    pub fn read(self, record: &[u8]) -> Key {
        Key {
            frame: int(record),
            position: self.has(0).then(|| floats(&record[self.offset(0)..])),
            scale: self.has(1).then(|| floats(&record[self.offset(1)..])),
            rotation: self.has(2).then(|| floats(&record[self.offset(2)..])),
        }
    }
}

/// Whole records of one size, side by side.
#[derive(Clone, Copy)]
pub struct Records {
    pub start: usize,
    pub stride: usize,
    pub count: usize,
}

impl Records {
    pub fn range_of(self, index: usize) -> Range<usize> {
        self.start + index * self.stride..self.start + (index + 1) * self.stride
    }

    pub fn iter(self, file: &[u8]) -> std::slice::ChunksExact<'_, u8> {
        file[self.start..self.start + self.count * self.stride].chunks_exact(self.stride)
    }
}

// Arrays hold hundreds of thousands of records, so these read straight from the bytes.

pub fn ints<const N: usize>(bytes: &[u8]) -> [i32; N] {
    let words = &bytes.as_chunks().0[..N];
    std::array::from_fn(|i| i32::from_le_bytes(words[i]))
}

pub fn int(bytes: &[u8]) -> i32 {
    ints::<1>(bytes)[0]
}

pub fn floats<const N: usize>(bytes: &[u8]) -> [f32; N] {
    ints(bytes).map(|bits| f32::from_bits(bits as u32))
}

pub fn all_finite(bytes: &[u8]) -> bool {
    bytes.as_chunks().0.iter().fold(true, |all, &word| all & f32::from_le_bytes(word).is_finite())
}

/// A BONE record's vertex and weight.
pub fn weight(record: &[u8]) -> (i32, f32) {
    (int(record), floats::<1>(&record[4..])[0])
}

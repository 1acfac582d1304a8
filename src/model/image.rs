//! Colours and pictures.

use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    /// From `0xRRGGBB`; a higher byte is ignored.
    pub const fn hex(packed: u32) -> Self {
        Self([(packed >> 16) as u8, (packed >> 8) as u8, packed as u8])
    }

    /// Reads `#rrggbb`, with or without the `#`.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('#').unwrap_or(text);
        u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 6).map(Self::hex)
    }

    /// From channels in 0..=1.
    pub fn from_unit(channels: [f32; 3]) -> Self {
        Self(channels.map(|channel| (channel * 255.0).round() as u8))
    }

    pub fn scaled(self, factor: f32) -> Self {
        Self(self.0.map(|channel| (f32::from(channel) * factor) as u8))
    }

    /// This colour, `share` of the way to `other`.
    pub fn mixed(self, other: Self, share: f32) -> Self {
        Self(std::array::from_fn(|i| (f32::from(self.0[i]) * (1.0 - share) + f32::from(other.0[i]) * share) as u8))
    }

    pub fn tinted(self, tint: Self) -> Self {
        Self(std::array::from_fn(|i| (u16::from(self.0[i]) * u16::from(tint.0[i]) / 255) as u8))
    }

    /// Perceived brightness, from 0 to 1.
    pub fn luma(self) -> f32 {
        let [red, green, blue] = self.0.map(f32::from);
        (0.299 * red + 0.587 * green + 0.114 * blue) / 255.0
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// At least one RGBA pixel, in rows from the top. A spritesheet has several frames, one below the other.
#[derive(Clone, Debug)]
pub struct Image {
    pub width: usize,
    pub height: usize,
    pub frames: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    pub fn frame_height(&self) -> usize {
        (self.height / self.frames.max(1)).max(1)
    }

    /// The colour and alpha at texture coordinates of a frame; (0, 0) is its top left, and they repeat.
    pub fn sample(&self, u: f32, v: f32, frame: usize) -> (Rgb, u8) {
        let texel = |at: f32, size: usize| (((at - at.floor()) * size as f32) as usize).min(size - 1);
        let y = (frame * self.frame_height() + texel(v, self.frame_height())).min(self.height - 1);
        let [red, green, blue, alpha] = self.pixels[y * self.width + texel(u, self.width)];
        (Rgb([red, green, blue]), alpha)
    }
}

//! What the Minecraft formats share: block names and colours, letters for them, and a box of blocks.

mod blocks;
mod box_grid;

pub use blocks::{Block, color_of_name};
pub use box_grid::{BlockBox, BoxGrid, Kind};

/// The glyph of explicit air. An absent cell is a space.
pub const AIR_GLYPH: char = '.';

/// Hands out a different character for each kind of block, from its name where it can.
#[derive(Default)]
pub struct Letters(u128);

impl Letters {
    /// Once the letters and digits have run out, the rest share `?`.
    pub fn pick(&mut self, name: &str) -> char {
        let name = name.rsplit(':').next().unwrap_or(name).to_ascii_lowercase();
        let own = name.chars().filter(char::is_ascii_lowercase).flat_map(|c| [c, c.to_ascii_uppercase()]);
        let mut candidates = own.chain('a'..='z').chain('A'..='Z').chain('0'..='9');
        let letter = candidates.find(|&c| self.0 >> c as u32 & 1 == 0).unwrap_or('?');
        self.0 |= 1 << letter as u32;
        letter
    }
}

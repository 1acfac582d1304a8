//! Writers of every format. They make the samples, and the files that tests and benchmarks read.

pub mod b3d;
pub mod bo2;
pub mod cubeset;
pub mod nbt;
pub mod replay;
pub mod schematic;
pub mod vxl;
pub mod world;

use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use image::{ImageFormat, RgbaImage};

use crate::workspace::{read_regular, write_whole};

/// Which of a sample's two versions to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    First,
    /// A sound sample with an edit, or a broken one mended.
    Edited,
}

pub struct Sample {
    pub name: &'static str,
    pub make: fn(Edition) -> Vec<u8>,
}

/// `sound`, with `damage` done to its first edition.
fn broken<T>(edition: Edition, sound: T, damage: impl FnOnce(T) -> T) -> T {
    if edition == Edition::First { damage(sound) } else { sound }
}

fn cut(share: f64) -> impl FnOnce(Vec<u8>) -> Vec<u8> {
    move |bytes| bytes[..(bytes.len() as f64 * share) as usize].to_vec()
}

pub static SAMPLES: &[Sample] = &[
    Sample { name: "island.vxl", make: |edition| vxl::Landscape::island(512, edition).encode() },
    Sample {
        name: "island.txt",
        make: |_| b"name = 'Sample Island'\nversion = '1.0'\nauthor = 'voxscope demo'\n".to_vec(),
    },
    Sample { name: "robot.b3d", make: |edition| b3d::Robot::new(edition).encode() },
    Sample { name: "robot.png", make: |_| b3d::texture() },
    Sample { name: "keep.cubeset", make: |edition| cubeset::keep(edition, 0).into() },
    Sample { name: "well.schematic", make: |edition| schematic::well(edition).encode() },
    Sample { name: "oak.bo2", make: |edition| bo2::oak(4, edition).into() },
    Sample { name: "walk.replay", make: |edition| replay::zip(&replay::walk(2, 1, 80, edition)) },
    Sample {
        name: "broken-cut-short.vxl",
        make: |edition| broken(edition, vxl::Landscape::island(512, Edition::First).encode(), cut(0.6)),
    },
    Sample {
        name: "broken-bad-vertex-index.b3d",
        make: |edition| {
            b3d::Robot { stray_index: (edition == Edition::First).then_some(900), ..b3d::Robot::new(Edition::First) }
                .encode()
        },
    },
    Sample {
        name: "broken-undefined-letter.cubeset",
        make: |edition| {
            broken(edition, cubeset::keep(Edition::First, 0), |text| text.replacen("\"a.....a\"", "\"a..Q..a\"", 1))
                .into()
        },
    },
    Sample {
        name: "broken-bad-block-line.bo2",
        make: |edition| {
            broken(edition, bo2::oak(4, Edition::First), |text| text.replacen("0,0,2:17", "0,0,2,17", 1)).into()
        },
    },
    Sample {
        name: "broken-crashed-export.replay",
        make: |edition| broken(edition, replay::zip(&replay::walk(2, 1, 80, Edition::First)), cut(0.7)),
    },
];

impl Sample {
    /// Which edition the file at `path` is, if it is one of them.
    fn edition_at(&self, path: &Path) -> Option<Edition> {
        let present = read_regular(path, 1 << 26).ok().filter(|_| !path.is_symlink())?;
        [Edition::First, Edition::Edited].into_iter().find(|&edition| (self.make)(edition) == present)
    }
}

/// Gives each sample's path, and whether it holds the sample. A file that we did not write is left alone.
pub fn write_all(folder: &Path) -> io::Result<Vec<(PathBuf, bool)>> {
    std::fs::create_dir_all(folder)?;
    let write = |sample: &Sample| {
        let path = folder.join(sample.name);
        let (is_new, edition) = (path.symlink_metadata().is_err(), sample.edition_at(&path));
        if is_new || edition == Some(Edition::Edited) {
            write_whole(&path, &(sample.make)(Edition::First))?;
        }
        Ok((path, is_new || edition.is_some()))
    };
    SAMPLES.iter().map(write).collect()
}

/// Plays the exporter: saves a sample's other edition over it.
pub fn save_other_edition(path: &Path) -> Result<(), String> {
    let sample = SAMPLES.iter().find(|sample| path.file_name().is_some_and(|name| name == sample.name));
    let (sample, edition) = sample
        .and_then(|sample| Some((sample, sample.edition_at(path)?)))
        .ok_or("this file is not a sample as the demo wrote it")?;
    write_whole(path, &(sample.make)(if edition == Edition::First { Edition::Edited } else { Edition::First }))
        .map_err(|error| error.to_string())
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}

/// `pixel` gives `0xAARRGGBB`.
pub fn png(width: u32, height: u32, pixel: impl Fn(u32, u32) -> u32) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let picture = RgbaImage::from_fn(width, height, |x, y| image::Rgba(pixel(x, y).rotate_left(8).to_be_bytes()));
    picture.write_to(&mut bytes, ImageFormat::Png).expect("writing to memory cannot fail");
    bytes.into_inner()
}

/// A number in 0..1 that depends on the coordinates alone.
fn hash(x: i64, y: i64, z: i64) -> f32 {
    let mixed =
        (x.wrapping_mul(0x9e37_79b9) ^ y.wrapping_mul(0x85eb_ca6b_1234) ^ z.wrapping_mul(0xc2b2_ae35_9876)) as u64;
    let mixed = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    ((mixed ^ mixed >> 32) & 0xffff) as f32 / 65536.0
}

/// Smooth noise in 0..1, with features about 1 across.
fn noise(x: f32, y: f32) -> f32 {
    let (ease, blend) = (
        |at: f32| (at - at.floor()).powi(2) * (3.0 - 2.0 * (at - at.floor())),
        |a: f32, b: f32, share: f32| a + (b - a) * share,
    );
    let corner = |right: i64, down: i64| hash(x.floor() as i64 + right, y.floor() as i64 + down, 7);
    blend(blend(corner(0, 0), corner(1, 0), ease(x)), blend(corner(0, 1), corner(1, 1), ease(x)), ease(y))
}

/// The faces of a unit cube: each one's normal, and its corners counter-clockwise from outside in a right-handed space.
const CUBE: [([i64; 3], [[f32; 3]; 4]); 6] = [
    ([0, -1, 0], [[0., 0., 0.], [1., 0., 0.], [1., 0., 1.], [0., 0., 1.]]),
    ([0, 1, 0], [[0., 1., 1.], [1., 1., 1.], [1., 1., 0.], [0., 1., 0.]]),
    ([0, 0, -1], [[1., 0., 0.], [0., 0., 0.], [0., 1., 0.], [1., 1., 0.]]),
    ([0, 0, 1], [[0., 0., 1.], [1., 0., 1.], [1., 1., 1.], [0., 1., 1.]]),
    ([-1, 0, 0], [[0., 0., 0.], [0., 0., 1.], [0., 1., 1.], [0., 1., 0.]]),
    ([1, 0, 0], [[1., 0., 1.], [1., 0., 0.], [1., 1., 0.], [1., 1., 1.]]),
];
/// The texture coordinates of those corners, from the bottom left.
const CORNER_UVS: [[f32; 2]; 4] = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]];

/// Eight tiles of 8×8 texels side by side: a face on the first colour, then each colour plain.
fn skin(colors: [u32; 7]) -> Vec<u8> {
    png(64, 8, |x, y| match (x, y) {
        (1 | 2 | 5 | 6, 2 | 3) | (2..=5, 6) => 0xff20_2430,
        _ => 0xff00_0000 | colors[(x as usize / 8).saturating_sub(1)],
    })
}

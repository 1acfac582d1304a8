//! The files to measure, and the program that each is measured beside.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use voxscope::demo::{Edition, b3d, bo2, cubeset, replay, schematic, vxl};
use voxscope::formats::Options;
use voxscope::model::{Document, Rgb};
use voxscope::workspace::{Loader, Stamps};

use crate::VOXSCOPE;
use crate::timing::Run;

pub fn loader() -> Loader {
    Loader::new(Options::default(), VOXSCOPE.into())
}

/// Writes each format at the size of a large real file, and at about ten times that.
pub fn generate(folder: &Path) -> Vec<PathBuf> {
    const FIRST: Edition = Edition::First;
    let robot = |detail, frames| b3d::Robot { detail, frames, ..b3d::Robot::new(FIRST) }.encode();
    let walk = |side, walkers| replay::zip(&replay::walk(side, walkers, 600, FIRST));
    let files = [
        ("island.vxl", [512, 1620].map(|side| vxl::Landscape::island(side, FIRST).encode())),
        ("robot.b3d", [robot(10, 1000), robot(32, 10_000)]),
        ("keep.cubeset", [100, 1000].map(|walls| cubeset::keep(FIRST, walls).into())),
        ("oak.bo2", [19, 40].map(|radius| bo2::oak(radius, FIRST).into())),
        ("hills.schematic", [180, 570].map(|side| schematic::hills([side, 120, side]).encode())),
        ("walk.replay", [walk(6, 10), walk(19, 100)]),
    ];
    let write = |name: &str, bytes: &[u8]| {
        let path = folder.join(name);
        std::fs::write(&path, bytes).expect("room for the generated files");
        path
    };
    write("well.schematic", &schematic::well(FIRST).encode());
    files.iter().flat_map(|(name, [usual, large])| [write(name, usual), write(&format!("10x-{name}"), large)]).collect()
}

pub struct Input {
    pub path: PathBuf,
    pub document: Arc<Document>,
}

impl Input {
    pub fn open(path: PathBuf) -> Self {
        let loaded = loader().load(&path, &Stamps::default());
        Self { document: loaded.unwrap_or_else(|why| panic!("{} {why}", path.display())).document, path }
    }

    pub fn name(&self) -> String {
        format!("`{}`", self.document.root.name)
    }

    pub fn format(&self) -> &str {
        self.document.format
    }

    pub fn peer(&self) -> (&'static str, Run) {
        let file = &self.path;
        match self.format() {
            "b3d" => ("assimp info -r", Run::new("assimp", &[&"info", file, &"-r"])),
            "cubeset" => ("lua5.1", Run::new("lua5.1", &[file])),
            "schematic" => ("gzip -t", Run::new("gzip", &[&"-t", file])),
            "replay" | "vcap" => ("unzip -t", Run::new("unzip", &[&"-t", file])),
            _ => ("md5sum", Run::new("md5sum", &[file])),
        }
    }
}

/// A map with another colour on top of its middle column.
pub struct Recolouring {
    map: Vec<u8>,
    /// Of the colour entry.
    pub offset: usize,
}

impl Recolouring {
    pub fn of(map: &Input) -> Self {
        let grid = map.document.subjects().find_map(|(_, subject)| subject.grid().cloned()).expect("a map has a grid");
        let [x, y, _] = grid.bounds().center();
        let entry = grid.top(x, y).and_then(|z| grid.span_of([x, y, z])).expect("the middle column has a top");
        Self { map: entry.source.bytes().to_vec(), offset: entry.start }
    }

    pub fn color(round: usize) -> Rgb {
        Rgb([0x12, 0x34, round as u8])
    }

    pub fn bytes(&self, round: usize) -> Vec<u8> {
        let (mut bytes, Rgb([red, green, blue])) = (self.map.clone(), Self::color(round));
        bytes[self.offset..][..3].copy_from_slice(&[blue, green, red]);
        bytes
    }
}

//! Small files of every format, and ways to open them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, LazyLock};

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use tempfile::TempDir;
use voxscope::demo::{Edition, b3d, bo2, cubeset, gzip, replay, schematic, vxl, world};
use voxscope::formats::{self, Host, NoHost, Options};
use voxscope::model::{Document, Rgb};

pub const VOXSCOPE: &str = env!("CARGO_BIN_EXE_voxscope");
pub const RED: Rgb = Rgb([200, 10, 20]);

/// Flat at z=60, with a bridge over column 5,3.
pub fn map(side: usize) -> vxl::Landscape {
    let mut map = vxl::Landscape::flat(side, 60);
    map.fill([4..7, 2..5, 50..54], Some(RED));
    map
}

pub static SMALL: LazyLock<Vec<(&str, Vec<u8>)>> = LazyLock::new(|| {
    vec![
        ("map.vxl", map(16).encode()),
        ("map.vxl.gz", gzip(&map(16).encode())),
        ("robot.b3d", b3d::Robot { frames: 4, ..b3d::Robot::new(Edition::First) }.encode()),
        ("keep.cubeset", cubeset::keep(Edition::First, 0).into()),
        ("well.schematic", schematic::well(Edition::First).encode()),
        ("plain.schematic", schematic::well(Edition::First).tags().encode("Schematic")),
        ("oak.bo2", bo2::oak(2, Edition::First).into()),
        ("walk.replay", replay::zip(&replay::walk(1, 1, 4, Edition::First))),
        ("world.vcap", replay::zip(&world::entries(1, Edition::First))),
        ("walker.replay", replay::walker("Walker", 4, 0.0).into()),
    ]
});

pub fn small(name: &str) -> Vec<u8> {
    SMALL.iter().find(|sample| sample.0 == name).unwrap().1.clone()
}

pub fn open(name: &str, bytes: impl Into<Vec<u8>>) -> Document {
    formats::open(name, bytes.into().into(), &Options::default(), &(Arc::new(NoHost) as Arc<dyn Host>)).unwrap()
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A folder to run commands in.
pub struct Folder(TempDir);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.stdin(Stdio::null()).output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().expect("no signal ends it"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }

    /// The rules in the output of `check --json`.
    pub fn rules(&self) -> Vec<String> {
        self.json()["problems"]
            .as_array()
            .unwrap()
            .iter()
            .map(|problem| problem["rule"].as_str().unwrap().to_owned())
            .collect()
    }
}

impl Folder {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn of_samples() -> Self {
        let folder = Self::empty();
        SMALL.iter().for_each(|(name, bytes)| drop(folder.write(name, bytes)));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub fn run_with(&self, arguments: &[&str]) -> Ran {
        Ran::of(Command::new(VOXSCOPE).args(arguments).current_dir(self.path()))
    }

    pub fn run(&self, line: &str) -> Ran {
        self.run_with(&line.split(' ').collect::<Vec<_>>())
    }

    /// Runs a shell script in which `$0` is voxscope.
    pub fn shell(&self, script: &str) -> Ran {
        Ran::of(Command::new("sh").args(["-c", script, VOXSCOPE]).current_dir(self.path()))
    }
}

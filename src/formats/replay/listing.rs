//! The names in an archive, as folders and node paths. Known before anything is inflated.

use rustc_hash::FxHashMap;

use super::rules::{self, Shared};
use crate::decode::zip::Archive;
use crate::model::{KeyMaker, Link, NodePath, key_for};

/// The key of the node that owns the archive's own bytes.
pub const ZIP_KEY: &str = "zip";
/// Folders deeper than this stay part of the file's name.
const MAX_FOLDER_DEPTH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavor {
    Replay,
    Vcap,
    Format2,
    /// A ReplayMod recording, or a zip found inside another: shown, but not checked.
    Other,
}

impl Flavor {
    pub fn rules(self) -> &'static Shared {
        if self == Self::Vcap { &rules::VCAP } else { &rules::REPLAY }
    }
}

#[derive(Clone, Copy)]
pub enum Item {
    Folder(usize),
    /// By its index among the archive's entries.
    File(usize),
}

pub struct Folder {
    pub path: NodePath,
    pub items: Vec<(String, Item)>,
    /// Its first and last entry, at any depth.
    pub extent: (usize, usize),
}

pub struct Listing {
    pub flavor: Flavor,
    /// Whether every entry is there, so that a missing one means something.
    pub is_complete: bool,
    /// The first is the top level.
    pub folders: Vec<Folder>,
    /// For each entry; `None` for one that only stands for a folder.
    pub paths: Vec<Option<NodePath>>,
    /// Of two entries with one name, the later one counts.
    by_name: FxHashMap<String, usize>,
}

impl Listing {
    pub fn new(archive: &Archive, flavor: Flavor, base: NodePath) -> Self {
        let mut folders = vec![Folder { path: base, items: Vec::new(), extent: (0, 0) }];
        let mut keys = vec![KeyMaker::default()];
        keys[0].unique(ZIP_KEY);
        let mut subfolders = FxHashMap::default();
        let paths = archive.entries.iter().enumerate().map(|(index, entry)| {
            if entry.name.ends_with('/') {
                return None;
            }
            let mut names: Vec<_> = entry.name.splitn(MAX_FOLDER_DEPTH, '/').collect();
            let (file_name, mut folder) = (names.pop()?, 0);
            let mut add = |folders: &mut Vec<Folder>, parent: usize, name: &str, item| {
                keys.resize_with(folders.len(), KeyMaker::default);
                folders[parent].items.push((name.to_owned(), item));
                folders[parent].path.join(keys[parent].unique(&key_for(name)))
            };
            for name in names {
                folder = *subfolders.entry((folder, name)).or_insert_with(|| {
                    let new = folders.len();
                    let path = add(&mut folders, folder, name, Item::Folder(new));
                    folders.push(Folder { path, items: Vec::new(), extent: (index, index) });
                    new
                });
                folders[folder].extent.1 = index;
            }
            Some(add(&mut folders, folder, file_name, Item::File(index)))
        });
        let paths = paths.collect();
        let by_name = archive.entries.iter().map(|entry| entry.name.clone()).zip(0..).collect();
        Self { flavor, is_complete: archive.unfinished.is_none() && archive.faults.is_empty(), folders, paths, by_name }
    }

    pub fn base(&self) -> &NodePath {
        &self.folders[0].path
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// Whether an entry is known not to be there. An unfinished archive may yet get it.
    pub fn lacks(&self, name: &str) -> bool {
        self.is_complete && !self.has(name)
    }

    pub fn link_to(&self, name: &str) -> Link {
        let path = self.index_of(name).and_then(|index| self.paths[index].clone());
        path.map_or_else(|| Link::Broken(format!("this archive has no {name}")), Link::To)
    }
}

//! Finds the files under some paths, and checks those that are new or have changed.

use std::collections::{BTreeMap, HashSet};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use walkdir::{DirEntry, WalkDir};

use super::watch::Wake;
use super::{LoadError, Loaded, Loader, Stamps, Watcher};
use crate::formats::{Format, Unreadable};

/// A file that only its content could show to be ours is not read if it is larger than this.
const LARGEST_UNNAMED: u64 = 64 << 20;

#[derive(Clone)]
pub struct Found {
    pub path: PathBuf,
    /// Whether the user named it, or its extension is ours. Otherwise it is passed over unless it is recognised.
    pub is_expected: bool,
    /// Set for a folder that could not be listed.
    unlisted: Option<Unreadable>,
}

/// What a look at the paths found.
#[derive(Default)]
pub struct Round {
    /// In a stable order: as named, and by name within a folder.
    pub due: Vec<Found>,
    pub gone: Vec<PathBuf>,
    /// Files in the folders whose names are not those of our formats.
    pub passed_over: usize,
}

pub struct Survey {
    targets: Vec<PathBuf>,
    known: BTreeMap<PathBuf, Stamps>,
    folders: Vec<PathBuf>,
    cost: Duration,
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
}

impl Survey {
    pub fn new(targets: Vec<PathBuf>) -> Self {
        Self { targets, known: BTreeMap::new(), folders: Vec::new(), cost: Duration::ZERO }
    }

    pub fn look(&mut self) -> Round {
        let (started, mut round, mut found) = (Instant::now(), Round::default(), Vec::new());
        self.folders.clear();
        for target in self.targets.clone() {
            if target.is_dir() {
                self.walk(&target, &mut found, &mut round.passed_over);
            } else {
                found.push(Found { path: target, is_expected: true, unlisted: None });
            }
        }
        let present: HashSet<_> = found.iter().map(|found| found.path.clone()).collect();
        round.gone = self.known.extract_if(.., |path, _| !present.contains(path)).map(|(path, _)| path).collect();
        round.due = found
            .into_iter()
            .filter(|found| self.known.get(&found.path).is_none_or(|stamps| !stamps.changed().is_empty()))
            .collect();
        self.cost = started.elapsed();
        round
    }

    fn walk(&mut self, root: &Path, found: &mut Vec<Found>, passed_over: &mut usize) {
        // Links are followed, but each folder is entered once, however many lead to it.
        let mut entered = HashSet::new();
        let mut is_new = |entry: &DirEntry| {
            !entry.file_type().is_dir()
                || entry.path().metadata().is_ok_and(|meta| entered.insert((meta.dev(), meta.ino())))
        };
        for entry in WalkDir::new(root)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| !is_hidden(entry) && is_new(entry))
        {
            let path = entry.as_ref().map_or_else(|error| error.path().unwrap_or(root), DirEntry::path).to_owned();
            let is_expected = Format::by_name(&path.file_name().unwrap_or_default().to_string_lossy()).is_some();
            let may_be_ours = || {
                path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("xml"))
                    && path.metadata().is_ok_and(|meta| meta.is_file() && meta.len() <= LARGEST_UNNAMED)
            };
            match entry {
                Ok(entry) if entry.file_type().is_dir() => self.folders.push(path),
                Err(error) if error.loop_ancestor().is_some() => {}
                Err(_) if path.is_dir() => found.push(Found {
                    path,
                    is_expected: true,
                    unlisted: Some(Unreadable::Refused("cannot be listed".to_owned())),
                }),
                _ if is_expected || may_be_ours() => found.push(Found { path, is_expected, unlisted: None }),
                _ => *passed_over += 1,
            }
        }
    }

    /// Loads files on every core. `digest` runs there too, and `take` gets its results here, in order; it returns
    /// whether to go on. A file that is passed over after all gives `None`.
    pub fn check<T: Send>(
        &mut self,
        due: &[Found],
        loader: &Loader,
        digest: impl Fn(&Path, Result<Loaded, LoadError>) -> T + Sync,
        mut take: impl FnMut(Option<T>) -> bool,
    ) {
        let stamps: Vec<_> = due.iter().map(|_| Stamps::default()).collect();
        self.known.extend(due.iter().map(|found| found.path.clone()).zip(stamps.iter().cloned()));
        let work = |index: usize| {
            let Found { path, is_expected, unlisted } = &due[index];
            let loaded = loader
                .load(path, &stamps[index])
                .map_err(|error| unlisted.clone().map_or(error, LoadError::Unreadable));
            (*is_expected || loaded.is_ok()).then(|| digest(path, loaded))
        };
        if let [_] = due {
            take(work(0));
            return;
        }
        let (sender, results) = mpsc::channel();
        std::thread::scope(|scope| {
            // `par_bridge` hands the files out in order, so that output starts at once.
            scope.spawn(|| {
                (0..due.len())
                    .par_bridge()
                    .try_for_each_with(sender, |sender, index| sender.send((index, work(index))).ok())
            });
            let (mut waiting, mut next) = (BTreeMap::new(), 0);
            for (index, result) in results {
                waiting.insert(index, result);
                while let Some(result) = waiting.remove(&next) {
                    next += 1;
                    if !take(result) {
                        return;
                    }
                }
            }
        });
    }

    /// Waits until another look is worth taking; `false` once the watcher has been stopped.
    pub fn wait(&mut self, watcher: &mut Watcher) -> bool {
        watcher.track(&self.known.values().flat_map(Stamps::paths).collect::<Vec<_>>(), &self.folders);
        let wake = watcher.wait(self.cost);
        if wake == Some(Wake::Request) {
            self.known.values().for_each(Stamps::forget);
        }
        wake.is_some()
    }
}

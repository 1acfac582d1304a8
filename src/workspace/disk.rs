//! Reading files without ever blocking on one, and remembering which were read.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustix::fs::OFlags;

use super::{Progress, lua_child};
use crate::formats::cubeset::lua::Evaluation;
use crate::formats::{Host, Unreadable};

const READ_STEP: usize = 8 << 20;

/// Enough of a file's metadata to tell that it changed: device, inode, size, and the times of its data and inode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stamp([u64; 3], [i64; 4]);

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let meta = fs::metadata(path).ok()?;
        Some(Self(
            [meta.dev(), meta.ino(), meta.size()],
            [meta.mtime(), meta.mtime_nsec(), meta.ctime(), meta.ctime_nsec()],
        ))
    }
}

/// The files that a document was made from, as each was just before it was read. Those that were missing count too.
#[derive(Clone, Default)]
pub struct Stamps(Arc<Mutex<BTreeMap<PathBuf, Option<Stamp>>>>);

impl Stamps {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Option<Stamp>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn record(&self, path: &Path) {
        self.lock().insert(path.to_owned(), Stamp::of(path));
    }

    /// Takes over newer stamps of the same files.
    pub fn adopt(&self, newer: &Self) {
        self.lock().extend(newer.lock().clone());
    }

    /// Makes every file that exists count as changed.
    pub fn forget(&self) {
        self.lock().values_mut().for_each(|stamp| *stamp = None);
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.lock().keys().cloned().collect()
    }

    pub fn changed(&self) -> Vec<PathBuf> {
        self.lock().iter().filter(|(path, stamp)| Stamp::of(path) != **stamp).map(|(path, _)| path.clone()).collect()
    }
}

fn refusal(error: &io::Error) -> Unreadable {
    match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Unreadable::Missing,
        io::ErrorKind::OutOfMemory => Unreadable::OutOfMemory,
        _ => Unreadable::Refused(format!(
            "cannot be read: {}",
            error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
        )),
    }
}

/// Opens a regular file. Nothing else is even opened, since opening a device can act on it.
pub fn open_regular(path: &Path) -> Result<(File, u64), Unreadable> {
    let size_of = |meta: io::Result<fs::Metadata>| match meta.map_err(|error| refusal(&error))? {
        meta if meta.is_file() => Ok(meta.len()),
        meta => {
            Err(Unreadable::Refused(if meta.is_dir() { "is a folder" } else { "is not a regular file" }.to_owned()))
        }
    };
    size_of(fs::metadata(path))?;
    // It may have been swapped for a FIFO since.
    let flags = (OFlags::NONBLOCK | OFlags::NOCTTY).bits() as i32;
    let file = File::options().read(true).custom_flags(flags).open(path).map_err(|error| refusal(&error))?;
    let size = size_of(file.metadata())?;
    Ok((file, size))
}

/// Reads to the end, unless that is more than `max_size` bytes. `size` is what to expect.
pub fn read_all(mut reader: impl Read, size: u64, max_size: usize, progress: &Progress) -> Result<Vec<u8>, Unreadable> {
    let mut bytes = Vec::new();
    if size > max_size as u64 {
        return Err(Unreadable::TooLarge);
    }
    bytes.try_reserve_exact(size as usize + 1).map_err(|_| Unreadable::OutOfMemory)?;
    while reader.by_ref().take(READ_STEP as u64).read_to_end(&mut bytes).map_err(|error| refusal(&error))? == READ_STEP
        && bytes.len() <= max_size
    {
        progress.set(bytes.len() as u64, size);
    }
    progress.set(size, size);
    if bytes.len() > max_size { Err(Unreadable::TooLarge) } else { Ok(bytes) }
}

pub fn read_regular(path: &Path, max_size: usize) -> Result<Vec<u8>, Unreadable> {
    let (file, size) = open_regular(path)?;
    read_all(file, size, max_size, &Progress::default())
}

/// The host of a file on disk.
pub struct Disk {
    /// `None` for standard input, which has no siblings.
    pub folder: Option<PathBuf>,
    pub max_size: usize,
    pub lua_program: PathBuf,
    pub stamps: Stamps,
    pub names: OnceLock<Vec<String>>,
}

impl Host for Disk {
    fn read_sibling(&self, path: &str) -> Result<Vec<u8>, Unreadable> {
        let path = self.folder.as_ref().ok_or(Unreadable::Missing)?.join(path);
        self.stamps.record(&path);
        read_regular(&path, self.max_size)
    }

    fn find_sibling(&self, name: &str) -> Option<String> {
        let folder = self.folder.as_ref()?;
        let names = self.names.get_or_init(|| {
            let entries = fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
            entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
        });
        let found =
            names.iter().filter(|other| other.eq_ignore_ascii_case(name)).max_by_key(|other| *other == name).cloned();
        if found.is_none() && !name.is_empty() {
            // If it turns up, the document is out of date.
            self.stamps.record(&folder.join(name));
        }
        found
    }

    fn evaluate_lua(&self, source: &[u8]) -> Evaluation {
        lua_child::evaluate(&self.lua_program, source)
    }
}

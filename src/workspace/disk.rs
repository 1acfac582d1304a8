//! Reading files without ever blocking on one, and remembering which were read.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use bytes::Bytes;
#[cfg(target_os = "linux")]
use memmap2::Advice;
use memmap2::MmapMut;
use rustix::fs::OFlags;

use super::{Progress, lua_child};
use crate::formats::cubeset::lua::Evaluation;
use crate::formats::{Host, Unreadable};

const READ_STEP: usize = 8 << 20;
const HUGE_PAGE: usize = 2 << 20;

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
    size_of(fs::metadata(path)).map_err(|why| match why {
        Unreadable::Missing if path.is_symlink() => {
            Unreadable::Refused("is a link to a file that does not exist".to_owned())
        }
        why => why,
    })?;
    // It may have been swapped for a FIFO since.
    let flags = (OFlags::NONBLOCK | OFlags::NOCTTY).bits() as i32;
    let file = File::options().read(true).custom_flags(flags).open(path).map_err(|error| refusal(&error))?;
    let size = size_of(file.metadata())?;
    Ok((file, size))
}

/// Memory for a file. Touching fresh pages one by one costs more than reading it, so Linux is asked for them at once.
fn pages(len: usize) -> io::Result<MmapMut> {
    let pages = MmapMut::map_anon(if len > HUGE_PAGE / 2 { len.next_multiple_of(HUGE_PAGE) } else { len })?;
    #[cfg(target_os = "linux")]
    let _ = (pages.advise(Advice::HugePage), pages.advise_range(Advice::PopulateWrite, 0, len.min(READ_STEP)));
    Ok(pages)
}

/// Reads to the end, unless that is more than `max_size` bytes. `size` is what to expect.
pub fn read_all(mut reader: impl Read, size: u64, max_size: usize, progress: &Progress) -> Result<Bytes, Unreadable> {
    if size > max_size as u64 {
        return Err(Unreadable::TooLarge);
    }
    let (mut buffer, mut len) = (pages(size as usize + 1).map_err(|error| refusal(&error))?, 0);
    while len <= max_size {
        if len == buffer.len() {
            let mut larger =
                pages((2 * len + HUGE_PAGE).min(max_size.saturating_add(1))).map_err(|error| refusal(&error))?;
            larger[..len].copy_from_slice(&buffer);
            buffer = larger;
        }
        let end = buffer.len().min(len + READ_STEP);
        match reader.read(&mut buffer[len..end]) {
            Ok(0) => return Ok(Bytes::from_owner(buffer).slice(..len)),
            Ok(read) => len += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(refusal(&error)),
        }
        progress.set(len as u64, size.max(len as u64));
    }
    Err(Unreadable::TooLarge)
}

pub fn read_regular(path: &Path, max_size: usize) -> Result<Bytes, Unreadable> {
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
    fn read_sibling(&self, path: &str) -> Result<Bytes, Unreadable> {
        let no_folder = || Unreadable::Refused("cannot be looked for, as standard input has no folder".to_owned());
        let path = self.folder.as_ref().ok_or_else(no_folder)?.join(path);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_may_be_shorter_or_longer_than_it_said() {
        let bytes: Vec<_> = (0..3 * HUGE_PAGE).map(|index| (index % 251) as u8).collect();
        let read = |size, max_size| read_all(&bytes[..], size, max_size, &Progress::default());
        assert!([0, 100, 1 << 23].into_iter().all(|size| read(size, 1 << 23).unwrap() == bytes));
        assert!(read(0, bytes.len()).is_ok() && read(0, bytes.len() - 1) == Err(Unreadable::TooLarge));
    }
}

//! From a path to a checked document.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use bytes::Bytes;

use super::disk::{Disk, Stamps, open_regular, read_all, read_regular};
use crate::analysis::query::{self, Script};
use crate::decode::limits::{Budget, out_of_memory};
use crate::formats::{self, Host, NotRecognised, Options, Unreadable};
use crate::model::words::text_of;
use crate::model::{Document, Report, Rule, Source};

/// How much of a file that passes a limit is shown.
const HEAD_LEN: u64 = 64 << 10;

/// Every rule that a load can report, besides a script's own.
pub fn all_rules() -> impl Iterator<Item = &'static Rule> {
    formats::all_rules().chain(query::ALL.iter().copied())
}

/// How much of a file has been read.
#[derive(Clone, Default)]
pub struct Progress(Arc<[AtomicU64; 2]>);

impl Progress {
    pub fn set(&self, done: u64, total: u64) {
        self.0[0].store(done, Ordering::Relaxed);
        self.0[1].store(total, Ordering::Relaxed);
    }

    /// Bytes read, and bytes in all.
    pub fn get(&self) -> [u64; 2] {
        [0, 1].map(|index| self.0[index].load(Ordering::Relaxed))
    }
}

#[derive(Clone, Debug)]
pub enum LoadError {
    Unreadable(Unreadable),
    NotRecognised(NotRecognised),
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(why) => why.fmt(f),
            Self::NotRecognised(NotRecognised { looks_like: Some(kind) }) => {
                write!(f, "is not recognised: it is {kind}")
            }
            Self::NotRecognised(_) => {
                f.write_str("is not recognised as a format that voxscope reads; --format can name one")
            }
        }
    }
}

#[derive(Clone)]
pub struct Loaded {
    pub document: Arc<Document>,
    /// On disk; more than the document holds if the file passes a limit.
    pub size: u64,
}

#[derive(Clone)]
pub struct Loader {
    pub options: Options,
    /// The voxscope binary, which evaluates a cubeset's Lua in a process of its own.
    pub lua_program: PathBuf,
    /// Read again at each load, so that saving it counts as a change too.
    pub script: Option<PathBuf>,
    /// Rules that are not reported.
    pub allowed: Vec<String>,
}

/// A file's bytes, or only the first of them and why.
pub struct Contents {
    pub bytes: Bytes,
    size: u64,
    refusal: Option<Unreadable>,
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Loader {
    pub fn new(options: Options, lua_program: PathBuf) -> Self {
        Self { options, lua_program, script: None, allowed: Vec::new() }
    }

    pub fn load(&self, path: &Path, stamps: &Stamps) -> Result<Loaded, LoadError> {
        self.decode(path, self.read(path, stamps, &Progress::default())?, stamps)
    }

    /// `-` is standard input.
    pub fn read(&self, path: &Path, stamps: &Stamps, progress: &Progress) -> Result<Contents, LoadError> {
        let max_size = self.options.max_size;
        let (read, size) = if is_stdin(path) {
            (read_all(std::io::stdin().lock(), 0, max_size, progress), 0)
        } else {
            stamps.record(path);
            let (file, size) = open_regular(path).map_err(LoadError::Unreadable)?;
            (read_all(file, size, max_size, progress), size)
        };
        match read {
            Ok(bytes) => Ok(Contents { size: bytes.len() as u64, bytes, refusal: None }),
            Err(refusal @ (Unreadable::TooLarge | Unreadable::OutOfMemory)) => {
                let mut bytes = Vec::new();
                // The start is only for show, so it does not matter if it cannot be read.
                let _ = open_regular(path).map(|(file, _)| file.take(HEAD_LEN).read_to_end(&mut bytes));
                Ok(Contents { bytes: bytes.into(), size, refusal: Some(refusal) })
            }
            Err(why) => Err(LoadError::Unreadable(why)),
        }
    }

    pub fn decode(
        &self,
        path: &Path,
        Contents { bytes, size, refusal }: Contents,
        stamps: &Stamps,
    ) -> Result<Loaded, LoadError> {
        let name = text_of(path.file_name().unwrap_or_default().as_encoded_bytes());
        let folder = path.parent().filter(|_| !is_stdin(path)).map(Path::to_owned);
        let (max_size, lua_program) = (self.options.max_size, self.lua_program.clone());
        let host: Arc<dyn Host> =
            Arc::new(Disk { folder, max_size, lua_program, stamps: stamps.clone(), names: OnceLock::new() });
        let document = match refusal {
            None => formats::open(&name, bytes, &self.options, &host).map_err(LoadError::NotRecognised),
            Some(refusal) => {
                let head = Source::from_bytes(None, bytes).whole();
                let too_large = Budget::new(max_size)
                    .allow(usize::MAX, &head, "the file is")
                    .err()
                    .filter(|_| refusal == Unreadable::TooLarge);
                let fault = too_large.unwrap_or_else(|| out_of_memory(head, size as usize));
                formats::unread(&name, &self.options, &fault).map_err(|_| LoadError::Unreadable(refusal))
            }
        };
        let mut document = Arc::new(document?);
        let scripted = self.script.as_ref().map(|script| self.run_script(script, &document, stamps));
        if let Some(document) = Arc::get_mut(&mut document) {
            document.report.merge(scripted.unwrap_or_default());
            document.report.retain(|rule| !self.allowed.iter().any(|allowed| allowed == rule.id));
        }
        Ok(Loaded { document, size })
    }

    pub fn read_script(&self, path: &Path) -> Result<Script, String> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Script::new(
            &name,
            &read_regular(path, self.options.max_size).map_err(|why| format!("the script {} {why}", path.display()))?,
        )
    }

    fn run_script(&self, path: &Path, document: &Arc<Document>, stamps: &Stamps) -> Report {
        stamps.record(path);
        self.read_script(path).map(|script| script.run(document)).unwrap_or_else(|message| {
            let mut report = Report::default();
            report.add(&query::SCRIPT_ERROR, document.root.span.point(), message);
            report
        })
    }
}

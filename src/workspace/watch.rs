//! Waits until files are worth another look. An event is only a hint: the caller compares stamps.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, ModifyKind, RenameMode};
use notify::{Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

/// For file systems that send no events.
const SLOW_CHECK: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(200);
/// How long it must be quiet after a save has finished, and after one that may be under way.
const QUIET_AFTER_SAVE: Duration = Duration::from_millis(4);
const QUIET_DURING_SAVE: Duration = Duration::from_millis(120);
/// A writer that never pauses is still shown this often.
const LONGEST_BURST: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WatchMode {
    Events,
    Poll,
    Off,
}

enum Signal {
    Event(notify::Result<Event>),
    Reload,
    Stop,
}

/// Controls a watcher from another thread, and stops it when dropped.
pub struct Remote(Sender<Signal>);

impl Remote {
    pub fn reload(&self) {
        let _ = self.0.send(Signal::Reload);
    }
}

impl Drop for Remote {
    fn drop(&mut self) {
        let _ = self.0.send(Signal::Stop);
    }
}

/// Why a wait ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wake {
    Timer,
    Event,
    /// The user asked for a reload.
    Request,
}

pub struct Watcher {
    mode: WatchMode,
    native: Option<RecommendedWatcher>,
    sender: Sender<Signal>,
    signals: Receiver<Signal>,
    watched: BTreeSet<PathBuf>,
    /// Files whose events matter, and folders in which every event does.
    files: HashSet<PathBuf>,
    folders: HashSet<PathBuf>,
    /// Files that were written to, and not yet closed.
    open: HashSet<PathBuf>,
}

/// The names under which events about a file arrive: its own and, for a link, its target's.
fn event_names(path: &Path) -> impl Iterator<Item = PathBuf> {
    let resolved =
        |path: &Path| Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let hops =
        std::iter::successors(resolved(path), move |link| resolved(&link.parent()?.join(link.read_link().ok()?)));
    hops.take(8)
}

impl Watcher {
    pub fn new(mode: WatchMode) -> (Self, Remote) {
        let (sender, signals) = mpsc::channel();
        let (watched, files, folders, open) = Default::default();
        (Self { mode, native: None, sender: sender.clone(), signals, watched, files, folders, open }, Remote(sender))
    }

    /// Watches folders and not files, because a watch on a file dies when it is renamed over. A watch that fails
    /// is left to the slow check.
    pub fn track(&mut self, files: &[PathBuf], folders: &[PathBuf]) {
        if self.mode != WatchMode::Events {
            return;
        }
        self.files = files.iter().flat_map(|file| event_names(file)).collect();
        self.folders = folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
        let wanted: BTreeSet<_> = self
            .files
            .iter()
            .filter_map(|file| Some(file.parent()?.to_owned()))
            .chain(self.folders.iter().cloned())
            .collect();
        if self.native.is_none() {
            let sender = self.sender.clone();
            // Opening and reading raise events too, and a reload must not set off the next.
            let config = Config::default().with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
            self.native = RecommendedWatcher::new(move |event| drop(sender.send(Signal::Event(event))), config).ok();
        }
        let Some(native) = &mut self.native else { return };
        self.watched.extract_if(.., |folder| !wanted.contains(folder)).for_each(|folder| drop(native.unwatch(&folder)));
        for folder in wanted {
            if !self.watched.contains(&folder) && native.watch(&folder, RecursiveMode::NonRecursive).is_ok() {
                self.watched.insert(folder);
            }
        }
    }

    /// Makes the next [`Self::track`] set every watch anew, after a change that no event told of.
    pub fn distrust(&mut self) {
        let watched = std::mem::take(&mut self.watched);
        self.native.iter_mut().for_each(|native| watched.iter().for_each(|folder| drop(native.unwatch(folder))));
        self.open.clear();
    }

    /// Whether a writer still has one of the files open.
    pub fn is_being_written(&self) -> bool {
        !self.open.is_empty()
    }

    /// `None` once the remote is gone. `cost` is how long a look takes; a large folder is looked at less often.
    pub fn wait(&mut self, cost: Duration) -> Option<Wake> {
        let interval = match self.mode {
            WatchMode::Events => SLOW_CHECK,
            WatchMode::Poll => POLL,
            WatchMode::Off => Duration::from_secs(u32::MAX.into()),
        };
        let (mut deadline, mut burst_end) = (Instant::now() + interval.max(cost * 20), None);
        loop {
            match self.signals.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(Signal::Event(event)) => {
                    if let Some(quiet) = self.note(event) {
                        deadline =
                            (Instant::now() + quiet).min(*burst_end.get_or_insert(Instant::now() + LONGEST_BURST));
                    }
                }
                Ok(Signal::Reload) => return Some(Wake::Request),
                Ok(Signal::Stop) | Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if Instant::now() >= deadline {
                return Some(if burst_end.is_some() { Wake::Event } else { Wake::Timer });
            }
        }
    }

    /// How long to wait for more after an event; `None` if it does not concern us.
    fn note(&mut self, event: notify::Result<Event>) -> Option<Duration> {
        let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
            self.distrust();
            return Some(QUIET_DURING_SAVE);
        };
        let mut quiet = None;
        for path in event.paths {
            let is_gone =
                matches!(event.kind, EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(RenameMode::From)));
            if is_gone && self.watched.remove(&path) {
                self.native.iter_mut().for_each(|native| drop(native.unwatch(&path)));
            } else if !self.files.contains(&path) && !path.parent().is_some_and(|folder| self.folders.contains(folder))
            {
                continue;
            }
            let is_finished =
                matches!(event.kind, EventKind::Access(AccessKind::Close(_)) | EventKind::Modify(ModifyKind::Name(_)))
                    && !is_gone;
            // Only inotify tells when a writer closes a file.
            if matches!(event.kind, EventKind::Modify(ModifyKind::Data(_))) && cfg!(target_os = "linux") {
                self.open.insert(path);
            } else if is_finished || is_gone {
                self.open.remove(&path);
            }
            quiet = Some(if is_finished { QUIET_AFTER_SAVE } else { QUIET_DURING_SAVE });
        }
        quiet
    }
}

//! One open file: its versions, the work under way on it, and the user's place in it.

mod bytes;
mod easel;
mod history;
mod jumps;
mod mouse;
mod place;
mod rows;
mod stage;
mod stage_keys;
mod version;

pub use bytes::HexMode;
pub use mouse::{Targets, ViewTarget};
pub use place::{Pane, Place};
pub use rows::{Folds, Row};
pub use stage::{Mode, Stage};
pub use version::{Changes, Marks, Version};

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::keys::{Action, Situation};
use super::message::FileUpdate;
use super::{Mailbox, Message, Setup};
use crate::analysis::search::Direction;
use crate::analysis::{self, Cancel};
use crate::workspace::follow::{Update, follow};
use crate::workspace::{Latest, Progress, Remote, WatchMode, guarded};
pub use history::History;

/// A load that takes longer than this shows its progress, and is redrawn this often.
const PROGRESS_TICK: Duration = Duration::from_millis(200);

/// The error is a notice that says why nothing happened.
type Done = Result<(), String>;

pub struct Inspector {
    pub path: PathBuf,
    pub watch: WatchMode,
    pub history: History,
    /// `None` until the first version has loaded.
    pub place: Option<Place>,
    /// Why the file cannot be read now. The last version stays on screen.
    pub unavailable: Option<String>,
    pub is_searching: bool,
    loading: Option<(Instant, Progress)>,
    last_tick: Instant,
    start_at: Option<analysis::place::Place>,
    query: Option<String>,
    search_serial: u64,
    serial: u64,
    mailbox: Mailbox,
    remote: Remote,
    comparer: Latest,
    searcher: Latest,
}

impl Inspector {
    pub fn open(path: PathBuf, serial: u64, setup: &mut Setup, mailbox: Mailbox) -> Self {
        let (watch, sender) = (if path.as_os_str() == "-" { WatchMode::Off } else { setup.watch }, mailbox.clone());
        let remote = follow(path.clone(), setup.loader.clone(), watch, move |update| {
            let update = match update {
                Update::Loading(progress) => FileUpdate::Loading(progress),
                Update::Loaded { loaded, is_finished } => {
                    FileUpdate::Loaded { version: Arc::new(Version::new(loaded)), is_finished }
                }
                Update::Unchanged { is_finished, was_written } => FileUpdate::Unchanged { is_finished, was_written },
                Update::Unavailable(why) => FileUpdate::Unavailable(why),
            };
            let _ = sender.send(Message::File(serial, update));
        });
        Self {
            path,
            watch,
            history: History::new(setup.against.take().map(|old| Arc::new(Version::new(old)))),
            place: None,
            unavailable: None,
            is_searching: false,
            loading: Some((Instant::now(), Progress::default())),
            last_tick: Instant::now(),
            start_at: setup.at.take(),
            query: None,
            search_serial: 0,
            serial,
            mailbox,
            remote,
            comparer: Latest::default(),
            searcher: Latest::default(),
        }
    }

    /// Wraps work so that its result, or its panic, comes back as a message.
    fn job(&self, work: impl FnOnce(&Cancel) -> FileUpdate + Send + 'static) -> impl FnOnce(&Cancel) + Send + 'static {
        let (mailbox, serial) = (self.mailbox.clone(), self.serial);
        move |cancel| {
            let update = guarded(|| work(cancel)).unwrap_or_else(FileUpdate::Failed);
            if !cancel.is_cancelled() {
                let _ = mailbox.send(Message::File(serial, update));
            }
        }
    }

    /// Returns a notice.
    pub fn update(&mut self, update: FileUpdate) -> Option<String> {
        match update {
            FileUpdate::Loading(progress) => self.loading = Some((Instant::now(), progress)),
            FileUpdate::Loaded { version, is_finished } => {
                (self.loading, self.unavailable) = (None, None);
                self.history.add(version, is_finished);
                self.show_version();
                self.compare();
                return self.start_at.take().and_then(|start| self.go_to(&start).err());
            }
            FileUpdate::Unchanged { is_finished, was_written } => {
                self.loading = None;
                self.history.saved_again(is_finished, was_written);
            }
            FileUpdate::Unavailable(why) => (self.loading, self.unavailable) = (None, Some(why)),
            FileUpdate::Compared(changes) => self.history.compared(*changes),
            FileUpdate::Searched(serial, hit) if serial == self.search_serial => {
                self.is_searching = false;
                let Some(hit) = hit else { return Some(format!("no match for {}", self.query.as_deref()?)) };
                self.place.as_mut()?.show_hit(hit);
            }
            FileUpdate::Searched(..) => {}
            FileUpdate::Failed(panic) => {
                self.is_searching = false;
                return Some(format!("internal/panic: {panic}"));
            }
        }
        None
    }

    fn show_version(&mut self) {
        self.stop_search();
        match (&mut self.place, self.history.shown()) {
            (Some(place), Some(version)) => place.move_to(version.clone()),
            (place, version) => *place = version.cloned().map(Place::new),
        }
    }

    fn compare(&mut self) {
        self.comparer.cancel();
        if let Some([old, new]) = self.history.pair() {
            let job = self.job(move |cancel| FileUpdate::Compared(Box::new(Changes::between(&old, &new, cancel))));
            self.comparer.start(job);
        }
    }

    /// With no new query, looks for the last one again.
    pub fn search(&mut self, query: Option<String>, step: i64) -> Done {
        self.stop_search();
        self.query = query.filter(|query| !query.is_empty()).or(self.query.take());
        let (Some(query), Some(place)) = (self.query.clone(), &self.place) else {
            return Err("press / to search first".to_owned());
        };
        let search = place.search_from_here(query, if step > 0 { Direction::Forward } else { Direction::Backward });
        let (document, serial) = (place.version.document.clone(), self.search_serial);
        let job = self.job(move |cancel| FileUpdate::Searched(serial, search.run(&document, cancel)));
        self.searcher.start(job);
        self.is_searching = true;
        Ok(())
    }

    fn stop_search(&mut self) -> bool {
        self.searcher.cancel();
        self.search_serial += 1;
        std::mem::take(&mut self.is_searching)
    }

    /// Returns whether there was something to get out of.
    pub fn escape(&mut self) -> bool {
        self.stop_search() || self.place.as_mut().is_some_and(|place| std::mem::take(&mut place.is_maximized))
    }

    pub fn go_to(&mut self, target: &analysis::place::Place) -> Done {
        self.place.as_mut().map_or(Ok(()), |place| place.go_to(target))
    }

    pub fn act(&mut self, action: Action) -> Done {
        match (action, &mut self.place) {
            (Action::Reload, _) if self.path.as_os_str() == "-" => {
                return Err("standard input cannot be read again".to_owned());
            }
            (Action::Reload, _) => self.remote.reload(),
            (Action::SearchAgain(step), _) => return self.search(None, step),
            (Action::Flip, _) => {
                self.history.flip()?;
                self.show_version();
            }
            (Action::Pin, _) => {
                self.history.toggle_pin()?;
                self.show_version();
                self.compare();
            }
            (Action::Change(step), Some(place)) => {
                return place.step_change(
                    self.history.changes.as_ref().ok_or("nothing has changed since the file was opened")?,
                    step,
                );
            }
            (_, Some(place)) => return place.act(action),
            (_, None) => {}
        }
        Ok(())
    }

    /// How long the load under way has taken, once that is worth showing.
    pub fn slow_load(&self) -> Option<(Duration, &Progress)> {
        self.loading
            .as_ref()
            .map(|(since, progress)| (since.elapsed(), progress))
            .filter(|(elapsed, _)| *elapsed >= PROGRESS_TICK || self.place.is_none())
    }

    fn stage(&self) -> Option<&Stage> {
        self.place.as_ref()?.stage.as_ref()
    }

    pub fn is_painting(&self) -> bool {
        self.stage().is_some_and(|stage| stage.easel.poll_interval().is_some())
    }

    pub fn next_tick(&self) -> Option<Instant> {
        let moving = self.stage().and_then(Stage::tick_interval);
        let loading = self.loading.as_ref().map(|(since, _)| self.last_tick.max(*since) + PROGRESS_TICK);
        moving.map(|interval| self.last_tick + interval).or(loading)
    }

    pub fn tick(&mut self, now: Instant) {
        self.last_tick = now;
        self.place.iter_mut().flat_map(|place| &mut place.stage).for_each(|stage| stage.advance(now));
    }

    pub fn situation(&self) -> Situation {
        let has_changes = self.history.changes.as_ref().is_some_and(|changes| !changes.leaves.is_empty());
        Situation { has_changes, ..self.place.as_ref().map(Place::situation).unwrap_or_default() }
    }
}

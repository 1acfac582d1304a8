//! Loads one file, and again whenever it or a file that it needs is saved.

use std::path::PathBuf;
use std::time::Duration;

use super::watch::Wake;
use super::{Loaded, Loader, Progress, Remote, Stamps, WatchMode, Watcher, guarded, spawn};

/// Where no event says that a save is over, the file must hold still this long to count as finished.
const SETTLE: Duration = Duration::from_millis(60);

pub enum Update {
    Loading(Progress),
    /// `is_finished` is false while the writer still has the file open.
    Loaded {
        loaded: Loaded,
        is_finished: bool,
    },
    /// The bytes are those of the last load. `was_written` is false for a late event about a save that has been seen.
    Unchanged {
        is_finished: bool,
        was_written: bool,
    },
    /// Says what is wrong, as in `does not exist`.
    Unavailable(String),
}

/// Saves that come during a load wait as one. `report` is called on the loading thread.
pub fn follow(
    path: PathBuf,
    loader: Loader,
    mode: WatchMode,
    mut report: impl FnMut(Update) + Send + 'static,
) -> Remote {
    let (mut watcher, remote) = Watcher::new(mode);
    spawn("loader", move || {
        let mut last: Option<(Loaded, Stamps)> = None;
        let mut wake = Wake::Request;
        watcher.track(std::slice::from_ref(&path), &[]);
        loop {
            let only_itself = |stamps: &Stamps| stamps.changed().iter().all(|changed| *changed == path);
            let kept = last.take().filter(|(_, stamps)| only_itself(stamps) && wake != Wake::Request);
            let (mut stamps, progress) = (Stamps::default(), Progress::default());
            report(Update::Loading(progress.clone()));
            let read = loader.read(&path, &stamps, &progress);
            if wake == Wake::Timer {
                std::thread::sleep(SETTLE);
            }
            let is_finished = !watcher.is_being_written() && stamps.changed().is_empty();
            let outcome = guarded(|| match (read, kept) {
                (Ok(contents), Some((loaded, earlier))) if contents.bytes == loaded.document.file().bytes() => {
                    let was_written = !earlier.changed().is_empty();
                    earlier.adopt(&stamps);
                    stamps = earlier;
                    report(Update::Unchanged { is_finished, was_written });
                    Ok(loaded)
                }
                (read, _) => {
                    let loaded = loader.decode(&path, read?, &stamps)?;
                    report(Update::Loaded { loaded: loaded.clone(), is_finished });
                    Ok(loaded)
                }
            });
            match outcome
                .map_err(|panic| format!("made voxscope fail: {panic}"))
                .and_then(|loaded| loaded.map_err(|why: super::LoadError| why.to_string()))
            {
                Ok(loaded) => last = Some((loaded, stamps.clone())),
                Err(why) => report(Update::Unavailable(why)),
            }
            let Some(next) = wait_for_change(&mut watcher, &stamps) else { return };
            wake = next;
        }
    });
    remote
}

fn wait_for_change(watcher: &mut Watcher, stamps: &Stamps) -> Option<Wake> {
    loop {
        watcher.track(&stamps.paths(), &[]);
        match watcher.wait(Duration::ZERO)? {
            Wake::Timer if stamps.changed().is_empty() => {}
            Wake::Timer => {
                watcher.distrust();
                return Some(Wake::Timer);
            }
            wake => return Some(wake),
        }
    }
}

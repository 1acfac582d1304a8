//! Files, folders, threads and processes: all that lies between the disk and a document.

mod disk;
pub mod folder;
pub mod follow;
mod jobs;
mod load;
pub mod lua_child;
mod output;
mod watch;

pub use disk::{Stamps, read_regular};
pub use jobs::{Latest, guarded, spawn};
pub use load::{LoadError, Loaded, Loader, Progress, all_rules};
pub use output::{is_same_file, write_whole};
pub use watch::{Remote, WatchMode, Watcher};

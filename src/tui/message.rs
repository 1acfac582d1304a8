//! All that can wake the interface.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use super::folder::FolderUpdate;
use super::input::Input;
use super::inspector::{Changes, Version};
use crate::analysis::search::Hit;
use crate::workspace::Progress;

pub type Mailbox = Sender<Message>;

pub enum Message {
    Input(Input),
    /// The terminal has shown one more frame.
    Acknowledged,
    Resized,
    /// The process was stopped from outside, or goes on after that.
    Suspend,
    Continued,
    /// With the signal that asked for it; none if the terminal is gone.
    Terminate(Option<i32>),
    Folder(FolderUpdate),
    /// For the inspector with this serial number, if it is still open.
    File(u64, FileUpdate),
    Notice(String),
}

pub enum FileUpdate {
    Loading(Progress),
    Loaded {
        version: Arc<Version>,
        is_finished: bool,
    },
    Unchanged {
        is_finished: bool,
        was_written: bool,
    },
    Unavailable(String),
    Compared(Box<Changes>),
    /// For the search with this serial number.
    Searched(u64, Option<Hit>),
    Failed(String),
}

//! The interface. [`App`] is its whole state, and needs no terminal; `event_loop` connects it to one.

mod app;
mod event_loop;
mod folder;
mod input;
mod inspector;
pub mod keys;
mod link;
mod message;
mod panes;
mod prompt;
mod terminal;

pub use app::{App, Effect};
pub use event_loop::run;
pub use input::{Input, Pointer};
pub use message::{FileUpdate, Mailbox, Message};

use std::path::PathBuf;

use crate::analysis::place::Place;
use crate::draw::theme::Theme;
use crate::workspace::{Loaded, Loader, WatchMode};

pub struct Setup {
    pub paths: Vec<PathBuf>,
    pub loader: Loader,
    pub theme: Theme,
    pub watch: WatchMode,
    pub at: Option<Place>,
    /// A baseline to start with.
    pub against: Option<Loaded>,
    /// Offers a key that saves an edit to the open sample.
    pub is_demo: bool,
}

impl Setup {
    pub fn new(paths: Vec<PathBuf>, loader: Loader, theme: Theme) -> Self {
        Self { paths, loader, theme, watch: WatchMode::Events, at: None, against: None, is_demo: false }
    }
}

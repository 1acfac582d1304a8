//! The interface's state: a folder, an open file, or both, and what lies over them.

use std::path::PathBuf;
use std::time::Instant;

use ratatui::buffer::Buffer;

use super::folder::Folder;
use super::inspector::Inspector;
use super::keys::{self, Action, Key, Situation};
use super::prompt::{Prompt, Purpose, Typed};
use super::{Input, Mailbox, Message, Pointer, Setup, panes};
use crate::demo;
use crate::draw::theme::Theme;
use crate::model::words::{shortened, text_of};
use crate::workspace::spawn;

/// Terminals drop a longer OSC 52 sequence.
const LONGEST_COPY: usize = 70_000;

/// What the state asks of the terminal.
#[derive(Debug, PartialEq, Eq)]
pub enum Effect {
    Quit,
    Terminate(Option<i32>),
    /// The only file cannot be opened.
    Fail(String),
    Suspend,
    Redraw,
    Copy(String),
}

pub struct App {
    setup: Setup,
    mailbox: Mailbox,
    pub(super) folder: Option<Folder>,
    pub(super) inspector: Option<Inspector>,
    pub(super) prompt: Option<Prompt>,
    /// How far the help is scrolled, while it is shown.
    pub(super) help: Option<usize>,
    /// Stands in for the hints until the next key.
    pub(super) notice: Option<String>,
    serial: u64,
}

impl App {
    pub fn new(setup: Setup, mailbox: Mailbox) -> Self {
        let mut app =
            Self { setup, mailbox, folder: None, inspector: None, prompt: None, help: None, notice: None, serial: 0 };
        match app.setup.paths.as_slice() {
            [file] if !file.is_dir() => app.open(file.clone()),
            paths => {
                app.folder =
                    Some(Folder::open(paths.to_vec(), app.setup.loader.clone(), app.setup.watch, app.mailbox.clone()))
            }
        }
        app
    }

    fn open(&mut self, path: PathBuf) {
        if self.inspector.as_ref().is_none_or(|open| open.path != path) {
            self.serial += 1;
            self.folder.iter_mut().for_each(|folder| folder.selected = Some(path.clone()));
            self.inspector = Some(Inspector::open(path, self.serial, &mut self.setup, self.mailbox.clone()));
        }
    }

    pub fn theme(&self) -> Theme {
        self.setup.theme
    }

    /// Whether there is nothing to show yet.
    pub fn is_blank(&self) -> bool {
        self.inspector
            .as_ref()
            .map_or_else(|| self.folder.as_ref().is_some_and(|folder| folder.is_checking), |open| open.place.is_none())
    }

    /// Whether the picture last drawn is not yet the one that was asked for.
    pub fn is_painting(&self) -> bool {
        self.inspector.as_ref().is_some_and(Inspector::is_painting)
    }

    /// When the screen will next change by itself.
    pub fn next_tick(&self) -> Option<Instant> {
        self.inspector.as_ref().filter(|_| self.help.is_none())?.next_tick()
    }

    pub fn draw(&mut self, buffer: &mut Buffer) {
        self.inspector.iter_mut().for_each(|open| open.tick(Instant::now()));
        panes::draw(self, buffer);
    }

    pub(super) fn situation(&self) -> Situation {
        let has_problems = self
            .folder
            .iter()
            .flat_map(|folder| folder.files.values().flatten())
            .any(|file| file.tally.errors + file.tally.warnings > 0);
        let base = self
            .inspector
            .as_ref()
            .map_or(Situation { in_folder: true, has_problems, ..Situation::default() }, Inspector::situation);
        Situation { has_folder: self.folder.is_some(), is_demo: self.setup.is_demo, ..base }
    }

    pub fn receive(&mut self, message: Message) -> Option<Effect> {
        match message {
            Message::Input(Input::Key(key)) => return self.press(key),
            Message::Input(Input::Mouse(pointer, column, row)) => self.point(pointer, column, row),
            Message::Resized | Message::Continued => return Some(Effect::Redraw),
            Message::Suspend => return Some(Effect::Suspend),
            Message::Terminate(signal) => return Some(Effect::Terminate(signal)),
            Message::Notice(text) => self.notice = Some(text),
            Message::Acknowledged => {}
            Message::Folder(update) => {
                self.folder.as_mut()?.update(update).into_iter().for_each(|saved| self.open(saved))
            }
            Message::File(serial, update) => {
                let open = self.inspector.as_mut().filter(|_| serial == self.serial)?;
                self.notice = open.update(update).or(self.notice.take());
                if let Some(why) = open.unavailable.as_ref().filter(|_| open.place.is_none() && self.folder.is_none()) {
                    return Some(Effect::Fail(format!("{} {why}", text_of(open.path.as_os_str().as_encoded_bytes()))));
                }
            }
        }
        None
    }

    fn press(&mut self, key: Key) -> Option<Effect> {
        self.notice = None;
        let action = keys::action_for(key, self.inspector.is_none());
        if self.prompt.is_some() && !matches!(key, Key::Ctrl('c' | 'z' | 'l')) {
            self.type_key(key);
            return None;
        }
        match (action?, &mut self.help) {
            (Action::Quit, _) => return Some(Effect::Quit),
            (Action::Suspend, _) => return Some(Effect::Suspend),
            (Action::Redraw, _) => return Some(Effect::Redraw),
            (Action::Move(_, down), Some(scroll)) => *scroll = scroll.saturating_add_signed(down as isize),
            (Action::Page(down), Some(scroll)) => *scroll = scroll.saturating_add_signed(down as isize * 15),
            (Action::Edge(end), Some(scroll)) => *scroll = if end > 0 { usize::MAX } else { 0 },
            (_, Some(_)) => self.help = None,
            (Action::Help, None) => self.help = Some(0),
            (action, None) => return self.act(action),
        }
        None
    }

    fn act(&mut self, action: Action) -> Option<Effect> {
        let Some(open) = &mut self.inspector else {
            if action == Action::Search {
                self.prompt = Some(Prompt::new(Purpose::Filter));
            }
            let chosen = self.folder.as_mut()?.act(action)?;
            self.open(chosen);
            return None;
        };
        match action {
            Action::Search => self.prompt = Some(Prompt::new(Purpose::Search)),
            Action::GoTo => self.prompt = Some(Prompt::new(Purpose::GoTo)),
            Action::Escape if !open.escape() && self.folder.is_some() => self.inspector = None,
            Action::CopyPath | Action::CopyValue => {
                let text = shortened(&open.place.as_ref()?.text_to_copy(action == Action::CopyPath), LONGEST_COPY)
                    .into_owned();
                self.notice = Some(format!("copied {}", shortened(&text, 200)));
                return Some(Effect::Copy(text));
            }
            Action::SaveSample if self.setup.is_demo => {
                let (path, mailbox) = (open.path.clone(), self.mailbox.clone());
                spawn("sample", move || {
                    demo::save_other_edition(&path).unwrap_or_else(|why| drop(mailbox.send(Message::Notice(why))))
                });
            }
            _ => self.notice = open.act(action).err(),
        }
        None
    }

    fn type_key(&mut self, key: Key) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let typed = prompt.press(key);
        match (prompt.purpose, &typed, &mut self.inspector, &mut self.folder) {
            (Purpose::Filter, Typed::Cancelled, _, Some(folder)) => folder.filter.clear(),
            (Purpose::Filter, _, _, Some(folder)) => folder.filter.clone_from(&prompt.text),
            (Purpose::Search, Typed::Accepted, Some(open), _) => {
                self.notice = open.search(Some(prompt.text.clone()), 1).err()
            }
            (Purpose::GoTo, Typed::Accepted, Some(open), _) if !prompt.text.is_empty() => {
                self.notice = prompt.text.parse().and_then(|place| open.go_to(&place)).err();
            }
            _ => {}
        }
        self.prompt = matches!(typed, Typed::More).then_some(prompt);
    }

    fn point(&mut self, pointer: Pointer, column: u16, row: u16) {
        match (pointer, &mut self.help, &mut self.inspector, &mut self.folder) {
            (Pointer::Scroll(down), Some(scroll), ..) => *scroll = scroll.saturating_add_signed(down as isize * 3),
            (_, Some(_), ..) => self.help = None,
            (_, _, Some(open), _) => open.point(pointer, column, row),
            (Pointer::Scroll(down), _, _, Some(folder)) => drop(folder.act(Action::Move(0, down * 3))),
            (Pointer::Press, _, _, Some(folder)) => {
                let Some(line) =
                    usize::from(row).checked_sub(panes::FOLDER_FIRST_ROW).filter(|&line| line < folder.page)
                else {
                    return;
                };
                // A click on the selected file opens it.
                if folder.cursor(&folder.rows()) == folder.top + line {
                    self.act(Action::Choose);
                } else {
                    folder.select_row(folder.top + line);
                }
            }
            _ => {}
        }
    }
}

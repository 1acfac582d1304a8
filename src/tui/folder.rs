//! The list of a folder's files, filled in as they are checked and kept current.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::keys::Action;
use super::{Mailbox, Message};
use crate::model::Tally;
use crate::workspace::folder::Survey;
use crate::workspace::{LoadError, Loaded, Loader, Remote, WatchMode, Watcher, spawn};

#[derive(Clone)]
pub struct Verdict {
    pub format: &'static str,
    pub size: u64,
    pub tally: Tally,
    /// The worst problem, or what the file is.
    pub text: String,
    pub modified: Option<SystemTime>,
}

pub enum FolderUpdate {
    /// Files that are about to be checked, and files that are no more.
    Listed {
        due: Vec<PathBuf>,
        gone: Vec<PathBuf>,
        passed_over: usize,
    },
    /// `is_save` is false in the first round.
    Checked {
        path: PathBuf,
        verdict: Verdict,
        is_save: bool,
    },
    PassedOver,
    Done,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Name,
    Problems,
    Time,
    Size,
}

pub struct Folder {
    pub targets: Vec<PathBuf>,
    /// `None` until a file has been checked.
    pub files: BTreeMap<PathBuf, Option<Verdict>>,
    pub selected: Option<PathBuf>,
    pub filter: String,
    pub order: Order,
    pub follows_newest: bool,
    pub passed_over: usize,
    pub is_checking: bool,
    /// The first row on screen, and how many fit.
    pub top: usize,
    pub page: usize,
    /// Files with no telling name that turned out not to be ours, in the first round.
    unrecognised: usize,
    remote: Remote,
}

fn verdict(path: &Path, loaded: Result<Loaded, LoadError>) -> (PathBuf, Verdict) {
    let modified = path.metadata().and_then(|meta| meta.modified()).ok();
    let verdict = match loaded {
        Ok(Loaded { document, size }) => {
            let worst = document.report.worst().map(|worst| format!("{}: {}", worst.rule.id, worst.first().message));
            Verdict {
                format: document.format,
                size,
                tally: document.report.tally(),
                text: worst.unwrap_or_else(|| document.description.title.clone()),
                modified,
            }
        }
        Err(why) => Verdict {
            format: "",
            size: 0,
            tally: Tally { errors: 1, ..Tally::default() },
            text: why.to_string(),
            modified,
        },
    };
    (path.to_owned(), verdict)
}

fn survey(targets: Vec<PathBuf>, loader: &Loader, mut watcher: Watcher, mailbox: &Mailbox) {
    let (mut survey, mut is_save) = (Survey::new(targets), false);
    let send = |update| mailbox.send(Message::Folder(update)).is_ok();
    loop {
        let round = survey.look();
        if !is_save || !round.due.is_empty() || !round.gone.is_empty() {
            let due = round.due.iter().filter(|found| found.is_expected).map(|found| found.path.clone()).collect();
            send(FolderUpdate::Listed { due, gone: round.gone, passed_over: round.passed_over });
            survey.check(&round.due, loader, verdict, |checked| match checked {
                Some((path, verdict)) => send(FolderUpdate::Checked { path, verdict, is_save }),
                None => is_save || send(FolderUpdate::PassedOver),
            });
            send(FolderUpdate::Done);
        }
        is_save = true;
        if !survey.wait(&mut watcher) {
            return;
        }
    }
}

impl Folder {
    pub fn open(targets: Vec<PathBuf>, loader: Loader, mode: WatchMode, mailbox: Mailbox) -> Self {
        let ((watcher, remote), surveyed) = (Watcher::new(mode), targets.clone());
        spawn("folder", move || survey(surveyed, &loader, watcher, &mailbox));
        let (files, filter) = Default::default();
        Self {
            targets,
            files,
            selected: None,
            filter,
            order: Order::Name,
            follows_newest: false,
            passed_over: 0,
            is_checking: true,
            top: 0,
            page: 1,
            unrecognised: 0,
            remote,
        }
    }

    /// Returns a file that was just saved, if saves are being followed.
    pub fn update(&mut self, update: FolderUpdate) -> Option<PathBuf> {
        match update {
            FolderUpdate::Listed { due, gone, passed_over } => {
                gone.iter().for_each(|path| drop(self.files.remove(path)));
                for path in due {
                    self.files.entry(path).or_default();
                }
                (self.passed_over, self.is_checking) = (passed_over + self.unrecognised, true);
            }
            FolderUpdate::Checked { path, verdict, is_save } => {
                let is_newest = self.files.values().flatten().all(|other| other.modified <= verdict.modified);
                self.files.insert(path.clone(), Some(verdict));
                if is_save && self.follows_newest && is_newest {
                    return Some(self.selected.insert(path).clone());
                }
            }
            FolderUpdate::PassedOver => {
                (self.passed_over, self.unrecognised) = (self.passed_over + 1, self.unrecognised + 1)
            }
            FolderUpdate::Done => self.is_checking = false,
        }
        None
    }

    /// A file's name in the list: without the folder, if there is only one.
    pub fn short_name<'a>(&self, path: &'a Path) -> &'a Path {
        if let [folder] = self.targets.as_slice() { path.strip_prefix(folder).unwrap_or(path) } else { path }
    }

    /// The files that pass the filter, in order.
    pub fn rows(&self) -> Vec<(&PathBuf, Option<&Verdict>)> {
        let filter = self.filter.to_lowercase();
        let passes = |(path, verdict): &(&PathBuf, Option<&Verdict>)| {
            let (format, text) = verdict.map_or(("", ""), |verdict| (verdict.format, &verdict.text));
            filter.is_empty()
                || format!("{} {format} {text}", self.short_name(path).display()).to_lowercase().contains(&filter)
        };
        let mut rows: Vec<_> =
            self.files.iter().map(|(path, verdict)| (path, verdict.as_ref())).filter(passes).collect();
        match self.order {
            Order::Name => {}
            Order::Problems => rows.sort_by_key(|(_, verdict)| std::cmp::Reverse(verdict.map(|verdict| verdict.tally))),
            Order::Time => {
                rows.sort_by_key(|(_, verdict)| std::cmp::Reverse(verdict.and_then(|verdict| verdict.modified)))
            }
            Order::Size => rows.sort_by_key(|(_, verdict)| std::cmp::Reverse(verdict.map(|verdict| verdict.size))),
        }
        rows
    }

    /// The selected file's row; the first, if it is not in the list.
    pub fn cursor(&self, rows: &[(&PathBuf, Option<&Verdict>)]) -> usize {
        rows.iter().position(|row| Some(row.0) == self.selected.as_ref()).unwrap_or(0)
    }

    pub fn select_row(&mut self, row: usize) {
        let rows = self.rows();
        self.selected = rows.get(row).or(rows.last()).map(|row| row.0.clone());
    }

    /// Returns a file to open.
    pub fn act(&mut self, action: Action) -> Option<PathBuf> {
        let rows = self.rows();
        let (cursor, len) = (self.cursor(&rows), rows.len());
        match action {
            Action::Choose | Action::Move(1, _) => return rows.get(cursor).map(|row| row.0.clone()),
            Action::Move(_, down) => self.select_row(cursor.saturating_add_signed(down as isize)),
            Action::Page(down) => self.select_row(cursor.saturating_add_signed(down as isize * self.page as isize)),
            Action::Edge(end) => self.select_row(if end > 0 { usize::MAX } else { 0 }),
            Action::Problem(step) => {
                let mut round =
                    (1..=len as i64).map(|steps| (cursor as i64 + steps * step).rem_euclid(len as i64) as usize);
                self.select_row(round.find(|&row| {
                    rows[row].1.is_some_and(|verdict| verdict.tally.errors + verdict.tally.warnings > 0)
                })?);
            }
            Action::Sort => {
                (self.order, self.selected) =
                    ([Order::Problems, Order::Time, Order::Size, Order::Name][self.order as usize], None)
            }
            Action::FollowNewest => {
                self.follows_newest = !self.follows_newest;
                let newest =
                    self.files.iter().max_by_key(|(_, verdict)| verdict.as_ref().and_then(|verdict| verdict.modified));
                return newest.filter(|_| self.follows_newest).map(|(path, _)| path.clone());
            }
            Action::Escape => self.filter.clear(),
            Action::Reload => self.remote.reload(),
            _ => {}
        }
        None
    }
}

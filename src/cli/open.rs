//! Starting the interface, on the user's files or on the samples.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use serde_json::json;

use super::args::Open;
use super::{Cli, Outcome, Session, Status, about_file, complain, info, shown};
use crate::demo;
use crate::model::words::nearest;
use crate::tui::{self, Setup};
use crate::workspace::WatchMode;

fn is_interactive(session: &Session) -> bool {
    std::io::stdout().is_terminal() && !session.is_json && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn run(args: &Open, session: &mut Session) -> Outcome {
    let paths = if args.paths.is_empty() { vec![PathBuf::from(".")] } else { args.paths.clone() };
    if let Some(missing) = paths.iter().find(|path| path.as_os_str() != "-" && !path.exists()) {
        let command = Cli::command();
        let meant = nearest(&shown(missing), command.get_subcommands().map(clap::Command::get_name))
            .filter(|_| *missing == paths[0] && missing.extension().is_none());
        let hint =
            meant.map_or_else(String::new, |name| format!(", and is no command; did you mean `voxscope {name}`?"));
        if meant.is_some() || is_interactive(session) {
            return Err(format!("{} does not exist{hint}", shown(missing)));
        }
    }
    args.script.iter().try_for_each(|script| session.loader.read_script(script).map(drop))?;
    session.loader.script = args.script.clone();
    if !is_interactive(session) {
        if args.against.is_some() {
            return Err("--against needs a terminal; `voxscope diff OLD NEW` prints what changed".to_owned());
        }
        return info::run(&paths, session);
    }
    if args.against.is_some() && (paths.len() > 1 || paths[0].is_dir()) {
        return Err("--against compares one file with another, not a folder".to_owned());
    }
    let against = args.against.as_deref().map(|old| session.load(old)).transpose()?;
    let watch = if args.no_watch {
        WatchMode::Off
    } else if args.poll {
        WatchMode::Poll
    } else {
        WatchMode::Events
    };
    start(Setup { watch, at: args.at.clone(), against, ..Setup::new(paths, session.loader.clone(), session.out.theme) })
}

fn start(setup: Setup) -> Outcome {
    tui::run(setup).map(|()| Status::Fine)
}

pub fn demo(folder: &Path, session: &mut Session) -> Outcome {
    let written = demo::write_all(folder)
        .map_err(|error| about_file(folder, format_args!("the samples cannot be written: {error}")))?;
    if is_interactive(session) {
        return start(Setup {
            is_demo: true,
            ..Setup::new(vec![folder.to_owned()], session.loader.clone(), session.out.theme)
        });
    }
    for (path, is_ours) in written {
        if session.is_json {
            session.out.json(&json!({"file": shown(&path), "written": is_ours}));
        } else if is_ours {
            session.out.line(shown(&path));
        } else {
            complain(&format!("{} is not the sample of that name, and was left as it is", shown(&path)));
        }
    }
    Ok(Status::Fine)
}

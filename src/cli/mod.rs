//! The commands, their text and their JSON.

mod args;
mod check;
mod diff;
mod environment;
mod explain;
mod files;
mod info;
mod json;
mod nodes;
mod open;
mod out;
mod pose;
mod query;
mod render;
mod report;
mod values;
mod voxels;

pub use args::Cli;

use std::ffi::OsString;
use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::model::words::{escaped, is_unsafe, text_of};
use crate::model::{Document, NodePath, Subject, Trail};
use crate::workspace::{Loaded, Loader, Stamps, guarded, lua_child};
use args::Command;
use out::Out;

/// The exit status; a worse one takes the place of a better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine,
    /// The file has errors, or the files differ.
    Found,
    CouldNotRun,
}

/// The error says why the command could not run.
type Outcome = Result<Status, String>;

/// What every command works with.
struct Session {
    loader: Loader,
    out: Out,
    is_json: bool,
}

fn shown(path: &Path) -> String {
    text_of(path.as_os_str().as_encoded_bytes())
}

fn about_file(path: &Path, what: impl Display) -> String {
    format!("{}: {what}", shown(path))
}

fn complain(message: &str) {
    use std::io::Write;
    // Unlike `eprintln`, this survives a closed standard error.
    let _ = writeln!(std::io::stderr(), "voxscope: {}", escaped(message));
}

/// For a command whose output does not show that it is about a damaged file.
fn warn_of_damage(document: &Document, file: &Path) {
    if let Some(error) = document.report.errors().next() {
        complain(&about_file(
            file,
            format_args!("this is what could be read; {}: {}", error.rule.id, error.first().message),
        ));
    }
}

impl Session {
    fn load(&self, path: &Path) -> Result<Loaded, String> {
        self.load_noting(path, &Stamps::default())
    }

    /// Notes in `read` every file that is read for the document.
    fn load_noting(&self, path: &Path, read: &Stamps) -> Result<Loaded, String> {
        self.loader.load(path, read).map_err(|error| format!("{} {error}", shown(path)))
    }
}

/// The node at a path that the user gave, or the root.
fn find(document: &Document, file: &Path, node: Option<&str>) -> Result<Trail, String> {
    document.find(&NodePath::parse(node.unwrap_or("/"))).map_err(|missing| about_file(file, missing))
}

/// The subject that a node is in, or else the first one beneath it.
fn subject_at(
    document: &Document,
    file: &Path,
    place: &Trail,
    what: &str,
    suits: impl Fn(&Subject) -> bool,
) -> Result<Subject, String> {
    let path = place.path();
    let found = document
        .subject_for(place, suits)
        .filter(|(home, _)| path.is_within(&home.path()) || home.path().is_within(&path));
    found.map(|(_, subject)| subject).ok_or_else(|| {
        let cause = document
            .report
            .errors()
            .next()
            .map_or_else(String::new, |error| format!(" ({}: {})", error.rule.id, error.first().message));
        about_file(file, format_args!("there is no {what} at {path}{cause}"))
    })
}

pub fn main(arguments: Vec<OsString>) -> ExitCode {
    if arguments.get(1).is_some_and(|argument| argument == lua_child::COMMAND) {
        return if lua_child::serve().is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        // clap quotes arguments as they are, and a file's name can hold control codes.
        Err(error)
            if error.use_stderr()
                && arguments.iter().any(|argument| argument.to_string_lossy().contains(is_unsafe)) =>
        {
            error.to_string().lines().filter(|line| !line.is_empty()).for_each(complain);
            return ExitCode::from(Status::CouldNotRun as u8);
        }
        Err(error) => error.exit(),
    };
    let mut session = Session {
        loader: Loader::new(cli.global.options(), lua_child::own_program()),
        out: Out::new(environment::theme(&cli.global)),
        is_json: cli.global.json,
    };
    let outcome = guarded(|| run(cli, &mut session))
        .unwrap_or_else(|panic| Err(format!("internal/panic: {panic}; this is a bug in voxscope")));
    let flushed = session.out.finish();
    let status = outcome.and_then(|status| flushed.map(|()| status)).unwrap_or_else(|message| {
        complain(&message);
        Status::CouldNotRun
    });
    ExitCode::from(status as u8)
}

fn run(cli: Cli, session: &mut Session) -> Outcome {
    let Some(command) = cli.command else { return open::run(&cli.open, session) };
    if let Some(given) = cli.open.first_given() {
        return Err(format!("{given} is for opening files, and does nothing before a command; put the command first"));
    }
    match command {
        Command::Demo { dir } => open::demo(&dir, session),
        Command::Info { files } => info::run(&files, session),
        Command::Check(args) => check::run(&args, session),
        Command::Explain { rule } => explain::run(rule.as_deref(), session),
        Command::Tree(args) => nodes::tree(&args, session),
        Command::Hex(target) => nodes::hex(&target, session),
        Command::At { file, offset, source } => nodes::at(&file, offset, source.as_deref(), session),
        Command::Slice(args) => voxels::slice(&args, session),
        Command::Column { file, x, y } => voxels::column(&file, [x, y], session),
        Command::Pose { target, frame } => pose::run(&target, frame, session),
        Command::Diff(args) => diff::run(&args, session),
        Command::Query { file, lua } => query::run(&file, &lua, session),
        Command::Extract { file, node, output } => files::extract(&file, &node, &output, session),
        Command::Render(args) => render::run(&args, session),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "voxscope", &mut script);
            session.out.bytes(&script);
            Ok(Status::Fine)
        }
        Command::Man => explain::man(session),
    }
}

//! Opens files from memory, and judges tables of cases.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use bytes::Bytes;
use glam::DVec3;
use voxscope::formats::cubeset::lua::Evaluation;
use voxscope::formats::{self, Format, Host, Options, Unreadable};
use voxscope::model::{Document, Grid, Scene, Severity, Subject};
use voxscope::workspace::lua_child;

use crate::invariants::check_document;

/// A rule's id, a file that breaks it, and a fragment of the message that it must give.
pub type Case = (&'static str, Document, &'static str);

/// The names and contents of the files beside the inspected one.
pub type Siblings = Vec<(&'static str, Vec<u8>)>;

struct MemoryHost(Siblings);

impl Host for MemoryHost {
    fn read_sibling(&self, path: &str) -> Result<Bytes, Unreadable> {
        self.0.iter().find(|(name, _)| *name == path).map(|(_, bytes)| bytes.clone().into()).ok_or(Unreadable::Missing)
    }

    fn find_sibling(&self, wanted: &str) -> Option<String> {
        self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(name, _)| (*name).to_owned())
    }

    fn evaluate_lua(&self, source: &[u8]) -> Evaluation {
        lua_child::run(source)
    }
}

pub fn open_beside(name: &str, bytes: impl Into<Vec<u8>>, siblings: Siblings) -> Document {
    let (bytes, sibling) = (Bytes::from(bytes.into()), siblings.first().map(|(_, bytes)| bytes.clone()));
    let host: Arc<dyn Host> = Arc::new(MemoryHost(siblings));
    let document = formats::open(name, bytes.clone(), &Options::default(), &host);
    let document = document.expect("the name has one of our extensions");
    if let Some(folder) = std::env::var_os("SAVE_CASES") {
        save_case(&Path::new(&folder).join(document.format), &bytes, sibling);
    }
    document
}

/// Every rule's case is a starting input for `fuzz/seed`.
fn save_case(folder: &Path, bytes: &[u8], sibling: Option<Vec<u8>>) {
    let path = folder.join(format!("{:08x}", crc32fast::hash(&[bytes, &sibling.clone().unwrap_or_default()].concat())));
    std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, bytes)).expect("the folder can be written");
    if let Some(sibling) = sibling {
        std::fs::write(path.with_extension("beside"), sibling).expect("the folder can be written");
    }
}

pub fn open(name: &str, bytes: impl Into<Vec<u8>>) -> Document {
    open_beside(name, bytes, Vec::new())
}

/// Replaces the first `old`, which must be there, so that a case cannot silently lose its edit.
#[track_caller]
pub fn replaced(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "the base has no {old:?}");
    text.replacen(old, new, 1)
}

pub fn without_last(count: usize, mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - count);
    bytes
}

fn listing(document: &Document) -> Vec<String> {
    let problems = document.report.problems().iter();
    problems.map(|problem| format!("{}: {}", problem.rule.id, problem.first().message)).collect()
}

#[track_caller]
pub fn assert_sound(document: &Document) {
    let problems = document.report.problems();
    assert!(problems.iter().all(|problem| problem.rule.severity == Severity::Note), "{:#?}", listing(document));
    check_document(document);
}

/// Judges every case before failing, so that one run shows all that is wrong.
#[track_caller]
pub fn assert_raised(cases: &[Case]) {
    let mut failures = Vec::new();
    for (rule, document, fragment) in cases {
        let problem = document.report.problems().iter().find(|problem| problem.rule.id == *rule);
        if !problem.is_some_and(|problem| problem.occurrences().iter().any(|at| at.message.contains(fragment))) {
            failures.push(format!("no {rule} with `{fragment}` among {:#?}", listing(document)));
        }
        if catch_unwind(AssertUnwindSafe(|| check_document(document))).is_err() {
            failures.push(format!("the case of {rule} with `{fragment}` breaks an invariant"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[track_caller]
pub fn assert_every_rule_raised(format: &str, cases: &[Case]) {
    assert_raised(cases);
    let rules = Format::by_id(format).expect("a format's id").rules.iter().map(|rule| rule.id);
    let untested: Vec<_> = rules.filter(|rule| cases.iter().all(|case| case.0 != *rule)).collect();
    assert!(untested.is_empty(), "no case for {untested:?}");
}

pub fn count(document: &Document, key: &str) -> u64 {
    document.description.counts.iter().find(|count| count.0 == key).expect("a count of this format").1
}

pub fn grid(document: &Document) -> Arc<dyn Grid> {
    let Some((_, Subject::Grid(grid))) = document.subjects().next() else { panic!("the first subject is no grid") };
    grid
}

pub fn with_scene(document: &Document, check: impl FnOnce(&Scene)) {
    let Some((_, Subject::Scene(scene))) = document.subjects().next() else { panic!("the first subject is no scene") };
    check(&scene);
}

#[track_caller]
pub fn assert_near(found: impl Into<DVec3>, expected: [f64; 3]) {
    let found = found.into();
    assert!(found.abs_diff_eq(expected.into(), 1e-4), "{found} is not {expected:?}");
}

//! Rules, and the problems that they find.

use std::fmt::{self, Display};

use super::words::{counted, joined};
use super::{Pos, Span};

/// How many places of one rule are kept; the rest are only counted.
const KEPT_OCCURRENCES: usize = 1000;

/// Ordered from the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

#[derive(Debug)]
pub struct Rule {
    pub id: &'static str,
    pub severity: Severity,
    pub finds: &'static str,
    /// What the game or loader does with such a file.
    pub effect: &'static str,
    pub mend: &'static str,
}

/// Declares rules as statics, and `ALL` as the list of them.
macro_rules! rules {
    ($($name:ident = $severity:ident $id:literal { finds: $finds:literal, effect: $effect:literal, mend: $mend:literal $(,)? })*) => {
        $(pub static $name: $crate::model::Rule = $crate::model::Rule {
            id: $id,
            severity: $crate::model::Severity::$severity,
            finds: $finds,
            effect: $effect,
            mend: $mend,
        };)*
        pub static ALL: &[&$crate::model::Rule] = &[$(&$name),*];
    };
}
pub(crate) use rules;

/// One place where a rule is broken.
#[derive(Clone, Debug)]
pub struct Occurrence {
    pub span: Span,
    pub message: String,
    /// The voxel at fault, where the span alone does not tell.
    pub cell: Option<Pos>,
}

impl From<(Span, String)> for Occurrence {
    fn from((span, message): (Span, String)) -> Self {
        Self { span, message, cell: None }
    }
}

/// Every breach of one rule in one file.
#[derive(Clone, Debug)]
pub struct Problem {
    pub rule: &'static Rule,
    pub count: u64,
    /// Never empty.
    occurrences: Vec<Occurrence>,
}

impl Problem {
    pub fn first(&self) -> &Occurrence {
        &self.occurrences[0]
    }

    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }
}

/// How many rules of each severity were broken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tally {
    pub errors: usize,
    pub warnings: usize,
    pub notes: usize,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.notes += other.notes;
    }
}

impl Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Notes describe ordinary files, so a file with nothing else has no problems.
        let sound = (self.errors + self.warnings == 0).then(|| "no problems".to_owned());
        let parts = [(self.errors, "error"), (self.warnings, "warning"), (self.notes, "note")];
        let parts = parts.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(count, noun));
        f.pad(&joined(sound.into_iter().chain(parts), ", "))
    }
}

/// A file's problems, worst first, with the repeats of a rule folded into one.
#[derive(Clone, Debug, Default)]
pub struct Report(Vec<Problem>);

impl Report {
    pub fn add(&mut self, rule: &'static Rule, span: Span, message: impl Display) {
        self.add_with(rule, 1, || (span, message.to_string()));
    }

    /// Counts `times` breaches at one place, which is only worked out if it will be kept.
    pub fn add_with<T: Into<Occurrence>>(&mut self, rule: &'static Rule, times: u64, place: impl FnOnce() -> T) {
        let index = self.0.iter().position(|problem| std::ptr::eq(problem.rule, rule)).unwrap_or_else(|| {
            let index = self.0.partition_point(|problem| problem.rule.severity <= rule.severity);
            self.0.insert(index, Problem { rule, count: 0, occurrences: Vec::new() });
            index
        });
        let problem = &mut self.0[index];
        problem.count += times;
        if problem.occurrences.len() < KEPT_OCCURRENCES {
            problem.occurrences.push(place().into());
        }
    }

    pub fn merge(&mut self, other: Self) {
        for problem in other.0 {
            let mut uncounted = problem.count;
            for occurrence in problem.occurrences {
                self.add_with(problem.rule, std::mem::take(&mut uncounted), || occurrence);
            }
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&Rule) -> bool) {
        self.0.retain(|problem| keep(problem.rule));
    }

    pub fn problems(&self) -> &[Problem] {
        &self.0
    }

    pub fn get(&self, rule: &Rule) -> Option<&Problem> {
        self.0.iter().find(|problem| problem.rule.id == rule.id)
    }

    pub fn has(&self, rule: &Rule) -> bool {
        self.get(rule).is_some()
    }

    pub fn has_any(&self, rules: &[&Rule]) -> bool {
        rules.iter().any(|rule| self.has(rule))
    }

    /// The worst error or warning.
    pub fn worst(&self) -> Option<&Problem> {
        self.0.first().filter(|problem| problem.rule.severity != Severity::Note)
    }

    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.0.iter().filter(|problem| problem.rule.severity == Severity::Error)
    }

    pub fn tally(&self) -> Tally {
        let count = |severity| self.0.iter().filter(|problem| problem.rule.severity == severity).count();
        Tally { errors: count(Severity::Error), warnings: count(Severity::Warning), notes: count(Severity::Note) }
    }
}

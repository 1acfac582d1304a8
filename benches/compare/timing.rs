//! Whole processes, timed in alternating pairs so that a busy machine slows both alike.

use std::ffi::{OsStr, OsString};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const ROUNDS: usize = 31;

pub fn median<T: PartialOrd>(samples: impl IntoIterator<Item = T>) -> T {
    let mut samples: Vec<_> = samples.into_iter().collect();
    samples.sort_by(|a, b| a.partial_cmp(b).expect("no sample is NaN"));
    samples.swap_remove(samples.len() / 2)
}

pub fn millis(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}

pub struct Run {
    program: &'static str,
    arguments: Vec<OsString>,
}

impl Run {
    pub fn new(program: &'static str, arguments: &[&dyn AsRef<OsStr>]) -> Self {
        Self { program, arguments: arguments.iter().map(|argument| argument.as_ref().to_owned()).collect() }
    }

    pub fn time(&self) -> Duration {
        let mut command = Command::new(self.program);
        // Cargo's library path would send the loader of every peer through folders that a user does not have.
        command.args(&self.arguments).env_remove("LD_LIBRARY_PATH").stdout(Stdio::null()).stderr(Stdio::null());
        let started = Instant::now();
        let status = command.status().unwrap_or_else(|error| panic!("{} is needed: {error}", self.program));
        let elapsed = started.elapsed();
        // 1 is voxscope's "found something".
        let worst = i32::from(self.program == crate::VOXSCOPE);
        assert!(status.code().is_some_and(|code| code <= worst), "{} {:?}: {status}", self.program, self.arguments);
        elapsed
    }

    /// The largest resident size, in bytes.
    pub fn peak_memory(&self) -> u64 {
        let output = Command::new("time").args(["-f", "%M", self.program]).args(&self.arguments).output();
        let report = String::from_utf8_lossy(&output.expect("GNU time is needed").stderr).into_owned();
        report.lines().last().and_then(|kib| kib.parse::<u64>().ok()).expect("GNU time prints a size") << 10
    }
}

/// Medians of two timings, and of their ratio within each pair.
pub struct Pair {
    pub ours: Duration,
    pub theirs: Duration,
    pub ratio: f64,
}

impl Pair {
    pub fn of(ours: &Run, theirs: &Run) -> Self {
        Self::alternating(|| ours.time(), || theirs.time())
    }

    pub fn alternating(mut ours: impl FnMut() -> Duration, theirs: impl Fn() -> Duration) -> Self {
        // The first pair only fills the caches.
        let pairs: Vec<_> = (0..=ROUNDS).map(|_| (ours(), theirs())).collect();
        let pairs = || pairs[1..].iter();
        Self {
            ours: median(pairs().map(|pair| pair.0)),
            theirs: median(pairs().map(|pair| pair.1)),
            ratio: median(pairs().map(|(ours, theirs)| ours.div_duration_f64(*theirs))),
        }
    }
}

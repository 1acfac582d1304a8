//! Work off the interface's thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Sender};

use crate::analysis::Cancel;

/// As much as the main thread has, for trees at the limit of nesting.
const STACK_SIZE: usize = 8 << 20;

/// Starts a thread that nobody waits for.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .name(name.to_owned())
        .stack_size(STACK_SIZE)
        .spawn(work)
        .expect("the system refused a new thread");
}

/// Runs `work`, and turns a panic into its message.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| crate::formats::panic_message(&*panic))
}

type Job = Box<dyn FnOnce(&Cancel) + Send>;

/// A worker for which only the newest job matters: starting one cancels those before it.
#[derive(Default)]
pub struct Latest {
    queue: Option<Sender<(Cancel, Job)>>,
    current: Cancel,
}

impl Latest {
    pub fn start(&mut self, job: impl FnOnce(&Cancel) + Send + 'static) {
        self.cancel();
        let queue = self.queue.get_or_insert_with(|| {
            let (sender, jobs) = mpsc::channel::<(Cancel, Job)>();
            spawn("worker", move || {
                for (cancel, job) in jobs.into_iter().filter(|(cancel, _)| !cancel.is_cancelled()) {
                    job(&cancel);
                }
            });
            sender
        });
        let _ = queue.send((self.current.clone(), Box::new(job)));
    }

    pub fn cancel(&mut self) {
        std::mem::take(&mut self.current).cancel();
    }
}

impl Drop for Latest {
    fn drop(&mut self) {
        self.cancel();
    }
}

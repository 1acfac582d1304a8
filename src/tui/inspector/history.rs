//! The present version of a file, and the baseline that it is compared with.

use std::sync::Arc;

use super::{Changes, Done, Marks, Version};

pub struct History {
    present: Option<Arc<Version>>,
    /// Whether the present version's writer has closed the file.
    is_finished: bool,
    baseline: Option<Arc<Version>>,
    pub is_pinned: bool,
    pub shows_baseline: bool,
    /// Whether the last save had the very bytes of the one before.
    pub was_saved_again: bool,
    pub changes: Option<Changes>,
}

impl History {
    /// A baseline given at the start is pinned.
    pub fn new(baseline: Option<Arc<Version>>) -> Self {
        Self {
            present: None,
            is_finished: true,
            is_pinned: baseline.is_some(),
            baseline,
            shows_baseline: false,
            was_saved_again: false,
            changes: None,
        }
    }

    /// A save that is half written, or that brought a new error, is no measure for the next one.
    fn is_present_sound(&self) -> bool {
        let (Some(present), Some(baseline)) = (&self.present, &self.baseline) else { return self.is_finished };
        self.is_finished && present.document.report.errors().all(|error| baseline.document.report.has(error.rule))
    }

    pub fn add(&mut self, version: Arc<Version>, is_finished: bool) {
        if !self.is_pinned && self.is_present_sound() {
            self.baseline = self.present.take();
        }
        (self.present, self.is_finished) = (Some(version), is_finished);
        (self.changes, self.shows_baseline, self.was_saved_again) = (None, false, false);
    }

    /// The closing of a file after its last write is no save of its own.
    pub fn saved_again(&mut self, is_finished: bool, was_written: bool) {
        self.was_saved_again |= self.is_finished && was_written;
        self.is_finished = self.is_finished || is_finished;
    }

    /// The baseline and the present version, if they are two.
    pub fn pair(&self) -> Option<[Arc<Version>; 2]> {
        Some([self.baseline.clone()?, self.present.clone()?]).filter(|[old, new]| !Arc::ptr_eq(old, new))
    }

    pub fn compared(&mut self, changes: Changes) {
        if self.pair().is_some_and(|[old, new]| {
            Arc::ptr_eq(&old, &changes.versions[0]) && Arc::ptr_eq(&new, &changes.versions[1])
        }) {
            self.changes = Some(changes);
        }
    }

    pub fn shown(&self) -> Option<&Arc<Version>> {
        if self.shows_baseline { &self.baseline } else { &self.present }.as_ref()
    }

    /// The marks of problems and changes in the version that is shown.
    pub fn marks(&self) -> Option<&Marks> {
        self.changes
            .as_ref()
            .map(|changes| &changes.marks[usize::from(!self.shows_baseline)])
            .or_else(|| Some(&self.shown()?.marks))
    }

    pub fn flip(&mut self) -> Done {
        self.pair().ok_or("there is no older version yet")?;
        self.shows_baseline = !self.shows_baseline;
        Ok(())
    }

    /// Pins the present version, unless that is pinned already.
    pub fn toggle_pin(&mut self) -> Done {
        if self.is_pinned && self.pair().is_none() {
            self.is_pinned = false;
        } else if self.is_finished {
            (self.baseline, self.is_pinned, self.changes, self.shows_baseline) =
                (self.present.clone(), true, None, false);
        } else {
            return Err("the file is still being written".to_owned());
        }
        Ok(())
    }
}

//! The limits that keep any file quick and small to inspect.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Fault;
use crate::model::words::{byte_size, grouped};
use crate::model::{Span, rules};

pub const DEFAULT_MAX_SIZE: usize = 2 << 30;
pub const MAX_DEPTH: usize = 256;
pub const MAX_ARCHIVE_DEPTH: usize = 4;
pub const MAX_ITEMS: usize = 1_000_000;

rules! {
    SIZE = Error "limit/size" {
        finds: "A file, an inflated buffer or a picture is larger than voxscope reads: 2 GiB, unless --max-size says otherwise.",
        effect: "That part is not checked. A small file that inflates this far is usually damaged or hostile.",
        mend: "If the size is real, pass a larger --max-size.",
    }
    TOTAL_SIZE = Error "limit/total-size" {
        finds: "The buffers of one file inflate to more than twice --max-size in all: 4 GiB by default.",
        effect: "The entries past the limit are not checked.",
        mend: "If the size is real, pass a larger --max-size.",
    }
    MEMORY = Error "limit/memory" {
        finds: "The system refused the memory that a buffer, a text or a long list may need.",
        effect: "That part is not checked.",
        mend: "Raise the process's memory limit, or inspect the file on a larger machine.",
    }
    DEPTH = Error "limit/depth" {
        finds: "Chunks, tags, elements or tables are nested more than 256 deep.",
        effect: "What lies deeper is not read. Loaders that recurse can overflow their stack on such a file.",
        mend: "Flatten the hierarchy; look for an exporter that never closes what it opens.",
    }
    ARCHIVE_DEPTH = Error "limit/archive-depth" {
        finds: "Archives are nested more than 4 deep.",
        effect: "The innermost archive is shown as plain bytes.",
        mend: "Use `voxscope extract` on it, and inspect it as a file of its own.",
    }
    ITEMS = Error "limit/items" {
        finds: "One model, text, archive or NBT container holds more than 1,000,000 chunks, entries, elements or tags.",
        effect: "The rest of it is not read. Voxels, vertices and other array elements do not count.",
        mend: "Split the file; look for a loop in the exporter that does not end.",
    }
    ZIP_OVERLAP = Error "limit/zip-overlap" {
        finds: "Two zip entries claim the same bytes, which is how zip bombs are built.",
        effect: "The later entry is not read. Python's zipfile and Info-ZIP refuse it too.",
        mend: "Write the archive again with an ordinary zip tool.",
    }
}

pub fn too_deep(span: Span, what: &str) -> Fault {
    Fault::limit(&DEPTH, span, format_args!("{what} are nested deeper than the limit of {MAX_DEPTH} levels"))
}

pub fn too_many(span: Span, what: &str) -> Fault {
    Fault::limit(&ITEMS, span, format_args!("there are more {what} than the limit of {}", grouped(MAX_ITEMS)))
}

pub fn out_of_memory(span: Span, bytes: usize) -> Fault {
    Fault::limit(
        &MEMORY,
        span,
        format_args!("the system refused the {} of memory that this may need", byte_size(bytes)),
    )
}

/// What one file may still inflate.
pub struct Budget {
    max_size: usize,
    spent: AtomicUsize,
}

impl Budget {
    pub fn new(max_size: usize) -> Self {
        Self { max_size, spent: AtomicUsize::new(0) }
    }

    /// The largest buffer that [`Self::spend`] would allow now.
    pub fn room(&self) -> usize {
        self.max_size.min(self.max_total().saturating_sub(self.spent.load(Ordering::Relaxed)))
    }

    fn max_total(&self) -> usize {
        self.max_size.saturating_mul(2)
    }

    /// Refuses one buffer that is too large. `what` leads the message: `the file is`.
    pub fn allow(&self, size: usize, span: &Span, what: &str) -> Result<(), Fault> {
        if size <= self.max_size {
            return Ok(());
        }
        let message = format!("{what} more than the limit of {} (--max-size)", byte_size(self.max_size));
        Err(Fault::limit(&SIZE, span.clone(), message))
    }

    /// Accounts for an inflated buffer, or says which limit it passes.
    pub fn spend(&self, size: usize, span: &Span, name: &str) -> Result<(), Fault> {
        self.allow(size, span, &format!("{name} inflates to"))?;
        if size > self.room() {
            let limit = byte_size(self.max_total());
            let message = format!("{name} takes the inflated total past the limit of {limit} (twice --max-size)");
            return Err(Fault::limit(&TOTAL_SIZE, span.clone(), message));
        }
        self.spent.fetch_add(size, Ordering::Relaxed);
        Ok(())
    }
}

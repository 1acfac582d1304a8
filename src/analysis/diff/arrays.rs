//! Compares elements that have only their position: runs of equal bytes are skipped, and an insertion shifts nothing.

use std::hash::BuildHasher;
use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::FxBuildHasher;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::tree::{Differ, Pile, has_same_bytes};
use super::{Change, Kind};
use crate::model::{Children, NodePath, Span};

/// Longer stretches of difference are paired by position.
const LONGEST_ALIGNED: usize = 200_000;
const ALIGNMENT_TIME: Duration = Duration::from_secs(1);

/// The bytes of a range of elements, if bytes alone decide them.
fn span_of(array: &Children, range: Range<usize>) -> Option<Span> {
    let (first, last) = (array.get(range.start)?, array.get(range.end.checked_sub(1)?)?);
    (first.role.owns_bytes() && !first.reaches_out).then(|| first.span.source.span(first.span.start..last.span.end))
}

fn is_same_run(old: &Children, old_range: Range<usize>, new: &Children, new_range: Range<usize>) -> bool {
    span_of(old, old_range).zip(span_of(new, new_range)).is_some_and(|(old, new)| old.bytes() == new.bytes())
}

/// How many elements differ, if each is one byte that stands for one cell. There can be millions of those.
fn differing_cells(old: &Children, old_range: Range<usize>, new: &Children, new_range: Range<usize>) -> Option<usize> {
    new.get(new_range.start).filter(|first| !first.children.may_exist())?.focus.voxel()?;
    let (len, old, new) = (new_range.len(), span_of(old, old_range)?, span_of(new, new_range)?);
    (old.len() == len && new.len() == len)
        .then(|| old.bytes().iter().zip(new.bytes()).filter(|(old, new)| old != new).count())
}

/// The largest `n` up to `limit` for which `holds(n)`, which is true of every smaller one too.
fn longest(limit: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, limit);
    while low < high {
        let middle = high - (high - low) / 2;
        if holds(middle) { low = middle } else { high = middle - 1 }
    }
    low
}

impl Differ<'_> {
    pub(super) fn arrays(&self, old: &Children, new: &Children, path: &NodePath, pile: &mut Pile) {
        let (old_len, new_len) = (old.len(), new.len());
        if old_len == new_len {
            return self.pairs(old, new, [0, 0], new_len, path, pile);
        }
        let shorter = old_len.min(new_len);
        let head = longest(shorter, |len| is_same_run(old, 0..len, new, 0..len));
        let tail = longest(shorter - head, |len| is_same_run(old, old_len - len..old_len, new, new_len - len..new_len));
        let (old_rest, new_rest) = (head..old_len - tail, head..new_len - tail);
        if old_rest.is_empty() || new_rest.is_empty() || old_rest.len().max(new_rest.len()) > LONGEST_ALIGNED {
            return self.stretch(old, old_rest, new, new_rest, path, pile);
        }
        let hashes = |array: &Children, range: Range<usize>| -> Vec<u64> {
            range
                .filter_map(|index| array.get(index))
                .map(|element| FxBuildHasher.hash_one((element.span.bytes(), element.value.to_string())))
                .collect()
        };
        let deadline = Some(Instant::now() + ALIGNMENT_TIME);
        for operation in
            capture_diff_slices_deadline(Algorithm::Myers, &hashes(old, old_rest), &hashes(new, new_rest), deadline)
        {
            let (tag, from, to) = operation.as_tag_tuple();
            if tag != DiffTag::Equal {
                self.stretch(old, head + from.start..head + from.end, new, head + to.start..head + to.end, path, pile);
            }
        }
    }

    /// Pairs elements by position; what is left over on one side was added or removed.
    fn stretch(
        &self,
        old: &Children,
        from: Range<usize>,
        new: &Children,
        to: Range<usize>,
        path: &NodePath,
        pile: &mut Pile,
    ) {
        let paired = from.len().min(to.len());
        self.pairs(old, new, [from.start, to.start], paired, path, pile);
        for (kind, array, rest) in
            [(Kind::Removed, old, from.start + paired..from.end), (Kind::Added, new, to.start + paired..to.end)]
        {
            for index in rest.clone() {
                if pile.is_full(kind) {
                    pile.count(kind, (rest.end - index) as u64);
                    break;
                }
                let element = array.get(index);
                let (old, new) = if kind == Kind::Added { (None, element.as_ref()) } else { (element.as_ref(), None) };
                pile.extend([Change::new(path.join(index), old, new)]);
            }
        }
    }

    /// Halves the range until the bytes of a part are equal, or it is a few elements.
    fn pairs(
        &self,
        old: &Children,
        new: &Children,
        [from, to]: [usize; 2],
        len: usize,
        path: &NodePath,
        pile: &mut Pile,
    ) {
        if len == 0 || self.cancel.is_cancelled() || is_same_run(old, from..from + len, new, to..to + len) {
            return;
        }
        if pile.is_full(Kind::Changed)
            && let Some(count) = differing_cells(old, from..from + len, new, to..to + len)
        {
            return pile.count(Kind::Changed, count as u64);
        }
        if len > 8 {
            self.pairs(old, new, [from, to], len / 2, path, pile);
            return self.pairs(old, new, [from + len / 2, to + len / 2], len - len / 2, path, pile);
        }
        for (old, new) in (0..len).filter_map(|step| old.get(from + step).zip(new.get(to + step))) {
            let path = path.join(&new.key);
            // In a run that will be folded anyway, binary records that differ are not taken apart.
            let is_plain_record =
                new.atomic && self.tolerance == 0.0 && new.span.source.text_form().is_none() && new.value.is_none();
            if !(is_plain_record && new.focus.cell != [None; 3] && pile.is_long(Kind::Changed)) {
                pile.extend(self.nodes(&old, &new, &path));
            } else if !has_same_bytes(&old, &new) {
                pile.extend([Change::new(path, Some(&old), Some(&new))]);
            }
        }
    }
}

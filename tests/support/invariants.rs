//! What must hold of every document, whatever its bytes. The fuzz targets share this file.

use std::sync::Arc;

use voxscope::model::{Document, Node, Source, Span, Subject, Trail};

/// How many children of one node, and bytes of one source, are looked at.
const SAMPLES: usize = 24;

/// The first few, the last few and some in between.
fn sample(len: usize) -> Vec<usize> {
    let step = (len / SAMPLES).max(1);
    let mut indices: Vec<_> = (0..len.min(4)).chain((0..len).step_by(step)).chain(len.saturating_sub(2)..len).collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}

/// Children that own bytes lie inside their parent and apart from each other, and each is found by its key.
pub fn check_tree(node: &Node, budget: &mut usize) {
    let mut claimed = Vec::new();
    for index in sample(node.children.len()) {
        let Some(left) = budget.checked_sub(1) else { return };
        *budget = left;
        let child = node.children.get(index).expect("an index below the length");
        assert_eq!(node.children.index_of(&child.key), Some(index), "the key {} under {}", child.key, node.name);
        assert!(!child.key.is_empty() && !child.key.contains('/'), "the key {:?}", child.key);
        if child.role.owns_bytes() && child.span.is_in(&node.span.source) && !child.span.is_empty() {
            let (inner, outer) = (&child.span, &node.span);
            assert!(
                outer.start <= inner.start && inner.end <= outer.end,
                "{} {inner:?} is outside {} {outer:?}",
                child.name,
                node.name
            );
            claimed.push(inner.range());
        }
        check_tree(&child, budget);
    }
    claimed.sort_by_key(|range| range.start);
    assert!(
        claimed.windows(2).all(|pair| pair[0].end <= pair[1].start),
        "children of {} overlap: {claimed:?}",
        node.name
    );
}

fn check_path(document: &Document, owner: &Trail) {
    let again = document.find(&owner.path()).unwrap_or_else(|missing| panic!("{missing}"));
    assert_eq!(again.node().span.range(), owner.node().span.range(), "{}", owner.path());
}

/// The first places of each problem, all of which lie inside a source.
pub fn problem_places(document: &Document) -> Vec<&Span> {
    let mut places = Vec::new();
    for problem in document.report.problems() {
        assert_ne!(problem.rule.id, "internal/panic", "{}", problem.first().message);
        for span in problem.occurrences().iter().take(4).map(|occurrence| &occurrence.span) {
            assert!(span.start <= span.end && span.end <= span.source.len());
            assert!(
                document.mounts.iter().any(|mount| span.is_in(&mount.source)),
                "{} is in an unknown source",
                problem.rule.id
            );
            places.push(span);
        }
    }
    places
}

/// A span has a node, which its path leads back to.
pub fn check_place(document: &Document, span: &Span) {
    check_path(document, &document.covering(span));
}

/// A byte has one deepest owner, which its path leads back to.
pub fn check_byte(document: &Document, source: &Arc<Source>, offset: usize) {
    let owner = document.owner_of(source, offset);
    assert!(
        owner.node().span.holds(source, offset),
        "{} does not hold byte {offset} of {:?}",
        owner.path(),
        source.name()
    );
    assert!(owner.node().children.owner_of(source, offset).is_none());
    check_path(document, &owner);
}

/// The facts can be told, and the grids and scenes answer.
pub fn check_description(document: &Document) {
    assert!(document.description.facts.iter().all(|(label, _)| !label.is_empty()));
    for (_, subject) in document.subjects().take(3) {
        match subject {
            Subject::Grid(grid) => {
                let core = grid.core();
                for pos in [core.min, core.center(), core.max, core.max.map(|c| c + 1)] {
                    assert!(!grid.describe(pos).is_empty());
                    assert!(grid.cell(pos).is_empty() || grid.span_of(pos).is_some());
                }
            }
            Subject::Scene(scene) => assert_eq!(scene.pose(scene.first_frame()).joints.len(), scene.joints.len()),
            Subject::Image(_) => {}
        }
    }
}

pub fn check_document(document: &Document) {
    for span in problem_places(document) {
        check_place(document, span);
    }
    for source in sample(document.mounts.len()).into_iter().map(|index| &document.mounts[index].source) {
        for offset in sample(source.len()) {
            check_byte(document, source, offset);
        }
    }
    check_tree(&document.root, &mut 1500);
    check_description(document);
}

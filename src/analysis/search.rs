//! Finds the next match after a place: among nodes, in the bytes of every source, or among voxels.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Cancel;
use crate::model::{Bounds, Document, Encoding, Grid, Node, Pos, Rgb, Span, Trail};

/// Bytes are scanned this many at a time between looks at the cancel flag.
const STRIDE: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// What text is looked for in first.
pub enum Scope {
    Tree,
    Bytes,
    Cells(Arc<dyn Grid>, Pos),
}

pub enum Hit {
    Node(Trail),
    Bytes(Span),
    Cell(Pos),
}

pub struct Search {
    pub query: String,
    pub scope: Scope,
    pub direction: Direction,
    pub node: Trail,
    /// The byte under the cursor.
    pub byte: Span,
}

/// Each byte with a mask of the bits that must match.
type Pattern = Vec<(u8, u8)>;

/// Reads two or more hex pairs such as `4e 4f ?? 45`.
fn byte_pattern(query: &str) -> Option<Pattern> {
    let pair = |word: &str| match word {
        "??" => Some((0, 0)),
        _ => u8::from_str_radix(word, 16)
            .ok()
            .filter(|_| word.len() == 2 && !word.starts_with('+'))
            .map(|byte| (byte, 0xff)),
    };
    query.split_whitespace().map(pair).collect::<Option<Pattern>>().filter(|pattern| pattern.len() >= 2)
}

fn text_pattern(query: &str, encoding: Encoding) -> Pattern {
    let bytes: Vec<u8> = match encoding {
        Encoding::Utf16Le => query.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => query.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding.codec().encode(query).0.into_owned(),
    };
    bytes
        .into_iter()
        .map(|byte| if byte.is_ascii_alphabetic() { (byte & !0x20, !0x20) } else { (byte, 0xff) })
        .collect()
}

/// `items` once round, starting at index `start`.
fn round<T: Clone>(items: &[T], start: usize, direction: Direction) -> impl Iterator<Item = (usize, T)> + '_ {
    let len = items.len();
    // The first is visited again at the end, for what lies before the cursor in it.
    (0..=len).filter(move |_| len > 0).map(move |step| {
        let index = if direction == Direction::Forward { start + step } else { start + len - step };
        (step, items[index % len].clone())
    })
}

impl Search {
    /// Wraps around. Text is found in any letter case.
    pub fn run(&self, document: &Document, cancel: &Cancel) -> Option<Hit> {
        if let Some(pattern) = byte_pattern(&self.query) {
            return self.in_bytes(document, |_| pattern.clone(), cancel);
        }
        let in_text = || self.in_bytes(document, |encoding| text_pattern(&self.query, encoding), cancel);
        match &self.scope {
            Scope::Tree => self.in_tree(document, cancel).or_else(in_text),
            Scope::Bytes => in_text().or_else(|| self.in_tree(document, cancel)),
            Scope::Cells(grid, from) => self.in_cells(&**grid, *from, cancel),
        }
    }

    fn in_tree(&self, document: &Document, cancel: &Cancel) -> Option<Hit> {
        let wanted = self.query.to_lowercase();
        let matches = |node: &Node| format!("{} {}", node.name, node.summary()).to_lowercase().contains(&wanted);
        let is_forward = self.direction == Direction::Forward;
        let step = |trail: &Trail| if is_forward { trail.next() } else { trail.previous() };
        let is_start = |trail: &Trail| {
            trail.depth() == self.node.depth()
                && trail.ancestry().zip(self.node.ancestry()).all(|(a, b)| a.index() == b.index())
        };
        let restart =
            std::iter::once_with(|| if is_forward { document.top() } else { document.top().last_descendant() });
        let wrapped =
            restart.flat_map(|first| std::iter::successors(Some(first), step)).take_while(|trail| !is_start(trail));
        let all = std::iter::successors(step(&self.node), step).chain(wrapped).chain([self.node.clone()]);
        all.take_while(|_| !cancel.is_cancelled()).find(|trail| matches(trail.node())).map(Hit::Node)
    }

    fn in_bytes(&self, document: &Document, pattern_for: impl Fn(Encoding) -> Pattern, cancel: &Cancel) -> Option<Hit> {
        let current = document.mounts.iter().position(|mount| self.byte.is_in(&mount.source)).unwrap_or(0);
        round(&document.mounts, current, self.direction).find_map(|(step, mount)| {
            let (bytes, pattern) = (mount.source.bytes(), pattern_for(mount.source.encoding()));
            let end = (bytes.len() + 1).checked_sub(pattern.len())?;
            let starts = match (step, self.direction) {
                (0, Direction::Forward) => self.byte.start + 1..end,
                (0, Direction::Backward) => 0..self.byte.start.min(end),
                _ => 0..end,
            };
            let matches =
                |&at: &usize| pattern.iter().zip(&bytes[at..]).all(|(&(wanted, mask), byte)| byte & mask == wanted);
            let stops = |at: &usize| matches(at) || at.is_multiple_of(STRIDE) && cancel.is_cancelled();
            let found = if self.direction == Direction::Forward {
                starts.into_iter().find(stops)
            } else {
                starts.rev().find(stops)
            };
            found.filter(matches).map(|at| Hit::Bytes(mount.source.span(at..at + pattern.len())))
        })
    }

    /// Goes layer by layer from the cursor's. One character is a glyph, `#rrggbb` a colour, and more a block's name.
    fn in_cells(&self, grid: &dyn Grid, from: Pos, cancel: &Cancel) -> Option<Hit> {
        let (wanted, color) =
            (self.query.to_lowercase(), Rgb::parse(&self.query).filter(|_| self.query.starts_with('#')));
        let mut known = FxHashMap::default();
        let mut matches = |pos: Pos| match (color, self.query.parse::<char>()) {
            (Some(_), _) => grid.cell(pos).color == color,
            (_, Ok(glyph)) => grid.glyph(pos) == glyph,
            _ => *known
                .entry((grid.glyph(pos), grid.cell(pos).identity))
                .or_insert_with(|| grid.describe(pos).to_lowercase().contains(&wanted)),
        };
        let (axis, south, regions) = (grid.vertical().axis(), grid.vertical().south(), grid.regions());
        let levels: BTreeSet<_> = regions.iter().flat_map(|region| region.along(axis)).chain([axis.of(from)]).collect();
        let levels: Vec<_> = levels.into_iter().collect();
        let sign = if self.direction == Direction::Forward { 1 } else { -1 };
        let order = |pos: Pos| (south.of(pos) * sign, pos[0] * sign);
        let start = levels.partition_point(|&level| level < axis.of(from));
        round(&levels, start, self.direction).take_while(|_| !cancel.is_cancelled()).find_map(|(step, level)| {
            let crossing = regions.iter().filter(|region| region.along(axis).contains(&level));
            let cells = crossing.flat_map(|region| Bounds::layer(region, axis, level).cells());
            cells
                .filter(|&pos| (step > 0 || order(pos) > order(from)) && matches(pos))
                .min_by_key(|&pos| order(pos))
                .map(Hit::Cell)
        })
    }
}

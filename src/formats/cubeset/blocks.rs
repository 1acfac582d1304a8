//! A piece's inline blocks: a letter for each cell, and the definitions of the letters.

use std::ops::Range;

use super::lua::{Data, Value};
use super::rules;
use super::source::Source;
use crate::decode::text::{Text, guessed, parsed, trimmed};
use crate::formats::minecraft::{Block, BlockBox, Kind};
use crate::model::words::{counted, grouped, joined, quoted};
use crate::model::{Occurrence, Report, Span};

/// One line of `BlockDefinitions`.
pub struct Definition {
    pub letter: u8,
    /// As the server reads it: like C's `atoi`, and cut to 8 bits.
    pub block: Block,
    is_in_range: bool,
}

impl Definition {
    pub fn parse(line: &[u8]) -> Option<Self> {
        let mut parts = line.split(|&byte| byte == b':').map(|part| &part[trimmed(part, 0..part.len())]);
        let (letter, id) = (*parts.next()?.first()?, parts.next().filter(|id| !id.is_empty())?);
        let meta = parts.next().filter(|meta| !meta.is_empty()).unwrap_or(b"0");
        let atoi = |text: &[u8]| {
            let len = text
                .iter()
                .enumerate()
                .take_while(|(i, byte)| byte.is_ascii_digit() || *i == 0 && b"+-".contains(byte))
                .count();
            parsed::<i64>(&text[..len]).map_or(0, |number| i32::from(number as u8))
        };
        let is_in_range = parsed::<u8>(id).is_some() && parsed::<u8>(meta).is_some_and(|meta| meta <= 15);
        Some(Self { letter, block: Block { id: atoi(id), meta: atoi(meta) }, is_in_range })
    }
}

/// One string of `BlockData`.
pub struct Row {
    /// The index of its first cell.
    pub first: usize,
    place: Range<usize>,
    verbatim: Option<u32>,
}

pub struct Letters {
    text: Text,
    size: [i64; 3],
    letters: Vec<u8>,
    pub rows: Vec<Row>,
    /// The letters that are defined or used, in order.
    uses: Vec<LetterUse>,
}

#[derive(Clone, Copy)]
pub struct LetterUse {
    letter: u8,
    pub block: Option<Block>,
    pub count: u64,
}

pub fn glyph(letter: u8) -> char {
    if letter.is_ascii_graphic() { char::from(letter) } else { '?' }
}

fn spelt(letter: u8) -> String {
    if letter.is_ascii_graphic() { format!("`{}`", char::from(letter)) } else { format!("byte {letter:#04x}") }
}

/// The values of a table of strings.
pub fn strings(list: Option<&Value>) -> Option<Vec<&Value>> {
    let (values, _) = list?.table()?.sequence(|_| true);
    values.iter().all(|value| value.bytes().is_some()).then_some(values)
}

impl Letters {
    pub fn read(
        size: [i64; 3],
        definitions: &[&Value],
        data: &[&Value],
        label: &str,
        source: &Source,
        report: &mut Report,
    ) -> Self {
        let mut piece = Self {
            text: source.text.clone(),
            size,
            letters: Vec::new(),
            rows: Vec::with_capacity(data.len()),
            uses: Vec::new(),
        };
        let (mut blocks, mut counts) = ([None; 256], [0; 256]);
        piece.letters.reserve_exact(data.iter().map(|value| value.bytes().map_or(0, |bytes| bytes.len())).sum());
        for value in definitions {
            for line in value
                .bytes()
                .unwrap_or_default()
                .split(|&byte| byte == b'\n')
                .filter(|line| !line.trim_ascii().is_empty())
            {
                Self::define(&mut blocks, line, value, label, source, report);
            }
        }
        for value in data {
            let verbatim = if let Data::String { verbatim, .. } = value.data { verbatim } else { None };
            piece.rows.push(Row { first: piece.letters.len(), place: value.place.clone(), verbatim });
            piece.letters.extend_from_slice(&value.bytes().unwrap_or_default());
        }
        piece.letters.iter().for_each(|&letter| counts[usize::from(letter)] += 1);
        let uses =
            (0..=u8::MAX).zip(blocks).zip(counts).map(|((letter, block), count)| LetterUse { letter, block, count });
        piece.uses = uses.filter(|usage| usage.block.is_some() || usage.count > 0).collect();
        piece
    }

    fn define(
        blocks: &mut [Option<Block>; 256],
        line: &[u8],
        value: &Value,
        label: &str,
        source: &Source,
        report: &mut Report,
    ) {
        let written = std::fmt::from_fn(|f| f.write_str(&quoted(&guessed(line))));
        let Some(Definition { letter, block, is_in_range }) = Definition::parse(line) else {
            return source.report(
                report,
                &rules::BLOCK_DEFINITION,
                value,
                format_args!("{label} has the definition {written}, not letter:id:meta"),
            );
        };
        if !is_in_range {
            let message = format_args!(
                "{label} has the definition {written}, which is read as {block}; ids run to 255 and metas to 15"
            );
            source.report(report, &rules::BLOCK_RANGE, value, message);
        }
        if let Some(earlier) = blocks[usize::from(letter)].replace(block) {
            source.report(
                report,
                &rules::DUPLICATE_LETTER,
                value,
                format_args!("{label} defines {} as {earlier}, and again as {block}", spelt(letter)),
            );
        }
    }

    pub fn volume(&self) -> usize {
        self.size.iter().fold(1, |volume: usize, &side| volume.saturating_mul(side as usize))
    }

    pub fn cells_of(&self, row: usize) -> Range<usize> {
        self.rows[row].first..self.rows.get(row + 1).map_or(self.letters.len(), |next| next.first)
    }

    pub fn letter(&self, index: usize) -> u8 {
        self.letters[index]
    }

    pub fn has_right_length(&self) -> bool {
        self.letters.len() == self.volume()
    }

    /// The cells whose letter is defined as something other than air.
    pub fn solid_count(&self) -> u64 {
        let is_solid = |usage: &&LetterUse| usage.block.is_some_and(|block| block.id != Block::AIR_ID);
        self.uses.iter().filter(is_solid).map(|usage| usage.count).sum()
    }

    pub fn usage(&self, letter: u8) -> LetterUse {
        let found = self.uses.iter().find(|usage| usage.letter == letter);
        found.copied().unwrap_or(LetterUse { letter, block: None, count: 0 })
    }

    /// `list` is the `BlockData` table.
    pub fn check(&self, list: &Value, label: &str, source: &Source, report: &mut Report) {
        let (width, is_right) = (self.size[0] as usize, self.has_right_length());
        let lengths = (0..self.rows.len()).map(|row| (&self.rows[row], self.cells_of(row).len()));
        let mut odd_rows = lengths
            .clone()
            .filter(|(_, len)| len % width != 0)
            .chain(lengths.filter(|(_, len)| !is_right && *len != width));
        let odd = odd_rows.next().map(|(row, len)| {
            let [_, y, z] = self.position(row.first);
            (
                self.text.span(row.place.clone()),
                format!("the row at y={y} z={z} has {}, not {width}", counted(len, "letter")),
            )
        });
        if !is_right {
            let total = format!(
                "{label} has {}, but {} needs {}",
                counted(self.letters.len(), "letter"),
                joined(self.size, "×"),
                grouped(self.volume())
            );
            let (span, message) =
                odd.map_or_else(|| (source.span(list), total.clone()), |(span, row)| (span, format!("{total}; {row}")));
            report.add(&rules::BLOCK_DATA_LENGTH, span, message);
        } else if let Some((span, row)) = odd {
            report.add(&rules::ROW_LENGTH, span, format_args!("in {label}, {row}"));
        }
        let undefined = self.uses.iter().filter(|usage| usage.block.is_none());
        let mut firsts: Vec<_> =
            undefined.filter_map(|usage| Some((memchr::memchr(usage.letter, &self.letters)?, usage.letter))).collect();
        firsts.sort_unstable();
        for (index, letter) in firsts {
            report.add_with(&rules::UNDEFINED_LETTER, self.usage(letter).count, || {
                let pos = self.position(index);
                let message = format!(
                    "{label} uses {} at {}, and BlockDefinitions does not define it",
                    spelt(letter),
                    joined(pos, ",")
                );
                Occurrence { span: self.span(index), message, cell: Some(pos) }
            });
        }
    }
}

impl BlockBox for Letters {
    fn size(&self) -> [i64; 3] {
        self.size
    }

    fn stored_cells(&self) -> usize {
        self.letters.len().min(self.volume())
    }

    fn key(&self, index: usize) -> u32 {
        self.letters[index].into()
    }

    fn kinds(&self) -> Vec<(u32, Kind)> {
        let kind = |&LetterUse { letter, block, count }| {
            (letter.into(), Kind { block, letter: Some(glyph(letter)), name: None, count })
        };
        self.uses.iter().map(kind).collect()
    }

    fn span(&self, index: usize) -> Span {
        let row = &self.rows[self.rows.partition_point(|row| row.first <= index) - 1];
        let letter = row.verbatim.map(|start| start as usize + index - row.first);
        self.text.span(letter.map_or(row.place.clone(), |at| at..at + 1))
    }
}

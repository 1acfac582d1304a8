//! Reads an object line by line, and reports what either loader would lose or refuse.

use std::fmt::Display;

use rustc_hash::FxHashMap;

use super::line::{BadBlock, BlockLine, Line, Material, Section};
use super::object::{Entry, Object};
use super::options::{self, ELEVATION_MAX, ELEVATION_MIN, KNOWN, Outcome, Type};
use super::positions::Positions;
use super::rules;
use crate::decode::memory::room_for_record;
use crate::decode::text::{Text, guessed, lines, trimmed};
use crate::model::words::{joined, quoted, suggestion};
use crate::model::{Bounds, Report, Rule, Value, key_for};

const WORLD_HEIGHT: i64 = 256;
const SAFE_WIDTH: i64 = 32;
/// The shortest block lines in real files; for guessing how many a text holds.
const TYPICAL_LINE: usize = 12;
/// The most memory that a line takes, in the index, the grid and the tree.
const LINE_COST: usize = 512;

struct Checker<'a> {
    object: Object,
    report: &'a mut Report,
    section: Option<Section>,
    seen_meta: bool,
    seen_data: bool,
    seen_block: bool,
    /// How often each option key or other kind of line has come.
    repeats: FxHashMap<String, u32>,
}

pub fn read(text: Text, report: &mut Report) -> Object {
    let object = Object {
        text: text.clone(),
        entries: Vec::new(),
        headers: Vec::new(),
        cells: Positions::default(),
        settings: [const { None }; KNOWN.len()],
        bounds: None,
        blocks: 0,
        branches: 0,
        options: 0,
    };
    let mut checker = Checker {
        object,
        report,
        section: None,
        seen_meta: false,
        seen_data: false,
        seen_block: false,
        repeats: FxHashMap::default(),
    };
    let bytes = text.bytes();
    let expected = (bytes.len() / TYPICAL_LINE).min(1 << 18);
    checker.object.entries.reserve(expected);
    checker.object.cells.reserve(expected);
    for range in lines(bytes) {
        let content = trimmed(bytes, range.clone());
        if content.is_empty() {
            continue;
        }
        let entries = &mut checker.object.entries;
        if let Err(full) = room_for_record(entries.len(), LINE_COST) {
            full.fault(text.span(range), "lines").report(&rules::NOT_TEXT, checker.report);
            break;
        }

        entries.push(Entry::new(range.clone()));
        checker.line(&bytes[content.clone()], content != range);
    }
    checker.finish()
}

impl Checker<'_> {
    fn current(&self) -> usize {
        self.object.entries.len().saturating_sub(1)
    }

    fn add_at(&mut self, entry: usize, rule: &'static Rule, message: impl Display) {
        let object = &self.object;
        let span = || if object.entries.is_empty() { object.text.span(0..0) } else { object.span(entry) };
        self.report.add_with(rule, 1, || (span(), message.to_string()));
    }

    fn add(&mut self, rule: &'static Rule, message: impl Display) {
        self.add_at(self.current(), rule, message);
    }

    fn nonportable(&mut self, what: &str) {
        self.add(&rules::NONPORTABLE_LINE, format_args!("this line {what}"));
    }

    /// `key` is the line's part of a path, which two different names can share.
    fn number_repeat(&mut self, key: String) {
        let (current, seen) = (self.current(), self.repeats.entry(key).or_default());
        *seen += 1;
        self.object.entries[current].nth = *seen;
    }

    fn line(&mut self, content: &[u8], is_padded: bool) {
        let line = Line::parse(content);
        if matches!(line, Line::Block(_) | Line::BadBlock(_))
            && !std::mem::replace(&mut self.seen_block, true)
            && self.section != Some(Section::Data)
        {
            self.add(&rules::MISSING_DATA_HEADER, "the first block is not under a [DATA] line");
        }
        match line {
            Line::Block(block) => return self.block(&block, is_padded),
            Line::Option { key, separator, value } => {
                self.number_repeat(key_for(&guessed(key)));
                return self.option(key, separator, value);
            }
            Line::Header(section) => self.header(section, content, is_padded),
            Line::BadBlock(cause) => self.bad_block(cause, content),
            Line::Comment if self.section == Some(Section::Data) => self.nonportable("is a comment under [DATA]"),
            Line::Comment if self.section.is_some() && !content.contains(&b'=') => {
                self.nonportable("is a comment without `=` under [META]")
            }
            Line::Stray => self
                .add(&rules::STRAY_LINE, format_args!("{} is no header, option or block", quoted(&guessed(content)))),
            Line::Comment | Line::Blank => {}
        }
        self.number_repeat(super::tree::OTHER_LINE_KEY.to_owned());
    }

    fn header(&mut self, section: Section, content: &[u8], is_padded: bool) {
        if is_padded || content.iter().any(u8::is_ascii_lowercase) {
            self.nonportable("is a header with blanks around it, or not in capitals");
        } else if self.seen_data || (section == Section::Meta && self.seen_meta) {
            self.nonportable("is a header that is repeated, or comes after [DATA]");
        }
        self.seen_meta |= section == Section::Meta;
        self.seen_data |= section == Section::Data;
        self.section = Some(section);
        self.object.headers.push(self.current());
    }

    fn bad_block(&mut self, cause: BadBlock, content: &[u8]) {
        let (rule, what) = match cause {
            BadBlock::Position => {
                (&rules::BAD_BLOCK_LINE, "does not start with three integers and a colon, as `x,z,y:`".to_owned())
            }
            BadBlock::Block => (&rules::BAD_BLOCK_LINE, "has no `id` or `id.data` after its position".to_owned()),
            BadBlock::Branch => {
                (&rules::BAD_BRANCH, "has something other than `direction@chance` after `#`".to_owned())
            }
            BadBlock::IdRange(id) => (&rules::BLOCK_ID_RANGE, format!("has the id {id}; ids run from 0 to 4095")),
            BadBlock::Choices => (&rules::BLOCK_CHOICES, "lists random choices of block".to_owned()),
        };
        self.add(rule, format_args!("{} {what}", quoted(&guessed(content))));
    }

    fn block(&mut self, block: &BlockLine<'_>, is_padded: bool) {
        self.object.blocks += 1;
        if let Some(what) = block.nonportable.or(is_padded.then_some("has blanks around it")) {
            self.nonportable(what);
        }
        match block.material {
            Material::Name(name) => self
                .add(&rules::BLOCK_NAME, format_args!("the block is named {}, not numbered", quoted(&guessed(name)))),
            Material::Id(id @ 256..) => self.add(&rules::MODDED_BLOCK_ID, format_args!("the id {id} is above 255")),
            Material::Id(_) => {}
        }
        if let Some(data) = block.data.filter(|data| !(0..=15).contains(data)) {
            self.add(&rules::DATA_RANGE, format_args!("the data value is {data}; it must be 0 to 15"));
        }
        if let Some([direction, chance]) = block.branch {
            self.object.branches += 1;
            self.add(&rules::BRANCH_UNUSED, format_args!("the branch #{direction}@{chance} will never grow"));
            if !(0..=3).contains(&direction) || !(1..=100).contains(&chance) {
                self.add(
                    &rules::BRANCH_RANGE,
                    format_args!(
                        "the branch has the direction {direction} and the chance {chance}; they run 0-3 and 1-100"
                    ),
                );
            }
        }
        let current = self.current();
        match self.object.cells.insert(block.triple, current) {
            Some(earlier) => self.repeated(block, earlier),
            None if self.object.bounds.is_some_and(|bounds| bounds.contains(block.position())) => {}
            None => self.grow(Bounds::of_cell(block.position())),
        }
    }

    fn repeated(&mut self, block: &BlockLine<'_>, earlier: usize) {
        let current = self.current();
        self.object.entries[current].nth = self.object.entries[earlier].nth + 1;
        let is_same = self
            .object
            .block(earlier)
            .is_some_and(|old| (old.material, old.data.unwrap_or(0)) == (block.material, block.data.unwrap_or(0)));
        let (rule, how) =
            if is_same { (&rules::REPEATED_BLOCK, "the same") } else { (&rules::DUPLICATE_POSITION, "another") };
        let object = &self.object;
        self.report.add_with(rule, 1, || {
            let line = object.span(earlier).line().unwrap_or(1);
            (object.span(current), format!("line {line} already puts {how} block at {}", joined(block.triple, ",")))
        });
    }

    fn grow(&mut self, cell: Bounds) {
        let old = self.object.bounds.unwrap_or(cell);
        let new = *self.object.bounds.insert(old.union(cell));

        let ([old_x, old_y, old_z], [x, y, z]) = (old.size(), new.size());
        if y > WORLD_HEIGHT && old_y <= WORLD_HEIGHT {
            self.add(
                &rules::TOO_TALL,
                format_args!("this block makes the object {y} tall; the world has {WORLD_HEIGHT} layers"),
            );
        }
        if x.max(z) > SAFE_WIDTH && old_x.max(old_z) <= SAFE_WIDTH {
            self.add(&rules::WIDE_OBJECT, format_args!("this block makes the object {x}×{z}, wider than {SAFE_WIDTH}"));
        }
    }

    fn option(&mut self, key: &[u8], separator: u8, written: &[u8]) {
        self.object.options += 1;
        match self.section {
            Some(Section::Data) => self.nonportable("is an option under [DATA]"),
            Some(Section::Meta) if separator == b':' => self.nonportable("has `key: value` in place of `key=value`"),
            _ => {}
        }
        let (name, shown) = (guessed(key), quoted(&guessed(written)));
        let Some(index) = options::index_of(key) else {
            let hint = std::fmt::from_fn(|f| f.write_str(&suggestion(&name, KNOWN.iter().map(|known| known.key))));
            return self
                .add(&rules::UNKNOWN_OPTION, format_args!("no loader knows the option {}{hint}", quoted(&name)));
        };
        let known = &KNOWN[index];
        if name != known.key {
            self.add(&rules::OPTION_CASE, format_args!("{name} is usually spelt {}", known.key));
        }
        let (outcome, default) = (known.read(separator, written), known.default);
        match &outcome {
            Outcome::Lost => self.add(
                &rules::OPTION_MISREAD,
                format_args!("{name} is lost because {shown} holds `:` or `(`; the default {default} applies"),
            ),
            Outcome::Unparsed => {
                let wanted = if known.kind == Type::Bool {
                    "true or false"
                } else if known.kind == Type::Int {
                    "an integer"
                } else {
                    "a number"
                };
                self.add(
                    &rules::OPTION_VALUE,
                    format_args!("{name} is {shown}, not {wanted}; the default {default} applies"),
                );
            }
            Outcome::Clamped(value, clamped) => {
                self.add(&rules::OPTION_RANGE, format_args!("{name} is {value}, and is clamped to {clamped}"))
            }
            Outcome::Taken(_) => {}
        }
        let earlier = self.object.settings[index].clone().filter(|(_, earlier)| *earlier != Outcome::Lost);
        match earlier {
            Some(_) if outcome == Outcome::Lost => return,
            Some((entry, earlier)) if earlier != outcome => {
                let line = self.object.span(entry).line().unwrap_or(1);
                self.add(
                    &rules::DUPLICATE_OPTION,
                    format_args!("{name} is set to {shown} here, and to something else on line {line}"),
                );
            }
            _ => {}
        }
        self.object.settings[index] = Some((self.current(), outcome));
    }

    fn finish(mut self) -> Object {
        if self.object.blocks == 0 {
            self.add(&rules::NO_BLOCKS, "no line of the file places a block");
        }
        if !self.seen_meta {
            let first_line = lines(self.object.text.bytes()).next().unwrap_or(0..0);
            self.report.add(
                &rules::MISSING_META_HEADER,
                self.object.text.span(first_line),
                "the file has no [META] line",
            );
        }
        let settings = [ELEVATION_MIN, ELEVATION_MAX].map(|index| (index, self.object.settings[index].clone()));
        let last_line = settings.iter().filter_map(|(_, setting)| Some(setting.as_ref()?.0)).max();
        let values =
            settings.map(|(index, setting)| KNOWN[index].effective(setting.as_ref().map(|setting| &setting.1)).0);
        if let (Some(entry), [Value::Int(min), Value::Int(max)]) = (last_line, values)
            && min > max
        {
            self.add_at(
                entry,
                &rules::ELEVATION_ORDER,
                format_args!("spawnElevationMin is {min}, above spawnElevationMax at {max}"),
            );
        }
        self.object
    }
}

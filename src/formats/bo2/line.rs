//! The grammar of one trimmed line.

use std::ops::Range;

use crate::decode::text::trimmed;
use crate::model::Pos;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Meta,
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Material<'a> {
    Id(i32),
    Name(&'a [u8]),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlockLine<'a> {
    /// As written: world x, world z, height.
    pub triple: [i32; 3],
    pub material: Material<'a>,
    pub data: Option<i32>,
    /// Direction and chance.
    pub branch: Option<[i32; 2]>,
    /// A spelling that TerrainControl takes and WorldPainter does not.
    pub nonportable: Option<&'static str>,
    /// Where each number of the triple ends, then the material, then the data value.
    pub ends: [usize; 5],
}

impl BlockLine<'_> {
    pub fn position(&self) -> Pos {
        let [x, z, y] = self.triple.map(i64::from);
        [x, y, z]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadBlock {
    Position,
    Block,
    Branch,
    IdRange(i32),
    Choices,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line<'a> {
    Blank,
    Comment,
    Header(Section),
    Block(BlockLine<'a>),
    BadBlock(BadBlock),
    Option { key: &'a [u8], separator: u8, value: &'a [u8] },
    Stray,
}

impl<'a> Line<'a> {
    // Inlined, so that the checker does not pay for the parts that only the tree uses.
    #[inline(always)]
    pub fn parse(line: &'a [u8]) -> Self {
        match line.first() {
            None => Self::Blank,
            Some(b'0'..=b'9' | b'-' | b'+') => block(line).map_or_else(Self::BadBlock, Self::Block),
            Some(b'#' | b'<') => Self::Comment,
            Some(_) if line.eq_ignore_ascii_case(b"[META]") => Self::Header(Section::Meta),
            Some(_) if line.eq_ignore_ascii_case(b"[DATA]") => Self::Header(Section::Data),
            Some(first) if first.is_ascii_alphabetic() => {
                let (key, rest) = line.split_at(word_len(line));
                match rest.trim_ascii_start() {
                    [separator @ (b'=' | b':'), value @ ..] => {
                        Self::Option { key, separator: *separator, value: &value[trimmed(value, 0..value.len())] }
                    }
                    _ => Self::Stray,
                }
            }
            Some(_) => Self::Stray,
        }
    }
}

fn word_len(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count()
}

struct Cursor<'a> {
    line: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.line[self.at..]
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.line.get(self.at) == Some(&byte);
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    fn int(&mut self) -> Option<i32> {
        let rest = self.rest();
        let digits = rest.strip_prefix(b"-").or_else(|| rest.strip_prefix(b"+")).unwrap_or(rest);
        let (mut len, mut value) = (0, 0_i64);
        while let Some(digit @ b'0'..=b'9') = digits.get(len) {
            (len, value) = (len + 1, (value * 10 + i64::from(digit - b'0')).min(1 << 32));
        }
        self.at += rest.len() - digits.len() + len;
        (len > 0).then(|| i32::try_from(if rest[0] == b'-' { -value } else { value }).ok())?
    }

    fn word(&mut self) -> Option<()> {
        self.rest().first().filter(|first| first.is_ascii_alphabetic() || **first == b'_')?;
        self.at += word_len(self.rest());
        Some(())
    }

    /// A word, with an optional `namespace:` before it and `[properties]` after it.
    fn name(&mut self) -> Option<Range<usize>> {
        let start = self.at;
        self.word()?;
        let plain_end = self.at;
        if !self.eat(b':') || self.word().is_none() {
            self.at = plain_end;
        }
        if self.eat(b'[') {
            self.at += self.rest().iter().take_while(|byte| !b"] \t".contains(byte)).count();
            self.eat(b']').then_some(())?;
        }
        Some(start..self.at)
    }

    /// Whether the rest is a list of `id[.data][(weight)]`.
    fn choices(&mut self) -> Option<()> {
        loop {
            self.int()?;
            if self.eat(b'.') {
                self.int()?;
            }
            if self.eat(b'(') {
                self.int().filter(|_| self.eat(b')'))?;
            }
            if !self.eat(b',') {
                return self.rest().is_empty().then_some(());
            }
        }
    }
}

#[inline(always)]
fn block(line: &[u8]) -> Result<BlockLine<'_>, BadBlock> {
    let mut cursor = Cursor { line, at: 0 };
    let (mut triple, mut ends) = ([0; 3], [0; 5]);
    for axis in 0..3 {
        triple[axis] = (axis == 0 || cursor.eat(b',')).then(|| cursor.int()).flatten().ok_or(BadBlock::Position)?;
        ends[axis] = cursor.at;
    }
    let mut nonportable = None;
    if !cursor.eat(b':') {
        (!line.contains(&b':') && cursor.eat(b'=')).then_some(()).ok_or(BadBlock::Position)?;
        nonportable = Some("has `=` in place of `:`");
    }
    let hash = cursor.rest().iter().position(|&byte| byte == b'#').map(|hash| cursor.at + hash);
    let branch = hash.map(|hash| {
        let mut cursor = Cursor { line, at: hash + 1 };
        let direction = cursor.int().filter(|_| cursor.eat(b'@'));
        direction.zip(cursor.int().filter(|_| cursor.rest().is_empty())).map(Into::into).ok_or(BadBlock::Branch)
    });
    let branch = branch.transpose()?;

    cursor.line = &line[..hash.unwrap_or(line.len())];
    let start = cursor.at;
    let bad = || {
        if (Cursor { line: &line[..hash.unwrap_or(line.len())], at: start }).choices().is_some() {
            BadBlock::Choices
        } else {
            BadBlock::Block
        }
    };
    let material = match cursor.rest().first().filter(|first| !first.is_ascii_digit()).and_then(|_| cursor.name()) {
        Some(name) => Material::Name(&line[name]),
        None => Material::Id(Some(()).filter(|()| cursor.at == start).and_then(|()| cursor.int()).ok_or_else(bad)?),
    };
    ends[3] = cursor.at;
    let by_colon = cursor.eat(b':');
    let data = (by_colon || cursor.eat(b'.')).then(|| cursor.int().ok_or_else(bad)).transpose()?;
    ends[4] = cursor.at;
    if !cursor.rest().is_empty() {
        return Err(bad());
    }
    if let Material::Id(id) = material {
        if !(0..=4095).contains(&id) {
            return Err(BadBlock::IdRange(id));
        }
        nonportable = nonportable.or(by_colon.then_some("has `id:data` in place of `id.data`"));
    }
    nonportable = nonportable.or((branch.is_some() && data.is_none()).then_some("has a branch but no data value"));
    Ok(BlockLine { triple, material, data, branch, nonportable, ends })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_third_number_is_the_height() {
        let Line::Block(block) = Line::parse(b"1,-2,+3:minecraft:log[axis=y]:2#1@50") else { panic!() };
        assert_eq!(block.position(), [1, 3, -2]);
        assert_eq!(
            (block.material, block.data, block.branch),
            (Material::Name(b"minecraft:log[axis=y]"), Some(2), Some([1, 50]))
        );
    }

    #[test]
    fn each_bad_line_has_its_own_cause() {
        let cases = [
            ("0,0,0,17", BadBlock::Position),
            ("0,0,2147483648:1", BadBlock::Position),
            ("0,0,0=17:1", BadBlock::Position),
            ("0,0,0:18.3.0", BadBlock::Block),
            ("0,0,0: 18", BadBlock::Block),
            ("0,0,0:17 # trunk", BadBlock::Branch),
            ("0,0,0:-1", BadBlock::IdRange(-1)),
            ("0,0,4:17.1(1),51.15(5),0", BadBlock::Choices),
            ("0,0,4:17(2)", BadBlock::Choices),
        ];
        for (line, cause) in cases {
            assert_eq!(Line::parse(line.as_bytes()), Line::BadBlock(cause), "{line}");
        }
    }
}

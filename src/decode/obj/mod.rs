//! Wavefront OBJ text, with the line of everything in it.

mod mesh;
mod tree;

pub use mesh::Look;
pub use tree::Context;

use std::ops::Range;

use glam::{Vec2, Vec3};

use super::Fault;
use super::memory::TextCost;
use super::text::{Text, guessed, lines, parsed, trimmed};
use crate::model::Rgb;
use crate::model::words::{counted, quoted};

/// A damaged text is reported this often at most; one fault a line would cost more memory than the text.
const MAX_FAULTS: usize = 1000;

/// A face is the dearest line, and a corner can be as short as two bytes.
pub const COST: TextCost = TextCost { line: 320, byte: 18 };

/// A `g` or `usemtl` line.
pub struct Named {
    pub name: String,
    pub line: Range<usize>,
}

pub struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
}

/// A face whose indices are all in range.
pub struct Face {
    /// Its place among all `f` lines, bad ones too.
    pub number: usize,
    pub line: Range<usize>,
    pub group: Option<usize>,
    pub material: Option<usize>,
    corners: Range<usize>,
}

pub struct Obj {
    pub text: Text,
    pub positions: Vec<Vec3>,
    /// One for each position, or none.
    pub colors: Vec<Rgb>,
    pub uvs: Vec<Vec2>,
    pub faces: Vec<Face>,
    pub groups: Vec<Named>,
    pub materials: Vec<Named>,
    pub faults: Vec<Fault>,
    normal_count: usize,
    face_count: usize,
    corners: Vec<Corner>,
}

/// A line's keyword and the rest of it.
fn split(line: &[u8]) -> (&[u8], &[u8]) {
    let (keyword, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
    (keyword, rest.trim_ascii())
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The lines that are not blank, trimmed.
fn statements(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> + '_ {
    lines(bytes).map(|line| trimmed(bytes, line)).filter(|line| !line.is_empty())
}

impl Obj {
    pub fn parse(text: Text) -> Self {
        let mut obj = Self {
            text: text.clone(),
            positions: Vec::new(),
            colors: Vec::new(),
            uvs: Vec::new(),
            faces: Vec::new(),
            groups: Vec::new(),
            materials: Vec::new(),
            faults: Vec::new(),
            normal_count: 0,
            face_count: 0,
            corners: Vec::new(),
        };
        let bytes = text.bytes();
        if let Err(fault) = COST.afford(bytes, &text.whole()) {
            obj.faults.push(fault);
            return obj;
        }
        // Faces come second, since a loader resolves their indices once it has read everything.
        let mut faces = Vec::new();
        for line in statements(bytes) {
            let (keyword, rest) = split(&bytes[line.clone()]);
            if keyword == b"f" {
                faces.push((
                    line,
                    obj.groups.len(),
                    obj.materials.len(),
                    [obj.positions.len(), obj.uvs.len(), obj.normal_count],
                ));
            } else if let Err(message) = obj.statement(keyword, rest, &line) {
                obj.fail(line, message);
            }
        }
        for (line, groups, materials, seen) in faces {
            let first = obj.corners.len();
            match obj.read_corners(split(&bytes[line.clone()]).1, seen) {
                Ok(()) => {
                    let (group, material) = (groups.checked_sub(1), materials.checked_sub(1));
                    obj.faces.push(Face {
                        number: obj.face_count,
                        line,
                        group,
                        material,
                        corners: first..obj.corners.len(),
                    });
                }
                Err(message) => obj.fail(line, message),
            }
            obj.face_count += 1;
        }
        if obj.colors.len() != obj.positions.len() {
            obj.colors.clear();
        }
        obj
    }

    pub fn corners(&self, face: &Face) -> &[Corner] {
        &self.corners[face.corners.clone()]
    }

    fn fail(&mut self, line: Range<usize>, message: String) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(Fault::new(self.text.span(line), message));
        }
    }

    fn statement(&mut self, keyword: &[u8], rest: &[u8], line: &Range<usize>) -> Result<(), String> {
        let named = || Named { name: guessed(rest).into_owned(), line: line.clone() };
        let mut numbers = [0.0; 6];
        // A bad vertex still takes up its index.
        match keyword {
            b"v" => {
                let read = read_numbers("v", rest, 3, &mut numbers);
                self.positions.push(Vec3::from_slice(&numbers));
                if read? == 6 {
                    self.colors.push(Rgb::from_unit([numbers[3], numbers[4], numbers[5]]));
                }
            }
            b"vt" => {
                let read = read_numbers("vt", rest, 2, &mut numbers);
                self.uvs.push(Vec2::from_slice(&numbers));
                read?;
            }
            b"vn" => {
                self.normal_count += 1;
                read_numbers("vn", rest, 3, &mut numbers)?;
            }
            b"g" | b"o" => self.groups.push(named()),
            b"usemtl" => {
                self.materials.push(named());
                if !rest.is_ascii() {
                    return Err(format!("the material name {} is not ASCII", quoted(&guessed(rest))));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// `seen` is how many positions, UVs and normals came before the face: negative indices count back from there.
    fn read_corners(&mut self, text: &[u8], seen: [usize; 3]) -> Result<(), String> {
        let kinds =
            [("vertex", self.positions.len()), ("texture coordinate", self.uvs.len()), ("normal", self.normal_count)];
        for corner in words(text) {
            let mut indices = [None; 3];
            for (slot, word) in corner.split(|&byte| byte == b'/').take(3).enumerate() {
                if word.is_empty() && slot > 0 {
                    continue;
                }
                let (noun, total) = kinds[slot];
                let written: i64 =
                    parsed(word).ok_or_else(|| format!("{} is not a face index", quoted(&guessed(word))))?;
                let index = if written < 0 { seen[slot] as i64 + written } else { written - 1 };
                if !(0..total as i64).contains(&index) {
                    return Err(format!(
                        "a face uses {noun} {written}; this mesh has {}, numbered from 1",
                        counted(total, noun)
                    ));
                }
                indices[slot] = Some(index as u32);
            }
            self.corners.push(Corner { position: indices[0].unwrap_or(0), uv: indices[1] });
        }
        Ok(())
    }
}

fn read_numbers(keyword: &str, text: &[u8], least: usize, numbers: &mut [f32; 6]) -> Result<usize, String> {
    let mut count = 0;
    for (number, word) in numbers.iter_mut().zip(words(text).take_while(|word| word[0] != b'#')) {
        *number =
            parsed(word).ok_or_else(|| format!("{} in a `{keyword}` line is not a number", quoted(&guessed(word))))?;
        count += 1;
    }
    if count < least {
        Err(format!("a `{keyword}` line has {}; it needs {least}", counted(count, "number")))
    } else {
        Ok(count)
    }
}

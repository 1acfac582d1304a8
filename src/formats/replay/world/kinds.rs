//! Mesh ids, and the blocks that they stand for.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::decode::json;
use crate::formats::minecraft::{AIR_GLYPH, Letters, color_of_name};
use crate::formats::replay::checks::id_in;
use crate::formats::replay::package::{Finding, Package};
use crate::model::{Cell, Fill, Rgb};

pub const BURIED_GLYPH: char = '#';

pub struct Kind {
    pub id: String,
    /// The name of its mesh's entry.
    pub mesh: Option<String>,
    pub has_vertices: bool,
    is_lava: bool,
}

/// How a kind appears in slices and pictures.
pub struct Look {
    pub cell: Cell,
    pub glyph: char,
    pub name: String,
}

pub struct Kinds {
    pub all: Vec<Kind>,
    by_id: FxHashMap<String, u32>,
    meta: Option<crate::model::Span>,
}

impl Kinds {
    pub fn of(package: &Package) -> Self {
        let mut kinds = Self {
            all: Vec::new(),
            by_id: FxHashMap::default(),
            meta: package.file("meta.json").map(|file| file.content.clone()),
        };
        for file in &package.files {
            // The importer takes the id from the last part of the path.
            let Some(id) = id_in(&file.name, "mesh/", ".obj").and_then(|path| path.rsplit('/').next()) else {
                continue;
            };
            let index = kinds.intern(id);
            let kind = &mut kinds.all[index as usize];
            kind.mesh = Some(file.name.clone());
            if let Finding::Mesh { has_vertices, material } = &file.finding {
                (kind.has_vertices, kind.is_lava) =
                    (*has_vertices, material.as_ref().is_some_and(|id| id.contains("lava")));
            }
        }
        kinds
    }

    pub fn find(&self, id: &str) -> Option<u32> {
        self.by_id.get(id).copied()
    }

    pub fn intern(&mut self, id: &str) -> u32 {
        self.find(id).unwrap_or_else(|| {
            self.by_id.insert(id.to_owned(), self.all.len() as u32);
            self.all.push(Kind { id: id.to_owned(), mesh: None, has_vertices: false, is_lava: false });
            self.all.len() as u32 - 1
        })
    }

    pub fn looks(&self) -> Vec<Look> {
        let meta = self.meta.as_ref().and_then(|content| json::parse(content).0);
        let listed = meta.as_ref().and_then(|meta| meta.get("blockTypes")?.members()).unwrap_or_default();
        let listed: FxHashMap<_, _> =
            listed.iter().filter_map(|(id, name)| Some((id.as_str(), name.string()?))).collect();
        let names: Vec<_> = self
            .all
            .iter()
            .map(|kind| listed.get(kind.id.as_str()).map_or_else(|| kind.name_from_id(), |name| (*name).to_owned()))
            .collect();
        // Letters go by name, so that they stay the same when entries are reordered.
        let mut visible: Vec<_> =
            self.all.iter().zip(&names).filter(|(kind, _)| kind.has_vertices).map(|(_, name)| name).collect();
        visible.sort_unstable();
        visible.dedup();
        let mut letters = Letters::default();
        let glyphs: FxHashMap<_, _> =
            visible.into_iter().map(|name| (name, (letters.pick(name), color_of_name(name)))).collect();
        self.all.iter().zip(&names).map(|(kind, name)| kind.look(name, glyphs.get(name).copied())).collect()
    }
}

impl Kind {
    fn name_from_id(&self) -> String {
        match self.id.split('#').next().unwrap_or_default() {
            fluid if fluid.starts_with("fluid.") => if self.is_lava { "lava" } else { "water" }.to_owned(),
            block => block.replacen("minecraft_", "minecraft:", 1),
        }
    }

    fn look(&self, name: &str, visible: Option<(char, Rgb)>) -> Look {
        // The visible faces at the end of an id change with the neighbours, and are not part of the block.
        let state = self.id.split_once('#').map_or("", |(_, rest)| rest.split(['[', '.']).next().unwrap_or_default());
        let identity = FxBuildHasher.hash_one((name, state));
        let is_air = matches!(name.rsplit(':').next(), Some("air" | "cave_air" | "void_air" | "empty"));
        let (cell, glyph) = match visible.filter(|_| self.has_vertices) {
            Some((glyph, color)) => (Cell { fill: Fill::Visible, color: Some(color), identity }, glyph),
            None if is_air => (Cell::AIR, AIR_GLYPH),
            None => (Cell { fill: Fill::Buried, color: Some(color_of_name(name)), identity }, BURIED_GLYPH),
        };
        Look { cell, glyph, name: name.to_owned() }
    }
}

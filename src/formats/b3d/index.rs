//! What one walk over the chunks finds: where each is, and the few fields that others refer to.

use std::ops::Range;

use super::records::{Animation, BrushFields, KeyLayout, Placement, Records, TextureFields, VertexLayout};
use crate::model::Span;

pub enum Kind {
    File,
    Textures(Range<usize>),
    Brushes(Range<usize>),
    Node(usize),
    Mesh(usize),
    /// `first` counts the mesh's vertices in earlier chunks.
    Vertices {
        mesh: usize,
        first: usize,
        layout: VertexLayout,
        records: Records,
    },
    /// `surface` counts the mesh's earlier TRIS chunks, and `first` their triangles.
    Triangles {
        mesh: usize,
        surface: usize,
        first: usize,
        brush: i32,
        records: Records,
    },
    /// `last_mesh` is the MESH read most recently.
    Bone {
        node: usize,
        last_mesh: Option<usize>,
        records: Records,
    },
    Keys {
        layout: KeyLayout,
        records: Records,
    },
    Animation,
    Sequence {
        name: String,
        first: i32,
        last: i32,
    },
    /// Unknown in this place, or too damaged to read.
    Opaque,
}

pub struct Chunk {
    pub tag: [u8; 4],
    /// With its header, and clamped to its parent.
    pub range: Range<usize>,
    pub kind: Kind,
    pub children: Vec<usize>,
}

/// A record that starts with a name.
pub struct NamedRecord<T> {
    pub name: String,
    pub is_utf8: bool,
    pub range: Range<usize>,
    pub fields: T,
}

pub struct Brush {
    pub look: BrushFields,
    pub textures: Vec<i32>,
    /// How many textures came before it.
    pub known_textures: usize,
}

pub struct Entity {
    pub chunk: usize,
    pub parent: Option<usize>,
    pub name: String,
    pub is_utf8: bool,
    pub placement: Placement,
    pub mesh: Option<usize>,
    pub is_bone: bool,
    pub animation: Option<Animation>,
}

pub struct MeshInfo {
    pub chunk: usize,
    pub node: usize,
    pub brush: i32,
    /// How many brushes came before it.
    pub known_brushes: usize,
    pub vertex_count: usize,
    pub triangle_count: usize,
    pub surface_count: usize,
}

pub struct Model {
    pub data: Span,
    /// In file order; the first is BB3D, unless even its header is cut.
    pub chunks: Vec<Chunk>,
    pub textures: Vec<NamedRecord<TextureFields>>,
    pub brushes: Vec<NamedRecord<Brush>>,
    pub nodes: Vec<Entity>,
    pub meshes: Vec<MeshInfo>,
}

impl Model {
    pub fn span(&self, range: Range<usize>) -> Span {
        self.data.source.span(range)
    }

    pub fn chunk_span(&self, chunk: usize) -> Span {
        self.span(self.chunks[chunk].range.clone())
    }

    /// A node, then its parent, and so on up.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = &Entity> {
        std::iter::successors(Some(&self.nodes[node]), |node| node.parent.map(|parent| &self.nodes[parent]))
    }

    /// The mesh whose vertices a bone's weights name: its nearest ancestor's, else the one read last.
    pub fn skinned_mesh(&self, node: usize, last_mesh: Option<usize>) -> Option<usize> {
        self.lineage(node).skip(1).find_map(|ancestor| ancestor.mesh).or(last_mesh)
    }

    pub fn children(&self, chunk: usize) -> impl Iterator<Item = &Chunk> {
        self.chunks[chunk].children.iter().map(|&child| &self.chunks[child])
    }

    pub fn brush(&self, id: i32) -> Option<&NamedRecord<Brush>> {
        self.brushes.get(usize::try_from(id).ok()?)
    }

    pub fn texture(&self, id: i32) -> Option<&NamedRecord<TextureFields>> {
        self.textures.get(usize::try_from(id).ok()?)
    }
}

//! OBJ lines as nodes, with each run of one kind as an array.

use std::ops::Range;
use std::sync::Arc;

use super::{split, statements, words};
use crate::decode::memory::{left_out, listed};
use crate::decode::text::{Text, guessed, parsed};
use crate::model::{Element, Link, Node, Value};

/// Where a `usemtl` name leads.
type MaterialLink = dyn Fn(&str) -> Option<Link> + Send + Sync;

/// What the nodes of an OBJ text point to.
#[derive(Clone)]
pub struct Context {
    /// The index of this mesh in its scene.
    pub mesh: usize,
    pub material_link: Arc<MaterialLink>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Positions,
    Uvs,
    Normals,
    /// Faces, with the `g`, `usemtl` and other lines among them.
    Faces,
}

struct Statement {
    line: Range<usize>,
    run: Run,
    /// How many lines of its own keyword came before it, for `v`, `vt`, `vn` and `f`.
    number: usize,
}

impl Context {
    pub fn nodes(&self, text: &Text) -> Vec<Node> {
        if let Err(fault) = super::COST.afford(text.bytes(), &text.whole()) {
            return vec![left_out(&fault)];
        }
        let mut counts = [0; 4];
        let all: Vec<_> = statements(text.bytes())
            .map(|line| {
                let keyword = split(&text.bytes()[line.clone()]).0;
                let run = match keyword {
                    b"v" => Run::Positions,
                    b"vt" => Run::Uvs,
                    b"vn" => Run::Normals,
                    _ => Run::Faces,
                };
                let number = counts[run as usize];
                counts[run as usize] += usize::from(run != Run::Faces || keyword == b"f");
                Statement { line, run, number }
            })
            .collect();
        let all = Arc::new(all);
        let mut first = 0;
        let runs = all.chunk_by(|a, b| a.run == b.run).map(|run| {
            let (name, noun) =
                [("vertices", "vertex"), ("uvs", "UV"), ("normals", "normal"), ("faces", "line")][run[0].run as usize];
            let span = text.span(run[0].line.start..run[run.len() - 1].line.end);
            let (context, text, all, start) = (self.clone(), text.clone(), all.clone(), first);
            first += run.len();
            Node::new(name, span)
                .array(run.len(), noun, move |index| context.statement(&text, &all[start + index]).key(index))
        });
        listed(runs)
    }

    fn statement(&self, text: &Text, Statement { line, run, number }: &Statement) -> Node {
        let (keyword, rest) = split(&text.bytes()[line.clone()]);
        let numbers = words(rest).map(parsed).collect::<Option<_>>().filter(|_| *run != Run::Faces);
        let value = numbers.map_or_else(|| guessed(rest).into_owned().into(), Value::Numbers);
        let node = Node::new(guessed(keyword).into_owned(), text.span(line.clone())).value(value).record();
        let numbered = |node: Node| {
            let name = format!("{} {}", node.name, number + 1);
            node.named(name)
        };
        let (mesh, index) = (self.mesh, *number);
        match keyword {
            b"v" => {
                numbered(node).element(Element::Vertex { mesh, index }).about("A position. Faces count these from 1.")
            }
            b"vt" => numbered(node).about("Texture coordinates, from the bottom left."),
            b"vn" => numbered(node).about("A normal."),
            b"f" => numbered(node)
                .element(Element::Face { mesh, index })
                .about("A face: position/UV/normal for each corner."),
            b"g" => node.about("The group of the faces that follow."),
            b"usemtl" => {
                node.link((self.material_link)(&guessed(rest))).about("The material of the faces that follow.")
            }
            _ => node,
        }
    }
}

//! An object as its sections and their lines. A block is keyed by its position, so the order of lines means nothing.

use std::ops::Range;
use std::sync::Arc;

use super::grid::{Cells, look};
use super::line::{BlockLine, Line, Material, Section};
use super::object::Object;
use super::options::{self, KNOWN};
use crate::decode::limits::MAX_ITEMS;
use crate::decode::memory::listed;
use crate::decode::text::guessed;
use crate::model::words::{counted, joined};
use crate::model::{Grid, KeyMaker, Node, Role, Span, Value};

/// The key of headers, comments and bad lines. No option can have it, as those start with a letter.
pub const OTHER_LINE_KEY: &str = "_line";

pub fn root(object: Arc<Object>, grid: Arc<Cells>, data: &Span) -> Node {
    let start = data.point();
    Node::new("object", data.clone()).children(move || {
        let mut starts: Vec<_> = [0]
            .into_iter()
            .chain(object.headers.iter().copied().take(MAX_ITEMS))
            .chain([object.entries.len()])
            .collect();
        starts.dedup();
        let sections = starts.windows(2).map(|pair| section(&object, pair[0]..pair[1]));
        listed(sections).into_iter().chain([effective(object.clone(), start.clone()), palette(grid, start)]).collect()
    })
}

fn section(object: &Arc<Object>, entries: Range<usize>) -> Node {
    let (name, about) = match object.line(entries.start) {
        Line::Header(Section::Meta) => ("META", "The options. TerrainControl ignores the header itself."),
        Line::Header(Section::Data) => ("DATA", "The blocks, as x,z,y:id.data. The third number is the height."),
        _ => ("preamble", "Lines before any header."),
    };
    let span =
        object.text.span(object.entries[entries.start].range().start..object.entries[entries.end - 1].range().end);
    let object = object.clone();
    let node = Node::new(name, span).about(about).note(counted(entries.len(), "line"));
    node.keyed_array(entries.len(), "line", move |index| line(&object, entries.start + index))
}

fn line(object: &Arc<Object>, entry: usize) -> Node {
    let (span, content) = (object.span(entry), object.text.string(object.content(entry)));
    let other = |name: &'static str, note: &str| {
        Node::new(OTHER_LINE_KEY, span.clone()).named(name).value(content.as_ref()).note(note)
    };
    let node = match object.line(entry) {
        Line::Block(block) => block_node(object, entry, &block),
        Line::Option { key, separator, value } => {
            let node = Node::new(guessed(key).into_owned(), span).value(guessed(value).into_owned());
            match options::index_of(key) {
                Some(index) => {
                    node.note(option_remark(object, entry, index, separator, value)).about(KNOWN[index].about)
                }
                None => node.note("unknown: ignored"),
            }
        }
        Line::Header(_) => {
            other("header", "").role(Role::Framing).about("WorldPainter needs both headers, spelt exactly.")
        }
        Line::Comment => other("comment", "").role(Role::Framing),
        Line::BadBlock(_) => other("bad block", "dropped"),
        Line::Stray | Line::Blank => other("stray", "ignored"),
    };
    let key = KeyMaker::numbered(&node.key, object.entries[entry].nth as usize);
    node.key(key).record()
}

fn option_remark(object: &Object, entry: usize, index: usize, separator: u8, written: &[u8]) -> String {
    let known = &KNOWN[index];
    let (value, why) = known.effective(Some(&known.read(separator, written)));
    match &object.settings[index] {
        Some((last, _)) if *last > entry => {
            format!("overridden on line {}", object.span(*last).line().unwrap_or(1))
        }
        _ if !known.has_effect => "no effect".to_owned(),
        _ if why.is_empty() => String::new(),
        _ => format!("→ {value} ({why})"),
    }
}

fn block_node(object: &Arc<Object>, entry: usize, block: &BlockLine<'_>) -> Node {
    let ((cell, spelling, name), [x, y, z]) = (look(block), block.position());
    let branch = block.branch.map_or_else(String::new, |[direction, chance]| format!("#{direction}@{chance}"));
    let node = Node::new(joined(block.triple, ","), object.span(entry)).value(spelling + &branch).swatch(cell.color);
    let object = object.clone();
    node.note(format!("{name} at x={x} y={y} z={z}").trim_start())
        .at_cell([x, y, z])
        .about("One block. The file writes world x, world z, then the height.")
        .children(move || object.block(entry).map_or_else(Vec::new, |block| block_fields(&object, entry, &block)))
}

fn block_fields(object: &Object, entry: usize, block: &BlockLine<'_>) -> Vec<Node> {
    let content = object.content(entry);
    let material = match block.material {
        Material::Id(id) => Value::from(id),
        Material::Name(name) => guessed(name).into_owned().into(),
    };
    let branch = block.branch.map(|[direction, chance]| format!("{direction}@{chance}").into());
    let fields = [
        ("x", Some(block.triple[0].into()), "The first number: world x, east."),
        ("z", Some(block.triple[1].into()), "The second number: world z, south."),
        ("y", Some(block.triple[2].into()), "The third number: the height. 0 is the first layer above the ground."),
        ("block", Some(material), "The block's id. TerrainControl also takes a name."),
        ("data", block.data.map(Value::from), "The block's data value, 0 to 15."),
        ("branch", branch, "A direction (0 north, 1 east, 2 south, 3 west) and a chance in percent."),
    ];
    let ends = block.ends.into_iter().chain([content.len()]);
    let starts = [0].into_iter().chain(block.ends.map(|end| end + 1));
    let nodes = fields.into_iter().zip(starts.zip(ends)).filter_map(|((name, value, about), (start, end))| {
        Some(Node::new(name, object.text.span(content.start + start..content.start + end)).value(value?).about(about))
    });
    nodes.collect()
}

fn effective(object: Arc<Object>, start: Span) -> Node {
    let node = Node::new("effective", start.clone()).role(Role::Derived).note("options as TerrainControl takes them");
    node.about("Every option that acts, with the value in force.").children(move || {
        let acting = KNOWN.iter().zip(&object.settings).filter(|(known, _)| known.has_effect);
        let nodes = acting.map(|(known, setting)| {
            let (value, why) = known.effective(setting.as_ref().map(|setting| &setting.1));
            let span = setting.as_ref().map_or_else(|| start.clone(), |setting| object.span(setting.0));
            Node::new(known.key, span).role(Role::Derived).value(value).note(why).about(known.about)
        });
        nodes.collect()
    })
}

fn palette(grid: Arc<Cells>, start: Span) -> Node {
    let node = Node::new("palette", start.clone()).role(Role::Derived).note("cells of each block");
    node.about("How many cells hold each block, the commonest first.").children(move || {
        let rows = grid.legend().into_iter().map(|entry| {
            let (spelling, name) = entry.label.split_once(' ').unwrap_or((&entry.label, ""));
            Node::derived(spelling.to_owned(), &start, entry.count.unwrap_or(0)).note(name).swatch(entry.color)
        });
        rows.collect()
    })
}

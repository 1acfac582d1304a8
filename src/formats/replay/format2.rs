//! Format 2, which shares only the extension: recognising it, and its `.anim` curves.

use binrw::Endian::Big;

use crate::decode::memory::room_for_item;
use crate::decode::zip::Archive;
use crate::decode::{Fields, Reader, json, read_record};
use crate::model::words::{counted, text_of};
use crate::model::{Node, Source, Span};

const CHANNELS: [&str; 10] = [
    "position_x",
    "position_y",
    "position_z",
    "rotation_w",
    "rotation_x",
    "rotation_y",
    "rotation_z",
    "scale_x",
    "scale_y",
    "scale_z",
];
/// By a curve's format byte.
const CHANNEL_COUNTS: [usize; 4] = [0, 3, 7, 10];
const LARGEST_META: usize = 1 << 20;

pub fn has_version_2(archive: &Archive) -> bool {
    let meta = archive.entries.iter().find(|entry| entry.name == "meta.json" && entry.size <= LARGEST_META);
    let meta = meta.and_then(|entry| json::parse(&Source::new(None, entry.inflate().0).whole()).0);
    meta.is_some_and(|meta| {
        meta.get("version").and_then(json::Json::string).is_some_and(|version| version.starts_with("2."))
    })
}

pub fn curves(node: Node) -> Node {
    node.about("An entity's animation: a curve for each part and stretch of time.").fields(Big, |r| {
        let count = r.framing::<i32>("curve_count", "How many curves follow.")?;
        for curves in 0..count.max(0) as usize {
            room_for_item(curves).ok()?;
            r.push(curve(r.rest())?);
        }
        Some(())
    })
}

fn curve(rest: &Span) -> Option<Node> {
    let name_len = usize::from(read_record::<u16>(rest.bytes(), Big)?);
    let (name, after) = rest.bytes()[2..].split_at_checked(name_len)?;
    let (format, first, ticks) = read_record::<(u8, i32, u32)>(after, Big)?;
    let (channels, ticks) = (*CHANNEL_COUNTS.get(usize::from(format))?, ticks as usize);
    let node = Node::new(text_of(name), rest.part(0, 2 + name_len + 9 + channels * ticks * 4));
    let node = node.note(format!("{} from tick {first}, {}", counted(ticks, "tick"), counted(channels, "channel")));
    Some(node.about("A part is visible only while a curve covers it.").fields(Big, move |r| {
        r.framing::<u16>("name_length", "In bytes.")?;
        r.text("name", name_len, "The part that it moves.")?;
        r.read::<u8>("format", "0 no channels, 1 position, 2 rotation too, 3 scale too.")?;
        r.read::<i32>("first_tick", "When it starts.")?;
        r.read::<i32>("length", "Values in each channel, one a tick.")?;
        CHANNELS[..channels].iter().try_for_each(|name| channel(r, name, ticks))
    }))
}

fn channel(r: &mut Reader, name: &'static str, ticks: usize) -> Option<()> {
    let span = r.peek(ticks * 4)?;
    r.push(Node::new(name, span.clone()).array(ticks, "value", move |tick| {
        let span = span.part(tick * 4, 4);
        let value = read_record::<f32>(span.bytes(), Big).unwrap_or(f32::NAN);
        Node::item("tick", tick, span).value(value)
    }));
    Some(())
}

//! Indexes the frames of a world, and reports what the importer would trip over.

use rustc_hash::FxHashSet;

use super::{Frame, SECTION_CELLS, Section, Update, World, offset_in_section, rules};
use crate::decode::memory::room_for_record;
use crate::decode::nbt::{Kind, Tag};
use crate::formats::replay::listing::Listing;
use crate::model::words::{counted, joined, quoted};
use crate::model::{Report, Rgb};

/// An offset is read as a signed byte, so it reaches 43 colours.
const LONGEST_COLOR_PALETTE: usize = 129;

/// The most that a frame, section, palette entry or block update takes, in lists that grow by doubling.
const RECORD_COST: usize = 384;

struct Reader<'a> {
    world: &'a mut World,
    listing: &'a Listing,
    report: Report,
    /// `None` once the system has refused the memory for more.
    records: Option<usize>,
}

/// A palette's tags, and their kinds.
type Palette = (Vec<Tag>, Vec<u32>);

pub fn read_frames(world: &mut World, root: &Tag, listing: &Listing) -> Report {
    let mut reader = Reader { world, listing, report: Report::default(), records: Some(0) };
    for frame in reader.required(root, "frames", root.get("frames"), list).into_iter().flatten() {
        if !reader.admit(&frame) {
            break;
        }
        reader.frame(&frame);
    }
    reader.report
}

fn list(tag: &Tag) -> Option<impl Iterator<Item = Tag> + use<>> {
    (tag.kind == Kind::List).then(|| tag.children())
}

fn coordinate(tag: &Tag) -> Option<i64> {
    tag.integer().filter(|&value| i32::try_from(value).is_ok())
}

fn triple<T>(tag: &Tag, read: impl Fn(&Tag) -> Option<T>) -> Option<[T; 3]> {
    tag.children().take(3).map(|item| read(&item)).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl Reader<'_> {
    /// Whether there is memory to index one more tag.
    fn admit(&mut self, tag: &Tag) -> bool {
        let Some(records) = self.records.take() else { return false };
        match room_for_record(records, RECORD_COST) {
            Ok(()) => self.records = Some(records + 1),
            Err(full) => full.fault(tag.span.clone(), "tags").report(&rules::NBT_MALFORMED, &mut self.report),
        }
        self.records.is_some()
    }

    fn required<T>(
        &mut self,
        parent: &Tag,
        name: &str,
        tag: Option<Tag>,
        read: impl Fn(&Tag) -> Option<T>,
    ) -> Option<T> {
        let value = tag.as_ref().and_then(read);
        match tag {
            _ if value.is_some() => {}
            Some(tag) => self.report.add(
                &rules::FIELD_MISSING,
                tag.span,
                format_args!("`{name}` cannot be used: it is of type {}", tag.kind.name()),
            ),
            None => {
                self.report.add(&rules::FIELD_MISSING, parent.span.clone(), format_args!("the key `{name}` is missing"))
            }
        }
        value
    }

    fn frame(&mut self, tag: &Tag) {
        let [kind, time_tag, sections, palette, blocks] =
            tag.members(["type", "time", "sections", "palette", "blocks"]);
        let (number, first_update) = (self.world.frames.len(), self.world.updates.len());
        let earliest = self.world.frames.last().map_or(0.0, |previous| previous.time.max(0.0));
        let time = self.required(tag, "time", time_tag.clone(), Tag::number).unwrap_or(earliest);
        if let Some(time_tag) = time_tag.filter(|_| time < earliest) {
            self.report.add(
                &rules::TIME_ORDER,
                time_tag.span,
                format_args!("frame {number} is at {time} s, before {earliest} s"),
            );
        }
        match (self.required(tag, "type", kind.clone(), Tag::integer), kind) {
            (Some(0), _) => {
                let mut taken = FxHashSet::default();
                for section in self.required(tag, "sections", sections, list).into_iter().flatten() {
                    if !self.admit(&section) {
                        break;
                    }
                    if let Some(pos) = self.section(&section, number).filter(|&pos| !taken.insert(pos)) {
                        self.report.add(
                            &rules::SECTION_DUPLICATE,
                            section.span,
                            format_args!("frame {number} has a second section at {}", joined(pos, ",")),
                        );
                    }
                }
            }
            (Some(1), _) => drop(self.predicted(tag, palette, blocks, number)),
            (Some(other), Some(kind)) => self.report.add(
                &rules::FRAME_TYPE,
                kind.span,
                format_args!("frame {number} has the type {other}, not 0 or 1"),
            ),
            _ => {}
        }
        self.world.frames.push(Frame { time, span: tag.span.clone(), updates: first_update..self.world.updates.len() });
    }

    fn palette(&mut self, parent: &Tag, tag: Option<Tag>) -> Option<Palette> {
        let tags: Vec<_> = self.required(parent, "palette", tag, |tag| {
            list(tag)?.map(|item| (item.kind == Kind::String).then_some(item)).collect()
        })?;
        let kind = |id: &Tag| self.admit(id).then(|| self.world.kinds.intern(&id.string().unwrap_or_default()));
        let kinds = tags.iter().map(kind).collect::<Option<_>>()?;
        Some((tags, kinds))
    }

    /// Accounts for the cells that use each entry of a palette.
    fn count_uses(&mut self, (tags, kinds): &Palette, uses: &[u64], frame: usize) {
        for ((tag, &kind), &cells) in tags.iter().zip(kinds).zip(uses).filter(|(_, cells)| **cells > 0) {
            let kind = &self.world.kinds.all[kind as usize];
            if kind.mesh.is_none() && self.listing.is_complete {
                let message = format_args!(
                    "{} use the mesh {}, but this archive has no mesh/{}.obj",
                    counted(cells, "cell"),
                    quoted(&kind.id),
                    kind.id
                );
                self.report.add(&rules::MESH_MISSING, tag.span.clone(), message);
            }
            self.world.visible_blocks += if frame == 0 && kind.has_vertices { cells } else { 0 };
        }
    }

    /// Returns the section's position.
    fn section(&mut self, tag: &Tag, frame: usize) -> Option<[i64; 3]> {
        let [x, y, z, palette, blocks, color_palette, colors] =
            tag.members(["x", "y", "z", "palette", "blocks", "colorPalette", "colors"]);
        let [x, y, z] =
            [("x", x), ("y", y), ("z", z)].map(|(name, member)| self.required(tag, name, member, coordinate));
        let palette = self.palette(tag, palette);
        let indices =
            |tag: &Tag| tag.packed(Kind::Int).map(|bytes| (bytes, 4)).or_else(|| Some((tag.packed(Kind::Byte)?, 1)));
        let (cells, index_size) = self.required(tag, "blocks", blocks.clone(), indices)?;
        let (pos, palette) = ([x?, y?, z?], palette?);
        let tints = color_palette
            .as_ref()
            .zip(colors.as_ref())
            .and_then(|(palette, colors)| palette.packed(Kind::Byte).zip(colors.packed(Kind::Byte)));

        let sizes =
            [(blocks, Some(cells.len() / index_size)), (colors, tints.as_ref().map(|(_, offsets)| offsets.len()))];
        for (array, len) in
            sizes.into_iter().filter_map(|(array, len)| array.zip(len)).filter(|(_, len)| *len != SECTION_CELLS)
        {
            let message = format_args!(
                "`{}` of section {} has {}, not 4,096",
                array.name(),
                joined(pos, ","),
                counted(len, "item")
            );
            self.report.add(&rules::SECTION_SIZE, array.span.clone(), message);
        }
        let section = Section {
            frame,
            pos,
            palette: palette.1.clone(),
            blocks: cells.part(0, SECTION_CELLS * index_size),
            index_size,
            tints,
        };
        let uses = self.palette_uses(&section);
        self.count_uses(&palette, &uses, frame);
        self.check_tints(&section, color_palette);
        self.world.sections.push(section);
        Some(pos)
    }

    fn palette_uses(&mut self, section: &Section) -> Vec<u64> {
        let mut uses = vec![0; section.palette.len()];
        let (mut cell, size) = (0, section.index_size);
        // Sections are mostly runs of one block, which are counted a run at a time.
        for run in section.blocks.bytes().chunks(16 * size) {
            let step = if run[size..] == run[..run.len() - size] { run.len() / size } else { 1 };
            for cell in (cell..cell + run.len() / size).step_by(step) {
                let index = section.palette_index(cell).unwrap_or(-1);
                match uses.get_mut(index as usize) {
                    Some(count) => *count += step as u64,
                    None => self.report.add_with(&rules::PALETTE_INDEX_RANGE, step as u64, || {
                        let message = format!(
                            "the cell at {} has the index {index}; its palette has {}",
                            place(section, cell),
                            counted(section.palette.len(), "entry")
                        );
                        (section.blocks.part(cell * size, size), message)
                    }),
                }
            }
            cell += run.len() / size;
        }
        uses
    }

    fn check_tints(&mut self, section: &Section, palette_tag: Option<Tag>) {
        let (Some((palette, offsets)), Some(palette_tag)) = (&section.tints, palette_tag) else {
            return;
        };
        if palette.len() > LONGEST_COLOR_PALETTE {
            let message = format_args!(
                "section {} has {}; offsets reach only 43",
                joined(section.pos, ","),
                counted(palette.len() / 3, "colour")
            );
            return self.report.add(&rules::COLOR_INDEX_OVERFLOW, palette_tag.span, message);
        }
        let last = palette.len().checked_sub(3).map(|last| last as u8);
        let is_bad = |offset: u8| last.is_none_or(|last| offset > last) | !offset.is_multiple_of(3);
        if !offsets.bytes().iter().fold(false, |any, &offset| any | is_bad(offset)) {
            return;
        }
        for (cell, &offset) in offsets.bytes().iter().enumerate().filter(|(_, offset)| is_bad(**offset)) {
            if section.kind(cell).is_some_and(|kind| self.world.kinds.all[kind as usize].has_vertices) {
                self.report.add_with(&rules::COLOR_INDEX_RANGE, 1, || {
                    let message = format!(
                        "the cell at {} has the colour offset {offset}; it must be a multiple of 3 below {}",
                        place(section, cell),
                        palette.len()
                    );
                    (offsets.part(cell, 1), message)
                });
            }
        }
    }

    fn predicted(&mut self, tag: &Tag, palette: Option<Tag>, blocks: Option<Tag>, frame: usize) -> Option<()> {
        let (palette, blocks) = self.palette(tag, palette).zip(self.required(tag, "blocks", blocks, list))?;
        let mut uses = vec![0; palette.1.len()];
        for block in blocks {
            if !self.admit(&block) {
                break;
            }
            let [pos, state_tag, color] = block.members(["pos", "state", "color"]);
            let pos = self.required(&block, "pos", pos, |pos| triple(pos, coordinate));
            let (Some(pos), Some(state), Some(state_tag)) =
                (pos, self.required(&block, "state", state_tag.clone(), Tag::integer), state_tag)
            else {
                continue;
            };
            let Some(&kind) = palette.1.get(state as usize) else {
                let message = format_args!(
                    "the block at {} has the state {state}; its palette has {}",
                    joined(pos, ","),
                    counted(uses.len(), "entry")
                );
                self.report.add(&rules::PALETTE_INDEX_RANGE, state_tag.span, message);
                continue;
            };
            uses[state as usize] += 1;
            let tint = color.and_then(|color| triple(&color, |channel| Some(channel.integer()? as u8))).map(Rgb);
            self.world.updates.push(Update { frame, pos, kind, tint, span: block.span });
        }
        self.count_uses(&palette, &uses, frame);
        Some(())
    }
}

fn place(section: &Section, cell: usize) -> String {
    joined(section.origin().into_iter().zip(offset_in_section(cell)).map(|(origin, offset)| origin + offset), ",")
}

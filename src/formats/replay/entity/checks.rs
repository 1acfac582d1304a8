//! The rules that an entity's structure, attributes and frames can break.

use std::ops::Range;

use super::{Entity, Slot, Summary, entries, number_in, numbers_in, rules, values};
use crate::decode::obj::Obj;
use crate::decode::text::guessed;
use crate::decode::xml::Element;
use crate::formats::replay::checks;
use crate::formats::replay::listing::Listing;
use crate::model::words::{counted, quoted};
use crate::model::{Report, Rule};

impl Entity {
    pub fn check(&self, listing: Option<&Listing>, report: &mut Report) -> Summary {
        if self.is_well_formed {
            self.check_structure(report);
            for (_, mesh) in &self.meshes {
                checks::mesh(&Obj::parse(mesh.text.clone()), listing, report);
            }
            (0..self.frames.len()).for_each(|frame| self.check_frame(frame, report));
        }
        Summary {
            class: self.root.as_ref().and_then(|root| root.value_of("class")).unwrap_or_default().to_owned(),
            bones: self.bones.len(),
            channels: self.channels.len(),
            frames: self.frames.iter().filter(|&line| !self.frame_text()[line.clone()].trim_ascii().is_empty()).count(),
            start: self.start,
            end: self.end(),
        }
    }

    fn check_structure(&self, report: &mut Report) {
        let Some(root) = &self.root else { return };
        if self.model.is_none() {
            report.add(&rules::ENTITY_STRUCTURE, root.start_tag.clone(), "the entity has no <model>");
        }
        match &self.anim {
            None => report.add(&rules::ENTITY_STRUCTURE, root.start_tag.clone(), "the entity has no <anim>"),
            Some(anim) if anim.text.bytes().is_empty() => {
                report.add(&rules::ENTITY_STRUCTURE, anim.span.clone(), "<anim> has no frames")
            }
            Some(_) => {}
        }
        let mut require = |element: &Element, name: &str, is_optional: bool, is_valid: bool, wanted: &str| match element
            .attribute(name)
        {
            None if !is_optional => report.add(
                &rules::ATTRIBUTE_INVALID,
                element.start_tag.clone(),
                format_args!("<{}> has no {name}", element.name),
            ),
            Some(found) if !is_valid => {
                report.add(
                    &rules::ATTRIBUTE_INVALID,
                    found.span.clone(),
                    format_args!("{name} of <{}> is {}, not {wanted}", element.name, quoted(&found.value)),
                );
            }
            _ => {}
        };
        for bone in self.bones.iter().map(|bone| &bone.element).filter(|_| !self.is_multipart) {
            require(bone, "len", false, number_in(bone, "len").is_some(), "a number");
            require(
                bone,
                "pos",
                true,
                numbers_in::<3>(bone, "pos").is_some(),
                "three numbers with commas between them",
            );
            require(bone, "rot", true, numbers_in::<4>(bone, "rot").is_some(), "four numbers with commas between them");
        }
        for (channel, name) in self.channels.iter().flat_map(|channel| [(channel, "name"), (channel, "type")]) {
            require(channel, name, false, true, "");
        }
        if let Some(anim) = &self.anim {
            require(anim, "fps", true, number_in(anim, "fps").is_some_and(|fps| fps > 0.0), "a positive number");
            require(anim, "start-time", true, number_in(anim, "start-time").is_some(), "a number");
        }
    }

    fn check_frame(&self, frame: usize, report: &mut Report) {
        let (text, line) = (self.frame_text(), self.frames[frame].clone());
        let mut add = |rule: &'static Rule, range: &Range<usize>, what: &dyn Fn() -> String| {
            report.add_with(rule, 1, || (self.frame_span(range.clone()), format!("frame {frame} {}", what())));
        };
        let slots = entries(text, line.clone()).count();
        let is_short = slots < self.slot_count();
        if slots == 0 {
            add(&rules::ANIM_BLANK_LINE, &line, &|| "is a blank line".to_owned());
        } else if is_short {
            add(&rules::ANIM_SHORT_FRAME, &line, &|| {
                format!("has {}, not {}", counted(slots, "entry"), self.slots_due())
            });
        }
        for (slot, entry) in entries(text, line).enumerate() {
            let place = || format!("in slot {slot} ({})", self.owner(slot));
            let (mut count, mut bad, mut non_finite) = (0, None, None);
            for (word, number) in values(&text[entry.clone()]) {
                count += 1;
                match number {
                    None => bad = bad.or(Some(word)),
                    Some(number) if !number.is_finite() => non_finite = non_finite.or(Some(word)),
                    Some(_) => {}
                }
            }
            if let Some(word) = non_finite {
                add(&rules::ANIM_NON_FINITE, &entry, &|| format!("has {} {}", guessed(word), place()));
            }
            let miscounted = |wanted: &str| format!("has {} {}, not {wanted}", counted(count, "value"), place());
            match (self.slot(slot), bad, count) {
                (_, _, 0) => {}
                (Slot::Extra, ..) => add(&rules::ANIM_EXTRA_ENTRIES, &entry, &|| {
                    format!("has {}, not {}", counted(slots, "entry"), self.slots_due())
                }),
                (_, Some(word), _) => {
                    add(&rules::ANIM_NUMBER, &entry, &|| {
                        format!(
                            "has {} {}; values are numbers with single spaces between them",
                            quoted(&guessed(word)),
                            place()
                        )
                    });
                }
                (Slot::Channel { is_vector: true }, _, 1 | 2) => {
                    add(&rules::OVERRIDE_VALUE_COUNT, &entry, &|| miscounted("3"))
                }
                (Slot::Channel { is_vector: true }, _, 4..) => {
                    add(&rules::ANIM_VALUE_COUNT, &entry, &|| miscounted("3"))
                }
                (Slot::Channel { is_vector: false }, _, 2..) => {
                    add(&rules::ANIM_VALUE_COUNT, &entry, &|| miscounted("1"))
                }
                (Slot::Transform, ..) if !is_short && ![4, 7, 10, 11].contains(&count) => {
                    add(&rules::ANIM_VALUE_COUNT, &entry, &|| miscounted("4, 7, 10 or 11"))
                }
                _ => {}
            }
        }
    }
}

//! An entity as a scene. Joint `i` is slot `i` of a frame, so joint 0 is the root.

use glam::{DMat4, DVec3};
use rustc_hash::FxHashMap;

use super::{Entity, entries, numbers_in, values};
use crate::decode::memory;
use crate::decode::obj::Obj;
use crate::formats::replay::materials::Library;
use crate::model::words::rounded;
use crate::model::{Influence, Joint, JointKind, Mesh, Scene, Timeline, Track, Tracks, Transform};

/// Rotation w, x, y, z; position; scale; visibility.
type Values = [f64; 11];

const IDENTITY: Values = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0];

/// The most memory that a joint takes, and that the keys take for each byte of their text.
pub const JOINT_COST: usize = 2048;
const KEY_TEXT_COST: usize = 8;

impl Entity {
    /// Calls `changed` with the frame, slot, old values and new values wherever a transform changes. What a frame omits is held.
    fn play(&self, mut changed: impl FnMut(usize, usize, &Values, &Values)) {
        let (text, mut held) = (self.frame_text(), vec![IDENTITY; 1 + self.bones.len()]);
        for (frame, line) in self.frames.iter().enumerate() {
            for (slot, (entry, held)) in entries(text, line.clone()).zip(&mut held).enumerate() {
                let (mut new, mut count) = (*held, 0);
                for (value, number) in new.iter_mut().zip(values(&text[entry]).map_while(|(_, number)| number)) {
                    (*value, count) = (number, count + 1);
                }
                // A rotation, position or scale counts only if it is whole.
                let whole = [11, 10, 7, 4].into_iter().find(|&whole| whole <= count).unwrap_or(0);
                new[whole..].copy_from_slice(&held[whole..]);
                if new.map(f64::to_bits) != held.map(f64::to_bits) {
                    changed(frame, slot, held, &new);
                    *held = new;
                }
            }
        }
    }

    pub(super) fn last_frame_with_movement(&self) -> Option<usize> {
        let mut last = None;
        self.play(|frame, _, _, _| last = Some(frame).filter(|&frame| frame > 0));
        last
    }

    fn tracks(&self) -> Vec<Tracks> {
        let mut keys = vec![Vec::<(f64, Values)>::new(); 1 + self.bones.len()];
        self.play(|frame, slot, old, new| {
            // A key just before each change keeps the value still until then.
            let before = frame as f64 - 1.0;
            if frame > 0 && keys[slot].last().is_none_or(|key| key.0 < before) {
                keys[slot].push((before, *old));
            }
            keys[slot].push((frame as f64, *new));
        });
        fn track<T: Copy + PartialEq>(keys: &[(f64, Values)], value: impl Fn(&Values) -> T) -> Track<T> {
            let is_still = keys.windows(2).all(|pair| value(&pair[0].1) == value(&pair[1].1));
            Track::new(
                keys.iter()
                    .take(if is_still { 1 } else { keys.len() })
                    .map(|(frame, values)| (*frame, value(values)))
                    .collect(),
            )
        }
        let tracks = keys.into_iter().map(|keys| Tracks {
            rotation: track(&keys, |values| Transform::rotation_from([values[0], values[1], values[2], values[3]])),
            translation: track(&keys, |values| DVec3::from_slice(&values[4..])),
            scale: track(&keys, |values| DVec3::from_slice(&values[7..])),
            visible: track(&keys, |values| values[10] != 0.0 || !self.is_multipart),
        });
        tracks.collect()
    }

    pub fn scene(&self, library: &Library) -> Scene {
        let cost = self.bones.len() * JOINT_COST + self.frame_text().len() * KEY_TEXT_COST;
        if let Err(fault) = memory::afford(cost, &self.span) {
            return Scene::refused(fault.message);
        }
        let name = self.root.as_ref().and_then(|root| root.value_of("name")).unwrap_or("root");
        let root = Joint::new(name.to_owned(), JointKind::Pivot, None, self.span.clone());
        let bones = self.bones.iter().zip(1..).map(|(bone, slot)| {
            let joint =
                Joint::new(self.owner(slot).to_owned(), JointKind::Bone, Some(bone.parent), bone.element.span.clone());
            if self.is_multipart {
                return joint;
            }
            // An armature's bones are placed from the root, however they are nested.
            let rotation = Transform::rotation_from(numbers_in(&bone.element, "rot").unwrap_or_default());
            let position = numbers_in(&bone.element, "pos").unwrap_or_default().into();
            Joint { parent: Some(0), base: DMat4::from_rotation_translation(rotation, position), ..joint }
        });
        let joints = std::iter::once(root)
            .chain(bones)
            .zip(self.tracks())
            .map(|(joint, tracks)| Joint { tracks, ..joint })
            .collect();
        let meshes = self
            .meshes
            .iter()
            .map(|(slot, element)| self.mesh(*slot, &Obj::parse(element.text.clone()), library))
            .collect();
        let (start, fps) = (self.start, self.fps);
        let timeline = Timeline {
            frame_spans: self.frames.iter().map(|line| self.frame_span(line.clone())).collect(),
            ..Timeline::of_frames(self.frames.len(), fps, move |frame| {
                format!("frame {} ({} s)", rounded(frame), rounded(start + frame / fps))
            })
        };
        Scene { joints, meshes, timeline: Some(timeline), ..Scene::default() }
    }

    fn mesh(&self, slot: usize, obj: &Obj, library: &Library) -> Mesh {
        let mut mesh = obj.mesh(slot, &|id| library.look(id));
        if !self.is_multipart {
            let slots: FxHashMap<_, _> = (1..=self.bones.len()).map(|slot| (self.owner(slot), slot as u32)).collect();
            mesh.influences = vec![Default::default(); mesh.positions.len()];
            for face in &obj.faces {
                let Some(&joint) = face.group.and_then(|group| slots.get(obj.groups[group].name.as_str())) else {
                    continue;
                };
                obj.corners(face)
                    .iter()
                    .for_each(|corner| mesh.influences[corner.position as usize][0] = Influence { joint, weight: 1.0 });
            }
        }
        mesh
    }
}

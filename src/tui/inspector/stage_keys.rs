//! What keys do to the View pane's cursor, frame and camera, and how the selection follows.

use std::time::Instant;

use glam::DVec2;

use super::stage::GRID_MODES;
use super::{Done, Mode, Pane, Place, Stage};
use crate::draw::outline;
use crate::draw::picture::{View, map};
use crate::draw::slice::{Plane, roaming_bounds};
use crate::model::{Axis, Element, Pos, Trail};
use crate::tui::keys::Action;

const ORBIT_STEP: f64 = 15.0;
/// Yaw and pitch from the front, the side and the top, and then at an angle again.
const AXIS_VIEWS: [(f64, f64); 4] = [(0.0, 0.0), (90.0, 0.0), (0.0, 90.0), (35.0, 25.0)];

impl Place {
    /// The selected part of the scene on stage.
    pub fn element(&self) -> Option<Element> {
        let (home, _) = self.node().subject()?;
        self.node().focus().element.filter(|_| self.stage.as_ref().is_some_and(|stage| stage.home == home.path()))
    }

    pub(super) fn put_cursor(&mut self, pos: Pos) {
        if let Some(Stage { grid: Some(grid), spot, .. }) = &mut self.stage {
            spot.cursor = roaming_bounds(&**grid).nearest(pos);
            self.select_cursor();
        }
    }

    /// Selects the whole of the cursor's column, in a grid that is stored by columns.
    pub(super) fn select_column(&mut self) {
        let column = self.stage.as_ref().and_then(|Stage { grid, spot, .. }| {
            grid.as_ref()?.column(spot.cursor[0], grid.as_ref()?.vertical().south().of(spot.cursor))
        });
        if let Some(span) = column.map(|column| column.span) {
            let deepest = self.version.document.covering(&span);
            self.select_from_view(
                deepest.ancestry().find(|trail| trail.node().atomic).unwrap_or(&deepest).clone(),
                span,
            );
        }
    }

    pub(super) fn select_element(&mut self, element: Element) {
        let Some(span) = self.stage.as_ref().and_then(|stage| stage.sitter.subject.scene()?.span_of(element)) else {
            return;
        };
        let deepest = self.version.document.covering(&span);
        self.select_from_view(deepest, span);
    }

    pub(super) fn act_on_stage(&mut self, action: Action) -> Done {
        let (Some(mode), Some(stage)) = (self.mode(), &mut self.stage) else {
            return Err("there is nothing to view here".to_owned());
        };
        let (settings, camera, grid) = (&mut self.settings, &mut stage.spot.camera, stage.grid.clone());
        let flip = |flag: &mut bool| *flag = !*flag;
        match (action, mode) {
            (Action::NextView, _) => {
                let index = if grid.is_some() { &mut settings.grid_mode } else { &mut settings.scene_mode };
                (*index, camera.zoom) =
                    ((*index + 1) % GRID_MODES.len(), if grid.is_some() { 1.0 } else { camera.zoom });
            }
            (Action::Zoom(step), Mode::Slice) => settings.cell_width = Some(if step > 0 { 2 } else { 1 }),
            (Action::Zoom(step), Mode::Picture(View::Map)) => {
                camera.zoom = (camera.zoom * 2_f64.powi(step as i32)).clamp(1.0, 1024.0)
            }
            (Action::Zoom(step), _) => {
                camera.zoom = (camera.zoom * 2_f64.powf(step as f64 / 2.0)).clamp(1.0 / 16.0, 1024.0)
            }
            (Action::Fit, _) => {
                (camera.zoom, camera.pan, settings.is_cut, stage.spot.origin) = (1.0, DVec2::ZERO, false, None);
                stage.refit();
            }
            (Action::Colors, Mode::Slice) => flip(&mut settings.is_monochrome),
            (Action::Colors, _) => {
                flip(if grid.is_some() { &mut settings.by_height } else { &mut settings.no_textures })
            }
            (Action::Overlay, Mode::Picture(View::Map)) => flip(&mut settings.no_relief),
            (Action::Overlay, _) => {
                flip(if grid.is_some() { &mut settings.no_guides } else { &mut settings.other_skeleton })
            }
            (Action::NextAxis, Mode::Slice) => {
                settings.axis = grid.map(|grid| Axis::ALL[(settings.plane(&*grid).axis as usize + 1) % 3]);
                stage.spot.origin = None;
            }
            (Action::NextAxis, _) => {
                let current = AXIS_VIEWS.iter().position(|&angles| angles == (camera.yaw, camera.pitch));
                (camera.yaw, camera.pitch) = AXIS_VIEWS[current.map_or(0, |index| (index + 1) % AXIS_VIEWS.len())];
            }
            (Action::Play, _) => {
                let frame = stage.spot.frame.ok_or("nothing here moves")?;
                stage.playing = stage.playing.is_none().then(|| (Instant::now(), frame));
            }
            (Action::Layer(step), _) => {
                let (axis, cursor) =
                    (settings.plane(&*grid.ok_or("there are no layers here")?).axis, stage.spot.cursor);
                settings.is_cut |= mode == Mode::Picture(View::Solid);
                self.put_cursor(axis.with(cursor, axis.of(cursor) + step));
            }
            (Action::Step(step), _) => return self.step(step, false),
            (Action::Stride(step), _) => return self.step(step, true),
            _ => self.move_in_view(action, mode),
        }
        Ok(())
    }

    /// By columns where the grid has them, and else by frames.
    fn step(&mut self, step: i64, is_stride: bool) -> Done {
        let stage = self.stage.as_mut().ok_or_else(String::new)?;
        if let Some(frame) = stage.spot.frame {
            self.go_to_frame(frame.round() + (step * if is_stride { 10 } else { 1 }) as f64);
            return Ok(());
        }
        let grid = stage.grid.clone().ok_or("nothing here has columns or frames")?;
        let (vertical, bounds) = (grid.vertical(), map::extent(&*grid));
        let (plane, cursor) = (Plane::new(vertical.axis(), vertical), bounds.nearest(stage.spot.cursor));
        let ([width, length], [east, south]) = (plane.size(bounds), plane.offset(bounds.min, cursor));
        let number = Some(south * width + east + step * if is_stride { width } else { 1 })
            .filter(|number| (0..width * length).contains(number));
        let number = number.ok_or(if step > 0 { "this is the last" } else { "this is the first" })?;
        self.put_cursor(plane.moved(cursor, number % width - east, number / width - south));
        self.select_column();
        Ok(())
    }

    /// Where frames have bytes of their own, the selection goes along, to the same slot if it was in one.
    pub(super) fn go_to_frame(&mut self, frame: f64) {
        let Some(stage) = &mut self.stage else { return };
        stage.playing = None;
        stage.seek(frame);
        let span = stage.spot.frame.and_then(|frame| stage.sitter.subject.timeline()?.span_of(frame)).cloned();
        let Some(span) = span.filter(|_| stage.grid.is_none() || self.pane != Pane::View) else {
            if self.anchor.follows_cursor {
                self.select_cursor();
            }
            return;
        };
        let deepest = self.version.document.covering(&span);
        let frame_of = |trail: &Trail| trail.ancestry().find(|trail| trail.node().focus.frame.is_some()).cloned();
        let new = frame_of(&deepest).unwrap_or(deepest);
        let (path, old) = (self.node().path(), frame_of(self.node()).filter(|old| old.depth() == new.depth()));
        let inside = old
            .and_then(|old| path.keys().skip(old.depth()).try_fold(new.clone(), |trail, key| trail.child_keyed(key)));
        let trail = inside.unwrap_or(new);
        self.select_from_view(trail.clone(), trail.node().span.clone());
    }

    fn move_in_view(&mut self, action: Action, mode: Mode) {
        let (element, page) =
            (self.element(), self.targets.area_of(Pane::View).map_or(1, |area| i64::from(area.height).max(4) - 3));
        let Some(stage) = &mut self.stage else { return };
        let (right, down) = match action {
            Action::Move(right, down) => (right, down),
            Action::Leap(right, down) => (right * 10, down * 10),
            Action::Page(down) => (0, down * page),
            Action::Edge(end) => (end << 40, end << 40),
            _ => return,
        };
        let (cursor, zoom) = (stage.spot.cursor, stage.spot.camera.zoom);
        match (mode, stage.grid.clone(), action) {
            (Mode::Slice, Some(grid), _) => self.put_cursor(self.settings.plane(&*grid).moved(cursor, right, down)),
            (Mode::Picture(View::Solid | View::Model | View::Wire), _, Action::Move(..)) => {
                stage.orbit(-right as f64 * ORBIT_STEP, -down as f64 * ORBIT_STEP / 1.5)
            }
            (_, Some(grid), _) => {
                // On a map a step is about a character cell, and the cursor keeps to the surface.
                let (vertical, reach) =
                    (grid.vertical(), (map::size(&*grid)[1] as f64 / (2 * page) as f64 / zoom).max(1.0) as i64);
                let [right, down] = [right, down]
                    .map(|steps| if mode == Mode::Picture(View::Map) { steps * reach } else { steps.signum() });
                let pos = grid.bounds().nearest(self.settings.plane(&*grid).moved(cursor, right, down));
                let top = grid
                    .top(pos[0], vertical.south().of(pos))
                    .filter(|_| mode == Mode::Picture(View::Map) || !self.settings.is_cut);
                self.put_cursor(top.map_or(pos, |top| vertical.axis().with(pos, top)));
            }
            (Mode::Outline, ..) => {
                let Some(scene) = stage.sitter.subject.scene() else { return };
                let current = element.and_then(|element| outline::joint_of(scene, element));
                let next = current
                    .map_or(0, |joint| joint.saturating_add_signed(down as isize))
                    .min(scene.joints.len().saturating_sub(1));
                self.select_element(Element::Joint(next));
            }
            _ => stage.spot.camera.pan += DVec2::new(right.signum() as f64, -down.signum() as f64) * 0.1 / zoom,
        }
    }
}

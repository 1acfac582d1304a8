//! The View pane's subject, its cursor, frame and camera.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec2;

use super::easel::Easel;
use crate::draw::Highlights;
use crate::draw::picture::{Camera, Shot, Sitter, View};
use crate::draw::slice::{Plane, lively_cell};
use crate::model::{Axis, Element, Grid, NodePath, Pos, Span, Subject, Trail};

const SHORTEST_FRAME: Duration = Duration::from_millis(33);
/// The rate of a spritesheet, which is only told by a file beside it.
const DEFAULT_FPS: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Slice,
    Picture(View),
    Outline,
}

pub const GRID_MODES: [Mode; 3] = [Mode::Slice, Mode::Picture(View::Map), Mode::Picture(View::Solid)];
const SCENE_MODES: [Mode; 3] = [Mode::Picture(View::Model), Mode::Picture(View::Wire), Mode::Outline];

/// How subjects are looked at, whichever is selected.
#[derive(Default)]
pub struct Settings {
    pub(super) grid_mode: usize,
    pub(super) scene_mode: usize,
    /// `None` for the vertical one.
    pub(super) axis: Option<Axis>,
    /// `None` lets the pane's width decide.
    pub cell_width: Option<usize>,
    pub is_monochrome: bool,
    pub is_cut: bool,
    pub(super) by_height: bool,
    pub(super) no_relief: bool,
    pub(super) no_guides: bool,
    pub(super) no_textures: bool,
    /// Flips whether the skeleton is drawn, which a wireframe does by itself.
    pub(super) other_skeleton: bool,
}

impl Settings {
    pub fn mode_for(&self, subject: &Subject) -> Mode {
        match subject {
            Subject::Grid(_) => GRID_MODES[self.grid_mode],
            Subject::Scene(_) => SCENE_MODES[self.scene_mode],
            Subject::Image(_) => Mode::Picture(View::Image),
        }
    }

    pub fn plane(&self, grid: &dyn Grid) -> Plane {
        let is_slice = GRID_MODES[self.grid_mode] == Mode::Slice;
        Plane::new(self.axis.filter(|_| is_slice).unwrap_or(grid.vertical().axis()), grid.vertical())
    }
}

/// Where the user is in one subject.
#[derive(Clone, Copy)]
pub struct Spot {
    pub cursor: Pos,
    /// The slice's top left cell, once it has been drawn.
    pub origin: Option<Pos>,
    /// `None` if the subject has no frames.
    pub frame: Option<f64>,
    pub camera: Camera,
}

pub struct Stage {
    /// The path of the subject's node.
    pub home: NodePath,
    pub sitter: Sitter,
    pub easel: Easel,
    /// At the current frame.
    pub grid: Option<Arc<dyn Grid>>,
    pub spot: Spot,
    /// When playback began, and from which frame.
    pub(super) playing: Option<(Instant, f64)>,
}

impl Stage {
    pub fn new(subject: Subject, spot: Option<Spot>, home: NodePath, earlier: Option<Self>) -> Self {
        let spot = spot.unwrap_or_else(|| {
            let cursor = subject.grid().map_or([0; 3], |grid| lively_cell(&**grid));
            Spot {
                cursor,
                origin: None,
                frame: None,
                camera: earlier.as_ref().map_or_else(Camera::default, |stage| Camera {
                    zoom: 1.0,
                    pan: DVec2::ZERO,
                    ..stage.spot.camera
                }),
            }
        });
        let mut stage =
            Self { sitter: Sitter::new(subject), easel: Easel::default(), grid: None, spot, playing: None, home };
        if let Some(earlier) = earlier.filter(|earlier| earlier.home == stage.home) {
            stage.sitter.keep_framing(&earlier.sitter);
            (stage.easel, stage.playing) = (earlier.easel, earlier.playing);
            stage.easel.outdate();
        }
        stage.seek(spot.frame.unwrap_or(f64::NEG_INFINITY));
        stage
    }

    pub fn refit(&mut self) {
        self.sitter.refit();
        self.easel.outdate();
    }

    pub fn seek(&mut self, frame: f64) {
        self.spot.frame = self.sitter.subject.frames().map(|(first, last)| frame.clamp(first, last));
        self.grid = self.sitter.subject.grid().and_then(|_| self.sitter.grid_at(self.spot.frame)).map(|(_, grid)| grid);
    }

    /// Moves the cursor and the frame to where a node is.
    pub fn follow(&mut self, trail: &Trail) {
        if trail.subject().is_some_and(|(home, _)| home.path() == self.home) {
            let focus = trail.focus();
            self.spot.cursor = std::array::from_fn(|axis| focus.cell[axis].unwrap_or(self.spot.cursor[axis]));
            if let Some(frame) = focus.frame {
                self.playing = None;
                self.seek(frame);
            }
        }
    }

    pub fn span_at_cursor(&self) -> Option<Span> {
        let (grid, cursor) = (self.grid.as_ref()?, self.spot.cursor);
        grid.span_of(cursor).or_else(|| grid.markers().iter().find(|marker| marker.pos == cursor)?.span.clone())
    }

    fn fps(&self) -> f64 {
        self.sitter.subject.timeline().map_or(DEFAULT_FPS, |timeline| timeline.fps)
    }

    pub fn is_playing(&self) -> bool {
        self.playing.is_some() && self.spot.frame.is_some()
    }

    /// How soon the view will change by itself.
    pub fn tick_interval(&self) -> Option<Duration> {
        let frame = self.is_playing().then(|| Duration::from_secs_f64((1.0 / self.fps()).min(1.0)).max(SHORTEST_FRAME));
        frame.into_iter().chain(self.easel.poll_interval()).min()
    }

    /// The frame goes by the clock, so frames that could not be drawn are dropped.
    pub fn advance(&mut self, now: Instant) {
        self.easel.collect(&mut self.sitter);
        if let Some(((since, from), (first, last))) = self.playing.zip(self.sitter.subject.frames()) {
            let elapsed = (now.saturating_duration_since(since).as_secs_f64() * self.fps()).min(1e15);
            self.seek(first + (from - first + elapsed).round().rem_euclid(last - first + 1.0));
        }
    }

    pub fn shot<'a>(
        &self,
        view: View,
        settings: &Settings,
        element: Option<Element>,
        highlights: &'a Highlights,
    ) -> Shot<'a> {
        let plain = Shot::new(view, highlights);
        Shot {
            camera: self.spot.camera,
            frame: self.spot.frame,
            cut: self.grid.as_ref().filter(|_| settings.is_cut).map(|grid| grid.vertical().axis().of(self.spot.cursor)),
            cursor: self.grid.as_ref().map(|_| self.spot.cursor),
            element,
            by_height: settings.by_height,
            relief: !settings.no_relief,
            textures: !settings.no_textures,
            skeleton: plain.skeleton != settings.other_skeleton,
            guides: !settings.no_guides,
            ..plain
        }
    }

    pub fn orbit(&mut self, yaw: f64, pitch: f64) {
        let camera = &mut self.spot.camera;
        (camera.yaw, camera.pitch) = ((camera.yaw + yaw).rem_euclid(360.0), (camera.pitch + pitch).clamp(-90.0, 90.0));
    }
}

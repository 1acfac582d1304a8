//! Pictures of grids, scenes and images, in pixels that then become terminal cells or a PNG.

mod camera;
mod canvas;
mod cells;
mod image;
pub mod map;
mod model;
mod raster;
mod solid;

pub use camera::Camera;
pub use canvas::{Canvas, Pick};
pub use cells::Cells;

use std::sync::Arc;

use glam::DVec3;

use super::Highlights;
use crate::analysis::Cancel;
use crate::model::{Element, Grid, Handedness, Pos, Rgb, Subject};
use camera::Lens;
use solid::Terrain;

/// The selection's colour.
const LIT: Rgb = Rgb::hex(0xffe11e);
/// For a voxel that is stored without a colour; the games' own choice.
const UNCOLORED: Rgb = Rgb::hex(0x674028);
/// Room around the entities of a replay, in blocks.
const STAGE_MARGIN: DVec3 = DVec3::new(4.0, 1.0, 4.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Map,
    Solid,
    Model,
    Wire,
    Image,
}

impl View {
    pub fn suits(self, subject: &Subject) -> bool {
        matches!(
            (self, subject),
            (Self::Map | Self::Solid, Subject::Grid(_))
                | (Self::Model | Self::Wire, Subject::Scene(_))
                | (Self::Image, Subject::Image(_))
        )
    }

    pub fn for_subject(subject: &Subject) -> Self {
        [Self::Solid, Self::Model].into_iter().find(|view| view.suits(subject)).unwrap_or(Self::Image)
    }
}

/// Everything about a picture besides its subject and size.
#[derive(Clone, Copy, PartialEq)]
pub struct Shot<'a> {
    pub view: View,
    pub camera: Camera,
    pub frame: Option<f64>,
    /// The highest layer of a solid that is drawn.
    pub cut: Option<i64>,
    pub cursor: Option<Pos>,
    pub element: Option<Element>,
    pub highlights: &'a Highlights,
    /// A map in colours of height, and not its own.
    pub by_height: bool,
    pub relief: bool,
    pub textures: bool,
    pub skeleton: bool,
    /// Axes, markers and outlined boxes.
    pub guides: bool,
}

impl<'a> Shot<'a> {
    pub fn new(view: View, highlights: &'a Highlights) -> Self {
        let (camera, skeleton) = (Camera::default(), view == View::Wire);
        Self {
            view,
            camera,
            frame: None,
            cut: None,
            cursor: None,
            element: None,
            highlights,
            by_height: false,
            relief: false,
            textures: true,
            skeleton,
            guides: view != View::Map,
        }
    }

    pub fn with_highlights<'b>(&self, highlights: &'b Highlights) -> Shot<'b> {
        let Self { view, camera, frame, cut, cursor, element, by_height, relief, textures, skeleton, guides, .. } =
            *self;
        Shot { view, camera, frame, cut, cursor, element, highlights, by_height, relief, textures, skeleton, guides }
    }
}

/// A subject, with what is worked out once for all pictures of it.
#[derive(Clone)]
pub struct Sitter {
    pub subject: Subject,
    /// The heights of the grid or of the scene's world, and the frame that they are of.
    terrain: Option<(usize, Arc<Terrain>)>,
    /// The corners of the box that a scene's picture is fitted to, and where its root was then.
    framing: Option<([DVec3; 2], DVec3)>,
}

impl Sitter {
    pub fn new(subject: Subject) -> Self {
        Self { subject, terrain: None, framing: None }
    }

    /// Makes the next picture fit the scene as it is at that picture's frame.
    pub fn refit(&mut self) {
        self.framing = None;
    }

    /// Keeps the framing of an earlier version of the subject, so that a reload does not move the camera.
    pub fn keep_framing(&mut self, earlier: &Self) {
        self.framing = earlier.framing;
    }

    /// The grid, or the scene's world, at a frame.
    pub fn grid_at(&self, frame: Option<f64>) -> Option<(usize, Arc<dyn Grid>)> {
        let (grid, frame) = match &self.subject {
            Subject::Grid(grid) => (grid, frame.unwrap_or(0.0) as usize),
            other => {
                other.scene()?.world.as_ref().map(|world| (&world.grid, (world.frame_at)(frame.unwrap_or(0.0))))?
            }
        };
        Some(grid.at_frame(frame).map_or_else(|| (0, grid.clone()), |grid| (frame, grid)))
    }

    /// Returns why there is nothing to see, if that is so.
    pub fn paint(&mut self, shot: &Shot<'_>, canvas: &mut Canvas) -> Result<(), String> {
        self.paint_until(shot, canvas, &Cancel::default())
    }

    /// Leaves a model unfinished once it is cancelled, since only triangles can cost without bound.
    pub fn paint_until(&mut self, shot: &Shot<'_>, canvas: &mut Canvas, cancel: &Cancel) -> Result<(), String> {
        let grid = self.grid_at(shot.frame);
        if let (View::Map, Some((_, grid))) = (shot.view, &grid) {
            map::paint(&**grid, shot, canvas);
            return Ok(());
        }
        if let Some((frame, grid)) =
            grid.filter(|(frame, _)| self.terrain.as_ref().is_none_or(|(known, _)| known != frame))
        {
            self.terrain = Some((frame, Arc::new(Terrain::new(grid))));
        }
        let terrain = self.terrain.as_ref().map(|(_, terrain)| &**terrain);
        match (&self.subject, terrain) {
            (Subject::Image(picture), _) => {
                image::paint(picture.as_ref().as_ref().map_err(Clone::clone)?, shot, canvas)
            }
            (Subject::Scene(scene), _) => {
                let pose = scene.built()?.pose(shot.frame.or(scene.first_frame()));
                let root = if scene.joints.is_empty() || terrain.is_some() { DVec3::ZERO } else { pose.position(0) };
                let root = if root.is_finite() { root } else { DVec3::ZERO };
                if self.framing.is_none() {
                    let margin = if terrain.is_some() { STAGE_MARGIN } else { DVec3::ZERO };
                    let joints = || {
                        (0..scene.joints.len())
                            .map(|joint| pose.position(joint))
                            .filter(|at| at.is_finite())
                            .map(|at| (at, at))
                            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
                    };
                    let corners =
                        pose.bounds().map(|(min, max)| [min - margin, max + margin]).or(terrain.map(Terrain::corners));
                    self.framing = corners.or_else(|| joints().map(Into::into)).map(|corners| (corners, root));
                }
                let (corners, first_root) = self.framing.ok_or("there is no geometry to draw")?;
                // The camera goes along with a model that walks.
                let lens =
                    Lens::new(shot.camera, scene.handedness, corners.map(|corner| corner + root - first_root), canvas);
                terrain.into_iter().filter(|_| shot.view == View::Model).for_each(|terrain| {
                    terrain.paint(&Shot { cut: None, cursor: None, guides: false, ..*shot }, &lens, canvas)
                });
                model::paint(&pose, shot, &lens, canvas, cancel);
                lens.draw_axes(shot.guides, [("x", DVec3::X), ("y", DVec3::Y), ("z", DVec3::Z)], canvas);
            }
            (Subject::Grid(_), Some(terrain)) => {
                let mut lens = Lens::new(shot.camera, Handedness::Right, terrain.corners(), canvas);
                shot.cursor
                    .into_iter()
                    .for_each(|cursor| lens.lean_toward(terrain.center_of(cursor), shot.camera.zoom));
                terrain.paint(shot, &lens, canvas);
                lens.draw_axes(shot.guides, terrain.axes(), canvas);
            }
            (Subject::Grid(_), None) => {}
        }
        Ok(())
    }
}

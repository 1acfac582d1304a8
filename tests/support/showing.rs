//! Draws every view of a document. The fuzz targets share this file.

use voxscope::draw::picture::{Canvas, Shot, Sitter, View};
use voxscope::draw::slice::{Plane, Slice, lively_cell};
use voxscope::draw::theme::{Depth, Theme};
use voxscope::draw::{Highlights, column, outline, timeline};
use voxscope::model::{Axis, Document, Grid, Pos};

const THEME: Theme = Theme { depth: Depth::None, is_ascii: false };

pub fn draw_every_view(document: &Document) {
    let highlights = Highlights::default();
    for (_, subject) in document.subjects().take(3) {
        let cursor = subject.grid().map(|grid| lively_cell(&**grid));
        // A third of the way lies between two keys more often than the middle does.
        let frame = subject.frames().map(|(first, last)| first + (last - first) / 3.0);
        let mut sitter = Sitter::new(subject.clone());
        for view in [View::Map, View::Solid, View::Model, View::Wire].into_iter().filter(|view| view.suits(&subject)) {
            let _ =
                sitter.paint(&Shot { cursor, frame, ..Shot::new(view, &highlights) }, &mut Canvas::new(24, 16, 1.0));
        }
        if let Some(frame) = frame {
            assert!(timeline::lines(&subject, None, frame, false, 40).is_some());
        }
        if let Some(scene) = subject.scene() {
            let shown = scene.joints.len().min(20);
            assert_eq!(outline::joints(scene, 0..shown, None, frame).len(), shown);
        }
        if let Some((grid, cursor)) = subject.grid().zip(cursor) {
            draw_cells(&**grid, cursor, &highlights);
        }
    }
}

fn draw_cells(grid: &dyn Grid, cursor: Pos, highlights: &Highlights) {
    for axis in Axis::ALL {
        let plane = Plane::new(axis, grid.vertical());
        let slice = Slice {
            grid,
            plane,
            origin: plane.moved(cursor, -3, -2),
            size: [7, 5],
            cell_width: 2,
            cursor: Some(cursor),
            highlights,
            theme: THEME,
            is_colored: true,
        };
        assert_eq!(slice.rows().len(), 5);
        assert!(slice.lines(4).count() >= 5);
        assert!(slice.legend(true).len() <= slice.legend(false).len());
    }
    if let Some(report) = grid.column(cursor[0], grid.vertical().south().of(cursor)) {
        column::lines(grid, &report, cursor, column::Form::Pane { has_formulas: true }, THEME);
    }
}

//! Geometry and colour of pictures.

use voxscope::demo::b3d::{chunk, file, floats, ints, node};
use voxscope::demo::vxl::Landscape;
use voxscope::draw::Highlights;
use voxscope::draw::picture::{Camera, Canvas, Pick, Shot, Sitter, View};
use voxscope::model::{Document, Element, Rgb};

use crate::fixtures::{Folder, RED, open, small};

const SIDE: usize = 64;

fn picture(document: &Document, view: View, [yaw, pitch]: [f64; 2], adjust: impl FnOnce(&mut Shot<'_>)) -> Canvas {
    let (highlights, mut canvas) = (Highlights::default(), Canvas::new(SIDE, SIDE, 1.0));
    let mut shot =
        Shot { camera: Camera { yaw, pitch, ..Camera::default() }, guides: false, ..Shot::new(view, &highlights) };
    adjust(&mut shot);
    Sitter::new(document.subjects().next().unwrap().1).paint(&shot, &mut canvas).unwrap();
    canvas
}

fn pick(canvas: &Canvas, x: usize, y: usize) -> Option<Pick> {
    canvas.get(x, y).unwrap().pick
}

/// A mesh of one triangle for each three corners.
fn triangles(corners: &[f32]) -> Document {
    let indices: Vec<_> = (0..corners.len() as i32 / 3).collect();
    let mesh = chunk(
        b"MESH",
        &[
            &ints(&[-1]),
            &chunk(b"VRTS", &[&ints(&[0, 0, 0]), &floats(corners)]),
            &chunk(b"TRIS", &[&ints(&[-1]), &ints(&indices)]),
        ],
    );
    open("a.b3d", file(&[&node("Root", [0.0; 3], &[&mesh])]))
}

#[test]
fn a_plain_map_has_one_unshaded_pixel_for_each_column() {
    let folder = Folder::of_samples();
    assert_eq!(folder.run("render map.vxl --view map -o map.png").status, 0);
    let picture = image::open(folder.path().join("map.png")).unwrap().into_rgb8();
    assert_eq!((picture.dimensions(), Rgb(picture[(6, 2)].0)), ((16, 16), RED));
    assert_ne!(Rgb(picture[(2, 6)].0), RED);
}

#[test]
fn a_known_voxel_lands_on_a_known_pixel_and_a_cut_uncovers_the_next() {
    let map = open("map.vxl", small("map.vxl"));
    // From above, 16 columns take 96% of 64 pixels, so column 5,3 is around pixel 22,14.
    assert_eq!(pick(&picture(&map, View::Solid, [0.0, 90.0], |_| ()), 22, 14), Some(Pick::Cell([5, 3, 50])));
    assert_eq!(
        pick(&picture(&map, View::Solid, [0.0, 90.0], |shot| shot.cut = Some(55)), 22, 14),
        Some(Pick::Cell([5, 3, 60]))
    );
    // From the south, east is on the right, z=0 is at the top, and the near side is the larger y.
    assert_eq!(pick(&picture(&map, View::Solid, [0.0, 0.0], |_| ()), 22, 7), Some(Pick::Cell([5, 4, 50])));
}

#[test]
fn the_nearer_face_wins_from_either_side() {
    let model = triangles(&[-1., -1., 1., 1., -1., 1., 0., 1., 1., -1., -1., -1., 1., -1., -1., 0., 1., -1.]);
    let seen = [0.0, 180.0].map(|yaw| pick(&picture(&model, View::Model, [yaw, 0.0], |_| ()), 32, 40));
    assert_eq!(seen, [0, 1].map(|index| Some(Pick::Face { mesh: 0, index })));
}

#[test]
fn a_left_handed_model_is_not_mirrored() {
    // Its upright side is at +x, which a camera on the -z side sees on the right.
    let canvas = picture(&triangles(&[0., 0., 0., 1., 1., 0., 1., 0., 0.]), View::Model, [180.0, 0.0], |_| ());
    assert!(pick(&canvas, 58, 10).is_some() && pick(&canvas, 6, 10).is_none());
}

#[test]
fn a_bone_is_drawn_where_its_pose_puts_it_and_tints_what_it_moves() {
    let (robot, hand, frame) = (open("robot.b3d", small("robot.b3d")), 4, Some(4.0));
    let subject = robot.subjects().next().unwrap().1;
    let pose = subject.scene().unwrap().pose(frame);
    let ((min, max), position) = (pose.bounds().unwrap(), pose.position(hand));
    let scale = SIDE as f64 * 0.96 / (max - min).truncate().max_element();
    let offset = (position - min.midpoint(max)) * scale;
    let lit = picture(&robot, View::Model, [180.0, 0.0], |shot| {
        (shot.frame, shot.element) = (frame, Some(Element::Joint(hand)))
    });
    assert_eq!(lit.labels[0].at, [32.0 + offset.x, 32.0 - offset.y].map(|at| at as usize));
    let plain = picture(&robot, View::Model, [180.0, 0.0], |shot| shot.frame = frame);
    let tinted: Vec<_> =
        (0..SIDE * SIDE).filter(|&index| lit.pixels[index].color != plain.pixels[index].color).collect();
    assert!(tinted.len() > 50 && tinted.iter().all(|index| index % SIDE > SIDE / 2));
}

#[test]
fn rays_that_skip_open_sky_still_meet_a_thin_tower() {
    let mut land = Landscape::flat(128, 62);
    land.fill([70..72, 40..42, 0..62], Some(RED));
    let map = open("tower.vxl", land.encode());
    for yaw in [0.0, 35.0, 130.0, 200.0, 315.0] {
        let mut canvas = Canvas::new(200, 200, 1.0);
        let shot = Shot {
            camera: Camera { yaw, ..Camera::default() },
            guides: false,
            ..Shot::new(View::Solid, Highlights::NONE)
        };
        Sitter::new(map.subjects().next().unwrap().1).paint(&shot, &mut canvas).unwrap();
        let is_tower_at = |level: i32| {
            canvas
                .pixels
                .iter()
                .any(|pixel| matches!(pixel.pick, Some(Pick::Cell([70..72, 40..42, z])) if z / 4 == level))
        };
        assert!((0..15).all(is_tower_at), "from {yaw}");
    }
}

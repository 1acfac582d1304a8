use std::f32::consts::FRAC_1_SQRT_2;

use glam::DMat4;
use voxscope::demo::Edition;
use voxscope::demo::b3d::{Robot, chunk, file, floats, ints, node};
use voxscope::model::{Document, Link, NodePath};

use crate::harness::{self, assert_every_rule_raised, assert_near, assert_sound, with_scene, without_last};

const ORIGIN: [f32; 3] = [0.0; 3];
const NO_TURN: [f32; 4] = [1.0, 0.0, 0.0, 0.0];
const FULL_WEIGHTS: &[(i32, f32)] = &[(0, 1.0), (1, 1.0), (2, 1.0)];

fn open(bytes: Vec<u8>) -> Document {
    harness::open("model.b3d", bytes)
}

/// Three vertices, each a position and a normal. The last is given.
fn vertices_ending(last: [f32; 6]) -> Vec<u8> {
    chunk(b"VRTS", &[&ints(&[1, 0, 0]), &floats(&[1., 0., 0., 0., 0., 1., 0., 1., 0., 0., 0., 1.]), &floats(&last)])
}

fn vertices() -> Vec<u8> {
    vertices_ending([0., 0., 0., 0., 0., 1.])
}

fn triangles(brush: i32, corners: &[i32]) -> Vec<u8> {
    chunk(b"TRIS", &[&ints(&[brush]), &ints(corners)])
}

fn triangle() -> Vec<u8> {
    triangles(-1, &[0, 1, 2])
}

fn mesh_of(contents: &[&[u8]]) -> Vec<u8> {
    chunk(b"MESH", &[&ints(&[-1]), &contents.concat()])
}

fn mesh() -> Vec<u8> {
    mesh_of(&[&vertices(), &triangle()])
}

fn root() -> Vec<u8> {
    node("Root", ORIGIN, &[&mesh()])
}

fn weights(weights: &[(i32, f32)]) -> Vec<u8> {
    let records = weights.iter().flat_map(|&(vertex, weight)| [ints(&[vertex]), floats(&[weight])].concat());
    chunk(b"BONE", &[&records.collect::<Vec<_>>()])
}

fn bone(name: &str, records: &[(i32, f32)]) -> Vec<u8> {
    node(name, ORIGIN, &[&weights(records)])
}

fn placed(name: &[u8], scale: [f32; 3], rotation: [f32; 4], contents: &[u8]) -> Vec<u8> {
    chunk(b"NODE", &[name, b"\0", &floats(&ORIGIN), &floats(&scale), &floats(&rotation), contents])
}

fn rotation_keys(frames: &[i32], rotation: [f32; 4]) -> Vec<u8> {
    let records: Vec<_> = frames.iter().flat_map(|&frame| [ints(&[frame]), floats(&rotation)].concat()).collect();
    chunk(b"KEYS", &[&ints(&[4]), &records])
}

fn ten_frames() -> Vec<u8> {
    chunk(b"ANIM", &[&ints(&[0, 10]), &floats(&[24.0])])
}

fn in_mesh(contents: &[&[u8]]) -> Document {
    open(file(&[&node("Root", ORIGIN, &[&mesh_of(contents)])]))
}

fn after_mesh(contents: &[&[u8]]) -> Document {
    open(file(&[&node("Root", ORIGIN, &[&mesh(), &contents.concat()])]))
}

fn before_root(contents: &[u8]) -> Document {
    open(file(&[contents, &root()]))
}

fn with_texture(name: &str) -> Document {
    before_root(&chunk(b"TEXS", &[name.as_bytes(), b"\0", &ints(&[1, 2]), &floats(&[0., 0., 1., 1., 0.])]))
}

fn with_vertex_count(count: i32) -> Document {
    let corners: Vec<_> = (0..count).chain([0, 1]).take((count as usize).next_multiple_of(3)).collect();
    in_mesh(&[&chunk(b"VRTS", &[&ints(&[0, 0, 0]), &vec![0; 12 * count as usize]]), &triangles(-1, &corners)])
}

#[test]
fn the_bases_are_sound() {
    assert_sound(&open(Robot::new(Edition::First).encode()));
    assert_sound(&after_mesh(&[&ten_frames(), &rotation_keys(&[1, 11], NO_TURN), &bone("Arm", FULL_WEIGHTS)]));
    assert_sound(&with_texture("skins/red.png"));
    assert_sound(&with_vertex_count(65_536));
}

#[test]
fn every_rule_is_raised() {
    let layout = |sets, size| in_mesh(&[&chunk(b"VRTS", &[&ints(&[0, sets, size])])]);
    let last_vertex = |values| in_mesh(&[&vertices_ending(values), &triangle()]);
    let face = |brush, corners: &[i32]| in_mesh(&[&vertices(), &triangles(brush, corners)]);
    let arm = |records: &[(i32, f32)]| after_mesh(&[&bone("Arm", records)]);
    let keyed = |frames: &[i32]| after_mesh(&[&ten_frames(), &rotation_keys(frames, NO_TURN)]);
    let turned = |rotation| after_mesh(&[&placed(b"Arm", [1.0; 3], rotation, &[])]);
    let brush = chunk(b"BRUS", &[&ints(&[1]), b"Paint\0", &floats(&[1.0; 5]), &ints(&[1, 0, 4])]);
    let five_bones = ["A", "B", "C", "D", "E"].map(|name| bone(name, &[(1, 0.2)])).concat();
    let two_surfaces = mesh_of(&[&vertices(), &triangle(), &triangles(-1, &[2, 1, 0])]);
    let shared = file(&[&node("Root", ORIGIN, &[&two_surfaces, &bone("Arm", FULL_WEIGHTS)])]);
    let flat_bone = placed(b"Arm", [1.0, 0.0, 1.0], NO_TURN, &weights(FULL_WEIGHTS));
    let one_key = rotation_keys(&[1], NO_TURN);
    let cases = [
        ("b3d/bad-magic", open(b"BB3X\x04\0\0\0\x01\0\0\0".to_vec()), "\"BB3X\""),
        ("b3d/bad-magic", open(Vec::new()), "empty"),
        ("b3d/truncated", open(without_last(5, file(&[&root()]))), "5 bytes short"),
        ("b3d/chunk-overrun", in_mesh(&[b"TRIS", &ints(&[99, -1])]), "TRIS claims 99 bytes, but its parent MESH has 4"),
        ("b3d/chunk-overrun", after_mesh(&[b"abc"]), "NODE has 3 bytes left"),
        ("b3d/partial-record", face(-1, &[0, 1, 2, 0]), "4 bytes into triangle 1"),
        ("b3d/no-node", open(file(&[])), "no NODE"),
        ("b3d/vertex-layout", layout(9, 2), "9 UV sets of 2"),
        ("b3d/brush-layout", before_root(&chunk(b"BRUS", &[&ints(&[9])])), "n_texs is 9"),
        ("b3d/brush-index-range", face(0, &[0, 1, 2]), "TRIS uses brush 0"),
        ("b3d/vertex-index-range", face(-1, &[0, 1, 3]), "uses vertex 3; this mesh has 3"),
        ("b3d/bone-vertex-range", arm(&[(3, 1.0)]), "vertex 3; its mesh has 3"),
        ("b3d/bone-vertex-range", open(file(&[&bone("Arm", FULL_WEIGHTS)])), "no mesh"),
        ("b3d/too-many-vertices", with_vertex_count(65_537), "65,537 vertices"),
        ("b3d/non-finite", last_vertex([f32::NAN, 0., 0., 0., 0., 1.]), "vertex 2 is at NaN"),
        ("b3d/non-finite", arm(&[(1, f32::INFINITY)]), "vertex 1 the weight inf"),
        ("b3d/version", open(chunk(b"BB3D", &[&ints(&[200]), &root()])), "version is 200"),
        ("b3d/trailing-bytes", open([file(&[&root()]), vec![0; 6]].concat()), "6 bytes"),
        ("b3d/chunk-slack", after_mesh(&[&chunk(b"ANIM", &[&ints(&[0, 10, 0, 0])])]), "4 bytes after"),
        ("b3d/luanti-uv-limit", layout(3, 2), "3 UV sets of 2"),
        ("b3d/texture-index-range", before_root(&brush), "brush 0 uses texture 4"),
        ("b3d/multiple-roots", before_root(&node("Lamp", ORIGIN, &[])), "\"Root\""),
        ("b3d/node-kind-conflict", after_mesh(&[&weights(&[])]), "already a mesh when this BONE"),
        ("b3d/no-geometry", in_mesh(&[&vertices()]), "no triangle"),
        ("b3d/non-finite-attribute", last_vertex([0., 0., 0., f32::NAN, 0., 1.]), "vertex 2"),
        ("b3d/zero-quaternion", turned([0.0; 4]), "node \"Arm\""),
        ("b3d/singular-bind", after_mesh(&[&flat_bone]), "scale 1, 0, 1"),
        ("b3d/key-order", keyed(&[5, 3]), "frame 3 after one at frame 5"),
        ("b3d/key-frame-low", keyed(&[0, 1]), "key at frame 0"),
        ("b3d/key-past-end", keyed(&[1, 12]), "frame 12; its ANIM has 10"),
        ("b3d/keys-without-anim", after_mesh(&[&one_key]), "node \"Root\""),
        ("b3d/too-many-influences", after_mesh(&[&five_bones]), "\"E\" is the fifth to move vertex 1"),
        ("b3d/unweighted-vertices", arm(&[(0, 1.0)]), "2 drawn vertices with no weight; the first is vertex 1"),
        ("b3d/negative-weight", arm(&[(1, -0.5)]), "vertex 1 the weight -0.5"),
        ("b3d/skinned-vertex-shared", open(shared), "vertex 2"),
        ("b3d/duplicate-bone-name", after_mesh(&[&bone("Arm", FULL_WEIGHTS), &bone("Arm", &[])]), "\"Arm\""),
        ("b3d/name-encoding", after_mesh(&[&placed(b"T\xeate", [1.0; 3], NO_TURN, &[])]), "node name \"T"),
        ("b3d/texture-path-absolute", with_texture("C:/art/red.png"), "C:/art/red.png"),
        ("b3d/texture-path-backslash", with_texture("art\\red.png"), "red.png"),
        ("b3d/unknown-chunk", after_mesh(&[&triangle()]), "TRIS in NODE"),
        ("b3d/split-keys", after_mesh(&[&ten_frames(), &one_key, &rotation_keys(&[2], NO_TURN)]), "node \"Root\""),
        ("b3d/zero-weight", arm(&[(0, 0.0), (1, 0.0)]), "2 weights of 0"),
        ("b3d/weight-sum", arm(&[(0, 1.0), (1, 0.5), (2, 1.0)]), "vertex 1 sum to 0.5"),
        ("b3d/no-normals", layout(0, 0), "no normals"),
        ("b3d/zero-normal", last_vertex([0.0; 6]), "vertex 2"),
        ("b3d/quaternion-not-unit", turned([2.0, 0.0, 0.0, 0.0]), "length 2"),
        ("b3d/degenerate-triangle", face(-1, &[0, 1, 1]), "0, 1, 1"),
    ];
    assert_every_rule_raised("b3d", &cases);
}

/// As it stands this quaternion takes +x to +y. B3D stores the conjugate, so +x goes to -y.
const QUARTER_ABOUT_Z: [f32; 4] = [FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2];

#[test]
fn a_node_turns_its_child_by_the_conjugate() {
    let document = after_mesh(&[&placed(b"Arm", [1.0; 3], QUARTER_ABOUT_Z, &node("Hand", [2.0, 0.0, 0.0], &[]))]);
    with_scene(&document, |scene| assert_near(scene.pose(None).position(2), [0.0, -2.0, 0.0]));
}

#[test]
fn a_key_turns_skinned_vertices_about_their_bone_by_the_conjugate() {
    let arm = node("Arm", [0.0, 1.0, 0.0], &[&weights(FULL_WEIGHTS), &rotation_keys(&[1], QUARTER_ABOUT_Z)]);
    with_scene(&after_mesh(&[&ten_frames(), &arm]), |scene| {
        let first_vertex = |frame| scene.pose(frame).vertices(&scene.meshes[0], DMat4::IDENTITY)[0];
        assert_near(first_vertex(None), [1.0, 0.0, 0.0]);
        // It lies at 1, -1 from the bone, which turns that to -1, -1.
        assert_near(first_vertex(Some(1.0)), [-1.0, 0.0, 0.0]);
    });
}

#[test]
fn a_link_leads_past_a_node_that_is_named_like_a_chunk() {
    let brushes = chunk(b"BRUS", &[&ints(&[0]), b"Paint\0", &floats(&[1.0; 5]), &ints(&[1, 0])]);
    let painted = node("BRUS", ORIGIN, &[&mesh_of(&[&vertices(), &triangles(0, &[0, 1, 2])])]);
    let document = open(file(&[&painted, &brushes]));
    let brush_id = document.find(&NodePath::parse("/BRUS/MESH/TRIS/brush_id")).ok().unwrap();
    let brush = NodePath::parse("/BRUS~2/brushes/0");
    assert!(matches!(&brush_id.node().link, Some(Link::To(path)) if *path == brush));
    assert!(document.find(&brush).is_ok());
}

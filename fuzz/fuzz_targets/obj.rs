#![no_main]

use std::sync::Arc;

use voxscope::decode::obj::{Context, Look, Obj};
use voxscope::decode::text::Text;
use voxscope::model::Syntax;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    voxscope_fuzz::nodes(bytes, |span| {
        let (text, _) = Text::open(span, Syntax { line_comment: None });
        let mesh = Obj::parse(text.clone()).mesh(0, &|_| Look::PLAIN);
        assert!(mesh.triangles.as_flattened().iter().all(|&index| (index as usize) < mesh.positions.len()));
        Context { mesh: 0, material_link: Arc::new(|_| None) }.nodes(&text)
    });
});

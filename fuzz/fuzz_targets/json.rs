#![no_main]

use voxscope::decode::json;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    voxscope_fuzz::nodes(bytes, |span| {
        json::parse(span).0.map_or_else(Vec::new, |json| vec![json.node("value".to_owned())])
    });
});

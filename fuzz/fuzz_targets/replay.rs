#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_world = voxscope::decode::zip::known_names(&voxscope::model::Source::new(None, bytes.to_vec()).whole())
        .iter()
        .any(|name| name == "world.dat" || name.starts_with("mesh/"));
    voxscope_fuzz::document(if is_world { "vcap" } else { "replay" }, bytes);
});

libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], len: usize, max_len: usize, seed: u32| {
    voxscope_fuzz::entries::mutate(buffer, len, max_len, seed)
});

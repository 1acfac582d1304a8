#![no_main]

use voxscope::formats::{Format, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // One input in eight is given a side, and one in eight a depth, as the command line can.
    let mut choices = voxscope_fuzz::choices(bytes);
    let mut given = |most| (choices.u8(..8) == 0).then(|| choices.usize(1..=most));
    let (map_side, map_depth) = (given(5), given(256));
    voxscope_fuzz::document_with(
        Options { format: Format::by_id("vxl"), map_side, map_depth, ..Options::default() },
        bytes,
    );
});

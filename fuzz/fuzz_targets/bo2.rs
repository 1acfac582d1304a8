#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| voxscope_fuzz::document("bo2", bytes));

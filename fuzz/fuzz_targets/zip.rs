#![no_main]

use voxscope::decode::limits::Budget;
use voxscope::decode::zip::{Archive, known_names};
use voxscope_fuzz::MAX_SIZE;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    voxscope_fuzz::nodes(bytes, |span| {
        let budget = Budget::new(MAX_SIZE);
        let archive = Archive::read(span, &budget);
        assert!(archive.unfinished.is_some() || known_names(span).len() >= archive.entries.len());
        assert!(archive.entries.windows(2).all(|pair| pair[0].span().end <= pair[1].span().start));
        for entry in archive.entries.iter().filter(|entry| budget.spend(entry.size, span, &entry.name).is_ok()) {
            let (content, fault) = entry.inflate();
            assert!(fault.is_some() || entry.is_cut() || content.len() == entry.size);
        }
        vec![archive.node(|_| None)]
    });
});

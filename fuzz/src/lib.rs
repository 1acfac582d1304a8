//! What the fuzz targets share.

pub mod entries;
mod host;
#[allow(dead_code, reason = "`check_document` is too slow here, so its parts are used")]
#[path = "../../tests/support/invariants.rs"]
mod invariants;
#[path = "../../tests/support/showing.rs"]
mod showing;

use std::sync::{Arc, LazyLock, Once};

use fastrand::Rng;
use voxscope::analysis::Cancel;
use voxscope::analysis::diff::Diff;
use voxscope::formats::{self, Format, Host, Options};
use voxscope::model::{Document, Node, Source, Span};

pub const MAX_SIZE: usize = 1 << 20;
/// How many nodes of a tree are looked at.
const NODES: usize = 400;

/// Whether each input is also detected, drawn and compared, which takes many times as long as decoding it.
static IS_SHOWN: LazyLock<bool> = LazyLock::new(|| std::env::var_os("FUZZ_VIEWS").is_some());

/// Choices that depend on the input alone, so that a finding repeats.
pub fn choices(input: &[u8]) -> Rng {
    Rng::with_seed(crc32fast::hash(input).into())
}

/// Decodes an input as one format, and checks the document.
pub fn document(format: &str, input: &[u8]) {
    document_with(Options { format: Format::by_id(format), ..Options::default() }, input);
}

pub fn document_with(options: Options, input: &[u8]) {
    // Handing a tiny job to another thread costs more than the job.
    static ONE_THREAD: Once = Once::new();
    ONE_THREAD.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().expect("no pool runs yet");
    });
    let (file, host) = host::split(input);
    let (options, host) = (Options { max_size: MAX_SIZE, ..options }, Arc::new(host) as Arc<dyn Host>);
    let open =
        |bytes: &[u8]| formats::open("fuzz", bytes.to_vec().into(), &options, &host).expect("the format is given");
    let document = open(file);
    if *IS_SHOWN {
        invariants::check_document(&document);
        // With no format given, every format's sniffer is asked.
        let unnamed = Options { format: None, ..options };
        formats::open("fuzz", file.to_vec().into(), &unnamed, &host).iter().for_each(invariants::check_document);
        showing::draw_every_view(&document);
        let diff = |other: &[u8]| Diff::between(&open(other), &document, 0.0, &Cancel::default());
        assert!(diff(file).is_empty(), "the file differs from itself");
        let mut edited = file.to_vec();
        if let Some(at) = choices(input).choice(0..file.len()) {
            edited[at] ^= 1;
        }
        assert!(!diff(&edited).summary().is_empty());
    } else {
        spot_check(&document, &mut choices(input));
    }
}

/// Looks at one problem, one source and two bytes. Each mutant of an input looks elsewhere.
fn spot_check(document: &Document, choices: &mut Rng) {
    if let Some(span) = choices.choice(invariants::problem_places(document)) {
        invariants::check_place(document, span);
    }
    let mount = choices.choice(&document.mounts).expect("the file itself is mounted");
    if let Some(last) = mount.source.len().checked_sub(1) {
        for offset in [choices.usize(..=last), last] {
            invariants::check_byte(document, &mount.source, offset);
        }
    }
    let start = if choices.u8(..8) == 0 { document.top() } else { document.find_nearest(&mount.home) };
    invariants::check_tree(start.node(), &mut { NODES });
    invariants::check_description(document);
}

/// Checks the nodes that a parser makes of bytes.
pub fn nodes(bytes: &[u8], parse: impl FnOnce(&Span) -> Vec<Node>) {
    let span = Source::new(None, bytes.to_vec()).whole();
    let nodes = parse(&span);
    invariants::check_tree(&Node::new("root", span).children(move || nodes), &mut { NODES });
}

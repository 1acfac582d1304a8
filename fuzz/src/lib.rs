//! What the fuzz targets share.

#[path = "../../tests/support/invariants.rs"]
mod invariants;

use std::sync::Arc;

use voxscope::formats::{self, Format, Host, NoHost, Options};
use voxscope::model::{Node, Source, Span};

/// Decodes bytes as one format, and checks the document.
pub fn document(format: &str, bytes: &[u8]) {
    let options = Options { format: Format::by_id(format), max_size: 16 << 20, ..Options::default() };
    let host: Arc<dyn Host> = Arc::new(NoHost);
    invariants::check_document(
        &formats::open("fuzz", bytes.to_vec().into(), &options, &host).expect("the format is given"),
    );
}

/// Checks the nodes that a parser makes of bytes.
pub fn nodes(bytes: &[u8], parse: impl FnOnce(&Span) -> Vec<Node>) {
    let span = Source::new(None, bytes.to_vec()).whole();
    let nodes = parse(&span);
    invariants::check_tree(&Node::new("root", span).children(move || nodes), &mut 1500);
}

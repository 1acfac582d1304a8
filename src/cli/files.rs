//! `extract`, and the one way in which commands write files.

use std::io::IsTerminal;
use std::path::Path;

use serde_json::json;

use super::{Outcome, Session, Status, about_file, find, shown};
use crate::workspace::{Stamps, is_same_file, write_whole};

/// Writes where `-o` says, but never over one of the files that were `read`.
pub fn write_output(output: &Path, bytes: &[u8], read: &Stamps, session: &mut Session) -> Outcome {
    if output.as_os_str() == "-" {
        if std::io::stdout().is_terminal() {
            return Err("raw bytes are not written to a terminal; redirect the output, or give -o a file".to_owned());
        }
        session.out.bytes(bytes);
        return Ok(Status::Fine);
    }
    if read
        .paths()
        .iter()
        .map(AsRef::as_ref)
        .chain([Path::new("/dev/stdin")])
        .any(|input| is_same_file(input, output) && output.is_file())
    {
        return Err(format!("{} is being inspected, and is never written over", shown(output)));
    }
    write_whole(output, bytes).map_err(|error| about_file(output, format_args!("cannot be written: {error}")))?;
    if session.is_json {
        session.out.json(&json!({"output": shown(output), "size": bytes.len()}));
    }
    Ok(Status::Fine)
}

pub fn extract(file: &Path, node: &str, output: &Path, session: &mut Session) -> Outcome {
    let read = Stamps::default();
    let document = session.load_noting(file, &read)?.document;
    write_output(output, find(&document, file, Some(node))?.node().span.bytes(), &read, session)
}

//! From a name and bytes to a document: detection, unpacking and the safety net.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bytes::Bytes;

use super::{Context, Decoded, FOREIGN, FORMATS, Format, Host, Input, Options, PANIC, WRONG_EXTENSION};
use crate::decode::limits::Budget;
use crate::decode::packing::Packing;
use crate::decode::{Fault, foreign};
use crate::model::{Document, Mount, NodePath, Report, Rule, Source, Span};

/// Neither the content nor the name is that of a format we read.
#[derive(Clone, Copy, Debug)]
pub struct NotRecognised {
    pub looks_like: Option<&'static str>,
}

/// Decodes any bytes under one of our extensions, and under other names whatever shows its format.
pub fn open(name: &str, bytes: Bytes, options: &Options, host: &Arc<dyn Host>) -> Result<Document, NotRecognised> {
    let file = Source::from_bytes(None, bytes).whole();
    let claimed = options.format.or_else(|| Format::by_name(name));
    catch_unwind(AssertUnwindSafe(|| detect_and_decode(name, &file, claimed, options, host))).unwrap_or_else(|panic| {
        let message = format!("voxscope failed while reading this file: {}", panic_message(&*panic));
        Ok(bytes_only(name, claimed, &PANIC, &Fault::new(file, message)))
    })
}

pub fn panic_message(panic: &dyn std::any::Any) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    text.unwrap_or("no message").to_owned()
}

/// A document for a file of which only the start was read, because it passes a limit.
pub fn unread(name: &str, options: &Options, fault: &Fault) -> Result<Document, NotRecognised> {
    let claimed = options.format.or_else(|| Format::by_name(name)).ok_or(NotRecognised { looks_like: None })?;
    Ok(bytes_only(name, Some(claimed), &FOREIGN, fault))
}

fn bytes_only(name: &str, format: Option<&'static Format>, rule: &'static Rule, fault: &Fault) -> Document {
    let mut report = Report::default();
    let Decoded { root, description } = Decoded::undecoded(fault, rule, &mut report);
    Document {
        format: format.map_or("unknown", |format| format.id),
        description,
        mounts: vec![Mount { source: root.span.source.clone(), home: NodePath::root() }],
        root: root.named(name.to_owned()),
        report,
    }
}

fn detect_and_decode(
    name: &str,
    file: &Span,
    claimed: Option<&'static Format>,
    options: &Options,
    host: &Arc<dyn Host>,
) -> Result<Document, NotRecognised> {
    let budget = Budget::new(options.max_size);
    let packing = Packing::open(file, &budget);
    let input_for = |format: &Format| Input::new(name, file, packing.as_ref(), format);
    let shown = || {
        // The claimed format is asked first. Where it alone would need a long look, its name is enough.
        let others = FORMATS.iter().copied().filter(|format| claimed.is_none_or(|claimed| claimed.id != format.id));
        let mut candidates = claimed.into_iter().chain(others);
        candidates.find(|format| (format.sniff)(&input_for(format)))
    };
    let format = match (options.format.or_else(shown), claimed) {
        (Some(format), _) => format,
        (None, None) => return Err(NotRecognised { looks_like: foreign::identify(file.bytes()) }),
        (None, Some(claimed)) => match foreign::identify(input_for(claimed).payload.bytes()) {
            Some(kind) => {
                let message = format!("this is no .{} file: it is {kind}", claimed.id);
                return Ok(bytes_only(name, Some(claimed), &FOREIGN, &Fault::new(file.clone(), message)));
            }
            None => claimed,
        },
    };
    let mut context = Context {
        options,
        host,
        budget: &budget,
        base: NodePath::root(),
        report: Report::default(),
        mounts: Vec::new(),
    };
    let Decoded { root, description } = format.read(&input_for(format), &mut context);
    if let Some(claimed) = claimed.filter(|claimed| claimed.id != format.id) {
        let message = format_args!("the name says .{}, but the content is that of a .{} file", claimed.id, format.id);
        context.report.add(&WRONG_EXTENSION, file.clone(), message);
    }
    Ok(Document { format: format.id, description, root, mounts: context.mounts, report: context.report })
}

impl<'a> Input<'a> {
    pub(super) fn new(name: &'a str, file: &Span, packing: Option<&Packing>, format: &Format) -> Self {
        let accepted = format.packings.map_or(&[][..], |packings| packings.methods);
        let packing = packing.filter(|packing| accepted.contains(&packing.method)).cloned();
        Self { name, payload: packing.as_ref().map_or(file, |packing| &packing.payload).clone(), packing }
    }
}

impl Format {
    /// Decodes the payload, and gives the compressed bytes around it a node of their own.
    pub(super) fn read(&self, input: &Input<'_>, context: &mut Context<'_>) -> Decoded {
        let base = context.base.clone();
        if let Some(packing) = &input.packing {
            context.mount(&packing.file.source, base.join(packing.method.name()));
        }
        context.mount(&input.payload.source, base);
        let fault = input.packing.as_ref().and_then(|packing| packing.fault.as_ref()).zip(self.packings);
        if let Some((fault, packings)) = fault {
            fault.report(packings.damaged, &mut context.report);
        }
        let Decoded { mut root, description } = (self.decode)(input, context);
        if let Some((fault, packings)) = fault {
            // Whatever else is wrong with a half-inflated payload follows from that.
            context.report.retain(|rule| rule.id == fault.limit.unwrap_or(packings.damaged).id);
        }
        if let Some(packing) = input.packing.clone() {
            root = root.followed_by(move || vec![packing.node()]);
        }
        Decoded { root: root.named(input.name.to_owned()).note(description.title.clone()), description }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::{NoHost, b3d};

    #[test]
    fn a_decoder_that_panics_leaves_an_error_and_the_bytes() {
        static FAULTY: Format = Format { decode: |_, _| panic!("a bug"), ..b3d::FORMAT };
        let (options, host) =
            (Options { format: Some(&FAULTY), ..Options::default() }, Arc::new(NoHost) as Arc<dyn Host>);
        let document = open("a.b3d", "BB3D".into(), &options, &host).unwrap();
        let problem = document.report.worst().unwrap();
        assert!(problem.rule.id == "internal/panic" && problem.first().message.ends_with("a bug"));
        assert_eq!(document.owner_of(document.file(), 2).node().span.bytes(), b"BB3D");
    }
}

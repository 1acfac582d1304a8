//! Inflating without trusting any size that a file claims.

use flate2::{Decompress, FlushDecompress, Status};

use super::Fault;
use super::limits::{Budget, out_of_memory};
use crate::model::Span;

/// Deflate cannot expand its input by more than this.
pub const MAX_RATIO: usize = 1032;
/// Output beyond this is measured before memory is found for it, so that a bomb costs little.
const UNMEASURED: usize = 128 << 20;
const SCRATCH: usize = 256 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapper {
    Raw,
    Zlib,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Complete,
    /// The input ran out.
    Cut,
    Corrupt,
    /// There is more output than was allowed.
    TooLong,
}

/// How far a stream went.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub packed: usize,
    pub inflated: usize,
    pub ending: Ending,
}

/// Fills `output` up to `cap` bytes in all, calling `drain` whenever it is full.
fn run(
    input: &[u8],
    wrapper: Wrapper,
    cap: usize,
    output: &mut Vec<u8>,
    mut drain: impl FnMut(&mut Vec<u8>) -> bool,
) -> Extent {
    let mut stream = Decompress::new(wrapper == Wrapper::Zlib);
    let ending = loop {
        let before = (stream.total_in(), stream.total_out());
        let status = stream.decompress_vec(&input[before.0 as usize..], output, FlushDecompress::None);
        let is_full = output.len() == output.capacity();
        match status {
            _ if stream.total_out() > cap as u64 => break Ending::TooLong,
            Ok(Status::StreamEnd) => break Ending::Complete,
            Err(_) => break Ending::Corrupt,
            Ok(_) if is_full && !drain(output) => break Ending::TooLong,
            Ok(_) if !is_full && before == (stream.total_in(), stream.total_out()) => {
                break Ending::Cut;
            }
            Ok(_) => {}
        }
    };
    Extent { packed: stream.total_in() as usize, inflated: stream.total_out() as usize, ending }
}

/// Runs through a stream without keeping its output.
pub fn measure(input: &[u8], wrapper: Wrapper, cap: usize) -> Extent {
    run(input, wrapper, cap, &mut Vec::with_capacity(SCRATCH), |output| {
        output.clear();
        true
    })
}

/// Inflates at most `size` bytes, for which the caller has accounted.
pub fn inflate_sized(input: &Span, wrapper: Wrapper, size: usize) -> Result<(Vec<u8>, Extent), Fault> {
    let mut output = Vec::new();
    // One byte more tells a stream that ends on time from one that goes on.
    let room = size.min(input.len().saturating_mul(MAX_RATIO)) + 1;
    output.try_reserve_exact(room).map_err(|_| out_of_memory(input.clone(), size))?;
    let extent = run(input.bytes(), wrapper, size, &mut output, |_| false);
    output.truncate(size);
    Ok((output, extent))
}

/// Inflates a stream of unknown size. `hint` is what the file claims, and may be nonsense.
pub fn inflate(input: &Span, wrapper: Wrapper, hint: usize, budget: &Budget) -> Result<(Vec<u8>, Extent), Fault> {
    let cap = UNMEASURED.min(budget.room());
    let mut output = Vec::new();
    if output.try_reserve_exact(hint.min(input.len().saturating_mul(MAX_RATIO)).min(cap) + 1).is_ok() {
        let grow =
            |output: &mut Vec<u8>| output.try_reserve_exact(output.len().min(cap - output.len()) + SCRATCH).is_ok();
        let extent = run(input.bytes(), wrapper, cap, &mut output, grow);
        if extent.ending != Ending::TooLong {
            budget.spend(output.len(), input, "the stream")?;
            return Ok((output, extent));
        }
    }
    drop(output);
    let size = measure(input.bytes(), wrapper, budget.room()).inflated;
    budget.spend(size, input, "the stream")?;
    inflate_sized(input, wrapper, size)
}

//! Holds frames back while the terminal is still behind, so that keys never wait behind stale pictures.
//!
//! SSH buffers megabytes, so a write that returns says nothing. Each frame ends with a status query, and its answer
//! says that the frame has been shown. A terminal that never answers is asked once, and never waited for.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

pub const QUERY: &str = "\x1b[5n";
pub const ACKNOWLEDGEMENT: &[u8] = b"\x1b[0n";

/// Small frames go out freely; more than this in flight holds the next one back.
const WINDOW: usize = 4096;
/// An answer that takes longer than this is taken to be lost.
const PATIENCE: Duration = Duration::from_secs(10);
/// How long to wait on leaving, so that a late answer is not typed into the shell.
const LAST_WAIT: Duration = Duration::from_secs(1);
const FIRST_ANSWER_WAIT: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct Link {
    answers: bool,
    /// When each unanswered frame was sent, and its size.
    in_flight: VecDeque<(Instant, usize)>,
}

impl Link {
    /// Notes a frame, and says whether it should end with [`QUERY`].
    pub fn send(&mut self, len: usize, now: Instant) -> bool {
        let asks = self.answers || self.in_flight.is_empty();
        self.in_flight.extend(asks.then_some((now, len)));
        asks
    }

    pub fn acknowledge(&mut self) {
        self.answers = true;
        self.in_flight.pop_front();
    }

    /// Until when the next frame is held back, if no answer comes first.
    pub fn busy_until(&mut self, now: Instant) -> Option<Instant> {
        let oldest = self.in_flight.front().filter(|_| self.answers)?.0;
        if now >= oldest + PATIENCE {
            self.in_flight = VecDeque::from([(now, 0)]);
            self.answers = false;
        }
        (self.answers && self.in_flight.iter().map(|frame| frame.1).sum::<usize>() > WINDOW)
            .then_some(oldest + PATIENCE)
    }

    /// Until when an answer may still come.
    pub fn expects_until(&self) -> Option<Instant> {
        self.in_flight.back().map(|frame| frame.0 + if self.answers { LAST_WAIT } else { FIRST_ANSWER_WAIT })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_frame_holds_the_next_back_until_it_is_answered() {
        let (mut link, now) = (Link::default(), Instant::now());
        assert!(link.send(100, now));
        link.acknowledge();
        assert!(link.send(100, now) && link.busy_until(now).is_none());
        link.send(WINDOW, now);
        assert!(link.busy_until(now).is_some());
        link.acknowledge();
        assert!(link.busy_until(now).is_none());
    }

    #[test]
    fn a_silent_terminal_is_asked_once_and_never_waited_for() {
        let (mut link, now) = (Link::default(), Instant::now());
        assert!(link.send(10 * WINDOW, now) && !link.send(10 * WINDOW, now));
        assert!(link.busy_until(now).is_none());
    }
}

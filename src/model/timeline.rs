//! Time in a scene or a grid.

use super::Span;

/// A named range of frames, both ends included.
pub struct Sequence {
    pub name: String,
    pub first: f64,
    pub last: f64,
}

pub struct Timeline {
    pub first: f64,
    pub last: f64,
    /// Positive.
    pub fps: f64,
    pub sequences: Vec<Sequence>,
    /// The bytes of each frame from `first` on, where frames are stored one by one.
    pub frame_spans: Vec<Span>,
    /// A frame as its format speaks of it.
    pub label: Box<dyn Fn(f64) -> String + Send + Sync>,
}

impl Timeline {
    /// Frames `0..count` at one rate.
    pub fn of_frames(count: usize, fps: f64, label: impl Fn(f64) -> String + Send + Sync + 'static) -> Self {
        let last = count.saturating_sub(1) as f64;
        Self { first: 0.0, last, fps, sequences: Vec::new(), frame_spans: Vec::new(), label: Box::new(label) }
    }

    pub fn clamp(&self, frame: f64) -> f64 {
        frame.min(self.last).max(self.first)
    }

    pub fn span_of(&self, frame: f64) -> Option<&Span> {
        self.frame_spans.get((frame - self.first) as usize)
    }
}

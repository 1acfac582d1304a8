//! Paints pictures off the interface's thread, so that no model or grid can hold up the keys.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crate::draw::Highlights;
use crate::draw::picture::{Canvas, Shot, Sitter, View};
use crate::workspace::{Latest, guarded};

/// A picture that takes no longer than this is waited for, so that it comes in the same frame as its key.
const PATIENCE: Duration = Duration::from_millis(25);
/// One that takes longer than this is said to be under way.
const NOTICEABLE: Duration = Duration::from_millis(200);

/// The error says why there is nothing to see.
pub type Picture = Result<Arc<Canvas>, String>;

/// The kind and size of a picture. An old picture can stand in for a new one of the same layout.
#[derive(Clone, Copy, PartialEq)]
struct Layout {
    view: View,
    size: [usize; 2],
    aspect: f64,
}

/// All that a picture is made from, besides its subject.
struct Order {
    shot: Shot<'static>,
    highlights: Highlights,
}

struct Job {
    layout: Layout,
    order: Arc<Order>,
    started: Instant,
    /// Brings the sitter back with all that it has worked out, or the message of a panic.
    outcome: Receiver<Result<(Sitter, Picture), String>>,
}

struct Painted {
    layout: Layout,
    /// `None` once the subject or its framing has changed.
    order: Option<Arc<Order>>,
    picture: Picture,
    was_quick: bool,
}

#[derive(Default)]
pub struct Easel {
    painter: Latest,
    job: Option<Job>,
    last: Option<Painted>,
}

impl Easel {
    /// The picture of a shot, or while that is being painted the one before it, if there is one that fits.
    pub fn picture(&mut self, sitter: &mut Sitter, shot: &Shot<'_>, canvas: Canvas) -> Option<Picture> {
        let layout = Layout { view: shot.view, size: [canvas.width, canvas.height], aspect: canvas.aspect };
        self.collect(sitter);
        let last = self.last.as_ref().filter(|last| last.layout == layout);
        let is_current = last
            .and_then(|last| last.order.as_ref())
            .is_some_and(|order| *shot == order.shot.with_highlights(&order.highlights));
        if is_current {
            self.abandon();
        } else if self.job.as_ref().is_none_or(|job| job.layout != layout) {
            // A job of the same layout is let finish, or a held key would never show a picture.
            let patience = if last.is_none_or(|last| last.was_quick) { PATIENCE } else { Duration::ZERO };
            self.start(sitter.clone(), shot, layout, canvas);
            self.wait(sitter, patience);
        }
        self.last.as_ref().filter(|last| last.layout == layout).map(|last| last.picture.clone())
    }

    fn start(&mut self, mut sitter: Sitter, shot: &Shot<'_>, layout: Layout, mut canvas: Canvas) {
        let order = Order { shot: shot.with_highlights(Highlights::NONE), highlights: shot.highlights.clone() };
        let (order, (sender, outcome)) = (Arc::new(order), mpsc::channel());
        self.job = Some(Job { layout, order: order.clone(), started: Instant::now(), outcome });
        self.painter.start(move |cancel| {
            let _ = sender.send(guarded(|| {
                let painted = sitter.paint_until(&order.shot.with_highlights(&order.highlights), &mut canvas, cancel);
                (sitter, painted.map(|()| Arc::new(canvas)))
            }));
        });
    }

    /// Takes the picture that was under way, if it is done.
    pub fn collect(&mut self, sitter: &mut Sitter) {
        self.wait(sitter, Duration::ZERO);
    }

    fn wait(&mut self, sitter: &mut Sitter, patience: Duration) {
        let Some(job) = self.job.take() else { return };
        let picture = match job.outcome.recv_timeout(patience) {
            Ok(Ok((returned, picture))) => {
                *sitter = returned;
                picture
            }
            // The safety net is for users: a test that meets it must fail.
            Ok(Err(panic)) if cfg!(debug_assertions) => panic!("painting failed: {panic}"),
            Ok(Err(panic)) => Err(format!("internal/panic: {panic}")),
            Err(_) => return self.job = Some(job),
        };
        let was_quick = job.started.elapsed() <= PATIENCE;
        self.last = Some(Painted { layout: job.layout, order: Some(job.order), picture, was_quick });
    }

    fn abandon(&mut self) {
        if self.job.take().is_some() {
            self.painter.cancel();
        }
    }

    /// Says that the sitter has changed. The last picture stays up until the next is done.
    pub fn outdate(&mut self) {
        self.abandon();
        self.last.iter_mut().for_each(|last| last.order = None);
    }

    /// How long to let pass before looking for the picture that is under way.
    pub fn poll_interval(&self) -> Option<Duration> {
        self.job.as_ref().map(|job| (job.started.elapsed() / 4).clamp(PATIENCE / 5, NOTICEABLE / 2))
    }

    pub fn is_noticeably_behind(&self) -> bool {
        self.job.as_ref().is_some_and(|job| job.started.elapsed() > NOTICEABLE)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::Sender;

    use super::*;
    use crate::draw::Mark;
    use crate::model::{Element, Subject, lazy};

    /// The painting of this sitter lasts until it is sent the reason why it has no picture.
    fn held_sitter() -> (Sitter, Sender<String>) {
        let (sender, reason) = mpsc::channel();
        (Sitter::new(Subject::Image(lazy(move || Err(reason.recv().unwrap())))), sender)
    }

    fn ask(easel: &mut Easel, sitter: &mut Sitter, width: usize) -> Option<String> {
        easel.picture(sitter, &Shot::new(View::Image, Highlights::NONE), Canvas::new(width, 4, 1.0))?.err()
    }

    fn finish(easel: &mut Easel, sitter: &mut Sitter) {
        easel.wait(sitter, Duration::MAX);
    }

    #[test]
    fn the_last_picture_stands_in_while_a_slow_one_is_painted() {
        let (mut easel, (mut first, end_first), (mut second, end_second)) =
            (Easel::default(), held_sitter(), held_sitter());
        assert_eq!(ask(&mut easel, &mut first, 4), None);
        assert!(easel.poll_interval().is_some());
        end_first.send("first".to_owned()).unwrap();
        finish(&mut easel, &mut first);
        assert_eq!((ask(&mut easel, &mut first, 4).unwrap().as_str(), easel.poll_interval()), ("first", None));

        easel.outdate();
        assert_eq!(ask(&mut easel, &mut second, 4).unwrap(), "first");
        assert_eq!(ask(&mut easel, &mut second, 5), None, "a picture of another size cannot stand in");
        end_second.send("second".to_owned()).unwrap();
        finish(&mut easel, &mut second);
        assert_eq!(ask(&mut easel, &mut second, 5).unwrap(), "second");
    }

    #[test]
    fn a_picture_is_painted_again_only_when_something_in_it_changes() {
        let mut sitter = Sitter::new(Subject::Image(lazy(|| Err(String::new()))));
        let marked = Highlights {
            elements: [(Element::Joint(2), Mark::Changed)].into_iter().collect(),
            ..Highlights::default()
        };
        let plain = Shot::new(View::Image, Highlights::NONE);
        let later = Shot { frame: Some(3.0), ..plain };
        let shots = [(plain, 20), (plain, 20), (plain, 21), (later, 21), (later.with_highlights(&marked), 21)];
        let (mut easel, mut known) = (Easel::default(), None::<Arc<Order>>);
        let repainted = shots.map(|(shot, width)| {
            easel.picture(&mut sitter, &shot, Canvas::new(width, 20, 1.0));
            finish(&mut easel, &mut sitter);
            let order = easel.last.as_ref().unwrap().order.clone().unwrap();
            known.replace(order.clone()).is_none_or(|known| !Arc::ptr_eq(&known, &order))
        });
        assert_eq!(repainted, [true, false, true, true, true]);
    }
}

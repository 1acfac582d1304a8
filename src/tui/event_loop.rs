//! Sleeps until something happens, handles all that is queued, and draws only what changed.

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crossterm::Command;
use crossterm::clipboard::CopyToClipboard;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::link::{Link, QUERY};
use super::{App, Effect, Message, Setup, input, terminal};
use crate::draw::ansi;
use crate::workspace::spawn;

/// Frames are no closer together than this, so that a held key costs few of them.
const FRAME_GAP: Duration = Duration::from_millis(8);
/// A file that loads within this is never shown as loading.
const FIRST_FRAME_WAIT: Duration = Duration::from_millis(60);
const BEGIN_FRAME: &str = "\x1b[?2026h";
const END_FRAME: &str = "\x1b[?2026l";

struct Screen {
    /// What the terminal shows; `None` if that is not known.
    shown: Option<Buffer>,
    link: Link,
    next_frame: Instant,
}

pub fn run(setup: Setup) -> Result<(), String> {
    let keyboard = terminal::keyboard()
        .map_err(|error| format!("there is no terminal to read keys from ({error}); try `voxscope info`"))?;
    let (mailbox, messages) = mpsc::channel();
    terminal::install_panic_hook();
    let mut app = App::new(setup, mailbox.clone());
    let result = terminal::forward_signals(mailbox.clone()).and_then(|()| terminal::enter()).and_then(|()| {
        spawn("input", move || input::read_forever(keyboard, &mailbox));
        serve(&mut app, &messages)
    });
    terminal::leave();
    match result.map_err(|error| format!("the terminal failed: {error}"))? {
        Effect::Fail(why) => return Err(why),
        Effect::Terminate(Some(signal)) => terminal::die_of(signal),
        _ => {}
    }
    Ok(())
}

/// Returns the effect that ended it.
fn serve(app: &mut App, messages: &Receiver<Message>) -> io::Result<Effect> {
    let first_wait = Instant::now() + FIRST_FRAME_WAIT;
    let (mut screen, mut is_dirty) = (Screen { shown: None, link: Link::default(), next_frame: Instant::now() }, true);
    loop {
        let now = Instant::now();
        let earliest =
            screen.link.busy_until(now).unwrap_or(screen.next_frame).max(if app.is_blank() { first_wait } else { now });
        let due = if is_dirty { Some(earliest) } else { app.next_tick().map(|tick| tick.max(earliest)) };
        if due.is_some_and(|due| due <= now) {
            screen.draw(app)?;
            is_dirty = false;
            continue;
        }
        let first = match due {
            Some(due) => messages.recv_timeout(due - now).ok(),
            None => messages.recv().ok(),
        };
        for message in first.into_iter().chain(messages.try_iter().take(4096)) {
            if matches!(message, Message::Acknowledged) {
                screen.link.acknowledge();
                continue;
            }
            is_dirty = true;
            match app.receive(message) {
                None => {}
                Some(Effect::Redraw) => screen.shown = None,
                Some(Effect::Copy(text)) => {
                    let mut sequence = String::new();
                    let _ = CopyToClipboard::to_clipboard_from(text).write_ansi(&mut sequence);
                    terminal::write(&sequence)?;
                }
                Some(Effect::Suspend) => {
                    screen.settle(messages);
                    terminal::leave();
                    terminal::stop();
                    terminal::enter()?;
                    screen.shown = None;
                }
                Some(end) => {
                    screen.settle(messages);
                    return Ok(end);
                }
            }
        }
    }
}

impl Screen {
    fn draw(&mut self, app: &mut App) -> io::Result<()> {
        let (started, (columns, rows)) = (Instant::now(), terminal::size());
        let mut buffer = Buffer::empty(Rect::new(0, 0, columns, rows));
        app.draw(&mut buffer);
        let update = match self.shown.take().filter(|shown| shown.area == buffer.area) {
            Some(shown) => ansi::screen_update(&shown, &buffer, app.theme()),
            None => format!("\x1b[0m\x1b[2J{}", ansi::screen_update(&Buffer::empty(buffer.area), &buffer, app.theme())),
        };
        self.shown = Some(buffer);
        let drawn = Instant::now();
        if !update.is_empty() {
            let query = if self.link.send(update.len(), drawn) { QUERY } else { "" };
            terminal::write(&format!("{BEGIN_FRAME}{update}{END_FRAME}{query}"))?;
        }
        // A write that blocked means that the link is full; it gets as long again to drain.
        self.next_frame = (started + FRAME_GAP).max(Instant::now() + drawn.elapsed().min(Duration::from_millis(250)));
        Ok(())
    }

    /// Takes the answers that are still to come.
    fn settle(&mut self, messages: &Receiver<Message>) {
        while let Some(Ok(message)) = self
            .link
            .expects_until()
            .map(|until| messages.recv_timeout(until.saturating_duration_since(Instant::now())))
        {
            if matches!(message, Message::Acknowledged) {
                self.link.acknowledge();
            }
        }
    }
}

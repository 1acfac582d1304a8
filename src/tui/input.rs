//! Bytes from the terminal as keys, clicks and acknowledgements.
//!
//! crossterm's own reader drops the terminal's status report, which paces our frames, and spins once the terminal hangs up.

use std::fs::File;
use std::io::{ErrorKind, Read};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use terminput::{Event, KeyCode, KeyModifiers, MouseButton, MouseEventKind, ScrollDirection};

use super::keys::Key;
use super::link::ACKNOWLEDGEMENT;
use super::{Mailbox, Message};

/// How long the rest of an escape sequence may take to arrive, before ESC counts as the key.
const ESCAPE_DELAY: Timespec = Timespec { tv_sec: 0, tv_nsec: 30_000_000 };
const LONGEST_SEQUENCE: usize = 32;
const ESC: u8 = 0x1b;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pointer {
    Press,
    Drag,
    /// Rows down, or up if negative.
    Scroll(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Key(Key),
    /// At a column and a row.
    Mouse(Pointer, u16, u16),
}

/// Reads until the terminal is gone.
pub fn read_forever(mut tty: File, mailbox: &Mailbox) {
    let (mut pending, mut chunk) = (Vec::new(), [0; 4096]);
    loop {
        let is_stale =
            !pending.is_empty() && poll(&mut [PollFd::new(&tty, PollFlags::IN)], Some(&ESCAPE_DELAY)) == Ok(0);
        if pending == [ESC] && is_stale {
            pending.clear();
            let _ = mailbox.send(Message::Input(Input::Key(Key::Esc)));
        }
        match tty.read(&mut chunk) {
            Ok(len @ 1..) => pending.extend_from_slice(&chunk[..len]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                let _ = poll(&mut [PollFd::new(&tty, PollFlags::IN)], None);
            }
            _ => return drop(mailbox.send(Message::Terminate(None))),
        }
        take_messages(&mut pending).into_iter().for_each(|message| drop(mailbox.send(message)));
    }
}

/// The length of the key or sequence at the start of `bytes`, if all of it is there.
fn token_len(bytes: &[u8]) -> Option<usize> {
    let len = match *bytes {
        // The old mouse report has three raw bytes after it, and the Linux console's function keys one.
        [ESC, b'[', b'M', ..] => 6,
        [ESC, b'[', b'[', ..] => 4,
        [ESC, b'[', ..] => match bytes[2..].iter().position(|byte| !(0x20..0x40).contains(byte)) {
            Some(last) => last + if bytes[last + 2] >= 0x40 { 3 } else { 2 },
            None => LONGEST_SEQUENCE,
        },
        [ESC, b'O', ..] => 3,
        [] | [ESC] => return None,
        [first @ 0xc2..=0xf4, ..] => first.leading_ones() as usize,
        _ => 1,
    };
    (len <= bytes.len()).then_some(len)
}

fn take_messages(pending: &mut Vec<u8>) -> Vec<Message> {
    let (mut messages, mut at) = (Vec::new(), 0);
    while let Some(len) = token_len(&pending[at..]) {
        let token = &pending[at..at + len];
        messages.extend(if token == ACKNOWLEDGEMENT {
            Some(Message::Acknowledged)
        } else {
            input_of(token).map(Message::Input)
        });
        at += len;
    }
    pending.drain(..at);
    messages
}

fn input_of(token: &[u8]) -> Option<Input> {
    // The parser subtracts 1 from coordinates unchecked, and a mouse report may be damaged.
    match crate::workspace::guarded(|| Event::parse_from(token)).ok()?.ok()?? {
        Event::Key(key) => Some(Input::Key(match key.code {
            KeyCode::Char('h') if key.modifiers.contains(KeyModifiers::CTRL) => Key::Backspace,
            KeyCode::Char('j') if key.modifiers.contains(KeyModifiers::CTRL) => Key::Enter,
            KeyCode::Char(c) if key.modifiers.contains(KeyModifiers::CTRL) => Key::Ctrl(c),
            KeyCode::Char(c) => Key::Char(c),
            KeyCode::Tab if key.modifiers.contains(KeyModifiers::SHIFT) => Key::BackTab,
            KeyCode::Tab => Key::Tab,
            KeyCode::Enter => Key::Enter,
            KeyCode::Esc => Key::Esc,
            KeyCode::Backspace => Key::Backspace,
            KeyCode::Up => Key::Up,
            KeyCode::Down => Key::Down,
            KeyCode::Left => Key::Left,
            KeyCode::Right => Key::Right,
            KeyCode::Home => Key::Home,
            KeyCode::End => Key::End,
            KeyCode::PageUp => Key::PageUp,
            KeyCode::PageDown => Key::PageDown,
            _ => return None,
        })),
        Event::Mouse(mouse) => {
            let pointer = match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => Pointer::Press,
                MouseEventKind::Drag(MouseButton::Left) => Pointer::Drag,
                MouseEventKind::Scroll(ScrollDirection::Up) => Pointer::Scroll(-1),
                MouseEventKind::Scroll(ScrollDirection::Down) => Pointer::Scroll(1),
                _ => return None,
            };
            Some(Input::Mouse(pointer, mouse.column, mouse.row))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_clicks_and_reports_are_told_apart_and_a_cut_sequence_waits() {
        let mut pending = "\x1b[Aé\x1b[0n\x1bq\x1b[<0;3;5M\x1b[".as_bytes().to_vec();
        let inputs: Vec<_> = take_messages(&mut pending)
            .into_iter()
            .map(|message| if let Message::Input(input) = message { Some(input) } else { None })
            .collect();
        let key = |key| Some(Input::Key(key));
        assert_eq!(
            inputs,
            [
                key(Key::Up),
                key(Key::Char('é')),
                None,
                key(Key::Esc),
                key(Key::Char('q')),
                Some(Input::Mouse(Pointer::Press, 2, 4))
            ]
        );
        assert_eq!(pending, b"\x1b[");
    }
}

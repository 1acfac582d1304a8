//! Taking over the terminal, and giving it back whatever happens.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use signal_hook::consts::{SIGCONT, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::{Mailbox, Message};
use crate::workspace::spawn;

/// The alternate screen, no cursor, no wrapping, and reports of clicks and drags but not of every move.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const LEAVE: &str = "\x1b[?2026l\x1b[0m\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?7h\x1b[?25h\x1b[?1049l";
/// How long the main thread gets to leave in order, in case it is stuck writing to a dead link.
const GRACE: Duration = Duration::from_secs(2);

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Where keys come from, even when a file comes on standard input.
pub fn keyboard() -> io::Result<File> {
    if io::stdin().is_terminal() {
        Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
    } else {
        File::open("/dev/tty")
    }
}

/// Columns and rows. A terminal that does not say is taken to be 80×24.
pub fn size() -> (u16, u16) {
    let size = rustix::termios::tcgetwinsize(io::stdout()).ok().filter(|size| size.ws_col > 0 && size.ws_row > 0);
    size.map_or((80, 24), |size| (size.ws_col.min(1000), size.ws_row.min(500)))
}

/// Writes in one piece, which the line buffer of standard output would not.
pub fn write(text: &str) -> io::Result<()> {
    File::from(io::stdout().as_fd().try_clone_to_owned()?).write_all(text.as_bytes())
}

pub fn enter() -> io::Result<()> {
    enable_raw_mode()?;
    IS_TAKEN.store(true, Ordering::SeqCst);
    write(ENTER)
}

/// Failures are ignored: the terminal may be gone.
pub fn leave() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = (write(LEAVE), disable_raw_mode());
    }
}

/// A panic on this thread gives the terminal back before it is printed. Other threads' are caught, and shown on screen.
pub fn install_panic_hook() {
    let (main, print) = (std::thread::current().id(), std::panic::take_hook());
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().id() == main {
            leave();
            print(panic);
        }
    }));
}

/// SIGHUP is left fatal, so that a dropped connection ends the process.
pub fn forward_signals(mailbox: Mailbox) -> io::Result<()> {
    let mut signals = Signals::new([SIGWINCH, SIGTSTP, SIGCONT, SIGTERM, SIGINT, SIGQUIT])?;
    spawn("signals", move || {
        for signal in &mut signals {
            let _ = mailbox.send(match signal {
                SIGWINCH => Message::Resized,
                SIGTSTP => Message::Suspend,
                SIGCONT => Message::Continued,
                _ => Message::Terminate(Some(signal)),
            });
            if matches!(signal, SIGTERM | SIGINT | SIGQUIT) {
                std::thread::sleep(GRACE);
                let _ = disable_raw_mode();
                die_of(signal);
            }
        }
    });
    Ok(())
}

pub fn die_of(signal: i32) {
    let _ = emulate_default_handler(signal);
}

/// Stops the process until the shell lets it go on.
pub fn stop() {
    let _ = emulate_default_handler(SIGTSTP);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_panic_of_the_interfaces_own_thread_gives_the_terminal_back() {
        // A panic hook belongs to the whole process, so this runs again in a process of its own.
        const IS_CHILD: &str = "VOXSCOPE_TEST_PANICS";
        if std::env::var_os(IS_CHILD).is_some() {
            install_panic_hook();
            IS_TAKEN.store(true, Ordering::SeqCst);
            let _ = std::thread::spawn(|| panic!("in a worker")).join();
            write("still taken").unwrap();
            panic!("in the interface");
        }
        let name = std::thread::current().name().unwrap().to_owned();
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        let output = child.args([&name, "--exact", "--nocapture"]).env(IS_CHILD, "1").output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(out.contains(&format!("still taken{LEAVE}")), "{out:?}");
        assert!(err.contains("in the interface") && !err.contains("in a worker"), "{err}");
    }
}

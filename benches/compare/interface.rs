//! The real binary on a pseudo-terminal of 120×36 that answers no query.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::inputs::Recolouring;
use crate::terminal::Terminal;
use crate::timing::{ROUNDS, median};

/// Longer than the gap that the interface keeps between frames, so that each key gets a frame of its own.
const PAUSE: Duration = Duration::from_millis(15);
const IDLE: Duration = Duration::from_secs(3);

fn open(path: &Path) -> Terminal {
    let mut terminal = Terminal::voxscope(&[&path]);
    terminal.wait_for("Tree");
    terminal
}

fn settle(terminal: &mut Terminal) {
    while terminal.read(PAUSE) || !terminal.is_between_frames() {}
}

/// The median time from a key to the end of its frame, and the frame's median size. The keys are pressed in turn.
fn press(terminal: &mut Terminal, keys: &[&str]) -> (Duration, usize) {
    let one = |key: &&str| {
        settle(terminal);
        let (started, before) = (Instant::now(), terminal.output.len());
        terminal.press(key);
        terminal.wait_until(key, |terminal| terminal.output.len() > before && terminal.is_between_frames());
        (started.elapsed(), terminal.output.len() - before)
    };
    let samples: Vec<_> = keys.iter().cycle().take(ROUNDS).map(one).collect();
    (median(samples.iter().map(|sample| sample.0)), median(samples.iter().map(|sample| sample.1)))
}

fn process_file(terminal: &Terminal, name: &str) -> String {
    format!("/proc/{}/{name}", terminal.child.process_id().expect("voxscope is running"))
}

fn peak_memory(terminal: &Terminal) -> u64 {
    let status = std::fs::read_to_string(process_file(terminal, "status")).expect("Linux's /proc");
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse::<u64>().ok());
    peak.expect("a peak resident size") << 10
}

fn cpu_time(terminal: &Terminal) -> Duration {
    let threads = std::fs::read_dir(process_file(terminal, "task")).expect("Linux's /proc").flatten();
    let statistics = threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("schedstat")).ok());
    Duration::from_nanos(statistics.filter_map(|line| line.split(' ').next()?.parse::<u64>().ok()).sum())
}

pub fn first_frame(path: &Path) -> Duration {
    median((0..9).map(|_| {
        let (started, _terminal) = (Instant::now(), open(path));
        started.elapsed()
    }))
}

pub struct Keys {
    pub scroll: Duration,
    pub step: Duration,
    pub peak_memory: u64,
}

/// Steps through layers, or frames where there are none, and then scrolls the hex pane near the end of the bytes.
pub fn keys(path: &Path) -> Keys {
    let mut terminal = open(path);
    let steps = if terminal.screen().contains("[ ] layer") { ["]", "["] } else { [".", ","] };
    let step = press(&mut terminal, &steps).0;
    terminal.press("3G");
    Keys { step, scroll: press(&mut terminal, &["k"]).0, peak_memory: peak_memory(&terminal) }
}

pub struct Wire {
    pub idle_bytes: usize,
    pub idle_cpu: Duration,
    pub column_step: usize,
    pub layer_step: usize,
}

pub fn wire(map: &Path) -> Wire {
    let mut terminal = open(map);
    settle(&mut terminal);
    let (bytes, cpu) = (terminal.output.len(), cpu_time(&terminal));
    std::thread::sleep(IDLE);
    settle(&mut terminal);
    Wire {
        idle_bytes: terminal.output.len() - bytes,
        idle_cpu: cpu_time(&terminal).saturating_sub(cpu),
        column_step: press(&mut terminal, &["."]).1,
        layer_step: press(&mut terminal, &["[", "[", "[", "]", "]", "]", "]", "]", "]", "[", "[", "["]).1,
    }
}

/// From the closing of the saved file to the frame that shows its new colour.
pub fn save_to_frame(map: &Path, edit: &Recolouring) -> Duration {
    let mut terminal = Terminal::voxscope(&[&map, &"--at", &edit.offset.to_string()]);
    terminal.wait_for("Tree");
    median((2..2 + ROUNDS).map(|round| {
        settle(&mut terminal);
        std::fs::write(map, edit.bytes(round)).expect("room for a copy of the map");
        let saved = Instant::now();
        terminal.wait_for(&Recolouring::color(round).to_string());
        saved.elapsed()
    }))
}

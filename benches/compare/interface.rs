//! The real binary on a pseudo-terminal of 120×36 that answers no query.

use std::iter::repeat_n;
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

/// For each press of a key, the time to the end of its frame and the frame's size.
fn press<'a>(terminal: &mut Terminal, keys: impl Iterator<Item = &'a str>) -> (Vec<Duration>, Vec<usize>) {
    let one = |key| {
        settle(terminal);
        let (started, before) = (Instant::now(), terminal.output.len());
        terminal.press(key);
        terminal.wait_until(key, |terminal| terminal.output.len() > before && terminal.is_between_frames());
        (started.elapsed(), terminal.output.len() - before)
    };
    keys.map(one).unzip()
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
    let step = median(press(&mut terminal, steps.into_iter().cycle().take(ROUNDS)).0);
    terminal.press("3G");
    Keys { step, scroll: median(press(&mut terminal, repeat_n("k", ROUNDS)).0), peak_memory: peak_memory(&terminal) }
}

pub struct Wire {
    pub idle_bytes: usize,
    pub idle_cpu: Duration,
    pub column_steps: Vec<usize>,
    pub layer_steps: Vec<usize>,
}

pub fn wire(map: &Path) -> Wire {
    let mut terminal = open(map);
    settle(&mut terminal);
    let (bytes, cpu) = (terminal.output.len(), cpu_time(&terminal));
    std::thread::sleep(IDLE);
    settle(&mut terminal);
    let (idle_bytes, idle_cpu) = (terminal.output.len() - bytes, cpu_time(&terminal).saturating_sub(cpu));
    let column_steps = press(&mut terminal, repeat_n(".", 64)).1;
    terminal.press(&"{".repeat(26));
    // Every layer of a classic map, from the sky down.
    Wire { idle_bytes, idle_cpu, column_steps, layer_steps: press(&mut terminal, repeat_n("]", 63)).1 }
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

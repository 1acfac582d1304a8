//! A bar of frames, with keys, named sequences and the current frame.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::theme;
use crate::model::{Element, Subject};

/// The frame that a column of a bar stands for.
pub fn frame_at((first, last): (f64, f64), column: usize, width: usize) -> f64 {
    (first + (last - first) * column as f64 / (width.max(2) - 1) as f64).round()
}

/// The bar and its caption. The keys are the selected joint's, if one is selected.
pub fn lines(
    subject: &Subject,
    selected: Option<Element>,
    frame: f64,
    is_playing: bool,
    width: usize,
) -> Option<[Line<'static>; 2]> {
    let (first, last) = subject.frames()?;
    let column_of = |frame: f64| {
        (((frame - first) / (last - first) * width.saturating_sub(1) as f64).round() as usize)
            .min(width.saturating_sub(1))
    };
    let mut bar: Vec<Span<'static>> = vec!["─".dim(); width.max(1)];
    let sequences = subject.timeline().map_or(&[][..], |timeline| &timeline.sequences);
    let current = sequences.iter().find(|sequence| (sequence.first..=sequence.last).contains(&frame));
    current
        .iter()
        .flat_map(|sequence| column_of(sequence.first)..=column_of(sequence.last))
        .for_each(|column| bar[column] = "━".fg(theme::ACCENT));
    if let Some(scene) = subject.scene().filter(|scene| scene.world.is_none()) {
        let joints = scene.joints.iter().enumerate().filter(|(index, _)| {
            selected.and_then(|element| super::outline::joint_of(scene, element)).is_none_or(|joint| joint == *index)
        });
        for key in joints.take(8).flat_map(|(_, joint)| joint.tracks.key_frames()) {
            bar[column_of(key)].content = "·".into();
        }
    }
    sequences.iter().for_each(|sequence| bar[column_of(sequence.first)] = "│".fg(theme::ACCENT));
    bar[column_of(frame)] = "●".fg(theme::ACCENT).bold();
    let label = subject.timeline().map_or_else(|| format!("frame {frame}"), |timeline| (timeline.label)(frame));
    let name = current.map_or_else(String::new, |sequence| format!("  {}", sequence.name));
    let caption = vec![
        if is_playing { "▶ " } else { "‖ " }.fg(theme::ACCENT),
        label.into(),
        format!("  of {first}-{last}").dim(),
        name.fg(theme::ACCENT),
    ];
    Some([bar.into(), caption.into()])
}

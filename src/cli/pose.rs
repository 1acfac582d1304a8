//! `pose`: where every joint is at a frame.

use glam::DVec3;
use ratatui::style::Stylize;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::args::Target;
use super::{Outcome, Session, Status, about_file, find, shown, subject_at};
use crate::analysis::query::number_json;
use crate::model::Subject;
use crate::model::words::{joined, rounded, shortened};

pub fn run(target: &Target, frame: Option<f64>, session: &mut Session) -> Outcome {
    let document = session.load(&target.file)?.document;
    let place = find(&document, &target.file, target.node.as_deref())?;
    let subject =
        subject_at(&document, &target.file, &place, "model or entity", |subject| matches!(subject, Subject::Scene(_)))?;
    let scene = subject.scene().ok_or_else(String::new)?.built().map_err(|why| about_file(&target.file, why))?;
    let frame = frame.or(place.focus().frame).or(scene.first_frame());
    let pose = scene.pose(frame);
    let (joints, bounds) =
        (scene.joints.iter().enumerate().map(|(index, joint)| (&joint.name, pose.position(index))), pose.bounds());
    if session.is_json {
        let point =
            |point: DVec3| Value::from_iter(point.to_array().map(|part| number_json((part * 1e6).round() / 1e6 + 0.0)));
        let nodes: Vec<_> = joints.map(|(name, position)| json!([name, point(position)])).collect();
        let [min, max] = [bounds.map(|bounds| point(bounds.0)), bounds.map(|bounds| point(bounds.1))];
        session.out.json(&json!({"file": shown(&target.file), "frame": frame, "nodes": nodes, "min": min, "max": max}));
        return Ok(Status::Fine);
    }
    let label = scene
        .timeline
        .as_ref()
        .zip(frame)
        .map_or_else(|| "no keys: the rest pose".to_owned(), |(timeline, frame)| (timeline.label)(frame));
    let beyond = subject.frames().zip(frame).filter(|((first, last), frame)| !(first..=last).contains(&frame));
    let remark = beyond.map_or_else(String::new, |((first, last), _)| {
        format!("  outside {first} to {last}, so the nearest keys hold")
    });
    let theme = session.out.theme;
    let corners = bounds.into_iter().flat_map(|(min, max)| [("(min)".to_owned(), min), ("(max)".to_owned(), max)]);
    let rows: Vec<_> = joints
        .map(|(name, position)| (theme.clean(&shortened(name, 60)).into_owned(), position))
        .chain(corners)
        .collect();
    let width = rows.iter().map(|(name, _)| name.width()).max().unwrap_or(0);
    session.out.line(vec![label.bold(), remark.dim()]);
    for (name, position) in rows {
        session.out.line(format!(
            "{name}{}{}",
            " ".repeat(width - name.width()),
            joined(position.to_array().map(|part| format!(" {:>11}", rounded(part))), "")
        ));
    }
    Ok(Status::Fine)
}

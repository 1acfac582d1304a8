//! Writes a BO2 tree.

use std::fmt::Write;

use super::{Edition, hash};
use crate::model::Bounds;

const OPTIONS: &str = "[META]\nversion=2.0\nspawnOnBlockType=2,3\nspawnSunlight=True\nspawnDarkness=False\nrarity=40\n\
    collisionPercentage=5\nspawnElevationMin=60\nspawnElevationMax=120\nrandomRotation=True\ntree=True\nspawnInBiome=Forest,Plains\n[DATA]\n";

/// A tree whose crown has this radius. The edited one bears pumpkins.
pub fn oak(radius: i64, edition: Edition) -> String {
    let (mut text, crown) = (OPTIONS.to_owned(), radius + 3);
    for [x, y, z] in (Bounds { min: [-radius, -1, -radius], max: [radius, crown + radius, radius] }).cells() {
        let distance = ((x * x + z * z) as f32 + ((y - crown) as f32 * 1.35).powi(2)).sqrt();
        let block = match () {
            () if x == 0 && z == 0 && y <= crown || y <= 0 && x.abs() + z.abs() == 1 => "17.0",
            () if y == crown - 2 && z == 0 && (1..radius).contains(&x) => "17.4",
            () if edition == Edition::Edited && y == crown - 3 && x.abs() == 2 && z.abs() == 2 => "86.0",
            () if distance < radius as f32 + hash(x, y, z) - 0.3 => "18.0",
            () => continue,
        };
        let _ = writeln!(text, "{x},{z},{y}:{block}");
    }
    text
}

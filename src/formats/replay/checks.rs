//! The rules about an archive's entries, and about which entries it has.

use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::listing::{Flavor, Listing};
use super::materials;
use super::package::{Finding, Package};
use super::rules::{replay, vcap};
use crate::decode::image::png_size;
use crate::decode::json::{self, Json};
use crate::decode::limits::Budget;
use crate::decode::obj::{self, Obj};
use crate::decode::text::Text;
use crate::decode::zip::Entry;
use crate::model::words::quoted;
use crate::model::{Report, Rule, Span, Syntax};

pub fn obj_text(content: &Span) -> Text {
    Text::open(content, Syntax { line_comment: Some("#") }).0
}

/// The id in `FOLDER/ID.EXTENSION`.
pub fn id_in<'a>(name: &'a str, folder: &str, extension: &str) -> Option<&'a str> {
    name.strip_prefix(folder)?.strip_suffix(extension)
}

pub fn entry(listing: &Listing, entry: &Entry, content: &Span, budget: &Budget, report: &mut Report) -> Finding {
    let name = entry.name.as_str();
    match listing.flavor {
        _ if name.ends_with(".png") => return texture(name, content, budget, report),
        Flavor::Format2 | Flavor::Other => {}
        Flavor::Replay if name == "meta.json" => meta(content, report),
        Flavor::Replay if name == "world.vcap" => {
            report.add(&vcap::FOREIGN_FILE, content.clone(), "world.vcap is no zip")
        }
        Flavor::Replay if let Some(id) = id_in(name, "entities/", ".xml") => {
            if !id.contains('/') {
                return Finding::Entity(Entity::read(content, report).check(Some(listing), report));
            }
            report.add(
                &replay::ENTITY_IN_SUBFOLDER,
                entry.header.clone(),
                format_args!("{name} is not directly in entities/"),
            );
        }
        Flavor::Vcap if id_in(name, "mesh/", ".obj").is_some() => {
            if let Err(fault) = obj::COST.afford(content.bytes(), content) {
                fault.report(listing.flavor.rules().obj_invalid, report);
                return Finding::Nothing;
            }
            let obj = Obj::parse(obj_text(content));
            mesh(&obj, Some(listing), report);
            layers(&obj, listing, report);
            return Finding::Mesh {
                has_vertices: !obj.positions.is_empty(),
                material: obj.materials.first().map(|used| used.name.clone()),
            };
        }
        _ if id_in(name, "mat/", ".json").is_some() => materials::check(content, listing, report),
        Flavor::Vcap if name.starts_with("mat/") => {
            report.add(
                &vcap::STRAY_MAT_ENTRY,
                entry.header.clone(),
                format_args!("the entry {name} is under mat/, but is no .json file"),
            );
        }
        _ => {}
    }
    Finding::Nothing
}

fn texture(name: &str, content: &Span, budget: &Budget, report: &mut Report) -> Finding {
    let size = png_size(content.bytes());
    if let Some([width, height]) = size {
        let pixel_bytes = (width as usize).saturating_mul(height as usize).saturating_mul(4);
        if let Err(fault) =
            budget.allow(pixel_bytes, &content.part(16, 8), &format!("{name} is {width}×{height}, and its pixels take"))
        {
            fault.report(&replay::ENTRY_CORRUPT, report);
        }
    }
    Finding::Texture(size)
}

/// The JSON object in an entry. Anything else is reported under `rule`.
pub fn object(content: &Span, rule: &'static Rule, report: &mut Report) -> Option<Json> {
    match json::parse(content) {
        (_, Some(fault)) => fault.report(rule, report),
        (Some(json), None) if json.members().is_some() => return Some(json),
        _ => report.add(rule, content.clone(), "the JSON is not an object"),
    }
    None
}

fn meta(content: &Span, report: &mut Report) {
    let Some(meta) = object(content, &replay::META_INVALID, report) else { return };
    let is_integer = |item: &Json| item.number().is_some_and(|number| number.fract() == 0.0);
    match (meta.get("offset"), meta.get("origin")) {
        (Some(offset), _)
            if offset
                .items()
                .and_then(<[Json]>::first_chunk::<3>)
                .is_some_and(|items| items.iter().all(is_integer)) => {}
        (Some(offset), _) => {
            report.add(&replay::META_INVALID, offset.span.clone(), "offset is not an array of three integers")
        }
        (None, Some(origin)) => report.add(
            &replay::OFFSET_MISSING,
            origin.span.clone(),
            "meta.json has `origin`, but the importer reads `offset`",
        ),
        (None, None) => report.add(&replay::OFFSET_MISSING, meta.span.clone(), "meta.json has no `offset`"),
    }
}

/// A bare entity has no listing, and so no materials to miss.
pub fn mesh(obj: &Obj, listing: Option<&Listing>, report: &mut Report) {
    let rules = listing.map_or(Flavor::Replay, |listing| listing.flavor).rules();
    obj.faults.iter().for_each(|fault| fault.report(rules.obj_invalid, report));
    for used in obj
        .materials
        .iter()
        .filter(|used| listing.is_some_and(|listing| listing.lacks(&materials::entry_name(&used.name))))
    {
        let message = format_args!(
            "usemtl names {}, but this archive has no {}",
            quoted(&used.name),
            materials::entry_name(&used.name)
        );
        report.add(rules.material_missing, obj.text.span(used.line.clone()), message);
    }
}

fn layers(obj: &Obj, listing: &Listing, report: &mut Report) {
    let is_unfit = |id: &str| id.contains('/') || listing.lacks(&materials::entry_name(id));
    if obj.groups.len() < 2 || !obj.materials.iter().any(|used| is_unfit(&used.name)) {
        return;
    }
    let mut seen = FxHashMap::default();
    for face in &obj.faces {
        let mut corners: Vec<_> = obj
            .corners(face)
            .iter()
            .map(|corner| (obj.positions[corner.position as usize] + 0.0).to_array().map(f32::to_bits))
            .collect();
        corners.sort_unstable();
        let (Some(group), Some(material)) =
            (face.group.map(|group| &obj.groups[group].name), face.material.map(|used| &obj.materials[used]))
        else {
            continue;
        };
        let (first_group, first) = *seen.entry(corners).or_insert((group, material));
        if first_group != group
            && first.name != material.name
            && let Some(unfit) = [material, first].into_iter().find(|used| is_unfit(&used.name))
        {
            let message = format_args!(
                "{} is layered over {}, and {} is missing or has `/` in its id",
                material.name, first.name, unfit.name
            );
            report.add(&vcap::LAYER_MATERIAL, obj.text.span(unfit.line.clone()), message);
        }
    }
}

pub fn archive(package: &Package, report: &mut Report) {
    let (listing, whole) = (&package.listing, &package.archive.span);
    let required: &[(&str, &Rule)] = match listing.flavor {
        Flavor::Replay => &[("meta.json", &replay::META_MISSING), ("world.vcap", &replay::WORLD_MISSING)],
        Flavor::Vcap => &[("world.dat", &vcap::WORLD_MISSING), ("meta.json", &vcap::META_MISSING)],
        Flavor::Format2 => {
            return report.add(
                &replay::FORMAT_2,
                whole.clone(),
                "this archive is in format 2, of the exporter's 0.10 rewrite",
            );
        }
        Flavor::Other => &[],
    };
    for (name, rule) in required.iter().filter(|(name, _)| listing.lacks(name)) {
        report.add(rule, whole.clone(), format_args!("the archive has no {name}"));
    }
}

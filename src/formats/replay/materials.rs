//! The unified material system: its rules, its nodes, and how a material is drawn.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::checks;
use super::listing::{Flavor, Listing};
use super::package::Package;
use crate::decode::image;
use crate::decode::json::{self, Json};
use crate::decode::obj::{Context, Look};
use crate::model::words::{quoted, suggestion};
use crate::model::{Image, Lazy, Link, Node, Report, Rgb, Span, lazy};

const MIX_MODES: &str = "mix darken multiply burn lighten screen dodge add overlay soft_light linear_light difference subtract divide hue saturation color value";
const BLEND_MODES: &str = "opaque clip hashed blend";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    /// A texture, since the importer cannot take a constant.
    Color,
    /// A number, three numbers or a texture.
    Field,
    Mode(&'static str),
    Other,
}

/// Key, type, default and meaning.
const KEYS: [(&str, Type, &str, &str); 11] = [
    ("color", Type::Color, "", "The base colour; its texture also gives alpha."),
    ("color2", Type::Color, "1, 1, 1", "A tint mixed into the base colour."),
    ("color2_blend_mode", Type::Mode(MIX_MODES), "multiply", "How the tint is mixed in."),
    ("roughness", Type::Field, "0.5", "From 0, a mirror, to 1."),
    ("metallic", Type::Field, "0", "From 0 to 1."),
    ("normal", Type::Field, "0.5, 0.5, 1", "An OpenGL normal map."),
    ("emission", Type::Color, "0", "The glow."),
    ("emission_strength", Type::Other, "1", "What the glow is multiplied by."),
    ("blend_mode", Type::Mode(BLEND_MODES), "opaque", "How alpha is treated."),
    ("overrides", Type::Other, "", "Attributes that take their value from a block's colour or an entity's channel."),
    ("tags", Type::Other, "", "Free hints, which the importer ignores."),
];

pub fn entry_name(id: &str) -> String {
    format!("mat/{id}.json")
}

/// The PNG that a texture id means. Only a vcap's textures can be animated.
fn texture_entry(id: &str, listing: &Listing) -> String {
    let is_animated = listing.flavor == Flavor::Vcap && listing.has(&format!("tex/{id}.json"));
    format!("tex/{id}{}.png", if is_animated { "_spritesheet" } else { "" })
}

fn is_set(material: &Json, flag: &str) -> bool {
    material.get(flag).is_some_and(|flag| flag.value() == true.into())
}

fn override_of<'a>(material: &'a Json, key: &str) -> Option<&'a str> {
    let old_form = (key == "color2" && is_set(material, "useVertexColors")).then_some("$VERTEX_COLOR");
    material.get("overrides").and_then(|overrides| overrides.get(key)?.string()).or(old_form)
}

pub fn check(content: &Span, listing: &Listing, report: &mut Report) {
    let rules = listing.flavor.rules();
    let Some(material) = checks::object(content, rules.material_invalid, report) else { return };
    for (key, kind, ..) in KEYS {
        let Some(value) = material.get(key).filter(|_| override_of(&material, key).is_none()) else {
            continue;
        };
        let span = value.span.clone();
        match (kind, value.string()) {
            (Type::Mode(modes), name)
                if !name.is_some_and(|name| modes.split(' ').any(|mode| mode.eq_ignore_ascii_case(name))) =>
            {
                let name = value.value().to_string();
                report.add(
                    rules.material_invalid,
                    span,
                    format_args!(
                        "{key} is {}, which is no such mode{}",
                        quoted(&name),
                        suggestion(&name, modes.split(' '))
                    ),
                );
            }
            (Type::Color | Type::Field, Some(id)) if listing.lacks(&texture_entry(id, listing)) => {
                report.add(
                    rules.texture_missing,
                    span,
                    format_args!("{key} names {}, but this archive has no {}", quoted(id), texture_entry(id, listing)),
                );
            }
            (Type::Color, None) if value.number().is_some() || value.items().is_some() => {
                report.add(rules.material_constant_color, span, format_args!("{key} is a constant, not a texture"));
            }
            _ => {}
        }
    }
}

/// A material's members with their links, then the defaults of those that it leaves out.
pub fn nodes(material: &Json, listing: &Listing) -> Vec<Node> {
    let written = material.member_nodes().into_iter().map(|node| {
        let Some((key, kind, _, about)) = KEYS.into_iter().find(|known| known.0 == node.name) else {
            return node;
        };
        let texture = material.get(key).and_then(Json::string).filter(|_| matches!(kind, Type::Color | Type::Field));
        match (override_of(material, key), texture) {
            (Some(name), _) => node.note(format!("overridden by {name}")),
            (None, Some(id)) => node.link(listing.link_to(&texture_entry(id, listing))),
            (None, None) => node,
        }
        .about(about)
    });
    let defaults = KEYS
        .into_iter()
        .filter(|(key, _, default, _)| !default.is_empty() && material.get(key).is_none())
        .map(|(key, _, default, about)| {
            let (value, why) = match override_of(material, key) {
                Some(name) => (name, "override"),
                None if key == "blend_mode" && is_set(material, "transparent") => ("hashed", "from transparent"),
                None => (default, "default"),
            };
            Node::derived(key, &material.span, value).note(why).about(about)
        });
    written.chain(defaults).collect()
}

/// The materials and textures of one archive, for linking to and drawing with.
#[derive(Clone)]
pub struct Library(Option<Arc<Shelves>>);

struct Shelves {
    package: Arc<Package>,
    images: Mutex<FxHashMap<usize, Lazy<Result<Image, String>>>>,
}

impl Library {
    pub fn of(package: &Arc<Package>) -> Self {
        Self(Some(Arc::new(Shelves { package: package.clone(), images: Mutex::default() })))
    }

    pub fn none() -> Self {
        Self(None)
    }

    /// The pixels of a PNG entry, decoded once for all that use it.
    pub fn image(&self, name: &str) -> Option<Lazy<Result<Image, String>>> {
        let Shelves { package, images } = &**self.0.as_ref()?;
        let index = package.listing.index_of(name)?;
        let mut images = images.lock().unwrap_or_else(PoisonError::into_inner);
        let image = images.entry(index).or_insert_with(|| {
            let animation = name.strip_suffix("_spritesheet.png").and_then(|id| package.file(&format!("{id}.json")));
            let (content, animation) =
                (package.files[index].content.clone(), animation.map(|file| file.content.clone()));
            lazy(move || {
                let frames = animation.and_then(|content| json::parse(&content).0?.get("frame_count")?.number());
                image::decode(content.bytes(), frames.unwrap_or(1.0) as usize)
            })
        });
        Some(image.clone())
    }

    pub fn look(&self, id: &str) -> Look {
        let textured = || {
            let package = &self.0.as_ref()?.package;
            let material = json::parse(&package.file(&entry_name(id))?.content).0?;
            Some(Look {
                color: Rgb([255; 3]),
                texture: Some(self.image(&texture_entry(material.get("color")?.string()?, &package.listing))?),
            })
        };
        textured().unwrap_or(Look::PLAIN)
    }

    /// For the nodes of the OBJ text that is mesh number `mesh` of its scene.
    pub fn obj_context(&self, mesh: usize) -> Context {
        let listing = self
            .0
            .as_ref()
            .map(|shelves| shelves.package.listing.clone())
            .filter(|listing| listing.flavor != Flavor::Format2);
        let material_link = move |id: &str| -> Option<Link> { Some(listing.as_ref()?.link_to(&entry_name(id))) };
        Context { mesh, material_link: Arc::new(material_link) }
    }
}

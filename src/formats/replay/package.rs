//! An opened archive: every entry inflated once and checked, and kept only if it is needed again.

use std::sync::Arc;

use rayon::prelude::*;

use super::entity::Summary;
use super::listing::{Flavor, Listing, ZIP_KEY};
use super::world::World;
use super::{checks, format2};
use crate::decode::Fault;
use crate::decode::limits::{ARCHIVE_DEPTH, Budget, MAX_ARCHIVE_DEPTH};
use crate::decode::zip::{self, Archive, Entry};
use crate::model::{KeyMaker, Mount, NodePath, Report, Source, Span};

/// What checking an entry learnt of it.
pub enum Finding {
    Nothing,
    Entity(Summary),
    /// `material` is the first that it uses.
    Mesh {
        has_vertices: bool,
        material: Option<String>,
    },
    Texture(Option<[u32; 2]>),
    Archive(Arc<Package>),
}

pub struct File {
    pub name: String,
    /// All of a source of its own.
    pub content: Span,
    /// Whether it inflated whole and passed its CRC.
    pub is_sound: bool,
    pub finding: Finding,
}

pub struct Package {
    pub archive: Archive,
    pub listing: Arc<Listing>,
    /// One for each entry.
    pub files: Vec<File>,
    /// Its own, in a vcap.
    world: Option<Arc<World>>,
}

impl Package {
    pub fn open(
        data: &Span,
        flavor: Flavor,
        base: NodePath,
        depth: usize,
        budget: &Budget,
        report: &mut Report,
    ) -> Arc<Self> {
        let archive = Archive::read(data, budget);
        let listing = Arc::new(Listing::new(&archive, refine(&archive, flavor), base));
        let rules = listing.flavor.rules();
        archive.unfinished.iter().for_each(|fault| fault.report(rules.zip_truncated, report));
        archive.faults.iter().for_each(|fault| fault.report(rules.entry_corrupt, report));

        // Sizes are accounted for in order, so that which entry passes a limit does not depend on the threads.
        let mut names = KeyMaker::default();
        let plans: Vec<_> = archive
            .entries
            .iter()
            .map(|entry| {
                (
                    data.source.inner_name(&names.unique(&entry.name)),
                    budget.spend(entry.size, &entry.span(), &entry.name),
                )
            })
            .collect();
        let opener = Opener { listing: &listing, depth, budget };
        // Reports are folded as they come, since each can hold a thousand places of every rule.
        let runs: Vec<(Vec<File>, Report)> = archive
            .entries
            .par_iter()
            .zip(plans)
            .enumerate()
            .map(|(index, (entry, plan))| opener.file(index, entry, plan))
            .fold(Default::default, |(mut files, mut report): (Vec<File>, Report), (file, found)| {
                files.push(file);
                report.merge(found);
                (files, report)
            })
            .collect();
        let files = runs.into_iter().flat_map(|(files, found)| {
            report.merge(found);
            files
        });
        let mut package = Self { files: files.collect(), archive, listing, world: None };
        checks::archive(&package, report);
        if package.listing.flavor == Flavor::Vcap {
            package.world = World::read(&package, budget, report).map(Arc::new);
        }
        Arc::new(package)
    }

    pub fn file(&self, name: &str) -> Option<&File> {
        self.listing.index_of(name).map(|index| &self.files[index])
    }

    /// The archive that holds the world: this one, or its `world.vcap`.
    pub fn world_package(&self) -> Option<&Self> {
        match self.file("world.vcap").map(|file| &file.finding) {
            Some(Finding::Archive(inner)) if self.listing.flavor == Flavor::Replay => Some(inner),
            _ => (self.listing.flavor == Flavor::Vcap).then_some(self),
        }
    }

    pub fn world(&self) -> Option<&Arc<World>> {
        self.world_package()?.world.as_ref()
    }

    /// Lists this archive's source and those of all that it holds.
    pub fn mount(&self, mounts: &mut Vec<Mount>) {
        mounts.push(Mount { source: self.archive.span.source.clone(), home: self.listing.base().join(ZIP_KEY) });
        for (file, path) in self.files.iter().zip(&self.listing.paths) {
            let Some(home) = path.clone() else { continue };
            let packing = self
                .world
                .as_ref()
                .and_then(|world| world.packing.as_ref())
                .filter(|packing| packing.file.is_in(&file.content.source));
            match (&file.finding, packing) {
                (Finding::Archive(inner), _) => inner.mount(mounts),
                (_, Some(packing)) => {
                    mounts.push(Mount { source: file.content.source.clone(), home: home.join(packing.method.name()) });
                    mounts.push(Mount { source: packing.payload.source.clone(), home });
                }
                _ => mounts.push(Mount { source: file.content.source.clone(), home }),
            }
        }
    }
}

/// Tells format 2 and ReplayMod's recordings from the archive that was expected.
fn refine(archive: &Archive, expected: Flavor) -> Flavor {
    let has = |name| archive.entries.iter().any(|entry| entry.name == name);
    match expected {
        Flavor::Replay if has("world.vcap") => expected,
        _ if has("recording.tmcpr") => Flavor::Other,
        Flavor::Replay if has("world.json") || has("entities.json") || format2::has_version_2(archive) => {
            Flavor::Format2
        }
        _ => expected,
    }
}

struct Opener<'a> {
    listing: &'a Arc<Listing>,
    depth: usize,
    budget: &'a Budget,
}

impl Opener<'_> {
    fn file(&self, index: usize, entry: &Entry, (source_name, allowed): (String, Result<(), Fault>)) -> (File, Report) {
        let mut report = Report::default();
        let (bytes, fault) = allowed.map_or_else(|refusal| (Vec::new(), Some(refusal)), |()| entry.inflate());
        let is_sound = fault.is_none() && !entry.is_cut();
        let mut content = Source::new(Some(source_name.clone()), bytes).whole();
        let finding = self
            .inner_archive(index, entry, &content, &mut report)
            .unwrap_or_else(|| checks::entry(self.listing, entry, &content, self.budget, &mut report));
        if !is_sound {
            // Whatever is wrong inside a damaged entry follows from the damage.
            report = Report::default();
            fault.iter().for_each(|fault| fault.report(self.listing.flavor.rules().entry_corrupt, &mut report));
        }
        // These make up most of an archive, and are inflated again if they are ever looked at.
        if matches!(finding, Finding::Entity(_) | Finding::Texture(_)) && report.problems().is_empty() {
            let (entry, form) = (entry.clone(), content.source.text_form());
            content = Source::deferred(Some(source_name), content.len(), move || entry.inflate().0).whole();
            form.into_iter().for_each(|form| content.source.mark_text(form));
        }
        (File { name: entry.name.clone(), content, is_sound, finding }, report)
    }

    fn inner_archive(&self, index: usize, entry: &Entry, content: &Span, report: &mut Report) -> Option<Finding> {
        let is_world = self.listing.flavor == Flavor::Replay && entry.name == "world.vcap";
        if !(zip::is_zip(content.bytes()) || is_world && content.is_empty()) {
            return None;
        }
        if self.depth >= MAX_ARCHIVE_DEPTH {
            let message =
                format_args!("{} is an archive nested deeper than the limit of {MAX_ARCHIVE_DEPTH}", entry.name);
            report.add(&ARCHIVE_DEPTH, entry.span(), message);
            return Some(Finding::Nothing);
        }
        let (flavor, base) = (if is_world { Flavor::Vcap } else { Flavor::Other }, self.listing.paths[index].clone()?);
        Some(Finding::Archive(Package::open(content, flavor, base, self.depth + 1, self.budget, report)))
    }
}

//! Withholding from a store: from each change, and from what it holds when the choice is made.

use super::bulk::Bulk;
use super::change::Change;
use super::graphs::Graphs;
use super::pattern::Pattern;
use super::progress::Progress;
use super::settings::Settings;
use super::shared::Writer;
use super::snapshot::no_graphs;
use super::upload::Stated;
use super::{SEARCH_FOLDER, Store};
use crate::error::Result;
use crate::input::record::Aliases;
use crate::input::{Notices, Sieve, Withheld};
use oxrdf::Quad;
use std::collections::BTreeMap;
use std::{fs, io};

impl Store {
    pub(crate) fn withheld(&self) -> &Withheld {
        &self.withheld
    }

    /// Makes the store remember what it withholds, and removes from its files what that newly covers.
    pub(super) fn settle_withheld(
        &self,
        aliases: &Aliases,
        progress: &Progress,
        notices: Notices,
    ) -> Result<()> {
        let remembered = match &self.shared.writer()?.disk {
            Some(disk) => disk.folder.manifest.derivation.settings.withheld.clone(),
            None => Withheld::default(),
        };
        if remembered == self.withheld {
            return Ok(());
        }
        let mut writer = self.ready_writer()?;
        let Some(disk) = &mut writer.disk else { return Err(no_graphs()) };
        let mut derivation = disk.folder.manifest.derivation.clone();
        derivation.settings.withheld = self.withheld.clone();
        if remembered.includes(&self.withheld) {
            return disk.folder.remember(derivation);
        }
        self.rewrite(&mut writer, derivation.settings, aliases, progress, notices)
    }

    /// A removal would leave its text in RocksDB's files, so what stays goes into new ones.
    pub(super) fn rewrite(
        &self,
        writer: &mut Writer,
        settings: Settings,
        aliases: &Aliases,
        progress: &Progress,
        notices: Notices,
    ) -> Result<()> {
        let sieve = Sieve::new(&settings.withheld, aliases, &settings.vocabulary()?);
        let Some(mut sieve) = sieve else { return Ok(()) };
        let engine = self.shared.read(|version| version.engine.clone()).ok_or_else(no_graphs)?;
        let old = Graphs::latest(engine);
        let stated = || old.stated(Pattern::default()).inspect(|_| progress.advance(1));
        progress.begin("reading the store", None);
        sieve.survey(|| Ok(stated()))?;
        match self.folder().map(|folder| fs::remove_dir_all(folder.join(SEARCH_FOLDER))) {
            Some(Err(error)) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
            _ => {}
        }
        self.replace_generation(writer, None, settings, |site| {
            let mut bulk = Bulk::new(site, progress)?;
            progress.begin("storing", None);
            bulk.state(|sink| {
                stated().try_for_each(|quad| sieve.pass(quad?).map_or(Ok(()), &mut *sink))
            })?;
            for name in old.names() {
                let name = name?;
                if old.quads(Pattern::default().in_graph(name.as_ref())).next().is_none() {
                    bulk.create_graph(name.as_ref())?;
                }
            }
            Ok(bulk)
        })?;
        notices(format!("From what the store held: {}", sieve.report()));
        Ok(())
    }

    /// If nothing is withheld: how many statements each choice that has a name would withhold.
    pub(crate) fn could_withhold(&self) -> BTreeMap<String, u64> {
        let mut counts = BTreeMap::new();
        if let Ok(index) = self.index()
            && self.withheld.is_empty()
            && let Some(mut sieve) =
                Sieve::new(&Withheld::personal(), &Aliases::default(), index.rules.added())
        {
            for (predicate, uses) in index.predicates() {
                if let Some(choice) = sieve.choice_for(predicate).filter(|_| uses.stated > 0) {
                    *counts.entry(choice.to_string()).or_default() += uses.stated;
                }
            }
        }
        counts
    }
}

impl Change {
    /// Inserts the statements of one operation, but for those that are withheld.
    pub fn insert_all(&mut self, quads: Vec<Quad>) -> Result<()> {
        let sieve = Sieve::new(&self.withheld, &Aliases::default(), self.index.rules.added());
        let Some(mut sieve) = sieve else {
            return quads.into_iter().try_for_each(|quad| self.insert(quad));
        };
        sieve.survey(|| Ok(quads.iter().cloned().map(Ok)))?;
        let removals = sieve.removals(&Stated(&self.graphs))?;
        removals.into_iter().try_for_each(|quad| self.remove(quad))?;
        quads.into_iter().filter_map(|quad| sieve.pass(quad)).try_for_each(|quad| self.insert(quad))
    }
}

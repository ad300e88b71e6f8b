//! Samples that have fewer events than another, or cleaner ones.

use std::sync::Arc;

use seismetry_catalogue::{Catalogue, Error as CatalogueError, Event, Field};
use seismetry_numeric::counted;
use seismetry_quality::{Artefact, Cleaned, Cleaning, Flaw, misplaced_epicentres, stray_epicentres};

use super::Sample;
use crate::quality::{Known, depths_km};
use crate::{Error, Warning};

/// A child of the seed that no analysis uses.
const THINNING: u64 = 1 << 42;

impl Sample<'_> {
    /// The sample as it was before any cleaning.
    pub fn as_selected(&self) -> &Self {
        self.as_selected.as_deref().unwrap_or(self)
    }

    /// What has been left out of it or spread.
    pub fn cleaning(&self) -> &[Cleaning] {
        self.cleaning.as_deref().unwrap_or_default()
    }

    /// Its events with the coordinates that their file gives, for tables of events.
    pub(crate) fn as_listed(&self) -> &Catalogue {
        self.as_listed.as_ref().unwrap_or(&self.catalogue)
    }

    /// The sample without exact repeats and misplaced epicentres, unless that has been done.
    pub(crate) fn tidied(&self) -> Result<Option<Self>, Error> {
        if self.cleaning.is_some() {
            return Ok(None);
        }
        let has_repeats = self.warnings.iter().any(|warning| warning.code == "duplicates");
        let repeats = if has_repeats { self.catalogue.exact_repeats() } else { Vec::new() };
        let mut tidied = self.keeping_if(|event| repeats.binary_search(&event.index()).is_err())?;
        // Reading has already warned of the repeats that it merged.
        let (events, named) = (repeats.len() + self.context.merged_repeats, repeats.len());
        let action =
            (named > 0).then(|| format!("left out {}", counted(named, "repeated event", "repeated events")));
        let done = Cleaning { code: "duplicates", events, action: action.unwrap_or_default() };
        tidied.cleaning = Some(Vec::from_iter((events > 0).then_some(done)));
        // What is left of that warning is of equal rows that may be different earthquakes.
        tidied.warnings.retain(|warning| warning.code != "duplicates" || repeats.is_empty());
        // The events that trigger in ETAS are selected afresh.
        tidied.selection.drop_duplicates = true;

        let strays =
            self.region.is_none().then(|| misplaced_epicentres(tidied.catalogue.epicentres())).flatten();
        let strays = Vec::from_iter(strays.map(|strays| tidied.naming_the_largest(strays)));
        let mut tidied = tidied.without(&strays, false)?.unwrap_or(tidied);
        tidied.as_selected = Some(Arc::new(self.clone()));
        Ok(Some(tidied))
    }

    /// Says which of the `strays` matters most, so that its line can be found and mended.
    fn naming_the_largest(&self, mut strays: Artefact) -> Artefact {
        let Flaw::StrayEpicentres(indices) = &strays.flaw else { return strays };
        let sized =
            |&index: &usize| self.catalogue.event(index).and_then(|event| Some((event.magnitude()?, event)));
        if let Some((mag, event)) = indices.iter().filter_map(sized).max_by(|a, b| a.0.total_cmp(&b.0)) {
            let which = if indices.len() > 1 { "the largest is " } else { "" };
            strays.message += &format!(" ({which}the M {mag:.1} with the id {})", event.id());
        }
        strays
    }

    /// The epicentres far from all others. Within a region that was given, every place is meant.
    pub(crate) fn strays(&self) -> Option<Artefact> {
        self.region.is_none().then(|| stray_epicentres(self.catalogue.epicentres()))?
    }

    /// The events that have all of `fields`, if some do not.
    pub(crate) fn requiring(&self, fields: &[Field]) -> Result<Option<Self>, Error> {
        let mut narrowed: Option<Self> = None;
        for &field in fields {
            let sample = narrowed.as_ref().unwrap_or(self);
            let lacking = sample.catalogue.events().filter(|event| !event.has(field)).count();
            if lacking > 0 {
                if !self.source.has(field) {
                    return Err(CatalogueError::Absent(field).into());
                }
                let mut rest = sample.keeping_if(|event| event.has(field))?;
                let message = format!("left out {} with no {field}", counted(lacking, "event", "events"));
                rest.warnings.push(Warning::new("missing_values", message));
                narrowed = Some(rest);
            }
        }
        Ok(narrowed)
    }

    pub(crate) fn with_min_mag(&self, min_mag: f64) -> Result<Self, Error> {
        let mut selection = self.selection.clone();
        selection.min_mag = Some(min_mag);
        let narrowed =
            self.keeping_if(|event| event.has(Field::Magnitude) && selection.within_limits(event))?;
        Ok(Self { selection, ..narrowed })
    }

    /// So many of the events, at random from the seed.
    pub(crate) fn thinned(&self, events: usize) -> Self {
        let stream = &mut self.seed().child(THINNING).stream(0);
        let mut kept = rand::seq::index::sample(stream, self.catalogue.len(), events).into_vec();
        kept.sort_unstable();
        self.keeping(&self.catalogue, &kept)
    }

    /// The sample without those of `artefacts` that have a remedy, if any has. An event that is spread to beyond the
    /// region or the limits of depth goes if the analysis `needs_window`.
    pub(crate) fn without(&self, artefacts: &[Artefact], needs_window: bool) -> Result<Option<Self>, Error> {
        if artefacts.is_empty() {
            return Ok(None);
        }
        let cleaned =
            Cleaned::new(self.catalogue.epicentres(), &depths_km(&self.catalogue), artefacts, self.seed());
        if cleaned.done.is_empty() {
            return Ok(None);
        }
        let has_moved = cleaned.epicentres().is_some() || cleaned.depths_km.is_some();
        let mut events = self.catalogue().clone();
        if let Some(epicentres) = cleaned.epicentres() {
            events = events.with_epicentres(epicentres)?;
        }
        if let Some(depths_km) = cleaned.depths_km {
            events = events.with_depths_km(depths_km)?;
        }
        let mut kept = cleaned.kept;
        if has_moved && needs_window {
            let inside = self.region().map(|region| region.indices_in(&events)).transpose()?;
            kept.retain(|index| inside.as_ref().is_none_or(|inside| inside.binary_search(index).is_ok()));
            kept.retain(|&index| {
                events.event(index).is_some_and(|event| self.selection.within_limits(event))
            });
        }
        if kept.is_empty() {
            return Err(Error::NoEvents { events: self.source.len() });
        }
        let mut sample = self.keeping(&events, &kept);
        sample.as_listed = has_moved.then(|| self.as_listed().subset(&kept));
        sample.cleaning.get_or_insert_default().extend(cleaned.done);
        Ok(Some(sample))
    }

    fn keeping_if(&self, is_kept: impl Fn(Event<'_>) -> bool) -> Result<Self, Error> {
        let kept = Vec::from_iter(self.catalogue.events().filter(|&event| is_kept(event)).map(Event::index));
        match kept.len() {
            0 => Err(Error::NoEvents { events: self.source.len() }),
            events if events == self.catalogue.len() => Ok(self.clone()),
            _ => Ok(self.keeping(&self.catalogue, &kept)),
        }
    }

    fn keeping(&self, events: &Catalogue, indices: &[usize]) -> Self {
        Self {
            source: self.source,
            selection: self.selection.clone(),
            region: self.region.clone(),
            catalogue: Arc::new(events.subset(indices)),
            as_listed: None,
            as_selected: self.as_selected.clone(),
            cleaning: self.cleaning.clone(),
            warnings: self.warnings.clone(),
            known: Known::default(),
            context: self.context.clone(),
        }
    }
}

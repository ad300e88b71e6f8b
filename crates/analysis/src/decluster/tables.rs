//! The findings as tables, for a person and in CSV.

use seismetry_catalogue::Catalogue;
use seismetry_figures::report::Block;

use super::DeclusterFindings;
use crate::table::id_of;
use crate::text::facts;
use crate::{Error, Present, Table};

impl Present for DeclusterFindings {
    fn describe(&self) -> Vec<Block> {
        vec![facts(
            self.overview().into_iter().chain(self.threshold.clone().map(|words| ("Threshold η₀", words))),
        )]
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let with_share = |count: f64| format!("{count:.0}  ({:.1}%)", 100.0 * count / self.events as f64);
        let events = ("Events", self.events.to_string());
        let background = ("Background", with_share(self.background_events as f64));
        let sum = self.expected_background_events.map(|count| ("Sum of probabilities", with_share(count)));
        [events, background].into_iter().chain(sum).collect()
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let mut events = Table::of_events("events", self.catalogue.clone())
            .column("background", |&event| self.is_background.get(event).copied());
        if let Some(probabilities) = &self.probabilities {
            events = events.column("background_probability", |&event| probabilities.get(event).copied());
        }
        if let Some(mainshocks) = &self.mainshocks {
            events = events.column("mainshock_id", |&event| id_of(&self.catalogue, *mainshocks.get(event)?));
        }
        Ok(vec![Table::of_events("background", self.background()?).finish(), events.finish()])
    }

    fn kept_events(&self) -> Result<Option<Catalogue>, Error> {
        self.background().map(Some)
    }
}

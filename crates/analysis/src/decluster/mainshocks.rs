//! The largest events of families, which a draw of the background can drop.

use seismetry_clusters::{ClusterSettings, Events};
use seismetry_numeric::message;

use super::DeclusterFindings;
use crate::text::{counted, date};
use crate::{Error, Warning};

const MOST_NAMED: usize = 8;

impl DeclusterFindings {
    /// Puts back the mainshocks that were dropped, or else names the largest of them in a warning.
    pub(super) fn mind_mainshocks(
        mut self,
        events: &Events,
        mc: Option<f64>,
        keep: bool,
    ) -> Result<Self, Error> {
        let mut families = ClusterSettings::default();
        families.mc = mc;
        let largest = families.link(events)?.grouping(events).mainshocks.into_iter().enumerate();
        let mut mainshocks =
            Vec::from_iter(largest.filter(|(event, main)| event != main).map(|(_, main)| main));
        mainshocks.sort_unstable();
        mainshocks.dedup();
        if keep && let Some(chances) = &self.probabilities {
            let gained: f64 = mainshocks.iter().map(|&index| 1.0 - chances[index]).sum();
            self.expected_background_events = self.expected_background_events.map(|events| events + gained);
        }
        mainshocks.retain(|&index| !self.is_background[index]);
        if keep {
            self.background_events += mainshocks.len();
            mainshocks.drain(..).for_each(|index| self.is_background[index] = true);
        }
        mainshocks.sort_by(|&a, &b| events[b].mag.total_cmp(&events[a].mag));
        let name = |&index: &usize| {
            let event = self.catalogue.event(index)?;
            Some(format!("M {:.1} of {} (id {})", event.magnitude()?, date(event.time()?), event.id()))
        };
        let names: Vec<String> = mainshocks.iter().take(MOST_NAMED).filter_map(name).collect();
        let families = counted(mainshocks.len(), "family", "families");
        let link = if mainshocks.len() > MOST_NAMED { ", among them" } else { ":" };
        let loss = format!("the largest event of {families} is dropped{link} {}", names.join(", "));
        let advice = "that suits a study of the background rate, but a study of hazard needs";
        let message = message!("{loss}; {advice} ", [method = "families"], " or ", [keep_mainshocks]);
        self.warning = (!mainshocks.is_empty()).then(|| Warning::new("mainshocks_dropped", message));
        Ok(Self { dropped_mainshocks: Some(mainshocks.len()), ..self })
    }
}

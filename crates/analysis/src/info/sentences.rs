//! What the findings mean, in plain words.

use seismetry_numeric::Interval;

use super::InfoFindings;
use crate::text::{counted, date, significant};
use crate::{Artefact, Explain, Topic, Verdict};

impl Explain for InfoFindings {
    const TOPIC: Topic = Topic {
        heading: "Overview",
        question: "what the catalogue holds",
        fewest_events: 1,
        figures: &["map", "times-and-depths"],
        caveats: &[],
        citation: "",
    };

    fn verdict(&self) -> Verdict {
        let are_fixed = self.artefacts.iter().any(Artefact::spoils_all_depths);
        let depths_km = Vec::from_iter(self.catalogue.events().filter_map(|event| event.depth_km()));
        let usual_km = Interval::percentile(&depths_km, 0.9).map(|km| [km.low, km.high]);
        let days =
            self.start.zip(self.end).map(|(start, end)| format!(", from {} to {}", date(start), date(end)));
        let magnitudes = self.magnitude.map(|range| match range.min == range.max {
            true => format!(", listed as magnitude {:.1}", range.min),
            false => format!(", of magnitude {:.1} to {:.1}", range.min, range.max),
        });
        let depths = usual_km.map(|ends| match ends.map(|km| significant(km, 2)) {
            [top, bottom] if top == bottom => format!(", listed at a depth of {top} km"),
            _ if are_fixed => ", mostly at fixed depths".into(),
            [top, bottom] => format!(", mostly {top} to {bottom} km deep"),
        });
        let ranges: String = [days, magnitudes, depths].into_iter().flatten().collect();
        Verdict::new(format!("the catalogue has {}{ranges}", counted(self.events, "event", "events")))
    }
}

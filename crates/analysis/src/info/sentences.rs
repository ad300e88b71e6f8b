//! What the findings mean, in plain words.

use seismetry_numeric::Interval;
use seismetry_quality::Artefact;

use super::InfoFindings;
use crate::explain::{Explain, Topic};
use crate::text::{counted, date, significant};
use crate::verdict::Verdict;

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
        let usual_km = Interval::percentile(&self.depths_km, 0.9)
            .map(|km| [km.low, km.high].map(|km| significant(km, 2)));
        let ranges = [
            self.start.zip(self.end).map(|(start, end)| format!(", from {} to {}", date(start), date(end))),
            self.magnitude.map(|range| match range.min == range.max {
                true => format!(", listed as magnitude {:.1}", range.min),
                false => format!(", of magnitude {:.1} to {:.1}", range.min, range.max),
            }),
            usual_km.map(|[top, bottom]| {
                if top == bottom {
                    format!(", listed at a depth of {top} km")
                } else if are_fixed {
                    ", mostly at fixed depths".into()
                } else {
                    format!(", mostly {top} to {bottom} km deep")
                }
            }),
        ];
        let ranges: String = ranges.into_iter().flatten().collect();
        Verdict::new(format!("the catalogue has {}{ranges}", counted(self.events, "event", "events")))
    }
}

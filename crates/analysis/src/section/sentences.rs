//! What a report says of a section.

use super::SectionFindings;
use crate::text::{counted, significant};
use crate::{Explain, Topic, Verdict};

impl Explain for SectionFindings {
    const TOPIC: Topic = Topic {
        heading: "Cross-section",
        question: "what lies below the line",
        fewest_events: 10,
        figures: &[],
        caveats: &[
            "A plane shows its true dip only on a section square to its strike, and looks shallower on any other.",
        ],
        citation: "Events are projected square on to the vertical plane below the line, without vertical exaggeration.",
    };

    fn verdict(&self) -> Verdict {
        Verdict::new(format!(
            "{} within {} km of a line {} km long that runs towards {:.0}°",
            counted(self.events, "event lies", "events lie"),
            self.swath.width_km / 2.0,
            significant(self.swath.length_km, 2),
            self.swath.azimuth_deg.round() % 360.0,
        ))
    }
}

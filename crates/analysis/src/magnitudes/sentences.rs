//! What the findings mean, in plain words.

use seismetry_catalogue::Time;
use seismetry_magnitudes::{BVariation, By, Estimator};
use seismetry_numeric::Confidence;

use super::MagnitudeFindings;
use crate::text::significant;
use crate::{Explain, Topic, Verdict};

impl Explain for MagnitudeFindings {
    const TOPIC: Topic = Topic {
        heading: "Magnitudes",
        question: "what the b-value is",
        fewest_events: 50,
        figures: &["frequency-magnitude", "b-by-threshold", "mc-over-time"],
        caveats: &[
            "b is an average over the whole catalogue, on its own magnitude scale, and its error is that of sampling \
             alone.",
        ],
        citation: "Mc by maximum curvature plus 0.2, after Wiemer & Wyss (2000), Bull. Seism. Soc. Am. 90, 859–869; b \
                   by maximum likelihood for binned magnitudes; b-positive after van der Elst (2021).",
    };

    fn verdict(&self) -> Verdict {
        let (mc, classic) = (self.fit.mc, self.fit.b);
        let verdict = self.assessment.preferred_b.map_or(Verdict::new(""), |preferred| {
            let (b, events) = (preferred.b, preferred.b.events);
            let counted = format!("events of magnitude {mc} or more");
            let missed = "as it is when some of those events are missed at times, such as after large ones";
            let detail = match preferred.estimator {
                Estimator::Classic => {
                    vec![format!("that is the classic estimate, from the {events} {counted}")]
                }
                _ if classic.value < b.value => vec![
                    format!("that is b-positive, from {events} rises between {counted}"),
                    format!("the classic estimate, {classic}, is lower, {missed}"),
                ],
                _ => vec![format!(
                    "that is b-positive, from magnitude {mc} up; the classic estimate is {classic}"
                )],
            };
            Verdict::new(format!("the b-value is {b}")).with_detail(detail)
        });
        let doubts = &self.assessment.doubts;
        doubts.iter().fold(verdict, |verdict, (confidence, why)| verdict.at_most(*confidence, why))
    }
}

impl Explain for BVariation<Time> {
    const TOPIC: Topic = Topic { caveats: &[], citation: "", ..MagnitudeFindings::TOPIC };

    /// That b varies. It is `None` where the test finds nothing, or cannot be made.
    fn verdict(&self) -> Verdict {
        let Some(p_value) = self.p_value else {
            return Verdict::cannot_say("there are not two parts with events enough to compare");
        };
        if self.confidence == Confidence::None {
            return Verdict::cannot_say(format!(
                "its differences are within chance ({})",
                p_in_words(p_value)
            ));
        }
        let test = format!("against one b throughout, {}", p_in_words(p_value));
        let caveat = "a change in how magnitudes are measured would look the same".to_owned();
        let Some(parts) = &self.extremes else {
            let verdict = Verdict::new(variation_in_words(self.by)).with_detail([test, caveat]);
            return verdict.tentative_if(true, "no two large parts differ clearly when each is fitted alone");
        };
        let [low, high] = parts.each_ref().map(|part| format!("{} {}", part.b, part.whereabouts));
        let origin = "these are the lowest and the highest of a few large parts, each as it comes out when selected alone";
        let bent = parts.iter().filter(|part| part.confidence == Confidence::None);
        let bent =
            bent.map(|part| format!("the value {} is rough, as no single b fits there", part.whereabouts));
        let doubt = "the contrast is small or near chance, does not hold with a higher Mc and by b-positive, or is \
                     between values that are themselves in doubt";
        Verdict::new(format!("{}: it is {low}, and {high}", variation_in_words(self.by)))
            .with_detail([origin.into()].into_iter().chain(bent).chain([test, caveat]))
            .tentative_if(self.confidence < Confidence::Firm, doubt)
    }
}

pub(super) fn variation_in_words(by: By) -> &'static str {
    match by {
        By::Depth => "b varies with depth",
        By::Time => "b varies with time",
        By::Map => "b varies across the map",
        By::Section => "b varies across the section",
    }
}

pub(super) fn p_in_words(p_value: f64) -> String {
    if p_value < 0.001 { "p < 0.001".into() } else { format!("p = {}", significant(p_value, 2)) }
}

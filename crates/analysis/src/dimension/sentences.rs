//! What the findings mean, in plain words.

use seismetry_second_order::{DimensionEstimate, DimensionWarning, DistanceKind};

use super::DimensionFindings;
use crate::text::{significant, within};
use crate::{Explain, Topic, Verdict};

/// Over a narrower range of distances any smooth curve passes for a power law.
const LEAST_RANGE: f64 = 2.0;
const CONVINCING_RANGE: f64 = 5.0;
/// A wider interval hardly tells a plane from a volume.
const WIDEST_INTERVAL: f64 = 0.4;
const NOTABLE_BEND: f64 = 0.3;

impl DimensionFindings {
    /// The estimate that a report speaks of: the hypocentres', or else the epicentres', if its slope means something.
    pub(super) fn headlined(&self) -> Option<(DistanceKind, &DimensionEstimate)> {
        let mut estimates = self.correlation.estimates();
        estimates
            .find(|(_, found)| found.scaling_range.high.r_km >= LEAST_RANGE * found.scaling_range.low.r_km)
    }
}

impl Explain for DimensionFindings {
    const TOPIC: Topic = Topic {
        heading: "Dimension",
        question: "what dimension the seismicity has",
        fewest_events: 100,
        figures: &["dimension"],
        caveats: &["Aftershocks lower the dimension, so it rises with the length of the catalogue."],
        citation: "Kagan (2007), Earthquake spatial distribution: the correlation dimension.",
    };

    fn verdict(&self) -> Verdict {
        let Some((kind, estimate)) = self.headlined() else {
            return Verdict::cannot_say("at nearly every distance some bias rules the pair counts");
        };
        let is_hypocentral = kind == DistanceKind::Hypocentral;
        let (places, filled) = if is_hypocentral { ("hypocentres", 3.0) } else { ("epicentres", 2.0) };
        let others = if is_hypocentral { ", a plane 2 and a filled volume 3" } else { " and a filled map 2" };
        let (dimension, interval) = (estimate.observed_dimension, estimate.observed_dimension_interval);
        let range_km = estimate.fit_range_km;
        let [low, high] = [range_km.low, range_km.high].map(|km| significant(km, 2));
        let bend = estimate.observed_near_and_far.filter(|[near, far]| (near - far).abs() > NOTABLE_BEND);
        let value = bend.map_or(format!("of {dimension:.1}"), |[near, far]| {
            format!("that goes from {near:.1} to {far:.1}")
        });
        let claim = format!("from {low} to {high} km the {places} have a dimension {value}");
        let corrected =
            format!("{:.2}{}", estimate.corrected_dimension, within(estimate.corrected_dimension_interval));
        let in_layer = format!(
            "allowing for the depths to which they are confined, as Kagan does, it would be {corrected}"
        );
        let is_possible = (0.0..filled + 0.15).contains(&dimension);
        let is_wide = interval.is_some_and(|interval| interval.width() > WIDEST_INTERVAL);
        let verdict = Verdict::new(format!("{claim}, where a line has 1{others}"))
            .with_detail([format!("over that range it is {dimension:.2}{}", within(interval))])
            .with_detail(is_hypocentral.then_some(in_layer))
            .none_if(!is_possible, format!("the slope is one that no pattern of {places} can have"))
            .tentative_if(range_km.high < CONVINCING_RANGE * range_km.low, "the range of distances is narrow")
            .tentative_if(is_wide, "its interval is wide");
        self.correlation.warnings.iter().fold(verdict, |verdict, warning| match *warning {
            // Outgrowing the layer bends only the observed slope, and the correction for it only the corrected one.
            DimensionWarning::NotAPowerLaw { distance, near, far } if distance == kind && bend.is_some() => {
                let reason = format!(
                    "the corrected slope goes from {near:.1} to {far:.1} between {low} and {high} km"
                );
                verdict.tentative_if(true, &reason).none_if((near - far).abs() > 0.6, reason)
            }
            DimensionWarning::FewClusters { distance, .. } => {
                verdict.tentative_if(distance == kind, "a few clusters hold most of the pairs")
            }
            DimensionWarning::FixedDepths { .. } => verdict.none_if(is_hypocentral, "many depths are fixed"),
            _ => verdict,
        })
    }
}

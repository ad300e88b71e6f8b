//! What the findings mean, in plain words.

use seismetry_faults::{Attitude, Doubt, FaultWarning, Segment};
use seismetry_numeric::Interval;

use super::FaultFindings;
use crate::text::{cell, counted, significant};
use crate::{Explain, Topic, Verdict};

/// The side to which a steeper plane dips is within its error.
const UPRIGHT_DEG: f64 = 85.0;
/// Nor is there a main one if a second set is this strong beside the first.
const PEER_STRENGTH: f64 = 2.0 / 3.0;
/// A thicker segment is a slab or a mountain belt, and no fault zone.
const BELT_KM: f64 = 10.0;
/// Large segments that strike within this of the set are parts of one zone.
const ALIKE_DEG: f64 = 20.0;
/// If their dips and the set's differ by more, one dip does not describe it.
const BEND_DEG: f64 = 12.0;

impl Explain for FaultFindings {
    const TOPIC: Topic = Topic {
        heading: "Faults",
        question: "which faults the events lie on",
        fewest_events: 30,
        figures: &["map", "section", "poles"],
        caveats: &[
            "These are planes of hypocentres, which need not be those that slipped. Depths that are less certain than \
             epicentres make planes look steeper, and a fault that dips under about 15° cannot be told from the \
             seismogenic layer.",
        ],
        citation: "Local planes follow the cylindrical K of Ross (2024), Insights on the dip of fault zones in southern \
                   California from modeling of seismicity with anisotropic point processes.",
    };

    fn verdict(&self) -> Verdict {
        let faults = &self.faults;
        let Some(first) = faults.sets.first() else { return Verdict::cannot_say(self.why_none()) };
        if faults.segments.is_empty() && faults.doubts.contains(&Doubt::NearChance) {
            let why = "the best orientation is near to chance, and no events lie on a distinct fault";
            return Verdict::cannot_say(why);
        }
        let is_main = |segment: &&Segment| segment.is_large_among(self.events);
        let has_peer =
            faults.sets.get(1).is_some_and(|second| second.strength > PEER_STRENGTH * first.strength);
        let subject = match faults.main_segment().filter(is_main) {
            _ if has_peer => "the strongest of several sets of faults",
            Some(segment) if segment.thickness_km > BELT_KM => "the main belt of seismicity",
            Some(_) => "the main fault zone",
            None => "the commonest kind of fault",
        };
        let crossing = faults.crossing_set();
        let bend = self.dips_along(first.attitude).filter(|dips| dips.width() > BEND_DEG);
        let bend =
            bend.map(|dips| format!(" (from {:.0}° to {:.0}°, by part and scale)", dips.low, dips.high));
        let across = crossing.map(|set| whole_strike_deg(set.attitude));
        let across =
            across.map(|deg| format!(", and other faults strike {deg}°, at about a right angle to it"));
        let claim = format!("{subject} {}{}{}", in_words(first.attitude), cell(bend), cell(across));
        let precision = format!(
            "that mean is good to {:.0}° if the locations are unbiased, and shows best over about {} km",
            first.uncertainty_deg.ceil(),
            significant(first.scale_km, 2)
        );
        let largest = faults.main_segment().map(|segment| {
            let [long, thick] = [segment.length_km, segment.thickness_km].map(|km| significant(km, 2));
            let (events, lies) = (counted(segment.events, "event", "events"), in_words(segment.attitude));
            format!(
                "the largest such segment is {long} km long and {thick} km thick, holds {events} and {lies}"
            )
        });
        let others = faults.sets[1..].iter().filter(|&set| Some(set) != crossing).take(2);
        let others = others.map(|set| {
            let which = if set.chance_ratio > 1.0 { "another set" } else { "a possible further set" };
            format!("{which} {}", in_words(set.attitude))
        });
        let no_dip = faults.epicentral.then(|| "only epicentres were used, so no dip is known".to_owned());
        let detail = [precision].into_iter().chain(largest).chain(others).chain(no_dip);
        let verdict = Verdict::new(claim).with_detail(detail);
        faults.doubts.iter().fold(verdict, |verdict, doubt| verdict.tentative_if(true, doubt.to_string()))
    }
}

impl FaultFindings {
    /// The range of dips of `mean` and the large segments that strike as it does, and so dip to the same side.
    fn dips_along(&self, mean: Attitude) -> Option<Interval> {
        let is_alike = |attitude: &Attitude| {
            (attitude.strike_deg - mean.strike_deg).to_radians().cos() >= ALIKE_DEG.to_radians().cos()
        };
        let large = self.faults.segments.iter().filter(|segment| segment.is_large_among(self.events));
        let parts = large.map(|segment| segment.attitude).filter(is_alike);
        Interval::spanning(parts.chain([mean]).filter_map(|part| part.dip_deg))
    }

    pub(super) fn why_none(&self) -> &'static str {
        let warns = |is: fn(&FaultWarning) -> bool| self.faults.warnings.iter().any(is);
        if warns(|warning| matches!(warning, FaultWarning::FewPlaces { .. })) {
            "there are too few distinct places"
        } else if warns(|warning| matches!(warning, FaultWarning::CoarseLocations { .. })) {
            "no orientation stands out from chance at the scales that these coarse locations can show"
        } else if self.faults.epicentral {
            "no trend of the epicentres stands out from chance"
        } else {
            "no orientation stands out from what clusters with no faults show by chance"
        }
    }
}

fn whole_strike_deg(attitude: Attitude) -> f64 {
    attitude.strike_deg.round() % 360.0
}

fn in_words(attitude: Attitude) -> String {
    let strike_deg = whole_strike_deg(attitude);
    match attitude.dip_deg.zip(attitude.side()) {
        Some((UPRIGHT_DEG.., _)) => format!("strikes {strike_deg}° and is about vertical"),
        Some((dip_deg, side)) => format!("strikes {strike_deg}° and dips {dip_deg:.0}° {side}"),
        None => format!("strikes {strike_deg}°"),
    }
}

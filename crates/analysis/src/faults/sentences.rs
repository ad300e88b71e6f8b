//! What the findings mean, in plain words.

use seismetry_faults::{Attitude, FaultWarning};
use seismetry_numeric::Interval;

use super::FaultFindings;
use super::map::UPRIGHT_DEG;
use crate::text::{cell, counted, significant};
use crate::{Explain, Topic, Verdict};

/// Nor is there a main one if a second set is this strong beside the first.
const PEER_STRENGTH: f64 = 2.0 / 3.0;
/// A thicker surface is a slab or a mountain belt, and no fault zone.
const BELT_KM: f64 = 10.0;
/// So many events show the range of a surface's dips.
const MOST_SAMPLED: usize = 10_000;
/// If that is wider, one dip does not describe it.
const BEND_DEG: f64 = 12.0;

impl Explain for FaultFindings {
    const TOPIC: Topic = Topic {
        heading: "Faults",
        question: "which faults the events lie on",
        fewest_events: 30,
        figures: &["map", "section", "poles"],
        caveats: &[
            "These are surfaces of hypocentres, which need not be those that slipped. A thick one is a zone, and may \
             hold several faults. Depths that are less certain than epicentres make a surface look steeper.",
        ],
        citation: "Local planes follow the cylindrical K of Ross (2024), Insights on the dip of fault zones in southern \
                   California from modeling of seismicity with anisotropic point processes.",
    };

    fn verdict(&self) -> Verdict {
        let faults = &self.faults;
        let Some(first) = faults.sets.first() else { return Verdict::cannot_say(self.why_none()) };

        let has_peer =
            faults.sets.get(1).is_some_and(|second| second.strength > PEER_STRENGTH * first.strength);
        let subject = match faults.main_surface().filter(|surface| surface.is_large_among(self.events)) {
            _ if has_peer => "the strongest of several sets of faults",
            Some(surface) if surface.thickness_km > BELT_KM => "the main belt of seismicity",
            Some(_) => "the main fault zone",
            None => "the commonest kind of fault",
        };
        let crossing = faults.crossing_set();
        let bend = self.dips_of_main().filter(|dips| dips.width() > BEND_DEG);
        let bend = bend.map(|dips| format!(" (from {:.0}° to {:.0}°, as it bends)", dips.low, dips.high));
        let across = crossing.map(|set| whole_strike_deg(set.attitude));
        let across =
            across.map(|deg| format!(", and other faults strike {deg}°, at about a right angle to it"));
        let claim = format!("{subject} {}{}{}", in_words(first.attitude), cell(bend), cell(across));
        let precision = format!(
            "that mean is good to {:.0}° if the locations are unbiased, and shows best over about {} km",
            first.uncertainty_deg.ceil(),
            significant(first.scale_km, 2)
        );
        let largest = faults.main_surface().map(|surface| {
            let [long, thick] = [surface.length_km, surface.thickness_km].map(|km| significant(km, 2));
            let (events, lies) = (counted(surface.events, "event", "events"), in_words(surface.attitude));
            format!("the largest such surface is {long} km long and {thick} km thick, holds {events} and on average {lies}")
        });
        let others = faults.sets[1..].iter().filter(|&set| Some(set) != crossing).take(2);
        let others = others.map(|set| {
            let which = if set.chance_ratio > 1.0 { "another set" } else { "a possible further set" };
            format!("{which} {}", in_words(set.attitude))
        });
        let why = if faults.epicentral {
            "only epicentres were used"
        } else {
            "its sections are about as wide as they are tall"
        };
        let no_dip = first.attitude.dip_deg.is_none().then(|| format!("{why}, so no dip is known"));
        let detail = [precision].into_iter().chain(largest).chain(others).chain(no_dip);
        let verdict = Verdict::new(claim).with_detail(detail);
        faults.doubts.iter().fold(verdict, |verdict, doubt| verdict.tentative_if(true, doubt.to_string()))
    }
}

impl FaultFindings {
    /// The range of dips of nine in ten of the main surface's events, unless it leans now one way and now the other.
    fn dips_of_main(&self) -> Option<Interval> {
        let main = self.faults.main_surface().filter(|surface| surface.is_large_among(self.events))?;
        let own = (0..self.events)
            .step_by(self.events / MOST_SAMPLED + 1)
            .filter(|&event| self.faults.surface_of(event) == Some(main.id));
        let dip_deg = |attitude: Attitude| {
            let is_overturned = (attitude.strike_deg - main.attitude.strike_deg).to_radians().cos() < 0.0;
            attitude
                .dip_deg
                .map(|dip_deg| if is_overturned && dip_deg > 45.0 { 180.0 - dip_deg } else { dip_deg })
        };
        let dips_deg =
            Vec::from_iter(own.filter_map(|event| dip_deg(self.faults.surface_attitude_at(event)?)));
        Interval::percentile(&dips_deg, 0.9).filter(|dips| dips.high <= 90.0)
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

//! What the findings mean, in plain words.

use seismetry_numeric::Diagnostic;
use seismetry_second_order::Dip;

use super::DipFindings;
use crate::{Explain, Topic, Verdict};

/// About how well planes are known from other evidence, such as focal mechanisms.
const STEADY_DEG: f64 = 10.0;
const LEVEL_DEG: f64 = 15.0;

impl Explain for DipFindings {
    const TOPIC: Topic = Topic {
        heading: "Dip",
        question: "how the hypocentres line up",
        fewest_events: 50,
        figures: &["stereogram", "bootstrap", "cross-section"],
        caveats: &[
            "This is the commonest orientation in the whole window, and the densest sequences weigh most. Depths that are \
             less certain than epicentres make planes look steeper.",
        ],
        citation: "Ross (2024), Insights on the dip of fault zones in southern California from modeling of seismicity \
                   with anisotropic point processes.",
    };

    fn verdict(&self) -> Verdict {
        let dip = self.middle_scale();
        let plane = dip.orientation;
        let warns = |code: &str| dip.warnings.iter().any(|warning| warning.code() == code);
        let cone_deg = dip.bootstrap.as_ref().map_or(0.0, |bootstrap| bootstrap.cone_deg);
        let turn_deg =
            self.scales.iter().map(|scale| scale.orientation.angle_to_deg(plane)).fold(0.0, f64::max);
        let rival = dip.bootstrap.as_ref().and_then(|bootstrap| bootstrap.second_mode_share).unwrap_or(0.0);
        let is_level = plane.dip_deg < LEVEL_DEG;
        let is_on_grid = plane.dip_deg > 85.0 && (plane.strike_deg + 5.0) % 90.0 < 10.0;
        let scale = format!("at a scale of {} km", dip.radius_km);
        let (strike_deg, dip_deg, side) = (plane.strike_deg.round() % 360.0, plane.dip_deg, plane.side());
        let attitude = format!("strike {strike_deg}° and dip {dip_deg:.0}° {side}");
        let cone = format!("in 95% of resamples the plane is within {:.0}° of that", cone_deg.ceil());
        let turn = format!("the plane turns by {turn_deg:.0}° between scales");
        let follows_depths = is_level && (warns("fixed_depth") || warns("rounded_depths"));
        let follows_grid = is_on_grid && warns("rounded_epicentres");
        Verdict::new(format!("{scale}, the commonest planes of hypocentres {attitude}"))
            .with_detail(dip.bootstrap.is_some().then_some(cone))
            .none_if(warns("few_pairs"), "too few events lie close together")
            .none_if(dip.isotropy_p_value > 0.05, format!("{scale}, no orientation stands out from chance"))
            .none_if(follows_depths, "fixed or rounded depths make level planes stand out")
            .none_if(follows_grid, "rounded epicentres make upright planes stand out")
            .none_if(cone_deg > 3.0 * STEADY_DEG, format!("resamples turn the plane by up to {cone_deg:.0}°"))
            .none_if(turn_deg > 4.5 * STEADY_DEG, &turn)
            .tentative_if(is_level, "a level plane may be the layer that holds the events, and not a fault")
            .tentative_if(dip.isotropy_p_value > 0.01, "the orientation barely stands out from chance")
            .tentative_if(self.scales.len() < 2, "only one scale could be measured")
            .tentative_if(turn_deg > 1.5 * STEADY_DEG, turn)
            .tentative_if(cone_deg > STEADY_DEG, "the plane moves between resamples")
            .tentative_if(rival > 0.05, format!("another plane leads in {:.0}% of resamples", 100.0 * rival))
            .tentative_if(warns("few_blocks"), "a few clusters hold most of the pairs")
    }
}

impl DipFindings {
    /// The scale that a report speaks of.
    pub fn middle_scale(&self) -> &Dip {
        &self.scales[self.scales.len() / 2]
    }
}

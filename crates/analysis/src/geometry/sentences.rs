//! What the findings mean, in plain words.

use std::ops::Range;

use super::GeometryFindings;
use crate::text::{between_axes_deg, significant, within};
use crate::{Explain, Findings, Topic, Verdict, WindowSource};

/// Isotropic clusters often give a ζ down to this.
const ROUND_ZETA: f64 = 0.75;
/// The paper's line between its anisotropic classes and the others.
const BANDED_ZETA: f64 = 0.5;
const STEADY_DEG: f64 = 20.0;

impl Explain for GeometryFindings {
    const TOPIC: Topic = Topic {
        heading: "Geometry",
        question: "which way the epicentres trend",
        fewest_events: 100,
        figures: &["pair-correlation"],
        caveats: &[
            "Empty space in the window raises σ, and with it the class. Give a box or a region round each fault zone, \
             and compare only windows drawn alike.",
        ],
        citation: "Ross, Ben-Zion & Zaliapin (2022), Geometrical properties of seismicity in California, Geophys. J. \
                   Int. 231, 493–504.",
    };

    /// σ and the class change with the window, so they are no part of it.
    fn verdict(&self) -> Verdict {
        let (model, bootstrap) = (self.fit.model, self.bootstrap.as_ref());
        let warnings = self.warnings();
        let warns = |code: &str| warnings.iter().any(|warning| warning.code == code);
        let zeta = bootstrap.map(|found| found.zeta);
        let anisotropy =
            format!("ζ is {:.2}{}, where 1 is the same in all directions", model.zeta, within(zeta));
        let crossing_deg = self.orthogonal_sets.0.map(|[_, set]| set.attitude.strike_deg.round() % 180.0);
        let second =
            crossing_deg.map(|deg| format!("faults along {deg}° cross the main ones at about a right angle"));

        let rows = self.apcf.r_km.len();
        let near = format!("within {} km of each other", significant(self.apcf.r_km[rows - 1], 1));
        let verdict = match self.trend_deg() {
            Some(trend_deg) if self.is_narrow() => {
                return Verdict::new(format!("the epicentres lie in a narrow zone along {trend_deg:.0}°"));
            }
            _ if warns("few_pairs") => return Verdict::cannot_say("too few events lie close together"),
            Some(trend_deg) => {
                let turn_deg = between_axes_deg(self.axis_deg(0..rows / 3), self.axis_deg(rows / 3..rows));
                let spread_deg = bootstrap.map_or(0.0, |found| found.azimuth_deg.width() / 2.0);
                let how = if model.zeta <= BANDED_ZETA { "line up" } else { "have a weak trend" };
                let may_be_round = zeta.is_some_and(|zeta| zeta.high > ROUND_ZETA);
                let spread = format!("resamples turn it by up to {spread_deg:.0}°");
                let turn = format!("near and far pairs differ in trend by {turn_deg:.0}°");
                Verdict::new(format!("{near}, the epicentres {how} along {trend_deg:.0}°"))
                    .with_detail([anisotropy].into_iter().chain(second))
                    .none_if(warns("no_clustering"), "the events are hardly more clustered than even ones")
                    .none_if(spread_deg > 2.0 * STEADY_DEG, "resamples point every way")
                    .tentative_if(spread_deg > STEADY_DEG, spread)
                    .tentative_if(may_be_round, "some resamples have hardly any trend")
                    .tentative_if(turn_deg > STEADY_DEG, turn)
            }
            None if warns("no_clustering") || self.clustering.mean_g < 1.1 => {
                return Verdict::new("the epicentres fill their window almost evenly, with no trend");
            }
            None => Verdict::new(format!("{near}, the epicentres follow no one trend"))
                .with_detail([anisotropy].into_iter().chain(second))
                .tentative_if(zeta.is_some_and(|zeta| zeta.low < ROUND_ZETA), "some resamples have a trend"),
        };
        let is_anything = zeta.is_some_and(|zeta| zeta.low < BANDED_ZETA / 2.0 && zeta.high > 0.95);
        verdict
            .none_if(is_anything, "resamples range from a strong trend to none")
            .tentative_if(warns("few_blocks"), "a few clusters hold most of the pairs")
    }
}

impl GeometryFindings {
    /// The direction that a report speaks of, if the epicentres have one.
    pub fn trend_deg(&self) -> Option<f64> {
        let has_trend = self.fit.model.zeta < ROUND_ZETA && self.clustering.mean_g >= 1.1;
        let narrow = self.is_narrow().then_some(self.window.frame.azimuth_deg);
        has_trend.then_some(self.fit.model.azimuth_deg).or(narrow).map(|deg| deg.round() % 180.0)
    }

    /// A window that hugs one fault leaves nothing but the fault's inside to compare with.
    fn is_narrow(&self) -> bool {
        let frame = self.window.frame;
        self.window.source == WindowSource::Events
            && frame.length_km > 4.0 * frame.width_km
            && (self.fit.model.zeta >= ROUND_ZETA || self.clustering.mean_g < 1.1)
    }

    /// The mean axis of the pairs at these distances.
    fn axis_deg(&self, rows: Range<usize>) -> f64 {
        let (mut east, mut north) = (0.0, 0.0);
        for row in rows {
            let total = self.apcf.g.row(row).sum().max(f64::MIN_POSITIVE);
            for (g, azimuth_deg) in self.apcf.g.row(row).iter().zip(&self.apcf.azimuth_deg) {
                let (sine, cosine) = (2.0 * azimuth_deg.to_radians()).sin_cos();
                east += g / total * sine;
                north += g / total * cosine;
            }
        }
        east.atan2(north).to_degrees() / 2.0
    }
}

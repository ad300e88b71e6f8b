//! The findings as tables, for a person and in CSV.

use seismetry_figures::report::Block;
use seismetry_numeric::Interval;

use super::GeometryFindings;
use crate::text::{cell, facts, from_to, significant};
use crate::{Error, Present, Table};

const NOT_SOUGHT: &str = "not sought among so many events; the analysis of faults gives it";

impl GeometryFindings {
    /// The class as far as it holds in 1 to 5 times the area, as in "banded or localized".
    pub fn classes_in_words(&self) -> String {
        Vec::from_iter(self.classes.iter().map(ToString::to_string)).join(" or ")
    }

    /// The share of resamples that fall in one of those classes.
    fn class_probability(&self) -> Option<f64> {
        let shares = &self.bootstrap.as_ref()?.class_probabilities;
        Some(self.classes.iter().map(|class| shares[class]).sum())
    }
}

impl Present for GeometryFindings {
    fn describe(&self) -> Vec<Block> {
        let (model, bootstrap) = (self.fit.model, self.bootstrap.as_ref());
        let with_interval = |value: f64, interval: Option<Interval>, show: fn(f64) -> String| {
            let range = interval.map(|range| format!("  (95%: {} to {})", show(range.low), show(range.high)));
            show(value) + &range.unwrap_or_default()
        };
        let plain = |value: f64| format!("{value:.2}");
        let (degrees, km) = (|deg: f64| format!("{deg:.0}°"), |km: f64| significant(km, 2) + " km");
        let probability =
            self.class_probability().map(|share| format!("  (in {:.0}% of resamples)", 100.0 * share));
        let class = match self.classes.len() {
            1 => format!("{}{}", self.class, cell(probability)),
            _ => format!("{}, depending on the size of the window", self.classes_in_words()),
        };
        let by_window = self.window_sensitivity.iter().step_by(2);
        let by_window =
            by_window.map(|fit| format!("{:.2} ({}) at {}×", fit.sigma, fit.class, fit.area_factor));
        let second_peak = self.second_peak.as_ref().map(|peak| {
            let [along, turn] = [peak.azimuth_deg, peak.angle_deg].map(degrees);
            let support = if self.orthogonal == Some(false) { "; no set of faults bears it out" } else { "" };
            format!("along {along}, {turn} from the first, at {} km{support}", from_to(peak.r_km, 2))
        });
        let mean_g = significant(self.clustering.mean_g, 3);
        let [near_km, far_km] = self.clustering.contrast_r_km.map(|km| significant(km, 2));
        let contrast = self.clustering.contrast.map_or("too few pairs".into(), |contrast| {
            format!("pairs are {} times as dense at {near_km} km as at {far_km} km", significant(contrast, 3))
        });
        let note = "σ, the class and the density of pairs depend on the window: empty space in it raises them.\n\
                    The contrast does not.";
        let rows = [
            ("Events", self.events.to_string()),
            ("Window", self.window.to_string()),
            ("Class", class),
            ("Direction θ", with_interval(model.azimuth_deg, bootstrap.map(|b| b.azimuth_deg), degrees)),
            ("Anisotropy ζ", with_interval(model.zeta, bootstrap.map(|b| b.zeta), plain)),
            ("Clustering σ", with_interval(model.sigma, bootstrap.map(|b| b.sigma), plain)),
            ("σ by window area", Vec::from_iter(by_window).join(", ")),
            ("Length κ", with_interval(model.kappa_km, bootstrap.map(|b| b.kappa_km), km)),
            ("Smoothness α", with_interval(model.alpha, bootstrap.map(|b| b.alpha), plain)),
            ("Density of pairs", format!("{mean_g} times uniform, at {}", km(self.clustering.r_km))),
            ("Contrast", contrast),
            ("Orthogonal", self.orthogonal.map_or(NOT_SOUGHT.into(), |_| self.orthogonal_sets.to_string())),
        ];
        let summary = facts(rows.into_iter().chain(second_peak.map(|peak| ("Second peak of g", peak))));
        vec![summary, Block::Note(note.into())]
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let model = self.fit.model;
        let mut cells = vec![
            ("Events", self.events.to_string()),
            ("θ (°)", (model.azimuth_deg.round() % 180.0).to_string()),
            ("ζ", format!("{:.2}", model.zeta)),
            ("σ", format!("{:.2}", model.sigma)),
            ("κ (km)", significant(model.kappa_km, 2)),
            ("α", format!("{:.2}", model.alpha)),
            ("Mean g", significant(self.clustering.mean_g, 3)),
            ("Contrast", cell(self.clustering.contrast.map(|contrast| significant(contrast, 3)))),
            (
                "Orthogonal",
                self.orthogonal.map_or("not sought", |is| if is { "yes" } else { "not shown" }).into(),
            ),
            ("Class", self.classes_in_words()),
        ];
        cells.extend(self.class_probability().map(|probability| ("P(class)", format!("{probability:.2}"))));
        cells
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let apcf = &self.apcf;
        let cells =
            apcf.g.indexed_iter().map(|((row, column), &g)| (apcf.r_km[row], apcf.azimuth_deg[column], g));
        let table = Table::of("pair-correlation", cells)
            .column("r_km", |&(r_km, ..)| r_km)
            .column("azimuth_deg", |&(_, azimuth_deg, _)| azimuth_deg)
            .column("g", |&(.., g)| g)
            .column("g_model", |&(r_km, azimuth_deg, _)| self.fit.model.pair_correlation(r_km, azimuth_deg));
        Ok(vec![table.finish()])
    }
}

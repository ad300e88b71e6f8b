//! The findings as tables, for a person and in CSV.

use seismetry_etas::EtasWarning;
use seismetry_figures::report::Block;

use super::EtasFindings;
use crate::text::{facts, significant, table};
use crate::{Error, Present, Table};

/// The symbol and meaning of each parameter.
const ZHUANG: [[&str; 2]; 8] = [
    ["μ", "factor on the smoothed background"],
    ["A", "direct offspring of an event at the threshold"],
    ["c (days)", "delay of the Omori-Utsu decay"],
    ["α", "growth of offspring with magnitude, to base e"],
    ["p", "decay in time"],
    ["D (km²)", "squared triggering distance at the threshold"],
    ["q", "decay in distance"],
    ["γ", "growth of that square with magnitude, to base e"],
];
const TAPERED: [[&str; 2]; 9] = [
    ["log₁₀ μ", "background events per km² and day"],
    ["log₁₀ k₀", "scale of the triggered rate"],
    ["a", "growth with magnitude; offspring grow by a - γρ"],
    ["log₁₀ c", "delay of the Omori-Utsu decay, in days"],
    ["ω", "decay in time, p - 1"],
    ["log₁₀ τ", "length of the taper, in days"],
    ["log₁₀ d", "squared triggering distance at the threshold, in km²"],
    ["γ", "growth of that square with magnitude, to base e"],
    ["ρ", "decay in distance, q - 1"],
];

struct Estimate {
    key: &'static str,
    symbol: &'static str,
    meaning: &'static str,
    value: f64,
    error: Option<f64>,
}

impl Present for EtasFindings {
    fn describe(&self) -> Vec<Block> {
        let fit = &self.fit;
        let standing = match (self.parameters_given, self.converged) {
            (true, _) => "  (parameters given, not fitted)",
            (false, true) => "",
            (false, false) => "  (not converged)",
        };
        let is_held =
            fit.warnings.iter().any(|warning| matches!(warning, EtasWarning::HeldSubcritical { .. }));
        let mut summary = vec![
            (
                "Events",
                format!(
                    "{} of magnitude {} and above, and {} more that trigger",
                    self.events, self.min_mag, self.source_events
                ),
            ),
            ("Window", self.window.to_string()),
            ("Period", format!("{} to {}", self.start, self.end)),
            ("Background", background(self)),
            (
                "Branching ratio",
                format!(
                    "{:.2}{}, and {:.2} within the length of the period",
                    fit.branching_ratio,
                    if is_held { " (held under 1)" } else { "" },
                    fit.branching_ratio_in_period
                ),
            ),
            ("Log-likelihood", format!("{:.2}{standing}", fit.log_likelihood)),
            ("Rescaled times", fit.residuals.times.to_string()),
            ("Rescaled gaps", fit.residuals.gaps.to_string()),
        ];
        summary.extend(
            fit.log_likelihood_error_per_event.map(|error| {
                ("Summation", format!("in groups, within {error:.0e} per event of the plain sum"))
            }),
        );
        summary.extend(
            self.b_value.map(|b| ("Completeness", format!("changing; unseen events follow b = {b:.2}"))),
        );
        let rows = estimates(self).into_iter().map(|Estimate { symbol, meaning, value, error, .. }| {
            let error = error.map_or_else(|| "none".into(), |error| significant(error, 2));
            [symbol.into(), significant(value, 4), error, meaning.into()]
        });
        let mut blocks =
            vec![facts(summary), table(&["Parameter", "Estimate", "Std. error", "Meaning"], rows)];
        blocks.extend(self.scores.map(|scores| {
            let row = |(model, temporal, spatial): (&str, f64, f64)| {
                [
                    model.into(),
                    format!("{temporal:.4}"),
                    format!("{spatial:.4}"),
                    format!("{:.4}", temporal + spatial),
                ]
            };
            let models = [
                ("ETAS", scores.temporal, scores.spatial),
                ("Poisson", scores.poisson_temporal, scores.poisson_spatial),
            ];
            table(
                &[&format!("Scores of {} later events", scores.events), "Temporal", "Spatial", "Sum"],
                models.map(row),
            )
        }));
        blocks
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let counts = [("Events", self.events.to_string()), ("Background", background(self))];
        let values =
            estimates(self).into_iter().map(|estimate| (estimate.symbol, significant(estimate.value, 3)));
        let score = self.scores.map(|scores| ("Score", format!("{:.3}", scores.temporal + scores.spatial)));
        counts.into_iter().chain(values).chain(score).collect()
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let parameters = Table::of("parameters", estimates(self))
            .column("parameter", |estimate| estimate.key.to_owned())
            .column("estimate", |estimate| estimate.value)
            .column("standard_error", |estimate| estimate.error);
        let events = Table::of_events("events", self.targets().clone())
            .column("background_probability", |&event| self.fit.background_probabilities.get(event).copied())
            .column("transformed_time", |&event| self.fit.residuals.transformed_times.get(event).copied());
        Ok(vec![parameters.finish(), events.finish()])
    }
}

/// The parameters of whichever form was fitted.
fn estimates(etas: &EtasFindings) -> Vec<Estimate> {
    let words = if etas.fit.model.tapered().is_some() { &TAPERED[..] } else { &ZHUANG[..] };
    let rows = etas.fit.estimates().into_iter().zip(words);
    rows.map(|((key, value, error), &[symbol, meaning])| Estimate { key, symbol, meaning, value, error })
        .collect()
}

fn background(etas: &EtasFindings) -> String {
    let events = etas.fit.expected_background_events;
    format!("{events:.1}  ({:.1}%)", 100.0 * events / etas.events as f64)
}

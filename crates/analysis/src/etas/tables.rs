//! The findings as tables, for a person and in CSV.

use seismetry_etas::{EtasForm, EtasWarning};
use seismetry_figures::report::Block;

use super::EtasFindings;
use crate::text::{known_facts, significant, table};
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
    ["log₁₀ μ", "mean background, per km² and day"],
    ["log₁₀ k₀", "scale of the triggered rate"],
    ["a", "growth with magnitude; offspring grow by a - γρ"],
    ["log₁₀ c", "delay of the Omori-Utsu decay, in days"],
    ["ω", "decay in time, p - 1"],
    ["log₁₀ τ", "length of the taper, in days"],
    ["log₁₀ d", "squared triggering distance at the threshold, in km²"],
    ["γ", "growth of that square with magnitude, to base e"],
    ["ρ", "decay in distance, q - 1"],
];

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
        let held = if is_held { " (held under 1)" } else { "" };
        let within_period = format!("{:.2} within the length of the period", fit.branching_ratio_in_period);
        let targets = format!("{} of magnitude {} and above", self.events, self.min_mag);
        let in_groups = |error: f64| format!("in groups, within {error:.0e} per event of the plain sum");
        let rounding = |km: [f64; 2]| {
            format!(
                "epicentres repeat, so no kernel is narrower than a cell of {} by {} km",
                significant(km[0], 2),
                significant(km[1], 2)
            )
        };
        let summary = known_facts([
            ("Model", Some(model(self).into())),
            ("Events", Some(format!("{targets}, and {} more that trigger", self.source_events))),
            ("Window", Some(self.window.to_string())),
            ("Period", Some(format!("{} to {}", self.start, self.end))),
            ("Background", Some(background(self))),
            ("Branching ratio", Some(format!("{:.2}{held}, and {within_period}", fit.branching_ratio))),
            ("Log-likelihood", Some(format!("{:.2}{standing}", fit.log_likelihood))),
            ("Rescaled times", Some(fit.residuals.times.to_string())),
            ("Rescaled gaps", Some(fit.residuals.gaps.to_string())),
            ("Summation", fit.log_likelihood_error_per_event.map(in_groups)),
            ("Rounding", fit.model.adaptive().and_then(|model| model.rounding_km()).map(rounding)),
            ("Completeness", self.b_value.map(|b| format!("changing; unseen events follow b = {b:.2}"))),
        ]);
        let rows = estimates(self).map(|([symbol, meaning], value, error)| {
            let error = error.map_or_else(|| "none".into(), |error| significant(error, 2));
            [symbol.into(), significant(value, 4), error, meaning.into()]
        });
        let mut blocks = vec![summary, table(&["Parameter", "Estimate", "Std. error", "Meaning"], rows)];
        if let Some(scores) = self.scores {
            let row = |model: &str, temporal: f64, spatial: f64| {
                let scores = [temporal, spatial, temporal + spatial].map(|score| format!("{score:.4}"));
                [model.to_owned()].into_iter().chain(scores)
            };
            let etas = row("ETAS", scores.temporal, scores.spatial);
            let poisson = row("Poisson", scores.poisson_temporal, scores.poisson_spatial);
            let title = format!("Scores of {} later events", scores.events);
            blocks.push(table(&[&title, "Temporal", "Spatial", "Sum"], [etas, poisson]));
        }
        blocks
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let counts = [("Events", self.events.to_string()), ("Background", background(self))];
        let values = estimates(self).map(|([symbol, _], value, _)| (symbol, significant(value, 3)));
        let score = self.scores.map(|scores| ("Score", format!("{:.3}", scores.temporal + scores.spatial)));
        counts.into_iter().chain(values).chain(score).collect()
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let parameters = Table::of("parameters", self.fit.estimates())
            .column("parameter", |&(key, ..)| key.to_owned())
            .column("estimate", |&(_, value, _)| value)
            .column("standard_error", |&(.., error)| error);
        let events = Table::of_events("events", self.targets().clone())
            .column("background_probability", |&event| self.fit.background_probabilities.get(event).copied())
            .column("transformed_time", |&event| self.fit.residuals.transformed_times.get(event).copied());
        Ok(vec![parameters.finish(), events.finish()])
    }
}

/// The words, the value and the error of each parameter of whichever form was fitted.
fn estimates(etas: &EtasFindings) -> impl Iterator<Item = ([&'static str; 2], f64, Option<f64>)> {
    let words = if etas.form == EtasForm::Zhuang { &ZHUANG[..] } else { &TAPERED[..] };
    words.iter().zip(etas.fit.estimates()).map(|(&words, (_, value, error))| (words, value, error))
}

fn model(etas: &EtasFindings) -> &'static str {
    match (etas.form, etas.fit.model.adaptive()) {
        (_, Some(model)) if model.is_refined() => {
            "adaptive; the background, branching ratio and parameters are its core's"
        }
        (EtasForm::Adaptive, _) if !etas.parameters_given => {
            "adaptive: its core, as the events give no evidence for more"
        }
        (_, Some(_)) => "the adaptive core",
        (EtasForm::Zhuang, _) => "Zhuang's",
        _ => "tapered",
    }
}

fn background(etas: &EtasFindings) -> String {
    let events = etas.fit.expected_background_events;
    format!("{events:.1}  ({:.1}%)", 100.0 * events / etas.events as f64)
}

//! `seismetry etas` on the five catalogues of the EarthquakeNPP benchmark, beside the scores that others published.

use anyhow::{Context, Result};
use seismetry::catalogue::{Region, Selection, Time};
use seismetry::etas::{EtasForm, EtasModel, EtasScores, TaperedParameters};
use seismetry::{Analysis, EtasAnalysis, EtasFindings, Sample};
use serde_json::Value;

use crate::data::{self, Data};
use crate::output::Output;
use crate::table::Table;

/// The name, the files without their endings, the key in `scores.json`, and the first of the last training years.
const CATALOGUES: [(&str, &str, &str, &str); 5] = [
    ("ComCat", "forecast/comcat", "ComCat_25", "1998"),
    ("SCEDC", "forecast/scedc", "SCEDC_20", "2005"),
    ("Salton Sea", "forecast/salton-sea", "SaltonSea_10", "2014"),
    ("San Jacinto", "etas/san-jacinto", "SanJac_10", "2014"),
    ("White", "forecast/white", "WHITE_06", "2014"),
];
const SOURCE: &str = "the EarthquakeNPP benchmark";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Score the last training years, and leave the test years unseen. Choose between models by this
    #[arg(long)]
    validation: bool,
}

impl Args {
    pub(super) fn run(self, data: &Data, output: &Output) -> Result<()> {
        let published: Value =
            serde_json::from_slice(&std::fs::read(data.own("forecast/scores.json", SOURCE)?)?)?;
        let mut scores = Table::new(&[
            "Catalogue",
            "Scored",
            "Benchmark's ETAS",
            "FlowQuake",
            "Tapered",
            "Core",
            "Adaptive",
            "Gain",
        ]);
        let mut fits = Table::new(&[
            "Catalogue",
            "Fitted",
            "Background",
            "Branching ratio",
            "p",
            "τ (days)",
            "Tapered: background",
            "Its ratio",
        ]);
        let rows = ["Catalogue"]
            .into_iter()
            .chain(TaperedParameters::NAMES)
            .chain(["Scores of the recorded parameters"]);
        let mut recorded = Table::new(&Vec::from_iter(rows));
        for (name, files, key, first_validation_year) in CATALOGUES {
            let published = &published[key];
            let date = |index: usize| -> Result<Time> {
                Ok(published["dates"][index].as_str().context("no date")?.parse()?)
            };
            let [end, until] = if self.validation {
                [first_validation_year.parse()?, date(2)?]
            } else {
                [date(2)?, date(3)?]
            };
            let mut selection = Selection::default();
            (selection.min_mag, selection.start, selection.end) =
                (published["mc"].as_f64(), Some(date(1)?), Some(end));
            let events = data::read(&[data.own(&format!("{files}.csv.gz"), SOURCE)?])?;
            let regions = Region::read(data.own(&format!("{files}.geojson"), SOURCE)?)?;
            let sample = Sample::new(&events, &selection, regions.first())?.without_cleaning();
            let fit = |form: EtasForm, given: Option<EtasModel>| -> Result<(EtasFindings, EtasScores)> {
                let mut analysis = EtasAnalysis::default();
                (analysis.fit.form, analysis.fit.parameters, analysis.score_until) =
                    (Some(form), given, Some(until));
                let found = analysis.estimate(&sample)?;
                let scores = found.scores.context("no scores")?;
                Ok((found, scores))
            };
            let [tapered, core, adaptive] =
                [fit(EtasForm::Tapered, None)?, fit(EtasForm::Core, None)?, fit(EtasForm::Adaptive, None)?];

            let ours = |(_, scores): &(_, EtasScores)| [scores.temporal, scores.spatial];
            let theirs = |model: &str| {
                published[model]["tll"].as_f64().zip(published[model]["sll"].as_f64()).map(<[f64; 2]>::from)
            };
            let benchmark = theirs("etas").filter(|_| !self.validation);
            let flowquake = theirs("flowquake_total_win")
                .map(pair)
                .or(published["flowquake_draft_tll"].as_f64().map(|score| format!("{score:.3}")));
            let gain =
                ours(&adaptive).iter().sum::<f64>() - benchmark.unwrap_or(ours(&tapered)).iter().sum::<f64>();
            let rivals =
                [benchmark.map(pair), flowquake.filter(|_| !self.validation)].map(Option::unwrap_or_default);
            let forms = [&tapered, &core, &adaptive].map(ours).map(pair);
            scores.push(
                [name.into(), adaptive.1.events.to_string()]
                    .into_iter()
                    .chain(rivals)
                    .chain(forms)
                    .chain([format!("{gain:.3}")]),
            );

            let given: TaperedParameters = serde_json::from_value(published["parameters"].clone())?;
            let beside = tapered
                .0
                .fit
                .model
                .named()
                .into_iter()
                .zip(given.named())
                .map(|((_, ours), (_, theirs))| format!("{ours:.2} ({theirs:.2})"));
            let given_scores = pair(ours(&fit(EtasForm::Tapered, Some((&given).into()))?));
            recorded.push([name.into()].into_iter().chain(beside).chain([given_scores]));

            let share = |found: &EtasFindings| {
                format!("{:.0}%", 100.0 * found.fit.expected_background_events / found.events as f64)
            };
            let (tapered, adaptive) = (tapered.0, adaptive.0);
            let log10_tau = adaptive.fit.model.adaptive().context("another form")?.core().log10_tau;
            fits.push([
                name.into(),
                adaptive.events.to_string(),
                share(&adaptive),
                format!("{:.2}", adaptive.fit.branching_ratio),
                format!("{:.3}", adaptive.fit.omori_p().0),
                format!("{:.0}", 10f64.powf(log10_tau)),
                share(&tapered),
                format!("{:.2}", tapered.fit.branching_ratio),
            ]);
        }
        let over = if self.validation {
            "the tapered form, in the last training years"
        } else {
            "the benchmark's ETAS"
        };
        output.table(
            "etas-scores",
            &format!("Temporal and spatial scores, and the gain in their sum over {over}"),
            &scores,
        )?;
        output.table("etas-fits", "The adaptive core beside the tapered form", &fits)?;
        output.table("etas-tapered", "Our tapered fits, with the recorded parameters in brackets", &recorded)
    }
}

fn pair([temporal, spatial]: [f64; 2]) -> String {
    format!("{temporal:.3}, {spatial:.3}")
}

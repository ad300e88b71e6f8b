//! The tables and figures of Efstathiou & Tzanis (2018), and a stronger null than the paper's.

mod backgrounds;
mod figures;
mod null;
mod readings;
mod tables;
mod temporal;

use anyhow::{Context, Result};
use seismetry::catalogue::{Catalogue, MagnitudeConversion, Region, Selection, Time};
use seismetry::etas::{EtasForm, EtasThinning};
use seismetry::nonextensive::Sweep;
use seismetry::numeric::Seed;
use seismetry::{Analysis, EtasAnalysis, EtasFindings, Sample, TsallisAnalysis};

use crate::data::Data;
use crate::fixture;
use crate::output::{Output, progress_bar};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Simulated ETAS catalogues in the null. Each takes a fit of about 30,000 events; 0 skips it
    #[arg(long, value_name = "N", default_value_t = 39)]
    null: usize,
    /// Resamples for each interval in the figures; 0 draws none
    #[arg(long, value_name = "N", default_value_t = RESAMPLES)]
    bootstrap: usize,
}

/// One of the paper's two periods, fitted once over the whole region and then cut into areas.
struct Period {
    first_year: i32,
    etas: EtasFindings,
    cases: Vec<Case>,
}

/// The events of one area at one level of declustering.
struct Case {
    area: Region,
    level: &'static str,
    events: usize,
    /// `None` where the paper only counts the events.
    sweep: Option<Sweep>,
}

const RESAMPLES: usize = 100;
const SEED: Seed = Seed::new(1);
/// The first year and the threshold of each period.
const LONG: (i32, f64) = (1968, 3.0);
const RECENT: (i32, f64) = (1980, 2.5);
/// The paper's levels, and a draw by the probabilities, which the paper does not make.
const LEVELS: [(&str, Option<EtasThinning>); 5] = [
    ("full", None),
    ("0.7", Some(EtasThinning::Threshold(0.7))),
    ("0.8", Some(EtasThinning::Threshold(0.8))),
    ("0.9", Some(EtasThinning::Threshold(0.9))),
    ("draw", Some(EtasThinning::Draw(SEED))),
];
/// The paper varies its groups and does not list them.
const DISTANCE_EDGES_KM: [f64; 8] = [0.0, 50.0, 100.0, 150.0, 200.0, 250.0, 300.0, 500.0];
const DECLUSTERED_EDGES_KM: [f64; 5] = [0.0, 100.0, 200.0, 300.0, 500.0];

impl Args {
    pub(super) fn without_null() -> Self {
        Self { null: 0, bootstrap: RESAMPLES }
    }

    pub(super) fn run(self, data: &Data, output: &Output) -> Result<()> {
        let (events, areas) = (catalogue(data)?, areas()?);
        let mut analysis = TsallisAnalysis::default();
        (analysis.sweep.bootstrap, analysis.sweep.distance_edges_km) =
            (self.bootstrap, DISTANCE_EDGES_KM.into());
        analysis.validate()?;
        let long = Period::new(LONG, &events, &areas, &analysis)?;
        let recent = Period::new(RECENT, &events, &areas, &analysis)?;

        tables::write(&long, &recent, output)?;
        readings::write(&events, &areas, &recent, output)?;
        figures::surface(&events, &areas[0], output)?;
        figures::catalogue(&events, &areas[0], &long, &recent, output)?;
        figures::indices(&long, &recent, output)?;
        backgrounds::write(&long.etas, data, output)?;
        if self.null > 0 { null::write(&recent, self.null, output) } else { Ok(()) }
    }
}

/// The routine catalogue in the paper's box, with moment magnitudes turned into local ones by its M_w = 0.997 M_L - 0.05.
fn catalogue(data: &Data) -> Result<Catalogue> {
    let to_local = MagnitudeConversion::new("Mw", 1.0 / 0.997, 0.05 / 0.997)?;
    let converted = data.catalogue("scsn/")?.with_converted_magnitudes(&[to_local])?.catalogue;
    let (area, mut selection) = (Region::from_box(-122.0, -114.0, 32.0, 36.0), selection(LONG));
    selection.min_mag = None;
    Ok(Sample::new(&converted, &selection, Some(&area))?.catalogue().clone())
}

/// The whole region first, and then its three parts.
fn areas() -> Result<Vec<Region>> {
    Ok(Region::read(fixture("regions/source-areas-4.geojson"))?)
}

fn selection((first_year, min_mag): (i32, f64)) -> Selection {
    let mut selection = Selection::default();
    (selection.start, selection.end) = (Time::from_date(first_year, 1, 1), Time::from_date(2017, 7, 1));
    selection.min_mag = Some(min_mag);
    selection
}

/// Fits a period. Earlier events play no part, since the catalogue is not complete for them.
fn fit_etas(
    events: &Catalogue,
    selection: &Selection,
    area: &Region,
    form: EtasForm,
) -> Result<EtasFindings> {
    let events = selection.apply(events)?.catalogue;
    let mut analysis = EtasAnalysis::default();
    analysis.fit.form = Some(form);
    Ok(analysis.estimate(&Sample::new(&events, selection, Some(area))?)?)
}

fn at_level(etas: &EtasFindings, thinning: Option<EtasThinning>) -> Result<Catalogue> {
    Ok(thinning.map_or_else(|| Ok(etas.targets().clone()), |thinning| etas.declustered(thinning))?)
}

impl Period {
    fn new(
        limits: (i32, f64),
        events: &Catalogue,
        areas: &[Region],
        analysis: &TsallisAnalysis,
    ) -> Result<Self> {
        let bar = progress_bar(&format!("From {}", limits.0), LEVELS.len() * areas.len());
        let (selection, mut cases) = (selection(limits), Vec::new());
        let etas = fit_etas(events, &selection, &areas[0], EtasForm::Zhuang)?;
        for (level, thinning) in LEVELS {
            let (kept, mut analysis) = (at_level(&etas, thinning)?, analysis.clone());
            if thinning.is_some() {
                analysis.sweep.distance_edges_km = DECLUSTERED_EDGES_KM.into();
            }
            for area in areas {
                let sample = Sample::new(&kept, &selection, Some(area))?;
                // The paper sweeps the declustered catalogues of the recent period alone.
                let is_swept = limits == RECENT || thinning.is_none();
                let sweep = is_swept
                    .then(|| analysis.estimate(&sample))
                    .transpose()?
                    .map(|found| without_tiny_groups(found.sweep));
                cases.push(Case { area: area.clone(), level, events: sample.catalogue().len(), sweep });
                bar.inc(1);
            }
        }
        Ok(Self { first_year: limits.0, etas, cases })
    }

    fn case(&self, area: &str, level: &str) -> Result<&Case> {
        let found = self.cases.iter().find(|case| case.area.name() == area && case.level == level);
        found.with_context(|| format!("there is no area {area} at the level {level}"))
    }
}

/// Their intervals would crowd the other fits out of a figure.
fn without_tiny_groups(mut sweep: Sweep) -> Sweep {
    sweep.by_distance.retain(|group| group.indices.events >= 200);
    sweep
}

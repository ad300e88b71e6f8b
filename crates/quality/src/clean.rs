//! Undoing what can be undone.

use rand::RngExt;
use seismetry_numeric::{Seed, Stream, counted};
use seismetry_spatial::{Epicentres, LatLon, Point};
use serde::Serialize;

use crate::grid::is_on_grid;
use crate::{Artefact, Flaw};

/// What is left of some events without the artefacts that have a remedy.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cleaned {
    /// The indices of the events that stay, in order.
    pub kept: Vec<usize>,
    /// The new depth of every event, kept or not, if any changed.
    pub depths_km: Option<Vec<f64>>,
    /// What was done.
    pub done: Vec<Cleaning>,
    places: Option<Vec<LatLon>>,
    points: Option<Vec<Point>>,
}

/// One artefact that was left out of a sample, or spread.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Cleaning {
    /// The code of the warning that names the artefact.
    pub code: &'static str,
    /// The number of events that were left out or changed.
    pub events: usize,
    /// The same in words.
    #[serde(skip)]
    pub action: String,
}

/// A child of the seed that no analysis uses.
const SPREADING: u64 = 1 << 41;

impl Cleaned {
    /// Leaves out outlying and fixed depths, and stray and stacked epicentres, and spreads rounded values over their cells, at
    /// random from `seed`. Only those among `artefacts` are undone.
    pub fn new(epicentres: Epicentres<'_>, depths_km: &[f64], artefacts: &[Artefact], seed: Seed) -> Self {
        let mut cleaned = Self::default();
        let mut is_kept = vec![true; epicentres.len()];
        let mut leave_out = |index: usize| is_kept.get_mut(index).into_iter().for_each(|kept| *kept = false);
        for artefact in artefacts {
            let (events, name) = (artefact.events, artefact.flaw.name());
            let action = match &artefact.flaw {
                _ if artefact.spoils_all_depths() => {
                    cleaned.depths_km = Some(vec![f64::NAN; depths_km.len()]);
                    format!("used no depths, as {events} of them are fixed")
                }
                Flaw::FixedDepths(fixed_km) => {
                    let is_fixed = |&index: &usize| fixed_km.contains(&depths_km[index]);
                    (0..depths_km.len()).filter(is_fixed).for_each(&mut leave_out);
                    format!("left out {events} events with {name}")
                }
                Flaw::DepthOutliers(indices) | Flaw::StackedEpicentres(indices) => {
                    indices.iter().copied().for_each(&mut leave_out);
                    format!("left out {} with {name}", counted(events, "event", "events"))
                }
                Flaw::StrayEpicentres(indices) => {
                    indices.iter().copied().for_each(&mut leave_out);
                    format!(
                        "{}; {} left out",
                        artefact.message,
                        if events == 1 { "it is" } else { "they are" }
                    )
                }
                &Flaw::RoundedDepths(step_km) => {
                    let stream = &mut seed.child(SPREADING).stream(0);
                    cleaned.depths_km =
                        Some(depths_km.iter().map(|&km| spread([km], step_km, stream)[0]).collect());
                    format!("spread {events} rounded depths at random over their step of {step_km} km")
                }
                &Flaw::RoundedEpicentres { step, .. } => {
                    cleaned.spread_epicentres(epicentres, step, &mut seed.child(SPREADING).stream(1));
                    format!("spread {events} rounded epicentres at random over their cells")
                }
                _ => continue,
            };
            cleaned.done.push(Cleaning { code: artefact.flaw.code(), events, action });
        }
        cleaned.kept = (0..is_kept.len()).filter(|&index| is_kept[index]).collect();
        cleaned
    }

    /// The new epicentre of every event, kept or not, if any moved.
    pub fn epicentres(&self) -> Option<Epicentres<'_>> {
        self.places.as_deref().map(Epicentres::Geographic).or(self.points.as_deref().map(Epicentres::Planar))
    }

    fn spread_epicentres(&mut self, epicentres: Epicentres<'_>, step: f64, stream: &mut Stream) {
        let moved =
            (0..epicentres.len()).map(|index| spread(epicentres.place(index).coordinates(), step, stream));
        match epicentres {
            Epicentres::Geographic(places) => {
                // A place that would pass a pole stays.
                let place = |([north, east], &old): ([f64; 2], _)| LatLon::new(north, east).unwrap_or(old);
                self.places = Some(moved.zip(places).map(place).collect());
            }
            Epicentres::Planar(_) => {
                self.points = Some(moved.map(|[x_km, y_km]| Point::new(x_km, y_km)).collect())
            }
        }
    }
}

/// Anywhere in the cell that rounds to `place`. A place off the grid was not rounded, and stays.
fn spread<const N: usize>(place: [f64; N], step: f64, stream: &mut Stream) -> [f64; N] {
    if !is_on_grid(place, step) {
        return place;
    }
    place.map(|value| value + step * stream.random_range(-0.5..0.5))
}

//! Fits over threshold magnitudes and over groups of distance.

use seismetry_numeric::{Diagnostic, Interval, Progress, Seed, Stop, quantile, require};
use serde::{Deserialize, Serialize};

use crate::error::{Error, require_magnitude};
use crate::indices::GATE_EVENTS;
use crate::regression::{B_BOUNDS, Q_BOUNDS};
use crate::steps::{MAGNITUDE_SLACK, reaches};
use crate::{Event, Indices, Step, SurfaceSettings, steps_above};

/// How to follow the entropic indices through thresholds of magnitude and groups of distance.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct SweepSettings {
    /// Up to 300 threshold magnitudes. By default the least, and then each multiple of 0.1 that leaves 500 events.
    pub thresholds: Vec<f64>,
    /// Up to 300 increasing edges of the distance groups, in km.
    ///
    /// The groups use the lowest threshold. By default there are 2 to 6 of equal size, if each can have 500 events.
    #[cfg_attr(feature = "clap", arg(long = "distances"))]
    pub distance_edges_km: Vec<f64>,
    /// How to fit each surface.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub surface: SurfaceSettings,
    /// Resamples for 95% intervals, and as many Poisson simulations: 0 for none, or from 20 to 100,000.
    pub bootstrap: usize,
    /// Whether to fit each replicate from the same plain start, however many events there are.
    ///
    /// Otherwise those of a fit to over 5,000 events start from the first, and Poisson times are drawn in single
    /// precision. The estimates are the same, and an interval's ends move by under 1% of its width.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub exact: bool,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// What [`SweepSettings::sweep`] finds. Fits that fail the paper's gates are kept, and say so.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// One fit for each threshold that could be fitted, increasing. There is at least one.
    pub by_magnitude: Vec<Threshold>,
    /// One fit for each distance group that could be fitted.
    pub by_distance: Vec<DistanceGroup>,
    /// Reasons for care.
    pub warnings: Vec<SweepWarning>,
}

/// The fit to the events at or above a magnitude.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Threshold {
    /// The threshold M_th: the least magnitude of the events that were fitted.
    pub min_mag: f64,
    /// The entropic indices of those events, with their uncertainty.
    #[serde(flatten)]
    pub indices: Indices,
}

/// The fit to the events that lie a certain distance from the one before.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DistanceGroup {
    /// The range of distances Δd from the event before, in km. Only the last group includes its upper end.
    pub distance_km: Interval,
    /// The entropic indices of the events in that range, with their uncertainty.
    #[serde(flatten)]
    pub indices: Indices,
}

/// A reason for care with a [`Sweep`].
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum SweepWarning {
    /// A threshold or a distance group could not be fitted.
    #[error("no fit for {group}: {cause}")]
    NotFitted {
        /// The threshold or the range of distances, in words.
        group: String,
        /// Why it could not be fitted, in words.
        cause: String,
    },
    /// Some fits have fewer than 500 events, or an R² of 0.97 or less.
    #[error("under 500 events, or an R² of 0.97 or less, in {fits} of the fits; each is marked")]
    FailsGates {
        /// The number of such fits.
        fits: usize,
    },
    /// In some fits, q_T moves by more than 0.1 with the time bin.
    #[error(
        "q_T depends on the time bin: in one fit it runs from {:.2} to {:.2}; state the bin with any q_T",
        .q_t.low, .q_t.high
    )]
    DependsOnTimeBin {
        /// The range of q_T over the widths of the time bin, in the fit where it is widest.
        q_t: Interval,
    },
    /// In some fits, q_T reached 4, b_q reached 0.2 or 5, or the search ran out of iterations.
    #[error(
        "q_T or b_q ended on a bound, or did not settle, in {fits} of the fits; the law does not suit them"
    )]
    UnsettledFit {
        /// The number of such fits.
        fits: usize,
    },
}

const MOST_GROUPS: usize = 300;
const MOST_DEFAULT_DISTANCE_GROUPS: usize = 6;
const TIME_BIN_TOLERANCE: f64 = 0.1;

impl Default for SweepSettings {
    fn default() -> Self {
        Self {
            surface: SurfaceSettings::default(),
            thresholds: Vec::new(),
            distance_edges_km: Vec::new(),
            bootstrap: 100,
            exact: false,
            progress: Progress::default(),
        }
    }
}

impl SweepSettings {
    /// Checks the settings without fitting anything.
    ///
    /// # Errors
    ///
    /// A setting is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let Self { surface, thresholds, distance_edges_km: edges, bootstrap, .. } = self;
        surface.validate()?;
        let count = thresholds.len();
        require(count <= MOST_GROUPS, "the number of thresholds", count as f64, "at most 300")?;
        thresholds.iter().try_for_each(|&mag| require_magnitude(mag))?;
        let count = edges.len();
        let usable = count != 1 && count <= MOST_GROUPS;
        require(usable, "the number of distance edges", count as f64, "from 2 to 300")?;
        for (index, &km) in edges.iter().enumerate() {
            let in_order = km >= 0.0 && (index == 0 || km > edges[index - 1]);
            require(in_order, "a distance edge", km, "0 or more, and above the one before")?;
        }
        let is_usable = *bootstrap == 0 || (20..=100_000).contains(bootstrap);
        Ok(require(is_usable, "the number of resamples", *bootstrap as f64, "0, or from 20 to 100,000")?)
    }

    /// Fits every threshold and distance group.
    ///
    /// # Errors
    ///
    /// A setting or a value is out of range, or the lowest threshold cannot be fitted.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_nonextensive::numeric::Seed;
    /// use seismetry_nonextensive::rand::RngExt;
    /// use seismetry_nonextensive::{Event, SweepSettings};
    ///
    /// // Poisson times, and Gutenberg-Richter magnitudes with b = 1.
    /// let mut stream = Seed::new(1).stream(0);
    /// let mut draw = || stream.random::<f64>();
    /// let event = |_| Event { time_days: 3650.0 * draw(), mag: 3.0 - draw().log10(), position_km: None };
    /// let events: Vec<Event> = (0..3000).map(event).collect();
    ///
    /// let mut settings = SweepSettings::default();
    /// (settings.thresholds, settings.bootstrap) = (vec![3.0, 3.5], 20);
    /// for threshold in settings.sweep(&events, Seed::new(2))?.by_magnitude {
    ///     let fit = threshold.indices.fit;
    ///     assert!(fit.times.q_t < 1.2 && (fit.magnitudes.b_q - 1.0).abs() < 0.2);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sweep(&self, events: &[Event], seed: Seed) -> Result<Sweep, Error> {
        self.validate()?;
        let thresholds = self.thresholds_for(events);
        let lowest = steps_above(events, thresholds[0])?;
        let edges_km = self.edges_for(&lowest);
        let fits = thresholds.len() + edges_km.len().saturating_sub(1);
        let stage = self.progress.stage("entropic indices", (2 * fits * self.bootstrap) as u64);
        let fit = |steps: &[Step], events: usize, stream: u64| {
            let mut indices = Indices::new(steps, events, self.surface)?;
            indices.resample(steps, self, seed.child(stream), &stage);
            Ok::<_, Error>(indices)
        };

        let mut sweep = Sweep { by_magnitude: Vec::new(), by_distance: Vec::new(), warnings: Vec::new() };
        let mut leave_out = |group: String, error: Error| {
            stage.advance(2 * self.bootstrap as u64);
            sweep.warnings.push(SweepWarning::NotFitted { group, cause: error.to_string() });
        };
        for &min_mag in &thresholds {
            let steps = steps_above(events, min_mag)?;
            // Naming the stream by the threshold keeps its result apart from the other thresholds.
            match fit(&steps, steps.len() + 1, min_mag.to_bits()) {
                Ok(indices) => sweep.by_magnitude.push(Threshold { min_mag, indices }),
                Err(error) if sweep.by_magnitude.is_empty() => return Err(error),
                Err(error) => leave_out(format!("magnitude {min_mag} and above"), error),
            }
        }
        for (number, pair) in (1..).zip(edges_km.windows(2)) {
            let (distance_km, is_last) = (Interval::new(pair[0], pair[1]), number + 1 == edges_km.len());
            let holds = |km: f64| distance_km.contains(km) && (is_last || km < distance_km.high);
            let steps: Vec<Step> = lowest.iter().copied().filter(|step| step.km.is_some_and(holds)).collect();
            match fit(&steps, steps.len(), number as u64) {
                Ok(indices) => sweep.by_distance.push(DistanceGroup { distance_km, indices }),
                Err(error) => leave_out(format!("distances of {:.1} to {:.1} km", pair[0], pair[1]), error),
            }
        }
        sweep.add_warnings();
        Ok(sweep)
    }

    fn thresholds_for(&self, events: &[Event]) -> Vec<f64> {
        let mut thresholds = self.thresholds.clone();
        if thresholds.is_empty() {
            let least = Interval::spanning(events.iter().map(|event| event.mag)).map_or(0.0, |mags| mags.low);
            let first = (100.0 * (least + MAGNITUDE_SLACK)).floor() / 100.0;
            let tenths = (-150..=150).map(|tenths| f64::from(tenths) / 10.0).filter(|&mag| mag > first);
            let has_enough =
                |&mag: &f64| events.iter().filter(|event| reaches(event.mag, mag)).count() >= GATE_EVENTS;
            thresholds = [first].into_iter().chain(tenths.take_while(has_enough)).collect();
        }
        thresholds.sort_by(f64::total_cmp);
        thresholds.dedup();
        thresholds
    }

    fn edges_for(&self, steps: &[Step]) -> Vec<f64> {
        let km: Vec<f64> = steps.iter().filter_map(|step| step.km).collect();
        let groups = (km.len() / (GATE_EVENTS + 1)).min(MOST_DEFAULT_DISTANCE_GROUPS);
        if !self.distance_edges_km.is_empty() || groups < 2 {
            return self.distance_edges_km.clone();
        }
        let upper = (1..=groups).filter_map(|group| quantile(&km, group as f64 / groups as f64));
        let mut edges_km: Vec<f64> = [0.0].into_iter().chain(upper).collect();
        edges_km.dedup();
        edges_km
    }
}

impl Sweep {
    fn add_warnings(&mut self) {
        let by_magnitude = self.by_magnitude.iter().map(|threshold| &threshold.indices);
        let all: Vec<&Indices> =
            by_magnitude.chain(self.by_distance.iter().map(|group| &group.indices)).collect();
        let fits = all.iter().filter(|indices| !indices.passes_gates).count();
        self.warnings.extend((fits > 0).then_some(SweepWarning::FailsGates { fits }));

        let ranges = all.iter().map(|indices| indices.q_t_over_time_bins);
        let widest = ranges.max_by(|a, b| a.width().total_cmp(&b.width()));
        let widest = widest.filter(|range| range.width() > TIME_BIN_TOLERANCE);
        self.warnings.extend(widest.map(|q_t| SweepWarning::DependsOnTimeBin { q_t }));

        let unsettled = all.iter().map(|indices| &indices.fit).filter(|fit| {
            let on_bound =
                fit.times.q_t == Q_BOUNDS.high || [B_BOUNDS.low, B_BOUNDS.high].contains(&fit.magnitudes.b_q);
            on_bound || fit.stop != Stop::Converged
        });
        let fits = unsettled.count();
        self.warnings.extend((fits > 0).then_some(SweepWarning::UnsettledFit { fits }));
    }
}

impl Diagnostic for SweepWarning {}

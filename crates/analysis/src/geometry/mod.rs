//! The geometry of seismicity.

pub(crate) mod figures;
mod sentences;
mod tables;

use rand::seq::IndexedRandom;
use seismetry_figures::Figure;
use seismetry_models::{GeometryClass, LgcpBootstrap, LgcpFit, LgcpFitSettings, WindowFit};
use seismetry_numeric::message;
use seismetry_second_order::DistanceKind::Epicentral;
use seismetry_second_order::{Clustering, PairCorrelation, PairCorrelationSettings, SecondPeak};
use seismetry_spatial::{LocalProjection, Pattern};
use serde::{Deserialize, Serialize};

use crate::choices::beside_the_paper;
use crate::cost::{Work, pairs};
use crate::scales::Scales;
use crate::{
    Analysis, Choices, Error, FaultAnalysis, Findings, OrthogonalSets, Sample, Warning, WindowSummary,
};

/// How clustered and how anisotropic the epicentres are, and in which direction.
///
/// Estimates the anisotropic pair correlation function, fits a log-Gaussian Cox process to it, and names the
/// class of Ross, Ben-Zion & Zaliapin (2022): localized, banded, clumped or distributed. The class depends on the window, so
/// it is also found for up to five times the area. Orthogonal structure is judged as by the command faults.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct GeometryAnalysis {
    /// The largest distance. By default 5 km, or what suits the window and the events.
    pub r_max_km: Option<f64>,
    /// The half-width of the kernel in distance. By default, a twentieth of the largest distance.
    pub bandwidth_km: Option<f64>,
    /// The half-width of the kernel in azimuth.
    pub angular_bandwidth_deg: f64,
    /// Add up every pair, however long that takes.
    pub exact: bool,
    /// How to fit the log-Gaussian Cox process.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub fit: LgcpFitSettings,
    /// Resamples for 95% intervals and class probabilities: 0 for none.
    pub bootstrap: usize,
    /// Use at most this many events, chosen at random, to save time. The window is still that of all.
    pub subsample: Option<usize>,
    /// What a [`FaultAnalysis`] has found in the same sample, to save running it again.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub orthogonal_sets: Option<OrthogonalSets>,
}

impl Default for GeometryAnalysis {
    fn default() -> Self {
        let PairCorrelationSettings { angular_bandwidth_deg, exact, .. } = Default::default();
        let (fit, bandwidth_km) = (LgcpFitSettings::default(), None);
        Self {
            r_max_km: None,
            bandwidth_km,
            angular_bandwidth_deg,
            exact,
            fit,
            bootstrap: 100,
            subsample: None,
            orthogonal_sets: None,
        }
    }
}

/// With more, the sum for resampling serves for the estimate too. The two differ by less than either may err.
const MOST_EVENTS_SUMMED_TWICE: usize = 50_000;
/// It keeps the sums to about a second.
const MOST_EVENTS: usize = 200_000;
/// About ten for each distance and azimuth of the pair correlation function.
const FEWEST_PAIRS: f64 = 20_000.0;
/// The kernel in distance is a twentieth of the reach, and should be about as wide as a cell.
const ROUNDING_STEPS_IN_REACH: f64 = 20.0;
/// Then most distances are well beyond the errors of location.
const ERRORS_IN_REACH: f64 = 5.0;

impl GeometryAnalysis {
    fn reach_km(&self) -> f64 {
        self.r_max_km.unwrap_or(PairCorrelationSettings::default().r_max_km)
    }

    fn pair_correlation(&self) -> PairCorrelationSettings {
        let mut settings = PairCorrelationSettings::to_distance(self.reach_km());
        settings.radial_bandwidth_km = self.bandwidth_km.unwrap_or(settings.radial_bandwidth_km);
        (settings.angular_bandwidth_deg, settings.exact) = (self.angular_bandwidth_deg, self.exact);
        settings
    }
}

/// What a [`GeometryAnalysis`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GeometryFindings {
    /// The number of events used.
    pub events: usize,
    /// The observation window.
    pub window: WindowSummary,
    /// The class of the fitted model, in this very window.
    pub class: GeometryClass,
    /// Every class of the `window_sensitivity`, from the smallest window on. Only if there is one does it hold whatever the window.
    pub classes: Vec<GeometryClass>,
    /// The fits to the same events in 1 to 5 times the area.
    pub window_sensitivity: Vec<WindowFit>,
    /// Whether the faults are orthogonal: the answer of [`FaultAnalysis`] for the same selection. That of over 200,000
    /// events would take far longer than all the rest, and is not sought.
    pub orthogonal: Option<bool>,
    /// The two sets of faults that make them so.
    pub orthogonal_sets: OrthogonalSets,
    /// A second peak of g, about square to the first: further evidence, which does not decide.
    pub second_peak: Option<SecondPeak>,
    /// A measure of clustering that needs no fit.
    pub clustering: Clustering,
    /// The fitted model.
    pub fit: LgcpFit,
    /// Its uncertainty, if resamples were asked for.
    pub bootstrap: Option<LgcpBootstrap>,
    /// The anisotropic pair correlation function.
    pub apcf: PairCorrelation,
    #[serde(skip)]
    pattern: Pattern,
    #[serde(skip)]
    projection: Option<LocalProjection>,
    #[serde(skip)]
    map_warnings: Vec<Warning>,
}

impl Analysis for GeometryAnalysis {
    type Findings = GeometryFindings;

    const NAME: &'static str = "geometry";
    const FILES: &'static [&'static str] = &["pair-correlation.csv", "pair-correlation", "map"];
    const EXAMPLES: &'static [&'static str] = &["events.csv --box -117.9,-117.3,35.4,36 --out results"];

    fn validate(&self) -> Result<(), Error> {
        self.pair_correlation().validate()?;
        Ok(self.fit.validate()?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        let seconds = || 2e-7 * pairs(sample, Epicentral, &[self.reach_km()]);
        self.exact.then(|| Work { seconds: seconds(), remedy: message!("leave out ", [exact]) })
    }

    fn choose(&mut self, choices: &mut Choices<'_, '_>) -> Result<(), Error> {
        let events = choices.sample.catalogue().len();
        let mut most_events = self.subsample.unwrap_or(events);
        if self.subsample.is_none() && !self.exact && choices.is_magnitude_open() {
            most_events = MOST_EVENTS;
            choices.take_at_most(most_events);
        }
        // A bandwidth that is given is meant for the paper's distances.
        if self.r_max_km.is_none() && self.bandwidth_km.is_none() {
            let scales = Scales::of(choices.sample)?;
            let (usual_km, most_km) = (self.reach_km(), scales.frame.width_km / 2.0);
            let blur_km = (ROUNDING_STEPS_IN_REACH * choices.rounding_km(false))
                .max(ERRORS_IN_REACH * choices.error_km(false));
            let pairs = FEWEST_PAIRS * (events as f64 / most_events as f64).max(1.0).powi(2);
            let km = scales.reach_km(Epicentral, pairs, usual_km.max(blur_km).min(most_km), most_km);
            choices.note(
                "r_max_km",
                km,
                format!("Distances go to {km} km, {}.", beside_the_paper(km, usual_km)),
            );
            self.r_max_km = Some(km);
        }
        Ok(())
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<GeometryFindings, Error> {
        let mut mapped = sample.epicentres()?;
        if let Some(events) = self.subsample.filter(|&events| events < mapped.pattern.points().len()) {
            // A random choice leaves the expected pair correlation as it is. Resamples take the seed's own streams.
            let mut stream = sample.seed().child(0).stream(0);
            let chosen = mapped.pattern.points().sample(&mut stream, events).copied().collect();
            mapped.pattern = Pattern::new(chosen, mapped.pattern.window().clone())?;
        }
        let (mut estimator, mut fitter) = (self.pair_correlation(), self.fit.clone());
        (estimator.progress, fitter.progress) = (sample.progress(), sample.progress());
        let pattern = &mapped.pattern;
        let shares = (self.bootstrap > 0).then(|| estimator.estimate_by_block(pattern)).transpose()?;
        let is_summed_once = !self.exact && pattern.points().len() > MOST_EVENTS_SUMMED_TWICE;
        let apcf = match &shares {
            Some(shares) if is_summed_once => shares.whole.clone(),
            _ => estimator.estimate(pattern)?,
        };
        let fit = fitter.fit(&apcf)?;
        let resample = |shares| fitter.bootstrap(&shares, &fit.model, self.bootstrap, sample.seed());
        let bootstrap = shares.map(resample).transpose()?;
        let window_sensitivity = fitter.window_sensitivity(&apcf, pattern.window())?;
        let mut classes = Vec::new();
        for WindowFit { class, .. } in &window_sensitivity {
            classes.extend((!classes.contains(class)).then_some(*class));
        }
        // Events that do not suit the search for faults show none.
        let search = || Some(FaultAnalysis::default().run(sample.as_selected()).ok()?.orthogonal_sets());
        let is_affordable = sample.as_selected().catalogue().len() <= MOST_EVENTS;
        let orthogonal_sets = is_affordable.then(|| self.orthogonal_sets.or_else(search).unwrap_or_default());
        Ok(GeometryFindings {
            events: apcf.points,
            window: mapped.window,
            class: fit.model.class(),
            classes,
            window_sensitivity,
            orthogonal: orthogonal_sets.map(|sets| sets.0.is_some()),
            orthogonal_sets: orthogonal_sets.unwrap_or_default(),
            second_peak: apcf.second_peak(),
            clustering: Clustering::new(&apcf, &estimator, mapped.pattern.window()),
            fit,
            bootstrap,
            apcf,
            pattern: mapped.pattern,
            projection: mapped.projection,
            map_warnings: mapped.warnings,
        })
    }
}

impl Findings for GeometryFindings {
    fn warnings(&self) -> Vec<Warning> {
        let of_model =
            self.fit.warnings.iter().chain(self.bootstrap.iter().flat_map(|bootstrap| &bootstrap.warnings));
        let of_estimate = self.apcf.warnings.iter().map(Warning::from);
        self.map_warnings.iter().cloned().chain(of_estimate).chain(of_model.map(Warning::from)).collect()
    }

    fn scale_km(&self) -> Option<f64> {
        self.apcf.r_km.last().copied()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}

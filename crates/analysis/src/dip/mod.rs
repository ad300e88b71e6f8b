//! Fault dip.
//!
//! ```
//! use seismetry_analysis::{Analysis, DipAnalysis, Sample, example_catalogue};
//!
//! let catalogue = example_catalogue();
//! let mut analysis = DipAnalysis::default();
//! analysis.bootstrap = 0;
//! let found = analysis.run(&Sample::new(&catalogue, &Default::default(), None)?)?;
//! // The main fault of the example dips 70° to the south-west.
//! let plane = found.scales[2].orientation;
//! assert!((plane.dip_deg - 70.0).abs() < 2.0 && plane.side() == "SW");
//! # Ok::<(), seismetry_analysis::Error>(())
//! ```

pub(crate) mod figures;
mod radii;
mod sentences;
mod tables;

use seismetry_catalogue::Field;
use seismetry_figures::Figure;
use seismetry_numeric::{Interval, message, quantile};
use seismetry_second_order::DistanceKind::Hypocentral;
use seismetry_second_order::{BootstrapUnit, Dip, DipSettings, Error as EstimateError};
use seismetry_spatial::{Pattern3, Prism, Rectangle, Window};
use serde::{Deserialize, Serialize};

use crate::cost::{Work, pairs};
use crate::{
    Analysis, Choices, Error, Findings, Mapped, Sample, Warning, WindowSource, WindowSummary, refuse_if,
};

/// The strike and dip of the faults that hypocentres outline, at several scales.
///
/// Lays a thin disc on every event, and finds the way to turn it that takes in the most neighbours: the
/// cylindrical K-function, after Ross (2024). It needs depths, and relative locations that are good to about the
/// half-thickness. A scale or slice that has too few pairs, or too little room for its disc, is left out with a warning.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct DipAnalysis {
    /// The radii of the discs, in km. By default three that suit the events, such as 0.5, 1 and 2.
    pub radius_km: Vec<f64>,
    /// The half-thickness in km, for all discs or for each. By default, a tenth of the radius.
    ///
    /// One above the radius makes a column, which finds lines.
    pub half_thickness_km: Vec<f64>,
    /// Resamples for 95% intervals: 0 for none, and at most 100,000.
    pub bootstrap: usize,
    /// What the bootstrap draws.
    pub resample: BootstrapUnit,
    /// The side of the bootstrap's blocks. By default, the largest that leaves about 30.
    pub block_size_km: Option<f64>,
    /// Also analyse slices, cut at these depths in km. With no depths, three slices with equal numbers of events.
    #[cfg_attr(feature = "clap", arg(num_args = 0..=1))]
    pub depth_slices_km: Option<Vec<f64>>,
}

/// What a [`DipAnalysis`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DipFindings {
    /// The number of events.
    pub events: usize,
    /// The observation window.
    pub window: WindowSummary,
    /// The estimate at each scale, from all events. There is at least one.
    pub scales: Vec<Dip>,
    /// The slices, from the top down.
    pub depth_slices: Vec<DepthSlice>,
    #[serde(skip)]
    pattern: Pattern3,
    #[serde(skip)]
    warnings: Vec<Warning>,
}

/// The events between two depths. One exactly at a cut belongs to the slice below.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DepthSlice {
    /// The top and the bottom.
    pub depth_km: Interval,
    /// The number of events.
    pub events: usize,
    /// The estimate at each scale.
    pub scales: Vec<Dip>,
}

/// With slices, this bounds the memory for grids and the number of files.
const MOST_SCALES: usize = 20;
const MOST_CUTS: usize = 50;
const MOST_RESAMPLES: usize = 100_000;
const PUBLISHED_RADII_KM: [f64; 3] = [0.5, 1.0, 2.0];

impl Default for DipAnalysis {
    fn default() -> Self {
        Self {
            radius_km: Vec::new(),
            half_thickness_km: Vec::new(),
            bootstrap: 200,
            resample: BootstrapUnit::default(),
            block_size_km: None,
            depth_slices_km: None,
        }
    }
}

impl Analysis for DipAnalysis {
    type Findings = DipFindings;

    const NAME: &'static str = "dip";
    const FILES: &'static [&'static str] =
        &["dip.csv", "cylindrical-k.csv", "stereogram", "stereogram-slice-*", "bootstrap", "cross-section"];
    const EXAMPLES: &'static [&'static str] =
        &["events.csv --box -116.7,-116.3,33.4,33.6 --depth-slices 8,13 --out results"];
    const BYTES_PER_EVENT: f64 = 250.0;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Depth]
    }

    fn validate(&self) -> Result<(), Error> {
        let (scales, cuts_km) = (self.radii_km().len(), self.depth_slices_km.as_deref().unwrap_or_default());
        let why = format!("there must be from 1 to {MOST_SCALES} scales, not {scales}");
        refuse_if(!(1..=MOST_SCALES).contains(&scales), why)?;
        let why = format!("the depths between slices must increase, and be at most {MOST_CUTS} in number");
        refuse_if(cuts_km.len() > MOST_CUTS || !cuts_km.is_sorted_by(|a, b| a < b), why)?;
        let thicknesses = self.half_thickness_km.len();
        let advice = message!("give ", [half_thickness], " one value, or one for each radius");
        let why = message!("there are {scales} radii and {thicknesses} half-thicknesses; ", (advice));
        refuse_if(thicknesses > 1 && thicknesses != scales, why)?;
        let why = message!([bootstrap], " may be at most {MOST_RESAMPLES}");
        refuse_if(self.bootstrap > MOST_RESAMPLES, why)?;
        Ok(self.discs().try_for_each(|disc| disc.validate())?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        let reaches = self.discs().map(|disc| disc.radius_km.hypot(disc.half_thickness_km));
        let passes = if self.bootstrap > 0 { 1.7 } else { 1.0 }
            * if self.depth_slices_km.is_some() { 2.0 } else { 1.0 };
        let seconds = 4.5e-7 * passes * pairs(sample, Hypocentral, &reaches.collect::<Vec<_>>());
        Some(Work { seconds, remedy: message!("give a smaller ", [radius], ", or raise ", [min_mag]) })
    }

    fn choose(&mut self, choices: &mut Choices<'_, '_>) -> Result<(), Error> {
        // A thickness that is given is meant for the paper's radii.
        if self.radius_km.is_empty() && self.half_thickness_km.is_empty() {
            self.radius_km = radii::choose(choices)?;
        }
        Ok(())
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<DipFindings, Error> {
        self.validate()?;
        let Mapped { pattern, window, mut warnings, .. } = self.with_room(sample)?;
        let (scales, failure) = self.each_scale(sample, &pattern, "", &mut warnings)?;
        if let Some(error) = failure.filter(|_| scales.is_empty()) {
            return Err(error.into());
        }
        let mut depth_slices = Vec::new();
        for slice in self.slices(&pattern)? {
            let depth_km = slice.prism().depth_km();
            let place = format!("{:.1} to {:.1} km deep, ", depth_km.low, depth_km.high);
            let (scales, _) = self.each_scale(sample, &slice, &place, &mut warnings)?;
            depth_slices.push(DepthSlice { depth_km, events: slice.points().len(), scales });
        }
        Ok(DipFindings { events: pattern.points().len(), window, scales, depth_slices, pattern, warnings })
    }
}

impl DipAnalysis {
    fn radii_km(&self) -> &[f64] {
        if self.radius_km.is_empty() { &PUBLISHED_RADII_KM } else { &self.radius_km }
    }

    /// The estimator's settings for each radius.
    fn discs(&self) -> impl Iterator<Item = DipSettings> {
        self.radii_km().iter().enumerate().map(|(index, &radius_km)| {
            let mut disc = DipSettings::with_radius(radius_km);
            if let Some(&km) = self.half_thickness_km.get(index).or(self.half_thickness_km.first()) {
                disc.half_thickness_km = km;
            }
            (disc.bootstrap_unit, disc.block_km) = (self.resample, self.block_size_km);
            disc
        })
    }

    /// The hypocentres, in a volume that has room for the discs if its shape was left to the events.
    ///
    /// Events on one vertical or horizontal fault outline a sheet, in which no disc can turn. Its
    /// thin side says nothing of where events could have been seen, so it grows to the middle one.
    fn with_room(&self, sample: &Sample<'_>) -> Result<Mapped<Pattern3>, Error> {
        let mut mapped = sample.hypocentres()?;
        let span_km =
            self.discs().map(|disc| 2.0 * disc.radius_km.max(disc.half_thickness_km)).fold(0.0, f64::max);
        let (frame, depth_km) = (mapped.window.frame, mapped.pattern.prism().depth_km());
        let mut sides_km = [frame.length_km, frame.width_km, depth_km.width()];
        sides_km.sort_by(f64::total_cmp);
        let [thin_km, room_km, _] = sides_km;
        if thin_km >= span_km || room_km < span_km {
            return Ok(mapped);
        }
        let selection = sample.selection();
        let prism = if thin_km == frame.width_km && mapped.window.source == WindowSource::Events {
            let window = Window::from_rectangle(Rectangle { width_km: room_km, ..frame })?;
            Prism::new(window, depth_km.low, depth_km.high)?
        } else if thin_km == depth_km.width() && selection.min_depth_km.or(selection.max_depth_km).is_none() {
            let more_km = (room_km - thin_km) / 2.0;
            let window = mapped.pattern.prism().window().clone();
            Prism::new(window, depth_km.low - more_km, depth_km.high + more_km)?
        } else {
            return Ok(mapped);
        };
        let message = format!(
            "the events outline a sheet {thin_km:.2} km thick, so the window was widened to {room_km:.1} km to hold the disc"
        );
        mapped.warnings.push(Warning::new("window_widened", message));
        (mapped.window.frame, mapped.window.area_km2) = (prism.window().frame(), prism.window().area_km2());
        mapped.window.depth_km = Some(prism.depth_km());
        mapped.pattern = Pattern3::new(mapped.pattern.points().to_vec(), prism)?;
        Ok(mapped)
    }

    /// The estimates, and the last reason why a scale did not suit `pattern`.
    fn each_scale(
        &self,
        sample: &Sample<'_>,
        pattern: &Pattern3,
        place: &str,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Vec<Dip>, Option<EstimateError>), Error> {
        let (mut scales, mut failure) = (Vec::new(), None);
        // A warning that holds at several scales is given once.
        let mut noted: Vec<(Warning, Vec<String>)> = Vec::new();
        for mut settings in self.discs() {
            settings.progress = sample.progress();
            let radius_km = settings.radius_km.to_string();
            let mut note = |warning| match noted.iter_mut().find(|(earlier, _)| *earlier == warning) {
                Some((_, radii)) => radii.push(radius_km.clone()),
                None => noted.push((warning, vec![radius_km.clone()])),
            };
            let outcome = match self.bootstrap {
                0 => settings.estimate(pattern),
                resamples => settings.estimate_with_bootstrap(pattern, resamples, sample.seed()),
            };
            match outcome {
                Ok(dip) => {
                    dip.warnings.iter().map(Warning::from).for_each(note);
                    scales.push(dip);
                }
                Err(error @ EstimateError::Numeric(seismetry_numeric::Error::InvalidValue { .. })) => {
                    return Err(error.into());
                }
                Err(error) => {
                    note(Warning::new("scale_left_out", format!("left out: {error}")));
                    failure = Some(error);
                }
            }
        }
        warnings.extend(noted.into_iter().map(|(Warning { code, message }, radii)| {
            Warning::new(code, message!("{place}r = ", (radii.join(", ")), " km: ", (message)))
        }));
        Ok((scales, failure))
    }

    fn slices(&self, pattern: &Pattern3) -> Result<Vec<Pattern3>, Error> {
        let Some(mut cuts_km) = self.depth_slices_km.clone() else { return Ok(Vec::new()) };
        if cuts_km.is_empty() {
            let depths_km: Vec<f64> = pattern.points().iter().map(|point| point.depth_km).collect();
            cuts_km.extend([1.0, 2.0].into_iter().filter_map(|thirds| quantile(&depths_km, thirds / 3.0)));
            cuts_km.dedup();
        }
        let whole_km = pattern.prism().depth_km();
        cuts_km.retain(|&km| whole_km.low < km && km < whole_km.high);
        let edges_km = [&[whole_km.low], &cuts_km[..], &[whole_km.high]].concat();
        let slice = |(index, edges_km): (usize, &[f64])| {
            let inside =
                pattern.points().iter().filter(|p| cuts_km.partition_point(|&km| km <= p.depth_km) == index);
            let prism = Prism::new(pattern.prism().window().clone(), edges_km[0], edges_km[1])?;
            Ok(Pattern3::new(inside.copied().collect(), prism)?)
        };
        edges_km.windows(2).enumerate().map(slice).collect()
    }
}

impl Findings for DipFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn scale_km(&self) -> Option<f64> {
        Some(self.middle_scale().radius_km)
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}

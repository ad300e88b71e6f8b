//! Fault dip.

mod cost;
pub(crate) mod figures;
mod sentences;
mod tables;

use seismetry_catalogue::Field;
use seismetry_figures::Figure;
use seismetry_numeric::{Interval, quantile};
use seismetry_second_order::{Dip, DipSettings, Error as EstimateError};
use seismetry_spatial::{Pattern3, Prism, Rectangle, Window};
use serde::Serialize;

use crate::{Analysis, Error, Findings, Mapped, Resampling, Sample, Warning, WindowSource, WindowSummary};

/// The strike and dip of the planes that hypocentres lie on, after Ross (2024).
///
/// A scale or slice that has too few pairs, or too little room for its disc, is left out with a
/// warning. The analysis fails only if no scale suits the whole sample.
///
/// ```
/// use seismetry_catalogue::Selection;
/// use seismetry_analysis::{Analysis, DipAnalysis, Sample, example_catalogue};
///
/// let catalogue = example_catalogue();
/// let found = DipAnalysis::default().run(&Sample::new(&catalogue, &Selection::default(), None)?)?;
/// // The main fault of the example dips 70° to the south-west.
/// let plane = found.scales[2].orientation;
/// assert!((plane.dip_deg - 70.0).abs() < 2.0 && plane.side() == "SW");
/// # Ok::<(), seismetry_analysis::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DipAnalysis {
    /// The discs. Default: radii of 0.5, 1 and 2 km, each ten times its half-thickness.
    pub scales: Vec<DipSettings>,
    /// How to find intervals. Default: not at all.
    pub bootstrap: Option<Resampling>,
    /// The depths at which to cut the volume into slices that are analysed too. An empty list cuts
    /// it into three with equal numbers of events. Default: no slices.
    pub depth_cuts_km: Option<Vec<f64>>,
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

impl Default for DipAnalysis {
    fn default() -> Self {
        Self {
            scales: [0.5, 1.0, 2.0].map(DipSettings::with_radius).into(),
            bootstrap: None,
            depth_cuts_km: None,
        }
    }
}

impl Analysis for DipAnalysis {
    type Findings = DipFindings;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Depth]
    }

    fn validate(&self) -> Result<(), Error> {
        let (scales, cuts_km) = (self.scales.len(), self.depth_cuts_km.as_deref().unwrap_or_default());
        if !(1..=MOST_SCALES).contains(&scales) {
            return Err(Error::Unsuitable(format!(
                "there must be from 1 to {MOST_SCALES} scales, not {scales}"
            )));
        }
        if cuts_km.len() > MOST_CUTS || !cuts_km.is_sorted_by(|a, b| a < b) {
            let message =
                format!("the depths between slices must increase, and be at most {MOST_CUTS} in number");
            return Err(Error::Unsuitable(message));
        }
        Ok(self.scales.iter().try_for_each(DipSettings::validate)?)
    }

    fn run(&self, sample: &Sample<'_>) -> Result<DipFindings, Error> {
        self.validate()?;
        let Mapped { pattern, window, mut warnings, .. } = self.with_room(sample)?;
        let (scales, failure) = self.each_scale(&pattern, "", &mut warnings)?;
        if let Some(error) = failure.filter(|_| scales.is_empty()) {
            return Err(error.into());
        }
        let mut depth_slices = Vec::new();
        for slice in self.slices(&pattern)? {
            let depth_km = slice.prism().depth_km();
            let place = format!("{:.1} to {:.1} km deep, ", depth_km.low, depth_km.high);
            let (scales, _) = self.each_scale(&slice, &place, &mut warnings)?;
            depth_slices.push(DepthSlice { depth_km, events: slice.points().len(), scales });
        }
        Ok(DipFindings { events: pattern.points().len(), window, scales, depth_slices, pattern, warnings })
    }
}

impl DipAnalysis {
    /// The hypocentres, in a volume that has room for the discs if its shape was left to the events.
    ///
    /// Events on one vertical or horizontal fault outline a sheet, in which no disc can turn. Its
    /// thin side says nothing of where events could have been seen, so it grows to the middle one.
    fn with_room(&self, sample: &Sample<'_>) -> Result<Mapped<Pattern3>, Error> {
        let mut mapped = sample.hypocentres()?;
        let span_km =
            self.scales.iter().map(|s| 2.0 * s.radius_km.max(s.half_thickness_km)).fold(0.0, f64::max);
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
            Prism::new(
                mapped.pattern.prism().window().clone(),
                depth_km.low - more_km,
                depth_km.high + more_km,
            )?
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
        pattern: &Pattern3,
        place: &str,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Vec<Dip>, Option<EstimateError>), Error> {
        let (mut scales, mut failure) = (Vec::new(), None);
        // A warning that holds at several scales is given once.
        let mut noted: Vec<(Warning, Vec<String>)> = Vec::new();
        for settings in &self.scales {
            let mut note = |warning: Warning| match noted.iter_mut().find(|(earlier, _)| *earlier == warning)
            {
                Some((_, radii)) => radii.push(settings.radius_km.to_string()),
                None => noted.push((warning, vec![settings.radius_km.to_string()])),
            };
            let outcome = match self.bootstrap {
                Some(Resampling { replicates, seed }) => {
                    settings.estimate_with_bootstrap(pattern, replicates, seed)
                }
                None => settings.estimate(pattern),
            };
            match outcome {
                Ok(dip) => {
                    dip.warnings.iter().map(Warning::from).for_each(note);
                    scales.push(dip);
                }
                Err(error @ EstimateError::InvalidSetting { .. }) => return Err(error.into()),
                Err(error) => {
                    note(Warning::new("scale_left_out", format!("left out: {error}")));
                    failure = Some(error);
                }
            }
        }
        warnings.extend(noted.into_iter().map(|(Warning { code, message }, radii)| {
            Warning::new(code, format!("{place}r = {} km: {message}", radii.join(", ")))
        }));
        Ok((scales, failure))
    }

    fn slices(&self, pattern: &Pattern3) -> Result<Vec<Pattern3>, Error> {
        let Some(mut cuts_km) = self.depth_cuts_km.clone() else { return Ok(Vec::new()) };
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

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}

//! Mc and b by depth, time, map or section, and whether b varies at all.

mod extremes;
mod grid;
mod nearest;
mod profile;
mod significance;
mod windows;

use std::fmt::Display;
use std::ops::Range;

use seismetry_numeric::{Confidence, Message, Progress, message};
use seismetry_spatial::Epicentres;
use serde::{Deserialize, Serialize};

use self::extremes::Part;
pub use self::extremes::{Extreme, Limits};
pub use self::significance::Variation;
pub use self::windows::{DepthWindow, MapNode, SectionNode, TimeWindow, Windows};
use crate::{Error, Estimator, Fit, LocalLaw, Timeline, Warning};

/// What b is followed along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum By {
    /// Running windows from the top down.
    Depth,
    /// Running windows from the first event on.
    Time,
    /// The nodes of a grid on the map.
    Map,
    /// The nodes of a grid on a vertical section.
    Section,
}

/// How to find Mc and b in parts of a catalogue. What is not given comes from the data.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct VariationSettings {
    /// The events in a window, or nearest to a node, from 50.
    ///
    /// By default, enough for 250 to reach Mc. A running window then also has at least a fiftieth of all
    /// events, and a twentieth of the range of depths.
    pub window_events: Option<usize>,
    /// The estimator of b in the windows. By default b-positive by time, or where the classic one is biased.
    pub estimator: Option<Estimator>,
    /// The distance between nodes. By default it comes from the data.
    pub spacing_km: Option<f64>,
    /// The farthest that a node takes events from. By default nine events in ten have a full window within it.
    pub max_radius_km: Option<f64>,
    /// The ends of a section: longitude and latitude, or km for a planar catalogue. By default, the long axis.
    #[cfg_attr(feature = "clap", arg(value_name = "X1,Y1,X2,Y2", value_parser = seismetry_numeric::parse_numbers::<4>))]
    pub line: Option<[f64; 4]>,
    /// The whole width of a section's swath. By default it comes from the data.
    pub width_km: Option<f64>,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// Mc and b in parts of a catalogue, and the test of whether b varies.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BVariation<T> {
    /// What b was followed along.
    pub by: By,
    /// The number of events in a window. Ties and the least range of depths add to it, and the greatest radius
    /// takes from it.
    pub window_events: usize,
    /// The estimator of the windows and of the test.
    #[serde(rename = "window_estimator")]
    pub estimator: Estimator,
    /// The distance between the nodes of a map or a section, in km.
    pub spacing_km: Option<f64>,
    /// The greatest distance from which a node took events, in km.
    pub max_radius_km: Option<f64>,
    /// The ends of a section's line, as x₁, y₁, x₂, y₂: longitudes and latitudes in degrees, or km on a flat map.
    pub line: Option<[f64; 4]>,
    /// The whole width of a section's swath, in km.
    pub width_km: Option<f64>,
    /// The chance of differences this large if b is one throughout. `None` with too few events to test.
    #[serde(rename = "variation_p_value")]
    pub p_value: Option<f64>,
    /// How sure it is that b varies: see [`Variation::confidence`] and [`weigh`](Self::weigh).
    #[serde(rename = "variation_confidence")]
    pub confidence: Confidence,
    /// Of a few large parts, those with the lowest and the highest b, if b varies and they bear that out.
    #[serde(rename = "variation_extremes")]
    pub extremes: Option<[Extreme; 2]>,
    /// The running windows or the nodes, each with its Mc and b.
    #[serde(flatten)]
    pub windows: Windows<T>,
    /// The size of a map's cells, east and north, in degrees, or in km on a flat map.
    #[serde(skip)]
    pub cell: [f64; 2],
    /// Reasons for doubt.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

/// What each way of cutting the catalogue works with. Events are named by their positions on the timeline.
struct Survey<'a, T> {
    by: By,
    settings: &'a VariationSettings,
    law: LocalLaw<'a>,
    timeline: &'a Timeline<T>,
    /// The window in which enough events reach Mc.
    least_window: usize,
    min_difference: Option<f64>,
}

const FEWEST_WINDOW_EVENTS: usize = 50;
/// This many from Mc up give the classic b to 6%, and b-positive to 10%.
const COMPLETE_EVENTS: usize = 250;
/// The test cuts the catalogue into at most 2⁸ groups.
const MOST_HALVINGS: u32 = 8;

impl VariationSettings {
    /// Checks the settings by themselves.
    ///
    /// # Errors
    ///
    /// One is out of its range, or does not go with `by`.
    pub fn validate(&self, by: By) -> Result<(), Error> {
        let lengths = [
            (message!([spacing]), self.spacing_km),
            (message!([max_radius]), self.max_radius_km),
            (message!([width]), self.width_km),
        ];
        for (name, km) in lengths {
            if let Some(km) = km.filter(|km| !(1e-9..=1e5).contains(km)) {
                return refuse(message!((name), " must be from 10⁻⁹ to 100,000 km, not {km}"));
            }
        }
        match (by, self.window_events) {
            (_, Some(events @ ..FEWEST_WINDOW_EVENTS)) => {
                refuse(message!([window_events], " must be at least {FEWEST_WINDOW_EVENTS}, not {events}"))
            }
            (By::Depth | By::Time, _) if self.spacing_km.or(self.max_radius_km).is_some() => refuse(
                message!([spacing], " and ", [max_radius], " need ", [by = "map"], " or ", [by = "section"]),
            ),
            (By::Depth | By::Time | By::Map, _) if self.line.is_some() || self.width_km.is_some() => {
                refuse(message!([line], " and ", [width], " need ", [by = "section"]))
            }
            _ => Ok(()),
        }
    }

    /// Finds Mc and b in parts of the catalogue whose magnitudes gave `fit` and `timeline`.
    ///
    /// `depth_km` gives an event's depth from its index. `min_difference` is as for [`Fit::assess`].
    ///
    /// # Errors
    ///
    /// A setting is not valid, or the events lack what `by` follows, or do not differ in it.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::numeric::Seed;
    /// use seismetry_magnitudes::rand::RngExt;
    /// use seismetry_magnitudes::spatial::{Epicentres, Point};
    /// use seismetry_magnitudes::{By, GutenbergRichter, Timeline, VariationSettings};
    ///
    /// // b is 0.8 for the first 2,000 events, and 1.4 for the next.
    /// let mut stream = Seed::new(1).stream(0);
    /// let b_values = [[0.8; 2000], [1.4; 2000]].concat();
    /// let magnitudes: Vec<f64> = b_values.iter().map(|b| 2.0 - stream.random::<f64>().log10() / b).collect();
    /// let fit = GutenbergRichter::default().estimate(&magnitudes)?;
    ///
    /// // An event's index serves as its time, and each is 5 m deeper than the one before.
    /// let timeline = Timeline::new(&magnitudes, Some);
    /// let depth_km = |index: usize| Some(index as f64 / 200.0);
    /// let places = Epicentres::Planar(&[Point::new(0.0, 0.0); 4000]);
    /// let found = VariationSettings::default().estimate(By::Depth, &fit, &timeline, places, depth_km, None)?;
    ///
    /// let [lowest, highest] = found.extremes.expect("b varies");
    /// assert!((lowest.b.value - 0.8).abs() < 0.15 && (highest.b.value - 1.4).abs() < 0.15);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate<T: Copy + Ord + Display + Send + Sync>(
        &self,
        by: By,
        fit: &Fit,
        timeline: &Timeline<T>,
        epicentres: Epicentres<'_>,
        depth_km: impl Fn(usize) -> Option<f64>,
        min_difference: Option<f64>,
    ) -> Result<BVariation<T>, Error> {
        self.validate(by)?;
        if self.estimator == Some(Estimator::Positive) && !timeline.is_ordered {
            return refuse(message!([estimator = "b-positive"], " needs times that put the events in order"));
        }
        if timeline.indices.iter().any(|&index| index >= epicentres.len()) {
            return refuse("there are more magnitudes than epicentres");
        }
        let survey = Survey {
            by,
            settings: self,
            law: fit.local(&timeline.magnitudes, timeline.is_ordered, min_difference)?,
            timeline,
            least_window: COMPLETE_EVENTS * timeline.magnitudes.len() / fit.b.events.max(1),
            min_difference,
        };
        let mut found = match by {
            By::Depth => survey.by_depth(depth_km),
            By::Time => survey.by_time(),
            By::Map => survey.by_map(epicentres),
            By::Section => survey.by_section(epicentres, depth_km),
        }?;
        found.weigh(Confidence::Firm);
        if found.windows.are_blank() {
            found.warnings.insert(0, Warning::BlankWindows(by));
        }
        Ok(found)
    }
}

fn refuse<T>(why: impl Into<Message>) -> Result<T, Error> {
    Err(Error::Variation(why.into()))
}

/// Depths as `by` needs them: some, and not all the same.
fn check_depths(mut depths_km: impl Iterator<Item = f64>, if_none: Message) -> Result<(), Error> {
    match depths_km.next() {
        None => refuse(if_none),
        Some(km) if depths_km.all(|other| other == km) => {
            refuse(format!("every event has the depth {km} km, so depths seem to be fixed and not measured"))
        }
        _ => Ok(()),
    }
}

impl<T> Survey<'_, T> {
    /// The window among so many `events`. By default it is at least `at_least`, and at most half of them.
    fn window(&self, events: usize, at_least: usize) -> usize {
        let usual = self.least_window.max(at_least).min(events / 2).max(FEWEST_WINDOW_EVENTS);
        let unit = 10_usize.pow(usual.ilog10() - 1);
        self.settings.window_events.unwrap_or(usual / unit * unit)
    }

    /// How often the test halves so many `events`. Its groups do not depend on the window that is shown.
    fn halvings(&self, events: usize) -> u32 {
        (2 * events / self.least_window.max(1)).max(2).ilog2().min(MOST_HALVINGS)
    }

    /// Tests the groups, and gives a result that still lacks its windows. `outline` draws limits round some groups.
    fn test(
        &self,
        mut groups: Vec<Vec<usize>>,
        window_events: usize,
        outline: impl Fn(Range<usize>) -> Part,
    ) -> BVariation<T> {
        let by = self.by;
        let usual = (by == By::Time && self.timeline.is_ordered).then_some(Estimator::Positive);
        let wanted = self.settings.estimator.or(usual);
        let mut groups: Vec<&mut [usize]> = groups.iter_mut().map(Vec::as_mut_slice).collect();
        let test = self.law.variation(&mut groups, wanted);
        let varying = test.clone().filter(|test| test.confidence > Confidence::None);
        BVariation {
            by,
            window_events,
            estimator: test.as_ref().map(|test| test.estimator).or(wanted).unwrap_or(Estimator::Classic),
            spacing_km: None,
            max_radius_km: None,
            line: None,
            width_km: None,
            p_value: test.as_ref().map(|test| test.p_value),
            confidence: test.map_or(Confidence::None, |test| test.confidence),
            extremes: varying.and_then(|test| self.extremes([test.lowest.0, test.highest.0].map(outline))),
            windows: Windows::Depth(Vec::new()),
            cell: [0.0; 2],
            warnings: Vec::new(),
        }
    }
}

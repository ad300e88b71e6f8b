use std::f64::consts::{LN_10, LOG10_E, PI};

use fearless_simd::Level;
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use seismetry_numeric::{Interval, Seed, quantile, require, require_count, simd_level};
use serde::{Deserialize, Serialize};

use crate::events::{Events, Located};
use crate::neighbours::{Copies, Link, Places, Tree};
use crate::place::Surface;
use crate::{Error, Linkage, Proximity, Threshold};

/// Nearest-neighbour declustering by random thinning, after Zaliapin & Ben-Zion (2020).
///
/// The events with η > η₀ outline the background. Copies of them with uniform times and permuted
/// magnitudes show the proximity κ that each event would have by chance. It is background with
/// probability min(1, 10^α₀ · η / the geometric mean of κ).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Thinning {
    /// The measure of nearness, in which magnitude has no weight by default.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub proximity: Proximity,
    /// η₀: events with a larger η outline the background. The paper's 0.1 suits southern California and b = 0.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub eta0: Threshold,
    /// The magnitude from which events count in finding that threshold. By default all do.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub mc: Option<f64>,
    /// α₀: larger values keep more events.
    pub alpha0: f64,
    /// The number of reshuffled copies, from 1 to 10,000.
    pub reshuffles: usize,
    /// Whether to search each copy by itself in double precision, however many events there are.
    ///
    /// Otherwise, with b = 0 and over 10,000 events, sixteen copies share one search in single precision, and
    /// an event takes no more copies once the rest could hardly move its probability by 0.002. Other copies
    /// would move a probability of ½ by about 0.06.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub exact: bool,
}

/// The outcome of [`Thinning`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Thinned {
    /// The threshold η₀: events with a larger proximity η outlined the background.
    pub eta0: f64,
    /// For each event, the probability that it is background. It is 1 with nothing earlier to go by.
    pub probabilities: Vec<f64>,
    /// For each event, whether it was kept in one random draw with those probabilities.
    pub is_background: Vec<bool>,
}

const LEAST_OUTLINE_SHARE: f64 = 0.01;
/// Up to here, a hundred exact searches take about a second.
const MOST_EVENTS_ALWAYS_EXACT: usize = 10_000;
/// A probability has settled when this many standard errors of what the other copies add are within the tolerance.
const DEVIATIONS: f64 = 4.0;
const TOLERANCE: f64 = 0.002;
/// That of log₁₀ κ if κ is exponential, as the least of many waits is: π² / 6 in natural logarithms. A few
/// copies may show less by luck.
const LEAST_VARIANCE: f64 = PI * PI / 6.0 * LOG10_E * LOG10_E;

impl Default for Thinning {
    fn default() -> Self {
        Self {
            proximity: Proximity { b: 0.0, ..Proximity::default() },
            eta0: Threshold::default(),
            mc: None,
            alpha0: 0.0,
            reshuffles: 100,
            exact: false,
        }
    }
}

impl Thinning {
    /// Checks the settings without declustering.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        self.proximity.validate()?;
        self.eta0.validate()?;
        require(true, "α₀", self.alpha0, "finite")?;
        let count = self.reshuffles;
        require((1..=10_000).contains(&count), "the number of reshuffles", count as f64, "from 1 to 10,000")?;
        Ok(())
    }

    /// Finds each event's probability, and draws a background.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, a depth is needed and missing, or no link is weaker than a given η₀.
    ///
    /// # Complexity
    ///
    /// About n log n for each copy.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::numeric::Seed;
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{Event, Events, Thinning};
    ///
    /// let event = |(days, x_km, mag)| Event::new(days, Point::new(x_km, 0.0), mag);
    /// // An event each month along 500 km, and one aftershock.
    /// let monthly = (0..50).map(|month| (f64::from(30 * month), f64::from(month * 310 % 500), 3.0));
    /// let events = Events::new(monthly.chain([(300.01, 100.1, 2.5)]).map(event))?;
    /// let thinned = Thinning::default().decluster(&events, Seed::new(1))?;
    ///
    /// assert!(thinned.probabilities[50] < 0.001 && !thinned.is_background[50]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn decluster(&self, events: &Events, seed: Seed) -> Result<Thinned, Error> {
        self.validate()?;
        let timeline = events.timeline(self.proximity.hypocentral)?;
        let surface = events.surface();
        let Linkage { links, mut eta0, chance, .. } =
            Linkage::along(&timeline, surface, &self.proximity, self.eta0, self.mc)?;
        // A false link only thins the outline, so the threshold can be that of even odds. But where one sequence fills
        // the catalogue, its most isolated events must still outline something.
        if self.eta0 == Threshold::Shuffled {
            let log10_etas = Vec::from_iter(links.iter().flatten().map(Link::log10_eta));
            let ceiling = quantile(&log10_etas, 1.0 - LEAST_OUTLINE_SHARE).unwrap_or(f64::INFINITY);
            eta0 = eta0.max(chance.even_odds_eta).min(10_f64.powf(ceiling));
        }
        let log10_etas: Vec<Option<f64>> =
            links.iter().map(|link| link.map(|link| link.log10_eta())).collect();
        drop(links);
        let log10_eta0 = eta0.log10();
        let is_isolated = |event: &&Located| log10_etas[event.rank].is_none_or(|value| value > log10_eta0);
        let outline: Vec<Located> = timeline.iter().filter(is_isolated).copied().collect();
        if self.eta0 != Threshold::Shuffled {
            require_count("events with η above the threshold η₀", outline.len(), timeline.len().min(2))?;
        }

        let reshuffling =
            Reshuffling { thinning: self, timeline: &timeline, outline: &outline, surface, seed };
        let is_near =
            |event: &Located| event.position.iter().all(|km| km.abs() <= Copies::LARGEST_COORDINATE_KM);
        let is_quick = !self.exact && timeline.len() > MOST_EVENTS_ALWAYS_EXACT;
        let shares_searches = is_quick && self.proximity.b == 0.0 && timeline.iter().all(is_near);
        let means = match shares_searches.then(|| Places::new(&outline)).flatten() {
            Some(places) => reshuffling.copies_together(&places, simd_level(), |event, log10_kappa| {
                log10_etas[event.rank].is_some_and(|log10_eta| self.has_settled(log10_eta, log10_kappa))
            }),
            None => reshuffling.copy_by_copy(),
        };
        let probability = |(log10_eta, log10_kappa): (Option<f64>, Mean)| {
            let Some((log10_eta, log10_kappa)) = log10_eta.zip(log10_kappa.value()) else { return 1.0 };
            10_f64.powf(self.alpha0 + log10_eta - log10_kappa).min(1.0)
        };
        let probabilities: Vec<f64> = log10_etas.into_iter().zip(means).map(probability).collect();
        let mut stream = seed.stream(0);
        let is_background = events.in_given_order(probabilities.iter().map(|&p| stream.random::<f64>() < p));
        Ok(Thinned { eta0, probabilities: events.in_given_order(probabilities), is_background })
    }

    /// The mean of all n copies differs from that of the first k with the variance s² (1/k - 1/n).
    fn has_settled(&self, log10_eta: f64, log10_kappa: &Mean) -> bool {
        let Mean { sum, squares, count } = *log10_kappa;
        if count < Copies::MOST as f64 {
            return false;
        }
        let mean = sum / count;
        let variance = ((squares - sum * mean) / (count - 1.0)).max(LEAST_VARIANCE);
        let reach = DEVIATIONS * (variance * (1.0 / count - 1.0 / self.reshuffles as f64)).sqrt();
        let (unclipped, factor) = ((LN_10 * (self.alpha0 + log10_eta - mean)).exp(), (LN_10 * reach).exp());
        let [least, likely, most] = [unclipped / factor, unclipped, unclipped * factor].map(|p| p.min(1.0));
        (most - likely).max(likely - least) < TOLERANCE
    }
}

/// Finds each event's mean log₁₀ κ over the reshuffled copies of the outline.
struct Reshuffling<'a> {
    thinning: &'a Thinning,
    timeline: &'a [Located],
    outline: &'a [Located],
    surface: Surface,
    seed: Seed,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    squares: f64,
    count: f64,
}

impl Reshuffling<'_> {
    /// The quick way, for b = 0.
    fn copies_together(
        &self,
        places: &Places,
        level: Level,
        is_settled: impl Fn(&Located, &Mean) -> bool + Sync,
    ) -> Vec<Mean> {
        let Thinning { proximity, reshuffles, .. } = self.thinning;
        let stage = proximity.progress.stage("reshuffling", (reshuffles * self.timeline.len()) as u64);
        let mut means = vec![Mean::default(); self.timeline.len()];
        for batch in self.copy_numbers().chunks(Copies::MOST) {
            let times_days = |&copy: &u64| self.reshuffled(copy).map(|event| event.time_days).collect();
            let times_days = batch.par_iter().map(times_days).collect();
            let copies = Copies::new(places, times_days, self.period_days(), proximity, self.surface);
            copies.search(self.timeline, &mut means, &is_settled, Mean::add, level, &stage);
        }
        means
    }

    /// One ordinary search for each copy.
    fn copy_by_copy(&self) -> Vec<Mean> {
        let Thinning { proximity, reshuffles, .. } = self.thinning;
        let stage = proximity.progress.stage("reshuffling", (reshuffles * self.timeline.len()) as u64);
        let log10_kappas = |&copy: &u64| {
            let mut copy: Vec<Located> = self.reshuffled(copy).collect();
            copy.sort_by(|a, b| a.time_days.total_cmp(&b.time_days));
            let mut values = vec![f64::NAN; self.timeline.len()];
            let found = |rank: usize, link: Link| values[rank] = link.log10_eta();
            Tree::new(&copy, proximity, self.surface).sweep(self.timeline, &stage, found);
            values
        };
        let mut means = vec![Mean::default(); self.timeline.len()];
        // A few at a time bounds the memory. They are added in order however many that is.
        for batch in self.copy_numbers().chunks(rayon::current_num_threads()) {
            for values in batch.par_iter().map(log10_kappas).collect::<Vec<_>>() {
                let found = means.iter_mut().zip(values).filter(|(_, value)| !value.is_nan());
                found.for_each(|(mean, value)| mean.add(value));
            }
        }
        means
    }

    fn period_days(&self) -> Interval {
        Interval::new(self.timeline[0].time_days, self.timeline[self.timeline.len() - 1].time_days)
    }

    /// Stream 0 is kept for drawing the background.
    fn copy_numbers(&self) -> Vec<u64> {
        (1..=self.thinning.reshuffles as u64).collect()
    }

    /// Each event keeps its rank, by which a search tells it from its original.
    fn reshuffled(&self, copy: u64) -> impl Iterator<Item = Located> {
        let period_days = self.period_days();
        let mut stream = self.seed.stream(copy);
        let mut mags: Vec<f64> = self.outline.iter().map(|event| event.mag).collect();
        mags.shuffle(&mut stream);
        self.outline.iter().zip(mags).map(move |(event, mag)| Located {
            time_days: period_days.low + period_days.width() * stream.random::<f64>(),
            mag,
            ..*event
        })
    }
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.squares += value * value;
        self.count += 1.0;
    }

    fn value(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

#[cfg(test)]
mod tests {
    use seismetry_numeric::simd_levels;
    use seismetry_spatial::{LatLon, Place, Point};

    use super::*;
    use crate::Event;

    /// Clumps of every size up to `reach`, in km or degrees, with repeated places and times.
    fn clumps(count: usize, reach: f64, is_on_globe: bool) -> Events {
        let mut stream = Seed::new(count as u64).stream(0);
        let mut rows = vec![[0.0_f64; 4]];
        while rows.len() < count {
            let parent = rows[stream.random_range(0..rows.len())];
            let step = |value: f64| {
                let size =
                    if stream.random_bool(0.3) { 0.0 } else { 10_f64.powf(stream.random_range(-6.0..0.0)) };
                value + size * stream.random_range(-1.0..1.0)
            };
            rows.push(parent.map(step));
        }
        let event = |[t, x, y, z]: [f64; 4]| {
            let place: Place = match is_on_globe {
                true => {
                    LatLon::new((reach * y).clamp(-90.0, 90.0), (2.0 * reach * x) % 360.0).unwrap().into()
                }
                false => Point::new(reach * x, reach * y).into(),
            };
            Event { time_days: 1000.0 * t, place, depth_km: Some(10.0 * z), mag: z }
        };
        Events::new(rows.into_iter().map(event)).unwrap()
    }

    #[test]
    fn copies_together_match_copy_by_copy_at_every_simd_level() {
        for (count, reach, is_on_globe, df, hypocentral) in [
            (1, 1.0, false, 1.6, false),
            (25, 0.01, false, 0.0, false),
            (400, 90.0, true, 5.0, false),
            (900, 90.0, true, 0.7, true),
            (1500, 300.0, false, 2.5, true),
            (7000, 2.0, true, 1.6, false),
        ] {
            let events = clumps(count, reach, is_on_globe);
            let timeline = events.timeline(hypocentral).unwrap();
            let outline: Vec<Located> = timeline.iter().filter(|event| event.rank % 3 < 2).copied().collect();
            let proximity = Proximity { b: 0.0, df, hypocentral, ..Proximity::default() };
            let thinning = &Thinning { proximity, reshuffles: 19, ..Thinning::default() };
            let reshuffling = Reshuffling {
                thinning,
                timeline: &timeline,
                outline: &outline,
                surface: events.surface(),
                seed: Seed::new(1),
            };
            let expected = reshuffling.copy_by_copy();
            assert!(count == 1 || expected[count - 1].count == 19.0);
            for level in simd_levels() {
                let found = reshuffling.copies_together(&Places::new(&outline).unwrap(), level, |_, _| false);
                for (found, expected) in found.iter().zip(&expected) {
                    assert_eq!(found.count, expected.count);
                    let ratio = found.value().zip(expected.value()).map_or(1.0, |(a, b)| 10_f64.powf(a - b));
                    assert!((ratio - 1.0).abs() < 1e-4, "{count} events: {ratio}");
                }
            }
        }
    }

    #[test]
    fn many_events_get_nearly_the_exact_probabilities_on_any_number_of_threads() {
        let events = clumps(12_000, 3000.0, false);
        let quick = Thinning { reshuffles: 40, eta0: Threshold::Fixed(0.1), ..Thinning::default() };
        let [found, again] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| quick.decluster(&events, Seed::new(2)).unwrap())
        });
        let exact = Thinning { exact: true, ..quick }.decluster(&events, Seed::new(2)).unwrap();
        assert_eq!(found, again);
        let pairs = || found.probabilities.iter().zip(&exact.probabilities);
        assert!(pairs().all(|(found, exact)| (found - exact).abs() < TOLERANCE));
        let stopped_early = pairs().filter(|&(found, exact)| (found / exact - 1.0).abs() > 1e-4).count();
        assert!((1000..11_000).contains(&stopped_early), "{stopped_early}");
    }
}

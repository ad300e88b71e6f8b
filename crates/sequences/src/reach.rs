//! How far from its mainshock a sequence reaches.
//!
//! It starts at twice the length of the rupture, and takes in ring after ring whose events keep time with those inside.
//! With r(t) the rate inside over its mean, a ring in which a share w of the events belongs has the likelihood
//!
//! ```text
//! L(w) = Π (w r(tᵢ) + 1 - w)
//! ```
//!
//! and L(¾) / L(¼) weighs "most of them belong" against "most are background".

use seismetry_numeric::Interval;

use crate::episode::{BACKGROUND_DAYS, RAISED};

/// Each ring's outer radius over its inner one.
const GROWTH: f64 = 1.5;
const RINGS: usize = 8;
/// A ring that adds less than this share is the fringe, or was set off from afar.
const LEAST_SHARE: f64 = 0.02;
/// The logarithm of odds of 20 to 1.
const CLEAR: f64 = 3.0;
/// Times are counted in periods that double in length away from the mainshock, so many on each side.
const PERIODS: usize = 12;

/// The least radius for a mainshock of this magnitude. A rupture may run one way only.
pub(crate) fn least_radius_km(mag: f64) -> f64 {
    /// Allows for errors of location, and for the zones of small events.
    const MARGIN_KM: f64 = 5.0;
    // The subsurface rupture length of Wells & Coppersmith (1994).
    2.0 * 10_f64.powf(-2.44 + 0.59 * mag) + MARGIN_KM
}

/// How far the sequence of a mainshock reaches, if the other events show that to be farther than is usual for its
/// magnitude. They are `(days, km)` from it, and were observed throughout `span`.
///
/// # Examples
///
/// ```
/// use seismetry_sequences::grown_radius_km;
/// use seismetry_sequences::numeric::Interval;
///
/// // An M 5 usually reaches 11 km.
/// let within = |km: i32| (0..400).map(move |n| (0.01 * 10_f64.powf(f64::from(n) / 100.0), f64::from(n % km)));
/// let span = Interval::new(0.0, 100.0);
///
/// assert_eq!(grown_radius_km(5.0, span, within(10)), None);
/// assert!(grown_radius_km(5.0, span, within(25)).is_some_and(|km| (24.0..30.0).contains(&km)));
/// ```
pub fn grown_radius_km(mag: f64, span: Interval, events: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    Some(radius_km(mag, span, events)).filter(|&km| km > least_radius_km(mag))
}

/// From the events as `(days, km)` from the mainshock, which were observed throughout `span`.
pub(crate) fn radius_km(mag: f64, span: Interval, events: impl Iterator<Item = (f64, f64)>) -> f64 {
    let radii_km: [f64; RINGS] = std::array::from_fn(|ring| least_radius_km(mag) * GROWTH.powi(ring as i32));
    let longest = span.high.max(-span.low);
    let later = (0..PERIODS).map(|halvings| longest / f64::from(1 << halvings));
    let mut edges = Vec::from_iter(later.flat_map(|days| [-days, days]).chain([0.0]));
    edges.iter_mut().for_each(|days| *days = days.max(span.low).min(span.high));
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    if edges.len() < 2 {
        return radii_km[0];
    }
    let mut counts = vec![vec![0.0; edges.len() - 1]; RINGS + 1];
    for (days, km) in events.filter(|event| span.contains(event.0)) {
        let period = edges[1..edges.len() - 1].partition_point(|&edge| edge <= days);
        counts[radii_km.partition_point(|&radius| radius < km)][period] += 1.0;
    }
    let totals = Vec::from_iter(counts.iter().map(|ring| ring.iter().sum::<f64>()));
    // A catalogue that was cut to one sequence may have no quiet time, so its rings belong unless they clearly do not.
    let is_cut = totals[..RINGS / 2 + 1].iter().sum::<f64>() >= 0.95 * totals.iter().sum::<f64>();

    let widths = Vec::from_iter(edges.windows(2).map(|period| period[1] - period[0]));
    let earlier = if -span.low >= BACKGROUND_DAYS.low {
        edges.partition_point(|&edge| edge < 0.0).min(widths.len())
    } else {
        0
    };
    let mut inside = counts[0].clone();
    for ring in 1..RINGS {
        let total: f64 = inside.iter().sum();
        let ratios = rate_ratios(&inside, &widths, earlier);
        let ln_odds =
            counts[ring].iter().zip(ratios).map(|(count, r)| count * ((3.0 * r + 1.0) / (r + 3.0)).ln());
        if totals[ring] <= LEAST_SHARE * total || ln_odds.sum::<f64>() < if is_cut { -CLEAR } else { CLEAR } {
            return radii_km[ring - 1];
        }
        inside.iter_mut().zip(&counts[ring]).for_each(|(sum, count)| *sum += count);
    }
    radii_km[RINGS - 1]
}

/// r of each period. Those that are not raised share one, since a whole region's rate drifts with its network.
///
/// The usual rate is that of the first `earlier` periods, or without those the lowest.
fn rate_ratios(counts: &[f64], widths: &[f64], earlier: usize) -> Vec<f64> {
    let periods = || counts.iter().copied().zip(widths.iter().copied());
    let mean_per_day = counts.iter().sum::<f64>() / widths.iter().sum::<f64>();
    // One more event keeps an empty period from counting for much.
    let ratio = |(count, days): (f64, f64)| (count + 1.0) / (mean_per_day * days + 1.0);
    let quietest = periods().map(|(count, days)| (count + 1.0) / days).fold(f64::INFINITY, f64::min);
    let join = |a: (f64, f64), b: (f64, f64)| (a.0 + b.0, a.1 + b.1);
    let usual_per_day =
        periods().take(earlier).reduce(join).map_or(quietest, |(count, days)| (count + 1.0) / days);
    let is_raised = |&(count, days): &(f64, f64)| count >= RAISED * usual_per_day * days;
    let usual = periods().filter(|period| !is_raised(period)).fold((0.0, 0.0), join);
    periods().map(|period| ratio(if is_raised(&period) { period } else { usual })).collect()
}

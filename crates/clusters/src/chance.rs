//! How near independent events come to an earlier one, and so where the threshold belongs.
//!
//! A shuffled copy of the catalogue keeps each event's place, and moves it to a time of its own anywhere in the
//! recorded period. Its links to the real events are those of a steady background. They grow in number in proportion to η,
//! until there is no event left to link. Aftershocks follow Omori's law, and so spread evenly over log η. The real
//! links at η therefore outnumber the shuffled ones by
//!
//! ```text
//! real / shuffled = k (1 + η₀ / η)
//! ```
//!
//! where k is the share of the background. At η₀ a link is as likely to be of an aftershock as of chance. Both are
//! fitted by logistic regression. The shuffled places should be those of the background, so each is weighted by its
//! event's chance of being that, 1 / (1 + η₀ / η), and the fit is repeated until it settles.
//!
//! The tail of one great sequence can pass for a background, as real rates often decay more slowly than 1/t. So the
//! fit is made again with (η₀ / η)^γ. If that leaves no background to speak of, the catalogue cannot set a threshold.
//! Nor can it if it opens with a large earthquake: the first aftershocks that a network records come at a steady rate.

use std::ops::RangeInclusive;

use seismetry_numeric::{Interval, mean, median};
use serde::Serialize;

use crate::events::{Located, reaches};
use crate::neighbours::{Link, Tree};

/// What the links of a shuffled copy of the catalogue show.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chance {
    /// The proximity η at which a link is as likely to be of chance as of an aftershock.
    pub even_odds_eta: f64,
    /// Whether a steady background stands out. It does not if one sequence fills the catalogue.
    pub shows_background: bool,
    /// The middle of each bin of log₁₀ η, with the share of the background's links in it.
    #[serde(skip)]
    pub background_links: Vec<(f64, f64)>,
    /// The share of the complete events that the fit takes for background, from 0 to 1.
    #[serde(skip)]
    pub background_share: f64,
    /// The number of complete events that the fit takes for background.
    #[serde(skip)]
    pub background_events: f64,
    #[serde(skip)]
    usual_eta: f64,
}

/// The threshold of Zaliapin & Ben-Zion (2013), for b = 1.
const PUBLISHED_LOG10_ETA0: f64 = -5.0;
/// How far, in decades, a catalogue's own is expected to lie from that. It decides only where events are few.
const PRIOR_DEVIATION: f64 = 1.0;
/// A false link costs an independent earthquake, perhaps a large one, and a missed link only leaves an aftershock. So
/// the threshold stops short of even odds rather than link more of the background than this.
const MOST_LINKED_BY_CHANCE: f64 = 0.1;
/// The values of γ that stand for a slow decay.
const SLOW_DECAYS: [f64; 3] = [0.5, 0.7, 1.0];
/// A decay must gain this much log-likelihood, which is four standard errors, to do away with the background.
const CLEAR_GAIN: f64 = 8.0;
/// Båth's law: the largest aftershock is about this much smaller than its mainshock.
const BATH_GAP: f64 = 1.2;
const BINS_PER_DECADE: f64 = 10.0;
/// With so many shuffled events, their own noise hardly moves the threshold.
const SHUFFLED_PER_EVENT: usize = 20;
const MOST_SHUFFLED: usize = 20_000;
const MOST_ROUNDS: usize = 20;
const NEWTON_STEPS: usize = 8;

/// The numbers of real and of shuffled links in one bin of log₁₀ η.
#[derive(Clone, Copy, Default)]
struct Bin {
    eta: f64,
    real: f64,
    shuffled: f64,
}

/// The links of a catalogue and of its shuffled copy, by the numbers of their bins.
struct Links<'a> {
    real: &'a [i64],
    /// Each with the η of its event's real link.
    shuffled: &'a [(i64, f64)],
    numbers: RangeInclusive<i64>,
}

/// The odds k (1 + (η₀ / η)^γ) that suit some links best.
struct Odds {
    eta0: f64,
    k: f64,
    /// The log-likelihood over that of odds that are the same at every η.
    gain: f64,
    /// With the shuffled links weighted for these odds.
    bins: Vec<Bin>,
}

impl Chance {
    /// `links` follow the tree's timeline. Only events from `mc` up count: missed ones would hide Omori's decay.
    pub(crate) fn fit(tree: &Tree<'_>, links: &[Option<Link>], mc: f64) -> Self {
        let timeline = tree.timeline;
        // A link between equal epicentres tells of how they were written, and not of the earthquakes.
        let bin_of = |event: &Located, link: Link| {
            let is_apart = timeline[link.parent].position != event.position;
            is_apart.then(|| (BINS_PER_DECADE * link.log10_eta()).floor() as i64)
        };
        let from_mc = Vec::from_iter(timeline.iter().filter(|event| reaches(event.mag, mc)));
        let median_mag = median(&Vec::from_iter(from_mc.iter().map(|event| event.mag))).unwrap_or(0.0);
        let period_days = recorded_period(&from_mc, median_mag);
        let complete =
            Vec::from_iter(from_mc.iter().copied().filter(|event| period_days.contains(event.time_days)));
        let real = Vec::from_iter(complete.iter().filter_map(|event| bin_of(event, links[event.rank]?)));
        let (copy, mut shuffled) = (shuffle(&complete, period_days), Vec::new());
        let stage = tree.proximity.progress.stage("shuffling", copy.len() as u64);
        tree.sweep(&copy, &stage, |at, link| {
            let own_eta = links[copy[at].rank].map_or(f64::INFINITY, |own| 10_f64.powf(own.log10_eta()));
            shuffled.extend(bin_of(&copy[at], link).map(|bin| (bin, own_eta)));
        });

        let parent_mag = mean(links.iter().flatten().map(|link| timeline[link.parent].mag)).unwrap_or(0.0);
        let mut chance =
            Self::of_bins(&real, &shuffled, PUBLISHED_LOG10_ETA0 + (1.0 - tree.proximity.b) * parent_mag);
        chance.shows_background &=
            !may_be_aftermath(chance.background_events, &from_mc, median_mag, period_days);
        chance
    }

    /// The threshold for a strong link: that of even odds, unless chance would then link over a tenth of the
    /// background, and more than one event. Without a background to measure, it is the paper's.
    pub fn eta0(&self) -> f64 {
        // One event cannot decide: the first of a family lies beside its own offspring, wherever it is moved in time.
        let most_linked = MOST_LINKED_BY_CHANCE.max(1.5 / self.background_events);
        let mut linked = 0.0;
        let too_far = self.background_links.iter().find(|(_, share)| {
            linked += share;
            linked > most_linked
        });
        let most_eta = too_far.map_or(f64::INFINITY, |bin| eta_at((BINS_PER_DECADE * bin.0).floor()));
        if self.shows_background { self.even_odds_eta.min(most_eta) } else { self.usual_eta }
    }

    /// The share of the background that has a link below `eta` by chance.
    pub fn share_below(&self, eta: f64) -> f64 {
        self.background_links.iter().filter(|bin| bin.0 < eta.log10()).fold(0.0, |sum, bin| sum + bin.1)
    }

    fn of_bins(real: &[i64], shuffled: &[(i64, f64)], log10_usual: f64) -> Self {
        let usual_bin = (BINS_PER_DECADE * log10_usual).round() as i64;
        let numbers = || real.iter().copied().chain(shuffled.iter().map(|link| link.0));
        let [first, last] = [i64::min, i64::max].map(|end| numbers().fold(usual_bin, end));
        let (links, usual_eta) = (Links { real, shuffled, numbers: first..=last }, eta_at(usual_bin as f64));
        let log_prior = |eta0: f64| -0.5 * ((eta0 / usual_eta).log10() / PRIOR_DEVIATION).powi(2);
        let (omori, slow) = rayon::join(|| links.fit(&[1.0], log_prior), || links.fit(&SLOW_DECAYS, |_| 0.0));

        let (real_links, shuffled_links) = (real.len().max(1) as f64, shuffled.len().max(1) as f64);
        let outweighed: f64 =
            slow.bins.iter().filter(|bin| bin.eta < slow.eta0).map(|bin| bin.shuffled).sum();
        Self {
            even_odds_eta: omori.eta0,
            shows_background: slow.gain < CLEAR_GAIN || outweighed < shuffled_links / 2.0,
            background_links: omori
                .bins
                .iter()
                .map(|bin| (bin.eta.log10(), bin.shuffled / shuffled_links))
                .collect(),
            background_share: (omori.k * shuffled_links / real_links).min(1.0),
            background_events: (omori.k * shuffled_links).min(real_links),
            usual_eta,
        }
    }
}

impl Links<'_> {
    /// The best odds with any of these `exponents` γ, once the weights of the shuffled links have settled.
    fn fit(&self, exponents: &[f64], log_prior: impl Fn(f64) -> f64) -> Odds {
        let mut fitted = (0.0, 1.0);
        let mut odds = Odds { eta0: 0.0, k: 0.0, gain: 0.0, bins: Vec::new() };
        for _ in 0..MOST_ROUNDS {
            odds.bins = self.bins(|own_eta| 1.0 / (1.0 + f64::powf(fitted.0 / own_eta, fitted.1)));
            let filled = || odds.bins.iter().filter(|bin| bin.real + bin.shuffled > 0.0);
            let (without_decay, _) = regress(&Vec::from_iter(filled().copied()), 0.0);
            let (before, mut best) = (fitted, f64::NEG_INFINITY);
            for &exponent in exponents {
                let powers = Vec::from_iter(filled().map(|&bin| Bin { eta: bin.eta.powf(exponent), ..bin }));
                for eta0 in self.numbers.clone().map(|bin| eta_at(bin as f64)) {
                    let (log_likelihood, k) = regress(&powers, eta0.powf(exponent));
                    if log_likelihood + log_prior(eta0) > best {
                        (best, fitted) = (log_likelihood + log_prior(eta0), (eta0, exponent));
                        (odds.eta0, odds.k, odds.gain) = (eta0, k, log_likelihood - without_decay);
                    }
                }
            }
            if fitted == before {
                break;
            }
        }
        odds
    }

    /// `weight` gives that of a shuffled link from the η of its event's real one. Their sum is kept.
    fn bins(&self, weight: impl Fn(f64) -> f64) -> Vec<Bin> {
        let empty = |number: i64| Bin { eta: eta_at(number as f64 + 0.5), ..Bin::default() };
        let (mut bins, first) = (Vec::from_iter(self.numbers.clone().map(empty)), self.numbers.start());
        self.real.iter().for_each(|number| bins[(number - first) as usize].real += 1.0);
        self.shuffled
            .iter()
            .for_each(|(number, own)| bins[(number - first) as usize].shuffled += weight(*own));
        let total = bins.iter().map(|bin| bin.shuffled).sum::<f64>().max(f64::MIN_POSITIVE);
        bins.iter_mut().for_each(|bin| bin.shuffled *= self.shuffled.len() as f64 / total);
        bins
    }
}

/// The η at this many bins above 1.
fn eta_at(bins: f64) -> f64 {
    10_f64.powf(bins / BINS_PER_DECADE)
}

/// The time for which the smaller of the `complete` events were being recorded.
///
/// Historical earthquakes, or a mistyped year, would otherwise add ages in which the background seems to be nil.
fn recorded_period(complete: &[&Located], median_mag: f64) -> Interval {
    /// So many at each end are passed over, unless they are over a twentieth.
    const STRAGGLERS: usize = 3;
    let small = Vec::from_iter(complete.iter().filter(|event| event.mag <= median_mag));
    let passed_over = STRAGGLERS.min(small.len() / 20);
    let inner = &small[passed_over..small.len() - passed_over];
    Interval::spanning(inner.iter().map(|event| event.time_days)).unwrap_or(Interval::new(0.0, 0.0))
}

/// Whether most of a `background` of so many events may be the aftershocks of one of the `complete` ones.
///
/// That one must be large enough, by Båth's law with b = 1, and the rate before it must not vouch for them.
fn may_be_aftermath(background: f64, complete: &[&Located], median_mag: f64, period_days: Interval) -> bool {
    // Historical earthquakes have no say.
    let complete = &complete
        [complete.partition_point(|event| event.time_days < period_days.low - period_days.width())..];
    complete.iter().enumerate().any(|(earlier, event)| {
        // Half of them would lie above the median.
        let aftershocks = 2.0 * 10_f64.powf(event.mag - BATH_GAP - median_mag);
        let (earlier, days_before) = (earlier as f64, event.time_days - complete[0].time_days);
        let least_rate = (earlier - earlier.sqrt()) / days_before.max(f64::MIN_POSITIVE);
        let is_early = earlier < complete.len() as f64 / 2.0;
        is_early && aftershocks > background / 2.0 && least_rate * period_days.width() < background / 2.0
    })
}

/// Events from all over `complete`, in order of their new times. Each keeps its rank, and so is not linked to itself.
///
/// Steps of the golden ratio cover the period more evenly than random times would, and need no seed.
fn shuffle(complete: &[&Located], period_days: Interval) -> Vec<Located> {
    const GOLDEN_STEP: f64 = 0.618_033_988_749_894_9;
    let count = (SHUFFLED_PER_EVENT * complete.len()).min(MOST_SHUFFLED);
    let moved = |number: usize| Located {
        time_days: period_days.low + period_days.width() * ((number as f64 + 0.5) * GOLDEN_STEP).fract(),
        ..*complete[number * complete.len() / count]
    };
    let mut copy = Vec::from_iter((0..count).map(moved));
    copy.sort_by(|a, b| a.time_days.total_cmp(&b.time_days));
    copy
}

/// The greatest log-likelihood that links are real with the odds k (1 + η₀ / η), and the k that gives it.
fn regress(bins: &[Bin], eta0: f64) -> (f64, f64) {
    let excess = |bin: &Bin| 1.0 + eta0 / bin.eta;
    let sum = |term: &dyn Fn(&Bin) -> f64| bins.iter().map(term).sum::<f64>();
    let (real, shuffled) = (sum(&|bin| bin.real), sum(&|bin| bin.shuffled));
    if real == 0.0 || shuffled == 0.0 {
        return (0.0, 0.0);
    }
    // The expected number of real links is concave in k, so Newton's method climbs to it from below.
    let mut k = sum(&|bin| bin.real / excess(bin)) / (real + shuffled);
    for _ in 0..NEWTON_STEPS {
        let (mut expected, mut slope) = (0.0, 0.0);
        for bin in bins {
            let (links, per_link) = (bin.real + bin.shuffled, 1.0 / (1.0 + k * excess(bin)));
            expected += links * (1.0 - per_link);
            slope += links * excess(bin) * per_link * per_link;
        }
        k = (k + (real - expected) / slope).max(k / 10.0);
    }
    let odds = |bin: &Bin| k * excess(bin);
    (sum(&|bin| bin.real * odds(bin).ln() - (bin.real + bin.shuffled) * odds(bin).ln_1p()), k)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fit_finds_the_odds_that_the_links_were_given() {
        // Chance links are exponential about 10⁻³, and real ones follow the law with k = ½ and η₀ = 10^-4.5.
        let (mut real, mut shuffled) = (Vec::new(), Vec::new());
        for bin in -70..-15 {
            let eta = 10_f64.powf((bin as f64 + 0.5) / BINS_PER_DECADE);
            let links = 20_000.0 * (eta / 1e-3) * (-eta / 1e-3).exp();
            shuffled.extend(vec![(bin, f64::INFINITY); links.round() as usize]);
            real.extend(vec![bin; (0.5 * links * (1.0 + 10_f64.powf(-4.5) / eta)).round() as usize]);
        }
        let chance = Chance::of_bins(&real, &shuffled, PUBLISHED_LOG10_ETA0);
        assert!((chance.eta0().log10() + 4.5).abs() < 1e-9, "{chance:?}");
        let background = chance.background_share * real.len() as f64;
        assert!((background / shuffled.len() as f64 - 0.5).abs() < 0.01);
        assert!((chance.share_below(1e-3) - (1.0 - (-1.0_f64).exp())).abs() < 0.01);
    }
}

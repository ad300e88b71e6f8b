//! How near independent events come to an earlier one, and so where the threshold belongs.
//!
//! A shuffled copy of the catalogue keeps each event's place, and moves it to a time of its own anywhere in the
//! period. Its links to the real events are those of a steady background. They grow in number in proportion to η,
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

use seismetry_numeric::mean;
use serde::Serialize;

use crate::events::{Located, reaches};
use crate::neighbours::{Link, Tree};

/// What the links of a shuffled copy of the catalogue show.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chance {
    /// The η at which a link is as likely to be of chance as not.
    pub even_odds_eta: f64,
    /// Whether a steady background stands out. It does not if most of its own links would be stronger than that,
    /// as when one sequence fills the catalogue.
    pub shows_background: bool,
    /// The middle of each bin of log₁₀ η, with the share of the background's links in it.
    #[serde(skip)]
    pub background_links: Vec<(f64, f64)>,
    /// The share of the complete events that the fit takes for background.
    #[serde(skip)]
    pub background_share: f64,
    #[serde(skip)]
    usual_eta: f64,
}

/// The threshold of Zaliapin & Ben-Zion (2013), for b = 1.
const PUBLISHED_LOG10_ETA0: f64 = -5.0;
/// How far, in decades, a catalogue's own is expected to lie from that. It decides only where events are few.
const PRIOR_DEVIATION: f64 = 1.0;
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

impl Chance {
    /// `links` follow the tree's timeline. Only events from `mc` up count: missed ones would hide Omori's decay.
    pub(crate) fn fit(tree: &Tree<'_>, links: &[Option<Link>], mc: f64) -> Self {
        let timeline = tree.timeline;
        // A link between equal epicentres tells of how they were written, and not of the earthquakes.
        let bin_of = |event: &Located, link: Link| {
            let is_apart = timeline[link.parent].position != event.position;
            is_apart.then(|| (BINS_PER_DECADE * link.log10_eta()).floor() as i64)
        };
        let complete = Vec::from_iter(timeline.iter().filter(|event| reaches(event.mag, mc)));
        let real = Vec::from_iter(complete.iter().filter_map(|event| bin_of(event, links[event.rank]?)));
        let (copy, mut shuffled) = (shuffle(&complete, timeline), Vec::new());
        let stage = tree.proximity.progress.stage("shuffling", copy.len() as u64);
        tree.sweep(&copy, &stage, |at, link| {
            let own_eta = links[copy[at].rank].map_or(f64::INFINITY, |own| 10_f64.powf(own.log10_eta()));
            shuffled.extend(bin_of(&copy[at], link).map(|bin| (bin, own_eta)));
        });

        let parent_mag = mean(links.iter().flatten().map(|link| timeline[link.parent].mag)).unwrap_or(0.0);
        Self::of_bins(&real, &shuffled, PUBLISHED_LOG10_ETA0 + (1.0 - tree.proximity.b) * parent_mag)
    }

    /// The threshold for a strong link. Without a background to measure, it is at least the paper's.
    pub fn eta0(&self) -> f64 {
        if self.shows_background { self.even_odds_eta } else { self.even_odds_eta.max(self.usual_eta) }
    }

    /// The share of the background that has a link below `eta` by chance.
    pub fn share_below(&self, eta: f64) -> f64 {
        self.background_links.iter().filter(|bin| bin.0 < eta.log10()).fold(0.0, |sum, bin| sum + bin.1)
    }

    /// Each shuffled link comes with the η of its event's real one.
    fn of_bins(real: &[i64], shuffled: &[(i64, f64)], log10_usual: f64) -> Self {
        let usual_bin = (BINS_PER_DECADE * log10_usual).round() as i64;
        let numbers = || real.iter().copied().chain(shuffled.iter().map(|link| link.0));
        let [first, last] = [i64::min, i64::max].map(|end| numbers().fold(usual_bin, end));
        let eta_at = |bin: f64| 10_f64.powf(bin / BINS_PER_DECADE);
        let empty = |bin: i64| Bin { eta: eta_at(bin as f64 + 0.5), ..Bin::default() };
        let mut bins = Vec::from_iter((first..=last).map(empty));
        real.iter().for_each(|bin| bins[(bin - first) as usize].real += 1.0);

        let (usual_eta, mut eta0, mut odds) = (eta_at(usual_bin as f64), 0.0, 0.0);
        for _ in 0..MOST_ROUNDS {
            let weight = |own_eta: f64| 1.0 / (1.0 + eta0 / own_eta);
            let scale = 1.0 / mean(shuffled.iter().map(|link| weight(link.1))).unwrap_or(1.0);
            bins.iter_mut().for_each(|bin| bin.shuffled = 0.0);
            for &(bin, own_eta) in shuffled {
                bins[(bin - first) as usize].shuffled += scale * weight(own_eta);
            }
            let filled = Vec::from_iter(bins.iter().copied().filter(|bin| bin.real + bin.shuffled > 0.0));
            let mut best = (f64::NEG_INFINITY, usual_eta, 0.0);
            for eta in (first..=last).map(|bin| eta_at(bin as f64)) {
                let (log_likelihood, odds) = regress(&filled, eta);
                let score = log_likelihood - 0.5 * ((eta / usual_eta).log10() / PRIOR_DEVIATION).powi(2);
                best = if score > best.0 { (score, eta, odds) } else { best };
            }
            let has_settled = best.1 == eta0;
            (_, eta0, odds) = best;
            if has_settled {
                break;
            }
        }
        let (real_links, shuffled_links) = (real.len().max(1) as f64, shuffled.len().max(1) as f64);
        let chance = Self {
            even_odds_eta: eta0,
            shows_background: true,
            background_links: bins
                .iter()
                .map(|bin| (bin.eta.log10(), bin.shuffled / shuffled_links))
                .collect(),
            background_share: (odds * shuffled_links / real_links).min(1.0),
            usual_eta,
        };
        Self { shows_background: chance.share_below(eta0) < 0.5, ..chance }
    }
}

/// Events from all over `complete`, in order of their new times. Each keeps its rank, and so is not linked to itself.
///
/// Steps of the golden ratio cover the period more evenly than random times would, and need no seed.
fn shuffle(complete: &[&Located], timeline: &[Located]) -> Vec<Located> {
    const GOLDEN_STEP: f64 = 0.618_033_988_749_894_9;
    let (start_days, end_days) = (timeline[0].time_days, timeline[timeline.len() - 1].time_days);
    let count = (SHUFFLED_PER_EVENT * complete.len()).min(MOST_SHUFFLED);
    let moved = |number: usize| Located {
        time_days: start_days + (end_days - start_days) * ((number as f64 + 0.5) * GOLDEN_STEP).fract(),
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

//! The sources of events from which a model of the rate is put together.

use std::f64::consts::SQRT_2;

use seismetry_numeric::{Interval, mean};
use statrs::function::erf::erf;

use crate::completeness::Completeness;
use crate::episode::{Episode, Nearby};
use crate::omori::Integral;

/// How the rate of one source goes with time.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Steady,
    /// The Omori-Utsu law from an event, or without one from before the catalogue begins.
    Decay {
        cause: Option<Nearby>,
        from_days: f64,
        c_days: f64,
        p: f64,
    },
    /// A bell curve, which no event sets off.
    Burst {
        middle_days: f64,
        width_days: f64,
    },
}

pub(super) struct Source {
    pub(super) shape: Shape,
    /// The integral of the shape, times the share of the events that is detected.
    pub(super) exposure: f64,
    /// The shape at each event, over that.
    pub(super) densities: Vec<f64>,
    /// Minus the logarithm of its prior probability among its like.
    choice_cost: f64,
    /// For a decay, the share of the events that is usual for a cause of its magnitude.
    usual_share: Option<f64>,
}

/// The largest events round a sequence, and the sources that could have given them.
pub(super) struct Sources {
    pub(super) main: Nearby,
    /// The times of the others.
    pub(super) days: Vec<f64>,
    /// From the first member of the sequence to the last.
    pub(super) sequence: Interval,
    /// That time and as long again on each side, if it was observed.
    pub(super) window: Interval,
    /// Whether the sequence was marked out against a known background.
    pub(super) knows_background: bool,
    /// The logarithm of the chance that so many events of one population hold one as large as the mainshock.
    pub(super) ln_chance_of_size: f64,
    /// At each event, the density of the small decays that follow every event alike.
    pub(super) cascade: Vec<f64>,
    /// The steady one comes first.
    pub(super) all: Vec<Source>,
}

/// The periods of the window, each with the share of the large events that is detected.
struct Detection(Vec<(Interval, f64)>);

/// More events would show the small cascades that every sequence has, and not its outline.
const EVENTS: usize = 200;
/// So many of the largest events may be mainshocks.
const CAUSES: usize = 16;
const P_VALUES: [f64; 4] = [0.7, 0.95, 1.2, 1.5];
const C_DAYS: [f64; 4] = [0.001, 0.01, 0.05, 0.25];
const CASCADE_P: f64 = 1.2;
const CASCADE_C_DAYS: f64 = 0.005;
/// How long before the catalogue an unseen mainshock may have come, as shares of the catalogue's length.
const UNSEEN_LEADS: [f64; 3] = [0.01, 0.1, 1.0];
const FEWEST_IN_BURST: usize = 8;
/// Båth's law: the largest aftershock is usually this much smaller than its mainshock.
const USUAL_GAP: f64 = 1.2;
/// The standard deviation of log₁₀ of the number of aftershocks, among mainshocks of one magnitude.
const PRODUCTIVITY_SPREAD: f64 = 0.5;

impl Sources {
    /// `None` if the sequence takes no time, or has no other event.
    pub(super) fn of(episode: &Episode, completeness: &Completeness) -> Option<Self> {
        let sequence = Interval::spanning(episode.members().iter().map(|event| event.days))?;
        let window = Interval::new(
            (sequence.low - sequence.width()).max(episode.span.low),
            (sequence.high + sequence.width()).min(episode.span.high),
        );
        // The first event of a catalogue only marks its start.
        let events = episode.during(window);
        let others = events.iter().filter(|event| event.index != episode.main.index);
        let sized = others.filter_map(|event| Some((event.days, completeness.level_of(event.mag)?)));
        let mut levels = Vec::from_iter(sized.clone().map(|event| event.1));
        let rank = levels.len().min(EVENTS).checked_sub(1).filter(|_| window.width() > 0.0)?;
        let least = *levels.select_nth_unstable_by(rank, |a, b| b.cmp(a)).1;
        let large = Vec::from_iter(sized.filter(|event| event.1 >= least).map(|event| event.0));
        // Where most magnitudes are equal, far more events reach that level.
        let days = Vec::from_iter(large.iter().copied().step_by(large.len().div_ceil(2 * EVENTS)));

        let least_mag = completeness.mag_of(least);
        let reaching = |mag: f64| 10_f64.powf(completeness.b_value * (least_mag - mag));
        let detection = Detection::of(completeness, window, least);
        let source = |(shape, choices): (Shape, usize)| {
            let exposure = detection.exposure(shape);
            let usual_share = shape.cause().map(|cause| {
                let seen = exposure / shape.integral(Interval::new(cause.days, window.high));
                seen / reaching(cause.mag - USUAL_GAP) / large.len() as f64
            });
            let densities = days.iter().map(|&days| shape.rate(days) / exposure).collect();
            let choice_cost = (choices as f64).ln();
            (exposure > 0.0).then_some(Source { shape, exposure, densities, choice_cost, usual_share })
        };
        let bursts = bursts(&days);
        let shapes = [(Shape::Steady, 1)].into_iter().chain(decays(episode, events, window));
        let shapes = shapes.chain(bursts.iter().map(|&burst| (burst, bursts.len())));
        let all = Vec::from_iter(shapes.filter_map(source));

        let occurred: f64 = large.iter().map(|&days| 1.0 / detection.share_at(days)).sum();
        let as_large = occurred * reaching(episode.main.mag);
        let ln_chance_of_size = (-(-as_large).exp_m1()).ln();
        matches!(all.first()?.shape, Shape::Steady).then_some(Self {
            main: episode.main,
            cascade: cascade(&days, &detection),
            days,
            sequence,
            window,
            ln_chance_of_size,
            knows_background: episode.background_per_day.is_some(),
            all,
        })
    }

    /// How much likelier the mainshock's rank in time is for a mainshock, whose rank k has odds of 1/k, than for any
    /// event of a swarm, as a logarithm.
    pub(super) fn ln_odds_of_rank(&self) -> f64 {
        let members = || self.days.iter().filter(|&&days| self.sequence.contains(days));
        let (rank, ranks) = (members().filter(|&&days| days < 0.0).count() + 1, members().count() + 1);
        let total: f64 = (1..=ranks).map(|rank| 1.0 / rank as f64).sum();
        (ranks as f64 / (rank as f64 * total)).ln()
    }
}

impl Detection {
    fn of(completeness: &Completeness, window: Interval, least_level: usize) -> Self {
        let mut periods: Vec<(Interval, f64)> = Vec::new();
        for (period, peak) in completeness.periods(window) {
            let share = completeness.detected_share(least_level, peak);
            match periods.last_mut() {
                Some(last) if last.1 == share => last.0.high = period.high,
                _ => periods.push((period, share)),
            }
        }
        Self(periods)
    }

    fn exposure(&self, shape: Shape) -> f64 {
        self.0.iter().map(|&(period, share)| share * shape.integral(period)).sum()
    }

    fn share_at(&self, days: f64) -> f64 {
        self.0.get(self.0.partition_point(|period| period.0.high < days)).map_or(1.0, |period| period.1)
    }
}

/// The density at each event of one small decay from every event, the mainshock too.
fn cascade(days: &[f64], detection: &Detection) -> Vec<f64> {
    let decay =
        |&from_days: &f64| Shape::Decay { cause: None, from_days, c_days: CASCADE_C_DAYS, p: CASCADE_P };
    let decays = Vec::from_iter(days.iter().chain(&[0.0]).map(decay));
    let exposure: f64 = decays.iter().map(|&decay| detection.exposure(decay)).sum();
    let rate = |days: f64| decays.iter().map(|decay| decay.rate(days)).sum::<f64>();
    days.iter().map(|&days| rate(days) / exposure.max(f64::MIN_POSITIVE)).collect()
}

/// Each with the number of choices that it is one of.
fn decays(episode: &Episode, events: &[Nearby], window: Interval) -> Vec<(Shape, usize)> {
    let earlier = episode.during(Interval::new(f64::NEG_INFINITY, window.low));
    let large_earlier = earlier.iter().filter(|event| event.mag > episode.main.mag - USUAL_GAP);
    let others = events.iter().chain(large_earlier).chain(&episode.outsiders);
    let mut causes = Vec::from_iter(others.filter(|event| event.index != episode.main.index).copied());
    causes.sort_by(|a, b| b.mag.total_cmp(&a.mag));
    causes.truncate(CAUSES);

    let mut shapes = Vec::new();
    for (rank, cause) in [episode.main].into_iter().chain(causes).enumerate() {
        // The nth largest of the others has a prior probability of about 1 in 3n.
        let rivals = if cause.mag > episode.main.mag { 1 } else { (3 * rank).max(1) };
        let shape = |p, c_days| Shape::Decay { cause: Some(cause), from_days: cause.days, c_days, p };
        let choices = rivals * P_VALUES.len() * C_DAYS.len();
        shapes.extend(P_VALUES.iter().flat_map(|&p| C_DAYS.map(|c_days| (shape(p, c_days), choices))));
    }
    // Only events before the mainshock can tell an earlier one from it.
    if window.low == episode.span.low && episode.before().len() >= FEWEST_IN_BURST {
        let from_days = window.low;
        let shape = |p, lead: f64| Shape::Decay { cause: None, from_days, c_days: lead * window.width(), p };
        let choices = CAUSES * P_VALUES.len() * UNSEEN_LEADS.len();
        shapes.extend(P_VALUES.iter().flat_map(|&p| UNSEEN_LEADS.map(|lead| (shape(p, lead), choices))));
    }
    shapes
}

/// A bell curve for overlapping runs of all the events, of two thirds of them, and so on down.
fn bursts(days: &[f64]) -> Vec<Shape> {
    let lengths = std::iter::successors(Some(days.len()), |length| Some(2 * length / 3));
    let lengths = lengths.take_while(|&length| length >= FEWEST_IN_BURST);
    let burst = |run: &[f64]| {
        let middle_days = mean(run.iter().copied())?;
        let width_days = mean(run.iter().map(|days| (days - middle_days).powi(2)))?.sqrt();
        (run[0] < run[run.len() - 1]).then_some(Shape::Burst { middle_days, width_days })
    };
    lengths.flat_map(|length| days.windows(length).step_by(length / 2)).filter_map(burst).collect()
}

impl Source {
    /// What it takes from the logarithm of a model's evidence, if it gives this share of the events.
    pub(super) fn cost(&self, share: f64) -> f64 {
        let for_its_size = 0.5 * (self.densities.len() as f64).ln();
        self.choice_cost + for_its_size + 0.5 * self.excess(share).powi(2)
    }

    /// By how many standard deviations a decay has more events than is usual for its cause.
    pub(super) fn excess(&self, share: f64) -> f64 {
        self.usual_share.map_or(0.0, |usual| (share / usual).log10().max(0.0) / PRODUCTIVITY_SPREAD)
    }
}

impl Shape {
    pub(super) fn cause(self) -> Option<Nearby> {
        if let Self::Decay { cause, .. } = self { cause } else { None }
    }

    pub(super) fn rate(self, days: f64) -> f64 {
        match self {
            Self::Steady => 1.0,
            Self::Decay { from_days, .. } if days <= from_days => 0.0,
            Self::Decay { from_days, c_days, p, .. } => (days - from_days + c_days).powf(-p),
            Self::Burst { middle_days, width_days } => {
                (-0.5 * ((days - middle_days) / width_days).powi(2)).exp()
            }
        }
    }

    fn integral(self, days: Interval) -> f64 {
        match self {
            Self::Steady => days.width(),
            Self::Decay { from_days, c_days, p, .. } => {
                Integral::since(from_days, days, c_days, p).map_or(0.0, |integral| integral.value)
            }
            Self::Burst { middle_days, width_days } => {
                let until = |days: f64| erf((days - middle_days) / (SQRT_2 * width_days));
                width_days * std::f64::consts::FRAC_PI_2.sqrt() * (until(days.high) - until(days.low))
            }
        }
    }
}

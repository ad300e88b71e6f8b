//! What each model of the rate makes of a sequence.

use super::mixture::Mixture;
use super::sources::{Shape, Source, Sources};
use crate::episode::{Nearby, RAISED};

/// Which kind of source gives most of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, strum::Display)]
pub(super) enum Account {
    #[strum(to_string = "a steady rate")]
    Steady,
    #[strum(to_string = "decay from large events")]
    Mainshocks,
    #[strum(to_string = "a swarm")]
    Swarm,
    #[strum(to_string = "decay from an event before the catalogue begins")]
    EarlierMainshock,
}

/// An event with a decay of its own in the best model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trigger {
    pub(crate) event: Nearby,
    /// Its share of the sequence's large events.
    pub(crate) share: f64,
    /// By how many standard deviations they exceed what is usual for its magnitude.
    pub(crate) excess: f64,
}

pub(super) struct Reading<'a> {
    model: Mixture<'a>,
    pub(super) account: Account,
    /// Over that of a constant background.
    pub(super) ln_evidence: f64,
    /// The share of the sequence's events from each part of the model, with their cascades.
    shares: Vec<f64>,
}

/// The prior odds of each mainshock beyond the first.
const FURTHER_MAINSHOCK: f64 = 0.2;

impl Account {
    fn of(shape: Shape) -> Self {
        match shape {
            Shape::Steady => Self::Steady,
            Shape::Decay { cause: Some(_), .. } => Self::Mainshocks,
            Shape::Decay { cause: None, .. } => Self::EarlierMainshock,
            Shape::Burst { .. } => Self::Swarm,
        }
    }
}

impl<'a> Reading<'a> {
    /// Every model that the search meets, the best first. The constant background is among them.
    pub(super) fn search(sources: &'a Sources, steady_is_swarm: bool) -> Vec<Self> {
        let steady = Mixture::steady(sources);
        let main = &sources.main;
        let is_main = |source: &&Source| source.shape.cause().is_some_and(|cause| cause.index == main.index);
        let with_main = |model: &Mixture<'a>| model.with_best_of(sources.all.iter().filter(is_main));
        // A search that takes the best source first may give the mainshock's aftershocks to a foreshock.
        let main_first = with_main(&steady);
        let starts = [Account::Mainshocks, Account::Swarm, Account::EarlierMainshock]
            .map(|account| (&steady, account));
        let mut models = Vec::from_iter([steady.clone()].into_iter().chain(main_first.clone()));
        for (start, account) in
            starts.into_iter().chain(main_first.iter().map(|start| (start, Account::Mainshocks)))
        {
            let pure = start.climb(sources, |shape| Account::of(shape) == account);
            let mixed = pure.last().unwrap_or(start).climb(sources, |_| true);
            models.extend(pure.into_iter().chain(mixed));
        }
        let is_largest =
            sources.all.iter().filter_map(|source| source.shape.cause()).all(|cause| cause.mag <= main.mag);
        let was_observed = sources.window.contains(0.0);
        let read = |model| {
            let mut reading = Self::of(model, sources, steady_is_swarm);
            // The largest event cannot be without aftershocks where smaller ones have them.
            if is_largest
                && reading.account == Account::Mainshocks
                && !reading.model.parts.iter().any(|part| is_main(&part.0))
                && let Some(model) = with_main(&reading.model)
            {
                reading = Self::of(model, sources, steady_is_swarm);
            }
            let of_large_events = match reading.account {
                Account::Mainshocks => {
                    let of_rank = if is_largest && was_observed { sources.ln_odds_of_rank() } else { 0.0 };
                    of_rank + FURTHER_MAINSHOCK.ln() * reading.triggers().len().saturating_sub(1) as f64
                }
                Account::Swarm | Account::EarlierMainshock if was_observed => sources.ln_chance_of_size,
                _ => 0.0,
            };
            reading.ln_evidence += of_large_events - steady.ln_evidence;
            reading
        };
        let mut readings = Vec::from_iter(models.into_iter().map(read));
        readings.sort_by(|a, b| b.ln_evidence.total_cmp(&a.ln_evidence));
        readings
    }

    /// It goes by the events at which the rate is well above its lowest.
    fn of(model: Mixture<'a>, sources: &Sources, steady_is_swarm: bool) -> Self {
        const LOOKS: u32 = 20;
        let look =
            |number| sources.window.low + sources.window.width() * f64::from(number) / f64::from(LOOKS);
        let quietest = (0..=LOOKS).map(|number| model.rate(look(number))).fold(f64::INFINITY, f64::min);
        let is_member = |event: usize| sources.sequence.contains(sources.days[event]);
        let is_raised =
            |event: usize| steady_is_swarm || model.rate(sources.days[event]) >= RAISED * quietest;
        let leader = |shares: &[f64]| {
            let account_of = |shape: Shape| match Account::of(shape) {
                Account::Steady if steady_is_swarm => Account::Swarm,
                account => account,
            };
            let share_of = |account: Account| -> f64 {
                let parts = model.parts.iter().zip(shares);
                parts.filter(|(part, _)| account_of(part.0.shape) == account).map(|part| part.1).sum()
            };
            // Of equal shares the last wins, so a model in which nothing stands out is steady.
            let accounts = [Account::Swarm, Account::Mainshocks, Account::EarlierMainshock, Account::Steady];
            accounts
                .into_iter()
                .max_by(|&a, &b| share_of(a).total_cmp(&share_of(b)))
                .unwrap_or(Account::Steady)
        };
        let shares = model.shares_among(|event| is_member(event) && is_raised(event));
        let mut account = leader(&shares);
        // A short burst does not make a swarm of a long time in which the background has merely grown.
        if account == Account::Swarm
            && sources.knows_background
            && leader(&model.shares_among(is_member)) == Account::Steady
        {
            account = Account::Steady;
        }
        Self { account, ln_evidence: model.ln_evidence, shares, model }
    }

    /// The reading of this account that fits the times best with decays alone, as the Omori-Utsu fit must.
    pub(super) fn without_bursts<'r>(&'r self, readings: &'r [Self]) -> &'r Self {
        let has_bursts = |reading: &Self| {
            reading.model.parts.iter().any(|part| Account::of(part.0.shape) == Account::Swarm)
        };
        let alike = readings.iter().filter(|other| other.account == self.account && !has_bursts(other));
        alike.max_by(|a, b| a.model.ln_evidence.total_cmp(&b.model.ln_evidence)).unwrap_or(self)
    }

    /// The one with most events comes first.
    pub(super) fn triggers(&self) -> Vec<Trigger> {
        let mut triggers: Vec<Trigger> = Vec::new();
        for (&(source, of_all), &share) in self.model.parts.iter().zip(&self.shares) {
            let Some(event) = source.shape.cause() else { continue };
            match triggers.iter_mut().find(|trigger| trigger.event.index == event.index) {
                Some(trigger) => trigger.share += share,
                None => triggers.push(Trigger {
                    event,
                    share,
                    excess: source.excess(of_all / (1.0 - self.model.cascade_share)),
                }),
            }
        }
        triggers.sort_by(|a, b| b.share.total_cmp(&a.share));
        triggers
    }
}

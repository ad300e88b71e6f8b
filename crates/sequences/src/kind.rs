//! Telling aftershocks from a swarm, and both from a steady rate, by the evidence for each.
//!
//! The times of the largest events are fitted with
//!
//! ```text
//! rate(t) = μ + Σ Kⱼ (t - tⱼ + cⱼ)^(-pⱼ) + Σ Aₖ exp(-(t - mₖ)² / 2wₖ²) + cascades
//! ```
//!
//! which is a steady rate, decays from large events, and smooth bursts. In swarms and aftershocks alike each event sets
//! off a few more, so every model has such cascades, and they speak for neither. A model stands for whichever kind of
//! source gives most of the sequence. The search starts from each kind alone and goes on with all, and the best model of
//! each kind is set against the others. The size of the largest event and its rank in time count too.

mod mixture;
mod reading;
mod sources;

use seismetry_numeric::Confidence;
use serde::Serialize;

pub(crate) use self::reading::Trigger;
use self::reading::{Account, Reading};
use self::sources::Sources;
use crate::completeness::Completeness;
use crate::episode::Episode;
use crate::omori::FEWEST_EVENTS;

/// What kind a sequence is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SequenceKind {
    /// The rate decays by the Omori-Utsu law from one large event, or from several.
    MainshockAftershock,
    /// A burst of activity that no large event sets off.
    Swarm,
    /// The rate is steady, the events are too few, or no model is clearly the best.
    Unclear,
}

/// The natural logarithm of the evidence for the best model of each kind, over that for a constant background.
///
/// A kind is `None` if no model of it was found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of large events whose times were fitted.
    pub events: usize,
    /// The log evidence for a rate that at no time stands out.
    pub steady: Option<f64>,
    /// The log evidence that most events are aftershocks of one mainshock or of several.
    pub mainshocks: Option<f64>,
    /// The log evidence that most events come in bursts that no event sets off.
    pub swarm: Option<f64>,
    /// The log evidence that most events are aftershocks of one before the catalogue begins.
    pub earlier_mainshock: Option<f64>,
}

pub(crate) struct Judgement {
    pub(crate) kind: SequenceKind,
    pub(crate) confidence: Confidence,
    pub(crate) evidence: Vec<String>,
    pub(crate) doubt: Option<String>,
    pub(crate) comparison: Option<Comparison>,
    /// The one with most events comes first. There are none in a swarm or a steady rate.
    pub(crate) triggers: Vec<Trigger>,
}

/// The logarithms of odds of 3 and of 150, which are the usual marks of positive and of very strong evidence.
const POSITIVE: f64 = 1.1;
const VERY_STRONG: f64 = 5.0;

impl Judgement {
    /// Where the sequence `spreads` and nothing shows what is usual, a steady rate is a swarm's own.
    pub(crate) fn of(episode: &Episode, completeness: &Completeness, spreads: bool) -> Self {
        let is_ample = episode.members().len() >= FEWEST_EVENTS;
        let Some(sources) = is_ample.then(|| Sources::of(episode, completeness)).flatten() else {
            let doubt = Some("under 20 events near the mainshock stand out from the background".into());
            let (kind, confidence) = (SequenceKind::Unclear, Confidence::None);
            return Self {
                kind,
                confidence,
                doubt,
                evidence: Vec::new(),
                comparison: None,
                triggers: Vec::new(),
            };
        };
        let steady_is_swarm = spreads && episode.background_per_day.is_none();
        let readings = Reading::search(&sources, steady_is_swarm);
        let best_of = |account: Account| readings.iter().find(|reading| reading.account == account);
        let evidence_for = |account: Account| best_of(account).map(|reading| reading.ln_evidence);
        let comparison = Comparison {
            events: sources.days.len(),
            steady: evidence_for(Account::Steady),
            mainshocks: evidence_for(Account::Mainshocks),
            swarm: evidence_for(Account::Swarm),
            earlier_mainshock: evidence_for(Account::EarlierMainshock),
        };
        let best = &readings[0];
        let rival = readings.iter().find(|reading| reading.account != best.account);
        let lead = rival.map(|rival| (rival.account, best.ln_evidence - rival.ln_evidence));

        let triggers = if best.account == Account::Mainshocks {
            best.without_bursts(&readings).triggers()
        } else {
            Vec::new()
        };
        let has_decay = triggers.iter().any(|trigger| trigger.event.index == episode.main.index);
        let (kind, confidence, doubt) = decide(best.account, lead, has_decay);

        let odds = lead.map(|(other, lead)| format!(", which is {} than {other}", times_likelier(lead)));
        let (events, account, odds) = (sources.days.len(), best.account, odds.unwrap_or_default());
        let mut evidence =
            vec![format!("the times of the {events} largest events are best explained by {account}{odds}")];
        evidence
            .extend((kind == SequenceKind::Swarm && spreads).then(|| "the events spread outwards".into()));
        Self { kind, confidence, evidence, doubt, comparison: Some(comparison), triggers }
    }
}

/// From the best account, and its lead in ln evidence over the next.
fn decide(
    best: Account,
    lead: Option<(Account, f64)>,
    mainshock_has_decay: bool,
) -> (SequenceKind, Confidence, Option<String>) {
    let unclear = |why: &str| (SequenceKind::Unclear, Confidence::None, Some(why.into()));
    let kind = match best {
        Account::Steady => return unclear("the rate is too steady to mark out a sequence"),
        Account::EarlierMainshock => {
            return unclear("the mainshock, if there was one, is not in the catalogue");
        }
        Account::Mainshocks if !mainshock_has_decay => {
            return unclear(
                "the rate decays from another event than the one that was taken as the mainshock",
            );
        }
        Account::Mainshocks => SequenceKind::MainshockAftershock,
        Account::Swarm => SequenceKind::Swarm,
    };
    match lead {
        Some((other, ..POSITIVE)) => unclear(&format!("{other} explains the events about as well")),
        Some((other, ..VERY_STRONG)) => {
            (kind, Confidence::Tentative, Some(format!("{other} is not ruled out")))
        }
        _ => (kind, Confidence::Firm, None),
    }
}

fn times_likelier(ln_odds: f64) -> String {
    match ln_odds.exp() {
        ..1.5 => "hardly likelier".into(),
        odds @ ..1000.0 => format!("{} times likelier", seismetry_numeric::significant(odds, 2)),
        _ => "over 1,000 times likelier".into(),
    }
}

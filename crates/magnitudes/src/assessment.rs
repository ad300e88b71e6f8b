//! Which b to quote, and how far to trust it.
//!
//! With 100,000 real events every exact test rejects the law, and with 100 none can. So a check fails only
//! if its departure is both beyond chance and large enough to matter, and too few events are a doubt of their own.

use seismetry_numeric::Confidence;
use seismetry_quality::unknown_zeros;
use serde::Serialize;

use crate::artefacts::without;
use crate::bins::{SLACK, tidy};
use crate::error::check_magnitudes;
use crate::law::{self, LawTest};
use crate::scale::{Scale, Tally};
use crate::{BValue, Error, Estimator, Fit};

/// The b-value to quote, and the checks that it passed or failed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// The classic b, or b-positive where the two disagree. `None` if under 50 events reach Mc.
    pub preferred_b: Option<PreferredB>,
    /// How far to trust the preferred b. With [`Confidence::None`], quote no b.
    pub confidence: Confidence,
    /// Why that estimator and that confidence, in one to three sentences.
    pub reason: String,
    /// Each check that failed, the gravest first: the most confidence that it leaves, and a clause.
    #[serde(skip)]
    pub doubts: Vec<(Confidence, String)>,
    /// The chance that a sample of the law would fit as badly as the magnitudes from Mc up. At least 0.0005.
    pub law_p_value: Option<f64>,
    /// The size of that misfit: the largest gap between the observed and the fitted cumulative share.
    pub law_distance: Option<f64>,
    /// The b-value of the rises between consecutive events, if there are times and enough rises.
    #[serde(skip)]
    pub b_positive: Option<BValue>,
    /// The b-value of the rises to the next larger event, if there are times and enough rises.
    pub b_more_positive: Option<BValue>,
    /// The classic b and b-positive as the threshold rises from Mc, by up to one unit of magnitude.
    pub b_by_threshold: Vec<Threshold>,
}

/// The b-value to quote.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PreferredB {
    /// The b-value, with its standard error. It serialises as `value`, `error` and `events`.
    #[serde(flatten)]
    pub b: BValue,
    /// The estimator that gave it.
    pub estimator: Estimator,
}

/// The b-values from one magnitude up. Each needs 50 magnitudes or rises.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Threshold {
    /// The least magnitude that counts.
    pub magnitude: f64,
    /// The classic b-value of the magnitudes from that threshold up.
    pub classic: BValue,
    /// The b-positive of the same events, if they are in time order and have enough rises.
    pub positive: Option<BValue>,
}

/// With fewer, the error of b is over 14%, and no check has any power.
pub(crate) const FEWEST_EVENTS: usize = 50;
/// With fewer, the 95% interval of b is wider than ±14%.
const FEWEST_FOR_FIRM: usize = 200;
/// The least span from Mc to the largest magnitude that can show a straight line.
const LEAST_RANGE: f64 = 1.5;
/// The standard errors by which b-positive must exceed the classic b to replace it. Being wrong costs little.
const DISAGREEMENT: f64 = 2.0;
/// The standard errors that put a departure beyond chance. Each check looks several times.
const BEYOND_CHANCE: f64 = 3.0;
/// The relative changes in b that make it tentative, and that leave no b.
const CHANGE_LIMITS: [f64; 2] = [0.1, 0.4];
/// The Kolmogorov-Smirnov distances that do the same, if p is below `LAW_REJECTED`.
const DISTANCE_LIMITS: [f64; 2] = [0.03, 0.1];
const LAW_REJECTED: f64 = 0.01;
/// So many failed checks leave no b, though each alone would leave it tentative.
const TOO_MANY_FAILURES: usize = 3;
/// How far above Mc b must hold. Higher up, real catalogues change their magnitude scale, and taper.
const STABLE_RANGE: f64 = 1.0;

/// A failed check: the most confidence that it leaves, and a clause that says why.
type Doubt = (Confidence, String);

impl Fit {
    /// Chooses the b to quote and checks it, from the magnitudes that were fitted.
    ///
    /// The checks are the fit of the law, the stability of b above Mc and, for magnitudes `in_time_order`,
    /// the agreement of the estimators and the stability of b in time. `min_difference` is the least rise
    /// that counts: by default one bin, and at least 0.1.
    ///
    /// # Errors
    ///
    /// A magnitude, or the least rise, is not usable.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::numeric::{Confidence, Seed};
    /// use seismetry_magnitudes::rand::RngExt;
    /// use seismetry_magnitudes::GutenbergRichter;
    ///
    /// // Magnitudes with b = 1, from 2 up.
    /// let mut stream = Seed::new(1).stream(0);
    /// let magnitudes: Vec<f64> = (0..5000).map(|_| 2.0 - stream.random::<f64>().log10()).collect();
    ///
    /// let fit = GutenbergRichter::default().estimate(&magnitudes)?;
    /// let assessment = fit.assess(&magnitudes, true, None)?;
    /// assert_eq!(assessment.confidence, Confidence::Firm, "{}", assessment.reason);
    /// assert!(assessment.preferred_b.is_some_and(|quoted| (quoted.b.value - 1.0).abs() < 0.1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn assess(
        &self,
        magnitudes: &[f64],
        in_time_order: bool,
        min_difference: Option<f64>,
    ) -> Result<Assessment, Error> {
        check_magnitudes(magnitudes)?;
        let known = without(magnitudes, &unknown_zeros(magnitudes));
        let excesses: Vec<f64> = self.scale(self.mc).excesses(&known).collect();
        let rise = in_time_order.then_some(self.rise_scale(min_difference)?);
        let rises: Vec<f64> = rise.iter().flat_map(|rise| rise.rises(&excesses)).map(|rise| rise.1).collect();
        let too_few =
            format!("a b-value needs {FEWEST_EVENTS} events from Mc up, and there are {}", excesses.len());
        let mut assessment = Assessment {
            preferred_b: None,
            confidence: Confidence::None,
            reason: format!("No b is quoted: {too_few}."),
            doubts: vec![(Confidence::None, too_few)],
            law_p_value: None,
            law_distance: None,
            b_positive: self.b_of(&rises),
            b_more_positive: rise.and_then(|rise| rise.more_positive(&excesses).ok()),
            b_by_threshold: self.by_threshold(excesses.clone(), rise),
        };
        let Some(&at_mc) = assessment.b_by_threshold.first() else { return Ok(assessment) };

        let law = self.test_law(&excesses);
        let preferred = at_mc.preferred();
        let (sample, own_law) = match preferred.estimator {
            Estimator::Classic => (&excesses, law),
            Estimator::Positive => (&rises, self.test_law(&rises)),
        };
        let doubts = [
            drift(preferred, &assessment.b_by_threshold),
            misfit(preferred.estimator, own_law),
            (preferred.estimator == Estimator::Positive).then(|| self.bend_of_rises(&rises)).flatten(),
            in_time_order.then(|| self.change_in_time(preferred.b, sample)).flatten(),
            disagreement(preferred, at_mc, assessment.b_more_positive),
        ];
        assessment.doubts = doubts.into_iter().flatten().collect();
        if assessment.doubts.len() >= TOO_MANY_FAILURES {
            assessment.doubts.iter_mut().for_each(|doubt| doubt.0 = Confidence::None);
        }
        assessment.doubts.extend(scarcity(preferred, &excesses));
        assessment.doubts.sort_by_key(|doubt| doubt.0);
        (assessment.confidence, assessment.reason) = verdict(preferred, at_mc, &assessment.doubts);
        assessment.preferred_b = Some(preferred);
        (assessment.law_p_value, assessment.law_distance) = (Some(law.p_value), Some(law.distance));
        Ok(assessment)
    }

    pub(crate) fn b_if_enough(&self, tally: Tally) -> Option<BValue> {
        tally.b_value(self.bin_width).filter(|b| b.events >= FEWEST_EVENTS)
    }

    fn b_of(&self, excesses: &[f64]) -> Option<BValue> {
        Tally::from_iter(excesses.iter().copied()).b_value(self.bin_width)
    }

    /// In the counting bins, so that a liking for round magnitudes is no misfit.
    fn test_law(&self, excesses: &[f64]) -> LawTest {
        let mut counts = Vec::new();
        for excess in excesses {
            let bin = ((excess + SLACK) / self.distribution.bin_width) as usize;
            counts.resize(counts.len().max(bin + 1), 0);
            counts[bin] += 1;
        }
        law::test(&counts, self.settings.seed)
    }

    fn by_threshold(&self, mut excesses: Vec<f64>, rise: Option<Scale>) -> Vec<Threshold> {
        let step = self.distribution.bin_width;
        let from = |steps: usize| {
            let raised = steps as f64 * step;
            excesses.retain(|&excess| excess > raised - SLACK);
            let classic =
                self.b_if_enough(excesses.iter().map(|excess| (excess - raised).max(0.0)).collect())?;
            let rises = rise.map(|rise| rise.rises(&excesses).map(|rise| rise.1).collect());
            let positive = rises.and_then(|rises| self.b_if_enough(rises));
            Some(Threshold { magnitude: tidy(self.mc + raised), classic, positive })
        };
        (0..=(STABLE_RANGE / step + SLACK) as usize).map_while(from).collect()
    }

    /// b-positive must also hold as the least rise grows.
    fn bend_of_rises(&self, rises: &[f64]) -> Option<Doubt> {
        let all = self.b_of(rises)?;
        let larger = self.by_threshold(rises.to_vec(), None).into_iter().map(|from| from.classic);
        let b = larger.max_by(|&a, &b| change(all, a).total_cmp(&change(all, b)))?;
        let words = format!("b-positive is {all} from all rises and {b} from the {} largest", b.events);
        Some((grade(change(all, b), CHANGE_LIMITS)?, words))
    }

    /// Cuts the sample at each tenth from the second to the eighth, as a change of magnitude type might.
    fn change_in_time(&self, whole: BValue, sample: &[f64]) -> Option<Doubt> {
        let tenth = |n: usize| {
            Tally::from_iter(sample[n * sample.len() / 10..(n + 1) * sample.len() / 10].iter().copied())
        };
        let tenths: Vec<Tally> = (0..10).map(tenth).collect();
        let b_of = |part: &[Tally]| self.b_if_enough(Tally::total(part));
        let cuts = (2..=8).filter_map(|cut| Some((cut, b_of(&tenths[..cut])?, b_of(&tenths[cut..])?)));
        let is_changed = |part: BValue| change(whole, part) > CHANGE_LIMITS[0];
        let changes = cuts.filter(|&(_, early, late)| is_changed(early) || is_changed(late));
        let departure = |part: BValue| whole.departure_of(part).abs();
        let (cut, early, late) = changes.max_by(|a, b| departure(a.1).total_cmp(&departure(b.1)))?;
        let words = format!(
            "b is {early} in the first {cut}0% of the events and {late} in the rest, so the magnitudes, the \
             network or the source changed"
        );
        Some((grade(change(whole, early).max(change(whole, late)), CHANGE_LIMITS)?, words))
    }
}

impl Threshold {
    /// The estimate by one method.
    pub fn by(&self, estimator: Estimator) -> Option<BValue> {
        match estimator {
            Estimator::Classic => Some(self.classic),
            Estimator::Positive => self.positive,
        }
    }

    fn preferred(self) -> PreferredB {
        // Missed events can only lower the classic b, so a lower b-positive needs more evidence.
        let disagrees =
            |&b: &BValue| !(-BEYOND_CHANCE..=DISAGREEMENT).contains(&self.classic.departure_of(b));
        match self.positive.filter(disagrees) {
            Some(b) => PreferredB { b, estimator: Estimator::Positive },
            None => PreferredB { b: self.classic, estimator: Estimator::Classic },
        }
    }
}

/// The relative change from `whole` to `part`, or 0 if chance explains it.
fn change(whole: BValue, part: BValue) -> f64 {
    if whole.departure_of(part).abs() > BEYOND_CHANCE { (part.value / whole.value - 1.0).abs() } else { 0.0 }
}

/// The confidence that a departure of this size leaves, if it lowers it at all.
fn grade(size: f64, [tentative, none]: [f64; 2]) -> Option<Confidence> {
    (size > tentative).then_some(if size > none { Confidence::None } else { Confidence::Tentative })
}

fn drift(preferred: PreferredB, thresholds: &[Threshold]) -> Option<Doubt> {
    let raised = thresholds.iter().filter_map(|from| Some((from.magnitude, from.by(preferred.estimator)?)));
    let (magnitude, b) =
        raised.max_by(|a, b| change(preferred.b, a.1).total_cmp(&change(preferred.b, b.1)))?;
    let confidence = grade(change(preferred.b, b), CHANGE_LIMITS)?;
    let verb = if b.value > preferred.b.value { "rises" } else { "falls" };
    let cause = if b.value > preferred.b.value {
        "Mc is too low, or the distribution is bent, as where one magnitude type gives way to another"
    } else {
        "the distribution is bent, or a mixture"
    };
    let name = if preferred.estimator == Estimator::Positive { "b-positive" } else { "b" };
    let change = format!("from {} at Mc to {b} from magnitude {magnitude} up", preferred.b);
    Some((confidence, format!("{name} {verb} {change}, so {cause}")))
}

fn misfit(estimator: Estimator, law: LawTest) -> Option<Doubt> {
    let confidence = grade(law.distance, DISTANCE_LIMITS).filter(|_| law.p_value < LAW_REJECTED)?;
    let words = format!(
        "the {} depart from the Gutenberg-Richter law by up to {:.0}% of their number (p < {LAW_REJECTED})",
        if estimator == Estimator::Classic { "magnitudes above Mc" } else { "rises in magnitude" },
        100.0 * law.distance
    );
    Some((confidence, words))
}

/// A difference between estimators that missed events do not explain.
fn disagreement(preferred: PreferredB, at_mc: Threshold, more_positive: Option<BValue>) -> Option<Doubt> {
    let b = preferred.b;
    let differs = |(_, other): &(&str, BValue)| {
        let least = (CHANGE_LIMITS[0] * b.value).max(BEYOND_CHANCE * b.error.max(other.error));
        (other.value - b.value).abs() > least
    };
    let higher_classic = (at_mc.classic.value > b.value).then_some(("the classic estimate", at_mc.classic));
    let (name, other) =
        higher_classic.into_iter().chain(more_positive.map(|b| ("b-more-positive", b))).find(differs)?;
    Some((Confidence::Tentative, format!("{name} gives {other} against {b}")))
}

fn scarcity(preferred: PreferredB, excesses: &[f64]) -> Option<Doubt> {
    let range = excesses.iter().copied().fold(0.0, f64::max);
    let words = match (preferred.b.events, preferred.estimator) {
        (events @ ..FEWEST_FOR_FIRM, Estimator::Classic) => format!("only {events} events reach Mc"),
        (rises @ ..FEWEST_FOR_FIRM, Estimator::Positive) => {
            format!("it rests on only {rises} rises in magnitude")
        }
        _ if range < LEAST_RANGE - SLACK => format!("the largest magnitude is only {range:.1} above Mc"),
        _ => return None,
    };
    Some((Confidence::Tentative, words))
}

fn verdict(preferred: PreferredB, at_mc: Threshold, doubts: &[Doubt]) -> (Confidence, String) {
    let confidence = doubts.first().map_or(Confidence::Firm, |doubt| doubt.0);
    let clauses = doubts.iter().take(2).map(|doubt| &*doubt.1).collect::<Vec<_>>().join("; and ");
    let is_positive = preferred.estimator == Estimator::Positive;
    let grounds = match confidence {
        Confidence::Firm if is_positive => "The rises in magnitude follow the law, and b holds above Mc and through time.".to_owned(),
        Confidence::Firm if at_mc.positive.is_some() => {
            "The magnitudes show no large departure from the law, the estimators agree, and b holds above Mc and through time.".to_owned()
        }
        Confidence::Firm => "The magnitudes show no large departure from the law, and b holds above Mc.".to_owned(),
        Confidence::Tentative => format!("The value is in doubt: {clauses}."),
        _ => return (confidence, format!("No single b describes these magnitudes: {clauses}.")),
    };
    let classic = at_mc.classic;
    let choice = match is_positive {
        true if classic.value < preferred.b.value => format!(
            "The classic estimate, {classic}, is lower than b-positive, as it is when small events are missed at \
             times, such as after large ones. "
        ),
        true => format!("b-positive is quoted because the classic estimate, {classic}, differs from it. "),
        false => String::new(),
    };
    (confidence, choice + &grounds)
}

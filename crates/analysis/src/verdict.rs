//! A finding, with how far it can be trusted. Its wording follows from that, so it is never surer.

use seismetry_numeric::Confidence;

use crate::Present;
use crate::text::sentence;

/// What a section says whatever its numbers are.
#[derive(Debug)]
pub struct Topic {
    /// The section's name.
    pub heading: &'static str,
    /// What it asks, to follow "The data cannot say".
    pub question: &'static str,
    /// Fewer give numbers, but none to rely on.
    pub fewest_events: usize,
    /// The names of the figures to show, the chief one first.
    pub figures: &'static [&'static str],
    /// Reasons for care that always hold.
    pub caveats: &'static [&'static str],
    /// The source of the method.
    pub citation: &'static str,
}

/// Findings that can be a section of a report.
pub trait Explain: Present {
    /// What does not depend on the numbers.
    const TOPIC: Topic;

    /// What was found, and how far the result's own checks bear it out.
    fn verdict(&self) -> Verdict;
}

/// A claim, and the checks that it failed.
#[derive(Clone, Debug)]
pub struct Verdict {
    claim: String,
    detail: Vec<String>,
    /// Each with the most confidence that it leaves.
    doubts: Vec<(Confidence, String)>,
}

impl Verdict {
    /// A claim that is firm until a check fails. Like every text here it is a clause: "the fault is steep".
    pub fn new(claim: impl Into<String>) -> Self {
        Self { claim: claim.into(), detail: Vec::new(), doubts: Vec::new() }
    }

    /// No claim can be made.
    pub fn cannot_say(reason: impl Into<String>) -> Self {
        Self::new("").at_most(Confidence::None, reason)
    }

    /// Adds the numbers behind the claim. They are not shown if it falls.
    pub fn with_detail(mut self, detail: impl IntoIterator<Item = String>) -> Self {
        self.detail.extend(detail);
        self
    }

    /// Caps the confidence, for a reason.
    pub fn at_most(mut self, confidence: Confidence, reason: impl Into<String>) -> Self {
        self.doubts.extend((confidence < Confidence::Firm).then(|| (confidence, reason.into())));
        self
    }

    /// Leaves the claim tentative at best, if `fails`.
    pub fn tentative_if(self, fails: bool, reason: impl Into<String>) -> Self {
        if fails { self.at_most(Confidence::Tentative, reason) } else { self }
    }

    /// Withdraws the claim, if `fails`.
    pub fn none_if(self, fails: bool, reason: impl Into<String>) -> Self {
        if fails { self.at_most(Confidence::None, reason) } else { self }
    }

    /// The least that any check leaves.
    pub fn confidence(&self) -> Confidence {
        self.doubts.iter().map(|doubt| doubt.0).min().unwrap_or(Confidence::Firm)
    }

    /// The finding in one sentence. `question` follows "The data cannot say".
    pub fn headline(&self, question: &str) -> String {
        match self.confidence() {
            Confidence::Firm => sentence(&self.claim),
            Confidence::Tentative => format!("It seems that {}.", self.claim),
            _ => format!("The data cannot say {question}: {}.", self.reasons().next().unwrap_or_default()),
        }
    }

    /// What follows the headline: the numbers, and why the finding is not firm.
    pub fn explanation(&self) -> String {
        let detail = self.detail.iter().map(|clause| sentence(clause));
        let sentences: Vec<String> = match self.confidence() {
            Confidence::Firm => detail.collect(),
            Confidence::Tentative => {
                let reasons = Vec::from_iter(self.reasons()).join("; ");
                [format!("This is not firm: {reasons}.")].into_iter().chain(detail).collect()
            }
            _ => self.reasons().skip(1).map(|reason| format!("Also, {reason}.")).collect(),
        };
        sentences.join(" ")
    }

    /// Those that decide the confidence.
    fn reasons(&self) -> impl Iterator<Item = &str> {
        let confidence = self.confidence();
        self.doubts.iter().filter(move |doubt| doubt.0 == confidence).map(|doubt| doubt.1.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wording_weakens_with_each_failed_check() {
        let firm =
            Verdict::new("the fault dips 60°").with_detail(["it is 5 km long".into()]).none_if(false, "no");
        assert_eq!(firm.headline("how it dips"), "The fault dips 60°.");
        let tentative = firm.tentative_if(true, "the scales differ");
        assert_eq!(tentative.headline("how it dips"), "It seems that the fault dips 60°.");
        assert_eq!(tentative.explanation(), "This is not firm: the scales differ. It is 5 km long.");
        let none = tentative.none_if(true, "the depths are fixed");
        assert_eq!(none.headline("how it dips"), "The data cannot say how it dips: the depths are fixed.");
        assert_eq!((none.confidence(), none.explanation()), (Confidence::None, String::new()));
    }
}

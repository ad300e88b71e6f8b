//! What a report says of a result.

use crate::Present;
use crate::verdict::Verdict;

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

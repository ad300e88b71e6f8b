use std::fmt;

use seismetry_numeric::{Diagnostic, Message, message};

use crate::By;

/// A reason to doubt a [`Fit`](crate::Fit) or a [`BVariation`](crate::BVariation).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Fewer than 50 events reach Mc.
    FewEvents {
        /// How many do.
        events: usize,
    },
    /// The largest magnitude is less than 2 above Mc, which tends to raise the b-value.
    NarrowRange {
        /// The largest magnitude less Mc.
        range: f64,
    },
    /// Mc was given, and is below the commonest magnitude, so that the b-value is too low.
    BelowCompleteness {
        /// The Mc given.
        mc: f64,
        /// The commonest magnitude.
        mode: f64,
    },
    /// Many magnitudes are rounded to 0.1, but narrower bins were used.
    CoarserRounding {
        /// The share of the magnitudes that are multiples of 0.1.
        share: f64,
    },
    /// The magnitudes lie on a spacing of their own, as after a conversion, which was taken for the bins.
    OddSpacing {
        /// The step between them.
        spacing: f64,
        /// The commonest of them.
        through: f64,
    },
    /// Magnitudes of exactly 0 were taken to stand for "unknown", and left out.
    UnknownAsZero {
        /// How many.
        events: usize,
    },
    /// Many events above Mc are from periods whose own Mc is half a magnitude higher.
    ChangingCompleteness {
        /// Their percentage.
        percent: usize,
        /// Half a magnitude above Mc.
        mc: f64,
    },
    /// No window or node has events enough for a b-value.
    BlankWindows(By),
    /// Events lack the depth or the time to be in a window.
    LeftOut {
        /// How many.
        events: usize,
        /// What they lack.
        by: By,
    },
}

impl Diagnostic for Warning {
    fn code(&self) -> &'static str {
        match self {
            Self::FewEvents { .. } => "few_events",
            Self::NarrowRange { .. } => "narrow_magnitude_range",
            Self::BelowCompleteness { .. } => "below_completeness",
            Self::CoarserRounding { .. } => "coarser_rounding",
            Self::OddSpacing { .. } => "odd_magnitude_spacing",
            Self::UnknownAsZero { .. } => "zero_magnitudes",
            Self::ChangingCompleteness { .. } => "changing_completeness",
            Self::BlankWindows(_) => "blank_windows",
            Self::LeftOut { .. } => "missing_values",
        }
    }

    fn message(&self) -> Message {
        match self {
            Self::FewEvents { events } => {
                message!("only {events} events reach Mc, too few for a reliable b-value")
            }
            Self::NarrowRange { range } => {
                message!("the largest magnitude is only {range:.1} above Mc, so the b-value may be too high")
            }
            Self::BelowCompleteness { mc, mode } => {
                message!(
                    "Mc {mc} is below the commonest magnitude, {mode}, so the b-value is probably too low"
                )
            }
            Self::CoarserRounding { share } => message!(
                (format!("{:.0}% of the magnitudes are multiples of 0.1, ", 100.0 * share)),
                "which biases a b-value from narrower bins; try a bin width of 0.1"
            ),
            Self::OddSpacing { spacing, through } => message!(
                "the magnitudes lie {spacing} apart, through {through}, as if converted by a formula; the bins \
                 follow that spacing"
            ),
            Self::UnknownAsZero { events } => message!(
                "{events} events have magnitude exactly 0, which probably stands for no magnitude; they are left out"
            ),
            Self::ChangingCompleteness { percent, mc } => message!(
                "{percent}% of the events above Mc are from periods that are complete only from {mc:.1} or more, so \
                 the classic b-value is probably too low; raise Mc or shorten the time range"
            ),
            Self::BlankWindows(by) => message!(
                "every window is blank, because none has 50 magnitudes or rises from its Mc up; if there are \
                 events enough, raise ",
                (match by {
                    By::Depth | By::Time => message!([window_events]),
                    By::Map | By::Section => message!([window_events], " or ", [max_radius]),
                })
            ),
            Self::LeftOut { events: 1, by } => message!("the windows leave out 1 event with no {by}"),
            Self::LeftOut { events, by } => message!("the windows leave out {events} events with no {by}"),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

use seismetry_numeric::{Diagnostic, Message, message};

use crate::By;

/// A reason to doubt a [`Fit`](crate::Fit) or a [`BVariation`](crate::BVariation).
#[derive(Clone, Debug, PartialEq, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Warning {
    /// Fewer than 50 events reach Mc.
    #[error("only {events} events reach Mc, too few for a reliable b-value")]
    FewEvents {
        /// The number of events that reach Mc.
        events: usize,
    },
    /// The largest magnitude is less than 2 above Mc, which tends to raise the b-value.
    #[error("the largest magnitude is only {range:.1} above Mc, so the b-value may be too high")]
    #[strum(serialize = "narrow_magnitude_range")]
    NarrowRange {
        /// The largest magnitude less Mc.
        range: f64,
    },
    /// Mc was given, and is below the commonest magnitude, so that the b-value is too low.
    #[error("Mc {mc} is below the commonest magnitude, {mode}, so the b-value is probably too low")]
    BelowCompleteness {
        /// The Mc given.
        mc: f64,
        /// The commonest magnitude.
        mode: f64,
    },
    /// The magnitudes lie on a spacing of their own, as after a conversion, which was taken for the bins.
    #[error(
        "the magnitudes lie {spacing} apart, through {through}, as if converted by a formula; the bins \
         follow that spacing"
    )]
    #[strum(serialize = "odd_magnitude_spacing")]
    OddSpacing {
        /// The step between neighbouring values, in units of magnitude.
        spacing: f64,
        /// The commonest magnitude, on which one bin is centred.
        through: f64,
    },
    /// Magnitudes of exactly 0 were taken to stand for "unknown", and left out.
    #[error(
        "{events} events have magnitude exactly 0, which probably stands for no magnitude; they are left out"
    )]
    #[strum(serialize = "zero_magnitudes")]
    UnknownAsZero {
        /// The number of events that were left out.
        events: usize,
    },
    /// Many events above Mc are from periods whose own Mc is half a magnitude higher.
    #[error(
        "{percent}% of the events above Mc are from periods that are complete only from {mc:.1} or more, so \
         the classic b-value is probably too low"
    )]
    ChangingCompleteness {
        /// The percentage of the events above Mc that come from such periods.
        percent: usize,
        /// The least Mc of such a period: half a magnitude above that of the whole catalogue.
        mc: f64,
    },
    /// No window or node has events enough for a b-value.
    #[error("{}", self.message())]
    BlankWindows(By),
    /// Events lack the depth or the time to be in a window.
    #[error("the windows leave out {events} {} with no {by}", if *events == 1 { "event" } else { "events" })]
    #[strum(serialize = "missing_values")]
    LeftOut {
        /// The number of events that were left out.
        events: usize,
        /// What they lack: a depth or a time.
        by: By,
    },
}

impl Diagnostic for Warning {
    fn message(&self) -> Message {
        let remedy = match self {
            Self::BlankWindows(By::Depth | By::Time) => message!([window_events]),
            Self::BlankWindows(By::Map | By::Section) => message!([window_events], " or ", [max_radius]),
            _ => return self.to_string().into(),
        };
        let cause = "every window is blank, because none has 50 magnitudes or rises from its Mc up";
        message!("{cause}; if there are events enough, raise ", (remedy))
    }
}

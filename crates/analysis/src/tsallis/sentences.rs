//! What the findings mean, in plain words.

use super::TsallisFindings;
use crate::text::within;
use crate::{Explain, Topic, Verdict};

impl Explain for TsallisFindings {
    const TOPIC: Topic = Topic {
        heading: "Entropic indices",
        question: "whether the events are bunched in time",
        fewest_events: 200,
        figures: &["indices"],
        caveats: &[
            "Aftershocks alone raise q_T. The command can decluster first and simulate a null, to test whether anything else does.",
        ],
        citation: "Efstathiou & Tzanis (2018), Phys. Earth Planet. Inter. 284, 51–71.",
    };

    fn verdict(&self) -> Verdict {
        let lowest = &self.sweep.by_magnitude[0];
        let (indices, q_t) = (&lowest.indices, lowest.indices.fit.times.q_t);
        let Some((chance, intervals)) = indices.poisson_q_t.zip(indices.intervals) else {
            return Verdict::cannot_say("no independent events were simulated to compare with");
        };
        let is_bunched = q_t > chance;
        let how = if is_bunched {
            "the events are bunched in time, as aftershocks, swarms or a changing rate make them"
        } else {
            "q_T shows no more bunching in time than chance gives"
        };
        let estimate = format!("q_T is {q_t:.2}{}", within(Some(intervals.q_t)));
        let (may_be_chance, over_bins) = (intervals.q_t.low <= chance, indices.q_t_over_time_bins);
        let is_poor = !indices.passes_gates;
        Verdict::new(format!("from magnitude {}, {how}", lowest.min_mag))
            .with_detail([format!("{estimate}, and independent events give up to {chance:.2}")])
            .tentative_if(is_poor, "the fit has too few events, or is too poor, for the paper's gates")
            .tentative_if(is_bunched && may_be_chance, "the interval of q_T reaches what chance gives")
            .tentative_if(is_bunched && over_bins.low <= chance, "other bins in time give the other answer")
            .tentative_if(
                !is_bunched,
                "q_T follows the bulk of the waits, and can miss even a large sequence",
            )
    }
}

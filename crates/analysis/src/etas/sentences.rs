//! What the findings mean, in plain words.

use seismetry_etas::EtasWarning;

use super::EtasFindings;
use crate::text::significant;
use crate::{Explain, Topic, Verdict};

/// Large catalogues always fail the test of the residuals. A misfit under this is too small to matter.
const NOTABLE_MISFIT: f64 = 0.05;

impl Explain for EtasFindings {
    const TOPIC: Topic = Topic {
        heading: "ETAS",
        question: "how many events are triggered",
        fewest_events: 100,
        figures: &["residuals", "background-probability"],
        caveats: &[
            "The share of background is measured with its rate steady in time, so swarms and changes of network pass for triggering.",
            "Background is whatever is steady over the period, so in one sequence it includes the slowest aftershocks.",
        ],
        citation: "Zhuang, Ogata & Vere-Jones (2002), J. Amer. Stat. Assoc. 97, 369–380. The tapered kernel: \
                   Mizrahi, Nandan & Wiemer (2021), J. Geophys. Res. Solid Earth 126, e2021JB022379.",
    };

    fn verdict(&self) -> Verdict {
        let fit = &self.fit;
        let percent = 100.0 * fit.expected_background_events / self.events as f64;
        let share = if percent < 0.5 { "under 1%".into() } else { format!("about {percent:.0}%") };
        let has = |is_it: fn(&EtasWarning) -> bool| fit.warnings.iter().any(is_it);
        if has(|warning| matches!(warning, EtasWarning::LittleTriggering { .. })) && percent > 50.0 {
            let claim =
                format!("{share} of the events are background, and too few are triggered to show how");
            return Verdict::new(claim).tentative_if(!self.converged, "the fit did not settle");
        }

        let (p, error) = fit.omori_p();
        // As many decimals as the error leaves meaningful.
        let decimals = if error.is_some_and(|error| error < 0.0095) { 3 } else { 2 };
        let claim = format!(
            "{share} of the events are background, and the others are triggered at a rate that decays with \
             p = {p:.decimals$}{}",
            error.map(|error| format!(" ± {}", significant(error, 1))).unwrap_or_default(),
        );
        let offspring = if has(|warning| matches!(warning, EtasWarning::HeldSubcritical { .. })) {
            "the catalogue is too short to show when aftershocks end, so the branching ratio was held just under 1"
                .into()
        } else {
            let ratio = fit.branching_ratio_in_period;
            format!("an event has on average {ratio:.2} direct aftershocks within the length of the period")
        };
        fit.warnings.iter().fold(Verdict::new(claim).with_detail([offspring]), weigh)
    }
}

/// Lowers the confidence, if the warning casts a doubt.
fn weigh(verdict: Verdict, warning: &EtasWarning) -> Verdict {
    let reason = match *warning {
        EtasWarning::NotConverged => return verdict.none_if(true, "the fit did not settle"),
        EtasWarning::FlatLikelihood => "the events do not determine every parameter",
        EtasWarning::ParameterOnBound { parameter, .. } if parameter != "log10_tau" => {
            &format!("{parameter} ended on a bound")
        }
        EtasWarning::LittleTriggering { .. } => "few events are triggered",
        EtasWarning::LittleBackground { .. } => "too few events are background to fix its rate",
        EtasWarning::CoincidentEpicentres { .. } => "many events share their exact epicentre",
        EtasWarning::PoorResiduals { distance } if distance > NOTABLE_MISFIT => {
            &format!("the times depart from the model by up to {:.0}%", 100.0 * distance)
        }
        _ => return verdict,
    };
    verdict.tentative_if(true, reason)
}

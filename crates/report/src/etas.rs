//! The section on ETAS, in whichever form suits the catalogue.

use seismetry_analysis::{EtasAnalysis, EtasFindings, Sample};
use seismetry_etas::EtasForm;

use crate::draft::Draft;
use crate::plans::Planner;

/// Zhuang's form, or the tapered one if the decay proves too slow for that.
pub(crate) fn draft(sample: &Sample<'_>, planner: &Planner<'_>) -> Draft {
    let (zhuang, slow_p) =
        Draft::of(sample, planner.etas(), |found| found.fit.needs_taper().then(|| found.fit.omori_p().0));
    let Some(p) = slow_p.flatten() else { return zhuang };
    let tapered = planner.etas().map(|mut plan| {
        // Its background is uniform, so no bandwidth is chosen.
        plan.analysis = EtasAnalysis::default();
        plan.analysis.fit.form = EtasForm::Tapered;
        plan.reasons.push(format!(
            "The tapered form is fitted, because Zhuang's ends with p = {p:.3}, a decay too slow for it to hold."
        ));
        plan
    });
    match Draft::of(sample, tapered, |found: EtasFindings| found.converged) {
        (draft, Some(true)) => draft,
        _ => zhuang,
    }
}

//! Choosing each analysis's settings from the data, and saying why.

use std::cmp::Ordering;

use seismetry_analysis::{
    Artefact, ClusterAnalysis, DimensionAnalysis, DipAnalysis, EtasAnalysis, FaultAnalysis, Flaw,
    GeometryAnalysis, MagnitudeFindings, Sample, Scales, TsallisAnalysis, magnitude_leaving,
};
use seismetry_catalogue::{self as catalogue, Field};
use seismetry_clusters::Threshold;
use seismetry_numeric::{Interval, quantile, round_down};
use seismetry_second_order::DipSettings;
use seismetry_second_order::DistanceKind::{Epicentral, Hypocentral};

/// An analysis, with the reasons for the settings that were chosen.
pub(super) struct Plan<A> {
    pub(super) analysis: A,
    /// In place of the selection's, and never below it.
    pub(super) min_mag: Option<f64>,
    /// Whether artefacts are to be left out or spread first.
    pub(super) cleans: bool,
    pub(super) reasons: Vec<String>,
}

pub(super) struct Planner<'a> {
    sample: &'a Sample<'a>,
    artefacts: &'a [Artefact],
    /// Or why the events have no flat map.
    scales: Result<Scales, String>,
    /// The magnitude from which nearly all periods are complete.
    complete_from: Option<f64>,
}

const RESAMPLES: usize = 100;
/// About ten for each distance and azimuth of the pair correlation function.
const PAIRS_FOR_GEOMETRY: f64 = 20_000.0;
const PAIRS_FOR_DIP: f64 = 2_000.0;
/// The kernel in distance is a twentieth of the reach, and should be about as wide as a cell.
const ROUNDING_STEPS_IN_GEOMETRY: f64 = 20.0;
/// A disc is a fifth as thick as its radius, and should be as thick as a cell.
const ROUNDING_STEPS_IN_A_DISC: f64 = 5.0;
// These keep each section to some seconds.
const MOST_DIP_PAIRS: f64 = 2e6;
const MOST_PATTERN_EVENTS: usize = 200_000;
const MOST_TSALLIS_EVENTS: usize = 30_000;
const MOST_ETAS_EVENTS: usize = 10_000;

impl<A> Plan<A> {
    fn cleaned(analysis: A) -> Self {
        Self { cleans: true, ..Self::new(analysis) }
    }

    pub(super) fn new(analysis: A) -> Self {
        Self { analysis, min_mag: None, cleans: false, reasons: Vec::new() }
    }
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        sample: &'a Sample<'a>,
        artefacts: &'a [Artefact],
        magnitudes: Option<&MagnitudeFindings>,
    ) -> Self {
        let complete_from = magnitudes.map(|found| {
            let mut periods: Vec<f64> = found.mc_over_time.iter().filter_map(|period| period.mc).collect();
            periods.push(found.fit.mc);
            let mc = quantile(&periods, 0.9).map_or(found.fit.mc, |mc| (10.0 * mc).round() / 10.0);
            mc.max(found.fit.mc).max(sample.selection().min_mag.unwrap_or(f64::MIN))
        });
        let scales = Scales::of(sample).map_err(|error| sample.context().spell(&error.message()));
        Self { sample, artefacts, scales, complete_from }
    }

    pub(super) fn faults(&self) -> Plan<FaultAnalysis> {
        let mut plan = Plan::cleaned(FaultAnalysis::default());
        plan.reasons.push("The search finds its own scales.".into());
        plan
    }

    pub(super) fn clusters(&self, fits_threshold: bool) -> Result<Plan<ClusterAnalysis>, String> {
        let mut plan = self.of_complete_events(ClusterAnalysis::default(), usize::MAX)?;
        plan.cleans = true;
        let mut threshold = "is the paper's, as no two modes stand out";
        if fits_threshold {
            plan.analysis.clusters.eta0 = Threshold::Auto;
            threshold = "lies between its two modes";
        }
        plan.reasons.push(format!("The proximity has b = 1 and df = 1.6, and the threshold {threshold}."));
        Ok(plan)
    }

    pub(super) fn dimension(&self) -> Plan<DimensionAnalysis> {
        let mut plan = Plan::cleaned(DimensionAnalysis::default());
        self.keep_largest(&mut plan, MOST_PATTERN_EVENTS);
        if let Ok(scales) = &self.scales {
            let usual_km = plan.analysis.dimension.r_min_km;
            plan.analysis.dimension.r_min_km =
                round_down(scales.frame.length_km / 2000.0).min(usual_km).max(self.rounding_km(true));
        }
        plan.reasons.push("The fit takes the distances at which no known effect biases the slope.".into());
        plan
    }

    pub(super) fn geometry(&self) -> Result<Plan<GeometryAnalysis>, String> {
        let scales = self.scales.as_ref()?;
        let (usual_km, most_km) = (GeometryAnalysis::default().r_max_km, scales.frame.width_km / 2.0);
        let least_km = usual_km.max(ROUNDING_STEPS_IN_GEOMETRY * self.rounding_km(false)).min(most_km);
        let mut plan = Plan::cleaned(GeometryAnalysis::default());
        let thinning = (self.sample.catalogue().len() as f64 / MOST_PATTERN_EVENTS as f64).max(1.0);
        if !self.keep_largest(&mut plan, MOST_PATTERN_EVENTS) && thinning > 1.0 {
            plan.analysis.subsample = Some(MOST_PATTERN_EVENTS);
            plan.reasons.push(format!("{MOST_PATTERN_EVENTS} events are taken at random, to save time."));
        }
        let r_max_km = scales.reach_km(Epicentral, PAIRS_FOR_GEOMETRY * thinning.powi(2), least_km, most_km);

        (plan.analysis.r_max_km, plan.analysis.bootstrap) = (r_max_km, RESAMPLES);
        plan.reasons.push(format!("Distances go to {r_max_km} km, {}.", compared(r_max_km, usual_km)));
        Ok(plan)
    }

    pub(super) fn dip(&self) -> Result<Plan<DipAnalysis>, String> {
        if let Some(assigned) = self.artefacts.iter().find(|found| found.spoils_all_depths()) {
            return Err(assigned.message.clone());
        }
        let lists = |found: &Artefact, index: usize| match &found.flaw {
            Flaw::DepthOutliers(all) => all.binary_search(&index).is_ok(),
            _ => false,
        };
        let is_outlier = |index: usize| self.artefacts.iter().any(|found| lists(found, index));
        let events = self.sample.catalogue().events().filter(|event| !is_outlier(event.index()));
        let depths_km = Interval::spanning(events.filter_map(|event| event.depth_km()));
        let depths_km = depths_km.ok_or_else(|| catalogue::Error::Absent(Field::Depth).to_string())?;
        let scales = self.scales.as_ref()?;
        let mut sides_km = [scales.frame.length_km, scales.frame.width_km, depths_km.width()];
        sides_km.sort_by(f64::total_cmp);
        let usual_km = DipSettings::default().radius_km;
        // A window round one fault is widened to its middle side, so that is the room for a disc.
        let least_km = usual_km.max(ROUNDING_STEPS_IN_A_DISC * self.rounding_km(true)).min(sides_km[1] / 8.0);
        let mut middle_km = scales.reach_km(Hypocentral, PAIRS_FOR_DIP, least_km, sides_km[0] / 8.0);

        let mut plan = Plan::cleaned(DipAnalysis::default());
        let excess = |middle_km: f64| scales.pairs(Hypocentral, 2.0 * middle_km) / MOST_DIP_PAIRS;
        let affordable = self.sample.catalogue().len() as f64 / excess(middle_km).sqrt();
        if !self.keep_largest(&mut plan, affordable as usize) {
            while excess(middle_km) > 1.0 && middle_km > 1e-5 {
                middle_km = round_down(middle_km / 2.0);
            }
        }
        plan.analysis.radius_km = vec![0.5 * middle_km, middle_km, 2.0 * middle_km];
        plan.analysis.bootstrap = 2 * RESAMPLES;
        let why = compared(middle_km, usual_km);
        plan.reasons.push(format!("The middle disc has a radius of {middle_km} km, {why}."));
        Ok(plan)
    }

    pub(super) fn tsallis(&self) -> Result<Plan<TsallisAnalysis>, String> {
        let mut plan = self.of_complete_events(TsallisAnalysis::default(), MOST_TSALLIS_EVENTS)?;
        if let Some(least) = plan.min_mag {
            let too_high = magnitude_leaving(self.sample.catalogue(), 500).unwrap_or(least);
            let higher = (1..10).map(|step| (10.0 * least + 3.0 * f64::from(step)).round() / 10.0);
            plan.analysis.sweep.thresholds =
                [least].into_iter().chain(higher.take_while(|&mag| mag < too_high)).collect();
            plan.reasons.push("Thresholds rise by 0.3 while they leave 500 events.".into());
        }
        Ok(plan)
    }

    pub(super) fn etas(&self) -> Result<Plan<EtasAnalysis>, String> {
        let mut plan = self.of_complete_events(EtasAnalysis::default(), MOST_ETAS_EVENTS)?;
        let bandwidth_km =
            self.scales.as_ref().map_or(f64::MAX, |scales| (scales.frame.width_km / 10.0).max(0.001));
        if bandwidth_km < plan.analysis.fit.min_bandwidth_km {
            let km = round_down(bandwidth_km);
            plan.analysis.fit.min_bandwidth_km = km;
            plan.reasons.push(format!(
                "In Zhuang's form the background is smoothed over at least {km} km, to suit the window."
            ));
        }
        Ok(plan)
    }

    /// The coarsest step to which the epicentres, and perhaps the depths, are rounded; or 0.
    fn rounding_km(&self, with_depths: bool) -> f64 {
        let flaws = self.artefacts.iter().map(|found| &found.flaw);
        let used = flaws.filter(|flaw| with_depths || !matches!(flaw, Flaw::RoundedDepths(_)));
        let step_km = used.filter_map(|flaw| flaw.rounding_km()).fold(0.0, f64::max);
        if step_km > 0.0 { round_down(1.2 * step_km) } else { 0.0 }
    }

    /// For an analysis of the waits between events.
    fn of_complete_events<A>(&self, analysis: A, most_events: usize) -> Result<Plan<A>, String> {
        if let Some(days) = self.artefacts.iter().find(|found| found.flaw == Flaw::WholeDays) {
            return Err(days.message.clone());
        }
        let mut plan = Plan::new(analysis);
        self.keep_largest(&mut plan, most_events);
        if let Some(mc) = self.complete_from.filter(|&mc| plan.min_mag.is_none_or(|mag| mag <= mc)) {
            plan.min_mag = Some(mc);
            plan.reasons =
                vec![format!("Events from magnitude {mc} are used, where nearly every period is complete.")];
        }
        Ok(plan)
    }

    /// Raises the least magnitude until at most `events` are left, unless that leaves hardly any.
    fn keep_largest<A>(&self, plan: &mut Plan<A>, events: usize) -> bool {
        let catalogue = self.sample.catalogue();
        let leaves_enough =
            |&mag: &f64| magnitude_leaving(catalogue, events / 10).is_some_and(|higher| higher > mag);
        let Some(mag) = magnitude_leaving(catalogue, events).filter(leaves_enough) else { return false };
        plan.min_mag = Some(mag);
        plan.reasons.push(format!("Events from magnitude {mag} are used, to save time."));
        true
    }
}

fn compared(km: f64, usual_km: f64) -> String {
    let usual = format!("the paper's {usual_km} km");
    match km.total_cmp(&usual_km) {
        Ordering::Less => format!("less than {usual}, as the events lie close together"),
        Ordering::Equal => "as in the paper".into(),
        Ordering::Greater => format!("more than {usual}, to take in enough pairs and outreach any rounding"),
    }
}

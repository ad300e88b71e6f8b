//! The radii that suit a sample, and how many of its events they can afford.

use seismetry_numeric::Interval;
use seismetry_quality::{Aspect, Flaw};
use seismetry_second_order::DipSettings;
use seismetry_second_order::DistanceKind::Hypocentral;

use crate::choices::beside_the_paper;
use crate::scales::Scales;
use crate::{Choices, Error};

const FEWEST_PAIRS: f64 = 2_000.0;
/// Within the largest disc. It keeps the search to a few seconds.
const MOST_PAIRS: f64 = 2e6;
/// A disc is a fifth as thick as its radius, and should be as thick as a cell or an error of location.
const BLURS_IN_A_RADIUS: f64 = 5.0;

/// Three radii, each twice the last.
pub(super) fn choose(choices: &mut Choices<'_, '_>) -> Result<Vec<f64>, Error> {
    let (sample, artefacts) = (choices.sample, choices.sample.artefacts(&[Aspect::Depths]));
    let is_outlier = |index: usize| {
        let lists =
            |flaw: &Flaw| matches!(flaw, Flaw::DepthOutliers(all) if all.binary_search(&index).is_ok());
        artefacts.iter().any(|found| lists(&found.flaw))
    };
    let events = sample.catalogue().events().filter(|event| !is_outlier(event.index()));
    let depths_km = Interval::spanning(events.filter_map(|event| event.depth_km()));
    let scales = Scales::of(sample)?;
    let mut sides_km =
        [scales.frame.length_km, scales.frame.width_km, depths_km.map_or(0.0, Interval::width)];
    sides_km.sort_by(f64::total_cmp);

    let usual_km = DipSettings::default().radius_km;
    let blur_km = choices.rounding_km(true).max(choices.error_km(true));
    // A window round one fault is widened to its middle side, so that is the room for a disc.
    let least_km = usual_km.max(BLURS_IN_A_RADIUS * blur_km).min(sides_km[1] / 8.0);
    let middle_km = scales.reach_km(Hypocentral, FEWEST_PAIRS, least_km, sides_km[0] / 8.0);
    let excess = scales.pairs(Hypocentral, 2.0 * middle_km) / MOST_PAIRS;
    choices.take_at_most((sample.catalogue().len() as f64 / excess.sqrt()) as usize);

    let radii_km = vec![0.5 * middle_km, middle_km, 2.0 * middle_km];
    let why = beside_the_paper(middle_km, usual_km);
    choices.note("radius_km", &radii_km, format!("The middle disc has a radius of {middle_km} km, {why}."));
    Ok(radii_km)
}

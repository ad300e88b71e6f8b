//! The refined model: a narrow and a broad kernel, whose every coefficient may follow the features.
//!
//! A coefficient of the rates is a smooth function of the decay's time scale: a sum of a few cosines, of which the
//! faster are held closer to zero. The penalty is a normal prior on what one standard deviation of a feature does.

use std::array::from_fn;
use std::f64::consts::PI;

use ndarray::{Array1, Array2, CowArray, Ix2};
use seismetry_numeric::mean;

use super::core::Core;
use super::features::{FEATURES, MAG, ONE, SPACINGS};
use super::lanes::{DECAYS, LANES, MAP};
use super::map::TRENDS;
use super::scales::Scales;
use super::scene::Scene;
use super::search::Family;
use super::terms::{BLANK_MAP, ByFeature, KERNELS, Terms, UNIFORM};

pub(super) struct Refinements {
    /// The flat terms at the centre of the prior.
    start: Array1<f64>,
    /// What one standard deviation of each parameter adds to them.
    jacobian: Array2<f64>,
    targets: f64,
}

/// How freely the terms may follow one feature.
struct Freedom {
    /// The standard deviation of the prior, on the logarithms of rates and widths.
    deviation: f64,
    /// The cosines that both kernels share, and those that each has besides.
    cosines: [usize; 2],
    /// The same as `deviation` for ln ρ, if it and the blind time follow the feature.
    tail_deviation: Option<f64>,
}

const CONSTANT: Freedom = Freedom { deviation: 1.0, cosines: [10, 5], tail_deviation: Some(0.5) };
const BOUNDED: Freedom = Freedom { deviation: 0.2, cosines: [5, 2], tail_deviation: Some(0.06) };
/// A later earthquake may be far larger than any that was fitted, and an error grows with it.
const UNBOUNDED: Freedom = Freedom { deviation: 0.2, cosines: [1, 1], tail_deviation: None };

impl Refinements {
    pub(super) fn new(scene: &Scene<'_>, core: &Core) -> Self {
        let mut columns = Vec::new();
        let mut add = |change: &dyn Fn(&mut Terms<f64>)| {
            let mut terms = Terms::zeros(KERNELS);
            change(&mut terms);
            columns.push(terms.flat());
        };
        (0..=TRENDS).for_each(|driver| add(&|terms| terms.level[driver] = 1.0));
        [UNIFORM, BLANK_MAP].into_iter().for_each(|part| add(&|terms| terms.background[part] = 1.0));

        let on_map: [f64; LANES] = from_fn(|lane| f64::from(lane == MAP));
        for feature in 0..FEATURES {
            let Some(standardised) = standardised(scene, feature) else { continue };
            let Freedom { deviation, cosines: [shared, own], tail_deviation } = match feature {
                ONE => CONSTANT,
                MAG => UNBOUNDED,
                _ => BOUNDED,
            };
            let scaled = |factor: f64| standardised.map(|coefficient| factor * coefficient);
            let rates = |lanes: [f64; LANES]| {
                scaled(deviation).map(|coefficient| lanes.map(|lane| lane * coefficient))
            };
            for lanes in (0..shared).map(cosine).chain([on_map]) {
                add(&|terms| terms.kernels.iter_mut().for_each(|kernel| kernel.rates = rates(lanes)));
            }
            for kernel in 0..KERNELS {
                for lanes in (0..own).map(cosine).chain((feature == ONE).then_some(on_map)) {
                    add(&|terms| terms.kernels[kernel].rates = rates(lanes));
                }
                add(&|terms| terms.kernels[kernel].width = scaled(deviation));
                if let Some(deviation) = tail_deviation {
                    add(&|terms| terms.kernels[kernel].tail = scaled(deviation));
                }
            }
            if tail_deviation.is_some() {
                add(&|terms| terms.blind_days = scaled(deviation));
                add(&|terms| terms.blind_odds = scaled(2.0 * deviation));
            }
        }
        let start = Array1::from(start(core, &scene.scales).flat());
        let jacobian =
            Array2::from_shape_fn((start.len(), columns.len()), |(row, column)| columns[column][row]);
        Self { start, jacobian, targets: scene.targets.len() as f64 }
    }
}

/// The core, shared between its own kernel and one as broad as the 32 nearest events.
fn start(core: &Core, scales: &Scales) -> Terms<f64> {
    // The taper moves from the decays to their weights, so that some events may trigger for longer.
    let mut untapered = *core;
    untapered.tapered.log10_tau = f64::INFINITY;
    let mut terms = untapered.terms(scales);
    let [narrow, broad] = &mut terms.kernels[..] else { unreachable!("there are two") };
    for (ln_rate, per_day) in narrow.rates[ONE].iter_mut().zip(terms.decays_per_day).take(DECAYS) {
        *ln_rate = (*ln_rate - 2.0 * (1.0 / (per_day * core.tapered.taper_days())).ln_1p()).max(-30.0);
    }
    narrow.rates.iter_mut().zip(&broad.rates).for_each(|(row, map)| row[MAP] = map[MAP]);
    broad.rates = narrow.rates;
    for (kernel, share) in [(&mut *narrow, 0.6_f64), (&mut *broad, 0.4)] {
        kernel.rates[ONE].iter_mut().for_each(|ln_rate| *ln_rate += share.ln());
    }
    // With the broad one to take its tail, the narrow kernel can fall faster.
    narrow.tail[ONE] += 0.5;
    narrow.width[ONE] += 0.3;
    broad.width = [0.0; FEATURES];
    (broad.width[ONE], broad.width[SPACINGS[2]], broad.tail[ONE]) = (-1.0, 1.0, -0.3);
    (terms.blind_days[ONE], terms.blind_odds[ONE]) = ((2.0 * scales.shortest_days).ln(), 1.0);
    terms
}

/// The coefficients that give a feature less its mean, over its standard deviation, if it varies among the targets.
fn standardised(scene: &Scene<'_>, feature: usize) -> Option<ByFeature<f64>> {
    let mut coefficients = from_fn(|other| f64::from(other == ONE));
    if feature == ONE {
        return Some(coefficients);
    }
    let values = || scene.targets.iter().map(|&event| f64::from(scene.features[event as usize][feature]));
    let centre = mean(values())?;
    let deviation = mean(values().map(|value| (value - centre).powi(2)))?.sqrt();
    // A feature that hardly varies here must not get a slope that would be absurd where it does.
    let unit = deviation.max(0.1);
    (coefficients[ONE], coefficients[feature]) = (-centre / unit, 1.0 / unit);
    (deviation > 1e-6).then_some(coefficients)
}

fn cosine(order: usize) -> [f64; LANES] {
    let (order, damping) = (order as f64, 1.0 + (order as f64 / 3.0).powi(2));
    from_fn(|lane| {
        if lane == MAP { 0.0 } else { (PI * order * (lane as f64 + 0.5) / DECAYS as f64).cos() / damping }
    })
}

impl Family for Refinements {
    fn parameters(&self) -> usize {
        self.jacobian.ncols()
    }

    fn terms(&self, at: &Array1<f64>) -> Terms<f64> {
        Terms::from_flat(KERNELS, (self.jacobian.dot(at) + &self.start).into_iter())
    }

    fn jacobian(&self, _: &Array1<f64>) -> CowArray<'_, f64, Ix2> {
        self.jacobian.view().into()
    }

    /// These parameters are not quoted, and a score does not show less.
    fn tolerance(&self) -> f64 {
        0.1 + 1e-4 * self.targets
    }
}

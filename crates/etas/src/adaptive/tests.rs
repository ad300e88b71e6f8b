//! The loops against the formula, and the fast paths against the plain ones.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use ndarray::Array1;
use proptest::prelude::*;
use rand::RngExt;
use seismetry_numeric::{GaussLegendre, Interval, Progress, Seed, mean};
use seismetry_spatial::{Point, Window};

use super::core::Cores;
use super::evaluation::Evaluation;
use super::features::BURST;
use super::field::Field;
use super::lanes::{DECAYS, Lanes, MAP};
use super::likelihood::Likelihood;
use super::links::Links;
use super::neighbours::{NEIGHBOURS, Record, nearest_earlier};
use super::refinements::Refinements;
use super::scene::Scene;
use super::search::Family;
use super::terms::{BLANK_MAP, KERNELS, Terms, UNIFORM};
use super::{AdaptiveModel, FORMAT, draw};
use crate::fit::history::History;
use crate::{EtasCompleteness, EtasData, EtasEvent, EtasSimulation, TaperedParameters};

const SIDE_KM: f64 = 40.0;

/// Clustered events with sources before the period and outside the window, ties in time, and a step in Mc.
fn data(days: f64, seed: u64) -> EtasData {
    let truth = TaperedParameters::new([-3.7, -2.15, 1.8, -2.0, -0.05, 2.0, 0.0, 1.0, 0.7]);
    let outer = Window::from_box(-5.0, SIDE_KM + 5.0, -5.0, SIDE_KM + 5.0).unwrap();
    let mut simulation = EtasSimulation::tapered(&truth, outer, days).unwrap();
    simulation.max_mag = 5.5;
    let events = simulation.simulate(Seed::new(seed)).unwrap().events.into_iter();
    let mut events =
        Vec::from_iter(events.map(|e| EtasEvent { time_days: e.time_days, point: e.point, mag: e.mag }));
    (1..events.len()).step_by(17).for_each(|index| events[index].time_days = events[index - 1].time_days);
    let mc = |event: &EtasEvent| if event.time_days < days / 2.0 { 3.2 } else { 3.0 };
    events.retain(|event| event.mag >= mc(event));

    let (window, period) =
        (Window::from_box(0.0, SIDE_KM, 0.0, SIDE_KM).unwrap(), Interval::new(days / 5.0, days));
    let (targets, sources): (Vec<_>, Vec<_>) =
        events.iter().partition(|event| period.contains(event.time_days) && window.contains(event.point));
    let completeness =
        Some(EtasCompleteness { mc: targets.iter().chain(&sources).map(mc).collect(), b_value: 1.0 });
    EtasData { sources, completeness, ..EtasData::new(targets, window, period, 3.0) }
}

/// Runs `test` on a refined model drawn from the prior, with a blind time long enough to matter.
fn with_model(data: &EtasData, seed: u64, test: impl FnOnce(&Scene<'_>, AdaptiveModel)) {
    let (history, progress) = (History::new(data, false).unwrap(), Progress::default());
    let scene = Scene::new(&history, &data.window, None, &progress);
    let cores = Cores::new(&scene);
    let core = cores.core(&Array1::zeros(cores.parameters()));
    let (family, mut stream) = (Refinements::new(&scene, &core), Seed::new(seed).stream(0));
    let mut terms =
        family.terms(&Array1::from_shape_fn(family.parameters(), |_| stream.random_range(-0.4..0.4)));
    terms.blind_days[0] += (0.05 / scene.scales.shortest_days).ln();
    test(
        &scene,
        AdaptiveModel {
            format: FORMAT,
            core,
            scales: scene.scales,
            refinements: Some(Box::new(terms.single())),
        },
    );
}

fn dot(row: &Lanes, features: &Lanes) -> f64 {
    row.iter().zip(features).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

/// The model as its equations read, in double precision.
struct Plain<'a> {
    scene: &'a Scene<'a>,
    terms: Terms<f32>,
}

impl Plain<'_> {
    /// λ P at a time in the gap that ends at `event`. `in_space` gives a kernel's density from its centre, s and ρ, and
    /// `uniform` is that of 1 per km².
    fn rate(
        &self,
        event: usize,
        time_days: f64,
        uniform: f64,
        in_space: impl Fn(usize, f64, f64) -> f64,
    ) -> f64 {
        let (Scene { history, features, moments, window, scales, .. }, terms) = (self.scene, &self.terms);
        let (moment, mut triggered, mut map) = (&moments[event], 0.0, 0.0);
        for (source, from) in history.events.iter().enumerate().filter(|(_, from)| from.time_days < time_days)
        {
            for kernel in &terms.kernels {
                let s_km2 = dot(&kernel.width, &features[source]).exp() + scales.narrowest_km2;
                let density = in_space(source, s_km2, dot(&kernel.tail, &features[source]).exp());
                let weight = |lane: usize| dot(&kernel.rates.map(|row| row[lane]), &features[source]).exp();
                let left = |lane: usize| {
                    (f64::from(terms.decays_per_day[lane]) * (from.time_days - time_days)).exp()
                };
                triggered += density * (0..DECAYS).map(|lane| weight(lane) * left(lane)).sum::<f64>();
                map += density * weight(MAP);
            }
        }
        let [flat, blank] =
            [UNIFORM, BLANK_MAP].map(|part| uniform * f64::from(terms.background[part]).exp());
        let background = flat + f64::from(moment.per_weight) * (blank + window.area_km2() * map);
        let seen = moment.latest.map_or(1.0, |latest| {
            let (features, since_days) =
                (&features[latest as usize], history.events[latest as usize].time_days);
            let missed = 1.0 / (1.0 + (-dot(&terms.blind_odds, features)).exp());
            1.0 - missed
                + missed
                    * (1.0 - ((since_days - time_days) / dot(&terms.blind_days, features).exp()).exp())
                        .powi(6)
        });
        (f64::from(moment.level(terms)) * background + triggered) * seen * f64::from(moment.complete)
    }

    fn rate_at(&self, event: usize) -> f64 {
        let EtasEvent { time_days, point, .. } = self.scene.history.events[event];
        self.rate(event, time_days, 1.0, |source, s_km2, rho| self.density(source, point, s_km2, rho))
    }

    fn density(&self, source: usize, point: Point, s_km2: f64, rho: f64) -> f64 {
        let from = self.scene.history.events[source].point;
        let km2 = (point.x_km - from.x_km).powi(2) + (point.y_km - from.y_km).powi(2);
        rho / (PI * s_km2) * (1.0 + km2 / s_km2).powf(-1.0 - rho)
    }
}

#[test]
fn the_rate_integrates_to_what_the_likelihood_assumes() {
    with_model(&data(100.0, 1), 1, |scene, model| {
        let (plain, rule) = (Plain { scene, terms: model.terms() }, GaussLegendre::new(4));
        // By brute force, over a grid far finer than any kernel.
        let side = Vec::from_iter(
            (0..100).flat_map(|cell| rule.nodes(0.4 * f64::from(cell), 0.4 * f64::from(cell + 1))),
        );
        let masses = std::cell::RefCell::new(std::collections::HashMap::new());
        let in_window = |source: usize, s_km2: f64, rho: f64| {
            let cells =
                side.iter().flat_map(|&(x, dx)| side.iter().map(move |&(y, dy)| (Point::new(x, y), dx * dy)));
            let mass =
                || cells.map(|(point, km2)| km2 * plain.density(source, point, s_km2, rho)).sum::<f64>();
            *masses.borrow_mut().entry((source, s_km2.to_bits())).or_insert_with(mass)
        };
        let (mut expected, mut from_days) = (0.0, 0.0);
        let found = Evaluation::rough(scene, model.terms(), true);
        for (event, moment) in scene.moments.iter().enumerate().filter(|(_, moment)| moment.time_days > 0.0) {
            let rate = |time_days: f64| plain.rate(event, time_days, SIDE_KM * SIDE_KM, in_window);
            // In the logarithm of the time since the gap began.
            let ln_gap = (moment.time_days - from_days).ln();
            for step in (0..16).filter(|_| ln_gap.is_finite()).map(f64::from) {
                expected += rule
                    .integrate(ln_gap - step - 1.0, ln_gap - step, |y| y.exp() * rate(from_days + y.exp()));
            }
            from_days = moment.time_days;
            if let Some(&so_far) = found.clock.expected_so_far.get(event) {
                assert_relative_eq!(so_far, expected, max_relative = 2e-4);
                let per_day = found.clock.rates_per_day[event] * found.chances[event];
                assert_relative_eq!(per_day, rate(from_days), max_relative = 5e-4);
            }
        }
        let at_targets: f64 = scene.targets.iter().map(|&event| plain.rate_at(event as usize).ln()).sum();
        assert!(scene.targets.len() > 25 && found.chances.iter().any(|&chance| chance < 0.5));
        assert_abs_diff_eq!(found.log_likelihood, at_targets - expected, epsilon = 2e-4 * expected);
    });
}

#[test]
fn on_a_grid_of_rounded_epicentres_a_kernel_adds_up_to_one() {
    let mut data = data(1500.0, 2);
    let steps_km = [0.8, 1.0];
    for EtasEvent { point, .. } in data.targets.iter_mut().chain(&mut data.sources) {
        *point = Point::new((point.x_km / 0.8).round() * 0.8, point.y_km.round());
    }
    with_model(&data, 2, |scene, model| {
        assert_abs_diff_eq!(model.rounding_km().unwrap()[..], steps_km[..], epsilon = 1e-9);
        let mut terms = model.terms();
        terms.kernels[0].width[0] -= 3.0;
        let field = Field::new(scene, terms);
        for shape in (0..20).flat_map(|event| field.shapes(event)) {
            let [per_km2, rho, peak] = [shape.per_km2, shape.rho, shape.peak].map(f64::from);
            let cells = (-200..=200)
                .flat_map(|i| (-200..=200).map(move |j| (0.8 * f64::from(i)).powi(2) + f64::from(j * j)));
            let near: f64 = cells
                .filter(|&km2| km2 < 160.0 * 160.0)
                .map(|km2| 0.8 * (1.0 + km2 * per_km2).powf(-1.0 - rho))
                .sum();
            let far = PI / (rho * per_km2) * (1.0 + 160.0 * 160.0 * per_km2).powf(-rho);
            assert!(per_km2 <= 1.0 / 0.2);
            assert_abs_diff_eq!(peak * (near + far), 1.0, epsilon = 0.005);
        }
    });
}

#[test]
fn the_gradient_is_that_of_the_likelihood() {
    let mut rounded = data(300.0, 3);
    rounded.targets.iter_mut().for_each(|e| e.point = Point::new(e.point.x_km.round(), e.point.y_km.round()));
    for data in [data(300.0, 3), rounded] {
        with_model(&data, 3, |scene, model| {
            let mut likelihood = Likelihood::new(Field::new(scene, model.terms()), Vec::new());
            likelihood.links = Links::All(scene.targets.clone());
            let (value, gradient) = likelihood.evaluate(model.terms());
            assert_abs_diff_eq!(
                value,
                Evaluation::rough(scene, model.terms(), true).log_likelihood,
                epsilon = 1e-3
            );
            let flat = model.terms().flat();
            for term in (0..flat.len()).filter(|&term| term != MAP && (term < 60 || term % 5 == 0)) {
                // A decay changes in proportion to itself.
                let unit = if term < DECAYS { flat[term] } else { 0.25 };
                let [below, above] = [-0.01, 0.01].map(|step| {
                    let mut moved = flat.clone();
                    moved[term] += step * unit;
                    likelihood.evaluate(Terms::from_flat(KERNELS, moved.into_iter())).0
                });
                let slope = gradient[term] * f64::from(unit);
                assert!(
                    (slope - (above - below) / 0.02).abs() < 0.01 + 0.002 * slope.abs(),
                    "term {term}: {slope}"
                );
            }
        });
    }
}

#[test]
fn the_core_decays_as_the_tapered_law_does() {
    with_model(&data(1500.0, 4), 4, |_, mut model| {
        (model.refinements, model.scales.shortest_days, model.scales.span_days) = (None, 1e-5, 1e4);
        for (log10_c, omega, log10_tau) in [(-4.0, -0.2, 3.0), (-2.0, 0.2, 9.0), (-1.0, 0.0, 1.5)] {
            model.core.tapered =
                TaperedParameters::new([-5.0, -2.0, 1.8, log10_c, omega, log10_tau, 0.0, 1.0, 0.5]);
            let (terms, taper_days) = (model.core.terms(&model.scales), 10f64.powf(log10_tau));
            for days in (-50..=40)
                .map(|step| 10f64.powf(f64::from(step) / 10.0))
                .filter(|&days| days < 9.0 * taper_days)
            {
                let lane =
                    |lane: usize| (terms.kernels[0].rates[0][lane] - terms.decays_per_day[lane] * days).exp();
                let law = 0.01 * PI / 0.5
                    * (days + 10f64.powf(log10_c)).powf(-1.0 - omega)
                    * (-days / taper_days).exp();
                assert_relative_eq!((0..DECAYS).map(lane).sum::<f64>(), law, max_relative = 0.035);
            }
        }
    });
}

#[test]
fn simulations_are_poisson_on_the_clock_of_their_own_likelihood() {
    let past = data(1000.0, 5);
    with_model(&past, 5, |_, model| {
        let onwards = model.onwards(&past, 300.0).unwrap();
        let (mut excess, mut events, mut slopes) = (0.0, 0.0, Vec::new());
        for seed in 0..60 {
            let simulated = onwards.simulate(Seed::new(seed)).unwrap().events.into_iter();
            let targets =
                simulated.map(|e| EtasEvent { time_days: 1000.0 + e.time_days, point: e.point, mag: e.mag });
            let mut later =
                EtasData::new(targets.collect(), past.window.clone(), Interval::new(1000.0, 1300.0), 3.0);
            later.sources = [&past.targets[..], &past.sources].concat();
            let mc = [&vec![3.0; later.targets.len()][..], &past.completeness.as_ref().unwrap().mc].concat();
            later.completeness = Some(EtasCompleteness { mc, b_value: 1.0 });

            let (history, progress) = (History::new(&later, false).unwrap(), Progress::default());
            let scene = Scene::new(&history, &later.window, Some(model.scales), &progress);
            let mut likelihood = Likelihood::new(Field::new(&scene, model.terms()), Vec::new());
            likelihood.links = Links::All(scene.targets.clone());
            slopes.push(likelihood.evaluate(model.terms()).1);
            events += later.targets.len() as f64;
            excess += later.targets.len() as f64 - super::clock::run(&likelihood.field).expected_events;
        }
        assert!(events > 3000.0 && excess.abs() < 3.0 * events.sqrt(), "{excess} of {events}");
        // At the truth, the derivative in every term is 0 on average: widths, tails and the blind time too.
        let errors = (0..slopes[0].len()).filter(|&term| term != MAP).filter_map(|term| {
            let variance =
                mean(slopes.iter().map(|slope| slope[term].powi(2))).filter(|&variance| variance > 1.0)?;
            Some(mean(slopes.iter().map(|slope| slope[term]))?.abs() / (variance / 60.0).sqrt())
        });
        let errors = Vec::from_iter(errors);
        assert!(
            errors.len() > 100 && errors.iter().all(|&error| error < 4.0),
            "{} {}",
            errors.len(),
            errors.iter().copied().fold(0.0, f64::max)
        );
    });
}

#[test]
fn bursts_that_feed_on_themselves_come_to_an_end() {
    let past = data(1000.0, 5);
    with_model(&past, 5, |_, mut model| {
        let count = |model: &AdaptiveModel| {
            model.onwards(&past, 300.0).unwrap().simulate(Seed::new(1)).unwrap().events.len()
        };
        let usual = count(&model);
        for kernel in &mut model.refinements.as_mut().unwrap().kernels {
            kernel.rates[BURST][..DECAYS].iter_mut().for_each(|slope| *slope += 1.0);
        }
        assert!((2 * usual..200 * usual).contains(&count(&model)), "{} and {usual}", count(&model));
    });
}

#[test]
fn drawn_links_give_the_rates_without_bias() {
    with_model(&data(4000.0, 6), 6, |scene, model| {
        let field = Field::new(scene, model.terms());
        let rates = Vec::from_iter(Evaluation::at(&field, None).rates.iter().map(|rates| rates[0]));
        let links = draw::links(&field, &rates, 32);
        // For other terms than they were drawn for.
        let mut terms = model.terms();
        terms.kernels.iter_mut().for_each(|kernel| kernel.width[0] += 0.5);
        let field = Field::new(scene, terms);
        let (plain, sums) = (Evaluation::at(&field, None).rates, links.sums(&field));
        let ratio =
            |&event: &u32| field.rate(event as usize, sums[event as usize])[0] / plain[event as usize][0];
        assert_abs_diff_eq!(mean(scene.targets.iter().map(ratio)).unwrap(), 1.0, epsilon = 0.005);
        assert!(mean(scene.targets.iter().map(|event| (ratio(event) - 1.0).powi(2))).unwrap() < 0.08 * 0.08);
    });
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_fast_sum_agrees_with_the_plain_one_and_that_with_the_formula(seed in 0..1000_u64) {
        with_model(&data(5000.0, seed), seed, |scene, model| {
            let field = Field::new(scene, model.terms());
            let [plain, fast, finer] = [None, Some(2.5), Some(5.0)].map(|separation| Evaluation::at(&field, separation));
            let formula = Plain { scene, terms: model.terms() };
            for event in scene.targets.iter().step_by(50).map(|&event| event as usize) {
                assert_relative_eq!(plain.rates[event][0] * plain.chances[event], formula.rate_at(event), max_relative = 1e-4);
            }
            let [rough, fine] = [&fast, &finer].map(|found| {
                let ratio = |&event: &u32| found.rates[event as usize][0] / plain.rates[event as usize][0];
                mean(scene.targets.iter().map(|event| ratio(event).ln().powi(2))).unwrap().sqrt()
            });
            assert!(rough < 3e-3 && fine < rough / 8.0, "{rough} {fine}");
            let checked = Evaluation::checked(scene, model.terms(), false).unwrap();
            let error = (checked.log_likelihood - plain.log_likelihood).abs() / scene.targets.len() as f64;
            assert!(error <= checked.error_per_event.unwrap() && checked.error_per_event.unwrap() <= 1e-4);
        });
    }

    #[test]
    fn the_tree_finds_the_nearest_earlier_events_and_the_latest_of_equals(seed in 0..1000_u64, step_km in 0.01..30.0_f64) {
        let mut events = data(1500.0, seed).targets;
        let rounded = |km: f64| (km / step_km).round() * step_km;
        events.iter_mut().for_each(|e| e.point = Point::new(rounded(e.point.x_km), rounded(e.point.y_km)));
        let records = [Record::new(&events[..300]), Record::new(&events[300..])];
        for event in events.iter().step_by(7) {
            let km2 = |other: &EtasEvent| ((other.point.x_km - event.point.x_km).powi(2) + (other.point.y_km - event.point.y_km).powi(2)) as f32;
            let mut plain = Vec::from_iter(events.iter().rev().filter(|other| other.time_days < event.time_days));
            plain.sort_by(|a, b| km2(a).total_cmp(&km2(b)));
            plain.truncate(NEIGHBOURS);
            let found = nearest_earlier(event, &[&records[0], &records[1]]);
            prop_assert_eq!(Vec::from_iter(found.into_iter().map(|found| found.1)), plain);
        }
    }
}

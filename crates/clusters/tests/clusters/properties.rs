//! What must hold of each estimator: what leaves it unchanged, what it follows, and what it recovers.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;
use seismetry_clusters::{
    ClusterSettings, Event, Events, GardnerKnopoff, Grouping, Proximity, Reasenberg, SiteValues, Thinning,
    Threshold, WindowSizes,
};
use seismetry_numeric::{Seed, mean};
use seismetry_spatial::{LatLon, LocalProjection, Place, Point};

use crate::decluster::{independent, kept};
use crate::{on_map, seeded};

/// Another way to write the same catalogue.
#[derive(Clone, Copy, Debug)]
struct Change {
    order: u64,
    turn_deg: f64,
    /// Added to each time, and to both coordinates.
    origin: f64,
    added_mag: f64,
    time_factor: f64,
    length_factor: f64,
}

/// Changes of order, direction and origin.
fn moves() -> impl Strategy<Value = Change> {
    (any::<u64>(), 0.0..360.0, -1e4..1e4).prop_map(|(order, turn_deg, origin)| Change {
        order,
        turn_deg,
        origin,
        added_mag: 0.0,
        time_factor: 1.0,
        length_factor: 1.0,
    })
}

/// Changes of the units and of the magnitudes' origin too.
fn changes() -> impl Strategy<Value = Change> {
    (moves(), -2.0..2.0, -1.0..1.0, -0.5..0.5).prop_map(|(moved, added_mag, time, length)| Change {
        added_mag,
        time_factor: 10_f64.powf(time),
        length_factor: 10_f64.powf(length),
        ..moved
    })
}

impl Change {
    fn place(self, place: Place) -> Place {
        let ([x, y], (sin, cos)) = (place.coordinates(), self.turn_deg.to_radians().sin_cos());
        let [x_km, y_km] =
            [x * cos + y * sin, y * cos - x * sin].map(|km| self.length_factor * km + self.origin);
        Point::new(x_km, y_km).into()
    }

    /// Any values that belong to the events, in their new order.
    fn reordered<T>(self, values: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut values = Vec::from_iter(values);
        values.shuffle(&mut Seed::new(self.order).stream(0));
        values
    }

    fn apply(self, events: &[Event]) -> Events {
        let changed = |event: &Event| {
            let time_days = self.time_factor * event.time_days + self.origin;
            Event::new(time_days, self.place(event.place), event.mag + self.added_mag)
        };
        Events::new(self.reordered(events.iter().map(changed))).unwrap()
    }

    fn eta_factor(self, proximity: &Proximity) -> f64 {
        self.time_factor * self.length_factor.powf(proximity.df) * 10_f64.powf(-proximity.b * self.added_mag)
    }

    #[track_caller]
    fn assert_keeps(self, before: Grouping, after: Grouping) {
        let old_index = self.reordered(0..before.mainshocks.len());
        let mainshocks = Vec::from_iter(after.mainshocks.iter().map(|&index| old_index[index]));
        assert_eq!(mainshocks, self.reordered(before.mainshocks));
    }
}

/// Independent events, and then `each` aftershocks of every `step`-th, with Omori's decay from a minute to three days.
fn with_aftershocks(count: usize, per_km2: f64, [step, each]: [usize; 2], seed: u64) -> Vec<Event> {
    let mut events = independent(count, per_km2, seed);
    let (mut stream, near_km) = (Seed::new(seed).stream(1), 0.05 / per_km2.sqrt());
    let aftershock = |parent: &Event| {
        let [x_km, y_km] = parent.place.coordinates().map(|km| km + near_km * stream.random_range(-1.0..1.0));
        let days = 10_f64.powf(stream.random_range(-3.2..0.5));
        on_map(parent.time_days + days, x_km, y_km, stream.random_range(1.9..2.0))
    };
    let parents = events.iter().step_by(step).flat_map(|parent| std::iter::repeat_n(parent, each));
    events.extend(Vec::from_iter(parents.map(aftershock)));
    events
}

/// 480 events, none so near another that the least distance of a metre would count.
fn clustered() -> impl Strategy<Value = Events> {
    any::<u64>().prop_map(|seed| Events::new(with_aftershocks(300, 0.001, [10, 6], seed)).unwrap())
}

fn with_threshold(eta0: Threshold) -> ClusterSettings {
    let mut settings = ClusterSettings::default();
    settings.eta0 = eta0;
    settings
}

/// The rounding of a time 10,000 days from its origin, against a wait of a few seconds, with room to spare.
const ROUNDING: f64 = 1e-5;

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn links_keep_their_parents_and_follow_the_units_as_their_formula_says(
        events in clustered(), change in changes(), b in 0.0..2.0, df in 0.5..3.0,
    ) {
        let mut proximity = Proximity::default();
        (proximity.b, proximity.df) = (b, df);
        let before = change.reordered(proximity.links(&events).unwrap());
        let after = proximity.links(&change.apply(&events)).unwrap();
        let (old_index, half) = (change.reordered(0..events.len()), b * change.added_mag / 2.0);
        for (before, after) in before.into_iter().zip(after) {
            prop_assert_eq!(before.map(|link| link.parent), after.map(|link| old_index[link.parent]));
            let Some((before, after)) = before.zip(after) else { continue };
            let [time, length] = [change.time_factor, change.length_factor].map(f64::log10);
            assert_abs_diff_eq!(after.log10_t, before.log10_t + time - half, epsilon = ROUNDING);
            assert_abs_diff_eq!(after.log10_r, before.log10_r + df * length - half, epsilon = ROUNDING);
        }
    }

    #[test]
    fn links_are_the_same_anywhere_on_the_globe(
        events in clustered(), latitude in -90.0..90.0, longitude in -180.0..180.0,
    ) {
        let [here, there] = [(0.0, 0.0), (latitude, longitude)].map(|(latitude, longitude)| {
            let map = LocalProjection::new(LatLon::new(latitude, longitude).unwrap());
            let on_globe = |event: &Event| {
                let [x_km, y_km] = event.place.coordinates();
                Event { place: map.unproject(Point::new(x_km, y_km)).unwrap().into(), ..*event }
            };
            Proximity::default().links(&Events::new(events.iter().map(on_globe)).unwrap()).unwrap()
        });
        for (here, there) in here.iter().flatten().zip(there.iter().flatten()) {
            prop_assert_eq!(here.parent, there.parent);
            assert_abs_diff_eq!(here.log10_eta(), there.log10_eta(), epsilon = ROUNDING);
        }
    }

    #[test]
    fn families_keep_their_shape_and_kuipers_test_while_their_sizes_follow_the_units(
        events in clustered(), change in changes(),
    ) {
        let eta0 = 1e-4 * change.eta_factor(&Proximity::default());
        let after = with_threshold(Threshold::Fixed(eta0)).find(change.apply(&events)).unwrap();
        let before = with_threshold(Threshold::Fixed(1e-4)).find(events).unwrap();
        prop_assert_eq!(change.reordered(before.memberships()), Vec::from_iter(after.memberships()));
        prop_assert!(before.families()[0].isotropy.is_some());
        let assert_scaled = |before: f64, after: f64, factor: f64| {
            assert_relative_eq!(after, factor * before, max_relative = ROUNDING);
        };
        for (before, after) in before.families().iter().zip(after.families()) {
            prop_assert_eq!(
                (before.topology, before.delta.is_some()),
                (after.topology, after.delta.is_some())
            );
            assert_scaled(before.area_km2, after.area_km2, change.length_factor.powi(2));
            if let Some(isotropy) = before.isotropy {
                assert_scaled(isotropy.kuiper_p, after.isotropy.unwrap().kuiper_p, 1.0);
            }
            let (Some(before), Some(after)) = (&before.regular.aftershocks, &after.regular.aftershocks)
            else {
                continue;
            };
            assert_scaled(before.duration_days, after.duration_days, change.time_factor);
            assert_scaled(before.mean_distance_km, after.mean_distance_km, change.length_factor);
            assert_scaled(before.moment_ratio, after.moment_ratio, 1.0);
            assert_scaled(before.mag_gap, after.mag_gap, 1.0);
        }
    }

    #[test]
    fn the_mixture_recovers_two_modes_and_their_crossing(
        seed: u64, weight in 0.2..0.8_f64, low in -8.0..-6.0, deviation in 0.3..0.6_f64,
    ) {
        const LINKS: f64 = 2000.0;
        let (mut stream, mut time_days, gap) = (Seed::new(seed).stream(0), 0.0, 7.0 * deviation);
        let event = |_| {
            let mean = if stream.random_bool(weight) { low } else { low + gap };
            time_days += 365.25 * 10_f64.powf(mean + deviation * stream.sample::<f64, _>(StandardNormal));
            on_map(time_days, 0.0, 0.0, 2.0)
        };
        // Where distance and magnitude have no weight, η is the wait since the last event.
        let mut settings = with_threshold(Threshold::Auto);
        (settings.proximity.b, settings.proximity.df) = (0.0, 0.0);
        let found = settings.link(&Events::new((0..=LINKS as usize).map(event)).unwrap()).unwrap();
        let mixture = found.mixture.unwrap();
        prop_assert!(mixture.is_bimodal);
        // The modes hardly overlap, so the standard errors are those of two separate samples.
        let error = |share: f64| deviation / (share * LINKS).sqrt();
        for (mode, share, mean) in
            [(mixture.clustered, weight, low), (mixture.background, 1.0 - weight, low + gap)]
        {
            assert_abs_diff_eq!(mode.weight, share, epsilon = 4.0 * (share * (1.0 - share) / LINKS).sqrt());
            assert_abs_diff_eq!(mode.mean, mean, epsilon = 4.0 * error(share));
            assert_abs_diff_eq!(mode.deviation, deviation, epsilon = 4.0 * error(2.0 * share));
        }
        let crossing = low + gap / 2.0 + deviation.powi(2) / gap * (weight / (1.0 - weight)).ln();
        // It moves by half the error of each mean, and 3.5 / 2 times that of each deviation.
        let crossing_error =
            (0.25 + 1.75_f64.powi(2) / 2.0).sqrt() * error(weight).hypot(error(1.0 - weight));
        assert_abs_diff_eq!(found.eta0.log10(), crossing, epsilon = 4.0 * crossing_error);
    }

    #[test]
    fn the_shuffled_copy_tells_how_many_independent_events_are_linked_by_chance(
        seed: u64, log10_per_km2 in -3.0..2.0,
    ) {
        let events = Events::new(independent(1000, 10_f64.powf(log10_per_km2), seed)).unwrap();
        let found = ClusterSettings::default().link(&events).unwrap();
        for log10_eta in (-9..0).map(f64::from) {
            let share =
                mean(found.links.iter().flatten().map(|link| f64::from(link.log10_eta() < log10_eta)))
                    .unwrap();
            // The binomial error is greatest at a share of one half.
            let error = 0.5 / (events.len() as f64).sqrt();
            assert_abs_diff_eq!(
                found.chance.share_below(10_f64.powf(log10_eta)),
                share,
                epsilon = 4.0 * error
            );
        }
    }

    #[test]
    fn families_remove_planted_aftershocks_at_any_density(seed: u64, log10_per_km2 in -3.0..2.0) {
        let is_kept = kept(with_aftershocks(2000, 10_f64.powf(log10_per_km2), [4, 1], seed));
        let [background, planted] = [&is_kept[..2000], &is_kept[2000..]]
            .map(|part| mean(part.iter().copied().map(f64::from)).unwrap());
        // The threshold promises to link no more than a tenth of the background.
        prop_assert!(background > 0.9 && planted < 0.15, "{background} and {planted}");
    }

    #[test]
    fn gardner_knopoffs_groups_stay_if_times_and_distances_grow_with_magnitude_as_the_windows_do(
        events in clustered(), moved in moves(), added_mag in -2.0..0.0_f64,
    ) {
        // From M 6.5 the windows follow other formulas.
        prop_assume!(events.iter().all(|event| event.mag < 6.5));
        for (windows, length_factor, time_factor) in [
            (WindowSizes::GardnerKnopoff, 10_f64.powf(0.1238), 10_f64.powf(0.5409)),
            (WindowSizes::Uhrhammer, 0.804_f64.exp(), 1.235_f64.exp()),
        ] {
            let [length_factor, time_factor] =
                [length_factor, time_factor].map(|factor| factor.powf(added_mag));
            let change = Change { added_mag, length_factor, time_factor, ..moved };
            let mut settings = GardnerKnopoff::default();
            settings.windows = windows;
            change.assert_keeps(
                settings.decluster(&events).unwrap(),
                settings.decluster(&change.apply(&events)).unwrap(),
            );
        }
    }

    #[test]
    fn reasenbergs_groups_stay_if_distances_grow_as_cracks_do_and_the_settings_follow_the_units(
        seed: u64, change in changes(),
    ) {
        // So dense that clusters meet, and their look-ahead grows.
        let events = Events::new(with_aftershocks(600, 10.0, [10, 6], seed)).unwrap();
        let change = Change { length_factor: 10_f64.powf(0.4 * change.added_mag), ..change };
        let mut settings = Reasenberg::default();
        settings.mc = 0.5;
        let before = settings.decluster(&events).unwrap();
        settings.tau_min_days *= change.time_factor;
        settings.tau_max_days *= change.time_factor;
        settings.mc += (1.0 - settings.xk) * change.added_mag;
        change.assert_keeps(before, settings.decluster(&change.apply(&events)).unwrap());
    }

    #[test]
    fn windows_recover_sequences_that_lie_far_apart(
        seed: u64, mags in prop::collection::vec(4.0..7.0_f64, 1..20),
    ) {
        let (mut stream, mut events, mut mainshocks) = (Seed::new(seed).stream(0), Vec::new(), Vec::new());
        for (x_km, mag) in (0..).step_by(500).map(f64::from).zip(mags) {
            let (time_days, mainshock) = (stream.random_range(0.0..10.0), events.len());
            events.push(on_map(time_days, x_km, 0.0, mag));
            // Within a day and ten crack radii.
            let reach_km = (0.11 * 10_f64.powf(0.4 * mag)).min(20.0);
            let aftershock =
                |_| on_map(time_days + stream.random::<f64>(), x_km, reach_km * stream.random::<f64>(), 2.0);
            events.extend((0..5).map(aftershock));
            mainshocks.resize(events.len(), mainshock);
        }
        let events = Events::new(events).unwrap();
        prop_assert_eq!(&GardnerKnopoff::default().decluster(&events).unwrap().mainshocks, &mainshocks);
        prop_assert_eq!(&Reasenberg::default().decluster(&events).unwrap().mainshocks, &mainshocks);
    }

    #[test]
    fn thinning_gives_the_same_probabilities_in_any_order_frame_and_units(
        events in clustered(), change in changes(), b in prop_oneof![Just(0.0), 0.0..1.5],
    ) {
        let mut thinning = Thinning::default();
        (thinning.reshuffles, thinning.proximity.b, thinning.eta0) = (8, b, Threshold::Fixed(1e-3));
        let before = thinning.decluster(&events, Seed::new(1)).unwrap();
        thinning.eta0 = Threshold::Fixed(1e-3 * change.eta_factor(&thinning.proximity));
        let after = thinning.decluster(&change.apply(&events), Seed::new(1)).unwrap();
        prop_assert_eq!(change.reordered(before.is_background), after.is_background);
        for (before, after) in change.reordered(before.probabilities).into_iter().zip(after.probabilities) {
            assert_relative_eq!(before, after, max_relative = ROUNDING);
        }
    }

    #[test]
    fn thinning_keeps_the_share_of_independent_events_that_its_formula_gives(
        seed: u64, log10_per_km2 in -3.0..1.0, alpha0 in -1.0..1.0,
    ) {
        let events = Events::new(independent(400, 10_f64.powf(log10_per_km2), seed)).unwrap();
        let mut thinning = Thinning::default();
        (thinning.reshuffles, thinning.alpha0) = (20, alpha0);
        let found = thinning.decluster(&events, Seed::new(seed).child(0)).unwrap();
        // η and κ share one law, close to the exponential, whose geometric mean is 0.561 of its mean.
        let always_kept_from = 0.561 / 10_f64.powf(alpha0);
        let expected = -(-always_kept_from).exp_m1() / always_kept_from;
        let error = (expected * (1.0 - expected) / events.len() as f64).sqrt();
        assert_abs_diff_eq!(mean(found.probabilities).unwrap(), expected, epsilon = 4.0 * error);
    }

    #[test]
    fn smoothed_values_move_with_their_sites(sites in clustered(), change in changes(), x_km in 0.0..500.0) {
        let smoothed = |sites: &Events, place, reach_km| {
            let values = SiteValues::new(sites.iter().map(|site| (site.place, site.mag)), reach_km).unwrap();
            [values.mean_near(place).unwrap(), values.median_near(place).unwrap()]
        };
        let place = Point::new(x_km, 250.0).into();
        let after = smoothed(&change.apply(&sites), change.place(place), 80.0 * change.length_factor);
        for (before, after) in smoothed(&sites, place, 80.0).into_iter().zip(after) {
            assert_abs_diff_eq!(after, before + change.added_mag, epsilon = ROUNDING);
        }
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn no_threshold_depends_on_order_direction_or_origin(events in clustered(), change in moves()) {
        for settings in [Threshold::Shuffled, Threshold::Auto].map(with_threshold) {
            let [before, after] =
                [&events, &change.apply(&events)].map(|events| settings.link(events).unwrap());
            assert_relative_eq!(before.eta0, after.eta0, max_relative = ROUNDING);
        }
    }

    #[test]
    fn thresholds_follow_the_units_to_within_their_bins(seed: u64, change in changes()) {
        // With so many events the prior of the shuffled threshold, which is in years and kilometres, has little say.
        let events = Events::new(with_aftershocks(1500, 0.01, [2, 1], seed)).unwrap();
        // The bins of log η move against the events, and the shuffled threshold is the edge of one.
        for (threshold, bin) in [(Threshold::Shuffled, 0.1), (Threshold::Auto, 0.01)] {
            let settings = with_threshold(threshold);
            let [before, after] =
                [&events, &change.apply(&events)].map(|events| settings.link(events).unwrap());
            let expected = before.eta0 * change.eta_factor(&settings.proximity);
            assert_abs_diff_eq!(after.eta0.log10(), expected.log10(), epsilon = 2.0 * bin);
        }
    }
}

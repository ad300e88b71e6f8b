use approx::assert_relative_eq;
use proptest::prelude::*;
use seismetry_clusters::{
    ClusterSettings, ClusterWarning, DepthTrend, Event, Events, FamilyType, Forest, Role, SiteValues,
    Statistic, Topology, TypeStatistics,
};
use seismetry_spatial::{LatLon, Point};

use crate::{catalogues, on_map, seeded};

fn forest(events: impl IntoIterator<Item = Event>) -> Forest {
    Events::new(events)
        .and_then(|events| ClusterSettings::default().find(events))
        .expect("the events are valid")
}

#[test]
fn the_trees_of_figure_3() {
    let tree = |parents: &[usize]| {
        Topology::of(&Vec::from_iter([None].into_iter().chain(parents.iter().copied().map(Some))))
    };
    let (chain, spray) = (tree(&[0, 1, 2, 3]).unwrap(), tree(&[0, 0, 0, 0, 0, 0, 1]).unwrap());
    assert_eq!((chain.mean_leaf_depth, chain.leaves, chain.branching()), (4.0, 1, Some(1.0)));
    assert_eq!((spray.mean_leaf_depth, spray.max_depth, spray.branching()), (7.0 / 6.0, 2, Some(3.5)));
    assert_eq!(tree(&[0, 1, 2, 3, 4]).unwrap().family_type(), FamilyType::BurstLike);
    assert_eq!(tree(&[0, 1, 2, 3, 4, 5]).unwrap().family_type(), FamilyType::SwarmLike);
    assert_eq!((tree(&[1]), tree(&[0, 5]), Topology::of(&[])), (None, None, None));
}

#[test]
fn a_worked_family() {
    let forest = forest([
        on_map(9000.0, 500.0, 0.0, 2.1),
        on_map(-0.5, 0.0, -0.1, 3.0),
        on_map(0.0, 0.0, 0.0, 4.1),
        on_map(0.01, 1.0, 0.0, 2.1),
        on_map(0.02, 0.0, 2.0, 4.1),
        on_map(0.03, -3.0, 0.0, 2.05),
    ]);
    let roles = [Role::Foreshock, Role::Mainshock, Role::Aftershock, Role::Aftershock, Role::Aftershock];
    assert!(forest.memberships().eq([(1, Role::Single)].into_iter().chain(roles.map(|role| (0, role)))));
    assert!(forest.links()[0].is_some(), "a weak link is still reported");
    assert_eq!(
        forest.tree(0).unwrap(),
        (&[1, 2, 3, 4, 5][..], &[None, Some(0), Some(1), Some(1), Some(3)][..])
    );

    let family = &forest.families()[0];
    assert_eq!((family.mainshock, family.regular.aftershock_count()), (2, 3));
    assert_relative_eq!(family.area_km2, 4.2, epsilon = 1e-12);
    for (statistic, expected) in [
        (Statistic::DeltaAftershocks, 2.0),
        (Statistic::DeltaForeshocks, 1.0),
        (Statistic::DeltaAftershockMoment, 1.001),
        (Statistic::DeltaForeshockMoment, 10_f64.powf(-1.65)),
        (Statistic::DeltaAftershockDuration, (0.02_f64 / 365.25).log10()),
        (Statistic::DeltaForeshockDuration, (0.5_f64 / 365.25).log10()),
        (Statistic::DeltaAftershockDistance, 1.5_f64.log10()),
        (Statistic::DeltaForeshockDistance, -1.0),
        (Statistic::MeanLeafDepth, 2.5),
        (Statistic::MaxDepth, 3.0),
        (Statistic::MainshockDepth, 1.0),
        (Statistic::Branching, 4.0 / 3.0),
        (Statistic::AftershockGap, 0.0),
        (Statistic::ForeshockGap, 1.1),
        (Statistic::IsotropicKuiper, 1.0),
        (Statistic::DeltaSize, 4_f64.log10()),
    ] {
        assert!((statistic.of(family).unwrap() - expected).abs() < 1e-12, "{statistic}");
    }
    assert_eq!(forest.clusters()[1].delta, None);
}

#[test]
fn a_chain_of_a_million_needs_no_deep_stack() {
    let forest =
        forest((0..1_000_000).map(|step| on_map(1e-3 * f64::from(step), 1e-2 * f64::from(step), 0.0, 2.0)));
    assert_eq!(forest.clusters().len(), 1);
    assert_eq!(forest.families()[0].topology.mean_leaf_depth, 999_999.0);
}

#[test]
fn repeated_epicentres_are_pointed_out() {
    let forest = forest((0..10).map(|day| on_map(day.into(), 0.0, 0.0, 2.0)));
    assert_eq!(forest.warnings, [ClusterWarning::CoincidentEpicentres { events: 9 }]);
}

#[test]
fn productivity_follows_the_counts() {
    // Sprays far apart, with twice the aftershocks for each half unit of magnitude.
    let spray = |step: u32| {
        let (x_km, start, count) = (1e4 * f64::from(step), 1e3 * f64::from(step), 1 << step);
        let aftershock = move |k: u32| {
            let (sin, cos) = (std::f64::consts::TAU * f64::from(k) / f64::from(count)).sin_cos();
            on_map(start + 0.01, x_km + sin, cos, 2.0)
        };
        (0..count).map(aftershock).chain([on_map(start, x_km, 0.0, 2.0 + 0.5 * f64::from(step))])
    };
    let forest = forest((1..=5).flat_map(spray));
    let bursts = TypeStatistics::new(&forest, FamilyType::BurstLike, |_, _, _| None);
    assert_eq!((bursts.families, bursts.events, bursts.large_clusters), (5, 67, 2));
    assert_relative_eq!(bursts.aftershocks.productivity_index.unwrap(), 4_f64.log10(), epsilon = 1e-12);
    assert_eq!((bursts.share_with_foreshocks, bursts.foreshocks.productivity_index), (Some(0.0), None));
    assert_eq!(TypeStatistics::new(&forest, FamilyType::SwarmLike, |_, _, _| None).mainshock_b, None);
}

#[test]
fn a_trend_splits_clusters_into_fifths_by_depth() {
    let chain = |length: u32| {
        (0..=length).map(move |k| {
            on_map(
                f64::from(1000 * length) + 1e-3 * f64::from(k),
                1e4 * f64::from(length) + 0.01 * f64::from(k),
                0.0,
                2.0,
            )
        })
    };
    let trend = DepthTrend::new(Statistic::MaxDepth, forest((1..=10).flat_map(chain)).clusters());
    assert_eq!(trend.mean_leaf_depth, [1.5, 3.5, 5.5, 7.5, 9.5]);
    assert_eq!(
        (trend.averages[4].mean, trend.averages[4].clusters, trend.rank_correlation),
        (9.5, 2, Some(1.0))
    );
}

#[test]
fn smoothing_takes_the_five_nearest_within_reach() {
    let site = |km: f64| (Point::new(km, 0.0).into(), km * km);
    let sites = SiteValues::new([1.0, 2.0, 3.0, 4.0, 10.0, 11.0].map(site), 50.0).unwrap();
    let at = |km: f64| Point::new(km, 0.0).into();
    assert_eq!((sites.mean_near(at(0.0)), sites.median_near(at(0.0))), (Some(26.0), Some(9.0)));
    assert_eq!((sites.mean_near(at(60.5)), sites.mean_near(at(62.0))), (Some(121.0), None));

    let place = |longitude| LatLon::new(0.0, longitude).unwrap().into();
    assert_eq!(SiteValues::new([(place(179.9), 7.0)], 50.0).unwrap().mean_near(place(-179.9)), Some(7.0));
}

#[test]
fn the_largest_sequences_are_no_swarms_however_deep_their_trees() {
    // A chain of seven events a minute apart, the last of which has a spray of `leaves` small aftershocks.
    let family_type = |mag: f64, leaves: u32| {
        let chain =
            (0..7).map(|step| on_map(f64::from(step) / 1440.0, 0.0, 0.0, if step == 6 { mag } else { 3.0 }));
        let spray = (1..=leaves).map(|leaf| on_map(0.01, 0.001 * f64::from(leaf), 0.0, 1.0));
        let mut settings = ClusterSettings::default();
        settings.eta0 = seismetry_clusters::Threshold::Fixed(1e-5);
        let forest = settings.find(Events::new(chain.chain(spray)).unwrap()).unwrap();
        assert_eq!(forest.families()[0].topology.mean_leaf_depth, 7.0);
        forest.families()[0].family_type()
    };
    assert_eq!([family_type(7.1, 20), family_type(6.0, 2000)], [FamilyType::Large; 2]);
    assert_eq!([family_type(6.0, 20), family_type(4.0, 2000)], [FamilyType::SwarmLike; 2]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn clusters_are_what_strong_links_join(events in catalogues()) {
        let forest = forest(events.clone());
        let memberships: Vec<_> = forest.memberships().collect();
        let mut roots = 0;
        for ((link, &(number, _)), event) in forest.links().iter().zip(&memberships).zip(&events) {
            match link.filter(|link| link.log10_eta() < forest.eta0.log10()) {
                Some(link) => prop_assert_eq!(memberships[link.parent].0, number),
                None => roots += 1,
            }
            let main = events[forest.clusters()[number].mainshock];
            prop_assert!((main.mag, event.time_days) >= (event.mag, main.time_days));
        }
        prop_assert_eq!(roots, forest.clusters().len());
        let count = |role| memberships.iter().filter(|membership| membership.1 == role).count();
        let counts = forest.counts;
        prop_assert_eq!(
            [Role::Single, Role::Mainshock, Role::Foreshock, Role::Aftershock].map(count),
            [counts.singles, counts.mainshocks, counts.foreshocks, counts.aftershocks]
        );
        let values = forest.clusters().iter().flat_map(|c| Statistic::ALL.iter().filter_map(|s| s.of(c)));
        prop_assert!(values.into_iter().all(f64::is_finite));
    }
}

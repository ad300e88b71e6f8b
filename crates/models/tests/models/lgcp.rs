use approx::assert_relative_eq;
use seismetry_models::*;
use seismetry_numeric::Seed;
use seismetry_second_order::{PairCorrelation, PairCorrelationSettings};
use seismetry_spatial::{Pattern, Window};

const BANDED: Lgcp = Lgcp { azimuth_deg: 177.0, zeta: 0.3, sigma: 1.0, kappa_km: 2.0, alpha: 1.0 };

pub(crate) fn square(side_km: f64) -> Window {
    Window::from_box(0.0, side_km, 0.0, side_km).unwrap()
}

fn simulate(model: Lgcp, count: EventCount, window: Window, seed: u64) -> SimulatedLgcp {
    let mut simulation = LgcpSimulation::new(model, count);
    simulation.most_cells = 500_000;
    simulation.simulate(window, Seed::new(seed)).unwrap()
}

fn estimate(pattern: &Pattern) -> PairCorrelation {
    PairCorrelationSettings::default().estimate(pattern).unwrap()
}

/// The model's own function on the default grid.
pub(crate) fn without_noise(model: Lgcp) -> PairCorrelation {
    let mut correlation =
        estimate(&simulate_poisson(EventCount::Exactly(100), square(20.0), Seed::new(0)).unwrap());
    for ((row, column), g) in correlation.g.indexed_iter_mut() {
        *g = model.pair_correlation(correlation.r_km[row], correlation.azimuth_deg[column]);
    }
    correlation
}

#[test]
fn pairs_are_denser_along_the_azimuth() {
    let model = Lgcp { azimuth_deg: 30.0, zeta: 0.25, sigma: 2.0, kappa_km: 4.0, alpha: 0.5 };
    assert_relative_eq!(
        model.pair_correlation(1.0, 30.0),
        (4.0 * (-0.5_f64).exp()).exp(),
        max_relative = 1e-12
    );
    assert_relative_eq!(
        model.pair_correlation(1.0, 120.0),
        (4.0 * (-1.0_f64).exp()).exp(),
        max_relative = 1e-12
    );
}

#[test]
fn the_fit_inverts_the_model_in_each_class() {
    use GeometryClass::*;
    for (sigma, zeta, class) in
        [(3.0, 0.1, Localized), (1.5, 0.3, Banded), (2.6, 0.8, Clumped), (2.4, 0.55, Distributed)]
    {
        for exponent in [0.25, 1.0] {
            let mut settings = LgcpFitSettings::default();
            settings.contrast_exponent = exponent;
            let fit = settings
                .fit(&without_noise(Lgcp { azimuth_deg: 140.0, zeta, sigma, kappa_km: 1.5, alpha: 0.4 }))
                .unwrap();
            let Lgcp { azimuth_deg, kappa_km, alpha, .. } = fit.model;
            let found = [azimuth_deg, fit.model.zeta, fit.model.sigma, kappa_km, alpha];
            assert_relative_eq!(found[..], [140.0, zeta, sigma, 1.5, 0.4][..], max_relative = 0.01);
            assert_eq!((fit.model.class(), fit.warnings), (class, vec![]));
        }
    }
}

#[test]
fn a_parameter_beyond_its_range_is_reported() {
    let fit = LgcpFitSettings::default().fit(&without_noise(Lgcp { kappa_km: 20.0, ..BANDED })).unwrap();
    assert_eq!(
        fit.warnings,
        [LgcpWarning::ParameterOnBound { parameter: LgcpParameter::KappaKm, bound: 5.0 }]
    );
}

#[test]
fn a_poisson_pattern_is_reported_as_unclustered() {
    let pattern = simulate_poisson(EventCount::Exactly(5000), square(30.0), Seed::new(1)).unwrap();
    assert!(
        LgcpFitSettings::default()
            .fit(&estimate(&pattern))
            .unwrap()
            .warnings
            .contains(&LgcpWarning::NoClustering)
    );
}

#[test]
fn a_simulation_has_the_models_pair_correlation_and_gives_back_its_parameters() {
    let simulated = simulate(BANDED, EventCount::Exactly(40_000), square(120.0), 2);
    assert_eq!((simulated.pattern.points().len(), simulated.warnings), (40_000, vec![]));
    let shares = PairCorrelationSettings::default().estimate_by_block(&simulated.pattern).unwrap();
    let ratios = &shares.whole.g / &without_noise(BANDED).g;
    assert!(ratios.rows().into_iter().skip(4).flatten().all(|ratio| (ratio - 1.0).abs() < 0.15));

    let settings = LgcpFitSettings::default();
    let fit = settings.fit(&shares.whole).unwrap().model;
    assert!((fit.azimuth_deg - 177.0).abs() < 5.0 && (fit.zeta - 0.3).abs() < 0.07, "{fit:?}");
    let bootstrap = settings.bootstrap(&shares, &fit, 40, Seed::new(3)).unwrap();
    assert!(
        bootstrap.azimuth_deg.contains(fit.azimuth_deg) && bootstrap.azimuth_deg.width() < 20.0,
        "{bootstrap:?}"
    );
    assert!(
        bootstrap.zeta.contains(fit.zeta) && (0.01..0.2).contains(&bootstrap.zeta.width()),
        "{bootstrap:?}"
    );
    assert_eq!(bootstrap.class_probabilities[&GeometryClass::Banded], 1.0);
}

#[test]
fn a_field_that_falls_short_says_so() {
    let warnings = |model| simulate(model, EventCount::Exactly(10), square(10.0), 0).warnings;
    assert!(matches!(warnings(Lgcp { kappa_km: 0.01, ..BANDED })[..], [LgcpWarning::CoarseField { .. }]));
    assert!(matches!(
        warnings(Lgcp { kappa_km: 60.0, alpha: 2.0, ..BANDED })[..],
        [LgcpWarning::ApproximateField { .. }]
    ));
    let invalid = LgcpSimulation::new(Lgcp { zeta: 0.0, ..BANDED }, EventCount::Exactly(10));
    assert!(matches!(
        invalid.simulate(square(10.0), Seed::new(0)),
        Err(Error::Numeric(seismetry_numeric::Error::InvalidValue { name: "zeta", .. }))
    ));
}

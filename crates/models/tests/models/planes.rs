use approx::assert_relative_eq;
use seismetry_models::{Error, FaultSet, PlaneSimulation};
use seismetry_numeric::{Seed, mean};
use seismetry_second_order::{DipSettings, Orientation};
use seismetry_spatial::{Prism, Window};

fn volume() -> Prism {
    Prism::new(Window::from_box(0.0, 50.0, 0.0, 50.0).unwrap(), 0.0, 20.0).unwrap()
}

#[test]
fn conjugate_faults_give_two_modes() {
    let sets = [90.0, 270.0].map(|direction_deg| {
        let mut set = FaultSet::new(Orientation::new(45.0, direction_deg));
        set.dip_spread_deg = 3.0;
        set
    });
    let mut simulation = PlaneSimulation::new(sets);
    simulation.background_events = 1000;
    let simulated = simulation.simulate(volume(), Seed::new(1)).unwrap();
    assert_eq!((simulated.pattern.points().len(), simulated.faults.len()), (11_000, 20));
    let spread = mean(simulated.faults.iter().map(|fault| (fault.dip_deg - 45.0).powi(2))).unwrap().sqrt();
    assert_relative_eq!(spread, 3.0, epsilon = 1.2);

    let dip = DipSettings::default().estimate(&simulated.pattern).unwrap();
    let modes = [dip.orientation, dip.second_mode.unwrap().orientation];
    assert!(sets.iter().all(|set| modes.iter().any(|mode| mode.angle_to_deg(set.orientation) < 3.0)));
}

#[test]
fn refuses_what_it_cannot_simulate() {
    let with = |change: fn(&mut FaultSet)| {
        let mut set = FaultSet::new(Orientation::new(60.0, 0.0));
        change(&mut set);
        PlaneSimulation::new([set]).simulate(volume(), Seed::new(1))
    };
    assert!(matches!(
        with(|set| set.scatter_km = -1.0),
        Err(Error::Numeric(seismetry_numeric::Error::InvalidValue { .. }))
    ));
    assert!(matches!(
        with(|set| set.length_km = 1e12),
        Err(Error::Numeric(seismetry_numeric::Error::InvalidValue { .. }))
    ));
    assert!(matches!(
        with(|set| set.events_per_fault = usize::MAX),
        Err(Error::Numeric(seismetry_numeric::Error::TooManyEvents { .. }))
    ));
}

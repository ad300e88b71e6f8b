use seismetry::catalogue::{Selection, Time};
use seismetry::{Analysis, AreaSource, ForecastAnalysis, Sample};
use seismetry_tests::catalogue;

#[test]
#[ignore = "needs real catalogues"]
fn with_no_flags_the_week_after_ridgecrest_is_foreseen_and_a_quiet_week_is_not_a_sequence() {
    let events = catalogue("forecast/comcat.csv.gz");
    let sample = Sample::new(&events, &Selection::default(), None).unwrap();
    for (at, mainshock) in [
        ("2019-07-05", Some(6.4)),
        ("2019-07-06T04:20", Some(7.1)),
        ("2019-07-13", Some(7.1)),
        ("2016-01-01", None),
    ] {
        let (at, mut analysis): (Time, _) = (at.parse().unwrap(), ForecastAnalysis::default());
        (analysis.at, analysis.days, analysis.simulations) = (Some(at), vec![7.0], Some(1000));
        let found = analysis.run(&sample).unwrap().findings;
        assert_eq!(found.sequence.as_ref().map(|sequence| sequence.mainshock.mag), mainshock);
        assert_eq!(found.area.source == AreaSource::AftershockZone, mainshock.is_some());
        let came = events.events().filter(|event| {
            let is_near = found
                .sequence
                .iter()
                .all(|zone| zone.mainshock.place.distance_km(event.epicentre()) <= zone.radius_km);
            is_near
                && event.magnitude() >= Some(3.0)
                && (0.0..7.0).contains(&event.time().unwrap().days_since(at))
        });
        // The M 7.1 followed the M 6.4, which no interval need hold. The others must lie among 99% of the simulations.
        let (forecast, came) = (&found.forecasts[0], came.count() as u64);
        let is_inside = (forecast.quantile(0.005)..=forecast.quantile(0.995)).contains(&came);
        assert!(is_inside || mainshock == Some(6.4) && found.larger[0].probability > 0.01, "{at}: {came}");
        // California is hardly ever a week without an M 3.
        assert!(forecast.probability > 0.95, "{at}: {}", forecast.probability);
    }
}

use seismetry::catalogue::{Catalogue, Region, Selection, Source, Time};
use seismetry::etas::EtasForm;
use seismetry::{Analysis, EtasAnalysis, EtasFindings, Findings, Sample, TsallisAnalysis};
use seismetry_tests::{catalogue, data, json, region};

fn selection(min_mag: f64, [start, end]: [(i32, u32, u32); 2]) -> Selection {
    let mut selection = Selection::default();
    selection.min_mag = Some(min_mag);
    [selection.start, selection.end] =
        [start, end].map(|(year, month, day)| Time::from_date(year, month, day));
    selection
}

fn fit(
    events: &Catalogue,
    selection: &Selection,
    region: Option<&Region>,
    min_bandwidth_km: f64,
) -> EtasFindings {
    let mut analysis = EtasAnalysis::default();
    analysis.fit.min_bandwidth_km = Some(min_bandwidth_km);
    analysis.estimate(&Sample::new(events, selection, region).unwrap()).unwrap()
}

fn assert_matches(etas: &EtasFindings, events: usize, parameters: [f64; 8], log_likelihood: f64) {
    let errors = etas
        .fit
        .model
        .named()
        .into_iter()
        .zip(parameters)
        .map(|((_, found), known)| (found / known - 1.0).abs());
    let (worst, difference) = (errors.fold(0.0, f64::max), etas.fit.log_likelihood - log_likelihood);
    println!("{events} events: parameters within {:.3}%, log-likelihood {difference:+.3}", 100.0 * worst);
    assert!(etas.converged && etas.events == events && worst < 0.01 && difference.abs() < 0.5);
}

#[test]
#[ignore = "needs real catalogues"]
fn southern_california_matches_the_reference() {
    let (events, window) =
        (catalogue("reference/etas-socal.csv"), Region::from_box(-250.0, 250.0, -250.0, 250.0));
    let etas = fit(&events, &selection(3.8, [(1981, 1, 1), (2011, 1, 1)]), Some(&window), 5.5);
    assert_matches(
        &etas,
        1294,
        [1.03468, 0.38267, 0.0039928, 1.48604, 1.08654, 0.78501, 1.69906, 1.29217],
        -12071.64,
    );

    let reference = std::fs::read_to_string(data("reference/etas-socal.background.csv")).unwrap();
    let pairs = reference.lines().skip(1).zip(&etas.fit.background_probabilities);
    let errors: Vec<f64> = pairs.map(|(line, found)| (line.parse::<f64>().unwrap() - found).abs()).collect();
    println!("probabilities within {:.5}", errors.iter().copied().fold(0.0, f64::max));
    assert!(errors.len() == 1294 && errors.iter().all(|&error| error < 0.01));
}

#[test]
#[ignore = "needs real catalogues"]
fn japan_matches_the_reference() {
    let window = Region::read(data("reference/etas-japan.window.geojson")).unwrap();
    let period = [(1953, 5, 26), (1990, 1, 8)];
    let etas = fit(&catalogue("reference/etas-japan.csv"), &selection(4.5, period), window.first(), 5.56);
    assert_matches(
        &etas,
        4656,
        [0.55061, 0.16576, 0.029615, 1.6579, 1.1534, 22.676, 1.9505, 1.0670],
        -59182.87,
    );
}

#[test]
#[ignore = "needs real catalogues"]
fn san_jacinto_scores_as_in_the_benchmark() {
    let (events, recorded) =
        (catalogue("etas/san-jacinto.csv.gz"), &json("etas/earthquakenpp.json")["SanJac_10"]);
    let window = Region::read(data("etas/san-jacinto.geojson")).unwrap();
    let sample = Sample::new(&events, &selection(1.0, [(2009, 1, 1), (2016, 1, 1)]), window.first()).unwrap();
    let [temporal, spatial] = ["tll", "sll"].map(|key| recorded["etas"][key].as_f64().unwrap());

    let mut analysis = EtasAnalysis::default();
    analysis.score_until = Time::from_date(2018, 1, 1);
    let adaptive = analysis.estimate(&sample).unwrap();
    let scores = adaptive.scores.unwrap();
    assert!(adaptive.converged && adaptive.fit.branching_ratio < 1.0);
    assert!(
        scores.temporal > temporal && scores.temporal + scores.spatial > temporal + spatial + 0.2,
        "{scores:?}"
    );

    analysis.fit.form = Some(EtasForm::Tapered);
    let own = analysis.estimate(&sample).unwrap();
    let scores = own.scores.unwrap();
    assert!(own.converged && scores.temporal + scores.spatial > temporal + spatial - 0.01, "{scores:?}");
    assert!(
        own.fit.branching_ratio < 1.0 && own.fit.standard_errors.iter().all(|(_, error)| error.is_some())
    );

    let mut context = seismetry::Context::default();
    context.held.insert("recorded".into(), Source::bytes("recorded", recorded.to_string()));
    analysis.parameters = Some("recorded".into());
    let scores = analysis.estimate(&sample.with_context(context)).unwrap().scores.unwrap();
    let poisson = ["tll", "sll"].map(|key| recorded["poisson"][key].as_f64().unwrap());
    approx::assert_abs_diff_eq!(
        [scores.temporal, scores.spatial, scores.poisson_temporal, scores.poisson_spatial][..],
        [temporal, spatial, poisson[0], poisson[1]][..],
        epsilon = 0.005
    );
}

#[test]
#[ignore = "needs real catalogues"]
fn the_sum_in_groups_fits_a_dense_catalogue_as_the_plain_one_does() {
    let events = catalogue("etas/san-jacinto.csv.gz");
    let sample = Sample::new(&events, &selection(1.0, [(2009, 1, 1), (2018, 1, 1)]), None).unwrap();
    // The core is searched for on a sample of the pairs, which moves it by more than the sum's own error does.
    for (form, most_errors) in [(EtasForm::Core, 0.3), (EtasForm::Zhuang, 0.1), (EtasForm::Tapered, 0.1)] {
        let [fast, plain] = [false, true].map(|exact| {
            let mut analysis = EtasAnalysis::default();
            (analysis.fit.form, analysis.fit.exact) = (Some(form), exact);
            analysis.estimate(&sample).unwrap().fit
        });
        assert!(
            fast.log_likelihood_error_per_event.is_some() && plain.log_likelihood_error_per_event.is_none()
        );
        assert!((fast.log_likelihood - plain.log_likelihood).abs() < 1e-4 * sample.catalogue().len() as f64);
        for (found, (_, known, error)) in fast.model.named().into_iter().zip(plain.estimates()) {
            assert!(
                error.is_none_or(|error| (found.1 - known).abs() < most_errors * error),
                "{found:?} {known:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn awkward_selections_settle_on_finite_results() {
    let (north, south) = (catalogue("north-relocated-m2.txt.gz"), catalogue("scsn"));
    for (name, events, min_mag, period, [west, east, low, high]) in [
        ("Northern California", &north, 3.3, [(1984, 1, 1), (2023, 1, 1)], [-125.0, -117.0, 35.0, 42.0]),
        ("Hector Mine sequence", &south, 2.5, [(1999, 10, 16), (2000, 1, 1)], [-116.6, -116.0, 34.2, 35.0]),
        ("Northridge sequence", &south, 2.5, [(1994, 1, 17), (1994, 4, 1)], [-118.8, -118.3, 34.1, 34.5]),
        ("Brawley swarm", &south, 1.5, [(2012, 8, 25), (2012, 9, 10)], [-115.7, -115.4, 32.9, 33.15]),
        ("Long Valley swarm", &north, 2.0, [(1997, 7, 1), (1998, 7, 1)], [-119.05, -118.75, 37.5, 37.75]),
        ("The Geysers", &north, 2.3, [(2000, 1, 1), (2023, 1, 1)], [-122.95, -122.65, 38.7, 38.9]),
        ("Rounded early epicentres", &south, 3.0, [(1932, 1, 1), (1950, 1, 1)], [-121.0, -114.0, 32.0, 37.0]),
    ] {
        let (selection, window) = (selection(min_mag, period), Region::from_box(west, east, low, high));
        // On its own, with no events before or around it, a sequence is hardest.
        let alone = Sample::new(events, &selection, Some(&window)).unwrap().catalogue().clone();
        let etas = fit(&alone, &selection, Some(&window), 5.56);
        let (fit, codes) = (&etas.fit, Vec::from_iter(etas.warnings().iter().map(|warning| warning.code)));
        println!("{name}: {} events, {:.3?}, {codes:?}", etas.events, fit.model.named());
        assert!(etas.converged && fit.log_likelihood.is_finite(), "{name}");
        assert!(fit.background_probabilities.iter().all(|share| (0.0..=1.0).contains(share)), "{name}");
        assert!(
            fit.model.zhuang().unwrap().triggering.d_km2 > 1e-4 || codes.contains(&"coincident_epicentres"),
            "{name}"
        );
        // At a maximum, the model expects as many events as there are.
        assert!((fit.residuals.expected_events / etas.events as f64 - 1.0).abs() < 0.005, "{name}");
        assert!(fit.standard_errors.iter().all(|(_, error)| error.is_some()) || !codes.is_empty(), "{name}");
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn the_default_form_fits_catalogues_from_anywhere_with_no_settings() {
    let sequences =
        ["groningen", "hikurangi_slab", "la_palma", "laquila", "parkfield", "ridgecrest", "toc2me"];
    let world = [
        "gorkha-2015.ctlg",
        "kumamoto-2016.zmap",
        "menyuan-2022.reloc",
        "philippines-usgs.csv",
        "turkey-2023.ctlg",
    ];
    let files = sequences
        .map(|name| format!("sequences/{name}.csv.gz"))
        .into_iter()
        .chain(world.map(|name| format!("world/{name}.gz")));
    for file in files {
        let events = catalogue(&file);
        let etas = EtasAnalysis::default()
            .run(&Sample::new(&events, &Selection::default(), None).unwrap())
            .unwrap()
            .findings;
        let fit = &etas.fit;
        assert!(
            etas.converged && fit.standard_errors.iter().all(|(_, error)| error.is_some_and(f64::is_finite)),
            "{file}"
        );
        assert!((fit.residuals.expected_events / etas.events as f64 - 1.0).abs() < 0.02, "{file}");
        assert!((0.1..1.5).contains(&fit.branching_ratio) && fit.residuals.gaps.distance < 0.07, "{file}");
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn the_magnitude_index_of_southern_california_is_as_published() {
    let (events, area) = (catalogue("scsn"), region("source-areas-4.geojson", "SCSR"));
    let mut analysis = TsallisAnalysis::default();
    (analysis.sweep.thresholds, analysis.sweep.bootstrap) = (vec![2.5, 3.0, 3.75, 4.3], 0);
    let sample = Sample::new(&events, &selection(2.5, [(1980, 1, 1), (2017, 7, 1)]), Some(&area)).unwrap();
    let sweep = analysis.estimate(&sample).unwrap().sweep;
    let found: Vec<f64> =
        sweep.by_magnitude.iter().map(|threshold| threshold.indices.fit.magnitudes.q_m).collect();
    println!("q_M: {found:.3?}");
    approx::assert_abs_diff_eq!(found[..], [1.50, 1.49, 1.52, 1.59][..], epsilon = 0.03);
}

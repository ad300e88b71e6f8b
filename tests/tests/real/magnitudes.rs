//! b-values, sequences and declustering, where seismologists know the answer.

use seismetry::catalogue::{Catalogue, Selection};
use seismetry::magnitudes::{Estimator, Windows};
use seismetry::numeric::Confidence;
use seismetry::sequences::SequenceKind;
use seismetry::{Analysis, By, MagnitudeAnalysis, Sample, SequenceAnalysis};
use seismetry_tests::catalogue;

fn run<A: Analysis>(analysis: &A, catalogue: &Catalogue) -> A::Findings {
    let mut selection = Selection::default();
    selection.required = analysis.required_fields();
    Sample::new(catalogue, &selection, None)
        .and_then(|sample| analysis.estimate(&sample))
        .expect("the catalogue suits it")
}

fn sequence(name: &str) -> Catalogue {
    catalogue(&format!("sequences/{name}.csv.gz"))
}

#[test]
#[ignore = "needs real catalogues"]
fn the_b_to_quote_is_right_at_ridgecrest_and_not_firm_where_the_law_is_bent() {
    let assess = |name| run(&MagnitudeAnalysis::default(), &sequence(name)).assessment;
    let ridgecrest = assess("ridgecrest").preferred_b.unwrap();
    assert!(ridgecrest.estimator == Estimator::Positive && (ridgecrest.b.value - 1.0).abs() < 0.1);
    assert!(assess("toc2me").confidence < Confidence::Firm);
    assert!(assess("la_palma").confidence < Confidence::Firm);
}

#[test]
#[ignore = "needs real catalogues"]
fn b_is_higher_in_the_shallow_cloud_of_la_palma_than_in_the_deep() {
    let mut analysis = MagnitudeAnalysis::default();
    analysis.by = Some(By::Depth);
    let found = run(&analysis, &sequence("la_palma")).variation.unwrap();
    let Windows::Depth(rows) = &found.windows else { panic!("the windows are not by depth") };
    let b_near = |km: f64| {
        let nearest = rows.iter().min_by(|a, b| (a.depth_km - km).abs().total_cmp(&(b.depth_km - km).abs()));
        nearest.unwrap().estimate.b_value.unwrap()
    };
    assert!(b_near(11.0) - b_near(35.0) > 0.3);
    assert_eq!(found.confidence, Confidence::Firm);
}

#[test]
#[ignore = "needs real catalogues"]
fn sequences_have_their_known_kinds() {
    for (name, kind) in [
        ("parkfield", SequenceKind::MainshockAftershock),
        ("ridgecrest", SequenceKind::MainshockAftershock),
        ("laquila", SequenceKind::MainshockAftershock),
        ("la_palma", SequenceKind::Swarm),
        ("groningen", SequenceKind::Unclear),
        ("hikurangi_slab", SequenceKind::Unclear),
    ] {
        let found = run(&SequenceAnalysis::default(), &sequence(name));
        assert_eq!(found.anatomy.kind, kind, "{name}");
    }
}

//! Hypocentral pair counts in southern California beside TreeCorr, Corrfunc and SciPy.
//!
//! Corrfunc is built from source when it is installed, which takes a C compiler and the GSL headers.

use anyhow::{Result, bail, ensure};
use seismetry::catalogue::{Epicentres, Selection, Time};
use seismetry::second_order::{DistanceKind, Locations};
use seismetry::spatial::EARTH_RADIUS_KM;
use seismetry::{Analysis, DimensionAnalysis, Sample};
use serde::Deserialize;

use super::{Baseline, Bench, measure, measure_kernel};

#[derive(Deserialize)]
struct Counted {
    seconds: f64,
    /// The pairs between each radius and the next.
    pairs: Vec<u64>,
}

/// Each peer's name in the table, and its package.
const TREECORR: (&str, &str) = ("TreeCorr, bin_slop=0", "treecorr");
const CORRFUNC: (&str, &str) = ("Corrfunc", "Corrfunc");
const SCIPY: (&str, &str) = ("SciPy's k-d tree (1 thread)", "scipy");

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let mut selection = Selection::default();
    (selection.min_mag, selection.start, selection.end) =
        (Some(2.0), Time::from_date(1981, 1, 1), Time::from_date(2012, 1, 1));
    let catalogue = selection.apply(&bench.data.catalogue("scsn/")?)?.catalogue;
    let Epicentres::Geographic(places) = catalogue.epicentres() else {
        bail!("the catalogue is not geographic")
    };
    let depths_km = catalogue.depths_km()?;
    let locations = Locations::on_globe(places).with_depths(depths_km.to_vec())?;

    let rows = places.iter().zip(depths_km).map(|(place, depth_km)| {
        let [x, y, z] = place.unit_vector().0.map(|v| v * (EARTH_RADIUS_KM - depth_km));
        format!("{x},{y},{z}\n")
    });
    bench
        .output
        .file("hypocentres.csv", format!("x_km,y_km,z_km\n{}", rows.collect::<String>()).as_bytes())?;
    let file = bench.output.folder().join("hypocentres.csv");

    let (found, cost) = measure(1, || {
        Ok(DimensionAnalysis::default().estimate(&Sample::new(&catalogue, &Selection::default(), None)?)?)
    })?;
    bench.record(&format!("Both dimensions with intervals, {} events", found.events), cost, None);

    let all_km = &found.correlation.r_km[..];
    // 5.12 km is the first radius of the series that reaches 5 km.
    let near_km = &all_km[..=all_km.partition_point(|&km| km < 5.0)];
    for (reach, r_km, peers) in
        [("all distances", all_km, &[TREECORR, CORRFUNC, SCIPY][..]), ("to 5.12 km", near_km, &[CORRFUNC])]
    {
        let (within, cost) =
            measure_kernel(3, || Ok(locations.count_pairs(DistanceKind::Hypocentral, r_km)?))?;
        let total = within[within.len() - 1];
        let task = format!("Pair counts, {reach}, {total} pairs");
        let radii = r_km.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        for &(name, package) in peers {
            let arguments = [package.as_ref(), file.as_os_str(), radii.as_ref()];
            let Some(peer) = bench.peers.run::<Counted>("pair_counts.py", &["numpy", package], &arguments)?
            else {
                bench.record(&task, cost, None);
                break;
            };
            ensure!(peer.pairs.len() + 1 == within.len(), "{name} counted other bins");
            let differing: u64 =
                within.windows(2).zip(&peer.pairs).map(|(n, &pairs)| pairs.abs_diff(n[1] - n[0])).sum();
            // Depths are rounded, so a few pairs lie exactly on a radius.
            ensure!(
                differing as f64 <= 1e-4 * total as f64,
                "{name}'s bins differ from ours by {differing} pairs"
            );
            let agreement = if differing == 0 {
                "equal".into()
            } else {
                format!("bins differ by {differing} pairs in all")
            };
            bench.record(&task, cost, Some(Baseline { name: name.into(), seconds: peer.seconds, agreement }));
        }
    }
    Ok(())
}

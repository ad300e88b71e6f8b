//! Table 1 and Fig. 5 of Ross, Ben-Zion & Zaliapin (2022).

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use seismetry::catalogue::{Region, Selection};
use seismetry::figures::Figure;
use seismetry::models::{Lgcp, LgcpFitSettings};
use seismetry::numeric::{Interval, mean, median, rank_correlation};
use seismetry::second_order::PairCorrelation;
use seismetry::spatial::Window;
use seismetry::{Analysis, FaultAnalysis, GeometryFindings, Sample, plots};
use serde::Deserialize;

use crate::data::Data;
use crate::fixture;
use crate::output::{Output, progress_bar};
use crate::table::Table;

/// One region, published and computed.
pub(crate) struct Row {
    published: Published,
    computed: GeometryFindings,
    /// The fit with the paper's contrast exponent of 1.
    unweighted: Lgcp,
    /// The answer of `faults`, which `geometry` does not seek in the most crowded regions.
    orthogonal: bool,
    /// The area, over that of our region, in which ĝ has the level of the published curve.
    implied_area_factor: f64,
    /// The fit in that area. It is a diagnosis and no reproduction, as it takes that level from the paper.
    in_implied_area: Lgcp,
}

#[derive(Deserialize)]
struct Published {
    number: u64,
    name: String,
    kappa_km: f64,
    sigma: f64,
    phi_deg: f64,
    zeta: f64,
    alpha: f64,
    orthogonal: String,
    class: String,
}

/// The published φ is not a geographic azimuth. This offset is inferred from the data.
const PHI_MINUS_AZIMUTH_DEG: f64 = 130.0;

const CAVEATS: &str = "\
ζ and the direction agree well. σ agrees less well, and so do the classes, because both depend on the window, which
the paper does not give. The implied area is that in which our ĝ has the level of the published curve, over the area of
our region. It and the fit in it are a diagnosis and no reproduction: they take that level from the paper, so part of their
agreement is by construction. The contrast is the density of pairs at 0.5 km over that at 2.5 km, which no window changes.
The regions are model-drawn approximations of the paper's, and none was moved. The published θ is the paper's φ less 130°,
an offset inferred from the data.
";

pub(crate) fn run(data: &Data, output: &Output) -> Result<()> {
    let (rows, failures) = compute(data)?;
    let heading = "Ross, Ben-Zion & Zaliapin (2022), Table 1: computed (published)";
    let tables =
        [side_by_side, agreement, other_agreement].map(|table| table(&rows).to_markdown()).join("\n\n");
    output.markdown("table1", &format!("## {heading}\n\n{tables}\n\n{CAVEATS}"))?;
    output.file("table1.csv", &numbers(&rows).to_csv()?)?;
    output.figure("fig5", &sheet(&rows))?;
    println!("Tables and figures are in {}", output.folder().display());
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

/// The rows in the paper's order, and a message for each region that failed.
pub(crate) fn compute(data: &Data) -> Result<(Vec<Row>, Vec<String>)> {
    data.pinned("epicentres-")?;
    let (south, north) = (data.catalogue("epicentres-south/")?, data.catalogue("epicentres-statewide/")?);
    let regions = Region::read(fixture("regions/geometry-32.geojson"))?;
    let mut table = csv::Reader::from_path(fixture("published/geometry-table1.csv"))?;
    let table: Vec<Published> = table.deserialize().collect::<Result<_, _>>()?;
    let mut as_in_paper = LgcpFitSettings::default();
    as_in_paper.contrast_exponent = 1.0;

    let bar = progress_bar("Regions", table.len());
    let row = |published: Published| -> Result<Row> {
        let region = regions
            .iter()
            .find(|region| region.properties()["number"] == published.number)
            .context("it has no outline")?;
        let catalogue = if region.properties()["catalogue"] == "north" { &north } else { &south };
        let sample = Sample::new(catalogue, &Selection::default(), Some(region))?;
        let mut analysis = super::geometry::as_published();
        let sets = FaultAnalysis::default().run(&sample)?.orthogonal_sets();
        analysis.orthogonal_sets = Some(sets);
        let computed = analysis.estimate(&sample)?;
        let (apcf, pattern) = (&computed.apcf, sample.epicentres()?.pattern);
        let implied_area_factor = published.implied_area_factor(apcf, pattern.window());
        let enlarged = apcf.in_scaled_window(pattern.window(), implied_area_factor);
        let (unweighted, in_implied_area) = (as_in_paper.fit(apcf)?.model, as_in_paper.fit(&enlarged)?.model);
        bar.inc(1);
        Ok(Row {
            published,
            computed,
            unweighted,
            orthogonal: sets.0.is_some(),
            implied_area_factor,
            in_implied_area,
        })
    };
    Ok(table.into_par_iter().with_max_len(1).partition_map(|published| {
        let name = published.name.clone();
        rayon::iter::Either::from(row(published).map_err(|error| format!("{name}: {error:#}"))).flip()
    }))
}

impl Published {
    fn azimuth_deg(&self) -> f64 {
        (self.phi_deg - PHI_MINUS_AZIMUTH_DEG).rem_euclid(180.0)
    }

    /// The factor that makes the geometric mean of the published curve over ours 1, each taken over all azimuths.
    fn implied_area_factor(&self, apcf: &PairCorrelation, window: &Window) -> f64 {
        let Self { zeta, sigma, kappa_km, alpha, .. } = *self;
        let model = Lgcp { azimuth_deg: self.azimuth_deg(), zeta, sigma, kappa_km, alpha };
        let excess = |area_factor: f64| {
            let ours = apcf.in_scaled_window(window, area_factor).azimuthal_mean();
            // Within one bandwidth the estimate is biased.
            let rows = apcf.r_km.iter().zip(ours).filter(|(r_km, _)| **r_km >= apcf.radial_bandwidth_km);
            let log_ratios = rows.filter_map(|(&r_km, ours)| {
                Some(
                    (mean(apcf.azimuth_deg.iter().map(|&deg| model.pair_correlation(r_km, deg)))? / ours)
                        .ln(),
                )
            });
            mean(log_ratios).unwrap_or(0.0).exp()
        };
        // ĝ is nearly in proportion to the area, so this settles at once.
        (0..8).fold(1.0, |factor, _| factor * excess(factor))
    }
}

/// The least and the greatest σ in 1 to 5 times the area.
fn sigma_range(computed: &GeometryFindings) -> Interval {
    Interval::spanning(computed.window_sensitivity.iter().map(|fit| fit.sigma))
        .expect("there are five windows")
}

fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

fn contrast(computed: &GeometryFindings) -> f64 {
    computed.clustering.contrast.unwrap_or(f64::NAN)
}

fn side_by_side(rows: &[Row]) -> Table {
    let mut table = Table::new(&[
        "No.",
        "Region",
        "Events",
        "θ (°)",
        "ζ",
        "σ",
        "σ in 1 to 5 times the area",
        "Implied area (diagnosis)",
        "κ (km)",
        "α",
        "Contrast",
        "Orthogonal",
        "Class in 1 to 5 times the area",
    ]);
    for Row { published, computed, orthogonal, implied_area_factor, .. } in rows {
        let (model, sigmas) = (computed.fit.model, sigma_range(computed));
        table.push([
            published.number.to_string(),
            published.name.clone(),
            computed.events.to_string(),
            format!("{:.0} ({:.0})", model.azimuth_deg.round() % 180.0, published.azimuth_deg()),
            format!("{:.2} ({:.2})", model.zeta, published.zeta),
            format!("{:.1} ({:.1})", model.sigma, published.sigma),
            format!("{:.1}-{:.1}", sigmas.low, sigmas.high),
            format!("{implied_area_factor:.1}×"),
            format!("{:.2} ({:.1})", model.kappa_km, published.kappa_km),
            format!("{:.1} ({:.1})", model.alpha, published.alpha),
            format!("{:.1}", contrast(computed)),
            format!("{} ({})", if *orthogonal { "yes" } else { "not shown" }, published.orthogonal),
            format!("{} ({})", computed.classes_in_words(), published.class),
        ]);
    }
    table
}

fn numbers(rows: &[Row]) -> Table {
    let header = "number name events mean_g_at_1_km azimuth_deg published_azimuth_deg zeta published_zeta sigma \
                  published_sigma kappa_km published_kappa_km alpha published_alpha published_phi_deg orthogonal \
                  published_orthogonal class published_class second_peak contrast \
                  least_sigma greatest_sigma classes implied_area_factor";
    let mut table = Table::new(&header.split(' ').collect::<Vec<_>>());
    for Row { published, computed, orthogonal, implied_area_factor, .. } in rows {
        let model = computed.fit.model;
        let pairs = [
            [model.azimuth_deg, published.azimuth_deg()],
            [model.zeta, published.zeta],
            [model.sigma, published.sigma],
            [model.kappa_km, published.kappa_km],
            [model.alpha, published.alpha],
        ];
        let values = [&[computed.clustering.mean_g], pairs.as_flattened(), &[published.phi_deg]].concat();
        let names = [published.number.to_string(), published.name.clone(), computed.events.to_string()];
        let calls = [
            yes_or_no(*orthogonal),
            &published.orthogonal,
            &computed.class.to_string(),
            &published.class,
            yes_or_no(computed.second_peak.is_some()),
            &format!("{:.4}", contrast(computed)),
            &format!("{:.4}", sigma_range(computed).low),
            &format!("{:.4}", sigma_range(computed).high),
            &computed.classes_in_words(),
            &format!("{implied_area_factor:.4}"),
        ]
        .map(String::from);
        table.push(
            names
                .into_iter()
                .chain(values.iter().map(|value| ((value * 1e4).round() / 1e4).to_string()))
                .chain(calls),
        );
    }
    table
}

/// How well one set of fits agrees with the table.
struct Agreement {
    zeta_rank_correlation: f64,
    zeta_median_difference: f64,
    same_anisotropy_class: usize,
    strongly_anisotropic: usize,
    directions_within_10_deg: usize,
    sigma_rank_correlation: f64,
    sigma_median_offset: f64,
    same_class: usize,
}

impl Agreement {
    fn new(rows: &[Row], model: fn(&Row) -> Lgcp) -> Self {
        let fits = || rows.iter().map(|row| (model(row), &row.published));
        let zetas: Vec<_> = fits().map(|(fit, published)| (fit.zeta, published.zeta)).collect();
        let sigmas: Vec<_> = fits().map(|(fit, published)| (fit.sigma, published.sigma)).collect();
        let turns_deg: Vec<f64> = fits()
            .filter(|(_, published)| published.zeta <= 0.5)
            .map(|(fit, published)| {
                (fit.azimuth_deg - published.azimuth_deg() + 90.0).rem_euclid(180.0) - 90.0
            })
            .collect();
        let middle = |values: Vec<f64>| median(&values).unwrap_or(f64::NAN);
        Self {
            zeta_rank_correlation: rank_correlation(&zetas).unwrap_or(f64::NAN),
            zeta_median_difference: middle(zetas.iter().map(|(a, b)| (a - b).abs()).collect()),
            same_anisotropy_class: zetas.iter().filter(|(a, b)| (*a <= 0.5) == (*b <= 0.5)).count(),
            strongly_anisotropic: turns_deg.len(),
            directions_within_10_deg: turns_deg.iter().filter(|turn| turn.abs() <= 10.0).count(),
            sigma_rank_correlation: rank_correlation(&sigmas).unwrap_or(f64::NAN),
            sigma_median_offset: middle(sigmas.iter().map(|(a, b)| a - b).collect()),
            same_class: fits().filter(|(fit, published)| fit.class().to_string() == published.class).count(),
        }
    }
}

fn agreement(rows: &[Row]) -> Table {
    let models: [fn(&Row) -> Lgcp; 3] =
        [|row| row.computed.fit.model, |row| row.unweighted, |row| row.in_implied_area];
    let agreements = models.map(|model| Agreement::new(rows, model));
    let mut table =
        Table::new(&["Agreement", "q = 1/4 (default)", "q = 1 (paper)", "q = 1, implied area (diagnosis)"]);
    let mut add = |name: &str, cell: &dyn Fn(&Agreement) -> String| {
        table.push([name.to_owned()].into_iter().chain(agreements.iter().map(cell)))
    };
    let of_all = |count: usize| format!("{count} of {}", rows.len());
    add("ζ: rank correlation", &|a| format!("{:.2}", a.zeta_rank_correlation));
    add("ζ: median absolute difference", &|a| format!("{:.2}", a.zeta_median_difference));
    add("ζ: same side of 0.5", &|a| of_all(a.same_anisotropy_class));
    add("θ within 10°, where the published ζ ≤ 0.5", &|a| {
        format!("{} of {}", a.directions_within_10_deg, a.strongly_anisotropic)
    });
    add("σ: rank correlation", &|a| format!("{:.2}", a.sigma_rank_correlation));
    add("σ: median of computed less published", &|a| format!("{:.2}", a.sigma_median_offset));
    add("Same class", &|a| of_all(a.same_class));
    table
}

/// What does not rest on one fit.
fn other_agreement(rows: &[Row]) -> Table {
    let mut table = Table::new(&["Measure", "Value"]);
    let mut count = |name: &str, among: &dyn Fn(&Row) -> bool, holds: &dyn Fn(&Row) -> bool| {
        let among = || rows.iter().filter(|row| among(row));
        table.push([
            name.into(),
            format!("{} of {}", among().filter(|row| holds(row)).count(), among().count()),
        ]);
    };
    let has_class =
        |row: &Row| row.computed.classes.iter().any(|class| class.to_string() == row.published.class);
    let in_range = |row: &Row| sigma_range(&row.computed).contains(row.published.sigma);
    count("The published σ is within our range for 1 to 5 times the area", &|_| true, &in_range);
    count("The published class is among ours for that range", &|_| true, &has_class);
    count("One class holds over that range", &|_| true, &|row| row.computed.classes.len() == 1);
    count("That one class is the published", &|row| row.computed.classes.len() == 1, &has_class);
    for call in ["yes", "no"] {
        let is_called = |row: &Row| row.published.orthogonal == call;
        count(&format!("Orthogonal, where the paper says {call}"), &is_called, &|row| row.orthogonal);
        let has_peak = |row: &Row| row.computed.second_peak.is_some();
        count(&format!("A second peak of g, where the paper says {call}"), &is_called, &has_peak);
    }

    let factors = Vec::from_iter(rows.iter().map(|row| row.implied_area_factor));
    let areas = median(&factors).zip(Interval::spanning(factors.iter().copied()));
    let areas = areas.map(|(middle, all)| format!("{middle:.1} ({:.1}-{:.1})", all.low, all.high));
    table.push(["Implied area over ours: median (range)".into(), areas.unwrap_or_default()]);
    let contrasts = Vec::from_iter(rows.iter().map(|row| (contrast(&row.computed), row.published.sigma)));
    let correlation = rank_correlation(&contrasts).unwrap_or(f64::NAN);
    table.push(["Contrast: rank correlation with the published σ".into(), format!("{correlation:.2}")]);
    table
}

fn sheet(rows: &[Row]) -> Figure {
    const COLUMNS: usize = 4;
    let scale = plots::pair_correlation_scale(rows.iter().map(|row| &row.computed.apcf));
    let plots = rows.iter().enumerate().map(|(index, Row { published, computed, .. })| {
        let plot = plots::polar_diagram(&computed.apcf, &scale)
            .size(190.0, 190.0)
            .title(format!("{}. {}", published.number, published.name))
            .caption(format!("ζ = {:.2} (published {:.2})", computed.fit.model.zeta, published.zeta));
        if index % (4 * COLUMNS) == COLUMNS - 1 { plot.colour_bar(&scale) } else { plot }
    });
    Figure::grid(COLUMNS, plots).title("Anisotropic pair correlation in 32 model-drawn regions of California")
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[test]
    #[ignore = "needs real catalogues"]
    fn anisotropy_and_direction_agree_with_the_paper() {
        // As in a fresh clone: there is no data folder, and the files come from a server.
        let (at_hand, empty) = (
            crate::Cli::parse_from(["xtask", "--offline", "reproduce-table1"]).data,
            tempfile::tempdir().unwrap(),
        );
        let (rows, failures) = compute(&Data::served_from(at_hand, empty.path())).unwrap();
        assert_eq!((rows.len(), failures), (32, vec![]));
        let agreement = Agreement::new(&rows, |row| row.computed.fit.model);
        assert!(agreement.zeta_rank_correlation >= 0.85);
        assert!(agreement.same_anisotropy_class >= 28);
        assert!(agreement.directions_within_10_deg >= 17);
    }
}

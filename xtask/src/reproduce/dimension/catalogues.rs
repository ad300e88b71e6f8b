//! Fig. 6 to 15, 17 and 18: southern California and the world.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::path::PathBuf;

use anyhow::{Context, Result};
use seismetry::catalogue::{Catalogue, Region, Selection, Time};
use seismetry::figures::{Axis, Colour, Figure, Plot, Style};
use seismetry::numeric::{GaussLegendre, Interval};
use seismetry::second_order::dimension_bias::{DepthCovariance, disc_distance_density, layer_pairs};
use seismetry::second_order::{CorrelationDimension, DimensionEstimate, DimensionSettings};
use seismetry::{Analysis, DimensionAnalysis, DimensionFindings, Sample, plots};

use crate::data::{self, Data};
use crate::fixture;
use crate::output::{Output, figure_of};
use crate::table::Table;

const RELOCATED_SOURCE: &str = "https://service.scedc.caltech.edu/ftp/catalogs/hauksson/Socal_DD/\
                                sc_1981_2019_1d_3d_gc_soda_noqb_v0.gc, and give it to --relocated";

/// The figures made so far, and the values for the cases of `fixtures/published/dimension.csv`.
struct Study<'a> {
    output: &'a Output,
    /// The paper's box round southern California.
    region: Region,
    computed: HashMap<String, String>,
}

pub(super) fn run(relocated: Option<PathBuf>, data: &Data, output: &Output) -> Result<()> {
    let regions = Region::read(fixture("regions/southern-california-box.geojson"))?;
    let region = regions.into_iter().next().context("the box has no outline")?;
    let mut study = Study { output, region, computed: HashMap::new() };
    study.routine(&data.catalogue("scsn/")?)?;
    study.world(&data.catalogue("global-m5.5.csv.gz")?)?;
    match relocated.map_or_else(|| data.own("south-hypocentres.csv.gz", RELOCATED_SOURCE), Ok) {
        Ok(path) => {
            let catalogue = data::read(&[path])?;
            study.depths(&catalogue)?;
            study.times(&catalogue)?;
            study.moments(&catalogue)?;
        }
        Err(missing) => eprintln!("Fig. 6 to 13 are left out: {missing}"),
    }

    let mut table = Table::new(&["Fig.", "Quantity", "Published", "Computed (95% interval)"]);
    for row in csv::Reader::from_path(fixture("published/dimension.csv"))?.deserialize() {
        let (case, figure, quantity, published): (String, String, String, String) = row?;
        table.push([
            figure,
            quantity,
            published,
            study.computed.remove(&case).unwrap_or_else(|| "not run".into()),
        ]);
    }
    output.table("published", "Kagan (2007), published beside computed", &table)
}

impl Study<'_> {
    /// Fig. 6 and 7.
    fn depths(&mut self, catalogue: &Catalogue) -> Result<()> {
        let sample = self.in_box(catalogue, 3.0, 1984, 2002)?;
        let found = analyse(&sample, None, |_| ())?;
        let thickness_km = found.correlation.layer_thickness_km.context("the depths do not vary")?;
        self.computed.insert("thickness".into(), format!("{thickness_km:.1}"));

        let depths_km = sample.catalogue().depths_km()?;
        let bar = |top: f64| (top, top + 1.0, depths_km.iter().filter(|km| km.floor() == top).count() as f64);
        let histogram = Plot::new(Axis::linear("Depth (km)"), Axis::linear("Events"))
            .bars((0..30).map(f64::from).map(bar), Style::new(Colour::BLUE))
            .caption(format!("{} events, M ≥ 3, 1984-2002", found.events));
        let covariance = DepthCovariance::new(depths_km, 0.5)?;
        let layer =
            || Style::new(Colour::BLACK).dashed().label(format!("Uniform layer of {thickness_km:.1} km"));
        let lags = covariance.per_km.iter().enumerate().map(|(lag, &k)| (lag as f64 * covariance.bin_km, k));
        let correlation = Plot::new(
            Axis::linear("Difference in depth z (km)").range(0.0, 25.0),
            Axis::linear("K(z) (1/km)"),
        )
        .line(lags, Style::new(Colour::BLUE).label("Catalogue"))
        .line([(0.0, 1.0 / thickness_km), (thickness_km, 0.0)], layer());
        self.output.figure(
            "fig6",
            &Figure::grid(2, [histogram, correlation]).title("Depths in southern California"),
        )?;

        let over_area = |volume: &dyn Fn(f64) -> Result<f64>| -> Result<Vec<_>> {
            let radii = found.correlation.r_km.iter().filter(|&&km| km >= 0.1);
            radii.map(|&km| Ok((km, volume(km)? / (PI * km * km)))).collect()
        };
        let plot = Plot::new(Axis::log("Distance R (km)"), Axis::log("Hypocentral pairs / epicentral pairs"))
            .title("A Poisson pattern with these depths")
            .line(
                over_area(&|km| Ok(covariance.pairs(3.0, km)?))?,
                Style::new(Colour::BLUE).label("Catalogue's depths"),
            )
            .line(over_area(&|km| Ok(thickness_km.powi(2) * layer_pairs(km / thickness_km)?))?, layer());
        self.output.figure("fig7", &plot.into())
    }

    /// Fig. 8 to 10.
    fn times(&mut self, catalogue: &Catalogue) -> Result<()> {
        let sample = Sample::new(catalogue, &period(2.0, 1984, 2002), None)?;
        let found = analyse(&sample, Some((0.1, 5.0)), |settings| settings.by_time = true)?;
        let all = hypocentral(&found.correlation)?;
        self.computed.insert("all-pairs".into(), with_interval(all.dimension, all.dimension_interval));
        let at = |days: f64| found.correlation.by_time.iter().rfind(|lag| lag.lag_days <= days);
        for (case, dimension) in [
            ("five-minutes", at(5.0 / 1440.0).and_then(|lag| lag.dimension)),
            ("2500-days", at(2500.0).and_then(|lag| lag.dimension)),
            ("beyond-1000-days", at(1000.0).and_then(|lag| lag.dimension_beyond)),
        ] {
            self.computed.extend(dimension.map(|dimension| (case.into(), format!("{dimension:.2}"))));
        }
        let figure = figure_of(&found, "dimension-by-time")?;
        self.output.figure("fig8-10", &figure.title("Southern California, M ≥ 2, 1984-2002"))
    }

    /// Fig. 11 to 13.
    fn moments(&mut self, catalogue: &Catalogue) -> Result<()> {
        let sample = self.in_box(catalogue, 2.0, 1984, 2002)?;
        let middle = analyse(&sample, Some((1.0, 10.0)), |_| ())?.correlation;
        let difference = hypocentral(&middle)?.dimension - middle.epicentral.dimension;
        self.computed.insert("projection".into(), format!("{difference:.2}"));

        let whole = analyse(&sample, None, |_| ())?;
        let DimensionFindings { events, window, correlation: found, .. } = &whole;
        let title = format!("Southern California, M ≥ 2, 1984-2002: {events} events");
        self.output.figure("fig11-13", &figure_of(&whole, "dimension")?.title(title))?;

        let (all_pairs, diameter_km) =
            ((events * (events - 1) / 2) as f64, 2.0 * (window.area_km2 / PI).sqrt());
        let spared = |km: f64, share: f64| (km, share * window.area_km2 / (PI * km * km));
        let in_box =
            found.r_km.iter().zip(&found.epicentral.poisson_pairs).map(|(&km, n)| spared(km, n / all_pairs));
        let density = |km| disc_distance_density(diameter_km, km).unwrap_or(f64::NAN);
        let in_disc = found
            .r_km
            .iter()
            .map(|&km| spared(km, GaussLegendre::new(32).integrate(0.0, km.min(diameter_km), density)));
        let plot =
            Plot::new(Axis::log("Distance R (km)").range(1.0, 1000.0), Axis::linear("Share of pairs left"))
                .title("What the boundary leaves of a Poisson pattern")
                .line(in_box, Style::new(Colour::BLUE).label("The box"))
                .line(in_disc, Style::new(Colour::BLACK).dashed().label("A disc of the same area"));
        self.output.figure("fig13-boundary", &plot.into())
    }

    /// Fig. 14, 15 and 17. The paper gives no magnitude for the first, so it takes the others' M ≥ 3.
    fn routine(&mut self, catalogue: &Catalogue) -> Result<()> {
        for (name, first, last, near, far) in [
            ("fig14", 1932, 2001, (0.1, 3.0), (2.0, 200.0)),
            ("fig15", 1975, 2001, (0.1, 5.0), (2.0, 200.0)),
            ("fig17", 1994, 1994, (2.0, 20.0), (20.0, 200.0)),
        ] {
            let sample = self.in_box(catalogue, 3.0, first, last)?;
            let (near, far) = (analyse(&sample, Some(near), |_| ())?, analyse(&sample, Some(far), |_| ())?);
            // Only an epicentral slope can be the "below 1" that the paper reads from Fig. 14.
            let short =
                if first == 1932 { &near.correlation.epicentral } else { hypocentral(&near.correlation)? };
            self.computed.insert(format!("{first}-near"), corrected(short));
            self.computed.insert(format!("{first}-far"), corrected(hypocentral(&far.correlation)?));
            let years = if first == last { first.to_string() } else { format!("{first}-{last}") };
            let title =
                format!("Southern California, routine catalogue, M ≥ 3, {years}: {} events", far.events);
            self.output.figure(name, &figure_of(&far, "dimension")?.title(title))?;
        }
        Ok(())
    }

    /// Fig. 18.
    fn world(&mut self, catalogue: &Catalogue) -> Result<()> {
        let mut plots = Vec::new();
        for (case, top_km, bottom_km) in
            [("shallow", None, 70.0), ("intermediate", Some(70.0), 280.0), ("deep", Some(280.0), 700.0)]
        {
            let mut selection = Selection::default();
            (selection.min_depth_km, selection.max_depth_km) = (top_km.map(f64::next_up), Some(bottom_km));
            let found = analyse(&Sample::new(catalogue, &selection, None)?, Some((20.0, 2000.0)), |_| ())?;
            let estimate = hypocentral(&found.correlation)?;
            self.computed
                .insert(case.into(), format!("{}; raw {:.2}", corrected(estimate), estimate.dimension));
            let title = format!("{} to {bottom_km} km deep: {} events", top_km.unwrap_or(0.0), found.events);
            plots.push(plots::normalised_pairs(&found.correlation).title(title));
        }
        self.output.figure("fig18", &Figure::grid(3, plots).title("The world, M ≥ 5.5, 1965-2016"))
    }

    fn in_box<'a>(
        &self,
        catalogue: &'a Catalogue,
        min_mag: f64,
        first: i32,
        last: i32,
    ) -> Result<Sample<'a>> {
        Ok(Sample::new(catalogue, &period(min_mag, first, last), Some(&self.region))?)
    }
}

fn period(min_mag: f64, first_year: i32, last_year: i32) -> Selection {
    let mut selection = Selection::default();
    selection.min_mag = Some(min_mag);
    (selection.start, selection.end) =
        (Time::from_date(first_year, 1, 1), Time::from_date(last_year + 1, 1, 1));
    selection
}

pub(super) fn analyse(
    sample: &Sample<'_>,
    fit_range_km: Option<(f64, f64)>,
    adjust: fn(&mut DimensionSettings),
) -> Result<DimensionFindings> {
    let mut analysis = DimensionAnalysis::default();
    analysis.dimension.fit_range_km = fit_range_km.map(|(low, high)| Interval::new(low, high));
    analysis.dimension.exact = true;
    adjust(&mut analysis.dimension);
    Ok(analysis.estimate(sample)?)
}

pub(super) fn hypocentral(found: &CorrelationDimension) -> Result<&DimensionEstimate> {
    found.hypocentral.as_ref().context("the catalogue has no depths")
}

fn corrected(estimate: &DimensionEstimate) -> String {
    with_interval(estimate.corrected_dimension, estimate.corrected_dimension_interval)
}

fn with_interval(value: f64, interval: Option<Interval>) -> String {
    format!("{value:.2}")
        + &interval.map_or_else(String::new, |range| format!(" ({:.2}-{:.2})", range.low, range.high))
}

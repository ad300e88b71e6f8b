//! The correlation dimension of patterns whose dimension is known.

use anyhow::{Context, Result};
use rand::RngExt;
use rand_distr::{UnitBall, UnitSphere};
use seismetry::catalogue::{Catalogue, Region, Selection};
use seismetry::models::{LevyFlight, LocationError, simulate_layer, simulate_sphere};
use seismetry::numeric::{Interval, Seed, mean};
use seismetry::second_order::CorrelationDimension;
use seismetry::spatial::{Point3, Prism, Window};
use seismetry::{Analysis, DimensionAnalysis, Sample};

use super::for_seeds;
use crate::output::Output;
use crate::table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Simulations of each case
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    simulations: u32,
}

struct Case {
    name: &'static str,
    truth: f64,
    /// `None` for the automatic range.
    fit_range_km: Option<(f64, f64)>,
    location_error_km: Option<f64>,
    estimates: &'static [Estimate],
    simulate: fn(Seed) -> Result<Simulated>,
}

/// Events, and the window to analyse them in.
type Simulated = (Catalogue, Option<Region>);

#[derive(Clone, Copy)]
enum Estimate {
    Corrected,
    Deblurred,
    Deprojected,
}

const EVENTS: usize = 10_000;
const ERROR_KM: f64 = 0.3;
const L_SHAPE: &str = r#"{"type":"Polygon","coordinates":[[[0,0],[10,0],[10,2],[3,3],[2,9],[0,8],[0,0]]]}"#;

impl Args {
    pub(super) fn run(self, output: &Output) -> Result<()> {
        let header = ["Pattern", "Fit (km)", "Truth", "Raw", "Estimate", "Mean", "Worst error", "Coverage"];
        let mut table = Table::new(&header);
        for case in cases() {
            let results = for_seeds(case.name, self.simulations as usize, |seed| case.run(seed))?;
            let average = |values: &mut dyn Iterator<Item = f64>| mean(values).unwrap_or(f64::NAN);
            let raw =
                average(&mut results.iter().filter_map(|found| Some(found.estimates().next()?.1.dimension)));
            for estimate in case.estimates {
                let found: Option<Vec<_>> = results.iter().map(|found| estimate.of(found)).collect();
                let found = found.with_context(|| format!("{} gave no estimate", case.name))?;
                let worst = found.iter().map(|(value, _)| (value - case.truth).abs()).fold(0.0, f64::max);
                let covered =
                    average(&mut found.iter().map(|(_, interval)| f64::from(interval.contains(case.truth))));
                table.push([
                    case.name.into(),
                    case.fit_range_km
                        .map_or_else(|| "automatic".into(), |(low, high)| format!("{low}-{high}")),
                    case.truth.to_string(),
                    format!("{raw:.2}"),
                    estimate.name().into(),
                    format!("{:.3}", average(&mut found.iter().map(|found| found.0))),
                    format!("{worst:.3}"),
                    format!("{:.0}%", 100.0 * covered),
                ]);
            }
        }
        output.table(
            "dimension",
            &format!("The correlation dimension in {} simulations", self.simulations),
            &table,
        )
    }
}

fn cases() -> Vec<Case> {
    use Estimate::{Corrected, Deblurred, Deprojected};
    let case = |name, truth, fit_range_km, estimates, simulate| Case {
        name,
        truth,
        fit_range_km,
        location_error_km: None,
        estimates,
        simulate,
    };
    let blurred = Some((0.25, 2.5));
    vec![
        case("Vertical plane, blurred", 2.0, blurred, &[Deblurred], |seed| plane(90.0, seed)),
        case("Vertical plane, blurred", 2.0, Some((0.25, 5.0)), &[Deblurred], |seed| plane(90.0, seed)),
        case("Vertical plane, blurred", 2.0, None, &[Corrected, Deblurred], |seed| plane(90.0, seed)),
        case("Plane dipping 45°, blurred", 2.0, blurred, &[Deblurred], |seed| plane(45.0, seed)),
        Case {
            location_error_km: Some(ERROR_KM),
            ..case("Level plane, error given", 2.0, blurred, &[Deblurred], |seed| plane(0.0, seed))
        },
        case("Layer 1 km thick", 3.0, Some((0.5, 8.0)), &[Corrected], |seed| {
            layer(Region::from_box(0.0, 50.0, 0.0, 50.0), 1.0, seed)
        }),
        case("Layer 1 km thick", 3.0, None, &[Corrected], |seed| {
            layer(Region::from_box(0.0, 50.0, 0.0, 50.0), 1.0, seed)
        }),
        case("L-shaped prism, 10 km", 3.0, Some((1.0, 8.0)), &[Corrected], |seed| {
            layer(Region::parse("L", L_SHAPE)?.remove(0), 10.0, seed)
        }),
        case("Epicentres on the globe", 2.0, Some((2000.0, 20_000.0)), &[Corrected], |seed| {
            Ok((Catalogue::geographic(simulate_sphere(EVENTS, None, seed)?), None))
        }),
        case("Discs cut by a 4 km layer", 2.0, Some((0.3, 3.0)), &[Corrected, Deprojected], discs),
        case("Lévy flight", 1.0, None, &[Corrected], |seed| flight(1.0, seed)),
        case("Lévy flight", 1.5, None, &[Corrected], |seed| flight(1.5, seed)),
    ]
}

impl Case {
    fn run(&self, seed: Seed) -> Result<CorrelationDimension> {
        let (catalogue, region) = (self.simulate)(seed)?;
        let mut analysis = DimensionAnalysis::default();
        analysis.dimension.fit_range_km = self.fit_range_km.map(|(low, high)| Interval::new(low, high));
        analysis.dimension.location_error_km = self.location_error_km;
        Ok(analysis
            .estimate(
                &Sample::new(&catalogue, &Selection::default(), region.as_ref())?.with_seed(seed.child(0)),
            )?
            .correlation)
    }
}

impl Estimate {
    fn name(self) -> &'static str {
        match self {
            Self::Corrected => "corrected",
            Self::Deblurred => "deblurred",
            Self::Deprojected => "deprojected",
        }
    }

    /// The value and its interval, for hypocentres if there are any.
    fn of(self, found: &CorrelationDimension) -> Option<(f64, Interval)> {
        let (_, estimate) = found.estimates().next()?;
        let fit = match self {
            Self::Corrected => {
                return Some((estimate.corrected_dimension, estimate.corrected_dimension_interval?));
            }
            Self::Deblurred => estimate.deblurred.as_ref(),
            Self::Deprojected => found.deprojected.as_ref(),
        }?;
        Some((fit.dimension, fit.dimension_interval?))
    }
}

fn catalogue(points: &[Point3]) -> Result<Catalogue> {
    let epicentres = Catalogue::planar(points.iter().map(|point| point.on_map()).collect());
    Ok(epicentres.with_depths_km(points.iter().map(|point| point.depth_km).collect())?)
}

/// A plane 50 km square, seen through a window of that size.
fn plane(dip_deg: f64, seed: Seed) -> Result<Simulated> {
    let ((sin, cos), mut stream) = (dip_deg.to_radians().sin_cos(), seed.stream(0));
    let point = |_| {
        let (along, down) = (stream.random_range(-25.0..25.0), stream.random_range(-25.0..25.0));
        Point3::new(along, down * cos, 30.0 + down * sin)
    };
    let mut points: Vec<_> = (0..EVENTS).map(point).collect();
    LocationError::new(ERROR_KM, ERROR_KM)?.blur(&mut points, seed);
    Ok((catalogue(&points)?, Some(Region::from_box(-25.0, 25.0, -25.0, 25.0))))
}

fn layer(region: Region, thickness_km: f64, seed: Seed) -> Result<Simulated> {
    let pattern = simulate_layer(EVENTS, Prism::new(region.window()?, 0.0, thickness_km)?, seed)?;
    Ok((catalogue(pattern.points())?, Some(region)))
}

/// Discs of radius 30 km at any place and attitude, far apart, of which a layer shows a slice.
fn discs(seed: Seed) -> Result<Simulated> {
    let (radius_km, thickness_km, mut stream) = (30.0, 4.0, seed.stream(0));
    let centres = Prism::new(Window::from_box(0.0, 1e4, 0.0, 1e4)?, -radius_km, thickness_km + radius_km)?;
    let mut points = Vec::new();
    for _ in 0..200 {
        let (centre, normal): (_, [f64; 3]) = (centres.sample(&mut stream), stream.sample(UnitSphere));
        for _ in 0..1500 {
            // A direction of the plane, from any direction with its normal part taken away.
            let any: [f64; 3] = stream.sample(UnitBall);
            let across: f64 = any.iter().zip(normal).map(|(a, n)| a * n).sum();
            let [x, y, z] = [0, 1, 2].map(|axis| any[axis] - across * normal[axis]);
            let scale = radius_km * (stream.random::<f64>() / (x * x + y * y + z * z)).sqrt();
            points.push(Point3::new(
                centre.x_km + scale * x,
                centre.y_km + scale * y,
                centre.depth_km + scale * z,
            ));
        }
    }
    points.retain(|point| (0.0..thickness_km).contains(&point.depth_km));
    Ok((catalogue(&points)?, None))
}

fn flight(dimension: f64, seed: Seed) -> Result<Simulated> {
    let mut flight = LevyFlight::default();
    flight.dimension = dimension;
    Ok((catalogue(&flight.simulate(EVENTS, seed)?)?, None))
}

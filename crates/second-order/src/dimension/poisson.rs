//! The pairs that uniform epicentres would have, with the events' own depths.

use rayon::prelude::*;
use seismetry_spatial::{EARTH_RADIUS_KM, arc_km};

use super::footprint::Footprint;
use super::{DistanceKind, Locations};

/// Depths are pooled in slabs this many times thinner than the radius. Since a slab keeps its mean
/// and variance, only pairs of slabs about one radius apart are inexact.
const SLABS_PER_RADIUS: f64 = 16.0;
/// On the globe, depth also sets how far apart two verticals are.
const THICKEST_SHELL_KM: f64 = 20.0;

/// The expected number of pairs within each radius (equations 43 and 45 to 47 of Kagan 2007).
pub(super) fn expected_pairs(
    locations: &Locations,
    kind: DistanceKind,
    footprint: &Footprint,
    r_km: &[f64],
) -> Vec<f64> {
    let (DistanceKind::Hypocentral, Some(depths_km)) = (kind, &locations.depths_km) else {
        return r_km.iter().map(|&km| locations.all_pairs() * footprint.share_within(km)).collect();
    };
    let mut depths_km = depths_km.to_vec();
    depths_km.par_sort_unstable_by(f64::total_cmp);
    let thickest_km = if locations.is_on_globe() { THICKEST_SHELL_KM } else { f64::INFINITY };
    let within = |&r_km: &f64| {
        // The chance for two events whose depths differ by the root of `gap_km2`.
        let chance = |a: &Slab, b: &Slab, gap_km2: f64| {
            let across_km2 = (r_km * r_km - gap_km2).max(0.0);
            footprint.share_within(if locations.is_on_globe() {
                let shrinkage = (1.0 - a.mean_km / EARTH_RADIUS_KM) * (1.0 - b.mean_km / EARTH_RADIUS_KM);
                arc_km((across_km2 / shrinkage).sqrt())
            } else {
                across_km2.sqrt()
            })
        };
        let slabs = slabs(&depths_km, (r_km / SLABS_PER_RADIUS).min(thickest_km));
        let from_slab = |(index, a): (usize, &Slab)| {
            let below = slabs[index + 1..].iter().take_while(|b| b.mean_km - a.mean_km < r_km);
            let between = below.map(|b| {
                let gap_km2 = (b.mean_km - a.mean_km).powi(2) + a.variance_km2 + b.variance_km2;
                a.events * b.events * chance(a, b, gap_km2)
            });
            between.sum::<f64>() + a.events * (a.events - 1.0) / 2.0 * chance(a, a, 2.0 * a.variance_km2)
        };
        slabs.iter().enumerate().map(from_slab).sum()
    };
    r_km.par_iter().with_max_len(1).map(within).collect()
}

struct Slab {
    events: f64,
    mean_km: f64,
    variance_km2: f64,
}

fn slabs(mut sorted_km: &[f64], thickness_km: f64) -> Vec<Slab> {
    let mut slabs = Vec::new();
    while let Some(&top_km) = sorted_km.first() {
        let below_top = sorted_km.iter().map(|km| km - top_km).take_while(|&km| km <= thickness_km);
        let (count, sum, squares) = below_top
            .fold((0, 0.0, 0.0), |(count, sum, squares), km| (count + 1, sum + km, squares + km * km));
        let events = count as f64;
        let variance_km2 = (squares / events - (sum / events).powi(2)).max(0.0);
        slabs.push(Slab { events, mean_km: top_km + sum / events, variance_km2 });
        sorted_km = &sorted_km[count..];
    }
    slabs
}

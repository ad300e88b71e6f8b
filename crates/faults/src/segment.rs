//! The flat pieces of a surface, for programs and formulas that take rectangles.
//!
//! A surface is cut in two, along or across its strike, where that best parts its attitudes, and so on until each
//! piece is nearly flat.

use seismetry_numeric::Interval;
use seismetry_spatial::{Attitude, Point3, Vector};
use serde::Serialize;

use crate::locations::Compass;
use crate::sheet::{LEAST_SITES, Sheet};
use crate::surface::Surface;

/// A flat piece of a [`Surface`]: a rectangle, or on a map a line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Segment {
    /// Its place in [`Faults::segments`](crate::Faults::segments), counted from 1.
    pub id: usize,
    /// The id of the surface that it is part of.
    pub surface: usize,
    /// The number of events on it.
    pub events: usize,
    /// The share of resamples that find its surface, from 0 to 1.
    pub support: f64,
    /// Its strike and dip, in degrees.
    #[serde(flatten)]
    pub attitude: Attitude,
    /// The index in [`Faults::sets`](crate::Faults::sets) of the nearest set within 20°.
    pub set: Option<usize>,
    /// Its length along the strike, in kilometres.
    pub length_km: f64,
    /// Its width down the dip, in kilometres. A line on a map has none.
    pub width_km: Option<f64>,
    /// The [thickness](Surface::thickness_km) of its surface, in kilometres.
    pub thickness_km: f64,
    /// Its middle, in kilometres east, north and down. On a map the depth is zero.
    pub centre: Point3,
    /// Its corners: the ends of the top edge in the direction of the strike, and then those of the bottom edge back.
    pub corners: [Point3; 4],
}

/// A site on a sheet.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub(crate) site: u32,
    pub(crate) place: [f64; 2],
    pub(crate) normal: Vector,
}

/// A piece is flat if its attitudes are within this of their mean, as a root mean square.
const FLAT_DEG: f64 = 5.0;
/// The cuts that are tried lie at even steps of each side.
const STEPS: usize = 8;
/// In standard deviations of the scatter.
const LEAST_SIDE: f64 = 10.0;
/// The rectangle holds this share of the sites along each side.
const HELD: f64 = 0.98;

/// Sorts `members` into flat pieces, none of which is cut so narrow that this scatter would hide its attitude.
pub(crate) fn pieces(members: Vec<Member>, scatter_km: f64) -> Vec<Vec<Member>> {
    let whole: Vector = members.iter().map(|member| member.normal).sum();
    // The mean of unit vectors shortens by half their mean square angle from it.
    if 2.0 * (1.0 - whole.length() / members.len() as f64) <= FLAT_DEG.to_radians().powi(2) {
        return vec![members];
    }
    let mut best = (0.0, None);
    for axis in 0..2 {
        let Some(side) = Interval::spanning(members.iter().map(|member| member.place[axis])) else {
            continue;
        };
        let step = move |member: &Member| {
            (((member.place[axis] - side.low) / side.width() * STEPS as f64) as usize).min(STEPS - 1)
        };
        let mut strips = [(0, Vector::default()); STEPS];
        for member in &members {
            strips[step(member)].0 += 1;
            strips[step(member)].1 += member.normal;
        }
        let (mut count, mut sum) = (0, Vector::default());
        for (last, strip) in strips.into_iter().enumerate() {
            (count, sum) = (count + strip.0, sum + strip.1);
            let agreement = sum.length() + (whole - sum).length();
            let narrower_km = side.width() * (last + 1).min(STEPS - 1 - last) as f64 / STEPS as f64;
            let has_room =
                count.min(members.len() - count) >= LEAST_SITES && narrower_km >= LEAST_SIDE * scatter_km;
            if has_room && agreement > best.0 {
                best = (agreement, Some(move |member: &Member| step(member) <= last));
            }
        }
    }
    let Some(is_before) = best.1 else { return vec![members] };
    let halves: (Vec<Member>, Vec<Member>) = members.into_iter().partition(is_before);
    pieces(halves.0, scatter_km).into_iter().chain(pieces(halves.1, scatter_km)).collect()
}

impl Segment {
    /// The rectangle round some `members` of a `sheet`, which is reported as this `surface`.
    pub(crate) fn of(
        members: &[Member],
        sheet: &Sheet,
        surface: &Surface,
        heights_km: Interval,
        compass: Compass,
    ) -> Self {
        const MOST_SAMPLED: usize = 5000;
        let sampled = || members.iter().step_by(members.len().div_ceil(MOST_SAMPLED));
        let normal = sampled().map(|member| member.normal).sum::<Vector>().unit().unwrap_or(Vector::UP);
        let normal = sheet.attitude(normal, Vector::default(), Compass::default()).normal();
        let axes = [normal.strike(), normal.strike().cross(normal), normal];
        let points = Vec::from_iter(sampled().map(|member| sheet.point(member.place)));
        let [along, mut down, across] = axes.map(|axis| {
            let held =
                Interval::percentile(&Vec::from_iter(points.iter().map(|point| point.dot(axis))), HELD);
            let Interval { low, high } = held.unwrap_or(Interval::new(0.0, 0.0));
            let beyond_km = (high - low) * (1.0 / HELD - 1.0) / 2.0;
            Interval::new(low - beyond_km, high + beyond_km)
        });
        let middle = |side: Interval| (side.low + side.high) / 2.0;
        let at =
            |along_km: f64, down_km: f64| axes[0] * along_km + axes[1] * down_km + normal * middle(across);
        // No edge is above the shallowest event, or below the deepest.
        let down_to = |height_km: f64| (height_km - at(0.0, 0.0).0[2]) / axes[1].0[2];
        if axes[1].0[2] < 0.0 {
            down.low = down.low.max(down_to(heights_km.high)).min(down.high);
            down.high = down.high.min(down_to(heights_km.low)).max(down.low);
        }
        let centre = at(middle(along), middle(down));
        let corners =
            [(along.low, down.low), (along.high, down.low), (along.high, down.high), (along.low, down.high)];
        Self {
            id: 0,
            surface: surface.id,
            events: 0,
            support: surface.support,
            attitude: sheet.attitude(normal, centre, compass),
            set: None,
            length_km: along.width(),
            width_km: surface.width_km.map(|_| down.width()),
            thickness_km: surface.thickness_km,
            centre: centre.to_point(),
            corners: corners.map(|(along_km, down_km)| at(along_km, down_km).to_point()),
        }
    }
}

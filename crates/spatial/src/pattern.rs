use rayon::prelude::*;
use seismetry_numeric::{Interval, Stream};

use crate::error::check_range;
use crate::{Error, Point, Point3, Window};

/// Points on a map, with the window in which they were observed.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    points: Vec<Point>,
    window: Window,
}

/// A volume: a window between two depths.
#[derive(Clone, Debug, PartialEq)]
pub struct Prism {
    window: Window,
    depth_km: Interval,
}

/// Points below a map, with the volume in which they were observed.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern3 {
    points: Vec<Point3>,
    prism: Prism,
}

impl Pattern {
    /// Joins points to their window.
    ///
    /// # Errors
    ///
    /// A point lies outside the window by more than 10⁻⁴ of its length. That margin allows for a
    /// curved boundary that was projected as straight sides.
    pub fn new(points: Vec<Point>, window: Window) -> Result<Self, Error> {
        check_inside(&points, |&point| admits(&window, point))?;
        Ok(Self { points, window })
    }

    /// Exactly `count` independent, uniform points.
    pub fn uniform(count: usize, window: Window, stream: &mut Stream) -> Self {
        Self { points: (0..count).map(|_| window.sample(stream)).collect(), window }
    }

    /// The points, in the order given.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Where points could have been observed.
    pub fn window(&self) -> &Window {
        &self.window
    }
}

impl Prism {
    /// The volume below `window`, from `top_km` down to `bottom_km`.
    ///
    /// # Errors
    ///
    /// The bottom is not below the top.
    pub fn new(window: Window, top_km: f64, bottom_km: f64) -> Result<Self, Error> {
        check_range("depth range", top_km, bottom_km)?;
        Ok(Self { window, depth_km: Interval::new(top_km, bottom_km) })
    }

    /// The volume seen from above.
    pub fn window(&self) -> &Window {
        &self.window
    }

    /// The depths of the top and the bottom.
    pub fn depth_km(&self) -> Interval {
        self.depth_km
    }

    /// Whether `point` lies inside or on the boundary.
    pub fn contains(&self, point: Point3) -> bool {
        self.depth_km.contains(point.depth_km) && self.window.contains(point.on_map())
    }

    /// A point drawn uniformly from the volume.
    pub fn sample(&self, stream: &mut Stream) -> Point3 {
        let share: f64 = rand::RngExt::random(stream);
        self.window.sample(stream).at_depth(self.depth_km.low + share * self.depth_km.width())
    }
}

impl Pattern3 {
    /// Joins points to their volume.
    ///
    /// # Errors
    ///
    /// A point lies above or below the volume, or outside it as [`Pattern::new`] has it.
    pub fn new(points: Vec<Point3>, prism: Prism) -> Result<Self, Error> {
        check_inside(&points, |p| prism.depth_km.contains(p.depth_km) && admits(&prism.window, p.on_map()))?;
        Ok(Self { points, prism })
    }

    /// Exactly `count` independent, uniform points.
    pub fn uniform(count: usize, prism: Prism, stream: &mut Stream) -> Self {
        Self { points: (0..count).map(|_| prism.sample(stream)).collect(), prism }
    }

    /// The points, in the order given.
    pub fn points(&self) -> &[Point3] {
        &self.points
    }

    /// Where points could have been observed.
    pub fn prism(&self) -> &Prism {
        &self.prism
    }
}

fn admits(window: &Window, point: Point) -> bool {
    window.is_within(point, 1e-4 * window.frame().length_km)
}

fn check_inside<P: Sync>(points: &[P], inside: impl Fn(&P) -> bool + Sync) -> Result<(), Error> {
    let outside = points.par_iter().with_min_len(1 << 14).position_first(|point| !inside(point));
    outside.map_or(Ok(()), |index| Err(Error::OutsideWindow { index }))
}

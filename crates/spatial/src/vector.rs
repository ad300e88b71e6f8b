//! Vectors in three dimensions.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};

/// Three Cartesian components. For a direction they are east, north and up.
///
/// Nothing here uses a fused multiply-add, so every processor rounds alike.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector(pub [f64; 3]);

impl Vector {
    /// The unit vector to the east.
    pub const EAST: Self = Self([1.0, 0.0, 0.0]);
    /// The unit vector upwards.
    pub const UP: Self = Self([0.0, 0.0, 1.0]);

    /// The scalar product.
    #[inline(always)]
    pub fn dot(self, Self([x, y, z]): Self) -> f64 {
        self.0[0] * x + self.0[1] * y + self.0[2] * z
    }

    /// The vector product.
    #[inline]
    pub fn cross(self, Self([x, y, z]): Self) -> Self {
        let [a, b, c] = self.0;
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    /// The square of the length.
    #[inline(always)]
    pub fn squared(self) -> f64 {
        self.dot(self)
    }

    /// The length.
    #[inline]
    pub fn length(self) -> f64 {
        self.squared().sqrt()
    }

    /// The vector of length one in this direction, if it has a direction.
    #[inline]
    pub fn unit(self) -> Option<Self> {
        let squared = self.squared();
        squared.is_normal().then(|| self * squared.sqrt().recip())
    }

    /// Whichever of this and its opposite is nearer to `reference`.
    #[inline]
    pub fn facing(self, reference: Self) -> Self {
        if self.dot(reference) < 0.0 { self * -1.0 } else { self }
    }

    /// The angle between two lines with these unit directions, up to 90°.
    #[inline]
    pub fn angle_deg(self, other: Self) -> f64 {
        self.dot(other).abs().min(1.0).acos().to_degrees()
    }

    /// This vector turned anticlockwise about the vertical.
    #[inline]
    pub fn spun(self, radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        let [x, y, z] = self.0;
        Self([x * cos - y * sin, x * sin + y * cos, z])
    }

    /// The level unit vector in the plane of which this is the normal.
    #[inline]
    pub fn strike(self) -> Self {
        Self::UP.cross(self).unit().unwrap_or(Self::EAST)
    }
}

impl Add for Vector {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|axis| self.0[axis] + other.0[axis]))
    }
}

impl AddAssign for Vector {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Vector {
    type Output = Self;
    #[inline(always)]
    fn sub(self, Self([x, y, z]): Self) -> Self {
        Self([self.0[0] - x, self.0[1] - y, self.0[2] - z])
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|axis| self.0[axis] * factor))
    }
}

impl Sum for Vector {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

//! Vectors in three dimensions.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};

use crate::{Point3, Tensor};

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

    /// The unit vector that leans from the vertical by `tilt_deg`, towards `azimuth_deg`.
    ///
    /// It is the normal of the plane with that dip and dip direction.
    pub fn tilted(tilt_deg: f64, azimuth_deg: f64) -> Self {
        let (level, up) = tilt_deg.to_radians().sin_cos();
        let (east, north) = azimuth_deg.to_radians().sin_cos();
        Self([level * east, level * north, up])
    }

    /// The angle from the upward vertical, up to 180°.
    pub fn tilt_deg(self) -> f64 {
        let [east, north, up] = self.0;
        east.hypot(north).atan2(up).to_degrees()
    }

    /// Degrees clockwise from north, from -180 to 180.
    pub fn azimuth_deg(self) -> f64 {
        self.0[0].atan2(self.0[1]).to_degrees()
    }

    /// From single precision, in which long lists of vectors are kept.
    #[inline]
    pub fn from_single(parts: [f32; 3]) -> Self {
        Self(parts.map(f64::from))
    }

    /// To single precision.
    #[inline]
    pub fn to_single(self) -> [f32; 3] {
        self.0.map(|part| part as f32)
    }

    /// The point this many kilometres east, north and up from the origin.
    pub fn to_point(self) -> Point3 {
        Point3::new(self.0[0], self.0[1], 0.0 - self.0[2])
    }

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

/// Sums and multiples, part by part.
macro_rules! linear {
    ($name:ident) => {
        impl Add for $name {
            type Output = Self;
            #[inline]
            fn add(self, other: Self) -> Self {
                Self(from_fn(|part| self.0[part] + other.0[part]))
            }
        }

        impl AddAssign for $name {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl Mul<f64> for $name {
            type Output = Self;
            #[inline]
            fn mul(self, factor: f64) -> Self {
                Self(from_fn(|part| self.0[part] * factor))
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::default(), Add::add)
            }
        }
    };
}

linear!(Vector);
linear!(Tensor);

impl Sub for Vector {
    type Output = Self;
    #[inline(always)]
    fn sub(self, Self([x, y, z]): Self) -> Self {
        Self([self.0[0] - x, self.0[1] - y, self.0[2] - z])
    }
}

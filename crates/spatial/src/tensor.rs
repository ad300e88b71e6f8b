//! Symmetric tensors and their principal axes, in east, north and up.

use std::f64::consts::TAU;

use crate::Vector;

/// Whether depths play a part. On a map every height is zero, and every plane is vertical.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// They do.
    Volume,
    /// They do not.
    Map,
}

/// A symmetric tensor, as its parts xx, yy, zz, xy, xz and yz.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tensor(pub [f64; 6]);

/// A tensor's unit eigenvectors and their eigenvalues, from the greatest to the least.
#[derive(Clone, Copy, Debug)]
pub struct Axes {
    /// The eigenvectors.
    pub directions: [Vector; 3],
    /// The eigenvalues.
    pub values: [f64; 3],
}

impl Tensor {
    /// v vᵀ.
    #[inline]
    pub fn outer(Vector([x, y, z]): Vector) -> Self {
        Self([x * x, y * y, z * z, x * y, x * z, y * z])
    }

    /// aᵀ T b.
    #[inline]
    pub fn between(self, a: Vector, b: Vector) -> f64 {
        a.dot(Vector(self.rows().map(|row| row.dot(b))))
    }

    #[inline]
    fn rows(self) -> [Vector; 3] {
        let [xx, yy, zz, xy, xz, yz] = self.0;
        [Vector([xx, xy, xz]), Vector([xy, yy, yz]), Vector([xz, yz, zz])]
    }

    /// The principal axes. On a map the vertical takes the middle place, so that the last axis is always a normal.
    #[inline]
    pub fn axes(self, space: Space) -> Axes {
        let normal = match space {
            Space::Volume => self.least_direction(),
            Space::Map => Vector::UP,
        };
        let first = normal.strike();
        let second = normal.cross(first);
        // What is left is a 2 × 2 problem, with the matrix [a b; b c].
        let (a, b, c) =
            (self.between(first, first), self.between(first, second), self.between(second, second));
        let mean = (a + c) / 2.0;
        let reach = ((a - mean).powi(2) + b * b).sqrt();
        let greatest = mean + reach;
        let long =
            if a > c { first * (greatest - c) + second * b } else { first * b + second * (greatest - a) };
        let long = long.unit().unwrap_or(first);
        let short = normal.cross(long);
        let lesser = (mean - reach).max(0.0);
        match space {
            Space::Volume => Axes {
                directions: [long, short, normal],
                values: [greatest, lesser, self.between(normal, normal).max(0.0)],
            },
            Space::Map => Axes { directions: [long, normal, short], values: [greatest, 0.0, lesser] },
        }
    }

    /// The last of the [`axes`](Self::axes).
    #[inline]
    pub fn normal(self, space: Space) -> Vector {
        match space {
            Space::Volume => self.least_direction(),
            Space::Map => self.axes(space).directions[2],
        }
    }

    /// The eigenvector of the least eigenvalue λ, which is square to every row of T - λI.
    #[inline]
    fn least_direction(self) -> Vector {
        const IDENTITY: Tensor = Tensor([1.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
        let mean = (self.0[0] + self.0[1] + self.0[2]) / 3.0;
        let deviator = self + IDENTITY * -mean;
        let spread = (deviator.rows().iter().map(|row| row.squared()).sum::<f64>() / 6.0).sqrt();
        if !spread.is_normal() {
            return Vector::UP;
        }
        // The characteristic cubic of the scaled deviator is solved by a cosine.
        let scaled = deviator * spread.recip();
        let [a, b, c] = scaled.rows();
        let third_angle = (a.dot(b.cross(c)) / 2.0).clamp(-1.0, 1.0).acos() / 3.0;
        let [a, b, c] = (scaled + IDENTITY * (-2.0 * (third_angle + TAU / 3.0).cos())).rows();
        let longer = |p: Vector, q: Vector| if p.squared() < q.squared() { q } else { p };
        let square_to_all = longer(longer(a.cross(b), a.cross(c)), b.cross(c));
        // If λ is a double root the rows are parallel, and any direction square to them will do.
        const PARALLEL: f64 = 1e-18;
        match square_to_all.unit().filter(|_| square_to_all.squared() > PARALLEL) {
            Some(direction) => direction,
            None => longer(longer(a, b), c).strike(),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        /// One or two terms give the double roots of a line and a sheet.
        #[test]
        fn axes_rebuild_the_tensor(terms in prop::collection::vec(prop::array::uniform3(-5.0..5.0), 1..5)) {
            let tensor: Tensor = terms.into_iter().map(|term| Tensor::outer(Vector(term))).sum();
            let Axes { directions, values } = tensor.axes(Space::Volume);
            let rebuilt: Tensor = (0..3).map(|axis| Tensor::outer(directions[axis]) * values[axis]).sum();
            prop_assert!((0..6).all(|part| (rebuilt.0[part] - tensor.0[part]).abs() < 1e-4));
            prop_assert!(values[0] >= values[1] && values[1] >= values[2] - 1e-6);
        }
    }
}

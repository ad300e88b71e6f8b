use std::f64::consts::TAU;

use seismetry_spatial::Point;
use serde::Serialize;

/// Tests of whether a family spreads evenly in all directions from its mainshock.
///
/// The p-values are asymptotic, with Stephens' corrections for small samples.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Isotropy {
    /// The p-value of Kolmogorov and Smirnov's test, with angles counted from east. It depends on that choice.
    pub ks_p: f64,
    /// The p-value of Kuiper's test, which is the same at any rotation. A small one shows a favoured direction.
    pub kuiper_p: f64,
}

/// With the mainshock, the paper's five events.
const FEWEST_DIRECTIONS: usize = 4;

impl Isotropy {
    /// Offsets of zero have no direction, and are left out.
    pub(crate) fn of(offsets: &[Point]) -> Option<Self> {
        let moved = offsets.iter().filter(|offset| **offset != Point::default());
        let mut turns: Vec<f64> =
            moved.map(|offset| (offset.y_km.atan2(offset.x_km) / TAU).rem_euclid(1.0)).collect();
        if turns.len() < FEWEST_DIRECTIONS {
            return None;
        }
        turns.sort_by(f64::total_cmp);
        let n = turns.len() as f64;
        let leads = || turns.iter().enumerate().map(|(rank, turn)| turn - rank as f64 / n);
        let (below, above) =
            (leads().fold(0.0, f64::max), leads().map(|lead| 1.0 / n - lead).fold(0.0, f64::max));
        let ks = below.max(above) * (n.sqrt() + 0.12 + 0.11 / n.sqrt());
        let kuiper = (below + above) * (n.sqrt() + 0.155 + 0.24 / n.sqrt());
        Some(Self {
            ks_p: tail(ks, |k| if k % 2.0 == 1.0 { 1.0 } else { -1.0 }),
            kuiper_p: tail(kuiper, |k| 4.0 * (k * kuiper).powi(2) - 1.0),
        })
    }
}

/// The series 2 Σ factor(k) exp(-2 k² x²) that both tails take. Below 0.25 both are 1.
fn tail(x: f64, factor: impl Fn(f64) -> f64) -> f64 {
    if x < 0.25 {
        return 1.0;
    }
    let terms = (1..=20).map(f64::from).map(|k| 2.0 * factor(k) * (-2.0 * (k * x).powi(2)).exp());
    terms.sum::<f64>().clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use seismetry_numeric::Seed;

    use super::*;

    fn test(turns: impl Iterator<Item = f64>) -> Isotropy {
        let offsets: Vec<Point> =
            turns.map(|turn| Point::new((TAU * turn).cos(), (TAU * turn).sin())).collect();
        Isotropy::of(&offsets).unwrap()
    }

    #[test]
    fn uniform_directions_are_rejected_at_the_stated_rate() {
        let mut stream = Seed::new(1).stream(0);
        for count in [5, 60] {
            let tests: Vec<Isotropy> =
                (0..10_000).map(|_| test((0..count).map(|_| stream.random()))).collect();
            for p in [|test: &Isotropy| test.ks_p, |test: &Isotropy| test.kuiper_p] {
                let rejected = tests.iter().filter(|test| p(test) < 0.05).count();
                assert!((400..600).contains(&rejected), "{rejected} at {count}");
            }
        }
    }

    #[test]
    fn only_kuipers_test_ignores_rotation() {
        let [a, b] = [0.01, 0.3].map(|start| test((0..20).map(|step| start + 0.02 * f64::from(step))));
        assert!(a.kuiper_p < 1e-4 && (a.kuiper_p / b.kuiper_p - 1.0).abs() < 1e-9);
        assert!(a.ks_p < 1e-4 && b.ks_p > 0.01);
    }
}

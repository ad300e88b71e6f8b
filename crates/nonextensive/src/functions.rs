//! Tsallis's deformed functions. Each is continuous through q = 1, where it is the ordinary one.

/// The q-exponential (1 + (1 - q) x)^(1/(1 - q)).
///
/// Where the base is not positive it is 0 for q < 1, and infinite for q > 1.
///
/// # Examples
///
/// ```
/// use seismetry_nonextensive::q_exp;
///
/// // At q = 2 the decay is 1/(1 + x), far slower than the exponential.
/// assert!((q_exp(-9.0, 2.0) - 0.1).abs() < 1e-12);
/// ```
pub fn q_exp(x: f64, q: f64) -> f64 {
    if q == 1.0 { x.exp() } else { (((1.0 - q) * x).clamp(-1.0, f64::INFINITY).ln_1p() / (1.0 - q)).exp() }
}

/// The q-logarithm (x^(1 - q) - 1)/(1 - q), which undoes [`q_exp`]. It is NaN for negative x.
///
/// # Examples
///
/// ```
/// use seismetry_nonextensive::{q_exp, q_log};
///
/// assert!((q_log(q_exp(-3.0, 1.4), 1.4) + 3.0).abs() < 1e-12);
/// ```
pub fn q_log(x: f64, q: f64) -> f64 {
    if q == 1.0 { x.ln() } else { ((1.0 - q) * x.ln()).exp_m1() / (1.0 - q) }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn closed_forms_hold() {
        assert_relative_eq!(q_exp(-3.0, 2.0), 0.25);
        assert_eq!((q_exp(-3.0, 0.5), q_exp(3.0, 2.0)), (0.0, f64::INFINITY));
    }

    #[test]
    fn nothing_jumps_at_one() {
        for q in [1.0 - 1e-15, 1.0, 1.0 + 1e-15, 1.0 + 1e-11] {
            assert_relative_eq!(q_exp(-2.5, q), (-2.5_f64).exp(), max_relative = 1e-10);
            assert_relative_eq!(q_log(7.0, q), 7_f64.ln(), max_relative = 1e-10);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_logarithm_inverts(a in 0.01..9.0, q in 0.1..3.0) {
            assert_relative_eq!(q_exp(q_log(a, q), q), a, max_relative = 1e-10);
        }
    }
}

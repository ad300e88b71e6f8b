//! Numbers with few digits, which a person can read and type again.

/// The value to this many significant digits, or to a whole number if that has more.
pub fn significant(value: f64, digits: i32) -> String {
    let decimals = if value.is_normal() { digits - 1 - value.abs().log10().floor() as i32 } else { 0 };
    format!("{value:.*}", decimals.clamp(0, 15) as usize)
}

/// The largest round distance that is no more than `km`, and at least a millimetre.
pub fn round_down(km: f64) -> f64 {
    round_distances().take_while(|&round| round <= km).last().unwrap_or(1e-6)
}

/// 1, 2 and 5 times the powers of ten, from a millimetre to 5,000 km.
pub fn round_distances() -> impl Iterator<Item = f64> {
    (0..10).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power) / 1e6))
}

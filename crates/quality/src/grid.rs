//! Finding the grid to which a whole catalogue is rounded.

/// Lengths that catalogues round to, from coarse to fine.
pub(crate) const STEPS_KM: [f64; 13] =
    [10.0, 5.0, 2.5, 2.0, 1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01, 0.001];
/// The same for angles, with whole minutes and their tenths.
pub(crate) const STEPS_DEG: [f64; 14] =
    [1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 1.0 / 60.0, 0.01, 0.005, 0.002, 1.0 / 600.0, 0.001, 0.0001];

/// Fewer places may lie on a grid by chance.
const FEWEST_PLACES: usize = 20;
const PLACES_TRIED: usize = 2_000;

/// The coarsest of `steps` on whose grid more of `places` lie than a grid half as wide would put there.
pub(crate) fn rounding_step<const N: usize>(
    places: impl ExactSizeIterator<Item = [f64; N]>,
    steps: &[f64],
) -> Option<f64> {
    let count = Some(places.len()).filter(|&count| count >= FEWEST_PLACES)?;
    let least_share = 0.5_f64.powi(N as i32) + 0.15;
    let tried = Vec::from_iter(places.step_by(count.div_ceil(PLACES_TRIED)));
    let holds_them = |&step: &f64| {
        let on_grid = tried.iter().filter(|&&place| is_on_grid(place, step));
        // Places that all lie within a sliver of one node say nothing of the grid.
        let nodes = on_grid.map(|place| place.map(|value| (value / step).round() as i64)).collect::<Vec<_>>();
        nodes.len() as f64 >= least_share * tried.len() as f64 && nodes.iter().any(|node| *node != nodes[0])
    };
    steps.iter().copied().find(holds_them)
}

/// The tolerance lets in minutes of arc that were written with four decimals.
pub(crate) fn is_on_grid<const N: usize>(place: [f64; N], step: f64) -> bool {
    place.iter().all(|value| (value / step - (value / step).round()).abs() < 0.004)
}

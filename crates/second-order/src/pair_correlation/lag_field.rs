//! The number of pairs at each separation h, from points on a grid.
//!
//! With s the weight of sources at each node and t that of targets, it is their cross-correlation,
//! which the Fourier transform F turns into a product:
//!
//! ```text
//! C(h) = Σ over nodes x  s(x) · t(x + h) = F⁻¹[conj(F s) · F t]
//! ```
//!
//! Each point is shared among its four nearest nodes. That blurs C a little, and a filter undoes it.

use seismetry_numeric::{RealFft2, Spectrum};
use seismetry_spatial::Point;

use super::kernel::KernelGrid;
use super::polar_histogram::{PolarHistogram, Targets};

/// The transform that serves tiles at every scale: a tile is two reaches wide, and its targets lie
/// up to one reach beyond it on each side.
pub(super) struct TileTransform {
    fft: RealFft2<f32>,
    /// Nodes along each side.
    size: usize,
}

/// The pairs of some tiles of one scale.
pub(super) struct LagField<'a> {
    transform: &'a TileTransform,
    reach_km: f64,
    grid: Vec<f32>,
    sources: Spectrum<f32>,
    targets: Spectrum<f32>,
    correlation: Spectrum<f32>,
}

/// Cells across a half-width of the kernel, where that is narrowest.
const CELLS_PER_BANDWIDTH: f64 = 7.0;
/// A tile, and one reach on each side.
const REACHES_ACROSS: usize = 4;
/// Cells left free round the targets, for spreading and sharpening.
const MARGIN: usize = 4;
/// Sizes that transform quickly, up to the largest that is worth its memory.
const SIZES: [usize; 6] = [512, 768, 1024, 1536, 2048, 3072];

impl TileTransform {
    /// A transform fine enough for pairs from `shortest_share` of a reach upwards, if one is affordable.
    pub(super) fn new(grid: &KernelGrid, shortest_share: f64) -> Option<Self> {
        let narrowest_share = (grid.radial_km / grid.reach_km()).min(shortest_share * grid.angular_rad);
        let needed = REACHES_ACROSS as f64 * CELLS_PER_BANDWIDTH / narrowest_share + 2.0 * MARGIN as f64;
        let size = SIZES.into_iter().find(|&size| size as f64 >= needed)?;
        Some(Self { fft: RealFft2::new(size, size), size })
    }

    /// The number of pairs that could be added one by one in the time that a tile takes.
    pub(super) fn cost_in_pairs(&self) -> usize {
        2 * self.size * self.size
    }

    pub(super) fn field(&self, reach_km: f64) -> LagField<'_> {
        let [sources, targets, correlation] = std::array::from_fn(|_| self.fft.zero_spectrum());
        let grid = vec![0.0; self.size * self.size];
        LagField { transform: self, reach_km, grid, sources, targets, correlation }
    }

    fn cells_per_reach(&self) -> usize {
        (self.size - 2 * MARGIN) / REACHES_ACROSS
    }
}

impl LagField<'_> {
    /// Adds the pairs from `sources`, in the tile with this south-west corner, to `targets`.
    pub(super) fn add_tile(
        &mut self,
        corner: Point,
        sources: impl Iterator<Item = (Point, f64)>,
        targets: impl Iterator<Item = (Point, f64)>,
    ) {
        self.spread(corner, sources);
        self.transform.fft.forward(&mut self.grid, &mut self.sources);
        self.spread(corner, targets);
        self.transform.fft.forward(&mut self.grid, &mut self.targets);
        self.correlation.add_correlation(&self.sources, &self.targets);
    }

    /// Moves the pairs into `histogram`, weighted by `share` of their length in reaches.
    pub(super) fn drain_into(self, histogram: &mut PolarHistogram<'_>, share: impl Fn(f32) -> f32) {
        let size = self.transform.size as isize;
        let reach = self.transform.cells_per_reach() as isize;
        let cell_km = self.reach_km / reach as f64;
        let field = self.transform.fft.inverse(self.correlation);
        // The transform puts negative lags at the far end of each axis.
        let wrap = |lag: isize| if lag < 0 { lag + size } else { lag };
        let at = |east: isize, north: isize| f64::from(field[(wrap(north) * size + wrap(east)) as usize]);
        // Opposite lags are one line, so half the plane holds them all.
        let folded_row = |north: isize| -> Vec<f64> {
            let folded: Vec<f64> =
                (-reach - 1..=reach + 1).map(|east| at(east, north) + at(-east, -north)).collect();
            folded.windows(3).map(|w| sharpen(w[0], w[1], w[2])).collect()
        };
        let rows: Vec<Vec<f64>> = (-1..=reach + 1).map(folded_row).collect();
        let x_km: Vec<f64> = (-reach..=reach).map(|east| east as f64 * cell_km).collect();
        let mut pairs = histogram.pairs(share);
        for (north, rows) in rows.windows(3).enumerate() {
            // Folding has put each lag due east or west in this row twice.
            let once = if north == 0 { 0.5 } else { 1.0 };
            let weights: Vec<f64> =
                (0..x_km.len()).map(|i| once * sharpen(rows[0][i], rows[1][i], rows[2][i])).collect();
            let y_km = vec![north as f64 * cell_km; x_km.len()];
            pairs.add(Point::default(), 1.0, Targets { x_km: &x_km, y_km: &y_km, weights: &weights });
        }
        pairs.flush();
    }

    /// Shares each point among the four nearest nodes.
    fn spread(&mut self, corner: Point, points: impl Iterator<Item = (Point, f64)>) {
        let size = self.transform.size;
        let reach = self.transform.cells_per_reach() as f64;
        let cells_per_km = reach / self.reach_km;
        let node = |offset_km: f64| offset_km * cells_per_km + reach + 1.0;
        let on_grid = 0.0..REACHES_ACROSS as f64 * reach + 2.0;
        for (point, weight) in points {
            let x = node(point.x_km - corner.x_km);
            let y = node(point.y_km - corner.y_km);
            if on_grid.contains(&x) && on_grid.contains(&y) {
                let column = x as u32 as usize;
                let row = y as u32 as usize;
                let right = (x - column as f64) as f32;
                let up = (y - row as f64) as f32;
                let weight = weight as f32;
                let cell = &mut self.grid[row * size + column..];
                cell[0] += weight * (1.0 - right) * (1.0 - up);
                cell[1] += weight * right * (1.0 - up);
                cell[size] += weight * (1.0 - right) * up;
                cell[size + 1] += weight * right * up;
            }
        }
    }
}

/// Spreading both ends of a pair blurs it with a variance of a third of a cell squared along each
/// axis. This filter's variance is the negative of that.
fn sharpen(before: f64, middle: f64, after: f64) -> f64 {
    middle - (before - 2.0 * middle + after) / 6.0
}

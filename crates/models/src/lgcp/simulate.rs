use rand::RngExt;
use seismetry_numeric::{Interval, Seed, require};
use seismetry_spatial::{Pattern, Point, Window};
use serde::Serialize;

use super::field::{GaussianField, NEGLIGIBLE};
use super::{Lgcp, LgcpWarning};
use crate::Error;
use crate::poisson::EventCount;

/// How to simulate an [`Lgcp`].
///
/// The log-intensity is a Gaussian field of mean −σ²/2, made by circulant embedding. It is constant
/// in cells that are aligned with θ and ζ times as wide as they are long.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LgcpSimulation {
    /// The parameters of the process to simulate.
    pub model: Lgcp,
    /// The number of events. At large σ a count drawn from an intensity varies widely.
    pub count: EventCount,
    /// The most cells in the field, from 10⁴ to 10⁸. Each takes up to 100 bytes. Default: 4 million.
    pub most_cells: usize,
}

/// One realisation of an [`Lgcp`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulatedLgcp {
    /// The epicentres, in km and in random order, with their window.
    pub pattern: Pattern,
    /// Ways in which the field falls short of the model.
    pub warnings: Vec<LgcpWarning>,
}

const CELLS_PER_KAPPA: f64 = 20.0;
const FEWEST_CELLS_PER_KAPPA: f64 = 2.0;
/// A window much smaller than κ still gets this many cells.
const FEWEST_CELLS: f64 = 250_000.0;

impl LgcpSimulation {
    /// Settings for this process and number of events.
    pub fn new(model: Lgcp, count: EventCount) -> Self {
        Self { model, count, most_cells: 4_000_000 }
    }

    /// Simulates the process in `window`.
    ///
    /// # Errors
    ///
    /// A parameter is out of range, or there would be more than 50 million events.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::numeric::Seed;
    /// use seismetry_models::spatial::Window;
    /// use seismetry_models::{EventCount, Lgcp, LgcpSimulation};
    ///
    /// let model = Lgcp { azimuth_deg: 140.0, zeta: 0.25, sigma: 1.2, kappa_km: 2.0, alpha: 1.0 };
    /// let simulation = LgcpSimulation::new(model, EventCount::Exactly(500));
    /// let simulated = simulation.simulate(Window::from_box(0.0, 20.0, 0.0, 20.0)?, Seed::new(1))?;
    /// assert_eq!(simulated.pattern.points().len(), 500);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn simulate(&self, window: Window, seed: Seed) -> Result<SimulatedLgcp, Error> {
        let model = self.model;
        model.validate()?;
        let most_cells = self.most_cells as f64;
        let usable = (1e4..=1e8).contains(&most_cells);
        require(usable, "the number of cells", most_cells, "from 10,000 to 100 million")?;
        let cells = Cells::new(&model, &window, most_cells);
        let correlation = |lag| model.correlation(lag / cells.per_kappa);
        let field = GaussianField::simulate(cells.shape, correlation, seed.child(0));

        // Each cell that may reach into the window, with the running total of the intensity.
        let mut total = 0.0;
        let mut cumulative = Vec::with_capacity(cells.shape[0] * cells.shape[1]);
        for row in 0..cells.shape[0] {
            let reached = cells.columns_reached(row);
            for column in 0..cells.shape[1] {
                if reached.contains(column as f64) {
                    total += (model.sigma * field.at(row, column) - model.sigma.powi(2) / 2.0).exp();
                }
                cumulative.push(total);
            }
        }

        let mut stream = seed.stream(0);
        let count = self.count.draw(total * cells.area_km2, &mut stream)?;
        let candidates = std::iter::repeat_with(|| {
            let level = stream.random::<f64>() * total;
            let cell = cumulative.partition_point(|&sum| sum <= level);
            let (row, column) = (cell / cells.shape[1], cell % cells.shape[1]);
            cells.on_map(row as f64 + stream.random::<f64>(), column as f64 + stream.random::<f64>())
        });
        let inside = |point: &Point| window.contains(*point);
        let points = match self.count {
            EventCount::Exactly(_) => candidates.filter(inside).take(count).collect(),
            EventCount::PerKm2(_) => candidates.take(count).filter(inside).collect(),
        };
        let warnings = [
            (field.negative_share >= NEGLIGIBLE)
                .then_some(LgcpWarning::ApproximateField { negative_share: field.negative_share }),
            (cells.per_kappa < FEWEST_CELLS_PER_KAPPA)
                .then_some(LgcpWarning::CoarseField { cells_per_kappa: cells.per_kappa }),
        ];
        let warnings = warnings.into_iter().flatten().collect();
        Ok(SimulatedLgcp { pattern: Pattern::new(points, window)?, warnings })
    }
}

/// A grid over the window in which the field is isotropic. Rows count along θ, and columns across.
struct Cells {
    shape: [usize; 2],
    per_kappa: f64,
    area_km2: f64,
    origin: Point,
    /// The step on the map from one row to the next, and from one column to the next.
    steps: [Point; 2],
    /// The corners of the window's frame, as a row and a column.
    frame: [[f64; 2]; 4],
}

impl Cells {
    fn new(model: &Lgcp, window: &Window, most_cells: f64) -> Self {
        let (sin, cos) = model.azimuth_deg.to_radians().sin_cos();
        let stretched = |c: Point| [c.x_km * sin + c.y_km * cos, (c.x_km * cos - c.y_km * sin) / model.zeta];
        let frame = window.frame().corners().map(stretched);
        let [along, across] =
            [0, 1].map(|axis| Interval::spanning(frame.map(|c| c[axis])).unwrap_or(Interval::new(0.0, 1.0)));
        let side_km = |cells: f64| {
            let longer_km = along.width().max(across.width());
            (along.width() * across.width() / cells).sqrt().max(longer_km / cells)
        };
        let cell_km = (model.kappa_km / CELLS_PER_KAPPA).min(side_km(FEWEST_CELLS)).max(side_km(most_cells));
        let on_map =
            |u: f64, v: f64| Point::new(u * sin + v * model.zeta * cos, u * cos - v * model.zeta * sin);
        Self {
            shape: [along, across].map(|range| ((range.width() / cell_km).ceil() as usize).max(1)),
            per_kappa: model.kappa_km / cell_km,
            area_km2: cell_km * cell_km * model.zeta,
            origin: on_map(along.low, across.low),
            steps: [on_map(cell_km, 0.0), on_map(0.0, cell_km)],
            frame: frame.map(|[u, v]| [(u - along.low) / cell_km, (v - across.low) / cell_km]),
        }
    }

    fn on_map(&self, row: f64, column: f64) -> Point {
        let [down, right] = self.steps;
        Point::new(
            self.origin.x_km + row * down.x_km + column * right.x_km,
            self.origin.y_km + row * down.y_km + column * right.y_km,
        )
    }

    /// The columns of a row that the frame touches. A peak of the field beyond them would draw
    /// candidates only to have them rejected.
    fn columns_reached(&self, row: usize) -> Interval {
        let band = Interval::new(row as f64, row as f64 + 1.0);
        let corners = self.frame.iter().filter(|corner| band.contains(corner[0])).map(|corner| corner[1]);
        let crossings = (0..4).flat_map(|side| {
            let (a, b) = (self.frame[side], self.frame[(side + 1) % 4]);
            let shares = [band.low, band.high].map(|edge| (edge - a[0]) / (b[0] - a[0]));
            let on_side = shares.into_iter().filter(|share| (0.0..=1.0).contains(share));
            on_side.map(move |share| a[1] + share * (b[1] - a[1]))
        });
        let span = Interval::spanning(corners.chain(crossings)).unwrap_or(Interval::new(0.0, f64::INFINITY));
        Interval::new(span.low.floor(), span.high)
    }
}

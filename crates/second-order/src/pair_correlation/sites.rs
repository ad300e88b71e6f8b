use rayon::prelude::*;
use seismetry_spatial::{Point, StripIndex};

/// The distinct places of a pattern.
///
/// Merging repeats leaves a catalogue with rounded coordinates few enough places to pair one by
/// one. A grid would blur its lattice.
pub(super) struct Sites {
    pub(super) points: Vec<Point>,
    /// The number of the pattern's points at each.
    pub(super) counts: Vec<f64>,
}

impl Sites {
    pub(super) fn new(points: &[Point]) -> Self {
        // Adding zero makes -0 sort with 0.
        let mut sorted: Vec<Point> = points.iter().map(|p| Point::new(p.x_km + 0.0, p.y_km + 0.0)).collect();
        sorted.par_sort_unstable_by(|a, b| a.x_km.total_cmp(&b.x_km).then(a.y_km.total_cmp(&b.y_km)));
        let (points, counts) =
            sorted.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64)).unzip();
        Self { points, counts }
    }

    pub(super) fn coincident_pairs(&self) -> u64 {
        self.counts.iter().map(|&count| count as u64 * (count as u64 - 1) / 2).sum()
    }

    /// The pairs at different places less than `reach_km` apart. Counting stops soon after `enough`.
    pub(super) fn count_pairs(&self, reach_km: f64, enough: u64) -> u64 {
        let index = StripIndex::new(&self.points, reach_km / 2.0);
        let mut pairs = 0;
        for (position, &i) in index.order().iter().enumerate() {
            let runs = index.runs_near(self.points[i], reach_km);
            let later = runs.flat_map(|run| run.start.max(position + 1)..run.end).map(|p| index.order()[p]);
            let near = later.filter(|&j| self.points[i].distance_km(self.points[j]) < reach_km);
            pairs += near.map(|j| (self.counts[i] * self.counts[j]) as u64).sum::<u64>();
            if pairs >= enough {
                break;
            }
        }
        pairs
    }
}

//! Which events the Omori-Utsu law is fitted to, and in which cells.

use seismetry_numeric::Interval;
use statrs::distribution::{DiscreteCDF, Poisson};

use super::likelihood::{Cell, Counts};
use crate::completeness::Completeness;
use crate::episode::Episode;

/// The cells in each decade of time after the mainshock, and after another cause.
const CELLS_PER_DECADE: [f64; 2] = [25.0, 6.0];
/// The first cell after a cause, about a second.
const SHORTEST_DAYS: f64 = 1e-5;

pub(super) struct Counting<'a> {
    episode: &'a Episode,
    completeness: &'a Completeness,
    /// The least level that counts: the one that is complete for half of the time.
    pub(super) least: usize,
}

impl<'a> Counting<'a> {
    pub(super) fn new(episode: &'a Episode, completeness: &'a Completeness, fitted: Interval) -> Self {
        let mut periods = Vec::from_iter(completeness.periods(fitted));
        periods.sort_by_key(|period| period.1);
        let mut days = 0.0;
        let halfway = periods.iter().find(|period| {
            days += period.0.width();
            days >= fitted.width() / 2.0
        });
        Self {
            episode,
            completeness,
            least: halfway.map_or(0, |period| completeness.complete_from(period.1)),
        }
    }

    /// The counts in `stretches` of time, with cells that follow the decay from each cause.
    pub(super) fn counts(&self, stretches: &[Interval], causes_days: Vec<f64>, shift_days: f64) -> Counts {
        let mut cells = Vec::new();
        for (period, peak) in stretches.iter().flat_map(|&stretch| self.completeness.periods(stretch)) {
            let level = self.completeness.complete_from(peak).saturating_sub(self.least);
            let edges = edges(period, &causes_days);
            cells.extend(edges.windows(2).map(|cell| Cell {
                days: Interval::new(cell[0], cell[1]),
                level,
                events: 0.0,
            }));
        }
        let highest = cells.iter().map(|cell| cell.level).max().unwrap_or(0);
        let mut by_level = vec![0.0; highest + 1];
        for cell in &mut cells {
            for level in self.levels_during(cell.days) {
                cell.events += 1.0;
                by_level[level.min(highest)] += 1.0;
            }
        }
        Counts { cells, by_level, causes_days, shift_days, restrains_c: true }
    }

    /// The stretches before `until_days` that show the background: of 20 equal ones, those without a burst.
    pub(super) fn quiet_stretches(&self, until_days: f64) -> Vec<Interval> {
        const STRETCHES: u32 = 20;
        const BEYOND_CHANCE: f64 = 1e-3;
        let start = self.episode.span.low;
        let edge = |number: u32| start + (until_days - start) * f64::from(number) / f64::from(STRETCHES);
        let stretches = (0..STRETCHES).map(|number| Interval::new(edge(number), edge(number + 1)));
        let counted = |stretch| (self.levels_during(stretch).count() as u64, stretch);
        let mut quiet = Vec::from_iter(stretches.filter(|stretch| stretch.low < stretch.high).map(counted));
        quiet.sort_by_key(|stretch| stretch.0);
        while let [others @ .., (most, _)] = &quiet[..] {
            let usual = (others.iter().map(|other| other.0).sum::<u64>() + 1) as f64 / others.len() as f64;
            if *most == 0 || !Poisson::new(usual).is_ok_and(|law| law.sf(most - 1) < BEYOND_CHANCE) {
                break;
            }
            quiet.pop();
        }
        quiet.into_iter().map(|stretch| stretch.1).collect()
    }

    fn levels_during(&self, days: Interval) -> impl Iterator<Item = usize> {
        self.completeness.periods(days).flat_map(|(period, peak)| {
            let complete = self.completeness.complete_from(peak);
            let events =
                self.episode.during(period).iter().filter(|event| event.index != self.episode.main.index);
            let levels = events.filter_map(|event| self.completeness.level_of(event.mag));
            levels.filter(move |&level| level >= complete).filter_map(|level| level.checked_sub(self.least))
        })
    }
}

/// The edges of the cells of one period, from its start to its end.
pub(super) fn edges(period: Interval, causes_days: &[f64]) -> Vec<f64> {
    let mut edges = vec![period.low, period.high];
    for (cause, &from_days) in causes_days.iter().enumerate() {
        let growth = 10_f64.powf(1.0 / CELLS_PER_DECADE[cause.min(1)]);
        let first = (period.low - from_days).max(SHORTEST_DAYS);
        let lags = std::iter::successors(Some(first * growth), |lag| Some(lag * growth));
        let later = [0.0].into_iter().chain(lags).map(|lag| from_days + lag);
        edges.extend(later.take_while(|&days| days < period.high).filter(|&days| days > period.low));
    }
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    edges
}

//! The two formats that pyCSEP reads: simulated catalogues, and rates on a grid. Both cover the longest time asked for.

use std::fmt::Write as _;
use std::io::{self, Write};

use seismetry_etas::SimulatedFuture;

use super::map::RateMap;
use super::{ForecastCell, ForecastFindings, tidy};

const MAG_BIN: f64 = 0.1;

/// It simulates them again, so that they are never all in memory.
pub(super) fn write_catalogues(
    found: &ForecastFindings,
    map: &RateMap,
    file: &mut dyn Write,
) -> io::Result<()> {
    // No depths are simulated.
    let depth_km = found.past.depths_km.low;
    let rows = |number: usize, future: &SimulatedFuture| {
        let mut text = String::new();
        // pyCSEP refuses an event outside the cells of its region.
        let is_on_grid =
            |&place: &[f64; 2]| map.cells.holding(place).is_some_and(|cell| map.grid.areas[cell] > 0.0);
        let placed = future.events.iter().filter_map(|event| {
            Some((
                map.cells.coordinates(event.point).filter(is_on_grid)?,
                event.mag,
                found.at.plus_days(event.time_days)?,
            ))
        });
        for (id, ([east, north], mag, time)) in placed.enumerate() {
            let (mag, time) = ((mag * 1e3 + 1e-6).floor() / 1e3, time.to_string());
            _ = writeln!(
                text,
                "{east},{north},{mag},{},{depth_km},{number},{id}",
                time.trim_end_matches('Z')
            );
        }
        // Without this row, empty catalogues at the end would be lost.
        if text.is_empty() && number + 1 == found.simulations {
            _ = writeln!(text, ",,,,,{number},");
        }
        text
    };
    writeln!(file, "lon,lat,mag,time_string,depth,catalog_id,event_id")?;
    found.forecaster.try_simulate(found.simulations, rows, |text| file.write_all(text.as_bytes()))
}

/// Each cell's events are shared among bins of magnitude by the Gutenberg-Richter law.
pub(super) fn write_rates(found: &ForecastFindings, file: &mut dyn Write) -> io::Result<()> {
    let (range, depths_km) = (found.max_mag - found.min_mag, found.past.depths_km);
    let above = |bin: usize| 10_f64.powf(-found.b_value.value * (bin as f64 * MAG_BIN).min(range));
    let bins = (range / MAG_BIN - 1e-6).ceil() as usize;

    let bin = |bin: usize| {
        let [low, high] = [bin, bin + 1].map(|edge| tidy(found.min_mag + edge as f64 * MAG_BIN));
        (format!("{low} {high}"), (above(bin) - above(bin + 1)) / (1.0 - above(bins)))
    };
    let bins = Vec::from_iter((0..bins).map(bin));
    for ForecastCell { longitudes, latitudes, expected } in found.cells() {
        let cell =
            [longitudes, latitudes, depths_km].map(|range| format!("{} {}", range.low, range.high)).join(" ");
        bins.iter()
            .try_for_each(|(mags, share)| writeln!(file, "{cell} {mags} {:.4e} 1", expected * share))?;
    }
    Ok(())
}

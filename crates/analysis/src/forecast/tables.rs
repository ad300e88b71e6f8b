//! A forecast as tables, for a person and for other programs.

use seismetry_etas::{CountForecast, Estimate};
use seismetry_figures::report::Block;

use super::sentences::{chance, label, span};
use super::{ForecastFindings, csep, usgs};
use crate::text::{counted, date, known_facts, significant, table};
use crate::{Error, LargeFile, Present, Table};

impl Present for ForecastFindings {
    fn describe(&self) -> Vec<Block> {
        let about = |Estimate { value, error, .. }: Estimate| format!("{value:.2} ± {error:.2}");
        let sequence = self.sequence.as_ref();
        let events = counted(self.events, "event", "events");
        let facts = known_facts([
            ("From", Some(self.at.to_string())),
            (
                "Counted",
                Some(format!("{}  ({} km²)", self.area_in_words(), significant(self.area.area_km2, 2))),
            ),
            (
                "Rests on",
                Some(format!("{events} from M {}, and {} simulations", self.min_mag, self.simulations)),
            ),
            (
                "Sequence",
                sequence.and_then(|found| Some((found.fit?, date(found.start)))).map(|(fit, since)| {
                    format!(
                        "{} of them since {since}, with a = {} and p = {}",
                        fit.events,
                        about(fit.a),
                        about(fit.p)
                    )
                }),
            ),
            ("Magnitudes", Some(format!("b = {}, up to M {:.1}", about(self.b_value), self.max_mag))),
        ]);
        let rows = self.by_time().flat_map(|(forecasts, larger)| {
            let counted = |forecast: &CountForecast| {
                let CountForecast { min_mag, expected, median, interval, probability, .. } = forecast;
                let range = format!("{} to {}", interval.low, interval.high);
                let mean = if *expected < 0.001 { "under 0.001".into() } else { significant(*expected, 2) };
                [format!("M ≥ {min_mag}"), chance(*probability), median.to_string(), range, mean]
            };
            let [size, blank] = [format!("M > {:.1}", self.larger_than), String::new()];
            let rows = forecasts.iter().map(counted).chain([[
                size,
                chance(larger.probability),
                blank.clone(),
                blank.clone(),
                blank,
            ]]);
            let headings =
                [label(larger.days).to_lowercase()].into_iter().chain(std::iter::repeat(String::new()));
            headings.zip(rows).map(|(heading, row)| [heading].into_iter().chain(row))
        });
        let header = ["Within", "Size", "Chance of any", "Median", "95% of counts", "Mean"];
        vec![facts, table(&header, rows), Block::Note(self.in_words())]
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let (forecasts, larger) = self.headline_time();
        let first = &forecasts[0];
        vec![
            ("In the next", span(larger.days)),
            ("From", format!("M {}", first.min_mag)),
            ("Chance of any", chance(first.probability)),
            ("95% of counts", format!("{} to {}", first.interval.low, first.interval.high)),
            ("Larger", format!("{} above M {:.1}", chance(larger.probability), self.larger_than)),
        ]
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let table = Table::of("forecasts", &self.forecasts)
            .column("days", |forecast| forecast.days)
            .column("min_mag", |forecast| forecast.min_mag)
            .column("expected", |forecast| forecast.expected)
            .column("median", |forecast| forecast.median as usize)
            .column("low", |forecast| forecast.interval.low as usize)
            .column("high", |forecast| forecast.interval.high as usize)
            .column("probability", |forecast| forecast.probability);
        let cells = Table::of("cells", self.cells())
            .column("west", |cell| cell.longitudes.low)
            .column("east", |cell| cell.longitudes.high)
            .column("south", |cell| cell.latitudes.low)
            .column("north", |cell| cell.latitudes.high)
            .column("expected", |cell| cell.expected);
        Ok([table.finish()].into_iter().chain(self.maps.1.is_some().then(|| cells.finish())).collect())
    }

    fn exports(&self) -> Result<Vec<(String, String)>, Error> {
        Ok(vec![("forecast.json".into(), format!("{}\n", usgs::document(self)))])
    }

    fn large_files(&self) -> Vec<LargeFile<'_>> {
        let Some(map) = &self.maps.1 else { return Vec::new() };
        vec![
            LargeFile {
                name: "catalogues.csv",
                write: Box::new(|file| csep::write_catalogues(self, map, file)),
            },
            LargeFile { name: "rates.dat", write: Box::new(|file| csep::write_rates(self, file)) },
        ]
    }
}

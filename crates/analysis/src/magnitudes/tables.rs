//! The findings as tables, for a person and in CSV.

use seismetry_catalogue::Time;
use seismetry_figures::report::Block;
use seismetry_magnitudes::{BValue, BVariation, LocalB, Weichert, Windows};
use seismetry_numeric::{Confidence, Interval};
use seismetry_spatial::Place;

use super::MagnitudeFindings;
use super::sentences::{p_in_words, variation_in_words};
use crate::text::{cell, facts, known_facts, significant, table};
use crate::{Error, Explain, Present, Table};

impl Present for MagnitudeFindings {
    fn describe(&self) -> Vec<Block> {
        let (fit, found) = (&self.fit, self.fit.completeness);
        let or_none = |text: Option<String>| text.unwrap_or_else(|| "none".to_owned());
        let good_fit = found.goodness_of_fit.zip(found.goodness_of_fit_percent);
        let good_fit = good_fit.map(|(mc, level)| format!("{mc}  (at {level}%)"));
        let over_time = Interval::spanning(self.mc_over_time.iter().filter_map(|period| period.mc));
        let assessment = &self.assessment;
        let law = assessment.law_p_value.map(|p| significant(p, 2)).zip(assessment.law_distance);
        let (events, periods) = (fit.distribution.cumulative[0], self.mc_over_time.len());
        let rows = [
            ("Events", Some(format!("{events}, of which {} reach Mc", fit.b.events))),
            ("Bin width", Some(fit.bin_width.to_string())),
            ("Mc", Some(fit.mc.to_string())),
            ("  by maximum curvature", Some(found.maximum_curvature.to_string())),
            ("  by b-stability", Some(or_none(found.b_stability.map(|mc| mc.to_string())))),
            ("  by goodness of fit", Some(or_none(good_fit))),
            ("  by Kolmogorov-Smirnov", Some(or_none(found.kolmogorov_smirnov.map(|mc| mc.to_string())))),
            ("  over time", over_time.map(|mc| format!("{} to {}, in {periods} periods", mc.low, mc.high))),
            ("b-value", Some(self.b_to_quote())),
            ("  classic", Some(with_error(fit.b))),
            (
                "  b-positive",
                self.b_positive.map(|b| format!("{}  (from {} rises)", with_error(b), b.events)),
            ),
            ("  b-more-positive", assessment.b_more_positive.map(with_error)),
            ("a-value", Some(format!("{:.2}", self.a_value))),
            ("  classic", Some(format!("{:.2}", fit.a_value))),
            ("  a-positive", self.a_values.a_positive.map(|a| format!("{a:.2}"))),
            ("  a-more-positive", self.a_values.a_more_positive.map(|a| format!("{a:.2}"))),
            ("Fit of the law", law.map(|(p, distance)| format!("p = {p}, distance {distance:.3}"))),
        ];
        let mut blocks = vec![known_facts(rows), Block::Note(assessment.reason.clone())];
        blocks.extend(self.weichert.as_ref().map(describe_weichert));
        blocks.extend(self.variation.iter().flat_map(BVariation::describe));
        blocks
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        vec![
            ("Events", self.fit.distribution.cumulative[0].to_string()),
            ("Mc", self.fit.mc.to_string()),
            ("Above Mc", self.fit.b.events.to_string()),
            ("b-value", self.b_to_quote()),
            ("Classic", with_error(self.fit.b)),
            ("b-positive", self.b_positive.map(with_error).unwrap_or_default()),
        ]
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let counts = &self.fit.distribution;
        let bins = Table::of("frequency-magnitude", 0..counts.count.len())
            .column("magnitude", |&bin| counts.magnitude[bin])
            .column("count", |&bin| counts.count[bin])
            .column("cumulative", |&bin| counts.cumulative[bin]);
        let periods = Table::of("mc-over-time", &self.mc_over_time)
            .column("start", |period| period.start)
            .column("end", |period| period.end)
            .column("events", |period| period.events)
            .column("mc", |period| period.mc);
        let mut tables = vec![bins.finish()];
        tables.extend(self.variation.as_ref().map_or(Ok(Vec::new()), Present::tables)?);
        tables.extend((!self.mc_over_time.is_empty()).then(|| periods.finish()));
        Ok(tables)
    }
}

impl MagnitudeFindings {
    fn b_to_quote(&self) -> String {
        let confidence = self.assessment.confidence;
        let preferred = self.assessment.preferred_b.filter(|_| confidence > Confidence::None);
        let Some(preferred) = preferred else { return "none to quote".into() };
        format!("{}  ({}, {confidence} by the magnitudes alone)", preferred.b, preferred.estimator)
    }
}

impl Present for BVariation<Time> {
    fn describe(&self) -> Vec<Block> {
        /// More rows than this are left to the CSV file.
        const MOST_ROWS: usize = 16;
        let estimates = self.windows.estimates();
        let filled = estimates.iter().filter(|local| local.b_value.is_some()).count();
        let windows = format!("{}, of about {} events each", estimates.len(), self.window_events);
        let rows = [
            ("Windows", Some(format!("{windows}; {filled} have a b-value"))),
            ("Spacing", self.spacing_km.map(|km| format!("{km} km"))),
            ("Greatest radius", self.max_radius_km.map(|km| format!("{km} km"))),
            ("Estimator", Some(self.estimator.to_string())),
            ("Test of one b", self.p_value.map(p_in_words)),
        ];
        let mut blocks = vec![known_facts(rows)];
        let (heading, places): (_, Vec<String>) = match &self.windows {
            Windows::Depth(rows) => {
                ("Depth (km)", rows.iter().map(|row| significant(row.depth_km, 3)).collect())
            }
            Windows::Time(rows) => ("Time", rows.iter().map(|row| row.time.to_string()).collect()),
            _ => Default::default(),
        };
        let row = |(place, local): (&String, &LocalB)| {
            let b = local.b_value.zip(local.b_value_error).map(|(b, error)| format!("{b:.2} ± {error:.2}"));
            [place.clone(), local.events.to_string(), cell(local.mc), cell(b)]
        };
        if filled > 0 && !places.is_empty() {
            let shown = places.iter().zip(&estimates).step_by(places.len().div_ceil(MOST_ROWS));
            blocks.push(table(&[heading, "Events", "Mc", "b"], shown.map(row)));
        }
        let verdict = self.verdict();
        let headline = verdict.headline(&format!("that {}", variation_in_words(self.by)));
        blocks.push(Block::Note(format!("{headline} {}", verdict.explanation()).trim_end().into()));
        blocks
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let table = Table::of(format!("b-by-{}", self.by), self.windows.estimates().into_iter().enumerate());
        let table = match &self.windows {
            Windows::Depth(windows) => table
                .column("depth_km", |&(at, _)| windows[at].depth_km)
                .column("min_depth_km", |&(at, _)| windows[at].min_depth_km)
                .column("max_depth_km", |&(at, _)| windows[at].max_depth_km),
            Windows::Time(windows) => table
                .column("time", |&(at, _)| windows[at].time)
                .column("start", |&(at, _)| windows[at].start)
                .column("end", |&(at, _)| windows[at].end),
            Windows::Map(nodes) => {
                let is_planar = nodes.first().is_some_and(|node| matches!(node.place, Place::Planar(_)));
                table
                    .place(is_planar, |&(at, _)| nodes[at].place)
                    .column("radius_km", |&(at, _)| nodes[at].radius_km)
            }
            Windows::Section(nodes) => table
                .column("along_km", |&(at, _)| nodes[at].along_km)
                .column("depth_km", |&(at, _)| nodes[at].depth_km)
                .column("radius_km", |&(at, _)| nodes[at].radius_km),
        };
        let table = table
            .column("events", |(_, local)| local.events)
            .column("mc", |(_, local)| local.mc)
            .column("b_value", |(_, local)| local.b_value)
            .column("b_value_error", |(_, local)| local.b_value_error);
        Ok(vec![table.finish()])
    }
}

fn describe_weichert(found: &Weichert) -> Block {
    let Interval { low, high } = found.years;
    let rate = [found.rate_per_year, found.rate_per_year_error].map(|rate| significant(rate, 3));
    facts([
        ("Weichert's b", format!("{:.3} ± {:.3}", found.b_value, found.b_value_error)),
        ("  yearly a-value", format!("{:.3}", found.a_value)),
        ("  yearly rate", format!("{} ± {}, from magnitude {}", rate[0], rate[1], found.mc)),
        ("  complete events", format!("{}, from {low:.1} to {high:.1}", found.events)),
    ])
}

fn with_error(b: BValue) -> String {
    format!("{b:.3}")
}

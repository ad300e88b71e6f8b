//! `seismetry sequence` on the clear mainshocks of California and Japan, each cut after 1, 7, 30 and 365 days.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use rayon::prelude::*;
use seismetry::catalogue::{Catalogue, Region, Selection, Time};
use seismetry::numeric::Confidence;
use seismetry::sequences::SequenceKind;
use seismetry::{Analysis, Sample, SequenceAnalysis, SequenceFindings};

use crate::data::{self, Data};
use crate::output::Output;
use crate::table::Table;

const CUTS_DAYS: [f64; 4] = [1.0, 7.0, 30.0, 365.0];
const SOURCE: &str = "USGS ComCat";

/// How a user points at the sequence.
#[derive(Clone, Copy)]
enum Way {
    Named,
    /// By a box, and a start so many days before the mainshock.
    Boxed(f64),
    /// The same, from a file that holds nothing else.
    Alone(f64),
}

const WAYS: [(&str, Way); 5] = [
    ("The whole file, with --mainshock TIME,MAG", Way::Named),
    ("A box, from a year before", Way::Boxed(365.0)),
    ("A box, from a day before", Way::Boxed(1.0)),
    ("A file of that box, from 30 days before", Way::Alone(30.0)),
    ("A file of that box, from the mainshock", Way::Alone(1e-4)),
];

struct Mainshock {
    file: String,
    time: Time,
    latitude: f64,
    longitude: f64,
    mag: f64,
}

pub(super) fn run(data: &Data, output: &Output) -> Result<()> {
    let list = std::fs::read_to_string(data.own("forecast/mainshocks.csv", SOURCE)?)?;
    let clear = list.lines().filter(|line| line.ends_with(",yes"));
    let mainshocks: Vec<Mainshock> = clear.map(Mainshock::parse).collect::<Result<_>>()?;
    let mut catalogues = BTreeMap::new();
    for Mainshock { file, .. } in &mainshocks {
        if !catalogues.contains_key(file) {
            catalogues.insert(file, data::read(&[data.own(&format!("forecast/{file}"), SOURCE)?])?);
        }
    }
    let cuts = Vec::from_iter(mainshocks.iter().flat_map(|main| CUTS_DAYS.map(|days| (main, days))));
    let mut scores =
        Table::new(&["Run as", "Cuts", "Aftershocks", "Firm", "Swarm", "With a fit", "That bounds p"]);
    let mut misses = Table::new(&["Run as", "Mainshock", "Days", "Kind", "Why"]);
    for (name, way) in WAYS {
        let describe = |&(main, days): &(&Mainshock, f64)| main.describe(&catalogues[&main.file], days, way);
        let all: Vec<SequenceFindings> = cuts.par_iter().map(describe).collect::<Result<_>>()?;
        let mut counts = [0; 6];
        for (found, (main, days)) in all.iter().zip(&cuts) {
            let (anatomy, omori) = (&found.anatomy, found.anatomy.omori);
            let is_of_it = found.mainshock.time == main.time;
            let is_right = is_of_it && anatomy.kind == SequenceKind::MainshockAftershock;
            let marks = [
                true,
                is_right,
                is_right && anatomy.confidence == Confidence::Firm,
                anatomy.kind == SequenceKind::Swarm,
                is_of_it && omori.is_some(),
                is_of_it && omori.is_some_and(|fit| fit.bounds_p()),
            ];
            counts.iter_mut().zip(marks).for_each(|(count, mark)| *count += usize::from(mark));
            if !is_right {
                let why = if is_of_it {
                    anatomy.doubt.clone()
                } else {
                    Some(format!("took {}", found.mainshock.time))
                };
                let event = format!("M {} at {}", main.mag, main.time);
                misses.push([
                    name.into(),
                    event,
                    days.to_string(),
                    anatomy.kind.to_string(),
                    why.unwrap_or_default(),
                ]);
            }
        }
        scores.push([name.to_owned()].into_iter().chain(counts.map(|count| count.to_string())));
    }
    output.table("sequence-cuts", "Cuts of clear mainshock sequences", &scores)?;
    output.table("sequence-misses", "Those that were not called its aftershocks", &misses)
}

impl Mainshock {
    fn parse(line: &str) -> Result<Self> {
        let mut cells = line.split(',');
        let mut cell = || cells.next().with_context(|| format!("too few cells in {line:?}"));
        Ok(Self {
            file: cell()?.into(),
            time: cell()?.parse()?,
            latitude: cell()?.parse()?,
            longitude: cell()?.parse()?,
            mag: cell()?.parse()?,
        })
    }

    fn describe(&self, catalogue: &Catalogue, days: f64, way: Way) -> Result<SequenceFindings> {
        let (mut analysis, mut selection) = (SequenceAnalysis::default(), Selection::default());
        selection.end = self.time.plus_days(days);
        let (Way::Boxed(lead_days) | Way::Alone(lead_days)) = way else {
            analysis.mainshock = Some(format!("{},{}", self.time, self.mag));
            return Ok(analysis.run(&Sample::new(catalogue, &selection, None)?)?.findings);
        };
        selection.start = self.time.plus_days(-lead_days);
        // Two rupture lengths and 20 km on each side.
        let north = (2.0 * 10_f64.powf(0.59 * self.mag - 2.44) + 20.0) / 111.2;
        let east = north / self.latitude.to_radians().cos();
        let (latitude, longitude) = (self.latitude, self.longitude);
        let region = Region::from_box(longitude - east, longitude + east, latitude - north, latitude + north);
        let boxed = Sample::new(catalogue, &selection, Some(&region))?;
        let alone = Sample::new(boxed.catalogue(), &Selection::default(), None)?;
        Ok(analysis.run(if matches!(way, Way::Alone(_)) { &alone } else { &boxed })?.findings)
    }
}

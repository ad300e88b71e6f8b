//! Whether the same faults come back under other seeds, and when some of the events are taken away.

use std::collections::HashMap;

use anyhow::Result;
use seismetry::catalogue::{Catalogue, Event, Region, Selection};
use seismetry::numeric::Seed;
use seismetry::{Analysis, FaultAnalysis, Sample};

use super::{Found, find};
use crate::data::{self, Data};
use crate::fixture;
use crate::table::Table;

const LARGEST: usize = 20;
const LISTS: [&str; 3] = ["fault-sequences.csv", "more-fault-sequences.csv", "further-fault-sequences.csv"];

pub(super) fn table(data: &Data, south: &Catalogue) -> Result<Table> {
    let found = find(south)?;
    let sample = |seed: u64| {
        Ok::<_, anyhow::Error>(Sample::new(south, &Selection::default(), None)?.with_seed(Seed::new(seed)))
    };
    let mut by_seed = [true; LARGEST];
    for seed in 101..=103 {
        let recurs = recurring(&found, &FaultAnalysis::default().run(&sample(seed)?)?);
        by_seed.iter_mut().zip(recurs).for_each(|(always, recurs)| *always &= recurs);
    }
    let count = |recurs: [bool; LARGEST]| recurs.into_iter().filter(|&recurs| recurs).count().to_string();
    let thinned =
        thinned(south).map(|part| Ok(count(recurring(&found, &find(&part)?)))).collect::<Result<Vec<_>>>()?;
    let (changed, sequences) = changing_confidence(data)?;

    let mut table = Table::new(&["Steadiness", "Result"]);
    table.push([
        "Of the 20 largest surfaces, those that recur under each of three other seeds".into(),
        count(by_seed),
    ]);
    table.push(["Those that recur without a tenth of the events, in three tries".into(), thinned.join(", ")]);
    table.push([
        format!("Of {sequences} sequences, those whose confidence changes over five seeds"),
        changed.to_string(),
    ]);
    Ok(table)
}

/// The catalogue without every tenth event, from the first, the second and the third on.
pub(super) fn thinned(catalogue: &Catalogue) -> impl Iterator<Item = Catalogue> {
    (0..3).map(|dropped| {
        catalogue.subset(&Vec::from_iter((0..catalogue.len()).filter(|event| event % 10 != dropped)))
    })
}

/// For each of the largest surfaces, whether one of the `other`'s has half of the events that either has (Jaccard).
fn recurring(found: &Found, other: &Found) -> [bool; LARGEST] {
    let surfaces: HashMap<_, _> = found
        .catalogue()
        .events()
        .map(|event| (event.id(), found.faults.surface_of(event.index())))
        .collect();
    let pair = |event: Event<'_>| Some((*surfaces.get(&event.id())?, other.faults.surface_of(event.index())));
    let (mut both, mut firsts, mut seconds) = (HashMap::new(), HashMap::new(), HashMap::new());
    for (first, second) in other.catalogue().events().filter_map(pair) {
        *both.entry((first, second)).or_insert(0) += 1;
        *firsts.entry(first).or_insert(0) += 1;
        *seconds.entry(second).or_insert(0) += 1;
    }
    std::array::from_fn(|index| {
        let mut own =
            both.iter().filter(|((first, second), _)| *first == Some(index + 1) && second.is_some());
        own.any(|((first, second), &shared)| 2 * shared >= firsts[first] + seconds[second] - shared)
    })
}

/// How many of the listed sequences change their confidence with the seed, and how many there are.
fn changing_confidence(data: &Data) -> Result<(usize, usize)> {
    let (mut catalogues, mut changes) = (HashMap::new(), Vec::new());
    for list in LISTS {
        for row in csv::Reader::from_path(fixture(&format!("regions/{list}")))?.into_deserialize() {
            let row: HashMap<String, String> = row?;
            if !catalogues.contains_key(&row["file"]) {
                let catalogue = data::read(&[data.own(&row["file"], "the SCEDC or the NCEDC")?])?;
                catalogues.insert(row["file"].clone(), catalogue);
            }
            let mut selection = Selection::default();
            (selection.start, selection.end) = (Some(row["start"].parse()?), Some(row["end"].parse()?));
            let region = Region::from_box(
                row["west"].parse()?,
                row["east"].parse()?,
                row["south"].parse()?,
                row["north"].parse()?,
            );
            let confidence = |seed: u64| {
                let sample = Sample::new(&catalogues[&row["file"]], &selection, Some(&region))?
                    .with_seed(Seed::new(seed));
                Ok(FaultAnalysis::default().run(&sample)?.faults.confidence)
            };
            let confidences = (1..=5).map(confidence).collect::<Result<Vec<_>>>()?;
            changes.push(confidences.iter().any(|&confidence| confidence != confidences[0]));
        }
    }
    Ok((changes.iter().filter(|&&changes| changes).count(), changes.len()))
}

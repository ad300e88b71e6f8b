//! Rust's side of `bench.py`: runs one analysis on a file, and prints its result and least time as JSON.

use std::io::{self, Write};
use std::time::Instant;

use anyhow::{Result, bail};
use seismetry::catalogue::{Catalogue, Reader, Selection};
use seismetry::{Analysis, ClusterAnalysis, FaultAnalysis, MagnitudeAnalysis, RipleyAnalysis, Sample};
use serde_json::{Value, json};

fn main() -> Result<()> {
    let [_, name, file, runs] = &Vec::from_iter(std::env::args())[..] else {
        bail!("give an analysis, a file and a number of runs");
    };
    let (catalogue, runs) = (Reader::default().read([file.as_str()])?.catalogue, runs.parse()?);
    let timed = match name.as_str() {
        "magnitudes" => time(&MagnitudeAnalysis::default(), &catalogue, runs),
        "ripley" => time(&RipleyAnalysis::default(), &catalogue, runs),
        "clusters" => time(&ClusterAnalysis::default(), &catalogue, runs),
        "faults" => time(&FaultAnalysis::default(), &catalogue, runs),
        _ => bail!("there is no benchmark of {name}"),
    };
    Ok(writeln!(io::stdout(), "{}", timed?)?)
}

fn time(analysis: &impl Analysis, catalogue: &Catalogue, runs: usize) -> Result<Value> {
    let (mut seconds, mut result) = (f64::INFINITY, Value::Null);
    for _ in 0..runs {
        let start = Instant::now();
        let found = analysis.run(&Sample::new(catalogue, &Selection::default(), None)?)?;
        seconds = seconds.min(start.elapsed().as_secs_f64());
        result = serde_json::to_value(found)?;
    }
    Ok(json!({"seconds": seconds, "result": result}))
}

//! The tables and figures of Ross (2024).

mod synthetic;

use std::path::PathBuf;

use anyhow::{Context, Result};
use seismetry::catalogue::{Catalogue, Region, Selection};
use seismetry::figures::Figure;
use seismetry::numeric::Interval;
use seismetry::second_order::{BootstrapUnit, Dip, Orientation};
use seismetry::{Analysis, DipAnalysis, DipFindings, Sample, plots};
use serde::Deserialize;

use crate::data::{self, Data};
use crate::fixture;
use crate::output::{Output, progress_bar};
use crate::table::Table;

#[derive(clap::Args, Default)]
pub(crate) struct Args {
    /// Hypocentres of southern California [default: the full Hauksson catalogue if the data folder
    /// has it, and otherwise south-hypocentres.csv.gz]
    #[arg(long, value_name = "FILE")]
    catalogue: Option<PathBuf>,
    /// Resample single events, as the paper does, and not blocks
    #[arg(long)]
    resample_events: bool,
    /// Stop after the synthetic cases, which need no data
    #[arg(long, conflicts_with = "catalogue")]
    synthetic_only: bool,
}

/// A row of `fixtures/published/dip.csv`. A range that the paper gives for all scales stands at each.
#[derive(Deserialize)]
struct Published {
    region: String,
    top_km: f64,
    bottom_km: f64,
    events: usize,
    radius_km: f64,
    dip_low_deg: Option<f64>,
    dip_high_deg: Option<f64>,
    side: String,
    remark: String,
}

const FULL_CATALOGUE: &str = "sc_1981_2019_1d_3d_gc_soda_noqb_v0.gc";
const FULL_CATALOGUE_FOLDER: &str = "https://service.scedc.caltech.edu/ftp/catalogs/hauksson/Socal_DD/";
const DEPTH_KM: Interval = Interval::new(0.0, 22.0);
/// As in the paper.
const RESAMPLES: usize = 1000;
const SLICED_REGION: &str = "San Jacinto (Trifurcation)";

impl Args {
    pub(super) fn run(self, data: &Data, output: &Output) -> Result<()> {
        synthetic::run(output)?;
        if self.synthetic_only {
            return Ok(());
        }
        let stand_in = || data.find("south-hypocentres.csv.gz");
        let path = match self.catalogue.or_else(|| data.find(FULL_CATALOGUE)).or_else(stand_in) {
            Some(path) => path,
            None => data.own(FULL_CATALOGUE, &format!("{FULL_CATALOGUE_FOLDER}{FULL_CATALOGUE}"))?,
        };
        let source = path.file_name().unwrap_or_default().display().to_string();
        let unit = if self.resample_events { BootstrapUnit::Events } else { BootstrapUnit::Blocks };
        let found = analyse(&relocated(data::read(&[path])?), unit)?;
        tabulate(&found, &source, output)?;
        draw(&found, output)
    }
}

/// The paper keeps the events that GrowClust relocated, which the full catalogue marks `gc`.
fn relocated(catalogue: Catalogue) -> Catalogue {
    let is_marked = |details: &str| details.split(' ').any(|word| word == "gc");
    let marked = catalogue.events().filter(|event| event.column("details").is_some_and(is_marked));
    let indices: Vec<usize> = marked.map(|event| event.index()).collect();
    if indices.is_empty() { catalogue } else { catalogue.subset(&indices) }
}

fn analyse(catalogue: &Catalogue, unit: BootstrapUnit) -> Result<Vec<(String, DipFindings)>> {
    let mut analysis = DipAnalysis::default();
    (analysis.resample, analysis.bootstrap) = (unit, RESAMPLES);
    let regions = Region::read(fixture("regions/dip-11.geojson"))?;
    let bar = progress_bar("Regions", regions.len());
    let mut run = |region: &Region| {
        analysis.depth_slices_km = (region.name() == SLICED_REGION).then(|| vec![8.0, 13.0]);
        analysis.estimate(&Sample::new(catalogue, &between(DEPTH_KM), Some(region))?).inspect(|_| bar.inc(1))
    };
    regions
        .iter()
        .map(|region| Ok((region.name().into(), run(region).context(region.name().to_owned())?)))
        .collect()
}

fn tabulate(found: &[(String, DipFindings)], source: &str, output: &Output) -> Result<()> {
    let header = [
        "Region",
        "Events (published)",
        "r (km)",
        "Published",
        "Grid maximum",
        "Off by (°)",
        "Centre",
        "95% interval (°)",
        "Second mode",
        "Isotropy p",
    ];
    let [mut regions, mut slices] = [(); 2].map(|()| Table::new(&header));
    for published in csv::Reader::from_path(fixture("published/dip.csv"))?.deserialize() {
        let published: Published = published?;
        let Published { region, top_km, bottom_km, radius_km, .. } = &published;
        let (_, findings) = found
            .iter()
            .find(|(name, _)| name == region)
            .with_context(|| format!("{region} has no outline"))?;
        let slice =
            findings.depth_slices.iter().find(|slice| slice.depth_km == Interval::new(*top_km, *bottom_km));
        let (table, name, events, scales) = match slice {
            Some(slice) => (&mut slices, format!("{top_km}-{bottom_km} km"), slice.events, &slice.scales),
            None => (&mut regions, region.clone(), findings.events, &findings.scales),
        };
        let computed =
            scales.iter().find(|dip| dip.radius_km == *radius_km).map(|dip| published.compare(dip));
        let given =
            [name, format!("{events} ({})", published.events), radius_km.to_string(), published.describe()];
        table.push(given.into_iter().chain(computed.unwrap_or_default()));
    }
    let key = "as dip / dip direction";
    output.table("regions", &format!("The 11 model-drawn regions in {source}, {key}"), &regions)?;
    output.table("trifurcation", &format!("The Trifurcation area by depth, {key}"), &slices)
}

/// Fig. 6, 8 and 9 have a column for each region, and Fig. 7 one for each slice.
fn draw(found: &[(String, DipFindings)], output: &Output) -> Result<()> {
    for (name, group) in [("fig6", 0..4), ("fig8", 4..7), ("fig9", 7..11)] {
        output.figure(
            name,
            &columns(found[group].iter().map(|(name, found)| (name.clone(), &found.scales[..])).collect()),
        )?;
    }
    let slices = found.iter().flat_map(|(_, found)| &found.depth_slices);
    let slices = slices
        .map(|slice| (format!("{}-{} km deep", slice.depth_km.low, slice.depth_km.high), &slice.scales[..]));
    output.figure("fig7", &columns(slices.collect()).title(SLICED_REGION))
}

fn columns(columns: Vec<(String, &[Dip])>) -> Figure {
    let rows = columns.iter().map(|(_, scales)| scales.len()).min().unwrap_or(0);
    let diagrams = (0..rows).flat_map(|row| {
        columns.iter().map(move |(name, scales)| {
            plots::stereogram(&scales[row]).title(format!("{name}, r = {} km", scales[row].radius_km))
        })
    });
    let distributions =
        columns.iter().filter_map(|(_, scales)| Some(plots::dip_distribution(scales)?.size(280.0, 180.0)));
    Figure::grid(columns.len(), diagrams.chain(distributions))
}

impl Published {
    fn dips_deg(&self) -> Option<Interval> {
        Some(Interval::new(self.dip_low_deg?, self.dip_high_deg?))
    }

    fn describe(&self) -> String {
        let dips = self.dips_deg().map(|Interval { low, high }| {
            let range = if low == high { low.to_string() } else { format!("{low}-{high}") };
            format!("{range}° {}", self.side).trim_end().to_owned()
        });
        let remark = (!self.remark.is_empty()).then(|| self.remark.clone());
        dips.into_iter().chain(remark).collect::<Vec<_>>().join("; ")
    }

    /// The paper's dips are grid maxima, so that is what they are compared with.
    fn compare(&self, dip: &Dip) -> [String; 6] {
        let top = dip.grid_maximum;
        let side_deg = ["NE", "SE", "SW", "NW"]
            .iter()
            .position(|side| *side == self.side)
            .map(|i| 45.0 + 90.0 * i as f64);
        let other_side = side_deg.is_some_and(|deg| (top.dip_direction_deg - deg).to_radians().cos() < 0.0);
        let dip_deg = if other_side { 180.0 - top.dip_deg } else { top.dip_deg };
        let off_deg = self.dips_deg().map(|range| dip_deg - dip_deg.clamp(range.low, range.high));
        [
            attitude(top),
            off_deg.map_or_else(String::new, |deg| deg.to_string()),
            attitude(dip.orientation),
            interval(dip),
            dip.second_mode.map_or_else(String::new, |mode| attitude(mode.orientation)),
            if dip.isotropy_p_value < 0.001 {
                "< 0.001".into()
            } else {
                format!("{:.3}", dip.isotropy_p_value)
            },
        ]
    }
}

fn between(depth_km: Interval) -> Selection {
    let mut selection = Selection::default();
    (selection.min_depth_km, selection.max_depth_km) = (Some(depth_km.low), Some(depth_km.high));
    selection
}

fn attitude(plane: Orientation) -> String {
    format!("{:.0} / {:.0}", plane.dip_deg, plane.dip_direction_deg.round() % 360.0)
}

fn interval(dip: &Dip) -> String {
    dip.dip_interval_deg.map_or_else(String::new, |range| format!("{:.0}-{:.0}", range.low, range.high))
}

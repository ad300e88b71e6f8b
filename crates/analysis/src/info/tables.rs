//! The findings as tables, for a person and in CSV.

use std::collections::BTreeMap;

use seismetry_catalogue::{Field, Input};
use seismetry_figures::report::Block;

use super::{Extent, InfoFindings};
use crate::Present;
use crate::text::{date, known_facts};

impl Present for InfoFindings {
    fn describe(&self) -> Vec<Block> {
        let field = |field: Field, range: Option<String>| match (range, self.missing[&field]) {
            (None, _) => "none".to_owned(),
            (Some(range), 0) => range,
            (Some(range), lacking) => format!("{range}  (none for {lacking})"),
        };
        let times = self.start.zip(self.end).map(|(start, end)| format!("{start} to {end}"));
        let longitudes = match self.longitude.and_then(|longitudes| longitudes.crossing) {
            Some(arc) => range(Some(Extent { min: arc.west, max: arc.east }), "°")
                .map(|ends| format!("{ends}  ({:.1}° wide, across 180°)", arc.width())),
            None => range(self.longitude.map(|longitudes| longitudes.range), "°"),
        };
        let rows = [
            ("Events", Some(self.events.to_string())),
            ("Time", Some(field(Field::Time, times))),
            ("Latitude", range(self.latitude, "°")),
            ("Longitude", longitudes),
            ("East", range(self.x_km, " km")),
            ("North", range(self.y_km, " km")),
            ("Depth", Some(field(Field::Depth, range(self.depth_km, " km")))),
            ("Magnitude", Some(field(Field::Magnitude, range(self.magnitude, "")))),
            ("Horizontal error", range(self.horizontal_error_km, " km")),
            ("Depth error", range(self.depth_error_km, " km")),
            ("Magnitude types", commonest(&self.magnitude_types)),
            ("Event types", commonest(&self.event_types)),
            ("Statuses", commonest(&self.statuses)),
            ("Other columns", few(self.other_columns.iter().cloned())),
        ];
        let files = (!self.files.is_empty()).then(|| Block::Note(describe_files(&self.files, self.rejected)));
        files.into_iter().chain([known_facts(rows)]).chain(describe_layouts(&self.files)).collect()
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let cells = [
            ("Events", Some(self.events.to_string())),
            ("First", self.start.map(date)),
            ("Last", self.end.map(date)),
            ("Magnitude", range(self.magnitude, "")),
            ("Depth (km)", range(self.depth_km, "")),
        ];
        cells.map(|(heading, cell)| (heading, cell.unwrap_or_default())).into()
    }
}

/// What was read from the files, in one line.
/// How the files were read. Each layout is given once, under the first file that has it.
fn describe_layouts(files: &[Input]) -> Vec<Block> {
    let mut blocks = Vec::new();
    for (index, Input { file, layout, .. }) in files.iter().enumerate() {
        if files[..index].iter().all(|earlier| earlier.layout != *layout) {
            let alike = files[index + 1..].iter().filter(|later| later.layout == *layout).count();
            let more = if alike > 0 { format!(" and {alike} more") } else { String::new() };
            blocks.push(Block::Note(format!("Layout of {file}{more}: {layout}")));
            blocks.push(Block::Facts(
                layout.columns.iter().map(|it| (it.role.to_string(), it.to_string())).collect(),
            ));
        }
    }
    blocks
}

fn describe_files(files: &[Input], rejected: usize) -> String {
    let mut formats: Vec<_> = files.iter().map(|file| file.format.to_string()).collect();
    formats.sort();
    formats.dedup();
    let name = if let [file] = files { file.file.clone() } else { format!("{} files", files.len()) };
    let events: usize = files.iter().map(|file| file.events).sum();
    format!("{name} ({}): {events} read, {rejected} rejected", formats.join(", "))
}

fn range(extent: Option<Extent>, unit: &str) -> Option<String> {
    let short = |value: f64| (value * 1e4).round() / 1e4 + 0.0;
    extent.map(|Extent { min, max }| format!("{} to {}{unit}", short(min), short(max)))
}

fn commonest(counts: &BTreeMap<String, usize>) -> Option<String> {
    let mut counts: Vec<_> = counts.iter().collect();
    counts.sort_by(|a, b| b.1.cmp(a.1));
    few(counts.into_iter().map(|(name, count)| format!("{name} ({count})")))
}

fn few(items: impl ExactSizeIterator<Item = String>) -> Option<String> {
    const SHOWN: usize = 6;
    let more = (items.len() > SHOWN).then(|| format!("and {} more", items.len() - SHOWN));
    items.take(SHOWN).chain(more).reduce(|list, item| format!("{list}, {item}"))
}

//! Formats in which an event is a block of lines, each with its keyword.

use super::*;
use seismetry_spatial::{LatLon, LocalProjection, Point};

/// The keyword and the value of each line of an event.
pub(super) type Block<'a> = [(&'a str, &'a str)];

/// Gives `event` each block of the lines that `entry` knows, and ends its row.
///
/// A block ends at a line with no keyword, or when a keyword that is in `once` comes again.
pub(super) fn blocks<'a>(
    lines: Lines<'a>,
    records: &mut Records<'_>,
    once: &[&str],
    entry: fn(&'a str) -> Option<(&'a str, &'a str)>,
    event: fn(&Block<'_>, &mut Records<'_>) -> Result<(), String>,
) {
    const LONGEST_BLOCK: usize = 200;
    let (mut start, mut block, mut strays) = (1, Vec::new(), Vec::new());
    for (number, line) in lines.map(|(number, line)| (number, Some(line))).chain([(0, None)]) {
        let Some((key, value)) = line.map_or(Some(("", "")), entry) else {
            strays.extend(line.map(|line| (number, line)));
            continue;
        };
        if key.is_empty() || once.contains(&key) && value_of(&block, key).is_some() {
            let outcome = (!block.is_empty()).then(|| event(&std::mem::take(&mut block), records));
            outcome.into_iter().for_each(|outcome| records.finish(start, outcome));
        }
        if block.is_empty() {
            strays.drain(..).for_each(|(number, line)| records.stray(number, line));
            start = number;
        }
        block.extend((!key.is_empty() && block.len() < LONGEST_BLOCK).then_some((key, value)));
    }
}

pub(super) fn value_of<'a>(block: &Block<'a>, key: &str) -> Option<&'a str> {
    block.iter().find(|entry| entry.0.eq_ignore_ascii_case(key)).map(|entry| entry.1)
}

/// NonLinLoc's `.hyp` files, with a block from `NLLOC` to `END_NLLOC` for each event.
pub(super) const NONLINLOC: Bulletin = (
    Format::NonLinLoc,
    |head| head.iter().take(5).any(|line| line.starts_with("NLLOC ") && line.contains('"')),
    |lines, records| {
        let entry = |line| match str::trim(line).split_once(' ').unwrap_or((str::trim(line), "")) {
            ("END_NLLOC", _) => Some(("", "")),
            entry => Some(entry).filter(|(key, _)| key.starts_with(char::is_alphanumeric)),
        };
        blocks(lines, records, &["NLLOC", "GEOGRAPHIC"], entry, nonlinloc_event)
    },
);

fn nonlinloc_event(block: &Block<'_>, records: &mut Records<'_>) -> Result<(), String> {
    let line = |key| words(value_of(block, key).unwrap_or_default());
    let after = |key, name| line(key).into_iter().skip_while(|word| *word != name).nth(1).unwrap_or_default();
    // The line is NLLOC "file" "status" "comment".
    let status = value_of(block, "NLLOC").and_then(|line| line.split('"').nth(3));
    if let Some(status) = status.filter(|&status| status != "LOCATED") {
        return Err(format!("NonLinLoc marks the location as {}", quoted(status)));
    }
    // With no transform, the grid's kilometres stand in for degrees.
    let is_planar = line("TRANSFORM").first() == Some(&"NONE");
    let place = if is_planar { "y_km x_km depth_km" } else { "latitude longitude depth_km" };
    records.set("time", time_of_words(line("GEOGRAPHIC").get(1..).unwrap_or_default()));
    records.set_words(place, &["Lat", "Long", "Depth"].map(|name| after("GEOGRAPHIC", name)));
    // A magnitude of -9.9 is none.
    let measured =
        |(name, scale)| Some((number(after("QUALITY", name)).filter(|&value| value > -9.0)?, scale));
    records.set_magnitude([("Mamp", "ML"), ("Mdur", "Md")].into_iter().find_map(measured));
    records.set("id", value_of(block, "PUBLIC_ID").map(str::trim).filter(|&id| id != "None").unwrap_or(""));
    let quality = ["RMS", "Nphs", "Gap", "Dist"].map(|name| after("QUALITY", name));
    records.set_words("rms phases gap nearest_km", &quality);

    // The greater eigenvalue of the covariance on the map is the variance along the error ellipse.
    let [xx, xy, yy, zz] =
        ["CovXX", "XY", "YY", "ZZ"].map(|name| number(after("STATISTICS", name)).unwrap_or(f64::NAN));
    let rounded = |km: f64| Some(significant(km, 3)).filter(|_| km > 0.0);
    // Its ellipse holds 68%, and so reaches 1.515 standard errors.
    let of_ellipse = number(after("QML_OriginUncertainty", "maxHorUnc")).and_then(|km| rounded(km / 1.515));
    let variance = (xx + yy) / 2.0 + ((xx - yy) / 2.0).hypot(xy);
    records.set("horizontal_error_km", rounded(variance.sqrt()).or(of_ellipse));
    records.set("depth_error_km", rounded(zz.sqrt()));
    Ok(())
}

/// Pyrocko's event files: a line of `name = value` or `name: value` for each value, and dashes between events.
pub(super) const PYROCKO: Bulletin = (
    Format::Pyrocko,
    |head| {
        let has = |start: &str| head.iter().any(|line| line.starts_with(start));
        has("--- !pf.Event") || has("time = ") && (has("latitude = ") || has("longitude = "))
    },
    |lines, records| {
        let entry = |line| match str::split_once(line, ['=', ':']) {
            _ if line.starts_with("---") => Some(("", "")),
            _ if line.starts_with("- ") => Some(("tag", line)),
            _ if line.starts_with(['#', '%']) => None,
            entry => entry.map(|(key, value)| (key.trim_end(), value.trim().trim_matches(['\'', '"']))),
        };
        blocks(lines, records, &["name", "time", "latitude", "lat"], entry, pyrocko_event)
    },
);

/// Lengths are in metres, and a latitude or longitude of 0 is left out. Indented values are those of the moment tensor.
fn pyrocko_event(block: &Block<'_>, records: &mut Records<'_>) -> Result<(), String> {
    let text = |keys: &str| keys.split('|').find_map(|key| value_of(block, key)).filter(|it| !is_missing(it));
    let no_number = |text| format!("{} is not a number", quoted(text));
    let value = |keys| text(keys).map_or(Ok(0.0), |text| number(text).ok_or_else(|| no_number(text)));
    text("latitude|lat|longitude|lon").ok_or("the event has no place")?;
    let mut place =
        LatLon::new(value("latitude|lat")?, value("longitude|lon")?).map_err(|it| it.to_string())?;
    let shift = Point::new(value("east_shift")? / 1e3, value("north_shift")? / 1e3);
    if shift != Point::default() {
        place = LocalProjection::new(place).unproject(shift).ok_or("the shift is off the globe")?;
    }
    records.set("latitude", Some(place.latitude()));
    records.set("longitude", Some(place.longitude()));
    let keys = "time;depth;magnitude|  magnitude;magnitude_type;name;region;catalog;strike1|  strike1;dip1|  dip1;rake1|  rake1";
    let values = Vec::from_iter(keys.split(';').map(|keys| text(keys).unwrap_or_default()));
    records.set_words("time depth_m mag mag_type id region catalog strike1 dip1 rake1", &values);
    Ok(())
}

//! Pyrocko's event files: a line of `name = value` or `name: value` for each value, and dashes between events.

use seismetry_spatial::{LatLon, LocalProjection, Point};

use super::card::{optional, time_of_text};
use super::record::{Bulletin, Record, numbered};
use crate::read::{Format, times_power_of_ten};

const OTHERS: [&str; 5] = ["region", "catalog", "strike1", "dip1", "rake1"];

pub(super) const PYROCKO: Bulletin = Bulletin {
    format: Format::Pyrocko,
    others: &OTHERS,
    is_it: |head| {
        let has = |start: &str| head.iter().any(|line| line.starts_with(start));
        has("--- !pf.Event")
            || ["time = ", "latitude = ", "longitude = ", "--------------------"].into_iter().all(has)
    },
    scan: |text, records| {
        let (mut start, mut values) = (1, Vec::new());
        for (number, line) in numbered(text).chain([(0, "---")]) {
            if line.starts_with("---") {
                if !values.is_empty() {
                    records.push(start, event(&values));
                }
                values.clear();
            } else if let Some((name, value)) =
                line.split_once(['=', ':']).filter(|_| !line.starts_with(['#', '%']))
            {
                start = if values.is_empty() { number } else { start };
                values.push((name.trim_end(), value.trim().trim_matches(['\'', '"'])));
            }
        }
    },
};

/// Lengths are in metres. Indented values are those of the moment tensor.
fn event<'a>(values: &[(&str, &'a str)]) -> Result<Record<'a>, String> {
    let text = |names: &[&str]| values.iter().find(|(name, _)| names.contains(name)).map(|(_, value)| value);
    let km = |name| optional(text(&[name])).map(|metres| metres.map(|metres| times_power_of_ten(metres, -3)));
    let (mut latitude, mut longitude) =
        (optional(text(&["latitude", "lat"]))?, optional(text(&["longitude", "lon"]))?);
    let shift = Point::new(km("east_shift")?.unwrap_or(0.0), km("north_shift")?.unwrap_or(0.0));
    if shift != Point::new(0.0, 0.0) {
        let origin =
            LatLon::new(latitude.unwrap_or(0.0), longitude.unwrap_or(0.0)).map_err(|e| e.to_string())?;
        let place = LocalProjection::new(origin).unproject(shift).ok_or("the shift is off the globe")?;
        (latitude, longitude) = (Some(place.latitude()), Some(place.longitude()));
    }
    let kept =
        |other| values.iter().find(|(name, _)| name.trim_start() == other).map_or("", |(_, value)| value);
    Ok(Record {
        time: text(&["time"]).map(|time| time_of_text(time)).transpose()?,
        latitude,
        longitude,
        depth_km: km("depth")?,
        magnitude: optional(text(&["magnitude"]).or(text(&["  magnitude"])))?,
        magnitude_type: text(&["magnitude_type"]).unwrap_or(&""),
        id: text(&["name"]).unwrap_or(&""),
        others: OTHERS.map(|other| kept(other).into()).into(),
        ..Record::default()
    })
}

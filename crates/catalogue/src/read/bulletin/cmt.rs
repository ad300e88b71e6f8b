//! The Global CMT project's two formats. An event is its centroid, with the moment magnitude.

use std::borrow::Cow;

use super::card::{Card, optional, time_of_words, words};
use super::record::{Bulletin, Record, Records, filled_lines};
use crate::read::Format;
use crate::read::numbers::number;
use crate::time_text::parse_time;

pub(super) const NDK: Bulletin = Bulletin {
    format: Format::Ndk,
    others: &[
        "depth_type",
        "region",
        "moment_dyne_cm",
        "strike1",
        "dip1",
        "rake1",
        "strike2",
        "dip2",
        "rake2",
        "hypocentre_source",
        "hypocentre_time",
        "hypocentre_latitude",
        "hypocentre_longitude",
        "hypocentre_depth_km",
    ],
    // A row of a table can start with the same word.
    is_it: |head| head.iter().take(50).skip(2).any(|line| is_centroid(line) && !line.contains(',')),
    scan: scan_ndk,
};

pub(super) const CMTSOLUTION: Bulletin = Bulletin {
    format: Format::CmtSolution,
    others: &[
        "region",
        "moment_dyne_cm",
        "mrr",
        "mtt",
        "mpp",
        "mrt",
        "mrp",
        "mtp",
        "hypocentre_time",
        "hypocentre_latitude",
        "hypocentre_longitude",
        "hypocentre_depth_km",
    ],
    is_it: |head| {
        let has = |key| head.iter().filter_map(|line| keyed(line)).any(|(index, _)| KEYS[index] == key);
        has("event name") && has("Mrr")
    },
    scan: scan_solutions,
};

/// Mw from a moment in dyne cm, to two decimals: (log₁₀ M₀ - 16.1) / 1.5.
fn moment_magnitude(moment_dyne_cm: f64) -> Option<f64> {
    let magnitude = (moment_dyne_cm.log10() - 16.1) / 1.5;
    magnitude.is_finite().then(|| (magnitude * 100.0).round() / 100.0)
}

fn scan_ndk(text: &str, records: &mut Records) {
    let mut lines = filled_lines(text);
    let mut window: Vec<(usize, &str)> = Vec::new();
    let mut is_lost = false;
    loop {
        window.extend(lines.by_ref().take(5 - window.len()));
        let Some(&(line, _)) = window.first() else { return };
        let cards = <[_; 5]>::try_from(&window[..]).ok().map(|lines| lines.map(|(_, line)| Card(line)));
        if let Some(record) = cards.and_then(ndk_event) {
            records.push(line, Ok(record));
            window.clear();
            is_lost = false;
            continue;
        }
        // Move on line by line to the next whole event, and report the stretch once.
        if !std::mem::replace(&mut is_lost, true) {
            records.push(line, Err("these are not the five lines of an NDK event".to_owned()));
        }
        window.remove(0);
    }
}

fn is_centroid(line: &str) -> bool {
    line.starts_with("CENTROID:")
}

fn ndk_event([hypocentre, name, centroid, tensor, axes]: [Card<'_>; 5]) -> Option<Record<'_>> {
    if !is_centroid(centroid.0) || axes.letter(1) != 'V' {
        return None;
    }
    let value = |columns| number(centroid.text(columns));
    let reference = parse_time(hypocentre.text(6..=26), None).ok()?;
    let moment = format!("{}e{}", axes.text(50..=56), tensor.text(1..=2));
    let magnitude = moment_magnitude(number(&moment)?);
    let planes = <[&str; 6]>::try_from(words(axes.raw(57..=200))).ok()?;

    let mut others = vec![centroid.text(60..=63).into(), hypocentre.text(57..=80).into(), moment.into()];
    others.extend(planes.map(Cow::Borrowed));
    others.extend([hypocentre.text(1..=4).into(), reference.to_string().into()]);
    others.extend([28..=33, 35..=41, 43..=47].map(|columns| hypocentre.text(columns).into()));
    Some(Record {
        time: Some(reference.plus_seconds(value(10..=18)?)?),
        latitude: value(23..=29),
        longitude: value(35..=42),
        depth_km: Some(value(48..=53)?),
        magnitude,
        magnitude_type: "Mw",
        id: words(name.0).first()?,
        event_type: "",
        others,
    })
}

const KEYS: [&str; 11] =
    ["event name", "time shift", "latitude", "longitude", "depth", "Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp"];

/// An event is the line of its hypocentre, and then lines of `key: value` that start with its name.
fn scan_solutions(text: &str, records: &mut Records) {
    let mut current: Option<((usize, &str), [&str; 11])> = None;
    let mut before = (1, "");
    for (number, line) in filled_lines(text).chain([(0, "event name:")]) {
        let entry = keyed(line);
        if matches!(entry, Some((0, _)))
            && let Some(((start, hypocentre), values)) = current.replace((before, [""; 11]))
        {
            records.push(start, solution(hypocentre, values));
        }
        if let Some(((_, values), (index, value))) = current.as_mut().zip(entry) {
            values[index] = value;
        }
        before = (number, line);
    }
}

/// The place in [`KEYS`] of a line's key, and its value. SPECFEM skips the keys, so scripts spell them freely.
fn keyed(line: &str) -> Option<(usize, &str)> {
    let (key, value) = line.split_once(':').or_else(|| line.trim_end().rsplit_once([' ', '\t']))?;
    let key = match key.trim() {
        "latorUTM" => "latitude",
        "longorUTM" => "longitude",
        key => key,
    };
    Some((KEYS.iter().position(|known| known.eq_ignore_ascii_case(key))?, value.trim()))
}

fn solution<'a>(hypocentre: &'a str, values: [&'a str; 11]) -> Result<Record<'a>, String> {
    let [name, shift, latitude, longitude, depth, tensor @ ..] = values;
    // The name of the source may touch the year, and may have digits of its own.
    let numbers = hypocentre.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let from = |digits: &str| words(&hypocentre[digits.as_ptr().addr() - hypocentre.as_ptr().addr()..]);
    let words = numbers.take(4).map(from).find(|words| time_of_words(words).is_ok()).unwrap_or_default();
    let reference = time_of_words(&words)?;
    let shift_s = optional(Some(&shift))?.unwrap_or(0.0);
    let time = reference.plus_seconds(shift_s).ok_or("the time shift is not valid")?;

    // M₀ = √(Σ Mᵢⱼ² / 2), in which each element off the diagonal occurs twice.
    let mut squares = 0.0;
    for (element, count) in tensor.iter().zip([1.0, 1.0, 1.0, 2.0, 2.0, 2.0]) {
        // Fortran may write the exponent with a D.
        let element = optional(Some(&element.replace(['d', 'D'], "e").as_str()))?;
        squares += count * element.ok_or("the moment tensor is not complete")?.powi(2);
    }
    let moment_dyne_cm = (squares / 2.0).sqrt();

    let mut others =
        vec![words.get(11..).unwrap_or_default().join(" ").into(), format!("{moment_dyne_cm:.3e}").into()];
    others.extend(tensor.map(Cow::Borrowed));
    others.push(reference.to_string().into());
    others.extend(words.iter().skip(6).take(3).map(|&word| Cow::Borrowed(word)));
    Ok(Record {
        time: Some(time),
        latitude: optional(Some(&latitude))?,
        longitude: optional(Some(&longitude))?,
        depth_km: optional(Some(&depth))?,
        magnitude: moment_magnitude(moment_dyne_cm),
        magnitude_type: "Mw",
        id: name,
        event_type: "",
        others,
    })
}

//! The Japan Meteorological Agency's hypocentre records of 96 columns. Their times are in Japan Standard Time.

use super::card::{Card, at_second};
use super::record::{Bulletin, Record, numbered};
use crate::read::{Format, quoted};

/// How far ahead of UTC the times are. Those of every other bulletin are in UTC.
pub(super) const ZONE_HOURS: f64 = 9.0;

pub(super) const JMA: Bulletin = Bulletin {
    format: Format::Jma,
    others: &[
        "agency",
        "depth_error_km",
        "second_mag",
        "subsidiary",
        "intensity",
        "region",
        "stations",
        "flag",
    ],
    is_it: |head| {
        let is_record =
            |line: &&str| is_hypocentre(line) && !Card(line).raw(1..=52).contains([',', '.', ';', '\t']);
        head.iter().take(5).any(|line| is_record(line) && line.len() >= 52 && event(Card(line)).is_ok())
    },
    scan: |text, records| {
        // Among arrival times, an event may list several hypocentres, best first, and ends with a record `E`.
        let has_ends = text.lines().take(10_000).any(|line| line.trim_end() == "E");
        let mut is_first = true;
        for (number, line) in numbered(text) {
            if is_hypocentre(line) && (std::mem::take(&mut is_first) || !has_ends) {
                records.push(number, event(Card(line)));
            }
            is_first |= line.trim_end() == "E";
        }
    },
};

/// The letter is that of the JMA, the USGS or another agency.
fn is_hypocentre(line: &str) -> bool {
    line.starts_with(['J', 'U', 'I']) && Card(line).whole(2..=9).is_some()
}

fn event(card: Card<'_>) -> Result<Record<'_>, String> {
    let second_magnitude =
        magnitude(card.raw(56..=57))?.map(|value| format!("{} {value}", scale(card.letter(58))));
    let mut others = vec![card.text(1..=1).into(), card.kept(50..=52, 2)];
    others.push(second_magnitude.unwrap_or_default().into());
    others.extend([61..=61, 62..=62, 69..=92, 93..=95, 96..=96].map(|columns| card.text(columns).into()));
    Ok(Record {
        time: Some(at_second(card.minute(2..=5, [6, 8, 10, 12]), card.number(14..=17, 2)?)?),
        latitude: card.angle(22..=24, 25..=28)?,
        longitude: card.angle(33..=36, 37..=40)?,
        depth_km: card.number(45..=49, 2)?,
        magnitude: magnitude(card.raw(53..=54))?,
        magnitude_type: scale(card.letter(55)),
        id: "",
        event_type: match card.letter(61) {
            '1' => "earthquake",
            '3' => "explosion",
            '4' => "other event",
            '5' => "low-frequency earthquake",
            _ => "",
        },
        others,
    })
}

/// Tenths in two columns. Below zero, `-1` is -0.1, `A0` is -1.0, `B0` is -2.0 and `C0` is -3.0.
fn magnitude(text: &str) -> Result<Option<f64>, String> {
    let tenths = match *text.as_bytes() {
        _ if text.trim().is_empty() => return Ok(None),
        [letter @ b'A'..=b'C', digit @ b'0'..=b'9'] => {
            Some(-i32::from(10 * (letter - b'A' + 1) + digit - b'0'))
        }
        _ => text.trim_start().parse().ok(),
    };
    let tenths: i32 = tenths.ok_or_else(|| format!("{} is not a valid magnitude", quoted(text)))?;
    Ok(Some(f64::from(tenths) / 10.0))
}

/// The JMA's magnitudes from displacements and from velocities are one scale.
fn scale(letter: char) -> &'static str {
    match letter {
        'J' | 'D' | 'd' | 'V' | 'v' => "Mj",
        'W' => "Mw",
        'B' => "mb",
        'S' => "Ms",
        _ => "",
    }
}

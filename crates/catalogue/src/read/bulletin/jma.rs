//! The Japan Meteorological Agency's hypocentre records of 96 columns. Their times are in Japan Standard Time.

use super::*;

pub(super) const JMA: Bulletin =
    (Format::Jma, |head| head.iter().take(5).any(|line| signs(Card(line))), scan);

const FIELDS: &str = "latitude:22-24.0 latitude_minutes:25-28.2 longitude:33-36.0 longitude_minutes:37-40.2 depth_km:45-49.2 \
                      agency:1-1 depth_error_km:50-52.2 subsidiary:61-61 intensity:62-62 region:69-92 stations:93-95 flag:96-96";
/// The JMA's magnitudes from displacements and from velocities are one scale.
const SCALES: &str = "JDdVv=Mj|W=Mw|B=mb|S=Ms";
const TYPES: &str = "1=earthquake|3=explosion|4=other event|5=low-frequency earthquake";
const KM_PER_MINUTE: f64 = 1.853;

fn signs(card: Card<'_>) -> bool {
    let is_plain = card.0.len() >= 52 && !card.raw(1..=52).contains([',', '.', ';', '\t']);
    is_hypocentre(card) && is_plain && card.number(22..=28, 2).and(card.number(33..=40, 2)).is_some()
}

/// The letter is that of the JMA, the USGS or another agency.
fn is_hypocentre(card: Card<'_>) -> bool {
    card.0.starts_with(['J', 'U', 'I']) && card.whole(2..=9) > Some(10_000_000)
}

fn scan(lines: Lines<'_>, records: &mut Records<'_>) {
    // Among arrival times, an event may list several hypocentres, best first, and ends with a record `E`.
    let has_ends = lines.clone().take(10_000).any(|(_, line)| line.trim_end() == "E");
    let (fields, mut is_first) = (Fields::new(FIELDS, 0), true);
    for (number, line) in lines {
        let card = Card(line);
        is_first |= !has_ends || line.trim_end() == "E";
        if !is_hypocentre(card) || !std::mem::take(&mut is_first) {
            (!has_ends).then(|| records.stray(number, line));
            continue;
        }
        records.set("time", card.time(card.minute(2..=5, [6, 8, 10, 12]), 14..=17, 2));
        fields.set(card, records);
        let [first, second] = [53, 56].map(|start| magnitude(card, start));
        let gives_way = |first: &(f64, &str)| {
            second.is_some_and(|(value, scale)| magnitude_order::is_saturated_beside(first.1, scale, value))
        };
        records.set_magnitude(first.filter(|first| !gives_way(first)).or(second));
        records.set("second_mag", second.map_or(String::new(), |(value, scale)| format!("{scale} {value}")));
        records.set("event_type", meaning_of(card.letter(61), TYPES));
        // The errors of the angles are in minutes.
        let eastwards = card.number(22..=24, 0).map_or(1.0, |latitude| latitude.to_radians().cos());
        let [north, east] = [29..=32, 41..=44].map(|columns| card.number(columns, 2));
        let km = north.zip(east).map(|(north, east)| north.max(east * eastwards) * KM_PER_MINUTE);
        records.set("horizontal_error_km", km.map(|km| (km * 100.0).round() / 100.0));
        let is_rejected = matches!(card.letter(60), '8' | '9') || card.letter(96) == 'N';
        records.set("origin_status", if is_rejected { "rejected" } else { "" });
        records.end(number);
    }
}

/// Tenths in two columns, and a type. Below zero, `-1` is -0.1, `A0` is -1.0, `B0` is -2.0 and `C0` is -3.0.
fn magnitude(card: Card<'_>, start: usize) -> Option<(f64, &'static str)> {
    let tenths = match *card.raw(start..=start + 1).as_bytes() {
        [letter @ b'A'..=b'C', digit @ b'0'..=b'9'] => -f64::from(10 * (letter - b'A' + 1) + digit - b'0'),
        _ => card.number(start..=start + 1, 0)?,
    };
    Some((tenths / 10.0, meaning_of(card.letter(start + 2), SCALES)))
}

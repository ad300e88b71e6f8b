//! SEISAN's Nordic format, in both its versions. Column 80 gives the type of each line.
//!
//! An event is its first line of type 1, with that line's first magnitude. Further lines of type 1 are other
//! agencies' solutions, unless the file is compact and has no other lines. A line of type H has more decimals.

use super::card::{Card, at_second};
use super::record::{Bulletin, Record, Records, numbered};
use crate::Time;
use crate::read::Format;

pub(super) const NORDIC: Bulletin = Bulletin {
    format: Format::Nordic,
    others: &[
        "agency",
        "stations",
        "rms",
        "depth_flag",
        "magnitudes",
        "gap",
        "latitude_error_km",
        "longitude_error_km",
        "depth_error_km",
    ],
    is_it: |head| {
        let is_main = |card| is_origin(card) && minute(card).is_some() && "LRD".contains(card.letter(22));
        head.iter().take(5).any(|line| is_main(Card(line)))
    },
    scan,
};

/// The lines of one event that are read.
#[derive(Clone, Copy)]
struct Lines<'a> {
    number: usize,
    main: Card<'a>,
    precise: Option<Card<'a>>,
    errors: Option<Card<'a>>,
    id: Option<Card<'a>>,
}

fn scan(text: &str, records: &mut Records) {
    let is_compact = text.trim_end().lines().all(|line| is_origin(Card(line)));
    let (mut current, mut may_start) = (None::<Lines<'_>>, true);
    for (number, line) in numbered(text) {
        let card = Card(line);
        if is_origin(card) && (std::mem::take(&mut may_start) || is_compact) {
            let next = Lines { number, main: card, precise: None, errors: None, id: None };
            current.replace(next).into_iter().for_each(|lines| records.push(lines.number, event(lines)));
        }
        match (card.letter(80), &mut current) {
            ('H', Some(lines)) => lines.precise = lines.precise.or(Some(card)),
            ('E', Some(lines)) => lines.errors = lines.errors.or(Some(card)),
            ('I', Some(lines)) => lines.id = lines.id.or(Some(card)),
            // A blank line ends an event, and so do its picks.
            (' ' | '4' | '7', _) if !is_origin(card) => may_start = true,
            _ => {}
        }
    }
    current.into_iter().for_each(|lines| records.push(lines.number, event(lines)));
}

/// The first line of an event may leave out its type.
fn is_origin(card: Card<'_>) -> bool {
    let has_date =
        card.letter(1) == ' ' && card.whole(2..=5).is_some_and(|year| year >= 1000) && card.letter(6) == ' ';
    card.letter(80) == '1' && card.letter(1) == ' '
        || card.letter(80) == ' ' && has_date && minute(card).is_some()
}

fn minute(card: Card<'_>) -> Option<Time> {
    card.minute(2..=5, [7, 9, 12, 14])
}

fn event(Lines { main, precise, errors, id, .. }: Lines<'_>) -> Result<Record<'_>, String> {
    let mut magnitudes = Vec::new();
    for start in [56, 64, 72] {
        let value = main.number(start..=start + 3, 0)?;
        magnitudes.extend(value.map(|value| (value, scale(main.letter(start + 4)))));
    }
    let listing: Vec<_> = magnitudes.iter().map(|(value, scale)| format!("{scale} {value}")).collect();
    let mut others = Vec::from([46..=48, 49..=51, 52..=55, 44..=44].map(|columns| main.text(columns).into()));
    others.push(if listing.len() > 1 { listing.join("; ").into() } else { "".into() });
    if let Some(errors) = errors {
        others.extend([6..=8, 25..=30, 33..=38, 39..=43].map(|columns| errors.text(columns).into()));
    }

    // The precise line is stale if the event was located again without it.
    let finer = |coarse: Option<f64>, columns, within: f64| {
        let fine = precise.and_then(|card| card.number(columns, 0).ok().flatten());
        coarse.map(|coarse| fine.filter(|fine| (fine - coarse).abs() <= within).unwrap_or(coarse))
    };
    Ok(Record {
        time: Some(at_second(minute(main), finer(main.number(17..=20, 0)?, 17..=22, 0.11))?),
        latitude: finer(main.number(24..=30, 0)?, 24..=32, 0.0011),
        longitude: finer(main.number(31..=38, 0)?, 34..=43, 0.0011),
        depth_km: finer(main.number(39..=43, 0)?, 45..=52, 0.11),
        magnitude: magnitudes.first().map(|magnitude| magnitude.0),
        magnitude_type: magnitudes.first().map_or("", |magnitude| magnitude.1),
        id: id.map_or("", |card| card.text(61..=74)),
        event_type: match main.letter(23) {
            ' ' => "",
            'Q' | '*' => "earthquake",
            'E' => "explosion",
            'P' => "probable explosion",
            'I' => "induced or triggered event",
            'V' => "volcanic event",
            'L' | 'X' => "landslide",
            'G' => "ice quake",
            _ => main.text(23..=23),
        },
        others,
    })
}

fn scale(letter: char) -> &'static str {
    match letter {
        'L' => "ML",
        'b' => "mb",
        'B' => "mB",
        's' => "Ms",
        'S' => "MS",
        'W' | 'w' => "Mw",
        'G' => "MbLg",
        'N' => "MN",
        'C' => "Mc",
        _ => "",
    }
}

//! SEISAN's Nordic format, in both its versions. Column 80 gives the type of each line.
//!
//! An event is a line of type 1. Further such lines, at about the same time, are other agencies' solutions or more
//! magnitudes, unless the file is compact and has one line to each event. A line of type H has more decimals.

use super::*;

pub(super) const NORDIC: Bulletin =
    (Format::Nordic, |head| head.iter().take(5).any(|it| signs(Card(it))), scan);

const FIELDS: [&str; 2] = [
    "latitude:24-30 longitude:31-38 depth_km:39-43 agency:46-48 stations:49-51 rms:52-55 depth_flag:44-44",
    "gap:6-8 latitude_error_km:25-30 longitude_error_km:33-38 depth_error_km:39-43",
];
const SCALES: &str = "Ll=ML|b=mb|B=mB|s=Ms|S=MS|Ww=Mw|G=MbLg|N=MN|Cc=Mc";
const TYPES: &str = "Q*=earthquake|E=explosion|P=probable explosion|I=induced or triggered event|V=volcanic event|\
                     LX=landslide|CG=ice quake|S=acoustic noise|O=other event";
/// Two solutions of one event are no further apart.
const SAME_EVENT_DAYS: f64 = 5.0 / 1440.0;

fn signs(card: Card<'_>) -> bool {
    is_origin(card) && minute(card).is_some() && "LRD".contains(card.letter(22))
}

fn scan(mut lines: Lines<'_>, records: &mut Records<'_>) {
    let fields = FIELDS.map(|list| Fields::new(list, 0));
    while let Some((number, line)) = lines.next() {
        if !is_origin(Card(line)) {
            // Picks are of type 4, or leave out their type.
            let is_known =
                Card(line).letter(80) != ' ' && line.trim_end().chars().count() == 80 || is_pick(Card(line));
            (!is_known || records.len() == 0).then(|| records.stray(number, line));
            continue;
        }
        // The lines of an event end at its picks, at the next event's origin, or, for origins, at a blank line.
        let (main, after) = (Card(line), lines.clone().map(|(_, line)| Card(line)).take(100));
        let next_other = after.clone().find(|&card| !is_origin(card) && card.letter(80) != '3');
        let is_full = next_other.is_some_and(|card| card.letter(80) != ' ' || is_pick(card));
        let is_own = |card: Card<'_>| {
            let is_near =
                minute(card).zip(minute(main)).is_none_or(|(a, b)| a.days_since(b).abs() < SAME_EVENT_DAYS);
            let adds_to_it = card.text(46..=48) != main.text(46..=48)
                || ["", main.text(24..=38)].contains(&card.text(24..=38));
            is_near && (is_full || next_other.is_some_and(|card| card.0.trim().is_empty()) && adds_to_it)
        };
        let is_header = |card: Card<'_>| card.letter(80).is_alphanumeric() && card.letter(80) != '4';
        let belongs = |&card: &Card<'_>| if is_origin(card) { is_own(card) } else { is_header(card) };
        let own = Vec::from_iter(after.clone().take_while(belongs));
        let further = after.skip(own.len()).take_while(|&card| !is_origin(card));
        lines.by_ref().take(own.len()).count();
        event(main, &Vec::from_iter(own.into_iter().chain(further)), &fields, records);
        records.end(number);
    }
}

/// The first line of an event may leave out its type.
fn is_origin(card: Card<'_>) -> bool {
    let has_date = || card.whole(2..=5) >= Some(1000) && card.letter(6) == ' ' && minute(card).is_some();
    card.letter(1) == ' '
        && (card.letter(80) == '1' || card.letter(80) == ' ' && card.0.len() > 38 && has_date())
}

fn is_pick(card: Card<'_>) -> bool {
    card.0.starts_with(' ') && card.0.len() > 20 && card.raw(2..=16).contains(char::is_alphabetic)
}

fn minute(card: Card<'_>) -> Option<Time> {
    card.minute(2..=5, [7, 9, 12, 14])
}

fn event(main: Card<'_>, others: &[Card<'_>], [of_main, of_errors]: &[Fields; 2], records: &mut Records<'_>) {
    let of_type = |letter| others.iter().copied().find(|card| card.letter(80) == letter);
    // The precise line is stale if the event was located again without it.
    let finer = |coarse, fine, within: f64| {
        let (coarse, fine) = (main.number(coarse, 0)?, of_type('H')?.number(fine, 0)?);
        Some(fine).filter(|fine| (fine - coarse).abs() <= within)
    };
    let time = at_second(minute(main), finer(17..=20, 17..=22, 0.11));
    records.set("time", time.unwrap_or(main.time(minute(main), 17..=20, 0)));
    records.set("latitude", finer(24..=30, 24..=32, 0.0011));
    records.set("longitude", finer(31..=38, 34..=43, 0.0011));
    records.set("depth_km", finer(39..=43, 45..=52, 0.11));
    of_main.set(main, records);
    of_type('E').into_iter().for_each(|errors| of_errors.set(errors, records));

    let magnitude = |(card, start): (Card<'_>, usize)| {
        Some((card.number(start..=start + 3, 0)?, meaning_of(card.letter(start + 4), SCALES)))
    };
    let origins = [main].into_iter().chain(others.iter().copied().filter(|&card| is_origin(card)));
    let magnitudes =
        Vec::from_iter(origins.flat_map(|card| [(card, 56), (card, 64), (card, 72)]).filter_map(magnitude));
    records.set_magnitude(magnitudes.first().copied());
    let listing = Vec::from_iter(magnitudes.iter().map(|(value, scale)| format!("{scale} {value}")));
    records.set("magnitudes", if listing.len() > 1 { listing.join("; ") } else { String::new() });
    records.set("id", of_type('I').map_or("", |card| card.text(61..=74)));
    // A code with no known meaning stays as it is.
    records.set_words("event_type event_type", &[meaning_of(main.letter(23), TYPES), main.text(23..=23)]);
}

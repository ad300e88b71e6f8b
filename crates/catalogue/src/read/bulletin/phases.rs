//! Formats with a line for each event, and then lines of its picks.

use super::*;

/// hypoDD's phase files: `#` and 14 numbers, and then a station, a time, a weight and a phase for each pick.
pub(super) const HYPODD: Bulletin = (Format::HypoDdPhase, is_hypodd, scan_hypodd);
/// The listings of STP: id, type, `date,time`, place, depth, magnitude, its type and a quality.
pub(super) const STP: Bulletin = (Format::Stp, is_stp, scan_stp);
/// VELEST's `.cnv` files, with six picks to a line. The line 9999 ends the file.
pub(super) const VELEST: Bulletin =
    (Format::Velest, |head| head.iter().take(5).any(|line| velest_event(line).is_some()), scan_velest);

fn is_hypodd(head: &[&str]) -> bool {
    let is_whole = |words: &Vec<&str>| words.len() >= 14 && matches!(time_of_words(words), Cell::Time(_));
    let events = head.iter().filter_map(|line| hypodd_event(line)).filter(is_whole).count();
    events > 0 && 2 * (events + head.iter().filter(|line| is_hypodd_pick(line)).count()) > head.len()
}

fn scan_hypodd(lines: Lines<'_>, records: &mut Records<'_>) {
    const FIELDS: &str = "latitude longitude depth_km mag horizontal_error_km depth_error_km rms id";
    for (number, line) in lines.filter(|(_, line)| !is_hypodd_pick(line)) {
        match hypodd_event(line) {
            Some(words) if words.len() >= 14 => {
                records.set("time", time_of_words(&words));
                records.set_words(FIELDS, &words[6..]);
                records.end(number);
            }
            Some(few) => {
                records.reject(number, format!("the event's line has {} fields, and not 14", few.len()))
            }
            None => records.stray(number, line),
        }
    }
}

/// Any other line that starts with `#` is a comment.
fn hypodd_event(line: &str) -> Option<Vec<&str>> {
    let words = words(line.trim_start().strip_prefix('#')?);
    number(words.first()?).and(Some(words))
}

fn is_hypodd_pick(line: &str) -> bool {
    matches!(words(line)[..], [_, time, _, phase, ..] if phase.starts_with(['P', 'S', 'p', 's']) && number(time).is_some())
}

fn is_stp(head: &[&str]) -> bool {
    let first = head.iter().find(|line| !line.starts_with('#')).unwrap_or(&"");
    stp_event(&words(first)).is_some_and(|fields| fields[5].len() == 1)
}

fn scan_stp(lines: Lines<'_>, records: &mut Records<'_>) {
    for (number, line) in lines {
        let words = words(line);
        if let Some(fields) = stp_event(&words) {
            records.set_words("time latitude longitude depth_km mag mag_type quality", fields);
            records.set_words("id event_type", &words);
            records.end(number);
        } else if words.len() <= 9 || line.contains('/') {
            // A pick has ten words or more, and no date.
            records.stray(number, line);
        }
    }
}

/// The fields from the time on. Newer versions put `l`, `r` or `t` before it, for the distance.
fn stp_event<'w, 'a>(words: &'w [&'a str]) -> Option<&'w [&'a str]> {
    let time = words.iter().take(4).position(|word| word.contains('/') && word.contains(','))?;
    Some(&words[time..]).filter(|fields| time > 1 && fields.len() == 7 && words[0].parse::<u64>().is_ok())
}

fn scan_velest(lines: Lines<'_>, records: &mut Records<'_>) {
    let is_pick = |line: &str| line.split_once('.').is_some_and(|it| it.0.contains(['P', 'S', 'p', 's']));
    for (number, line) in lines.filter(|(_, line)| !is_pick(line) && line.trim() != "9999") {
        let Some((time, fields)) = velest_event(line) else {
            records.stray(number, line);
            continue;
        };
        records.set("time", time);
        records.set_words("latitude north_south longitude east_west depth_km mag", &fields);
        records.set("details", fields.get(6..).unwrap_or_default().join(" "));
        records.end(number);
    }
}

/// Programs differ in the widths of the fields after the minute, so those are cut at the hemispheres' letters.
fn velest_event(line: &str) -> Option<(Cell<'_>, Vec<&str>)> {
    let minute = Card(line).minute(1..=2, [3, 5, 8, 10]).filter(|_| Card(line).letter(7) == ' ');
    let (before, rest) = line.get(11..)?.split_at(line.get(11..)?.find(['N', 'S'])?);
    let (longitude, after) = rest.split_at(rest.find(['E', 'W'])?);
    let [second, latitude] = words(before)[..] else { return None };
    let place = vec![latitude, &rest[..1], longitude[1..].trim(), &after[..1]];
    number(place[2]).and(Some((at_second(minute, number(second))?, [place, words(&after[1..])].concat())))
}

//! A file of focal mechanisms, and the events that they are of.

use std::collections::HashMap;

use seismetry_catalogue::{Catalogue, Event, Mention, Row, Source, Time};
use seismetry_faults::Mechanism;
use seismetry_numeric::counted;
use seismetry_spatial::Place;

use crate::{Error, Warning};

/// How files spell the strike, the dip and the rake, as part of a column's name.
const ANGLES: [&[&str]; 3] = [&["strike", "stk", "str"], &["dip"], &["rake", "rak", "rk", "slip"]];
/// So many planes of a row are read. Some files have both of two solutions.
const MOST_PLANES: usize = 4;
const MOST_MIB: u64 = 1024;
/// How far two accounts of one event may differ. A centroid's time lags the origin's, and some files give no seconds.
const MOST_SECONDS: f64 = 60.0;
const MOST_KM: f64 = 100.0;
const MOST_MAGNITUDES: f64 = 1.0;
/// Among several such events the nearest in time is taken, if the next is this many times as far off.
const CLEARLY_NEARER: f64 = 5.0;

/// The mechanism of each event of `catalogue` that has one, after its index.
pub(super) fn read(
    source: &Source,
    catalogue: &Catalogue,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(usize, Mechanism)>, Error> {
    let events = Events::new(catalogue);
    let mut matched: HashMap<usize, (f64, Mechanism)> = HashMap::new();
    let (mut incomplete, mut unclear, mut repeated) = (0, 0, 0);
    let assumed = source.read_about_events(ANGLES[0], MOST_MIB, columns, |mention, row| {
        let angles = angles(row)?;
        let Some(mechanism) = mechanism(&angles)? else {
            incomplete += usize::from(angles.as_flattened().iter().any(Option::is_some));
            return Ok(());
        };
        match events.find(&mention) {
            Match::None => {}
            Match::Unclear => unclear += 1,
            Match::Event(event, seconds) => {
                let known = matched.entry(event).or_insert((seconds, mechanism));
                repeated += usize::from(known.1 != mechanism);
                *known = if seconds < known.0 { (seconds, mechanism) } else { *known };
            }
        }
        Ok(())
    })?;
    warnings.extend(assumed.iter().map(Warning::from));
    for (code, rows, why) in [
        ("incomplete_mechanisms", incomplete, "with neither a strike, dip and rake nor two planes"),
        ("unclear_mechanisms", unclear, "whose time suits several events; ids would tell them apart"),
        ("repeated_mechanisms", repeated, "for events that already have another mechanism"),
    ] {
        let message = format!("left out {} of {} {why}", counted(rows, "row", "rows"), source.name());
        warnings.extend((rows > 0).then(|| Warning::new(code, message)));
    }
    let mut matched = Vec::from_iter(matched.into_iter().map(|(event, (_, mechanism))| (event, mechanism)));
    matched.sort_by_key(|&(event, _)| event);
    Ok(matched)
}

/// The strike, dip and rake of each plane in turn. A plane's names differ only in that word, as `np1_strike`, `np1_dip`.
fn columns(names: &[String]) -> Result<Vec<Option<usize>>, String> {
    let rest = |name: &str, angle: usize| {
        ANGLES[angle].iter().find_map(|word| name.split_once(word)).map(|(a, b)| [a, b].concat())
    };
    let plane = |(strike, name): (usize, &String)| {
        let tag = rest(name, 0)
            .filter(|tag| !["err", "unc", "sig", "std", "sd"].iter().any(|word| tag.contains(word)))?;
        let [dip, rake] =
            [1, 2].map(|angle| names.iter().position(|name| rest(name, angle).as_ref() == Some(&tag)));
        Some([Some(strike), Some(dip?), rake])
    };
    let mut planes = Vec::from_iter(names.iter().enumerate().filter_map(plane));
    match planes[..] {
        [] => return Err("there are no columns strike, dip and rake".into()),
        [[_, _, None]] => return Err("there is no column rake, nor a second plane,".into()),
        _ => planes.resize(MOST_PLANES, [None; 3]),
    }
    Ok(planes.concat())
}

fn angles(row: &Row<'_>) -> Result<[[Option<f64>; 3]; MOST_PLANES], String> {
    let mut angles = [[None; 3]; MOST_PLANES];
    for (column, angle) in angles.as_flattened_mut().iter_mut().enumerate() {
        *angle = row.number(column)?;
    }
    Ok(angles)
}

/// From the first plane that has a rake, or else from the first two.
fn mechanism(planes: &[[Option<f64>; 3]]) -> Result<Option<Mechanism>, String> {
    let whole = planes.iter().find_map(|&[strike, dip, rake]| Some(Mechanism::new(strike?, dip?, rake?)));
    let mut bare = planes.iter().filter_map(|&[strike, dip, _]| Some([strike?, dip?]));
    let mechanism = whole.or_else(|| Some(Mechanism::from_planes(bare.next()?, bare.next()?)));
    mechanism.transpose().map_err(|error| error.to_string())
}

/// The catalogue, set out for looking up.
struct Events<'a> {
    by_id: HashMap<String, Event<'a>>,
    by_time: Vec<(Time, Event<'a>)>,
}

enum Match {
    None,
    Unclear,
    /// Its index, and by how many seconds it is off.
    Event(usize, f64),
}

impl<'a> Events<'a> {
    fn new(catalogue: &'a Catalogue) -> Self {
        let mut by_time = Vec::from_iter(catalogue.events().filter_map(|event| Some((event.time()?, event))));
        by_time.sort_by_key(|&(time, _)| time);
        Self { by_id: catalogue.events().map(|event| (event.id().into_owned(), event)).collect(), by_time }
    }

    fn find(&self, mention: &Mention) -> Match {
        let seconds = |time: Time| Some(mention.time?.days_since(time) * 86_400.0);
        // Two files may both count from 1, so an id is believed only if the day agrees. The clocks need not.
        let is_same_day =
            |event: &&Event<'_>| event.time().and_then(seconds).is_none_or(|off| off.abs() <= 86_400.0);
        if let Some(event) = self.by_id.get(&mention.id).filter(is_same_day) {
            return Match::Event(event.index(), 0.0);
        }
        let first =
            self.by_time.partition_point(|&(time, _)| seconds(time).is_none_or(|off| off > MOST_SECONDS));
        let in_time = self.by_time[first..].iter().map_while(|&(time, event)| {
            Some((seconds(time)?.abs(), event)).filter(|near| near.0 <= MOST_SECONDS)
        });
        let could_be = |(_, event): &(f64, Event<'_>)| {
            let is_far = matches!((event.epicentre(), mention.place), (Place::Geographic(a), Some(b)) if a.distance_km(b) > MOST_KM);
            !is_far
                && event
                    .magnitude()
                    .zip(mention.magnitude)
                    .is_none_or(|(a, b)| (a - b).abs() <= MOST_MAGNITUDES)
        };
        let mut near = Vec::from_iter(in_time.filter(could_be));
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        match near[..] {
            [] => Match::None,
            [(nearest, _), (next, _), ..] if next <= CLEARLY_NEARER * nearest => Match::Unclear,
            [(off, event), ..] => Match::Event(event.index(), off),
        }
    }
}

#[cfg(test)]
mod tests {
    use seismetry_catalogue::Reader;

    use super::*;

    const EVENTS: &str = "id,time,latitude,longitude,depth,mag\n\
        b2,2020-01-01T00:00:10,35,-117,5,2\na1,2020-01-01T00:00:30,35,-117,5,4\nc3,2020-03-01T00:00:00,35,-117,5,3\n";

    type Matched = Vec<(usize, Mechanism)>;

    /// With the codes of the warnings.
    fn matched(text: &str) -> Result<(Matched, Vec<&'static str>), String> {
        let catalogue = Reader::default().read([Source::bytes("events", EVENTS)]).unwrap().catalogue;
        let mut warnings = Vec::new();
        let matched = read(&Source::bytes("table", text), &catalogue, &mut warnings)
            .map_err(|error| error.to_string())?;
        Ok((matched, warnings.iter().map(|warning| warning.code).collect()))
    }

    #[test]
    fn either_plane_is_found_by_name_and_its_event_by_id_or_time() {
        for text in [
            "event_id,strike,dip,rake\na1,10,60,-90\nb2,,,\n",
            "\n Rake  Dip Strike ID\n-90 60   10 a1\n",
            "id,strike_err,dip_err,np1_strike,np1_dip,np1_rake,np2_strike,np2_dip,np2_rake\na1,5,5,,,,10,60,-90\n",
            "date,time,str1,dip1,rake1\n2020-01-01,00:00:31.5,10,60,-90\n2020-02-01,00:00:00,20,60,0\n",
            // The magnitude tells the two apart, and the id is another event's.
            "id,time,lat,lon,Mw,strike,dip,rake\nc3,2020-01-01T00:00:00,35.1,-117,4.2,10,60,-90\n",
        ] {
            assert_eq!(
                matched(text).unwrap(),
                (vec![(1, Mechanism::new(10.0, 60.0, -90.0).unwrap())], vec![]),
                "{text}"
            );
        }
        let (planes, _) = matched("id,strike1,dip1,strike2,dip2\nc3,0,30,180,60\n").unwrap();
        assert_eq!(planes, [(2, Mechanism::from_planes([0.0, 30.0], [180.0, 60.0]).unwrap())]);
    }

    #[test]
    fn rows_that_are_left_out_are_counted() {
        let rows = "2020-01-01T00:00:19,10,60,0\n2020-03-01T00:00:00,10,60,\n2020-03-01T00:00:09,10,60,0\n2020-03-01T00:00:01,20,60,0\n";
        let (found, codes) = matched(&format!("time,strike,dip,rake\n{rows}")).unwrap();
        assert_eq!(found, [(2, Mechanism::new(20.0, 60.0, 0.0).unwrap())]);
        assert_eq!(codes, ["incomplete_mechanisms", "unclear_mechanisms", "repeated_mechanisms"]);
    }

    #[test]
    fn a_bad_row_or_header_is_named() {
        let refusal = |rows: &str| matched(&format!("id,strike,dip,rake\na,10,60,0\n{rows}\n")).unwrap_err();
        assert_eq!(refusal("b,10,95,0"), "table, line 3: a dip must be from 0° to 90°, not 95");
        assert_eq!(refusal("b,10,60,x"), "table, line 3: the rake \"x\" is not a number");
        assert!(matched("id,strike,dip\na,1,2\n").unwrap_err().contains("no column rake"));
        assert!(matched("strike,dip,rake\n1,2,3\n").unwrap_err().contains("no column of ids or of times"));
        assert!(
            matched("id,strike1,dip1,strike2,dip2\na,0,30,10,60\n")
                .unwrap_err()
                .contains("between nodal planes")
        );
    }
}

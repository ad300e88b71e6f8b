//! A catalogue in any layout, from anywhere on the globe, is read as it was written or not at all.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use seismetry_catalogue::{Reader, Time};
use seismetry_numeric::{Seed, Stream};

use crate::{read_with, values};

const LAYOUTS: u64 = 1500;
const FIELDS: [&str; 5] = ["time", "latitude", "longitude", "depth", "magnitude"];

struct Quake {
    time: Time,
    latitude: f64,
    longitude: f64,
    depth_m: f64,
    magnitude: f64,
}

/// A heading, and a cell for each event.
type Field = (String, Vec<String>);

/// A cluster somewhere, with magnitudes that follow Gutenberg and Richter.
fn quakes(stream: &mut Stream) -> Vec<Quake> {
    let (north, east) = (stream.random_range(-88.0..88.0), stream.random_range(-178.0..178.0));
    let start = Time::from_date(stream.random_range(1935..2020), 1, 1).unwrap();
    let (deepest_m, least) = (*[15e3, 40e3, 600e3].choose(stream).unwrap(), stream.random_range(-1.0..4.5));
    let span_s = *[300_000_i64, 100_000_000].choose(stream).unwrap();
    let rounded = |value: f64, parts: f64| (value * parts).round() / parts + 0.0;
    let quake = |_| Quake {
        time: Time::from_unix_micros(
            start.unix_micros() + stream.random_range(0..span_s) * 1_000_000 + 250_000,
        )
        .unwrap(),
        latitude: rounded(north + stream.random_range(-1.0..1.0), 1e4),
        longitude: rounded(east + stream.random_range(-1.0..1.0), 1e4),
        depth_m: 10.0 * stream.random_range(50.0..deepest_m / 10.0_f64).round(),
        magnitude: rounded(least - stream.random_range(1e-4..1.0_f64).log10(), 10.0),
    };
    (0..40).map(quake).collect()
}

/// The columns of the time, of the place, of the depth and of the magnitude, each in one of its spellings.
fn groups(quakes: &[Quake], stream: &mut Stream) -> Vec<Vec<Field>> {
    let mut pick = |list: &'static str| *Vec::from_iter(list.split('|')).choose(stream).unwrap();
    let field =
        |name: &str, cell: &dyn Fn(&Quake) -> String| (name.to_owned(), quakes.iter().map(cell).collect());
    let timed = |name: &str, format: &str| {
        let civil = |quake: &Quake| quake.time.to_string().replace('Z', "").parse::<jiff::civil::DateTime>();
        field(name, &|quake| civil(quake).unwrap().strftime(format).to_string())
    };
    let date =
        pick("%Y-%m-%d|%Y/%m/%d|%d/%m/%Y|%m/%d/%Y|%d.%m.%Y|%d-%b-%Y|%Y%m%d|%d/%m/%y|%m/%d/%y|%y/%m/%d");
    let parts = ["%Y", "%-m", "%-d", "%-H", "%-M", "%-S%.2f"];
    let time = match pick("iso|whole|apart|parts|unix") {
        "iso" => vec![timed(pick("time|origin_time|DateTime|Time(UTC)"), "%Y-%m-%dT%H:%M:%S%.2fZ")],
        "whole" => vec![timed(pick("time|Date|origintime"), &format!("{date} %H:%M:%S%.2f"))],
        "apart" => vec![timed(pick("date|Fecha|DATE"), date), timed(pick("time|Hora|TIME"), "%H:%M:%S%.2f")],
        "unix" => vec![field(pick("time|epoch"), &|it| format!("{:.2}", it.time.unix_micros() as f64 / 1e6))],
        _ => {
            let names = pick("year month day hour minute second|YR MO DY HR MI SC|yyyy mm dd hh mm ss");
            names.split(' ').zip(parts).map(|(name, format)| timed(name, format)).collect()
        }
    };
    let style = pick("signed|signed|lettered");
    let angle = |value: f64, sides: [char; 2]| match style {
        "signed" => format!("{value:.4}"),
        _ => format!("{:.4}{}", value.abs(), sides[usize::from(value < 0.0)]),
    };
    let latitude = field(pick("lat|Latitude|LAT(deg)|Latitud|evla"), &|it| angle(it.latitude, ['N', 'S']));
    let longitude =
        field(pick("lon|Longitude|LONG(deg)|Longitud|evlo"), &|it| angle(it.longitude, ['E', 'W']));
    let depth = match pick("km|km|m|height") {
        "km" => field(pick("depth|Depth(km)|dep|Prof|depth_km"), &|it| format!("{:.2}", it.depth_m / 1e3)),
        "m" => field(pick("depth_m|Depth(m)|depth"), &|it| it.depth_m.to_string()),
        _ => field(pick("elevation_m|Elevation(m)"), &|it| (-it.depth_m).to_string()),
    };
    let magnitude = field(pick("mag|Magnitude|ML|Mw|M"), &|it| format!("{:.1}", it.magnitude));
    let place =
        if pick("north|east") == "north" { vec![latitude, longitude] } else { vec![longitude, latitude] };
    vec![time, place, vec![depth], vec![magnitude]]
}

/// The text of a table, and whether it has a header.
fn written(quakes: &[Quake], stream: &mut Stream) -> (String, bool) {
    let (mut groups, has_header) = (groups(quakes, stream), stream.random_bool(0.75));
    if stream.random_bool(0.5) {
        groups.push(vec![("id".into(), (0..quakes.len()).map(|n| (70_001 + n).to_string()).collect())]);
    }
    if has_header {
        let misfits = quakes.iter().map(|_| format!("{:.2}", stream.random_range(0.0..1.0))).collect();
        groups.push(vec![((*["rms", "mag_error", "X(m)"].choose(stream).unwrap()).into(), misfits)]);
    }
    groups.shuffle(stream);
    let (fields, separator) = (groups.concat(), *[",", ";", "\t", "|", " ", "   "].choose(stream).unwrap());
    let has_commas = separator == ";" && stream.random_bool(0.5);
    let cell = |text: &String| match text.parse::<f64>() {
        Ok(_) if has_commas => text.replace('.', ","),
        _ => text.clone(),
    };
    let header = has_header.then(|| Vec::from_iter(fields.iter().map(|field| field.0.clone())));
    let rows = (0..quakes.len()).map(|row| Vec::from_iter(fields.iter().map(|field| cell(&field.1[row]))));
    (header.into_iter().chain(rows).map(|cells| cells.join(separator) + "\n").collect(), has_header)
}

#[test]
fn a_catalogue_in_a_random_layout_comes_back_equal_or_stops() {
    let (mut equal, mut tried, mut wrong) = ([0; 2], [0; 2], Vec::new());
    for layout in 0..LAYOUTS {
        let stream = &mut Seed::new(24).stream(layout);
        let quakes = quakes(stream);
        let (text, has_header) = written(&quakes, stream);
        tried[usize::from(has_header)] += 1;
        let reading = match read_with(&Reader::default(), &*text) {
            Ok(reading) => reading,
            Err(stop) => {
                // Every stop names a setting.
                wrong.extend((!stop.to_string().contains('`')).then(|| format!("{stop}\n{}", &text[..200])));
                continue;
            }
        };
        let shown = |it: &Quake| {
            format!("{} {} {} {} {}", it.time, it.latitude, it.longitude, it.depth_m / 1e3, it.magnitude)
        };
        let (found, expected) = (values(&reading.catalogue), Vec::from_iter(quakes.iter().map(shown)));
        equal[usize::from(has_header)] += usize::from(found == expected);
        // A field may go unread, as seconds near 1970 do, if a warning says that the events lack it.
        let said: String = reading.warnings.iter().map(ToString::to_string).collect();
        let is_right = |((found, expected), field): ((&str, &str), &str)| {
            found == expected || found == "-" && said.contains(&format!(" no {field}"))
        };
        let agrees = |(found, expected): &(&String, &String)| {
            found.split(' ').zip(expected.split(' ')).zip(FIELDS).all(is_right)
        };
        let first = found.iter().zip(&expected).find(|pair| !agrees(pair));
        if first.is_some() || found.len() != expected.len() {
            wrong.push(format!("layout {layout}: {first:?}\n{}", &text[..200]));
        }
    }
    assert!(wrong.is_empty(), "{} are wrong:\n{}", wrong.len(), wrong[..wrong.len().min(30)].join("\n"));
    // Stopping is no way to pass: most tables with a header are read, and some without one.
    assert!(10 * equal[1] > 8 * tried[1] && 8 * equal[0] > tried[0], "{equal:?} of {tried:?}");
}

//! Damaged copies of the fixtures must never panic a reader or a writer.
//!
//! For a long run, `SEISMETRY_FUZZ_SECONDS` sets the time for each fixture, and `SEISMETRY_FUZZ_ONLY` names one.

use std::io::{self, Cursor, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use rand::RngExt;
use rand::seq::IndexedRandom;
use seismetry_catalogue::{Format, Reader, Region, Selection, Source};
use seismetry_numeric::{Seed, Stream};

use crate::cases::case_names;
use crate::formats::FIXTURES;
use crate::{case, fixture, gzip, read_with};

const ROUNDS: u64 = 150;

const SPLINTERS: &str = "\n|\r|,|;|\t| |\"|'|#|-|.|:|/|=|<|>|</|&|[|]|{|}|\\|é|°|\u{feff}|\0|0|00|60|99|-999|1e308|1e-320|NaN|inf|\
                         4294967296|99999999999999999999|T|Z|lat|time|year|date|mm|x_km|(m)|ML|01/02/03|<event>|<origin>|<s:column name='a'>";

fn mutate(bytes: &mut Vec<u8>, stream: &mut Stream) {
    let splinters: Vec<_> = SPLINTERS.split('|').chain(["|"]).collect();
    for _ in 0..1 << stream.random_range(0..4) {
        let start = stream.random_range(0..=bytes.len());
        let longest = *[1, 4, 20, 200].choose(stream).unwrap();
        let end = bytes.len().min(start + stream.random_range(0..=longest));
        let splinter = splinters.choose(stream).unwrap().as_bytes();
        match stream.random_range(0..7) {
            0 => drop(bytes.drain(start..end)),
            1 => drop(bytes.splice(start..start, splinter.iter().copied())),
            2 | 3 => drop(bytes.splice(start..end.min(start + 6), splinter.iter().copied())),
            4 => bytes[start..end.min(start + 2)].fill_with(|| stream.random()),
            5 => {
                let (piece, at) = (bytes[start..end].to_vec(), stream.random_range(0..=bytes.len()));
                bytes.splice(at..at, piece);
            }
            // The same damage in every row.
            _ if end > start => {
                let word = String::from_utf8_lossy(&bytes[start..end.min(start + 3)]).into_owned();
                *bytes = String::from_utf8_lossy(bytes)
                    .replacen(&word, str::from_utf8(splinter).unwrap(), 50)
                    .into();
            }
            _ => bytes.truncate(start),
        }
    }
}

/// Damages one file inside a workbook, since damage to the archive would only fail its checksum.
fn mutate_workbook(bytes: &[u8], stream: &mut Stream) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut copy = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let victim = *["sheet2.xml", "sheet2.xml", "styles.xml", "workbook.xml", "Strings.xml", ".rels"]
        .choose(stream)
        .unwrap();
    for index in 0..archive.len() {
        let (mut entry, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if name.ends_with(victim) {
            mutate(&mut content, stream);
        }
        let stored =
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        copy.start_file(name, stored).unwrap();
        copy.write_all(&content).unwrap();
    }
    copy.finish().unwrap().into_inner()
}

/// Tries damaged copies from one seed, and checks that some could be used and some could not.
#[allow(clippy::print_stdout, reason = "a long run reports its counts")]
fn fuzz(name: &str, try_copy: impl Fn(u64, &mut Stream) -> bool) {
    let setting = |name| std::env::var(name).ok();
    if setting("SEISMETRY_FUZZ_ONLY").is_some_and(|only| only != name) {
        return;
    }
    let seconds = setting("SEISMETRY_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let seed = Seed::new(name.bytes().map(u64::from).sum::<u64>() + seconds);
    let (start, mut slowest) = (Instant::now(), Duration::ZERO);
    let (mut rounds, mut usable) = (0, 0);
    while rounds < ROUNDS || start.elapsed().as_secs() < seconds {
        let began = Instant::now();
        let outcome = catch_unwind(AssertUnwindSafe(|| try_copy(rounds, &mut seed.stream(rounds))));
        usable += u64::from(outcome.unwrap_or_else(|_| panic!("{name}, round {rounds}")));
        slowest = slowest.max(began.elapsed());
        rounds += 1;
    }
    println!("{name}: {rounds} copies, {usable} usable, the slowest in {slowest:.1?}");
    assert!(usable > 0 && usable < rounds, "{name}: {usable} of {rounds} copies were usable");
}

#[test]
fn damaged_catalogues_are_read_or_refused() {
    for &(name, format) in FIXTURES {
        let original = std::fs::read(fixture(name)).unwrap();
        fuzz(name, |round, stream| {
            let mut bytes = if round % 50 == 1 { gzip(&original) } else { original.clone() };
            match format {
                Format::Xlsx if round % 5 > 1 => bytes = mutate_workbook(&original, stream),
                // A change of length would only lose the footer.
                Format::Parquet if round % 5 > 0 => {
                    let at = stream.random_range(0..bytes.len());
                    bytes[at] = stream.random();
                }
                _ => mutate(&mut bytes, stream),
            }
            let mut reader = Reader::default();
            reader.format = (round % 7 == 0).then_some(format);
            use_fully(&reader, &bytes).is_some()
        });
    }
    let names = case_names().map(str::to_owned).chain(crate::reading::case_names());
    let cases: Vec<_> = names.map(|name| std::fs::read(case(&name)).unwrap()).collect();
    fuzz("cases", |_, stream| use_fully(&Reader::default(), &damaged(&cases, stream)).is_some());
}

fn damaged(originals: &[Vec<u8>], stream: &mut Stream) -> Vec<u8> {
    let mut bytes = originals.choose(stream).unwrap().clone();
    mutate(&mut bytes, stream);
    bytes
}

fn use_fully(reader: &Reader, bytes: &[u8]) -> Option<()> {
    let reading = read_with(reader, bytes).ok()?;
    let catalogue = Selection::default().apply(&reading.catalogue).unwrap().catalogue;
    let warnings = reading.warnings.into_iter();
    assert!(warnings.map(|warning| warning.to_string()).all(|message| !message.contains('\u{1b}')));
    let _ = (
        catalogue.write_quakeml(io::sink()),
        catalogue.write_geojson(io::sink()),
        catalogue.write_zmap(io::sink()),
    );

    let mut csv = Vec::new();
    catalogue.write_csv(&mut csv).unwrap();
    let mut in_kilometres = Reader::default();
    in_kilometres.depth_unit = Some(seismetry_catalogue::DepthUnit::Kilometres);
    let again = read_with(&in_kilometres, &*csv).map(|again| (again.catalogue.len(), again.rejections));
    assert_eq!(again.ok(), Some((catalogue.len(), Vec::new())), "{:?}", String::from_utf8_lossy(&csv));
    Some(())
}

#[test]
fn damaged_regions_and_covariates_are_read_or_refused() {
    let regions =
        ["../regions/hot-cold-5.geojson", "region.kml", "region-vertices.txt", "region-utm.geojson"];
    let regions = regions.map(|name| std::fs::read(case(name)).unwrap());
    let catalogue = crate::read("lat,lon\n30,-50").catalogue;
    fuzz("regions", |_, stream| {
        let regions =
            Region::parse("file", &String::from_utf8_lossy(&damaged(&regions, stream))).unwrap_or_default();
        let is_sound = |region: &&Region| {
            region.window().is_ok() & region.geo_polygon().is_ok() & region.warnings(&catalogue).is_empty()
        };
        regions.iter().filter(is_sound).count() > 0
    });
    let mechanisms = [std::fs::read(case("reading/mech-decimal-comma.csv")).unwrap()];
    fuzz("side tables", |_, stream| {
        let table = Source::bytes("file", damaged(&mechanisms, stream));
        table.read_rows(&[&["strike"], &["dip"]], 1, |row| row.number(0).and(row.number(1)).map(drop)).is_ok()
    });
    let tables = ["cov-999.csv", "cov-z-err.csv"].map(|name| std::fs::read(case(name)).unwrap());
    fuzz("covariates", |_, stream| {
        Reader::default().read_measurements(Source::bytes("file", damaged(&tables, stream)), None).is_ok()
    });
}

//! A service's URL, taken apart.
//!
//! Its limits join the selection, and so are widened, split and trimmed with it. Other parameters go with
//! every request.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use super::service::Service;
use crate::{Error, Region, Selection, Time};

#[derive(Default)]
pub(super) struct Endpoint {
    path: String,
    /// The parameters that are sent as they are written.
    passed: BTreeMap<String, String>,
    limits: Selection,
    /// West, east, south and north.
    sides: [Option<f64>; 4],
    format: Option<String>,
    /// The URL's `limit`.
    pub(super) page_size: Option<usize>,
}

impl Endpoint {
    pub(super) fn new(service: &Service) -> Result<Self, Error> {
        let url = service.to_string();
        let (path, parameters) = url.split_once('?').unwrap_or((&url, ""));
        let mut given = BTreeMap::new();
        for pair in parameters.split('&').filter(|pair| !pair.is_empty()) {
            let (name, value) = match pair.split_once('=') {
                // A form sends its blank fields too.
                Some((_, "")) => continue,
                parts => parts.unwrap_or((pair, "")),
            };
            if given.insert(long_name(name), (pair, value)).is_some_and(|(_, earlier)| earlier != value) {
                return Err(Error::invalid(&url, format!("a URL with one value for {}", long_name(name))));
            }
        }

        let mut own = Self { path: path.to_owned(), ..Self::default() };
        for (name, (pair, value)) in given {
            let text = unescaped(value);
            let invalid = |kind: &str| Error::invalid(&text, format!("{kind} for the URL's {name}"));
            let number =
                || text.parse().ok().filter(|&at| f64::is_finite(at)).ok_or_else(|| invalid("a number"));
            let time = || text.parse::<Time>().map_err(|_| invalid("a time"));
            match name.as_str() {
                "starttime" => own.limits.start = Some(time()?),
                // A service's end is included, and a selection's is not.
                "endtime" => own.limits.end = Time::from_unix_micros(time()?.unix_micros() + 1),
                "minmagnitude" => own.limits.min_mag = Some(number()?),
                "maxmagnitude" => own.limits.max_mag = Some(number()?),
                "mindepth" => own.limits.min_depth_km = Some(number()?),
                "maxdepth" => own.limits.max_depth_km = Some(number()?),
                "minlongitude" => own.sides[0] = Some(number()?),
                "maxlongitude" => own.sides[1] = Some(number()?),
                "minlatitude" => own.sides[2] = Some(number()?),
                "maxlatitude" => own.sides[3] = Some(number()?),
                "format" => own.format = Some(value.to_owned()),
                "limit" => {
                    let size = text.parse::<NonZeroUsize>().map_err(|_| invalid("a count from 1"))?;
                    own.page_size = Some(size.get());
                }
                // It would skip events in every span.
                "offset" => {}
                _ => _ = own.passed.insert(name, pair.to_owned()),
            }
        }
        Ok(own)
    }

    /// The selection, within the URL's times, magnitudes and depths.
    pub(super) fn narrow(&self, selection: &Selection) -> Selection {
        fn tighter<T>(a: Option<T>, b: Option<T>, choose: fn(T, T) -> T) -> Option<T> {
            a.into_iter().chain(b).reduce(choose)
        }
        Selection {
            start: tighter(selection.start, self.limits.start, Time::max),
            end: tighter(selection.end, self.limits.end, Time::min),
            min_mag: tighter(selection.min_mag, self.limits.min_mag, f64::max),
            max_mag: tighter(selection.max_mag, self.limits.max_mag, f64::min),
            min_depth_km: tighter(selection.min_depth_km, self.limits.min_depth_km, f64::max),
            max_depth_km: tighter(selection.max_depth_km, self.limits.max_depth_km, f64::min),
            ..selection.clone()
        }
    }

    /// The URL's box, if it gives any side of one.
    pub(super) fn region(&self) -> Option<Region> {
        let [west, east, south, north] = self.sides;
        let (west, east) = (west.unwrap_or(-180.0), east.unwrap_or(180.0));
        // A map that is zoomed out shows more than the whole circle.
        let (west, east) = if east - west >= 360.0 { (-180.0, 180.0) } else { (west, east) };
        let region = || Region::from_box(west, east, south.unwrap_or(-90.0), north.unwrap_or(90.0));
        self.sides.iter().any(Option::is_some).then(region)
    }

    /// The value of a parameter that goes with every request.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        Some(self.passed.get(name)?.split_once('=')?.1)
    }

    /// The format to ask for, unless the path names it, as USGS's `query.csv` does.
    pub(super) fn format(&self) -> Option<&str> {
        self.format.as_deref().or(self.path.ends_with("/query").then_some("xml"))
    }

    /// The URL of a query with these parameters added.
    pub(super) fn query(&self, parameters: &str) -> String {
        let all: Vec<&str> = self.passed.values().map(String::as_str).chain([parameters]).collect();
        format!("{}?{}", self.path, all.join("&"))
    }
}

fn long_name(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let rest = match name.as_str() {
        "start" | "end" => "time",
        "minmag" | "maxmag" => "nitude",
        "minlat" | "maxlat" => "itude",
        "minlon" | "maxlon" => "gitude",
        _ => "",
    };
    name + rest
}

/// A number or a time, which are ASCII. A plus before the clock is a space, and one after it starts an offset.
fn unescaped(value: &str) -> String {
    let value = match value.split_once('+') {
        Some((date, clock)) if date.len() == "2019-07-06".len() => format!("{date} {clock}"),
        _ => value.to_owned(),
    };
    let mut parts = value.split('%');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| match part.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
        Some(byte) => format!("{text}{}{}", char::from(byte), &part[2..]),
        None => format!("{text}%{part}"),
    })
}

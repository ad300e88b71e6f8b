mod files;

use rayon::prelude::*;
use seismetry_spatial::{GeoPolygon, LatLon, Point, Window};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::read::quoted;
use crate::{Catalogue, Epicentres, Error, Source, Warning};

/// A named area: in degrees for a geographic catalogue, and in kilometres for a planar one.
///
/// Its outline is checked only when it is used, so one bad feature of a file does not lose the others.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    name: String,
    properties: Map<String, Value>,
    outline: Outline,
    file_warnings: Vec<Warning>,
}

#[derive(Clone, Debug, PartialEq)]
enum Outline {
    Box([f64; 4]),
    /// Parts, each an outer ring and then its holes, of corners east and north.
    Parts(Vec<Vec<Vec<[f64; 2]>>>),
    /// A point or an open line, by its GeoJSON type.
    NoArea(&'static str),
    Unusable(String),
}

impl Region {
    /// The region called `box` with these limits. On the globe, `west` > `east` crosses the 180° meridian.
    pub fn from_box(west: f64, east: f64, south: f64, north: f64) -> Self {
        let outline = Outline::Box([west, east, south, north]);
        Self { name: "box".to_owned(), properties: Map::new(), outline, file_warnings: Vec::new() }
    }

    /// One region for each feature of a file: GeoJSON, KML, or a list of corners with one on each line.
    ///
    /// A line that closes is taken as a polygon. Other features give regions that fail when they are used.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is none of these, is in a projected system, or has no features.
    pub fn read(file: impl Into<Source>) -> Result<Vec<Self>, Error> {
        files::read(&file.into())
    }

    /// As [`read`](Self::read), but if any feature is an area, points and open lines are passed over with a warning.
    pub fn read_areas(file: impl Into<Source>) -> Result<Vec<Self>, Error> {
        let file = file.into();
        let is_mark = |region: &Self| matches!(region.outline, Outline::NoArea(_));
        let (marks, mut areas): (Vec<_>, Vec<_>) = files::read(&file)?.into_iter().partition(is_mark);
        if areas.is_empty() {
            return Ok(marks);
        }
        if !marks.is_empty() {
            let shown = marks.iter().take(5).map(|mark| match &mark.outline {
                Outline::NoArea(kind) => format!("the {kind} {}", quoted(&mark.name)),
                _ => String::new(),
            });
            let more = if marks.len() > 5 { format!(" and {} more", marks.len() - 5) } else { String::new() };
            let assumption =
                format!("passed over what is not an area: {}{more}", Vec::from_iter(shown).join(", "));
            let warning = Warning::after_file(&file.name(), "assumed", assumption);
            areas.iter_mut().for_each(|area| area.file_warnings.push(warning.clone()));
        }
        Ok(areas)
    }

    /// As [`read`](Self::read), from text. Errors call it `file`.
    pub fn parse(file: &str, geojson: &str) -> Result<Vec<Self>, Error> {
        files::read(&Source::bytes(file, geojson))
    }

    /// What was assumed in reading its file, and whether it may not be the area meant for this catalogue.
    pub fn warnings(&self, catalogue: &Catalogue) -> Vec<Warning> {
        /// A box across the 180° meridian is seldom wider than the Pacific.
        const WIDEST_CROSSING_DEG: f64 = 180.0;
        let is_long = |side: &[[f64; 2]]| {
            let (from, to) = (side[0][0], side[1][0]);
            // A side between two meridians near ±180° is meant to cross there.
            (to - from).abs() > 180.0 && (to - from).abs() < 360.0 && from.abs().min(to.abs()) < 90.0
        };
        let doubt = match &self.outline {
            _ if matches!(catalogue.epicentres(), Epicentres::Planar(_)) => None,
            &Outline::Box([west, east, ..]) if west > east && (east - west).rem_euclid(360.0) > WIDEST_CROSSING_DEG => {
                let width = (east - west).rem_euclid(360.0);
                Some(format!("runs {width:.1}° east from {west}° to {east}°, across the 180° meridian; its west limit comes first"))
            }
            Outline::Parts(parts) => parts.iter().flatten().flat_map(|ring| ring.windows(2)).find(|side| is_long(side)).map(|side| {
                let (from, to) = (side[0][0], side[1][0]);
                format!("has a side from {from}° to {to}° of longitude, which takes the short way round; add a corner midway for the long way")
            }),
            _ => None,
        };
        let doubt =
            doubt.map(|doubt| Warning::new("doubtful_region", format!("the region {:?} {doubt}", self.name)));
        self.file_warnings.iter().cloned().chain(doubt).collect()
    }

    /// The feature's `name` property, else its id, else `region N` for the Nth feature. It has no control characters.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The feature's properties.
    pub fn properties(&self) -> &Map<String, Value> {
        &self.properties
    }

    /// The outline, taken as longitudes and latitudes.
    ///
    /// # Errors
    ///
    /// It is not a polygon, is not on the globe, has no area, or crosses itself.
    pub fn geo_polygon(&self) -> Result<GeoPolygon, Error> {
        Ok(match self.outline {
            Outline::Box([west, east, south, north]) => GeoPolygon::from_box(west, east, south, north)?,
            _ => GeoPolygon::from_parts(&self.parts(|east, north| Ok(LatLon::new(north, east)?))?)?,
        })
    }

    /// The outline, taken as kilometres.
    ///
    /// # Errors
    ///
    /// It is not a polygon, has no area, or crosses itself.
    pub fn window(&self) -> Result<Window, Error> {
        Ok(match self.outline {
            Outline::Box([west, east, south, north]) => Window::from_box(west, east, south, north)?,
            _ => Window::from_parts(&self.parts(|east, north| Ok(Point::new(east, north)))?)?,
        })
    }

    /// The indices of the events inside or on the boundary, for [`Catalogue::subset`].
    ///
    /// # Errors
    ///
    /// As for [`geo_polygon`](Self::geo_polygon) or [`window`](Self::window), whichever suits the catalogue.
    pub fn indices_in(&self, catalogue: &Catalogue) -> Result<Vec<usize>, Error> {
        fn inside<T: Copy + Sync>(places: &[T], contains: impl Fn(T) -> bool + Sync) -> Vec<usize> {
            (0..places.len()).into_par_iter().filter(|&index| contains(places[index])).collect()
        }
        match catalogue.epicentres() {
            Epicentres::Geographic(places) => {
                self.geo_polygon().map(|area| inside(places, |p| area.contains(p)))
            }
            Epicentres::Planar(points) => self.window().map(|area| inside(points, |p| area.contains(p))),
        }
    }

    fn from_feature(index: usize, feature: &Value, warnings: &[Warning]) -> Self {
        let properties = feature["properties"].as_object().cloned().unwrap_or_default();
        let named = properties.iter().find(|(key, _)| key.eq_ignore_ascii_case("name")).map(|entry| entry.1);
        let name = named.into_iter().chain([&feature["id"]]).find_map(|name| match name {
            Value::String(name) if !name.trim().is_empty() => Some(name.replace(char::is_control, " ")),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        });
        let outline = outline(feature.get("geometry").unwrap_or(feature)).unwrap_or_else(Outline::Unusable);
        let name = name.unwrap_or_else(|| format!("region {}", index + 1));
        Self { name, properties, outline, file_warnings: warnings.to_vec() }
    }

    fn parts<T>(&self, corner: impl Fn(f64, f64) -> Result<T, Error>) -> Result<Vec<Vec<Vec<T>>>, Error> {
        let ring = |ring: &Vec<[f64; 2]>| ring.iter().map(|&[east, north]| corner(east, north)).collect();
        match &self.outline {
            Outline::Parts(parts) => parts.iter().map(|part| part.iter().map(ring).collect()).collect(),
            Outline::Unusable(cause) => Err(Error::Region(cause.clone())),
            Outline::NoArea(kind) => {
                Err(Error::Region(format!("it is a {kind}, not a Polygon or MultiPolygon")))
            }
            Outline::Box(_) => Ok(Vec::new()),
        }
    }
}

impl Catalogue {
    /// The events that lie in any of the regions, in their order here.
    ///
    /// # Errors
    ///
    /// As for [`Region::indices_in`].
    pub fn within(&self, regions: &[Region]) -> Result<Self, Error> {
        let inside = regions.iter().map(|region| region.indices_in(self));
        let mut indices = inside.collect::<Result<Vec<_>, _>>()?.concat();
        indices.sort_unstable();
        indices.dedup();
        Ok(self.subset(&indices))
    }
}

fn outline(geometry: &Value) -> Result<Outline, String> {
    /// A position, less any height.
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Corner {
        Flat([f64; 2]),
        Raised([f64; 3]),
    }
    let coordinates = &geometry["coordinates"];
    let is_closed =
        |line: &Value| line.as_array().is_some_and(|line| line.len() > 3 && line.first() == line.last());
    let are_closed = |lines: &Value| lines.as_array().is_some_and(|lines| lines.iter().all(is_closed));
    let parts: Vec<Vec<Vec<Corner>>> = match geometry["type"].as_str() {
        Some("Polygon") => Deserialize::deserialize(coordinates).map(|part| vec![part]),
        Some("MultiPolygon") => Deserialize::deserialize(coordinates),
        Some("LineString") if is_closed(coordinates) => {
            Deserialize::deserialize(coordinates).map(|ring| vec![vec![ring]])
        }
        Some("MultiLineString") if are_closed(coordinates) => {
            Vec::deserialize(coordinates).map(|rings| rings.into_iter().map(|ring| vec![ring]).collect())
        }
        Some("Point" | "MultiPoint") => return Ok(Outline::NoArea("Point")),
        Some("LineString" | "MultiLineString") => return Ok(Outline::NoArea("LineString")),
        Some(other) => {
            return Err(format!("it is a {}, not a Polygon or MultiPolygon", other.escape_debug()));
        }
        None => return Err("it has no geometry".to_owned()),
    }
    .map_err(|_| "its coordinates are not rings of [east, north] numbers")?;
    let flat = |(Corner::Flat([east, north]) | Corner::Raised([east, north, _])): Corner| [east, north];
    let ring = |ring: Vec<Corner>| ring.into_iter().map(flat).collect();
    Ok(Outline::Parts(parts.into_iter().map(|part| part.into_iter().map(ring).collect()).collect()))
}

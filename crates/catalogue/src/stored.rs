//! A catalogue as serde sees it: plain columns, which are checked on their way back.

use seismetry_spatial::{LatLon, Point};
use serde::{Deserialize, Serialize};

use crate::catalogue::Places;
use crate::texts::Texts;
use crate::{Catalogue, Time};

/// A missing value is `None`, since not every format has NaN.
#[derive(Serialize, Deserialize)]
pub(crate) struct Stored {
    is_planar: bool,
    coordinates: Vec<[f64; 2]>,
    unix_micros: Vec<Option<i64>>,
    depths_km: Vec<Option<f64>>,
    magnitudes: Vec<Option<f64>>,
    /// Those of the epicentres, and those of the depths.
    errors_km: [Vec<Option<f64>>; 2],
    origins: Vec<usize>,
    /// The ids, the magnitude types, the event types and the statuses.
    labels: [Joined; 4],
    others: Vec<(String, Joined)>,
}

/// A column's cells end to end, and the length of each. A string for each cell would be far slower.
type Joined = (String, Vec<usize>);

impl From<Catalogue> for Stored {
    fn from(catalogue: Catalogue) -> Self {
        let numbers =
            |column: &[f64]| column.iter().map(|&value| (!value.is_nan()).then_some(value)).collect();
        let micros = |&time: &Time| (time != Time::MISSING).then_some(time.unix_micros());
        let join = |texts: &Texts| texts.cells().map(|cell| (cell, cell.len())).unzip();
        Self {
            is_planar: matches!(catalogue.places, Places::Planar(_)),
            coordinates: catalogue.events().map(|event| event.epicentre().coordinates()).collect(),
            unix_micros: catalogue.times.iter().map(micros).collect(),
            depths_km: numbers(&catalogue.depths_km),
            magnitudes: numbers(&catalogue.magnitudes),
            labels: [&catalogue.ids, &catalogue.magnitude_types, &catalogue.event_types, &catalogue.statuses]
                .map(join),
            errors_km: [numbers(&catalogue.horizontal_errors_km), numbers(&catalogue.depth_errors_km)],
            others: catalogue.others.into_iter().map(|(name, texts)| (name, join(&texts))).collect(),
            origins: catalogue.origins,
        }
    }
}

impl TryFrom<Stored> for Catalogue {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        restore(stored).ok_or("the stored catalogue is damaged")
    }
}

fn restore(stored: Stored) -> Option<Catalogue> {
    let Stored {
        is_planar,
        coordinates,
        unix_micros,
        depths_km,
        magnitudes,
        errors_km,
        origins,
        labels,
        others,
    } = stored;
    let lengths = [
        unix_micros.len(),
        depths_km.len(),
        magnitudes.len(),
        errors_km[0].len(),
        errors_km[1].len(),
        origins.len(),
    ];
    // An event without an id is named by its origin plus one.
    let is_uneven = lengths.iter().any(|&length| length != 0 && length != coordinates.len());
    if is_uneven || origins.contains(&usize::MAX) {
        return None;
    }
    let pairs = coordinates.into_iter();
    let places = match is_planar {
        true => Places::Planar(pairs.map(|[x_km, y_km]| Point::new(x_km, y_km)).collect()),
        false => Places::Geographic(
            pairs.map(|[north, east]| LatLon::new(north, east).ok()).collect::<Option<_>>()?,
        ),
    };
    let time = |micros: Option<i64>| micros.map_or(Some(Time::MISSING), Time::from_unix_micros);
    let number =
        |value: Option<f64>| value.map_or(Some(f64::NAN), |value| value.is_finite().then_some(value));
    let [horizontal, depth] = errors_km.map(|errors| errors.into_iter().map(number).collect::<Option<_>>());
    let [ids, magnitude_types, event_types, statuses] = labels.map(split);
    Some(Catalogue {
        places,
        times: unix_micros.into_iter().map(time).collect::<Option<_>>()?,
        depths_km: depths_km.into_iter().map(number).collect::<Option<_>>()?,
        magnitudes: magnitudes.into_iter().map(number).collect::<Option<_>>()?,
        origins,
        ids: ids?,
        magnitude_types: magnitude_types?,
        event_types: event_types?,
        statuses: statuses?,
        horizontal_errors_km: horizontal?,
        depth_errors_km: depth?,
        others: others.into_iter().map(|(name, cells)| Some((name, split(cells)?))).collect::<Option<_>>()?,
    })
}

fn split((text, lengths): Joined) -> Option<Texts> {
    let mut rest = text.as_str();
    let next_cell = |length| {
        let cell;
        (cell, rest) = rest.split_at_checked(length)?;
        Some(cell)
    };
    lengths.into_iter().map(next_cell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Input, Reader, Selection, Source};

    fn with_gaps() -> (Catalogue, Vec<Input>) {
        let text = "id,time,lat,lon,mag,note\n\
                    a,2020-01-01,35,-117,2.5,é\n\
                    ,,35.1,-117.1,,\n\
                    ,2020-01-03,35.2,180,3,x\n";
        let reading = Reader::default().read([Source::bytes("gaps.csv", text)]).unwrap();
        (reading.catalogue.subset(&[2, 1, 0]), reading.inputs)
    }

    fn unpack(bytes: &[u8]) -> Option<(Catalogue, Vec<Input>)> {
        postcard::from_bytes(bytes).ok()
    }

    #[test]
    fn a_selection_with_gaps_comes_back_whole_and_no_shorter_copy_does() {
        let bytes = postcard::to_stdvec(&with_gaps()).unwrap();
        assert_eq!(unpack(&bytes), Some(with_gaps()));
        assert!((0..bytes.len()).all(|length| unpack(&bytes[..length]).is_none()));
    }

    #[test]
    fn json_keeps_missing_values_and_a_flat_map() {
        let points = vec![Point::new(0.1, 400.0), Point::new(1.0 / 3.0, -2.0)];
        let planar = Catalogue::planar(points).with_depths_km(vec![f64::NAN, 0.7]).unwrap();
        for catalogue in [planar, with_gaps().0] {
            let json = serde_json::to_string(&catalogue).unwrap();
            assert_eq!(serde_json::from_str::<Catalogue>(&json).unwrap(), catalogue);
        }
    }

    #[test]
    fn a_damaged_byte_gives_an_error_or_a_sound_catalogue() {
        let bytes = postcard::to_stdvec(&with_gaps()).unwrap();
        let mut refused = 0;
        for (index, byte) in (0..bytes.len()).flat_map(|index| (0..=255).map(move |byte| (index, byte))) {
            let mut damaged = bytes.clone();
            damaged[index] = byte;
            let Some((catalogue, _)) = unpack(&damaged) else {
                refused += 1;
                continue;
            };
            let selected = Selection::default().apply(&catalogue.in_time_order()).unwrap();
            selected.catalogue.write_csv(Vec::new()).unwrap();
        }
        assert!(refused > 0);
    }

    #[test]
    fn columns_that_no_catalogue_has_are_refused() {
        let faults: [fn(&mut Stored); 6] = [
            |stored| stored.coordinates[0][0] = 91.0,
            |stored| stored.unix_micros[0] = Some(i64::MAX),
            |stored| stored.magnitudes[0] = Some(f64::INFINITY),
            |stored| stored.depths_km.push(None),
            |stored| stored.origins[0] = usize::MAX,
            |stored| stored.others[0].1.1 = vec![2],
        ];
        for fault in faults {
            let mut stored = Stored::from(with_gaps().0);
            fault(&mut stored);
            assert!(Catalogue::try_from(stored).is_err());
        }
    }
}

//! An exact copy of a catalogue as bytes, to pass between processes. It is no format for files.
//!
//! The bytes are little-endian words of 64 bits, and text. Each list starts with its length.

use seismetry_spatial::{LatLon, Point};

use crate::catalogue::Places;
use crate::texts::Texts;
use crate::{Catalogue, Format, Input, Time};

/// It changes with the layout.
const MARK: &[u8] = b"seismetry catalogue 1";

struct Packer(Vec<u8>);

struct Unpacker<'a>(&'a [u8]);

impl Catalogue {
    /// The catalogue, and what each of its files held.
    #[doc(hidden)]
    pub fn pack(&self, inputs: &[Input]) -> Vec<u8> {
        let Self { places, times, depths_km, magnitudes, ids, origins, magnitude_types, event_types, others } =
            self;
        let mut packer = Packer(MARK.to_vec());
        packer.count(matches!(places, Places::Planar(_)).into());
        for axis in 0..2 {
            packer.words(self.events().map(|event| event.epicentre().coordinates()[axis].to_bits()));
        }
        packer.words(times.iter().map(|time| time.unix_micros().cast_unsigned()));
        packer.words(depths_km.iter().copied().map(f64::to_bits));
        packer.words(magnitudes.iter().copied().map(f64::to_bits));
        packer.words(origins.iter().map(|&origin| origin as u64));
        for texts in [ids, magnitude_types, event_types] {
            packer.texts(texts, self.len());
        }
        packer.count(others.len());
        for (name, texts) in others {
            packer.text(name);
            packer.texts(texts, self.len());
        }
        packer.count(inputs.len());
        for Input { file, format, events, rejected } in inputs {
            packer.text(file);
            packer.text(&format.to_string());
            packer.count(*events);
            packer.count(*rejected);
        }
        packer.0
    }

    /// Undoes [`pack`](Self::pack), or gives `None` for bytes that it did not make.
    #[doc(hidden)]
    pub fn unpack(bytes: &[u8]) -> Option<(Self, Vec<Input>)> {
        let mut from = Unpacker(bytes.strip_prefix(MARK)?);
        let is_planar = from.count()? == 1;
        let pairs = from.words(f64::from_bits)?.into_iter().zip(from.words(f64::from_bits)?);
        let places = if is_planar {
            Places::Planar(pairs.map(|(x_km, y_km)| Point::new(x_km, y_km)).collect())
        } else {
            Places::Geographic(
                pairs.map(|(north, east)| LatLon::new(north, east).ok()).collect::<Option<_>>()?,
            )
        };
        let catalogue = Self {
            places,
            times: from.words(|word| Time::from_unix_micros(word.cast_signed()).unwrap_or(Time::MISSING))?,
            depths_km: from.words(f64::from_bits)?,
            magnitudes: from.words(f64::from_bits)?,
            origins: from.words(|word| word as usize)?,
            ids: from.texts()?,
            magnitude_types: from.texts()?,
            event_types: from.texts()?,
            others: from.list(|from| Some((from.text()?.to_owned(), from.texts()?)))?,
        };
        let inputs = from.list(|from| {
            let file = from.text()?.to_owned();
            let format: Format = from.text()?.parse().ok()?;
            Some(Input { file, format, events: from.count()?, rejected: from.count()? })
        })?;
        let Self { times, depths_km, magnitudes, origins, .. } = &catalogue;
        let lengths = [times.len(), depths_km.len(), magnitudes.len(), origins.len()];
        lengths.iter().all(|&length| length == 0 || length == catalogue.len()).then_some((catalogue, inputs))
    }
}

impl Packer {
    fn count(&mut self, count: usize) {
        self.0.extend((count as u64).to_le_bytes());
    }

    fn words(&mut self, words: impl ExactSizeIterator<Item = u64>) {
        self.count(words.len());
        self.0.extend(words.flat_map(u64::to_le_bytes));
    }

    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend(text.as_bytes());
    }

    fn texts(&mut self, texts: &Texts, events: usize) {
        let cells = if texts.is_blank() { 0 } else { events };
        self.count(cells);
        (0..cells).for_each(|index| self.text(texts.get(index)));
    }
}

impl<'a> Unpacker<'a> {
    fn bytes(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    fn count(&mut self) -> Option<usize> {
        u64::from_le_bytes(self.bytes(8)?.try_into().ok()?).try_into().ok()
    }

    fn words<T>(&mut self, value: impl Fn(u64) -> T) -> Option<Vec<T>> {
        let length = self.count()?.checked_mul(8)?;
        Some(self.bytes(length)?.as_chunks().0.iter().map(|&word| value(u64::from_le_bytes(word))).collect())
    }

    fn text(&mut self) -> Option<&'a str> {
        let length = self.count()?;
        str::from_utf8(self.bytes(length)?).ok()
    }

    fn texts(&mut self) -> Option<Texts> {
        (0..self.count()?).map(|_| self.text()).collect()
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Reader, Source};

    #[test]
    fn a_selection_with_gaps_comes_back_whole_and_no_shorter_copy_does() {
        let text = "id,time,lat,lon,mag,note\n\
                    a,2020-01-01,35,-117,2.5,é\n\
                    ,,35.1,-117.1,,\n\
                    ,2020-01-03,35.2,180,3,x\n";
        let reading = Reader::default().read([Source::bytes("gaps.csv", text)]).unwrap();
        let catalogue = reading.catalogue.subset(&[2, 1, 0]);
        let bytes = catalogue.pack(&reading.inputs);
        assert_eq!(Catalogue::unpack(&bytes), Some((catalogue, reading.inputs)));
        assert!((0..bytes.len()).all(|length| Catalogue::unpack(&bytes[..length]).is_none()));
    }
}

//! Hypoinverse's summary cards, alone or at the head of each event of an archive, and its cards in HYPO71's style.
//!
//! Each kind has a form with two digits of the year, and one from 2000 on with four. Latitudes are north unless
//! marked `S`, and longitudes are west unless marked `E`.

use seismetry_numeric::message;

use super::card::{Card, Columns, at_second, signed};
use super::record::{Bulletin, Record, Records, filled_lines};
use crate::read::Format;

pub(super) const HYPOINVERSE: Bulletin = Bulletin {
    format: Format::Hypoinverse,
    others: &["phases", "gap", "nearest_km", "rms", "horizontal_error_km", "depth_error_km", "preferred_mag"],
    is_it: |head| style(head.iter().copied()).is_some(),
    scan,
};

#[derive(Clone, Copy)]
struct Style {
    is_hypo71: bool,
    /// 2 if the year has four digits, which moves the fields after it.
    shift: usize,
}

/// The style of the first card, which at most a few titles precede.
fn style<'a>(lines: impl Iterator<Item = &'a str>) -> Option<Style> {
    const MOST_TITLES: usize = 20;
    let styles =
        [(false, 2), (false, 0), (true, 2), (true, 0)].map(|(is_hypo71, shift)| Style { is_hypo71, shift });
    lines.take(MOST_TITLES).find_map(|line| styles.into_iter().find(|style| style.fits(Card(line))))
}

fn scan(text: &str, records: &mut Records) {
    let lines = filled_lines(text);
    let Some(style) = style(lines.clone().map(|(_, line)| line)) else { return };
    // Picks start with a station, shadow cards with `$`, and the line that ends an event with blanks.
    let is_card = |card: Card<'_>| {
        card.raw(1..=10).bytes().all(|byte| matches!(byte, b'0'..=b'9' | b' '))
            && !card.text(1..=4).is_empty()
    };
    for (number, line) in lines.filter(|(_, line)| is_card(Card(line))) {
        if style.is_hypo71 && !matches!(Card(line).letter(31 + style.shift), 'E' | 'W') && style.shift == 0 {
            let assumption = "took longitudes without an E as west, as HYPO71 does";
            records.assumption = Some(message!("{assumption}; ", [west_positive], " turns them"));
        }
        records.push(number, style.read(Card(line)));
    }
}

impl Style {
    fn at(self, first: usize, last: usize) -> Columns {
        first + self.shift..=last + self.shift
    }

    /// The columns of the second, of the degrees, letter and minutes of each angle, and of the depth.
    fn fields(self) -> [Columns; 8] {
        let columns = match self.is_hypo71 {
            true => [(12, 17), (18, 20), (21, 21), (22, 26), (27, 30), (31, 31), (32, 36), (37, 43)],
            false => [(11, 14), (15, 16), (17, 17), (18, 21), (22, 24), (25, 25), (26, 29), (30, 34)],
        };
        columns.map(|(first, last)| self.at(first, last))
    }

    fn minute(self, card: Card<'_>) -> Option<crate::Time> {
        let starts = if self.is_hypo71 { [3, 5, 8, 10] } else { [3, 5, 7, 9] };
        card.minute(1..=2 + self.shift, starts.map(|start| start + self.shift))
    }

    fn fits(self, card: Card<'_>) -> bool {
        let [second, latitude, north, latitude_minutes, longitude, east, longitude_minutes, depth] =
            self.fields();
        let has_points = [&second, &latitude_minutes, &longitude_minutes, &depth].map(|columns| {
            let point = card.letter(columns.end() - 2) == '.';
            let ends_in_digit = card.letter(*columns.end()).is_ascii_digit();
            (ends_in_digit && point == card.raw(columns.clone()).contains('.')).then_some(point)
        });
        self.minute(card).is_some()
            && has_points == [Some(self.is_hypo71); 4]
            && card.whole(latitude).is_some()
            && card.whole(longitude).is_some()
            && matches!(card.raw(north), " " | "N" | "S" | "n" | "s" | "-")
            && matches!(card.raw(east), " " | "E" | "W" | "e" | "w" | "-")
    }

    fn read(self, card: Card<'_>) -> Result<Record<'_>, String> {
        let [second, latitude, north, latitude_minutes, longitude, east, longitude_minutes, depth] =
            self.fields();
        let (is_south, is_east) = (matches!(card.raw(north), "S" | "s"), matches!(card.raw(east), "E" | "e"));
        let origin = Record {
            time: Some(at_second(self.minute(card), card.number(second, 2)?)?),
            latitude: signed(card.angle(latitude, latitude_minutes)?, is_south),
            longitude: signed(card.angle(longitude, longitude_minutes)?, !is_east),
            depth_km: card.number(depth, 2)?,
            ..Record::default()
        };
        match (self.is_hypo71, self.shift) {
            (true, _) => self.rest_of_hypo71(card, origin),
            (false, 0) => rest_before_2000(card, origin),
            (false, _) => rest_from_2000(card, origin),
        }
    }

    fn rest_of_hypo71<'a>(self, card: Card<'a>, origin: Record<'a>) -> Result<Record<'a>, String> {
        let kept = [(51, 53), (54, 57), (58, 62), (63, 67), (68, 72), (73, 77)];
        let label = card.letter(45 + self.shift);
        Ok(Record {
            magnitude: card.number(self.at(46, 50), 2)?.filter(|&value| value != 0.0 || label != ' '),
            magnitude_type: scale(label),
            id: if self.shift > 0 { card.text(84..=93) } else { "" },
            event_type: if self.shift > 0 { remark(card.letter(80)) } else { "" },
            others: kept.map(|(first, last)| card.kept(self.at(first, last), 0)).into(),
            ..origin
        })
    }
}

fn rest_from_2000<'a>(card: Card<'a>, origin: Record<'a>) -> Result<Record<'a>, String> {
    // The preferred magnitude, then the external one, then those from durations and from amplitudes.
    let (preferred, external) = ((148..=150, 2, card.letter(147)), (124..=126, 2, card.letter(123)));
    let order = [preferred, external, (71..=73, 2, 'D'), (37..=39, 2, 'X')];
    let (magnitude, magnitude_type) = first_magnitude(card, order, &[147, 123])?;
    let kept = [(40..=42, 0), (43..=45, 0), (46..=48, 0), (49..=52, 2), (86..=89, 2), (90..=93, 2)];
    let others = kept.map(|(columns, decimals)| card.kept(columns, decimals)).into();
    let (id, event_type) = (card.text(137..=146), remark(card.letter(81)));
    Ok(Record { magnitude, magnitude_type, id, event_type, others, ..origin })
}

/// These cards have their own magnitudes to one decimal. Late ones add a preferred magnitude, which is always kept
/// as a column, and is taken if it is not the duration magnitude again.
fn rest_before_2000<'a>(card: Card<'a>, origin: Record<'a>) -> Result<Record<'a>, String> {
    let label = card.letter(139);
    let (preferred, duration, amplitude) = ((140..=142, 2, label), (68..=69, 1, 'D'), (35..=36, 1, 'X'));
    let order =
        if label == 'D' { [duration, preferred, amplitude] } else { [preferred, duration, amplitude] };
    let (magnitude, magnitude_type) = first_magnitude(card, order, &[139])?;
    let kept =
        [(37..=39, 0), (40..=42, 0), (43..=45, 0), (46..=49, 2), (81..=84, 2), (85..=88, 2), (140..=142, 2)];
    let others = kept.map(|(columns, decimals)| card.kept(columns, decimals)).into();
    let (id, event_type) = (card.text(129..=138), remark(card.letter(77)));
    Ok(Record { magnitude, magnitude_type, id, event_type, others, ..origin })
}

/// The first magnitude that was measured. Zero is none, unless it has a label in one of `label_columns`.
fn first_magnitude<const N: usize>(
    card: Card<'_>,
    magnitudes: [(Columns, i32, char); N],
    label_columns: &[usize],
) -> Result<(Option<f64>, &'static str), String> {
    for (columns, decimals, label) in magnitudes {
        let is_labelled = label != ' ' && label_columns.contains(&(columns.start() - 1));
        if let Some(value) = card.number(columns, decimals)?.filter(|&value| value != 0.0 || is_labelled) {
            return Ok((Some(value), scale(label)));
        }
    }
    Ok((None, ""))
}

fn scale(label: char) -> &'static str {
    match label {
        'D' | 'E' | 'Z' | 'C' => "Md",
        'L' | 'B' | 'G' => "ML",
        'X' | 'A' => "Mx",
        'W' => "Mw",
        _ => "",
    }
}

fn remark(letter: char) -> &'static str {
    match letter {
        'Q' => "quarry blast",
        'B' => "explosion",
        'N' => "nuclear explosion",
        'R' => "controlled explosion",
        _ => "",
    }
}

//! Hypoinverse's summary cards, alone or at the head of each event of an archive, and its cards in HYPO71's style.
//!
//! Each kind has a form with two digits of the year, and one from 2000 on with four. Latitudes are north unless
//! marked `S`, and longitudes are west unless marked `E`.

use super::*;
use seismetry_numeric::message;

pub(super) const HYPOINVERSE: Bulletin =
    (Format::Hypoinverse, |head| style(head.iter().copied()).is_some(), scan);

const SCALES: &str = "DEZC=Md|LBG=ML|XA=Mx|W=Mw";
const REMARKS: &str = "Q=quarry blast|B=explosion|N=nuclear explosion|R=controlled explosion";

#[derive(Clone, Copy)]
struct Style {
    is_hypo71: bool,
    /// 2 if the year has four digits, which moves the fields after it.
    shift: usize,
}

/// The fields that move with the year, in Hypoinverse's own style and in HYPO71's.
const MOVING: [&str; 2] = [
    "latitude:15-16.0 north_south:17-17 latitude_minutes:18-21.2 longitude:22-24.0 longitude_minutes:26-29.2 depth_km:30-34.2",
    "latitude:18-20.0 north_south:21-21 latitude_minutes:22-26.2 longitude:27-30.0 longitude_minutes:32-36.2 depth_km:37-43.2 \
     phases:51-53.0 gap:54-57.0 nearest_km:58-62.0 rms:63-67.0 horizontal_error_km:68-72.0 depth_error_km:73-77.0",
];
/// The other fields of each style, with a short year and with a long one.
const FURTHER: [&str; 4] = [
    "phases:37-39.0 gap:40-42.0 nearest_km:43-45.0 rms:46-49.2 horizontal_error_km:81-84.2 depth_error_km:85-88.2 \
     id:129-138 preferred_mag:140-142.2",
    "phases:40-42.0 gap:43-45.0 nearest_km:46-48.0 rms:49-52.2 horizontal_error_km:86-89.2 depth_error_km:90-93.2 id:137-146",
    "",
    "id:84-93",
];

/// The style of the first card, which at most a few titles precede.
fn style<'a>(lines: impl Iterator<Item = &'a str>) -> Option<Style> {
    let styles = [false, true].map(|is_hypo71| [2, 0].map(|shift| Style { is_hypo71, shift })).concat();
    let mut cards = lines.filter(|line| !line.trim().is_empty()).take(20).map(Card);
    cards.find_map(|card| styles.iter().copied().find(|style| style.fits(card)))
}

fn scan(lines: Lines<'_>, records: &mut Records<'_>) {
    let Some(style @ Style { is_hypo71, shift }) = style(lines.clone().map(|(_, line)| line)) else { return };
    let form = 2 * usize::from(is_hypo71) + shift / 2;
    let fields = [Fields::new(MOVING[form / 2], shift), Fields::new(FURTHER[form], 0)];
    for (number, line) in lines {
        let (card, start) = (Card(line), Card(line).raw(1..=10));
        if start.trim().is_empty() || !start.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b' ')) {
            // Picks start with a station, shadow cards with `$`, and the line that ends an event with blanks.
            let is_pick =
                start.matches(char::is_alphabetic).count() > 1 && line.matches(char::is_numeric).count() > 7;
            if !(is_pick || start.starts_with('$') || start.trim().is_empty()) {
                records.stray(number, line);
            }
            continue;
        }
        let side = card.letter(if is_hypo71 { 31 } else { 25 } + shift).to_ascii_uppercase();
        if is_hypo71 && shift == 0 && !matches!(side, 'E' | 'W') {
            let taken = "took longitudes without an E as west, as HYPO71 does";
            records.warn(records.job.assumption(message!("{taken}; ", [west_positive], " turns them")));
        }
        records.set("time", card.time(style.minute(card), style.fields()[0].clone(), 2));
        records.set("east_west", if side == 'E' { "E" } else { "W" });
        fields.iter().for_each(|fields| fields.set(card, records));
        records.set_magnitude(style.magnitude(card));
        let remark = [77, 81, 0, 80][form];
        records.set("event_type", if remark > 0 { meaning_of(card.letter(remark), REMARKS) } else { "" });
        records.end(number);
    }
}

impl Style {
    /// The columns of the second, of the minutes of each angle, and of the depth.
    fn fields(self) -> [Columns; 4] {
        let columns = [[(11, 14), (18, 21), (26, 29), (30, 34)], [(12, 17), (22, 26), (32, 36), (37, 43)]];
        columns[usize::from(self.is_hypo71)].map(|(first, last)| first + self.shift..=last + self.shift)
    }

    fn minute(self, card: Card<'_>) -> Option<Time> {
        let starts = if self.is_hypo71 { [3, 5, 8, 10] } else { [3, 5, 7, 9] };
        let has_century = self.shift == 0 || card.whole(1..=2) >= Some(10);
        card.minute(1..=2 + self.shift, starts.map(|start| start + self.shift)).filter(|_| has_century)
    }

    /// Whether a card has a time, then degrees, a letter and minutes twice, with points only in HYPO71's style.
    fn fits(self, card: Card<'_>) -> bool {
        let is_written_so = |columns: &Columns| {
            let has_point = [card.letter(columns.end() - 2) == '.', card.raw(columns.clone()).contains('.')];
            card.letter(*columns.end()).is_ascii_digit() && has_point == [self.is_hypo71; 2]
        };
        let fields = self.fields();
        let is_angle = |index: usize, letters: &str| {
            let letter = fields[index].start() - 1;
            let degrees = fields[index - 1].end() + 1..=letter - 1;
            let has_degrees = card.whole(degrees.clone()).is_some() && !card.text(degrees).is_empty();
            has_degrees && letters.contains(card.letter(letter))
        };
        let has_time = self.minute(card).is_some();
        has_time && fields.iter().all(is_written_so) && is_angle(1, " NSns-") && is_angle(2, " EWew-")
    }

    /// The preferred magnitude, or else the external one, or that from durations or from amplitudes.
    ///
    /// Before 2000 those last have one decimal, and a preferred one that is the duration magnitude again gives way to it.
    fn magnitude(self, card: Card<'_>) -> Option<(f64, &'static str)> {
        // Zero is no magnitude, unless it has a label.
        let labelled = |label: usize, width| {
            let value = card.number(label + 1..=label + width, 2)?;
            let letter = Some(card.letter(label)).filter(|&letter| value != 0.0 || letter != ' ')?;
            Some((value, meaning_of(letter, SCALES)))
        };
        let own = |at, decimals, scale| Some((card.number(at, decimals).filter(|&it| it != 0.0)?, scale));
        let [duration, amplitude] = match self.shift {
            0 => [own(68..=69, 1, "Md"), own(35..=36, 1, "Mx")],
            _ => [own(71..=73, 2, "Md"), own(37..=39, 2, "Mx")],
        };
        match (self.is_hypo71, self.shift) {
            (true, _) => labelled(45 + self.shift, 5),
            (false, 0) if card.letter(139) == 'D' => duration.or(labelled(139, 3)).or(amplitude),
            (false, 0) => labelled(139, 3).or(duration).or(amplitude),
            (false, _) => labelled(147, 3).or(labelled(123, 3)).or(duration).or(amplitude),
        }
    }
}

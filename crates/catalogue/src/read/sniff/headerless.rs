//! What the columns of a table with no header hold, judged from their values alone.
//!
//! The time is told by its parts, and the two angles by their decimals. Which angle is the latitude, and which
//! neighbour is the magnitude, is open unless the values rule one reading out. Geography is no evidence.

use super::*;

const PARTS: [Role; 6] = [Year, Month, Day, Hour, Minute, Second];

/// The positions of the columns for two roles.
type Pair = [Option<usize>; 2];

impl Sniffer<'_> {
    pub(super) fn infer_roles(&mut self) -> Result<(), Message> {
        let (columns, is_zmap) = (self.columns, self.shape.layout.format == Format::Zmap);
        if is_zmap {
            let open = self.candidates(&[Latitude, Longitude, Depth, Magnitude]).into_iter();
            open.filter(|it| it.basis() != Basis::Asked).for_each(|column| column.meaning.set(None));
        } else if self.job.wanted == Wanted::Events {
            self.infer_time();
            self.believe_labels();
        }
        let given =
            [[Latitude, X], [Longitude, Y]].map(|roles| self.candidates(&roles).first().map(|it| it.index));
        let [first, second] = match given {
            _ if is_zmap => [0, 1],
            [Some(first), Some(second)] => [first.min(second), first.max(second)],
            [first, second] => self.angles(first.or(second)).ok_or_else(no_place)?,
        };
        // A side such as `S` after the first angle settles it. One value past a pole among many is a slip.
        let past_pole = |at: usize| columns[at].numbers.iter().filter(|value| value.abs() > 90.0).count();
        let slips = past_pole(first).min(past_pole(second)).max(columns[first].numbers.len() / 50);
        let could_be = |at: usize| past_pole(at) <= slips && (at == first || second == first + 1);
        let turns = [[Some(second), Some(first)], [Some(first), Some(second)]];
        let likely = turns.into_iter().filter(|turn| turn[0].is_some_and(could_be));
        let mut places = self.readings([Latitude, Longitude], likely.collect(), &turns);
        let zmap = [[Some(6), Some(5)], [Some(5), Some(6)]];
        let near = if is_zmap { zmap.to_vec() } else { self.neighbours(first, second) };
        let mut sizes = self.readings([Depth, Magnitude], self.likely_sizes(&near), &near);

        // ZMAP's order is in its signature, as long as the sixth column could hold the magnitudes.
        let is_named = self.job.reader.format == Some(Format::Zmap);
        if is_named || is_zmap && sizes.contains(&zmap[0]) {
            if places.len() > 1 && !is_named && columns[2].counts(0.0..=9999.0) {
                let ways =
                    [(message!([format = "zmap"]), " to confirm it"), (columns[0].setting(Latitude), "")];
                let doubt = "column 1 was read as ZMAP's longitude, but would suit a latitude";
                self.warn("assumed", give(doubt, ways));
            }
            places.truncate(1);
            sizes.truncate(1);
        }
        // Once the user has numbered the place, sizes that stay open are left unread, and a warning names them.
        let is_open = sizes.len() > 1 && !given.contains(&None);
        if self.best(X).is_some() || self.job.wanted != Wanted::Events || is_open {
            sizes.clear();
            places.truncate(usize::from(self.best(X).is_none()));
        } else if places.len() > 1 || sizes.len() > 1 {
            return Err(self.open_readings(&places, &sizes));
        }
        let found = [&places, &sizes].map(|pairs| pairs.first().copied().unwrap_or_default()).concat();
        for (at, role) in found.iter().zip([Latitude, Longitude, Depth, Magnitude]) {
            at.filter(|&at| columns[at].role().is_none()).inspect(|&at| columns[at].give(role, Basis::Exact));
        }
        let is_as_zmap = is_zmap && sizes == zmap[..1] && (is_named || places == turns[..1]);
        let last = columns.iter().rposition(|it| it.role().is_some() && it.basis() != Basis::Asked);
        if let Some(last) = last.filter(|_| !is_as_zmap) {
            let name =
                |column: &Evidence| column.role().map_or("(other)".to_owned(), |role| role.to_string());
            let roles = Vec::from_iter(columns[..=last].iter().map(name)).join(", ");
            let taken = format!("there is no header, so the columns were taken to be {roles}");
            let correction = (message!([column = "FIELD=N"]), " to correct one");
            self.warn("assumed", give(taken, [correction, (message!([utc_offset]), " for a zone")]));
            (is_zmap && !is_named).then(|| self.shape.layout.format = Format::Table);
        }
        Ok(())
    }

    /// The readings of two roles that are left: the one that agrees with what is known, or else the `likely` ones.
    fn readings(&self, roles: [Role; 2], likely: Vec<Pair>, all: &[Pair]) -> Vec<Pair> {
        let known = roles.map(|role| self.best(role).map(|column| column.index));
        let agrees = |pair: &&Pair| (0..2).all(|side| known[side].is_none() || known[side] == pair[side]);
        let agreeing = likely.iter().chain(all).find(agrees).copied().unwrap_or(known);
        if known == [None; 2] { likely } else { vec![agreeing] }
    }

    /// The two neighbouring columns that are written most as angles are. One may be `given`.
    fn angles(&self, given: Option<usize>) -> Option<[usize; 2]> {
        let is_side = |it: &Evidence| it.kind == Kind::Text && it.mostly(|cell| lists("N S", cell));
        let is_angle =
            |it: &Evidence| (it.role().is_none() || Some(it.index) == given) && it.within(-180.0..=360.0);
        let decimals = |cell: &str| cell.rsplit_once(['.', ',']).map_or(0, |(_, after)| after.len().min(4));
        let rated = |first: &Evidence| {
            let has_side = self.columns.get(first.index + 1).is_some_and(is_side);
            let pair = [first, self.columns.get(first.index + 1 + usize::from(has_side))?];
            let [a, b] = pair.map(|column| column.texts().map(decimals).max().unwrap_or(0));
            let is_alike = has_side || a.min(b) >= 2 && a.abs_diff(b) <= 1;
            let is_wanted = given.map_or(is_alike, |given| pair.iter().any(|column| column.index == given));
            (is_wanted && pair.into_iter().all(is_angle)).then(|| (a.min(b), pair.map(|column| column.index)))
        };
        self.columns.iter().rev().filter_map(rated).max_by_key(|found| found.0).map(|found| found.1)
    }

    /// The ways to find a depth and a magnitude among the numbers next to the place.
    fn neighbours(&self, first: usize, second: usize) -> Vec<Pair> {
        // Ids rise from row to row, or are too great even for metres.
        let rises =
            |it: &Evidence| it.cells.len() > 9 && it.texts().take(99).map(number).is_sorted_by(|a, b| a < b);
        let is_size = |it: &Evidence| it.within(-1e3 * DEEPEST_KM..=1e3 * DEEPEST_KM) && !rises(it);
        let is_free =
            |it: &&Evidence| it.role().map_or(is_size(it), |role| matches!(role, Depth | Magnitude));
        // Counts, and the time again as one number, come before the place. Without a time, nothing shows a custom.
        let is_value = |it: &&Evidence| it.within(-1000.0..=1000.0) && !it.counts(0.0..=1000.0);
        let reach =
            if self.candidates(&[Time, Date, Year, DecimalYear, UnixSeconds]).is_empty() { 4 } else { 2 };
        let after = self.columns[second + 1..].iter().filter(is_free).take(reach);
        let before = self.columns[..first].iter().rev().filter(is_free).filter(is_value).take(2);
        let near = Vec::from_iter(after.chain(before).map(|column| Some(column.index)));
        let with_nearest = |other: &Option<usize>| [[near[0], *other], [*other, near[0]]];
        near.iter().skip(1).chain((near.len() == 1).then_some(&None)).flat_map(with_nearest).collect()
    }

    /// The pairs of a depth and a magnitude that could be so, and of those the ones that follow Gutenberg and Richter.
    fn likely_sizes(&self, pairs: &[Pair]) -> Vec<Pair> {
        let numbers = |at: Option<usize>| at.into_iter().flat_map(|at| &self.columns[at].numbers).copied();
        let too_great = |at| numbers(at).filter(|value| value.abs() > LARGEST_KNOWN_MAGNITUDE).count();
        let is_likely = |&[depth, magnitude]: &Pair| {
            let magnitudes = Vec::from_iter(numbers(magnitude).filter(|&value| value != 0.0));
            let upper @ [median, ..] = &magnitudes[magnitudes.len() / 2..] else { return true };
            // Above their median, magnitudes exceed it by log₁₀(e) / b on average, and b is over a half.
            let excess = upper.iter().map(|value| value - median).sum::<f64>() / upper.len() as f64;
            // Large earthquakes are not all in the top few kilometres.
            (upper.len() < 10 || excess < 0.87) && (*median < 5.0 || too_great(depth) > 0)
        };
        let possible =
            pairs.iter().copied().filter(|pair| 20 * too_great(pair[1]) <= numbers(pair[1]).count());
        let depth_alone = Vec::from_iter(pairs.first().map(|pair| [pair[0], None]));
        let ranked = [possible.clone().filter(is_likely).collect(), possible.collect(), depth_alone];
        ranked.into_iter().find(|pairs| !pairs.is_empty()).unwrap_or_default()
    }

    /// Gives the settings for each reading that fits.
    fn open_readings(&self, places: &[Pair], sizes: &[Pair]) -> Message {
        let open = |pairs: &[Pair]| if pairs.len() > 1 { pairs.to_vec() } else { vec![[None; 2]] };
        let reading = |place: Pair, size: Pair| {
            let numbered = [(place[0], Latitude), (size[0], Depth), (size[1], Magnitude)].into_iter();
            let settings = numbered.filter_map(|(at, role)| Some(self.columns[at?].setting(role)));
            (settings.reduce(|all, setting| all.and(" ").and(setting)).unwrap_or_default(), "")
        };
        let of_place = |place| open(sizes).into_iter().map(move |size| reading(place, size));
        let doubt =
            if places.len() > 1 { "either angle could be the latitude" } else { "the magnitude is unclear" };
        let readings = open(places).into_iter().rev().flat_map(of_place);
        let ways = give(format!("there is no header, and {doubt}"), readings);
        message!((ways), ". Add ", [west_positive], " if longitudes count westwards")
    }

    /// For rows that label their own values, as in `Lat 42.8 Long 13.2`.
    fn believe_labels(&self) {
        for (labels, column) in self.columns.iter().zip(&self.columns[1..]).filter(|it| it.1.role().is_none())
        {
            let label =
                labels.texts().next().filter(|label| label.len() > 2 && labels.mostly(|it| it == *label));
            let role = label.and_then(known_role).filter(|role| (Latitude..=Magnitude).contains(role));
            role.inspect(|&role| column.give(role, Basis::Exact));
        }
    }

    fn infer_time(&self) {
        // Ids are made of the time too, so one number serves only if no other time does.
        let is_scaled =
            |it: &Evidence| (it.within(1900.0..=2100.0) || it.within(3e8..=4e9)) && !it.counts(0.0..=4e9);
        let in_one =
            self.columns.iter().position(|column| column.holds_dates_in_digits() || is_scaled(column));
        let spelt = (0..self.columns.len()).find_map(|start| Some((start, self.time_from(start)?)));
        let Some((start, roles)) = spelt.or(in_one.map(|start| (start, &[Time][..]))) else { return };
        let free = self.columns[start..].iter().zip(roles).filter(|(column, _)| column.role().is_none());
        free.for_each(|(column, &role)| column.give(role, Basis::Exact));
    }

    /// The roles of the columns of a time, if one starts here.
    fn time_from(&self, start: usize) -> Option<&'static [Role]> {
        let has =
            |at: usize, test: &dyn Fn(&Evidence) -> bool| self.columns.get(start + at).is_some_and(test);
        let counts = |at, least, most| has(at, &|column| column.counts(least..=most));
        let has_clock = |at| has(at, &|column| column.kind == Kind::Clock);
        let has_minutes = |at| counts(at, 0.0, 24.0) && counts(at + 1, 0.0, 60.0);
        // Seconds have fewer decimals than the two angles that follow them.
        let starts_place = |at| self.angles(None).is_some_and(|[first, _]| first == start + at);
        let has_seconds =
            |at| has_minutes(at) && has(at + 2, &|it| it.within(-60.0..=99.0)) && !starts_place(at + 2);
        let first = &self.columns[start];
        let is_date = first.kind == Kind::Date || counts(0, 1e7, 2.2e7) && first.holds_dates_in_digits();
        let is_year = counts(0, 1000.0, 2200.0) || counts(0, 0.0, 99.0) && start == 0;
        let is_split = is_year && counts(1, 1.0, 12.0) && counts(2, 1.0, 31.0);
        let is_hhmmss = has(1, &|column| column.within(0.0..=240_000.0) && !column.within(0.0..=10_000.0));
        Some(match first.kind {
            Kind::Stamp => &[Time],
            _ if is_date && (has_clock(1) || is_hhmmss) => &[Date, Time],
            _ if is_date && has_seconds(1) => &[Date, Hour, Minute, Second],
            Kind::Date => &[Date],
            _ if is_split && has_clock(3) => &[Year, Month, Day, Time],
            _ if is_split && has_minutes(3) => &PARTS[..5 + usize::from(has_seconds(3))],
            _ if is_split && counts(0, 1000.0, 2200.0) => &PARTS[..3],
            _ => return None,
        })
    }
}

fn no_place() -> Message {
    let numbers =
        (message!([column = "latitude=N"], " ", [column = "longitude=N"]), " to number the columns");
    give("there is no header, and the rows are in no known format", [(message!([format]), ""), numbers])
}

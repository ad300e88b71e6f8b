//! The origin time: which columns hold it, how each is spelt, and in what zone.
//!
//! A time is one whole column, or a day and a time of day, either of which may be split over several columns.

use std::collections::BTreeSet;

use super::*;

const fn since(from_day: i32, unit_ns: u64) -> Spelling {
    Spelling::Count { unit_ns, from_day }
}

/// The scales that bare numbers can be on: the sizes that each gives to likely times, and its name if it is rare.
const SCALES: [(Spelling, std::ops::Range<f64>, &str); 7] = [
    (Spelling::DecimalYears, 1000.0..2200.0, ""),
    (since(-25_569, DAY_NS), 10_000.0..60_000.0, "a spreadsheet's days since 1900"),
    (since(-719_529, DAY_NS), 600_000.0..800_000.0, "MATLAB's day numbers"),
    (since(0, SECOND_NS), 3e7..1e10, ""),
    (since(0, 1_000_000), 1e9..1e13, ""),
    (since(0, 1000), 3e13..1e16, ""),
    (since(0, 1), 3e16..1e19, ""),
];

/// The roles that name their scale.
const COUNTS: [(Role, Spelling, &str); 4] = [
    (UnixSeconds, since(0, SECOND_NS), " for seconds"),
    (UnixDays, since(0, DAY_NS), " for days"),
    (DecimalYear, Spelling::DecimalYears, " for years"),
    (UnixMilliseconds, since(0, 1_000_000), ""),
];

const ZONES: &str = "timezone tz utcoffset tzoffset zonahoraria";
const SHORT_YEARS: &str = "read each year of two digits as the latest that is not in the future";

impl Sniffer<'_> {
    pub(super) fn take_time(&mut self) -> Result<(), Message> {
        self.refine_times();
        let (year, times) = (self.best(Year), self.candidates(&[Time, Date]));
        let is_split = self.best(Month).and(self.best(Day)).or(self.best(DayOfYear)).is_some();
        let split = year.filter(|year| is_split || year.basis() == Basis::Asked);
        let has_day =
            split.is_some() || times.iter().any(|it| it.role() == Some(Date) || it.kind == Kind::Date);
        let [whole, date, clock, unreadable] = [Kind::Stamp, Kind::Date, Kind::Clock, Kind::Text]
            .map(|wanted| times.iter().copied().find(|column| column.kind_of_time(has_day) == wanted));

        // Spreadsheets put a time of day after a date, and a clock of its own outranks that.
        let date = date.or(whole.filter(|whole| whole.role() == Some(Date) && clock.is_some()));
        let beats = |a: &Evidence, b: Option<&Evidence>| b.is_none_or(|b| a.basis() < b.basis());
        let day = date
            .filter(|date| split.is_none() || date.basis() < Basis::Exact && beats(date, split))
            .or(split);
        let plain_clock = clock.filter(|clock| clock.kind == Kind::Clock || clock.basis() == Basis::Asked);
        let hour = self.best(Hour).filter(|hour| beats(hour, plain_clock));
        let of_parts = day.map(|day| match hour.or(clock) {
            _ if day.basis() == Basis::Asked => Basis::Asked,
            clock => clock.map_or(day.basis().max(Basis::Loose), Evidence::basis),
        });
        let is_day = |whole: &Evidence| day.is_some_and(|day| day.index == whole.index);
        let whole =
            whole.filter(|whole| of_parts.is_none_or(|parts| whole.basis() <= parts) && !is_day(whole));
        let counted = COUNTS.into_iter().filter_map(|(role, spelling, _)| Some((self.best(role)?, spelling)));
        let is_wanted = |(it, _): &(&Evidence, _)| it.basis() == Basis::Asked || whole.or(day).is_none();

        match (counted.min_by_key(|(column, _)| column.basis()).filter(is_wanted), whole, day.or(year)) {
            (Some((column, spelling)), ..) => self.take(Time, column, spelling),
            (_, Some(whole), _) if self.take_dated(Time, whole)? => {}
            (.., Some(year)) if year.role() == Some(Year) => self.take_year(year, date),
            (.., Some(date)) => _ = self.take_dated(Date, date)?,
            // Its rows then say what is wrong with it.
            _ => _ = unreadable.inspect(|column| self.take(Time, column, Spelling::Plain)),
        }
        match (self.taken(Date).or(self.taken(Year)).and(day), hour, clock) {
            (Some(_), Some(_), _) => self.take_plain(&[Hour, Minute, Second]),
            (Some(day), _, Some(clock)) => self.take_clock(clock, day)?,
            _ => {}
        }
        self.taken(Time).or(self.taken(Second)).inspect(|_| self.take_plain(&[Millisecond]));
        times.iter().filter(|column| column.basis() < Basis::Guess).for_each(|it| self.tell_if_unread(it));
        self.take_zone();
        Ok(())
    }

    fn doubt(&mut self, doubt: impl Into<Message>) {
        self.warn("doubtful_times", doubt);
    }

    /// Lets the values correct the names: people call a whole time the hour, and the seconds the origin time.
    fn refine_times(&self) {
        let has_day = self.best(Date).or(self.best(Day)).is_some();
        for column in self.candidates(&[Time, Year, Day, Hour]) {
            let could_be_hhmm =
                key(&column.name).contains("hhmm") || column.texts().any(|cell| cell.len() == 4);
            let is_hour =
                has_day && !could_be_hhmm && time_unit_ns(&column.name).is_none_or(|it| it == HOUR_NS);
            let before = self.columns[..column.index].last().and_then(Evidence::role);
            let is_second = before == Some(Minute) && self.best(Second).is_none();
            match (column.role(), column.kind) {
                (Some(Hour), Kind::Clock | Kind::Stamp) => column.give(Time, column.basis()),
                (Some(Year | Day), Kind::Date | Kind::Stamp) => column.give(Date, column.basis()),
                (Some(Time), _) if is_second && column.within(-60.0..=100.0) => {
                    column.give(Second, Basis::Loose)
                }
                (Some(Time), _) if is_hour && column.counts(0.0..=24.0) => column.give(Hour, Basis::Loose),
                _ => {}
            }
        }
        // The only column of dates, or of times of day, needs no name. A year beside dates must agree with them.
        let years = self.best(Year).map(|year| &year.numbers);
        let agrees =
            |cell: &str| years.is_none_or(|all| all.iter().any(|it| cell.contains(&it.floor().to_string())));
        let is_free = |it: &&Evidence| it.role().is_none() && !is_impostor(&it.name) && !self.shape.is_fixed;
        for kinds in [&[Kind::Date, Kind::Stamp][..], &[Kind::Clock]] {
            let free =
                Vec::from_iter(self.columns.iter().filter(|it| kinds.contains(&it.kind)).filter(is_free));
            if free.len() == 1 && (kinds == [Kind::Clock] || free[0].mostly(agrees)) {
                free[0].meaning.set(Some(Meaning { role: Time, basis: Basis::Guess, rank: usize::MAX }));
            }
        }
    }

    /// Takes a column of dates or whole times, and says whether it could.
    fn take_dated(&mut self, role: Role, column: &Evidence) -> Result<bool, Message> {
        let order = self.job.reader.date_order.or(stated_order(&column.name));
        let format = match column.kind {
            Kind::Number if column.holds_dates_in_digits() => "%Y%m%d".to_owned(),
            Kind::Number if order == Some(DateOrder::YearFirst) && column.counts(101.0..=991_231.0) => {
                "%y%m%d".into()
            }
            Kind::Number => {
                return Ok(self.scale(column)?.map(|scale| self.take(role, column, scale)).is_some());
            }
            _ => column.date_format(order)?,
        };
        format.contains("%y").then(|| self.doubt(SHORT_YEARS));
        self.take(role, column, Spelling::Date(format));
        Ok(true)
    }

    /// What the numbers of a column count, if they are on any known scale.
    fn scale(&mut self, column: &Evidence) -> Result<Option<Spelling>, Message> {
        let numbers = &column.numbers;
        let share =
            |range: &std::ops::Range<f64>| numbers.iter().filter(|it| range.contains(&it.abs())).count();
        let found = SCALES.into_iter().find(|(_, range, _)| 10 * share(range) >= 9 * numbers.len());
        let scales = [0, 1, 2].map(|index| (column.setting(COUNTS[index].0), COUNTS[index].2));
        let doubt = |words: &str| give(format!("the numbers under {column} {words}"), scales.clone());
        let is_calendar = |stated| match found {
            Some((Spelling::Count { unit_ns, from_day }, ..)) => unit_ns == stated && from_day != -25_569,
            _ => found.is_some() && stated == YEAR_NS,
        };
        // Even in a historical catalogue, most events are of the last few centuries.
        let is_early = numbers.get(numbers.len() / 2) < Some(&1700.0);
        match (&found, time_unit_ns(&column.name)) {
            (_, Some(unit_ns)) if !is_calendar(unit_ns) => {
                self.doubt(format!(
                    "{column} is elapsed time, so intervals are right but dates count from 1970"
                ));
                return Ok(Some(since(0, unit_ns)));
            }
            (Some((Spelling::DecimalYears, ..)), None) if is_early => {
                return Err(doubt("may be years or elapsed time"));
            }
            (Some((.., "")), _) => {}
            (Some((.., name)), _) => {
                self.doubt(doubt(&format!("were read as {name}, but may be elapsed time")))
            }
            (None, _) => self.doubt(doubt("are on no known time scale, so they were not read")),
        }
        Ok(found.map(|(scale, ..)| scale))
    }

    /// Takes the year, and the month and day if there are any. `date` is a column that was passed over for them.
    fn take_year(&mut self, year: &Evidence, date: Option<&Evidence>) {
        let spelling = match year.counts(-9999.0..=9999.0) {
            true if year.within(0.0..=99.0) => Spelling::TwoDigitYears,
            false if year.within(100.0..=9999.0) => Spelling::DecimalYears,
            _ => Spelling::Plain,
        };
        (spelling == Spelling::TwoDigitYears).then(|| self.doubt(SHORT_YEARS));
        self.take(Year, year, spelling);
        let day = self.best(Month).and(self.best(Day));
        let rest = if self.best(DayOfYear).is_some() { [DayOfYear] } else { [Month] };
        self.take_plain(if day.is_some() { &[Month, Day] } else { &rest });
        let Some((date, day)) = date.zip(day) else { return };
        let parts = |date: &str| Vec::from_iter(date.split(|c: char| !c.is_ascii_digit()).map(number));
        let differ =
            |(date, day): (&String, &String)| parts(date).len() > 2 && !parts(date).contains(&number(day));
        if date.cells.iter().zip(&day.cells).any(differ) {
            let doubt =
                format!("the dates under {date} differ from the year, month and day, which were taken");
            self.doubt(message!("{doubt}; ", (date.setting(Date)), " takes them"));
        }
    }

    /// Takes a column of times of day, beside the first column of the `day`.
    fn take_clock(&mut self, clock: &Evidence, day: &Evidence) -> Result<(), Message> {
        let has_seconds = !clock.counts(0.0..=2400.0) || clock.texts().any(|cell| cell.len() > 4);
        let unclear = || message!("the times under {clock} may be hours or hh.mm; write them as hh:mm");
        let spelling = match time_unit_ns(&clock.name).filter(|&unit| unit < DAY_NS) {
            _ if clock.kind == Kind::Clock => Spelling::Plain,
            _ if clock.kind == Kind::Stamp => Spelling::AfterDummyDate,
            Some(unit_ns) if clock.within(0.0..=(DAY_NS / unit_ns) as f64) => since(0, unit_ns),
            _ if clock.within(0.0..=1.0) => since(0, DAY_NS),
            _ if has_seconds && clock.within(0.0..=24.0) => return Err(unclear()),
            _ => Spelling::ClockDigits { has_seconds },
        };
        // Beside a clock in UTC and a local one, a date that does not say may be that of either.
        let is_open = clock.basis() == Basis::Utc && day.basis() > Basis::Utc;
        for local in
            self.candidates(&[Time]).into_iter().filter(|other| is_open && other.basis() > Basis::Utc)
        {
            let lead =
                |(local, utc): (&String, &String)| Some(parse_clock(local, 0.0)? - parse_clock(utc, 0.0)?);
            let mut leads =
                local.cells.iter().zip(&clock.cells).filter_map(lead).map(|seconds| seconds / 3600.0);
            // No zone is further than this from UTC, so here one clock has passed midnight.
            let Some(lead) = leads.find(|hours| !(-10.5..=13.5).contains(hours)) else { continue };
            let offset = ((lead - 24.0 * lead.signum()) * 4.0).round() / 4.0;
            let as_local = message!((local.setting(Time)), " ", [utc_offset = "{offset}"]);
            let readings = [(as_local, " if they are local"), (clock.setting(Time), " if they are in UTC")];
            let doubt = format!("the dates under {day} may be those of {local} or of {clock}");
            return Err(give(doubt, readings));
        }
        self.take(Time, clock, spelling);
        self.best(Hour).or(self.best(Minute)).is_none().then(|| self.take_plain(&[Second]));
        Ok(())
    }

    /// A time of day is no use without its hours, or without a date.
    fn tell_if_unread(&mut self, column: &Evidence) {
        let (dates, resaved) =
            (message!([column = "date=NAME"]), "save the file as it was before with hh:mm:ss.00");
        match column.kind {
            _ if self.taken(Time).or(self.taken(Hour)).is_some() => {}
            Kind::Clock => self
                .doubt(give(format!("{column} has no dates beside it, so it was not read"), [(dates, "")])),
            Kind::CutClock => self.doubt(format!(
                "a spreadsheet has cut the hours from {column}, so it was not read; {resaved}"
            )),
            _ => {}
        }
    }

    fn take_zone(&mut self) {
        let given = self.job.reader.utc_offset.or((self.shape.layout.format == Format::Jma).then_some(9.0));
        let columns = Vec::from_iter([Time, Hour, Date].into_iter().filter_map(|role| self.taken(role)));
        let stated = columns.iter().find_map(|column| Some((stated_zone(&column.name)?, column)));
        let hours = given.or(stated.map(|(hours, _)| hours)).unwrap_or(0.0);
        self.shape.layout.utc_offset_s = (3600.0 * hours).round() as i32;
        // Clocks of twelve hours are for the public, who are told the local time.
        let is_marked = |cell: &str| ["am", "pm"].iter().any(|mark| key(cell).ends_with(mark));
        let is_utc_zone = |cell: &str| lists("utc gmt z", &key(cell)) || number(&key(cell)) == Some(0.0);
        let has_zones = self.columns.iter().any(|it| lists(ZONES, &key(&it.name)) && !it.mostly(is_utc_zone));
        let may_be_local = |it: &&&Evidence| {
            let is_open =
                it.basis() != Basis::Utc && it.kind != Kind::Number && !it.mostly(|cell| cell.ends_with('Z'));
            hints_at_zone(&it.name) || is_open && (has_zones || it.texts().any(is_marked))
        };
        match (given, stated, columns.first().filter(may_be_local)) {
            (None, Some((_, column)), _) if hours != 0.0 => {
                self.doubt(format!("turned {column} from UTC{hours:+} into UTC"))
            }
            (None, None, Some(column)) => {
                let taken =
                    format!("read the times under {column} as UTC, unless they carry an offset of their own");
                self.doubt(message!("{taken}; ", [utc_offset], " gives their zone"));
            }
            _ => {}
        }
    }
}

impl Evidence {
    /// Whether a column named for the time or the date holds whole times, days, or times of day.
    fn kind_of_time(&self, has_day: bool) -> Kind {
        match (self.kind, self.role()) {
            (Kind::Number, Some(Date)) if self.counts(0.0..=3e7) => Kind::Date,
            (Kind::Number, Some(Time)) if has_day && self.within(0.0..=250_000.0) => Kind::Clock,
            (Kind::Stamp, Some(Time)) if has_day && self.has_dummy_date() => Kind::Clock,
            (Kind::Number, _) => Kind::Stamp,
            (Kind::Blank, _) => Kind::Text,
            (kind, _) => kind,
        }
    }

    /// Spreadsheets, R and pandas put a time of day on the first day of their calendar.
    fn has_dummy_date(&self) -> bool {
        let dates = BTreeSet::from_iter(self.texts().flat_map(|cell| cell.split(['T', ' ']).next()));
        dates.len() == 1
            && dates.iter().any(|date| "1899 1900 1904 1970".split(' ').any(|it| date.contains(it)))
    }

    pub(super) fn holds_dates_in_digits(&self) -> bool {
        let is_date =
            |cell: &str| date_formats(cell).iter().any(|(_, it)| parse_time(cell, it, 0.0).is_some());
        let is_likely = |cell: &str| cell.starts_with(['1', '2']) && is_date(cell);
        self.kind == Kind::Number && self.mostly(is_likely)
    }

    /// The one format of its dates: that which reads most of them, unless one in another order rivals it.
    fn date_format(&self, order: Option<DateOrder>) -> Result<String, Message> {
        let cells = BTreeSet::from_iter(self.texts().filter(|cell| parse_date(cell, ISO_DATE).is_none()));
        let mut formats: Vec<(DateOrder, String)> = Vec::new();
        for cell in &cells {
            let is_new =
                formats.len() < 20 && formats.iter().all(|(_, format)| parse_date(cell, format).is_none());
            formats.extend(if is_new { date_formats(cell) } else { Vec::new() });
        }
        // A whole year that comes first, or is beside the name of a month, leaves nothing for an order to settle.
        let is_plain =
            |format: &str| format.starts_with("%Y") || format.contains("%b") && format.contains("%Y");
        formats.retain(|(own, format)| order.is_none_or(|order| order == *own) || is_plain(format));
        let dates = |format: &str| Vec::from_iter(cells.iter().map(|cell| parse_date(cell, format)));
        let best = formats.iter().rev().max_by_key(|(_, format)| dates(format).iter().flatten().count());
        let Some((order, format)) = best else { return Ok(ISO_DATE.to_owned()) };
        let marks = |format: &str| format.replace(['d', 'm', 'b', 'y'], "");
        for (other, rival) in
            formats.iter().filter(|(other, rival)| other != order && marks(rival) == marks(format))
        {
            // A rival reads a date that the best cannot, or reads them all, and one as another day.
            let pairs = Vec::from_iter(dates(format).into_iter().zip(dates(rival)));
            let reads_all = pairs.iter().all(|(own, rival)| rival.is_some() || own.is_none());
            let differs =
                |&(own, rival): &(Option<_>, Option<_>)| rival != own && (reads_all || own.is_none());
            let Some(cell) = pairs.iter().position(differs).and_then(|row| cells.iter().nth(row)) else {
                continue;
            };
            let doubt =
                if reads_all { "can be read in more than one order" } else { "differs in order from others" };
            let orders = [order, other].map(|order| (message!([date_order = "{order}"]), ""));
            return Err(give(format!("the date {} {doubt}", quoted(cell)), orders));
        }
        Ok(format.clone())
    }
}

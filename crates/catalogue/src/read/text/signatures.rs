//! Formats whose columns are fixed, and known without a header.

use super::*;

/// A format, and on each line the columns of one of its forms, as `name:kind`.
///
/// A kind says what nearly every row has there: `i` a whole number, `n` any number, `w` a word, `Y` a year, `M` a
/// month, `D` a day, `h` an hour, `t` a time of day, and `f` a number that some row gives with decimals. With no
/// kind, anything will do. Words in capitals stand for the [`RUNS`].
const SIGNATURES: &str = "\
scec-dc date time:t event_type:w geographic_type:w mag:n mag_type:w PLACE quality id:i phases:i grams:i
scsn TIME latitude:i latitude_minutes:f longitude:i longitude_minutes:f quality mag depth_km:f phases:i rms:n id:i
hypodd id:i PLACE OFFSETS TIME mag cc_p_times:i cc_s_times:i catalogue_p_times:i catalogue_s_times:i cc_rms \
    catalogue_rms cluster:i
hypodd id:i PLACE OFFSETS TIME mag cluster:i
hypodd date:i time:t PLACE mag:n ERRORS rms:n id:i
growclust TIME id:i PLACE mag:n serial:i cluster:i cluster_size:i pairs:i p_times:i s_times:i p_rms:n s_rms:n ERRORS \
    time_error_s:n initial_latitude:f initial_longitude:f initial_depth_km:n origin_status
hauksson TIME id:i PLACE mag:n event_type:w ERRORS details
scedc-focal TIME id:i PLACE mag:n strike:i dip:i rake:i fault_plane_uncertainty:i auxiliary_plane_uncertainty:i \
    polarities:i polarity_misfit amplitude_ratios:i amplitude_misfit quality:w
ncaeqdd TIME PLACE major_error_95_km:f minor_error_95_km:f error_azimuth:i depth_error_95_km:f mag:n id:i
ncaeqdd TIME PLACE x_error_95_km y_error_95_km depth_error_95_km mag:n id:i version base:w method:w
table TIME PLACE mag:n ERRORS rms:n id:i
table id:i year:Y month:M day:D time:t since_midnight_s:f rms:f PLACE mag mag_deviation p_picks:i s_picks:i picks:i
table id:i year:Y month:M day:D time:t since_midnight_s:f rms:f PLACE mag mag_deviation p_picks:i s_picks:i picks:i \
    stations_with_both gap
table id TIME event_flag:w mag:n mag_type:w PLACE quality:w rms ERRORS time_error_s picks p_picks s_picks strike:i \
    dip:i rake:i details
zmap longitude:n latitude:n year:Y month:M day:D mag depth hour:h minute:i second ERRORS mag_error
zmap longitude:n latitude:n year:Y month:M day:D mag depth hour:h minute:i second";

const RUNS: [(&str, &str); 4] = [
    ("TIME", "year:Y month:M day:D hour:h minute:i second:n"),
    ("PLACE", "latitude:f longitude:f depth_km:n"),
    ("ERRORS", "horizontal_error_km:n depth_error_km:n"),
    ("OFFSETS", "x_m:n y_m:n z_m:n x_error_m y_error_m z_error_m"),
];

/// What a format does to the cells of a row. The tables are GrowClust's list of events, REAL's two, and HASH's.
fn adapter(format: Format, columns: usize) -> fn(&mut Cells<'_>) {
    match (format, columns) {
        (Format::Scsn, _) => scsn,
        (Format::HypoDd, 10) => hypodd_event,
        (Format::GrowClust, _) => growclust,
        (Format::Hauksson, _) => hauksson,
        // HASH's versions differ after the rake.
        (Format::Table, 25) => |cells| join_from(24, cells),
        _ => |_| {},
    }
}

impl Head<'_> {
    /// The shape of the format whose signature the rows have. A format that is `named` needs only the right width.
    pub(super) fn fixed(&self, bare: &Shape, named: Option<Format>) -> Option<Shape> {
        let separator = bare.layout.separator? as u8;
        let mut rows = Vec::from_iter(self.filled(bare.lines_before).map(|line| cells_of(line, separator)));
        rows.iter_mut().for_each(trim_end);
        let width = rows.iter().map(Vec::len).take(5).max()?;
        // Our own writer parts the cells by tabs, and gives each year twelve decimals.
        let is_own_year =
            |year: &str| year == "NaN" || year.split_once('.').is_some_and(|it| it.1.len() == 12);
        let is_own = self.filled(0).all(|line| line.split('\t').nth(2).is_some_and(is_own_year));
        let rate = |signature: &str| {
            let signature =
                RUNS.iter().fold(signature.to_owned(), |all, (run, names)| all.replace(run, names));
            let mut columns =
                Vec::from_iter(signature.split(' ').map(|it| it.split_once(':').unwrap_or((it, ""))));
            let format =
                columns.remove(0).0.parse().ok().filter(|&it| named.is_none_or(|named| named == it))?;
            // People leave out ZMAP's seconds, and add columns of their own.
            let is_zmap = format == Format::Zmap;
            columns
                .resize(if is_zmap && columns.len() == 10 { width.max(9) } else { columns.len() }, ("", ""));
            let (adapt, mut fitting) = (adapter(format, columns.len()), rows.clone());
            fitting.iter_mut().for_each(adapt);
            fitting.retain(|row| row.len() == columns.len());
            let is_signed =
                is_zmap && is_own || (0..).zip(&columns).all(|(at, it)| holds(&fitting, at, it.1));
            let is_found = is_signed || named.is_some_and(|named| named != Format::Table);
            let mut shape = self.shape(Vec::new(), separator, &self.text[bare.bytes_before..]);
            shape.names = columns.iter().map(|(name, _)| (*name).to_owned()).collect();
            (shape.layout.format, shape.adapt, shape.is_sure) = (format, Some(adapt), is_signed);
            // People put ZMAP's columns in other orders.
            (shape.lacks_names, shape.is_fixed) = (is_zmap && !is_own, !is_zmap || is_own);
            (is_found && 2 * fitting.len() >= rows.len()).then_some(shape)
        };
        SIGNATURES.lines().filter_map(rate).min_by_key(|shape| !shape.is_sure)
    }
}

fn holds(rows: &[Cells<'_>], column: usize, kind: &str) -> bool {
    let cells = Vec::from_iter(rows.iter().map(|row| &row[column]).filter(|cell| !cell.is_missing()));
    let counts = |value: f64, most: f64| value.fract() == 0.0 && (0.0..=most).contains(&value);
    let fits = |cell: &&&Cell<'_>| match (kind, cell.number()) {
        ("", _) | ("n" | "f", Some(_)) => true,
        ("w", None) => cell.text().starts_with(char::is_alphabetic),
        ("t", None) => cell.text().contains(':'),
        ("i", Some(value)) => value.fract() == 0.0,
        ("Y", Some(year)) => (1000.0..3000.0).contains(&year) || counts(year, 99.0) && column == 2,
        ("M", Some(month)) => counts(month, 12.0),
        ("D" | "h", Some(value)) => counts(value, 31.0),
        _ => false,
    };
    let has_values = cells.iter().any(|cell| kind != "f" || cell.text().contains(['.', ',']));
    (has_values || matches!(kind, "" | "n")) && 5 * cells.iter().filter(fits).count() >= 4 * cells.len()
}

/// The date is `YYYYMMDD` and the time `HHMMSScc`, without its leading zeros. A flag may follow the id.
fn hypodd_event(cells: &mut Cells<'_>) {
    let fits = matches!(cells.len(), 10 | 11) && cells[0].text().len() == 8;
    let Some(digits) = fits.then(|| cells[1].text().parse::<u32>().ok()).flatten() else { return };
    let [hour, minute, second, hundredths] = [1_000_000, 10_000, 100, 1].map(|unit| digits / unit % 100);
    cells[1] = format!("{hour:02}:{minute:02}:{second:02}.{hundredths:02}").into();
    cells.truncate(10);
}

/// An event that is a branch by itself is where it started.
fn growclust(cells: &mut Cells<'_>) {
    let is_alone = cells.get(13).is_some_and(|size| size.number() == Some(1.0));
    cells.push(if is_alone { "unrelocated" } else { "relocated" }.into());
}

/// The longitude touches the minutes of latitude, and a count of 100 phases or more touches the depth.
fn scsn(cells: &mut Cells<'_>) {
    for (index, mark, reach) in [(7, '-', 0), (12, '.', 3)] {
        let text = cells.get(index).map(|cell| cell.text().into_owned()).unwrap_or_default();
        let end = text.find(mark).map(|at| at + reach).filter(|&end| 0 < end && end < text.len());
        if let Some((first, second)) = end.and_then(|end| text.split_at_checked(end)) {
            cells.splice(index..=index, [first, second].map(|part| Cell::from(part.to_owned())));
        }
    }
    // This listing has no types, and writes 0.0 for no magnitude.
    cells.get_mut(11).filter(|size| size.number() == Some(0.0)).into_iter().for_each(|size| *size = BLANK);
}

/// After the magnitude come numbers that differ with the version and the method, and then the event's type.
fn hauksson(cells: &mut Cells<'_>) {
    let details = cells.get(11..).unwrap_or_default();
    let numbers = details.iter().take_while(|cell| cell.number().is_some()).count();
    let event_type = details.get(numbers).filter(|word| crate::event_type::interpret(&word.text()).is_some());
    // GrowClust's own fields, the absolute errors of the catalogue of 2011, or those before a plain location's rms.
    let first_error = [(14, 8), (11, 7), (6, 3), (5, 2), (4, 1)].into_iter().find(|it| it.0 == numbers);
    let error = |axis: usize| event_type.and(first_error).map(|(_, first)| &details[first + axis]);
    let added = [event_type, error(0), error(1)].map(|cell| cell.cloned().unwrap_or(BLANK));
    join_from(11, cells);
    cells.splice(cells.len() - 1..cells.len() - 1, added);
}

//! Small tables beside the catalogue, such as focal mechanisms or periods of completeness.

use seismetry_catalogue::Source;

use crate::Error;

/// The wanted cells of one row.
pub(crate) struct Row<const N: usize> {
    line: u64,
    pub(crate) cells: [String; N],
}

/// The names that each wanted column may have, the usual one first. They are in lower case, without `_` or `#`.
pub(crate) type Columns<const N: usize> = [&'static [&'static str]; N];

/// Gives each row of a table to `take`, whose refusals are then said to be of that line.
///
/// Commas, semicolons, bars, tabs or spaces part the cells. Other columns, and comments after `#`, are passed over.
pub(crate) fn read<const N: usize>(
    source: &Source,
    columns: Columns<N>,
    most_mib: u64,
    mut take: impl FnMut(&Row<N>) -> Result<(), String>,
) -> Result<(), Error> {
    let rows = match source {
        Source::Columns { columns: given, .. } => {
            find(columns, given.iter().map(|(name, _)| &name[..])).map(|places| {
                let mut texts = places.map(|place| given[place].1.texts());
                let rows = given[places[0]].1.texts().zip(1..);
                let mut next = || texts.each_mut().map(|column| column.next().unwrap_or_default().into());
                rows.map(|(_, line)| Row { line, cells: next() }).collect()
            })
        }
        _ => parse(&source.text(most_mib)?, columns),
    };
    let taken = rows.and_then(|rows| {
        rows.iter().try_for_each(|row| take(row).map_err(|cause| format!("line {}: {cause}", row.line)))
    });
    taken.map_err(|cause| Error::unsuitable(format!("{}, {cause}", source.name())))
}

impl<const N: usize> Row<N> {
    /// The number in one of the wanted columns, which a refusal calls `name`.
    pub(crate) fn number(&self, column: usize, name: &str) -> Result<f64, String> {
        let cell = &self.cells[column];
        let number = cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| format!("the {name} {cell:.40?} is not a number"))
    }
}

fn parse<const N: usize>(text: &str, columns: Columns<N>) -> Result<Vec<Row<N>>, String> {
    // The header too may start with `#`.
    let names_all = |line: &str| find(columns, line.split([',', ';', '|', '\t', ' '])).is_ok();
    let is_header = |line: &str| !line.is_empty() && (!line.starts_with('#') || names_all(line));
    let lines = Vec::from_iter(text.lines().map(str::trim_end));
    let header_at =
        lines.iter().position(|line| is_header(line.trim_start())).ok_or("line 1: there is no header")?;
    let delimiter =
        [b';', b',', b'|', b'\t'].into_iter().find(|&mark| lines[header_at].contains(char::from(mark)));

    // Comments are blanked and not dropped, so that the lines keep their numbers.
    let mut table = String::new();
    for (at, line) in lines.into_iter().enumerate() {
        match delimiter {
            _ if at != header_at && line.trim_start().starts_with('#') => {}
            Some(_) => table += line,
            None => table += &Vec::from_iter(line.split_whitespace()).join(" "),
        }
        // With a space, the reader counts a line that is otherwise empty.
        table += if table.is_empty() || table.ends_with('\n') { " \n" } else { "\n" };
    }
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter.unwrap_or(b' ')).has_headers(false).flexible(true).trim(csv::Trim::All);
    let records = reader.from_reader(table.as_bytes()).into_records().flatten();
    let mut records = records.filter(|record| record.iter().any(|cell| !cell.is_empty()));
    let line_of = |record: &csv::StringRecord| record.position().map_or(0, csv::Position::line);

    let names = records.next().unwrap_or_default();
    let places = find(columns, names.iter()).map_err(|lack| format!("line {}: {lack}", line_of(&names)))?;
    let row = |cells: csv::StringRecord| {
        let line = line_of(&cells);
        // That is what a decimal comma does.
        if delimiter == Some(b',') && cells.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
            return Err(format!("line {line}: there are more cells than the header has names"));
        }
        Ok(Row { line, cells: places.map(|place| cells.get(place).unwrap_or_default().to_owned()) })
    };
    records.map(row).collect()
}

/// The place of each wanted column among `names`.
fn find<'a, const N: usize>(
    columns: Columns<N>,
    names: impl Iterator<Item = &'a str>,
) -> Result<[usize; N], String> {
    let names = Vec::from_iter(names.map(|name| name.trim().to_lowercase().replace(['_', '#', '"'], "")));
    let mut places = [0; N];
    for (place, aliases) in places.iter_mut().zip(columns) {
        let found = aliases.iter().find_map(|alias| names.iter().position(|name| name == alias));
        let needed = || columns.map(|aliases| aliases[0]).join(", ");
        *place = found
            .ok_or_else(|| format!("there is no column {}, of those needed: {}", aliases[0], needed()))?;
    }
    Ok(places)
}

#[cfg(test)]
mod tests {
    use seismetry_catalogue::Column;

    use super::*;

    fn numbers(source: &Source) -> Result<Vec<[f64; 2]>, String> {
        let mut rows = Vec::new();
        let take = |row: &Row<2>| {
            rows.push([row.number(0, "year")?, row.number(1, "mc")?]);
            Ok(())
        };
        read(source, [&["year"], &["mc", "completeness"]], 1, take).map_err(|error| error.to_string())?;
        Ok(rows)
    }

    #[test]
    fn a_table_is_the_same_however_it_was_saved() {
        let texts = [
            "year,mc\n1990,2.5\n",
            "\u{feff}# From the network's report\r\nMc;Year;Note\r\n2,5;1990;\"a; b\"\r\n\r\n",
            "\n  #Year  Completeness\n# A comment\n 1990   2.5\n",
            "note\tyear\tmc\n\t1990\t2.5\n",
        ];
        let columns =
            [("mc", 2.5), ("year", 1990.0)].map(|(name, value)| (name.into(), Column::Numbers(vec![value])));
        let in_memory = Source::Columns { name: "table".into(), columns: columns.into() };
        for source in texts.map(|text| Source::bytes("table", text)).into_iter().chain([in_memory]) {
            assert_eq!(numbers(&source), Ok(vec![[1990.0, 2.5]]), "{source:?}");
        }
    }

    #[test]
    fn a_bad_row_is_named() {
        let refusal = |text: &str| numbers(&Source::bytes("table", text)).unwrap_err();
        assert_eq!(refusal("year,mc\n\n1990\n"), "table, line 3: the mc \"\" is not a number");
        assert!(refusal("year,mc\n1990,2,5\n").contains("line 2: there are more cells"));
        assert!(refusal("year,mag\n").contains("line 1: there is no column mc"));
    }
}

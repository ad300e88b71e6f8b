//! A table of focal mechanisms.

use std::collections::HashMap;

use seismetry_catalogue::{Catalogue, Source};
use seismetry_faults::Mechanism;
use seismetry_numeric::counted;

use crate::{Error, Warning};

const COLUMNS: [&[&str]; 4] = [
    &["id", "eventid", "evid", "cuspid", "publicid"],
    &["strike", "strikedeg", "strike1"],
    &["dip", "dipdeg", "dip1"],
    &["rake", "rakedeg", "rake1"],
];
const MOST_MIB: u64 = 1024;

/// The mechanism of each event of `catalogue` that has one, with its index. A row that lacks an angle is passed over.
pub(super) fn read(
    source: &Source,
    catalogue: &Catalogue,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(usize, Mechanism)>, Error> {
    let (mut by_id, mut incomplete) = (HashMap::new(), 0);
    source.read_rows(&COLUMNS, MOST_MIB, |row| {
        let (id, angles) = (row.text(0), [row.number(1)?, row.number(2)?, row.number(3)?]);
        let [Some(strike), Some(dip), Some(rake)] = angles else {
            incomplete += usize::from(angles != [None; 3]);
            return Ok(());
        };
        let mechanism = Mechanism::new(strike, dip, rake).map_err(|error| error.to_string())?;
        let agrees = by_id.insert(id.clone(), mechanism).is_none_or(|earlier| earlier == mechanism);
        if agrees { Ok(()) } else { Err(format!("the id {id:?} already has another mechanism")) }
    })?;
    let lack = format!(
        "left out {} of {} with only some of strike, dip and rake",
        counted(incomplete, "row", "rows"),
        source.name()
    );
    warnings.extend((incomplete > 0).then(|| Warning::new("incomplete_mechanisms", lack)));
    Ok(catalogue.events().filter_map(|event| Some((event.index(), *by_id.get(&*event.id())?))).collect())
}

#[cfg(test)]
mod tests {
    use seismetry_spatial::Point;

    use super::*;

    fn matched(text: &str) -> Result<Vec<(usize, Mechanism)>, String> {
        let catalogue = Catalogue::planar(vec![Point::default(); 2]).with_ids(["b2", "a1"]).unwrap();
        read(&Source::bytes("table", text), &catalogue, &mut Vec::new()).map_err(|error| error.to_string())
    }

    #[test]
    fn columns_are_found_by_name_under_any_delimiter() {
        for text in
            ["event_id,strike,dip,rake\na1,10,60,-90\nb2,,,\n", "\n Rake  Dip Strike ID\n-90 60   10 a1\n"]
        {
            assert_eq!(matched(text).unwrap(), [(1, Mechanism::new(10.0, 60.0, -90.0).unwrap())]);
        }
    }

    #[test]
    fn a_bad_row_is_named() {
        let refusal = |rows: &str| matched(&format!("id,strike,dip,rake\na,10,60,0\n{rows}\n")).unwrap_err();
        assert_eq!(refusal("b,10,95,0"), "table, line 3: a dip must be from 0° to 90°, not 95");
        assert_eq!(refusal("b,10,60,x"), "table, line 3: the rake \"x\" is not a number");
        assert!(refusal("a,20,60,0").contains("already has"));
        assert!(matched("id,strike,dip\n").unwrap_err().contains("no column rake"));
    }
}

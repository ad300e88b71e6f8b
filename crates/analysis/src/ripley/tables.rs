//! The findings as tables, for a person and in CSV.

use seismetry_figures::report::Block;

use super::RipleyFindings;
use crate::text::{facts, from_to, significant, table};
use crate::{Error, Present, Table};

/// The terminal shows an even selection of a longer list.
const MOST_ROWS: usize = 20;

impl Present for RipleyFindings {
    fn describe(&self) -> Vec<Block> {
        let (ripley, envelope) = (&self.ripley, self.envelope.as_ref());
        let mut lines = vec![("Events", ripley.points.to_string()), ("Window", self.window.to_string())];
        let test =
            envelope.map(|test| format!("p = {:.3}, from {} simulations", test.p_value, test.simulations));
        lines.extend(test.map(|test| ("Test of uniformity", test)));

        let k = if ripley.dimensions == 2 { "K (km²)" } else { "K (km³)" };
        let mut header = vec!["r (km)", k, "K / Poisson", "L (km)"];
        header.extend(envelope.map(|_| "L if uniform"));
        let count = ripley.r_km.len();
        let stride = if count <= MOST_ROWS { 1 } else { count.div_ceil(MOST_ROWS / 2) };
        let rows = (0..count).rev().step_by(stride).rev().map(|i| {
            let range = envelope.map(|envelope| from_to(envelope.l_km[i], 3));
            let values = [ripley.r_km[i], ripley.k[i], ripley.k[i] / ripley.poisson_k[i], ripley.l_km[i]];
            values.map(|value| significant(value, 3)).into_iter().chain(range)
        });
        let more = (stride > 1)
            .then(|| Block::Note(format!("The JSON and the table of results have all {count} distances.")));
        [facts(lines), table(&header, rows)].into_iter().chain(more).collect()
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let ripley = &self.ripley;
        let mut table = Table::of("ripley", 0..ripley.r_km.len())
            .column("r_km", |&row| ripley.r_km[row])
            .column("k", |&row| ripley.k[row])
            .column("poisson_k", |&row| ripley.poisson_k[row])
            .column("l_km", |&row| ripley.l_km[row]);
        if let Some(envelope) = &self.envelope {
            table = table
                .column("envelope_k_low", |&row| envelope.k[row].low)
                .column("envelope_k_high", |&row| envelope.k[row].high);
        }
        Ok(vec![table.finish()])
    }
}

//! The findings as tables, for a person and in CSV.

use seismetry_figures::report::Block;
use seismetry_sequences::{Decay, SequenceKind};

use super::SequenceFindings;
use super::sentences::{company, duration, migration, zone};
use crate::table::id_of;
use crate::text::{cell, date, facts, known_facts, sentence, significant, within};
use crate::{Error, Present, Table};

impl Present for SequenceFindings {
    fn describe(&self) -> Vec<Block> {
        let (found, main) = (&self.anatomy, &self.mainshock);
        let [largest, before, after] = match found.kind {
            SequenceKind::MainshockAftershock => {
                let stand_out = found.background_per_day.is_some() && found.has_foreshocks();
                ["Mainshock", if stand_out { "Foreshocks" } else { "Before it" }, "Aftershocks"]
            }
            _ => ["Main event", "Before it", "After it"],
        };
        let usual = match found.background_per_day {
            Some(per_day) => Some(format!("  (background: about {:.0})", per_day * found.foreshocks.days)),
            None => (found.foreshocks.events > 0).then(|| "  (background: not known)".into()),
        };
        let members_before =
            found.members.iter().take_while(|member| member.days <= 0.0 && member.index != found.mainshock);
        let earlier = found.foreshocks.events.saturating_sub(members_before.count());
        let earlier = (earlier > 0).then(|| format!("; {earlier} of them before the sequence began"));
        let shift = found.migration.as_ref().map(|moves| {
            let down = moves.shift_depth_km.filter(|&km| km != 0.0).map(|km| {
                format!(", and {} km {}", significant(km.abs(), 2), if km > 0.0 { "down" } else { "up" })
            });
            let km = significant(moves.shift_km, 2);
            format!("{km} km towards {:.0}°{}", moves.shift_azimuth_deg, cell(down))
        });
        let share = format!("{} of {}", self.sequence_events, self.selected);
        let outside = if main.is_selected { "" } else { "; not among the selected events" };
        let [along_strike, in_depth] = self.drifts().map(|drift| drift.map(|drift| drift.1));
        let (km, start, end) = (significant(found.radius_km, 2), date(self.start), date(self.end));
        let rows = [
            ("Kind", Some(self.kind())),
            (largest, Some(format!("M {} at {}  (id {}{outside})", main.mag, main.time, main.id))),
            ("Also decays from", self.other_mainshocks()),
            ("Events", Some(format!("{share}, within {km} km, from {start} to {end}"))),
            (before, Some(company(found.foreshocks) + &cell(earlier) + &cell(usual))),
            (after, Some(company(found.aftershocks))),
            ("Gap to the largest after it", found.magnitude_gap.map(|gap| format!("{gap:.1}"))),
            ("Zone", found.zone.map(zone)),
            ("Migration", found.migration.as_ref().map(migration)),
            ("  along strike", along_strike),
            ("  in depth", in_depth),
            ("Shift of the middle", shift),
        ];
        let mut blocks = vec![known_facts(rows)];
        blocks.extend(found.omori.as_ref().map(describe_decay));
        let evidence = (!found.evidence.is_empty()).then(|| sentence(&found.evidence.join("; ")));
        let but =
            if found.kind == SequenceKind::Unclear { "The kind is unclear" } else { "The kind is not firm" };
        let words: Vec<String> =
            evidence.into_iter().chain(found.doubt.iter().map(|doubt| format!("{but}: {doubt}."))).collect();
        blocks.push(Block::Note(words.join(" ")));
        blocks
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        vec![
            ("Kind", self.kind()),
            ("Largest", format!("M {:.1} of {}", self.mainshock.mag, date(self.mainshock.time))),
            ("Events", self.sequence_events.to_string()),
            ("Gap", cell(self.anatomy.magnitude_gap.map(|gap| format!("{gap:.1}")))),
            ("p", cell(self.anatomy.omori.map(|fit| format!("{:.2} ± {:.2}", fit.p, fit.p_error)))),
        ]
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let table = Table::of("events", &self.anatomy.members)
            .column("id", |member| id_of(&self.catalogue, member.index))
            .column("days", |member| member.days)
            .column("mag", |member| member.mag)
            .column("distance_km", |member| member.distance_km)
            .column("along_strike_km", |member| member.along_strike_km)
            .column("depth_km", |member| member.depth_km);
        Ok(vec![table.finish()])
    }
}

impl SequenceFindings {
    fn kind(&self) -> String {
        match self.anatomy.kind {
            SequenceKind::Unclear => self.anatomy.kind.to_string(),
            kind => format!("{kind}  ({})", self.anatomy.confidence),
        }
    }
}

fn describe_decay(fit: &Decay) -> Block {
    let c = if fit.c_days_error == 0.0 {
        format!("{} days, as given", fit.c_days)
    } else if !fit.c_days_error.is_finite() {
        "not resolved".into()
    } else if fit.c_days > 2.0 * fit.c_days_error {
        format!("{} ± {} days", significant(fit.c_days, 2), significant(fit.c_days_error, 2))
    } else {
        format!("not resolved: under about {} days", significant(fit.c_days + 2.0 * fit.c_days_error, 1))
    };
    let [start, end] = [fit.start_days, fit.end_days].map(duration);
    facts([
        ("Omori-Utsu fit", format!("{} events from M {}, {start} to {end} after", fit.events, fit.mc)),
        ("  p", format!("{:.2}{}", fit.p, within(Some(fit.p_interval)))),
        ("  c", c),
        ("  K", format!("{} ± {}", significant(fit.k, 3), significant(fit.k_error, 2))),
        ("  background", format!("{} events a day", significant(fit.background_per_day, 2))),
    ])
}

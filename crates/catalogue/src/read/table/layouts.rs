//! Formats whose columns are fixed, and known without a header.

use std::borrow::Cow;

use seismetry_numeric::message;

use super::plan::Plan;
use super::roles::{holds_depths_not_magnitudes, is_in_belt};
use super::rows::{Cut, Rows};
use crate::Time;
use crate::read::cells::{Cells, first_line};
use crate::read::job::two_columns;
use crate::read::numbers::number;
use crate::read::schema::{Schema, unnamed};
use crate::read::{Format, Job, Role};

struct Layout {
    format: Format,
    names: &'static str,
    adapt: fn(&mut Cells<'_>) -> bool,
}

/// Where two layouts fit a file, the first is taken.
const LAYOUTS: &[Layout] = &[
    Layout {
        format: Format::ScecDc,
        names: "date time event_type geographic_type mag mag_type latitude longitude depth_km quality id phases grams",
        adapt: |cells| {
            cells.len() == 13 && [2, 3, 5].iter().all(|&at| is_word(&cells[at])) && is_quality(&cells[9])
        },
    },
    Layout {
        format: Format::Table,
        names: "id year month day time since_midnight_s rms latitude longitude depth_km mag mag_deviation p_picks \
                s_picks picks stations_with_both gap",
        adapt: real,
    },
    Layout {
        format: Format::Table,
        names: "id year month day hour minute second event_flag mag mag_type latitude longitude depth_km quality rms \
                horizontal_error_km depth_error_km time_error_s picks p_picks s_picks strike dip rake details",
        adapt: hash,
    },
    Layout {
        format: Format::Scsn,
        names: "year month day hour minute second latitude latitude_minutes longitude longitude_minutes quality mag \
                depth_km phases rms id",
        adapt: scsn,
    },
    Layout {
        format: Format::HypoDd,
        names: "id latitude longitude depth_km x_m y_m z_m x_error_m y_error_m z_error_m year month day hour minute \
                second mag cc_p_times cc_s_times catalogue_p_times catalogue_s_times cc_rms catalogue_rms cluster",
        adapt: |cells| cells.len() == 24,
    },
    Layout {
        format: Format::HypoDd,
        names: "id latitude longitude depth_km x_m y_m z_m x_error_m y_error_m z_error_m year month day hour minute \
                second mag cluster",
        adapt: |cells| cells.len() == 18 && has_fraction(&cells[1]),
    },
    Layout {
        format: Format::GrowClust,
        names: "year month day hour minute second id latitude longitude depth_km mag serial cluster cluster_size pairs \
                p_times s_times p_rms s_rms horizontal_error_km depth_error_km time_error_s initial_latitude \
                initial_longitude initial_depth_km",
        adapt: |cells| cells.len() == 25 && !is_word(&cells[24]) && !is_word(&cells[23]),
    },
    Layout {
        format: Format::ScedcFocal,
        names: "year month day hour minute second id latitude longitude depth_km mag strike dip rake \
                fault_plane_uncertainty auxiliary_plane_uncertainty polarities polarity_misfit amplitude_ratios \
                amplitude_misfit quality",
        adapt: |cells| cells.len() == 21 && is_grade(&cells[20]),
    },
    Layout {
        format: Format::NcaEqDd,
        names: "year month day hour minute second latitude longitude depth_km major_error_km minor_error_km \
                error_azimuth depth_error_km mag id",
        adapt: |cells| {
            cells.len() == 15
                && is_californian(&cells[6..])
                && ![11, 14].iter().any(|&at| has_fraction(&cells[at]))
        },
    },
    Layout {
        format: Format::NcaEqDd,
        names: "year month day hour minute second latitude longitude depth_km x_error_km y_error_km depth_error_km \
                mag id version base method",
        adapt: |cells| cells.len() == 17 && is_californian(&cells[6..]) && cells[15].starts_with("DD"),
    },
    Layout {
        format: Format::HypoDd,
        names: "year month day hour minute second latitude longitude depth_km mag horizontal_error_km \
                depth_error_km rms id",
        adapt: hypodd_event,
    },
    Layout {
        format: Format::Hauksson,
        names: "year month day hour minute second id latitude longitude depth_km mag event_type details",
        adapt: hauksson,
    },
    Layout {
        format: Format::Zmap,
        names: "longitude latitude year month day mag depth hour minute second horizontal_error depth_error mag_error",
        adapt: |cells| cells.len() == 13,
    },
    Layout {
        format: Format::Zmap,
        names: "longitude latitude year month day mag depth hour minute second",
        adapt: |cells| matches!(cells.len(), 9 | 10),
    },
];

/// Every way to read `body` in one of the wanted layouts.
pub(super) fn plans<'a>(job: &Job<'_>, body: &'a str, wanted: &dyn Fn(Format) -> bool) -> Vec<Plan<'a>> {
    let mut plans = Vec::new();
    for layout in LAYOUTS.iter().filter(|layout| wanted(layout.format)) {
        let names: Vec<_> = layout.names.split_ascii_whitespace().map(str::to_owned).collect();
        let Ok(schema) = Schema::new(&names, job, None) else { continue };
        for cut in [Cut::Spaces(Vec::new())].into_iter().chain([b',', b';', b'\t'].map(Cut::Delimiter)) {
            let rows = Rows { adapt: vec![layout.adapt], ..Rows::new(cut) };
            let plan = Plan { format: layout.format, schema: schema.clone(), rows, body };
            plans.extend(if layout.format == Format::Zmap { fit_zmap(job, plan) } else { Some(plan) });
        }
    }
    plans
}

/// People add columns to ZMAP's, write whole or decimal years, and put the depth before the magnitude.
fn fit_zmap<'a>(job: &Job<'_>, mut plan: Plan<'a>) -> Option<Plan<'a>> {
    let mut names = plan.schema.names.clone();
    let width = plan.rows.cut.cells(first_line(plan.body).0).iter().rposition(|cell| !cell.is_empty())? + 1;
    if names.len() == 10 && width > 10 {
        names.extend((10..width).map(unnamed));
        plan.schema = Schema::new(&names, job, None).ok()?;
        plan.rows.adapt = vec![|cells| cells.len() > 10];
    }
    let sample = plan.rows.sample(&plan.schema, plan.body);
    // These would be the year, month and day of another layout.
    if sample.counts(0, 0.0, 99.0) && sample.counts(1, 1.0, 12.0) && sample.counts(2, 1.0, 31.0) {
        return None;
    }
    let is_asked = [Role::Magnitude, Role::Depth].iter().any(|role| job.reader.columns.contains_key(role));
    if !is_asked && holds_depths_not_magnitudes(&sample, 5, 6) {
        names.swap(5, 6);
        plan.schema = Schema::new(&names, job, None).ok()?;
        let taken = "the sixth column is too great for ZMAP's magnitudes, so it was read as the depth and \
                     the seventh as the magnitude";
        let advice = message!("{taken}; ", (two_columns("mag=6", "depth=7")), " reads them as they stand");
        plan.schema.warnings.push(job.assumption(advice));
    }
    if job.reader.format.is_none() && is_in_belt(&sample, 0, 1) {
        let taken = "the first column was read as the longitude, as in ZMAP, but would suit a latitude too";
        let turn = message!("or with ", (two_columns("latitude=1", "longitude=2")), " turns them round");
        let advice = message!("{taken}; ", [format = "zmap"], " confirms it, ", (turn));
        plan.schema.warnings.push(job.assumption(advice));
    }
    if has_decimal_years(plan.body) {
        plan.rows.adapt.push(zmap_year);
    }
    Some(plan)
}

fn is_word(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_alphabetic())
}

fn is_grade(cell: &str) -> bool {
    cell.len() == 1 && is_word(cell)
}

/// The SCEDC's grade, which of late may be a number from 0 to 1.
fn is_quality(cell: &str) -> bool {
    is_grade(cell) || number(cell).is_some_and(|quality| (0.0..=1.0).contains(&quality))
}

/// Whether a latitude and a longitude are in California or near it.
fn is_californian(cells: &[Cow<'_, str>]) -> bool {
    let within = |cell: &str, least, most| number(cell).is_some_and(|value| (least..=most).contains(&value));
    // A latitude past the pole is a bad row, and is to be reported as that.
    !within(&cells[0], -90.0, 30.0) && within(&cells[1], -130.0, -110.0)
}

/// The date is `YYYYMMDD` and the time `HHMMSScc`, both without their leading zeros.
fn hypodd_event(cells: &mut Cells<'_>) -> bool {
    let digits = |cell: &str| cell.parse::<u32>().ok();
    let (10 | 11, [date, time, ..]) = (cells.len(), &cells[..]) else { return false };
    let (Some(date), Some(time)) = (digits(date), digits(time)) else { return false };
    let parts = [date / 10_000, date / 100 % 100, date % 100, time / 1_000_000, time / 10_000 % 100];
    let second = format!("{}.{:02}", time / 100 % 100, time % 100);
    cells.splice(..2, parts.map(|part| part.to_string()).into_iter().chain([second]).map(Cow::Owned));
    let has_place = has_fraction(&cells[6]) || has_fraction(&cells[7]);
    parts[1] > 0 && parts[2] > 0 && digits(&cells[13]).is_some() && has_place
}

fn has_fraction(cell: &str) -> bool {
    cell.contains(['.', ','])
}

/// The longitude touches the minutes of latitude, and a count of 100 phases or more touches the depth.
fn scsn(cells: &mut Cells<'_>) -> bool {
    let mut part = |index: usize, at: fn(&str) -> Option<usize>| {
        if let Some(&Cow::Borrowed(cell)) = cells.get(index)
            && let Some((first, second)) = at(cell).and_then(|at| cell.split_at_checked(at))
            && !first.is_empty()
            && !second.is_empty()
        {
            cells.splice(index..=index, [first, second].map(Cow::Borrowed));
        }
    };
    part(7, |cell| cell.find('-'));
    part(12, |cell| Some(cell.find('.')? + 3));
    let is_whole_degree = |cell: &str| !has_fraction(cell) && number(cell).is_some();
    let fits =
        cells.len() == 16 && is_quality(&cells[10]) && is_whole_degree(&cells[6]) && has_fraction(&cells[7]);
    // This listing has no types, and writes 0.0 for no magnitude.
    if fits && number(&cells[11]) == Some(0.0) {
        cells[11] = Cow::Borrowed("");
    }
    fits && is_whole_degree(&cells[8]) && (is_grade(&cells[10]) || cells[8].starts_with("-1"))
}

/// The associator REAL counts the P picks, the S picks and both. Its older versions end there.
fn real(cells: &mut Cells<'_>) -> bool {
    if !matches!(cells.len(), 15 | 17) || !cells[4].contains(':') {
        return false;
    }
    cells.resize(17, Cow::Borrowed(""));
    matches!([12, 13, 14].map(|index| number(&cells[index])), [Some(p), Some(s), Some(both)] if p + s == both)
}

/// HASH's focal mechanisms. Its versions differ after the rake.
fn hash(cells: &mut Cells<'_>) -> bool {
    if cells.len() < 25 || ![7, 9, 13].into_iter().all(|index| is_grade(&cells[index])) {
        return false;
    }
    let rest = cells.split_off(24).join(" ");
    cells.push(Cow::Owned(rest));
    true
}

/// Only the first eleven fields are always there, so the rest are kept as one.
fn hauksson(cells: &mut Cells<'_>) -> bool {
    if cells.len() < 11 || has_fraction(&cells[6]) || !has_fraction(&cells[7]) || !has_fraction(&cells[8]) {
        return false;
    }
    let rest = cells.split_off(11);
    let event_type =
        rest.iter().find(|cell| is_word(cell)).filter(|cell| crate::event_type::interpret(cell).is_some());
    cells.extend([event_type.cloned().unwrap_or_default(), Cow::Owned(rest.join(" "))]);
    true
}

fn has_decimal_years(zmap: &str) -> bool {
    let year = |line: &str| {
        let line = line.replace('"', "");
        let third =
            |marks: &[char]| line.split(marks).filter(|cell| !cell.is_empty()).nth(2).and_then(number);
        third(&[' ', '\t', ';']).or_else(|| third(&[' ', ',']))
    };
    zmap.lines().take(1000).filter_map(year).any(|year| year.fract() != 0.0)
}

/// A decimal year can be rounded up into the next year, and can be finer than the seconds beside it.
fn zmap_year(cells: &mut Cells<'_>) -> bool {
    let value = |index: usize| cells.get(index).and_then(|cell| number(cell));
    let (Some(year), Some(month), Some(day)) = (value(2), value(3), value(4)) else { return true };

    let whole_year = (year - (month - 0.5) / 12.0).round();
    if let (Some(hour), Some(minute), Some(second)) = (value(7), value(8), value(9))
        && let Some(midnight) = Time::from_date(whole_year as i32, month as u32, day as u32)
        && let Some(time) = Time::from_decimal_year(year)
    {
        let finer = time.days_since(midnight) * 86_400.0 - hour * 3600.0 - minute * 60.0;
        let decimals = cells[2].rsplit(['.', ',']).next().map_or(0, str::len);
        if decimals >= 11 && second.fract() == 0.0 && (0.0..1.0).contains(&(finer - second)) {
            cells[9] = Cow::Owned(format!("{finer:.3}"));
        }
    }
    cells[2] = Cow::Owned(whole_year.to_string());
    true
}

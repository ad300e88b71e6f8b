//! The Global CMT project's two formats. An event is its centroid, with the moment magnitude.

use super::keyed::{Block, blocks, value_of};
use super::*;

// A row of a table can start with the same word.
pub(super) const NDK: Bulletin = (
    Format::Ndk,
    |head| head.iter().take(50).skip(2).any(|line| line.starts_with("CENTROID:") && !line.contains(',')),
    scan_ndk,
);

pub(super) const CMTSOLUTION: Bulletin = (
    Format::CmtSolution,
    |head| {
        let starts =
            |line: &str, key: &str| Card(line.trim_start()).raw(1..=key.len()).eq_ignore_ascii_case(key);
        ["event name", "Mrr"].iter().all(|key| head.iter().any(|line| starts(line, key)))
    },
    |lines, records| blocks(lines, records, &["hypocentre", "event name"], entry, solution),
);

/// Sets Mw from a moment in dyne cm, to two decimals: (log₁₀ M₀ - 16.1) / 1.5.
fn set_moment(moment_dyne_cm: f64, records: &mut Records<'_>) {
    let magnitude = ((moment_dyne_cm.log10() - 16.1) / 1.5 * 100.0).round() / 100.0;
    records.set_magnitude(magnitude.is_finite().then_some((magnitude, "Mw")));
    records.set("moment_dyne_cm", format!("{moment_dyne_cm:.3e}"));
}

fn scan_ndk(lines: Lines<'_>, records: &mut Records<'_>) {
    let of_centroid = Fields::new("latitude:23-29 longitude:35-42 depth_km:48-53 depth_type:60-63", 0);
    let of_hypocentre = "region:57-80 hypocentre_source:1-4 hypocentre_latitude:28-33 hypocentre_longitude:35-41 hypocentre_depth_km:43-47";
    let of_hypocentre = Fields::new(of_hypocentre, 0);
    let event = |[hypocentre, name, centroid, tensor, axes]: [Card<'_>; 5], records: &mut Records<'_>| {
        let reference: Time =
            hypocentre.text(6..=26).parse().ok().filter(|_| centroid.0.starts_with("CENTROID:"))?;
        let moment = number(&format!("{}e{}", axes.text(50..=56), tensor.text(1..=2)))
            .filter(|_| axes.letter(1) == 'V')?;
        let (time, planes) =
            (reference.plus_seconds(centroid.number(10..=18, 0)?)?, words(axes.raw(57..=200)));
        <[&str; 6]>::try_from(&planes[..]).ok()?;
        records.set("time", Cell::Time(time));
        of_centroid.set(centroid, records);
        set_moment(moment, records);
        records.set_words("strike1 dip1 rake1 strike2 dip2 rake2", &planes);
        records.set_words("id", &words(name.0));
        records.set("hypocentre_time", Cell::Instant(reference));
        of_hypocentre.set(hypocentre, records);
        Some(())
    };
    let (mut window, mut is_lost) = (Vec::new(), false);
    let mut lines = lines.filter(|(_, line)| !line.trim().is_empty());
    loop {
        window.extend(lines.by_ref().take(5 - window.len()));
        let Some(&(line, _)) = window.first() else { return };
        let cards = window.first_chunk().map(|lines| lines.map(|(_, line)| Card(line)));
        let is_event = cards.and_then(|cards| event(cards, records)).is_some();
        // Move on line by line to the next whole event, and report the stretch once.
        match (is_event, is_lost) {
            (true, _) => records.end(line),
            (false, false) => records.reject(line, "these are not the five lines of an NDK event"),
            (false, true) => {}
        }
        window.drain(..if is_event { 5 } else { 1 });
        is_lost = !is_event;
    }
}

const TENSOR: [&str; 6] = ["Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp"];
const KEYS: [&str; 6] = ["event name", "latitude", "longitude", "depth", "time shift", "half duration"];

/// SPECFEM skips the keys, so scripts spell them freely. The line of the hypocentre has none.
fn entry(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(':').or_else(|| line.trim_end().rsplit_once([' ', '\t']))?;
    let key = key.trim().replace("latorUTM", "latitude").replace("longorUTM", "longitude");
    let known = TENSOR.into_iter().chain(KEYS).find(|known| known.eq_ignore_ascii_case(&key));
    known.map(|key| (key, value.trim())).or_else(|| hypocentre(line).map(|_| ("hypocentre", line)))
}

/// The time of a hypocentre, and its words from the year on. The name of the source may touch the year, and have digits.
fn hypocentre(line: &str) -> Option<(Time, Vec<&str>)> {
    let is_start = |&start: &usize| {
        line.as_bytes()[start].is_ascii_digit() && !line[..start].ends_with(|c: char| c.is_ascii_digit())
    };
    let timed =
        |words: Vec<_>| if let Cell::Time(time) = time_of_words(&words) { Some((time, words)) } else { None };
    (0..line.len().min(100)).filter(is_start).take(4).find_map(|start| timed(words(&line[start..])))
}

fn solution(block: &Block<'_>, records: &mut Records<'_>) -> Result<(), String> {
    let text = |key: &str| value_of(block, key).unwrap_or_default();
    let (reference, words) = hypocentre(text("hypocentre")).ok_or("the origin time is not valid")?;
    let shift_s = if text("time shift").is_empty() { Some(0.0) } else { number(text("time shift")) };
    let time = shift_s.and_then(|it| reference.plus_seconds(it)).ok_or("the time shift is not valid")?;
    // M₀ = √(Σ Mᵢⱼ² / 2), in which each element off the diagonal occurs twice. Fortran may write the exponent with a D.
    let square =
        |(key, count): (&str, f64)| Some(count * number(&text(key).replace(['d', 'D'], "e"))?.powi(2));
    let squares: Option<f64> = TENSOR.into_iter().zip([1.0, 1.0, 1.0, 2.0, 2.0, 2.0]).map(square).sum();
    records.set("time", Cell::Time(time));
    records.set("region", words.get(11..).unwrap_or_default().join(" "));
    set_moment((squares.ok_or("the moment tensor is not complete")? / 2.0).sqrt(), records);
    records.set_words("mrr mtt mpp mrt mrp mtp", &TENSOR.map(text));
    records.set_words("id latitude longitude depth_km", &KEYS.map(text));
    records.set("hypocentre_time", Cell::Instant(reference));
    records.set_words("hypocentre_latitude hypocentre_longitude hypocentre_depth_km", &words[6..]);
    Ok(())
}

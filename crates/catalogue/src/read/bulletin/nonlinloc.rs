//! NonLinLoc's `.hyp` files: a block from `NLLOC` to `END_NLLOC` for each event, of lines of keywords and values.

use super::card::{optional, time_of_words, words};
use super::record::{Bulletin, Record, Records, numbered};
use crate::read::{Format, quoted};

pub(super) const NONLINLOC: Bulletin = Bulletin {
    format: Format::NonLinLoc,
    others: &["rms", "phases", "gap", "nearest_km", "horizontal_error_km"],
    is_it: |head| head.iter().take(5).any(|line| line.starts_with("NLLOC ") && line.contains('"')),
    scan,
};

const KEYWORDS: [&str; 6] =
    ["NLLOC", "PUBLIC_ID", "GEOGRAPHIC", "QUALITY", "TRANSFORM", "QML_OriginUncertainty"];

fn scan(text: &str, records: &mut Records) {
    let mut block: Option<(usize, [&str; 6])> = None;
    for (number, line) in numbered(text).chain([(0, "NLLOC")]) {
        let keyword = line.split_ascii_whitespace().next().unwrap_or_default();
        let Some(index) = KEYWORDS.iter().position(|known| *known == keyword) else { continue };
        if index == 0
            && let Some((start, lines)) = block.replace((number, [""; 6]))
        {
            records.push(start, event(lines));
        }
        if let Some((_, lines)) = &mut block {
            lines[index] = line;
        }
    }
}

fn event([start, id, geographic, quality, transform, uncertainty]: [&str; 6]) -> Result<Record<'_>, String> {
    // The line is NLLOC "file" "status" "comment".
    if let Some(status) = start.split('"').nth(3).filter(|&status| status != "LOCATED") {
        return Err(format!("NonLinLoc marks the location as {}", quoted(status)));
    } else if words(transform).get(1) == Some(&"NONE") {
        return Err("the location is on a grid with no place on the globe (TRANSFORM NONE)".to_owned());
    }
    let [id, geographic, quality, uncertainty] = [id, geographic, quality, uncertainty].map(words);
    // A magnitude of -9.9 is none.
    let measured = |name| Ok::<_, String>(optional(after(&quality, name))?.filter(|&value| value > -9.0));
    let (magnitude, magnitude_type) = match measured("Mamp")? {
        None => (measured("Mdur")?, "Md"),
        from_amplitudes => (from_amplitudes, "ML"),
    };
    let kept = ["RMS", "Nphs", "Gap", "Dist"].map(|name| after(&quality, name));
    let kept = kept.into_iter().chain([after(&uncertainty, "maxHorUnc")]);
    Ok(Record {
        time: Some(time_of_words(geographic.get(2..).unwrap_or_default())?),
        latitude: optional(after(&geographic, "Lat"))?,
        longitude: optional(after(&geographic, "Long"))?,
        depth_km: optional(after(&geographic, "Depth"))?,
        magnitude,
        magnitude_type,
        id: id.get(1).copied().filter(|&id| id != "None").unwrap_or_default(),
        event_type: "",
        others: kept.map(|word| word.copied().unwrap_or_default().into()).collect(),
    })
}

fn after<'w, 'a>(words: &'w [&'a str], name: &str) -> Option<&'w &'a str> {
    words.get(words.iter().position(|word| *word == name)? + 1)
}

//! JSON as it is found, taken apart without copying it.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::read::text::first_line;

/// The JSON of a text, less the comments, the Markdown fence or the JavaScript that people put round it.
pub(super) fn unwrapped(text: &str) -> &str {
    let mut rest = text.trim_start();
    while ["#", "//", "```"].iter().any(|mark| rest.starts_with(mark)) {
        rest = first_line(rest).1.trim_start();
    }
    // As in `var events = […];` and `callback({…});`.
    let name = rest.bytes().take(80).take_while(|b| b.is_ascii_alphanumeric() || b" _.$".contains(b)).count();
    match rest[name..].strip_prefix(['=', '(']) {
        Some(inside) => inside.trim().trim_end_matches([';', ')']),
        None => rest.trim_end().trim_end_matches('`'),
    }
}

/// Python writes `NaN` and `Infinity`, which JSON does not have.
pub(super) fn without_nans(text: &str) -> String {
    let (mut standard, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(['"', 'N', 'I', '-']) {
        standard.push_str(&rest[..start]);
        rest = &rest[start..];
        let word = ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| rest.starts_with(word));
        let mut is_escaped = false;
        let closes = |byte: u8| {
            let was_escaped = is_escaped;
            is_escaped = !was_escaped && byte == b'\\';
            !was_escaped && byte == b'"'
        };
        let length = match rest.strip_prefix('"') {
            Some(string) => string.bytes().position(closes).map_or(rest.len(), |close| close + 2),
            None => word.map_or(1, str::len),
        };
        standard.push_str(if word.is_some() { "null" } else { &rest[..length] });
        rest = &rest[length..];
    }
    standard + rest
}

/// The JSON of each element of an array. Anything but an array has none.
pub(super) fn elements(json: &str) -> Vec<&str> {
    let elements = json.starts_with('[').then(|| serde_json::from_str::<Vec<&RawValue>>(json).ok());
    elements.flatten().into_iter().flatten().map(RawValue::get).collect()
}

/// The text of a JSON value.
#[inline]
pub(super) fn cell(value: &str) -> Cow<'_, str> {
    match value.strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
        Some(text) if text.contains('\\') => {
            Cow::Owned(serde_json::from_str::<String>(value).as_deref().unwrap_or(text).trim().to_owned())
        }
        Some(text) => Cow::Borrowed(text.trim()),
        None => Cow::Borrowed(if value == "null" { "" } else { value }),
    }
}

/// Calls `visit` with each key of an object and the JSON of its value. Anything but an object has none.
pub(super) fn for_each_member<'a>(json: &'a str, visit: impl FnMut(Cow<'a, str>, &'a str)) {
    #[derive(Deserialize)]
    struct Key<'a>(#[serde(borrow)] Cow<'a, str>);
    struct Members<F>(F);

    impl<'a, F: FnMut(Cow<'a, str>, &'a str)> Visitor<'a> for Members<F> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<(), M::Error> {
            while let Some((Key(key), value)) = map.next_entry::<Key<'a>, &RawValue>()? {
                (self.0)(key, value.get());
            }
            Ok(())
        }
    }
    // The syntax has been checked, and a record without members is rejected for having no epicentre.
    let _ = serde_json::Deserializer::from_str(json).deserialize_map(Members(visit));
}

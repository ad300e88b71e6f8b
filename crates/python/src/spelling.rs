//! Spelling settings as keywords, and a run as a call.

use seismetry::numeric::Setting;
use seismetry_commands::{COMMANDS, Keyword, Kind};
use serde_json::{Value, json};

/// As in `` `form="tapered"` ``.
pub(crate) fn as_keyword(Setting { name, value }: &Setting) -> String {
    let Some(value) = value else { return format!("`{name}`") };
    let keyword = COMMANDS.iter().flat_map(|command| &command.keywords).find(|keyword| keyword.name == *name);
    match (keyword.map(|keyword| keyword.kind), value.split_once('=')) {
        (Some(Kind::Integer | Kind::Number), _) => format!("`{name}={value}`"),
        (Some(Kind::Pair), Some((key, value))) => format!("`{name}={{{}: {}}}`", json!(key), json!(value)),
        _ => format!("`{name}={}`", json!(value)),
    }
}

/// The call that runs `command` with these settings.
pub(crate) fn call(command: &str, files: Option<&[String]>, settings: &[(&Keyword, &Value)]) -> String {
    let catalogue = match files {
        None => Some("catalogue".to_owned()),
        Some([]) => None,
        Some([only]) => Some(source(&json!(only))),
        Some(all) => Some(source(&json!(all))),
    };
    let settings =
        settings.iter().map(|(keyword, value)| format!("{}={}", keyword.name, argument(keyword, value)));
    format!("sm.{command}({})", Vec::from_iter(catalogue.into_iter().chain(settings)).join(", "))
}

fn argument(keyword: &Keyword, value: &Value) -> String {
    match (keyword.kind, value) {
        // An object that stood in for a file goes by the name of its keyword.
        (Kind::Path, Value::String(path)) if *path == format!("<{}>", keyword.name) => keyword.name.clone(),
        (Kind::Pair, Value::Array(pairs)) => {
            let entries = pairs.iter().map(|pair| format!("{}: {}", pair[0], pair[1]));
            format!("{{{}}}", Vec::from_iter(entries).join(", "))
        }
        _ => source(value),
    }
}

/// The value as Python's source.
fn source(value: &Value) -> String {
    match value {
        Value::Bool(is_on) => if *is_on { "True" } else { "False" }.to_owned(),
        Value::Array(items) => format!("[{}]", Vec::from_iter(items.iter().map(source)).join(", ")),
        Value::Number(_) => Keyword::typed(value),
        _ => value.to_string(),
    }
}

//! The commands and flags, as `--help` lists them, so that tests cover those that are added later.

/// One entry of a command's help.
pub(crate) struct Flag {
    pub(crate) name: String,
    /// What the help calls its value, if it takes one.
    pub(crate) value: Option<String>,
    pub(crate) choices: Vec<String>,
}

/// The subcommands of `command`, at any depth. `help` gives the help of a command.
pub(crate) fn commands(command: &str, help: &impl Fn(&str) -> String) -> Vec<String> {
    let text = help(command);
    let listed =
        text.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let children = names.filter(|&name| !matches!(name, "" | "help")).map(|name| format!("{command} {name}"));
    children
        .flat_map(|child| [vec![child.trim().to_owned()], commands(child.trim(), help)].concat())
        .collect()
}

pub(crate) fn flags(help: &str) -> Vec<Flag> {
    let flag = |entry: &str| {
        let (name, rest) = entry.split_once([' ', '\n']).unwrap();
        let value = rest.trim_start_matches('[').strip_prefix('<').and_then(|rest| rest.split('>').next());
        Flag {
            name: name.to_owned(),
            value: value.map(String::from),
            choices: rest.split("\n\n").flat_map(choices).collect(),
        }
    };
    help.split("\n      --").skip(1).map(flag).collect()
}

/// The values that a paragraph lists, in any of the three styles of the help.
fn choices(paragraph: &str) -> Vec<String> {
    let text = paragraph.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((_, list)) = text.split_once("[possible values: ").or(text.split_once("One of: ")) {
        return list.split(']').next().unwrap().split(", ").map(String::from).collect();
    }
    let described = text.strip_prefix("Possible values:").unwrap_or_default().split(" - ").skip(1);
    described.map(|entry| entry.split([':', ' ']).next().unwrap().to_owned()).collect()
}

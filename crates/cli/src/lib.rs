//! The `seismetry` command: the shell's front end to the commands.

mod arguments;
mod interrupt;
mod shell;
mod terminal;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgMatches, FromArgMatches};
use seismetry::catalogue::Source;
use seismetry::numeric::message;
use seismetry_commands::{Call, Catalogues, Command, Failure, Options};

use crate::shell::Shell;
use crate::terminal::ProgressBar;

/// Runs the command with these arguments, its own name first, and gives the exit status.
///
/// It takes over the process's signals, and may end the process.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Err(failure) = run(&arguments::definition().get_matches_from(arguments)) else { return 0 };
    interrupt::yield_if_raised();
    let status = match failure {
        Failure::ClosedPipe => return 0,
        Failure::Input(_) => 1,
        Failure::Usage(_) => 2,
    };
    terminal::tell(&format!("error: {}", failure.message().spelled(shell::as_flag)));
    status
}

fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let options = Options::from_arg_matches(matches).map_err(Failure::input)?;
    let (command, matches) = match matches.subcommand() {
        Some(("completions", matches)) => return Ok(arguments::print_completions(matches)?),
        Some((name, matches)) => match matches.subcommand() {
            Some((model, matches)) => (Command::find(name, Some(model)), matches),
            None => (Command::find(name, None), matches),
        },
        None => (None, matches),
    };
    let command = match (command, &options.settings) {
        (Some(command), _) => command,
        (None, Some(path)) => Command::that_wrote(path)?,
        (None, None) => return Err(Failure::Usage(message!("a command is needed; see ", [help]))),
    };
    if options.threads.is_some() {
        options.pool().build_global().map_err(Failure::input)?;
    }
    let paths = |id| matches.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten();
    let (json, to, out) = (matches.get_flag("json"), paths("to").next().cloned(), options.out.clone());
    if json && to.as_ref().map_or(command.makes_catalogue, |path| path.as_os_str() == "-") {
        return Err(Failure::Usage(message!(
            [json],
            " needs standard output for itself; give ",
            [to],
            " a file"
        )));
    }

    let bar = ProgressBar::new();
    interrupt::install(bar.clone());
    let outcome = command.run(Call {
        given: command.given(matches)?,
        catalogues: Catalogues::Unread(paths("catalogues").map(Source::from).collect()),
        to,
        options,
        held: BTreeMap::new(),
        progress: bar.hook(),
        front_end: &Shell(bar.clone()),
    });
    bar.clear();
    let outcome = outcome?;

    let written = out.map_or_else(String::new, |folder| format!("\n\nResults are in {}", folder.display()));
    match (json, outcome.took_stdout) {
        (true, _) => terminal::print(&outcome.document.to_string())?,
        (false, true) => terminal::tell(&format!("{}{written}", outcome.text)),
        (false, false) => terminal::print(&format!("{}{written}", outcome.text))?,
    }
    outcome.partial_failure().map_or(Ok(()), Err)
}

//! The whole command line, for parsing, help and completion.

use std::io::{self, Write};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use seismetry_commands::COMMANDS;

pub(crate) fn definition() -> Command {
    let flags_of = |is_simulation| {
        let commands = COMMANDS.iter().filter(move |command| command.model.is_some() == is_simulation);
        commands.map(|command| command.flags.clone())
    };
    let simulate = Command::new("simulate")
        .about("Make a catalogue from a model with known parameters")
        .after_help("Example:\n  seismetry simulate lgcp --zeta 0.2 --azimuth 140 --to banded.csv")
        .arg_required_else_help(true)
        .subcommands(flags_of(true));
    let completions = Command::new("completions")
        .about("Print the script that lets a shell complete commands and flags")
        .after_help(
            "Example:\n  seismetry completions bash > ~/.local/share/bash-completion/completions/seismetry",
        )
        .arg(
            Arg::new("shell")
                .value_name("SHELL")
                .help("The shell")
                .required(true)
                .value_parser(value_parser!(Shell)),
        );
    let json = Arg::new("json")
        .long("json")
        .help("Print one JSON document in place of the table")
        .help_heading("Output")
        .action(ArgAction::SetTrue)
        .global(true);
    Command::new("seismetry")
        .version(env!("CARGO_PKG_VERSION"))
        .about("What an earthquake catalogue says about its faults")
        .after_help("Try it:\n  seismetry report --example")
        .max_term_width(100)
        .arg_required_else_help(true)
        .arg(json)
        .args(COMMANDS[0].flags.get_arguments().filter(|flag| flag.is_global_set()))
        .subcommands(flags_of(false).chain([simulate, completions]))
}

pub(crate) fn print_completions(matches: &ArgMatches) -> io::Result<()> {
    // The generator panics if its output fails, as a closed pipe does.
    let mut script = Vec::new();
    if let Some(&shell) = matches.get_one::<Shell>("shell") {
        clap_complete::generate(shell, &mut definition(), "seismetry", &mut script);
    }
    io::stdout().write_all(&script)
}

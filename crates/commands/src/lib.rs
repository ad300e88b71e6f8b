//! Seismetry's commands, as the command line and the Python package both run them.
//!
//! Each [`Command`] is made from a settings struct, whose fields become its [`Keyword`]s. A [`FrontEnd`] gives
//! the settings that its user chose in a [`Call`]. The command reads the catalogue, works on each region, writes
//! the files that were asked for, and returns an [`Outcome`].

mod analyse;
mod call;
mod command;
mod convert;
mod destination;
mod fetch;
mod files;
mod folder;
mod input;
mod keyword;
mod memory;
mod report;
mod run;
mod selection;
mod settings;
mod simulate;
mod text;

pub use call::{Call, Failure, FrontEnd, Options, Outcome};
pub use command::{COMMANDS, Command};
pub use input::{Catalogues, Input};
pub use keyword::{Group, Keyword, Kind};
pub use settings::Values;
pub use text::set_out;

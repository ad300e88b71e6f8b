//! What a person sees: messages and the progress bar.

use std::io::{self, Write};

use seismetry::numeric::Progress;

/// One bar on standard error, which draws only on a terminal.
#[derive(Clone, Debug)]
pub(crate) struct ProgressBar(indicatif::ProgressBar);

impl ProgressBar {
    pub(crate) fn new() -> Self {
        let style = indicatif::ProgressStyle::with_template("{msg} {wide_bar} {percent}%")
            .expect("the template is valid");
        Self(
            indicatif::ProgressBar::no_length()
                .with_style(style)
                .with_finish(indicatif::ProgressFinish::AndClear),
        )
    }

    pub(crate) fn hook(&self) -> Progress {
        if self.0.is_hidden() {
            return Progress::default();
        }
        let bar = self.0.clone();
        Progress::new(move |step| {
            if step.done == 0 {
                bar.set_message(step.stage);
                bar.set_length(step.total);
            }
            bar.set_position(step.done);
        })
    }

    /// Writes a message above the bar.
    pub(crate) fn tell(&self, text: &str) {
        self.0.suspend(|| tell(text));
    }

    pub(crate) fn clear(&self) {
        self.0.finish_and_clear();
    }
}

/// Writes a line to standard output.
pub(crate) fn print(text: &str) -> io::Result<()> {
    writeln!(io::stdout().lock(), "{}", printable(text))
}

/// Writes a message to standard error.
pub(crate) fn tell(text: &str) {
    // If this fails there is nowhere left to say so.
    let _ = writeln!(io::stderr().lock(), "{}", printable(text));
}

/// Keeps control characters in users' text from steering the terminal.
fn printable(text: &str) -> String {
    text.replace(
        |character: char| character.is_ascii_control() && !matches!(character, '\n' | '\t' | '\x7f'),
        "\u{fffd}",
    )
}

//! The formats of location programs and bulletins, in which an event takes several lines or fixed columns.
//!
//! Each is a [`Bulletin`]: a test that tells it from other text, and a scan that makes a [`Record`] of each event.

mod card;
mod cmt;
mod hypodd;
mod hypoinverse;
mod isf;
mod jma;
mod nonlinloc;
mod nordic;
mod pyrocko;
mod record;
mod stp;
mod velest;

use self::record::Bulletin;
use super::Job;

const BULLETINS: [Bulletin; 11] = [
    cmt::NDK,
    cmt::CMTSOLUTION,
    isf::ISF,
    nonlinloc::NONLINLOC,
    hypodd::PHASES,
    pyrocko::PYROCKO,
    stp::STP,
    nordic::NORDIC,
    jma::JMA,
    velest::VELEST,
    hypoinverse::HYPOINVERSE,
];

/// How many lines that are not blank a format is told from.
const HEAD_LINES: usize = 100;

pub(super) fn detect(text: &str) -> Option<&'static Bulletin> {
    let head = &text[..(0..=text.len().min(1 << 16)).rfind(|&end| text.is_char_boundary(end))?];
    let head: Vec<&str> = head.lines().filter(|line| !line.trim().is_empty()).take(HEAD_LINES).collect();
    BULLETINS.iter().find(|bulletin| (bulletin.is_it)(&head))
}

/// The format that the reader names, or else that the text is in, if it is one of these.
pub(super) fn find(job: &Job<'_>, text: &str) -> Option<&'static Bulletin> {
    match job.reader.format {
        Some(format) => BULLETINS.iter().find(|bulletin| bulletin.format == format),
        None => detect(text),
    }
}

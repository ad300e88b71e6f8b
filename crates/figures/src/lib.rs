//! A plotting toolkit that writes SVG, PNG and PDF, and the HTML [`report`] that holds its figures.
//!
//! It draws plain values and knows no method. A [`Plot`] is a pair of axes with marks, and a [`Figure`] is a
//! grid of plots. For the Earth there are maps ([`epicentre_map`], or a [`Chart`] for marks of your own),
//! sections at true scale ([`cross_section`]) and the [`stereonet`].
//!
//! ```
//! use seismetry_figures::{Axis, Colour, Figure, Plot, Style};
//!
//! let counts = [(2.0, 1000.0), (3.0, 110.0), (4.0, 9.0)];
//! let plot = Plot::new(Axis::linear("Magnitude"), Axis::log("Events"))
//!     .markers(counts, Style::new(Colour::BLUE).label("Observed"))
//!     .line([(2.0, 1000.0), (4.0, 10.0)], Style::new(Colour::BLACK).dashed().label("b = 1"));
//!
//! let figure = Figure::from(plot);
//! assert!(figure.to_svg().contains("Observed"));
//! assert!(figure.to_png()?.starts_with(b"\x89PNG"));
//! assert!(figure.to_pdf()?.starts_with(b"%PDF"));
//! # Ok::<(), seismetry_figures::Error>(())
//! ```

mod canvas;
mod chart;
mod colour;
mod figure;
mod map;
mod plot;
pub mod report;
mod section;
pub mod stereonet;

pub use chart::{Chart, place_of, without_strays};
pub use colour::Colour;
pub use figure::{Error, Figure};
pub use map::{epicentre_map, window_map};
pub use plot::{Axis, ColourScale, Plot, Style, Xy, bearing, dot_scale, histogram, round_numbers};
pub use section::{cross_section, section_axes};

use crate::Plot;
use crate::canvas::{Canvas, Pixel, pdf, png, svg};

/// One or more plots on a page.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) plots: Vec<Plot>,
    columns: usize,
    pub(crate) title: Option<String>,
}

/// Why a figure could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The figure could not be turned into pixels.
    #[error("the figure could not be drawn as PNG: {0}")]
    Raster(String),
    /// The report's page could not be put together.
    #[error("the report could not be written: {0}")]
    Page(String),
    /// The figure could not be written as PDF.
    #[error("the figure could not be written as PDF: {0}")]
    Pdf(String),
}

const TITLE_HEIGHT: f64 = 30.0;
/// About 300 dots to the inch, at the size that the SVG states.
const PNG_SCALE: f32 = 3.0;
/// Points to a pixel in a PDF, which sets tick labels at 6.5 points and axis labels at 7.5.
const PDF_SCALE: f64 = 0.65;
/// A journal's column of 90 mm, in pixels at that scale.
const COLUMN: f64 = 90.0 / 25.4 * 72.0 / PDF_SCALE;
/// A plot that must shrink more than this to fit a column takes two.
const MOST_SHRINKING: f64 = 1.45;

impl Figure {
    /// The plots in rows of `columns`.
    pub fn grid(columns: usize, plots: impl IntoIterator<Item = Plot>) -> Self {
        Self { plots: plots.into_iter().collect(), columns: columns.max(1), title: None }
    }

    /// Adds a title above all plots.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Draws lines, such as mapped faults or coasts, on each of the figure's maps of epicentres.
    ///
    /// Their points are `[longitude, latitude]`, or `[x_km, y_km]` for a planar catalogue.
    #[must_use]
    pub fn overlay(self, lines: &[Vec<[f64; 2]>]) -> Self {
        Self { plots: self.plots.into_iter().map(|plot| plot.overlay(lines)).collect(), ..self }
    }

    /// The figure as an SVG document, which can also stand inline in HTML.
    pub fn to_svg(&self) -> String {
        let (canvas, size) = self.draw();
        svg::write(&canvas, size)
    }

    /// The figure as a PNG file, drawn with an embedded font and so the same on every machine.
    ///
    /// # Errors
    ///
    /// The figure has a size that cannot be drawn.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        let (canvas, size) = self.draw();
        png::write(&canvas, size, PNG_SCALE).map_err(Error::Raster)
    }

    /// The figure as a PDF file with its text as text, laid out for one column of a journal (90 mm) or two.
    ///
    /// The plots shrink and the text does not, and a single row of plots is broken into rows of two.
    ///
    /// # Errors
    ///
    /// The font or the page could not be packed.
    pub fn to_pdf(&self) -> Result<Vec<u8>, Error> {
        let is_one_row = self.plots.len() <= self.columns;
        let columns = if is_one_row { self.plots.len().clamp(1, 2) } else { self.columns };
        let is_narrow = self.plots.iter().all(|plot| plot.outer_size().0 <= MOST_SHRINKING * COLUMN);
        let room = if columns == 1 && !is_narrow { 2.0 * COLUMN } else { COLUMN };
        let plots = self.plots.iter().map(|plot| plot.clone().within(room)).collect();
        let (canvas, size) = Self { plots, columns, title: self.title.clone() }.draw();
        pdf::write(&canvas, size, PDF_SCALE).map_err(Error::Pdf)
    }

    fn draw(&self) -> (Canvas, Pixel) {
        let mut widths = vec![1.0_f64; self.columns.min(self.plots.len())];
        let mut heights = vec![1.0_f64; self.plots.len().div_ceil(self.columns)];
        let cell = |index: usize| (index % self.columns, index / self.columns);
        for (index, (width, height)) in self.plots.iter().map(Plot::outer_size).enumerate() {
            let (column, row) = cell(index);
            widths[column] = widths[column].max(width);
            heights[row] = heights[row].max(height);
        }
        let top = if self.title.is_some() { TITLE_HEIGHT } else { 0.0 };
        let width = widths.iter().sum::<f64>().max(1.0);
        let height = (top + heights.iter().sum::<f64>()).max(1.0);

        let mut canvas = Canvas::default();
        if let Some(title) = &self.title {
            canvas.heading((width / 2.0, 18.0), title, 14.0, width - 16.0);
        }
        for (index, plot) in self.plots.iter().enumerate() {
            let (column, row) = cell(index);
            let origin = (widths[..column].iter().sum(), top + heights[..row].iter().sum::<f64>());
            canvas.place(origin, plot.draw());
        }
        (canvas, (width, height))
    }
}

impl From<Plot> for Figure {
    fn from(plot: Plot) -> Self {
        Self::grid(1, [plot])
    }
}

//! What every figure relies on: text stays text, and odd numbers do no harm.

use quick_xml::Reader;
use quick_xml::events::Event;
use seismetry_figures::{Axis, Colour, ColourScale, Figure, Plot, Style, histogram};

fn element_count(svg: &str) -> usize {
    let mut reader = Reader::from_str(svg);
    let events =
        std::iter::from_fn(|| Some(reader.read_event().unwrap()).filter(|event| *event != Event::Eof));
    events.filter(|event| matches!(event, Event::Start(_) | Event::Empty(_))).count()
}

#[test]
fn markup_in_any_text_stays_text() {
    let figure = |text: &str| {
        let plot = Plot::new(Axis::linear(text).ticks([(0.5, text.into())]), Axis::linear(text))
            .title(text)
            .caption(text)
            .colour_bar(&ColourScale::linear(text, 0.0, 1.0))
            .line([(0.0, 0.0), (1.0, 1.0)], Style::new(Colour::BLUE).label(text))
            .label((0.5, 0.5), text);
        Figure::grid(2, [plot, Plot::polar(1.0, [(0.5, text.into())])]).title(text)
    };
    let marked_up = figure("</text><script>&\0\u{ffff}");
    assert_eq!(element_count(&marked_up.to_svg()), element_count(&figure("plain").to_svg()));
    assert!(marked_up.to_png().is_ok() && marked_up.to_pdf().is_ok());
}

#[test]
fn odd_numbers_never_reach_the_page() {
    let odd = [f64::NAN, f64::INFINITY, 0.0, -1.0, 5.0];
    for points in [vec![], vec![(2.0, 2.0)], odd.iter().flat_map(|&x| odd.map(|y| (x, y))).collect()] {
        let style = || Style::new(Colour::BLUE).label("odd");
        let scale = ColourScale::log("", 0.0, 0.0);
        let plot = Plot::new(Axis::log("x"), Axis::linear("y").range(1.0, 1.0))
            .line(points.clone(), style())
            .markers(points.clone(), style())
            .dots(points.clone(), style())
            .area(points.clone(), style())
            .cells(points.iter().map(|&point| ([point; 4], point.0)), &scale)
            .colour_bar(&scale);
        let figure = Figure::from(plot);
        assert!(figure.to_png().is_ok() && figure.to_pdf().is_ok());
        let svg = figure.to_svg();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}

#[test]
fn crowded_dots_make_a_small_file() {
    let along_a_line = (0..200_000).map(|i| (f64::from(i), f64::from(i)));
    let plot = Plot::new(Axis::linear(""), Axis::linear("")).size(320.0, 320.0);
    assert!(Figure::from(plot.dots(along_a_line, Style::new(Colour::BLUE))).to_svg().len() < 30_000);
}

#[test]
fn a_histogram_counts_an_edge_upwards_and_keeps_what_lies_beyond() {
    let bars: Vec<_> = histogram([-9.0, 1.0, 1.4, 1.5, 2.5, 9.0], 1.0, 0.5, 3, 2.0).collect();
    assert_eq!(bars, [(1.0, 1.5, 6.0), (1.5, 2.0, 2.0), (2.0, 2.5, 4.0)]);
}

#[test]
fn the_sectors_of_a_polar_heat_map_run_clockwise_from_north() {
    let scale = ColourScale::linear("", 0.0, 1.0);
    let disc = || Plot::polar(2.0, []);
    let only_east = |_, sector| if sector == 1 { 1.0 } else { f64::NAN };
    let drawn = disc().polar_cells((2, 4), |ring| ring as f64, only_east, &scale);
    let side = 2.0_f64.sqrt();
    let wedge = disc().cells([([(0.0, 0.0), (side, side), (side, -side), (0.0, 0.0)], 1.0)], &scale);
    assert_eq!(Figure::from(drawn).to_svg(), Figure::from(wedge).to_svg());
}

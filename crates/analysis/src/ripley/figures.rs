//! Figures of Ripley's K-function.

use seismetry_figures::{Axis, Colour, Figure, Plot, Style};
use seismetry_numeric::Interval;

use super::RipleyFindings;

/// More radii than this make a line that needs no markers.
const MOST_MARKERS: usize = 20;

/// K beside L - r, each against a Poisson pattern's and against the envelope if there is one.
pub(super) fn all(found: &RipleyFindings) -> Vec<(String, Figure)> {
    let (ripley, envelope, r_km) = (&found.ripley, found.envelope.as_ref(), &found.ripley.r_km);
    let label = if ripley.dimensions == 2 { "K (km²)" } else { "K (km³)" };
    let band = envelope.map(|envelope| envelope.k.clone());
    let k = curves(r_km, label, [&ripley.k, &ripley.poisson_k], band, Style::label)
        .caption(format!("{} events", ripley.points));

    let excess_km: Vec<f64> = ripley.l_km.iter().zip(r_km).map(|(l, r)| l - r).collect();
    let less_r = |(l, r): (&Interval, &f64)| Interval::new(l.low - r, l.high - r);
    let band = envelope.map(|envelope| envelope.l_km.iter().zip(r_km).map(less_r).collect());
    let mut l = curves(r_km, "L − r (km)", [&excess_km, &vec![0.0; r_km.len()]], band, |style, _| style);
    if let Some(envelope) = envelope {
        let (simulations, p) = (envelope.simulations, envelope.p_value);
        l = l.caption(format!("Against {simulations} uniform patterns, p = {p:.3}"));
    }
    vec![("ripley".into(), Figure::grid(2, [k, l]))]
}

/// `named` may put a mark in the legend, which one plot of the two can do without.
fn curves(
    r_km: &[f64],
    label: &str,
    [observed, poisson]: [&[f64]; 2],
    band: Option<Vec<Interval>>,
    named: fn(Style, &'static str) -> Style,
) -> Plot {
    let against_r = |values: &[f64]| Vec::from_iter(r_km.iter().copied().zip(values.iter().copied()));
    let mut plot = Plot::new(Axis::linear("Distance r (km)"), Axis::linear(label));
    if let Some(ranges) = band {
        let style = named(Style::new(Colour::GREY).opacity(0.45), "Envelope");
        plot = plot.band(r_km.iter().zip(ranges).map(|(&r, range)| (r, range.low, range.high)), style);
    }
    plot = plot
        .line(against_r(poisson), named(Style::new(Colour::BLACK).scale(0.7).dashed(), "Poisson"))
        .line(against_r(observed), named(Style::new(Colour::BLUE), "Observed"));
    if observed.len() <= MOST_MARKERS {
        plot = plot.markers(against_r(observed), Style::new(Colour::BLUE));
    }
    plot
}

use seismetry::figures::{Axis, Colour, Plot, Style, dot_scale};
use seismetry::spatial::{Pattern, Point};

/// A map of the points of `pattern` in the outline of its window, in the pattern's own kilometres.
pub(super) fn pattern_map(pattern: &Pattern) -> Plot {
    let xy = |point: &Point| (point.x_km, point.y_km);
    let rings = pattern.window().rings();
    let outline = rings.iter().map(|ring| ring.iter().chain(ring.first()).map(xy));
    Plot::new(Axis::linear("East (km)"), Axis::linear("North (km)"))
        .equal_scales()
        .dots(
            pattern.points().iter().map(xy),
            Style::new(Colour::BLUE).scale(dot_scale(pattern.points().len())),
        )
        .lines(outline, Style::new(Colour::BLACK).scale(0.7))
}

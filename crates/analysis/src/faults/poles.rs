//! The orientations of the local planes, and the sets among them.

use seismetry_faults::{Attitude, Faults, OrientationSet};
use seismetry_figures::{Colour, Plot, Style, bearing, stereonet};

const SET_COLOURS: [Colour; 6] =
    [Colour::VERMILION, Colour::BLUE, Colour::GREEN, Colour::PURPLE, Colour::ORANGE, Colour::SKY];

/// The planes of all scales and the sets: poles on the lower hemisphere, or for epicentres a rose.
pub(super) fn poles(faults: &Faults) -> Plot {
    if faults.epicentral {
        return rose(faults);
    }
    let angles = |plane: Attitude| (plane.strike_deg, plane.dip_deg.unwrap_or(90.0));
    let net = match &faults.votes[..] {
        [] => stereonet::net(),
        votes => stereonet::pole_density(votes.iter().copied().map(angles)),
    };
    let with_set = |plot: Plot, (index, attitude): (usize, Attitude)| {
        let (strike_deg, dip_deg) = angles(attitude);
        let style = Style::new(SET_COLOURS[index % SET_COLOURS.len()]);
        // A mark on the very rim would be cut in half.
        plot.line(stereonet::great_circle(strike_deg, dip_deg), style.clone())
            .markers([stereonet::pole(strike_deg, dip_deg.min(87.0))], style.scale(1.4).rimmed())
            .label(stereonet::pole(strike_deg, dip_deg - 10.0), (index + 1).to_string())
    };
    let plot = faults.sets.iter().map(|set| set.attitude).enumerate().fold(net, with_set);
    plot.title("Poles of local planes, lower hemisphere").caption(list_of_sets(faults))
}

fn rose(faults: &Faults) -> Plot {
    const SECTORS: usize = 18;
    const SECTOR_DEG: f64 = 180.0 / SECTORS as f64;
    let mut counts = [0.0; SECTORS];
    faults.votes.iter().for_each(|trend| counts[(trend.strike_deg / SECTOR_DEG) as usize % SECTORS] += 1.0);
    let most = counts.into_iter().fold(1.0, f64::max);
    // A petal's area, and not its length, shows its count.
    let petal = |sector: usize| {
        let radius = 0.95 * (counts[sector % SECTORS] / most).sqrt();
        [0.0, 1.0].map(|side| bearing((sector as f64 + side) * SECTOR_DEG, radius))
    };
    let petals =
        Plot::polar(1.0, []).area((0..2 * SECTORS).flat_map(petal), Style::new(Colour::GREY).opacity(0.6));
    let plot = faults.sets.iter().enumerate().fold(petals, |plot, (index, set)| {
        let ends = [1.0, -1.0].map(|radius| bearing(set.attitude.strike_deg, radius));
        plot.line(ends, Style::new(SET_COLOURS[index % SET_COLOURS.len()]))
            .label(bearing(set.attitude.strike_deg + 6.0, 0.9), (index + 1).to_string())
    });
    plot.title("Local trends of epicentres").caption(list_of_sets(faults))
}

fn list_of_sets(faults: &Faults) -> String {
    let name = |(number, set): (u32, &OrientationSet)| format!("Set {number}: {}", set.attitude);
    let sets: Vec<String> = (1..).zip(&faults.sets).map(name).collect();
    if sets.is_empty() { "No orientation stands out from chance".into() } else { sets.join(";  ") }
}

//! A section, and a map of its line.

use seismetry_figures::{Chart, Colour, Plot, Style, cross_section};

use super::SectionFindings;

impl SectionFindings {
    /// The section, with these names on its ends.
    pub fn plot(&self, ends: [&str; 2]) -> Plot {
        let events = self.located();
        let events = events.map(|(event, km)| (km, event.depth_km().unwrap_or(f64::NAN), event.magnitude()));
        cross_section(&events.collect::<Vec<_>>(), self.swath.length_km, self.swath.azimuth_deg, ends)
            .title(format!("Events within {} km of the line", self.swath.width_km / 2.0))
    }

    /// A map of the epicentres round `sections` of one sample, with the line, the swath and the names of each.
    pub fn map(sections: &[(&Self, [&str; 2])]) -> Plot {
        let outline = |Self { swath, .. }: &Self| -> Vec<_> {
            swath.parallel(-swath.width_km / 2.0).chain(swath.parallel(swath.width_km / 2.0).rev()).collect()
        };
        let chart = Chart::with_margin(sections.iter().flat_map(|section| outline(section.0)), 0.12);
        let events = sections.iter().take(1).flat_map(|section| section.0.catalogue.events());
        let events = events.map(|event| (chart.xy(event.epicentre()), event.magnitude()));
        let mut plot = chart.plot(340.0).events(events);
        for (section, ends) in sections {
            let trace = chart.path(section.swath.parallel(0.0));
            plot = plot
                .line(chart.ring(outline(section)), Style::new(Colour::BLACK).scale(0.5).dashed())
                .line(trace.iter().copied(), Style::new(Colour::BLACK).scale(0.55));
            for (&end, &name) in [trace.first(), trace.last()].into_iter().flatten().zip(ends) {
                plot = plot.label(end, name);
            }
        }
        plot
    }
}

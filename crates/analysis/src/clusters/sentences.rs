//! What the findings mean, in plain words.

use seismetry_clusters::{Chance, FamilyType, Threshold, Topology};

use super::{ClusterFindings, FamilySummary};
use crate::text::date;
use crate::{Explain, Topic, Verdict};

/// A few links more or less move ⟨d⟩ by a third, so a family this near the line at 5 is of neither type.
const BORDERLINE_DEPTHS: std::ops::RangeInclusive<f64> = 3.75..=6.75;
/// The types differ clearly from about this size.
const TYPED_SIZE: usize = 100;
const FEWEST_FOR_A_SHARE: f64 = 15.0;

/// A family's type, unless it is too near the line between bursts and swarms.
pub(super) fn clear_type(family: &FamilySummary) -> Option<FamilyType> {
    let is_borderline = BORDERLINE_DEPTHS.contains(&family.topology.mean_leaf_depth);
    Some(family.family_type).filter(|&kind| kind == FamilyType::Large || !is_borderline)
}

/// The threshold `eta0` that a setting led to, where it came from, and what chance makes of it.
pub(crate) fn threshold_in_words(setting: Threshold, eta0: f64, chance: &Chance) -> String {
    let source = match setting {
        Threshold::Shuffled if !chance.shows_background => {
            return format!(
                "{eta0:.2e}, the paper's, as a shuffled copy finds no steady background to measure"
            );
        }
        // A share of so few means nothing.
        Threshold::Shuffled if chance.background_events < FEWEST_FOR_A_SHARE => {
            return format!("{eta0:.2e}, from a shuffled copy, though few events are independent");
        }
        Threshold::Shuffled => "from a shuffled copy",
        Threshold::Auto => "from two fitted modes",
        _ => "as given",
    };
    format!(
        "{eta0:.2e}, {source}; chance links {:.0}% of independent events",
        100.0 * chance.share_below(eta0)
    )
}

impl Explain for ClusterFindings {
    const TOPIC: Topic = Topic {
        heading: "Clusters",
        question: "how many events are aftershocks",
        fewest_events: 30,
        figures: &["time-distance", "proximity", "map", "leaf-depth"],
        caveats: &["Links near the threshold are uncertain, so only shares and large families are robust."],
        citation: "Zaliapin & Ben-Zion (2013), Earthquake clusters in southern California, parts I and II.",
    };

    fn verdict(&self) -> Verdict {
        let forest = &self.forest;
        let [fewest, share, most] = [1.0 / 3.0, 1.0, 3.0].map(|by| 100.0 * forest.clustered_share(by));
        if share < 5.0 {
            return Verdict::new("hardly any events are foreshocks or aftershocks");
        }
        let stacked = forest.share_of_links_at_one_place();
        let of_stacks = format!(
            "{:.0}% of the strong links join events at the very same epicentre, which would pass any threshold",
            100.0 * stacked
        );
        let largest = self.largest_families.first().filter(|family| family.topology.size >= TYPED_SIZE);
        let largest = largest.map(|family| {
            let shape = match clear_type(family) {
                Some(FamilyType::BurstLike) => "a shallow tree of links, as bursts of aftershocks do",
                Some(FamilyType::SwarmLike) => "long chains of links, as swarms do",
                Some(FamilyType::Large) => {
                    "a tree of links as the largest sequences do: wide, and deep only for its size"
                }
                None => "a tree of links between the paper's two types",
            };
            let Topology { size, mean_leaf_depth, .. } = family.topology;
            let event = format!("the M {:.1} of {}", family.mag, date(family.time));
            let depth = format!("mean leaf depth {mean_leaf_depth:.1}");
            format!("the largest family, of {size} events round {event}, has {shape} ({depth})")
        });
        let range = format!("a threshold three times lower or higher gives {fewest:.0}% to {most:.0}%");
        let no_background = (!forest.chance.shows_background).then(|| {
            "no steady background shows among them, as when one sequence fills a catalogue".to_owned()
        });
        let which = "foreshocks or aftershocks of others in the catalogue";
        let claim = format!("from magnitude {:.1}, about {share:.0}% of the events are {which}", forest.mc);
        let is_one_size = forest.events().iter().all(|event| event.mag == forest.events()[0].mag);
        Verdict::new(claim)
            .with_detail([range].into_iter().chain(no_background).chain(largest))
            .none_if(stacked > 0.5, &of_stacks)
            .tentative_if(stacked > 0.2, of_stacks)
            .tentative_if(is_one_size, "all magnitudes are the same, so the links cannot allow for size")
            .tentative_if(most - fewest > 15.0, "the share depends on the threshold")
    }
}

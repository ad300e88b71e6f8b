//! Each event's link, and the threshold that tells the strong ones.

use std::str::FromStr;

use seismetry_numeric::{parse_number, require};
use serde::{Deserialize, Serialize};

use crate::events::Located;
use crate::neighbours::Tree;
use crate::place::Surface;
use crate::{Chance, Error, Events, Grouping, Link, Mixture, Proximity};

/// What separates strong links from weak ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", expecting = "it is a number, \"shuffled\" or \"auto\"")]
#[non_exhaustive]
pub enum Threshold {
    /// From a shuffled copy of the catalogue: see [`Chance::eta0`].
    #[default]
    Shuffled,
    /// The crossing of two Gaussians fitted to log η.
    Auto,
    /// This threshold η₀ itself, not its logarithm, with time in years and distance in kilometres.
    #[serde(untagged)]
    Fixed(f64),
}

/// The links of a catalogue, and which of them are strong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Linkage {
    /// Each event's link to its nearest earlier neighbour, if it has one.
    pub links: Vec<Option<Link>>,
    /// The threshold η₀: links with a smaller proximity η are strong. Time is in years and distance in kilometres.
    pub eta0: f64,
    /// The links that independent events would have.
    pub chance: Chance,
    /// The two Gaussians that were fitted to log₁₀ η, if the threshold is [`Threshold::Auto`].
    pub mixture: Option<Mixture>,
}

/// From a number, or the word `shuffled` or `auto`.
impl FromStr for Threshold {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "shuffled" => Ok(Self::Shuffled),
            "auto" => Ok(Self::Auto),
            _ => parse_number(text).map(Self::Fixed),
        }
    }
}

impl Threshold {
    pub(crate) fn validate(self) -> Result<(), Error> {
        let Self::Fixed(eta0) = self else { return Ok(()) };
        Ok(require(eta0 > 0.0, "the threshold η₀", eta0, "positive (η itself, not its logarithm)")?)
    }
}

impl Linkage {
    /// The links follow the timeline, and have ranks for parents.
    pub(crate) fn along(
        timeline: &[Located],
        surface: Surface,
        proximity: &Proximity,
        threshold: Threshold,
        mc: Option<f64>,
    ) -> Result<Self, Error> {
        let tree = Tree::new(timeline, proximity, surface);
        let links = tree.links();
        let chance = Chance::fit(&tree, &links, mc.unwrap_or(f64::MIN));
        let (eta0, mixture) = match threshold {
            Threshold::Shuffled => (chance.eta0(), None),
            Threshold::Fixed(eta0) => (eta0, None),
            Threshold::Auto => {
                let mixture = Mixture::fit(&Vec::from_iter(links.iter().flatten().map(Link::log10_eta)))?;
                (10_f64.powf(mixture.log10_threshold()), Some(mixture))
            }
        };
        Ok(Self { links, eta0, chance, mixture })
    }

    /// Groups the `events` that were linked round the earliest largest event of each family. The singles and those
    /// mainshocks are a declustered catalogue.
    pub fn grouping(&self, events: &Events) -> Grouping {
        let mut roots = Vec::from_iter(0..events.len());
        // Held at the first event of each family.
        let mut largest = roots.clone();
        for &event in events.by_time() {
            let Some(parent) = self.strong_parent(event) else { continue };
            let root = roots[parent];
            roots[event] = root;
            if events[event].mag > events[largest[root]].mag {
                largest[root] = event;
            }
        }
        Grouping { mainshocks: roots.into_iter().map(|root| largest[root]).collect() }
    }

    pub(crate) fn strong_parent(&self, event: usize) -> Option<usize> {
        let link = (*self.links.get(event)?)?;
        (link.log10_eta() < self.eta0.log10()).then_some(link.parent)
    }
}

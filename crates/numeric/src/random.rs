use std::num::ParseIntError;
use std::str::FromStr;

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

/// The root of a family of independent, repeatable random streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Seed(u64);

/// One stream of a [`Seed`]. It is a generator of the `rand` crate.
pub type Stream = ChaCha8Rng;

impl Seed {
    /// The seed with this value.
    pub const fn new(value: u64) -> Self {
        Self(value)
    }

    /// The stream with this index. Give each replicate or task its own.
    pub fn stream(self, index: u64) -> Stream {
        let mut generator = ChaCha8Rng::seed_from_u64(self.0);
        generator.set_stream(index);
        generator
    }

    /// A new seed, for a task that needs many streams of its own.
    pub fn child(self, index: u64) -> Self {
        // Counting down from the last stream keeps children apart from the parent's own draws.
        Self(self.stream(!index).next_u64())
    }
}

/// The seed 1, which every command takes unless it is given another.
impl Default for Seed {
    fn default() -> Self {
        Self(1)
    }
}

impl FromStr for Seed {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        text.parse().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn streams_repeat_and_never_coincide() {
        let seed = Seed::new(1);
        assert_eq!(seed.stream(3).next_u64(), seed.stream(3).next_u64());
        let firsts: HashSet<u64> = [seed, Seed::new(2), seed.child(0), seed.child(1)]
            .iter()
            .flat_map(|seed| (0..50).map(|index| seed.stream(index).next_u64()))
            .collect();
        assert_eq!(firsts.len(), 200);
    }
}

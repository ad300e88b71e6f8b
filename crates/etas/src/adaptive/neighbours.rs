//! The nearest earlier events, from a quadtree that grows one event at a time.
//!
//! A leaf keeps its events in order of time and a node knows its first, so one tree answers for any moment of the
//! past. A simulation adds to it as it goes.

use seismetry_spatial::tree::Bounds;

use crate::EtasEvent;

pub(super) const NEIGHBOURS: usize = 32;
const MOST_IN_A_LEAF: usize = 48;
/// The root holds any coordinate that a history may have.
const ROOT_HALF_SIDE_KM: f64 = (1 << 20) as f64;
/// A square this small is one place, and is not divided.
const LEAST_HALF_SIDE_KM: f64 = 1e-8;

/// Events in order of time, and their tree.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub(super) events: Vec<EtasEvent>,
    nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
struct Node {
    centre: [f64; 2],
    half_side_km: f64,
    bounds: Bounds<f64, 2>,
    first_event: u32,
    /// The index of the first of its four quarters, or 0 in a leaf.
    quarters: u32,
    members: Vec<([f64; 2], u32)>,
}

/// The best candidates so far. A key sorts by distance, and then puts the latest first.
struct Search {
    place: [f64; 2],
    keys: Vec<u64>,
    farthest_km2: f32,
}

impl Record {
    pub(super) fn new(events: &[EtasEvent]) -> Self {
        let mut record = Self { events: Vec::new(), nodes: vec![Node::new([0.0; 2], ROOT_HALF_SIDE_KM)] };
        events.iter().for_each(|&event| record.push(event));
        record
    }

    /// Adds an event that is no earlier than the others.
    pub(super) fn push(&mut self, event: EtasEvent) {
        self.insert(0, [event.point.x_km, event.point.y_km], self.events.len() as u32);
        self.events.push(event);
    }

    /// The events before this time.
    pub(super) fn before(&self, time_days: f64) -> &[EtasEvent] {
        &self.events[..self.events.partition_point(|event| event.time_days < time_days)]
    }

    fn insert(&mut self, mut index: usize, place: [f64; 2], event: u32) {
        loop {
            let count = self.nodes.len();
            let node = &mut self.nodes[index];
            node.bounds = node.bounds.join(Bounds::at(place));
            node.first_event = node.first_event.min(event);
            if node.quarters > 0 {
                index = node.quarters as usize + node.quarter_of(place);
                continue;
            }
            node.members.push((place, event));
            if node.members.len() > MOST_IN_A_LEAF && node.half_side_km > LEAST_HALF_SIDE_KM {
                node.quarters = count as u32;
                let ([x, y], half) = (node.centre, node.half_side_km / 2.0);
                let members = std::mem::take(&mut node.members);
                let centres =
                    [[x - half, y - half], [x + half, y - half], [x - half, y + half], [x + half, y + half]];
                self.nodes.extend(centres.map(|centre| Node::new(centre, half)));
                members.into_iter().for_each(|(place, event)| self.insert(index, place, event));
            }
            return;
        }
    }

    /// Offers the first `count` events under a node. Their numbers in the search begin at `offset`.
    fn search(&self, index: usize, count: u32, offset: u32, search: &mut Search) {
        let node = &self.nodes[index];
        if node.first_event >= count
            || node.bounds.squared_gap(&Bounds::at(search.place)) as f32 > search.farthest_km2
        {
            return;
        }
        if node.quarters > 0 {
            let own = node.quarter_of(search.place);
            (0..4).for_each(|turn| self.search(node.quarters as usize + (own ^ turn), count, offset, search));
            return;
        }
        let earlier = &node.members[..node.members.partition_point(|&(_, event)| event < count)];
        // Only a leaf of one place holds more, and there the latest win.
        for &([x, y], event) in &earlier[earlier.len().saturating_sub(MOST_IN_A_LEAF)..] {
            let km2 = ((x - search.place[0]).powi(2) + (y - search.place[1]).powi(2)) as f32;
            if km2 <= search.farthest_km2 {
                search.keys.push(u64::from(km2.to_bits()) << 32 | u64::from(!(offset + event)));
            }
        }
        if search.keys.len() >= NEIGHBOURS + NEIGHBOURS / 4 {
            search.farthest_km2 = km2_of(*search.keys.select_nth_unstable(NEIGHBOURS - 1).1);
            search.keys.truncate(NEIGHBOURS);
        }
    }
}

/// The nearest events before `event`, nearest first, with their squared distances. `records` are in order of time.
pub(super) fn nearest_earlier<'a>(event: &EtasEvent, records: &[&'a Record]) -> Vec<(f64, &'a EtasEvent)> {
    const PER_RECORD: u32 = 1 << 30;
    let place = [event.point.x_km, event.point.y_km];
    let mut search = Search { place, keys: Vec::with_capacity(128), farthest_km2: f32::INFINITY };
    for (part, record) in (0..).zip(records) {
        record.search(0, record.before(event.time_days).len() as u32, part * PER_RECORD, &mut search);
    }
    search.keys.sort_unstable();
    let found = |&key: &u64| {
        let number = !(key as u32);
        (
            f64::from(km2_of(key)),
            &records[(number / PER_RECORD) as usize].events[(number % PER_RECORD) as usize],
        )
    };
    search.keys.iter().take(NEIGHBOURS).map(found).collect()
}

fn km2_of(key: u64) -> f32 {
    f32::from_bits((key >> 32) as u32)
}

impl Node {
    fn new(centre: [f64; 2], half_side_km: f64) -> Self {
        let bounds = Bounds::around([]);
        Self { centre, half_side_km, bounds, first_event: u32::MAX, quarters: 0, members: Vec::new() }
    }

    fn quarter_of(&self, [x, y]: [f64; 2]) -> usize {
        usize::from(x >= self.centre[0]) + 2 * usize::from(y >= self.centre[1])
    }
}

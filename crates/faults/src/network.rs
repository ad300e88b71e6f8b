//! The sheets that resampling bears out, as surfaces and segments, with the events on each.

use std::cmp::Reverse;

use rayon::prelude::*;
use seismetry_numeric::{Interval, mean, median};
use seismetry_spatial::{Attitude, Space, Vector};

use crate::locations::Locations;
use crate::search::assign;
use crate::segment::{Member, Segment, pieces};
use crate::sets::nearest_set;
use crate::sheet::{Ground, LEAST_SITES, Offset, Sheet};
use crate::sites::NONE;
use crate::surface::Surface;
use crate::tree::{Node, Tree};

#[derive(Default)]
pub(crate) struct Network {
    /// In the order of the `surfaces`.
    pub(crate) faults: Vec<Fault>,
    pub(crate) surfaces: Vec<Surface>,
    pub(crate) segments: Vec<Segment>,
    /// One for each site.
    pub(crate) seats: Vec<Seat>,
    /// All of the catalogue's.
    pub(crate) events: usize,
}

/// A sheet that has passed every test.
pub(crate) struct Fault {
    pub(crate) sheet: Sheet,
    support: f64,
    /// How far resamples turn it, and how far errors of location may have.
    pub(crate) spread_deg: f64,
    pub(crate) bias_deg: f64,
    /// The region ends just beside it on both sides. Any cloud looks like a fault through so narrow a slit.
    pub(crate) fills_region: bool,
}

/// Where in the network a site lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seat {
    /// An index in the segments, or `NONE`.
    pub(crate) segment: u32,
    /// That of the surface there, in the site's own east, north and up.
    pub(crate) normal: [f32; 3],
}

/// A sheet that loses more of its events to others was only the zone round those.
const LEAST_KEPT: f64 = 0.4;
/// A last fit to a sheet's own events must keep this share of them.
const MOST_OF_IT: f64 = 0.9;
/// An even spread ends 1.7 standard deviations from its middle. A region that ends within the first of these cuts
/// the sheet. The events' own span does so only within the second, since the sheet's events are among them.
const REGION_DEVIATIONS: f64 = 2.0;
const SPAN_DEVIATIONS: f64 = 1.5;

impl Network {
    /// Events that have no site in `of_event` get one. They shape no surface, but may lie on one.
    pub(crate) fn new(
        sheets: Vec<Sheet>,
        ground: &Ground<'_>,
        locations: &Locations<'_>,
        of_event: &mut [u32],
    ) -> Self {
        let faults = borne_out(sheets, ground, locations);
        let sheets = Vec::from_iter(faults.iter().map(|fault| &fault.sheet));
        let sites = &ground.levels[0].tree;
        let left_out = Vec::from_iter((0..of_event.len()).filter(|&event| of_event[event] == NONE));
        let node = |&event: &usize| Node {
            position: locations.position(event, ground.space),
            mass: 1.0,
            blur_km: 0.0,
        };
        let (others, moved_to) = Tree::new(left_out.iter().map(node).collect());
        left_out
            .iter()
            .zip(moved_to)
            .for_each(|(&event, index)| of_event[event] = sites.nodes.len() as u32 + index);
        let position = |site: u32| match (site as usize).checked_sub(sites.nodes.len()) {
            Some(other) => others.nodes[other].position,
            None => ground.position(site),
        };
        let owners = [
            assign(sites, |site| ground.plane(site), &sheets),
            assign(&others, |_| Vector::default(), &sheets),
        ]
        .concat();

        let mut events_at = vec![0_u32; owners.len()];
        of_event.iter().for_each(|&site| events_at[site as usize] += 1);
        let mut own = vec![Vec::new(); faults.len()];
        (0_u32..)
            .zip(&owners)
            .filter(|&(_, &owner)| owner != NONE)
            .for_each(|(site, &owner)| own[owner as usize].push(site));
        let events_of =
            |sites: &[u32]| sites.iter().map(|&site| events_at[site as usize] as usize).sum::<usize>();
        let mut found =
            Vec::from_iter(faults.into_iter().zip(own).filter(|(_, own)| own.len() >= LEAST_SITES));
        found.sort_by_cached_key(|(_, own)| Reverse(events_of(own)));

        let heights_km = Interval::spanning(sites.nodes.iter().map(|site| site.position.0[2]))
            .unwrap_or(Interval::new(0.0, 0.0));
        let compass = locations.compass();
        let describe = |(index, (Fault { sheet, support, .. }, own)): (usize, &(Fault, Vec<u32>))| {
            let offsets = Vec::from_iter(own.iter().map(|&site| sheet.offset(position(site))));
            let surface = Surface {
                id: index + 1,
                thickness_km: thickness_km(&offsets),
                events: events_of(own),
                support: *support,
                ..Surface::of(sheet, heights_km, compass)
            };
            let member = |(&site, &Offset { place, .. }): (&u32, &Offset)| Member {
                site,
                place,
                normal: sheet.normal(place),
            };
            let segment = |members: Vec<Member>| {
                let events = members.iter().map(|member| events_at[member.site as usize] as usize).sum();
                let local = |member: &Member| {
                    (member.site, compass.local(member.normal, position(member.site)).to_single())
                };
                (
                    Segment { events, ..Segment::of(&members, sheet, &surface, heights_km, compass) },
                    Vec::from_iter(members.iter().map(local)),
                )
            };
            let segments = Vec::from_iter(
                pieces(own.iter().zip(&offsets).map(member).collect(), sheet.scatter_km)
                    .into_iter()
                    .map(segment),
            );
            (surface, segments)
        };
        let (surfaces, segments): (Vec<Surface>, Vec<Vec<_>>) =
            found.par_iter().with_max_len(4).enumerate().map(describe).unzip();

        let mut segments = Vec::from_iter(segments.into_iter().flatten());
        segments.sort_by_key(|(segment, _)| Reverse(segment.events));
        let mut seats = vec![Seat { segment: NONE, normal: [0.0; 3] }; owners.len()];
        for (index, (segment, members)) in (0..).zip(&mut segments) {
            segment.id = index as usize + 1;
            members.iter().for_each(|&(site, normal)| seats[site as usize] = Seat { segment: index, normal });
        }
        let segments = segments.into_iter().map(|(segment, _)| segment).collect();
        Self {
            faults: found.into_iter().map(|(fault, _)| fault).collect(),
            surfaces,
            segments,
            seats,
            events: of_event.len(),
        }
    }

    /// Gives each surface and segment its set. With no set, nothing beats chance, and there are no faults.
    pub(crate) fn sort_into(&mut self, sets: &[Attitude]) {
        if sets.is_empty() {
            *self = Self::default();
        }
        self.surfaces.iter_mut().for_each(|surface| surface.set = nearest_set(sets, surface.attitude));
        self.segments.iter_mut().for_each(|segment| segment.set = nearest_set(sets, segment.attitude));
    }

    /// The faults that have such a segment, in the order of their largest.
    pub(crate) fn having(
        &self,
        is_such: impl Fn(&Segment) -> bool,
    ) -> impl Iterator<Item = (&Fault, &Surface)> {
        let mut is_seen = vec![false; self.faults.len()];
        let indices =
            self.segments.iter().filter(move |segment| is_such(segment)).map(|segment| segment.surface - 1);
        let first_times = indices.filter(move |&index| !std::mem::replace(&mut is_seen[index], true));
        first_times.map(|index| (&self.faults[index], &self.surfaces[index]))
    }

    /// So many events in all, as a share of the catalogue's.
    pub(crate) fn share_of(&self, events: impl IntoIterator<Item = usize>) -> f64 {
        events.into_iter().sum::<usize>() as f64 / self.events as f64
    }
}

/// √12 standard deviations, without the strays. A sheet's own scatter is too small, for it was fitted to fewer sites.
fn thickness_km(offsets: &[Offset]) -> f64 {
    /// Three standard deviations of a normal spread.
    const MEDIANS: f64 = 4.5;
    let distances_km = Vec::from_iter(offsets.iter().map(|offset| offset.across_km.abs()));
    let reach_km = MEDIANS * median(&distances_km).unwrap_or(0.0);
    (12.0 * mean(distances_km.iter().filter(|&&km| km <= reach_km).map(|km| km * km)).unwrap_or(0.0)).sqrt()
}

/// Fits each sheet to the events that are its own, and keeps those that no edge has made.
fn borne_out(sheets: Vec<Sheet>, ground: &Ground<'_>, locations: &Locations<'_>) -> Vec<Fault> {
    let assigned = || assign(&ground.levels[0].tree, |site| ground.plane(site), &Vec::from_iter(&sheets));
    let (owners, is_in_span) = rayon::join(assigned, || locations.span());

    let judge = |(index, sheet): (usize, Sheet)| {
        let is_free = |site: u32| [index as u32, NONE].contains(&owners[site as usize]);
        let kept: f64 =
            sheet.members.iter().filter(|mark| is_free(mark.site)).map(|mark| f64::from(mark.mass)).sum();
        // Where others take its middle, a new fit would keep only one end.
        let own = sheet
            .refit(ground, 0.0, is_free)
            .filter(|own| own.mass >= MOST_OF_IT * kept && own.is_fault(ground));
        let sheet = own.or((kept >= LEAST_KEPT * sheet.mass).then_some(sheet))?;
        let cut_by_region = locations.region.map_or(0, |region| {
            sheet.sides_outside(REGION_DEVIATIONS, |position| region.contains(position.to_point().on_map()))
        });
        // The rim of a cluster that lies mostly outside the selection is a sliver along its edge.
        let is_sliver = cut_by_region == 1
            || cut_by_region == 0 && sheet.sides_outside(SPAN_DEVIATIONS, &is_in_span) == 1;
        let (support, spread_deg) = sheet.support();
        let fills_region = cut_by_region == 2;
        (!is_sliver).then(|| Fault {
            support,
            spread_deg,
            bias_deg: sheet.bias_deg(ground),
            fills_region,
            sheet,
        })
    };
    sheets.into_par_iter().with_max_len(4).enumerate().filter_map(judge).collect()
}

impl Seat {
    /// The surface's attitude here, if the site lies on one of the `segments`.
    pub(crate) fn attitude(&self, segments: &[Segment]) -> Option<Attitude> {
        let has_dip = segments.get(self.segment as usize)?.attitude.dip_deg.is_some();
        Some(Attitude::from_normal(
            Vector::from_single(self.normal),
            if has_dip { Space::Volume } else { Space::Map },
        ))
    }
}

//! Which sheets stand, where several account for the same events, and whose each event is.
//!
//! Sheets claim their sites in order of merit. A later one stands if most of its sites are free. It takes the place
//! of earlier ones that are only parts of it, if it gains more on the free sites than it loses on theirs. So a
//! whole fault replaces its pieces, and the zone round two thin strands does not replace them.

use rayon::prelude::*;
use seismetry_spatial::Vector;

use super::Candidate;
use crate::sheet::{Ground, LEAST_SITES, Mark, Sheet};
use crate::sites::NONE;
use crate::tree::Tree;

pub(super) struct Claims {
    pub(super) chosen: Vec<Candidate>,
    pub(super) waiting: Vec<Candidate>,
    /// Each site's index in the `chosen`, or `NONE`.
    pub(super) owners: Vec<u32>,
}

/// A sheet claims the sites within this many standard deviations.
pub(super) const CLAIMED: f64 = 3.0;
/// At least this share of its sites are free, and this share of those that are not on its parts.
const LEAST_FREE: f64 = 0.15;
const LEAST_OWN: f64 = 0.5;
/// A part has this share of its sites within the whole, and at no more than this angle to it.
const LEAST_WITHIN: f64 = 0.6;
const ALONG_DEG: f64 = 30.0;
/// At any angle, a fault is lost in the thickness of another if it is shorter than so many of its deviations.
const LOST: f64 = 6.0;
/// A strand is this many times thinner than the zone round it.
const STRAND_THINNESS: f64 = 2.5;
/// With this much accord it stands even inside a sharp plane, which then owes its sharpness to it.
const PLAIN_ACCORD: f64 = 0.2;

impl Sheet {
    fn is_lost_in(&self, other: &Self) -> bool {
        self.length_km() <= LOST * other.scatter_km
    }

    /// Whether it is so plain a fault that it keeps its sites even inside that `zone`.
    fn is_strand_of(&self, zone: &Self) -> bool {
        let is_thin = STRAND_THINNESS * self.scatter_km < zone.scatter_km;
        is_thin
            && self.is_sharp()
            && (self.accord > PLAIN_ACCORD || !zone.is_sharp_plane())
            && !self.is_lost_in(zone)
    }

    fn is_part_of(&self, whole: &Self, ground: &Ground<'_>) -> bool {
        const TRIED: usize = 24;
        let tried = || {
            self.members.iter().step_by(self.members.len() / TRIED + 1).map(|mark| ground.position(mark.site))
        };
        let is_within = |&position: &Vector| {
            whole.holds(position, CLAIMED)
                && (self.is_lost_in(whole) || self.angle_deg(whole, position) <= ALONG_DEG)
        };
        !self.is_strand_of(whole)
            && tried().filter(is_within).count() as f64 >= LEAST_WITHIN * tried().count() as f64
    }
}

impl Candidate {
    /// Finds the sites within so many `deviations`, unless they are known.
    pub(super) fn look_inside(&mut self, ground: &Ground<'_>, deviations: f64) -> &[u32] {
        self.inside.get_or_insert_with(|| {
            let mut inside = Vec::new();
            self.sheet.visit(
                &ground.levels[0].tree,
                |site| ground.position(site),
                0.0,
                deviations,
                |site, _| inside.push(site),
            );
            inside
        })
    }
}

impl Claims {
    pub(super) fn settle(ground: &Ground<'_>, mut all: Vec<Candidate>) -> Self {
        all.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        let mut claims = Self {
            chosen: Vec::new(),
            waiting: Vec::new(),
            owners: vec![NONE; ground.levels[0].tree.nodes.len()],
        };
        for mut candidate in all {
            let Some(parts) = claims.room_for(&candidate.sheet, ground) else {
                claims.waiting.push(Candidate { inside: None, ..candidate });
                continue;
            };
            for part in parts {
                for &site in claims.chosen[part as usize].inside.iter().flatten() {
                    let owner = &mut claims.owners[site as usize];
                    *owner = if *owner == part { NONE } else { *owner };
                }
            }
            candidate.look_inside(ground, CLAIMED);
            for &site in candidate.inside.iter().flatten() {
                if claims.rival(&candidate.sheet, site).is_none() {
                    claims.owners[site as usize] = claims.chosen.len() as u32;
                }
            }
            claims.chosen.push(candidate);
        }

        let mut counts = vec![0; claims.chosen.len()];
        claims.owners.iter().filter(|&&owner| owner != NONE).for_each(|&owner| counts[owner as usize] += 1);
        let mut next = 0..;
        let indices = Vec::from_iter(
            counts.iter().map(|&count| if count >= LEAST_SITES { next.next().unwrap_or(NONE) } else { NONE }),
        );
        claims
            .owners
            .iter_mut()
            .filter(|owner| **owner != NONE)
            .for_each(|owner| *owner = indices[*owner as usize]);
        let mut indices = indices.into_iter();
        claims.waiting.extend(claims.chosen.extract_if(.., |_| indices.next() == Some(NONE)));
        claims
    }

    /// What is left of each waiting sheet that has a good many free sites, fitted to those alone. Each is tried once.
    pub(super) fn remainders(&mut self, ground: &Ground<'_>) -> Vec<Candidate> {
        let is_free = |site: u32| self.owners[site as usize] == NONE;
        let remainder = |candidate: &mut Candidate| {
            let members = &candidate.sheet.members;
            let free = members.iter().filter(|mark| is_free(mark.site)).count();
            if free < LEAST_SITES
                || (free as f64) < LEAST_FREE * members.len() as f64
                || std::mem::replace(&mut candidate.is_cut, true)
            {
                return None;
            }
            Candidate::of(candidate.sheet.refit(ground, 0.0, is_free)?.refit(ground, 0.0, is_free)?, ground)
        };
        self.waiting.par_iter_mut().filter_map(remainder).collect()
    }

    /// The sheet that keeps this site from that `sheet`, if any does.
    fn rival(&self, sheet: &Sheet, site: u32) -> Option<u32> {
        let owner = self.owners[site as usize];
        (!sheet.is_strand_of(&self.chosen.get(owner as usize)?.sheet)).then_some(owner)
    }

    /// The chosen sheets that this one would replace, or `None` if it cannot stand.
    fn room_for(&self, sheet: &Sheet, ground: &Ground<'_>) -> Option<Vec<u32>> {
        let total: f64 = sheet.members.iter().map(|mark| f64::from(mark.weight)).sum();
        let claim = |mark: &Mark| Some((self.rival(sheet, mark.site)?, f64::from(mark.weight) / total));
        let mut claimed = Vec::from_iter(sheet.members.iter().filter_map(claim));
        let free = Some(1.0 - claimed.iter().map(|claim| claim.1).sum::<f64>())
            .filter(|&free| free >= LEAST_FREE)?;
        claimed.sort_by_key(|claim| claim.0);
        let (mut parts, mut on_parts, mut loss) = (Vec::new(), 0.0, 0.0);
        for shared in claimed.chunk_by(|a, b| a.0 == b.0) {
            let (other, share) =
                (&self.chosen[shared[0].0 as usize].sheet, shared.iter().map(|claim| claim.1).sum::<f64>());
            if other.is_part_of(sheet, ground) {
                parts.push(shared[0].0);
                on_parts += share;
                loss += share * (other.shape.gain - sheet.shape.gain).max(0.0);
            }
        }
        (free >= LEAST_OWN * (1.0 - on_parts) && free * sheet.shape.gain >= loss).then_some(parts)
    }
}

/// For each node of the `tree`, the index of the sheet whose events are densest there, or `NONE`.
///
/// A fault's events thin out slowly to its sides, as in Student's t with four degrees of freedom. An event whose own
/// `plane` lies plainly across a zone is on some smaller fault, and not on the zone.
pub(crate) fn assign(tree: &Tree, plane: impl Fn(u32) -> Vector + Sync, sheets: &[&Sheet]) -> Vec<u32> {
    const DEVIATIONS: f64 = 6.0;
    const MARGIN: f64 = 0.1;
    const PLAIN_PLANARITY: f64 = 0.05;
    let near = |sheet: &&Sheet| {
        let peak = sheet.mass / (sheet.outline.size() * sheet.scatter_km);
        let mut near = Vec::new();
        sheet.visit(
            tree,
            |node| tree.nodes[node as usize].position,
            MARGIN,
            DEVIATIONS,
            |node, offset| {
                let plane = if sheet.is_sharp() { Vector::default() } else { plane(node) };
                let lies_across = plane.length() > PLAIN_PLANARITY
                    && 2.0 * plane.dot(sheet.normal(offset.place)).powi(2) < plane.squared();
                let spread = 1.0 + (offset.across_km / sheet.scatter_km).powi(2) / 4.0;
                near.extend(
                    (!lies_across).then(|| (node, (peak / (spread * spread * spread.sqrt())) as f32)),
                );
            },
        );
        near
    };
    let mut best = vec![(NONE, 0.0); tree.nodes.len()];
    for (index, near) in (0..).zip(sheets.par_iter().with_max_len(4).map(near).collect::<Vec<_>>()) {
        for (node, density) in near {
            if density > best[node as usize].1 {
                best[node as usize] = (index, density);
            }
        }
    }
    best.into_iter().map(|(owner, _)| owner).collect()
}

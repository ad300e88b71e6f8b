//! From patches to faults.
//!
//! Every patch of every level, in the volume and on the map, proposes a sheet. The best claim their sites, and one
//! whose sites are mostly claimed must wait. Then, a few times over, sheets that continue each other are joined,
//! each grows along its own surface, and all claim anew. Nothing here is random.

mod claims;
mod starts;

use rayon::prelude::*;
use seismetry_numeric::{Progress, Stage};

pub(crate) use self::claims::assign;
use self::claims::{CLAIMED, Claims};
use crate::sheet::{Ground, Guess, Mark, Sheet};
use crate::sites::NONE;

/// A sheet that is a fault.
struct Candidate {
    sheet: Sheet,
    merit: f64,
    /// The sites in it, once they have been looked up.
    inside: Option<Vec<u32>>,
    /// It has been grown, and gained nothing by it.
    is_grown: bool,
    /// It has changed since joins were last tried.
    is_new: bool,
    /// Its remainder has been tried.
    is_cut: bool,
}

/// For each of the two kinds of sheet apart, and then for all together.
const ROUNDS: u64 = 2;
/// In each round a sheet may grow twice by this share of its sides, and lose this much merit each time.
const GROWTH: f64 = 0.25;
const SLACK: f64 = 0.1;
/// In the end a sharp fault claims so many deviations, so that its fringe is not left as a sliver of its own.
const WITH_FRINGE: f64 = 4.5;
/// A sheet looks this share of its sides ahead for others to join, and this many standard deviations aside.
const AHEAD: f64 = 0.5;
const ASIDE: f64 = 5.0;
/// Sheets that meet at a greater angle are separate faults.
const LARGEST_BEND_DEG: f64 = 40.0;
/// A joint sheet is at most this much thicker than the thicker part, and holds this share of each part.
const MOST_THICKENING: f64 = 1.5;
const LEAST_HELD: f64 = 0.7;

impl Candidate {
    /// The merit is the gain, less for what makes that gain doubtful, and more for the larger of two alike.
    fn of(sheet: Sheet, ground: &Ground<'_>) -> Option<Self> {
        /// Six times the events make up for twice the thickness.
        const SIZE: f64 = 0.4;
        /// A sheet less flat than this may be a streak in another.
        const FLAT: f64 = 2.0;
        /// More accord than this adds nothing, for small faults have most.
        const FULL_ACCORD: f64 = 0.04;
        let merit = sheet.shape.gain - sheet.luck()
            + sheet.cover().sqrt().ln()
            + (sheet.shape.flatness / FLAT).min(1.0).ln()
            + (sheet.accord / FULL_ACCORD).min(1.0)
            + SIZE * sheet.mass.ln();
        sheet.is_fault(ground).then_some(Self {
            sheet,
            merit,
            inside: None,
            is_grown: false,
            is_new: true,
            is_cut: false,
        })
    }

    fn grow(&mut self, ground: &Ground<'_>) {
        const LEAST_GROWTH: f64 = 1.03;
        for _ in 0..2 {
            if self.is_grown {
                return;
            }
            let grown = self.sheet.refit(ground, GROWTH, |_| true).and_then(|sheet| Self::of(sheet, ground));
            match grown.filter(|grown| grown.merit >= self.merit - SLACK) {
                Some(grown) => {
                    let is_grown = grown.sheet.mass < LEAST_GROWTH * self.sheet.mass;
                    *self = Self { is_grown, is_new: self.is_new || !is_grown, ..grown };
                }
                None => self.is_grown = true,
            }
        }
    }

    /// One fault in place of two, if that is the better account.
    fn joined(&self, other: &Self, ground: &Ground<'_>) -> Option<Self> {
        let (a, b) = (&self.sheet, &other.sheet);
        let larger = if a.mass > b.mass { a } else { b };
        let normal = a.shape.normal * a.mass.sqrt() + b.shape.normal.facing(a.shape.normal) * b.mass.sqrt();
        let guess = Guess {
            normal: normal.unit()?,
            form: larger.form,
            scatter_km: larger.scatter_km,
            level: a.level.max(b.level),
        };
        let rough = Sheet::through(ground, &[&a.members[..], &b.members].concat(), guess)?;
        if rough.scatter_km > MOST_THICKENING * a.scatter_km.max(b.scatter_km) {
            return None;
        }
        let whole = Self::of(rough.refit(ground, 0.0, |_| true)?, ground)?;
        let holds = |part: &Sheet| {
            let is_on = |mark: &&Mark| whole.sheet.holds(ground.position(mark.site), 2.0);
            part.members.iter().filter(is_on).count() as f64 >= LEAST_HELD * part.members.len() as f64
        };
        let apart = (a.mass * self.merit + b.mass * other.merit) / (a.mass + b.mass);
        (whole.merit >= apart && holds(a) && holds(b)).then_some(whole)
    }
}

pub(crate) fn find(ground: &Ground<'_>, progress: &Progress) -> Vec<Sheet> {
    let starts = starts::all(ground);
    let stage = progress.stage("surfaces", starts.len() as u64 + 3 * ROUNDS);
    let proposed = starts.into_par_iter().with_max_len(4).filter_map(|start| {
        stage.advance(1);
        Candidate::of(start.sheet(ground)?, ground)
    });
    // Sharp faults first grow apart from the zones, which would swallow their pieces one by one.
    let (sharp, zones): (Vec<_>, Vec<_>) = proposed.partition(|candidate| candidate.sheet.is_sharp_plane());
    let (sharp, zones) =
        rayon::join(|| compete(ground, sharp, false, &stage), || compete(ground, zones, false, &stage));
    let all =
        sharp.into_iter().chain(zones).map(|candidate| Candidate { is_new: true, ..candidate }).collect();
    let claims = Claims::settle(ground, compete(ground, all, true, &stage));
    claims.chosen.into_iter().map(|candidate| candidate.sheet).collect()
}

/// In each round the candidates claim their sites, and those that stand join and grow.
fn compete(ground: &Ground<'_>, mut all: Vec<Candidate>, is_last: bool, stage: &Stage<'_>) -> Vec<Candidate> {
    for round in 1..=ROUNDS {
        let mut claims = Claims::settle(ground, all);
        // One that came in the last round could join nothing.
        let remainders = if round < ROUNDS { claims.remainders(ground) } else { Vec::new() };
        all = join(ground, claims.chosen, &claims.owners);
        all.par_iter_mut().with_max_len(4).for_each(|candidate| {
            candidate.grow(ground);
            let has_fringe = is_last && round == ROUNDS && candidate.sheet.is_sharp_plane();
            candidate.inside.take_if(|_| has_fringe);
            candidate.look_inside(ground, if has_fringe { WITH_FRINGE } else { CLAIMED });
        });
        all.extend(claims.waiting.into_iter().chain(remainders));
        stage.advance(1);
    }
    all
}

/// Joins pairs that lie ahead of each other, the best first.
fn join(ground: &Ground<'_>, chosen: Vec<Candidate>, owners: &[u32]) -> Vec<Candidate> {
    let ahead = |(index, Candidate { sheet, is_new, .. }): (usize, &Candidate)| {
        let level = &ground.levels[sheet.level];
        let position = |node: u32| ground.position(level.delegates[node as usize]);
        let mut met = Vec::new();
        sheet.visit(&level.tree, position, AHEAD, ASIDE, |node, _| {
            let owner = owners[level.delegates[node as usize] as usize];
            met.extend((owner != NONE && owner as usize != index).then_some((owner as usize, node)));
        });
        met.sort_unstable();
        met.dedup_by_key(|&mut (other, _)| other);
        met.retain(|&(other, node)| {
            (*is_new || chosen[other].is_new)
                && sheet.angle_deg(&chosen[other].sheet, position(node)) <= LARGEST_BEND_DEG
        });
        met.into_iter().map(move |(other, _)| [index.min(other), index.max(other)])
    };
    let mut pairs: Vec<[usize; 2]> = chosen.par_iter().enumerate().flat_map_iter(ahead).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let joined = |[a, b]: [usize; 2]| Some(([a, b], chosen[a].joined(&chosen[b], ground)?));
    let mut joins: Vec<([usize; 2], Candidate)> =
        pairs.into_par_iter().with_max_len(4).filter_map(joined).collect();
    joins.sort_by(|a, b| b.1.merit.total_cmp(&a.1.merit));

    let mut parts = Vec::from_iter(chosen.into_iter().map(|part| Some(Candidate { is_new: false, ..part })));
    let mut all = Vec::new();
    for ([a, b], whole) in joins {
        if parts[a].is_some() && parts[b].is_some() {
            (parts[a], parts[b]) = (None, None);
            all.push(whole);
        }
    }
    all.extend(parts.into_iter().flatten());
    all
}

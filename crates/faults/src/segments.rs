//! Finite faults, chosen among the patches of every level.
//!
//! Each patch gives a sheet. The flattest claim their sites first, and a sheet whose sites are mostly
//! claimed is dropped. Then, a few times over, each site goes to the sheet that is densest there, sheets
//! that touch are joined if the whole is flatter than its parts, and all are fitted anew.

use std::cmp::Reverse;

use rayon::prelude::*;
use seismetry_numeric::Progress;
use seismetry_spatial::{Space, Tensor, Vector};

use crate::pyramid::{Level, leader};
use crate::sheet::{LEAST_SITES, Moments, Sheet};
use crate::sites::NONE;
use crate::tree::Tree;

/// A fault is at least this many times broader than thick. On a map lines come more easily by chance.
const LEAST_FLATNESS_IN_VOLUME: f64 = 2.0;
const LEAST_FLATNESS_ON_MAP: f64 = 4.0;
/// Less cover than this is a few clumps.
const LEAST_COVER: f64 = 0.35;
/// The gain of a sheet of n sites is too high by about this over √n, for it was picked as the best.
const LUCK: f64 = 3.0;
/// A site belongs to a sheet only within this many standard deviations of its plane.
const DEVIATIONS: f64 = 3.0;
/// In each round a sheet may grow by this share of half its breadth.
const GROWTH: f64 = 0.2;
/// Sites are at least this many times denser in a sheet's core than just outside it.
const LEAST_CONTRAST: f64 = 4.0;
/// A sheet must keep this share of its sites for itself.
const LEAST_OWN: f64 = 0.5;
/// With more of its sites on thinner sheets parallel to it, a sheet is only the zone round those.
const MOST_ON_STRANDS: f64 = 0.35;
/// Sheets at a greater angle are separate faults.
const LARGEST_BEND_DEG: f64 = 25.0;
/// One fault is the simpler account, so its gain may be this much less than that of its parts.
const SIMPLICITY: f64 = 0.1;
/// A sheet stays apart if its sites would lie this many times farther from the joint plane than from
/// its own. For a part this small, the measure is the scatter of the whole.
const MOST_THICKENING: f64 = 2.5;
const SMALL_PART: f64 = 0.05;
/// The gain that a sheet may lose when it is fitted anew. A greater loss means that it is swelling.
const SLACK: f64 = 0.2;
const ROUNDS: usize = 3;

/// The sheets, and for each site the index of its own or `NONE`.
pub(crate) fn find(levels: &[Level], space: Space, progress: &Progress) -> (Vec<Sheet>, Vec<u32>) {
    let stage = progress.stage("segments", (levels.len() + ROUNDS + 1) as u64);
    let sites = &levels[0].tree;
    let mut candidates = Vec::new();
    let mut ancestors: Vec<u32> = (0..sites.nodes.len() as u32).collect();
    for level in levels {
        if !level.planes.is_empty() {
            let owners: Vec<u32> = ancestors.par_iter().map(|&node| level.patches[node as usize]).collect();
            candidates
                .extend(fit_each(sites, &owners, &patch_normals(level, space), space).into_iter().flatten());
            ancestors.par_iter_mut().for_each(|node| *node = level.parents[*node as usize]);
        }
        stage.advance(1);
    }
    drop(ancestors);

    let mut sheets = choose(sites, candidates, space, || stage.advance(0));
    for _ in 0..ROUNDS {
        sheets = improve(sites, &sheets, space);
        stage.advance(1);
    }
    let (owners, _) = assign(sites, &sheets, space);
    // A sheet may have been fitted to other sites than it ends up with.
    sheets.iter_mut().for_each(|sheet| sheet.moments.sites = 0.0);
    for &owner in owners.iter().filter(|&&owner| owner != NONE) {
        sheets[owner as usize].moments.sites += 1.0;
    }
    stage.advance(1);
    (sheets, owners)
}

fn patch_normals(level: &Level, space: Space) -> Vec<Vector> {
    let mut sums: Vec<Tensor> = Vec::new();
    for (plane, &patch) in level.planes.iter().zip(&level.patches).filter(|&(_, &patch)| patch != NONE) {
        sums.resize(sums.len().max(patch as usize + 1), Tensor::default());
        sums[patch as usize] += Tensor::outer(Vector::from_single(plane.normal)) * f64::from(plane.planarity);
    }
    sums.into_iter().map(|sum| sum.axes(space).directions[0]).collect()
}

/// The sheet of each owner's sites, if they look like a fault.
fn fit_each(sites: &Tree, owners: &[u32], normals: &[Vector], space: Space) -> Vec<Option<Sheet>> {
    let mut members = vec![Vec::new(); normals.len()];
    for (site, &owner) in (0..).zip(owners).filter(|&(_, &owner)| owner != NONE) {
        members[owner as usize].push(site);
    }
    let fit = |(members, &normal): (Vec<u32>, &Vector)| Sheet::fit(&sites.nodes, &members, normal, space);
    let sheets = members.into_par_iter().zip(normals).map(fit);
    sheets.map(|sheet| sheet.filter(|sheet| is_fault(sheet, space))).collect()
}

fn is_fault(sheet: &Sheet, space: Space) -> bool {
    let least_flatness =
        if space == Space::Volume { LEAST_FLATNESS_IN_VOLUME } else { LEAST_FLATNESS_ON_MAP };
    let luck = (LUCK / sheet.moments.sites.sqrt()).exp();
    // A layer stays at one depth: its edges differ in depth by no more than it is thick.
    let descent_km = sheet.half_km[1] * sheet.axes[1].0[2].abs();
    let is_layer = space == Space::Volume && descent_km < 2.0 * sheet.scatter_km;
    sheet.moments.flatness(space) >= least_flatness * luck && sheet.cover >= LEAST_COVER && !is_layer
}

/// The candidates that stand out from the sites beside them, and that flatter ones do not explain.
fn choose(sites: &Tree, mut candidates: Vec<Sheet>, space: Space, beat: impl Fn()) -> Vec<Sheet> {
    let merit = |sheet: &Sheet| sheet.moments.gain(space) - LUCK / sheet.moments.sites.sqrt();
    candidates.sort_by_cached_key(|sheet| Reverse(merit(sheet).max(0.0).to_bits()));
    let least_cosine = LARGEST_BEND_DEG.to_radians().cos();
    let mut chosen: Vec<Sheet> = Vec::new();
    let mut owners = vec![NONE; sites.nodes.len()];
    let mut free = Vec::new();
    for sheet in candidates {
        // One site is added to the flanks, so that a handful in the core proves nothing.
        let (mut inside, mut on_strands, mut core, mut flanks) = (0.0, 0.0, 0.0, 1.0);
        free.clear();
        sheet.visit(sites, 0.0, 2.0 * DEVIATIONS, |site, [_, _, across]| {
            let deviations = across.abs() / sheet.scatter_km;
            let owner = chosen.get(owners[site as usize] as usize);
            if deviations > DEVIATIONS {
                flanks += f64::from(owner.is_none());
                return;
            }
            inside += 1.0;
            match owner {
                Some(owner) => {
                    on_strands += f64::from(owner.normal().dot(sheet.normal()).abs() >= least_cosine)
                }
                None => {
                    core += f64::from(deviations <= DEVIATIONS / 2.0);
                    free.push(site);
                }
            }
        });
        // The core is half as thick as the two flanks together.
        let stands_out = 2.0 * core >= LEAST_CONTRAST * flanks;
        let is_new = free.len() as f64 >= LEAST_OWN * inside && on_strands <= MOST_ON_STRANDS * inside;
        if stands_out && is_new && free.len() >= LEAST_SITES {
            free.iter().for_each(|&site| owners[site as usize] = chosen.len() as u32);
            chosen.push(sheet);
        }
        beat();
    }
    chosen
}

/// One round of assigning, joining and fitting. A change that makes a sheet less flat is undone.
fn improve(sites: &Tree, sheets: &[Sheet], space: Space) -> Vec<Sheet> {
    let (mut owners, touching) = assign(sites, sheets, space);
    let (leaders, groups) = join(sheets, touching, space);
    let mut counts = vec![0.0; sheets.len()];
    for owner in owners.iter_mut().filter(|owner| **owner != NONE) {
        counts[*owner as usize] += 1.0;
        *owner = leaders[*owner as usize];
    }
    let normals: Vec<Vector> = groups.iter().map(|group| group.normal(space)).collect();
    let refits = fit_each(sites, &owners, &normals, space);
    let outcome = |index: usize| {
        let leader = leaders[index] as usize;
        let least_gain = groups[leader].gain(space) - SLACK;
        match refits[leader].filter(|refit| refit.moments.gain(space) >= least_gain) {
            Some(refit) => (leader == index).then_some(refit),
            None => (counts[index] >= LEAST_OWN * sheets[index].moments.sites).then_some(sheets[index]),
        }
    };
    (0..sheets.len()).filter_map(outcome).collect()
}

/// Each site's likeliest sheet, and the pairs of sheets that vie for a site.
fn assign(sites: &Tree, sheets: &[Sheet], space: Space) -> (Vec<u32>, Vec<(u32, u32)>) {
    let mut owners = vec![NONE; sites.nodes.len()];
    let mut log_densities = vec![f32::MIN; sites.nodes.len()];
    let mut touching = Vec::new();
    for (index, sheet) in (0..).zip(sheets) {
        let margin_km = GROWTH * sheet.half_breadth_km(space);
        let area =
            if space == Space::Volume { sheet.half_km[0] * sheet.half_km[1] } else { sheet.half_km[0] };
        let log_peak = (sheet.moments.sites / (area * sheet.scatter_km)).ln();
        sheet.visit(sites, margin_km, DEVIATIONS, |site, [along, down, across]| {
            // The density fades beyond the rectangle as it does off the plane.
            let beyond_km = (along.abs() - sheet.half_km[0]).max(down.abs() - sheet.half_km[1]).max(0.0);
            let deviations =
                (across / sheet.scatter_km).powi(2) + (DEVIATIONS * beyond_km / margin_km).powi(2);
            let log_density = (log_peak - deviations / 2.0) as f32;
            let site = site as usize;
            if owners[site] != NONE && touching.last() != Some(&(owners[site], index)) {
                touching.push((owners[site], index));
            }
            if log_density > log_densities[site] {
                (owners[site], log_densities[site]) = (index, log_density);
            }
        });
    }
    touching.sort_unstable();
    touching.dedup();
    (owners, touching)
}

/// For each sheet the one that stands for its group, and for those the group's moments.
fn join(sheets: &[Sheet], mut touching: Vec<(u32, u32)>, space: Space) -> (Vec<u32>, Vec<Moments>) {
    let benefit = |a: &Moments, b: &Moments| {
        let whole = a.union(b);
        let is_straight = a.normal(space).angle_deg(b.normal(space)) <= LARGEST_BEND_DEG;
        let is_lost = |part: &Moments| {
            let allowed = if part.sites < SMALL_PART * whole.sites { &whole } else { part };
            part.scatter_about_km(&whole, space) > MOST_THICKENING * allowed.scatter_about_km(allowed, space)
        };
        let apart = (a.sites * a.gain(space) + b.sites * b.gain(space)) / whole.sites;
        if is_straight && !is_lost(a) && !is_lost(b) { whole.gain(space) - apart + SIMPLICITY } else { 0.0 }
    };
    let mut groups: Vec<Moments> = sheets.iter().map(|sheet| sheet.moments).collect();
    touching.sort_by_cached_key(|&(a, b)| {
        Reverse(benefit(&groups[a as usize], &groups[b as usize]).max(0.0).to_bits())
    });
    let mut leaders: Vec<u32> = (0..sheets.len() as u32).collect();
    for (a, b) in touching {
        let [a, b] = [a, b].map(|sheet| leader(&mut leaders, sheet) as usize);
        if a != b && benefit(&groups[a], &groups[b]) > 0.0 {
            groups[a] = groups[a].union(&groups[b]);
            leaders[b] = a as u32;
        }
    }
    let leaders = (0..sheets.len() as u32).map(|sheet| leader(&mut leaders, sheet)).collect();
    (leaders, groups)
}

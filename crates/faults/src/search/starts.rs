//! Where the search starts: the patches of the hypocentres, those of the epicentres, and the catalogue as a whole.

use seismetry_numeric::Progress;
use seismetry_spatial::{Space, Vector};

use crate::patches::Patch;
use crate::pyramid::{self, Level, THINNING};
use crate::sheet::{Form, Ground, Guess, Mark, Moments, Sheet};
use crate::sites::CELLS_PER_ERROR;
use crate::tree::Node;

pub(super) struct Start {
    marks: Vec<Mark>,
    guess: Guess,
}

/// A sheet is fitted on the finest level that gives its patch no more marks than this.
const MARKS: f64 = 400.0;
/// A neighbourhood shows a plane only if the scatter is under about this share of its size.
const SCATTER_SHARE: f64 = 0.15;
/// The map is searched from the first level with so few nodes, and at the latest from the fourth.
const MOST_EPICENTRES: usize = 2000;
const LAST_FIRST_LEVEL: usize = 3;

pub(super) fn all(ground: &Ground<'_>) -> Vec<Start> {
    let form = if ground.space == Space::Volume { Form::Plane } else { Form::Trace };
    let mut starts = of_levels(ground.levels, 0, form, |site| site);
    starts.push(whole(ground, form));
    if ground.space == Space::Volume {
        let first = ground
            .levels
            .partition_point(|level| level.tree.nodes.len() > MOST_EPICENTRES)
            .min(LAST_FIRST_LEVEL);
        let Level { tree, delegates, .. } = &ground.levels[first];
        let epicentre = |(node, &site): (&Node, &u32)| {
            let [east, north, _] = node.position.0;
            let blur_km = CELLS_PER_ERROR * ground.errors_km[site as usize][0];
            Node { position: Vector([east, north, 0.0]), mass: node.mass, blur_km }
        };
        let epicentres = tree.nodes.iter().zip(delegates).map(epicentre).collect();
        let (levels, moved_to) = pyramid::build(epicentres, Space::Map, &Progress::default());
        let sites = pyramid::moved(delegates, &moved_to);
        starts.extend(of_levels(&levels, first, Form::Wall, |epicentre| sites[epicentre as usize]));
    }
    starts
}

/// The starts of a pyramid that stands on the catalogue's `first` level, and whose foot marks these sites.
fn of_levels(levels: &[Level], first: usize, form: Form, site: impl Fn(u32) -> u32) -> Vec<Start> {
    let start = |index: usize, level: &Level, patch: &Patch| {
        let mark = |&node: &u32| Mark {
            site: site(level.delegates[node as usize]),
            mass: level.tree.nodes[node as usize].mass,
            weight: 0.0,
        };
        let finer = (MARKS / patch.nodes.len() as f64).log(THINNING) as usize;
        let guess = Guess {
            normal: patch.normal,
            form,
            scatter_km: SCATTER_SHARE * patch.size_km,
            level: index.saturating_sub(finer),
        };
        Start { marks: patch.nodes.iter().map(mark).collect(), guess }
    };
    let patches = (first..)
        .zip(levels)
        .flat_map(|(index, level)| level.patches.iter().map(move |patch| (index, level, patch)));
    patches.map(|(index, level, patch)| start(index, level, patch)).collect()
}

/// The whole catalogue may be one fault, too thick for any neighbourhood to show.
fn whole(ground: &Ground<'_>, form: Form) -> Start {
    let level = ground.levels.partition_point(|level| level.tree.nodes.len() as f64 > THINNING * MARKS);
    let Level { tree, delegates, .. } = &ground.levels[level];
    let marks = Vec::from_iter(tree.nodes.iter().zip(delegates).map(|(node, &site)| Mark {
        site,
        mass: node.mass,
        weight: 0.0,
    }));
    let mut moments = Moments::default();
    marks.iter().for_each(|mark| moments.add(ground.position(mark.site), f64::from(mark.mass)));
    let axes = moments.covariance().axes(ground.space);
    Start {
        marks,
        guess: Guess { normal: axes.directions[2], form, scatter_km: axes.values[2].sqrt(), level },
    }
}

impl Start {
    /// The sheet that the events lead to from here.
    pub(super) fn sheet(self, ground: &Ground<'_>) -> Option<Sheet> {
        const MARGINS: [f64; 4] = [0.1, 0.2, 0.2, 0.2];
        /// A sheet that is not even this near to the shape of a fault will not get there.
        const HOPELESS: f64 = 0.5;
        let mut sheet = Sheet::through(ground, &self.marks, self.guess)?;
        // A few marks say less of the shape than their neighbourhoods did.
        (sheet.shape.form, sheet.shape.normal) = (self.guess.form, self.guess.normal);
        sheet.scatter_km = sheet.scatter_km.max(self.guess.scatter_km / 2.0);
        // A small sheet is cheap to grow later, if it wins its sites. A large one must be grown to compete.
        let steps = if self.guess.level > 0 || self.marks.len() > 30 { MARGINS.len() } else { 2 };
        for (step, margin) in MARGINS.into_iter().enumerate().take(steps) {
            sheet = sheet
                .refit(ground, margin, |_| true)
                .filter(|sheet| step == 0 || sheet.shape.excess > HOPELESS)?;
        }
        if sheet.is_settled() { Some(sheet) } else { sheet.refit(ground, 0.0, |_| true) }
    }
}

//! The unit of a file's depths.

use seismetry_numeric::message;

use super::numbers::is_nines;
use super::{DepthUnit, Job};
use crate::{Error, Field, Warning};

/// No earthquake is known from below this.
const DEEPEST_KM: f64 = 800.0;

/// The unit of a flat map, if it is the likelier one for depths that state none.
pub(super) fn unit_of_map(job: &Job<'_>, unit: DepthUnit, depths: &[f64]) -> Option<(DepthUnit, Warning)> {
    // Nobody maps in metres what lies this far down.
    const DEEPEST_LOCAL_KM: f64 = 50.0;
    let is_likelier = match unit {
        DepthUnit::Kilometres | DepthUnit::Miles => false,
        DepthUnit::Centimetres | DepthUnit::Millimetres => !depths.is_empty(),
        _ => 2 * depths.iter().filter(|depth| depth.abs() > DEEPEST_LOCAL_KM).count() > depths.len(),
    };
    let assumption = || message!("read the depths in {unit}, as the map is; ", [depth_unit], " settles it");
    is_likelier.then(|| (unit, job.assumption(assumption())))
}

/// Turns heights into depths, and leaves marks such as -9999 as they are.
pub(super) fn from_heights(heights: &mut [f64]) {
    let is_mark = |height: f64| height < -999.0 && is_nines(height);
    heights.iter_mut().filter(|height| !is_mark(**height)).for_each(|height| *height = 0.0 - *height);
}

/// Turns a file's depths into kilometres. `labelled` is the unit that the file itself claims.
pub(super) fn to_kilometres(
    job: &Job<'_>,
    depths: &mut [f64],
    labelled: Option<DepthUnit>,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let is_mark = |depth: f64| !(-99.0 < depth && depth < 999.0) && is_nines(depth);
    let telling = || depths.iter().map(|depth| depth.abs()).filter(|&depth| depth > 0.0 && !is_mark(depth));
    let (mut all, mut too_deep, mut deepest) = (0, 0, 0.0);
    for depth in telling() {
        all += 1;
        too_deep += usize::from(depth > DEEPEST_KM);
        deepest = depth.max(deepest);
    }

    let unit = match (job.reader.depth_unit, labelled) {
        (Some(unit), _) => unit,
        (None, Some(unit)) if unit != DepthUnit::Kilometres => unit,
        // Files do say km over metres, but only an impossible depth outweighs the label.
        (None, Some(unit)) if deepest <= seismetry_spatial::EARTH_RADIUS_KM => unit,
        _ if 2 * too_deep > all => {
            let file = &job.file;
            let taken = message!("the depths of {file} are too great for kilometres and were read as metres");
            warnings
                .push(Warning::new("depths_in_metres", message!((taken), "; ", [depth_unit], " settles it")));
            DepthUnit::Metres
        }
        _ if too_deep > 1 && 20 * too_deep > all => {
            let doubt = format!(
                "{too_deep} of {all} depths are beyond {DEEPEST_KM}, so they may be metres or kilometres"
            );
            let cause = message!("{doubt}; say which with ", [depth_unit = "m"], " or ", [depth_unit = "km"]);
            return Err(job.fault(None, cause));
        }
        _ => DepthUnit::Kilometres,
    };
    if unit == DepthUnit::Kilometres && too_deep > 0 && job.reader.depth_unit.is_none() {
        warnings.push(doubt(job, deepest));
    }

    let mut marks = 0;
    for depth in depths.iter_mut().filter(|depth| !depth.is_nan()) {
        // 999 m and -99 m are ordinary depths.
        if is_mark(*depth) && (unit == DepthUnit::Kilometres || *depth <= -999.0) {
            *depth = f64::NAN;
            marks += 1;
        } else {
            *depth = Some(unit.to_km(*depth)).filter(|km| km.is_finite()).unwrap_or(f64::NAN);
        }
    }
    warnings.extend(job.missing_value_marks(Field::Depth, marks));
    Ok(())
}

/// The warning for depths that are unlikely in the unit in which they were read.
pub(super) fn doubt(job: &Job<'_>, deepest_km: f64) -> Warning {
    let file = &job.file;
    let doubt = message!("the greatest depth of {file} reads as {deepest_km} km, which is unlikely");
    Warning::new("doubtful_depths", message!((doubt), "; ", [depth_unit], " sets the unit"))
}

//! Whether the events of a sheet have the shape of a fault.
//!
//! Take the sheet's bends out of their places, and let L ≥ W ≥ T be the standard deviations along the principal
//! axes of what is left. The rival account is a cloud with the same depths and no strike, which is what a
//! seismogenic layer, a swarm or a column of depth errors is. With H² the mean variance on the map and Z² that in
//! depth, each event's gain in log-likelihood over that cloud is
//!
//! ```text
//! gain = ln(H² Z / (L W T))
//! ```
//!
//! For a long upright fault that is ln(L / 2T), whatever its depth. For a gentle thrust it is ln(Z / T): how much
//! of the spread in depth is steady deepening. So the map and the depths are weighed on one scale.

use seismetry_spatial::{Axes, Space, Tensor, Vector};

/// Sums over some of a sheet's events, with its bends taken out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    pub(crate) weight: f64,
    first: Vector,
    second: Tensor,
}

/// What else bears on a sheet's shape.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub(crate) space: Space,
    /// How deep the seismogenic layer is from top to bottom.
    pub(crate) layer_km: f64,
    /// The usual standard errors of the sheet's events, on the map and in depth.
    pub(crate) errors_km: [f64; 2],
    /// The variance that was taken out with the bends.
    pub(crate) bends_km2: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// Far broader than thick, so its plane is plain from the hypocentres alone.
    Plane,
    /// A long zone, found from its trace. It is taller than thick, so its sections give a dip.
    Wall,
    /// A long zone whose sections give no dip.
    Trace,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// The form that suits it best.
    pub(crate) form: Form,
    /// How many times slimmer it is than a fault must be.
    pub(crate) excess: f64,
    pub(crate) normal: Vector,
    pub(crate) gain: f64,
    /// W / T.
    pub(crate) flatness: f64,
}

/// The least W / T of a plane and of a wall, and the least L / T of a zone.
const PLANE_FLATNESS: f64 = 1.75;
const WALL_FLATNESS: f64 = 1.3;
const ZONE_SLIMNESS: f64 = 5.0;
/// A wall with less W / T than this is not taken as a plane.
const THICK_FLATNESS: f64 = 3.0;
/// A zone that is not even this tall beside its thickness is a belt of the layer.
const ZONE_FLATNESS: f64 = 1.0 / 3.0;
/// A zone is long if it is this many times as long as the layer is deep.
pub(crate) const LONG_LAYERS: f64 = 3.0;
/// The seismogenic layer itself dips less than this, and is thicker than this.
pub(super) const LAYER_DIP_DEG: f64 = 20.0;
pub(super) const LAYER_THICKNESS_KM: f64 = 3.0;
/// Even a thin sheet must deepen by this share of its scatter. Only one as thin and flat as a sill may lie level.
const LEAST_DEEPENING: f64 = 0.4;
const SILL_THICKNESS_KM: f64 = 0.5;
const SILL_FLATNESS: f64 = 20.0;

impl Moments {
    #[inline]
    pub(crate) fn add(&mut self, position: Vector, weight: f64) {
        self.weight += weight;
        self.first += position * weight;
        self.second += Tensor::outer(position) * weight;
    }

    pub(crate) fn include(&mut self, other: &Self) {
        self.weight += other.weight;
        self.first += other.first;
        self.second += other.second;
    }

    pub(crate) fn mean(&self) -> Vector {
        self.first * self.weight.recip()
    }

    pub(crate) fn covariance(&self) -> Tensor {
        self.second * self.weight.recip() + Tensor::outer(self.mean()) * -1.0
    }
}

impl Setting {
    /// The variance that location errors give along this direction.
    pub(crate) fn error_km2(&self, direction: Vector) -> f64 {
        let upwards = direction.0[2].powi(2);
        self.errors_km[0].powi(2) * (1.0 - upwards) + self.errors_km[1].powi(2) * upwards
    }
}

impl Shape {
    pub(crate) fn of(covariance: Tensor, setting: &Setting) -> Self {
        let (plane, zone) = (Self::as_plane(covariance, setting), Self::as_zone(covariance, setting));
        // A long zone owes its thickness to strands side by side, which would make its principal plane too gentle.
        let is_thick_wall = zone.excess >= 1.0 && zone.form == Form::Wall && plane.flatness < THICK_FLATNESS;
        let best = if plane.excess >= zone.excess.min(1.0) && !is_thick_wall { plane } else { zone };
        Self { excess: plane.excess.max(zone.excess), ..best }
    }

    fn as_plane(covariance: Tensor, setting: &Setting) -> Self {
        let Axes { directions: [_, _, normal], values: [long, wide, thin] } = covariance.axes(setting.space);
        let error_km2 = setting.error_km2(normal);
        let thin = thin.max(error_km2).max(LEAST_VARIANCE * long);
        let [east, north, up, ..] = covariance.0;
        let (flatness, thickness_km) = ((wide / thin).sqrt(), (12.0 * thin).sqrt());

        // A gentle sheet differs from the layer in being thin, and in deepening steadily.
        let level = normal.0[2].powi(2);
        let deepening = ((up - thin * level).max(0.0) / (thin + setting.bends_km2)).sqrt();
        let is_sill = flatness >= SILL_FLATNESS && thickness_km < SILL_THICKNESS_KM && thin > 9.0 * error_km2;
        let may_be_layer = normal.0[2].abs() > LAYER_DIP_DEG.to_radians().cos() && !is_sill;
        let needed =
            if may_be_layer { (thickness_km / LAYER_THICKNESS_KM).clamp(LEAST_DEEPENING, 1.0) } else { 0.0 };
        let gain = (((east + north) / 2.0).powi(2) * up.max(thin) / (long * wide * thin)).ln() / 2.0;
        Self {
            form: Form::Plane,
            excess: (flatness / PLANE_FLATNESS).min(deepening / needed),
            normal,
            gain,
            flatness,
        }
    }

    /// The offset from the trace is fitted to the depth, so a round section gives no dip, and not just any dip.
    fn as_zone(covariance: Tensor, setting: &Setting) -> Self {
        let Axes { directions: [strike, _, across], values: [long, _, broad] } = covariance.axes(Space::Map);
        let least = setting.error_km2(across).max(LEAST_VARIANCE * long);
        let tall = covariance.between(Vector::UP, Vector::UP)
            - covariance.between(strike, Vector::UP).powi(2) / long;
        let lean = covariance.between(across, Vector::UP) / tall;
        let thin = (broad - lean * lean * tall).max(least);
        let is_wall = tall >= WALL_FLATNESS.powi(2) * thin.max(setting.error_km2(Vector::UP));
        let (form, normal, thin) = match (across - Vector::UP * lean).unit().filter(|_| is_wall) {
            Some(normal) => (Form::Wall, normal, thin),
            None => (Form::Trace, across, broad.max(least)),
        };
        let flatness = if setting.space == Space::Map { f64::INFINITY } else { (tall / thin).sqrt() };
        let fills_layer = (12.0 * long).sqrt() >= LONG_LAYERS * setting.layer_km && flatness >= ZONE_FLATNESS;
        let excess = if fills_layer { (long / thin).sqrt() / ZONE_SLIMNESS } else { 0.0 };
        Self { form, excess, normal, gain: ((long + thin) / (2.0 * (long * thin).sqrt())).ln(), flatness }
    }
}

/// T² is at least this share of L², which keeps exact planes finite.
const LEAST_VARIANCE: f64 = 1e-8;

#[cfg(test)]
mod tests {
    use super::*;

    /// The shape of an even box with these sides, which dips to the east, in a layer 10 km deep.
    fn shape_of([length_km, width_km, thickness_km]: [f64; 3], dip_deg: f64) -> Shape {
        let normal = Vector::tilted(dip_deg, 90.0);
        let sides =
            [normal.strike() * length_km, normal.strike().cross(normal) * width_km, normal * thickness_km];
        let covariance = sides.into_iter().map(Tensor::outer).sum::<Tensor>() * (1.0 / 12.0);
        Shape::of(
            covariance,
            &Setting { space: Space::Volume, layer_km: 10.0, errors_km: [0.0; 2], bends_km2: 0.0 },
        )
    }

    #[test]
    fn walls_traces_thrusts_and_sills_are_faults_and_layers_and_lines_are_not() {
        for (sides_km, dip_deg, form) in [
            ([20.0, 10.0, 1.0], 60.0, Some(Form::Plane)),
            ([200.0, 12.0, 8.0], 90.0, Some(Form::Wall)),
            ([200.0, 10.0, 9.0], 50.0, Some(Form::Trace)),
            ([150.0, 60.0, 5.0], 7.0, Some(Form::Plane)),
            ([10.0, 5.0, 0.1], 0.0, Some(Form::Plane)),
            ([150.0, 60.0, 10.0], 2.0, None),
            ([8.0, 0.3, 0.3], 45.0, None),
        ] {
            let shape = shape_of(sides_km, dip_deg);
            assert_eq!((shape.excess > 1.0).then_some(shape.form), form, "{sides_km:?}");
        }
        assert!((shape_of([100.0, 10.0, 1.0], 90.0).gain - 50.0_f64.ln()).abs() < 1e-3);
    }
}

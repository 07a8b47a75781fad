//! Proves a root beside an approximate one.
//!
//! A region that the Krawczyk operator maps into its own interior holds exactly one root. A wide
//! region lets the search drop more boxes, so wide ones are tried first, then narrower ones, and
//! last the operator's own image, enlarged. That is epsilon-inflation (Rump, 1980).
//!
//! An unknown's *noise* is how far rounding and the held inputs' ranges may move the root. No
//! smaller radius can pass the test.

use super::{LEAST_RADIUS, Newton, distance};
use crate::compile::{Order, System};
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::problem::Doubt;
use crate::prove::krawczyk::{Image, Krawczyk, Method};

/// Under this much work, the inverse is always computed by rows, which is the sharper method.
const CHEAP_BY_ROWS: u64 = 1_000;
/// Beyond this much, passes over the rows are kept few, at the price of a slightly wider box.
const COSTLY_BY_ROWS: u64 = 20_000_000;
/// From this much, the inverse is only bounded through its factors.
pub(super) const MOST_WORK_BY_ROWS: u64 = 4_000_000_000;
/// The bound through the factors is sharp enough if it puts the noise under this relative size.
const SMALL_NOISE: f64 = 1e-12;
/// It must also keep the rounding of the factors under this share of a region's radius.
const SMALL_SPREAD: f64 = 1e-3;

/// The widest region has this relative radius, which covers a box of the default precision.
const WIDE_RADIUS: f64 = 1e-7;
/// This share of an unknown's unit is added to its size, so that the widest region covers such a box at zero too.
const SIZE_AT_ZERO: f64 = 0.2;
/// The narrowest region is this many times the noise, which leaves room for the Jacobian to vary.
const NOISE_MARGIN: f64 = 8.0;
/// Noise beyond [`WIDE_RADIUS`] gets this margin instead, as the Jacobian varies much over it already.
const LARGE_NOISE_MARGIN: f64 = 1.5;
/// The narrowest region is wider again by this share of the centre, so that it spans several floats.
const ROUNDING_MARGIN: f64 = 8.0 * f64::EPSILON;
/// An image is enlarged by this factor to give the next region. More would need fewer attempts, but
/// may step over the radii that pass.
const INFLATION: f64 = 1.5;

/// The regions to try, in order. Each costs one evaluation of the Jacobian and one application of
/// the operator. The two middle scales part the range from rounding to [`WIDE_RADIUS`] about evenly.
const ATTEMPTS: [Attempt; 9] = {
    use Attempt::{Inflated, Scaled, Wide, WideAtKink};
    [
        Wide,
        WideAtKink,
        Scaled(1e5),
        Scaled(300.0),
        NARROWEST,
        Inflated,
        Inflated,
        Inflated,
        Inflated,
    ]
};
const NARROWEST: Attempt = Attempt::Scaled(1.0);

/// A proved box is cut down to at most this many images. Each about squares its relative width.
const MOST_IMAGES: usize = 6;
/// Another image is worth its work if it may gain this many units beyond noise and rounding. The bound
/// ends the narrowing of a root at zero, which has neither.
const LEAST_GAIN: f64 = 1e-22;
/// The same beyond [`COSTLY_BY_ROWS`]. It is still well under the default precision.
const LEAST_COSTLY_GAIN: f64 = 1e-11;

/// A region on which a proof is tried.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Attempt {
    Wide,
    /// The same, preconditioned with the midpoint of the Jacobian over it, since at a kink the slope
    /// at the centre is one-sided.
    WideAtKink,
    /// This many times the narrowest region, which suits variables of unlike sizes.
    Scaled(f64),
    /// Somewhat more than the last attempt's image.
    Inflated,
}

impl Attempt {
    /// The radius of one unknown.
    fn radius(self, centre: f64, unit: f64, noise: f64, last_image: Image) -> f64 {
        let size = centre.abs();
        let is_large = noise > WIDE_RADIUS * (unit + size);
        let margin = if is_large { LARGE_NOISE_MARGIN } else { NOISE_MARGIN };
        let narrowest = noise * margin + ROUNDING_MARGIN * size + LEAST_RADIUS;
        let widest = narrowest.max(WIDE_RADIUS * (size + SIZE_AT_ZERO * unit));
        match self {
            Self::Wide | Self::WideAtKink => widest,
            Self::Scaled(factor) => widest.min(factor * narrowest),
            Self::Inflated => narrowest.max(INFLATION * last_image.reach()),
        }
    }

    /// Whether it is the narrowest region or one of those after it, which need its image.
    fn is_last_resort(self) -> bool {
        self == NARROWEST || self == Self::Inflated
    }
}

/// A root of some equations.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    /// The atoms that had a pivot, in order.
    pub(crate) equations: Vec<u32>,
    /// Holds the root, for each value of the inputs that had no pivot.
    pub(crate) tight: Vec<Interval>,
    /// Holds no other root of these equations.
    pub(crate) region: Vec<Interval>,
}

impl Newton {
    /// Proves a root beside `centre`, where the Jacobian has just been factorised. Inputs without a
    /// pivot keep their ranges in `held`.
    pub(crate) fn certify(
        &mut self,
        system: &System,
        centre: &[f64],
        held: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Certificate, Doubt> {
        self.load_residuals(system, centre, held)?;
        self.sharpen_residuals(system);
        let method = self.choose_method(system, centre);
        let noise = self.estimate_noise(method, interrupted)?;
        self.find_region(system, centre, &noise, method, interrupted)?;
        let mut certificate = self.certificate_of_trial();
        self.tighten(system, centre, &noise, method, &mut certificate.tight, interrupted);
        Ok(certificate)
    }

    /// Encloses the residuals that were just loaded again, in higher precision.
    fn sharpen_residuals(&mut self, system: &System) {
        for pivot in &self.operator.lu.pivots {
            let slot = self.atom(system, pivot.row as usize).slot;
            let range = system.tape.accurate_range(slot, &self.values.ranges);
            self.operator.residuals[pivot.row as usize] = (range.midpoint(), range.radius());
        }
        self.work += system.work(Order::Values);
    }

    /// Applies the operator by the cheap method as if the equations were linear, with each radius
    /// this share of its unknown's size.
    fn apply_as_linear(&mut self, system: &System, centre: &[f64], share: f64) {
        let operator = &mut self.operator;
        fill(&mut operator.radii, system.tape.inputs, 0.0);
        for column in operator.lu.pivots.iter().map(|pivot| pivot.column as usize) {
            operator.radii[column] = share * (centre[column].abs() + self.units[column]);
        }
        fill(&mut operator.distances, operator.matrix.entries.len(), 0.0);
        operator.apply_through_factors();
    }

    /// Goes by rows if that is cheap, or if it is affordable and the factors overestimate. It leaves
    /// the images of the centre alone, which bound the noise.
    fn choose_method(&mut self, system: &System, centre: &[f64]) -> Method {
        let cost = self.operator.cost_by_rows();
        let is_open = (CHEAP_BY_ROWS..MOST_WORK_BY_ROWS).contains(&cost);
        let contracts = is_open && self.do_factors_contract(system, centre);
        self.apply_as_linear(system, centre, 0.0);
        if cost >= MOST_WORK_BY_ROWS || (contracts && self.are_factors_sharp(centre)) {
            Method::ThroughFactors
        } else {
            Method::ByRows
        }
    }

    /// Whether the bound through the factors leaves room in a region for the Jacobian to vary.
    fn do_factors_contract(&mut self, system: &System, centre: &[f64]) -> bool {
        self.apply_as_linear(system, centre, 1.0);
        let Krawczyk { lu, images, radii, .. } = &self.operator;
        let mut columns = lu.pivots.iter().map(|pivot| pivot.column as usize);
        columns.all(|column| images[column].spread < SMALL_SPREAD * radii[column])
    }

    /// Whether the centre's image is small, or hardly larger than the residuals really make it.
    fn are_factors_sharp(&mut self, centre: &[f64]) -> bool {
        let is_small =
            |(image, centre): (&Image, &f64)| image.reach() < SMALL_NOISE * (1.0 + centre.abs());
        self.operator.images.iter().zip(centre).all(is_small) || {
            let guesses = self.operator.guess_noise();
            self.operator.images.iter().zip(guesses).all(|(image, guess)| image.reach() <= guess)
        }
    }

    /// By column, the noise as `method` sees it. It only guides the choice of radii, so a guess will do.
    fn estimate_noise(
        &mut self,
        method: Method,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Vec<f64>, Doubt> {
        if method == Method::ByRows {
            if self.operator.cost_by_rows() > COSTLY_BY_ROWS {
                return Ok(self.operator.guess_noise());
            }
            self.operator.apply(method, interrupted).map_err(|_| Doubt::Singular)?;
        }
        Ok(self.operator.images.iter().map(|image| image.reach()).collect())
    }

    /// Tries regions until the operator maps one into its interior, and leaves that one in `trial`.
    fn find_region(
        &mut self,
        system: &System,
        centre: &[f64],
        noise: &[f64],
        method: Method,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        let is_square =
            self.rank() == self.equations.len() && self.equations.len() == self.free_count();
        let mut doubt = Doubt::Singular;
        for attempt in ATTEMPTS {
            if attempt == Attempt::WideAtKink {
                // Only in a square system must new pivots pick the rows and columns that the
                // residuals were loaded for.
                if !is_square || !system.has_kinks || doubt == Doubt::NotSmooth {
                    continue;
                }
                if self.factorize_midpoint(system, interrupted).is_err()
                    || self.rank() < self.equations.len()
                {
                    break;
                }
            }
            for pivot in &self.operator.lu.pivots {
                let column = pivot.column as usize;
                let (unit, image) = (self.units[column], self.operator.images[column]);
                self.operator.radii[column] =
                    attempt.radius(centre[column], unit, noise[column], image);
            }
            doubt = match self.apply_on_radii(system, centre, method, interrupted) {
                Ok(()) if self.operator.maps_inside() => return Ok(()),
                Ok(()) => Doubt::Singular,
                Err(reason) if attempt.is_last_resort() => return Err(reason),
                Err(reason) => reason,
            };
        }
        Err(doubt)
    }

    /// Applies the operator on the box with the present radii, which it leaves in `trial`.
    fn apply_on_radii(
        &mut self,
        system: &System,
        centre: &[f64],
        method: Method,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        for pivot in &self.operator.lu.pivots {
            let column = pivot.column as usize;
            let radius = &mut self.operator.radii[column];
            if !(centre[column].abs() + *radius).is_finite() {
                return Err(Doubt::Singular);
            }
            // The claim is about `centre ± radius` exactly, which rounding outward covers.
            self.trial[column] = Interval::new(-*radius, *radius) + centre[column];
        }
        self.work += system.evaluate(&mut self.values, &self.trial, Order::Derivatives);
        self.load_distances(system)?;
        self.operator.apply(method, interrupted).map_err(|_| Doubt::Singular)
    }

    /// The certificate of the region in `trial`, which has just passed the test.
    fn certificate_of_trial(&self) -> Certificate {
        let (mut equations, mut region) = (self.solved(), self.trial.clone());
        equations.sort_unstable();
        for pivot in &self.operator.lu.pivots {
            // Rounded inward, as uniqueness was shown on `centre ± radius` and no further.
            let side = &mut region[pivot.column as usize];
            *side = Interval::new(side.lo.next_up(), side.hi.next_down());
        }
        Certificate { equations, tight: self.trial.clone(), region }
    }

    /// Cuts a box of the root down to the operator's image, and repeats that while it pays.
    fn tighten(
        &mut self,
        system: &System,
        centre: &[f64],
        noise: &[f64],
        method: Method,
        tight: &mut [Interval],
        interrupted: &dyn Fn() -> bool,
    ) {
        let is_costly = self.operator.cost_by_rows() > COSTLY_BY_ROWS;
        let least_gain = if is_costly { LEAST_COSTLY_GAIN } else { LEAST_GAIN };
        for images in 1..=MOST_IMAGES {
            let mut may_gain = false;
            for pivot in &self.operator.lu.pivots {
                let column = pivot.column as usize;
                let (image, centre) = (self.operator.images[column], centre[column]);
                tight[column] = tight[column].intersect(image.about(centre));
                let rounding = f64::EPSILON * centre.abs() + least_gain * self.units[column];
                may_gain |= image.spread > noise[column] + rounding;
                self.operator.radii[column] = distance(centre, tight[column]).max(LEAST_RADIUS);
            }
            // The root is still in the box, so it is in the next image too.
            if !may_gain
                || images == MOST_IMAGES
                || self.apply_on_radii(system, centre, method, interrupted).is_err()
            {
                break;
            }
        }
    }
}

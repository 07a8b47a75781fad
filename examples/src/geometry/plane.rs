//! Fits planes to points, in floats. It proves nothing.

use super::vector::{Vector, cross, dot, length, minus, plus_times, unit};

/// Each step of inverse iteration divides the error by the squared ratio of width to thickness.
const INVERSE_ITERATIONS: usize = 6;
/// Lawson's method converges slowly, but only borderline cases need more steps than this.
const LAWSON_STEPS: usize = 60;

/// Three of `vertices` that make a triangle not much thinner than the fattest. They differ from each
/// other if three of `vertices` do.
pub(super) fn fattest_triangle(vertices: &[usize], points: &[Vector]) -> [usize; 3] {
    let best = |taken: &[usize], measure: &dyn Fn(Vector) -> f64| {
        let free = vertices.iter().filter(|vertex| !taken.contains(vertex));
        let measured = free.map(|&vertex| (measure(points[vertex]), vertex));
        measured.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(vertices[0], |(_, vertex)| vertex)
    };
    let square = |a: Vector| dot(a, a);
    let i = best(&[], &|point| square(minus(point, points[vertices[0]])));
    let j = best(&[i], &|point| square(minus(point, points[i])));
    let base = minus(points[j], points[i]);
    [i, j, best(&[i, j], &|point| square(cross(base, minus(point, points[i]))))]
}

/// The least height of a triangle.
pub(super) fn height([p, q, r]: [Vector; 3]) -> f64 {
    let longest =
        [minus(q, p), minus(r, q), minus(p, r)].map(length).into_iter().fold(0.0, f64::max);
    length(cross(minus(q, p), minus(r, p))) / longest.max(f64::MIN_POSITIVE)
}

/// A point, and a unit normal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    pub point: Vector,
    pub normal: Vector,
}

impl Plane {
    /// How far each coordinate of a point must move to bring it into the plane, with a sign.
    pub fn offset(&self, point: Vector) -> f64 {
        dot(self.normal, minus(point, self.point)) / reach_along(self.normal)
    }

    /// A plane from which no [`offset`](Self::offset) is above `noise`, with a normal near `start`.
    ///
    /// This is Lawson's method (1961): least squares, with ever more weight on the points furthest
    /// out. The weighted mean square is a lower bound on the best plane's worst square.
    pub fn through_all(points: &[Vector], start: Vector, noise: f64) -> Option<Self> {
        let mut weights = vec![1.0; points.len()];
        for _ in 0..LAWSON_STEPS {
            let scatter = Scatter::weighted(points.iter().copied().zip(weights.iter().copied()));
            let plane = scatter.plane(start);
            if scatter.deviation(plane.normal) > noise * reach_along(plane.normal) {
                return None;
            }
            let mut worst = 0.0;
            for (weight, &point) in weights.iter_mut().zip(points) {
                let offset = plane.offset(point).abs();
                worst = offset.max(worst);
                *weight *= offset / noise / scatter.weight;
            }
            if worst <= noise {
                return Some(plane);
            }
        }
        None
    }
}

/// How far a point can move along a unit vector, if each coordinate can move by 1.
pub(super) fn reach_along(direction: Vector) -> f64 {
    direction.iter().map(|part| part.abs()).sum()
}

/// The mean of some points, and their second moments about it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scatter {
    pub weight: f64,
    pub mean: Vector,
    moments: [Vector; 3],
}

impl Scatter {
    pub fn of(points: impl IntoIterator<Item = Vector>) -> Self {
        Self::weighted(points.into_iter().map(|point| (point, 1.0)))
    }

    fn weighted(points: impl Iterator<Item = (Vector, f64)>) -> Self {
        let each = points.map(|(mean, weight)| Self { weight, mean, ..Self::default() });
        each.fold(Self::default(), |total, next| total.with(&next))
    }

    /// Of both sets of points. Working from the means avoids cancellation (Chan and others, 1979).
    pub fn with(&self, other: &Self) -> Self {
        let (weight, apart) = (self.weight + other.weight, minus(other.mean, self.mean));
        let share = other.weight / weight.max(f64::MIN_POSITIVE);
        let moments = [0, 1, 2].map(|row| {
            let own = plus_times(self.moments[row], 1.0, other.moments[row]);
            plus_times(own, self.weight * share * apart[row], apart)
        });
        Self { weight, mean: plus_times(self.mean, share, apart), moments }
    }

    /// The sum of the squared distances from the mean, along a unit vector.
    pub fn squares(&self, direction: Vector) -> f64 {
        dot(direction, self.moments.map(|row| dot(row, direction))).max(0.0)
    }

    /// The standard deviation along a unit vector.
    pub fn deviation(&self, direction: Vector) -> f64 {
        (self.squares(direction) / self.weight).sqrt()
    }

    /// The plane of least squares, by inverse iteration from a unit normal near its own. Points in
    /// a line keep that normal.
    pub fn plane(&self, start: Vector) -> Plane {
        let [a, b, c] = self.moments;
        let adjugate = [cross(b, c), cross(c, a), cross(a, b)];
        let rounding = f64::EPSILON * (a[0] + b[1] + c[2]).powi(2);
        let normal = (0..INVERSE_ITERATIONS).fold(start, |normal, _| {
            let next = adjugate.map(|row| dot(row, normal));
            if dot(next, normal) > 100.0 * rounding { unit(next) } else { normal }
        });
        Plane { point: self.mean, normal }
    }
}

//! Vectors of floats, for fitting, measuring and drawing. The products take intervals too.

use std::ops::{Add, Mul, Sub};

/// A point or a direction.
pub type Vector = [f64; 3];

/// `a - b`.
pub fn minus<T: Copy + Sub<Output = T>>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

/// The scalar product.
pub fn dot<T: Copy + Add<Output = T> + Mul<Output = T>>(a: [T; 3], b: [T; 3]) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The vector product.
pub fn cross<T: Copy + Sub<Output = T> + Mul<Output = T>>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

/// The Euclidean length.
pub fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// The same direction, with length 1. Zero stays zero.
pub fn unit(a: Vector) -> Vector {
    let length = length(a).max(f64::MIN_POSITIVE);
    a.map(|part| part / length)
}

/// The unit normal of a triangle.
pub fn normal([p, q, r]: [Vector; 3]) -> Vector {
    unit(cross(minus(q, p), minus(r, p)))
}

/// `a + factor * b`.
pub fn plus_times(a: Vector, factor: f64, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] + factor * b[axis])
}

/// The normal of the polygon with these corners, twice as long as its area is large.
pub fn area(corners: &[usize], points: &[Vector]) -> Vector {
    let from_first = |corner: usize| minus(points[corner], points[corners[0]]);
    let parts = corners.windows(2).map(|edge| cross(from_first(edge[0]), from_first(edge[1])));
    parts.fold([0.0; 3], |total, part| plus_times(total, 1.0, part))
}

/// Two unit vectors that are square to a unit vector, and to each other.
pub fn tangents(normal: Vector) -> [Vector; 2] {
    let aside = if normal[0].abs() < 0.5 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
    let first = unit(cross(normal, aside));
    [first, cross(normal, first)]
}

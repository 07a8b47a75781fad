//! Vectors of floats, for measuring and drawing. They prove nothing.

/// A point or a direction.
pub type Vector = [f64; 3];

/// `a - b`.
pub fn minus(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

/// The scalar product.
pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The vector product.
pub fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

/// The Euclidean length.
pub fn length(a: Vector) -> f64 {
    a[0].hypot(a[1]).hypot(a[2])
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

//! The order in which to paint triangles, so that the nearer ones cover the farther.

use super::vector::{Vector, dot, minus, normal};

/// Beyond this many triangles, comparing all pairs takes too long.
const MAX_COMPARED: usize = 4000;

/// Orders triangles whose coordinates are across, upward and toward the eye, and of a size near 1.
pub(super) fn back_to_front(triangles: &[[Vector; 3]]) -> Vec<usize> {
    let nearness = |index: usize| triangles[index].iter().map(|corner| corner[2]).sum::<f64>();
    let mut rough: Vec<usize> = (0..triangles.len()).collect();
    rough.sort_by(|&a, &b| nearness(a).total_cmp(&nearness(b)));
    if triangles.len() > MAX_COMPARED {
        return rough;
    }
    let mut behind = vec![Vec::new(); triangles.len()];
    for (a, b) in (0..triangles.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        match covers(triangles[a], triangles[b]) {
            Some(true) => behind[a].push(b),
            Some(false) => behind[b].push(a),
            None => {}
        }
    }
    // Each comes after all that it covers. A cycle, which no order can paint, is cut anywhere.
    let (mut order, mut seen) = (Vec::new(), vec![false; triangles.len()]);
    for start in rough {
        let mut path =
            Vec::from_iter((!std::mem::replace(&mut seen[start], true)).then_some(start));
        while let Some(&last) = path.last() {
            match behind[last].pop() {
                Some(next) if std::mem::replace(&mut seen[next], true) => {}
                Some(next) => path.push(next),
                None => order.extend(path.pop()),
            }
        }
    }
    order
}

/// Whether `a` is in front of `b`, or `None` if they do not overlap in the picture.
fn covers(a: [Vector; 3], b: [Vector; 3]) -> Option<bool> {
    let before = |a: &[Vector; 3], b: &[Vector; 3], axis: usize| {
        a.iter().all(|p| b.iter().all(|q| p[axis] <= q[axis]))
    };
    if (0..2).any(|axis| before(&a, &b, axis) || before(&b, &a, axis)) {
        return None;
    }
    let winding = turn(b[0], b[1], b[2]).signum();
    let mut overlap = a.to_vec();
    for (from, to) in [(b[0], b[1]), (b[1], b[2]), (b[2], b[0])] {
        let inside = |point: Vector| winding * turn(from, to, point);
        let mut clipped = Vec::new();
        for (&p, &q) in overlap.iter().zip(overlap.iter().cycle().skip(1)) {
            if inside(p) > 0.0 {
                clipped.push(p);
            }
            if (inside(p) > 0.0) != (inside(q) > 0.0) {
                let share = inside(p) / (inside(p) - inside(q));
                clipped.push([0, 1, 2].map(|axis| p[axis] + share * (q[axis] - p[axis])));
            }
        }
        overlap = clipped;
    }
    let first = *overlap.first()?;
    let area: f64 = overlap.windows(2).map(|pair| turn(first, pair[0], pair[1])).sum();
    let middle =
        [0, 1, 2].map(|axis| overlap.iter().map(|p| p[axis]).sum::<f64>() / overlap.len() as f64);
    (area.abs() > 1e-9).then(|| winding * dot(normal(b), minus(middle, b[0])) > 0.0)
}

/// Twice the signed area of a triangle in the picture.
fn turn(a: Vector, b: Vector, c: Vector) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

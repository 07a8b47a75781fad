//! Gathers boxes on a grid of pixels, so that a million of them make a small file.

use std::collections::BTreeSet;

use super::axis::Axis;
use crate::{Doubt, Interval, Proof, Solution};

/// The pixels along the longer side of the plotting area.
const SIDE: usize = 600;
/// The most boxes of one kind that get an outline, or a marker.
const MAX_SHAPES: usize = 3000;
/// A box needs this many pixels each way to show an outline.
const VISIBLE: i32 = 4;

/// What a box is drawn as. Later kinds are drawn over earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Pending,
    Inner,
    Edge,
    Unknown,
    Boundary,
    Exists,
    Unique,
}

impl Kind {
    pub const ALL: [Self; 7] = [
        Self::Pending,
        Self::Inner,
        Self::Edge,
        Self::Unknown,
        Self::Boundary,
        Self::Exists,
        Self::Unique,
    ];

    pub fn of(solution: &Solution) -> Self {
        match solution.proof() {
            Proof::Inner => Self::Inner,
            Proof::Unique => Self::Unique,
            Proof::Exists => Self::Exists,
            Proof::Boundary => Self::Boundary,
            _ if matches!(solution.doubt(), Some(Doubt::Edge | Doubt::Continuum)) => Self::Edge,
            _ => Self::Unknown,
        }
    }
}

/// The first pixel and the one after the last, across and then upward.
pub type Pixels = [[i32; 2]; 2];

#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub count: u64,
    /// Its sums over the pixels below and to the left count the boxes that touch a pixel.
    differences: Vec<i32>,
    pub outlines: BTreeSet<Pixels>,
    /// The boxes that are too small to see.
    specks: BTreeSet<[i32; 2]>,
}

#[derive(Clone, Debug)]
pub struct Canvas {
    pub axes: [Axis; 2],
    pub size: [usize; 2],
    pub layers: [Layer; Kind::ALL.len()],
    /// Whether there are more variables than axes, so that boxes hide each other.
    projected: bool,
}

impl Canvas {
    /// For boxes that have this many sides.
    pub fn new(axes: [Axis; 2], sides: usize) -> Self {
        let projected = sides > axes.iter().filter_map(|axis| axis.variable).count();
        // Ranges of a like size share one scale, so that a circle is round.
        let ratio = (axes[1].hi - axes[1].lo) / (axes[0].hi - axes[0].lo);
        let size = match ratio {
            _ if axes[1].variable.is_none() => [SIDE, SIDE / 4],
            0.33..=1.0 => [SIDE, (SIDE as f64 * ratio).round() as usize],
            1.0..=3.0 => [(SIDE as f64 / ratio).round() as usize, SIDE],
            _ => [SIDE, SIDE * 3 / 4],
        };
        Self { axes, size, layers: Default::default(), projected }
    }

    pub fn add(&mut self, kind: Kind, sides: &[Interval]) {
        // Rounding outward gives every box at least one pixel.
        let pixels: Pixels = [0, 1].map(|axis| {
            let size = self.size[axis] as f64;
            let [lo, hi] = self.axes[axis].span(sides).map(|end| end * size);
            let first = lo.floor().min(size - 1.0);
            [first as i32, hi.ceil().max(first + 1.0) as i32]
        });
        let ([left, right], [bottom, top]) = (pixels[0], pixels[1]);
        let (layer, stride) = (&mut self.layers[kind as usize], self.size[0] + 1);
        layer.count += 1;
        layer.differences.resize(stride * (self.size[1] + 1), 0);
        for (x, y, change) in
            [(left, bottom, 1), (right, bottom, -1), (left, top, -1), (right, top, 1)]
        {
            let difference = &mut layer.differences[y as usize * stride + x as usize];
            *difference = difference.wrapping_add(change);
        }
        let flat = self.axes[1].variable.is_none();
        if right - left < VISIBLE && (top - bottom < VISIBLE || flat) {
            if layer.specks.len() <= MAX_SHAPES {
                layer.specks.insert([left.midpoint(right), bottom.midpoint(top)]);
            }
        } else if (right - left).min(top - bottom) >= VISIBLE && layer.outlines.len() <= MAX_SHAPES
        {
            layer.outlines.insert(pixels);
        }
    }

    /// The boxes of one kind that get an outline. If there are too many, none does.
    pub fn outlines(&self, kind: Kind) -> impl Iterator<Item = Pixels> {
        let outlines = &self.layers[kind as usize].outlines;
        let shown = outlines.len() <= MAX_SHAPES && !self.projected;
        outlines.iter().copied().filter(move |_| shown)
    }

    /// The places of the boxes of one kind that stand for single solutions.
    pub fn markers(&self, kind: Kind) -> impl Iterator<Item = [i32; 2]> {
        let specks = &self.layers[kind as usize].specks;
        let paving =
            [Kind::Inner, Kind::Edge].iter().any(|&kind| self.layers[kind as usize].count > 0);
        let single = kind == Kind::Unique || (!paving && kind != Kind::Pending);
        specks.iter().copied().filter(move |_| single && specks.len() <= MAX_SHAPES)
    }

    /// Rectangles that cover the pixels of each kind.
    pub fn patches(&self) -> Vec<(Kind, Pixels)> {
        let ([width, height], stride) = (self.size, self.size[0] + 1);
        let mut order = Kind::ALL;
        if self.projected {
            // The shadow of an inner box lies in that of the set, whatever is in front of it.
            order[1..6].rotate_left(1);
        }
        let mut kinds = vec![None; width * height];
        for kind in order {
            let mut covering = vec![0_i32; width];
            let rows = self.layers[kind as usize].differences.chunks(stride);
            for (differences, kinds) in rows.zip(kinds.chunks_mut(width)) {
                let mut sum = 0_i32;
                for ((difference, covering), pixel) in
                    differences.iter().zip(&mut covering).zip(kinds)
                {
                    sum = sum.wrapping_add(*difference);
                    *covering = covering.wrapping_add(sum);
                    if *covering != 0 {
                        *pixel = Some(kind);
                    }
                }
            }
        }

        // A run of pixels joins the same run in the row below.
        let mut patches: Vec<(Kind, Pixels)> = Vec::new();
        let mut latest = vec![usize::MAX; width];
        for (y, row) in (0..).zip(kinds.chunks(width)) {
            let mut right = 0;
            for run in row.chunk_by(|a, b| a == b) {
                let left = right;
                right += run.len() as i32;
                let Some(kind) = run[0] else { continue };
                match patches.get_mut(latest[left as usize]) {
                    Some((same, [across, [_, top]]))
                        if (*same, across[1], *top) == (kind, right, y) =>
                    {
                        *top += 1
                    }
                    _ => {
                        latest[left as usize] = patches.len();
                        patches.push((kind, [[left, right], [y, y + 1]]));
                    }
                }
            }
        }
        patches
    }
}

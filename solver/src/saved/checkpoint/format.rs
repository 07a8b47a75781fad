//! The format of a checkpoint: a line that names it, a line of JSON, the boxes, and a checksum.

use std::io::{self, BufWriter, Read, Write};

use serde::{Deserialize, Serialize};
use solver_core::problem::Accuracy;
use solver_core::search::Snapshot;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use crate::saved::{BUFFER, ErrorKind, label};
use crate::{Doubt, Interval, Model, Proof, Residual, Solution};

const NAME: &str = "solver checkpoint ";
const VERSION: &str = "1\n";

/// The codes in a file are positions in these lists, so they may only grow at the end.
const PROOFS: [Proof; 5] =
    [Proof::Unknown, Proof::Boundary, Proof::Exists, Proof::Unique, Proof::Inner];
const DOUBTS: [Option<Doubt>; 10] = [
    None,
    Some(Doubt::Singular),
    Some(Doubt::NotSmooth),
    Some(Doubt::Redundant),
    Some(Doubt::Edge),
    Some(Doubt::Unbounded),
    Some(Doubt::Uncertain),
    Some(Doubt::Continuum),
    Some(Doubt::Pole),
    Some(Doubt::Overflow),
];

/// The most parts of one split.
pub const MOST_PARTS: u32 = 100_000;
/// How often a part can be split again.
pub const MOST_SPLITS: usize = 64;

/// One of the parts into which a search was split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Share {
    /// Tells one split from another.
    pub split: u64,
    pub count: u32,
    /// From 1 to `count`.
    pub number: u32,
}

/// What a checkpoint is of.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Header {
    /// The release that wrote it.
    pub writer: String,
    pub fingerprint: String,
    pub variables: usize,
    pub precision: Option<f64>,
    pub gap: Option<f64>,
    pub abs_gap: Option<f64>,
    pub tolerance: Option<f64>,
    /// The splits that led to it, the first one first. It is empty for a whole search.
    pub part: Vec<Share>,
    /// Whether running it again would do no more.
    pub finished: bool,
}

impl Header {
    /// The header of a whole search that is about to begin.
    pub fn of(model: &Model, accuracy: Accuracy) -> Self {
        let Accuracy { precision, gap, absolute_gap, tolerance } = accuracy;
        Self {
            writer: label::WRITER.to_owned(),
            fingerprint: label::fingerprint_of(model),
            variables: model.names().len(),
            precision,
            gap,
            abs_gap: absolute_gap,
            tolerance,
            part: Vec::new(),
            finished: false,
        }
    }

    pub fn accuracy(&self) -> Accuracy {
        let Self { precision, gap, abs_gap, tolerance, .. } = *self;
        Accuracy { precision, gap, absolute_gap: abs_gap, tolerance }
    }

    pub fn part_name(&self) -> Option<String> {
        (!self.part.is_empty()).then(|| name(&self.part))
    }
}

/// `7` for the seventh part, and `7.2` for the second part of that.
pub fn name(part: &[Share]) -> String {
    part.iter().map(|share| share.number.to_string()).collect::<Vec<_>>().join(".")
}

/// Passes bytes on, and sums them up.
struct Summing<W> {
    out: W,
    sum: Xxh3,
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.sum.update(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Writes a checkpoint, and returns its checksum.
pub fn write(out: impl Write, header: &Header, snapshot: &Snapshot) -> io::Result<u128> {
    let mut out = BufWriter::with_capacity(BUFFER, Summing { out, sum: Xxh3::new() });
    write!(out, "{NAME}{VERSION}")?;
    serde_json::to_writer(&mut out, header)?;
    out.write_all(b"\n")?;
    put_count(&mut out, snapshot.nodes)?;
    put_count(&mut out, snapshot.solutions.len() as u64)?;
    for solution in &snapshot.solutions {
        let proof = PROOFS.iter().position(|&proof| proof == solution.proof());
        let doubt = DOUBTS.iter().position(|&doubt| doubt == solution.doubt());
        let (proof, doubt) =
            proof.zip(doubt).ok_or_else(|| io::Error::other("a proof has no code"))?;
        let (region, residuals) = (solution.proof_region(), solution.residuals());
        out.write_all(&[proof as u8, doubt as u8, region.is_some().into()])?;
        put_sides(&mut out, solution.bounds())?;
        put_sides(&mut out, region.unwrap_or_default())?;
        put_count(&mut out, residuals.len() as u64)?;
        for residual in residuals {
            put_count(&mut out, residual.constraint as u64)?;
            put_sides(&mut out, &[residual.value])?;
        }
    }
    put_count(&mut out, snapshot.pending.len() as u64)?;
    for (sides, bound) in &snapshot.pending {
        put_sides(&mut out, sides)?;
        out.write_all(&bound.to_le_bytes())?;
    }
    put_count(&mut out, snapshot.settled_bounds.len() as u64)?;
    snapshot.settled_bounds.iter().try_for_each(|bound| out.write_all(&bound.to_le_bytes()))?;
    let Summing { mut out, sum } = out.into_inner()?;
    out.write_all(&sum.digest128().to_le_bytes())?;
    out.flush()?;
    Ok(sum.digest128())
}

fn put_count(out: &mut impl Write, count: u64) -> io::Result<()> {
    out.write_all(&count.to_le_bytes())
}

fn put_sides(out: &mut impl Write, sides: &[Interval]) -> io::Result<()> {
    sides.iter().try_for_each(|side| {
        out.write_all([side.lo(), side.hi()].map(f64::to_le_bytes).as_flattened())
    })
}

/// The bytes of a checkpoint. Of anything else only the start is read, since it may be endless.
pub fn fetch(mut source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.by_ref().take(NAME.len() as u64).read_to_end(&mut bytes)?;
    if bytes == NAME.as_bytes() {
        source.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

pub fn parse(bytes: &[u8]) -> Result<(Header, Snapshot), ErrorKind> {
    let rest = bytes.strip_prefix(NAME.as_bytes()).ok_or(ErrorKind::NotCheckpoint)?;
    let rest = rest.strip_prefix(VERSION.as_bytes()).ok_or(ErrorKind::CheckpointVersion)?;
    let (rest, sum) = rest.split_last_chunk().ok_or(ErrorKind::Damaged)?;
    if xxh3_128(&bytes[..bytes.len() - sum.len()]) != u128::from_le_bytes(*sum) {
        return Err(ErrorKind::Damaged);
    }
    let line = rest.iter().position(|&byte| byte == b'\n').ok_or(ErrorKind::Damaged)?;
    let header: Header = serde_json::from_slice(&rest[..line]).map_err(|_| ErrorKind::Damaged)?;
    let fits =
        |share: &Share| (1..=share.count).contains(&share.number) && share.count <= MOST_PARTS;
    let mut body = Body { rest: &rest[line + 1..], variables: header.variables };
    match body.snapshot().filter(|_| header.part.len() <= MOST_SPLITS) {
        Some(snapshot) if body.rest.is_empty() && header.part.iter().all(fits) => {
            Ok((header, snapshot))
        }
        _ => Err(ErrorKind::Damaged),
    }
}

/// No count in the file is trusted with an allocation: lists grow only as their bytes are read.
struct Body<'a> {
    rest: &'a [u8],
    variables: usize,
}

impl Body<'_> {
    fn bytes<const COUNT: usize>(&mut self) -> Option<[u8; COUNT]> {
        let (first, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        Some(*first)
    }

    fn count(&mut self) -> Option<u64> {
        self.bytes().map(u64::from_le_bytes)
    }

    fn float(&mut self) -> Option<f64> {
        self.bytes().map(f64::from_le_bytes).filter(|value| !value.is_nan())
    }

    fn side(&mut self) -> Option<Interval> {
        Some(Interval::new(self.float()?, self.float()?)).filter(|side| !side.is_empty())
    }

    fn sides(&mut self) -> Option<Vec<Interval>> {
        (0..self.variables).map(|_| self.side()).collect()
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    fn solution(&mut self) -> Option<Solution> {
        let [proof, doubt, has_region] = self.bytes()?.map(usize::from);
        let solution = Solution::claim(&self.sides()?, *PROOFS.get(proof)?, *DOUBTS.get(doubt)?);
        let region = if has_region == 0 { Vec::new() } else { self.sides()? };
        let residuals =
            self.list(|body| Some(Residual::new(body.count()?.try_into().ok()?, body.side()?)))?;
        Some(solution.with_evidence(region, residuals))
    }

    fn snapshot(&mut self) -> Option<Snapshot> {
        Some(Snapshot {
            // A search adds to this, and a merge adds many together.
            nodes: self.count().filter(|&nodes| nodes < 1 << 62)?,
            solutions: self.list(Self::solution)?,
            pending: self.list(|body| Some((body.sides()?, body.float()?)))?,
            settled_bounds: self.list(Self::float)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> (Header, Snapshot, Vec<u8>) {
        let sides = [Interval::new(0.1, 0.2), Interval::ENTIRE];
        let proved = Solution::claim(&sides, Proof::Unique, None);
        let snapshot = Snapshot {
            solutions: vec![
                proved.with_evidence(sides.to_vec(), vec![Residual::new(3, sides[0])]),
                Solution::claim(&sides, Proof::Unknown, Some(Doubt::Edge)),
            ],
            pending: vec![(sides.to_vec(), f64::NEG_INFINITY)],
            settled_bounds: vec![1.5],
            nodes: 17,
        };
        let part = vec![Share { split: u64::MAX, count: 3, number: 2 }];
        let header = Header { variables: 2, precision: Some(0.1), part, ..Header::default() };
        let mut bytes = Vec::new();
        write(&mut bytes, &header, &snapshot).unwrap();
        (header, snapshot, bytes)
    }

    #[test]
    fn reads_back_what_it_wrote() {
        let (header, snapshot, bytes) = sample();
        assert_eq!(parse(&bytes).unwrap(), (header, snapshot));
    }

    #[test]
    fn refuses_every_cut_and_every_flipped_bit() {
        let (.., bytes) = sample();
        for position in 0..bytes.len() {
            assert!(parse(&bytes[..position]).is_err());
            for bit in 0..8 {
                let mut damaged = bytes.clone();
                damaged[position] ^= 1 << bit;
                assert!(parse(&damaged).is_err());
            }
        }
    }

    #[test]
    fn every_proof_and_doubt_has_a_code() {
        assert!(Proof::ALL.iter().all(|proof| PROOFS.contains(proof)));
        assert!(Doubt::ALL.iter().all(|&doubt| DOUBTS.contains(&Some(doubt))));
    }
}

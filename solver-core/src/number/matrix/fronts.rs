//! Plans the elimination of a square matrix as a tree of small dense ones, the *fronts* (Duff and
//! Reid, 1983). The order is that of approximate minimum degree (Amestoy, Davis and Duff, 1996),
//! which keeps the factors of a grid sparse.

use super::matching::{Matching, UNMATCHED};
use super::{Matrix, fill};

/// A matrix with this share of its entries is one front, in which any row may give the pivot.
const DENSE_SHARE: f64 = 0.25;
/// A front treats each entry as if its mirror image were one too. If a smaller share than this of
/// them are, as in a triangular matrix,
const LEAST_SYMMETRY: f64 = 0.5;
/// and the fronts would take more than this many updates for each entry, going by rows is quicker.
const MOST_LOPSIDED_UPDATES: usize = 300;
/// It also does better if the waiting remainders would be this many times as large as the factors,
/// as where a few full rows border the matrix.
const MOST_REMAINDERS: usize = 4;

/// Some pivots that are eliminated together. A *place* is a position in the order of elimination.
#[derive(Clone, Debug, Default)]
pub(super) struct Front {
    /// The places of its rows and columns, in order. The first few are the pivots.
    pub(super) places: Vec<u32>,
    pub(super) pivots: usize,
    /// The earlier fronts that leave their remainders to it.
    pub(super) children: Vec<u32>,
}

/// It depends only on where the entries are and on the matching, so it serves many matrices.
#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// For each place, the row and the column of the matrix.
    pub(super) pairs: Vec<[u32; 2]>,
    pub(super) fronts: Vec<Front>,
    /// For each place, the entries whose row or column is eliminated there, and the other no sooner.
    /// Each is its index in the matrix, and the places of its row and column.
    entries: Vec<[u32; 3]>,
    starts: Vec<u32>,
    matching: Matching,
    pattern: (Vec<u32>, Vec<u32>),
    is_worthwhile: bool,
}

impl Plan {
    /// Makes this the plan for `matrix`. Returns `None` unless its rows can be paired off with all
    /// the columns that have entries, and fronts suit its pattern.
    pub(super) fn prepare(&mut self, matrix: &Matrix) -> Option<()> {
        let rows = matrix.rows();
        let mut is_used = vec![false; matrix.columns];
        matrix.entries.iter().for_each(|entry| is_used[entry.0 as usize] = true);
        let used = || (0..).zip(&is_used).filter(|column| *column.1).map(|column| column.0);
        (used().count() == rows).then_some(())?;
        let is_dense = matrix.entries.len() as f64 >= DENSE_SHARE * (rows * rows) as f64;
        let matching = if is_dense {
            let mut row_of = vec![UNMATCHED; matrix.columns];
            used().zip(0..).for_each(|(column, row)| row_of[column as usize] = row);
            Matching { column_of: used().collect(), row_of }
        } else {
            Matching::heaviest(matrix)?
        };
        let columns = matrix.entries.iter().map(|entry| entry.0);
        let (old_ends, old_columns) = &self.pattern;
        if self.matching == matching
            && *old_ends == matrix.ends
            && columns.clone().eq(old_columns.iter().copied())
        {
            return self.is_worthwhile.then_some(());
        }
        let (order, symmetry) = match is_dense {
            true => ((0..rows).collect(), 1.0),
            false => minimum_degree_order(matrix, &matching)?,
        };
        (self.matching, self.pattern) = (matching, (matrix.ends.clone(), columns.collect()));
        self.sort_entries(matrix, &order);
        self.fronts.clear();
        if is_dense {
            let places = (0..rows as u32).collect();
            self.fronts.push(Front { places, pivots: rows, children: Vec::new() });
        } else {
            self.find_fronts();
        }
        let updates = self.fronts.iter().map(|front| front.pivots * front.places.len().pow(2));
        let is_lopsided = symmetry < LEAST_SYMMETRY
            && updates.sum::<usize>() > MOST_LOPSIDED_UPDATES * matrix.entries.len();
        self.is_worthwhile = !is_lopsided && self.has_small_remainders();
        self.is_worthwhile.then_some(())
    }

    fn has_small_remainders(&self) -> bool {
        let (mut factors, mut waiting, mut most) = (0, 0, 0);
        for front in &self.fronts {
            let taken = front.children.iter().map(|&child| &self.fronts[child as usize]);
            waiting -= taken.map(|child| child.border().len().pow(2)).sum::<usize>();
            waiting += front.border().len().pow(2);
            most = most.max(waiting);
            factors += front.places.len().pow(2) - front.border().len().pow(2);
        }
        most <= MOST_REMAINDERS * factors
    }

    /// The entries that go into a front.
    pub(super) fn entries_of(&self, front: &Front) -> &[[u32; 3]] {
        self.entries_at(front.places[0] as usize, front.pivots)
    }

    fn entries_at(&self, first: usize, count: usize) -> &[[u32; 3]] {
        &self.entries[self.starts[first] as usize..self.starts[first + count] as usize]
    }

    fn sort_entries(&mut self, matrix: &Matrix, order: &[usize]) {
        let Matching { column_of, row_of } = &self.matching;
        self.pairs = order.iter().map(|&row| [row as u32, column_of[row]]).collect();
        let mut place_of = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&row, place)| place_of[row] = place);
        let placed = (0..order.len()).flat_map(|row| {
            let place_of = &place_of;
            matrix.span(row).map(move |index| {
                let partner = row_of[matrix.entries[index].0 as usize];
                [index as u32, place_of[row], place_of[partner as usize]]
            })
        });
        // A counting sort. Each start first marks the end of its entries, and moves back as they come.
        fill(&mut self.starts, order.len() + 1, 0);
        placed.clone().for_each(|[_, row, column]| self.starts[row.min(column) as usize] += 1);
        (1..=order.len()).for_each(|place| self.starts[place] += self.starts[place - 1]);
        fill(&mut self.entries, matrix.entries.len(), [0; 3]);
        for entry @ [_, row, column] in placed {
            let start = &mut self.starts[row.min(column) as usize];
            *start -= 1;
            self.entries[*start as usize] = entry;
        }
    }

    /// Eliminating a place joins all its later neighbours. It shares the front of the place before
    /// it, if that front holds them all already.
    fn find_fronts(&mut self) {
        let count = self.pairs.len();
        let (mut waiting, mut marks) = (vec![Vec::<u32>::new(); count], vec![UNMATCHED; count]);
        let mut neighbours = Vec::new();
        for place in 0..count as u32 {
            let mut children = std::mem::take(&mut waiting[place as usize]);
            let own = self.entries_at(place as usize, 1).iter().map(|entry| entry[1].max(entry[2]));
            let inherited = children.iter().flat_map(|&child| self.fronts[child as usize].border());
            neighbours.clear();
            neighbours.extend(
                [place]
                    .into_iter()
                    .chain(own)
                    .chain(inherited.copied())
                    .filter(|&other| std::mem::replace(&mut marks[other as usize], place) != place),
            );
            let last = self.fronts.len().checked_sub(1).filter(|&last| {
                children.last() == Some(&(last as u32))
                    && self.fronts[last].border().len() == neighbours.len()
            });
            if let Some(last) = last {
                children.pop();
                self.fronts[last].pivots += 1;
                self.fronts[last].children.append(&mut children);
            } else {
                neighbours.sort_unstable();
                self.fronts.push(Front { places: neighbours.clone(), pivots: 1, children });
            }
            let index = self.fronts.len() - 1;
            if let Some(&parent) = self.fronts[index].border().first() {
                waiting[parent as usize].push(index as u32);
            }
        }
    }
}

impl Front {
    /// The places that it leaves to later fronts.
    pub(super) fn border(&self) -> &[u32] {
        &self.places[self.pivots..]
    }
}

/// The rows, in the order in which they and their matched columns are to be eliminated, and the
/// share of the entries whose mirror image is one too.
fn minimum_degree_order(matrix: &Matrix, matching: &Matching) -> Option<(Vec<usize>, f64)> {
    let starts: Vec<usize> = [0].iter().chain(&matrix.ends).map(|&end| end as usize).collect();
    let mut partners: Vec<usize> =
        matrix.entries.iter().map(|entry| matching.row_of[entry.0 as usize] as usize).collect();
    (0..matrix.rows()).for_each(|row| partners[matrix.span(row)].sort_unstable());
    let ordered = amd::order(matrix.rows(), &starts, &partners, &amd::Control::default());
    let (order, _, info) = ordered.ok()?;
    let off_diagonal = (info.nz - info.nz_diag).max(1) as f64;
    Some((order, 2.0 - info.nz_a_plus_at as f64 / off_diagonal))
}

//! The ten lines of counts that start a `.nl` file.

use super::source::{Encoding, Source};
use crate::Error;
use crate::model::builder::Values;
use crate::model::limits::{CONSTRAINTS, VARIABLES};

/// No line has more counts than this that matter here.
const COUNTS_PER_LINE: usize = 6;

/// What the segments must agree with.
#[derive(Debug)]
pub(super) struct Header {
    /// By variable.
    pub(super) values: Vec<Values>,
    pub(super) constraints: usize,
    pub(super) logical_constraints: usize,
    pub(super) objectives: usize,
    pub(super) defined_variables: usize,
    /// How many linear terms the constraints have in all, and how many the objectives have.
    pub(super) linear_terms: [usize; 2],
}

impl Header {
    /// Leaves `source` at the first segment, and in the encoding of the segments.
    pub(super) fn read(source: &mut Source<'_>) -> Result<Self, Error> {
        const START: &str = "`g` or `b`, with which a .nl file starts";
        let form = source.letter(START)?;
        if !matches!(form, b'g' | b'b') {
            return Err(source.unexpected(START, &[form]));
        }
        source.skip_line();
        let [variables, constraints, objectives, _, _, logical_constraints] = counts(source, 3)?;
        if variables > VARIABLES || constraints + logical_constraints > CONSTRAINTS {
            let limits = format!("{VARIABLES} variables and {CONSTRAINTS} constraints");
            return Err(source.error(format!("the model is too large: the limits are {limits}")));
        }
        counts(source, 2)?;
        counts(source, 2)?;
        let [in_constraints, in_objectives, in_both, ..] = counts(source, 2)?;
        let [_, _, arithmetic, ..] = counts(source, 2)?;
        let encoding = match (form, arithmetic) {
            (b'g', _) => Encoding::Text,
            // Zero stands for the writer's own byte order, which is nearly always this one.
            (_, 0 | 1) => Encoding::LittleEndian,
            (_, 2) => Encoding::BigEndian,
            _ => return Err(source.error("the numbers of this binary file are not IEEE doubles")),
        };
        let [binary, general, of_both, of_constraints, of_objectives, _] = counts(source, 2)?;
        // The variables come in groups, by where they are nonlinear. The whole ones end each group.
        let nonlinear = in_constraints.max(in_objectives);
        let groups = [
            (0..in_both, of_both),
            (in_both..in_constraints, of_constraints),
            (in_constraints..nonlinear, of_objectives),
            (nonlinear..variables, binary + general),
        ];
        let mut values = vec![Values::Real; variables];
        for (group, wholes) in groups.into_iter().filter(|group| group.1 > 0) {
            if wholes > group.len() || group.end > variables {
                return Err(source.error("there are more whole variables than variables"));
            }
            values[group.end - wholes..group.end].fill(Values::Whole);
        }
        let [in_constraints, in_objectives, ..] = counts(source, 2)?;
        // The lengths of the longest names are of no use, and may exceed that of this file.
        source.skip_line();
        let defined_variables = counts(source, 0)?.iter().sum();
        source.encoding = encoding;
        source.skip_blank_lines();
        Ok(Self {
            values,
            constraints,
            logical_constraints,
            objectives,
            defined_variables,
            linear_terms: [in_constraints, in_objectives],
        })
    }

    pub(super) fn variables(&self) -> usize {
        self.values.len()
    }
}

/// One line, with at least `fewest` counts. Old writers leave out the last ones, which are then zero.
fn counts(source: &mut Source<'_>, fewest: usize) -> Result<[usize; COUNTS_PER_LINE], Error> {
    let mut counts = [0; COUNTS_PER_LINE];
    for (position, count) in counts.iter_mut().enumerate() {
        if position < fewest || !source.is_at_line_end() {
            *count = source.count("a count of the header")?;
        }
    }
    source.skip_line();
    Ok(counts)
}

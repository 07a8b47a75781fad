//! Python's trees of formulas, as a flat list.
//!
//! A model keeps these to be built again, and lets the trees go: Python's garbage collector would
//! visit all their nodes over and over. A list can also be pickled, however deep its formulas are.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString, PyTuple, PyType};
use rustc_hash::FxHashMap;

use crate::failure::FileError;

#[derive(Clone, Copy, FromPyObject, IntoPyObject)]
pub enum Operand {
    #[pyo3(transparent)]
    Whole(i64),
    #[pyo3(transparent)]
    Float(f64),
    /// The place of an earlier instruction. For Python it is in a tuple.
    #[pyo3(transparent)]
    Result((usize,)),
}

/// A `Formula` of `_tree.py`: its operation, its operands and its data.
pub type Instruction = (Py<PyString>, Vec<Operand>, Py<PyAny>);

#[pyclass(module = "solver._native", frozen)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    pub roots: Vec<Operand>,
}

enum Step<'py> {
    Enter(Bound<'py, PyAny>),
    /// A formula, and the count of its operands.
    Leave(Bound<'py, PyAny>, usize),
}

#[pymethods]
impl Program {
    /// Lists each formula under `roots` once, after its operands. A sum that grew in a loop is
    /// very deep, so this keeps a stack of its own.
    #[staticmethod]
    pub fn of(roots: Vec<Bound<'_, PyAny>>) -> PyResult<Self> {
        let (mut instructions, mut done) = (Vec::new(), Vec::new());
        let mut places = FxHashMap::default();
        // The roots keep every formula alive, so no address is used twice.
        let mut waiting: Vec<_> = roots.iter().rev().cloned().map(Step::Enter).collect();
        while let Some(step) = waiting.pop() {
            match step {
                Step::Enter(part) if part.is_instance_of::<PyFloat>() => {
                    done.push(Operand::Float(part.extract()?));
                }
                Step::Enter(part) if part.is_instance_of::<PyInt>() => {
                    done.push(Operand::Whole(part.extract()?));
                }
                Step::Enter(part) => match places.get(&part.as_ptr()) {
                    Some(&place) => done.push(Operand::Result((place,))),
                    None => {
                        let operands = part.getattr(intern!(part.py(), "_operands"))?;
                        let operands = operands.cast_into::<PyTuple>()?;
                        waiting.push(Step::Leave(part, operands.len()));
                        waiting.extend(operands.iter().rev().map(Step::Enter));
                    }
                },
                Step::Leave(part, count) => {
                    let operation = part.getattr(intern!(part.py(), "_operation"))?.cast_into()?;
                    let data = part.getattr(intern!(part.py(), "_data"))?;
                    let (operands, place) =
                        (done.split_off(done.len() - count), instructions.len());
                    instructions.push((operation.unbind(), operands, data.unbind()));
                    places.insert(part.as_ptr(), place);
                    done.push(Operand::Result((place,)));
                }
            }
        }
        Ok(Self { instructions, roots: done })
    }

    #[new]
    fn new(instructions: Vec<Instruction>, roots: Vec<Operand>) -> PyResult<Self> {
        let lists = instructions.iter().map(|(_, operands, _)| operands).chain([&roots]);
        let looks_ahead = |(place, operands): (usize, &Vec<Operand>)| {
            operands.iter().any(|one| matches!(one, Operand::Result((at,)) if *at >= place))
        };
        if lists.enumerate().any(looks_ahead) {
            return Err(FileError::new_err("a pickled formula is damaged"));
        }
        Ok(Self { instructions, roots })
    }

    fn contents(&self, python: Python<'_>) -> (Vec<Instruction>, Vec<Operand>) {
        let copy = |(operation, operands, data): &Instruction| {
            (operation.clone_ref(python), operands.clone(), data.clone_ref(python))
        };
        (self.instructions.iter().map(copy).collect(), self.roots.clone())
    }

    fn __reduce__<'py>(
        &self,
        python: Python<'py>,
    ) -> (Bound<'py, PyType>, (Vec<Instruction>, Vec<Operand>)) {
        (python.get_type::<Self>(), self.contents(python))
    }
}

//! Builds the system that proofs work on.

use solver_symbolic::graph::{NodeId, Shapes};

use super::{Atom, System};
use crate::compile::parts::Parts;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::quantify::Deciders;
use crate::tape::{Lowering, Run};

impl System {
    pub(in crate::compile) fn new(problem: &mut Problem, parts: &Parts) -> Self {
        let mut lowering = Lowering::exact(problem);
        let graph = &mut problem.graph;
        let conditions = parts.conditions.iter().map(|&condition| lowering.lower(graph, condition));
        let mut system = Self { conditions: conditions.collect(), ..Self::default() };
        for compared in &parts.comparisons {
            system.atom_of.insert(
                lowering.lower(graph, compared.condition.simplified),
                system.atoms.len() as u32,
            );
            system.atoms.push(Atom {
                slot: lowering.lower(graph, compared.function.simplified),
                target: compared.target,
                equation: compared.equation,
                required: compared.required,
                constraint: compared.constraint as u32,
                node: compared.condition.written,
                entries: Run::default(),
            });
        }
        system.objective = parts.objective.map(|function| Atom {
            slot: lowering.lower(graph, function.simplified),
            target: Interval::ENTIRE,
            equation: false,
            required: true,
            constraint: 0,
            node: NodeId::TRUE,
            entries: Run::default(),
        });
        system.value_steps = lowering.tape.steps.len();
        let mut shapes = Shapes::default();
        let functions =
            parts.comparisons.iter().map(|compared| compared.function).chain(parts.objective);
        for (atom, function) in system.atoms.iter_mut().chain(&mut system.objective).zip(functions)
        {
            let start = system.entries.len();
            for partial in shapes.gradient(graph, function.written) {
                system.entries.push((
                    lowering.lower(graph, partial.input),
                    lowering.lower(graph, partial.derivative),
                ));
                system.derivatives.push(partial.derivative);
            }
            atom.entries = Run::since(start, &system.entries);
        }
        (system.tape, system.slots) = (lowering.tape, lowering.slots);
        system.has_kinks = system.tape.steps.iter().any(|step| step.is_piecewise());
        system.value_work = system.tape.work(system.value_steps);
        system.derivative_work = system.tape.work(system.tape.steps.len());
        system.deciders = Deciders::of(&system.tape, &problem.tables);
        system
    }
}

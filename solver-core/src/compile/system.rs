//! Builds the system that proofs work on.

use solver_symbolic::graph::NodeId;

use super::parts::Parts;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::prove::{Atom, System};
use crate::tape::{Lowering, Run};

pub(super) fn build(problem: &mut Problem, parts: &Parts) -> System {
    let mut lowering = Lowering::exact(problem);
    let graph = &mut problem.graph;
    let mut system = System::default();
    system.conditions =
        parts.conditions.iter().map(|&condition| lowering.lower(graph, condition)).collect();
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
    let functions =
        parts.comparisons.iter().map(|compared| compared.function).chain(parts.objective);
    for (atom, function) in system.atoms.iter_mut().chain(&mut system.objective).zip(functions) {
        let start = system.entries.len();
        for partial in graph.gradient(function.written) {
            system.entries.push((
                lowering.lower(graph, partial.input),
                lowering.lower(graph, partial.derivative),
            ));
        }
        atom.entries = Run::since(start, &system.entries);
    }
    system.tape = lowering.tape;
    system.has_kinks = system.tape.steps.iter().any(|step| step.is_piecewise());
    let cost = |slot: usize| u64::from(2 * system.tape.cost(slot).0 + system.tape.cost(slot).1);
    system.costs = [system.value_steps, system.tape.steps.len()]
        .map(|end| 20 + (0..end).map(cost).sum::<u64>());
    system
}

//! Picks the strategy for a problem.

use crate::error::Error;
use crate::function::tape::{Op, Tape};
use crate::problem::Problem;
use crate::search::accelerators::{Accelerator, Accelerators};
use crate::search::settings::{Goal, Method, Settings};
use crate::search::{Layout, Race, Strategy};
use crate::strategies::boxes::{Boxes, Weights};
use crate::strategies::faces::Faces;
use crate::strategies::fit::Fit;
use crate::strategies::relaxed::Relaxed;
use crate::strategies::simplicial::Simplicial;

/// With more variables than this, constraints are mostly better served by a linear program.
const FEW_VARIABLES: usize = 4;
/// The work that a leader does before its rival is set up, in about nanoseconds.
const HEAD_START: u64 = 300_000;

/// These give up a point only if it is infeasible, or its value is above the best for every choice of
/// the tape's constants. So on a summary they keep the minimizers of the sum itself, which those that
/// reason from a minimizer's derivatives would not.
const BY_VALUE: Accelerators = Accelerators::NONE
    .with(Accelerator::RuleC)
    .with(Accelerator::Multisection)
    .with(Accelerator::ReverseMode)
    .with(Accelerator::LocalSearch)
    .with(Accelerator::Propagation)
    .with(Accelerator::MeanValue)
    .with(Accelerator::CenteredPruning)
    .with(Accelerator::SecondOrderForm)
    .with(Accelerator::Lagrangian);

/// `saved` is the layout of a checkpoint that is to be resumed. `Method::Auto` goes on with the
/// strategy that wrote it, whatever it would choose today. A strategy of another layout makes the
/// caller refuse the file.
pub(super) fn strategy<'a>(
    problem: &'a Problem,
    settings: &'a Settings,
    saved: Option<&Layout>,
) -> Result<Box<dyn Strategy + 'a>, Error> {
    Ok(match (settings.method, saved.map(|layout| (layout.name.as_str(), layout.words))) {
        (Method::Simplicial(test), _) => Box::new(Simplicial::new(problem, settings, test)?),
        (Method::Boxes(tools), _) => Box::new(Boxes::new(problem, settings, Some(tools))),
        (Method::Auto, _) if settings.summary.is_some() && settings.goal == Goal::AllOptimizers => {
            Box::new(Boxes::new(problem, settings, Some(BY_VALUE)))
        }
        (Method::Auto, Some(("box/1", _))) => led_by_boxes(problem, settings),
        (Method::Auto, Some((Relaxed::LAYOUT, words))) => {
            match Relaxed::new(problem, settings, Some(words)) {
                Some(relaxed) => led_by_relaxation(relaxed, problem, settings),
                None => led_by_boxes(problem, settings),
            }
        }
        (Method::Auto, _) => automatic(problem, settings, saved),
    })
}

fn automatic<'a>(
    problem: &'a Problem,
    settings: &'a Settings,
    saved: Option<&Layout>,
) -> Box<dyn Strategy + 'a> {
    if let Some(faces) = Faces::new(problem, settings) {
        return Box::new(faces);
    }
    if let Some(weights) = Weights::new(problem, settings, saved) {
        return Box::new(weights);
    }
    let large = !problem.constraints.is_empty() && problem.variables() > FEW_VARIABLES;
    let relaxed =
        (large && may_relax(problem, settings)).then(|| Relaxed::new(problem, settings, None));
    match relaxed.flatten().filter(Relaxed::is_promising) {
        Some(relaxed) => led_by_relaxation(relaxed, problem, settings),
        None => led_by_boxes(problem, settings),
    }
}

/// A smooth function of continuous variables without constraints is left to the boxes alone.
fn may_relax(problem: &Problem, settings: &Settings) -> bool {
    let kinked = || has_kinks(&problem.objective);
    settings.goal == Goal::Value
        && problem.region.simplices().next().is_none()
        && (!problem.constraints.is_empty() || problem.region.integer.contains(&true) || kinked())
}

/// Only the steps of the value count: the test of a power's domain has a `Max` too.
fn has_kinks(tape: &Tape) -> bool {
    let mut used = vec![false; tape.first_step() + tape.ends[0]];
    used[tape.objective().value as usize] = true;
    tape.steps[..tape.ends[0]].iter().enumerate().rev().any(|(index, step)| {
        let counts = used[tape.first_step() + index];
        for operand in [step.a, step.b, step.c].into_iter().take(step.op.arity()) {
            used[operand as usize] |= counts;
        }
        counts && matches!(step.op, Op::Abs | Op::Max)
    })
}

fn led_by_boxes<'a>(problem: &'a Problem, settings: &'a Settings) -> Box<dyn Strategy + 'a> {
    let boxes = Boxes::new(problem, settings, None);
    if !may_relax(problem, settings) {
        return Fit::or_boxes(problem, settings, boxes);
    }
    Box::new(Race::new(boxes, HEAD_START, move || Relaxed::new(problem, settings, None)))
}

fn led_by_relaxation<'a>(
    relaxed: Relaxed<'a>,
    problem: &'a Problem,
    settings: &'a Settings,
) -> Box<dyn Strategy + 'a> {
    Box::new(Race::new(relaxed, 10 * HEAD_START, move || Some(Boxes::new(problem, settings, None))))
}

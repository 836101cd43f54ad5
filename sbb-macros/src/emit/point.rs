//! The value and gradient of an objective in plain floats, as a user would write them: with real
//! loops, and with no slots.

use std::fmt::Write;

use sbb_graph::{Node, OUTSIDE, Op, Program, Stage, Template};

use super::kernel::arguments;

/// The time to optimize a function grows faster than its length. A larger one runs in pieces.
const MOST_STEPS: usize = 600;

/// By slot, whether a NaN there might vanish on its way to the results.
fn may_vanish(program: &Program) -> Vec<bool> {
    use Op::*;
    let first = program.first_step() as usize;
    let mut marked = vec![false; first + program.ends[1]];
    for (place, step) in program.steps[..program.ends[1]].iter().enumerate().rev() {
        let passes_it_on = matches!(step.op, Add | Sub | Mul | Scale | Div | Neg | Recip | Square)
            || matches!(step.op, Sqrt | Exp | ExpM1 | Ln | Ln1p | Sin | Cos | Tanh | Abs | Sum)
            || step.op == Powi && step.c != 0;
        if marked[first + place] || !passes_it_on {
            step.operands().for_each(|operand| marked[operand as usize] = true);
        }
    }
    marked
}

/// A constant is read where it is used, or the optimizer would hold them all from the start.
fn name(template: &Template, slot: u32) -> String {
    let Template { program, constant_scopes, .. } = template;
    let Some(&place) = program.kept.get(slot.wrapping_sub(program.variables) as usize) else {
        return format!("__v{slot}");
    };
    let scope = constant_scopes[place as usize];
    format!("__c{scope}[{}]", slot as usize - template.constants_of(scope).start)
}

fn value(template: &Template, step: Node, needs_care: bool) -> String {
    let (op, [a, b]) = (step.op, [step.a, step.b].map(|slot| name(template, slot)));
    let operator =
        [(Op::Add, '+'), (Op::Sub, '-'), (Op::Scale, '*'), (Op::Mul, '*'), (Op::Div, '/')];
    match operator.iter().find(|entry| entry.0 == op) {
        Some((_, operator)) if !needs_care => format!("{a} {operator} {b}"),
        _ if op == Op::Square => format!("{a} * {a}"),
        _ => {
            let arguments = arguments(step, |slot| name(template, slot));
            format!("<__A as __sbb::Arithmetic>::{}{arguments}", op.method().unwrap_or_default())
        }
    }
}

/// The code for the steps at `places`. Exponentials that do not wait for each other run together.
fn statements(template: &Template, mut places: Vec<usize>, careful: &[bool]) -> String {
    let (program, first) = (&template.program, template.program.first_step() as usize);
    let is_exp = |place: usize| program.steps[place].op == Op::Exp;
    let mut levels = vec![0; first + program.ends[1]];
    for &place in &places {
        let below = program.steps[place].operands().map(|slot| levels[slot as usize]).max();
        levels[first + place] = below.unwrap_or(0) + usize::from(is_exp(place));
    }
    let key = |&place: &usize| (levels[first + place], !is_exp(place));
    places.sort_by_key(key);
    let mut code = String::new();
    for group in places.chunk_by(|a, b| key(a) == key(b)).flat_map(|level| level.chunks(4)) {
        if group.len() >= 3 && is_exp(group[0]) {
            let results: String =
                group.iter().map(|place| format!("__v{},", first + place)).collect();
            let operands = group.iter().cycle().take(4).map(|&place| program.steps[place].a);
            let operands: String = operands.map(|slot| format!("__v{slot},")).collect();
            _ = write!(code, "let [{results} ..] = __exp([{operands}]);");
            continue;
        }
        for (slot, step) in group.iter().map(|&place| (first + place, program.steps[place])) {
            _ = write!(code, "let __v{slot} = {};", value(template, step, careful[slot]));
        }
    }
    code
}

/// The type `__Formula`, which implements `Formula`.
pub(super) fn formula(template: &Template) -> Option<String> {
    let Template { program, blocks, .. } = template;
    if program.ends[1] > MOST_STEPS {
        return None;
    }
    let (variables, first) = (program.variables as usize, program.first_step() as usize);
    let careful = may_vanish(program);
    let row = &program.rows[0];
    let outside = template.constants_of(OUTSIDE).len();
    let mut code = format!("let (__x, __c0) = (&__x[..{variables}], &__constants[..{outside}]);");
    (0..variables).for_each(|slot| _ = write!(code, "let __v{slot} = __x[{slot}];"));
    for Stage { scope, blocks: own, totals } in template.stages(1) {
        let places = own.into_iter().flat_map(|block| blocks[block].steps.clone());
        let mut body = statements(template, places.collect(), &careful);
        for place in totals {
            let (slot, Node { op, a, .. }) = (first + place, program.steps[place]);
            let (neutral, joint) = if op == Op::Sum { (0, Op::Add) } else { (1, Op::Min) };
            let total = Node { op: joint, a: slot as u32, b: a, c: 0 };
            _ = write!(code, "let mut __v{slot}: __A = {neutral}.0;");
            _ = write!(body, "__v{slot} = {};", value(template, total, false));
        }
        let width = |scope: u32| template.constants_of(scope).len();
        let start: String =
            (1..scope).map(|at| format!("+ __counts[{at}] * {}", width(at))).collect();
        let passes = match width(scope) {
            0 => format!("0..__counts[{scope}]"),
            width => format!(
                "__constants[{outside} {start}..][..__counts[{scope}] * {width}].as_chunks::<{width}>().0"
            ),
        };
        code += &match scope {
            OUTSIDE => body,
            _ => format!("for __c{scope} in {passes} {{ {body} }}"),
        };
    }
    let mut gradient = vec!["0.0".to_owned(); variables];
    row.gradient.iter().for_each(|&(i, slot)| gradient[i as usize] = name(template, slot));
    Some(format!(
        "struct __Formula;
        impl __sbb::Formula<{variables}> for __Formula {{
            #[inline(always)]
            fn at(
                __x: &[__A], __constants: &[__A], __counts: &[__Index], __exp: impl ::core::ops::Fn([__A; 4]) -> [__A; 4]
            ) -> ([__A; 2], [__A; {variables}]) {{
                {code}
                ([{}, {}], [{}])
            }}
        }}",
        name(template, row.value),
        name(template, row.defined),
        gradient.join(",")
    ))
}

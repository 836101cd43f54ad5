//! From a file that has been read to a model of the library.
//!
//! Every number is the f64 in the file. No two are combined here, so nothing is rounded.

use sbb::model::{Condition, Expr, Model};

use crate::nl::{File, Function, Node, Operator};

/// So many nodes are translated between two looks at the limits.
const PERIOD: usize = 1024;

/// A model with the variables of `file` alone.
pub(crate) fn variables(file: &File, names: &[String]) -> (Model, Vec<Expr>) {
    let mut model = Model::new();
    let mut variables = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let [lo, hi] = bounds(file, index).unwrap_or_else(|| {
            // Bounds that cross are no fault in AMPL: they make the model infeasible.
            model.subject_to(false.into());
            [0.0; 2]
        });
        variables.push(match file.header.is_integer(index) {
            true => model.integer(name, lo..=hi),
            false => model.variable(name, lo..=hi),
        });
    }
    (model, variables)
}

/// The model of `file` with this `objective`, counted from 0, unless `stop` says yes on the way.
pub(crate) fn model(
    file: &File,
    names: &[String],
    objective: Option<usize>,
    stop: &dyn Fn() -> bool,
) -> Option<Model> {
    let ((mut model, mut variables), mut nodes) = (variables(file, names), 0_usize);
    let go_on = &mut || {
        nodes += 1;
        (!nodes.is_multiple_of(PERIOD) || !stop()).then_some(())
    };
    variables.resize(names.len() + file.definitions.len(), Expr::from(0.0));
    for (index, function) in &file.definitions {
        variables[*index] = value(file, function, &variables, go_on)?;
    }
    for (function, &[lo, hi]) in file.constraints.iter().zip(&file.ranges) {
        let body = value(file, function, &variables, go_on)?;
        if lo == f64::INFINITY || hi == f64::NEG_INFINITY {
            model.subject_to(false.into());
        } else if lo == hi {
            model.subject_to(body.equals(lo));
        } else {
            let sides = [lo.is_finite().then(|| body.ge(lo)), hi.is_finite().then(|| body.le(hi))];
            sides.into_iter().flatten().for_each(|side| model.subject_to(side));
        }
    }
    if let Some(index) = objective {
        let body = value(file, &file.objectives[index], &variables, go_on)?;
        if file.maximize[index] {
            model.maximize(body)
        } else {
            model.minimize(body)
        };
    }
    Some(model)
}

/// The nearest point within the bounds to the file's starting point, if it has one.
pub(crate) fn start(file: &File) -> Option<Vec<f64>> {
    let mut point = vec![0.0; file.header.variables];
    let given = file.start.iter().filter(|(_, value)| value.is_finite());
    given.for_each(|&(index, value)| point[index] = value);
    for (index, x) in point.iter_mut().enumerate() {
        let [lo, hi] = bounds(file, index)?;
        *x = if file.header.is_integer(index) { x.round() } else { *x }.clamp(lo, hi);
    }
    (!file.start.is_empty()).then_some(point)
}

/// `None` if the variable can take no value.
fn bounds(file: &File, variable: usize) -> Option<[f64; 2]> {
    let [mut lo, mut hi] = file.bounds[variable];
    if file.header.is_binary(variable) {
        (lo, hi) = (lo.max(0.0), hi.min(1.0));
    }
    if file.header.is_integer(variable) {
        (lo, hi) = (lo.ceil(), hi.floor());
    }
    (lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY).then_some([lo, hi])
}

/// The values of the nodes so far. The reader has checked that each operator finds its operands.
#[derive(Default)]
struct Stack {
    /// Each with its f64, if it is written as one.
    numbers: Vec<(Expr, Option<f64>)>,
    conditions: Vec<Condition>,
}

fn value(
    file: &File,
    function: &Function,
    variables: &[Expr],
    go_on: &mut dyn FnMut() -> Option<()>,
) -> Option<Expr> {
    let mut stack = Stack::default();
    for &node in &file.nodes[function.nodes.clone()] {
        go_on()?;
        match node {
            Node::Number(x) => stack.numbers.push((x.into(), Some(x))),
            Node::Variable(index) => stack.numbers.push((variables[index], None)),
            Node::Truth(holds) => stack.conditions.push(holds.into()),
            Node::Apply(operator, count) => stack.apply(operator, count),
        }
    }
    let nonlinear = stack.numbers.pop().filter(|(_, written)| *written != Some(0.0));
    // A coefficient of zero only marks a variable of the nonlinear part.
    let terms = file.terms[function.terms.clone()].iter().filter(|term| term.1 != 0.0);
    let linear =
        terms.map(|&(index, coefficient)| go_on().map(|()| coefficient * variables[index]));
    nonlinear.map(|(value, _)| Some(value)).into_iter().chain(linear).sum()
}

impl Stack {
    fn apply(&mut self, operator: Operator, count: usize) {
        use Operator::*;
        let tests = match operator {
            Not | Or | And | Equivalent | Implies | All | Any => count,
            If => 1,
            _ => 0,
        };
        let starts = (self.numbers.len() - (count - tests), self.conditions.len() - tests);
        let result = apply(operator, &self.numbers[starts.0..], &self.conditions[starts.1..]);
        self.numbers.truncate(starts.0);
        self.conditions.truncate(starts.1);
        match result {
            Value::Number(value) => self.numbers.push((value, None)),
            Value::Truth(condition) => self.conditions.push(condition),
        }
    }
}

enum Value {
    Number(Expr),
    Truth(Condition),
}

fn apply(operator: Operator, numbers: &[(Expr, Option<f64>)], tests: &[Condition]) -> Value {
    use Operator::*;
    let (a, b) = (|| numbers[0].0, || numbers[1].0);
    let rest = || numbers[1..].iter().map(|number| number.0);
    Value::Number(match operator {
        Floor => a().floor(),
        Ceil => a().ceil(),
        Abs => a().abs(),
        Negate => -a(),
        Square => a().powi(2),
        Sqrt => a().sqrt(),
        Log10 => a().log10(),
        Log => a().ln(),
        Exp => a().exp(),
        Sin => a().sin(),
        Cos => a().cos(),
        Tan => a().tan(),
        Asin => a().asin(),
        Acos => a().acos(),
        Atan => a().atan(),
        Sinh => a().sinh(),
        Cosh => a().cosh(),
        Tanh => a().tanh(),
        Asinh => a().asinh(),
        Acosh => a().acosh(),
        Atanh => a().atanh(),
        Add => a() + b(),
        Subtract => a() - b(),
        Multiply => a() * b(),
        Divide => a() / b(),
        Power => match numbers[1].1 {
            Some(power) if power.fract() == 0.0 && power.abs() < 1e9 => a().powi(power as i32),
            _ => a().powf(b()),
        },
        Remainder => a() - b() * (a() / b()).trunc(),
        Quotient => (a() / b()).trunc(),
        Excess => (a() - b()).max(0.0),
        Atan2 => a().atan2(b()),
        Truncate => truncated(a(), numbers[1].1.unwrap_or(0.0) as i32),
        Min => rest().fold(a(), Expr::min),
        Max => rest().fold(a(), Expr::max),
        Sum => numbers.iter().map(|number| number.0).sum(),
        If => tests[0].select(a(), b()),
        PiecewiseLinear => piecewise_linear(numbers),
        Less => return Value::Truth(a().lt(b())),
        AtMost => return Value::Truth(a().le(b())),
        Equal => return Value::Truth(a().equals(b())),
        AtLeast => return Value::Truth(a().ge(b())),
        Greater => return Value::Truth(a().gt(b())),
        Unequal => return Value::Truth(!a().equals(b())),
        Not => return Value::Truth(!tests[0]),
        Or | Any => return Value::Truth(tests[1..].iter().fold(tests[0], |any, &one| any | one)),
        And | All => return Value::Truth(tests[1..].iter().fold(tests[0], |all, &one| all & one)),
        Equivalent => return Value::Truth(tests[0] & tests[1] | !tests[0] & !tests[1]),
        Implies => return Value::Truth(tests[0] & tests[1] | !tests[0] & tests[2]),
    })
}

fn truncated(x: Expr, places: i32) -> Expr {
    let scale = Expr::from(10.0).powi(places.abs());
    match places {
        0 => x.trunc(),
        1.. => (x * scale).trunc() / scale,
        _ => (x / scale).trunc() * scale,
    }
}

/// The operands are slopes and breakpoints in turn, then the argument. The value is 0 at 0.
fn piecewise_linear(operands: &[(Expr, Option<f64>)]) -> Expr {
    let (constants, x) = (&operands[..operands.len() - 1], operands[operands.len() - 1].0);
    let piece = |slope: usize| {
        let lo = slope.checked_sub(1).and_then(|before| constants[before].1);
        let hi = constants.get(slope + 1).and_then(|after| after.1);
        let above = lo.map_or(x, |lo| x.max(lo));
        let origin = 0_f64.max(lo.unwrap_or(0.0)).min(hi.unwrap_or(f64::INFINITY));
        constants[slope].0 * (hi.map_or(above, |hi| above.min(hi)) - origin)
    };
    (0..constants.len()).step_by(2).map(piece).sum()
}

//! Expressions, from the file's prefix order to postfix, with their types checked.

use super::source::{Fault, Source, shown};

/// The most operators that may stand around one operand.
pub(super) const DEEPEST: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    Number(f64),
    Truth(bool),
    /// Defined variables are numbered after the others.
    Variable(usize),
    /// It applies to this many values before it.
    Apply(Operator, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Type {
    Number,
    Truth,
}

/// How many operands an operator has, and of which types.
#[derive(Clone, Copy)]
enum Operands {
    Fixed(&'static [Type]),
    /// Their number is in the file, and is at least this.
    List(Type, usize),
    /// Slopes and breakpoints in turn, then the argument.
    Pieces,
}

use Operands::{Fixed, List, Pieces};
use Type::{Number, Truth};

const ONE: Operands = Fixed(&[Number]);
const TWO: Operands = Fixed(&[Number, Number]);

macro_rules! operators {
    ($($result:ident from $operands:expr => $($code:pat = $name:ident),*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Operator { $($($name,)*)* }

        fn operator(code: i64) -> Option<(Operator, Type, Operands)> {
            match code {
                $($($code => Some((Operator::$name, $result, $operands)),)*)*
                _ => None,
            }
        }
    };
}

operators! {
    Number from ONE => 13 = Floor, 14 = Ceil, 15 = Abs, 16 = Negate, 77 = Square, 39 = Sqrt;
    Number from ONE => 42 = Log10, 43 = Log, 44 = Exp;
    Number from ONE => 41 = Sin, 46 = Cos, 38 = Tan, 51 = Asin, 53 = Acos, 49 = Atan;
    Number from ONE => 40 = Sinh, 45 = Cosh, 37 = Tanh, 50 = Asinh, 52 = Acosh, 47 = Atanh;
    Number from TWO => 0 = Add, 1 = Subtract, 2 = Multiply, 3 = Divide, 5 | 76 | 78 = Power;
    Number from TWO => 4 = Remainder, 55 = Quotient, 6 = Excess, 48 = Atan2, 58 = Truncate;
    Number from List(Number, 1) => 11 = Min, 12 = Max, 54 = Sum;
    Number from Fixed(&[Truth, Number, Number]) => 35 = If;
    Number from Pieces => 64 = PiecewiseLinear;
    Truth from TWO => 22 = Less, 23 = AtMost, 24 = Equal, 28 = AtLeast, 29 = Greater, 30 = Unequal;
    Truth from Fixed(&[Truth]) => 34 = Not;
    Truth from Fixed(&[Truth, Truth]) => 20 = Or, 21 = And, 73 = Equivalent;
    Truth from Fixed(&[Truth, Truth, Truth]) => 72 = Implies;
    Truth from List(Truth, 1) => 70 = All, 71 = Any;
}

/// Why sbb has no operator with this number.
fn refusal(code: i64) -> String {
    let name = match code {
        56 => return "`precision` is not supported".into(),
        57 => return "`round` is not supported; write floor(x + 0.5)".into(),
        65 => return "`if` with strings is not supported".into(),
        59 => "count",
        60 | 61 => "numberof",
        62 | 67 => "atleast",
        63 | 68 => "atmost",
        66 | 69 => "exactly",
        74 | 75 => "alldiff",
        _ => return format!("there is no operator o{code}"),
    };
    format!("`{name}` is constraint programming, which is not supported")
}

/// An operator whose operands are being read.
struct Pending {
    operator: Operator,
    operands: Operands,
    count: usize,
    read: usize,
}

impl Pending {
    fn next_type(&self) -> Type {
        match self.operands {
            Fixed(types) => types[self.read],
            List(each, _) => each,
            Pieces => Number,
        }
    }
}

/// Appends one numeric expression to `nodes`. `usable` tells which variables exist so far.
pub(super) fn read(
    source: &mut Source<'_>,
    usable: &[bool],
    nodes: &mut Vec<Node>,
) -> Result<(), Fault> {
    let mut open: Vec<Pending> = Vec::new();
    loop {
        let wanted = open.last().map_or(Number, Pending::next_type);
        match source.key("the end of an expression")? {
            b'o' if open.len() == DEEPEST => {
                return source.refuse(format!("operators nest deeper than the limit of {DEEPEST}"));
            }
            b'o' => {
                open.push(begin(source, wanted, nodes)?);
                continue;
            }
            b'v' if wanted == Number => {
                nodes.push(Node::Variable(variable(source, usable)?));
                source.end_line()?;
            }
            b'f' => return source.refuse("imported functions are not supported"),
            b'v' => return source.refuse("expected a condition, but found a variable"),
            key if wanted == Number => nodes.push(Node::Number(constant(source, key)?)),
            key => nodes.push(Node::Truth(constant(source, key)? != 0.0)),
        }
        loop {
            let Some(last) = open.last_mut() else { return Ok(()) };
            last.read += 1;
            if last.read < last.count {
                break;
            }
            if last.operator == Operator::Truncate && !is_small_whole(nodes.last()) {
                return source.refuse("`trunc` needs a fixed number of places, from -300 to 300");
            }
            nodes.push(Node::Apply(last.operator, last.count));
            open.pop();
        }
    }
}

fn is_small_whole(node: Option<&Node>) -> bool {
    matches!(node, Some(Node::Number(x)) if x.fract() == 0.0 && x.abs() <= 300.0)
}

/// The number of a variable, or of a defined variable that has been defined.
pub(super) fn variable(source: &mut Source<'_>, usable: &[bool]) -> Result<usize, Fault> {
    match source.below(usable.len(), "a variable's number")? {
        index if usable[index] => Ok(index),
        index => source.refuse(format!("the defined variable v{index} is used before its segment")),
    }
}

fn constant(source: &mut Source<'_>, key: u8) -> Result<f64, Fault> {
    let value = match key {
        b'n' => source.finite("a number")?,
        b's' => source.short("a whole number")? as f64,
        b'l' => source.integer("a whole number")? as f64,
        _ => return source.refuse(format!("expected an operand, but found {}", shown(&[key]))),
    };
    source.end_line().map(|()| value)
}

/// Reads an operator, up to its first operand that is an expression.
fn begin(source: &mut Source<'_>, wanted: Type, nodes: &mut Vec<Node>) -> Result<Pending, Fault> {
    let code = source.opcode()?;
    let Some((operator, result, operands)) = operator(code) else {
        return source.refuse(refusal(code));
    };
    if result != wanted {
        let kind = if wanted == Number { "a number" } else { "a condition" };
        return source.refuse(format!("expected {kind}, which o{code} does not give"));
    }
    source.end_line()?;
    let mut length = |least: usize| {
        source.goes_on();
        let count = source.count("the number of operands")?;
        if count < least {
            let name = format!("{operator:?}").to_lowercase();
            return source.refuse(format!("`{name}` has {count} operands, but needs {least}"));
        }
        source.end_line().map(|()| count)
    };
    let (count, read) = match operands {
        Fixed(types) => (types.len(), 0),
        List(_, least) => (length(least)?, 0),
        Pieces => {
            let constants = 2 * length(2)? - 1;
            pieces(source, constants, nodes)?;
            (constants + 1, constants)
        }
    };
    Ok(Pending { operator, operands, count, read })
}

fn pieces(source: &mut Source<'_>, constants: usize, nodes: &mut Vec<Node>) -> Result<(), Fault> {
    let mut breakpoint = f64::NEG_INFINITY;
    for index in 0..constants {
        let key = source.key("a slope or a breakpoint")?;
        let value = constant(source, key)?;
        if index % 2 == 1 && value < std::mem::replace(&mut breakpoint, value) {
            return source.refuse("the breakpoints of a piecewise-linear term must not fall");
        }
        nodes.push(Node::Number(value));
    }
    Ok(())
}

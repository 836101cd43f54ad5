//! What a generated function means, and its exact value at a point.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::rc::Rc;

use rug::Float;

use crate::real::{Missing, Real, Value};

pub type Tree = Rc<Node>;
pub type View = fn(&[(f64, f64)]) -> Vec<(f64, f64)>;

/// A truth value is 0 or 1. Something undefined matters only where its value is used.
pub enum Node {
    Variable(usize),
    /// A place in [`Data::numbers`].
    Datum(usize),
    Exact(f64),
    /// A literal, or the name of a constant of `std`, with its nearest f64.
    Inexact(String, f64),
    /// An operator or a method of `f64`, by name.
    Call(&'static str, Vec<Tree>),
    If(Tree, Tree, Tree),
    /// The value that the nearest `Bind` or `Fold` around it gave to this name.
    Name(usize),
    Bind(Vec<(usize, Tree)>, Tree),
    /// Over a view of [`Data::samples`]. The names are those of the running value and of a pair.
    Fold {
        view: View,
        names: [usize; 3],
        first: Tree,
        next: Tree,
    },
}

/// The run-time arguments of a generated function.
#[derive(Clone, Debug)]
pub struct Data {
    /// The three parameters, then the two marked points.
    pub numbers: Vec<f64>,
    pub samples: Vec<(f64, f64)>,
    /// An answer must hold whether literals mean their decimals or their nearest floats.
    pub decimal: bool,
}

impl Data {
    pub fn parameters(&self) -> &[f64; 3] {
        self.numbers.first_chunk().unwrap()
    }

    pub fn marks<const N: usize>(&self) -> &[[f64; N]; 2] {
        self.numbers[3..].as_chunks().0.first_chunk().unwrap()
    }

    pub fn value(&self, tree: &Node, x: &[Real]) -> Value {
        Evaluation { data: self, x, names: Vec::new() }.value(tree)
    }
}

struct Evaluation<'a> {
    data: &'a Data,
    x: &'a [Real],
    names: Vec<(usize, Value)>,
}

impl Evaluation<'_> {
    fn value(&mut self, node: &Node) -> Value {
        match node {
            Node::Variable(i) => Ok(self.x[*i].clone()),
            Node::Datum(i) => Ok(self.data.numbers[*i].into()),
            Node::Inexact(text, _) if self.data.decimal => Ok(match text.as_str() {
                "PI" => Real::pi(),
                "FRAC_PI_2" => &Real::pi() * &0.5.into(),
                "E" => Real::from(1.0).rising(Float::exp_round),
                "SQRT_2" => Real::from(2.0).rising(Float::sqrt_round),
                text => Real::decimal(text),
            }),
            Node::Exact(value) | Node::Inexact(_, value) => Ok((*value).into()),
            Node::Call(name, operands) => {
                let values: Vec<Value> = operands.iter().map(|tree| self.value(tree)).collect();
                match values.iter().filter_map(|value| value.as_ref().err()).min() {
                    Some(&missing) => Err(missing),
                    None => call(name, &values.into_iter().flatten().collect::<Vec<_>>())?.tamed(),
                }
            }
            Node::If(condition, then, otherwise) => match self.value(condition) {
                // A condition between identical arms is not used, and equal values may be identical.
                Err(Missing::Undefined) => match (self.value(then), self.value(otherwise)) {
                    (Ok(a), Ok(b)) if a.differs(&b) => Err(Missing::Undefined),
                    (Err(Missing::Undefined), _) | (_, Err(Missing::Undefined)) => {
                        Err(Missing::Undefined)
                    }
                    _ => Err(Missing::Unknown),
                },
                truth => self.value(if truth?.sign()? == Greater { then } else { otherwise }),
            },
            Node::Name(name) => self.names.iter().rfind(|x| x.0 == *name).unwrap().1.clone(),
            Node::Bind(names, body) => {
                let values = names.iter().map(|(name, tree)| (*name, self.value(tree))).collect();
                self.with(values, body)
            }
            Node::Fold { view, names, first, next } => {
                view(&self.data.samples).iter().fold(self.value(first), |running, &(t, y)| {
                    let values = [running, Ok(t.into()), Ok(y.into())];
                    self.with(names.iter().copied().zip(values).collect(), next)
                })
            }
        }
    }

    fn with(&mut self, values: Vec<(usize, Value)>, body: &Node) -> Value {
        let outer = self.names.len();
        self.names.extend(values);
        let value = self.value(body);
        self.names.truncate(outer);
        value
    }
}

fn call(name: &str, operands: &[Real]) -> Value {
    let (a, last, one) = (&operands[0], &operands[operands.len() - 1], &Real::from(1.0));
    let b = operands.get(1).unwrap_or(a);
    let compare =
        |signs: &[_]| Ok::<_, Missing>(f64::from(signs.contains(&(a - b).sign()?)).into());
    let ln = |x: &Real| x.positive(false).map(|x| x.rising(Float::ln_round));
    let arcsine = || (one - &a.abs()).positive(true).map(|_| a.rising(Float::asin_round));
    Ok(match name {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a.divide(b)?,
        "<" => compare(&[Less])?,
        "<=" => compare(&[Less, Equal])?,
        ">" => compare(&[Greater])?,
        ">=" => compare(&[Greater, Equal])?,
        "==" => compare(&[Equal])?,
        "!=" => compare(&[Less, Greater])?,
        "neg" => -a,
        "recip" => one.divide(a)?,
        "abs" => a.abs(),
        "min" => a.min(b),
        "max" => a.max(b),
        "clamp" => a.max(b).min(last),
        "mul_add" => &(a * b) + last,
        "powi" | "powf" => a.power(b)?,
        "sqrt" => a.positive(true)?.rising(Float::sqrt_round),
        "cbrt" => a.rising(Float::cbrt_round),
        "hypot" => (&(a * a).abs() + &(b * b).abs()).rising(Float::sqrt_round),
        "exp" => a.rising(Float::exp_round),
        "exp2" => a.rising(Float::exp2_round),
        "exp_m1" => a.rising(Float::exp_m1_round),
        "ln" => ln(a)?,
        "ln_1p" => (a + one).positive(false).map(|_| a.rising(Float::ln_1p_round))?,
        "log" => ln(a)?.divide(&ln(b)?)?,
        "log2" => a.positive(false)?.rising(Float::log2_round),
        "log10" => a.positive(false)?.rising(Float::log10_round),
        "sin" => a.gentle(Float::sin_round),
        "cos" => a.gentle(Float::cos_round),
        "tan" => a.gentle(Float::sin_round).divide(&a.gentle(Float::cos_round))?,
        "asin" => arcsine()?,
        "acos" => arcsine().map(|_| {
            (-a).rising(|x, round| {
                *x *= -1;
                x.acos_round(round)
            })
        })?,
        "atan" => a.rising(Float::atan_round),
        "atan2" => a.angle(b)?,
        "sinh" => a.rising(Float::sinh_round),
        "cosh" => a.abs().rising(Float::cosh_round),
        "tanh" => a.rising(Float::tanh_round),
        "atanh" => (one - &a.abs()).positive(false).map(|_| a.rising(Float::atanh_round))?,
        "to_degrees" => (a * &180.0.into()).divide(&Real::pi())?,
        "to_radians" => (a * &Real::pi()).divide(&180.0.into())?,
        _ => panic!("no meaning for {name}"),
    })
}

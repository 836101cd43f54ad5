//! What a generated function means.

use std::rc::Rc;

use crate::real::{Real, Value};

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
#[derive(Clone, Debug, Default)]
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
        self.read(tree, &x.iter().cloned().map(Ok).collect::<Vec<Value>>())
    }

    pub fn read<M: Meaning>(&self, tree: &Node, x: &[M]) -> M {
        Evaluation { data: self, x, names: Vec::new() }.value(tree)
    }
}

/// What a tree can be read as.
pub trait Meaning: Clone {
    fn number(value: f64) -> Self;
    fn decimal(_text: &str, nearest: f64) -> Self {
        Self::number(nearest)
    }
    fn call(name: &str, operands: &[Self]) -> Self;
    fn choose(self, then: Self, otherwise: Self) -> Self;
}

struct Evaluation<'a, M> {
    data: &'a Data,
    x: &'a [M],
    names: Vec<(usize, M)>,
}

impl<M: Meaning> Evaluation<'_, M> {
    fn value(&mut self, node: &Node) -> M {
        match node {
            Node::Variable(i) => self.x[*i].clone(),
            Node::Datum(i) => M::number(self.data.numbers[*i]),
            Node::Inexact(text, nearest) if self.data.decimal => M::decimal(text, *nearest),
            Node::Exact(value) | Node::Inexact(_, value) => M::number(*value),
            Node::Call(name, operands) => {
                M::call(name, &operands.iter().map(|tree| self.value(tree)).collect::<Vec<_>>())
            }
            Node::If(condition, then, otherwise) => {
                self.value(condition).choose(self.value(then), self.value(otherwise))
            }
            Node::Name(name) => self.names.iter().rfind(|x| x.0 == *name).unwrap().1.clone(),
            Node::Bind(names, body) => {
                let values = names.iter().map(|(name, tree)| (*name, self.value(tree))).collect();
                self.with(values, body)
            }
            Node::Fold { view, names, first, next } => {
                view(&self.data.samples).iter().fold(self.value(first), |running, &(t, y)| {
                    let values = [running, M::number(t), M::number(y)];
                    self.with(names.iter().copied().zip(values).collect(), next)
                })
            }
        }
    }

    fn with(&mut self, values: Vec<(usize, M)>, body: &Node) -> M {
        let outer = self.names.len();
        self.names.extend(values);
        let value = self.value(body);
        self.names.truncate(outer);
        value
    }
}

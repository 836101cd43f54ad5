//! A piece of Rust source together with its meaning.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::rc::Rc;

use crate::tree::{Node, Tree};

/// The text can be an operand or a receiver as it is.
#[derive(Clone)]
pub struct Term {
    pub text: String,
    pub tree: Tree,
}

impl Term {
    pub fn new(text: impl Into<String>, node: Node) -> Self {
        Self { text: text.into(), tree: Rc::new(node) }
    }

    /// The same meaning in other words.
    pub fn written(&self, text: impl Into<String>) -> Self {
        Self { text: text.into(), tree: self.tree.clone() }
    }

    /// For a number whose shortest decimal is exact.
    pub fn exact(value: f64) -> Self {
        Self::new(format!("({value:?}_f64)"), Node::Exact(value))
    }

    pub fn decimal(text: &str) -> Self {
        Self::new(format!("({text}_f64)"), Node::Inexact(text.into(), text.parse().unwrap()))
    }

    pub fn variable(i: usize) -> Self {
        Self::new(format!("x[{i}]"), Node::Variable(i))
    }

    pub fn name(name: usize) -> Self {
        Self::new(format!("v{name}"), Node::Name(name))
    }

    pub fn method(&self, name: &'static str, arguments: &[&Self]) -> Self {
        let texts: Vec<&str> = arguments.iter().map(|term| term.text.as_str()).collect();
        let trees = [self].into_iter().chain(arguments.iter().copied()).map(|x| x.tree.clone());
        Self::new(
            format!("{}.{name}({})", self.text, texts.join(", ")),
            Node::Call(name, trees.collect()),
        )
    }

    pub fn apply(&self, name: &'static str) -> Self {
        let term = self.method(name, &[]);
        if name == "erf" { term.written(format!("sbb::math::erf({})", self.text)) } else { term }
    }

    pub fn infix(&self, operator: &'static str, other: &Self) -> Self {
        let node = Node::Call(operator, vec![self.tree.clone(), other.tree.clone()]);
        Self::new(format!("({} {operator} {})", self.text, other.text), node)
    }

    pub fn powi(&self, n: i32) -> Self {
        self.method("powi", &[&Self::new(n.to_string(), Node::Exact(n.into()))])
    }

    pub fn choose(&self, then: &Self, otherwise: &Self) -> Self {
        let text = format!("(if {} {{ {} }} else {{ {} }})", self.text, then.text, otherwise.text);
        Self::new(text, Node::If(self.tree.clone(), then.tree.clone(), otherwise.tree.clone()))
    }

    /// The meaning of this with values for its names. The caller says how it is written.
    pub fn bind(&self, values: &[(usize, &Self)]) -> Self {
        let values = values.iter().map(|(name, term)| (*name, term.tree.clone())).collect();
        Self::new("", Node::Bind(values, self.tree.clone()))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $sign:literal)*) => {$(
        impl $operator for Term {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.infix($sign, &other)
            }
        }
    )*};
}

operators!(Add add "+" Sub sub "-" Mul mul "*" Div div "/");

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(format!("(-{})", self.text), Node::Call("neg", vec![self.tree]))
    }
}

//! Runs the function at compile time, with graph nodes for numbers.
//!
//! Loops of known length are unrolled and calls are inlined. Both arms of a run-time condition are
//! run and then merged. The graph that results is the function as written: nothing is simplified.

mod call;
mod control;
mod expression;
mod flow;
mod iterator;
mod looping;
mod macros;
mod math;
mod operator;
mod path;
mod pattern;
mod place;
mod scope;
mod sequence;
mod tables;
mod value;

use std::fmt::Display;

use proc_macro2::Span;
use quote::ToTokens;
use syn::{Ident, ItemFn};

use crate::signature::{Instance, Role, Signature};
pub(crate) use call::Callee;
use flow::{Assumption, Target};
use macros::{Arena, Parsed};
use sbb_graph::{Graph, Id, LoopId, Map, OUTSIDE, Op};
use scope::{Cell, Cells, Names, Scope};
use tables::Tables;
pub(crate) use tables::{Source, Table, TableId};
use value::{Kind, Value};

/// Why an evaluation gave no value.
pub(crate) enum Stop {
    Error(syn::Error),
    /// The source of the annotated function at this path is needed first.
    Needs(syn::Path),
    /// Control left by `return`, `break`, `continue` or a panic.
    Left,
}

impl From<syn::Error> for Stop {
    fn from(error: syn::Error) -> Self {
        Self::Error(error)
    }
}

pub(crate) type Outcome<T> = Result<T, Stop>;

/// A function as a graph.
pub(crate) struct Interpreted {
    pub(crate) graph: Graph,
    pub(crate) result: Id,
    pub(crate) tables: Vec<Table>,
    /// `Check` nodes for what the function demands of its data.
    pub(crate) checks: Vec<Id>,
    pub(crate) messages: Vec<String>,
    /// Which annotated function calls which: the caller (`None` for this one) and the callee.
    pub(crate) calls: Vec<(Option<usize>, usize)>,
}

struct Interpreter<'a> {
    graph: Graph,
    tables: Tables<'a>,
    checks: Vec<Id>,
    messages: Vec<String>,
    calls: Vec<(Option<usize>, usize)>,

    given: &'a [(Ident, i64)],
    callees: &'a [Callee],
    parsed: Parsed<'a>,
    names: Names,
    /// The values of the constants in the body, by their address.
    constants: Map<u64, Value<'a>>,

    scope: Scope<'a>,
    cells: Cells<'a>,
    next_cell: Cell,
    /// The cells before this one cannot be assigned to.
    first_writable: Cell,
    assumptions: Vec<Assumption>,
    targets: Vec<Target<'a>>,
    /// The run-time loop that is being run.
    repeating: LoopId,

    /// Where an error is reported.
    span: Span,
    /// The first infinity in the source.
    infinity: Option<Span>,
    depth: usize,
    evaluations: usize,
}

/// Interprets `function` with the constants `given`, on `dimension` variables.
pub(crate) fn interpret<'a>(
    function: &'a ItemFn,
    signature: &'a Signature<'a>,
    instance: &'a Instance,
    callees: &'a [Callee],
) -> Outcome<Interpreted> {
    let arena = Arena::default();
    let mut this = Interpreter {
        graph: Graph::new(),
        tables: Tables::default(),
        checks: Vec::new(),
        messages: Vec::new(),
        calls: Vec::new(),
        given: &instance.given,
        callees,
        parsed: Parsed::new(&arena),
        names: Names::default(),
        constants: Map::default(),
        scope: Scope::default(),
        cells: Cells::new(),
        next_cell: 0,
        first_writable: 0,
        assumptions: Vec::new(),
        targets: Vec::new(),
        repeating: OUTSIDE,
        span: function.sig.ident.span(),
        infinity: None,
        depth: 0,
        evaluations: 0,
    };
    let result = this.run(function, signature, instance.dimension)?;
    this.span = function.sig.ident.span();
    this.validate(result)?;
    let Interpreter { graph, tables, checks, messages, calls, .. } = this;
    Ok(Interpreted { graph, result, tables: tables.all, checks, messages, calls })
}

impl<'a> Interpreter<'a> {
    fn refuse<T>(&self, message: impl Display) -> Outcome<T> {
        Err(syn::Error::new(self.span, message).into())
    }

    fn run(
        &mut self,
        function: &'a ItemFn,
        signature: &'a Signature<'a>,
        dimension: u32,
    ) -> Outcome<Id> {
        for generic in function.sig.generics.const_params() {
            let value =
                self.data(Source::Parameter(generic.ident.to_token_stream()), Some(&generic.ty));
            self.define(&generic.ident, value, false);
        }
        self.define_given(self.given);
        let variables: Vec<Value> = (0..dimension)
            .map(|i| Value::Scalar(self.graph.leaf(Op::Variable, i), Kind::Real))
            .collect();
        for parameter in &signature.parameters {
            let value = match &parameter.role {
                Role::Variables => Value::list(variables.clone()),
                Role::Variable(place) => variables[*place].clone(),
                Role::Data(name) => {
                    self.span = name.span();
                    self.data(Source::Parameter(name.to_token_stream()), Some(&parameter.typed.ty))
                }
            };
            self.bind(&parameter.typed.pat, value)?;
        }
        match self.returning(|this| this.block(&function.block)) {
            Err(Stop::Left) => self.refuse("this function never returns a value"),
            result => self.node(&result?),
        }
    }

    fn define_given(&mut self, given: &'a [(Ident, i64)]) {
        for (name, value) in given {
            let value = Value::Scalar(self.integer(*value), Kind::Integer);
            self.define(name, value, false);
        }
    }

    /// Finds what shows only once every loop is complete.
    fn validate(&mut self, result: Id) -> Outcome<()> {
        let mut fixed = self.checks.clone();
        for id in self.graph.reachable(&[result]) {
            let node = self.graph.node(id);
            match node.op {
                Op::Element | Op::Load | Op::Truncate => fixed.push(id),
                Op::Sum | Op::All | Op::Index => {
                    fixed.push(self.graph.loops[node.c as usize].count)
                }
                Op::Last => {
                    let scope = self.graph.recurrences[node.c as usize].scope;
                    fixed.push(self.graph.loops[scope as usize].count);
                }
                _ => {}
            }
            let uses_infinity =
                node.op != Op::Neg && node.operands().any(|a| self.infinite(a).is_some());
            if uses_infinity || id == result && self.infinite(id).is_some() {
                self.span = self.infinity.unwrap_or(self.span);
                return self.refuse(
                    "an infinity can only start a minimum or maximum: to rule points out, use a \
                     `#[constraint]` or return `f64::NAN`",
                );
            }
        }
        if self.graph.reachable(&fixed).into_iter().any(|id| self.graph.node(id).op == Op::Variable)
        {
            return self.refuse(
                "a loop counts something that depends on the variables, and the count is used as \
                 an index or a length: choose between the results with `if`",
            );
        }
        Ok(())
    }
}

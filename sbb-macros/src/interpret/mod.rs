//! Runs the function at compile time, with graph nodes for numbers.
//!
//! Loops of known length are unrolled and calls are inlined. Both arms of a run-time condition are
//! run and then merged. The graph that results is the function as written: nothing is simplified.
//!
//! A macro sees no types. So each value carries what is known of its own, and what has to be
//! assumed becomes a check for rustc, see [`crate::confirm`].

mod calls;
mod control;
mod data;
mod expression;
mod lists;
mod names;
mod numbers;
mod probe;
mod values;

use std::fmt::Display;

use proc_macro2::Span;
use quote::ToTokens;
use sbb_graph::{Graph, Id, LoopId, Map, OUTSIDE, Op};
use syn::{Ident, ItemFn};

use crate::confirm::Confirmations;
use crate::library::{Library, Request};
use crate::limits;
use crate::signature::{Instance, Role, Signature};
use calls::{Arena, Calls, Parsed};
use control::{Assumption, Target};
use data::Tables;
pub(crate) use data::{Key, Payload, Source, Table, TableId, Uses, Variables};
use names::{Binding, Catalog, Cell, Cells, Names, Scope};
pub(crate) use names::{Reached, Reliance};
use numbers::{Kinds, Overflows};
use values::Value;

/// Why an evaluation gave no value.
pub(crate) enum Stop {
    Error(syn::Error),
    /// The source of another item is needed first.
    Needs(Request),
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
    pub(crate) variables: Variables,
    pub(crate) tables: Vec<Table>,
    /// `Check` nodes for what the function demands of its data.
    pub(crate) checks: Vec<Id>,
    pub(crate) messages: Vec<String>,
    /// The paths that lead out of a function or model.
    pub(crate) reliances: Vec<Reliance>,
    pub(crate) reached: Vec<Reached>,
    pub(crate) confirmations: Confirmations,
}

struct Interpreter<'a> {
    graph: Graph,
    tables: Tables<'a>,
    kinds: Kinds,
    overflows: Overflows,
    checks: Vec<Id>,
    messages: Vec<String>,
    confirmations: Confirmations,

    library: &'a Library,
    catalog: Catalog<'a>,
    parsed: Parsed<'a>,
    names: Names,
    /// The values of literals and constants, by their address.
    constants: Map<u64, Value<'a>>,
    calls: Calls<'a>,

    scope: Scope<'a>,
    cells: Cells<'a>,
    next_cell: Cell,
    assumptions: Vec<Assumption>,
    targets: Vec<Target<'a>>,
    /// The run-time loop that is being run.
    repeating: LoopId,
    effects: probe::Effects,

    /// Where an error is reported.
    span: Span,
    /// The first infinity in the source.
    infinity: Option<Span>,
    depth: usize,
    evaluations: usize,
    /// Each value that can hold one like it. Dropped last to first, no chain of them recurses.
    kept: Kept<'a>,
}

#[derive(Default)]
struct Kept<'a>(Vec<Value<'a>>);

impl Drop for Kept<'_> {
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}

/// Interprets `function` with the constants of `instance`.
pub(crate) fn interpret<'a>(
    function: &'a ItemFn,
    signature: &'a Signature<'a>,
    instance: &'a Instance,
    library: &'a Library,
) -> Outcome<Interpreted> {
    let arena = Arena::default();
    let catalog = Catalog::new(library);
    let mut this = Interpreter {
        graph: Graph::new(),
        tables: Tables::default(),
        kinds: Kinds::new(),
        overflows: Overflows::default(),
        checks: Vec::new(),
        messages: Vec::new(),
        confirmations: Confirmations::default(),
        library,
        scope: Scope::at(catalog.own_home()),
        catalog,
        parsed: Parsed::new(&arena),
        names: Names::default(),
        constants: Map::default(),
        calls: Calls::default(),
        cells: Cells::new(),
        // A probe takes cell 0 for one outside it.
        next_cell: 1,
        assumptions: Vec::new(),
        targets: Vec::new(),
        repeating: OUTSIDE,
        effects: probe::Effects::default(),
        span: function.sig.ident.span(),
        infinity: None,
        depth: 0,
        evaluations: 0,
        kept: Kept::default(),
    };
    let (result, variables) = this.run(function, signature, instance)?;
    this.settle_overflows()?;
    this.settle_literals()?;
    this.span = function.sig.ident.span();
    this.validate(result)?;
    this.cells.clear();
    let Interpreter { graph, tables, checks, messages, catalog, confirmations, .. } = this;
    let (tables, Catalog { reliances, reached, .. }) = (tables.finish(), catalog);
    Ok(Interpreted {
        graph,
        result,
        variables,
        tables,
        checks,
        messages,
        reliances,
        reached,
        confirmations,
    })
}

/// Tells one piece of syntax from all others.
fn address<T>(syntax: &T) -> u64 {
    std::ptr::from_ref(syntax).addr() as u64
}

impl<'a> Interpreter<'a> {
    fn refuse<T>(&self, message: impl Display) -> Outcome<T> {
        Err(syn::Error::new(self.span, message).into())
    }

    fn keep(&mut self, value: Value<'a>) -> Value<'a> {
        self.evaluations += 1;
        self.kept.0.push(value.clone());
        value
    }

    /// Guards a step of recursion, so that the compiler's stack cannot overflow.
    fn deeper<T>(&mut self, step: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth >= limits::DEPTH {
            return self.refuse(format!(
                "expressions and calls nest more than {} deep here: write the recursion as a loop, \
                 with a bound that the macro can see",
                limits::DEPTH
            ));
        }
        self.depth += 1;
        let value = step(self);
        self.depth -= 1;
        value
    }

    /// Counts work against the limits.
    fn spend(&mut self, evaluations: usize) -> Outcome<()> {
        self.evaluations += evaluations;
        let allowed = limits::EVALUATIONS + self.effects.spent.min(limits::EVALUATIONS / 2);
        if self.evaluations > allowed || self.graph.len() > limits::OPERATIONS {
            return self.refuse(format!(
                "unrolled, this function takes more than {} steps or {} operations: pass the \
                 bounds of its long loops as data, so that they are not unrolled",
                limits::EVALUATIONS,
                limits::OPERATIONS
            ));
        }
        Ok(())
    }

    fn run(
        &mut self,
        function: &'a ItemFn,
        signature: &'a Signature<'a>,
        instance: &'a Instance,
    ) -> Outcome<(Id, Variables)> {
        for generic in function.sig.generics.const_params() {
            let ty = self.ty(&generic.ty)?;
            let value = self.data(Source::Parameter(generic.ident.to_token_stream()), ty);
            self.bind_name(&generic.ident, Binding::Constant(value));
        }
        self.define_given(&instance.given);
        let (mut variables, mut arguments) = (Variables::default(), Vec::new());
        for parameter in &signature.parameters {
            let ty = self.ty(&parameter.typed.ty)?;
            arguments.push(match &parameter.role {
                Role::Variables => self.variables(parameter, &ty, signature, &mut variables)?,
                Role::Data => {
                    self.span = parameter.name.span();
                    self.data(Source::Parameter(parameter.name.to_token_stream()), ty)
                }
            });
        }
        signature.check_dimension(variables.names.len())?;
        for (parameter, value) in signature.parameters.iter().zip(arguments) {
            self.bind(&parameter.typed.pat, value)?;
        }
        self.calls.outermost = Some(&function.block);
        let ty = self.result_type(&function.sig.output)?;
        match self.returning(&ty, |this| this.block(&function.block)) {
            Err(Stop::Left) => self.refuse("this function never returns a value"),
            result => Ok((self.node(&result?)?, variables)),
        }
    }

    fn define_given(&mut self, given: &'a [(Ident, i64)]) {
        for (name, value) in given {
            let value = Value::Scalar(self.integer(*value), self.kinds.whole());
            self.bind_name(name, Binding::Constant(value));
        }
    }

    /// An infinity has no enclosure, so the data alone must get rid of it.
    fn validate(&mut self, result: Id) -> Outcome<()> {
        let is_misused = |id: Id| {
            let node = self.graph.node(id);
            let passes = matches!(node.op, Op::Neg | Op::Provided)
                || node.op == Op::Select && !self.graph.varies(node.a);
            !passes && node.operands().any(|a| self.infinite(a).is_some())
        };
        let reachable = self.graph.reachable(&[result]);
        if self.infinite(result).is_some() || reachable.into_iter().any(is_misused) {
            self.span = self.infinity.unwrap_or(self.span);
            return self.refuse(
                "an infinity can only start a minimum or maximum: to rule points out, use a \
                 `#[constraint]` or return `f64::NAN`",
            );
        }
        Ok(())
    }
}

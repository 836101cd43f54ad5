//! Calls of closures, functions, methods and macros. All are inlined.

mod builtin;
mod closure;
mod derived;
mod dispatch;
mod function;
mod generics;
mod macros;
mod method;
mod overload;
mod standard;

use proc_macro2::Span;
use sbb_graph::Map;
use syn::Block;

use super::names::Cell;
use super::values::{Type, Value};
pub(super) use closure::Closure;
pub(super) use function::Body;
pub(super) use macros::{Arena, Parsed};
pub(super) use method::Call;

/// What is remembered from one call to the next.
#[derive(Default)]
pub(super) struct Calls<'a> {
    /// The body of the annotated function.
    pub(super) outermost: Option<&'a Block>,
    /// When each variable that is no number was last assigned as a whole.
    pub(super) assignments: Map<Cell, u64>,
    clock: u64,
    /// Whether the latest pattern binds a name to one of several values.
    pub(super) has_alternatives: bool,
    /// The results of `collect` that are not known to be vectors: where, and whether in the function itself.
    collected: Vec<(Value<'a>, Span, bool)>,
    /// The type that each `impl` block is for.
    headers: Map<u64, Type<'a>>,
    /// The methods under way, with their arguments.
    active: Vec<(&'a Block, Vec<Value<'a>>)>,
    /// The words in each closure.
    mentions: Map<u64, std::rc::Rc<std::collections::HashSet<String>>>,
}

impl<'a> Calls<'a> {
    pub(super) fn note_assignment(&mut self, cell: Cell) {
        self.clock += 1;
        self.assignments.insert(cell, self.clock);
    }

    pub(super) fn note_collected(&mut self, list: &Value<'a>, span: Span, is_own: bool) {
        let key = |span: &Span| format!("{span:?}");
        // Only the latest of each call is kept, or two for an `unzip`.
        let own = key(&span);
        let earlier: Vec<usize> = (0..self.collected.len())
            .filter(|&place| key(&self.collected[place].1) == own)
            .collect();
        if earlier.len() > 1 {
            self.collected.remove(earlier[0]);
        }
        self.collected.push((list.clone(), span, is_own));
    }

    pub(super) fn confirm_collected(&mut self, list: &Value<'a>) {
        self.collected.retain(|(other, ..)| !other.is(list));
    }

    /// Whether it was collected in a model, where rustc cannot be asked into what.
    pub(super) fn is_unconfirmed(&self, value: &Value<'a>) -> bool {
        self.collected.iter().any(|(list, _, is_own)| !is_own && list.is(value))
    }

    pub(super) fn unconfirmed(&self) -> Vec<Span> {
        self.collected.iter().filter(|(.., is_own)| *is_own).map(|&(_, span, _)| span).collect()
    }
}

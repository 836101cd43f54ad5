//! Names, and the mutable variables behind some of them.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use syn::{Ident, Item, Stmt};

use super::value::{Place, Value};
use super::{Interpreter, Outcome};
use sbb_graph::Map;

/// A mutable variable. Later ones have higher numbers.
pub(super) type Cell = u32;
pub(super) type Cells<'a> = BTreeMap<Cell, Value<'a>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Name {
    text: u32,
    /// Tells apart equal names from different expansions of a `macro_rules!` macro.
    hygiene: u32,
}

#[derive(Default)]
pub(super) struct Names {
    by_address: Map<u64, Name>,
    numbers: HashMap<String, u32>,
}

impl Names {
    pub(super) fn of(&mut self, ident: &Ident) -> Name {
        *self.by_address.entry(std::ptr::from_ref(ident).addr() as u64).or_insert_with(|| {
            let mut number = |text: &str| {
                let next = self.numbers.len() as u32;
                *self.numbers.entry(text.to_owned()).or_insert(next)
            };
            // The stable interface shows a span's syntax context only here, as in "#4 bytes(0..1)".
            let span = format!("{:?}", ident.span());
            let context = span.split(' ').next().filter(|word| word.starts_with('#'));
            let text = number(ident.to_string().trim_start_matches("r#"));
            Name { text, hygiene: number(context.unwrap_or("")) }
        })
    }
}

#[derive(Clone)]
pub(super) enum Binding<'a> {
    Value(Value<'a>),
    Cell(Cell),
    /// An item in a block, and the scope that it sees.
    Item(&'a Item, Scope<'a>),
}

enum Entry<'a> {
    Local(Name, Binding<'a>),
    Items(&'a [Stmt]),
}

/// The names in sight, the latest first.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    latest: Option<Rc<(Entry<'a>, Scope<'a>)>>,
    /// The called function that this is in, by its place among the callees.
    pub(super) callee: Option<usize>,
}

impl Drop for Scope<'_> {
    /// Without recursion, as a body can have thousands of `let`s.
    fn drop(&mut self) {
        while let Some((_, mut outer)) = self.latest.take().and_then(Rc::into_inner) {
            self.latest = outer.latest.take();
        }
    }
}

impl<'a> Scope<'a> {
    pub(super) fn of_callee(callee: usize) -> Self {
        Self { latest: None, callee: Some(callee) }
    }

    /// Whether no name was added since `other`.
    pub(super) fn is(&self, other: &Self) -> bool {
        self.latest.as_ref().map(Rc::as_ptr) == other.latest.as_ref().map(Rc::as_ptr)
    }

    fn push(&mut self, entry: Entry<'a>) {
        self.latest = Some(Rc::new((entry, self.clone())));
    }

    pub(super) fn declare_items(&mut self, statements: &'a [Stmt]) {
        if statements.iter().any(|statement| matches!(statement, Stmt::Item(_))) {
            self.push(Entry::Items(statements));
        }
    }

    fn entries(&self) -> impl Iterator<Item = (&Entry<'a>, &Self)> {
        std::iter::successors(Some(self), |scope| Some(&scope.latest.as_ref()?.1))
            .filter_map(|scope| Some((&scope.latest.as_ref()?.0, scope)))
    }
}

fn item_named<'a>(statements: &'a [Stmt], ident: &Ident) -> Option<&'a Item> {
    statements.iter().find_map(|statement| match statement {
        Stmt::Item(item @ Item::Fn(function)) if function.sig.ident == *ident => Some(item),
        Stmt::Item(item @ Item::Const(constant)) if constant.ident == *ident => Some(item),
        Stmt::Item(item @ Item::Static(constant)) if constant.ident == *ident => Some(item),
        _ => None,
    })
}

impl<'a> Interpreter<'a> {
    pub(super) fn look_up(&mut self, ident: &'a Ident) -> Option<Binding<'a>> {
        let wanted = self.names.of(ident);
        // A macro defined after a variable sees it, although their contexts differ.
        let mut namesake = None;
        for (entry, scope) in self.scope.entries() {
            match entry {
                Entry::Local(name, binding) if name.text == wanted.text => {
                    if name.hygiene == wanted.hygiene {
                        return Some(binding.clone());
                    }
                    namesake = namesake.or(Some(binding));
                }
                Entry::Local(..) => {}
                Entry::Items(statements) => {
                    if let Some(item) = item_named(statements, ident) {
                        return Some(Binding::Item(item, scope.clone()));
                    }
                }
            }
        }
        namesake.cloned()
    }

    pub(super) fn define(&mut self, ident: &'a Ident, value: Value<'a>, mutable: bool) {
        let binding =
            if mutable { Binding::Cell(self.new_cell(value).cell) } else { Binding::Value(value) };
        self.scope.push(Entry::Local(self.names.of(ident), binding));
    }

    pub(super) fn new_cell(&mut self, value: Value<'a>) -> Place {
        let cell = self.next_cell;
        self.next_cell += 1;
        self.cells.insert(cell, value);
        Place { cell, indexes: Vec::new() }
    }

    /// The scope of a `move` closure, which has its own copy of each mutable variable.
    pub(super) fn moved_scope(&mut self) -> Scope<'a> {
        let original = self.scope.clone();
        let mut entries: Vec<_> = original.entries().map(|(entry, _)| entry).collect();
        let mut moved = Scope { latest: None, callee: original.callee };
        while let Some(entry) = entries.pop() {
            moved.push(match entry {
                Entry::Local(name, Binding::Cell(cell)) if self.cells.contains_key(cell) => {
                    Entry::Local(*name, Binding::Cell(self.new_cell(self.cells[cell].clone()).cell))
                }
                Entry::Local(name, binding) => Entry::Local(*name, binding.clone()),
                Entry::Items(statements) => Entry::Items(statements),
            });
        }
        moved
    }

    /// Runs `body` in `scope`, and then forgets the variables that it declared.
    pub(super) fn within(
        &mut self,
        scope: Scope<'a>,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let (outer, first_cell) = (std::mem::replace(&mut self.scope, scope), self.next_cell);
        let result = body(self);
        self.scope = outer;
        if self.next_cell > first_cell && result.as_ref().is_ok_and(Value::stands_alone) {
            self.cells.split_off(&first_cell);
        }
        result
    }

    pub(super) fn nested(
        &mut self,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.within(self.scope.clone(), body)
    }
}

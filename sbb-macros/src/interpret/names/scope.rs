//! Names in a function, and the mutable variables behind some of them.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use sbb_graph::Map;
use syn::{Ident, Stmt};

use super::catalog::Home;
use super::resolve::{Named, Space};
use crate::confirm;
use crate::interpret::values::{Place, Type, Value};
use crate::interpret::{Interpreter, Outcome, address};

/// A mutable variable. Later ones have higher numbers.
pub(in crate::interpret) type Cell = u32;
pub(in crate::interpret) type Cells<'a> = BTreeMap<Cell, Value<'a>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::interpret) struct Name {
    text: u32,
    /// Tells apart equal names from different expansions of a `macro_rules!` macro.
    hygiene: u32,
}

#[derive(Default)]
pub(in crate::interpret) struct Names {
    by_address: Map<u64, Name>,
    numbers: HashMap<Rc<str>, u32>,
    texts: Vec<Rc<str>>,
}

impl Names {
    fn number(&mut self, text: &str) -> u32 {
        self.numbers.get(text).copied().unwrap_or_else(|| {
            self.texts.push(text.into());
            self.numbers.insert(text.into(), self.texts.len() as u32 - 1);
            self.texts.len() as u32 - 1
        })
    }

    /// `ident` must outlive the interpreter, as it is remembered by its address.
    pub(in crate::interpret) fn of(&mut self, ident: &Ident) -> Name {
        self.by_address.get(&address(ident)).copied().unwrap_or_else(|| {
            // The stable interface shows a span's syntax context only here, as in "#4 bytes(0..1)".
            let span = format!("{:?}", ident.span());
            let context = span.split(' ').next().filter(|word| word.starts_with('#'));
            let text = self.number(ident.to_string().trim_start_matches("r#"));
            let name = Name { text, hygiene: self.number(context.unwrap_or("")) };
            self.by_address.insert(address(ident), name);
            name
        })
    }
}

#[derive(Clone)]
pub(in crate::interpret) enum Binding<'a> {
    Value(Value<'a>),
    Cell(Cell),
    /// A const generic, or a constant whose value the attribute gives.
    Constant(Value<'a>),
    /// A generic parameter, or `Self`.
    Type(Type<'a>),
}

enum Entry<'a> {
    Local(Name, Option<&'a Ident>, Binding<'a>),
    Items(&'a [Stmt]),
}

/// The names in sight, the latest first.
#[derive(Clone)]
pub(in crate::interpret) struct Scope<'a> {
    latest: Option<Rc<(Entry<'a>, Scope<'a>)>>,
    pub(in crate::interpret) home: Home,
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
    pub(in crate::interpret) fn at(home: Home) -> Self {
        Self { latest: None, home }
    }

    fn push(&mut self, entry: Entry<'a>) {
        let outer = Self { latest: self.latest.take(), home: self.home };
        self.latest = Some(Rc::new((entry, outer)));
    }

    pub(in crate::interpret) fn declare_items(&mut self, statements: &'a [Stmt]) {
        self.push(Entry::Items(statements));
    }

    fn entries(&self) -> impl Iterator<Item = (&Entry<'a>, &Self)> {
        std::iter::successors(Some(self), |scope| Some(&scope.latest.as_ref()?.1))
            .filter_map(|scope| Some((&scope.latest.as_ref()?.0, scope)))
    }
}

impl<'a> Interpreter<'a> {
    /// Without any `r#`.
    pub(in crate::interpret) fn text(&mut self, ident: &'a Ident) -> Rc<str> {
        let name = self.names.of(ident);
        self.names.texts[name.text as usize].clone()
    }

    /// What the function itself declares under this name.
    pub(super) fn look_up(
        &mut self,
        from: &Scope<'a>,
        ident: &'a Ident,
        space: Space,
        depth: usize,
    ) -> Outcome<Option<Named<'a>>> {
        let (wanted, mut namesake, mut blocks) = (self.names.of(ident), None, Vec::new());
        let (mut next, mut steps) = (from, 0);
        while let Some(link) = &next.latest {
            match &link.0 {
                Entry::Local(name, declared, binding) if name.text == wanted.text => {
                    let is_variable = matches!(binding, Binding::Value(_) | Binding::Cell(_));
                    if is_variable && space == Space::Type {
                    } else if is_variable && name.hygiene != wanted.hygiene {
                        namesake = namesake.or(declared.zip(Some(binding)));
                    } else {
                        self.evaluations += steps / 32;
                        if let Some(declared) = declared.filter(|_| !blocks.is_empty()) {
                            self.confirm_sees(declared, ident, &blocks);
                        }
                        return Ok(Some(Named::Local(binding.clone())));
                    }
                }
                Entry::Local(..) => {}
                Entry::Items(statements) => {
                    let items = crate::syntax::items_of(statements);
                    steps += statements.len();
                    if let Some(found) = self.among(&items, next, ident, space, depth)? {
                        return Ok(Some(found));
                    }
                    blocks.extend(items.into_iter().filter(|item| crate::imports::has_glob(item)));
                }
            }
            (next, steps) = (&link.1, steps + 1);
        }
        self.evaluations += steps / 32;
        // Tokens of a procedural macro see a variable although their contexts differ.
        Ok(namesake.map(|(declared, binding)| {
            self.confirm_sees(declared, ident, &blocks);
            Named::Local(binding.clone())
        }))
    }

    /// Neither hygiene nor one of these glob imports may hide the variable `declared` from `used`.
    fn confirm_sees(&mut self, declared: &'a Ident, used: &'a Ident, globs: &[&syn::Item]) {
        let globs = if self.scope.home.is_own() { globs } else { &[] };
        if !globs.is_empty() || self.names.of(declared) != self.names.of(used) {
            let key = ("sees", address(declared), self.names.of(used).hygiene, globs.len());
            self.confirmations.add(key, || confirm::sees(declared, used, globs));
        }
    }

    pub(in crate::interpret) fn bind_name(&mut self, ident: &'a Ident, binding: Binding<'a>) {
        let declared = matches!(binding, Binding::Value(_) | Binding::Cell(_)).then_some(ident);
        self.scope.push(Entry::Local(self.names.of(ident), declared, binding));
    }

    /// Binds `self` or `Self`, of which a function sees only one.
    pub(in crate::interpret) fn bind_keyword(&mut self, keyword: &str, binding: Binding<'a>) {
        let name = Name { text: self.names.number(keyword), hygiene: u32::MAX };
        self.scope.push(Entry::Local(name, None, binding));
    }

    pub(super) fn keyword(&mut self, from: &Scope<'a>, keyword: &str) -> Option<Binding<'a>> {
        let text = self.names.number(keyword);
        from.entries().find_map(|(entry, _)| match entry {
            Entry::Local(name, _, binding) if name.text == text => Some(binding.clone()),
            _ => None,
        })
    }

    pub(in crate::interpret) fn variable(
        &mut self,
        value: Value<'a>,
        mutable: bool,
    ) -> Binding<'a> {
        self.effects.are_possible |= mutable;
        if mutable { Binding::Cell(self.new_cell(value)) } else { Binding::Value(value) }
    }

    pub(in crate::interpret) fn new_cell(&mut self, value: Value<'a>) -> Cell {
        self.cells.insert(self.next_cell, value);
        self.next_cell += 1;
        self.next_cell - 1
    }

    pub(in crate::interpret) fn temporary(&mut self, value: Value<'a>) -> Place {
        Place::of(self.new_cell(value))
    }

    pub(in crate::interpret) fn mentioned_cells(
        &mut self,
        mentions: &dyn Fn(&str) -> bool,
    ) -> Vec<Cell> {
        let (mut cells, mut seen) = (Vec::new(), Vec::new());
        for (entry, _) in self.scope.entries() {
            if let Entry::Local(name, _, binding) = entry
                && mentions(&self.names.texts[name.text as usize])
                && !seen.contains(name)
            {
                seen.push(*name);
                cells.extend(if let Binding::Cell(cell) = binding { Some(*cell) } else { None });
            }
        }
        self.evaluations += self.scope.entries().count() / 8;
        cells
    }

    /// The scope of a `move` closure, and its own copy of each mutable variable that it mentions.
    pub(in crate::interpret) fn moved_scope(
        &mut self,
        mentions: &dyn Fn(&str) -> bool,
    ) -> (Scope<'a>, Vec<(Cell, Value<'a>)>) {
        let original = self.scope.clone();
        let mut entries: Vec<_> = original.entries().map(|(entry, _)| entry).collect();
        self.evaluations += entries.len() / 2;
        let (mut moved, mut captured) = (Scope::at(original.home), Vec::new());
        while let Some(entry) = entries.pop() {
            moved.push(match entry {
                Entry::Local(name, declared, Binding::Cell(cell))
                    if mentions(&self.names.texts[name.text as usize]) =>
                {
                    let value = self.cells.get(cell).cloned().unwrap_or(Value::Nothing);
                    captured.push((self.next_cell, value));
                    self.next_cell += 1;
                    Entry::Local(*name, *declared, Binding::Cell(self.next_cell - 1))
                }
                Entry::Local(name, declared, binding) => {
                    Entry::Local(*name, *declared, binding.clone())
                }
                Entry::Items(statements) => Entry::Items(statements),
            });
        }
        (moved, captured)
    }

    /// Runs `body` in `scope`.
    pub(in crate::interpret) fn in_scope<T>(
        &mut self,
        scope: Scope<'a>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = body(self);
        self.scope = outer;
        result
    }

    /// The same, and then forgets the variables that it declared.
    pub(in crate::interpret) fn within(
        &mut self,
        scope: Scope<'a>,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let first_cell = self.next_cell;
        let result = self.in_scope(scope, body);
        if self.next_cell > first_cell && result.as_ref().is_ok_and(Value::stands_alone) {
            self.cells.split_off(&first_cell);
        }
        result
    }

    pub(in crate::interpret) fn nested(
        &mut self,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.within(self.scope.clone(), body)
    }
}

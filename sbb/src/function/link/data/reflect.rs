//! What a model reports on the paths that lead out of it, which only it can name.

use std::any::{Any, type_name_of_val};

use super::gather::Probe;
use super::tables::{Role, Tables};

/// What a path means where it is written.
#[derive(Clone, Copy)]
pub enum Outside<'a> {
    /// An item with an attribute of sbb, by its identity, or with 0 any other.
    Item(u64),
    /// A function, by the name of its type.
    Function(&'static str),
    /// A constant or static, and a way to copy it if it is made of numbers.
    Constant(&'a dyn Any, Option<&'a dyn Reflect>),
}

impl std::fmt::Debug for Outside<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Outside")
    }
}

impl Outside<'_> {
    /// What `sbb::math::erf` is reported as.
    #[must_use]
    pub fn erf() -> Self {
        Self::Function(type_name_of_val(&crate::arithmetic::math::erf))
    }
}

/// Is told of each path, by its key.
pub type Report<'a> = &'a mut dyn FnMut(u64, Outside<'_>);

/// Numbers, in any nesting of lists, tuples and the types of models.
pub trait Reflect {
    /// Appends it to `table` and those below.
    fn __sbb_copy(&self, tables: &mut Tables, table: u32);
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Reflect for $number {
            fn __sbb_copy(&self, tables: &mut Tables, table: u32) {
                tables.number(table, self);
            }
        }
    )*};
}
numbers!(f64 bool u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl<T: Reflect> Reflect for [T] {
    fn __sbb_copy(&self, tables: &mut Tables, table: u32) {
        tables.list(table, self.len());
        if let Some(elements) = tables.part(table, "[]") {
            self.iter().for_each(|element| element.__sbb_copy(tables, elements));
        }
    }
}

impl<T: Reflect, const N: usize> Reflect for [T; N] {
    fn __sbb_copy(&self, tables: &mut Tables, table: u32) {
        self[..].__sbb_copy(tables, table);
    }
}

impl<T: Reflect> Reflect for Option<T> {
    fn __sbb_copy(&self, tables: &mut Tables, table: u32) {
        self.as_slice().__sbb_copy(tables, table);
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T: Reflect + ?Sized> Reflect for $pointer {
            fn __sbb_copy(&self, tables: &mut Tables, table: u32) {
                T::__sbb_copy(self, tables, table);
            }
        }
    )*};
}
pointers!(&T, Box<T>, std::rc::Rc<T>, std::sync::Arc<T>);

impl<T: Reflect> Reflect for Vec<T> {
    fn __sbb_copy(&self, tables: &mut Tables, table: u32) {
        self[..].__sbb_copy(tables, table);
    }
}

macro_rules! tuples {
    ($(($($place:tt $part:ident)*))*) => {$(
        impl<$($part: Reflect),*> Reflect for ($($part,)*) {
            fn __sbb_copy(&self, tables: &mut Tables, table: u32) {
                $(if let Some(part) = tables.part(table, concat!(".", $place)) {
                    self.$place.__sbb_copy(tables, part);
                })*
            }
        }
    )*};
}
tuples!((0 A) (0 A 1 B) (0 A 1 B 2 C) (0 A 1 B 2 C 3 D) (0 A 1 B 2 C 3 D 4 E) (0 A 1 B 2 C 3 D 4 E 5 F));

/// A constant that can be copied without its type's name.
pub trait Reflected<'a> {
    /// The constant.
    fn __sbb_reflect(&self) -> Option<&'a dyn Reflect>;
}

impl<'a, T: Reflect> Reflected<'a> for Probe<'a, T> {
    fn __sbb_reflect(&self) -> Option<&'a dyn Reflect> {
        Some(self.0)
    }
}

/// Any other.
pub trait Opaque {
    /// Nothing.
    fn __sbb_reflect(&self) -> Option<&'static dyn Reflect> {
        None
    }
}

impl<T: ?Sized> Opaque for &Probe<'_, T> {}

impl Tables {
    /// The table in use whose name is that of `table` and then `suffix`.
    fn part(&self, table: u32, suffix: &str) -> Option<u32> {
        let start = self.descriptions[table as usize].name.len();
        let mut all = self.descriptions.iter();
        let found = all.position(|part| {
            part.parent == Some(table) && &part.name[start..] == suffix && part.role != Role::Unused
        });
        found.map(|part| part as u32)
    }

    /// For code that has either the tables or a reference to them.
    pub fn itself(&mut self) -> &mut Self {
        self
    }

    /// Copies the part `suffix` of an entry of `table`, if the function reads it.
    pub fn field(&mut self, table: u32, suffix: &str, value: Option<&dyn Reflect>) {
        match (self.part(table, suffix), value) {
            (Some(part), Some(value)) => value.__sbb_copy(self, part),
            (Some(part), None) => {
                let name = self.descriptions[part as usize].name;
                self.refuse(format!(
                    "sbb cannot read `{name}` from outside its model: make its types public"
                ));
            }
            (None, _) => {}
        }
    }

    /// Gives the constant `key` of a model to `copy`, which says whether it could read it.
    fn constant(
        &mut self,
        table: u32,
        model: fn(Report<'_>),
        key: u64,
        mut copy: impl FnMut(&mut Self, &dyn Any, Option<&dyn Reflect>) -> bool,
    ) {
        let mut is_copied = false;
        model(&mut |own, outside| {
            if let (true, Outside::Constant(value, reflected)) = (own == key && !is_copied, outside)
            {
                is_copied = copy(self, value, reflected);
            }
        });
        if !is_copied {
            let name = self.descriptions[table as usize].name;
            self.refuse(format!("sbb cannot read `{name}`, which a model uses: move it into the model's module, or pass it as data"));
        }
    }

    /// Fills `table` from a constant of numbers that a model names.
    pub fn reflect(&mut self, table: u32, model: fn(Report<'_>), key: u64) {
        self.constant(table, model, key, |tables, _, reflected| {
            reflected.inspect(|value| value.__sbb_copy(tables, table)).is_some()
        });
    }

    /// The same for one of the type `T`, by `fill`.
    pub fn reported<T: Any>(
        &mut self,
        table: u32,
        model: fn(Report<'_>),
        key: u64,
        _: &T,
        fill: impl Fn(&mut Self, &T),
    ) {
        self.constant(table, model, key, |tables, value, _| {
            value.downcast_ref().inspect(|value| fill(tables, value)).is_some()
        });
    }

    /// Checks that the path `key` of a model leads to what was read for `name`.
    pub fn confirm_item(&mut self, model: fn(Report<'_>), key: u64, name: &str, read: Outside<'_>) {
        let mut is_same = false;
        model(&mut |own, outside| {
            is_same |= own == key
                && match (outside, read) {
                    (Outside::Item(a), Outside::Item(b)) => a == b,
                    (Outside::Function(a), Outside::Function(b)) => a == b,
                    _ => false,
                };
        });
        if !is_same {
            self.refuse(format!("a model uses `{name}`, which is another item beside the objective: import the same `{name}` there"));
        }
    }
}

//! The types of numbers, inferred as rustc infers them: two that meet in an operator are one.

use proc_macro2::Span;

use crate::interpret::data::TableId;
use crate::standard::INTEGERS;

/// A primitive type, or a variable that stands for one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::interpret) struct Kind(u32);

/// The range of an integer type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::interpret) struct Width {
    pub(in crate::interpret) name: &'static str,
    pub(super) bits: i32,
    pub(super) is_signed: bool,
}

impl Width {
    pub(in crate::interpret) fn is_narrow(self) -> bool {
        self.bits < 32
    }

    /// The least value, and the least one above all.
    pub(in crate::interpret) fn range(self) -> [f64; 2] {
        let beyond = 2f64.powi(self.bits - i32::from(self.is_signed));
        [if self.is_signed { -beyond } else { 0.0 }, beyond]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::interpret) enum Class {
    Real,
    Truth,
    Integer(Width),
    /// That of a literal such as `0.5`.
    AnyReal,
    /// That of a literal such as `5`.
    AnyInteger,
    /// That of the numbers in a table, which only rustc knows, and whether they are integers for sure.
    Like(TableId, bool),
    Open,
}

/// A literal without a suffix.
#[derive(Clone, Copy)]
pub(super) struct Literal {
    pub(super) kind: Kind,
    pub(super) span: Span,
    pub(super) unit: Option<usize>,
}

pub(in crate::interpret) struct Kinds {
    parents: Vec<Kind>,
    classes: Vec<Class>,
    /// Those that met a type that sbb cannot see.
    pub(super) hidden: Vec<Kind>,
    pub(super) literals: Vec<Literal>,
}

impl Kind {
    pub(in crate::interpret) const REAL: Self = Self(0);
    pub(in crate::interpret) const TRUTH: Self = Self(1);
    pub(in crate::interpret) const USIZE: Self = Self(2);
    pub(in crate::interpret) const I32: Self = Self(3);
    pub(in crate::interpret) const U32: Self = Self(4);
    pub(in crate::interpret) const I128: Self = Self(5);
    const PRIMITIVES: u32 = 2 + INTEGERS.len() as u32;

    pub(in crate::interpret) fn named(name: &str) -> Option<Self> {
        let mut all = ["f64", "bool"].into_iter().chain(INTEGERS);
        all.position(|known| known == name).map(|place| Self(place as u32))
    }
}

impl Kinds {
    pub(in crate::interpret) fn new() -> Self {
        let integers = INTEGERS.map(|name| {
            let bits = name[1..].parse().unwrap_or(64);
            Class::Integer(Width { name, bits, is_signed: name.starts_with('i') })
        });
        let classes = [Class::Real, Class::Truth].into_iter().chain(integers).collect();
        let parents = (0..Kind::PRIMITIVES).map(Kind).collect();
        Self { parents, classes, hidden: Vec::new(), literals: Vec::new() }
    }

    pub(in crate::interpret) fn fresh(&mut self, class: Class) -> Kind {
        let kind = Kind(self.parents.len() as u32);
        self.parents.push(kind);
        self.classes.push(class);
        kind
    }

    pub(in crate::interpret) fn whole(&mut self) -> Kind {
        self.fresh(Class::AnyInteger)
    }

    pub(in crate::interpret) fn open(&mut self) -> Kind {
        self.fresh(Class::Open)
    }

    pub(in crate::interpret) fn hide(&mut self, kind: Kind) {
        if self.root(kind).0 >= Kind::PRIMITIVES {
            self.hidden.push(kind);
        }
    }

    pub(in crate::interpret) fn root(&mut self, mut kind: Kind) -> Kind {
        while self.parents[kind.0 as usize] != kind {
            let grandparent = self.parents[self.parents[kind.0 as usize].0 as usize];
            (self.parents[kind.0 as usize], kind) = (grandparent, grandparent);
        }
        kind
    }

    pub(in crate::interpret) fn class(&mut self, kind: Kind) -> Class {
        let root = self.root(kind);
        self.classes[root.0 as usize]
    }

    /// Whether it is surely an integer type.
    pub(in crate::interpret) fn is_whole(&mut self, kind: Kind) -> bool {
        matches!(self.class(kind), Class::Integer(_) | Class::AnyInteger | Class::Like(_, true))
    }

    /// Whether the two can be one type.
    pub(in crate::interpret) fn may_agree(&mut self, a: Kind, b: Kind) -> bool {
        let (whole, other_whole) = (self.is_whole(a), self.is_whole(b));
        match (self.class(a), self.class(b)) {
            (Class::Open | Class::Like(_, false), _) | (_, Class::Open | Class::Like(_, false)) => {
                true
            }
            (Class::Integer(a), Class::Integer(b)) => a == b,
            (a, b) => whole == other_whole && (a == Class::Truth) == (b == Class::Truth),
        }
    }

    /// The type of two values that have the same type.
    pub(in crate::interpret) fn unify(&mut self, a: Kind, b: Kind) -> Kind {
        if a == b && a.0 < Kind::PRIMITIVES {
            return a;
        }
        let (a, b) = (self.root(a), self.root(b));
        let (root, other) = if a.0 <= b.0 { (a, b) } else { (b, a) };
        if other.0 < Kind::PRIMITIVES || root == other {
            return a;
        }
        self.parents[other.0 as usize] = root;
        let class = match (self.classes[root.0 as usize], self.classes[other.0 as usize]) {
            // Data is never `f32`.
            (Class::Like(..), Class::AnyReal) | (Class::AnyReal, Class::Like(..)) => {
                self.parents[root.0 as usize] = Kind::REAL;
                return Kind::REAL;
            }
            (Class::Like(table, _), Class::AnyInteger | Class::Like(_, true))
            | (Class::AnyInteger, Class::Like(table, _)) => Class::Like(table, true),
            (Class::Open, class) | (class, _) => class,
        };
        self.classes[root.0 as usize] = class;
        root
    }
}

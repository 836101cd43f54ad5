//! The names in `std` that sbb knows. None is taken on trust: see [`crate::confirm`].

use std::f64::consts;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

/// The first four have constants in `Kind`.
pub(crate) const INTEGERS: [&str; 12] =
    ["usize", "i32", "u32", "i128", "u8", "u16", "u64", "u128", "i8", "i16", "i64", "isize"];

/// What a path may start with, other than a primitive type or `std` itself.
pub(crate) const PRELUDE: &[&str] = &[
    "Vec", "Box", "String", "Option", "Some", "None", "Result", "Ok", "Err", "Default", "From",
    "Into", "drop", "Ordering", "cmp", "iter", "mem", "array", "Rc", "Arc",
];

#[rustfmt::skip]
pub(crate) const FUNCTIONS: &[&str] = &[
    "Vec::new", "Vec::with_capacity", "Vec::from", "Box::new", "String::new", "String::from",
    "Default::default", "From::from", "Into::into", "drop", "mem::drop", "mem::swap", "mem::replace",
    "mem::take", "cmp::min", "cmp::max", "array::from_fn", "iter::empty", "iter::once", "iter::repeat",
    "iter::repeat_n", "iter::zip", "iter::successors", "convert::identity", "hint::black_box",
];

#[rustfmt::skip]
pub(crate) const MACROS: &[&str] = &[
    "vec", "format", "matches", "assert", "assert_eq", "assert_ne", "debug_assert", "debug_assert_eq",
    "debug_assert_ne", "panic", "unreachable", "unimplemented", "todo",
];

#[rustfmt::skip]
pub(crate) const REAL_METHODS: &[&str] = &[
    "sqrt", "cbrt", "exp", "exp2", "exp_m1", "ln", "ln_1p", "log", "log2", "log10", "powi", "powf",
    "recip", "hypot", "mul_add", "midpoint", "sin", "cos", "sin_cos", "tan", "asin", "acos", "atan",
    "atan2", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "to_radians", "to_degrees", "abs",
    "min", "max", "clamp", "floor", "ceil", "round", "trunc", "fract", "signum", "copysign",
    "rem_euclid", "div_euclid", "is_nan", "is_finite", "is_infinite", "is_sign_negative",
    "is_sign_positive", "total_cmp", "then", "then_some",
];

#[rustfmt::skip]
pub(crate) const INTEGER_METHODS: &[&str] = &[
    "abs", "min", "max", "clamp", "signum", "rem_euclid", "div_euclid", "pow", "abs_diff",
    "unsigned_abs", "div_ceil", "is_multiple_of", "is_positive", "is_negative", "wrapping_add",
    "wrapping_sub", "wrapping_mul", "wrapping_pow", "saturating_add", "saturating_sub",
    "saturating_mul", "saturating_pow", "checked_add", "checked_sub", "checked_mul", "checked_pow",
];

/// Those that `num_traits::Signed` has for a reference to a number, with the same meaning.
pub(crate) const SIGNED_METHODS: &[&str] = &["abs", "signum", "is_positive", "is_negative"];

/// Likewise for the other traits of `num_traits`, such as `Pow` and `Euclid`.
#[rustfmt::skip]
pub(crate) const BINARY_TRAIT_METHODS: &[&str] = &[
    "pow", "rem_euclid", "div_euclid", "wrapping_add", "wrapping_sub", "wrapping_mul", "saturating_add",
    "saturating_sub", "saturating_mul", "checked_add", "checked_sub", "checked_mul",
];

#[rustfmt::skip]
pub(crate) const LIST_METHODS: &[&str] = &[
    "len", "is_empty", "iter", "into_iter", "first", "last", "get", "map", "contains", "windows",
    "chunks", "chunks_exact", "split_at", "split_first", "split_last", "partition_point", "concat",
    "to_vec", "as_slice", "as_ref", "each_ref", "into_boxed_slice", "into_vec",
];

/// Those of lists that take `&mut self`.
#[rustfmt::skip]
pub(crate) const CHANGING_METHODS: &[&str] = &[
    "iter_mut", "first_mut", "last_mut", "get_mut", "chunks_mut", "chunks_exact_mut", "split_at_mut",
    "split_first_mut", "split_last_mut", "as_mut_slice", "push", "pop", "insert", "remove", "extend",
    "extend_from_slice", "reserve", "shrink_to_fit", "clear", "truncate", "resize", "fill", "swap",
    "reverse", "copy_from_slice", "clone_from_slice", "rotate_left", "rotate_right", "sort",
    "retain", "sort_by", "sort_unstable", "sort_unstable_by",
];

#[rustfmt::skip]
pub(crate) const OPTION_METHODS: &[&str] = &[
    "is_some", "is_none", "is_ok", "is_err", "is_some_and", "is_ok_and", "is_none_or", "unwrap",
    "expect", "unwrap_or", "unwrap_or_else", "unwrap_or_default", "map", "map_or", "map_or_else",
    "and", "and_then", "or", "or_else", "filter", "zip", "flatten", "ok", "ok_or", "as_ref",
    "as_deref", "as_mut", "copied", "cloned", "iter", "into_iter", "take", "replace",
];

#[rustfmt::skip]
pub(crate) const ITERATOR_METHODS: &[&str] = &[
    "into_iter", "by_ref", "fuse", "map", "copied", "cloned", "inspect", "filter", "filter_map",
    "flatten", "flat_map", "chain", "zip", "enumerate", "rev", "cycle", "skip", "take", "step_by",
    "take_while", "skip_while", "map_while", "scan", "collect", "unzip", "sum", "product", "fold",
    "reduce", "for_each", "len", "count", "last", "min", "max", "min_by", "max_by", "min_by_key",
    "max_by_key", "next", "next_back", "nth", "all", "any", "find", "find_map", "position", "contains",
];

/// Those of them that take `&mut self`.
pub(crate) const ADVANCING_METHODS: &[&str] =
    &["next", "next_back", "nth", "all", "any", "find", "find_map", "position", "by_ref"];

#[rustfmt::skip]
const OTHER_METHODS: &[&str] = &[
    "try_into", "clone", "to_owned", "to_string", "into", "cmp", "partial_cmp", "eq", "ne", "lt", "le", "gt", "ge",
    "start", "end", "then_with", "is_lt", "is_le", "is_eq", "is_ne", "is_ge", "is_gt",
];

pub(crate) fn is_method(name: &str) -> bool {
    let lists: [&[&str]; 7] = [
        REAL_METHODS,
        ITERATOR_METHODS,
        LIST_METHODS,
        INTEGER_METHODS,
        CHANGING_METHODS,
        OPTION_METHODS,
        OTHER_METHODS,
    ];
    lists.iter().any(|list| list.contains(&name))
}

/// The traits behind operators, by their methods.
#[rustfmt::skip]
const OPERATORS: &[(&str, &str)] = &[
    ("add", "Add"), ("sub", "Sub"), ("mul", "Mul"), ("div", "Div"), ("rem", "Rem"), ("neg", "Neg"),
    ("not", "Not"), ("bitand", "BitAnd"), ("bitor", "BitOr"), ("bitxor", "BitXor"), ("shl", "Shl"),
    ("shr", "Shr"), ("add_assign", "AddAssign"), ("sub_assign", "SubAssign"), ("mul_assign", "MulAssign"),
    ("div_assign", "DivAssign"), ("rem_assign", "RemAssign"), ("bitand_assign", "BitAndAssign"),
    ("bitor_assign", "BitOrAssign"), ("bitxor_assign", "BitXorAssign"), ("shl_assign", "ShlAssign"),
    ("shr_assign", "ShrAssign"), ("index", "Index"), ("index_mut", "IndexMut"), ("deref", "Deref"),
    ("deref_mut", "DerefMut"), ("eq", "PartialEq"), ("ne", "PartialEq"), ("partial_cmp", "PartialOrd"),
    ("lt", "PartialOrd"), ("le", "PartialOrd"), ("gt", "PartialOrd"), ("ge", "PartialOrd"), ("cmp", "Ord"),
    ("clone", "Clone"), ("drop", "Drop"), ("into_iter", "IntoIterator"),
];

pub(crate) fn trait_of(method: &str) -> Option<&'static str> {
    OPERATORS.iter().find(|&&(own, _)| own == method).map(|&(_, name)| name)
}

/// Whether a bound of this name gives numbers no method that means something else.
pub(crate) fn is_trait(name: &str) -> bool {
    #[rustfmt::skip]
    const OTHERS: &[&str] = &[
        "Fn", "FnMut", "FnOnce", "Copy", "Sized", "Send", "Sync", "Debug", "Display", "Default", "Eq",
        "From", "Into", "AsRef", "Borrow", "Sum", "Product", "Iterator", "ExactSizeIterator",
        "DoubleEndedIterator", "Hash", "Unpin", "Float",
    ];
    OTHERS.contains(&name) || OPERATORS.iter().any(|&(_, own)| own == name)
}

pub(crate) fn is_root(word: &Ident) -> bool {
    word == "std" || word == "core" || word == "alloc"
}

pub(crate) fn is_primitive(word: &str) -> bool {
    matches!(word, "f64" | "f32" | "bool") || INTEGERS.contains(&word)
}

/// The shortest name of what a path seems to be in `std`, such as `Vec::new` or `mem::swap`.
pub(crate) fn name(path: &[Ident]) -> Option<String> {
    let words: Vec<String> = path.iter().map(Ident::to_string).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let short = match words[..] {
        [
            _,
            "vec" | "boxed" | "string" | "option" | "result" | "default" | "primitive" | "rc"
            | "sync",
            _,
            ..,
        ]
        | [_, "cmp", "Ordering", ..]
        | [_, "convert", "From" | "Into", ..]
            if is_root(&path[0]) =>
        {
            &words[2..]
        }
        [_, _, ..] if is_root(&path[0]) => &words[1..],
        ["cmp", "Ordering", ..] => &words[1..],
        ["cmp" | "iter" | "mem" | "array", ..] if !FUNCTIONS.contains(&&*words.join("::")) => {
            return None;
        }
        [first, ..] if PRELUDE.contains(&first) || is_primitive(first) => &words[..],
        _ => return None,
    };
    Some(short.join("::"))
}

/// For a function that is often imported: its name for the interpreter, and its path.
pub(crate) fn imported(name: &Ident) -> Option<(&'static str, TokenStream)> {
    let unit = quote!(());
    Some(match &*name.to_string() {
        "erf" => ("erf", quote!(__sbb::erf)),
        "min" => ("cmp::min", quote!(::core::cmp::min::<#unit>)),
        "max" => ("cmp::max", quote!(::core::cmp::max::<#unit>)),
        "swap" => ("mem::swap", quote!(::core::mem::swap::<#unit>)),
        "once" => ("iter::once", quote!(::core::iter::once::<#unit>)),
        "repeat" => ("iter::repeat", quote!(::core::iter::repeat::<#unit>)),
        "zip" => ("iter::zip", quote!(::core::iter::zip::<[#unit; 0], [#unit; 0]>)),
        "from_fn" => (
            "array::from_fn",
            quote!(::core::array::from_fn::<#unit, 0, fn(::core::primitive::usize)>),
        ),
        _ => return None,
    })
}

/// The f64 of a constant in `std::f64::consts`.
pub(crate) fn constant(name: &str) -> Option<f64> {
    macro_rules! by_name {
        ($($known:ident)*) => { [$((stringify!($known), consts::$known)),*] };
    }
    let known = by_name!(PI TAU E SQRT_2 LN_2 LN_10 LOG2_E LOG2_10 LOG10_E LOG10_2 FRAC_1_PI FRAC_2_PI
        FRAC_2_SQRT_PI FRAC_1_SQRT_2 FRAC_PI_2 FRAC_PI_3 FRAC_PI_4 FRAC_PI_6 FRAC_PI_8);
    known.into_iter().find(|&(known, _)| known == name).map(|(_, value)| value)
}

//! What can be read from a type as it is written.

use syn::{Expr, Ident, Lit, Type};

/// The type behind any references and parentheses.
pub(crate) fn peel(mut ty: &Type) -> &Type {
    loop {
        ty = match ty {
            Type::Reference(inner) => &inner.elem,
            Type::Paren(inner) => &inner.elem,
            Type::Group(inner) => &inner.elem,
            _ => return ty,
        };
    }
}

/// The name of a type that is one word.
pub(crate) fn name(ty: &Type) -> Option<String> {
    let Type::Path(path) = peel(ty) else { return None };
    path.path.get_ident().map(Ident::to_string)
}

pub(crate) fn is_real(ty: &Type) -> bool {
    name(ty).is_some_and(|name| name == "f64")
}

/// The type of the elements of an array or slice.
pub(crate) fn element(ty: &Type) -> Option<&Type> {
    match peel(ty) {
        Type::Array(array) => Some(&array.elem),
        Type::Slice(slice) => Some(&slice.elem),
        _ => None,
    }
}

/// The least value of an integer type, and the least one above it.
pub(crate) fn integer_range(name: &str) -> Option<(f64, f64)> {
    let bits = match name.get(1..)? {
        "size" => 64,
        digits @ ("8" | "16" | "32" | "64" | "128") => digits.parse().ok()?,
        _ => return None,
    };
    match &name[..1] {
        "u" => Some((0.0, 2f64.powi(bits))),
        "i" => Some((-2f64.powi(bits - 1), 2f64.powi(bits - 1))),
        _ => None,
    }
}

/// An expression without the parentheses around it.
pub(crate) fn bare(mut expression: &Expr) -> &Expr {
    loop {
        expression = match expression {
            Expr::Paren(inner) => &inner.expr,
            Expr::Group(inner) => &inner.expr,
            _ => return expression,
        };
    }
}

/// The length of an array, made of literals and the constants `given`.
pub(crate) fn length(expression: &Expr, given: &[(Ident, i64)]) -> Option<i64> {
    match bare(expression) {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(integer) => integer.base10_parse().ok(),
            _ => None,
        },
        Expr::Path(path) => {
            given.iter().find(|(name, _)| path.path.is_ident(name)).map(|found| found.1)
        }
        Expr::Binary(binary) => {
            let (a, b) = (length(&binary.left, given)?, length(&binary.right, given)?);
            match binary.op {
                syn::BinOp::Add(_) => a.checked_add(b),
                syn::BinOp::Sub(_) => a.checked_sub(b),
                syn::BinOp::Mul(_) => a.checked_mul(b),
                syn::BinOp::Div(_) => a.checked_div(b),
                _ => None,
            }
        }
        _ => None,
    }
}

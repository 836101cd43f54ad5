//! Straight-line code for the runs of steps that a function's tape will have.

use std::cmp::Reverse;
use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;
use sbb_graph::pieces::{choose, link};
use sbb_graph::{Node, OUTSIDE, Op, Template};

use super::point;

/// The most steps in all pieces. Each takes about 10 ms to compile, so a rebuild stays near 3 s.
const MOST_STEPS: usize = 200;
/// The Hessian is needed less often, so it is compiled only in a program of at most this size.
const WITH_HESSIAN: usize = 120;
/// The library adds up the passes of a loop in pairs, and one piece does this many of those sums.
const SUMS: usize = 4;

/// The arguments of a step's method, in parentheses.
pub(super) fn arguments(step: Node, operand: impl FnMut(u32) -> String) -> String {
    let mut operands: Vec<String> = step.operands().map(operand).collect();
    operands.extend((step.op == Op::Powi).then(|| step.c.cast_signed().to_string()));
    format!("({})", operands.join(","))
}

/// An expression of type `Piece` for `steps`, which start at the slot `first`. It is made as text,
/// since each token that is built singly is a call into the compiler.
fn piece(steps: &[Node], first: u32, has_sign: impl Fn(u32) -> bool) -> String {
    let (mut code, mut inputs) = (String::new(), 0);
    for (place, &step) in steps.iter().enumerate() {
        let value = arguments(step, |slot| {
            slot.checked_sub(first).map(|own| format!("__own[{own}]")).unwrap_or_else(|| {
                inputs += 1;
                format!("__before[__inputs[{}] as __Index]", inputs - 1)
            })
        });
        let is_product = matches!(step.op, Op::Mul | Op::Scale);
        // The pattern may turn up with other factors, so the tape tells their signs.
        let value = if is_product && has_sign(step.b) {
            let own = step.a.checked_sub(first).map(|own| steps[own as usize].op);
            let method = if own == Some(Op::Square) { "mul_square" } else { "mul_signed" };
            format!(
                "{{ let (__a, __b) = {value}; __A::{method}(__a, __b, __inputs[{inputs}] % 4) }}"
            )
        } else if is_product && has_sign(step.a) {
            format!(
                "{{ let (__a, __b) = {value}; __A::mul_signed(__b, __a, __inputs[{inputs}] / 4) }}"
            )
        } else {
            format!("__A::{}{value}", step.op.method().unwrap_or_default())
        };
        inputs += usize::from(is_product);
        _ = write!(code, "__own[{place}] = {value};");
    }
    let pattern: Vec<_> = steps.iter().map(|&step| link(step, first)).collect();
    format!(
        "{{
            struct __Run;
            impl __sbb::Run for __Run {{
                const PATTERN: &'static [[__Slot; 4]] = &{pattern:?};
                const INPUTS: __Index = {inputs};
                #[inline(always)]
                fn fill<__A: __sbb::Arithmetic>(__inputs: &[__Slot], __before: &[__A], __own: &mut [__A]) {{ {code} }}
            }}
            __sbb::Piece::of::<__Run>()
        }},"
    )
}

/// An expression of type `Option<Kernel>`. `is_own` says that the program is an objective's own, and
/// not only like the tape that it will have.
pub(super) fn kernel(template: &Template, is_own: bool) -> TokenStream {
    let Template { program, blocks, .. } = template;
    let end = program.ends[if program.ends[2] <= WITH_HESSIAN { 2 } else { 1 }];
    let mut blocks: Vec<_> =
        blocks.iter().filter(|block| !block.are_totals && block.steps.end <= end).collect();
    blocks.sort_by_key(|block| block.scope == OUTSIDE);
    let parts: Vec<_> = blocks.iter().map(|block| block.steps.clone()).collect();
    let first = program.first_step();
    let has_sign = |slot: u32| match slot.checked_sub(first) {
        Some(step) => program.steps[step as usize].op == Op::Exp,
        None => slot >= program.variables,
    };
    let mut pieces: Vec<(usize, String)> = choose(&program.steps, first, &parts, MOST_STEPS)
        .into_iter()
        .map(|run| {
            let first = first + run.start as u32;
            (run.len(), piece(&program.steps[run], first, has_sign))
        })
        .collect();
    if program.steps.iter().any(|step| step.op == Op::Sum) {
        pieces.push((SUMS, piece(&[Node { op: Op::Add, a: 0, b: 0, c: 0 }; SUMS], 1, |_| false)));
    }
    pieces.sort_by_key(|piece| Reverse(piece.0));
    let pieces: String = pieces.into_iter().map(|piece| piece.1).collect();
    let formula = is_own.then(|| point::formula(template)).flatten();
    let with = formula.as_ref().map(|_| format!(".with::<{}, __Formula>()", program.variables));
    let kernel: TokenStream = format!(
        "const __PIECES: &[__sbb::Piece] = &[{pieces}];
        {}
        ::core::option::Option::Some(__sbb::Kernel::new(__PIECES){})",
        formula.unwrap_or_default(),
        with.unwrap_or_default(),
    )
    .parse()
    .expect("the kernel is made of whole tokens");
    // An unoptimized kernel would be slower than the interpreter, and slow to compile.
    quote! {{
        #[cfg(debug_assertions)]
        let __kernel = ::core::option::Option::None;
        #[cfg(not(debug_assertions))]
        let __kernel = {
            use ::core::primitive::{f64 as __A, u32 as __Slot, usize as __Index};
            #kernel
        };
        __kernel
    }}
}

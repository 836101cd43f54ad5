//! Straight-line code for the value and gradient of a small objective.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;
use sbb_graph::{Op, Program};

/// The most steps for value and gradient. Their code runs 1.5 to 3 times as fast as the
/// interpreter, and takes about 10 ms a step to compile, so this keeps a rebuild near 3 s.
const MOST_STEPS: usize = 200;

/// The steps of one function. The time to optimize a function grows faster than its length.
const PIECE: usize = 16;

/// An expression of type `Option<Compiled>`, if the program is small.
pub(super) fn kernel(program: &Program, private: &TokenStream) -> Option<TokenStream> {
    if program.ends[1] > MOST_STEPS {
        return None;
    }
    let first = program.first_step();
    let is_fixed = |slot: u32| (program.variables..first).contains(&slot);
    let starts = [0, first as usize, first as usize + program.ends[0]];
    let slot = |slot: usize| {
        let part = starts.iter().rposition(|&start| start <= slot).unwrap_or(0);
        format!("__s{part}[{}]", slot - starts[part])
    };
    let steps = [program.ends[0], program.ends[1] - program.ends[0]];
    let [value, gradient] = [1, 2].map(|part| {
        // As text, since each token that is built singly is a call into the compiler.
        let slices = match part {
            1 => format!("(&__s0[..{first}], &mut __s1[..{}], ())", steps[0]),
            _ => format!("(&__s0[..{first}], &__s1[..{}], &mut __s2[..{}])", steps[0], steps[1]),
        };
        let (mut code, end) = (String::new(), starts[part] + steps[part - 1]);
        for place in starts[part]..end {
            let number = place - starts[part];
            if number.is_multiple_of(PIECE) {
                _ = write!(
                    code,
                    "__A::piece(#[inline(always)] || {{ let (__s0, __s1, __s2) = {slices};"
                );
            }
            let step = program.steps[place - first as usize];
            let mut operands: Vec<_> = step.operands().map(|at| slot(at as usize)).collect();
            operands.extend((step.op == Op::Powi).then(|| step.c.cast_signed().to_string()));
            let by_constant = step.op == Op::Mul && is_fixed(step.b);
            let name =
                if by_constant { "mul_constant" } else { step.op.method().unwrap_or_default() };
            _ = write!(code, "{} = __A::{name}({});", slot(place), operands.join(","));
            if number % PIECE == PIECE - 1 || place + 1 == end {
                code += "});";
            }
        }
        code.parse::<TokenStream>().unwrap_or_default()
    });
    // An unoptimized kernel would be slower than the interpreter, and slow to compile.
    Some(quote! {{
        #[cfg(debug_assertions)]
        let __kernel = ::core::option::Option::None;
        #[cfg(not(debug_assertions))]
        let __kernel = {
            struct __Kernel;
            impl #private::Kernel for __Kernel {
                const STEPS: [::core::primitive::usize; 2] = [#(#steps),*];
                #[inline(always)]
                fn value<__A: #private::Arithmetic>(__s0: &[__A], __s1: &mut [__A]) { #value }
                #[inline(always)]
                fn gradient<__A: #private::Arithmetic>(__s0: &[__A], __s1: &[__A], __s2: &mut [__A]) { #gradient }
            }
            ::core::option::Option::Some(#private::Compiled::of::<__Kernel>())
        };
        __kernel
    }})
}

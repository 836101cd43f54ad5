//! Straight-line code for the value and gradient of a small objective.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;
use sbb_graph::{Op, Program};

/// The most steps for value and gradient. Their code runs 1.5 to 3 times as fast as the
/// interpreter, and takes 10 to 20 ms a step to compile.
const MOST_STEPS: usize = 400;

/// An expression of type `Option<Compiled>`, if the program is small.
pub(super) fn kernel(program: &Program, private: &TokenStream) -> Option<TokenStream> {
    if program.ends[1] > MOST_STEPS {
        return None;
    }
    let first = program.first_step();
    let is_fixed = |slot: u32| (program.variables..first).contains(&slot);
    let [value, gradient] = [0..program.ends[0], program.ends[0]..program.ends[1]].map(|section| {
        // As text, since each token that is built singly is a call into the compiler.
        let mut code = format!("let __s = &mut __s[..{}];", first as usize + section.end);
        for place in section {
            let step = program.steps[place];
            let mut operands: Vec<_> = step.operands().map(|slot| format!("__s[{slot}]")).collect();
            operands.extend((step.op == Op::Powi).then(|| step.c.cast_signed().to_string()));
            let by_constant = step.op == Op::Mul && is_fixed(step.b);
            let name =
                if by_constant { "mul_constant" } else { step.op.method().unwrap_or_default() };
            _ = write!(
                code,
                "__s[{}] = __A::{name}({});",
                first as usize + place,
                operands.join(",")
            );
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
                #[inline(always)]
                fn value<__A: #private::Arithmetic>(__s: &mut [__A]) { #value }
                #[inline(always)]
                fn gradient<__A: #private::Arithmetic>(__s: &mut [__A]) { #gradient }
            }
            ::core::option::Option::Some(#private::Compiled::of::<__Kernel>())
        };
        __kernel
    }})
}

//! Straight-line code for the value and gradient of a small objective.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;

use super::program::Program;
use sbb_graph::Op;

/// The method of `Arithmetic` for an operation of the tape.
fn method(op: Op) -> String {
    let name = match op {
        Op::And => "min",
        Op::Or => "max",
        Op::ExpM1 => "exp_m1",
        Op::Ln1p => "ln_1p",
        Op::XLnX => "x_ln_x",
        Op::NonNegative => "non_negative",
        Op::NonZero => "non_zero",
        _ => return format!("{op:?}").to_lowercase(),
    };
    name.to_owned()
}

/// An expression of type `Option<Compiled>`.
pub(super) fn kernel(program: &Program, private: &TokenStream) -> TokenStream {
    let none = quote!(::core::option::Option::None);
    let Some(kept) = &program.kept else { return none };
    let mut slots = vec![0; program.instructions.len()];
    for (number, &place) in kept.iter().enumerate() {
        slots[place as usize] = program.variables + number as u32;
    }
    let first_step = program.variables + kept.len() as u32;
    let mut next = first_step;
    let [value, gradient] = [0..program.ends[0], program.ends[0]..program.ends[1]].map(|section| {
        // As text, since each token that is built singly is a call into the compiler.
        let mut code = String::new();
        for place in section {
            let instruction = program.instructions[place];
            let node = instruction.node;
            if node.op == Op::Variable {
                slots[place] = node.c;
            } else if instruction.is_step() {
                let mut operands: Vec<_> = node
                    .operands()
                    .map(|operand| format!("__s[{}]", slots[operand as usize]))
                    .collect();
                operands.extend((node.op == Op::Powi).then(|| node.c.cast_signed().to_string()));
                let fixed = |operand: u32| {
                    (program.variables..first_step).contains(&slots[operand as usize])
                };
                let mut name = method(node.op);
                if node.op == Op::Mul && (fixed(node.a) || fixed(node.b)) {
                    name.push_str("_constant");
                    operands.rotate_left(usize::from(fixed(node.a)));
                }
                _ = write!(code, "__s[{next}] = __A::{name}({});", operands.join(","));
                (slots[place], next) = (next, next + 1);
            }
        }
        format!("let __s = &mut __s[..{next}]; {code}").parse::<TokenStream>().unwrap_or_default()
    });
    // An unoptimized kernel would be slower than the interpreter, and slow to compile.
    quote! {{
        #[cfg(debug_assertions)]
        let __kernel = #none;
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
    }}
}

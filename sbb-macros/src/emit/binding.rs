//! The body of `name::objective(data..)`: it gathers the data and hands it to the library.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Type};

use super::gather::Gather;
use super::{Compiled, Items, reliance};
use crate::library::Library;
use crate::signature::Role;
use crate::syntax;

/// Whether a value of this type can be passed again and again.
fn is_copied(mut ty: &Type) -> bool {
    while let Type::Array(syn::TypeArray { elem, .. }) | Type::Group(syn::TypeGroup { elem, .. }) =
        ty
    {
        ty = elem;
    }
    let is_primitive = matches!(ty, Type::Path(path) if path.path.get_ident().is_some_and(|name| crate::standard::is_primitive(&name.to_string())));
    matches!(ty, Type::Reference(_)) || is_primitive
}

impl Items<'_> {
    pub(super) fn link(&self, compiled: &Compiled, library: &Library) -> syn::Result<TokenStream> {
        let Compiled { read, program, source: [source, stable_source], .. } = compiled;
        let (link, option) =
            (format_ident!("{}", self.purpose.name()), quote!(::core::option::Option));
        let gather = Gather { tables: &read.tables, library };
        let (descriptions, code, fetches) =
            (gather.descriptions(), gather.code(|_| true)?, gather.fetches());
        let paths = reliance::when_bound(library, read, self.function.sig.ident.span())?;
        let (fields, messages) = (program.fields(), &read.messages);
        let names = read.variables.names.iter().filter(|_| read.variables.are_named);
        let is_fixed = self.signature.data().next().is_none();
        let checked = if is_fixed {
            quote!({
                static CHECKED: ::core::sync::atomic::AtomicBool = ::core::sync::atomic::AtomicBool::new(false);
                #option::Some(&CHECKED)
            })
        } else {
            quote!(#option::None)
        };
        // The function itself may consume these, and until then the elements are read from them.
        let owned: Vec<&Ident> =
            self.signature.data().filter(|(_, ty)| !is_copied(ty)).map(|(name, _)| name).collect();
        let call = self.call(read.variables.names.len(), &owned);
        Ok(quote! {
            let mut __data = __sbb::Tables::new(#descriptions);
            #code
            #paths
            #(let #owned = ::core::cell::RefCell::new(#option::Some(#owned));)*
            let __fetch = |__data: &mut __sbb::Tables, __list: ::core::primitive::u32, __path: &[::core::primitive::usize]| {
                #(let #owned = #owned.borrow(); let #option::Some(#owned) = &*#owned else { return };)*
                match __list { #(#fetches)* _ => {} }
            };
            let __function = __sbb::Function {
                #fields, source: #source, stable_source: #stable_source, messages: &[#(#messages),*], names: &[#(#names),*], checked: #checked
            };
            let __bound = __sbb::#link(&__function, &__sbb::Data::of(__data, &__fetch), &mut |__x: &[::core::primitive::f64]| { #call });
            __bound
        })
    }

    /// Calls the function itself at the point `__x`, unless it has consumed its data.
    fn call(&self, count: usize, owned: &[&Ident]) -> TokenStream {
        let arguments = self.signature.parameters.iter().map(|parameter| {
            let (name, mut ty, mut borrows) =
                (&parameter.name, &*parameter.typed.ty, TokenStream::new());
            while let Type::Reference(syn::TypeReference { elem, .. })
            | Type::Group(syn::TypeGroup { elem, .. })
            | Type::Paren(syn::TypeParen { elem, .. }) = ty
            {
                borrows.extend(matches!(ty, Type::Reference(_)).then(|| quote!(&)));
                ty = elem;
            }
            match (parameter.role, syntax::peel(ty)) {
                (Role::Variables, Type::Slice(slice)) if syntax::is_type(&slice.elem, "f64") => {
                    quote!(#borrows __x[..#count])
                }
                (Role::Variables, Type::Slice(_)) => {
                    quote!(#borrows __sbb::rows(&mut __numbers)[..])
                }
                (Role::Variables, _) => quote!(#borrows __sbb::Flat::read(&mut __numbers)),
                _ if owned.contains(&name) => {
                    quote!({ let __owned = #name.borrow_mut().take(); __owned? })
                }
                _ => quote!(#name),
            }
        });
        let (name, generics) = (
            &self.function.sig.ident,
            self.function.sig.generics.const_params().map(|generic| &generic.ident),
        );
        quote! {
            let mut __numbers = <[_]>::iter(__x);
            let __value = #name::<#(#generics),*>(#(#arguments),*);
            ::core::option::Option::Some(<::core::primitive::f64 as ::core::convert::From<_>>::from(__value))
        }
    }
}

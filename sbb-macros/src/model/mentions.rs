//! The paths and methods that an item mentions.

use std::collections::{BTreeMap, HashSet};

use proc_macro2::Span;
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Expr, Ident, Item};

use crate::{standard, syntax};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Called,
    Value,
    Type,
}

/// What one item or member mentions.
#[derive(Default)]
pub(super) struct Mentions {
    pub(super) paths: BTreeMap<(String, Role), (Vec<Ident>, bool)>,
    pub(super) methods: BTreeMap<String, Span>,
    /// The names that it declares itself.
    pub(super) bound: HashSet<String>,
    pub(super) is_unreadable: bool,
    depth: usize,
}

impl Mentions {
    fn add(&mut self, path: &syn::Path, role: Role) {
        let words: Vec<Ident> = path.segments.iter().map(|segment| segment.ident.clone()).collect();
        let is_generic = path.segments.iter().any(|segment| !segment.arguments.is_none());
        if !is_generic || role != Role::Value {
            let text = syntax::path_of(&words, false).to_token_stream().to_string();
            self.paths.insert((text, role), (words, path.leading_colon.is_some()));
        }
    }
}

impl<'ast> Visit<'ast> for Mentions {
    fn visit_expr(&mut self, mut expression: &'ast Expr) {
        // A chain nests thousands deep on the left.
        loop {
            expression = match expression {
                Expr::Binary(binary) => {
                    self.visit_expr(&binary.right);
                    &binary.left
                }
                Expr::MethodCall(call) => {
                    self.methods.insert(call.method.to_string(), call.method.span());
                    call.turbofish
                        .iter()
                        .for_each(|list| self.visit_angle_bracketed_generic_arguments(list));
                    call.args.iter().for_each(|argument| self.visit_expr(argument));
                    &call.receiver
                }
                Expr::Call(call) => {
                    call.args.iter().for_each(|argument| self.visit_expr(argument));
                    let Expr::Path(syn::ExprPath { qself: None, path, .. }) =
                        syntax::bare(&call.func)
                    else {
                        return self.visit_expr(&call.func);
                    };
                    self.add(path, Role::Called);
                    return self.visit_path(path);
                }
                _ => break,
            };
        }
        match expression {
            Expr::Struct(literal) if literal.qself.is_none() => {
                self.add(&literal.path, Role::Called)
            }
            Expr::Unsafe(_) | Expr::Async(_) | Expr::Verbatim(_) => self.is_unreadable = true,
            _ => {}
        }
        visit::visit_expr(self, expression);
    }

    fn visit_expr_path(&mut self, path: &'ast syn::ExprPath) {
        if path.qself.is_none() {
            self.add(&path.path, Role::Value);
        }
        visit::visit_expr_path(self, path);
    }

    fn visit_pat(&mut self, pattern: &'ast syn::Pat) {
        match pattern {
            syn::Pat::Ident(name) if name.ident == "None" => {
                self.add(&name.ident.clone().into(), Role::Value)
            }
            syn::Pat::Ident(name) => self.bound.extend([name.ident.to_string()]),
            syn::Pat::TupleStruct(syn::PatTupleStruct { qself: None, path, .. })
            | syn::Pat::Struct(syn::PatStruct { qself: None, path, .. }) => {
                self.add(path, Role::Called)
            }
            _ => {}
        }
        visit::visit_pat(self, pattern);
    }

    fn visit_type_path(&mut self, path: &'ast syn::TypePath) {
        let is_generic = path.path.segments.iter().any(|segment| !segment.arguments.is_none());
        if path.qself.is_none()
            && (is_generic
                || path
                    .path
                    .get_ident()
                    .is_some_and(|name| standard::is_primitive(&name.to_string())))
        {
            self.add(&path.path, Role::Type);
        }
        visit::visit_type_path(self, path);
    }

    fn visit_generics(&mut self, generics: &'ast syn::Generics) {
        self.bound.extend(syntax::generic_names(generics).map(Ident::to_string));
        visit::visit_generics(self, generics);
    }

    fn visit_block(&mut self, block: &'ast syn::Block) {
        self.depth += 1;
        for item in syntax::items_of(&block.stmts) {
            self.bound.extend(syntax::name(item).map(Ident::to_string));
            match item {
                Item::Use(_) if self.depth == 1 => {}
                Item::Use(import) if !crate::imports::has_glob(item) => {
                    self.bound.extend(
                        crate::imports::imports(import)
                            .iter()
                            .filter_map(|import| import.name)
                            .map(Ident::to_string),
                    );
                }
                Item::Fn(_) | Item::Const(_) | Item::Static(_) | Item::Type(_) => {}
                _ => self.is_unreadable = true,
            }
        }
        visit::visit_block(self, block);
        self.depth -= 1;
    }

    fn visit_signature(&mut self, signature: &'ast syn::Signature) {
        self.is_unreadable |= signature.unsafety.is_some() || signature.asyncness.is_some();
        visit::visit_signature(self, signature);
    }

    fn visit_attribute(&mut self, attribute: &'ast syn::Attribute) {
        self.is_unreadable |= syntax::condition(std::slice::from_ref(attribute)).is_some();
    }

    fn visit_macro(&mut self, invocation: &'ast syn::Macro) {
        let name = invocation.path.segments[invocation.path.segments.len() - 1].ident.to_string();
        if !standard::MACROS.contains(&&*name) {
            self.is_unreadable = true;
            return;
        }
        self.add(&invocation.path.segments[0].ident.clone().into(), Role::Type);
        if name.contains("assert") || name == "vec" || name == "format" || name == "matches" {
            match syntax::expanded(&name, invocation) {
                Ok(expression) => self.visit_expr(&expression),
                Err(_) => self.is_unreadable = true,
            }
        }
    }
}

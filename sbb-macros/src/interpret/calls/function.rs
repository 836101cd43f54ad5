//! Calls of functions.

use std::rc::Rc;

use syn::{Attribute, Block, Expr, ExprCall, FnArg, Generics};

use crate::interpret::names::{Binding, Scope};
use crate::interpret::values::{Family, Function, Operand, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::library::Origin;
use crate::syntax;

/// A function with a body, and the scope around it.
#[derive(Clone)]
pub(in crate::interpret) struct Body<'a> {
    pub(in crate::interpret) signature: &'a syn::Signature,
    pub(in crate::interpret) block: &'a Block,
    pub(in crate::interpret) attributes: &'a [Attribute],
    pub(in crate::interpret) scope: Scope<'a>,
}

/// The `impl` block or trait around a function.
#[derive(Clone)]
pub(super) struct Owner<'a> {
    pub(super) generics: &'a Generics,
    pub(super) arguments: Vec<Type<'a>>,
    /// `Self` as the block has it. A trait does not.
    pub(super) written: Option<&'a syn::Type>,
    /// `Self` as the call shows it.
    pub(super) ty: Type<'a>,
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn call_expression(
        &mut self,
        call: &'a ExprCall,
    ) -> Outcome<Value<'a>> {
        let callee = match syntax::bare(&call.func) {
            Expr::Path(path) if self.local(path)?.is_none() => {
                Operand::Value(self.item_path(path, true)?)
            }
            other => self.operand(other, true)?,
        };
        let span = self.span;
        let arguments = self.evaluate_all(&call.args)?;
        self.span = span;
        let function = match callee {
            Operand::Place(place) => Value::reference(place),
            Operand::Value(value) => value,
        };
        self.call(&function, arguments)
    }

    pub(in crate::interpret) fn call(
        &mut self,
        function: &Value<'a>,
        arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.spend(2)?;
        let operand = self.referent(Operand::Value(function.clone()))?;
        let place = if let Operand::Place(place) = &operand { Some(place) } else { None };
        match self.value_of(&operand)? {
            Value::Function(function) => {
                self.deeper(|this| this.call_function(&function, place, arguments))
            }
            choice @ Value::Choice(_) => self.either(&choice, &|this, side| {
                let Value::Function(function) = side else {
                    return this.call(side, arguments.clone());
                };
                this.call_function(function, place, arguments.clone())
            }),
            _ => {
                self.fetch_constants()?;
                self.refuse("sbb cannot see what this calls: use a closure, or a function with `#[sbb::model]`")
            }
        }
    }

    fn call_function(
        &mut self,
        function: &Rc<Function<'a>>,
        place: Option<&crate::interpret::values::Place>,
        arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        match &**function {
            Function::Closure(closure) => self.call_closure(closure, place, arguments),
            Function::Body(body, generics) => self.inline(body, None, generics, arguments),
            Function::Associated { owner, bound, name, generics } => {
                self.span = name.span();
                let name = self.text(name);
                self.call_associated(owner, *bound, &name, arguments, generics)
            }
            &Function::Constructor(Family::Adt(adt), number, ref generics) => {
                self.construct(adt, number, arguments, generics.clone())
            }
            &Function::Constructor(family, number, _) => {
                Ok(Value::variant(family, number, arguments))
            }
            Function::Standard(name, generics) => self.call_standard(name, generics, arguments),
            &Function::Field(place) => self.member(&arguments[0], &place.into()),
            Function::Unresolved(path, scope) => {
                let function = self.in_scope(scope.clone(), |this| this.item_path(path, true))?;
                self.call(&function, arguments)
            }
        }
    }

    pub(super) fn inline(
        &mut self,
        body: &Body<'a>,
        owner: Option<&Owner<'a>>,
        generics: &[Type<'a>],
        arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let Body { signature, block, attributes, scope } = body;
        self.unconditional(syntax::condition(attributes))?;
        if signature.asyncness.is_some() || signature.inputs.len() != arguments.len() {
            return self.refuse(
                "sbb cannot take this call: write a plain `fn`, and pass each of its arguments",
            );
        }
        self.spend(12)?;
        let span = self.span;
        self.within(scope.clone(), |this| {
            if let Some(Origin::Annotated { given, .. }) =
                scope.home.unit.map(|unit| &this.library.units[unit].origin)
            {
                this.define_given(given);
            }
            let known = this.settle_generics(signature, owner, generics, &arguments)?;
            this.enter(signature, owner, &known)?;
            this.note_bounds(signature, owner)?;
            this.note_instance(block, signature, &known);
            for (input, argument) in signature.inputs.iter().zip(arguments) {
                let ty = this.parameter_type(input)?;
                this.span = span;
                let argument = this.ascribe(argument, &ty)?;
                match input {
                    FnArg::Typed(typed) => this.bind(&typed.pat, argument)?,
                    FnArg::Receiver(receiver) => {
                        let binding = this.variable(
                            argument,
                            receiver.reference.is_none() && receiver.mutability.is_some(),
                        );
                        this.bind_keyword("self", binding);
                    }
                }
            }
            let ty = this.result_type(&signature.output)?;
            this.returning(&ty, |this| this.block(block))
        })
    }

    /// Binds `Self` and the generic parameters, first the owner's and then the function's.
    pub(super) fn enter(
        &mut self,
        signature: &'a syn::Signature,
        owner: Option<&Owner<'a>>,
        known: &[Type<'a>],
    ) -> Outcome<()> {
        let outer = owner.map_or(0, |owner| syntax::generic_names(owner.generics).count());
        if let Some(owner) = owner {
            self.enter_owner(owner, &known[..outer])?;
        }
        self.bind_generics(&signature.generics, &known[outer..]);
        Ok(())
    }

    pub(super) fn enter_owner(&mut self, owner: &Owner<'a>, known: &[Type<'a>]) -> Outcome<()> {
        self.bind_generics(owner.generics, known);
        let ty = owner.written.map_or_else(|| Ok(owner.ty.clone()), |written| self.ty(written))?;
        self.bind_keyword("Self", Binding::Type(ty));
        Ok(())
    }

    pub(super) fn parameter_type(&mut self, input: &'a FnArg) -> Outcome<Type<'a>> {
        match input {
            FnArg::Typed(typed) => self.ty(&typed.ty),
            FnArg::Receiver(receiver) => self.ty(&receiver.ty),
        }
    }
}

//! A digest of a function's source, by which a checkpoint knows its function.
//!
//! It rests on the tokens alone, and not on what the passes make of them, so that it is the same in
//! every release. It must never change: the fixtures of the checkpoint tests hold it in place.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::callback::State;
use crate::signature::Instance;

/// FNV-1a over 64 bits.
struct Digest(u64);

impl Digest {
    const START: Self = Self(0xcbf2_9ce4_8422_2325);

    fn word(&mut self, text: &str) {
        // No text has the byte 255, so it marks the end.
        for byte in text.bytes().chain([255]) {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    /// Leaves out what documenting and formatting change: attributes and trailing commas.
    fn tokens(&mut self, tokens: impl IntoIterator<Item = TokenTree>) {
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == '#' => {
                    tokens.find(|token| matches!(token, TokenTree::Group(_)));
                }
                TokenTree::Punct(mark) if mark.as_char() == ',' && tokens.peek().is_none() => {}
                TokenTree::Group(group) => {
                    // The compiler may or may not wrap a macro's argument, which matters only for
                    // one of several tokens.
                    let [open, close] = match group.delimiter() {
                        Delimiter::None if group.stream().into_iter().count() < 2 => {
                            self.tokens(group.stream());
                            continue;
                        }
                        Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
                        Delimiter::Bracket => ["[", "]"],
                        Delimiter::Brace => ["{", "}"],
                    };
                    self.word(open);
                    self.tokens(group.stream());
                    self.word(close);
                }
                other => self.word(&other.to_string()),
            }
        }
    }

    /// The arguments of its attribute, and all that follows its name.
    fn function(&mut self, arguments: TokenStream, function: TokenStream) {
        self.tokens(arguments);
        let is_keyword =
            |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "fn");
        self.tokens(function.into_iter().skip_while(|token| !is_keyword(token)).skip(2));
    }
}

/// Covers the function, the values of its const generics, and every function that it calls.
pub(crate) fn digest(state: &State, instance: &Instance) -> u64 {
    let mut digest = Digest::START;
    digest.function(state.arguments.clone(), state.function.clone());
    instance.given.iter().for_each(|(_, value)| digest.word(&value.to_string()));
    // A sum, as the order in which callees are fetched may change.
    let callees = state.fetched.as_chunks().0.iter().map(|[path, arguments, function]| {
        let mut digest = Digest::START;
        digest.tokens(path.stream());
        digest.function(arguments.stream(), function.stream());
        digest.0
    });
    callees.fold(digest.0, u64::wrapping_add)
}

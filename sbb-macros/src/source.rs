//! Digests of a function's source, by which a checkpoint knows its function.
//!
//! They rest on the tokens alone, and not on what the passes make of them, so that they are the same
//! in every release. They must never change: the fixtures of the checkpoint tests hold them in place.
//! The first is of the tokens as they stand. The second leaves out all that rustfmt can change.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::attribute::Attribute;
use crate::callback::State;
use crate::formatting::unformatted;
use crate::interpret::Interpreted;
use crate::library::Library;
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

/// They cover the function, the values of its const generics, and every item that it reaches.
pub(crate) fn digests(
    state: &State,
    attribute: &Attribute,
    instance: &Instance,
    library: &Library,
    readings: &[Interpreted],
) -> [u64; 2] {
    let is_called = |place: usize| {
        let is_annotated = library.fetched[place]
            .entry
            .as_ref()
            .is_some_and(|entry| !library.units[entry.unit].is_model());
        is_annotated
            && readings
                .iter()
                .flat_map(|read| &read.reliances)
                .any(|reliance| reliance.fetched == Some(place))
    };
    [std::convert::identity, unformatted].map(|form: fn(TokenStream) -> TokenStream| {
        let mut digest = Digest::START;
        digest.function(attribute.written.clone(), form(state.function.clone()));
        instance.given.iter().for_each(|(_, value)| digest.word(&value.to_string()));
        let fetched =
            state.fetched.as_chunks().0.iter().enumerate().filter(|&(place, _)| is_called(place));
        let callees = fetched.map(|(_, [path, arguments, function])| {
            let mut digest = Digest::START;
            digest.tokens(path.stream());
            digest.function(arguments.stream(), form(function.stream()));
            digest.0
        });
        let items = readings.iter().flat_map(|read| &read.reached).map(|item| {
            let mut digest = Digest::START;
            digest.tokens(unformatted(item.clone()));
            digest.0
        });
        // A sum, as the order in which they are reached may change.
        callees.chain(items).fold(digest.0, u64::wrapping_add)
    })
}

//! The words of a file, in text or in binary, and where each stands.

use std::borrow::Cow;
use std::fmt;

/// Longer words are cut short in messages.
const LONGEST_SHOWN: usize = 40;

/// Why a file is refused.
#[derive(Debug, PartialEq)]
pub(crate) struct Fault {
    pub(crate) place: Place,
    pub(crate) cause: String,
    /// The constraint or objective that it lies in, counted as in a `.row` file.
    pub(crate) row: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    /// Counted from 1.
    Line(usize),
    /// Counted from 0. A binary file has lines in its header only.
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Byte(offset) => write!(f, "byte {offset}"),
        }
    }
}

/// How the numbers after the header are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Encoding {
    Text,
    Binary { big_endian: bool, short_opcodes: bool },
}

/// The bytes without a byte order mark, and in UTF-8 if the mark says UTF-16.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    type Unit = fn([u8; 2]) -> u16;
    let (unit, rest): (Unit, &[u8]) = match bytes {
        [0xff, 0xfe, rest @ ..] => (u16::from_le_bytes, rest),
        [0xfe, 0xff, rest @ ..] => (u16::from_be_bytes, rest),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => return rest.into(),
    };
    let units = rest.as_chunks().0.iter().copied().map(unit);
    let characters = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER));
    characters.collect::<String>().into_bytes().into()
}

pub(super) struct Source<'a> {
    bytes: &'a [u8],
    at: usize,
    line: usize,
    /// Where the last word began.
    word: Place,
    pub(super) encoding: Encoding,
}

impl<'a> Source<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, line: 1, word: Place::Line(1), encoding: Encoding::Text }
    }

    pub(super) fn remaining(&self) -> usize {
        self.bytes.len() - self.at
    }

    /// Refuses the file at the last word read.
    pub(super) fn refuse<T>(&self, cause: impl Into<String>) -> Result<T, Fault> {
        Err(Fault { place: self.word, cause: cause.into(), row: None })
    }

    fn cut_short<T>(&self, what: &str) -> Result<T, Fault> {
        self.refuse(format!("the file is cut short: it ends before {what}"))
    }

    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Passes blanks and a comment, and says whether the line has ended.
    pub(super) fn at_line_end(&mut self) -> bool {
        self.take_while(|byte| matches!(byte, b' ' | b'\t'));
        if self.peek() == Some(b'#') {
            self.take_while(|byte| !matches!(byte, b'\n' | b'\r'));
        }
        matches!(self.peek(), None | Some(b'\n' | b'\r'))
    }

    /// Passes one line break of any convention.
    fn pass_break(&mut self) {
        self.at += if self.bytes[self.at..].starts_with(b"\r\n") { 2 } else { 1 };
        self.line += 1;
    }

    /// Passes lines with no words, and says whether the file goes on.
    pub(super) fn goes_on(&mut self) -> bool {
        while self.encoding == Encoding::Text && self.at_line_end() && self.remaining() > 0 {
            self.pass_break();
        }
        self.remaining() > 0
    }

    /// Ends a line, if the file has lines.
    pub(super) fn end_line(&mut self) -> Result<(), Fault> {
        if self.encoding != Encoding::Text {
            return Ok(());
        }
        if self.remaining() == 0 {
            // The last number may have lost digits.
            let cause = "the file may be cut short: its last line has no line break";
            return self.refuse(format!("{cause}. If the file is whole, add one"));
        }
        if !self.at_line_end() {
            let word = self.text_word("more")?;
            return self.refuse(format!("expected the end of the line, but found {}", shown(word)));
        }
        if self.remaining() > 0 {
            self.pass_break();
        }
        Ok(())
    }

    /// Begins a line with a letter, or in binary a bound with its digit.
    pub(super) fn key(&mut self, what: &str) -> Result<u8, Fault> {
        if !self.goes_on() {
            return self.cut_short(what);
        }
        self.mark();
        self.at += 1;
        Ok(self.bytes[self.at - 1])
    }

    fn mark(&mut self) {
        let text = self.encoding == Encoding::Text;
        self.word = if text { Place::Line(self.line) } else { Place::Byte(self.at) };
    }

    fn text_word(&mut self, what: &str) -> Result<&'a [u8], Fault> {
        if self.at_line_end() && self.remaining() == 0 {
            return self.cut_short(what);
        }
        self.mark();
        match self.take_while(|byte| !matches!(byte, b' ' | b'\t' | b'#' | b'\n' | b'\r')) {
            [] => self.refuse(format!("the line ends before {what}")),
            word => Ok(word),
        }
    }

    fn parsed<T: std::str::FromStr>(&mut self, what: &str) -> Result<T, Fault> {
        let word = self.text_word(what)?;
        let value = str::from_utf8(word).ok().and_then(|text| text.parse().ok());
        value.map_or_else(|| self.refuse(format!("expected {what}, but found {}", shown(word))), Ok)
    }

    /// The next bytes of a binary file, the least significant first.
    fn chunk<const N: usize>(&mut self, what: &str) -> Result<[u8; N], Fault> {
        self.mark();
        let Some(mut chunk) = self.bytes[self.at..].first_chunk().copied() else {
            return self.cut_short(what);
        };
        self.at += N;
        if matches!(self.encoding, Encoding::Binary { big_endian: true, .. }) {
            chunk.reverse();
        }
        Ok(chunk)
    }

    pub(super) fn integer(&mut self, what: &str) -> Result<i64, Fault> {
        match self.encoding {
            Encoding::Text => self.parsed(what),
            Encoding::Binary { .. } => Ok(i32::from_le_bytes(self.chunk(what)?).into()),
        }
    }

    pub(super) fn short(&mut self, what: &str) -> Result<i64, Fault> {
        match self.encoding {
            Encoding::Text => self.parsed(what),
            Encoding::Binary { .. } => Ok(i16::from_le_bytes(self.chunk(what)?).into()),
        }
    }

    pub(super) fn opcode(&mut self) -> Result<i64, Fault> {
        match self.encoding {
            Encoding::Binary { short_opcodes: true, .. } => self.short("an operator's number"),
            _ => self.integer("an operator's number"),
        }
    }

    /// The digit that begins a line of bounds.
    pub(super) fn kind_of_bound(&mut self) -> Result<i64, Fault> {
        const WHAT: &str = "a kind of bound";
        if self.encoding == Encoding::Text {
            self.goes_on();
            return self.parsed(WHAT);
        }
        Ok(i64::from(self.key(WHAT)?) - i64::from(b'0'))
    }

    /// A whole number from 0 up to, but not including, `end`.
    pub(super) fn below(&mut self, end: usize, what: &str) -> Result<usize, Fault> {
        let value = self.integer(what)?;
        match usize::try_from(value) {
            Ok(index) if index < end => Ok(index),
            _ if end == 0 => self.refuse(format!("{what} is {value}, but the header allows none")),
            _ => self.refuse(format!("{what} is {value}, but must be from 0 to {}", end - 1)),
        }
    }

    /// The number of some items that follow, each of which takes a byte at least.
    pub(super) fn count(&mut self, what: &str) -> Result<usize, Fault> {
        match self.below(usize::MAX, what)? {
            count if count <= self.remaining() => Ok(count),
            count => self.refuse(format!("{what} is {count}: the file is too short for that")),
        }
    }

    /// A number that may be infinite.
    pub(super) fn bound(&mut self, what: &str) -> Result<f64, Fault> {
        let value: f64 = match self.encoding {
            Encoding::Text => self.parsed(what)?,
            Encoding::Binary { .. } => f64::from_le_bytes(self.chunk(what)?),
        };
        if value.is_nan() { self.refuse(format!("{what} is NaN")) } else { Ok(value) }
    }

    pub(super) fn finite(&mut self, what: &str) -> Result<f64, Fault> {
        let value = self.bound(what)?;
        if value.is_finite() { Ok(value) } else { self.refuse(format!("{what} is infinite")) }
    }

    pub(super) fn name(&mut self, what: &str) -> Result<&'a [u8], Fault> {
        if self.encoding == Encoding::Text {
            return self.text_word(what);
        }
        let length = self.count("the length of a name")?;
        self.at += length;
        Ok(&self.bytes[self.at - length..self.at])
    }
}

/// In quotes, and safe for a terminal.
pub(super) fn shown(word: &[u8]) -> String {
    let more = if word.len() > LONGEST_SHOWN { "..." } else { "" };
    format!("\"{}{more}\"", word[..word.len().min(LONGEST_SHOWN)].escape_ascii())
}

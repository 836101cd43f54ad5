//! The ten lines of counts with which every file begins.

use std::ops::Range;

use super::source::{Encoding, Fault, Source};

/// The most variables, and likewise constraints, objectives and defined variables.
const MOST: usize = 4_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Header {
    /// What AMPL wants to see again in the `.sol` file.
    pub(crate) options: Vec<i64>,
    pub(crate) bound_tolerance: Option<f64>,
    pub(crate) takes_suffixes: bool,
    pub(crate) variables: usize,
    pub(crate) constraints: usize,
    pub(crate) objectives: usize,
    pub(super) definitions: usize,
    /// They come first.
    pub(super) nonlinear_constraints: usize,
    /// The terms in all linear parts of constraints, and of objectives.
    pub(super) terms: [usize; 2],
    /// Kinds of things that sbb refuses, if the header announces any.
    pub(super) refused: Option<&'static str>,
    /// The format sorts variables so that the whole ones form these runs.
    integers: [Range<usize>; 4],
    binaries: Range<usize>,
}

/// A line of up to `N` counts. Older writers stop after the first `least`, and newer may add more.
fn counts<const N: usize>(
    source: &mut Source<'_>,
    least: usize,
    what: &str,
) -> Result<[usize; N], Fault> {
    let mut counts = [0; N];
    source.goes_on();
    for index in 0.. {
        if index >= least && source.at_line_end() {
            break;
        }
        let count = source.below(1 << 31, what)?;
        counts.get_mut(index).into_iter().for_each(|slot| *slot = count);
    }
    source.end_line().map(|()| counts)
}

impl Header {
    pub(crate) fn is_integer(&self, variable: usize) -> bool {
        self.integers.iter().any(|run| run.contains(&variable))
    }

    pub(crate) fn is_binary(&self, variable: usize) -> bool {
        self.binaries.contains(&variable)
    }

    /// Leaves `source` in the encoding of the rest of the file.
    pub(super) fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
        let mut header = Self::default();
        let format = header.read_first_line(source)?;
        header.read_sizes(source)?;
        let [_, functions, arithmetic, flags] = header.read_variables(source)?;
        header.takes_suffixes = flags & 1 == 1;
        header.refused = header.refused.or((functions > 0).then_some("imported functions"));
        header.terms = counts(source, 2, "a number of nonzeros")?;
        counts::<0>(source, 2, "a length of names")?;
        let definitions = counts::<5>(source, 5, "a number of defined variables")?;
        header.definitions = definitions.into_iter().fold(0, usize::saturating_add);
        check_size(source, header.definitions, "defined variables")?;
        if format != b'g' {
            if arithmetic > 2 {
                return source.refuse("its binary numbers are not IEEE 754; write it as text");
            }
            let (big_endian, short_opcodes) = (arithmetic == 2, format == b'z');
            source.encoding = Encoding::Binary { big_endian, short_opcodes };
        }
        Ok(header)
    }

    /// Returns the letter that names the format.
    fn read_first_line(&mut self, source: &mut Source<'_>) -> Result<u8, Fault> {
        if !source.goes_on() {
            return source.refuse("the file is empty");
        }
        let format = source.key("the header")?.to_ascii_lowercase();
        let count = if source.at_line_end() { Ok(0) } else { source.below(10, "a count") };
        let count = match (format, count) {
            (b'g' | b'b' | b'z', Ok(count)) => count,
            (b'h', Ok(_)) => return source.refuse("sbb does not read 64-bit binary; write text"),
            _ => return source.refuse("this is no .nl file, which begins like \"g3\" or \"b3\""),
        };
        for _ in 0..count {
            let given = !source.at_line_end();
            self.options.push(if given { source.integer("an option")? } else { 0 });
        }
        if self.options.get(1) == Some(&3) {
            let given = !source.at_line_end();
            self.bound_tolerance = Some(if given { source.finite("a tolerance")? } else { 0.0 });
        }
        while !source.at_line_end() {
            source.bound("an option")?;
        }
        source.end_line().map(|()| format)
    }

    fn read_sizes(&mut self, source: &mut Source<'_>) -> Result<(), Fault> {
        let [variables, constraints, objectives, ranges, equalities, logical] =
            counts(source, 3, "a number of variables, constraints or objectives")?;
        check_size(source, variables, "variables")?;
        check_size(source, constraints, "constraints")?;
        check_size(source, objectives, "objectives")?;
        if ranges.max(equalities) > constraints {
            return source.refuse("there are more ranges or equalities than constraints");
        }
        let [nonlinear, nonlinear_objectives, linear_pairs, nonlinear_pairs] =
            counts(source, 2, "a number of nonlinear constraints or objectives")?;
        if nonlinear > constraints || nonlinear_objectives > objectives {
            return source.refuse("more constraints or objectives are nonlinear than there are");
        }
        counts::<0>(source, 2, "a number of network constraints")?;
        (self.variables, self.constraints, self.objectives) = (variables, constraints, objectives);
        self.nonlinear_constraints = nonlinear;
        self.refused = (logical > 0)
            .then_some("logical constraints")
            .or((linear_pairs.max(nonlinear_pairs) > 0).then_some("complementarity conditions"));
        Ok(())
    }

    /// Variables that are nonlinear in both constraints and objectives come first, then those in
    /// constraints only, in objectives only, and the linear ones. Each group ends with its whole
    /// ones. Returns the line in between, which is on other matters.
    fn read_variables(&mut self, source: &mut Source<'_>) -> Result<[usize; 4], Fault> {
        let [in_constraints, in_objectives, in_both] =
            counts(source, 2, "a number of nonlinear variables")?;
        let ends = [0, in_both, in_constraints, in_constraints.max(in_objectives), self.variables];
        if !ends.is_sorted() {
            return source.refuse("the numbers of nonlinear variables do not add up");
        }
        let other = counts(source, 2, "a number of functions, or a flag")?;
        let [binary, integer, both, constraints, objectives] =
            counts(source, 2, "a number of integer variables")?;
        for (group, count) in [both, constraints, objectives, binary + integer].iter().enumerate() {
            if *count > ends[group + 1] - ends[group] {
                return source.refuse("the numbers of integer variables do not add up");
            }
            self.integers[group] = ends[group + 1] - count..ends[group + 1];
        }
        self.binaries = self.variables - integer - binary..self.variables - integer;
        Ok(other)
    }
}

fn check_size(source: &Source<'_>, count: usize, what: &str) -> Result<(), Fault> {
    match count {
        _ if count > MOST => source.refuse(format!("{count} {what} are past the limit of {MOST}")),
        _ if count > source.remaining() => {
            source.refuse(format!("the file is too short for {count} {what}"))
        }
        _ => Ok(()),
    }
}

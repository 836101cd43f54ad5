//! The segments after the header, each of which begins with a letter.

use std::collections::BTreeMap;
use std::ops::Range;

use super::source::{Fault, Source, shown};
use super::{File, Function, Header, expression};

pub(super) fn read(header: Header, source: Source<'_>) -> Result<File, Fault> {
    let mut usable = vec![true; header.variables];
    usable.resize(header.variables + header.definitions, false);
    let mut reader = Reader {
        source,
        usable,
        expressions: BTreeMap::new(),
        linear_parts: BTreeMap::new(),
        file: File { header, ..File::default() },
    };
    while reader.source.goes_on() {
        reader.segment()?;
    }
    reader.finish()
}

struct Reader<'a> {
    source: Source<'a>,
    file: File,
    /// The variables, and the defined variables whose segment has been read.
    usable: Vec<bool>,
    /// By row: the constraints, then the objectives. With whether it is maximized.
    expressions: BTreeMap<usize, (Range<usize>, bool)>,
    linear_parts: BTreeMap<usize, Range<usize>>,
}

impl Reader<'_> {
    fn segment(&mut self) -> Result<(), Fault> {
        let Header { variables, constraints, objectives, .. } = self.file.header;
        match self.source.key("a segment")? {
            key @ (b'C' | b'J') => {
                let row = self.source.below(constraints, "a constraint's number")?;
                self.part(key, row).map_err(|fault| Fault { row: Some(row), ..fault })
            }
            key @ (b'O' | b'G') => {
                let row = constraints + self.source.below(objectives, "an objective's number")?;
                self.part(key, row).map_err(|fault| Fault { row: Some(row), ..fault })
            }
            b'V' => self.definition(),
            b'b' => limits(&mut self.source, variables, &mut self.file.bounds, false),
            b'r' => limits(&mut self.source, constraints, &mut self.file.ranges, true),
            b'x' => self.values(variables).map(|values| self.file.start.extend(values)),
            b'd' => self.values(constraints).map(drop),
            b'k' | b'K' => self.column_sizes(),
            b'S' => self.suffix(),
            b'F' => {
                for what in ["a function's number", "a function's type", "a number of arguments"] {
                    self.source.integer(what)?;
                }
                let name = shown(self.source.name("a function's name")?);
                self.source.refuse(format!("imported functions, such as {name}, are not supported"))
            }
            b'L' => {
                self.source.refuse("logical constraints (constraint programming) are not supported")
            }
            key => self.source.refuse(format!("expected a segment, but found {}", shown(&[key]))),
        }
    }

    /// The expression or the linear part of a constraint or an objective.
    fn part(&mut self, key: u8, row: usize) -> Result<(), Fault> {
        let linear = matches!(key, b'J' | b'G');
        if if linear {
            self.linear_parts.contains_key(&row)
        } else {
            self.expressions.contains_key(&row)
        } {
            return self.source.refuse(format!("this {} segment comes twice", char::from(key)));
        }
        if linear {
            let count = self.source.count("the number of terms")?;
            let terms = self.terms(count, self.file.header.variables)?;
            self.linear_parts.insert(row, terms);
        } else {
            let maximize = key == b'O' && self.source.below(2, "an objective's sense")? == 1;
            self.source.end_line()?;
            let nodes = self.expression()?;
            self.expressions.insert(row, (nodes, maximize));
        }
        Ok(())
    }

    fn expression(&mut self) -> Result<Range<usize>, Fault> {
        let first = self.file.nodes.len();
        expression::read(&mut self.source, &self.usable, &mut self.file.nodes)?;
        Ok(first..self.file.nodes.len())
    }

    /// Ends a segment's first line, and reads `count` terms in the variables below `end`.
    fn terms(&mut self, count: usize, end: usize) -> Result<Range<usize>, Fault> {
        self.source.end_line()?;
        for _ in 0..count {
            self.source.goes_on();
            let variable = expression::variable(&mut self.source, &self.usable[..end])?;
            self.file.terms.push((variable, self.source.finite("a coefficient")?));
            self.source.end_line()?;
        }
        Ok(self.file.terms.len() - count..self.file.terms.len())
    }

    fn definition(&mut self) -> Result<(), Fault> {
        let index = self.source.below(self.usable.len(), "a defined variable's number")?;
        if self.usable[index] {
            return self.source.refuse(format!("v{index} exists already"));
        }
        let count = self.source.count("the number of terms")?;
        self.source.integer("the place of its use")?;
        let terms = self.terms(count, self.usable.len())?;
        let nodes = self.expression()?;
        self.usable[index] = true;
        self.file.definitions.push((index, Function { nodes, terms }));
        Ok(())
    }

    /// Starting values for some of this many `items`.
    fn values(&mut self, items: usize) -> Result<Vec<(usize, f64)>, Fault> {
        let source = &mut self.source;
        let count = source.below(items + 1, "the number of starting values")?;
        source.end_line()?;
        let value = |_| {
            source.goes_on();
            let pair =
                (source.below(items, "an item's number")?, source.bound("a starting value")?);
            source.end_line().map(|()| pair)
        };
        (0..count).map(value).collect()
    }

    /// They only help a solver to allocate.
    fn column_sizes(&mut self) -> Result<(), Fault> {
        let (source, header) = (&mut self.source, &self.file.header);
        let (count, due) = (source.integer("the number of columns")?, header.variables as i64 - 1);
        if count.max(0) != due.max(0) {
            return source
                .refuse(format!("{count} column sizes follow, but the header implies {due}"));
        }
        source.end_line()?;
        (0..count).try_for_each(|_| {
            source.goes_on();
            source.below(header.terms[0] + 1, "a column size")?;
            source.end_line()
        })
    }

    /// Special ordered sets are constraints. Any other suffix is a hint, or data for some solver.
    fn suffix(&mut self) -> Result<(), Fault> {
        let (source, header) = (&mut self.source, &self.file.header);
        let kind = source.below(128, "a kind of suffix")?;
        let count = source.count("the number of values")?;
        let name = source.name("a suffix's name")?;
        source.end_line()?;
        // Logical constraints have suffixes too, and are refused at their own segment.
        let rows = if header.refused.is_some() { usize::MAX } else { header.constraints };
        for _ in 0..count {
            source.goes_on();
            source.below(
                [header.variables, rows, header.objectives, 1][kind & 3],
                "an item's number",
            )?;
            let value = match kind & 4 {
                0 => source.integer("a suffix's value")? as f64,
                _ => source.bound("a suffix's value")?,
            };
            if value != 0.0 && matches!(name, b"sos" | b"sosno") {
                return source.refuse(format!(
                    "SOS constraints (the suffix {}) are not supported; for piecewise-linear \
                     terms use AMPL's `option pl_linearize 0;` or Pyomo's `pw_repn='INC'`",
                    shown(name)
                ));
            }
            source.end_line()?;
        }
        Ok(())
    }

    /// What is missing shows that the file is cut short, or that its header lies.
    fn first_missing(&self) -> Option<String> {
        let (file, header) = (&self.file, &self.file.header);
        let (constraints, rows) = (header.constraints, header.constraints + header.objectives);
        let absent = |row: &usize| !self.expressions.contains_key(row);
        let undefined = self.usable.iter().position(|&usable| !usable);
        (header.refused.map(|what| format!("the {what}, which are not supported")))
            .or(undefined.map(|index| format!("the segment V{index}")))
            .or((0..header.nonlinear_constraints)
                .find(absent)
                .map(|row| format!("the segment C{row}")))
            .or((constraints..rows)
                .find(absent)
                .map(|row| format!("the segment O{}", row - constraints)))
            .or((file.ranges.len() < constraints).then(|| "the segment r".into()))
            .or((file.bounds.len() < header.variables).then(|| "the segment b".into()))
    }

    fn finish(mut self) -> Result<File, Fault> {
        if let Some(missing) = self.first_missing() {
            return self.source.refuse(format!(
                "the file is cut short or its header is wrong: it ends without {missing}"
            ));
        }
        let Header { constraints, objectives, terms, .. } = self.file.header;
        let groups = [0..constraints, constraints..constraints + objectives];
        for ((rows, due), letter) in groups.clone().into_iter().zip(terms).zip(['J', 'G']) {
            let found: usize = self.linear_parts.range(rows).map(|(_, part)| part.len()).sum();
            if found != due {
                return self.source.refuse(format!(
                    "the file is cut short or its header is wrong: \
                     the {letter} segments have {found} terms, not {due}"
                ));
            }
        }
        let function = |row: usize| Function {
            nodes: self.expressions.get(&row).map_or(0..0, |found| found.0.clone()),
            terms: self.linear_parts.get(&row).cloned().unwrap_or(0..0),
        };
        [self.file.constraints, self.file.objectives] =
            groups.map(|rows| rows.map(function).collect());
        self.file.maximize =
            self.expressions.range(constraints..).map(|(_, found)| found.1).collect();
        Ok(self.file)
    }
}

/// The bounds of `count` variables, or of constraints if `rows`.
fn limits(
    source: &mut Source<'_>,
    count: usize,
    limits: &mut Vec<[f64; 2]>,
    rows: bool,
) -> Result<(), Fault> {
    if !limits.is_empty() {
        return source.refuse("this segment comes twice");
    }
    source.end_line()?;
    for index in 0..count {
        limits.push(match source.kind_of_bound()? {
            0 => [source.bound("a lower bound")?, source.bound("an upper bound")?],
            1 => [f64::NEG_INFINITY, source.bound("an upper bound")?],
            2 => [source.bound("a lower bound")?, f64::INFINITY],
            3 => [f64::NEG_INFINITY, f64::INFINITY],
            4 => [source.bound("a fixed value")?; 2],
            5 if rows => {
                let refusal = source.refuse("complementarity conditions are not supported");
                return refusal.map_err(|fault| Fault { row: Some(index), ..fault });
            }
            kind => return source.refuse(format!("there is no kind of bound {kind}")),
        });
        source.end_line()?;
    }
    Ok(())
}

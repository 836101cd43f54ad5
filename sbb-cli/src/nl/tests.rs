//! The reader, on small files and on what damage makes of them.

use super::source::Place;
use super::*;
use crate::translate;

/// It has every kind of segment that is read.
const WHOLE: &str = include_str!("../../tests/models/whole.nl");

fn refusal(bytes: impl AsRef<[u8]>) -> Fault {
    read(bytes.as_ref()).expect_err("the file was accepted")
}

/// [`WHOLE`] in a binary format. A float is written with a point there, and a name in letters.
fn binary(letter: char, big_endian: bool) -> Vec<u8> {
    let (header, body) = WHOLE.split_at(WHOLE.find("\nS").unwrap() + 1);
    let arithmetic = format!(" 0 0 {} 1\t", 1 + u8::from(big_endian));
    let header = header.replacen('g', &letter.to_string(), 1).replace(" 0 0 0 1\t", &arithmetic);
    let (mut bytes, mut bounds) = (header.into_bytes(), false);
    let ordered = |little: &[u8]| -> Vec<u8> {
        if big_endian { little.iter().rev().copied().collect() } else { little.into() }
    };
    for line in body.lines() {
        let key = line.as_bytes()[0];
        bounds = if key.is_ascii_alphabetic() { matches!(key, b'b' | b'r') } else { bounds };
        let keyed = usize::from(key.is_ascii_alphabetic() || bounds);
        bytes.extend(&line.as_bytes()[..keyed]);
        for word in line[keyed..].split('#').next().unwrap().split_whitespace() {
            bytes.extend(match (word.parse::<i32>(), word.parse::<f64>()) {
                (Ok(short), _) if key == b's' || (key, letter) == (b'o', 'z') => {
                    ordered(&(short as i16).to_le_bytes())
                }
                (Ok(whole), _) => ordered(&whole.to_le_bytes()),
                (_, Ok(float)) => ordered(&float.to_le_bytes()),
                _ => [ordered(&(word.len() as i32).to_le_bytes()), word.into()].concat(),
            });
        }
    }
    bytes
}

#[test]
fn the_encoding_and_the_layout_of_lines_change_nothing() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{WHOLE}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let texts = [
        WHOLE.replace('\n', "\r\n"),
        WHOLE.replace('\n', "\r"),
        format!("\u{feff}{WHOLE}"),
        format!("# by hand\n\n{WHOLE}\n \n\t\n# the end"),
        WHOLE.replace('\n', " \t# caf\u{e9} 1 2\n\n  "),
    ];
    let others = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
    let binaries = [binary('b', false), binary('b', true), binary('z', false)];
    let plain = read(WHOLE.as_bytes());
    assert!(plain.is_ok(), "{plain:?}");
    for variant in texts.map(String::into_bytes).into_iter().chain(others).chain(binaries) {
        assert_eq!(read(&variant), plain, "{}", variant.escape_ascii());
    }
}

#[test]
fn a_file_cut_at_any_byte_is_refused() {
    for whole in [WHOLE.as_bytes(), &binary('b', false)] {
        (0..whole.len()).for_each(|length| drop(refusal(&whole[..length])));
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (old, new, cause) in [
        (" 4 3 2 1 1", " 2000000000 3 2 1 1", "past the limit"),
        (" 4 3 2 1 1", " 4 3000 2 1 1", "too short for 3000 constraints"),
        (" 4 3 2 1 1", " -4 3 2 1 1", "is -4"),
        (" 1 0 0 1 0\t", " 3 0 0 1 0\t", "integer variables do not add up"),
        ("o54\n3", "o54\n1000000000", "too short"),
        ("o2\n", "o99\n", "no operator o99"),
        ("o2\n", "o74\n", "`alldiff` is constraint programming"),
        ("o2\n", "o23\n", "expected a number"),
        ("o2\n", "f0 2\n", "imported functions"),
        ("n2.5", "n2,5", "found \"2,5\""),
        ("n2.5", "nnan", "NaN"),
        ("n2.5", "n1e999", "infinite"),
        ("n2.5", "n2.5 7", "found \"7\""),
        ("n2.5", "v4", "used before its segment"),
        ("n2.5", "v5", "must be from 0 to 4"),
        ("C1", "C0", "twice"),
        ("C1", "L0", "logical constraints"),
        ("4 1.5", "5 1 2", "complementarity"),
        ("k3", "k2", "the header implies 3"),
        ("priority\n1 7", "sosno\n1 7", "SOS"),
    ] {
        let end = WHOLE.find(old).unwrap() + old.trim_end().len();
        let fault = refusal(WHOLE.replacen(old, new, 1));
        assert!(fault.cause.contains(cause), "{new}: {fault:?}");
        assert_eq!(fault.place, Place::Line(WHOLE[..end].lines().count()), "{new}");
    }
    assert!(refusal(WHOLE.replace(" 7 3\t", " 8 3\t")).cause.contains("7 terms, not 8"));
    assert!(refusal("minimize cost: x;\n").cause.contains("no .nl file"));
}

#[test]
fn nesting_is_read_up_to_its_limit() {
    let nested =
        |depth: usize| WHOLE.replace("1.5\nn0", &format!("1.5\n{}n0", "o16\n".repeat(depth)));
    assert!(read(nested(expression::DEEPEST).as_bytes()).is_ok());
    assert!(refusal(nested(1_000_000)).cause.contains("nest deeper"));
}

/// `SBB_FUZZ` sets the number of files.
#[test]
fn damaged_files_are_refused_or_solved_without_a_panic() {
    let count = std::env::var("SBB_FUZZ").map_or(5000, |count| count.parse().unwrap());
    let samples = [WHOLE.into(), binary('b', false), binary('z', true)];
    let words =
        ["0", "1", "-1", "5", "35", "64", "1e308", "-inf", "5e-324", "2147483647", "\n", " "];
    let mut accepted = 0;
    for seed in 0..count {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = samples[random.usize(..4).saturating_sub(1)].clone();
        for _ in 0..random.u8(1..4) {
            let [at, other] = [(); 2].map(|()| random.usize(..bytes.len()));
            let copied = bytes[other..bytes.len().min(other + random.usize(..20))].to_vec();
            let (removed, added) = match random.u8(..5) {
                0 => (1, vec![random.u8(..)]),
                1 => (1, random.u8(..80).to_string().into()),
                2 => (random.usize(..2), words[random.usize(..words.len())].into()),
                3 => (random.usize(..8), Vec::new()),
                _ => (0, copied),
            };
            bytes.splice(at..bytes.len().min(at + removed), added);
        }
        let Ok(file) = read(&bytes) else { continue };
        accepted += 1;
        let names = vec![String::new(); file.header.variables];
        let model =
            translate::model(&file, &names, file.objectives.len().checked_sub(1), &|| false)
                .unwrap();
        let solver = sbb::Solver::new().threads(1).cell_limit(4);
        let solver = translate::start(&file).into_iter().fold(solver, sbb::Solver::starting_point);
        if let Err(error) = solver.solve(&model) {
            panic!("seed {seed} is read, but not solved: {error}");
        }
    }
    assert!(accepted > count / 50 && accepted < count / 2, "{accepted}");
}

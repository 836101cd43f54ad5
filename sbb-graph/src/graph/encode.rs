//! A graph as bytes, in which the macro hands it to the library.
//!
//! Only the same version of this crate reads them, so malformed bytes are a bug and may panic.

use super::{Graph, Id, Loop, Meter, Node, ONE, Op, Recurrence, ZERO};

/// Little-endian 32-bit words. A list comes after its length.
#[derive(Default)]
pub(crate) struct Writer(pub(crate) Vec<u8>);

impl Writer {
    pub(crate) fn words<const N: usize>(&mut self, words: [u32; N]) {
        words.iter().for_each(|word| self.0.extend_from_slice(&word.to_le_bytes()));
    }

    pub(crate) fn list<T, const N: usize>(&mut self, items: &[T], words: impl Fn(&T) -> [u32; N]) {
        self.0.reserve(4 * N * items.len());
        self.words([items.len() as u32]);
        items.iter().for_each(|item| self.words(words(item)));
    }

    pub(crate) fn nodes(&mut self, nodes: &[Node]) {
        self.list(nodes, |&node| words(node));
    }

    pub(crate) fn enclosures(&mut self, enclosures: &[[f64; 2]]) {
        self.list(enclosures, |ends| {
            let [lo, hi] = ends.map(f64::to_bits);
            [lo as u32, (lo >> 32) as u32, hi as u32, (hi >> 32) as u32]
        });
    }
}

fn words(node: Node) -> [u32; 4] {
    [node.op as u32, node.a, node.b, node.c]
}

fn node([op, a, b, c]: [u32; 4]) -> Node {
    Node { op: Op::ALL[op as usize], a, b, c }
}

pub(crate) struct Reader<'a>(&'a [[u8; 4]]);

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes.as_chunks().0)
    }

    pub(crate) fn words<const N: usize>(&mut self) -> [u32; N] {
        let (words, rest) = self.0.split_at(N);
        self.0 = rest;
        std::array::from_fn(|place| u32::from_le_bytes(words[place]))
    }

    pub(crate) fn list<T, const N: usize>(&mut self, item: impl Fn([u32; N]) -> T) -> Vec<T> {
        let [count] = self.words();
        let (all, rest) = self.0.split_at(N * count as usize);
        self.0 = rest;
        all.as_chunks::<N>().0.iter().map(|words| item(words.map(u32::from_le_bytes))).collect()
    }

    pub(crate) fn nodes(&mut self) -> Vec<Node> {
        self.list(node)
    }

    pub(crate) fn enclosures(&mut self) -> Vec<[f64; 2]> {
        let float = |low: u32, high: u32| f64::from_bits(u64::from(high) << 32 | u64::from(low));
        self.list(|[a, b, c, d]| [float(a, b), float(c, d)])
    }
}

impl Graph {
    /// The part that `roots` need.
    pub fn encode(&self, roots: &[Id]) -> Vec<u8> {
        let kept = self.reachable(&[&[ZERO, ONE], roots].concat());
        let mut ids = vec![ZERO; self.len()];
        (0..).zip(&kept).for_each(|(new, &old)| ids[old as usize] = new);
        let id = |old: Id| ids[old as usize];
        let mut writer = Writer::default();
        writer.enclosures(&self.enclosures);
        writer.list(&self.loops, |repeat| [repeat.parent, id(repeat.count)]);
        writer.list(&self.recurrences, |r| [r.scope, id(r.first), id(r.next), r.varies.into()]);
        writer.list(&kept[2..], |&old| words(self.node(old).map(id)));
        writer.list(roots, |&root| [id(root)]);
        writer.0
    }

    /// The graph and its roots. `integers` says which variables are whole.
    pub fn decode(bytes: &[u8], integers: &[bool]) -> (Self, Vec<Id>) {
        Self::decode_metered(bytes, integers, &Meter::default()).expect("nothing stops it")
    }

    /// The same with its work counted on `meter`, unless that says stop.
    pub fn decode_metered(
        bytes: &[u8],
        integers: &[bool],
        meter: &Meter,
    ) -> Option<(Self, Vec<Id>)> {
        let mut reader = Reader::new(bytes);
        let mut graph = Self {
            enclosures: reader.enclosures(),
            loops: reader.list(|[parent, count]| Loop { parent, count }),
            recurrences: reader.list(|[scope, first, next, varies]| Recurrence {
                scope,
                first,
                next,
                varies: varies == 1,
            }),
            integers: integers.to_vec(),
            ..Self::metered(meter)
        };
        let [count] = reader.words();
        graph.entries.reserve(count as usize);
        graph.ids.reserve(count as usize);
        for _ in 0..count {
            meter.spend(1)?;
            let node = node(reader.words());
            let id = graph.append(node);
            graph.ids.insert(node, id);
        }
        Some((graph, reader.list(|[root]| root)))
    }
}

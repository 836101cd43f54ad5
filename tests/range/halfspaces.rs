//! From vertices to halfspaces and back.

use fastrand::Rng;
use sbb::{Error, Halfspace, Halfspaces, Hyperplane, Interval, Simplex};

use crate::sample;

fn level<const N: usize>(normal: &[f64; N], x: &[f64; N]) -> Interval {
    normal.iter().zip(x).map(|(&a, &x)| Interval::from(a) * x.into()).sum()
}

/// Each row of `table` is a normal and an offset.
fn check_table<const N: usize>(vertices: &[[f64; N]], table: &[([f64; N], f64)]) {
    let simplex = Simplex::new(vertices).unwrap();
    let (halfspaces, normals) = (simplex.halfspaces(), simplex.facet_normals());
    assert_eq!(halfspaces.facets().len(), table.len());
    for (row, (normal, offset)) in table.iter().enumerate() {
        let facet = halfspaces.facets()[row];
        assert!((facet.offset - offset).abs() < 1e-12, "row {row}: {facet:?}");
        for axis in 0..N {
            assert!((facet.normal[axis] - normal[axis]).abs() < 1e-14, "row {row}: {facet:?}");
            let exact = normals[row][axis];
            assert!(exact.width() < 1e-11 && (exact.midpoint() - normal[axis]).abs() < 1e-13);
        }
    }
}

#[test]
fn table_1_of_karhbet_and_kearfott() {
    let table = [
        ([-0.948683298050515, -0.316227766016838], -0.948683298050517),
        ([0.832050294337843, -0.554700196225230], -1.664100588675688),
        ([0.6, 0.8], -1.2),
    ];
    check_table(&[[-2.0, 0.0], [2.0, -3.0], [0.0, 3.0]], &table);
}

#[test]
fn table_2_of_karhbet_and_kearfott() {
    let vertices = [
        [-15.0, -45.0, -30.0, 0.0],
        [-15.0, 0.0, 0.0, 15.0],
        [15.0, 45.0, -45.0, 30.0],
        [30.0, 0.0, -75.0, 15.0],
        [0.0, 0.0, 0.0, 0.0],
    ];
    let table = [
        ([-0.629940788348713, 0.251976315339484, -0.377964473009228, -0.629940788348712], 0.0),
        ([0.395559497062417, -0.342818230787429, 0.316447597649934, 0.791118994124834], 0.0),
        ([-0.587445337490969, 0.430793247493376, -0.352467202494582, -0.587445337490968], 0.0),
        ([0.629940788348711, -0.377964473009228, 0.251976315339484, 0.629940788348713], 0.0),
        ([0.0, 0.316227766016838, 0.0, -0.948683298050514], -14.230249470757674),
    ];
    check_table(&vertices, &table);
}

fn check_random<const N: usize>() {
    let (mut random, mut returned) = (Rng::with_seed(N as u64), 0);
    for _ in 0..1000 {
        let simplex = sample::simplex::<N>(&mut random);
        let (halfspaces, vertices) = (simplex.halfspaces(), simplex.vertices());
        assert_eq!(halfspaces.planes().len(), N - simplex.dimension());
        for vertex in vertices {
            for facet in halfspaces.facets() {
                assert!(level(&facet.normal, vertex).lo() >= facet.offset, "{simplex:?}");
            }
            for plane in halfspaces.planes() {
                assert!(plane.offset.encloses(level(&plane.normal, vertex)), "{simplex:?}");
            }
        }
        for (opposite, normal) in simplex.facet_normals().iter().enumerate() {
            let base = vertices[(opposite + 1) % vertices.len()];
            for (index, vertex) in vertices.iter().enumerate() {
                let step = |i: usize| Interval::from(vertex[i]) - base[i].into();
                let height: Interval = (0..N).map(|i| normal[i] * step(i)).sum();
                assert!(if index == opposite { height.hi() > 0.0 } else { height.contains(0.0) });
            }
        }
        // The thinnest slivers are too flat to verify on the way back.
        let Ok(boxes) = halfspaces.vertices() else { continue };
        returned += 1;
        for axis in 0..N {
            let side = boxes.iter().fold(Interval::EMPTY, |side, sides| side.hull(sides[axis]));
            assert!(vertices.iter().all(|vertex| side.contains(vertex[axis])), "{simplex:?}");
        }
    }
    assert!(returned > 900, "only {returned} came back");
}

#[test]
fn every_halfspace_holds_every_vertex() {
    check_random::<1>();
    check_random::<2>();
    check_random::<3>();
    check_random::<6>();
}

#[test]
fn a_round_trip_moves_vertices_by_rounding_errors_only() {
    let shape = [[0.0, 0.0, 0.0], [3.0, 1.0, 0.5], [-1.0, 2.0, 0.25], [0.5, 0.5, 4.0]];
    for (shift, size) in [(0.0, 1.0), (1e6, 1e-3), (0.0, 1e-100), (-1e100, 1e100)] {
        let vertices = shape.map(|vertex| vertex.map(|x| shift + size * x));
        let reach = 1e-13 * (size + f64::abs(shift));
        let near = |found: &Simplex<3>| {
            let mut pairs = found.vertices().as_flattened().iter().zip(vertices.as_flattened());
            pairs.all(|(a, b)| (a - b).abs() <= reach)
        };
        for count in 1..=4 {
            let halfspaces = Simplex::new(&vertices[..count]).unwrap().halfspaces();
            let nearest = halfspaces.nearest_simplex().unwrap();
            assert!(nearest.dimension() == count - 1 && near(&nearest), "{nearest:?}");
            assert_eq!(halfspaces.enclosing_simplex().is_ok(), count == 4);
        }
    }
}

/// The vertices are thirds, which no float holds.
#[test]
fn the_enclosing_simplex_holds_the_exact_set() {
    let facets = [([-3.0, -3.0], -5.0), ([3.0, 0.0], 1.0), ([0.0, 3.0], -1.0)];
    let halfspaces =
        Halfspaces::new(&facets.map(|(normal, offset)| Halfspace { normal, offset }), &[]);
    let simplex = halfspaces.unwrap().enclosing_simplex().unwrap();
    let vertices = simplex.vertices();
    for exact in [[1.0, -1.0], [6.0, -1.0], [1.0, 4.0]] {
        for corner in 0..3 {
            let (from, to) = (vertices[corner], vertices[(corner + 1) % 3]);
            let edge = |i: usize| Interval::from(to[i]) - from[i].into();
            let step = |i: usize| Interval::from(exact[i]) / 3.0.into() - from[i].into();
            assert!((edge(0) * step(1) - edge(1) * step(0)).lo() >= 0.0, "{simplex:?}");
        }
    }
    assert!((vertices[1][0] - 2.0).abs() < 1e-12);
}

#[test]
fn what_is_no_simplex_is_refused() {
    let build = |rows: &[([f64; 2], f64)]| {
        let facets: Vec<_> =
            rows.iter().map(|&(normal, offset)| Halfspace { normal, offset }).collect();
        Halfspaces::new(&facets, &[]).and_then(|halfspaces| halfspaces.vertices())
    };
    let with = |last: ([f64; 2], f64)| build(&[([1.0, 0.0], 0.0), ([0.0, 1.0], 0.0), last]);
    assert!(with(([-1.0, -1.0], -1.0)).is_ok());
    for (last, cause) in [
        (([-1.0, -1.0], 1.0), "empty"),
        (([1.0, 1.0], 1.0), "unbounded"),
        (([-1.0, 0.0], -1.0), "unbounded"),
        (([-1.0, -1.0], 0.0), "flat"),
        (([0.0, 0.0], -1.0), "unbounded"),
        (([f64::NAN, 0.0], 0.0), "coefficient 0 of halfspace 2"),
    ] {
        let message = with(last).unwrap_err().to_string();
        assert!(message.contains(cause), "{last:?}: {message}");
    }
    assert!(build(&[([1.0, 0.0], 0.0)]).unwrap_err().to_string().contains("not 1 and 0"));
    let everywhere = Hyperplane { normal: [1.0], offset: Interval::ENTIRE };
    assert!(matches!(Halfspaces::new(&[], &[everywhere]), Err(Error::NotFinite { .. })));
}

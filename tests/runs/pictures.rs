//! The pictures, read back by an XML parser.

use roxmltree::Document;
use sbb::prelude::*;
use sbb::{Error, Method, Recorder};

use crate::problems::{SIMPLICIAL, WEIGHTS, all_minimizers, himmelblau, ridges, slow, solve};

fn texts(svg: &str) -> Vec<String> {
    assert!(!svg.contains("NaN"));
    let document = Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text().map(String::from)).collect()
}

fn assert_shows(svg: &str, wanted: &[&str]) {
    let texts = texts(svg);
    for text in wanted {
        assert!(texts.iter().any(|found| found == text), "{text:?} is not in {texts:?}");
    }
}

/// The area of the cells in the picture, over that of the domain.
fn coverage(svg: &str) -> f64 {
    let document = Document::parse(svg).unwrap();
    let (mut cells, mut domain) = (0.0, 0.0);
    for node in document.descendants().filter(|node| node.has_tag_name("polygon")) {
        let points = node.attribute("points").unwrap().split([' ', ',']);
        let numbers: Vec<f64> = points.map(|number| number.parse().unwrap()).collect();
        let at = |index: usize| numbers[index % numbers.len()];
        let turns =
            (0..numbers.len()).step_by(2).map(|i| at(i) * at(i + 3) - at(i + 1) * at(i + 2));
        let area = turns.sum::<f64>().abs() / 2.0;
        match node.attribute("stroke") {
            // The legend lies to the right.
            Some("#333") if numbers[0] < 660.0 => cells += area,
            Some("#222") => domain = area,
            _ => {}
        }
    }
    cells / domain
}

#[test]
fn the_cells_of_a_triangle_cover_it_once_on_any_exit() {
    for solver in [slow(), slow().cell_limit(60), slow().threads(2)] {
        let recorder = Recorder::new();
        all_minimizers(&solver.record(&recorder));
        let svg = recorder.partition_svg().unwrap();
        assert_shows(&svg, &["x[0]", "x[1]", "may hold an optimizer", "best point", "10"]);
        assert!((coverage(&svg) - 1.0).abs() < 0.01, "{}", coverage(&svg));
    }
}

#[test]
fn a_mixture_is_a_ternary_plot_with_either_kind_of_cell() {
    for method in [SIMPLICIAL, Method::Auto] {
        let recorder = Recorder::new().labels(["sand", "silt", "clay"]);
        let solver = Solver::new().method(method).goal(sbb::Goal::AllOptimizers).record(&recorder);
        solver.maximize(ridges::objective(&WEIGHTS), &Simplex::standard()).unwrap();
        let svg = recorder.partition_svg().unwrap();
        assert_shows(&svg, &["sand", "silt", "clay", "0.2", "0.8"]);
        assert!(coverage(&svg) > 0.99);
    }
}

#[test]
fn a_box_is_drawn_by_its_free_variables_at_any_scale() {
    for (lo, hi) in [(-5.0, 5.0), (1.0, 1.0 + 1e-12), (-f64::MAX, f64::MAX), (0.0, 1e-300)] {
        let recorder = Recorder::new();
        let domain = Bounds::new([lo, 1.0, lo], [hi, 1.0, hi]).unwrap();
        let solver = Solver::new().cell_limit(300).record(&recorder);
        solver.minimize(ridges::objective(&WEIGHTS), &domain).unwrap();
        let svg = recorder.partition_svg().unwrap();
        assert_shows(&svg, &["x[0]", "x[2]"]);
        assert!(coverage(&svg) > 0.99, "{lo} to {hi}: {}", coverage(&svg));
        assert_shows(&recorder.bounds_svg().unwrap(), &["seconds"]);
    }
}

#[test]
fn labels_are_escaped() {
    let title = "a < b && \"c\" ]]> </text><script>é";
    let recorder = Recorder::new().title(title).labels(["<&>", "bell\u{7}"]);
    all_minimizers(&slow().record(&recorder));
    assert_shows(&recorder.partition_svg().unwrap(), &[title, "<&>", "bell\u{fffd}"]);
    assert_shows(&recorder.bounds_svg().unwrap(), &[title]);
}

#[test]
fn bounds_are_drawn_in_any_dimension_and_a_partition_is_refused() {
    let recorder = Recorder::new();
    assert!(matches!(recorder.bounds_svg(), Err(Error::NoPicture { .. })));
    solve(&slow().record(&recorder));
    assert_shows(&recorder.bounds_svg().unwrap(), &["upper bound", "lower bound", "gap", "1e-6"]);
    assert!(recorder.partition_svg().unwrap_err().to_string().contains("two free variables"));

    let square = Bounds::new([0.0; 2], [1.0; 2]).unwrap();
    Solver::new().record(&recorder).minimize(himmelblau::objective(), &square).unwrap();
    let error = recorder.labels(["one"]).partition_svg().unwrap_err();
    assert!(error.to_string().contains("1 for 2 variables"));
}

fn main() {
    let domain = sbb::Bounds::new([0.0], [1.0]).unwrap();
    let _ = sbb::minimize(|x: &[f64; 1]| x[0], &domain);
}

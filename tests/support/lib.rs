//! Problems and oracles that the tests and benchmarks share.

pub mod instances;
pub mod programs;
pub mod quadratic;

/// The manual's programs run as doc tests. `tests/manual.rs` checks that no page is left out.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($(#[$condition:meta])? $name:ident $path:literal)*) => {$(
            $(#[$condition])?
            #[doc = include_str!(concat!("../../", $path))]
            struct $name;
        )*};
    }

    pages! {
        Readme "README.md"
        Tutorial "docs/tutorial.md"
        Language "docs/language.md"
        Domains "docs/domains.md"
        Constraints "docs/constraints.md"
        Data "docs/data.md"
        Models "docs/models.md"
        Troubleshooting "docs/troubleshooting.md"
        #[cfg(feature = "extras")]
        LongRuns "docs/long-runs.md"
        Checkpoints "docs/checkpoints.md"
        #[cfg(feature = "mpi")]
        Clusters "docs/clusters.md"
        Ranges "docs/ranges.md"
        Simplicial "docs/simplicial.md"
    }
}

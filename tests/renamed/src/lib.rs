//! An annotated function for another crate to call.

const CENTRE: f64 = 0.25;

/// The squared distance from a private constant.
#[prover::objective]
pub fn distance(t: f64) -> f64 {
    (t - CENTRE).powi(2)
}

/// A model for another crate to use.
#[prover::model]
pub mod springs {
    /// Its stiffness is private.
    #[derive(Clone, Copy, Debug)]
    pub struct Spring {
        stiffness: f64,
    }

    impl Spring {
        /// One of this stiffness.
        #[must_use]
        pub fn new(stiffness: f64) -> Self {
            Self { stiffness }
        }

        /// At this length.
        #[must_use]
        pub fn energy(&self, length: f64) -> f64 {
            self.stiffness * crate::distance(length) + super::CENTRE
        }
    }
}

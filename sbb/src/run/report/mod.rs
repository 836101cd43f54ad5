//! Results and progress, for people and for other programs.

#[cfg(feature = "indicatif")]
mod bar;
mod cancel;
mod observer;
mod picture;
mod solution;
mod text;

#[cfg(feature = "indicatif")]
pub(crate) use bar::Bars;
pub use cancel::Cancel;
pub(crate) use observer::Observer;
pub use picture::Recorder;

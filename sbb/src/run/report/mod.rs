//! Results and progress, for people and for other programs.

#[cfg(feature = "indicatif")]
mod bar;
mod cancel;
#[cfg(feature = "serde")]
pub(crate) mod exact;
mod observer;
mod picture;
mod text;

pub use cancel::Cancel;
pub use picture::Recorder;

//! The attributes of [sbb](https://docs.rs/sbb). Use them through that crate.

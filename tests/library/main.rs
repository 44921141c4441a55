//! The crate as another Rust program sees it.

#[path = "../common/mod.rs"]
mod common;

mod in_memory;
mod released;
mod wording;

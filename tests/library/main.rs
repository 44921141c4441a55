//! The crate as another Rust program sees it.

mod released;

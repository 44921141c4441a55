//! Which column of a log keeps time, and the recorder that puts samples on that time.

pub(super) mod roles;
pub(super) mod timeline;

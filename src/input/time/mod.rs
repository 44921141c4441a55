//! Which column of a log keeps time, and the recorder that puts samples on that time.

pub(super) mod axis;
pub(super) mod column;
pub(super) mod recorder;
pub(super) mod roles;
mod track;

//! Thermal results as text and figures.

pub(crate) mod figures;
pub(crate) mod lists;
mod pages;
pub(crate) mod text;

pub(crate) use pages::pages;

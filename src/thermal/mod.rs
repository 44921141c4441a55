//! Cutting temperature from forces.
//!
//! The models calculate in SI units, with temperatures as rises over ambient. What goes in and what comes out is in
//! the machinist's units, and in °C.

mod analysis;
mod calibration;
pub(crate) mod case_file;
mod coolant;
mod cut;
pub(crate) mod field;
mod heat_balance;
mod input;
mod kronenberg;
pub(crate) mod materials;
mod mechanics;
mod power_law;
mod shear_plane;
mod spreading;
mod warning;

pub use analysis::ThermalResults;
pub(crate) use analysis::{Case, Model, Row};
pub(crate) use calibration::Calibration;
pub(crate) use cut::{Assumption, Cut};
pub(crate) use input::Input;
pub(crate) use kronenberg::Similarity;

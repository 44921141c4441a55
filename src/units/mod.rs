//! Quantities, units, and the names people give them.

mod header;
mod quantity;
mod recipe;
mod unit;

pub(crate) use header::{find_name, split_header, unit_for, unit_in_name};
pub(crate) use quantity::{Meaning, Quantity, cutting_speed, spindle_speed};
pub(crate) use recipe::{Named, Recipe, find_quantity};
pub(crate) use unit::{Dimension, Unit, conversion, convert, is_in_inches};

//! `cutfit reduce`, from the command line: made-up signals whose truth is known, and real logs.

#[path = "../common/mod.rs"]
mod common;

mod accuracy;
mod calibration;
mod command;
mod dice;
mod doubts;
mod forces;
mod real;
mod synthetic;
mod temperatures;

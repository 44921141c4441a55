//! A log to its cuts: baseline, steady window, thermocouples.

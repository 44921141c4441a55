//! Thermal results as text and figures.

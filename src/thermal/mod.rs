//! Cutting temperature from forces.

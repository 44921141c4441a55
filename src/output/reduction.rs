//! Steady values as text and as a run table.

//! What was understood of a file, as text.

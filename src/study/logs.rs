//! Reading and reducing many logs at once.

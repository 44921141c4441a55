//! A thermal case file and the files that it names.

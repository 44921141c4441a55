//! Charts drawn by plotters, as SVG or PNG.

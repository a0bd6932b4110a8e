//! Programs to measure.

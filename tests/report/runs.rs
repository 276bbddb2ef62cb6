//! Reports of real runs.

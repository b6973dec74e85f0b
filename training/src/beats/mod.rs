//! Trains the beat network.

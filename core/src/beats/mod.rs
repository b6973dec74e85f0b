//! Beats, bars and tempo.

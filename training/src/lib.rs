//! Renders labelled audio, and trains and compares Concord's models.

pub mod render;

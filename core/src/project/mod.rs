//! Markers in a copy of a DAW's project.

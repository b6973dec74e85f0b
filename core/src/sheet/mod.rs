//! Lead sheets.

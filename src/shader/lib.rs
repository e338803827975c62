//! The shader IR, its passes, and what executes it.

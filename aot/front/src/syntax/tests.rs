//! Each text is parsed and written again with all of its structure explicit.

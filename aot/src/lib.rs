//! The compiler pipeline: files in, artifact out.

//! The compiler and the interpreter as a WebAssembly module.

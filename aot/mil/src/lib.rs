//! MIL: strict blocks, register allocation and emission.

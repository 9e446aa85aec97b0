//! The `tadka` command.

fn main() {}

//! The `sparesheet` program.

fn main() {}

//! The `mordant` command.

fn main() {}

//! The mathematics of the field. Nothing here knows of cells or files.

pub mod poisson;
pub mod spares;

#[cfg(test)]
pub mod testing;

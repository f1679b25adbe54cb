//! The mathematics of the field. Nothing here knows of cells or files.

pub mod bathtub;
pub mod equipment;
pub mod estimation;
pub mod optimise;
pub mod poisson;
pub mod redundancy;
pub mod spares;
pub mod system;
pub mod weibull;

#[cfg(test)]
pub mod testing;

//! The mathematics of the field. Nothing here knows of cells or files.

pub mod bathtub;
pub mod demand;
pub mod equipment;
pub mod estimation;
pub mod negative_binomial;
pub mod optimise;
pub mod poisson;
pub mod redundancy;
mod solve;
pub mod spares;
pub mod system;
pub mod weibull;

#[cfg(test)]
pub mod testing;

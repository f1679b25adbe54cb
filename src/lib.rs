//! Spare stocks and availability, computed in the workbooks that hold them.

mod math;
mod read;
mod sheet;
mod write;

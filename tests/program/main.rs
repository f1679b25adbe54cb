//! Drives the real program, in scratch folders.

#![expect(clippy::unwrap_used, clippy::panic, reason = "a helper of tests fails as a test does")]

mod annotation;
mod audit;
mod bad_input;
mod batch;
mod cases;
mod command_line;
mod field_records;
mod history;
mod keeping;
mod linked_records;
mod recommending;

mod layouts;
mod optimising;
mod planted_faults;
mod refreshing;
mod samples;
mod snapshots;
mod source;
mod systems;
mod templates;
mod values;

mod support;

//! Drives the real program, in scratch folders.

#![expect(clippy::unwrap_used, clippy::panic, reason = "a helper of tests fails as a test does")]

mod annotation;
mod answering;
mod audit;
mod bad_input;
mod batch;
mod cases;
mod command_line;
mod comparing;
mod editing;
mod evidence;
mod field_records;
mod history;
mod keeping;
mod layouts;
mod life_data;
mod linked_records;
mod lists;
mod modifiers;
mod networks;
mod opening;
mod optimising;
mod planted_faults;
mod proving;
mod questions;
mod raw_logs;
mod recommending;
mod refreshing;
mod restating;
mod samples;
mod snapshots;
mod source;
mod system_stocks;
mod systems;
mod templates;
mod transposed;
mod values;

mod support;

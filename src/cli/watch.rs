//! `--watch`: runs again on each input that is saved, until interrupted.
//!
//! It polls. Excel saves by renaming a temporary file, and change events are unreliable on network drives.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use anyhow::Result;

use super::batch::Batch;
use super::inputs::Input;
use super::{Status, complain, worded};
use crate::wording::phrases;

const PAUSE: Duration = Duration::from_millis(300);

type Stamps = HashMap<PathBuf, (SystemTime, u64)>;

fn stamps(inputs: &[Input]) -> Stamps {
    let stamp = |input: &Input| {
        input.path.metadata().and_then(|file| Ok((input.path.clone(), (file.modified()?, file.len())))).ok()
    };
    inputs.iter().filter_map(stamp).collect()
}

pub fn run(batch: Batch) -> Result<Status> {
    let mut processed = stamps(&batch.inputs());
    if batch.run()? == Status::Failed && processed.is_empty() {
        return Ok(Status::Failed);
    }
    eprintln!("{}", WATCHING.of(batch.lang()));
    let mut previous = processed.clone();
    loop {
        std::thread::sleep(PAUSE);
        let all = batch.inputs();
        let now = stamps(&all);
        // A file is read once it has stopped changing.
        let is_due = |input: &&Input| {
            now.get(&input.path).is_some_and(|stamp| {
                previous.get(&input.path) == Some(stamp) && processed.get(&input.path) != Some(stamp)
            })
        };
        let due: Vec<Input> = all.iter().filter(is_due).cloned().collect();
        if !due.is_empty() {
            processed.extend(due.iter().map(|input| (input.path.clone(), now[&input.path])));
            // An index covers every file.
            if let Err(error) = batch.run_on(if batch.arguments.summary.is_some() { &all } else { &due }, &all) {
                complain(&worded(&error, batch.lang()), batch.lang());
            }
        }
        previous = now;
    }
}

phrases! {
    WATCHING: "Watching for changes. Press Ctrl+C to stop.", "En attente de modifications. Ctrl+C pour arrêter.";
}

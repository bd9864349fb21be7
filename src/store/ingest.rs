//! Feeds Oxigraph's bulk loader, which runs on threads of its own.

use super::engine::Engine;
use super::progress::Progress;
use crate::budget;
use crate::error::{Error, Result};
use oxrdf::Quad;
use std::sync::mpsc;
use std::{mem, thread};

/// It sets the size of the loader's batches. Small ones sort faster, and leave more to compact.
const LOADER_MEGABYTES: usize = 400;
const HANDOVER_QUADS: usize = 4096;

pub(super) type Sink<'a> = &'a mut dyn FnMut(Quad) -> Result<()>;

/// Adds what `produce` gives to an engine that nobody else can see. A failure leaves some of it there.
pub(super) fn ingest(
    engine: &Engine,
    progress: &Progress,
    produce: impl FnOnce(Sink) -> Result<()>,
) -> Result<()> {
    let (sender, receiver) = mpsc::sync_channel::<Vec<Quad>>(16);
    thread::scope(|scope| {
        let loading = scope.spawn(|| {
            // An atomic loader would hand RocksDB the files of every batch at once, at the end.
            let mut loader = engine
                .bulk_loader()
                .without_atomicity()
                .with_num_threads(2)
                .with_max_memory_size_in_megabytes(LOADER_MEGABYTES);
            loader.load_quads(receiver.into_iter().flatten())?;
            loader.commit()
        });
        let mut batch = Vec::with_capacity(HANDOVER_QUADS);
        let hand_over = |batch| sender.send(batch).map_err(|_| Error::io("the loader has stopped"));
        let produced = produce(&mut |quad| {
            batch.push(quad);
            if batch.len() == HANDOVER_QUADS {
                budget::check()?;
                progress.advance(HANDOVER_QUADS);
                hand_over(mem::replace(&mut batch, Vec::with_capacity(HANDOVER_QUADS)))?;
            }
            Ok(())
        });
        let produced = produced.and_then(|()| hand_over(batch));
        drop(sender);
        loading.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload))?;
        produced
    })
}

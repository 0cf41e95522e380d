//! Where a method sends the proof of its result.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};

use facetcut_engine::Budget;

use crate::{Error, Formulation, Instance, Outcome, Purpose, Settings};

/// A method waits once the reader is this many pieces behind, which bounds the memory.
const PIECES_IN_FLIGHT: usize = 256;

/// Takes a certificate piece by piece. Another thread writes or checks it meanwhile. Clones share one stream.
#[derive(Clone, Debug)]
pub struct CertificateSink(Arc<Mutex<Option<SyncSender<Vec<u8>>>>>);

impl CertificateSink {
    /// A sink, and the end at which its pieces arrive.
    pub fn channel() -> (Self, Receiver<Vec<u8>>) {
        let (sender, receiver) = sync_channel(PIECES_IN_FLIGHT);
        (Self(Arc::new(Mutex::new(Some(sender)))), receiver)
    }

    /// Appends a piece, best of some tens of kilobytes. A failure is the reader's to report, and the run goes on.
    pub fn write(&self, piece: Vec<u8>) {
        if let Some(sender) = &*self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            let _ = sender.send(piece);
        }
    }

    /// Ends the stream for all clones. Whoever made the channel calls it after the run.
    pub fn close(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// Refuses a method that has neither a proof of its own nor a model. It builds no large model to find out.
pub fn require_certificates(instance: &dyn Instance, settings: &Settings) -> Result<(), Error> {
    if instance.certifies(settings) {
        return Ok(());
    }
    match model_to_certify(instance, &settings.unobserved().with_budget(Budget::unlimited().with_time_limit(0.0))) {
        Err(refusal @ Error::Usage(_)) => Err(refusal),
        _ => Ok(()),
    }
}

/// Runs the method. If a certificate is wanted and the method has no proof of its own, that is branch-and-cut on its model.
pub(crate) fn run(instance: &dyn Instance, settings: &Settings) -> Result<Outcome, Error> {
    match &settings.certificate {
        Some(sink) if !instance.certifies(settings) => {
            model_to_certify(instance, settings)?.certify(instance.name(), settings, sink)
        }
        _ => instance.run(settings),
    }
}

fn model_to_certify<'a>(instance: &'a dyn Instance, settings: &Settings) -> Result<Formulation<'a>, Error> {
    let cause = match instance.formulate(settings, Purpose::Certify) {
        Ok(formulation) if !formulation.has_objective_of_problem() => "its model has another objective".to_owned(),
        Err(Error::Usage(cause)) => cause,
        other => return other,
    };
    let advice = if instance.certifies(&Settings::default()) { "; --method auto writes one" } else { "" };
    Err(Error::Usage(format!(
        "method {} writes no certificate for {}: {cause}{advice}",
        settings.method,
        instance.name()
    )))
}

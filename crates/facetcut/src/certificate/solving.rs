//! A run whose proof is written, checked or both, on a second thread.

use std::fs::File;
use std::io::{self, Cursor, Read, Write};
use std::panic::resume_unwind;
use std::path::Path;
use std::sync::mpsc::Receiver;

use facetcut_check::{Certificate, Fraction, Proved};
use facetcut_engine::Status;
use facetcut_study::{CertificateSink, Error, Instance, Problem, Settings};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::check_trusting_lazy_rows;
use crate::lab::{RunResult, run};

/// The relative difference up to which a result's double and a certificate's exact number agree.
const AGREEMENT: f64 = 1e-6;

/// A run that has written a proof.
#[derive(Debug)]
#[non_exhaustive]
pub struct CertifiedRun {
    /// The result. If the proof was checked, its `details` hold `"certified": true`.
    pub result: RunResult,
    /// Whether the whole proof could be written. The result stands either way.
    pub written: io::Result<()>,
}

/// Runs the settings' method so that it writes a proof to `out`, which may be [`io::sink`]. With `exact`, the proof is
/// checked as it is written.
///
/// # Errors
/// As [`run`]; if the method writes no proofs; and with `exact`, if the proof fails or does not show the result.
pub fn solve(
    problem: &dyn Problem,
    instance: &dyn Instance,
    settings: &Settings,
    out: &mut (dyn Write + Send),
    exact: bool,
) -> Result<CertifiedRun, Error> {
    let (sink, pieces) = CertificateSink::channel();
    let mut certified = settings.clone();
    certified.certificate = Some(sink.clone());
    let (result, (verdict, written)) = std::thread::scope(|scope| {
        let reader = scope.spawn(|| {
            let mut tee = Tee { pieces, piece: Cursor::default(), out, written: Ok(()) };
            // A run that is stopped still gets its check, so this one has no limits.
            let unlimited = Settings::new(&settings.method);
            // The lazy rows have come from this run's own lazy constraints.
            let verdict =
                exact.then(|| check_trusting_lazy_rows(problem, instance, &unlimited, &mut Certificate::new(&mut tee)));
            while tee.advance() {}
            (verdict, tee.written.and_then(|()| tee.out.flush()))
        });
        let closing = Closing(sink);
        let result = run(problem, instance, &certified);
        drop(closing);
        (result, reader.join().unwrap_or_else(|panic| resume_unwind(panic)))
    });

    let mut result = result?;
    if let Some(verdict) = verdict.transpose()? {
        let refute = |fault| Error::Refuted(format!("method {} on {}: {fault}", settings.method, instance.name()));
        let proved = verdict.map_err(|flaw| refute(format!("its proof fails at {flaw}")))?;
        if !shows(&proved, &result) {
            return Err(refute("its proof holds, but does not show its result".to_owned()));
        }
        result.details.insert("certified".to_owned(), true.into());
        if proved.lazy_rows > 0 {
            result.details.insert("lazy_rows".to_owned(), proved.lazy_rows.into());
        }
    }
    Ok(CertifiedRun { result, written })
}

/// As [`solve`], with the proof in a file. A name that ends in `.gz` is packed, and `-` is standard output. A method
/// that writes no proofs leaves an earlier file of that name as it was.
///
/// # Errors
/// As [`solve`].
pub fn solve_to_file(
    problem: &dyn Problem,
    instance: &dyn Instance,
    settings: &Settings,
    path: &Path,
    exact: bool,
) -> Result<CertifiedRun, Error> {
    settings.validate(problem)?;
    facetcut_study::require_certificates(instance, settings)?;
    if path.as_os_str() == "-" {
        return solve(problem, instance, settings, &mut io::stdout(), exact);
    }
    let unwritable = |error| Error::Usage(format!("{}: cannot write it: {error}", path.display()));
    let mut file = File::create(path).map_err(unwritable)?;
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        return solve(problem, instance, settings, &mut file, exact);
    }
    let mut packer = GzEncoder::new(file, Compression::fast());
    let run = solve(problem, instance, settings, &mut packer, exact)?;
    Ok(CertifiedRun { written: run.written.and_then(|()| packer.try_finish()), ..run })
}

fn shows(proved: &Proved, result: &RunResult) -> bool {
    let agree = |exact: &Option<Fraction>, claimed: Option<f64>| match (exact, claimed) {
        (Some(exact), Some(claimed)) => (exact.to_f64() - claimed).abs() <= AGREEMENT * claimed.abs().max(1.0),
        (_, claimed) => claimed.is_none(),
    };
    match result.status {
        Status::Infeasible => proved.is_infeasible,
        Status::Unbounded => false,
        Status::Optimal if !proved.is_optimal() => false,
        _ => agree(&proved.objective, result.objective) && agree(&proved.bound, result.bound),
    }
}

/// Ends the stream after a panic of the method too, so that its reader does not wait for ever.
struct Closing(CertificateSink);

impl Drop for Closing {
    fn drop(&mut self) {
        self.0.close();
    }
}

/// Reads the pieces of a proof, and writes each as it arrives.
struct Tee<'a> {
    pieces: Receiver<Vec<u8>>,
    piece: Cursor<Vec<u8>>,
    out: &'a mut (dyn Write + Send),
    written: io::Result<()>,
}

impl Tee<'_> {
    /// Returns whether there was another piece.
    fn advance(&mut self) -> bool {
        let Ok(piece) = self.pieces.recv() else { return false };
        if self.written.is_ok() {
            self.written = self.out.write_all(&piece);
        }
        self.piece = Cursor::new(piece);
        true
    }
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.piece.read(buffer)?;
            if length > 0 || buffer.is_empty() || !self.advance() {
                return Ok(length);
            }
        }
    }
}

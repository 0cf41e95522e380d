//! Everything that the program writes: results to standard output, remarks to standard error, and files.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use facetcut_engine::{Budget, Status};
use facetcut_experiment::Page;
use facetcut_report::{Figure, to_json};
use facetcut_study::Error;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

use super::Exit;
use super::arguments::ReportArguments;

#[derive(Clone, Copy)]
pub(super) struct Console {
    pub(super) json: bool,
    pub(super) quiet: bool,
}

impl Console {
    /// Prints a result: as JSON, or as its text for a person.
    pub(super) fn result(self, value: &impl Serialize, text: impl FnOnce() -> String) -> Result<(), Error> {
        write_text(Path::new("-"), &if self.json { to_json(value) + "\n" } else { printable(&text()) })
    }

    /// Prints a result to standard error, because standard output holds something else.
    pub(super) fn result_aside(self, value: &impl Serialize, text: impl FnOnce() -> String) {
        remark(if self.json { to_json(value) } else { text() }.trim_end());
    }

    /// Ends a verb that has nothing to show for a limit, since `output` was all that it was for.
    pub(super) fn unwritten(self, output: &Path, limit: Status) -> Exit {
        let is_interrupted = limit == Status::Interrupted;
        let cause = if is_interrupted { "interrupted" } else { "the time limit ended the run" };
        self.error(format_args!("{cause} before {} was written", output_name(output)));
        if is_interrupted { Exit::Interrupted } else { Exit::BadInput }
    }

    pub(super) fn progress(self, message: impl Display) {
        if !self.quiet {
            remark(message);
        }
    }

    pub(super) fn warning(self, message: impl Display) {
        remark(format_args!("warning: {message}"));
    }

    pub(super) fn error(self, message: impl Display) {
        remark(format_args!("error: {message}"));
    }
}

/// A closed standard error is no reason to lose a result.
fn remark(message: impl Display) {
    let _ = writeln!(io::stderr(), "{}", printable(&message.to_string()));
}

/// A name from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && !"\n\t".contains(character), "?")
}

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// The extension that names a format: the last one other than `.gz`.
pub(super) fn format_extension(path: &Path) -> Option<&str> {
    let path = if is_gzipped(path) { Path::new(path.file_stem()?) } else { path };
    path.extension()?.to_str()
}

fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

pub(super) fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::Usage(format!("{}: cannot write it: {error}", output_name(path)))
}

fn output_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard output".to_owned() } else { path.display().to_string() }
}

/// Writes a file, gzipped if its name says so, or standard output for `-`. A reader that has gone away is no error.
pub(super) fn write_to(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let outcome = if is_standard_stream(path) {
        let mut out = io::stdout().lock();
        write(&mut out).and_then(|()| out.flush())
    } else if is_gzipped(path) {
        File::create(path).and_then(|file| {
            let mut out = GzEncoder::new(file, Compression::default());
            write(&mut out).and_then(|()| out.try_finish())
        })
    } else {
        File::create(path).and_then(|mut file| write(&mut file))
    };
    outcome
        .or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(cannot_write(path, &error)) })
}

/// As [`write_to`], but a long writing ends at the budget's limit, and leaves no part of a file. Then the limit is returned.
pub(super) fn write_within(
    path: &Path,
    budget: &Budget,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Result<(), Status>, Error> {
    let mut limit = None;
    let written = write_to(path, |out| write(&mut Watched { out, budget, unwatched_bytes: 0, limit: &mut limit }));
    let Some(limit) = limit else { return written.map(Ok) };
    if !is_standard_stream(path) && fs::symlink_metadata(path).is_ok_and(|metadata| metadata.is_file()) {
        fs::remove_file(path).map_err(|error| cannot_write(path, &error))?;
    }
    Ok(Err(limit))
}

struct Watched<'a> {
    out: &'a mut dyn Write,
    budget: &'a Budget,
    unwatched_bytes: usize,
    limit: &'a mut Option<Status>,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const BYTES_BETWEEN_CHECKS: usize = 4 << 20;
        if self.unwatched_bytes > BYTES_BETWEEN_CHECKS {
            (*self.limit, self.unwatched_bytes) = (self.budget.stop_reason(), 0);
        }
        if self.limit.is_some() {
            return Err(io::Error::other("the run has ended"));
        }
        self.out.write(bytes).inspect(|length| self.unwatched_bytes += length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub(super) fn write_text(path: &Path, text: &str) -> Result<(), Error> {
    write_to(path, |out| out.write_all(text.as_bytes()))
}

/// Finds out before a long run that one of its files could not be written, or would replace an input.
pub(super) fn check_writable(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Error> {
    if is_standard_stream(path) {
        return Err(Error::Usage("standard output holds the result; name a file in place of `-`".to_owned()));
    }
    refuse_input(path, inputs)?;
    let probe = match File::create_new(path) {
        Ok(_) => fs::remove_file(path),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => File::options().append(true).open(path).map(drop),
        Err(error) => Err(error),
    };
    probe.map_err(|error| cannot_write(path, &error))
}

pub(super) fn refuse_input(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Error> {
    let target = fs::canonicalize(path).ok();
    if target.is_some() && inputs.iter().any(|input| fs::canonicalize(input).ok() == target) {
        return Err(Error::Usage(format!("{}: writing it would replace an input file", path.display())));
    }
    Ok(())
}

impl ReportArguments {
    pub(super) fn is_wanted(&self) -> bool {
        self.html.is_some() || self.svg.is_some()
    }

    pub(super) fn check(&self, inputs: &[impl AsRef<Path>]) -> Result<(), Error> {
        if let Some(folder) = &self.svg {
            fs::create_dir_all(folder).map_err(|error| cannot_write(folder, &error))?;
        }
        self.html.as_ref().map_or(Ok(()), |file| check_writable(file, inputs))
    }

    pub(super) fn write(&self, page: &Page) -> Result<(), Error> {
        self.write_parts(&page.html(), page.figures())
    }

    pub(super) fn write_parts(&self, html: &str, figures: &[Figure]) -> Result<(), Error> {
        if let Some(file) = &self.html {
            write_text(file, html)?;
        }
        let Some(folder) = &self.svg else { return Ok(()) };
        figures.iter().try_for_each(|figure| write_text(&folder.join(&figure.file_name), &figure.svg))
    }
}

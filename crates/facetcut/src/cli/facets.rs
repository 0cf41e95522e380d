//! `facetcut facets` and `facetcut discover`.

use std::path::{Path, PathBuf};

use clap::Args;
use facetcut_facets::{FacetOptions, HullFormat, SavedClasses, discover, facets};
use facetcut_study::{Error, Instance};

use super::arguments::ReportArguments;
use super::console::{check_writable, format_extension, write_text, write_to};
use super::{Exit, Session};

#[derive(Args)]
pub(super) struct FacetsArguments {
    /// Write all facets (.ieq for PORTA, .ine for cddlib) or all vertices (.poi, .ext); may be repeated
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    shared: ClassArguments,
}

/// Where the classes that were found go.
#[derive(Args)]
pub(super) struct ClassArguments {
    /// Save the new classes, for --classes to use as cuts
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArguments,
}

impl ClassArguments {
    fn check(&self, session: &Session) -> Result<(), Error> {
        self.report.check(session.files())?;
        self.save.iter().try_for_each(|file| check_writable(file, session.files()))
    }

    fn save(&self, session: &Session, classes: Option<&SavedClasses>) -> Result<(), Error> {
        match (&self.save, classes) {
            (Some(file), Some(classes)) => return write_text(file, &classes.to_json()),
            (Some(file), None) => warn_unwritten(session, file, "the run ended before it had a polytope"),
            (None, _) => {}
        }
        Ok(())
    }
}

pub(super) fn describe(session: &Session, arguments: &FacetsArguments) -> Result<Exit, Error> {
    let FacetsArguments { output, shared } = arguments;
    shared.check(session)?;
    output.iter().try_for_each(|file| check_writable(file, session.files()))?;
    let formats = output.iter().map(|file| format_of(file)).collect::<Result<Vec<_>, _>>()?;

    let result = facets(session.problem, instance(session)?.as_ref(), &session.settings(), &options(session))?;
    session.console.result(&result, || result.to_string())?;
    for (file, format) in output.iter().zip(formats) {
        match result.obstacle_to(format) {
            Some(obstacle) => warn_unwritten(session, file, obstacle),
            None => write_to(file, |out| result.write(format, out))?,
        }
    }
    shared.save(session, result.new_classes())?;
    if shared.report.is_wanted() {
        shared.report.write_parts(&result.html(), &result.figures())?;
    }
    Ok(Exit::after(result.status))
}

pub(super) fn search(session: &Session, arguments: &ClassArguments) -> Result<Exit, Error> {
    arguments.check(session)?;
    let result = discover(session.problem, instance(session)?.as_ref(), &session.settings(), &options(session))?;
    session.console.result(&result, || result.to_string())?;
    arguments.save(session, result.saved_classes())?;
    if arguments.report.is_wanted() {
        arguments.report.write_parts(&result.html(), &result.figures())?;
    }
    Ok(Exit::after(result.status))
}

fn instance(session: &Session) -> Result<Box<dyn Instance>, Error> {
    session.one_instance().or_else(|error| session.stand_in(error))
}

fn options(session: &Session) -> FacetOptions {
    let console = session.console;
    FacetOptions::default().with_progress(move |line| console.progress(line))
}

fn format_of(file: &Path) -> Result<HullFormat, Error> {
    let refusal = || Error::Usage(format!("{}: the name must end in .ieq, .poi, .ine or .ext", file.display()));
    format_extension(file).and_then(HullFormat::of_extension).ok_or_else(refusal)
}

fn warn_unwritten(session: &Session, file: &Path, reason: &str) {
    session.console.warning(format_args!("{} was not written: {reason}", file.display()));
}

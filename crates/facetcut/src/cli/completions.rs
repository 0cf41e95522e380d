//! `facetcut completions`.

use std::collections::BTreeSet;
use std::path::Path;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args};
use clap_complete::Shell;
use facetcut_experiment::campaign::Campaign;
use facetcut_study::{Entry, Error, Problem, general_families};

use super::console::write_to;
use super::families::FAMILIES;
use super::{Arguments, Exit};
use crate::Registry;

/// The generated script offers the names of problems in every position, which would hide the files that follow one.
const FILES_AFTER_THE_PROBLEM: &str = r#"
_facetcut_or_files() {
    _facetcut "$@"
    if [[ $COMP_CWORD -gt 2 && $2 != -* && $3 != -* && ${COMP_WORDS[1]} != reproduce ]]; then
        COMPREPLY=()
    fi
}
complete -F _facetcut_or_files -o bashdefault -o default facetcut
"#;

#[derive(Args)]
pub(super) struct CompletionsArguments {
    /// The shell that is to read the script
    shell: Shell,
}

pub(super) fn run(registry: &Registry, arguments: &CompletionsArguments) -> Result<Exit, Error> {
    let of_any_problem = |entries: fn(&dyn Problem) -> Vec<Entry>| -> BTreeSet<&str> {
        registry.problems().flat_map(entries).map(|entry| entry.name).collect()
    };
    // The parser itself takes any name, so that the refusal can speak of the problem at hand.
    let with_names = |argument: Arg| {
        let names = match argument.get_id().as_str() {
            "problem" => of_any_problem(|problem| vec![problem.entry()]),
            "method" => of_any_problem(|problem| problem.methods()),
            "cuts" => {
                &of_any_problem(|problem| [problem.cut_families(), general_families()].concat())
                    | &["all", "none"].into()
            }
            "family" => FAMILIES.iter().map(|family| family.name).collect(),
            "tables" => Campaign::table_names().chain(["all"]).collect(),
            _ => return argument,
        };
        argument.value_parser(PossibleValuesParser::new(names))
    };
    let mut command = Arguments::command_for(registry).mut_subcommands(|verb| verb.mut_args(with_names));
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "facetcut", &mut script);
    if arguments.shell == Shell::Bash {
        script.extend(FILES_AFTER_THE_PROBLEM.bytes());
    }
    write_to(Path::new("-"), |out| out.write_all(&script))?;
    Ok(Exit::Done)
}

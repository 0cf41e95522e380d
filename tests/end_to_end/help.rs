//! What guides a new user: suggestions, examples, completions and the tutorial.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::{GRID, PROGRAM, Run, run};

#[test]
fn a_mistyped_name_gets_a_suggestion() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        (format!("solve s-label {GRID}"), "slabel"),
        (format!("solve slabel {GRID} --method Prefx"), "prefix"),
        (format!("root slabel {GRID} --cuts triangle,gomroy"), "gomory"),
        ("list stable_set".to_owned(), "stable-set"),
        ("generate peterson".to_owned(), "petersen"),
        (format!("reproduce mces1 --out {}", folder.path().display()), "mces-1"),
    ];
    for (line, meant) in cases {
        run(&line).is_refused_with(&format!("did you mean '{meant}'?"));
    }
}

/// Those of `reproduce`, `campaign` and `completions` take long or need a user's files, and have tests of their own.
#[cfg(unix)]
#[test]
fn the_examples_in_the_help_run_as_they_stand() {
    let folder = tempfile::tempdir().unwrap();
    let path = format!("{}:/usr/bin:/bin", Path::new(PROGRAM).parent().unwrap().display());
    for verb in ["", "solve", "root", "audit", "facets", "discover", "verify", "export", "generate", "list"] {
        let help = run(&format!("{verb} --help")).exits_with(0).stdout;
        let examples = help.split_once("Examples:\n").unwrap().1.lines();
        for example in examples.filter(|example| !example.contains("facetcut reproduce")) {
            let output =
                Command::new("sh").args(["-c", example]).env("PATH", &path).current_dir(&folder).output().unwrap();
            assert!(output.status.success(), "{example}: {}", String::from_utf8_lossy(&output.stderr));
        }
    }
}

#[test]
fn every_shell_learns_the_options_and_the_names() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(run(&format!("completions {shell}")).exits_with(0).stdout.contains("max-degree"), "{shell}");
    }
    let script = run("completions bash").stdout;
    assert!(
        ["spanning-tree", "f2vb", "zero-half", "slabel-figure2", "mycielski"].iter().all(|name| script.contains(name))
    );
}

#[cfg(unix)]
#[test]
fn bash_completes_a_problem_and_then_leaves_the_word_to_the_files() {
    let script = run("completions bash").stdout;
    let offered = |words: &str, position: usize| {
        let ask = format!(
            "COMP_WORDS=({words}); COMP_CWORD={position}
             _facetcut_or_files facetcut ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; echo ${{COMPREPLY[*]}}"
        );
        let mut bash = Command::new("bash");
        bash.stdin(Stdio::piped()).stdout(Stdio::piped());
        Run::of(&mut bash, format!("{script}{ask}")).stdout
    };
    assert_eq!(offered("facetcut solve sla", 2), "slabel\n");
    assert_eq!(offered("facetcut solve slabel graph", 3), "\n");
    assert_eq!(offered("facetcut solve slabel g --method pre", 5), "prefix\n");
}

#[test]
fn the_tutorial_shows_its_example_and_the_separator_has_at_most_25_lines() {
    let source = include_str!("../../crates/facetcut/examples/new_cut_family.rs");
    let program = &source[source.find("use facetcut").unwrap()..source.find("\n#[cfg(test)]").unwrap()];
    assert!(include_str!("../../docs/new-cut-family.md").contains(program));
    let separator = &program[program.find("///").unwrap()..program.find("\nfn main").unwrap()];
    assert!(separator.lines().count() <= 25);
}

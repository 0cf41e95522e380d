//! What `--help` shows below the options. The examples need no file that an earlier one has not written.

use clap::Command;
use facetcut_experiment::campaign::Campaign;

use super::generate::families_help;

pub(super) fn add_to(command: Command) -> Command {
    let with_examples = |command: Command| {
        let name = command.get_name();
        let choices = match name {
            "generate" => families_help() + "\n",
            "reproduce" => format!("Tables: {} and all\n\n", Vec::from_iter(Campaign::table_names()).join(", ")),
            _ => String::new(),
        };
        let lines = String::from_iter(examples(name).iter().map(|line| format!("\n  facetcut {line}")));
        if lines.is_empty() { command } else { command.after_help(format!("{choices}Examples:{lines}")) }
    };
    with_examples(command).mut_subcommands(with_examples)
}

fn examples(verb: &str) -> &'static [&'static str] {
    const GRAPH: &str = "generate random 12 24 --seed 1 --output graph.col";
    match verb {
        "facetcut" => &[
            GRAPH,
            "solve slabel graph.col --time-limit 60",
            "root slabel graph.col --method prefix --ablate",
            "audit mces --cuts star",
            "reproduce slabel-1 --out tables --jobs 2",
            "list slabel",
        ],
        "solve" => &[
            "solve slabel graph.col --method f2vb --time-limit 60",
            "solve mces graph.col graph.col --threads 2 --json",
            "solve coloring graph.col --colors 4 --html report.html",
        ],
        "root" => &[
            "root slabel graph.col --method f2 --cuts triangle,level-cycle --ablate",
            "root stable-set graph.col --cuts clique,odd-hole --latex",
        ],
        "audit" => {
            &["audit slabel --cuts triangle", "audit stable-set graph.col --inequality 'x[1] + x[2] + x[3] <= 3'"]
        }
        "facets" => &[
            "generate petersen --output petersen.col",
            "facets stable-set petersen.col --html facets.html",
            "facets stable-set petersen.col --output petersen.ieq",
        ],
        "discover" => &[
            "discover stable-set petersen.col --cuts none --save classes.json",
            "root stable-set petersen.col --classes classes.json --cuts discovered",
        ],
        "verify" => &["solve slabel graph.col --json > result.json", "verify slabel graph.col --result result.json"],
        "export" => &["export slabel graph.col --method f2 --output model.mps"],
        "generate" => &[GRAPH, "generate grid 4 5 | facetcut solve slabel -"],
        "reproduce" => &["reproduce slabel-1 --out tables --jobs 2", "reproduce all --quick --data data --out tables"],
        "campaign" => &["campaign study.toml --out runs --jobs 2", "campaign study.toml --out runs --write slurm"],
        "list" => &["list", "list mces"],
        "completions" => &[
            "completions bash > ~/.local/share/bash-completion/completions/facetcut",
            "completions zsh > ~/.zfunc/_facetcut",
            "completions fish > ~/.config/fish/completions/facetcut.fish",
        ],
        _ => &[],
    }
}

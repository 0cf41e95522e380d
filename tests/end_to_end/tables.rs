//! The tables of campaigns, as a paper would print them.
//!
//! LaTeX is compiled if `pdflatex` is on the path. Without it, only the files are checked.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{Run, command, run};

/// A folder with these graphs, each a wheel with one more spoke than the last, and a campaign over them.
fn study(names: &[&str], settings: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (spokes, name) in (3..).zip(names) {
        fs::write(folder.path().join(format!("{name}.col")), run(&format!("generate wheel {spokes}")).stdout).unwrap();
    }
    fs::write(folder.path().join("spec.toml"), format!("problem = 'slabel'\ninstances = ['*.col']\n{settings}"))
        .unwrap();
    campaign(&folder, "").exits_with(0);
    folder
}

fn campaign(folder: &TempDir, options: &str) -> Run {
    Run::of(command(&format!("campaign spec.toml --out out --quiet {options}")).current_dir(folder), "")
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join("out").join(name)).unwrap()
}

/// Overwrites fields in each run's result with those that `fields` gives for its instance and cuts.
fn rewrite_results(folder: &TempDir, fields: impl Fn(&str, &str) -> Value) {
    for entry in fs::read_dir(folder.path().join("out/runs")).unwrap() {
        let path = entry.unwrap().path();
        let mut record: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        let [instance, cuts] = ["instance", "cuts"].map(|name| record["settings"][name].as_str().unwrap());
        for (name, value) in fields(instance, cuts).as_object().unwrap() {
            record["result"][name] = value.clone();
        }
        fs::write(path, record.to_string()).unwrap();
    }
}

/// Fails unless the file compiles with these packages. With graphicx, nothing may stick out of the page either.
fn compile(file: &Path, packages: &str) {
    let document = format!(
        "\\documentclass{{article}}\\usepackage{{{packages}}}\\begin{{document}}\n{}\\end{{document}}\n",
        fs::read_to_string(file).unwrap()
    );
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), document).unwrap();
    let mut pdflatex = Command::new("pdflatex");
    let Ok(output) = pdflatex.args(["-interaction=nonstopmode", "paper.tex"]).current_dir(&folder).output() else {
        return eprintln!("pdflatex was not found, so only the file was checked");
    };
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && !(packages.contains("graphicx") && log.contains("Overfull")), "{log}");
}

#[test]
fn settings_stand_side_by_side_with_the_best_in_bold_and_a_summary() {
    let folder = study(&["a", "b", "c"], "methods = ['f2']\ncuts = ['none', 'triangle']\ntime_limit = 63\n");
    rewrite_results(&folder, |instance, cuts| match (instance, cuts) {
        ("a", "none") => json!({ "seconds": 1, "nodes": 0 }),
        ("b", "none") => json!({ "seconds": 7, "nodes": 300 }),
        ("c", "none") => json!({ "seconds": 63.2, "nodes": 5, "status": "time_limit", "gap": 0.03 }),
        ("a", _) => json!({ "seconds": 3, "nodes": 0 }),
        ("b", _) => json!({ "seconds": 3, "nodes": 44 }),
        _ => json!({ "seconds": 31, "nodes": 900 }),
    });
    let printed = campaign(&folder, "--merge").exits_with(0).stdout;
    assert!(printed.contains("solved of 3"), "{printed}");

    // The cube root of 2 * 8 * 64 is 10.08, and that of 4 * 4 * 32 is 8.
    let latex = read(&folder, "results.tex");
    for line in [
        r" &  & \multicolumn{3}{c}{no cuts} & \multicolumn{3}{c}{triangle} \\",
        r"instance & best known & gap \% & nodes & time & gap \% & nodes & time \\",
        r"a & 10 & 0.00 & 0 & \textbf{1.00} & 0.00 & 0 & 3.00 \\",
        r" & 3.00 & 5 & TL & \textbf{0.00} & \textbf{900} & \textbf{31.00} \\",
        r"solved of 3 &  &  &  & 2 &  &  & \textbf{3} \\",
        r"mean of 3 &  & 1.00 &  & 9.08 & \textbf{0.00} &  & \textbf{7.00} \\",
        r"mean of 2 solved by all &  &  & 100 & 3.00 &  & \textbf{20} & 3.00 \\",
    ] {
        assert!(latex.contains(line), "{line}\n{latex}");
    }
    assert_eq!(latex.matches("\\begin{tabular}").count(), 1);
    assert!(read(&folder, "results.csv").starts_with(
        "instance,seed,f2 (none) status,f2 (none) bound,f2 (none) best,f2 (none) nodes,f2 (none) seconds,f2 (triangle) status,"
    ));
}

#[test]
fn a_campaign_of_roots_has_one_best_value_for_an_instance_and_plots() {
    let folder = study(&["a"], "verb = 'root'\nmethods = ['f2']\ncuts = ['none', 'triangle']\n");
    rewrite_results(&folder, |_, cuts| match cuts {
        "none" => {
            json!({ "lp_bound": 6, "bound": 7, "best": 16, "gap_closed": 0.1, "ended_by": "stall", "seconds": 1 })
        }
        _ => json!({ "lp_bound": 6, "bound": 9, "best": 10, "gap_closed": 0.75, "seconds": 2 }),
    });
    campaign(&folder, "--merge").exits_with(0);
    let markdown = read(&folder, "results.md");
    assert!(
        markdown.contains("| a | 6.00 | 10 | 7.00\\* | 25.00 | 1.00 | **9.00** | **75.00** | 2.00 |"),
        "{markdown}"
    );
    assert!(markdown.contains("ended by a stall") && read(&folder, "results.csv").ends_with(",stall,no_cuts\n"));
    for plot in ["closed", "closed-by-round", "gap-left"] {
        assert!(read(&folder, "results.html").contains(&read(&folder, &format!("results-{plot}.svg"))));
    }

    rewrite_results(&folder, |_, cuts| if cuts == "none" { json!({ "bound": 11 }) } else { json!({}) });
    campaign(&folder, "--merge").exits_with(1);
    assert!(read(&folder, "results.md").contains("| 11.00\\* | invalid |"));
}

#[test]
fn latex_compiles_whatever_the_names() {
    let names = ["Erdős–Rényi_α", "[Ωμέγα] & 50% #1", "Łódź Đà Nẵng ~^{", "图 граф $x$"];
    let folder = study(&names, "methods = ['f2', 'prefix']\ncuts = ['none', 'triangle,level-cycle']\n");
    for packages in ["booktabs", "booktabs,graphicx"] {
        compile(&folder.path().join("out/results.tex"), packages);
    }
}

#[test]
fn a_reproduced_table_has_the_papers_layout_under_its_verdict() {
    let folder = tempfile::tempdir().unwrap();
    Run::of(command("reproduce slabel-1 slabel-3 --merge --out out").current_dir(&folder), "").exits_with(0);
    let latex = read(&folder, "slabel-3.tex");
    let headings = [(5, "F1IB"), (5, "F2VB"), (4, "LAG"), (2, "CP"), (4, "HEUR")];
    assert!(
        latex.contains(&headings.map(|(span, name)| format!("\\multicolumn{{{span}}}{{c}}{{{name}}}")).join(" & "))
    );
    assert!(latex.contains("name & $|V|$ & $|E|$ & $z_D$ & $z^*$ & $g[\\%]$ & $t[s]$ & $z_R$ & "));
    assert_eq!(latex.matches("\\begin{tabular}").count(), 2, "our runs, and the comparison");
    assert!(read(&folder, "slabel-3.html").contains("</h1>\n<p class=\"verdict\">Incomplete. Of 15 rows against"));
    for name in ["slabel-1.tex", "slabel-3.tex"] {
        compile(&folder.path().join("out").join(name), "booktabs,graphicx");
    }
}

//! `export`.

use crate::{GRID, assert_close, run, run_on, run_with_path};

#[test]
fn an_exported_model_has_the_methods_optimum() {
    let folder = tempfile::tempdir().unwrap();
    let pair = "mces instances/mces/random5-5-7.dat";
    let cases = [
        (format!("slabel {GRID}"), "f2", "a.mps"),
        (format!("slabel {GRID}"), "f1", "b.lp"),
        (pair.to_owned(), "bc", "c.lp.gz"),
    ];
    for (instance, method, name) in cases {
        let path = folder.path().join(name);
        run_with_path(&format!("export {instance} --method {method} --output"), &path).exits_with(0);
        let optimum = run(&format!("solve {instance} --json")).json()["objective"].as_f64().unwrap();
        assert_close(&run_with_path("solve mip --json", &path).json()["objective"], optimum);
    }
}

#[test]
fn glpk_gets_our_optimum_from_an_export_or_we_warn() {
    let folder = tempfile::tempdir().unwrap();
    let (maximum, constant) = ("stable-set instances/mces/petersen.col", format!("slabel {GRID} --method prefix"));
    for (task, name, flag) in
        [(&*constant, "a.mps", "--freemps"), (&constant, "b.lp", "--lp"), (maximum, "c.lp", "--lp")]
    {
        let path = folder.path().join(name);
        assert_eq!(run_with_path(&format!("export {task} --output"), &path).stderr, "");
        let optimum = run(&format!("solve {task} --json")).json()["objective"].as_f64().unwrap();
        let glpsol = std::process::Command::new("glpsol").arg(flag).arg(&path).args(["-o", "/dev/stdout"]).output();
        let Ok(report) = glpsol else { continue };
        assert!(String::from_utf8_lossy(&report.stdout).contains(&format!("obj = {optimum} (M")), "{name}");
    }
    assert!(run(&format!("export {maximum} --output -")).stderr.contains("GLPK cannot read"));
}

#[test]
fn named_families_add_their_root_cuts() {
    let complete = run("generate complete 6").stdout;
    let root = run_on("root slabel - --method f2 --cuts triangle --json", &complete).json();
    for (cuts, bound) in [("none", "lp_bound"), ("triangle", "bound")] {
        let model = run_on(&format!("export slabel - --method f2 --cuts {cuts} --output -"), &complete).stdout;
        assert_close(&run_on("solve mip - --relax --json", model).json()["objective"], root[bound].as_f64().unwrap());
    }
    assert_ne!(root["lp_bound"], root["bound"]);
}

#[test]
fn the_output_needs_a_known_extension_and_is_never_an_input() {
    run(&format!("export slabel {GRID} --output model.txt")).is_refused_with(".mps or .lp");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.lp");
    std::fs::write(&path, crate::KNAPSACK).unwrap();
    crate::Run::of(crate::command("export mip").arg(&path).arg("--output").arg(&path), "")
        .is_refused_with("replace an input");
}

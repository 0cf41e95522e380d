//! `campaign`: its file, its results, starting again, and job lists.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::{GRID, HARD_GRAPH, Run, command, repository};

const AWKWARD: &str = r#"it's a "grid" $(exit 1); [1]"#;

/// A folder with an awkward name that holds a grid with one too, a broken graph, and a campaign's file.
struct Study {
    _root: tempfile::TempDir,
    path: PathBuf,
}

impl Study {
    fn new(spec: &str) -> Self {
        let root = tempfile::tempdir().unwrap();
        let path = root.path().join(AWKWARD);
        fs::create_dir(&path).unwrap();
        fs::copy(repository().join(GRID), path.join(format!("{AWKWARD}.txt"))).unwrap();
        fs::write(path.join("broken.col"), "p edge 3 2\ne 1 2\n").unwrap();
        fs::write(path.join("spec.toml"), spec).unwrap();
        Self { _root: root, path }
    }

    fn out(&self, name: &str) -> PathBuf {
        self.path.join("out").join(name)
    }

    fn command(&self, options: &str) -> Command {
        let mut command = command(&format!("campaign --json {options}"));
        command.arg(self.path.join("spec.toml")).arg("--out").arg(self.out(""));
        command
    }

    fn run(&self, options: &str) -> Run {
        Run::of(&mut self.command(options), "")
    }

    /// The runs that are finished, failed and pending.
    fn counts(&self, options: &str) -> [u64; 3] {
        let summary = self.run(options).json();
        ["finished", "failed", "pending"].map(|field| summary["tables"][0][field].as_u64().unwrap())
    }

    fn records(&self) -> Vec<(PathBuf, Vec<u8>)> {
        let paths = fs::read_dir(self.out("runs")).unwrap().map(|entry| entry.unwrap().path());
        let mut records: Vec<_> = paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect();
        records.sort();
        records
    }
}

const TWO_METHODS: &str = "problem = 'slabel'\ninstances = ['*.txt']\nmethods = ['f2vb', 'prefix']\ntime_limit = 60\n";

fn shell(script: &Path) -> Command {
    let mut command = Command::new("sh");
    command.arg(script);
    command
}

#[test]
fn every_combination_runs_and_a_failure_stops_no_other() {
    let study = Study::new(
        "problem = 'slabel'\ninstances = ['*.txt', 'broken.col', { generate = 'cycle 5' }]\nmethods = ['f2']\n\
         cuts = ['none', 'triangle,level-cycle']\nseeds = [1, 2]\n[options]\nlargest-component = true\n",
    );
    assert_eq!(study.counts("--jobs 2"), [8, 4, 0]);
    let runs = fs::read_to_string(study.out("results-runs.csv")).unwrap();
    assert!(
        runs.contains("cycle-5,f2,\"triangle,level-cycle\",2,optimal,9,9,") && runs.contains("the file is cut short"),
        "{runs}"
    );
    assert_eq!(fs::read_to_string(study.out("results.csv")).unwrap().lines().count(), 7);
    assert!(fs::read_to_string(study.out("results.html")).unwrap().contains("it&#39;s a &quot;grid&quot;"));

    let record: Value = serde_json::from_slice(&study.records().pop().unwrap().1).unwrap();
    assert!(
        record["result"]["objective"] == 30 && record["result"]["options"]["largest-component"] == "true",
        "{record}"
    );
    let sample: Value = serde_json::from_str(include_str!("../samples/run-1.json")).unwrap();
    let fields = |value: &Value| Vec::from_iter(value.as_object().unwrap().keys().cloned());
    assert_eq!((fields(&record), fields(&record["settings"])), (fields(&sample), fields(&sample["settings"])));
}

#[test]
fn a_file_of_the_first_schema_runs_and_a_later_one_is_refused() {
    let sample = include_str!("../samples/campaign-1.toml");
    assert_eq!(Study::new(sample).counts(""), [8, 0, 0]);
    let later = Study::new(&sample.replace("schema = 1", "schema = 2"));
    later.run("").is_refused_with("spec.toml:1: the campaign has schema 2");
}

#[test]
fn only_runs_with_the_same_settings_and_instance_are_reused() {
    let study = Study::new(TWO_METHODS);
    assert_eq!(study.counts(""), [2, 0, 0]);
    let before = study.records();
    fs::write(&before[1].0, &before[1].1[..50]).unwrap();
    assert!(study.run("").stderr.starts_with("1 runs are done, and 1 to go: at most 60 s"));
    assert_eq!(study.records()[0], before[0]);

    assert_eq!(study.counts("--merge --threads 1"), [2, 0, 0]);
    for other in ["--time-limit 59", "--seed 1", "--node-limit 5", "--threads 2"] {
        assert_eq!(study.counts(&format!("--merge {other}")), [0, 0, 2], "{other}");
    }
    fs::write(study.path.join(format!("{AWKWARD}.txt")), "1 2\n").unwrap();
    assert_eq!(study.counts("--merge"), [0, 0, 2]);
}

#[test]
fn a_kill_or_an_interrupt_keeps_the_finished_runs_and_no_others() {
    for signal in ["KILL", "INT"] {
        let study = Study::new(&format!(
            "problem = 'slabel'\ninstances = ['*.txt', '{}']\ntime_limit = 100",
            repository().join(HARD_GRAPH).display()
        ));
        let mut child = study.command("").spawn().unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.nth(1).unwrap().unwrap().ends_with("optimal"));
        assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().code(), (signal == "INT").then_some(130));
        assert_eq!(study.counts("--merge"), [1, 0, 1]);
    }
}

#[test]
fn a_supervised_run_ends_with_its_campaign() {
    assert_eq!(crate::run(&format!("--supervised solve slabel {HARD_GRAPH} --quiet --time-limit 100")).exit, 130);
}

#[test]
fn a_result_that_cannot_be_written_ends_the_campaign_and_it_goes_on_later() {
    let study = Study::new(TWO_METHODS);
    study.counts("");
    let blocked = study.records().remove(1).0;
    fs::remove_file(&blocked).and_then(|()| fs::create_dir(&blocked)).unwrap();
    study.run("").is_refused_with("cannot write it");
    fs::remove_dir(&blocked).unwrap();
    assert_eq!((study.records().len(), study.counts("")), (1, [2, 0, 0]));
}

#[test]
fn two_different_optima_are_a_contradiction() {
    let study = Study::new(TWO_METHODS);
    study.counts("");
    let (path, bytes) = study.records().remove(0);
    fs::write(path, String::from_utf8(bytes).unwrap().replace("\"objective\":30", "\"objective\":31")).unwrap();
    assert!(study.run("--merge").exits_with(1).stderr.contains("a contradiction on it's a"));
}

#[test]
fn mistakes_are_reported_with_their_line_before_anything_runs() {
    for (third_line, message) in [
        ("method = ['f2']", "spec.toml:3: unknown field `method`"),
        ("methods = [\n'f2',\n'f3']", "spec.toml:5: slabel has no method 'f3'"),
        ("methods = []", "spec.toml:3: the list is empty"),
        ("cuts = ['triangel']", "spec.toml:3: slabel has no cut family"),
        ("seeds = [1, 1]", "spec.toml:3: 1 is listed twice"),
        ("time_limit = -1", "spec.toml:3: the time limit"),
        ("time_limit = 'long'", "spec.toml:3: invalid type"),
        ("options = { relax = true }", "spec.toml:3: slabel has no option 'relax'"),
    ] {
        let study = Study::new(&format!("problem = 'slabel'\ninstances = ['*.txt']\n{third_line}\n"));
        study.run("").is_refused_with(message);
        assert!(!study.out("runs").exists());
    }
    for (instance, message) in
        [("'*.gml'", "spec.toml:2: no file matches"), ("{ generate = 'grid' }", "spec.toml:2: wrong number")]
    {
        Study::new(&format!("problem = 'slabel'\ninstances = [{instance}]")).run("").is_refused_with(message);
    }
}

#[test]
fn job_lists_run_elsewhere_and_merge() {
    let study = Study::new(TWO_METHODS);
    assert_eq!(study.run("--write slurm").json()["runs"], 2);
    assert!(fs::read_to_string(study.out("slurm.sh")).unwrap().contains("#SBATCH --array=0-1\n"));
    assert!(shell(&study.out("slurm.sh")).env("SLURM_ARRAY_TASK_ID", "1").status().unwrap().success());
    assert_eq!(study.counts("--merge"), [1, 0, 1]);

    assert_eq!(study.run("--write parallel").json()["runs"], 1);
    assert!(shell(&study.out("jobs.txt")).output().unwrap().status.success());
    assert_eq!(study.counts("--merge"), [2, 0, 0]);

    study.run("--write parallel --seed 7").exits_with(0);
    fs::write(study.path.join(format!("{AWKWARD}.txt")), "1 2\n").unwrap();
    assert!(String::from_utf8(shell(&study.out("jobs.txt")).output().unwrap().stderr).unwrap().contains("has changed"));
}

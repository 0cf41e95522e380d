//! `--html` and `--svg`, also as a browser sees them.
//!
//! The browser is `$FACETCUT_BROWSER`, or else Chromium or Chrome on the path. Without one, only the files are checked.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{GRID, Run, command, run};

/// A complete graph, which leaves the LP a gap, on vertices whose names look like markup.
fn hostile_graph() -> String {
    let names = ["<script>", "</svg><img/src=x>", "&amp;", "d", "e"];
    (0..names.len()).flat_map(|v| (0..v).map(move |u| format!("{},{}\n", names[u], names[v]))).collect()
}

fn browser() -> Option<OsString> {
    let on_path =
        |name: &&str| Command::new(name).arg("--version").output().is_ok_and(|output| output.status.success());
    std::env::var_os("FACETCUT_BROWSER")
        .or_else(|| ["chromium", "chromium-browser", "google-chrome"].into_iter().find(on_path).map(Into::into))
}

/// The document after loading, and the messages of the browser's console.
fn load(browser: &OsString, page: &Path) -> (String, Vec<String>) {
    let profile = tempfile::tempdir().unwrap();
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --enable-logging=stderr --dump-dom";
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout.trim_ascii() == b"0");
    let output = Command::new(browser)
        .args(flags.split_whitespace().chain(is_root.then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}", profile.path().display()))
        .arg(page)
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{log}");
    (
        String::from_utf8(output.stdout).unwrap(),
        log.lines().filter(|line| line.contains(":CONSOLE")).map(Into::into).collect(),
    )
}

#[test]
fn pages_load_cleanly_and_a_vertex_named_script_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let graph = folder.path().join("<b>&.csv");
    fs::write(&graph, hostile_graph()).unwrap();
    let browser = browser();

    for (name, line, files, expected) in [
        ("solve", "solve mces --method bc", 2, ["bound-by-time.svg", "solution-1.svg", "solution-2.svg"]),
        (
            "root",
            "root slabel --method f2 --cuts triangle --ablate",
            1,
            ["bound-by-round.svg", "gap-by-family.svg", "solution-1.svg"],
        ),
    ] {
        let (page, figures) = (folder.path().join(name).with_extension("html"), folder.path().join(name));
        Run::of(command(line).args(vec![&graph; files]).arg("--html").arg(&page).arg("--svg").arg(&figures), "")
            .exits_with(0);
        let html = fs::read_to_string(&page).unwrap();
        for figure in expected {
            assert!(html.contains(&fs::read_to_string(figures.join(figure)).unwrap()), "{figure} is on the page");
        }
        assert_eq!(html.matches("href=\"").count(), html.matches("href=\"data:").count());

        let (document, messages) = browser.as_ref().map_or((html, Vec::new()), |browser| load(browser, &page));
        assert_eq!(messages, [""; 0]);
        assert!(document.contains(">&lt;script&gt;</text>") && document.contains(">&amp;amp;</text>"), "{document}");
        assert!(["<script", "<img", "<b>", "NaN"].iter().all(|markup| !document.contains(markup)), "{document}");
    }

    let Some(browser) = browser else { return eprintln!("no browser was found, so only the files were checked") };
    let (drawing, _) = load(&browser, &folder.path().join("root/solution-1.svg"));
    assert!(drawing.contains("&lt;script&gt;") && !drawing.contains("parsererror"), "{drawing}");

    let tampered = folder.path().join("tampered.html");
    let html = fs::read_to_string(folder.path().join("root.html")).unwrap();
    fs::write(&tampered, html.replace("<h1>", "<script>document.title = 1</script><h1>")).unwrap();
    assert!(!load(&browser, &tampered).1.is_empty(), "a script is blocked, and the console shows it");
}

#[test]
fn a_page_that_cannot_be_written_is_refused_before_the_run() {
    run(&format!("solve slabel {GRID} --html no/such/folder/report.html")).is_refused_with("cannot write it");
}

//! scripts/fetch-instances, against a mirror in a temporary folder.

use std::fs;
use std::process::Command;

use facetcut::formats::Source;

use crate::repository;

/// An archive with the content `abc` gzipped inside another archive, and a manifest that also lists a file it lacks.
const MIRROR: &str = r#"
mkdir -p mirror/owner/name/archive tree && cd tree
printf abc | gzip > graph.gz && tar cf inner.tar graph.gz && printf 'not empty' > other
tar czf ../mirror/owner/name/archive/c0ffee.tar.gz inner.tar other && cd ..
printf 'folder\trepository\tcommit\tlicence\ngood\towner/name\tc0ffee\tnone\nbad\towner/name\tc0ffee\tnone\n' > sources.tsv
abc=ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad
empty=e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855
printf 'file\tsha256\ngood/a.txt\t%s\ngood/b.gz\t%s\nbad/other\t%s\n' $abc $abc $empty > checksums.tsv
"#;

#[test]
fn files_are_stored_only_if_their_sums_match() {
    let folder = tempfile::tempdir().unwrap();
    assert!(Command::new("sh").args(["-ec", MIRROR]).current_dir(&folder).status().unwrap().success());
    let fetch = |set: &str| {
        let mut script = Command::new(repository().join("scripts/fetch-instances"));
        let output = script
            .args([set, "--mirror", "mirror", "--manifest", ".", "--data", "data"])
            .current_dir(&folder)
            .output()
            .unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    let content =
        |name: &str| Source::read(folder.path().join("data").join(name)).map(|source| source.text().to_owned()).ok();

    assert_eq!(fetch("good").0, 0);
    assert_eq!([content("good/a.txt"), content("good/b.gz")], ["abc", "abc"].map(|text| Some(text.to_owned())));
    assert_eq!(fetch("good"), (0, String::new()), "nothing is fetched twice");
    fs::write(folder.path().join("data/good/a.txt"), "damaged").unwrap();
    assert_eq!((fetch("good").0, content("good/a.txt").unwrap().as_str()), (0, "abc"));

    let (exit, errors) = fetch("bad");
    assert!(
        exit == 1 && errors.contains("no downloaded file has its SHA-256 sum") && content("bad/other").is_none(),
        "{errors}"
    );
    assert_eq!(fetch("unknown").0, 2);
}

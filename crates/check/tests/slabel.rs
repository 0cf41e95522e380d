//! The worked example of the docs, and every way that we know to spoil it.

use facetcut_check::{Certificate, Flaw, Proved, slabel};

const PROOF: &str = include_str!("../../../tests/samples/bowtie-1.proof");
const BOWTIE: [(usize, usize); 6] = [(2, 0), (2, 1), (0, 1), (2, 3), (2, 4), (3, 4)];

fn check_on(edges: &[(usize, usize)], proof: &str) -> Result<Proved, Flaw> {
    let names = ["a", "b", "c", "d", "e", "alone"].map(str::to_owned);
    slabel::check(&names, edges, &mut Certificate::new(proof.as_bytes()))
}

/// The sample with only the step that begins with the first word and ends before the second.
fn with_step(first: &str, next: &str) -> String {
    let at = |word| PROOF.find(word).unwrap();
    [&PROOF[..at("levels")], &PROOF[at(first)..at(next)], &PROOF[at("order")..]].concat()
}

#[test]
fn each_step_of_the_documented_sample_proves_the_optimum_alone() {
    assert!(include_str!("../../../docs/s-labeling-certificates.md").contains(PROOF));
    for (first, next) in [("levels", "order"), ("levels", "search"), ("search", "tree"), ("tree", "order")] {
        assert_eq!(check_on(&BOWTIE, &with_step(first, next)), Ok(Proved::whole(9, 9)), "{first}");
    }
    assert!(check_on(&BOWTIE, &with_step("order", "order")).unwrap_err().cause.contains("the bound 8, not 9"));
}

#[test]
fn each_false_step_is_named() {
    let (levels, search, tree) =
        (with_step("levels", "search"), with_step("search", "tree"), with_step("tree", "order"));
    for (proof, from, to, step, cause) in [
        (&levels, "slabel 1", "slabel 3", "header", "a schema"),
        (&levels, "5 c a b d e", "5 c a b d d", "vertices", "listed twice"),
        (&levels, "5 c a b d e", "5 c a b d alone", "vertices", "it lacks e"),
        (&levels, "clique 1 1 3 1 2 3", "clique 0 1 3 1 2 3", "claim", "the bound 8"),
        (&levels, "clique 1 1 3 1 2 3", "clique -1 1 3 1 2 3", "step 1 (levels)", "negative"),
        (&levels, "clique 1 1 3 1 2 3", "clique 1 1 3 1 2 4", "step 1 (levels)", "not adjacent"),
        (&levels, "cycle 1 3 1 4 5", "cycle 1 4 1 4 1 5", "step 1 (levels)", "even"),
        (&levels, "cycle 1 3 1 4 5", "cycle 1 5 1 4 5 1 2", "step 1 (levels)", "listed twice"),
        (&levels, "order 1 2 4 3 5", "order 1 2 2 3 5", "order", "listed twice"),
        (&levels, "order 1 2 4 3 5", "order 2 1 4 3 5", "claim", "the order's value 11"),
        (&levels, "end", "end end", "claim", "expected the end"),
        (&search, "search 9", "search 10", "step 1 (search)", "a labeling is worth 9"),
        (&tree, "set 1 1 0", "set 1 0 0", "claim", "the bound 8"),
        (&tree, "bound 10 2", "bound 8 2", "claim", "the bound 8"),
        (&tree, "bound 10 2", "bound 10 2 fall 1 -1", "node 1", "negative"),
        (&tree, "count 1 >= 3", "count 1 < 3", "claim", "the bound 8"),
        (&tree, "count 1 >= 3", "count 5 >= 3", "node 1", "a gain"),
        (&tree, "    bound 9 2\n    leaf\n", "", "node 3", "bound, split or leaf"),
    ] {
        assert!(proof.contains(from), "{from}");
        let flaw = check_on(&BOWTIE, &proof.replace(from, to)).expect_err(to);
        assert!(flaw.step.contains(step) && flaw.cause.contains(cause), "{to}: {flaw}");
    }
}

#[test]
fn staggered_cycles_are_checked_on_the_sets_that_they_name() {
    let proof = include_str!("../../../tests/samples/bowtie-2.proof");
    assert_eq!(check_on(&BOWTIE, proof), Ok(Proved::whole(9, 9)));
    let cycle = "staggered 1 3  1 1  1 2  1 3";
    for (from, to, cause) in [
        ("slabel 2", "slabel 1", "bound, split or leaf"),
        (cycle, "staggered -1 3  1 1  1 2  1 3", "negative"),
        (cycle, "staggered 1 4  1 1  1 2  1 1  1 2", "even"),
        (cycle, "staggered 1 3  1 1  1 2  1 4", "not adjacent"),
        (cycle, "staggered 1 3  1 1  5 2  1 3", "a gain"),
        (cycle, "staggered 1 3  1 1  2 2  1 3", "not listed"),
        ("set 1 1 0", "", "not listed"),
    ] {
        let flaw = check_on(&BOWTIE, &proof.replace(from, to)).expect_err(to);
        assert!(flaw.cause.contains(cause), "{to}: {flaw}");
    }
}

#[test]
fn another_graph_and_a_file_that_is_cut_short_are_refused() {
    assert!((0..PROOF.trim_end().len()).all(|length| check_on(&BOWTIE, &PROOF[..length]).is_err()));
    assert!(check_on(&BOWTIE[1..], PROOF).is_err());
    assert!(check_on(&[&BOWTIE[..], &[(0, 3)]].concat(), PROOF).is_err());
}

#[test]
fn different_names_stay_different_words() {
    assert_eq!(["", "%", "New York", "é{"].map(slabel::escaped), ["%", "%25", "New%20York", "%C3%A9%7B"]);
}

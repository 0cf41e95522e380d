//! The checker refuses a written certificate once it is spoilt.

use crate::random::Mixed;
use crate::{certify, check, with_general_cuts};

/// The certificate with each of its derivations changed in turn, and that derivation's line.
fn mutants(proof: &str, mutate: impl Fn(&mut Vec<String>) -> Option<()>) -> Vec<(u64, String)> {
    let lines: Vec<_> = proof.lines().collect();
    let mut mutants = Vec::new();
    for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.contains('{')) {
        let mut words: Vec<_> = line.split(' ').map(str::to_owned).collect();
        if mutate(&mut words).is_some() {
            let changed = words.join(" ");
            mutants.push((index as u64 + 1, [&lines[..index], &[&changed], &lines[index + 1..]].concat().join("\n")));
        }
    }
    mutants
}

#[test]
fn a_changed_multiplier_or_a_dropped_branch_is_refused_at_its_step() {
    let (mut multipliers, mut branches) = (0, 0);
    for seed in 0..60 {
        let model = Mixed::new(seed).model();
        let proof = certify(with_general_cuts(model.clone())).proof;
        let changed_multiplier = |words: &mut Vec<String>| {
            // A sum of one row may be a contradiction, whose multiples are contradictions too.
            let at = words.iter().position(|word| word == "lin").filter(|&at| words[at + 1] != "1")?;
            words[at + 3] = if words[at + 3].starts_with('-') { "-977/3" } else { "977/3" }.to_owned();
            Some(())
        };
        for (line, mutant) in mutants(&proof, changed_multiplier) {
            assert_eq!(check(&model, false, &mutant).map_err(|flaw| flaw.line), Err(line), "{seed}\n{mutant}");
            multipliers += 1;
        }
        let dropped_branch = |words: &mut Vec<String>| {
            let at = words.iter().position(|word| word == "uns")?;
            (words[at + 3], words[at + 4]) = (words[at + 1].clone(), words[at + 2].clone());
            Some(())
        };
        for (line, mutant) in mutants(&proof, dropped_branch) {
            assert_eq!(check(&model, false, &mutant).map_err(|flaw| flaw.line), Err(line), "{seed}\n{mutant}");
            branches += 1;
        }
    }
    assert!(multipliers > 100 && branches > 50, "{multipliers} {branches}");
}

#[test]
fn a_certificate_that_is_cut_short_or_about_another_model_is_refused() {
    for seed in 0..20 {
        let model = Mixed::new(seed).model();
        let proof = certify(with_general_cuts(model.clone())).proof;
        for (end, _) in proof.trim_end().match_indices('\n') {
            assert!(check(&model, false, &proof[..end]).is_err(), "{seed}");
        }
        let flaw = check(&Mixed::new(seed + 1).model(), false, &proof).unwrap_err();
        assert!(flaw.cause.contains("another instance"), "{seed}: {flaw}");
    }
}

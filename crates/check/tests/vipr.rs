//! A sound certificate that uses every reason, and every way that we know to spoil it.

use std::io::Write;

use facetcut_check::{Certificate, Flaw, Proved, vipr};
use facetcut_formats::Source;
use flate2::Compression;
use flate2::write::GzEncoder;

const MODEL: &str = include_str!("../../../tests/samples/knapsack.lp");
const PROOF: &str = include_str!("../../../tests/samples/knapsack.vipr");

fn program(model: &str) -> vipr::Program {
    vipr::Program::read(&Source::from_text("model", model), None).unwrap()
}

fn check(model: &str, proof: impl AsRef<[u8]>) -> Result<Proved, Flaw> {
    vipr::check(&program(model), &mut Certificate::new(proof.as_ref()))
}

#[track_caller]
fn changed(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from}");
    text.replace(from, to)
}

#[track_caller]
fn assert_fails(outcome: Result<Proved, Flaw>, step: &str, cause: &str) {
    let flaw = outcome.expect_err(cause);
    assert!(flaw.step.contains(step) && flaw.cause.contains(cause), "{flaw}, not {step}: {cause}");
}

#[test]
fn the_sample_proves_its_optimum_with_the_constant() {
    assert_eq!(check(MODEL, PROOF), Ok(Proved::whole(17, 17)));
    assert_eq!(check(MODEL, PROOF.replace("{ ", "{").replace(" }", "}").replace('\n', "\r\n")), check(MODEL, PROOF));
    assert_eq!(check(&changed(MODEL, "3 x + 2 y", "2 y + 3 x"), PROOF), Ok(Proved::whole(17, 17)));
}

#[test]
fn each_false_step_is_named() {
    for (from, to, step, cause) in [
        ("rnd 1 2 5", "rnd 1 2 4", "4 (count)", "need not be whole"),
        ("rnd 1 2 5", "lin 1 2 5", "4 (count)", "does not give"),
        ("count L 3", "count L 2", "4 (count)", "does not give"),
        ("count L 3", "count E 3", "4 (count)", "does not give"),
        ("rnd 1 2 5", "rnd 1 4 1", "4 (count)", "an earlier row"),
        ("better G 8", "better G 9", "5 (better)", "no cut-off"),
        ("better G 8", "better L 8", "5 (better)", "no cut-off"),
        ("4 -2 6 -1", "4 -2 6 1", "8 (left)", "wrong sign"),
        ("4 -2 6 -1", "4 -2 6 -1.0000000000000000000000000000000000000000001", "8 (left)", "does not give"),
        ("up G 2", "up G 3", "10 (both)", "do not cover"),
        ("down L 1 ", "down L 1/2 ", "10 (both)", "do not cover"),
        ("uns 8 6 9 7", "uns 8 6 8 6", "10 (both)", "do not cover"),
        ("uns 8 6 9 7", "uns 8 6 4 7", "10 (both)", "row 4 does not give"),
        ("uns 8 6 9 7", "uns 8 7 9 6", "conclusion", "assumption"),
        ("uns 8 6 9 7", "lin 1 8 1", "conclusion", "assumption"),
        ("{ asm } 10", "{ asm } 9", "10 (both)", "after its announced last use"),
        ("goal L 7", "goal L 8", "conclusion", "does not show"),
        ("range 7 7", "range 6 6", "solution", "beats the claimed bound"),
        ("range 7 7", "range 8 8", "solution", "no solution has"),
        ("range 7 7", "infeas", "solution", "contradicts"),
        ("best 2 0 1 1 2", "best 2 0 2 1 1", "solution best", "the row lead"),
        ("best 2 0 1 1 2", "best 2 0 1 1 5/2", "solution best", "y is not whole"),
        ("best 2 0 1 1 2", "best 2 0 1 0 2", "solution best", "listed twice"),
        ("DER 8", "DER 7", "conclusion", "expected the end"),
        ("DER 8", "DER 18446744073709551615", "goal", "cut short"),
        ("VER 1.0", "VER 2.0", "header", "version"),
    ] {
        assert_fails(check(MODEL, changed(PROOF, from, to)), step, cause);
    }
}

#[test]
fn another_instance_is_refused() {
    for (from, to, cause) in [
        ("<= 0.7", "<= 0.70000000000000000000000001", "constraint weight"),
        ("<= 0.5", ">= 0.5", "constraint lead"),
        ("General", "Bounds\n y free\nGeneral", "constraint y_lower"),
        ("3 x", "4 x", "another objective"),
        ("Maximize", "Minimize", "another objective"),
        (" x y\n", " x\n", "y as an integer"),
        (" x y\n", " x y z\n", "2 variables"),
        (" y", " w", "lacks the variable w"),
    ] {
        assert_fails(check(&changed(MODEL, from, to), PROOF), "the model", cause);
    }
    assert_fails(check(MODEL, changed(PROOF, "lead L", "lead E")), "the model", "constraint lead");
    assert_fails(check(&changed(MODEL, "General", " cap: y <= 1\nGeneral"), PROOF), "solution", "the row cap");
}

/// In doubles 0.1 + 0.2 is not 0.3, and 1e19 + 1 is 1e19.
#[test]
fn sums_and_ranges_of_the_file_are_exact() {
    let ranged = |side, range| {
        format!("NAME\nROWS\n N c\n G r\nCOLUMNS\n x c -1 r 1\nRHS\n b r {side}\nRANGES\n b r {range}\nENDATA\n")
    };
    let proof = |most: &str| {
        let claim =
            format!("RTP range -{most} -{most} SOL 1 s 1 0 {most} DER 1 goal G -{most} OBJ {{ lin 1 0 -1 }} -1");
        format!("VER 1.0 VAR 1 x INT 0 OBJ min 1 0 -1 CON 1 0 r L {most} 1 0 1 {claim}")
    };
    let summed = "Minimize\n -0.7 x - 0.1 x - 0.2 x\nSubject To\n x - 0.1 <= 0.2\nEnd\n".to_owned();
    for (model, exact, rounded) in [
        (ranged("0.1", "2D-1"), "0.3", "0.30000000000000004"),
        (ranged("1e19", "1"), "10000000000000000001", "10000000000000000000"),
        (summed, "0.3", "0.30000000000000004"),
    ] {
        assert!(check(&model, proof(exact)).unwrap().is_optimal());
        assert_fails(check(&model, proof(rounded)), "the model", "constraint r");
    }
}

#[test]
fn the_column_of_a_written_constant_may_be_stated_or_not() {
    let model = "Minimize\n x + 5 objective_constant\nSubject To\n x >= 1\nBounds\n objective_constant = 1\nEnd\n";
    let without = "VER 1.0 VAR 1 x INT 0 OBJ min 1 0 1 CON 1 0 r G 1 1 0 1
                   RTP range 1 1 SOL 1 s 1 0 1 DER 1 goal G 1 OBJ { lin 1 0 1 } -1";
    let with = "VER 1.0 VAR 2 x objective_constant INT 0 OBJ min 2 0 1 1 5 CON 2 1 one E 1 1 1 1 r G 1 1 0 1
                RTP range 6 6 SOL 1 s 2 0 1 1 1 DER 1 goal G 6 OBJ { lin 2 0 5 1 1 } -1";
    assert_eq!([without, with].map(|proof| check(model, proof).unwrap()), [Proved::whole(6, 6), Proved::whole(6, 6)]);
}

#[test]
fn infeasibility_and_a_bound_alone_are_proved() {
    let model = "Minimize\n x\nSubject To\n 2 x = 1\nGeneral\n x\nEnd\n";
    let head = "VER 1.0 VAR 1 x INT 1 0 OBJ min 1 0 1 CON 1 0 odd E 1 1 0 2";
    let up = "up G 1 OBJ { rnd 1 0 1/2 } -1";
    let proved = check(model, format!("{head} RTP infeas SOL 0 DER 2 {up} no G 1 0 {{ lin 2 1 2 0 -1 }} -1")).unwrap();
    assert!(proved.is_infeasible && proved.bound.is_none());
    let proved = check(model, format!("{head} RTP range 1 inf SOL 0 DER 1 {up}")).unwrap();
    assert_eq!((proved.objective, proved.bound), (None, Some(1.into())));
    assert_fails(check(model, format!("{head} RTP infeas SOL 0 DER 1 {up}")), "conclusion", "does not show");
    assert_fails(check(model, format!("{head} RTP infeas SOL 0 DER 0")), "conclusion", "no derivation");
    assert_fails(check(model, format!("{head} RTP infeas SOL 0 DER 1 no G 1 0 {{ sol }} -1")), "no", "no cut-off");
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused_packed_or_not() {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(PROOF.as_bytes()).unwrap();
    for bytes in [PROOF.trim_end().as_bytes(), &packer.finish().unwrap()] {
        assert!(check(MODEL, bytes).is_ok());
        assert!((0..bytes.len()).all(|length| check(MODEL, &bytes[..length]).is_err()));
    }
}

#[test]
fn no_change_of_one_word_proves_anything_false() {
    let words: Vec<&str> = PROOF.lines().skip(1).flat_map(str::split_whitespace).collect();
    let weaker = changed(MODEL, "<= 0.7", "<= 0.9");
    for place in 0..words.len() {
        for other in ["", "0", "1", "-1", "2", "6", "8", "1/2", "9/10", "G", "L", "E", "asm", "sol", "inf", "-inf"] {
            let proof = [&words[..place], &[other], &words[place + 1..]].concat().join(" ");
            for (model, optimum) in [(MODEL, 17.into()), (&weaker, 20.into())] {
                let Ok(Proved { objective, bound, is_infeasible, .. }) = check(model, &proof) else { continue };
                let is_true = objective.is_none_or(|value| value <= optimum) && bound.is_none_or(|b| b >= optimum);
                assert!(is_true && !is_infeasible, "{proof}");
            }
        }
    }
}

#[test]
fn limits_end_a_check() {
    let checked = |mut certificate: Certificate| vipr::check(&program(MODEL), &mut certificate);
    assert_fails(checked(Certificate::new(PROOF.as_bytes()).with_memory_limit(4000)), "derivation", "memory limit");
    assert_fails(checked(Certificate::new(PROOF.as_bytes()).watched_by(|line| line > 20)), "derivation", "stopped");
    assert_fails(checked(Certificate::new(std::io::repeat(b'7'))), "header", "a word has more than");
}

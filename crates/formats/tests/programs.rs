//! MPS and LP files: each form has its stated meaning, and what is written reads back.

use facetcut_formats::{
    Column, LinearProgram, Parsed, ProgramFormat, Row, Source, read_linear_program, write_linear_program,
};
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64;

const INF: f64 = f64::INFINITY;

fn read(text: &str) -> Parsed<LinearProgram> {
    read_linear_program(&Source::from_text("model", text), None).unwrap()
}

fn refusal(text: &str) -> String {
    read_linear_program(&Source::from_text("model", text), None).unwrap_err().to_string()
}

fn row_bounds(program: &LinearProgram) -> Vec<(f64, f64)> {
    program.rows.iter().map(|row| (row.lower, row.upper)).collect()
}

fn column_bounds(program: &LinearProgram) -> Vec<(f64, f64, bool)> {
    program.columns.iter().map(|column| (column.lower, column.upper, column.integer)).collect()
}

#[test]
fn free_mps_with_ranges_comments_and_awkward_names() {
    let Parsed { value: program, warnings, .. } = read(
        "* made up\nNAME demo and more\nOBJSENSE\n MAXIMIZE\nROWS\n L a\n N gain $ the objective\n G $b\n E c\n E d\n N spare\n\
         COLUMNS\n RHS a 1 $b 2.0D1 $ remark\nRANGES gain 3 spare 9\n RHS a 4\n\
         RHS\n a 5 gain 7\n c 1 d 1\nRANGES\n r a -2 $b 3\n r c 2 d -2\n other a 100\nENDATA\nanything",
    );
    assert_eq!((program.name.as_str(), program.maximize, program.objective_constant), ("demo", true, -7.0));
    assert_eq!(row_bounds(&program), [(3.0, 5.0), (0.0, 3.0), (1.0, 3.0), (-1.0, 1.0)]);
    assert_eq!((&program.rows[0].terms, &program.rows[1].terms), (&vec![(0, 5.0)], &vec![(0, 20.0)]));
    assert_eq!((program.columns[1].name.as_str(), program.columns[1].cost), ("RANGES", 3.0));
    assert_eq!(warnings.len(), 3, "{warnings:?}");
}

#[test]
fn mps_bounds_follow_the_documented_conventions() {
    let Parsed { value: program, warnings, .. } = read(
        "ROWS\n N z\nCOLUMNS\n a z 1\n b z 1\n c z 1\n d z 1\n e z 1\n M 'MARKER' 'INTORG'\n f z 1\n g z 1\n h z 1\n\
         BOUNDS\n UP B a -2\n UP B b -2\n LO B b -5\n BV B c 1\n FR d\n UI e 1e30\n LI B g 2\n MI B h\n UP OTHER a 9\nENDATA",
    );
    let continuous = [(-INF, -2.0, false), (-5.0, -2.0, false), (0.0, 1.0, true), (-INF, INF, false)];
    let integer = [(0.0, INF, true), (0.0, 1.0, true), (2.0, INF, true), (-INF, INF, true)];
    assert_eq!(column_bounds(&program), [continuous, integer].concat());
    assert!(warnings[0].to_string().contains("taken as binary: `f`"));
    assert!(warnings[1].to_string().contains("unbounded below: `a`"));
}

#[test]
fn fixed_mps_keeps_spaces_in_names() {
    let lines = [
        "NAME          SPACED",
        "ROWS",
        " N  COST",
        " G  ROW 1",
        "COLUMNS",
        "    COL 1     COST                2.   ROW 1              -1.",
        "RHS",
        "              ROW 1              -4.",
        "BOUNDS",
        " UP           COL 1               3.",
        "ENDATA",
    ];
    let program = read(&lines.join("\n")).value;
    assert_eq!(program.rows, [Row::new("ROW 1", -4.0, vec![(0, -1.0)], INF)]);
    assert_eq!((program.columns[0].name.as_str(), program.columns[0].upper), ("COL 1", 3.0));
}

#[test]
fn lp_files_take_constants_ranges_and_keywords_as_row_names() {
    let program = read(
        "\\ remark\nMAXIMIZE\n gain: 3x - 2 + 2e1 y[-1]\n + x\nsubject  to\n end: x - 1 >= 2\n -1 <= x - z =< 4\n\
         5 >= z + z\n empty: >= -3\nBounds\n x free\n -inf <= y[-1] <= 8\n 2 >= z\n w = 0\nGenerals\n z\nBin\n w v\nsemi\nEnd",
    )
    .value;
    assert_eq!((program.maximize, program.objective_constant), (true, -2.0));
    assert_eq!((program.columns[0].cost, program.columns[1].cost), (4.0, 20.0));
    assert_eq!(row_bounds(&program), [(3.0, INF), (-1.0, 4.0), (-INF, 5.0), (-3.0, INF)]);
    assert_eq!(program.rows[2].terms, [(2, 2.0)]);
    let bounds = [(-INF, INF, false), (-INF, 8.0, false), (0.0, 2.0, true), (0.0, 0.0, true), (0.0, 1.0, true)];
    assert_eq!(column_bounds(&program), bounds);
}

#[test]
fn pulp_states_a_maximum_in_a_comment() {
    let rest = "ROWS\n N z\nCOLUMNS\n x z 1\nENDATA";
    let parsed = read(&format!("*SENSE:Maximize\nNAME m\n{rest}"));
    assert!(parsed.value.maximize && parsed.warnings[0].to_string().starts_with("model:1: the objective is maximised"));
    for head in ["*SENSE:Minimize\nNAME m\n", "*SENSE:Maximize\nNAME m\nOBJSENSE\n MIN\n"] {
        let parsed = read(&format!("{head}{rest}"));
        assert!(!parsed.value.maximize && parsed.warnings.is_empty(), "{head}");
    }
}

#[test]
fn a_variable_may_be_named_like_any_keyword() {
    let model = |x: &str| {
        format!(
            "Maximize\n obj: 7 y + 6 {x}\nSubject To\n {x} + y <= 11\n c: y - 2\n {x} >= -9\nBounds\n{x} free\n{x} <= 4\n\
             Generals\n{x}\ny\nBinaries\nz\nEnd\n"
        )
    };
    let expected = nameless(read(&model("x")).value);
    for name in ["end", "bin", "gen", "int", "st", "bounds", "bound", "general", "sos", "semi", "max", "free", "END"] {
        let parsed = read(&model(name));
        assert_eq!((nameless(parsed.value), parsed.warnings), (expected.clone(), vec![]), "{name}");
    }
    assert!(refusal(model("end").trim_end_matches("End\n")).contains("cut short"));
    assert!(refusal("min\n bin\nst\n x <= 2 bin\nend").contains("must be a single number"));

    let doubtful = read("min\n bin + x + y\nst\n x >= 1\ngeneral\nx\nbin\ny\nend");
    assert!(doubtful.warnings[0].to_string().starts_with("model:7: `bin` is read as the variable"));
    let twice = read("min\n bin + y\nst\n y >= 1\ngeneral bin\nbin\ny\nend").value;
    assert_eq!(column_bounds(&twice), [(0.0, INF, true), (0.0, 1.0, true)]);
}

#[test]
fn line_breaks_are_optional_and_int_is_a_section() {
    for text in [
        "Maximize\n obj: 6 x + 7 y + 5\nSubject To\n c1: 2 x + 3 y <= 11\n c2: - x >= -3\nBounds\n -1 <= x <= 4\nint\nx\ny\nEnd\n",
        "max 6 x + 7 y + 5\nst 2 x + 3 y <= 11\n-x >= -3\nbounds -1 <= x <= 4\ngeneral x y\nend",
    ] {
        let program = read(text).value;
        assert_eq!((program.objective_constant, row_bounds(&program)), (5.0, vec![(-INF, 11.0), (-3.0, INF)]));
        assert_eq!(column_bounds(&program), [(-1.0, 4.0, true), (0.0, INF, true)]);
        assert_eq!(read(&text.replace('\n', " ")).value, program);
    }
    assert!(read("min\n x\nend\n[ leftovers").warnings[0].to_string().contains("what follows End"));
    assert!(refusal("max: 3x + 2y;\nc1: x + y <= 4;\n").contains("lp_solve"));
}

#[test]
fn what_glpk_refuses_or_misreads_is_not_written() {
    let program = read("min\n x + y + 5\nbounds\n 0.5 <= x <= 2.5\ngeneral\n x\nend").value;
    let lp = written(&program, ProgramFormat::Lp);
    for piece in
        ["+ 5 objective_constant\n", "no_constraint: + 0 x >= 0", " 1 <= x <= 2\n", " 1 <= objective_constant <= 1"]
    {
        assert!(lp.contains(piece), "{piece:?} is not in {lp}");
    }
    assert!(!written(&program, ProgramFormat::Mps).contains("RHS       obj"));

    let crossed = read(&written(&read("max\n x\nbounds\n 3 <= x <= 2\nend").value, ProgramFormat::Mps)).value;
    assert_eq!((column_bounds(&crossed), row_bounds(&crossed)), (vec![(3.0, INF, false)], vec![(-INF, 2.0)]));
    assert!(ProgramFormat::Mps.caveat(&crossed).is_some_and(|caveat| caveat.contains("GLPK")));
    assert_eq!((ProgramFormat::Lp.caveat(&crossed), ProgramFormat::Mps.caveat(&program)), (None, None));
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    let mps = |tail: &str| format!("ROWS\n N z\n L r\nCOLUMNS\n x z 1\n{tail}");
    let lp = |tail: &str| format!("min\n x\nst\n{tail}");
    for (text, message) in [
        (mps(""), "model:5: the file is cut short"),
        (mps(" x q 1\nENDATA"), "model:6: the row `q` is not declared"),
        (mps(" x r nan\nENDATA"), "model:6: expected a number, found `nan`"),
        (mps("BOUNDS\n SC B x 4\nENDATA"), "model:7: semi-continuous"),
        (mps("BOUNDS\n UP B y 4\nENDATA"), "model:7: the column `y`"),
        (mps("BOUNDS\n LO B x 1e30\nENDATA"), "model:7: `x` is required to be infinite"),
        (mps("SOS\n S1 SOS s 1\nENDATA"), "model:7: special ordered sets"),
        (mps("QSECTION z\n x x 1\nENDATA"), "model:7: quadratic"),
        (lp(" x >= 1"), "model:4: the file is cut short"),
        (lp(" x >= 2 y\n + z >= 1\nend"), "model:4: expected the end of the row"),
        // Fuzzing found that a constant could carry a side past the largest finite one.
        (lp(" x - 9e19 >= 9e19\nend"), "model:4: `c1` is required to be infinite"),
        (lp(" 1e308 x + 1e308 x >= 1\nend"), "model:4: a coefficient is not finite"),
        (mps(" x r 1e20\nENDATA"), "model:6: the coefficient `1e20` is not finite"),
        (lp(" x y >= 1\nend"), "model:4: expected a sign"),
        (lp(" 1 <= x >= 3\nend"), "model:4: the two comparisons"),
        (lp(" x + [ x ^ 2 ] <= 1\nend"), "model:4: quadratic"),
        (lp(" b = 1 -> x <= 1\nend"), "model:4: indicator"),
        (lp("SOS\n s1: S1:: x:1 y:2\nend"), "model:5: special ordered sets"),
        (lp("semi-continuous\n x\nend"), "model:5: semi-continuous"),
        ("1 2\n".to_owned(), "model: this is neither"),
    ] {
        assert!(refusal(&text).starts_with(message), "{text:?} gave {}", refusal(&text));
    }
}

fn random_program(rng: &mut Pcg64) -> LinearProgram {
    let names = [
        "x", "x", "", "a b", "end", "RHS", "1st", "inf", "$c", "y[1,2]", "é<=+", "obj", "x#2", "(", "a)(", "a())(",
        "st",
    ];
    let mut program = LinearProgram::default();
    (program.maximize, program.objective_constant) = (rng.random(), f64::from(rng.random_range(-2..3)));
    for _ in 0..rng.random_range(1..12) {
        let mut column = Column::new(*names.choose(rng).unwrap());
        (column.cost, column.integer) = (*[0.0, 1e-9, -1.0 / 3.0, 4e17].choose(rng).unwrap(), rng.random());
        column.lower = *[-INF, if column.integer { -2.0 } else { -2.5 }, 0.0, 1.0].choose(rng).unwrap();
        column.upper = [INF, -1.0, 0.0, 1.0].choose(rng).unwrap().max(column.lower);
        program.columns.push(column);
    }
    for _ in 0..rng.random_range(0..8) {
        let (lower, upper) = *[(-INF, 0.1), (-3.0, INF), (2.0, 2.0), (0.0, 0.0)].choose(rng).unwrap();
        let draws = (0..program.columns.len()).map(|column| (column, rng.random::<f64>() - 0.2));
        let terms = draws.filter(|&(_, coefficient)| coefficient < 0.2).collect();
        program.rows.push(Row::new(*names.choose(rng).unwrap(), lower, terms, upper));
    }
    program
}

fn written(program: &LinearProgram, format: ProgramFormat) -> String {
    let mut bytes = Vec::new();
    write_linear_program(program, format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn nameless(mut program: LinearProgram) -> LinearProgram {
    program.name.clear();
    program.columns.iter_mut().for_each(|column| column.name.clear());
    program.rows.iter_mut().for_each(|row| row.name.clear());
    program
}

#[test]
fn written_programs_read_back_exactly_whatever_their_names() {
    for seed in 0..300 {
        let program = random_program(&mut Pcg64::seed_from_u64(seed));
        for format in [ProgramFormat::Mps, ProgramFormat::Lp] {
            assert_eq!(nameless(read(&written(&program, format)).value), nameless(program.clone()), "seed {seed}");
        }
    }
}

#[test]
fn a_range_is_one_row_in_mps_and_two_in_lp() {
    let program = read("min\n x\nst\n 1 <= x <= 3\nend").value;
    assert_eq!(row_bounds(&read(&written(&program, ProgramFormat::Mps)).value), [(1.0, 3.0)]);
    assert_eq!(row_bounds(&read(&written(&program, ProgramFormat::Lp)).value), [(1.0, INF), (-INF, 3.0)]);
}

#[test]
fn damaged_files_never_panic() {
    for seed in 0..2000 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let format = *[ProgramFormat::Mps, ProgramFormat::Lp].choose(rng).unwrap();
        let mut bytes = written(&random_program(rng), format).into_bytes();
        for _ in 0..3 {
            let position = rng.random_range(0..bytes.len());
            bytes[position] = *b" \n:-.e[*$\xe9=0".choose(rng).unwrap();
        }
        if let Err(error) = read_linear_program(&Source::from_bytes("model", bytes).unwrap(), Some(format)) {
            assert!(error.line().is_some(), "seed {seed}: {error}");
        }
    }
}

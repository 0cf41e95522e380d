//! Files that hold a graph in a format that is not read. Each is refused by name, with a line that converts it.

use super::graph6;
use crate::words::{self, SAMPLED_LINES};
use crate::{InputError, Source};

/// Python that writes the RDKit molecule `m` as a labelled graph.
const WRITE_MOLECULE: &str = "g = nx.Graph(); \
    g.add_nodes_from((a.GetIdx(), {'element': a.GetSymbol()}) for a in m.GetAtoms()); \
    g.add_edges_from((b.GetBeginAtomIdx(), b.GetEndAtomIdx(), {'bond': str(b.GetBondType())}) for b in m.GetBonds()); \
    nx.write_graphml(g, 'molecule.graphml')";

/// A format's name, and the Python that reads a molecule from `FILE`.
type Molecule = (&'static str, &'static str);

const MOLFILE: Molecule = ("a MOL or SDF", "m = next(Chem.SDMolSupplier('FILE'))");
const MOL2: Molecule = ("a MOL2", "m = Chem.MolFromMol2File('FILE')");
const PDB: Molecule = ("a PDB", "m = Chem.MolFromPDBFile('FILE')");
const SMILES: Molecule =
    ("a SMILES", "m = next(filter(None, map(Chem.MolFromSmiles, open('FILE').read().replace(',', ' ').split())))");
const INCHI: Molecule = ("an InChI", "m = Chem.MolFromInchi(open('FILE').read().split()[0])");
const XYZ: Molecule = (
    "an XYZ",
    "from rdkit.Chem import rdDetermineBonds as d; m = Chem.MolFromXYZFile('FILE'); d.DetermineBonds(m); m = Chem.RemoveHs(m)",
);

pub(super) fn refuse(source: &Source) -> Result<(), InputError> {
    let extension = source.extension().unwrap_or_default();
    let first_word = words::lines(source).next().map_or("", |line| line.words[0]);
    let python = |code: &str| format!("python -c \"import networkx as nx; {}\"", code.replace("FILE", source.name()));
    let (what, conversion) = if let Some((name, reading)) = molecule(source, &extension) {
        (format!("{name} molecule file"), python(&format!("from rdkit import Chem; {reading}; {WRITE_MOLECULE}")))
    } else if first_word == "LEDA.GRAPH" {
        ("a LEDA file".to_owned(), python("nx.write_graphml(nx.read_leda('FILE'), 'graph.graphml')"))
    } else if extension == "tgf" {
        (
            "a TGF file".to_owned(),
            format!("sed '1,/^#/d' {} > edges.txt  # this loses isolated vertices", source.name()),
        )
    } else if extension == "dl" && first_word.eq_ignore_ascii_case("dl") {
        let code = format!("import igraph; igraph.Graph.Read_DL('{}').write_graphml('graph.graphml')", source.name());
        ("a UCINET DL file".to_owned(), format!("python -c \"{code}\""))
    } else {
        return Ok(());
    };
    Err(source.error(format!("this is {what}, which is not read; convert it with: {conversion}")))
}

fn molecule(source: &Source, extension: &str) -> Option<Molecule> {
    let lines = Vec::from_iter(source.lines().take(SAMPLED_LINES).map(|(_, text)| text.trim_end()));
    let has_line = |start: &str| lines.iter().any(|line| line.starts_with(start));
    let is_atom_record = |line: &&str| (line.starts_with("ATOM  ") || line.starts_with("HETATM")) && line.len() >= 54;
    let counts_line = lines.iter().take(4).any(|line| line.ends_with("V2000") || line.ends_with("V3000"));
    if counts_line && lines.iter().any(|line| line.starts_with(' '))
        || has_line("M  END")
        || ["mol", "sdf"].contains(&extension) && !has_line("p ")
    {
        Some(MOLFILE)
    } else if has_line("@<TRIPOS>") {
        Some(MOL2)
    } else if lines.iter().any(is_atom_record) || extension == "pdb" {
        Some(PDB)
    } else if lines.iter().all(|line| line.starts_with("InChI=") && !line[1..].contains("InChI=")) {
        Some(INCHI)
    } else if is_xyz(&lines) {
        Some(XYZ)
    } else {
        (["smi", "smiles"].contains(&extension) || lists_smiles(source) && !graph6::starts_with_graph(source))
            .then_some(SMILES)
    }
}

/// A count, a remark, and then an element with three coordinates on each line.
fn is_xyz(lines: &[&str]) -> bool {
    let is_atom = |line: &&str| match Vec::from_iter(line.split_whitespace())[..] {
        [element, x, y, z] => {
            element.starts_with(char::is_alphabetic) && [x, y, z].iter().all(|text| text.contains('.'))
        }
        _ => false,
    };
    lines.len() > 2 && words::whole_number(lines[0].trim()).is_some() && is_atom(&lines[2])
}

/// Whether each row has one SMILES, and no second: a graph may have molecules as its vertices.
fn lists_smiles(source: &Source) -> bool {
    let rows = Vec::from_iter(words::lines(source).take(SAMPLED_LINES));
    let has_header = rows.first().is_some_and(|row| row.words.iter().any(|word| word.eq_ignore_ascii_case("smiles")));
    let is_long = |word: &&str| word.len() > 2 && word.matches(['C', 'c']).count() > 1 && is_smiles(word);
    let body = &rows[usize::from(has_header)..];
    let count = |row: &words::Line| row.words.iter().filter(|word| is_smiles(word)).count();
    body.iter().any(|row| row.words.iter().any(is_long))
        && (has_header || body.iter().all(|row| count(row) == 1 && is_smiles(row.words[0])))
}

/// Whether the word is made of the organic atoms, atoms in brackets, bonds, branches and rings that close.
fn is_smiles(word: &str) -> bool {
    let outside_brackets = String::from_iter(word.split(['[', ']']).step_by(2)).replace("Cl", "C").replace("Br", "C");
    word.starts_with(|first: char| first.is_alphabetic() || first == '[')
        && outside_brackets.chars().all(|letter| "BCNOPSFIcnops()=#-+/\\.%".contains(letter) || letter.is_ascii_digit())
        && outside_brackets.matches(|letter: char| letter.is_ascii_digit()).count().is_multiple_of(2)
}

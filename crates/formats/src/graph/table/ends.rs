//! Which columns hold the ends, in an edge list without a header.
//!
//! They are the first two, unless those make a much poorer graph than another pair. The two columns of ends draw on the
//! same vertices, and list no edge twice.

use rustc_hash::FxHashSet;

use super::columns::Columns;
use super::{CellSet, Row, Table, common_width};
use crate::Warning;

/// What Cytoscape's files most often have between two vertices.
const RELATIONS: [&str; 6] = ["pp", "pd", "interacts", "interacts_with", "interacts-with", "interaction"];

/// What stands before each edge in lists that follow DIMACS.
const TAGS: [&str; 2] = ["e", "edge"];

const ADVICE: &str = "a header row such as `source,target,weight` or `id,source,target` settles it";

/// The columns, if the ends are not the first two or may not be, and the warning that says so.
pub(super) fn elsewhere(table: &Table, rows: &[Row]) -> Option<(Columns, Option<Warning>)> {
    let width = common_width(rows).filter(|width| (3..=4).contains(width) && rows.len() + 2 > *width)?;
    let warning = |message: &str| Some(table.source.warning(format!("{message}; {ADVICE}")).at_line(rows[0].line()));
    let after_index = || Columns::UNNAMED.after_index(width);
    if table.first_column_rises(rows) {
        if index_is_likely(table, rows) {
            return Some((
                after_index(),
                warning("the first column is read as an index, and the next two as the ends"),
            ));
        } else if width == 3 && index_is_possible(table, rows) {
            let message = "the first two columns are read as the ends, though the first could be an index";
            return Some((Columns::UNNAMED, warning(message)));
        }
    }

    let [first, second, third] = [0, 1, 2].map(|column| table.set_of(table.cells_in(rows, [column])));
    if width > 3 || first.meets(&second) {
        return None;
    }
    let is_words = |set: &CellSet| !set.members.iter().any(|&cell| table.is_number(cell));
    let is_one_of = |set: &CellSet, words: &[&str]| set.members.iter().all(|&cell| words.contains(&table.text(cell)));
    let ends_agree = first.meets(&third) && (is_words(&second) || is_words(&third));
    let is_star = second.members.len() == 1 && first.members.len() < rows.len() && is_words(&second);
    if !second.meets(&third) && (ends_agree || is_star || is_one_of(&second, &RELATIONS)) {
        let columns = Columns { ends: [0, 2], label: Some(1), weight: Some(1), ..Columns::UNNAMED };
        return Some((columns, warning("the first and third columns are read as the ends, as in SIF")));
    }
    let is_tagged = is_one_of(&first, &TAGS) || is_words(&second) && second.meets(&third);
    (is_tagged && !first.meets(&third))
        .then(|| (after_index(), warning("the first column is skipped, and the next two are read as the ends")))
}

/// Whether a first column of rising numbers is an index rather than a vertex.
pub(super) fn index_is_likely(table: &Table, rows: &[Row]) -> bool {
    let vertices = table.set_of(table.cells_in(rows, [1, 2]));
    let Some(numbers) = vertices.members.iter().map(|&cell| table.whole(cell)).collect::<Option<Vec<_>>>() else {
        return !vertices.members.iter().any(|&cell| table.is_number(cell))
            && (share_a_vertex(table, rows)
                || rows.len() > 2 && counts_rows(table, rows) && is_simple(table, rows, [1, 2]));
    };
    if !is_simple(table, rows, [1, 2]) {
        return false;
    }
    // A tree that lists each vertex with its parent and a weight may use few small numbers too.
    let lists_parents = rows.iter().all(|&row| number(table, row, 1) < number(table, row, 0));
    let (lowest, highest) = (numbers.iter().min().unwrap_or(&0), numbers.iter().max().unwrap_or(&0));
    let has_no_gap = *lowest <= 1 && highest - lowest < numbers.len();
    rows[0].width() > 3 && counts_rows(table, rows) && !lists_parents
        || !is_simple(table, rows, [0, 1])
        || has_no_gap && numbers.len() <= rows.len() && !lists_parents && !is_path(table, rows)
}

fn index_is_possible(table: &Table, rows: &[Row]) -> bool {
    let is_whole = table.cells_in(rows, [1, 2]).all(|cell| table.whole(cell).is_some());
    is_whole && counts_rows(table, rows) && !is_path(table, rows) && is_simple(table, rows, [1, 2])
}

fn number(table: &Table, row: Row, column: usize) -> Option<usize> {
    table.whole(table.cell(row, column)?)
}

/// Whether the first column is 0, 1, 2 and so on, or the same from 1.
pub(super) fn counts_rows(table: &Table, rows: &[Row]) -> bool {
    (0..=1).any(|first| rows.iter().zip(first..).all(|(&row, count)| number(table, row, 0) == Some(count)))
}

/// Whether each row but the last leads to the vertex of the next, as in a path or a cycle.
fn is_path(table: &Table, rows: &[Row]) -> bool {
    rows.windows(2).all(|pair| table.cell(pair[0], 1) == table.cell(pair[1], 0))
}

fn share_a_vertex(table: &Table, rows: &[Row]) -> bool {
    let [second, third] = [1, 2].map(|column| table.set_of(table.cells_in(rows, [column])));
    second.meets(&third)
}

/// Whether these columns list no loop, and no edge twice in the same direction.
fn is_simple(table: &Table, rows: &[Row], ends: [usize; 2]) -> bool {
    let mut seen = FxHashSet::default();
    rows.iter().map(|&row| ends.map(|column| table.cell(row, column))).all(|[u, v]| u != v && seen.insert([u, v]))
}

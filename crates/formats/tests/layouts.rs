//! Files that are only rows: which layout they are read in, and what is said where another would fit.

mod common;

use common::{PAW, assert_reads, assert_refuses, read, read_as, spelled};
use facetcut_formats::GraphFormat;

const NAMED_PAW: &str = "Ash Elm Fir Oak: Ash-Elm Ash-Fir Elm-Fir Fir-Oak";

#[test]
fn an_index_column_is_no_end() {
    for (text, warning) in [
        (",0,1\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", ""),
        (",source,target\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", ""),
        (",Unnamed: 0,0,1\n0,0,1,2\n1,1,1,3\n2,2,2,3\n3,3,3,4\n", ""),
        ("\tsource\ttarget\n0\t1\t2\n1\t1\t3\n2\t2\t3\n3\t3\t4\n", ""),
        ("\t0\t1\n0\t1\t2\n1\t1\t3\n2\t2\t3\n3\t3\t4\n", ""),
        ("\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",1,3\n\"3\",2,3\n\"4\",3,4\n", ""),
        ("\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 1 3\n\"3\" 2 3\n\"4\" 3 4\n", ""),
        ("   0  1\n0  1  2\n1  1  3\n2  2  3\n3  3  4\n", ""),
        ("# id source target\n7 1 2\n5 1 3\n9 2 3\n6 3 4\n", ""),
        ("id,left,right\n7,1,2\n5,1,3\n9,2,3\n6,3,4\n", "under `left` and `right`"),
        ("0,1,2\n1,1,3\n2,2,3\n3,3,4\n", "the first column is read as an index"),
        ("edge 1 2\nedge 1 3\nedge 2 3\nedge 3 4\n", "the first column is skipped"),
    ] {
        assert_reads("g", text, PAW, warning);
    }
    assert_reads("g", "0,Ash,Elm\n4,Ash,Fir\n5,Elm,Fir\n9,Fir,Oak\n", NAMED_PAW, "index");
}

#[test]
fn rising_first_ends_are_no_index() {
    assert_reads("g", "1 2 7\n2 3 1\n3 4 2\n4 1 2\n", "1 2 3 4: 1-2 1-4 2-3 3-4", "");
    assert_reads("g", "1 0 2\n2 0 1\n3 1 2\n4 2 0\n", "0 1 2 3 4: 0-1 0-2 1-3 2-4", "could be an index");
}

#[test]
fn a_header_is_known_by_its_names_or_by_its_looks() {
    for (header, warning) in [
        ("origin,destination", ""),
        ("person,friend", ""),
        ("fromCity,toCity", ""),
        ("Protein A,Protein B", "a header row"),
        ("employee,manager", "a header row"),
        ("x,y", "a header row"),
        ("| from | to |\n|---|---|", ""),
    ] {
        let rows = "Ash,Elm\nAsh,Fir\nElm,Fir\nFir,Oak\n";
        let rows = if header.contains('|') {
            format!("|{}", rows.replace(',', "|").replace('\n', "|\n|"))
        } else {
            rows.into()
        };
        assert_reads("g", &format!("{header}\n{rows}"), NAMED_PAW, warning);
    }
    assert_reads("g", "0,1\nAsh,Elm\nAsh,Fir\nElm,Fir\nFir,Oak\n", NAMED_PAW, "a header row");
    assert_reads("g", "Yew,Box\nAsh,Elm\nAsh,Fir\n", "Yew Box Ash Elm Fir: Yew-Box Ash-Elm Ash-Fir", "no other row");
    assert_reads("g", "0,1\n1,2\n", "0 1 2: 0-1 1-2", "the header that pandas gives");
    assert_reads(
        "g",
        "gene_a gene_b\ngene_c gene_d\n",
        "gene_a gene_b gene_c gene_d: gene_a-gene_b gene_c-gene_d",
        "an edge",
    );
    assert_reads(
        "g",
        "who,whom,start_date,end_date\nAsh,Elm,1,2\nElm,Fir,1,3\n",
        "Ash Elm Fir: Ash-Elm Elm-Fir",
        "`who`",
    );
    assert_reads("g", "origin,destination,note\na,b,x\n", "a b: a-b", "labels or weights under `note`");
    assert_refuses("g", "Alder\nElm\n", "g:1: expected the two ends");
    for header in ["origin,destination,km", "Here,There,Km", "V1,V2,V3"] {
        assert_eq!(
            read(&format!("{header}\nAsh,Elm,4\nElm,Fir,5\n")).value.weights(),
            Ok(Some(&[4.0, 5.0][..])),
            "{header}"
        );
    }
}

#[test]
fn edges_as_people_type_and_print_them() {
    for text in [
        "1 -> 2\n1 -> 3\n2 -> 3\n3 -> 4\n",
        "1 -- 2;\n1 -- 3;\n2 -- 3;\n3 -- 4;\n",
        "1 - 2\n1 – 3\n2 - 3\n3 - 4",
        "1-2\n1-3\n2-3\n3-4\n",
        "1-2, 1-3, 2-3, 3-4",
        "1--2 1--3\n2--3 3--4\n",
        "2 -> 1 -> 3 -> 4\n2→3\n",
        "1 2;\n1 3;\n2 3;\n3 4;\n",
        "(1, 2)\n(1, 3)\n(2, 3)\n(3, 4)\n",
        "edges = [(1, 2), (1, 3), # a triangle\n  (2, 3), (3, 4)]",
        "(1; 2)\n(1; 3)\n(2; 3)\n(3; 4)\n",
        "```\n1 2\n1 3\n2 3\n3 4\n```\n",
        "(1, 2), (1, 3),\n(2, 3), (3, 4)\n",
        "EdgeView([(1, 2), (1, 3), (2, 3), (3, 4)])",
        "[[1 2]\n [1 3]\n [2 3]\n [3 4]]",
        "array([[1, 2], [1, 3], [2, 3], [3, 4]], dtype=int32)",
        "[(np.int64(1), np.int64(2)), (1, 3), (2, 3), (3, 4)]",
        "{1: [2, 3], 2: [3], 3: [4]}",
        "1: 2 3\n2: 1 3\n3: 1 2 4\n4: 3\n",
        "1: [2, 3]\n2: [3]\n3: [4]\n4: []\n",
    ] {
        assert_reads("g", text, PAW, "");
    }
    assert_reads(
        "g",
        "Old Oak -> Gate 1\nGate 1 -> Gate 2\n",
        "Old Oak Gate 1 Gate 2: Old Oak-Gate 1 Gate 1-Gate 2",
        "",
    );
    assert_reads("g", "A - x,B - y\nB - y,C - z\n", "A - x B - y C - z: A - x-B - y B - y-C - z", "");
    assert_reads("g", "a-1 b-2\nb-2 c-3\n", "a-1 b-2 c-3: a-1-b-2 b-2-c-3", "");
    assert_reads("g", "GO:1 GO:2\nGO:2 GO:3\n", "GO:1 GO:2 GO:3: GO:1-GO:2 GO:2-GO:3", "");
    assert_reads("g", "[((0, 0), (0, 1))]", "(0, 0) (0, 1): (0, 0)-(0, 1)", "");
}

#[test]
fn weights_in_every_notation() {
    for text in [
        "a -> b 1.5\nb -> c 2\n",
        "a->b: 1.5\nb->c: 2\n",
        "a - b, 1.5\nb - c, 2\n",
        "a -- b [weight=1.5]\nb -- c [weight=2]\n",
        "a <-> b (1.5)\nb <-> c (2)\n",
        "a b: 1.5\nb c: 2\n",
        "(a, b) 1.5\n(b, c) 2\n",
        "a b {'weight': np.float64(1.5)}\nb c {'n': 1, 'weight': np.int64(2)}\n",
        "[('a', 'b', {'weight': 1.5}), ('b', 'c', {'weight': 2})]",
        "{('a', 'b'): 1.5, ('b', 'c'): 2}",
        "{'a': {'b': 1.5}, 'b': {'a': 1.5, 'c': 2}, 'c': {}}",
        "0.0e+00 1.0e+00 1.5e+00\n1.0e+00 2.0e+00 2.0e+00\n",
        ",a,b,c\na,,1.5,\nb,1.5,,2\nc,,2,\n",
        "3 2 1\n2 1.5\n1 1.5 3 2\n2 2\n",
    ] {
        let parsed = read(text);
        assert_eq!((parsed.value.weights(), parsed.warnings), (Ok(Some(&[1.5, 2.0][..])), vec![]), "{text:?}");
    }
}

#[test]
fn one_number_in_two_notations_is_one_vertex_and_one_label() {
    assert_reads("g", "1,2.0\n1,3.0\n2,3.0\n3,4\n", PAW, "`2` and `2.0` are read as one vertex");
    assert_eq!(read("a b 1.0\nb c 1\nc d 1.5e+00\nd e 1.10\n").value.edge_labels().unwrap(), ["1", "1", "1.5", "1.10"]);
}

#[test]
fn quotes_hold_line_breaks_and_names_may_start_with_a_hash() {
    let noted = "source,target,note\n1,2,\"seen\n\n# \"\"twice\"\"\"\n1,3,\n2,3,\"a\nb\"\n3,4,5\" nail\n";
    assert_reads("g", noted, PAW, "");
    assert_refuses("g", &format!("{noted}4,5,6,7\n"), "g:9: expected at most the 3 columns");
    assert_reads("g", "a,b\nb,\"c\nd,e\"\n", "a b c\nd,e: a-b b-c\nd,e", "is a quote astray?");
    assert_refuses("g", "a,b\nb \"c\nd,\"e\n", "g:2: a quote is not closed");

    assert_reads("g", "source,target\n#a,b\nb,#c\n#c,#a\n", "#a b #c: #a-b #a-#c b-#c", "not as a comment");
    assert_reads("g", "source,target\n#a,b\nb,c\n", "b c: b-c", "g:2: `#a,b` is read as a comment");
    assert_reads("g", "1 2\n#2 3\n3 1\n", "1 2 3: 1-2 1-3", "");
    assert_reads("g", "#from,to,color\na,b,#f00\n", "a b: a-b", "");
    assert_reads("g", "a,b\nb,c\nNew York\n", "a b c New York: a-b b-c New-York", "cut at spaces");
}

#[test]
fn adjacency_lists_are_told_from_edge_lists() {
    assert_reads("g", "#save.py\n# GMT Mon\n# \n1 2 3\n2 3\n3 4\n4\n", PAW, "");
    assert_reads("g.adjlist", "1 2 3\n2 3\n3 4\n", PAW, "");
    assert_reads("g", "1 2 3\n2 3\n3 4\n", PAW, "a vertex and its neighbours");
    assert_reads("g", "Ash Elm Fir\nElm Ash Fir\nFir Ash Elm Oak\nOak Fir\n", NAMED_PAW, "a vertex and its neighbours");
    assert_reads("g", "0 1 3\n1 0 2\n2 1 3\n3 0 2\n", "0 1 2 3: 0-1 0-3 1-2 2-3", "a vertex and its neighbours");
    assert_reads(
        "g",
        "1 2 3\n2 3 4\n3 4 1\n4 1 2\n",
        "1 2 3 4: 1-2 1-4 2-3 3-4",
        "could be a vertex and two neighbours",
    );
    assert_refuses("g", "Ash New Elm\nAsh Oak\nOak Old Yew\n", "if a name holds a space");
    assert_refuses("g", "Ash Oak\nOak Yew\nAsh New Elm\n", "if a name holds a space");
    assert_refuses("g", "Ash Oak New Elm\nAsh Oak\nOak Yew\n", "if a name holds a space");
    assert_refuses("g.adjlist", "1 2\n2 {}\n3 {}\n2 0\n3 0\n", "nx.read_multiline_adjlist('g.adjlist')");
}

#[test]
fn metis_is_told_by_its_counts_and_its_symmetry() {
    assert_reads("g", "% paw\n4 4\n2 3\n1 3\n1 2 4\n3\n", PAW, "");
    assert_reads("g", "4 1\n\n3\n2\n", "1 2 3 4: 2-3", "");
    let weighted = read("2 1 11\n5 2 7\n6 1 7\n").value;
    assert_eq!((weighted.vertex_weights(), weighted.weights()), (Ok(Some(&[5.0, 6.0][..])), Ok(Some(&[7.0][..]))));

    let (cycle, as_metis) = ("5 5\n2 5\n1 3\n2 4\n3 5\n4 1\n", "1 2 3 4 5: 1-2 1-5 2-3 3-4 4-5");
    let as_edges = "1 2 3 4 5: 1-3 1-4 2-4 2-5 3-5";
    assert_reads("g.graph", cycle, as_metis, "");
    assert_reads("g.txt", cycle, as_metis, "read as METIS, but fits a list of edges too");
    assert_reads("g.edges", cycle, as_edges, "but fits METIS too");
    assert_eq!(spelled(&read_as(GraphFormat::EdgeList, cycle).value), as_edges);
    assert_reads("g.graph", "1 2\n1 3\n2 3\n3 4\n", PAW, "");
    assert_refuses("g.graph", "4 4\n2 3\n1 3\n1 2 4\n", "g.graph:4: the file is cut short");
    assert_refuses("g", "4 4\n2 3\n1 3\n1 2 4\n2\n", "g:4: as METIS, vertex 3 lists 4");
}

#[test]
fn a_square_of_numbers_is_a_matrix() {
    for text in [
        ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
        ",4,3,2,1\n1,0,1,1,0\n2,0,1,0,1\n3,1,0,1,1\n4,0,1,0,0\n",
        "1,2,3,4\n0,1,1,0\n0,0,1,0\n0,0,0,1\n0,0,0,0\n",
        "1,False,True,True,False\n2,True,False,True,False\n3,True,True,False,True\n4,False,False,True,False\n",
    ] {
        assert_reads("g", text, PAW, "");
        assert_eq!(read(text).value.weights(), Ok(None));
    }
    assert_reads("g", "0 1 1\n1 0 0\n1 0 0\n", "0 1 2: 0-1 0-2", "read as an adjacency matrix");
    assert_reads("g", "0 5 6 9 8\n5 0 0 0 0\n6 0 0 0 0\n9 0 0 0 0\n8 0 0 0 0\n", "0 1 2 3 4: 0-1 0-2 0-3 0-4", "");
    assert_reads("g", "[[0,1,0,0],[0,0,1,0],[0,0,0,1],[1,0,0,0]]", "0 1 2 3: 0-1 0-3 1-2 2-3", "directed");
    assert_refuses("g", "0 1 1 0\n1 0 0 1\n1 1 0 0\n", "has to be square, not 3 by 4");
    assert_refuses("g", ",1,2,3\n1,0,5,1\n2,5,0,1\n3,1,1,0\n4,0,0,1\n", "g:1: expected two vertices");
    assert_refuses("g", "0 0 1 2\n1 2 2 3\n", "if these are 4 edges");
    assert_refuses("g", "[[0 1]\n ...\n [8 9]]", "g:2: `...` stands for items");
    assert_eq!(spelled(&read_as(GraphFormat::AdjacencyMatrix, "0 5\n5 0\n").value), "0 1: 0-1");
}

#[test]
fn a_relation_may_stand_between_the_ends() {
    assert_reads("g.sif", "1 pp 2 3\n2\tpd\t3\n3 pp 4\n4\n", PAW, "");
    assert_reads("g", "Ash binds Elm\nAsh binds Fir\nElm cuts Fir\nFir binds Oak\n", NAMED_PAW, "as in SIF");
    assert_reads("g", "ann x likes\nbob x hates\n", "ann x bob: ann-x x-bob", "");
    assert_refuses("g.sif", "1 2\n", "g.sif:1: expected SIF's");
}

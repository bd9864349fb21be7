//! `kindred query`.

use super::*;

#[test]
fn it_takes_the_query_as_text_a_file_or_standard_input() {
    let scratch = Scratch::new();
    let data = scratch.file("data.ttl", turtle(":a k:parent :b ."));
    let query = "SELECT ?child { ?parent k:child ?child }";
    let file = scratch.file("my query.rq", format!("\u{feff}# children\r\n{query}\r\n"));
    for argument in [query, &file, "-"] {
        assert_eq!(
            succeeds(&["query", "--data", &data, argument], query).out,
            format!("?child\n<{EX}a>\n")
        );
    }
    assert_eq!(
        succeeds(&["query", "--data", &data, "--no-infer", "--to", "csv", query], "").out,
        "child\r\n"
    );
    let graph = succeeds(&["query", "--data", &data, "CONSTRUCT WHERE { ?a k:child ?b }"], "").out;
    assert_eq!(statements(&graph, RdfFormat::Turtle), [":b k:child :a"]);
}

#[test]
fn with_no_data_it_asks_the_sample_whose_links_are_stated_one_way() {
    let both_ways = "ASK { ?a ?p ?b . ?b ?q ?a . { ?p owl:inverseOf ?q } UNION { ?p a owl:SymmetricProperty BIND (?p AS ?q) } }";
    assert_eq!(succeeds(&["query", both_ways], "").out, "true\n");
    assert_eq!(succeeds(&["query", "--no-infer", both_ways], "").out, "false\n");
}

#[test]
fn mistakes_get_their_place_and_exit_status() {
    assert_fails(&kindred(&["query", "SELECT *\n{ ?a nope:b ?c }"], ""), 1, &["line 2", "prefix"]);
    assert_fails(&kindred(&["query", "missing.rq"], ""), 1, &["missing.rq"]);
    assert_fails(&kindred(&["query", "--to", "ttl", "ASK {}"], ""), 2, &["csv"]);
    assert_fails(&kindred(&["query", "--data", "-", "-"], "ASK {}"), 2, &["standard input"]);
    let endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }";
    assert_fails(&kindred(&["query", "--timeout", "0.1", endless], ""), 1, &["--timeout"]);
}

#[test]
fn data_takes_several_files_and_an_unknown_term_gets_a_hint() {
    let scratch = Scratch::new();
    let a = scratch.file("a.ttl", turtle(":a k:parent :b ."));
    let b = scratch.file("b.ttl", turtle(":c k:parent :d ."));
    let text = "SELECT (COUNT(*) AS ?n) { ?s k:child|k:childe ?o }";
    let file = scratch.file("count.rq", text);
    for arguments in [
        &[text, "--data", &a, &b][..],
        &["--data", &a, &b, text],
        &["--data", &a, &b, &file],
        &["--data", &a, text, "--data", &b],
    ] {
        let run = kindred(&[&["query"], arguments].concat(), "");
        assert_eq!(run.out, "?n\n2\n", "{run:?}");
        assert!(
            run.err.contains("k:childe is not a term of the vocabulary; did you mean k:child?")
        );
    }
    assert_eq!(kindred(&["query", text, &a], "").status, 2);
    assert!(succeeds(&["query", "ASK { ?a k:mother ?b }"], "").err.contains("mean k:parent?"));
    assert_eq!(kindred(&["network", &a, "--table", "nodes", "--to", "graphml"], "").status, 2);
}

#[test]
fn a_command_writes_the_format_that_its_output_file_is_named_for() {
    let scratch = Scratch::new();
    let data =
        scratch.file("a.ttl", turtle(":a k:parent :b ; a k:Person ; rdfs:label 'Roe, A.' ."));
    for (arguments, name, start) in [
        (&["query", "SELECT ?s { ?s k:child ?o }", "--data"][..], "out.CSV", "s\r\n"),
        (&["query", "--to", "JSON", "ASK {}", "--data"], "out.csv", "{"),
        (&["infer"], "out.rdf", "<?xml"),
        (&["check"], "out.json", "{"),
        (&["access-point"], "out.csv", "\u{feff}id,"),
    ] {
        let out = scratch.path(name);
        let run = kindred(&[arguments, &[&data, "-o", &out]].concat(), "");
        assert!(run.out.is_empty() && read(&out).starts_with(start), "{run:?}: {}", read(&out));
    }
    let before = read(&data);
    assert_eq!(kindred(&["infer", "-", "-o", &data], "<urn:a> <urn:b> oops").status, 1);
    assert_eq!(read(&data), before, "a failed run leaves the file as it was");
}

#[test]
fn commands_that_read_no_data_write_to_a_file_too() {
    let scratch = Scratch::new();
    let [script, report, built] = ["kindred.bash", "diff.txt", "built"].map(|it| scratch.path(it));
    assert_eq!(succeeds(&["completions", "bash", "-o", &script], "").out, "");
    assert!(read(&script).contains("reciprocate"));

    let old = in_repository("tests/cases/own-terms/local.toml");
    let new = scratch.file("new.toml", read(&old).replace("doctoral student", "candidate"));
    succeeds(&["vocab", "build", old.to_str().unwrap(), "-o", &built], "");
    assert_eq!(succeeds(&["vocab", "diff", &built, &new, "-o", &report], "").out, "");
    assert!(read(&report).contains("candidate"));
}

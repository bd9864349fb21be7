//! The size and shape of queries and updates.

use super::*;

/// Patterns that would overflow the stack or keep the parser or the optimizer busy.
fn excessive_patterns() -> Vec<String> {
    let filter = |expression: String| format!("FILTER ({expression})");
    let deep = |open, core, close| nested(20_000, open, core, close);
    let long = |item: &str, separator| vec![item; 30_000].join(separator);
    let mut patterns = vec![
        deep("{", "", "}"),
        deep("OPTIONAL {", "", "}"),
        deep("GRAPH ?g {", "", "}"),
        deep("{ SELECT * {", "", "}}"),
        deep("FILTER EXISTS {", "", "}"),
        format!("?s :p {}", deep("[ :p ", "1", "]")),
        format!("?s :p {}", deep("(", "1", ")")),
        format!("?s {} ?o", deep("(", ":p", ")")),
        format!("{} :p 1", deep("<< ", ":s", " :p 1 >>")),
        format!("VALUES ?v {{ {} }}", deep("<<( :s :p ", "1", " )>>")),
        format!("?s :p ({})", long("1", " ")),
        format!("?s :p {}", long("1", ",")),
        long("{}", " UNION "),
        long("?s :p ?o", " . "),
        long("OPTIONAL {}", " "),
        long("MINUS {}", " "),
        long("FILTER (?a)", " "),
        long("{}", " "),
        format!("?s {} {}", vec![":p"; 4000].join("/"), vec!["1"; 4000].join(",")),
        format!("<{EX}{}> :p {}", "a".repeat(500_000), vec!["1"; 9000].join(",")),
        filter(format!("'{}' IN ({})", "a".repeat(500_000), vec!["?a"; 9000].join(","))),
        numbered(1000, " ", |n| format!("FILTER REGEX(?o, 'a{{{n}}}')")),
        filter(nested(40, "!(", "true", ")")),
        filter(nested(40, "REGEX(", "?a", ", 'a')")),
        filter(nested(40, "(", "?a", " IN (1, 2, 3))")),
        filter(deep("(", "1", ")")),
        filter(deep("STR(", "1", ")")),
        filter(deep("!", "true", "")),
        filter(format!("1<{}>1", deep("(", "1", ")"))),
    ];
    patterns.extend(["+", "-", "*", "||", "&&"].map(|operator| filter(long("1", operator))));
    patterns.extend(["/", "|"].map(|operator| format!("?s {} ?o", long(":p", operator))));
    patterns
}

#[test]
fn deep_nesting_and_long_chains_are_refused_with_the_limit() {
    let app = TestApp::empty(&[]);
    for pattern in excessive_patterns() {
        println!("{pattern:.60}");
        assert_refused(&app.query(&format!("ASK {{ {pattern} }}")), 413, "limit");
        assert_refused(
            &app.update(&format!("INSERT {{ :a :b :c }} WHERE {{ {pattern} }}")),
            413,
            "limit",
        );
    }
    let prefixed = format!(
        "PREFIX p: <{EX}{}> ASK {{ VALUES ?v {{ {} }} }}",
        "a".repeat(500_000),
        "p: ".repeat(150_000)
    );
    assert_refused(&app.query(&prefixed), 413, "limit");
    let blank_nodes = nested(20_000, "[ :p ", "1", "]");
    assert_refused(&app.update(&format!("INSERT DATA {{ :s :p {blank_nodes} }}")), 413, "limit");
    assert_refused(&app.query(&format!("ASK {{}} #{}", " ".repeat(1 << 20))), 413, "1 MiB");
    let dense = format!("INSERT DATA {{ :s :p ({}) }}", "1 ".repeat(700_000));
    assert_refused(&app.update(&dense), 413, "limit of 2500000");
    assert_refused(&app.update(&" ".repeat(16 << 20)), 413, "16 MiB");
    assert!(dump(&app, "all").is_empty());
}

#[test]
fn what_real_users_send_passes() {
    let app = TestApp::with(":n7 k:parent :anne ; :p7 7 .");
    let names = |count, separator| numbered(count, separator, |n| format!("<{EX}n{n}>"));
    for pattern in [
        format!("VALUES ?s {{ {} }} ?s k:parent ?o", names(5000, " ")),
        format!("?s k:parent ?o FILTER (?s IN ({}))", names(1000, ", ")),
        format!("?s k:parent ?o FILTER (?o NOT IN ({}))", names(1000, ", ")),
        format!("?s k:parent ?o FILTER ({})", numbered(500, " || ", |n| format!("?s = :n{n}"))),
        numbered(100, " UNION ", |n| format!("{{ ?s k:parent ?o ; :p{n} ?v FILTER (?v > 1) }}")),
        format!(
            "?s k:parent ?o {}",
            numbered(30, " ", |n| format!(
                "OPTIONAL {{ ?s :p{n} ?v{n} . ?v{n} rdfs:label ?l{n} FILTER (LANG(?l{n}) = 'en') }}"
            ))
        ),
        format!("?s k:parent ?o {}", nested(6, "OPTIONAL { ?s :p7 ?v ", "", "}")),
        numbered(1000, " ", |n| format!("?s k:parent ?o{n} .")),
        format!("?s k:parent ?o {}", numbered(1000, " ", |n| format!("BIND (1 AS ?v{n})"))),
        format!(
            "?s k:parent ?o {}",
            numbered(1000, " ", |n| format!("OPTIONAL {{ ?s :p ?o{n} }}"))
        ),
        nested(40, "?s k:parent ?o OPTIONAL {", "", "}"),
        nested(30, "{ SELECT ?s {", "?s k:parent ?o", "} GROUP BY ?s }"),
        format!("?s k:parent|{} :anne", numbered(134, "|", |n| format!(":q{n}"))),
        format!(
            "?s :p7 ?v BIND ({} AS ?plain)",
            nested(10, "REPLACE(", "STR(?s)", ", '[àáâä]', 'a')")
        ),
        format!("?s :p7 ?v FILTER (?v != '{0}') # {0}\n", "{[(".repeat(500)),
    ] {
        println!("{pattern:.60}");
        assert_eq!(rows(&app.query(&format!("SELECT ?s {{ {pattern} }}"))), [":n7"]);
    }
}

#[test]
fn large_updates_pass() {
    let app = TestApp::empty(&["--timeout", "600"]);
    let stated = || metric(&app, "triples{kind=\"stated\"}").unwrap();
    let note = "a long note ".repeat(84);
    apply(
        &app,
        &format!(
            "INSERT DATA {{ {} }}",
            numbered(10_000, "\n", |n| format!(":n{n} :note '{note}' ."))
        ),
    );
    assert_eq!(stated(), 10_000);
    let operations = |n| {
        format!(
            "DELETE WHERE {{ :n{n} :note ?note }} ; INSERT DATA {{ [] :about :n{n} ; :seen true }}"
        )
    };
    apply(&app, &numbered(4000, " ;\n", operations));
    assert_eq!(stated(), 14_000);
    let template = numbered(20_000, "\n", |n| format!(":n{n} :by ?who ."));
    apply(&app, &format!("INSERT {{ {template} }} WHERE {{ BIND (:me AS ?who) }}"));
    assert_eq!(stated(), 34_000);
    let constructed = app.query(&format!("CONSTRUCT {{ {template} }} WHERE {{ :n0 :by ?who }}"));
    assert_eq!(constructed.body.lines().count(), 20_000);
}

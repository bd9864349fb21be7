//! The scanner that guards the parser, against the parser: a valid text within the limits passes, and
//! means what it meant.

use super::*;
use fastrand::Rng;
use kindred::{Answer, ErrorKind, LoadOptions, Store};
use spargebra::SparqlParser;

/// Members of a group that hide brackets, quotes and comment signs where they are not what they seem.
const MEMBERS: [&str; 20] = [
    "FILTER(?n<100&&STRLEN(STR(?s))>2)",
    "FILTER(?n<=100&&(?n+1)>0)",
    "FILTER(1<2&&'#)'!='(>')",
    "FILTER((?n)<9&&?s!=<urn:x#a(b>)",
    "FILTER(true<true||?n>0)",
    "FILTER(?s NOT IN(<urn:x#a>,<#b>,<c(>))",
    "FILTER isIRI(<urn:x#'>)",
    "FILTER<http://www.w3.org/2001/XMLSchema#boolean>(?n<2&&(?n)>0)",
    "FILTER(!BOUND(?z)&&'1'^^<urn:x#(>!=:a\\(b||true)",
    "FILTER NOT EXISTS{?s :none(<urn:x#a> <urn:x#b>)}",
    "OPTIONAL{?s :none(?a<urn:x#((>[:p<#c>])}",
    "OPTIONAL{?s(<urn:x#p>/<urn:x#(>)*?s}",
    "OPTIONAL{?s :a-b.c\\)'''{(['''@en-GB}",
    "{SELECT?s(MAX(?n<5&&(?n)>0)AS?m){?s :n?n}GROUP BY?s HAVING(COUNT(DISTINCT<urn:x#(>)<2&&(1)>0)}",
    "{BIND(1<2&&(3)>2 AS?true)}",
    "VALUES(?s?k){(:a<urn:x#(>)}",
    "MINUS{GRAPH<urn:x#(>{}}",
    "# ( [ { < ' \"\n",
    "FILTER(?n # <\n<2)",
    "OPTIONAL{?s :none \"\\\" ( < #\"}",
];

fn group(rng: &mut Rng) -> String {
    let member = |_| rng.choice(MEMBERS).unwrap();
    format!("{{?s :n?n {}}}", Vec::from_iter((0..150).map(member)).join(" "))
}

#[test]
fn no_valid_text_inside_the_limits_is_refused() {
    let store = Store::in_memory(Vec::new(), &LoadOptions::default(), drop).unwrap();
    store.update(&turtle("INSERT DATA { :a :n 1 }")).unwrap();
    let prologue = format!("BASE <{EX}> PREFIX : <{EX}>");
    let mut rng = Rng::with_seed(5);
    for round in 0..12 {
        let query = format!("{prologue} SELECT?n{}", group(&mut rng));
        SparqlParser::new().parse_query(&query).unwrap();
        let Answer::Rows(rows) = store.query(&query).unwrap() else { panic!() };
        assert_eq!(rows.len(), 1, "{query}");

        let operation = |n| {
            format!("INSERT{{:b :seen(<urn:x#{round}> <#{n}>)}}WHERE{}", group(&mut rng.clone()))
        };
        let update = format!("{prologue} {}", numbered(3, ";", operation));
        SparqlParser::new().parse_update(&update).unwrap();
        store.update(&update).unwrap();
        let third = format!("ASK {{ <{EX}b> <{EX}seen> (<urn:x#{round}> <{EX}#2>) }}");
        assert_eq!(store.query(&third).unwrap(), Answer::Boolean(true));
    }
}

#[test]
fn the_scanner_agrees_with_the_parser_on_texts_that_are_cut_up() {
    let store = Store::in_memory(Vec::new(), &LoadOptions::default(), drop).unwrap();
    let mut rng = Rng::with_seed(6);
    let mut valid = 0;
    for _ in 0..1500 {
        let mut member = rng.choice(MEMBERS).unwrap().to_owned();
        let position = rng.usize(..member.len());
        match rng.choice(['<', '>', '(', ')', '#', '\'', ' ', '=']).filter(|_| rng.bool()) {
            Some(character) => member.insert(position, character),
            None => _ = member.remove(position),
        }
        let query = format!("BASE <{EX}> PREFIX : <{EX}> ASK {{ ?s :n ?n {member}\n}}");
        let is_valid = SparqlParser::new().parse_query(&query).is_ok();
        let refusal =
            store.query(&query).err().filter(|error| !error.to_string().contains("function"));
        assert_eq!(
            refusal.as_ref().map(|error| error.kind()),
            (!is_valid).then_some(ErrorKind::Input),
            "{query}"
        );
        valid += usize::from(is_valid);
    }
    assert!((200..1300).contains(&valid), "{valid}");
}

#[test]
fn nesting_cannot_hide_in_what_looks_like_an_iri() {
    let app = TestApp::empty(&[]);
    let deep = nested(100_000, "(", "1", ")");
    for pattern in [
        format!("FILTER(1<{deep}>1)"),
        format!("?s :p :a.b.FILTER(1<{deep}>1)"),
        format!("?s :p 1FILTER(1<{deep}>1)"),
        format!("FILTERxsd:boolean(1<{deep}>1)"),
        format!("?s :p(1<a#>{deep})"),
    ] {
        assert!([400, 413].contains(&app.query(&format!("ASK {{ {pattern} }}")).status));
    }
    assert!(app.ask(""));
}

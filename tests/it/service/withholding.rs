//! `--withhold`: every text that starts with `Secret` must be out of reach.

use super::{Scratch, turtle};
use crate::support::{TestApp, encode, kindred};

const ALL: &str = "gender,address,former-names,k:spouse";

/// Each statement that gives a secret away comes after the secret.
const RDF: &str = r#"
PREFIX schema: <http://schema.org/>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX mads: <http://www.loc.gov/mads/rdf/v1#>
PREFIX wdt: <http://www.wikidata.org/prop/direct/>
:old a k:Nomen ; k:nameString "Secretname, Oskar" .
:orla a k:Person ; rdfs:label "Velm, Orla" ; skos:altLabel "Secretname, Oskar", "Velm, O." ;
  k:preferredName :new ; k:variantName :old ; k:parent :ivo ; k:dateOfBirth "1950" ;
  k:gender "Secret 1" ; wdt:P21 :Secret2 ; :geschlecht "Secret 3" ; k:address "Secret 4" ;
  mads:gender [ a mads:Gender ; mads:elementList ( [ mads:elementValue "Secret 5" ] ) ] ;
  schema:address [ schema:addressLocality "Secret 6" ] ; schema:spouse :ivo .
:Secret2 rdfs:label "Secret 2" .
:home a schema:PostalAddress ; schema:addressLocality "Secret 10" .
:college k:hierarchicalSuperior :university .
:orla schema:address :flat, :town, :college ; k:placeOfBirth :town . :flat rdfs:label "Secret 13" . :town rdfs:label "Tarn" .
:orla <http://www.wikidata.org/prop/P26> <http://www.wikidata.org/entity/statement/Q1-a> .
<http://www.wikidata.org/entity/statement/Q1-a> <http://www.wikidata.org/prop/statement/P26> :ivo ;
  <http://www.wikidata.org/prop/qualifier/P580> "Secret 14" .
:copy k:nameString "SECRETNAME, Oskar, 1950-" . :orla k:variantName :copy ; a :Woman .
:Woman owl:onProperty k:gender ; owl:hasValue :female .
:orla k:address [ k:associatedPlace [ rdfs:label "Secret 11" ] ] .
[] owl:annotatedSource :orla ; owl:annotatedProperty k:gender ; owl:annotatedTarget "Secret 12" .
:new a k:Nomen ; k:nameString "Velm, Orla" .
:ivo a k:Person ; rdfs:label "Tarn, Ivo" .
:wedding k:relationshipFrom :orla ; k:relationshipTo :ivo ; k:relationshipStart "Secret 7" ; k:designator k:spouse .
:old k:nameAfterGenderChange :new .
:geschlecht rdfs:subPropertyOf schema:gender .
"#;

const MARC: &str = r"=LDR  00000nz  a2200000n  4500
=001  a1
=003  XX
=100  1\$aQuill, Ada
=371  \\$a12 Secret Street$mSecret@example.org
=375  \\$aSecret 8
=400  1\$6880-01$wr$iName before gender change:$aSecretname, Otto
=376  \\$aFemales
=400  0\$aOtto Secretname
=400  1\$aSecretname, Otto$q(Otto Karl)
=400  1\$wr$iName vor Geschlechtsangleichung:$aSecretname, Udo
=400  1\$aQuill, A.
=400  1\$aSecretname, Otto,$d1901-
=500  1\$wr$iSpouse:$aSecretspouse, Bo
=500  1\$wr$iTeacher:$aTarn, Ivo
=500  1\$wr$iName before gender change:$aSecretname, Olle
=880  1\$6400-01$aSecretname, Отто

=LDR  00000nz  a2200000n  4500
=001  a3
=040  \\$aXX$erda
=100  1\$aSecretname, Fay
=400  1\$wr$iName after gender change:$aMoor, Fred
";

const SHEET: &str = "id,name,kind,gender\n1,\"Roe, Ann\",person,Secret 9\n";

fn files(scratch: &Scratch) -> [String; 3] {
    [("a.ttl", turtle(RDF)), ("b.mrk", MARC.to_owned()), ("c.csv", SHEET.to_owned())]
        .map(|(name, content)| scratch.file(name, content))
}

fn has_secret(text: &str) -> bool {
    // The vocabulary knows of secretaries.
    text.to_lowercase().replace("secretar", "").contains("secret")
}

/// What to ask of a route that needs to be asked something.
fn questions(route: &str) -> Vec<String> {
    let agents = ["http://example.org/orla", "http://example.org/ivo", "urn:kindred:agent/XX/a1"];
    let names = ["Oskar", "Otto", "Velm"];
    let each = |name, values: &[&str]| values.iter().map(|it| encode(&[(name, it)])).collect();
    let extension = serde_json::json!({
        "ids": agents,
        "properties": (["gender", "address", "spouse", "variantName"].map(|id| serde_json::json!({"id": id}))),
    });
    match route {
        "/sparql" => {
            each("query", &["SELECT * { ?s ?p ?o }", "SELECT * { GRAPH ?g { ?s ?p ?o } }"])
        }
        "/store" => vec!["default".into(), encode(&[("graph", "urn:kindred:record:XX/a1")])],
        "/dump" => vec![String::new(), "terms=rda".into()],
        "/network" => vec![String::new(), "table=nodes".into(), "table=edges".into()],
        "/search" => each("q", &names),
        "/agent" => {
            [each("iri", &agents), vec![encode(&[("iri", agents[0]), ("terms", "rda")])]].concat()
        }
        "/path" => vec![encode(&[("from", agents[0]), ("to", agents[1])])],
        "/explain" => vec![encode(&[("s", agents[1]), ("p", "k:relatedAgent"), ("o", agents[0])])],
        "/reconcile" => vec![
            encode(&[("queries", r#"{"a":{"query":"Oskar"},"b":{"query":"Velm"}}"#)]),
            encode(&[("extend", &extension.to_string())]),
        ],
        "/reconcile/suggest/entity" => each("prefix", &names),
        "/reconcile/flyout" | "/reconcile/preview" | "/reconcile/view" => each("id", &agents),
        _ => vec![String::new()],
    }
}

/// What every route that the server describes gives out. A new one fails here until it answers.
fn replies(app: &TestApp) -> String {
    let description = app.get("/openapi.json", "*/*").json();
    let routes = description["paths"].as_object().unwrap().iter();
    // A route with a name in it gives a part of the vocabulary, or a graph as /store does.
    let routes =
        routes.filter(|(route, methods)| !route.contains('{') && methods.get("get").is_some());
    let mut replies = String::new();
    for (route, _) in routes {
        for question in questions(route) {
            let path = format!("{route}?{question}");
            let answers = ["text/html", "application/json", "application/ld+json", "*/*"]
                .map(|accept| app.get(&path, accept));
            assert!(answers.iter().any(|answer| answer.status < 400), "{path}: {answers:?}");
            replies.extend(answers.map(|answer| answer.body));
        }
    }
    replies
}

fn assert_withholds(app: &TestApp) {
    let replies = replies(app);
    assert_eq!(replies.lines().find(|line| has_secret(line)), None);
    assert!(!app.ask("?a k:gender|k:spouse|k:nameBeforeGenderChange ?b"));
    assert!(
        !app.ask("?a ?p 'Females'")
            && app.ask(":town rdfs:label 'Tarn' . :college k:hierarchicalSuperior []")
    );
    assert!(app.ask("[] a k:Person ; rdfs:label 'Moor, Fred' ; k:preferredName/k:basisFor/rdfs:label 'Moor, Fred'"));
    assert!(app.ask(":ivo k:child :orla . :orla skos:altLabel 'Velm, O.' ; k:dateOfBirth '1950'"));
    assert!(
        app.ask(":new k:nameString 'Velm, Orla' . [] k:nameString 'Quill, A.' . [] k:student []")
    );
}

#[test]
fn a_server_warns_of_what_it_could_withhold_and_withholds_it_when_asked() {
    let scratch = Scratch::new();
    let [rdf, marc, sheet] = files(&scratch);
    let open = TestApp::start(&[&rdf, &marc, &sheet]);
    assert_eq!(open.log().matches("--withhold address,former-names,gender").count(), 1);
    let replies = replies(&open);
    for number in 1..=14 {
        assert!(replies.contains(&format!("Secret {number}")), "{number}");
    }

    let app = TestApp::start(&["--withhold", ALL, &rdf, &marc, &sheet]);
    assert_withholds(&app);
    let log = app.log();
    assert!(log.contains("under former-names") && !log.contains("--withhold"), "{log}");
    assert!(!has_secret(&log), "{log}");
}

#[test]
fn every_kind_of_write_withholds() {
    let app = TestApp::empty(&["--withhold", ALL]);
    for (media_type, body) in [("text/plain", MARC), ("text/csv", SHEET)] {
        let response = app.write("POST", "/store", media_type, body);
        assert!(response.status < 300 && response.body.contains("Withheld"), "{response:?}");
    }
    assert!(app.write("PUT", "/store?default", "text/turtle", turtle(RDF)).status < 300);
    assert_withholds(&app);

    for update in [
        "INSERT DATA { :ivo foaf:gender 'Secret' ; :geschlecht 'Secret' }",
        "INSERT { ?who k:address 'Secret' } WHERE { ?who a k:Person }",
        // What is already there goes as soon as a later write shows what it is.
        "INSERT DATA { :ivo :kon 'Secret' ; k:variantName :was ; skos:altLabel 'Secret, I.' .
           :was k:nameString 'Secret, I.' } ;
         INSERT DATA { :kon owl:equivalentProperty :geschlecht . :is k:nameBeforeGenderChange :was }",
    ] {
        assert_eq!(app.update(update).status, 204);
        assert_withholds(&app);
    }
}

#[test]
fn commands_without_a_store_withhold() {
    let scratch = Scratch::new();
    let [rdf, marc, sheet] = files(&scratch);
    for arguments in [
        &["infer", &rdf, &marc, &sheet][..],
        &["check", &rdf, &marc, &sheet],
        &[
            "query",
            "SELECT * { ?s ?p ?o FILTER NOT EXISTS { ?s rdfs:isDefinedBy [] } FILTER isLiteral(?o) }",
            "--data",
            &rdf,
            &marc,
        ],
    ] {
        let run = kindred(&[arguments, &["--withhold", ALL]].concat(), "");
        assert!(
            run.out.contains("Velm, Orla") && !has_secret(&run.out),
            "{arguments:?}: {}",
            run.err
        );
    }
    let records = kindred(&["infer", "--withhold", ALL, &marc], "").out;
    assert!(records.contains("Quill, Ada") && !has_secret(&records), "{records}");
    let merged = kindred(&["infer", &marc], "").out;
    let again = kindred(&["infer", "--withhold", "former-names", "-"], merged).out;
    assert!(again.contains("Moor, Fred") && !again.to_lowercase().contains("fay"), "{again}");
    let namesake = turtle(&format!("{RDF} :other rdfs:label 'Secretname, Oskar' ."));
    let run = kindred(&["infer", "--withhold", "Former-Names", "-"], namesake);
    assert_eq!(Vec::from_iter(run.out.lines().filter(|line| line.contains("Oskar"))).len(), 1);
    assert!(run.out.contains("Secret 1"), "only what is chosen is withheld");
}

#[test]
fn an_agent_that_is_marked_as_a_former_name_keeps_all_but_the_marker() {
    let app = TestApp::empty(&["--withhold", "former-names,schema:birthDate"]);
    app.update(
        "INSERT DATA { :dee a k:Person ; rdfs:label 'Dee' ; <https://schema.org/birthDate> 1 }",
    );
    assert_eq!(app.update("INSERT DATA { :cy k:nameBeforeGenderChange :dee }").status, 204);
    assert!(app.ask(":dee rdfs:label 'Dee'") && !app.ask("{ :cy ?p ?o } UNION { :dee ?p 1 }"));
}

#[test]
fn a_choice_that_would_withhold_nothing_is_refused() {
    for (choice, hint) in
        [("gendre", "did you mean k:gender?"), ("x:y", "a property such as"), ("k:Person", "class")]
    {
        let run = kindred(&["infer", "--withhold", choice, "-"], "");
        assert!(run.status == 2 && run.err.contains(hint), "{run:?}");
    }
    let run = kindred(&["access-point", "--withhold", "dateOfBirth", "-"], "name,born\nA,1900\n");
    assert!(run.status == 2 && run.err.contains("take the column out"), "{run:?}");
    let run = kindred(&["reciprocate", "--withhold", "gender", "--dry-run", "-"], MARC);
    assert!(run.status == 2 && run.err.contains("cannot withhold"), "{run:?}");
}

#[cfg(feature = "rocksdb")]
mod on_disk {
    use super::*;
    use std::path::Path;

    fn files_with(folder: &Path, is_shown_by: fn(&str) -> bool) -> Vec<String> {
        let mut found = Vec::new();
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                found.extend(files_with(&path, is_shown_by));
            } else if is_shown_by(&String::from_utf8_lossy(&std::fs::read(&path).unwrap())) {
                found.push(path.display().to_string());
            }
        }
        found
    }

    fn files_with_secrets(folder: &Path) -> Vec<String> {
        files_with(folder, has_secret)
    }

    /// RocksDB packs its tables, which can hide a text that repeats another. These repeat nothing.
    #[test]
    fn no_table_keeps_what_is_withheld() {
        const HIDDEN: &str = "qZ7xW2vK9jF4bN8mR3tY6pL";
        const KEPT: &str = "hD5sG1cV0aU7eI2oQ9wX4zB";
        let scratch = Scratch::new();
        let store = scratch.path("db");
        let data = turtle(&format!(":a k:gender '{HIDDEN}' ; rdfs:label '{KEPT}' ."));
        let has_table = |files: Vec<String>| files.iter().any(|file| file.ends_with(".sst"));
        assert_eq!(kindred(&["load", "--store", &store, "-"], data).status, 0);
        assert!(has_table(files_with(store.as_ref(), |text| text.contains(HIDDEN))));

        assert_eq!(kindred(&["load", "--store", &store, "--withhold", "gender"], "").status, 0);
        assert!(has_table(files_with(store.as_ref(), |text| text.contains(KEPT))));
        assert_eq!(files_with(store.as_ref(), |text| text.contains(HIDDEN)), [""; 0]);
    }

    #[test]
    fn a_filled_store_loses_variant_names_whole_and_keeps_one_node_for_a_link() {
        let scratch = Scratch::new();
        let store = scratch.path("db");
        let load = |arguments: &[&str]| {
            assert_eq!(kindred(&[&["load", "--store", &store], arguments].concat(), "").status, 0);
        };
        let record = "=LDR  00000nz  a2200000n  4500\n=001  1\n=100  1\\$aAnn\n=400  1\\$iEarlier name:$aSecret\n";
        let link = "name,relationship,other,start,source\nAnn,employer,Mill,1901,Secret letter\n";
        load(&[&scratch.file("a.mrk", record), &scratch.file("b.csv", link)]);
        load(&["--withhold", "variantName,dcterms:source"]);
        load(&[&scratch.file("c.csv", "id,name,kind\nb1,Mill,corporate body\n")]);
        let export = kindred(&["export", "--store", &store], "").out;
        assert!(!has_secret(&export), "{export}");
        assert_eq!(export.matches("relationshipStart").count(), 1, "{export}");

        let app = TestApp::start(&["--store", &store]);
        let inferred = app.write("POST", "/infer", "text/plain", record);
        assert!(inferred.body.contains("Ann") && !has_secret(&inferred.body), "{inferred:?}");
    }

    #[test]
    fn a_later_vocabulary_brings_nothing_back() {
        let scratch = Scratch::new();
        let store = scratch.path("db");
        let link = "<urn:a> <https://library.example/terms/supervisor> <urn:secret> .";
        assert_eq!(
            kindred(&["load", "--store", &store, "--withhold", "teacher", "-"], link).status,
            0
        );
        assert!(has_secret(&kindred(&["export", "--store", &store], "").out));
        let vocabulary = crate::service::in_repository("tests/cases/own-terms/local.toml");
        kindred(&["load", "--store", &store, "--vocab", vocabulary.to_str().unwrap()], "");
        assert_eq!(files_with_secrets(store.as_ref()), [""; 0]);
    }

    #[test]
    fn a_filled_store_loses_what_it_held_and_remembers() {
        let scratch = Scratch::new();
        let [rdf, marc, sheet] = files(&scratch);
        let store = scratch.path("db");
        let app = TestApp::start(&["--store", &store, &rdf, &marc, &sheet]);
        assert_eq!(
            app.update("CREATE GRAPH :empty ; INSERT DATA { :ivo k:gender 'Secret' }").status,
            204
        );
        assert!(has_secret(&replies(&app)));
        drop(app);
        assert!(files_with_secrets(store.as_ref()).len() > 2);

        let refused = kindred(&["query", "--store", &store, "--withhold", "gender", "ASK {}"], "");
        assert!(refused.status == 2 && refused.err.contains("kindred load"), "{refused:?}");
        let failed = kindred(&["load", "--store", &store, "--withhold", ALL, "missing.ttl"], "");
        assert!(failed.status == 1 && has_secret(&kindred(&["export", "--store", &store], "").out));
        let run = kindred(&["load", "--store", &store, "--withhold", ALL], "");
        assert!(run.status == 0 && run.err.contains("Withheld"), "{run:?}");
        assert_eq!(files_with_secrets(store.as_ref()), [""; 0]);

        // With no flag, and also in a backup.
        let copy = scratch.path("copy");
        assert_eq!(kindred(&["backup", "--store", &store, &copy], "").status, 0);
        let spouse = scratch
            .file("d.mrk", "=LDR  00000nz  a2200000n  4500\n=001  a2\n=100  1\\$aOther, Bo\n");
        for files in [&[spouse.as_str()][..], &[&rdf, &marc, &sheet]] {
            let app = TestApp::start(&[&["--store", &copy], files].concat());
            assert_eq!(app.update("INSERT DATA { :ivo k:gender 'Secret' }").status, 204);
            assert_withholds(&app);
            assert!(app.ask("GRAPH :empty {}"));
        }
        assert_eq!(files_with_secrets(copy.as_ref()), [""; 0]);
        assert!(!has_secret(&kindred(&["export", "--store", &copy], "").out));

        assert_eq!(
            kindred(&["load", "--store", &copy, "--withhold", "none,address", &rdf], "").status,
            0
        );
        let export = kindred(&["export", "--store", &copy], "").out;
        assert!(export.contains("Secret 1") && !export.contains("Secret 4"));
    }
}

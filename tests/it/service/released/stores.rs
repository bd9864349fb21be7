//! The stores that releases made.

use super::*;
use std::collections::BTreeSet;
use std::process::Command;

const NEW_VERSION: &str = "=LDR  00000nz  a2200000n  4500
=001  n99000001
=003  DLC
=005  20250101000000.0
=010  \\\\$an 99000001
=100  1\\$aQuill, Adelaide,$d1901-1980
=500  1\\$wr$iTeacher:$aMarsh, Edwin

=LDR  00000nz  a2200000n  4500
=001  19
=003  XxVel
=110  2\\$aVelmora Works
";

fn unpacked(release: &Path, scratch: &Scratch) -> String {
    let mut tar = Command::new("tar");
    tar.args(["--no-same-owner", "-xzf"]).arg(release.join("store.tar.gz")).arg("-C");
    assert!(tar.arg(scratch.path("")).status().unwrap().success());
    scratch.path("store")
}

/// Format 1 could hold a language tag in upper case, which opening it mends.
fn lines(export: &str) -> BTreeSet<String> {
    export.lines().map(|line| line.replace("@en-GB", "@en-gb")).collect()
}

#[test]
fn a_released_store_opens_whole() {
    for release in releases() {
        let scratch = Scratch::new();
        let store = unpacked(&release, &scratch);
        let then = lines(&read(release.join("export.nq")));
        let stated = succeeds(&["export", "--store", &store, "--only", "stated"], "").out;
        let is_stated = |line: &&String| !line.contains("<urn:kindred:inferred>");
        assert_eq!(Vec::from_iter(&lines(&stated)), Vec::from_iter(then.iter().filter(is_stated)));
        assert!(!stated.contains("@en-GB"));

        let again = succeeds(&["export", "--store", &store], "");
        assert_eq!(again.err, "", "it is migrated once");
        let now = lines(&again.out);
        assert!(then.is_subset(&now), "lost: {:?}", &then - &now);
        let afresh = succeeds(&["infer", "--to", "nq", "--from", "nq", "-"], &stated).out;
        assert_eq!(now.len(), afresh.lines().count());
    }
}

#[test]
fn a_released_store_is_served_and_takes_updates() {
    for release in releases() {
        let scratch = Scratch::new();
        let store = unpacked(&release, &scratch);
        let app = TestApp::start(&["--store", &store]);
        assert!(app.ask("GRAPH :empty {} :bea :protege :todd . :anne k:student :cora"));
        assert_eq!(app.get("/search?q=quill", "*/*").json()["total"], 1);
        assert!(app.ask(":bea rdfs:label 'Bea Colour'@en-GB"));
        let agents = || rows(&app.query("SELECT ?agent { ?agent a k:Agent }")).len();
        let before = agents();

        apply(&app, "DELETE DATA { :todd k:parent :anne . :mentor owl:inverseOf :protege }");
        assert!(!app.ask("{ :anne k:child :todd } UNION { :bea :protege :todd }"));
        assert_eq!(app.write("POST", "/store?default", "text/plain", NEW_VERSION).status, 200);
        assert_eq!(agents(), before, "a new version, and the record of a placeholder");
        assert!(
            app.ask("[ rdfs:label 'Velmora Works' ; k:successor [ rdfs:label 'Velmora Mill' ] ]")
        );
        assert!(!app.ask("[] k:employee []"));
        assert_eq!(app.get("/search?q=adelaide", "*/*").json()["total"], 1);

        let written = dump(&app, "all");
        drop(app);
        assert_eq!(dump(&TestApp::start(&["--store", &store]), "all"), written);
    }
}

#[test]
fn a_backup_leaves_a_released_store_in_its_format() {
    for release in releases() {
        let scratch = Scratch::new();
        let store = unpacked(&release, &scratch);
        let copy = scratch.path("copy");
        let manifest = |folder: &str| {
            let text = read(format!("{folder}/kindred.json"));
            let mut fields: serde_json::Map<_, _> = serde_json::from_str(&text).unwrap();
            fields.remove("generation").unwrap();
            fields
        };
        let before = manifest(&store);
        succeeds(&["backup", "--store", &store, &copy], "");
        assert_eq!([manifest(&store), manifest(&copy)], [before.clone(), before]);
        let [original, copied] =
            [&store, &copy].map(|it| lines(&succeeds(&["export", "--store", it], "").out));
        assert_eq!(original, copied);
    }
}

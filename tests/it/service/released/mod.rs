//! The two promises: what a release offered is still there, and what it stored still opens.
//! `tests/released/record.py` writes the folder of each release.

mod library;
#[cfg(feature = "rocksdb")]
mod stores;

use super::*;

fn releases() -> Vec<PathBuf> {
    let folders = std::fs::read_dir(in_repository("tests/released")).unwrap();
    let folders = folders.map(|folder| folder.unwrap().path());
    let releases = Vec::from_iter(folders.filter(|folder| folder.join("surface.tsv").exists()));
    assert!(!releases.is_empty());
    releases
}

#[test]
fn every_released_flag_route_and_term_is_still_there() {
    let app = TestApp::empty(&[]);
    let routes = app.get("/openapi.json", "*/*").json();
    let vocabulary = app.get("/vocab.nt", "*/*").body;
    let mut helps = std::collections::HashMap::new();
    let surfaces =
        Vec::from_iter(releases().iter().map(|release| read(release.join("surface.tsv"))));
    let missing = surfaces.iter().flat_map(|surface| surface.lines()).filter(|line| {
        let [kind, place, name] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        let is_there = match kind {
            "flag" => {
                let command = Vec::from_iter(place.split_whitespace().chain(["--help"]));
                let help = helps.entry(place).or_insert_with(|| kindred(&command, "").out);
                help.split(|c: char| !c.is_alphanumeric() && c != '-').any(|word| word == name)
            }
            "route" => {
                let (method, path) = place.split_once(' ').unwrap();
                let parameters = routes["paths"][path][method]["parameters"].as_array();
                parameters.is_some_and(|all| name == "-" || all.iter().any(|it| it["name"] == name))
            }
            // The IRI of a version is answered by its own route, and no longer described.
            _ => match place.strip_prefix("https://w3id.org/kindred/vocab/") {
                Some(part) => app.get(&format!("/vocab/{part}"), "text/turtle").status == 200,
                None => vocabulary.contains(&format!("<{place}> <")),
            },
        };
        !is_there
    });
    assert_eq!(Vec::from_iter(missing), [""; 0]);
    assert_eq!(app.get("/vocab/1.0.0", "text/turtle").status, 200);
}

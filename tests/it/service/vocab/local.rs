//! An agency's own source file: its build, its faults, and the diff between its versions.

use super::*;

const SOURCE: &str = r#"[vocabulary]
name = "guild"
namespace = "http://example.org/"
prefix = "guild"
title = "Guild terms"

[[designator]]
term = "master"
label = "guild master"
definition = "The object trained the subject in a craft."
sentence = "{object} trained {subject}"
subject = ["k:Person"]
object = ["k:Person", "k:CorporateBody"]
sub_property_of = "k:teacher"

[designator.reciprocal]
term = "prentice"
label = "prentice"
definition = "The object learned a craft from the subject."
sentence = "{object} was trained by {subject}"

[[designator]]
term = "benchmate"
label = "benchmate"
definition = "The two shared a workbench."
sentence = "{object} shared a bench with {subject}"
subject = ["k:Person"]
object = ["k:Person"]
reciprocal = "benchmate"
"#;

fn edited(old: &str, new: &str) -> String {
    assert!(SOURCE.contains(old), "{old}");
    SOURCE.replacen(old, new, 1)
}

fn translated(language: &str, terms: &str) -> String {
    format!("{SOURCE}[[translation]]\nlanguage = \"{language}\"\n[translation.terms]\n{terms}\n")
}

/// Builds the source into the folder `name`, and returns that.
fn built(scratch: &Scratch, name: &str, source: &str, flags: &[&str]) -> String {
    let source = scratch.file(&format!("{name}.toml"), source);
    succeeds(&[&["vocab", "build", &source, "--out", &scratch.path(name)], flags].concat(), "");
    scratch.path(name)
}

#[test]
fn local_terms_build_under_ours_and_drive_inference() {
    let scratch = Scratch::new();
    let saved_on_windows = format!("\u{feff}{}", SOURCE.replace('\n', "\r\n"));
    succeeds(
        &[
            "vocab",
            "build",
            &scratch.file("guild.TOML", saved_on_windows),
            "--out",
            &scratch.path("out"),
        ],
        "",
    );
    for built in ["ttl", "jsonld", "rdf", "nt"]
        .map(|extension| scratch.path(&format!("out/guild.{extension}")))
    {
        let run = succeeds(
            &["infer", "--only-inferred", "--axioms", &built, "-"],
            turtle(":a :master :b ; :benchmate :c ."),
        );
        let inferred = statements(&run.out, RdfFormat::NTriples);
        for link in [
            ":b :prentice :a",
            ":a k:teacher :b",
            ":b k:student :a",
            ":c :benchmate :a",
            ":c k:relatedAgent :a",
        ] {
            assert!(inferred.contains(&link.to_owned()), "{built}: no {link} in {inferred:?}");
        }
    }
}

#[test]
fn each_fault_fails_the_build_with_its_file_line_and_cause() {
    let (symmetric, second) = ("reciprocal = \"benchmate\"", "label = \"prentice\"");
    let with = |line: &str, more: &str| edited(line, &format!("{line}\n{more}"));
    for (source, line, cause) in [
        (edited(symmetric, ""), 23, "benchmate has no reciprocal"),
        (edited(symmetric, "reciprocal = \"nobody\""), 23, "missing reciprocal"),
        (edited(symmetric, "reciprocal = \"master\""), 23, "one-sided reciprocal"),
        (edited(symmetric, "reciprocal = \"k:spouse\""), 23, "one-sided reciprocal"),
        (edited("label = \"benchmate\"", "label = \"Prentice\""), 23, "duplicate label"),
        (edited(second, "label = \"spouse\""), 17, "duplicate label"),
        (edited("term = \"benchmate\"", "term = \"master\""), 23, "master is already defined"),
        (with(second, "subject = [\"k:Family\"]"), 17, "the ends do not swap"),
        (with(second, "object = [\"k:Family\"]"), 8, "the ends do not swap"),
        (edited("object = [\"k:Person\"]", "object = [\"k:Family\"]"), 23, "the ends do not swap"),
        (with(second, "sub_property_of = \"k:teacher\""), 17, "the hierarchy is not mirrored"),
        (with(symmetric, "sub_property_of = \"k:parent\""), 23, "the hierarchy is not mirrored"),
        (
            edited("\"k:teacher\"", "\"prentice\""),
            8,
            "a cycle in the hierarchy: master > prentice > master",
        ),
        (edited("\"k:teacher\"", "\"k:taecher\""), 8, "did you mean k:teacher?"),
        (edited("definition = \"The two shared a workbench.\"", ""), 23, "has no definition"),
        (with(symmetric, "colour = \"red\""), 30, "colour"),
        (edited(second, "label = prentice"), 18, "string"),
        (
            edited("[\"k:Person\", \"k:CorporateBody\"]", "\"k:CorporateBody\""),
            8,
            "impossible ends",
        ),
        (translated("de", "prentise = \"Lehrbub\""), 33, "did you mean prentice?"),
        (translated("de", "prentice = \"Lehrer\""), 33, "duplicate label"),
        (translated("de", "master = { label = \"M\", sentence = \"M\" }"), 33, "in its sentence"),
        (translated("German", "master = \"Meister\""), 31, "is not a language tag"),
        (edited("Guild terms", ""), 1, "the title is empty"),
        (edited("http://example.org/", "example.org"), 1, "absolute IRI"),
        (edited("name = \"guild\"", "name = \"../guild\""), 1, "may hold only"),
    ] {
        let scratch = Scratch::new();
        let run = kindred(
            &["vocab", "build", &scratch.file("guild.toml", source), "--out", &scratch.path("out")],
            "",
        );
        let is_told =
            |told: &str| told.contains(&format!("guild.toml:{line}: ")) && told.contains(cause);
        assert!(
            run.status == 1 && run.err.lines().any(is_told),
            "no {cause:?} at line {line}: {run:?}"
        );
        assert!(!Path::new(&scratch.path("out")).exists(), "{cause}");
    }
}

#[test]
fn a_diff_fails_only_on_a_removal_or_a_changed_reciprocal() {
    let scratch = Scratch::new();
    let diff = |old: &str, new: &str| {
        let run = kindred(
            &["vocab", "diff", &scratch.file("old.toml", old), &scratch.file("new.toml", new)],
            "",
        );
        (run.status, run.out.replace(EX, ":"))
    };
    let shorter = &SOURCE[..SOURCE.rfind("[[designator]]").unwrap()];
    assert_eq!(diff(SOURCE, SOURCE), (0, String::new()));
    assert_eq!(diff(shorter, SOURCE), (0, "added    :benchmate\n".to_owned()));
    assert_eq!(diff(SOURCE, shorter), (1, "removed  :benchmate (breaking)\n".to_owned()));
    let relabelled = "changed  :master rdfs:label: \"guild master\"@en -> \"craft master\"@en\n";
    assert_eq!(diff(SOURCE, &edited("guild master", "craft master")), (0, relabelled.to_owned()));

    let paired =
        "[designator.reciprocal]\nterm = \"other\"\nlabel = \"other\"\ndefinition = \"The other.\"";
    let (status, changes) = diff(SOURCE, &edited("reciprocal = \"benchmate\"", paired));
    assert!(
        status == 1
            && changes.contains("changed  :benchmate reciprocal: :benchmate -> :other (breaking)"),
        "{changes}"
    );
}

#[test]
fn a_diff_reads_built_files_and_refuses_what_is_no_vocabulary() {
    let [sources, built] = ["vocab", "vocab/generated/kindred.rdf"]
        .map(|path| in_repository(path).display().to_string());
    assert_eq!(succeeds(&["vocab", "diff", &built, &sources], "").out, "");
    assert_fails(
        &kindred(&["vocab", "diff", "-", &built], turtle(":a :b :c .")),
        1,
        &["defines no class or property"],
    );
}

#[test]
fn a_diff_sees_every_key_in_sources_and_in_built_folders() {
    let scratch = Scratch::new();
    let with = |line: &str, more: &str| edited(line, &format!("{line}\n{more}"));
    let pair = "sub_property_of = \"k:teacher\"";
    let old = built(&scratch, "old", SOURCE, &[]);
    for (number, (source, change)) in [
        (with(pair, "one_way = true"), ":master one_way: false -> true"),
        (with(pair, "same_kind = true"), ":master same_kind: false -> true"),
        (with(pair, "advisory_ends = true"), ":prentice advisory_ends: false -> true"),
        (with(pair, "names_of = \"k:Family\""), ":master names_of: none -> Family"),
        (edited("shared a bench", "sat"), ":benchmate skos:example"),
        (
            with("prefix = \"guild\"", "created = 2026-01-02"),
            ": dcterms:created: none -> \"2026-01-02",
        ),
        (translated("sv", "master = \"mästare\""), ":master rdfs:label@sv: none -> \"mästare\"@sv"),
    ]
    .into_iter()
    .enumerate()
    {
        let new = built(&scratch, &format!("new{number}"), &source, &[]);
        let diff = |old: &str, new: &str| succeeds(&["vocab", "diff", old, new], "").out;
        let changes = diff(&format!("{old}.toml"), &format!("{new}.toml"));
        assert!(changes.replace(EX, ":").contains(&format!("changed  {change}")), "{changes}");
        assert_eq!(diff(&old, &new), changes);
        assert_eq!(diff(&new, &format!("{new}.toml")), "");
    }
}

#[test]
fn each_language_has_a_file_of_its_own() {
    let scratch = Scratch::new();
    let terms = "master = { label = [\"mästare\", \"läromästare\"], definition = \"Objektet lär ut.\" }\n\
                 \"k:parent\" = \"förälder\"";
    let folder = built(&scratch, "out", &translated("sv", terms), &[]);
    let swedish = statements(&read(format!("{folder}/guild.sv.ttl")), RdfFormat::Turtle);
    for statement in [":master rdfs:label \"mästare\"@sv", "k:parent rdfs:label \"förälder\"@sv"]
    {
        assert!(swedish.contains(&statement.to_owned()), "{swedish:?}");
    }
    assert_eq!(swedish.iter().filter(|statement| statement.starts_with(":master")).count(), 3);
    assert!(!read(format!("{folder}/guild.ttl")).contains("@sv"));

    let source = edited("prefix = \"guild\"", "prefix = \"guild\"\nlanguage = \"fr\"");
    let turtle = read(format!("{}/guild.ttl", built(&scratch, "french", &source, &[])));
    assert!(turtle.contains("\"guild master\"@fr") && !turtle.contains("@en"));
}

#[test]
fn a_site_has_a_page_at_each_term_and_no_broken_link() {
    let scratch = Scratch::new();
    let site = built(&scratch, "site", &edited("guild master", "<b>master"), &["--site"]);
    for page in ["", "master", "prentice", "benchmate"] {
        let folder = Path::new(&site).join(page);
        let html = read(folder.join("index.html"));
        assert!(!html.contains("<b>"));
        let links = html.split("href=\"").skip(1).filter_map(|rest| rest.split('"').next());
        let local = Vec::from_iter(links.filter(|link| !link.starts_with(['#', 'h'])));
        assert!(local.len() > 3, "{page}");
        local.iter().for_each(|link| assert!(folder.join(link).exists(), "{page}: {link}"));
    }
    let term = statements(&read(format!("{site}/master/index.ttl")), RdfFormat::Turtle);
    assert!(term.contains(&":master owl:inverseOf :prentice".to_owned()));
}

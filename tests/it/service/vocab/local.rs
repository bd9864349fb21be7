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

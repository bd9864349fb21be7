//! The conventions of other libraries than LC: who is who, and where links lead.

use std::collections::BTreeSet;

use super::{Run, case, kindred, load, record};
use crate::support::TestApp;

impl Run {
    /// Each agent that a record describes, as its IRI and its label.
    pub(super) fn agents(&self) -> BTreeSet<(&str, &str)> {
        let subjects = self.text().lines().filter(|line| line.contains(":controlNumber> "));
        let agents = subjects.filter_map(|line| line.split(' ').next());
        let labels = agents.flat_map(|agent| {
            let start = format!("{agent} <http://www.w3.org/2000/01/rdf-schema#label> \"");
            let rests = self.text().lines().filter_map(move |line| line.strip_prefix(&start));
            rests.map(move |rest| (agent.trim_matches(['<', '>']), rest.split('"').next().unwrap()))
        });
        labels.collect()
    }

    fn labels(&self) -> Vec<&str> {
        let mut labels: Vec<_> = self.agents().into_iter().map(|(_, label)| label).collect();
        labels.sort_unstable();
        labels
    }

    #[track_caller]
    pub(super) fn assert_states(&self, fact: &str) {
        assert!(self.stated().iter().any(|stated| stated == fact), "{fact}: {:#?}", self.stated());
    }

    fn has_placeholder(&self) -> bool {
        self.text().contains("<urn:kindred:placeholders>")
    }
}

#[test]
fn a_number_is_lcs_only_in_a_record_of_lcs_file() {
    let lc = "http://id.loc.gov/rwo/agents/n99887766";
    let nukat = "urn:kindred:agent/NUKAT/vtls000000901";
    assert_eq!(
        load(&[case("nukat-010.mrk")]).agents(),
        [(lc, "Invented, Harold"), (nukat, "Zmyślona, Halina")].into()
    );
    let canadiana = load(&[case("canadiana-001.mrk")]);
    assert_eq!(canadiana.agents(), [("urn:kindred:agent/ncf99887766", "Inventée, Maude")].into());
    assert!(!canadiana.text().contains("DLC"));

    let copy = record("7", &["003 OSt", "010 \\\\$an 99887766", "040 \\\\$aUk$dDLC", "100 1\\$aA"]);
    assert_eq!(load(&[copy]).agents(), [(lc, "A")].into());
    let unmarked = record("8", &["010 \\\\$an 99887766", "100 1\\$aZmyślona, Halina"]);
    load(&[unmarked, record("n99887766", &["100 1\\$aInvented, Harold"])])
        .assert_says("\"Invented, Harold\" (n99887766) and \"Zmyślona, Halina\" are one agent");
}

#[test]
fn records_that_plainly_differ_are_not_versions_of_one() {
    for (name, labels) in [
        ("dup-001.mrk", ["Marsh, Tobin", "Quill, Orla"]),
        ("no-001.mrk", ["Quill, Orla", "Quill, Orla"]),
    ] {
        let file = case(name);
        let together = load(&[&file]);
        assert_eq!(together.labels(), labels);
        together.assert_says("has the number of a record of someone else; both are kept");
        let (first, second) = file.split_once("\n\n").unwrap();
        let in_turn = load(&[load(&[first]).text(), second]);
        assert_eq!(in_turn.lines(), together.lines());
        assert_eq!(load(&[together.text(), &file]).lines(), together.lines());
    }
}

#[test]
fn a_changed_heading_is_a_new_version_where_anything_says_so() {
    let old = record("1 2019", &["024 7\\$a5$2viaf", "100 1\\$aQuill, Orla"]);
    for (head, fields, agents, warning) in [
        ("1", &["100 1\\$aQuill, Orla,$d1950-"][..], 1, ""),
        ("1", &["100 1\\$aVane, Isolde", "400 1\\$aQuill, Orla"], 1, ""),
        ("1", &["024 7\\$a5$2viaf", "100 1\\$aVane, Isolde"], 1, ""),
        ("1", &["100 1\\$aVane, Orla"], 1, "only the newer is kept"),
        ("1 2020 c", &["100 1\\$aVane, Isolde"], 1, "only the newer is kept"),
        ("1 2020 c", &["024 7\\$a6$2viaf", "100 1\\$aVane, Orla"], 2, "both are kept"),
        ("1", &["100 1\\$aVane, Isolde"], 2, "both are kept"),
        ("1", &["150 \\\\$aFerns"], 1, "both are kept"),
    ] {
        let new = record(head, fields);
        for run in [load(&[&old, &new]), load(&[load(&[&old]).text(), &new])] {
            assert_eq!(run.agents().len(), agents, "{fields:?}");
            assert_eq!(run.messages.contains("warning"), !warning.is_empty(), "{fields:?}");
            run.assert_says(warning);
        }
    }
}

#[test]
fn each_link_reaches_its_record_in_one_load_or_several() {
    for (name, facts) in [
        ("asteri-0.mrk", &["Tarn-seura | successor | Tarn-opisto (Velmora)"][..]),
        ("czech-7.mrk", &["Spolek Tarn | successor | Ústav Tarn (Velmora)"]),
        ("koha-9.mrk", &["Tarn Society | successor | Tarn Institute"]),
        (
            "indicator.mrk",
            &["Tarn Society | successor | Tarn Institute", "Tarn Society | founder | Velmora"],
        ),
        ("multi-1xx.mrk", &["Badui, Rina | spouse | בדוי, דן"]),
        ("024-dnb.mrk", &["Marsh, Tobin | spouse | Quill, Orla"]),
        ("gnd-9v.mrk", &["Erfunden, Adele | parent | Erfunden, Bruno"]),
        ("french-recip.mrk", &["Société Tarn | successor | Institut Tarn"]),
        ("gnd-redirect.mrk", &["Erfunden, Adele | relative | Erdacht, Bruno"]),
    ] {
        // Without the cancelled number, only the 682 leads on.
        let file = case(name).replace("=035  \\\\$z(DE-588)902\n", "");
        let run = load(&[&file]);
        facts.iter().for_each(|fact| run.assert_states(fact));
        assert!(!run.has_placeholder(), "{name}");
        let mut records: Vec<_> = file.split("\n\n").filter(|text| text.contains("LDR")).collect();
        for _ in 0..2 {
            let add = |export: String, record: &&str| load(&[&export, *record]).text().to_owned();
            let export = records.iter().fold(String::new(), add);
            assert_eq!(BTreeSet::from_iter(export.lines()), run.lines(), "{name}");
            records.reverse();
        }
    }
}

#[test]
fn a_heading_counts_for_more_than_a_local_subfield() {
    let file = [
        record("1", &["110 2\\$aA", "510 2\\$wb$aC$92"]),
        record("2", &["110 2\\$aB"]),
        record("3", &["110 2\\$aC"]),
    ];
    assert_eq!(load(&file).stated(), ["A | successor | C"]);
}

#[test]
fn a_remark_of_the_gnd_is_read_by_whole_words_and_kept_as_the_role() {
    let cases = [
        ("500 1\\$4bezf", "Vater", "parent"),
        ("500 1\\$4bezf", "Ehefrau seit 1790", "spouse"),
        ("500 1\\$4bezf", "Ehemann von 1790 bis 1795", "spouse"),
        ("500 1\\$4bezf", "2. Ehefrau (gesch.)", "spouse"),
        ("500 1\\$4bezf", "älterer Bruder", "sibling"),
        ("500 1\\$4bezf", "Sohn aus 1. Ehe", "child"),
        ("500 1\\$4bezf", "Großvater", "grandparent"),
        ("500 1\\$4bezf", "Grossvater mütterlicherseits", "grandparent"),
        ("500 1\\$4bezf", "Schwiegersohn", "childInLaw"),
        ("500 1\\$4bezf", "Ururgroßvater", "relative"),
        ("500 1\\$4bezf", "Pflege-Sohn", "relative"),
        ("500 1\\$4bezf", "Vater der Ehefrau", "relative"),
        ("500 1\\$4bezf", "Sohn von Goethes Schwester", "relative"),
        ("500 1\\$4bezf", "Vater oder Onkel", "relative"),
        ("500 1\\$4bezf", "Vater (vermutlich)", "relative"),
        ("500 1\\$4bezf", "Tochter, 2. Ehe", "child"),
        ("500 1\\$4bezf", "Nichte", "nephewOrNiece"),
        ("500 1\\$4bezf", "1.Ehefrau", "spouse"),
        ("500 1\\$4bezf", "Vater (Stiefvater)", "stepParent"),
        ("500 1\\$4bezf", "Freund von Vater und Mutter", "relative"),
        ("500 1\\$4bezf", "Onkel und Lehrer", "auntOrUncle teacher"),
        ("500 1\\$4bezb", "Lehrer", "teacher"),
        ("500 1\\$4bezb", "Schülerin", "student"),
        ("500 1\\$4bezb", "Schüler von", "teacher"),
        ("500 1\\$4bezb", "Vorgänger", "relatedAgent"),
        ("500 1\\$4pseu", "Vater", "alternateIdentity"),
        ("510 2\\$4affi", "Mitglied des Beirats", "memberOf"),
        ("510 2\\$4affi", "Direktorin 1901-1905", "chiefExecutiveOf"),
        ("510 2\\$4affi", "Leiter", "leaderOf"),
        ("510 2\\$4affi", "Professor", "employer"),
        ("510 2\\$4affi", "Arbeitgeber", "employer"),
    ];
    let fields = cases.iter().enumerate();
    let fields =
        fields.map(|(number, (field, remark, _))| format!("{field}$a{number}$9v:{remark}"));
    let fields: Vec<_> = ["100 1\\$aA".to_owned()].into_iter().chain(fields).collect();
    let stated = load(&[record("a", &Vec::from_iter(fields.iter().map(String::as_str)))]).stated();
    for (number, (_, remark, expected)) in cases.iter().enumerate() {
        let target = format!(" | {number}");
        let terms =
            stated.iter().filter_map(|fact| fact.strip_prefix("A | ")?.strip_suffix(&target));
        assert_eq!(Vec::from_iter(terms).join(" "), *expected, "{remark}");
        assert!(
            stated.iter().any(|fact| fact.ends_with(&format!("| role | {remark}"))),
            "{remark}"
        );
    }
}

#[test]
fn the_usual_terms_of_six_languages_are_known() {
    let cases = [
        ("Vorgaenger", "predecessor"),
        ("Prédécesseur :", "predecessor"),
        ("Sucesor:", "successor"),
        ("Edeltäjä:", "predecessor"),
        ("Hierarkkisesti ylempi:", "hierarchicalSuperior"),
        ("Efterföljare:", "successor"),
        ("Absorbed by:", "absorbingCorporateBody"),
        ("Merged with:", "mergee"),
        ("Ruler:", "leader"),
    ];
    for (words, term) in cases {
        let run = load(&[record("a", &["110 2\\$aA", &format!("510 2\\$wr$i{words}$aB")])]);
        assert_eq!(run.stated(), [format!("A | {term} | B")]);
    }
}

#[test]
fn other_scripts_and_other_authorities_give_names_and_iris() {
    let run = load(&[case("880.mrk")]);
    assert_eq!(
        run.stated(),
        [
            "Vydumkin, Lev | sameAs | <http://id.loc.gov/rwo/agents/n99887701>",
            "Vydumkin, Lev | spouse | Vydumkina, Anna",
            "Vydumkin, Lev | variantName | Vydumkin, Leo",
            "Vydumkin, Lev | variantName | Выдумкин, Лев",
        ]
    );
    let run = load(&[case("shared-024.xml")]);
    run.assert_states("Okkerby, Sunniva, 1901-1980 | sameAs | <http://viaf.org/viaf/999000222>");
    let same = "<http://id.loc.gov/rwo/agents/n2099000001> <https://w3id.org/kindred/terms/sameAs> <https://d-nb.info/gnd/9990002220>";
    assert!(run.text().contains(same));
    assert_eq!(run.agents().len(), 2);
}

#[test]
fn a_replaced_record_redirects() {
    let run = load(&[case("gnd-redirect.mrk")]);
    assert_eq!(run.labels(), ["Erdacht, Bruno", "Erfunden, Adele"]);
    assert!(run.text().contains(
        "<https://d-nb.info/gnd/902> <http://purl.org/dc/terms/isReplacedBy> <https://d-nb.info/gnd/903>"
    ));
}

#[test]
fn a_meeting_without_punctuation_gets_its_brackets() {
    assert_eq!(load(&[case("gnd-meeting.mrk")]).labels(), ["Tarn-Tagung (3. : 1999 : Velmora)"]);
}

#[test]
fn dates_come_from_the_heading_where_no_field_gives_them() {
    for (fields, expected) in [
        (&["100 1\\$aA,$d1880-1913."][..], "dateOfBirth 1880; dateOfDeath 1913"),
        (&["100 1\\$aA,$d1880?-"], "dateOfBirth 1880?"),
        (&["100 1\\$aA,$dnar. 1889"], "dateOfBirth 1889"),
        (&["100 1\\$aA,$d-approximately 1913"], "dateOfDeath 1913~"),
        (&["100 0\\$aA,$d384-322 B.C."], "dateOfBirth -0383; dateOfDeath -0321"),
        (&["100 0\\$aA,$dactive 1623-1645"], "periodOfActivity 1623-1645"),
        (&["100 1\\$aA$d(1901-1980)."], "dateOfBirth 1901; dateOfDeath 1980"),
        (&["100 1\\$aA,$d354?-430."], "dateOfBirth 0354?; dateOfDeath 0430"),
        (&["100 1\\$aA,$d1971-02"], "dateOfBirth 1971; dateOfDeath 2002"),
        (&["100 1\\$aA$d(19..-....)"], ""),
        (&["100 1\\$aA$d(17..-1825)"], "dateOfDeath 1825"),
        (&["100 1\\$aA,$dverksam 1500-1560"], "periodOfActivity 1500-1560"),
        (&["100 0\\$aA,$d12th-13th century"], ""),
        (&["046 \\\\$f1881-02-03", "100 1\\$aA,$d1880-"], "dateOfBirth 1881-02-03"),
    ] {
        let stated = load(&[record("a", fields)]).stated();
        let dates = stated.iter().map(|fact| fact.split_once(" | ").unwrap().1.replace(" |", ""));
        assert_eq!(Vec::from_iter(dates).join("; "), expected);
    }
}

#[test]
fn an_affiliation_keeps_its_dates_and_a_heading_its_reasons() {
    let app = TestApp::empty(&[]);
    let file = case("justify.mrk").replace("=667", "=373  \\\\$aTarn Mill$s1901$t1905\n=667");
    assert!(app.write("POST", "/store", "text/plain", file).status < 300);
    assert!(app.ask(
        "?agent k:dateOfBirth '1880' ; k:dateOfDeath '1913' ; k:affiliation 'Tarn Mill' ;
           k:preferredName/k:basisFor ?heading .
         ?heading rdfs:label 'Velm, Orla, 1880-1913' ; k:creatingAgency/rdfs:label 'ZZZ' ;
           k:governedBy/dcterms:bibliographicCitation 'RDA: Resource Description and Access' ;
           dcterms:source 'Consulted, and nothing found: Who was who' ;
           skos:editorialNote 'Not the same as Velm, Orla (Poet)' .
         [] k:relationshipFrom ?agent ; k:designator k:affiliation ;
           k:relationshipTo/rdfs:label 'Tarn Mill' ; k:relationshipStart '1901' ; k:relationshipEnd '1905'"
    ));
}

#[test]
fn a_deleted_oai_header_removes_its_record_where_the_identifier_tells_which() {
    let response =
        |records: &str| format!("<OAI-PMH><ListRecords>{records}</ListRecords></OAI-PMH>");
    let harvested = response(
        r#"<record><header><identifier>oai:tarn.example:AUT-7</identifier></header><metadata><record>
        <leader>00000nz  a2200000n  4500</leader><controlfield tag="001">jk0101</controlfield>
        <datafield tag="100" ind1="0"><subfield code="a">A</subfield></datafield>
        </record></metadata></record>"#,
    );
    let dump = [
        record("902", &["003 DE-101", "100 0\\$aB"]),
        record("12", &["100 0\\$aC"]),
        record("n00000001", &["100 0\\$aD"]),
    ]
    .concat();
    let stored = load(&[&harvested, &dump]);
    for (identifier, datestamp, left) in [
        ("oai:tarn.example:AUT-7", "2021-01-01", "BCD"),
        ("oai:dnb.de/authorities/902", "2021-01-01T10:00:00Z", "ACD"),
        ("oai:loc.example:n00000001", "", "ABC"),
        ("oai:dnb.de/authorities/902", "2019-01-01", "ABCD"),
        ("oai:other.example:12", "2021-01-01", "ABCD"),
        ("oai:other.example:jk0101", "2021-01-01", "ABCD"),
    ] {
        let deletion = response(&format!(
            r#"<record><header status="deleted"><identifier>{identifier}</identifier><datestamp>{datestamp}</datestamp></header></record>"#
        ));
        for run in [load(&[&deletion, &harvested, &dump]), load(&[stored.text(), &deletion])] {
            assert_eq!(run.labels().concat(), left, "{identifier}");
            assert_eq!(run.messages.contains("not applied"), identifier.contains("other"));
        }
    }
}

#[test]
fn aleph_sequential_is_read() {
    let file = case("aleph.seq");
    let agents = [("urn:kindred:agent/000000901", "Quill, Orla")].into();
    assert_eq!(load(&[&file]).agents(), agents);
    assert_eq!(load(&[file.replace("000000901 001   L 000000901\n", "")]).agents(), agents);
    assert_eq!(load(&[format!("{file}000000901 DEL   L $$aY\n")]).agents(), [].into());
    let damaged = format!("{file}000000902 LDR   L ^^^^^nz\n000000902 100\n");
    kindred("infer 0", &[damaged]).assert_says("record 2 at line 5: line 6: a line must have");
}

#[test]
fn unimarc_and_connexion_text_are_refused_by_name() {
    for (file, name) in [("unimarc.xml", "UNIMARC"), ("connexion.txt", "OCLC Connexion")] {
        for command in ["infer 0", "infer --lenient 0", "reciprocate --lenient --dry-run 0"] {
            let run = kindred(command, &[case(file)]);
            assert_eq!(run.status, Some(1), "{command}");
            run.assert_says(name);
        }
    }
}

#[test]
fn what_the_first_release_stored_takes_updates() {
    let export = case("696f0d0/export.nq");
    let file = case("696f0d0/records.mrk");
    let records: Vec<_> = file.split("\n\n").collect();
    let afresh = load(&[&file]);
    let updated = load(&[&export, &file]);
    assert_eq!(updated.agents(), afresh.agents());
    assert_eq!(updated.stated(), afresh.stated());

    // One record at a time, every link still reaches its record.
    let labels = load(&[&export]).labels().join("; ");
    for record in &records[..4] {
        let run = load(&[&export, *record]);
        assert_eq!(run.labels().join("; "), labels);
        run.assert_states("Inventée, Maude | spouse | Quill, Orla");
        assert_eq!(run.text().matches("<urn:kindred:placeholders>").count(), 2, "{record}");
    }
    let institute = record("12", &["003 XxKin", "110 2\\$aTarn Institute"]);
    assert!(!load(&[&export, &institute]).has_placeholder());
    let link = record("x", &["100 1\\$aX", "500 1\\$aQ.$1http://viaf.org/viaf/99887"]);
    load(&[&export, &link]).assert_states("X | relatedAgent | Quill, Orla");

    // What users have said follows an agent to its new IRI.
    let app = TestApp::empty(&[]);
    assert!(app.write("POST", "/store", "application/n-quads", &export).status < 300);
    app.update("INSERT { ?agent :note 1 } WHERE { ?agent rdfs:label 'Inventée, Maude' }");
    assert!(app.write("POST", "/store", "text/plain", &file).status < 300);
    assert!(app.ask("<urn:kindred:agent/ncf99887766> :note 1"));
    assert!(!app.ask("<http://id.loc.gov/rwo/agents/ncf99887766> ?p ?o"));
}

#[test]
fn a_shared_number_does_not_make_one_agent_of_two_whose_records_tell_them_apart() {
    let on_its_own = "008 200101n|\\azannaabn\\\\\\\\\\\\\\\\\\\\|n\\aaa\\\\\\\\\\d";
    let cooperative = on_its_own.replace("\\d", "\\c");
    let of_lc = record("n99887766", &["003 DLC", "100 1\\$aNovak, Jan"]);
    for (first, second) in [
        (
            record("1", &["003 DLC", "010 \\\\$an79000001", "100 1\\$aQuill, Orla"]),
            record("1 2021", &["003 DLC", "010 \\\\$an79000002", "100 1\\$aMarsh, Tobin"]),
        ),
        (
            record("1", &["010 \\\\$an79000001", "100 1\\$aStrauss, Johann"]),
            record("1 2021", &["010 \\\\$an79000002", "100 1\\$aStrauss, Johann,$d1825-1899"]),
        ),
        (
            record("n99887766", &[on_its_own, "040 \\\\$aWA U", "100 1\\$aKowalski, Jan"]),
            of_lc.clone(),
        ),
        (
            record(
                "v1",
                &[
                    "003 NUKAT",
                    &cooperative,
                    "010 \\\\$an99887766",
                    "040 \\\\$aWA U",
                    "100 1\\$aKowalski, Jan",
                ],
            ),
            of_lc.clone(),
        ),
    ] {
        assert_eq!(load(&[&first, &second]).agents().len(), 2, "{first}{second}");
    }
}

#[test]
fn a_link_may_be_only_a_local_number_and_follows_a_redirect() {
    let file = record("1", &["100 1\\$aA", "500 1\\$iSpouse:$92"])
        + &record("2 2020 x", &["100 1\\$aOld", "682 \\\\$03"])
        + &record("3", &["100 1\\$aB"]);
    load(&[file]).assert_states("A | spouse | B");
}

#[test]
fn a_revision_may_change_the_heading_and_an_identifier_at_once() {
    let file = record("55", &["024 7\\$a1$2viaf", "100 1\\$aVelm, Orla,$d1930-"])
        + &record(
            "55 2021",
            &["024 7\\$a2$2viaf", "100 1\\$aVelm, Orla,$d1930-2020", "400 1\\$aVelm, Orla,$d1930-"],
        );
    assert_eq!(load(&[file]).labels(), ["Velm, Orla, 1930-2020"]);
}

//! EAC-CPF 2010 and 2.0.

use super::*;

/// A record of 2010. `control` follows its number, and `rest` its identity.
pub fn record(number: &str, control: &str, kind: &str, name: &str, rest: &str) -> String {
    format!(
        "<eac-cpf xmlns='urn:isbn:1-931666-33-4' xmlns:xlink='http://www.w3.org/1999/xlink'>
<control><recordId>{number}</recordId>{control}</control>
<cpfDescription><identity><entityType>{kind}</entityType><nameEntry><part>{name}</part></nameEntry></identity>
{rest}</cpfDescription></eac-cpf>"
    )
}

fn relations(relations: &[(&str, &str, &str)]) -> String {
    let relation = |(attributes, name, rest): &(&str, &str, &str)| {
        format!(
            "<cpfRelation {attributes}><relationEntry>{name}</relationEntry>{rest}</cpfRelation>"
        )
    };
    format!("<relations>{}</relations>", relations.iter().map(relation).collect::<String>())
}

fn changed(date: &str) -> String {
    format!(
        "<maintenanceHistory><maintenanceEvent><eventDateTime standardDateTime='{date}'/></maintenanceEvent></maintenanceHistory>"
    )
}

#[test]
fn relations_go_by_arcrole_and_then_by_type() {
    let years = "<dateSet><dateRange><fromDate standardDate='1965-01-01'>1965</fromDate><toDate>1975</toDate></dateRange>
        <dateRange><fromDate>1980</fromDate><toDate>present</toDate></dateRange></dateSet>";
    let body = relations(&[
        ("cpfRelationType='temporal-later' xlink:href='X2'", "Direction", ""),
        ("cpfRelationType='hierarchical-parent'", "Ministère", years),
        (
            "cpfRelationType='hierarchical' xlink:arcrole='http://example.org/rcr#parentBodyOf'",
            "Atelier",
            "",
        ),
        (
            "cpfRelationType='associative' xlink:arcrole='foundedBy' xlink:role='http://example.org/Person'",
            "Meunier",
            "",
        ),
        (
            "cpfRelationType='associative' xlink:arcrole='grindsFor'",
            "Boulangerie",
            "<descriptiveNote><p>On</p><p>Mondays</p></descriptiveNote>",
        ),
        ("cpfRelationType='identity' xlink:href='https://example.org/mills'", "Mills Office", ""),
    ]);
    let loaded = load("a.xml", record("X1", "", "corporateBody", "Bureau", &body));
    loaded.assert_has(&[
        "Bureau | a | CorporateBody",
        "Bureau | identifier | X1",
        "Direction | predecessor | Bureau",
        "Bureau | hierarchicalSuperior | Ministère",
        "Ministère | a | CorporateBody",
        "Bureau | hierarchicalSubordinate | Atelier",
        "Bureau | founder | Meunier",
        "Meunier | a | Person",
        "Bureau | sameAs | https://example.org/mills",
    ]);
    loaded.assert_lacks("Mills Office");
    assert_eq!(
        loaded.relationships(),
        [
            "Bureau hierarchicalSuperior Ministère; start 1965-01-01; end 1975",
            "Bureau hierarchicalSuperior Ministère; start 1980",
            "Bureau relatedAgent Boulangerie; role grindsFor; On Mondays",
        ]
    );
    assert_says(&loaded.messages, "1 unknown term, which --aliases can define: \"grindsFor\" (1)");
}

#[test]
fn a_type_means_what_it_can_between_those_kinds() {
    let links = relations(&[
        ("cpfRelationType='family' xlink:role='person'", "Ivo", ""),
        ("cpfRelationType='family' xlink:role='family'", "Velms", ""),
        ("cpfRelationType='hierarchical-parent' xlink:role='corporateBody'", "Mill", ""),
    ]);
    let loaded = load("a.xml", record("1", "", "person", "Orla", &links));
    loaded.assert_has(&["Orla | relative | Ivo", "Orla | memberOf | Velms"]);
    assert_eq!(loaded.relationships(), ["Orla relatedAgent Mill; role hierarchical-parent"]);
}

#[test]
fn a_term_that_fits_only_the_other_way_round_is_turned() {
    let link = relations(&[("xlink:arcrole='memberOf' xlink:role='person'", "Ivo", "")]);
    load("a.xml", record("1", "", "family", "Velms", &link)).assert_has(&["Velms | member | Ivo"]);
}

#[test]
fn version_2_gives_names_dates_identifiers_and_target_roles() {
    let record = "<e:eac xmlns:e='https://archivists.org/ns/eac/v2'>
      <e:control maintenanceStatus='new'><e:recordId>https://example.org/orla</e:recordId>
        <e:sources><e:source><e:reference>Parish <e:span>book</e:span>s</e:reference></e:source></e:sources></e:control>
      <e:cpfDescription><e:identity><e:entityType value='person'/>
        <e:nameEntry status='alternative'><e:part>Orla V.</e:part></e:nameEntry>
        <e:nameEntrySet><e:nameEntry status='authorized'><e:part>Velm</e:part><e:part>Orla</e:part></e:nameEntry></e:nameEntrySet>
        <e:identityId localType='ISNI'>0000 0001 2345 678X</e:identityId></e:identity>
      <e:description><e:existDates><e:dateRange><e:fromDate standardDate='1901-03-02'/><e:toDate>ca. 1980</e:toDate></e:dateRange></e:existDates>
        <e:occupations><e:occupation><e:term>Miller &amp; baker</e:term></e:occupation></e:occupations>
        <e:places><e:place><e:placeName>Tarn</e:placeName><e:placeRole>Place of birth</e:placeRole></e:place></e:places></e:description>
      <e:relations>
        <e:relation><e:targetEntity targetType='person'><e:part>Velm, Ivo</e:part></e:targetEntity>
          <e:relationType>family</e:relationType><e:targetRole>father</e:targetRole></e:relation>
        <e:relation><e:targetEntity targetType='resource'><e:part>Her papers</e:part></e:targetEntity></e:relation>
      </e:relations></e:cpfDescription></e:eac>";
    let loaded = load("a", record);
    assert_eq!(
        loaded.quads.iter().find(|quad| quad.predicate == rdfs::LABEL).unwrap().subject.to_string(),
        "<https://example.org/orla>"
    );
    loaded.assert_has(&[
        "Velm, Orla | variantName | Orla V.",
        "Velm, Orla | dateOfBirth | 1901-03-02",
        "Velm, Orla | dateOfDeath | 1980~",
        "Velm, Orla | occupation | Miller & baker",
        "Velm, Orla | placeOfBirth | Tarn",
        "Velm, Orla | source | Parish books",
        "Velm, Orla | sameAs | https://isni.org/isni/000000012345678X",
        "Velm, Orla | parent | Velm, Ivo",
    ]);
    loaded.assert_lacks("Her papers");
}

#[test]
fn a_number_is_its_agencys_and_the_newest_version_counts() {
    let of = |agency: &str, date| {
        format!(
            "<maintenanceAgency><agencyCode>{agency}</agencyCode></maintenanceAgency>{}",
            changed(date)
        )
    };
    let to_2 =
        relations(&[("cpfRelationType='temporal-later' xlink:href='2.xml'", "Misspelt", "")]);
    let records = [
        record("1", &of("A", "2020"), "corporateBody", "Forge", &to_2),
        record("2", &of("A", "2021-05-01"), "corporateBody", "Mill", ""),
        record("2", &of("A", "2019-12-31"), "corporateBody", "Old mill", ""),
        record("2", &of("B", "2022"), "corporateBody", "Bakery", ""),
    ];
    let records: String = records
        .iter()
        .map(|record| format!("<record><header/><metadata>{record}</metadata></record>"))
        .collect();
    let loaded = load(
        "a.xml",
        format!(
            "<OAI-PMH><ListRecords><record><header status='deleted'/></record>{records}</ListRecords></OAI-PMH>"
        ),
    );
    loaded.assert_has(&["Forge | successor | Mill", "Bakery | a | CorporateBody"]);
    loaded.assert_lacks("Old mill");
    assert_says(&loaded.messages, "4 records: mapped 3 bodies; skipped 1 older version");
    assert_says(&loaded.messages, "1 OAI-PMH header is marked deleted");
}

#[test]
fn a_merged_record_leads_to_its_successor() {
    let merged = "<otherRecordId localType='http://example.org/term#MergedRecord'>https://example.org/old</otherRecordId>";
    let to_old = relations(&[(
        "xlink:arcrole='childOf' xlink:href='https://example.org/old'",
        "I. Velm",
        "",
    )]);
    let gone =
        relations(&[("cpfRelationType='identity' xlink:href='https://example.org/ivo'", "", "")]);
    let records = [
        record("https://example.org/ivo", merged, "person", "Ivo", ""),
        record("https://example.org/orla", "", "person", "Orla", &to_old),
        record(
            "https://example.org/twin",
            "<maintenanceStatus>deletedReplaced</maintenanceStatus>",
            "person",
            "Twin",
            &gone,
        ),
    ];
    let loaded = load("a.xml", format!("<records>{}</records>", records.concat()));
    loaded.assert_has(&[
        "Orla | parent | Ivo",
        "https://example.org/old | isReplacedBy | Ivo",
        "https://example.org/twin | isReplacedBy | Ivo",
    ]);
    loaded.assert_lacks("Twin");
}

#[test]
fn a_bad_record_is_named_and_lenient_keeps_the_others() {
    let good = record("1", "", "person", "Orla", "");
    for (bad, cause) in [
        (record("2", "", "person", "", ""), "the record \"2\" has no name"),
        (record("2", "", "robot", "Ivo", ""), "unknown entityType \"robot\""),
        (record("", "", "person", "", ""), "has no recordId and no name"),
        (record("2", "", "person", "Ivo&nbsp;V.", ""), "fault in line 3"),
    ] {
        let file = format!("<records>{bad}{good}</records>");
        assert_says(&refusal("a.xml", &file), "a.xml:4: ");
        let loaded = load_with(&["--lenient"], &[("a.xml", file.as_bytes())]);
        loaded.assert_has(&["Orla | a | Person"]);
        assert_says(&loaded.messages, cause);
    }
    let many =
        |last: &str| format!("<records>{}{last}{}</records>", good.repeat(30), good.repeat(30));
    let nameless = many(&record("2", "", "person", "", ""));
    assert_says(&refusal("a.xml", nameless), "a.xml:94: the record \"2\" has no name");
    assert_says(&refusal("a.xml", many("</stray>")), "a.xml:91: ");
    let latin_1 =
        many(&record("2", "", "person", "Zoë", "")).chars().map(|c| c as u8).collect::<Vec<_>>();
    let loaded = load_with(&["--lenient"], &[("a.xml", &latin_1)]);
    assert_says(&loaded.messages, "skipped a.xml:94: the record that ends here has bytes that");
    loaded.assert_lacks("Zo");
    assert_says(&refusal("a.xml", &good[..good.len() - 10]), "ends before");
    let deep = record("1", "", "person", "Orla", &"<p>".repeat(300));
    assert_says(&refusal("a.xml", deep), "limit of 256");
    let large = record("1", "", "person", "Orla", &format!("<p>{}</p>", "a".repeat(33 << 20)));
    assert_says(&refusal("a.xml", large), "a record is larger than the limit of 32 MiB");
}

#[test]
fn atoms_exports_load_as_atom_means_them() {
    let control = "<maintenanceStatus>deleted</maintenanceStatus>
        <localTypeDeclaration><citation>http://ica-atom.org/doc/RS-2#5.4</citation></localTypeDeclaration>";
    let names = "Parliament</part><authorizedForm>c</authorizedForm></nameEntry>
        <nameEntryParallel><nameEntry><part>Parlement</part><preferredForm>c</preferredForm></nameEntry>
        <authorizedForm>c</authorizedForm></nameEntryParallel><nameEntry><part>The House";
    let final_with_no_number = record("", control, "corporateBody", names, "");
    load("a.xml", final_with_no_number)
        .assert_has(&["Parliament | a | CorporateBody", "Parliament | variantName | Parlement"]);
}

#[test]
fn a_surname_comes_first_and_an_office_is_no_parent() {
    let name = "Ada</part><part localType='familyName'>Moss";
    let above = relations(&[
        ("cpfRelationType='hierarchical-parent'", "Ministry of Works", ""),
        ("cpfRelationType='hierarchical-parent' xlink:role='Person'", "Moss, Ida", ""),
    ]);
    let loaded = load("a.xml", record("X1", "", "person", name, &above));
    loaded.assert_has(&[
        "Moss, Ada | relatedAgent | Ministry of Works",
        "Moss, Ada | parent | Moss, Ida",
    ]);
    loaded.assert_lacks("parent | Ministry");
}

#[test]
fn namesakes_with_no_number_stay_apart_by_their_dates() {
    let born = |year| {
        let dates = format!(
            "<description><existDates><dateRange><fromDate>{year}</fromDate></dateRange></existDates></description>"
        );
        record("", "", "person", "Smith, John", &dates)
    };
    let loaded = load("a.xml", format!("<records>{}{}</records>", born(1801), born(1830)));
    assert_says(&loaded.messages, "Recognized 2 agents");
}

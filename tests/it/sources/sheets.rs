//! Sheets of agents and of links.

use super::*;

const LINKS: &str = "name,relationship,other,start,end,role,source
\"Thornquist, Edda\",parent,\"Thornquist, Maud\",,,,
\"Thornquist, Edda\",husband,Zoë Müller,1921-06-15,1930,,Parish book
\"Thornquist, Edda\",husband,Zoë Müller,1935,,second marriage,https://example.org/banns
";

#[test]
fn the_relationship_says_what_the_other_is() {
    let loaded = load("a.csv", LINKS);
    loaded.assert_has(&[
        "Thornquist, Edda | parent | Thornquist, Maud",
        "Thornquist, Maud | child | Thornquist, Edda",
        "Thornquist, Maud | a | Person",
    ]);
    assert_eq!(
        loaded.relationships(),
        [
            "Thornquist, Edda spouse Zoë Müller; start 1921-06-15; end 1930; source Parish book",
            "Thornquist, Edda spouse Zoë Müller; start 1935; role second marriage; source https://example.org/banns",
        ]
    );
}

#[test]
fn a_sheet_gives_the_same_however_it_is_saved() {
    let expected = load("a.csv", LINKS).facts();
    let separated = |by: &str| LINKS.replace(", ", "\0").replace(',', by).replace('\0', ", ");
    let utf16 =
        format!("\u{feff}{}", separated("\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (name, bytes) in [
        ("no-extension", LINKS.into()),
        (
            "a.csv",
            format!(
                "\u{feff}sep=;\r\nOur family;;\r\n\r\n{}",
                separated(";").replace('\n', "\r\n")
            )
            .into(),
        ),
        ("a.txt", utf16),
        ("a.csv", LINKS.chars().map(|c| c as u8).collect()),
        ("a.csv", LINKS.replace('\n', "\r").into()),
        ("a.csv", format!("```csv\n{}```\n", LINKS.replace(' ', "\u{a0}")).into()),
        ("a.csv", LINKS.replace("husband", "Ehemann").replace("parent", "mère").into()),
        (
            "a.csv",
            LINKS
                .replace("name,relationship", " Name ,RELATIONSHIP")
                .replace("1921-06-15", "15/06/1921")
                .into(),
        ),
        ("a.csv", LINKS.replace("1930", "1930.0").replace("1935,", "1935,N/A").into()),
        ("a.csv", [LINKS, ",,,\n", LINKS].concat().into_bytes()),
    ] {
        assert_eq!(load(name, &bytes).facts(), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn links_find_agents_by_id_or_by_name_in_any_order() {
    let agents = b"id,name,kind,born,other names,viaf,shoe size\np1,Edda,,2 March 1901,E. T.|Eddie,123,38\nmill,The Mill,organisation,,,,\n";
    let links = b"name,relationship,other\np1,employer,mill\nthe mill,founder,EDDA\n";
    let loaded = load_with(&[], &[("links.csv", links), ("agents.csv", agents)]);
    loaded.assert_has(&[
        "Edda | a | Person",
        "Edda | dateOfBirth | 1901-03-02",
        "Edda | variantName | Eddie",
        "Edda | identifier | p1",
        "Edda | sameAs | http://viaf.org/viaf/123",
        "The Mill | employee | Edda",
        "Edda | founderOf | The Mill",
    ]);
    assert_says(&loaded.messages, "2 links: mapped 2 links to records");
    assert_says(&loaded.messages, "unknown columns \"shoe size\"");
    assert_eq!(
        loaded.facts(),
        load_with(&[], &[("agents.csv", agents), ("links.csv", links)]).facts()
    );
}

#[test]
fn designators_may_be_columns() {
    let loaded =
        load("a.csv", "Name,Mother,Children,Parent 2\nEdda,Maud,Ivo; Orla,Osric\nLoner,,,\n");
    loaded.assert_has(&[
        "Maud | child | Edda",
        "Osric | child | Edda",
        "Ivo | parent | Edda",
        "Orla | parent | Edda",
        "Loner | a | Agent",
    ]);

    let loaded = load("a.csv", "name,born,parent\nEdda,1901,Maud\nEdda,1901,Osric\nMaud,1870,\n");
    loaded.assert_has(&[
        "Maud | child | Edda",
        "Osric | child | Edda",
        "Maud | dateOfBirth | 1870",
    ]);
}

#[test]
fn an_iri_names_an_agent_of_other_data() {
    let loaded =
        load("a.csv", "name,relationship,other\nhttps://example.org/edda,parent,n 79021164\n");
    loaded.assert_has(&["https://example.org/edda | parent | (DLC)n79021164"]);
    assert!(
        loaded
            .quads
            .iter()
            .any(|quad| quad.object.to_string() == "<http://id.loc.gov/rwo/agents/n79021164>")
    );
}

#[test]
fn atoms_columns_and_phrases_are_taken_as_they_are() {
    let agents =
        b"culture,typeOfEntity,authorizedFormOfName,datesOfExistence,descriptionIdentifier,status
en,Corporate body,Forge,1850 - 1900,A-1,Final\nen,Corporate body,Mill,1900 - Present,A-2,Draft\n";
    let links = b"subjectAuthorizedFormOfName,relationType,objectAuthorizedFormOfName,description,date,startDate,endDate,culture
Forge,is the predecessor of,Mill,,,,,en\nMill,is controlled by,Crown,By charter,1901 - 1950,1901-01-01,1950-12-31,en\n";
    let loaded = load_with(&[], &[("a.csv", agents), ("b.csv", links)]);
    loaded.assert_has(&[
        "Forge | successor | Mill",
        "Forge | dateOfTermination | 1900",
        "Mill | dateOfEstablishment | 1900",
    ]);
    assert_eq!(
        loaded.relationships(),
        [
            "Mill relatedAgent Crown; start 1901-01-01; end 1950-12-31; role is controlled by; By charter"
        ]
    );
    assert!(!loaded.messages.contains("unknown"), "{}", loaded.messages);
}

#[test]
fn a_bad_row_is_reported_by_row_and_cause() {
    let start = "name,kind,relationship,other,note\nEdda,,parent,Maud,\"two\nlines\"\n\n";
    for (row, cause) in [
        (",,parent,Maud", "there is no name"),
        ("Ivo,robot,parent,Maud", "the kind \"robot\" is not"),
        ("Ivo,,,Maud", "there is no relationship"),
        ("Ivo,,parent,", "there is no other agent"),
        ("Ivo,,parent,Thornquist, Maud,a note", "\"a note\" is past the last column"),
    ] {
        let sheet = format!("{start}{row}\nOrla,,parent,Edda\n");
        assert_says(&refusal("a.csv", &sheet), &format!("a.csv: row 4: {cause}"));
        let loaded = load_with(&["--lenient"], &[("a.csv", sheet.as_bytes())]);
        loaded.assert_has(&["Edda | child | Orla", "Edda | parent | Maud"]);
        loaded.assert_lacks("Ivo");
    }
    assert_says(
        &refusal("a.csv", format!("{start}Ivo,,parent,\"Maud\nOrla,,parent,Edda")),
        "row 4: a quote is never closed",
    );
    assert_says(&refusal("a.csv", "who,what\nEdda,Maud\n"), "needs a column called name");
    assert_says(&refusal("a.csv", "name,relationship,whom\n"), "none called other");
    assert_says(&refusal("a.csv", format!("name\n{}", "a".repeat(5 << 20))), "limit of 4 MiB");
}

#[test]
fn no_agent_is_lost_to_another_of_its_name_or_its_id() {
    assert_says(
        &refusal("a.csv", "name,born\nEdda,1901\nEdda,1950\n"),
        "row 3: row 2 describes \"Edda\" differently",
    );
    let files: [File; 2] = [("a.csv", b"id,name\n1,Edda\n"), ("b.csv", b"id,name\n1,The Mill\n")];
    assert_says(
        &kindred(&["infer", "a.csv", "b.csv"], &files).err,
        "b.csv: row 2: another sheet gives the id \"1\"",
    );

    let files: [File; 2] =
        [("a.csv", b"id,name\n1,Edda\n2,Edda\n"), ("b.csv", b"name,parent\nIvo,Edda\n")];
    assert_says(
        &load_with(&[], &files).messages,
        "b.csv: row 2: the link to \"Edda\" is ambiguous",
    );
}

#[test]
fn what_cannot_be_read_is_kept_as_given_with_a_warning() {
    let loaded = load("a.csv", "name,relationship,other,start\nEdda,parnet,Maud,01/02/1950\n");
    assert_eq!(loaded.relationships(), ["Edda relatedAgent Maud; date 01/02/1950 -; role parnet"]);
    assert_says(
        &loaded.messages,
        "row 2: warning: the relationship \"parnet\" is unknown, so it is a bare link; write \"parent\" if",
    );
    assert_says(
        &loaded.messages,
        "row 2: warning: \"01/02/1950\" can be read in more than one way",
    );
    assert_says(
        &load("a.csv", "name,born\nEdda,9152\n").messages,
        "the year 9152 may be a spreadsheet's day number",
    );
}

/// A workbook of sheets whose rows are XML. Style 1 is a date.
pub fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    let each = |line: fn(usize, &str) -> String| -> String {
        sheets.iter().enumerate().map(|(n, (name, _))| line(n + 1, name)).collect()
    };
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut parts = vec![
        (
            "_rels/.rels".to_owned(),
            format!(
                "<Relationships><Relationship Id='r' Type='{RELATIONS}/officeDocument' Target='xl/workbook.xml'/></Relationships>"
            ),
        ),
        (
            "xl/workbook.xml".into(),
            format!(
                "<workbook xmlns:r='{RELATIONS}'><sheets>{}</sheets></workbook>",
                each(|n, name| format!("<sheet name='{name}' sheetId='{n}' r:id='r{n}'/>"))
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!(
                "<Relationships>{}</Relationships>",
                each(|n, _| format!(
                    "<Relationship Id='r{n}' Type='{RELATIONS}/worksheet' Target='worksheets/sheet{n}.xml'/>"
                ))
            ),
        ),
        (
            "xl/styles.xml".into(),
            "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>"
                .into(),
        ),
    ];
    for (n, (_, rows)) in sheets.iter().enumerate() {
        parts.push((
            format!("xl/worksheets/sheet{}.xml", n + 1),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    packing::zip(&Vec::from_iter(parts.iter().map(|(name, xml)| (name.as_str(), xml.as_bytes()))))
}

fn row(number: u32, texts: &[&str], more: &str) -> String {
    let cells = texts.iter().map(|text| format!("<c t='inlineStr'><is><t>{text}</t></is></c>"));
    format!("<row r='{number}'>{}{more}</row>", cells.collect::<String>())
}

#[test]
fn every_sheet_of_a_workbook_is_read() {
    let agents = row(1, &["name", "id", "born"], "")
        + &row(2, &["Edda"], "<c><v>7</v></c><c s='1'><v>427</v></c>");
    let links = row(2, &["name", "relationship", "other"], "")
        + &row(3, &["Ivo", "mother"], "<c><v>7</v></c>");
    let sheets =
        [("Notes", row(1, &["Compiled in May"], "")), ("Agents", agents), ("Links", links.clone())];
    let loaded = load("a.xlsx", workbook(&sheets));
    loaded.assert_has(&["Edda | dateOfBirth | 1901-03-02", "Edda | child | Ivo"]);
    assert_says(&loaded.messages, "passed over the sheet \"Notes\"");

    let bad = workbook(&[("Links", links + &row(9, &["Orla", "mother"], ""))]);
    assert_says(&refusal("a.xlsx", bad), "a.xlsx, sheet \"Links\": row 9: there is no other agent");
    let dangling = workbook(&[("Links", "<row r='1'><c t='s'><v>99</v></c></row>".into())]);
    assert_says(&refusal("a.xlsx", dangling), "workbook");
}

#[test]
fn a_filler_is_no_identifier_and_no_agent() {
    let sheet = "name,kind,viaf,isni,father
Anne,person,1.02333E+08,12146438X,unknown
Bob,person,not found,0,#REF!
Cy,person,305145857812923000000,,Nan
Di,person,113.230.702,,0
Ed,person,about 113230702,,";
    let loaded = load("a.csv", sheet);
    let facts = loaded.facts();
    let stated = |property| {
        Vec::from_iter(
            facts.iter().filter(|fact| fact.contains(property) && !fact.starts_with("http")),
        )
    };
    assert_eq!(
        stated("| sameAs |"),
        [
            "Anne | sameAs | https://isni.org/isni/000000012146438X",
            "Di | sameAs | http://viaf.org/viaf/113230702"
        ]
    );
    assert_eq!(stated("| parent |"), ["Cy | parent | Nan"]);
    assert_says(&loaded.messages, "row 2: warning: \"1.02333E+08\" is no IRI");
    assert_says(&loaded.messages, "row 4: warning: 305145857812923000000 was rounded");
}

#[test]
fn everyday_verbs_keep_their_direction_and_guess_no_wrong_kind() {
    let sheet = "name,kind,relationship,other
Mill,,employs,Anne
Anne,,founded,Guild
Guild,,precedes,League
Anne,person,reports to,Bob
Sales,corporate body,parent,Mill";
    let loaded = load("a.csv", sheet);
    loaded.assert_has(&[
        "Anne | employer | Mill",
        "Guild | founder | Anne",
        "League | predecessor | Guild",
        "Anne | relatedAgent | Bob",
        "Sales | hierarchicalSuperior | Mill",
    ]);
    loaded.assert_lacks("Bob | a | CorporateBody");
}

#[test]
fn headers_may_be_german_or_french_and_a_name_may_have_two_columns() {
    load("a.csv", "Name;Beziehung;Andere\nHans;Vater;Karl").assert_has(&["Karl | child | Hans"]);
    for (sheet, name) in [
        ("first name,surname,name,born\nEve,Marsh,Eve Marsh,1950", "Eve Marsh"),
        ("first name,surname,born\nEve,Marsh,1950", "Marsh, Eve"),
        ("nombre,apellidos,born\nEva,Ruiz Gil,1950", "Ruiz Gil, Eva"),
        ("name,surname,born\nEve Marsh,Marsh,1950", "Eve Marsh"),
        ("name,first name,born,taught\n\"Marsh, E.\",Eve,1950,Latin", "Marsh, E."),
    ] {
        let loaded = load("a.csv", sheet);
        loaded.assert_has(&[&format!("{name} | dateOfBirth | 1950")]);
        loaded.assert_lacks("Latin");
    }
    load("a.csv", "Nom;Type\nMoulin;Collectivité").assert_has(&["Moulin | a | CorporateBody"]);
    load("a.csv", "Name,Vorname,Geboren\nMoss,Todd,1950\nMoss,Anne,1920\nIvo Moss,Ivo,1980")
        .assert_has(&[
            "Moss, Todd | dateOfBirth | 1950",
            "Moss, Anne | dateOfBirth | 1920",
            "Ivo Moss | dateOfBirth | 1980",
        ]);
}

//! What the headers of a sheet mean.

use crate::input::record::identifiers::is_authority;
use crate::input::record::{Aliases, Kind, Role, lookup_key};
use crate::vocab::Vocabulary;

/// A header may have this many rows above it.
pub(super) const HEADER_SEARCH_ROWS: usize = 20;

/// The cells of one row, and its number as a spreadsheet shows it.
pub(super) struct Row {
    pub number: u64,
    pub cells: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Column {
    Name,
    Surname,
    GivenName,
    Id,
    Kind,
    /// Whose ids these are.
    Institution,
    Variants,
    /// An authority's numbers, or with no authority any IRIs.
    SameAs(String),
    Existence,
    /// One of Kindred's, by its local name.
    Attribute(&'static str),
    /// The header is a relationship, and the cells name the other agents.
    Designator(String),
    Relationship,
    Other,
    OtherId,
    OtherKind,
    Start,
    End,
    Date,
    Role,
    Source,
    /// Known, and of no use here.
    Ignored,
    Unknown,
}

/// The columns of every sheet. AtoM's names are among them.
fn of_any_sheet(key: &str) -> Option<Column> {
    Some(match key {
        "name"
        | "fullname"
        | "preferredname"
        | "label"
        | "heading"
        | "agent"
        | "subject"
        | "authorizedformofname"
        | "subjectauthorizedformofname"
        | "sourceauthorizedformofname"
        | "nom"
        | "nombre" => Column::Name,
        "surname" | "lastname" | "nachname" | "apellido" | "apellidos" => Column::Surname,
        "firstname" | "givenname" | "forename" | "vorname" | "prenom" => Column::GivenName,
        "id" | "identifier" | "iri" | "uri" | "nameid" | "subjectid" | "descriptionidentifier" => {
            Column::Id
        }
        "kind" | "type" | "entitytype" | "typeofentity" | "namekind" | "subjectkind"
        | "subjecttype" | "typ" | "tipo" => Column::Kind,
        "relationship" | "relation" | "relationshiptype" | "relationtype" | "designator"
        | "predicate" | "beziehung" | "relacion" => Column::Relationship,
        "institutionidentifier" => Column::Institution,
        "variant"
        | "variants"
        | "variantname"
        | "variantnames"
        | "othernames"
        | "alias"
        | "aliases"
        | "alsoknownas"
        | "parallelformsofname"
        | "standardizedformsofname"
        | "otherformsofname" => Column::Variants,
        "sameas" => Column::SameAs(String::new()),
        "source" | "sources" => Column::Source,
        "datesofexistence" | "lifedates" => Column::Existence,
        "born" | "birth" | "birthdate" | "birthyear" | "geboren" | "naissance" | "nacimiento" => {
            Column::Attribute("dateOfBirth")
        }
        "died" | "death" | "deathdate" | "deathyear" | "gestorben" | "deces" | "fallecimiento" => {
            Column::Attribute("dateOfDeath")
        }
        "founded" | "established" => Column::Attribute("dateOfEstablishment"),
        "dissolved" | "ended" => Column::Attribute("dateOfTermination"),
        "fullerform" => Column::Attribute("fullerFormOfName"),
        "biography" => Column::Attribute("history"),
        "place" | "places" | "placeaccesspoints" => Column::Attribute("associatedPlace"),
        "occupations" | "actoroccupations" => Column::Attribute("occupation"),
        "functions" | "subjectaccesspoints" => Column::Attribute("fieldOfActivity"),
        "legalstatus" => Column::Attribute("typeOfCorporateBody"),
        "mandates" | "internalstructures" | "generalcontext" | "corporatebodyidentifiers" => {
            Column::Attribute("otherInformation")
        }
        ""
        | "culture"
        | "rules"
        | "status"
        | "levelofdetail"
        | "revisionhistory"
        | "maintenancenotes"
        | "actoroccupationnotes"
        | "digitalobjectpath"
        | "digitalobjecturi" => Column::Ignored,
        _ => return None,
    })
}

/// The columns of a sheet with one link to a row.
fn of_links(key: &str) -> Option<Column> {
    Some(match key {
        "person" | "from" => Column::Name,
        "category" => Column::Relationship,
        "other"
        | "othername"
        | "object"
        | "target"
        | "to"
        | "relatedname"
        | "objectauthorizedformofname"
        | "targetauthorizedformofname"
        | "andere"
        | "autre"
        | "otro" => Column::Other,
        "otherid" | "objectid" | "targetid" => Column::OtherId,
        "otherkind" | "othertype" | "objectkind" | "objecttype" | "targetkind" | "targettype" => {
            Column::OtherKind
        }
        "start" | "startdate" | "since" | "begin" => Column::Start,
        "end" | "enddate" | "until" => Column::End,
        "date" | "dates" => Column::Date,
        "role" | "description" | "note" | "notes" => Column::Role,
        _ => return None,
    })
}

fn of_agents(header: &str, key: &str, aliases: &Aliases) -> Column {
    let authority = key.strip_suffix("id").filter(|name| is_authority(name)).unwrap_or(key);
    let attribute =
        aliases.meanings(header).into_iter().find(|meaning| meaning.role == Role::Attribute);
    let attribute =
        attribute.and_then(|meaning| Vocabulary::in_force().term(meaning.term.as_ref()));
    let singular = if key == "children" { "child" } else { key.strip_suffix('s').unwrap_or(key) };
    // "Parent 1" and "Parent 2" are both parents.
    let unnumbered = key.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_link = |words: &&str| aliases.relationship(words, Kind::Agent, Kind::Agent).is_some();
    match (attribute, [header, singular, unnumbered].into_iter().find(is_link)) {
        _ if is_authority(authority) => Column::SameAs(authority.to_owned()),
        _ if key == "dates" => Column::Existence,
        _ if key == "family" => Column::Designator("member of".into()),
        _ if key == "person" => Column::Name,
        // Under these stand a date, a subject or a yes more often than an agent.
        _ if ["employed", "owned", "preceded", "succeeded", "taught", "teaches"].contains(&key) => {
            Column::Unknown
        }
        (_, Some(words)) => Column::Designator(words.to_owned()),
        (Some(term), _) => Column::Attribute(&term.name),
        _ => Column::Unknown,
    }
}

/// The meaning of each cell, if the row is a header: it has a column that says who a row is about.
pub(super) fn of_header(cells: &[String], aliases: &Aliases) -> Option<Vec<Column>> {
    let keys: Vec<_> = cells.iter().map(|cell| lookup_key(cell)).collect();
    let has = |wanted: &[Column]| {
        keys.iter()
            .filter_map(|key| of_links(key).or(of_any_sheet(key)))
            .any(|column| wanted.contains(&column))
    };
    if !has(&[Column::Name, Column::Surname, Column::Id]) {
        return None;
    }
    let is_of_links = has(&[Column::Relationship]) && has(&[Column::Other, Column::OtherId]);
    let column = |(header, key): (&String, &String)| {
        let known = of_links(key).filter(|_| is_of_links).or(of_any_sheet(key));
        known.unwrap_or_else(|| of_agents(header, key, aliases))
    };
    let mut columns: Vec<_> = cells.iter().zip(&keys).map(column).collect();
    if !columns.contains(&Column::Name)
        && let Some(surname) = columns.iter_mut().find(|column| **column == Column::Surname)
    {
        *surname = Column::Name;
    }
    // Of "name" and "label", or of "id" and "uri", the first counts.
    for single in [Column::Name, Column::Id, Column::Kind, Column::Relationship, Column::Other] {
        columns
            .iter_mut()
            .filter(|column| **column == single)
            .skip(1)
            .for_each(|column| *column = Column::Unknown);
    }
    let has_links =
        is_of_links || columns.iter().any(|column| matches!(column, Column::Designator(_)));
    (columns.contains(&Column::Name) || has_links && columns.contains(&Column::Id))
        .then_some(columns)
}

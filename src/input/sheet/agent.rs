//! The record of the agent that a row describes.

use super::cells::{Cells, Layout, iri, is_blank, values};
use super::columns::Column;
use crate::input::intake::Intake;
use crate::input::record::identifiers::{outside_iri, web_address};
use crate::input::record::text::one_line;
use crate::input::record::{
    Attributes, Description, Heading, Identity, Kind, Period, Record, Value, Variant, name_number,
};
use crate::vocab::ns::dcterms;

/// Whose ids a sheet's are, unless it names an institution.
const SOURCE: &str = "sheet";

/// Where the row gives no kind, an attribute such as a date of birth may.
fn kind_by_attributes(cells: &Cells) -> Kind {
    let filled = cells.all().filter(|(_, cell)| !is_blank(cell.trim()));
    let mut kinds = filled.filter_map(|(column, _)| match column {
        Column::Attribute(name) => Some(Attributes::kind_that_has(name)),
        _ => None,
    });
    kinds.find(|kind| *kind != Kind::Agent).unwrap_or(Kind::Agent)
}

/// A spreadsheet keeps 15 digits of a number, and VIAF's have up to 22.
fn is_rounded(number: &str) -> bool {
    number.len() > 18
        && number.bytes().all(|byte| byte.is_ascii_digit())
        && number[15..].bytes().all(|byte| byte == b'0')
}

pub(super) fn agent(
    cells: &mut Cells,
    kind: Kind,
    name: String,
    id: &str,
    intake: &Intake,
) -> Record {
    let kind = if kind == Kind::Agent { kind_by_attributes(cells) } else { kind };
    let mut description = Description::default();
    let mut attributes = Attributes::new(kind);
    for (column, cell) in cells.all().filter(|(_, cell)| !is_blank(cell.trim())) {
        match column {
            Column::Variants => description.variants.extend(values(cell).map(Variant::plain)),
            Column::SameAs(authority) => {
                for value in values(cell) {
                    match outside_iri(value.trim_end_matches(".0"), authority) {
                        Some(_) if is_rounded(&value) => cells.warnings.push(format!(
                            "{value} was rounded by a spreadsheet, so it is left out; format the column as text"
                        )),
                        Some(iri) => description.same_as.push(iri),
                        None => cells.warnings.push(format!(
                            "{value:?} is no IRI and no authority's number, so it is left out"
                        )),
                    }
                }
            }
            Column::Existence => match Period::parse(&one_line(cell)) {
                Some(period) => attributes.add_existence(period),
                None => attributes.add("associatedDate", one_line(cell)),
            },
            Column::Attribute(name) if Layout::holds_dates(column) => {
                attributes.add_date(name, &cells.date(one_line(cell)));
            }
            Column::Attribute(name) => {
                let texts = cell.split('|').map(one_line).filter(|text| !is_blank(text));
                texts.for_each(|text| attributes.add(name, text));
            }
            _ => {}
        }
    }
    if !cells.layout.columns.contains(&Column::Relationship) {
        for source in cells.sources() {
            let value = if web_address(&source).is_some() {
                Value::Node(source)
            } else {
                Value::Text(source)
            };
            attributes.state(dcterms::SOURCE.as_str(), value);
        }
    }
    description.attributes = attributes.finish();
    Record { identity: identity(cells, Heading::new(kind, name), id, intake), description }
}

fn identity(cells: &Cells, heading: Heading, id: &str, intake: &Intake) -> Identity {
    let institution = cells.text(&Column::Institution);
    let source = if institution.is_empty() { SOURCE } else { &institution };
    if id.is_empty() {
        let label = heading.label.clone();
        let number = name_number(&heading.key);
        let identity = Identity::numbered(source, &number, Ok(heading), intake.minter);
        return Identity { control_number: label, identifiers: Vec::new(), ..identity };
    }
    let mut identity = Identity::numbered(source, id, Ok(heading), intake.minter);
    if let (Ok(agent), Some(iri)) =
        (&mut identity.agent, iri(id).filter(|_| id.starts_with("urn:")))
    {
        agent.iri = iri.as_str().to_owned();
    }
    // Nobody cites an id as the sheet's.
    identity.identifiers.retain(|identifier| !identifier.starts_with("(sheet)"));
    identity
}

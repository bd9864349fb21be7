//! The attributes in `description`, and the sources in `control`.

use super::tree::Element;
use super::values::{When, dates, local_name};
use crate::input::record::identifiers::web_address;
use crate::input::record::{Attribute, Attributes, Kind, Period, Value};
use crate::vocab::ns::dcterms;

pub(super) fn attributes(part: Element, control: Element, kind: Kind) -> Vec<Attribute> {
    let mut attributes = Attributes::new(kind);
    for element in part.child("description").into_iter().flat_map(Element::children) {
        // Each may stand alone, or in an element that has its name in the plural.
        for element in std::iter::once(element).chain(element.children()) {
            read(element, kind, &mut attributes);
        }
    }
    for source in control.descendants_named("source") {
        let address =
            source.attribute("href").or_else(|| source.child("reference")?.attribute("href"));
        let address = address.and_then(web_address).map(|iri| Value::Node(iri.as_str().into()));
        for value in address.into_iter().chain([Value::Text(source.text())]) {
            attributes.state(dcterms::SOURCE.as_str(), value);
        }
    }
    attributes.finish()
}

fn local_type(element: Element) -> String {
    element.attribute("localType").map(local_name).unwrap_or_default().to_lowercase()
}

fn read(element: Element, kind: Kind, attributes: &mut Attributes) {
    let (name, values) = match element.name() {
        "existDates" => return read_existence(element, kind, attributes),
        "biogHist" => return attributes.add("history", element.text()),
        "occupation" => ("occupation", "term"),
        "function" => ("fieldOfActivity", "term"),
        "legalStatus" => ("typeOfCorporateBody", "term"),
        "languageUsed" => ("languageUsed", "language"),
        "localDescription" => match local_type(element).as_str() {
            "gender" | "sex" => ("gender", "term"),
            _ => return,
        },
        "place" if element.child("placeName").is_some() => (place_attribute(element), "placeName"),
        "place" => (place_attribute(element), "placeEntry"),
        _ => return,
    };
    element.children_named(values).for_each(|value| attributes.add(name, value.text()));
}

fn place_attribute(place: Element) -> &'static str {
    let role = place.child("placeRole");
    let term = role.and_then(|role| role.attribute("valueURI")).unwrap_or_default();
    let words = [&role.map(Element::text).unwrap_or_default(), term, &local_type(place)]
        .concat()
        .to_lowercase();
    let says = |stems: &[&str]| stems.iter().any(|stem| words.contains(stem));
    if says(&["birth", "born", "naissance", "geburt"]) {
        "placeOfBirth"
    } else if says(&["death", "died", "décès", "sterbe"]) {
        "placeOfDeath"
    } else if says(&["residence", "résidence", "headquarters", "siège", "sitz"]) {
        "placeOfResidence"
    } else {
        "associatedPlace"
    }
}

fn read_existence(existence: Element, kind: Kind, attributes: &mut Attributes) {
    for (element, when) in dates(existence) {
        let types =
            [local_type(element), element.children().next().map(local_type).unwrap_or_default()];
        let is =
            |words: &[&str]| types.iter().any(|local_type| words.contains(&local_type.as_str()));
        match when {
            When::Range(start, end) if is(&["active", "activity", "flourished"]) => {
                attributes.add("periodOfActivity", format!("{start}/{end}"));
            }
            When::Range(start, end) => attributes.add_existence(Period::new(&start, &end)),
            When::Date(date) if is(&["birth", "born", "begin", "start", "establishment"]) => {
                attributes.add_existence(Period::new(&date, ""));
            }
            When::Date(date) if is(&["death", "died", "end", "termination"]) => {
                attributes.add_existence(Period::new("", &date));
            }
            When::Date(date) => match Period::parse(&date).filter(|_| kind != Kind::Agent) {
                Some(period) => attributes.add_existence(period),
                None => attributes.add_date("associatedDate", &date),
            },
        }
    }
}

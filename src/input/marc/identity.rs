//! Which record this is, which version, and whom it describes.

use super::record::Record;
use crate::input::record::identifiers::{
    AUTHORITIES, authority_iri, canonical, escaped, is_lc_name, record_key,
};
use crate::input::record::text::{clean, without_blanks};
use crate::input::record::{Agent, Heading, Identity, Kind, Minter, NoAgent, NotAName, version};

pub(super) fn identity(record: &Record, minter: &Minter) -> Identity {
    let heading = heading(record);
    let (mut identifiers, mut former_identifiers) = identifiers(record);
    let first_of = |tag| record.fields().find(|field| field.tag == tag)?.first('a');
    let control_number = record.control_number();
    let control_number =
        control_number.or_else(|| first_of("010").or(first_of("035")).map(without_blanks));
    let control_number = control_number.filter(|number| !number.is_empty());
    let is_lc = control_number.as_deref().is_some_and(is_lc_name);
    let source = record.control("003").map(clean);
    let source = source.as_deref().or(is_lc.then_some("DLC"));

    // The record's own number goes first, so that it decides the IRI.
    let own = control_number.as_deref().and_then(|number| canonical(number, source));
    identifiers.splice(..0, own);
    let control_number = control_number.unwrap_or_else(|| {
        let field = record.heading();
        field.map(super::heading::label).unwrap_or_default()
    });
    let key = match source {
        Some(source) => record_key(source, &control_number),
        None => escaped(&control_number).to_string(),
    };
    let agent = heading.map(|heading| {
        // GND's own records may cite an LC number too.
        let order = if source == Some("DE-101") { [1, 0] } else { [0, 1] };
        let mut preferred = order.iter().flat_map(|&index| {
            identifiers
                .iter()
                .filter(move |identifier| identifier.starts_with(AUTHORITIES[index].0))
        });
        let iri = preferred.find_map(|identifier| authority_iri(identifier));
        Agent { iri: iri.unwrap_or_else(|| minter.agent(&key)), heading }
    });
    for list in [&mut identifiers, &mut former_identifiers] {
        list.sort_unstable();
        list.dedup();
    }
    let version = version(record.control("005").unwrap_or_default());
    Identity {
        key,
        control_number,
        source: source.map(str::to_owned),
        version,
        identifiers,
        former_identifiers,
        agent,
    }
}

fn heading(record: &Record) -> Result<Heading, NoAgent> {
    if b"dsx".contains(&record.leader_at(5)) {
        return Err(NoAgent::Deleted);
    }
    let field = record.heading();
    let heading =
        field.map_or(Err(NotAName::Empty), super::heading::heading).map_err(NoAgent::Heading)?;
    match (record.fixed(9), record.fixed(14)) {
        (Some(b'b' | b'c'), _) => Err(NoAgent::Reference),
        // A place that cannot be a main entry is a river or a region, not a government.
        (_, Some(b'b')) if heading.kind == Kind::Jurisdiction => {
            Err(NoAgent::Heading(NotAName::Subject))
        }
        _ => Ok(heading),
    }
}

/// The current and the cancelled identifiers in 010, 035 and 024, in that order.
fn identifiers(record: &Record) -> (Vec<String>, Vec<String>) {
    let (mut current, mut former) = (Vec::new(), Vec::new());
    for tag in ["010", "035", "024"] {
        for field in record.fields().filter(|field| field.tag == tag) {
            let source = if tag == "010" { Some("DLC") } else { field.first('2') };
            for (code, value) in field.subfields() {
                match code {
                    'a' | '0' | '1' => current.extend(canonical(value, source)),
                    'z' => former.extend(
                        canonical(value, source).filter(|old| authority_iri(old).is_some()),
                    ),
                    _ => {}
                }
            }
        }
    }
    (current, former)
}

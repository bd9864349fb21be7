//! Which record this is, which version, and whom it describes.

use super::heading::label;
use super::numbers::{Citing, is_from_lc};
use super::record::{Field, Record};
use crate::input::record::identifiers::{
    AUTHORITIES, authority_iri, canonical, escaped, has_lc_shape, is_lc_name, record_key,
};
use crate::input::record::text::{clean, without_blanks};
use crate::input::record::{
    Agent, Clues, Heading, Identity, Kind, Minter, NoAgent, NotAName, Traits, version,
};

/// The sources that give no number twice.
const NATIONAL_SOURCES: [&str; 3] = ["DLC", "DE-101", "DE-588"];

/// What Koha puts into 003 in every library that does not change it.
const KOHA_DEFAULT: &str = "OSt";

pub(super) fn identity(record: &Record, minter: &Minter) -> Identity {
    let number = number(record);
    let stated_source = record.control("003").map(clean);
    let is_from_lc = is_from_lc(record, stated_source.as_deref());
    let is_lc_number = is_from_lc && number.as_deref().is_some_and(is_lc_name);
    let source = stated_source.as_deref().or(is_lc_number.then_some("DLC"));
    let lc_shaped = number.as_deref().filter(|number| has_lc_shape(number));
    let mimics_lc = !is_from_lc && (lc_shaped.is_some() || record.field("010").is_some());
    let citing = Citing { source, mimics_lc, minter };
    let former_key = lc_shaped.filter(|_| source.is_none()).map(|number| record_key("DLC", number));

    let (mut identifiers, mut former_identifiers) =
        identifiers(record, if is_from_lc { Some("DLC") } else { source });
    // The record's own number goes first, so that it decides the IRI.
    identifiers.splice(..0, number.as_deref().and_then(|number| canonical(number, source)));
    let is_numberless = number.is_none();
    let control_number = number.unwrap_or_else(|| record.heading().map(label).unwrap_or_default());
    let key = match source {
        Some(source) => record_key(source, &control_number),
        None => escaped(&control_number).to_string(),
    };
    let agent = heading(record).map(|heading| Agent {
        iri: authoritys_iri(&identifiers, source).unwrap_or_else(|| minter.agent(&key)),
        heading,
    });
    for field in record.headings() {
        identifiers.extend(citing.identifiers(field));
        identifiers.extend(citing.local_numbers(field));
    }
    for list in [&mut identifiers, &mut former_identifiers] {
        list.sort_unstable();
        list.dedup();
    }
    let mut identity = Identity {
        source: source.map(str::to_owned),
        version: version(record.control("005").unwrap_or_default()),
        identifiers,
        former_identifiers,
        ..Identity::new(key, control_number, agent)
    };
    // A library that renumbers its copies of LC's records may leave their 003 as it was.
    let is_renumbered =
        source == Some("DLC") && !identity.control_number.starts_with(char::is_alphabetic);
    let is_national =
        source.is_some_and(|source| NATIONAL_SOURCES.contains(&source)) && !is_renumbered;
    identity.clues = Clues {
        other_headings: other_headings(record, &identity),
        replaced_by: if identity.agent.is_err() {
            replacements(record, citing)
        } else {
            Vec::new()
        },
        harvested_as: record.oai_identifier().map(str::to_owned),
        entry_date: entry_date(record).filter(|_| !is_national).map(str::to_owned),
        traits: (!is_national || is_numberless).then(|| traits(record, &identity, is_numberless)),
        former_key,
        mimics_lc,
    };
    identity
}

fn number(record: &Record) -> Option<String> {
    let first_of = |tag| record.field(tag)?.first('a');
    let other = || first_of("010").or(first_of("035")).or(record.system_number());
    let number = record.control_number().or_else(|| other().map(without_blanks));
    number.filter(|number| !number.is_empty())
}

pub(super) fn authoritys_iri(identifiers: &[String], source: Option<&str>) -> Option<String> {
    // GND's own records may cite an LC number too.
    let order = if source == Some("DE-101") { [1, 0] } else { [0, 1] };
    let mut preferred = order.iter().flat_map(|&index| {
        identifiers.iter().filter(move |identifier| identifier.starts_with(AUTHORITIES[index].0))
    });
    preferred.find_map(|identifier| authority_iri(identifier))
}

/// Whether a 682 names the record that takes this one's place. After the GND's `Teilumlenkung`,
/// both records stay.
fn is_redirect(field: Field<'_>) -> bool {
    field.has_any("0") && !field.values('i').any(|words| words.to_lowercase().contains("teil"))
}

fn replacements(record: &Record, citing: Citing) -> Vec<String> {
    let redirects = record.tagged("682").filter(|field| is_redirect(*field));
    redirects.flat_map(|field| citing.identifiers(field)).collect()
}

fn is_deleted(record: &Record) -> bool {
    let says_so = |field: Field<'_>| match field.tag {
        "682" if is_redirect(field) => true,
        "682" => field.values('i').any(|words| ["Loeschung", "Löschung"].contains(&&*clean(words))),
        // Aleph's own marks.
        "DEL" => field.first('a') == Some("Y"),
        "STA" => field.first('a') == Some("DELETED"),
        _ => false,
    };
    b"dsx".contains(&record.leader_at(5)) || record.fields().any(says_so)
}

fn heading(record: &Record) -> Result<Heading, NoAgent> {
    if is_deleted(record) {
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

/// The keys of the 1XX fields after the first, and of the 880 fields that stand for one.
fn other_headings(record: &Record, identity: &Identity) -> Vec<String> {
    let Ok(agent) = &identity.agent else { return Vec::new() };
    let in_other_scripts = record.other_scripts().filter(|field| field.tag.starts_with('1'));
    let fields = record.headings().skip(1).chain(in_other_scripts);
    let keys = fields.filter_map(|field| Some(super::heading::heading(field).ok()?.key));
    let mut keys: Vec<_> = keys.filter(|key| *key != agent.heading.key).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// The current and the cancelled identifiers in 010, 035 and 024, in that order.
fn identifiers(record: &Record, source_of_010: Option<&str>) -> (Vec<String>, Vec<String>) {
    let mut current = Vec::new();
    let mut former = Vec::new();
    for field in ["010", "035", "024"].into_iter().flat_map(|tag| record.tagged(tag)) {
        let source = if field.tag == "010" { source_of_010 } else { field.first('2') };
        for (code, value) in field.subfields() {
            match code {
                'a' | '0' | '1' => current.extend(canonical(value, source)),
                'z' => former
                    .extend(canonical(value, source).filter(|old| authority_iri(old).is_some())),
                _ => {}
            }
        }
    }
    (current, former)
}

fn entry_date(record: &Record) -> Option<&str> {
    let date = record.field("008")?.content.get(..6)?;
    date.bytes().all(|byte| byte.is_ascii_digit()).then_some(date)
}

fn traits(record: &Record, identity: &Identity, is_numberless: bool) -> Traits {
    let mut traits = Traits::default();
    traits.version = identity.version;
    traits.is_numberless = is_numberless;
    traits.vouches_for_number = record.leader_at(5) != b'n'
        || identity.source.as_deref().is_some_and(|source| source != KOHA_DEFAULT);
    record.heading().iter().for_each(|field| traits.add_heading(&label(*field)));
    for field in record.fields() {
        match field.tag {
            "046" => field.values('f').for_each(|date| traits.add_birth(date)),
            tag if tag.starts_with('4') => traits.add_variant(&label(field)),
            _ => {}
        }
    }
    for identifier in &identity.identifiers {
        traits.add_identifier(identifier, &identity.control_number);
    }
    entry_date(record).iter().for_each(|date| traits.add_entry_date(date));
    traits
}

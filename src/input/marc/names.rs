//! An agent's other names, and the IRIs that other authorities give it.

use super::heading;
use super::record::{Field, Record};
use super::tracing::Terms;
use crate::input::catalog::Account;
use crate::input::record::identifiers::{authority_iri, canonical, outside_iri, web_address};
use crate::input::record::{Agent, Aliases, Variant};

/// A 7XX gives the heading that another authority has for the same agent, unless `$4` says that
/// the match is inexact, broader, narrower or merely related.
fn is_equivalent(field: Field<'_>) -> bool {
    ["700", "710", "711", "751"].contains(&field.tag)
        && heading::kind(field).is_ok()
        && !field.values('4').any(|code| ["~EQ", "BM", "NM", "RM"].contains(&code.trim()))
}

/// From 4XX, 7XX, further 1XX, and the 880 fields that stand for any of them.
pub(super) fn variants(
    record: &Record,
    agent: &Agent,
    aliases: &Aliases,
    account: &mut Account,
) -> Vec<Variant> {
    let is_name = |field: &Field| match field.tag.as_bytes()[0] {
        b'1' | b'4' => heading::kind(*field).is_ok(),
        b'7' => is_equivalent(*field) && !has_key(*field, &agent.heading.key),
        _ => false,
    };
    let first = record.heading();
    let others = record.fields().filter(|field| Some(*field) != first);
    let mut variants = Vec::new();
    for field in others.chain(record.other_scripts()).filter(is_name) {
        let text = heading::label(field);
        if text.is_empty() || text == agent.heading.label {
            continue;
        }
        // The form in another script need not repeat what the name is to the agent.
        let worded = Some(field).filter(is_worded);
        if let Some(worded) = worded.or_else(|| record.partner(field).filter(is_worded)) {
            let terms = Terms::of(worded, agent.heading.kind, aliases);
            variants.extend(terms.meanings.iter().map(|meaning| Variant {
                designator: Some(meaning.term.as_str().to_owned()),
                ..Variant::plain(&text)
            }));
            account.count_unknown(terms.unknown);
        }
        variants
            .push(Variant { is_equivalent: !field.tag.starts_with('4'), ..Variant::plain(text) });
    }
    variants
}

fn is_worded(field: &Field<'_>) -> bool {
    field.tag.starts_with('4') && field.has_any("4iej")
}

fn has_key(field: Field<'_>, key: &str) -> bool {
    heading::heading(field).is_ok_and(|heading| heading.key == key)
}

/// The IRIs for the record's own identifiers, and for those in its 7XX fields.
pub(super) fn same_as(record: &Record, identifiers: &[String]) -> Vec<String> {
    let mut iris: Vec<_> = identifiers.iter().filter_map(|identifier| iri(identifier)).collect();
    for field in record.fields().filter(|field| is_equivalent(*field)) {
        let source = field.first('2').or((field.indicator(1) == '0').then_some("DLC"));
        let values = field.subfields().filter(|(code, _)| matches!(code, '0' | '1'));
        iris.extend(values.filter_map(|(_, value)| iri(&canonical(value, source)?)));
    }
    iris
}

fn iri(identifier: &str) -> Option<String> {
    match identifier.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
        Some(("DLC" | "DE-588", _)) => authority_iri(identifier),
        Some(("OCoLC", _)) => None,
        Some((source, number)) => outside_iri(number, source),
        None => web_address(identifier).map(|address| address.as_str().to_owned()),
    }
}

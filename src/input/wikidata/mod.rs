//! [Wikidata's JSON](https://doc.wikimedia.org/Wikibase/master/php/docs_topics_json.html): an entity,
//! a reply of the API, or the dump. docs/sources.md describes the result.

mod entity;
mod item;
mod properties;

use super::bytes::Peeked;
use super::catalog::Skip;
use super::head::Head;
use super::intake::Intake;
use super::json::JsonValues;
use super::text::{self, Tolerance};
use crate::error::{Error, Result};
use entity::Entity;

/// An entity is at most a few MiB, and a reply holds up to 50.
const VALUE_LIMIT: usize = 128 << 20;

pub(super) fn is_shown_by(head: &Head) -> bool {
    let starts = |key, marks: &[&str]| {
        let value =
            head.value(key).map(|value| value.trim_start_matches(['{', ' ', '\t', '\r', '\n']));
        value.is_some_and(|value| marks.iter().any(|mark| value.starts_with(mark)))
    };
    let is_entity = starts("type", &["\"item\"", "\"property\"", "\"lexeme\""])
        && starts("id", &["\"Q", "\"P", "\"L"])
        || head.has_key("claims") && head.text().contains("\"mainsnak\"")
        || head.has_key("lastrevid")
        || head.has_key("aliases")
            && head.text().contains("\"language\"")
            && head.has_key("descriptions");
    let is_reply = starts("entities", &["\"Q", "\"P", "\"L", "\"-1\""]);
    head.is_plain_json() && !head.has_key("statements") && (is_entity || is_reply)
}

pub(super) fn read(bytes: Peeked, intake: &mut Intake) -> Result<()> {
    let name = intake.name;
    let tolerance = Tolerance { bad_bytes: intake.options.lenient, ..Tolerance::default() };
    let (text, repairs) = text::decode(bytes, tolerance).map_err(|error| error.at(name))?;
    let mut values = JsonValues::new(text, VALUE_LIMIT);
    while let Some(item) = values.next::<Entity>(name)? {
        if !intake.is_intact(item.text, &repairs) {
            continue;
        }
        let entities = match item.value {
            Ok(Entity { entities: Some(reply), .. }) => reply.0,
            Ok(entity) => vec![(entity.id.clone(), entity)],
            Err(fault) => {
                intake.reject(fault.in_document(name))?;
                continue;
            }
        };
        for (asked_for, entity) in entities {
            if entity.missing.is_some() {
                intake.account().skip(Skip::Missing, 1);
            } else if entity.id.is_empty() {
                intake.reject(
                    Error::input("an entity has no id").at(format!("{name}:{}", item.line)),
                )?;
            } else {
                item::read(&asked_for, entity, intake)?;
            }
        }
    }
    Ok(())
}

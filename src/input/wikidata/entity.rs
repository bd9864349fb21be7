//! The parts of an entity that matter here. Most of one is passed over without being kept.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::properties::{self, Meaning};

#[derive(Deserialize, Default)]
#[serde(default)]
pub(super) struct Entity {
    pub id: String,
    pub modified: String,
    pub labels: Pairs<IgnoredAny, Term>,
    pub aliases: Pairs<IgnoredAny, Vec<Term>>,
    pub claims: Claims,
    pub missing: Option<IgnoredAny>,
    pub redirects: Option<Redirect>,
    /// In a reply of the API, by the id that was asked for.
    pub entities: Option<Pairs<String, Entity>>,
}

#[derive(Deserialize)]
pub(super) struct Redirect {
    pub from: String,
}

#[derive(Deserialize)]
pub(super) struct Term {
    pub language: String,
    pub value: String,
}

/// The statements, by property. Only those of links keep their qualifiers and references.
#[derive(Default)]
pub(super) struct Claims(pub Vec<(u32, Vec<Statement>)>);

#[derive(Deserialize)]
pub(super) struct Statement {
    pub mainsnak: Snak,
    #[serde(default)]
    pub rank: Rank,
    #[serde(default)]
    pub qualifiers: Snaks,
    #[serde(default)]
    pub references: Vec<Reference>,
}

#[derive(Deserialize)]
struct BareStatement {
    mainsnak: Snak,
    #[serde(default)]
    rank: Rank,
}

#[derive(Deserialize, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "lowercase")]
pub(super) enum Rank {
    Deprecated,
    #[default]
    Normal,
    Preferred,
}

#[derive(Deserialize)]
pub(super) struct Reference {
    #[serde(default)]
    pub snaks: Snaks,
}

pub(super) type Snaks = Pairs<Property, Vec<Snak>>;

/// Without a value, it says that there is none or that it is unknown.
#[derive(Deserialize)]
pub(super) struct Snak {
    datavalue: Option<DataValue>,
}

#[derive(Deserialize)]
struct DataValue {
    value: Value,
}

pub(super) enum Value {
    Item(u64),
    Text(String),
    Tagged(Term),
    Time { time: String, precision: u8 },
    Other,
}

impl Snak {
    pub fn value(&self) -> &Value {
        self.datavalue.as_ref().map_or(&Value::Other, |data| &data.value)
    }
}

impl Snaks {
    pub fn values(&self, property: u32) -> impl Iterator<Item = &Value> {
        let matching = self.0.iter().filter(move |(key, _)| key.0 == property);
        matching.flat_map(|(_, snaks)| snaks).map(Snak::value)
    }
}

/// The fields of every kind of value that is an object.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Fields {
    entity_type: Option<EntityType>,
    numeric_id: Option<u64>,
    time: Option<String>,
    precision: Option<f64>,
    text: Option<String>,
    language: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum EntityType {
    Item,
    #[serde(other)]
    Other,
}

impl From<Fields> for Value {
    fn from(fields: Fields) -> Self {
        match fields {
            Fields { entity_type: Some(EntityType::Item), numeric_id: Some(item), .. } => {
                Self::Item(item)
            }
            Fields { time: Some(time), precision: Some(precision), .. } => {
                Self::Time { time, precision: precision as u8 }
            }
            Fields { text: Some(value), language: Some(language), .. } => {
                Self::Tagged(Term { language, value })
            }
            _ => Self::Other,
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Values;
        impl<'de> Visitor<'de> for Values {
            type Value = Value;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a string or an object")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
                Ok(Value::Text(text.to_owned()))
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Value, A::Error> {
                Fields::deserialize(MapAccessDeserializer::new(map)).map(Value::from)
            }
        }
        deserializer.deserialize_any(Values)
    }
}

/// The number of a property; 0 for a key that is none.
pub(super) struct Property(u32);

impl<'de> Deserialize<'de> for Property {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&str>::deserialize(deserializer).map(|id| Self(properties::number(id, 'P').unwrap_or(0)))
    }
}

/// The entries of an object, in their order.
pub(super) struct Pairs<K, V>(pub Vec<(K, V)>);

impl<K, V> Default for Pairs<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// An object that is read entry by entry. Older dumps write an empty one as `[]`.
trait Entries<'de>: Default {
    /// False when there are no more.
    fn take_entry<A: MapAccess<'de>>(&mut self, map: &mut A) -> Result<bool, A::Error>;
}

impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Entries<'de> for Pairs<K, V> {
    fn take_entry<A: MapAccess<'de>>(&mut self, map: &mut A) -> Result<bool, A::Error> {
        Ok(map.next_entry()?.map(|entry| self.0.push(entry)).is_some())
    }
}

impl<'de> Entries<'de> for Claims {
    fn take_entry<A: MapAccess<'de>>(&mut self, map: &mut A) -> Result<bool, A::Error> {
        let Some(Property(property)) = map.next_key()? else { return Ok(false) };
        let mut statements: Vec<Statement> = match properties::meaning(property) {
            Some(Meaning::Link(_) | Meaning::AssumedLink(_)) => map.next_value()?,
            _ => Vec::from_iter(map.next_value::<Vec<BareStatement>>()?.into_iter().map(|bare| {
                let BareStatement { mainsnak, rank } = bare;
                Statement { mainsnak, rank, qualifiers: Snaks::default(), references: Vec::new() }
            })),
        };
        statements.retain(|statement| statement.rank != Rank::Deprecated);
        self.0.push((property, statements));
        Ok(true)
    }
}

struct Object<T>(PhantomData<T>);

impl<'de, T: Entries<'de>> Visitor<'de> for Object<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        let mut entries = T::default();
        while entries.take_entry(&mut map)? {}
        Ok(entries)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<T, A::Error> {
        match items.next_element::<IgnoredAny>()? {
            Some(_) => Err(de::Error::invalid_type(de::Unexpected::Seq, &self)),
            None => Ok(T::default()),
        }
    }
}

impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Deserialize<'de> for Pairs<K, V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Object(PhantomData))
    }
}

impl<'de> Deserialize<'de> for Claims {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Object(PhantomData))
    }
}

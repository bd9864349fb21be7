//! What the words, codes and IRIs for a relationship mean, in MARC's `$i` and `$4` and elsewhere.

use std::sync::{Arc, LazyLock};

use oxrdf::vocab::rdfs;
use oxrdf::{NamedNode, NamedNodeRef, NamedOrBlankNode, Term as RdfTerm};
use rustc_hash::FxHashMap;

use super::kind::Kind;
use super::text::{clean, naco};
use crate::vocab::ns::{self, NAMESPACE, k};
use crate::vocab::{self, Term, Vocabulary};

/// Where a term may stand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Between two agents.
    Link,
    /// Between two names of one agent.
    Name,
    /// From an agent to a value.
    Attribute,
}

#[derive(Debug, Clone)]
pub(crate) struct Meaning {
    pub(crate) term: NamedNode,
    pub(crate) role: Role,
    /// The kinds of agent at each end for which this is the meaning; empty for any.
    ends: [Vec<Kind>; 2],
}

impl Meaning {
    fn of(term: &Term) -> Option<Self> {
        let is_agent =
            |class: &NamedNode| Vocabulary::in_force().is_at_or_below(class.as_ref(), k::AGENT);
        let role = match term.kind {
            vocab::Kind::Class => return None,
            _ if term.iri == k::VARIANT_NAME => Role::Name,
            vocab::Kind::Object if term.subject == [k::NOMEN] && term.object == [k::NOMEN] => {
                Role::Name
            }
            vocab::Kind::Object if term.subject.iter().chain(&term.object).all(is_agent) => {
                Role::Link
            }
            vocab::Kind::Object => return None,
            _ if term.subject.iter().any(is_agent) => Role::Attribute,
            _ => return None,
        };
        Some(Self { term: term.iri.clone(), role, ends: Default::default() })
    }

    /// Whether this is the meaning between these kinds. A subject heading has no kind.
    pub(crate) fn holds(&self, from: Kind, to: Option<Kind>) -> bool {
        self.ends.iter().zip([Some(from), to]).all(|(kinds, kind)| {
            kinds.is_empty()
                || kind.is_some_and(|kind| {
                    kind == Kind::Agent || kinds.contains(&kind) || kinds.contains(&kind.broad())
                })
        })
    }
}

/// The built-in table of terms, with those that the user adds.
#[derive(Debug, Clone, Default)]
pub(crate) struct Aliases {
    added: Arc<Table>,
}

const COLUMNS: [&str; 4] = ["alias", "term", "from", "to"];

type Table = FxHashMap<String, Vec<Meaning>>;

/// The labels and IRIs of the vocabulary in force, and the IRIs aligned to them.
static VOCABULARY: LazyLock<Table> = LazyLock::new(|| {
    let vocabulary = Vocabulary::in_force();
    let mut table = Table::default();
    for term in vocabulary.all_terms() {
        let Some(meaning) = Meaning::of(term) else { continue };
        let older = term.designator.iter().flat_map(|designator| &designator.older_labels);
        for alias in
            older.chain([&term.label, &term.name]).map(String::as_str).chain([term.iri.as_str()])
        {
            table.entry(lookup_key(alias)).or_insert_with(|| vec![meaning.clone()]);
        }
    }
    for axiom in vocab::alignments().iter().filter(|axiom| axiom.predicate == rdfs::SUB_PROPERTY_OF)
    {
        if let (NamedOrBlankNode::NamedNode(theirs), RdfTerm::NamedNode(ours)) =
            (&axiom.subject, &axiom.object)
            && let Some(meaning) = vocabulary.term(ours.as_ref()).and_then(Meaning::of)
        {
            let meanings = table.entry(lookup_key(theirs.as_str())).or_default();
            if meanings.iter().all(|known| known.term != meaning.term) {
                meanings.push(meaning);
            }
        }
    }
    table
});

/// The labels of designators in other languages.
static TRANSLATED: LazyLock<Table> = LazyLock::new(|| {
    let labels = Vocabulary::in_force().translated_labels();
    table_of(labels.map(|(_, label, term)| (label, term)))
});

/// What local vocabularies call their terms. An agency that defines "mother" means its own term by
/// that, and not the `k:parent` that the word is an alias for.
static LOCAL: LazyLock<Table> = LazyLock::new(|| {
    let vocabulary = Vocabulary::in_force();
    let is_local = |term: &NamedNode| Vocabulary::builtin().term(term.as_ref()).is_none();
    let terms = vocabulary.locals().flat_map(Vocabulary::terms);
    let names = terms.flat_map(|term| [(term.label.as_str(), term), (&term.name, term)]);
    let translated = vocabulary.translated_labels().map(|(_, label, term)| (label, term));
    let mut table = table_of(names.chain(translated).filter(|(_, term)| is_local(&term.iri)));
    table.retain(|key, _| VOCABULARY.get(key).is_none_or(|known| is_local(&known[0].term)));
    table
});

fn table_of<'a>(labels: impl Iterator<Item = (&'a str, &'a Term)>) -> Table {
    let mut table = Table::default();
    for (label, term) in labels {
        let Some(meaning) = Meaning::of(term) else { continue };
        let meanings = table.entry(lookup_key(label)).or_default();
        if meanings.iter().all(|known| known.term != meaning.term) {
            meanings.push(meaning);
        }
    }
    // A word that two languages use differently is better reported than guessed at.
    for meanings in table.values_mut() {
        let roles = Vec::from_iter(meanings.iter().map(|meaning| meaning.role));
        meanings.retain(|meaning| roles.iter().filter(|role| **role == meaning.role).count() == 1);
    }
    table
}

static BUILTIN: LazyLock<Table> = LazyLock::new(|| {
    let text = include_str!("../../../vocab/marc/aliases.csv");
    parse(text).unwrap_or_else(|cause| panic!("vocab/marc/aliases.csv: {cause}"))
});

/// An IRI without its scheme, or else only letters and digits: `Step-child:` is `stepchild`.
pub(crate) fn lookup_key(alias: &str) -> String {
    let alias = clean(alias);
    let iri = ns::expand(alias.trim_start_matches("(uri)").trim_start());
    if let Some((_, address)) = iri.split_once("://") {
        return address.to_owned();
    }
    let mut key = String::new();
    naco(&alias, false, &mut key);
    key.retain(|c| c != ' ');
    key
}

impl Aliases {
    /// The built-in terms and those of a CSV file, which override them.
    pub(crate) fn from_csv(text: &str) -> Result<Self, String> {
        Ok(Self { added: Arc::new(parse(text)?) })
    }

    /// Both sets of terms, where `later` overrides.
    pub(crate) fn and(mut self, later: &Self) -> Self {
        Arc::make_mut(&mut self.added).extend(Table::clone(&later.added));
        self
    }

    /// Everything that a value can mean; empty if it is unknown.
    pub(crate) fn meanings(&self, value: &str) -> Vec<&Meaning> {
        self.meanings_of_key(&lookup_key(value))
    }

    /// Whether the user has given the key a meaning.
    pub(super) fn defines(&self, key: &str) -> bool {
        self.added.contains_key(key) || LOCAL.contains_key(key)
    }

    pub(super) fn meanings_of_key(&self, key: &str) -> Vec<&Meaning> {
        let mut meanings: Vec<&Meaning> = Vec::new();
        for table in [&*self.added, &LOCAL, &BUILTIN, &VOCABULARY, &TRANSLATED] {
            // "Earlier name" keeps its sense in a 4XX when an alias gives it another in a 5XX.
            let taken: Vec<bool> =
                meanings.iter().map(|meaning| meaning.role == Role::Name).collect();
            let found = table.get(key).into_iter().flatten();
            meanings.extend(found.filter(|meaning| !taken.contains(&(meaning.role == Role::Name))));
        }
        meanings
    }

    /// The designators between agents that a label, an alias or an IRI stands for.
    pub(crate) fn designators(&self, value: &str) -> Vec<NamedNodeRef<'_>> {
        let links = self.meanings(value).into_iter().filter(|meaning| meaning.role == Role::Link);
        links.map(|meaning| meaning.term.as_ref()).collect()
    }
}

/// Reads the rows as a spreadsheet in any locale saves them.
fn parse(text: &str) -> Result<Table, String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let is_content = |line: &&str| {
        !line.trim_start_matches(['"', ' ']).starts_with('#') && !line.starts_with("sep=")
    };
    let count = |delimiter: &char| {
        text.lines().filter(is_content).filter(|line| line.contains(*delimiter)).count()
    };
    let delimiter = ['\t', ';', ','].into_iter().max_by_key(count).unwrap_or(',');
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter as u8).has_headers(false);
    let mut rows = Vec::new();
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| is_content(line)) {
        let row = reader.from_reader(line.as_bytes()).into_records().next().transpose();
        rows.extend(
            row.map_err(|error| format!("line {number}: {error}"))?.map(|row| (number, row)),
        );
    }

    // A header, where there is one, ends any title and gives the order of the columns.
    let header = rows.iter().enumerate().find_map(|(index, (_, row))| {
        let columns =
            COLUMNS.map(|name| row.iter().position(|cell| cell.trim().eq_ignore_ascii_case(name)));
        columns[0].and(columns[1]).map(|_| (index + 1, columns))
    });
    let (first, columns) = header.unwrap_or((0, [0, 1, 2, 3].map(Some)));
    let mut table = Table::default();
    for (number, row) in &rows[first..] {
        let cells = columns
            .map(|column| column.and_then(|column| row.get(column)).unwrap_or_default().trim());
        if cells != [""; 4] && cells != COLUMNS {
            add_row(cells, &mut table).map_err(|cause| format!("line {number}: {cause}"))?;
        }
    }
    Ok(table)
}

fn add_row([aliases, term, from, to]: [&str; 4], table: &mut Table) -> Result<(), String> {
    if aliases.is_empty() || term.is_empty() {
        return Err("a row needs both an alias and a term".into());
    }
    let ours = VOCABULARY.get(&lookup_key(term)).and_then(|meanings| meanings.first()).cloned();
    let iri = ns::expand(term);
    let is_full = iri.contains("://") || iri.starts_with("urn:") || iri.starts_with("tag:");
    if ours.is_none()
        && !is_full
        && let Some((prefix, _)) = term.split_once(':')
    {
        return Err(format!("the prefix {prefix:?} is unknown; give its --vocab, or the full IRI"));
    }
    let vocabulary = Vocabulary::in_force();
    let local = NamedNode::new(iri)
        .ok()
        .filter(|iri| !vocabulary.is_unknown(iri.as_ref()) && !iri.as_str().starts_with(NAMESPACE));
    let local = local.map(|term| Meaning { term, role: Role::Link, ends: Default::default() });
    let mut meaning = ours.or(local).ok_or_else(|| {
        let nearest = vocabulary.nearest(term).map(|near| format!("; did you mean {}?", near.name));
        format!(
            "{term:?} is not a designator, an attribute of agents or a full IRI{}",
            nearest.unwrap_or_default()
        )
    })?;
    for (kinds, cell) in meaning.ends.iter_mut().zip([from, to]) {
        for word in cell.split_whitespace() {
            let kind = Kind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(word));
            kinds.push(
                kind.ok_or_else(|| {
                    format!("{word:?} is not person, family, body or jurisdiction")
                })?,
            );
        }
    }
    for alias in aliases.split('|') {
        table.entry(lookup_key(alias)).or_default().push(meaning.clone());
    }
    Ok(())
}

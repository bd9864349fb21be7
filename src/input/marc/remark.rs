//! The GND's `$9 v:`, which says in free words what a link's code leaves open: `Ehefrau seit 1790`.

use oxrdf::NamedNode;

use crate::input::record::{Aliases, Kind, Role};
use crate::vocab::ns::NAMESPACE;
use crate::vocab::{Term, Vocabulary};

/// Words that leave a relationship what it is.
const ADJECTIVES: &[&str] = &[
    "erste",
    "zweite",
    "dritte",
    "vierte",
    "fünfte",
    "letzte",
    "ältere",
    "älteste",
    "jüngere",
    "jüngste",
    "einzige",
    "leibliche",
    "uneheliche",
    "natürliche",
    "ehemalige",
    "geschiedene",
    "spätere",
    "enge",
    "langjährige",
];

/// With one of these, the remark does not assert the relationship.
const DOUBTS: &[&str] = &[
    "angebl",
    "evtl",
    "eventuell",
    "fraglich",
    "kein",
    "möglicherweise",
    "mutmaßl",
    "mutmassl",
    "unsicher",
    "vermutl",
    "vielleicht",
    "wahrscheinl",
];

/// These too, as whole words: `Nichte` is a niece.
const DOUBTFUL_WORDS: &[&str] = &["nicht", "wohl"];

/// After a word for kin these lead on to someone else: `Vater der Ehefrau`.
const GENITIVES: &[&str] = &[
    "des", "der", "d.", "dessen", "deren", "eines", "einer", "seines", "seiner", "ihres", "ihrer",
    "von", "vom", "v.", "of", "de", "du",
];

const CLOSE_KIN: &[&str] = &["sohn", "tochter", "kind", "bruder", "schwester", "vater", "mutter"];

/// The parts that a person has in a body. The GND names them at both ends of the link.
const PARTS: &[&str] = &[
    "attendee",
    "employee",
    "founder",
    "graduate",
    "leader",
    "member",
    "officer",
    "owner",
    "participant",
    "sponsor",
];

/// The designators that the remark gives between these kinds.
pub(super) fn designators(remark: &str, from: Kind, to: Kind, aliases: &Aliases) -> Vec<NamedNode> {
    let remark = remark.to_lowercase();
    let is_doubt = |word: &str| {
        DOUBTFUL_WORDS.contains(&word) || DOUBTS.iter().any(|doubt| word.starts_with(doubt))
    };
    if remark.contains('?') || remark.split(|c: char| !c.is_alphabetic()).any(is_doubt) {
        return Vec::new();
    }
    let is_personal = from == Kind::Person && to == Kind::Person;
    let mut found = Vec::new();
    for phrase in phrases(&remark, is_personal, aliases) {
        let terms = |from, to| terms(&phrase, from, to, aliases);
        match (from, to) {
            (Kind::Person, Kind::Person) => found.extend(terms(from, to)),
            (Kind::Person, _) => {
                let parts = terms(to, from).filter(|term| is_part(term));
                found.extend(parts.filter_map(reciprocal));
                found.extend(terms(from, to).filter(|term| reciprocal(term).is_some_and(is_part)));
            }
            (_, Kind::Person) => found.extend(terms(from, to).filter(|term| is_part(term))),
            // Between two bodies, "Mitglied" may be said of either.
            _ => {}
        }
    }
    found.into_iter().map(|term| term.iri.clone()).collect()
}

/// The known terms that start the remark's clauses.
fn phrases(remark: &str, is_personal: bool, aliases: &Aliases) -> Vec<String> {
    let (outside, inside) = remark.split_once(['(', '[']).unwrap_or((remark, ""));
    // In "Vater (Stiefvater)" the bracket has the truer word.
    let inside = inside.trim_end_matches([')', ']', ' ', '.']);
    let corrects = |known: &str| {
        inside != known && inside.ends_with(known) && !aliases.designators(inside).is_empty()
    };
    let text = if corrects(outside.trim()) { inside } else { outside };
    let mut phrases = Vec::new();
    for part in text.split([',', ';', '/']) {
        for clause in part.split(" und ").flat_map(|clause| clause.split(" u. ")) {
            match leading_phrase(clause, aliases) {
                // All of "von Vater und Mutter" is about others.
                Some((_, true)) if is_personal => break,
                found => phrases.extend(found.map(|(phrase, _)| phrase)),
            }
        }
    }
    // In "Tochter, 2. Ehe" the marriage is that of a parent.
    let is_close_kin = |phrase: &String| CLOSE_KIN.iter().any(|word| phrase.ends_with(word));
    if phrases.iter().any(is_close_kin) {
        phrases.retain(|phrase| phrase != "ehe");
    }
    phrases
}

/// The longest run of whole words that starts the clause and is a known term, and whether the
/// clause then leads on to someone else.
fn leading_phrase(clause: &str, aliases: &Aliases) -> Option<(String, bool)> {
    let clause = clause.trim_start_matches(|c: char| c.is_ascii_digit() || ". ".contains(c));
    let is_number = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
    let is_adjective = |word: &&str| ADJECTIVES.contains(&word.trim_end_matches(['r', 's', 'n']));
    let words = clause.split_whitespace().skip_while(|word| is_number(word) || is_adjective(word));
    let words: Vec<_> = words.take(8).collect();
    let is_known = |words: &[&str]| !aliases.designators(&words.join(" ")).is_empty();
    // The "von" of "Lehrer von 1790 bis 1795" starts the dates.
    let dates = words.windows(2).position(|pair| pair[0] == "von" && is_number(&pair[1]));
    let words = &words[..dates.unwrap_or(words.len())];
    let length = (1..=words.len()).rev().find(|length| is_known(&words[..*length]))?;
    let (phrase, rest) = words.split_at(length);
    let leads_on = rest.first().is_some_and(|next| {
        GENITIVES.contains(next) || GENITIVES.contains(&phrase[length - 1]) || *next == "oder"
    });
    Some((phrase.join(" "), leads_on))
}

/// What the phrase means, where the designator fits these kinds.
fn terms(
    phrase: &str,
    from: Kind,
    to: Kind,
    aliases: &Aliases,
) -> impl Iterator<Item = &'static Term> {
    let meanings = aliases.meanings(phrase).into_iter();
    let links =
        meanings.filter(move |meaning| meaning.role == Role::Link && meaning.holds(from, Some(to)));
    let terms = links.filter_map(|meaning| Vocabulary::in_force().term(meaning.term.as_ref()));
    terms.filter(move |term| from.may_be_in(&term.subject) && to.may_be_in(&term.object))
}

fn reciprocal(term: &Term) -> Option<&'static Term> {
    Vocabulary::in_force().reciprocal(term.iri.as_ref())
}

fn is_part(term: &Term) -> bool {
    PARTS.iter().any(|part| {
        let part = NamedNode::new_unchecked([NAMESPACE, part].concat());
        Vocabulary::in_force().is_at_or_below(term.iri.as_ref(), part.as_ref())
    })
}

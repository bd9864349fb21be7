//! One person's profession, from the plural that subject headings have: MARC's 374 says `Poets`.

/// Words after which the head of the phrase cannot come: `Writers on art`.
const PREPOSITIONS: [&str; 8] = ["of", "in", "on", "for", "at", "to", "with", "under"];
/// Words for many persons that have no singular to make.
const COLLECTIVES: [&str; 6] = ["clergy", "people", "personnel", "nobility", "faculty", "staff"];

/// The profession in the singular, or `None` if it is a plural that has no sure one.
pub(super) fn singular(profession: &str) -> Option<String> {
    if profession.contains("--") {
        return None;
    }
    // `Authors, Russian` and `Conductors (Music)` go without what follows the noun.
    let phrase = profession.split([',', '(']).next().unwrap_or_default();
    let mut words: Vec<_> = phrase.trim_end_matches(['.', ' ']).split(' ').collect();
    let end = words.iter().position(|word| PREPOSITIONS.contains(word)).unwrap_or(words.len());
    let Some(head) = end.checked_sub(1) else { return Some(profession.to_owned()) };
    let is_plural = |word: &&str| singular_noun(word).is_some();
    let is_list = words[..end].contains(&"and");
    if COLLECTIVES.contains(&words[head].to_lowercase().as_str())
        || is_list && words[..end].iter().any(is_plural)
        || words[head] == "general" && words[..head].iter().any(is_plural)
    {
        return None;
    }
    let Some(noun) = singular_noun(words[head]) else { return Some(profession.to_owned()) };
    words[head] = &noun;
    if words[0] == "Women" {
        words[0] = "Woman";
    }
    Some(words.join(" "))
}

/// `None` if the word does not look like an English plural.
fn singular_noun(word: &str) -> Option<String> {
    const SINGULAR_ENDINGS: [&str; 6] = ["ss", "us", "is", "ics", "'s", "’s"];
    const ENDINGS: [(&str, &str); 12] = [
        ("abbis", "abbi"),
        ("gurus", "guru"),
        ("wives", "wife"),
        ("thieves", "thief"),
        ("heroes", "hero"),
        ("sses", "ss"),
        ("arches", "arch"),
        ("ches", "ch"),
        ("shes", "sh"),
        ("ies", "y"),
        ("chanics", "chanic"),
        ("men", "man"),
    ];
    // Nouns in -ic, as against subjects in -ics.
    const NOUNS_IN_IC: [&str; 5] = ["critics", "medics", "mystics", "clerics", "academics"];
    let replaced =
        |(plural, singular): (&str, &str)| Some(word.strip_suffix(plural)?.to_owned() + singular);
    ENDINGS.into_iter().find_map(replaced).or_else(|| {
        let lower = word.to_lowercase();
        let is_singular = SINGULAR_ENDINGS.iter().any(|ending| lower.ends_with(ending))
            && !NOUNS_IN_IC.iter().any(|noun| lower.ends_with(noun));
        replaced(("s", "")).filter(|_| !is_singular && word.len() > 3)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plural_becomes_a_singular_or_nothing() {
        for (given, one) in [
            ("College teachers", "College teacher"),
            ("Actresses", "Actress"),
            ("Businessmen", "Businessman"),
            ("Revolutionaries", "Revolutionary"),
            ("Rabbis", "Rabbi"),
            ("Film critics", "Film critic"),
            ("Authors, Russian", "Author"),
            ("Conductors (Music)", "Conductor"),
            ("Flute players.", "Flute player"),
            ("Teachers of the deaf", "Teacher of the deaf"),
            ("Women authors", "Woman author"),
        ] {
            assert_eq!(singular(given).as_deref(), Some(one));
        }
        for one in ["Actress", "Writer of children's books", "Singer and poet", "Major general"] {
            assert_eq!(singular(one).as_deref(), Some(one));
        }
        for many in ["Clergy", "Armies--Officers", "Kings and rulers", "Attorneys general"] {
            assert_eq!(singular(many), None, "{many}");
        }
    }
}

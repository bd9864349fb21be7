//! One person's profession, from the plural that subject headings have: MARC's 374 says `Poets`.

/// Words after which the head of the phrase cannot come: `Writers on art`.
const PREPOSITIONS: [&str; 8] = ["of", "in", "on", "for", "at", "to", "with", "under"];
/// A phrase with one of these is not English, and its last word may be a plural by right.
const OTHER_PREPOSITIONS: [&str; 7] = ["de", "des", "du", "del", "di", "von", "für"];
/// Adjectives that follow their noun: `Poets laureate`.
const POSTPOSITIVES: [&str; 3] = ["general", "laureate", "public"];
/// Words for many persons that have no singular to make.
const COLLECTIVES: [&str; 6] = ["clergy", "people", "personnel", "nobility", "faculty", "staff"];

/// The profession in the singular, or `None` if it is a plural that has no sure one.
pub(super) fn singular(profession: &str) -> Option<String> {
    if profession.contains("--") {
        return None;
    }
    if let Some((first, _)) = profession.split_once(';') {
        return singular(first.trim());
    }
    if profession
        .split(' ')
        .any(|word| OTHER_PREPOSITIONS.contains(&word) || word.starts_with("d'"))
    {
        return Some(profession.to_owned());
    }
    // `Authors, Russian` and `Conductors (Music)` go without what follows the noun.
    let phrase = profession.split([',', '(']).next().unwrap_or_default();
    let mut words: Vec<_> = phrase.trim_end_matches(['.', ' ']).split(' ').collect();
    let end = words.iter().position(|word| PREPOSITIONS.contains(word)).unwrap_or(words.len());
    let Some(head) = end.checked_sub(1) else { return Some(profession.to_owned()) };
    let is_plural = |word: &&str| singular_noun(word).is_some();
    let is_list = words[..end].contains(&"and");
    if COLLECTIVES.iter().any(|collective| words[head].to_lowercase().ends_with(collective))
        || is_list && words[..end].iter().any(is_plural)
        || POSTPOSITIVES.contains(&words[head]) && words[..head].iter().any(is_plural)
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

/// MARC's 368 names a group, such as `Saints` or `Americans`. Free text is left as it is.
pub(super) fn one_of_a_group(designation: &str) -> String {
    const GROUPS: [&str; 6] = ["aints", "characters", "figures", "Spirits", "icans", "ians"];
    let is_group = GROUPS.iter().any(|ending| designation.ends_with(ending))
        && !designation.to_lowercase().split(' ').any(|word| PREPOSITIONS.contains(&word));
    singular(designation).filter(|_| is_group).unwrap_or_else(|| designation.to_owned())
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
            ("Poets; Novelists", "Poet"),
        ] {
            assert_eq!(singular(given).as_deref(), Some(one));
        }
        for one in [
            "Actress",
            "Writer of children's books",
            "Singer and poet",
            "Major general",
            "Homme de lettres",
        ] {
            assert_eq!(singular(one).as_deref(), Some(one));
        }
        for many in [
            "Clergy",
            "Armies--Officers",
            "Kings and rulers",
            "Attorneys general",
            "Poets laureate",
            "Businesspeople",
        ] {
            assert_eq!(singular(many), None, "{many}");
        }
        assert_eq!(["Saints", "New Orleans"].map(one_of_a_group), ["Saint", "New Orleans"]);
    }
}

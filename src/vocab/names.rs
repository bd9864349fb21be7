//! What a term, a prefix and a file may be called.

pub(super) const FILE_NAME_RULE: &str =
    "may hold only letters, digits, dots, hyphens and underscores";
pub(super) const LOCAL_NAME_RULE: &str =
    "must be a letter followed by letters, digits, hyphens or underscores";
pub(super) const LANGUAGE_RULE: &str = "is not a language tag, such as de or pt-BR";

pub(super) fn is_file_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
}

pub(super) fn is_local_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
}

/// BCP 47 would let `German` pass, as a code that nobody has registered.
pub(super) fn is_language_tag(text: &str) -> bool {
    let primary = text.split('-').next().unwrap_or_default();
    primary.len() <= 3 && oxrdf::Literal::new_language_tagged_literal("", text).is_ok()
}

//! What became of a document.

#[must_use]
pub(super) enum Verdict {
    Read,
    /// It is in a format that Kindred does not read, as the text says.
    Foreign(String),
}

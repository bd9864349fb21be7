//! Counts in words.

/// A count, and the words that follow it in the singular and the plural, as `family|families`.
pub(super) type Tally = (u64, &'static str);

pub(super) fn counted((count, words): Tally) -> String {
    let (one, many) = words.split_once('|').unwrap_or((words, words));
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The tallies that are not zero, with commas between them.
pub(super) fn listed(tallies: &[Tally]) -> String {
    let items = tallies.iter().copied().filter(|(count, _)| *count > 0).map(counted);
    items.collect::<Vec<_>>().join(", ")
}

/// As in "3 records: mapped 2 persons; skipped 1 deleted".
pub(super) fn account(what: &'static str, mapped: &[Tally], skipped: &[Tally]) -> String {
    let total = mapped.iter().chain(skipped).map(|(count, _)| count).sum();
    let lists = [("mapped", listed(mapped)), ("skipped", listed(skipped))];
    let lists = lists.iter().filter(|(_, list)| !list.is_empty());
    let lists: Vec<_> = lists.map(|(title, list)| format!("{title} {list}")).collect();
    let colon = if lists.is_empty() { "" } else { ": " };
    format!("{}{colon}{}", counted((total, what)), lists.join("; "))
}

//! What a name already has, when it comes from a label or a MARC heading.

/// A name, cut where additions go.
pub(super) struct Name<'a> {
    whole: &'a str,
    /// Up to where a fuller form belongs.
    pub base: &'a str,
    /// Titles and qualifiers.
    pub additions: &'a str,
    /// From the comma or the parenthesis before the dates or the period of activity.
    pub dates: &'a str,
}

impl<'a> Name<'a> {
    pub fn new(whole: &'a str) -> Self {
        let commas = || whole.match_indices(", ").map(|(at, _)| at);
        let part_after = |at: usize| whole[at + 2..].split([',', '(']).next().unwrap_or_default();
        let dates = commas().find(|at| is_date(part_after(*at)) && !is_in_parentheses(whole, *at));
        // NUKAT and the BnF put the dates in parentheses.
        let is_years = |rest: &str| {
            is_date(rest) && rest.chars().all(|c| c.is_ascii_digit() || " ()-.?".contains(c))
        };
        let dates = dates.or_else(|| whole.rfind(" (").filter(|at| is_years(&whole[*at..])));
        let (undated, dates) = whole.split_at(dates.unwrap_or(whole.len()));
        // The first comma is that of the inversion, and "Jr." is part of the name.
        let title = commas().skip(1).find(|at| !is_generation(part_after(*at)));
        let end = title.into_iter().chain(undated.find(" (")).chain([undated.len()]).min();
        let (base, additions) = undated.split_at(end.unwrap_or_default());
        Self { whole, base, additions, dates }
    }

    /// Whether the name has the text as an addition, after a comma or in parentheses.
    pub fn has(&self, text: &str) -> bool {
        let name = self.whole.to_lowercase();
        let text = text.to_lowercase();
        let ends_here = |rest: &str| {
            rest.is_empty() || [",", " (", " of "].iter().any(|next| rest.starts_with(next))
        };
        name.contains(&format!("({text})"))
            || name.split(&format!(", {text}")).skip(1).any(ends_here)
    }

    /// Whether the name has this fuller form or another: one in parentheses that shares a word with it.
    pub fn has_fuller_form(&self, form: &str) -> bool {
        let words = |text: &'_ str| -> Vec<String> {
            let words = text.split(|c: char| !c.is_alphabetic());
            words.filter(|word| word.chars().count() > 1).map(str::to_lowercase).collect()
        };
        let given = words(form);
        let mut parentheses =
            self.whole.split('(').skip(1).filter_map(|rest| rest.split(')').next());
        self.has(form)
            || parentheses.any(|text| words(text).iter().any(|word| given.contains(word)))
    }
}

fn is_date(part: &str) -> bool {
    let has_digit = part.contains(|c: char| c.is_ascii_digit());
    part.split(|c: char| !c.is_ascii_digit()).any(|number| number.len() > 2)
        || has_digit && ["cent", "active", "B.C.", "A.D.", "-"].iter().any(|s| part.contains(s))
}

fn is_generation(part: &str) -> bool {
    ["Jr.", "Sr.", "Jr", "Sr", "II", "III", "IV"].contains(&part.trim())
}

fn is_in_parentheses(text: &str, at: usize) -> bool {
    text[..at].matches('(').count() > text[..at].matches(')').count()
}

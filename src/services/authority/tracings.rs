//! 5XX fields that miss their record, or whose number and heading disagree.

use oxrdf::NamedNodeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::likeness::{
    are_unlike, differ_in_vowel_signs, is_near, may_be_older_form, numbers_agree,
};
use super::records::{Established, Records, kind, words, words_of_key};
use crate::budget;
use crate::error::Result;
use crate::input::catalog::notes::ResolvedLink;
use crate::input::record::Kind;
use crate::services::check::{Finding, Severity};
use crate::vocab::Vocabulary;

#[derive(Default)]
pub(super) struct Findings {
    pub faults: Vec<Finding>,
    pub notes: Vec<Finding>,
    /// The agent and the placeholder of each link that leads nowhere for a cause that is known.
    pub explained: FxHashSet<(String, String)>,
}

/// A link that has found no record.
struct Dangling<'a> {
    record: &'a Established<'a>,
    link: ResolvedLink,
    words: String,
}

pub(super) fn findings(records: &Records) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut dangling = Vec::new();
    // By the agent that they lead to.
    let mut incoming = FxHashMap::<String, Vec<_>>::default();
    let mut linked = FxHashSet::default();
    for record in &records.all {
        budget::check()?;
        for link in records.links(record) {
            if link.to.placeholder {
                let words = words_of_key(&link.to.target.key);
                dangling.push(Dangling { record, link, words });
            } else if let Some(found) = records.of_agent(&link.to.object) {
                findings.compare_number_and_heading(records, record, &link, found);
                linked.insert((record.agent, found.agent));
                incoming.entry(link.to.object).or_default().push((record, link.designators));
            }
        }
    }
    let bearers = bearers_of_variants(records, &dangling)?;
    for Dangling { record, link, words } in &dangling {
        budget::check()?;
        let target = &link.to.target;
        let is_meant = |other: &&Established| {
            other.agent != record.agent && kind(other.key).agrees_with(target.kind)
        };
        let has_other_number = target.authority_iris().next().is_some();
        let as_variant = || bearers[words.as_str()].iter().copied().find(is_meant);
        let unanswered = incoming.get(record.agent.as_str()).into_iter().flatten();
        let answered = unanswered.filter(|(other, designators)| {
            !linked.contains(&(record.agent, other.agent))
                && is_meant(other)
                && are_reciprocal(designators, &link.designators)
        });
        let mut meant = Vec::from_iter(answered.map(|(other, _)| *other));
        meant.dedup_by_key(|other| other.agent);
        let before = findings.faults.len();
        match records.headed(&target.key)[..] {
            [named] if has_other_number && !named.allows_namesakes() => {
                findings.faults.push(number_leads_nowhere(record, link, named))
            }
            // With another number it is someone else, unless that record links here.
            [] if has_other_number => {
                let links_here =
                    |bearer: &&Established| meant.iter().any(|other| other.agent == bearer.agent);
                let bearer = as_variant().filter(links_here);
                findings.faults.extend(bearer.map(|bearer| link_to_variant(record, link, bearer)));
            }
            [] => match as_variant() {
                Some(bearer) => findings.faults.push(link_to_variant(record, link, bearer)),
                None => {
                    let near = meant.iter().filter(|other| is_near(&target.label, other.label));
                    findings.faults.extend(near.map(|other| near_miss(record, link, other)));
                }
            },
            [_] => {}
            ref several => findings.faults.push(ambiguous(record, link, several)),
        }
        if findings.faults.len() > before {
            findings.explained.insert((record.agent.as_str().to_owned(), link.to.object.clone()));
        }
    }
    Ok(findings)
}

/// For the words of each dangling link, the records that have them as a 4XX.
fn bearers_of_variants<'a>(
    records: &'a Records,
    dangling: &'a [Dangling],
) -> Result<FxHashMap<&'a str, Vec<&'a Established<'a>>>> {
    let mut bearers = FxHashMap::from_iter(dangling.iter().map(|link| (&*link.words, Vec::new())));
    for record in records.all.iter().filter(|_| !dangling.is_empty()) {
        budget::check()?;
        for variant in records.variants(record) {
            if let Some(known) = bearers.get_mut(words(variant).as_str()) {
                known.push(record);
            }
        }
    }
    Ok(bearers)
}

fn are_reciprocal(there: &[String], back: &[String]) -> bool {
    let vocabulary = Vocabulary::in_force();
    let mut expected =
        there.iter().filter_map(|iri| vocabulary.reciprocal(NamedNodeRef::new_unchecked(iri)));
    expected.any(|term| {
        back.iter().map(|iri| NamedNodeRef::new_unchecked(iri)).any(|found| {
            vocabulary.is_at_or_below(found, term.iri.as_ref())
                || vocabulary.is_at_or_below(term.iri.as_ref(), found)
        })
    })
}

impl Findings {
    fn compare_number_and_heading(
        &mut self,
        records: &Records,
        record: &Established,
        link: &ResolvedLink,
        found: &Established,
    ) {
        let target = &link.to.target;
        let forms = || records.variants(found).chain([found.label]);
        if target.identifiers.is_empty() && target.local_numbers.is_empty() {
            if !target.label.is_ascii()
                && forms().all(|form| differ_in_vowel_signs(&target.label, form))
            {
                self.faults.push(other_vowels(record, link, found));
            }
            return;
        }
        let named = records.headed(&target.key);
        let is_found = |other: &&Established| other.agent == found.agent;
        let is_of_its_file = |other: &&Established| other.name.source == found.name.source;
        if named.iter().any(is_found) {
            let numbers = target.local_numbers.iter();
            let numbered: Vec<_> = numbers.flat_map(|number| records.identified(number)).collect();
            if let Some(other) = numbered.first().filter(|_| !numbered.iter().any(is_found)) {
                self.faults.push(stale_number(record, link, other, Some(found)));
            }
        } else if let Some(other) = named.into_iter().find(is_of_its_file) {
            self.faults.push(stale_number(record, link, found, Some(other)));
        } else if is_of_its_file(&record) {
            // A father's 4XX with no dates is no form of his son's heading.
            let is_of_its_time = numbers_agree(&target.label, found.label);
            let is_its_form = |form| {
                words(form) == words(&target.label)
                    || is_of_its_time && may_be_older_form(&target.label, form)
            };
            match forms().any(is_its_form) {
                true => self.notes.push(outdated_heading(record, link, found)),
                false => self.faults.push(stale_number(record, link, found, None)),
            }
        } else if target.kind == Kind::Person && forms().all(|form| are_unlike(&target.label, form))
        {
            // Another file has its own forms of names, and for a body its own language.
            self.faults.push(stale_number(record, link, found, None));
        }
    }
}

fn finding(
    rule: &'static str,
    severity: Severity,
    link: &ResolvedLink,
    [cause, fix]: [String; 2],
    parties: &[&Established],
) -> Finding {
    let message =
        format!("{} has a 5XX for “{}”, {cause}.", parties[0].party(), link.to.target.label);
    Finding::new(rule, severity, message, fix, parties.iter().map(|record| record.party()))
}

fn change_heading(meant: &Established) -> String {
    format!("Change the 5XX to “{}”.", meant.label)
}

fn stale_number(
    record: &Established,
    link: &ResolvedLink,
    numbered: &Established,
    named: Option<&Established>,
) -> Finding {
    let by_heading = named.map(|named| format!("which is the heading of {}, ", named.name.number));
    let cause =
        format!("{}but its number is that of {}", by_heading.unwrap_or_default(), numbered.party());
    let fix = format!("Correct the number, or change the heading to “{}”.", numbered.label);
    let parties = Vec::from_iter([record, numbered].into_iter().chain(named));
    finding("stale-0", Severity::Warning, link, [cause, fix], &parties)
}

fn number_leads_nowhere(record: &Established, link: &ResolvedLink, named: &Established) -> Finding {
    let number = link.to.target.authority_iris().next().map_or("", |(number, _)| number);
    let cause =
        format!("which is the heading of {}, but its number is {number}", named.name.number);
    let fix = "Correct the number, or the heading if the link means someone else.".to_owned();
    finding("stale-0", Severity::Warning, link, [cause, fix], &[record, named])
}

fn outdated_heading(record: &Established, link: &ResolvedLink, found: &Established) -> Finding {
    let cause = format!("whose number leads to {}", found.party());
    finding(
        "outdated-heading",
        Severity::Note,
        link,
        [cause, change_heading(found)],
        &[record, found],
    )
}

fn link_to_variant(record: &Established, link: &ResolvedLink, bearer: &Established) -> Finding {
    let cause = format!("which is no heading but a 4XX of {}", bearer.party());
    let texts = [cause, change_heading(bearer)];
    finding("link-to-variant", Severity::Warning, link, texts, &[record, bearer])
}

fn near_miss(record: &Established, link: &ResolvedLink, meant: &Established) -> Finding {
    let cause =
        format!("which leads nowhere and may mean {}, whose record links to it", meant.party());
    let change = match link.to.target.label == meant.label {
        true => "give the 5XX the tag and the subfield codes of that 1XX".to_owned(),
        false => format!("change the 5XX to “{}”", meant.label),
    };
    let fix = format!("If it does, {change}; else add the reciprocal.");
    finding("near-heading", Severity::Warning, link, [cause, fix], &[record, meant])
}

fn other_vowels(record: &Established, link: &ResolvedLink, found: &Established) -> Finding {
    let cause = format!("which leads to {}, though their vowel signs differ", found.party());
    let fix =
        format!("If it means that agent, change the 5XX to “{}”; else add a $0.", found.label);
    finding("near-heading", Severity::Warning, link, [cause, fix], &[record, found])
}

fn ambiguous(record: &Established, link: &ResolvedLink, several: &[&Established]) -> Finding {
    let [first, second] = [0, 1].map(|index| &several[index].name.number);
    let rest = if several.len() > 2 { " and others" } else { "" };
    let cause = format!("which is the heading of {first} and {second}{rest}");
    let fix = "Add a $0, or make the headings differ.".to_owned();
    finding("ambiguous-link", Severity::Warning, link, [cause, fix], &[record])
}

//! What one row says: an agent, links, or both.

use oxrdf::NamedNode;

use super::agent::agent;
use super::cells::{Cells, id, iri, names_nobody, values};
use super::columns::Column;
use crate::input::intake::Intake;
use crate::input::record::identifiers::canonical;
use crate::input::record::{Details, Kind, Link, Period, Record, Relationship, Role, Target};
use crate::vocab::Vocabulary;

pub(super) struct Content {
    pub agent: Option<Record>,
    /// From columns of designators. They belong to the agent's record, if there is one.
    pub links_of_agent: Vec<Link>,
    pub links_of_row: Vec<Link>,
}

/// The agent that a name, an id or both refer to. The cell for the name may hold an id too.
fn target(kind: Kind, name: String, own_id: String) -> Target {
    let as_id = id(name.clone());
    let is_cited = as_id.starts_with('(') && !as_id.contains(' ') && !as_id.ends_with(')');
    let is_id = own_id.is_empty() && (iri(&name).is_some() || is_cited || as_id != name);
    let (name, id) = if is_id { (String::new(), as_id) } else { (name, id(own_id)) };
    let mut target = Target::named(kind, name);
    if let Some(iri) = iri(&id) {
        target.cite(iri);
    } else if !id.is_empty() {
        target.identifiers.extend(canonical(&id, None));
        if target.label.is_empty() {
            target.label = id;
        }
    }
    target
}

pub(super) fn read(cells: &mut Cells, intake: &mut Intake) -> Result<Content, String> {
    let mut extra = cells.row.cells.iter().skip(cells.layout.columns.len());
    if let Some(cell) = extra.find(|cell| !cell.trim().is_empty()) {
        return Err(format!(
            "{:?} is past the last column; a name with a comma needs quotes",
            cell.trim()
        ));
    }
    let name = cells.name();
    let own_id = cells.text(&Column::Id);
    if name.is_empty() && (own_id.is_empty() || cells.layout.describes_agents) {
        return Err("there is no name".into());
    }
    let kind = cells.kind(&Column::Kind)?;
    let subject = target(kind, name.clone(), own_id.clone());

    let mut links_of_agent = Vec::new();
    for (column, cell) in cells.all() {
        let Column::Designator(words) = column else { continue };
        // Pedigrees give 0 for a parent who is not known.
        let has_ids = cells.layout.columns.contains(&Column::Id);
        for other in values(cell).filter(|other| !names_nobody(other) && (has_ids || other != "0"))
        {
            let other = target(Kind::Agent, other, String::new());
            links_of_agent.push(link(cells, subject.clone(), words, other, intake));
        }
    }
    let mut links_of_row = Vec::from_iter(link_of_row(cells, &subject, intake)?);
    let mut links = links_of_agent.iter().chain(&links_of_row);
    let agent = cells.layout.describes_agents.then(|| {
        let guessed = links.find_map(|link| {
            link.from.as_ref().map(|from| from.kind).filter(|kind| *kind != Kind::Agent)
        });
        agent(cells, guessed.unwrap_or(kind), name, &id(own_id), intake)
    });
    if agent.is_none() && links_of_agent.is_empty() && links_of_row.is_empty() {
        links_of_row.push(Link {
            from: None,
            designators: Vec::new(),
            to: subject,
            details: Details::default(),
        });
    }
    Ok(Content { agent, links_of_agent, links_of_row })
}

fn link(
    cells: &mut Cells,
    mut from: Target,
    words: &str,
    mut to: Target,
    intake: &mut Intake,
) -> Link {
    let relationship = intake.relationship(words, from.kind, to.kind).unwrap_or_else(|| {
        cells.warnings.push(unknown_relationship(words, intake));
        intake.account().count_unknown([words.to_owned()]);
        Relationship::unknown()
    });
    let [from_kind, to_kind] = relationship.kinds();
    from.guess_kind(from_kind);
    to.guess_kind(to_kind);
    let mut details = Details::default();
    if relationship.loses_meaning {
        details.add_role(words);
    }
    let designators = relationship.designators.into_iter().map(NamedNode::into_string).collect();
    Link { from: Some(from), designators, to, details }
}

fn unknown_relationship(words: &str, intake: &Intake) -> String {
    if intake.options.aliases.meanings(words).iter().any(|meaning| meaning.role == Role::Name) {
        return format!(
            "{words:?} joins two names of one agent and not two agents, so it is a bare link"
        );
    }
    let nearest = Vocabulary::in_force().nearest(words).filter(|term| term.designator.is_some());
    // The nearest word may point the other way, as "employer" does from "employing".
    let hint = nearest.map(|term| format!("; write {:?} if that is what the other is", term.label));
    format!(
        "the relationship {words:?} is unknown, so it is a bare link{}",
        hint.unwrap_or_default()
    )
}

fn link_of_row(
    cells: &mut Cells,
    subject: &Target,
    intake: &mut Intake,
) -> Result<Option<Link>, String> {
    let [words, other, other_id] =
        [Column::Relationship, Column::Other, Column::OtherId].map(|column| cells.text(&column));
    match (words.is_empty(), other.is_empty() && other_id.is_empty()) {
        (true, true) => return Ok(None),
        (true, false) => {
            return Err("there is no relationship; write \"related\" if it is not known".into());
        }
        (false, true) => return Err(format!("there is no other agent for {words:?}")),
        (false, false) if other_id.is_empty() && names_nobody(&other) => {
            cells.warnings.push(format!("{other:?} names no agent, so the link is left out"));
            return Ok(None);
        }
        (false, false) => {}
    }
    let other = target(cells.kind(&Column::OtherKind)?, other, other_id);
    let mut link = link(cells, subject.clone(), &words, other, intake);
    let [start, end, date] =
        [Column::Start, Column::End, Column::Date].map(|column| cells.text(&column));
    let [start, end] = [start, end].map(|cell| cells.date(cell));
    let date = if Period::parse(&date).is_some() { date } else { cells.date(date) };
    link.details.set_period(Period::new(&start, &end));
    // Beside a start or an end, a period in words only says the same again.
    if start.is_empty() && end.is_empty()
        || Period::parse(&date).is_none() && link.details.date.is_none()
    {
        link.details.set_date(&date);
    }
    link.details.add_role(&cells.text(&Column::Role));
    link.details.sources = cells.sources().collect();
    Ok(Some(link))
}

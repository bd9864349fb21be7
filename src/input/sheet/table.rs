//! One sheet: its header, and then each row in turn.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::cells::{Cells, Layout};
use super::columns::{self, Column, HEADER_SEARCH_ROWS, Row};
use super::row;
use crate::budget;
use crate::dates::DateOrder;
use crate::error::{Error, Result};
use crate::input::intake::Intake;
use crate::input::record::{Link, Record};

pub(super) const NO_HEADER: &str = "no header was found: a sheet needs a column called name, and one of links also relationship and other";
/// These first rows show whether the sheet's dates have the day or the month first.
const SURVEYED_ROWS: usize = 1000;
const MAX_WARNINGS: usize = 20;

pub(super) struct Table {
    /// What messages call the sheet.
    place: String,
    rows_above: usize,
    header: Vec<String>,
    layout: Option<Layout>,
    /// None once they have been surveyed.
    first_rows: Option<Vec<Row>>,
    /// By the hash of a record's key: its first row, and the hash of what that says.
    agents: FxHashMap<u64, (u64, u64)>,
    warnings: FxHashSet<String>,
}

impl Table {
    pub fn new(place: String) -> Self {
        Self {
            place,
            rows_above: 0,
            header: Vec::new(),
            layout: None,
            first_rows: Some(Vec::new()),
            agents: FxHashMap::default(),
            warnings: FxHashSet::default(),
        }
    }

    pub fn push(&mut self, row: Row, intake: &mut Intake) -> Result<()> {
        // Text from a chat ends in a fence, and sheets that were joined end to end repeat their header.
        if row.cells.iter().all(|cell| matches!(cell.trim(), "" | "```"))
            || row.cells == self.header
        {
            return Ok(());
        }
        match &mut self.first_rows {
            _ if self.layout.is_none() => self.look_for_header(row, intake),
            Some(rows) if rows.len() < SURVEYED_ROWS => {
                rows.push(row);
                Ok(())
            }
            _ => {
                self.survey(intake)?;
                self.read(&row, intake)
            }
        }
    }

    /// False if the sheet had no header.
    pub fn finish(mut self, intake: &mut Intake) -> Result<bool> {
        self.survey(intake)?;
        Ok(self.layout.is_some())
    }

    fn look_for_header(&mut self, row: Row, intake: &mut Intake) -> Result<()> {
        self.rows_above += 1;
        if self.rows_above > HEADER_SEARCH_ROWS {
            return Ok(());
        }
        let Some(columns) = columns::of_header(&row.cells, &intake.options.aliases) else {
            return Ok(());
        };
        if columns.contains(&Column::Relationship)
            && !columns.iter().any(|column| [Column::Other, Column::OtherId].contains(column))
        {
            let cause = "there is a column of relationships, but none called other for the agents that they lead to";
            return Err(Error::input(cause).at(format!("{}: row {}", self.place, row.number)));
        }
        let unknown =
            row.cells.iter().zip(&columns).filter(|(_, column)| **column == Column::Unknown);
        let unknown: Vec<_> = unknown.map(|(header, _)| format!("{:?}", header.trim())).collect();
        if !unknown.is_empty() {
            (intake.notices)(format!(
                "{}: passed over the unknown columns {:.1000}",
                self.place,
                unknown.join(", ")
            ));
        }
        self.layout = Some(Layout::new(columns));
        self.header = row.cells;
        Ok(())
    }

    fn survey(&mut self, intake: &mut Intake) -> Result<()> {
        let (Some(layout), Some(rows)) = (&mut self.layout, self.first_rows.take()) else {
            return Ok(());
        };
        let cells = rows.iter().flat_map(|row| row.cells.iter().zip(&layout.columns));
        let dates = cells.filter(|(_, column)| Layout::holds_dates(column));
        layout.date_order = DateOrder::of(dates.map(|(cell, _)| cell.trim()));
        rows.iter().try_for_each(|row| self.read(row, intake))
    }

    fn read(&mut self, row: &Row, intake: &mut Intake) -> Result<()> {
        let Some(layout) = &self.layout else { return Ok(()) };
        let place = format!("{}: row {}", self.place, row.number);
        let mut cells = Cells::new(layout, row);
        let outcome = row::read(&mut cells, intake);
        for warning in std::mem::take(&mut cells.warnings) {
            if self.warnings.len() < MAX_WARNINGS && self.warnings.insert(warning.clone()) {
                (intake.notices)(format!("{place}: warning: {warning}"));
            }
        }
        let content = match outcome {
            Ok(content) => content,
            Err(cause) => return intake.reject(Error::input(cause).at(place)),
        };
        let mut loose_links = content.links_of_row;
        if let Some(mut agent) = content.agent {
            match is_repeat(&agent, row.number, &mut self.agents, intake) {
                Ok(true) => loose_links.extend(content.links_of_agent),
                Ok(false) => {
                    let own = content.links_of_agent.into_iter();
                    agent.description.links.extend(own.map(|link| Link { from: None, ..link }));
                    intake.add(&agent)?;
                }
                Err(cause) => return intake.reject(Error::input(cause).at(place)),
            }
        } else {
            loose_links.extend(content.links_of_agent);
        }
        for link in loose_links {
            intake.catalog.add_links(Record::of_link(link, &place, intake.minter));
        }
        budget::check()
    }
}

/// Whether an earlier row of the sheet has described this agent in just the same way.
fn is_repeat(
    agent: &Record,
    row: u64,
    earlier: &mut FxHashMap<u64, (u64, u64)>,
    intake: &Intake,
) -> Result<bool, String> {
    let Record { identity, description } = agent;
    let heading = identity.agent.as_ref().ok().map(|agent| &agent.heading.key);
    let content = FxBuildHasher.hash_one((
        heading,
        &description.attributes,
        &description.variants,
        &description.same_as,
    ));
    let number = &identity.control_number;
    match earlier.get(&FxBuildHasher.hash_one(&identity.key)) {
        Some((_, same)) if *same == content => Ok(true),
        Some((first, _)) => Err(format!(
            "row {first} describes {number:?} differently; join the two rows, or give each agent an id of its own"
        )),
        None if intake.catalog.has_another_agent_as(identity) => Err(format!(
            "another sheet gives the id {number:?} to another agent; make the ids differ, as p1 and b1 do"
        )),
        None => {
            earlier.insert(FxBuildHasher.hash_one(&identity.key), (row, content));
            Ok(false)
        }
    }
}

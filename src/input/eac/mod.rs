//! [EAC-CPF](https://eac.staatsbibliothek-berlin.de/) 2010 and 2.0, alone or in any envelope, such as
//! OAI-PMH. docs/sources.md describes the result.

mod description;
mod file;
mod records;
mod relations;
mod tree;
mod values;

use super::bytes::Peeked;
use super::head::Head;
use super::intake::Intake;
use super::tally::counted;
use super::text::{self, Tolerance};
use crate::error::{Error, Result};
use file::{File, ROOTS};

pub(super) fn is_shown_by(head: &Head) -> bool {
    let Some(root) = &head.root else { return false };
    let is_root_tag = |tag: &str| {
        let name = tag.split(['>', ' ', '\t', '\r', '\n']).next().unwrap_or_default();
        ROOTS.contains(&name.rsplit(':').next().unwrap_or_default())
    };
    ROOTS.contains(&root.name.as_str())
        || root.name != "RDF"
            && head.text().contains("eac")
            && (head.text().split('<').any(is_root_tag)
                || head.text().contains("metadataPrefix=\"eac"))
}

pub(super) fn read(bytes: Peeked, intake: &mut Intake) -> Result<()> {
    let name = intake.name;
    let tolerance = Tolerance { bad_bytes: intake.options.lenient, ..Tolerance::default() };
    let (text, repairs) = text::decode(bytes, tolerance).map_err(|error| error.at(name))?;
    let mut file = File::new(text);
    while let Some(outcome) = file.next().map_err(|error| error.at(file.place(name)))? {
        if !file.tree.all_text().into_iter().all(|text| intake.is_intact(text, &repairs)) {
            continue;
        }
        match outcome.and_then(|()| records::of(file.tree.root(), intake)) {
            Ok(records) => records.iter().try_for_each(|record| intake.add(record))?,
            Err(cause) => intake.reject(Error::input(cause).at(file.place(name)))?,
        }
    }
    if file.deleted_headers > 0 {
        let headers = counted((file.deleted_headers, "OAI-PMH header is|OAI-PMH headers are"));
        intake.notify(format!(
            "warning: {headers} marked deleted; with no record, nothing is removed"
        ));
    }
    Ok(())
}

//! [EAC-CPF](https://eac.staatsbibliothek-berlin.de/) 2010 and 2.0, alone or in any envelope, such as
//! OAI-PMH. docs/sources.md describes the result.

mod description;
mod file;
mod records;
mod relations;
mod tree;
mod values;

use std::sync::mpsc;
use std::thread;

use super::bytes::Peeked;
use super::head::Head;
use super::intake::Intake;
use super::tally::counted;
use super::text::{self, Tolerance};
use crate::budget::Budget;
use crate::error::{Error, Result};
use file::{File, Found, ROOTS};
use tree::Tree;

/// Trees that wait to be mapped.
const WAITING_RECORDS: usize = 8;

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
    let mut file = File::new(name, text, repairs);
    // Most files hold one record, which is not worth a thread.
    if let Some(first) = file.next(Tree::default())? {
        take(&first, intake)?;
        if let Some(second) = file.next(first.tree)? {
            read_on_two_threads(second, &mut file, intake)?;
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

fn take(found: &Found, intake: &mut Intake) -> Result<()> {
    let outcome = found.fault.clone().map_or_else(|| records::of(found.tree.root(), intake), Err);
    match outcome {
        Ok(records) => records.iter().try_for_each(|record| intake.add(record)),
        Err(cause) => {
            intake.reject(Error::input(cause).at(format!("{}:{}", intake.name, found.line)))
        }
    }
}

/// Mapping a record takes longer than parsing it.
fn read_on_two_threads(first: Found, file: &mut File, intake: &mut Intake) -> Result<()> {
    let budget = Budget::current();
    thread::scope(|scope| {
        let (send_found, found) = mpsc::sync_channel::<Found>(WAITING_RECORDS);
        // Trees go back to be filled again, so that memory is freed by the thread that took it.
        let (send_used, used) = mpsc::channel();
        let mapper = thread::Builder::new().spawn_scoped(scope, move || {
            budget.share(|| {
                found.into_iter().try_for_each(|found| {
                    take(&found, intake)?;
                    send_used.send(found.tree).ok();
                    Ok(())
                })
            })
        })?;
        let mut next = Ok(Some(first));
        let parsed = loop {
            let Ok(Some(found)) = next else { break next.map(drop) };
            // If the other thread has stopped, it has the error.
            if send_found.send(found).is_err() {
                break Ok(());
            }
            next = file.next(used.try_recv().unwrap_or_default());
        };
        drop(send_found);
        mapper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(parsed)
    })
}

//! MARC's way into the catalog: records are packed as they are, and mapped at the end of the input.

use std::io::{self, BufReader};
use std::sync::mpsc;
use std::thread;

use super::file::AuthorityFile;
use super::format::{Format, is_connexion};
use super::mapper::{Mapper, OtherTracings};
use super::record::Record;
use crate::error::Result;
use crate::input::bytes::Peeked;
use crate::input::catalog::{Account, Mapping, Resolution, Skip, Wording};
use crate::input::head::Head;
use crate::input::intake::Intake;
use crate::input::record::{Description, Identity};
use crate::input::tally::account;

const BATCH_RECORDS: usize = 64;

pub(in crate::input) fn is_shown_by(head: &Head) -> bool {
    Format::detect(head.bytes).is_some() || is_connexion(head.text())
}

pub(in crate::input) fn read(bytes: Peeked, intake: &mut Intake) -> Result<()> {
    let name = intake.name;
    read_file(bytes, intake).map_err(|error| error.at(name))
}

fn read_file(bytes: Peeked, intake: &mut Intake) -> Result<()> {
    let format = Format::of(bytes.head())?;
    let text = BufReader::with_capacity(1 << 16, format.encoding(bytes.head())?.decode(bytes));
    let mut file = AuthorityFile::new(format, text, intake.options.lenient);
    let mapper = Mapper::new(intake.minter.clone(), intake.options.aliases.clone());
    let Intake { name, catalog, notices, .. } = intake;
    let mapping = catalog.register(Deferred {
        mapper: mapper.clone(),
        record: Record::default(),
        others: OtherTracings::default(),
    });
    thread::scope(|scope| -> Result<()> {
        let catalog = &mut *catalog;
        // Working out who a record is about takes as long as parsing it.
        let (send, batches) = mpsc::sync_channel::<Vec<Record>>(4);
        // Batches go back to be filled again, so that their records' memory serves a whole file.
        let (send_used, used) = mpsc::channel();
        let adding = thread::Builder::new().spawn_scoped(scope, move || {
            batches.into_iter().try_for_each(|batch| {
                for record in &batch {
                    catalog
                        .add_packed(mapping, &mapper.identity(record), |out| record.pack(out))?;
                }
                send_used.send(batch).ok();
                Ok(())
            })
        })?;
        let mut batch = Vec::new();
        let mut spare: Vec<Record> = Vec::new();
        while let Some(entry) = file.next(&mut |notice| notices(format!("{name}: {notice}")))? {
            batch.push(std::mem::replace(&mut entry.record, spare.pop().unwrap_or_default()));
            if batch.len() == BATCH_RECORDS {
                // If the other thread has stopped, it has the error.
                if send.send(std::mem::replace(&mut batch, std::mem::take(&mut spare))).is_err() {
                    break;
                }
                spare = used.try_recv().unwrap_or_default();
            }
        }
        send.send(batch).ok();
        drop(send);
        adding.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    file.take_withdrawals().into_iter().for_each(|header| catalog.withdraw(header));
    let account = catalog.account(Some(mapping));
    account.skip(Skip::Unreadable, file.unreadable);
    account.skip(Skip::NotAuthority, file.other_records);
    Ok(())
}

struct Deferred {
    mapper: Mapper,
    /// Kept for its memory.
    record: Record,
    others: OtherTracings,
}

impl Mapping for Deferred {
    fn describe(
        &mut self,
        packed: &[u8],
        identity: &Identity,
        account: &mut Account,
    ) -> io::Result<Description> {
        self.record.unpack(packed)?;
        Ok(self.mapper.describe(&self.record, identity, account, &mut self.others))
    }

    fn pass_over(&mut self, packed: &[u8]) -> io::Result<()> {
        self.record.unpack(packed)?;
        self.others.on_skipped_records += self.record.see_also().count() as u64;
        Ok(())
    }
}

impl Wording for Deferred {
    fn noun(&self) -> &'static str {
        "MARC record|MARC records"
    }

    fn account_for_links(&self, resolution: &Resolution) -> Option<String> {
        let mut mapped = resolution.tallies();
        mapped.push((self.others.attributes, "attribute|attributes"));
        let [works, subjects, headless] = self.others.not_to_agents;
        let skipped = [
            (works, "to a work|to works"),
            (subjects, "to a subject or date|to subjects or dates"),
            (headless, "with no heading"),
            (self.others.on_skipped_records, "on a skipped record|on skipped records"),
        ];
        Some(account("5XX field|5XX fields", &mapped, &skipped))
    }
}

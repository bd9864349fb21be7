//! Adds the missing reciprocal 5XX fields to a MARC file.
//!
//! The file is read to index its records, to follow their links, to check those, and to write.

mod faults;
mod field;
mod options;
mod plan;
mod profile;
mod report;
mod source;
mod stamp;
mod write;

use std::io::{Read, Write};

use rustc_hash::FxHashSet;

use self::faults::Faults;
pub(crate) use self::options::Options;
use self::plan::Planner;
pub(crate) use self::profile::{BUILT_IN_PROFILES, Profile, not_a_designator};
pub(crate) use self::report::{Outcome, Report};
use self::source::WorkingCopy;
pub(crate) use self::write::Container;
use self::write::{Charsets, Writer};
use crate::error::{Error, Result};
use crate::input::catalog::Index;
use crate::input::marc::Mapper;

/// Copies `input`, which is not compressed, to `out` with the missing fields added.
pub(crate) fn reciprocate(
    input: impl Read,
    options: &Options,
    out: &mut dyn Write,
    notify: &mut dyn FnMut(String),
) -> Result<Report> {
    let source = WorkingCopy::new(input, options.reading.lenient)?;
    let mapper = Mapper::new(options.reading.minter(), options.reading.aliases.clone());
    let mut catalog = Index::default();
    let mut charsets = Charsets::default();
    let mut undifferentiated = FxHashSet::default();
    let left_out = source.each_record(notify, |position, entry| {
        catalog.add(&mapper.identity(&entry.record));
        charsets.observe(entry);
        undifferentiated.extend(entry.record.is_undifferentiated().then_some(position));
        Ok(())
    })?;
    catalog.warnings().for_each(&mut *notify);
    catalog.seal();

    let mut planner = Planner::new(&catalog, &mapper, options, undifferentiated);
    source.each_record(&mut drop, |position, entry| {
        planner.follow_links(position, &entry.record);
        Ok(())
    })?;
    let faults = match planner.has_unanswered_links() {
        true => Faults::find(&source, &planner.involved_records(&source)?, &options.reading)?,
        false => Faults::default(),
    };
    let (mut additions, mut report) = planner.finish(&faults);

    let mut writer = Writer::new(&source, charsets, options.container, options.changed_only, out)?;
    if writer.converts && !options.changed_only && left_out > 0 {
        return Err(Error::input(format!(
            "another format would lose what is not a readable authority record ({left_out} in all); keep the input's format, or add --changed-only"
        )));
    }
    let now = stamp::now();
    source.each_record(&mut drop, |position, entry| {
        report.records += 1;
        let Some(additions) = additions.remove(&position) else {
            return writer.write(entry, None).map(drop);
        };
        let identity = mapper.identity(&entry.record);
        let mut revision =
            options.profile.stamp.revision(&entry.record, &now, options.agency.as_deref());
        for addition in additions {
            match addition.misreading(&identity, &mapper, &catalog) {
                Some((outcome, cause)) => report.refuse(outcome, &identity, &addition.field, cause),
                None => revision.added.push(addition.field),
            }
        }
        let is_changed = !revision.added.is_empty();
        let written = writer.write(entry, is_changed.then_some(&revision))?;
        report.changed_records += usize::from(is_changed && written.is_ok());
        for field in &revision.added {
            match &written {
                Ok(()) => report.add(&identity, field, &entry.record),
                Err(cause) => report.refuse(Outcome::NoRoom, &identity, field, cause),
            }
        }
        Ok(())
    })?;
    writer.finish()?;
    report.findings.sort_by_key(|finding| finding.outcome);
    Ok(report)
}

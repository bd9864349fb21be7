//! `kindred check`.

use super::Outcome;
use crate::error::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> Result<Outcome> {
    Err(Error::usage("this command is not built yet"))
}

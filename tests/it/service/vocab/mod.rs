mod alignments;
mod build;
mod local;
mod restrictions;
mod terms;

use super::*;

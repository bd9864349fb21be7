mod build;
mod local;
mod terms;

use super::*;

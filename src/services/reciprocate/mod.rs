//! The missing reciprocal fields of a MARC file.

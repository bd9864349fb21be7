//! Reading and writing MARC.
